"""Poldi and Arenales' three ways from the LP to whole bars, which serve panels too.

All three solve the LP, keep a rounding that cuts no piece too many, and solve again for the
residual demand. FFD and greedy round down, and name the heuristic that finishes the last residual.
Nova rounds up where it can, and so finishes by itself.
"""

import math

import numpy as np

from moveleira_gui.patterns.job import Column, Job, PatternRun
from moveleira_gui.patterns.pricing.pricer import EXACT, MIXED, Effort
from moveleira_gui.planning.bounds.stock import lp_bound
from moveleira_gui.planning.cut.solution import CutSolution, Outcome
from moveleira_gui.planning.lp.column_generation import priced, solve_lp
from moveleira_gui.planning.lp.dive import whole_sheets
from moveleira_gui.planning.lp.master import Master, Relaxation
from moveleira_gui.planning.lp.sequential import best_buy, exhaust, greedy
from moveleira_gui.planning.lp.simplex import NOISE
from moveleira_gui.planning.runtime.budget import Budget

LP_TIME, ROUND_TIME = 0.8, 0.6  # of the time left: for all the residual LPs, and for one


def by_rounding(job: Job, name: str, budget: Budget) -> Outcome:
    """Return the plan that the named rounding makes, with a lower bound on its cost."""
    master = Master(job)
    solution = CutSolution(job, round_residuals(master, name, budget.share(0.9)))
    return Outcome([solution], lp_bound(job, budget, master.columns, solution.whole_cost))


def round_residuals(master: Master, name: str, budget: Budget) -> list[PatternRun]:
    """Return runs for the master's job, by rounding its LP for each residual demand in turn.

    `name` is one of `options.ROUNDINGS`.
    """
    rounding = _up_where_possible if name == "nova" else whole_sheets
    finish = first_fit_decreasing if name == "ffd" else fullest_first
    left, for_lps = master.job, budget.share(LP_TIME)
    runs: list[PatternRun] = []
    while left.demand.any() and not for_lps.over:
        master.restrict(left)
        rounded = rounding(left, master, solve_lp(master, for_lps.share(ROUND_TIME)))
        if not rounded:
            break
        runs += rounded
        left = left.after(rounded)
    return runs + finish(left, budget)


def effort_for(job: Job) -> Effort:
    return EXACT if job.is_bar else MIXED


def fullest_first(job: Job, budget: Budget) -> list[PatternRun]:
    """Return the greedy heuristic's runs, (5.6) to (5.8): a part is worth its size."""
    return greedy(job, budget, job.areas / job.room_areas.max(), effort_for(job))


def first_fit_decreasing(job: Job, budget: Budget) -> list[PatternRun]:
    return exhaust(job, lambda left: _largest_first(left, budget))


def _up_where_possible(job: Job, master: Master, relaxation: Relaxation) -> list[PatternRun]:
    """Return Nova's rounding of the LP, with the most used pattern first.

    Each count is rounded up, then lowered until no part is in excess.
    """
    runs: list[PatternRun] = []
    left, used = job, np.flatnonzero(relaxation.usage > NOISE)
    for index in used[np.argsort(-relaxation.usage[used], kind="stable")].tolist():
        column = job.clipped(master.columns[index], job.demand)
        if len(column.places):
            most = min(column.repeats(left.demand), int(left.held[column.stock]))
            if count := min(math.ceil(relaxation.usage[index] - NOISE), most):
                runs.append((column, count))
                left = left.after(runs[-1:])
    return runs


def _largest_first(job: Job, budget: Budget) -> Column | None:
    """Return a pattern with as many as fit of the largest part, then of the next, and so on.

    A piece that is already placed is worth more than all the new ones, so the best pattern keeps
    it. The stock is the one that the greedy heuristic would take.
    """
    fullest = best_buy(job, budget, job.areas / job.room_areas.max(), job.demand, effort_for(job))
    if not fullest:
        return None
    stock, column = fullest.stock, None
    placed, free = np.zeros_like(job.demand), job.room_areas[stock]
    wanted = np.flatnonzero(job.demand * job.fits[stock])
    for part in wanted[np.argsort(-job.areas[wanted], kind="stable")].tolist():
        if job.areas[part] > free:
            continue
        if budget.over:
            return fullest
        values, limits = np.sign(placed).astype(np.float64), placed.copy()
        limits[part] = min(job.demand[part], free // job.areas[part])
        values[part] = 1 / (limits[part] + 1)
        for found in priced(job, budget, stock, values, limits, effort_for(job))[:1]:
            if (found.counts >= placed).all():
                column, placed = found, found.counts
                free = job.room_areas[stock] - placed @ job.areas
    return column
