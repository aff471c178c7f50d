"""Column generation and a dive for a master that pays for the saw's time.

The saw cuts a stack of h equal sheets in one cycle, so each sheet bears 1/h of the cycle's minutes.
Pricing therefore fixes h first. It limits each part to about demand / h pieces, and seeks the
pattern with the most worth less minute_weight * minutes / h.
"""

import itertools
import math

import numpy as np

from moveleira_gui.patterns.job import Column, Job, PatternRun
from moveleira_gui.patterns.pricing.pricer import QUICK
from moveleira_gui.planning.lp.column_generation import iterate, priced
from moveleira_gui.planning.lp.master import Master, Relaxation
from moveleira_gui.planning.lp.params import PARAMS
from moveleira_gui.planning.lp.sequential import greedy
from moveleira_gui.planning.lp.simplex import NOISE
from moveleira_gui.planning.runtime.budget import Budget


def solve_timed(master: Master, budget: Budget, rounds: float = math.inf) -> Relaxation:
    """Solve the LP with at most so many rounds of pricing, and return its optimum.

    Patterns are priced for a full stack, and for lower ones once few sheets are left.
    """
    job, done = master.job, itertools.count()
    sheets = math.ceil(job.demand @ job.areas / job.room_areas.max())
    tallest = min(job.stack, sheets, int(job.demand.max()))
    heights = [tallest] if sheets > PARAMS.few_stacks * tallest else [tallest, -(-tallest // 2)]

    def price(relaxation: Relaxation) -> list[Column]:
        if next(done) >= rounds:
            return []
        stocks = np.argsort(relaxation.prices / np.maximum(job.room_areas, 1))
        columns = []
        for stock in stocks[job.held[stocks] > 0][: PARAMS.stocks_per_round].tolist():
            for height in dict.fromkeys(heights):
                limits = np.minimum(-(-job.demand // height), (job.demand + job.extra) // height)
                given = np.minimum(job.demand / np.maximum(limits * height, 1), 1)
                minute_weight = master.minute_weight / height
                columns += priced(
                    job, budget, stock, relaxation.duals * given, limits, QUICK, minute_weight
                )
        return columns

    return iterate(master, budget, [price])


def dive_in_stacks(
    master: Master, budget: Budget, rng: np.random.Generator, at_once: float = 0.0
) -> list[PatternRun]:
    """Return a plan made by rounding the LP, in whole stacks where it can.

    Each step fixes one of the patterns that the LP cuts most, and solves again for the rest. With
    `at_once`, a step goes on fixing long runs until it has that share of the LP's sheets.
    """
    job = left = master.job
    runs: list[PatternRun] = []
    while left.demand.any() and not budget.over:
        is_late = left.demand @ job.areas < PARAMS.late_stacks * job.stack * job.room_areas.max()
        usage = solve_timed(master, budget, PARAMS.dive_rounds[bool(is_late)]).usage
        appeal, fixed = usage * rng.uniform(1 - PARAMS.dive_noise, 1, len(usage)), 0
        long_run = min(job.stack * (1 - PARAMS.round_up), PARAMS.long_run * usage.max(initial=0))
        for index in np.argsort(-appeal, kind="stable").tolist():
            if fixed and (fixed > at_once * usage.sum() or usage[index] < long_run):
                break
            if not (run := _rounded(left, master.columns[index], usage[index])):
                break
            runs.append(run)
            left, fixed = job.after(runs), fixed + run[1]
        if not fixed:
            break
        master.restrict(left)
    master.restrict(job)
    return runs + greedy(left, budget)


def _rounded(job: Job, column: Column, sheets: float) -> PatternRun | None:
    """Return a run of about so many sheets, in whole stacks and within the job's needs, or None."""
    wanted = np.minimum(job.demand + job.extra, column.counts * (job.demand > 0))
    column = job.clipped(column, wanted)
    if sheets < NOISE or not len(column.places) or job.held[column.stock] <= 0:
        return None
    stacks = math.floor(sheets / job.stack + PARAMS.round_up)
    count = stacks * job.stack or math.ceil(sheets - NOISE)
    useful = column.repeats(job.demand + np.minimum(job.extra, column.counts - 1))
    return column, min(count, max(useful, 1), int(job.held[column.stock]))
