"""Limeira and Yanasse's pattern reduction, as Poldi and Arenales give it, for bars and panels.

A pattern saves another when it finishes two parts at once. So divide the demands by a factor, and
cut that many times any pattern that finishes two or more parts and is as efficient as the original
plan (the aspiration level). The factors are the divisors of the demands, largest first. One of
the three roundings makes the original plan and cuts the residual.
"""

import math
from collections.abc import Iterator
from itertools import combinations

import numpy as np

from moveleira_gui.i18n import _, number
from moveleira_gui.patterns.jit import Array
from moveleira_gui.patterns.job import Column, Job, PatternRun
from moveleira_gui.planning.cut.papers.residual import by_rounding, effort_for, round_residuals
from moveleira_gui.planning.cut.solution import CutSolution, Outcome
from moveleira_gui.planning.lp.master import Master
from moveleira_gui.planning.lp.sequential import best_buy
from moveleira_gui.planning.runtime.budget import Budget
from moveleira_gui.shop.options import Options

# Efficient patterns may use up the small parts and leave a wasteful residual. The paper sets no
# limit to that; here, past this ratio to the original cost, the last ones are taken back.
MOST_COST = 1.1
FINISHING_BONUS = 1e-4  # between patterns that are about as full, prefer parts that may finish


def by_reduction(job: Job, options: Options, budget: Budget) -> Outcome:
    """Return a plan with fewer layouts, or the original plan if the reduction saves none."""
    outcome = by_rounding(job, options.rounding, budget.share(0.4))
    original = outcome.solutions[0]
    if original.missing:
        return outcome
    aspiration = float(job.demand @ job.areas) / original.weight
    runs = _finishing_runs(job, budget.share(0.6), aspiration)
    while runs:
        residual = round_residuals(Master(job.after(runs)), options.rounding, budget)
        reduced = CutSolution(job, runs + residual)
        if reduced.whole_cost <= MOST_COST * original.cost:
            break
        runs = runs[: len(runs) // 2]
    if not runs or (original.layouts, original.objective) <= (reduced.layouts, reduced.objective):
        note = _("The reduction saved no layout, so the original plan was kept.")
        return Outcome([original], outcome.bound, [note])
    note = _("The reduction went from {before} layouts to {after}.")
    note = note.format(before=number(original.layouts), after=number(reduced.layouts))
    return Outcome([reduced], outcome.bound, [note])


def _finishing_runs(job: Job, budget: Budget, aspiration: float) -> list[PatternRun]:
    """Return runs that each finish two parts or more, by the largest factors first.

    `aspiration` is the least area of pieces that a pattern must give for each unit of its weight.
    """
    runs: list[PatternRun] = []
    factor = int(job.demand.max())
    while not budget.over and (factor := _largest_factor(job.demand, factor)):
        if column := _accepted_pattern(job, budget, factor, aspiration):
            runs.append((column, factor))
            job = job.after(runs[-1:])
        else:
            factor -= 1
    return runs


def _largest_factor(demand: Array, most: int) -> int:
    """Return the largest number up to `most` that divides two demands or more, or else 0."""
    factors: dict[int, int] = {}
    quantities, parts = np.unique(demand[demand > 0], return_counts=True)
    for quantity, times in zip(quantities.tolist(), parts.tolist(), strict=True):
        small = np.arange(1, math.isqrt(quantity) + 1)
        small = small[quantity % small == 0]
        for divisor in {*small.tolist(), *(quantity // small).tolist()}:
            factors[divisor] = factors.get(divisor, 0) + times
    return max((f for f, times in factors.items() if times > 1 and f <= most), default=0)


def _accepted_pattern(job: Job, budget: Budget, factor: int, aspiration: float) -> Column | None:
    """Return an efficient pattern that finishes two parts when cut `factor` times, or None."""
    divided = job.remaining(job.demand // factor, job.held // factor)
    stocks = divided.held > 0
    if not stocks.any() or divided.demand @ job.areas < aspiration * job.weights[stocks].min():
        return None
    may_finish = (job.demand > 0) & (job.demand % factor == 0)
    for values in _valuations(divided, may_finish):
        if budget.over:
            break
        column = best_buy(divided, budget, values, divided.demand, effort_for(job))
        if (
            column
            and (may_finish & (column.counts == divided.demand)).sum() > 1
            and column.worth(job.areas) >= aspiration * job.weights[column.stock] * (1 - 1e-9)
        ):
            return column
    return None


def _valuations(divided: Job, may_finish: Array) -> Iterator[Array]:
    """Yield values of the parts under which to seek a pattern.

    The first gives the fullest pattern. Each later one gives the fullest that finishes some pair.
    """
    sizes = divided.areas / divided.room_areas.max()
    values, needs = sizes * (1 + FINISHING_BONUS * may_finish), sizes * divided.demand
    yield values
    parts = np.flatnonzero(may_finish & (needs < 1))
    for pair in map(list, combinations(parts[np.argsort(-needs[parts], kind="stable")], 2)):
        if needs[pair].sum() <= 1:
            forced = values.copy()
            forced[pair] += 1
            yield forced
