"""Poldi and Arenales' three ways from the LP to whole bars, which serve panels too.

All three solve the LP, keep a rounding that cuts no piece too many, and solve again for the
residual demand. FFD and greedy round down, and name the heuristic that finishes the last residual.
Nova rounds up where it can, and so finishes by itself.
"""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from moveleira_gui.patterns.job import BAR, Column, Job
from moveleira_gui.patterns.pricing.pricer import EXACT, THOROUGH, Effort
from moveleira_gui.planning.bounds.stock import lp_bound
from moveleira_gui.planning.cut.solution import (
    CutSolution,
    Outcome,
    PatternRun,
    left_after,
    repeats,
)
from moveleira_gui.planning.lp.column_generation import homogeneous_columns, priced, solve_lp
from moveleira_gui.planning.lp.dive import NOISE, whole_sheets
from moveleira_gui.planning.lp.master import Master, Relaxation
from moveleira_gui.planning.lp.sequential import best_buy, exhaust, greedy
from moveleira_gui.planning.runtime.budget import Budget
from moveleira_gui.shop.options import Options

Rounding = Callable[[Job, Master, Relaxation], list[PatternRun]]
Finish = Callable[[Job, Budget], list[PatternRun]]


def by_ffd(job: Job, options: Options, budget: Budget) -> Outcome:
    return _outcome(job, budget, whole_sheets, first_fit_decreasing)


def by_greedy(job: Job, options: Options, budget: Budget) -> Outcome:
    return _outcome(job, budget, whole_sheets, fullest_first)


def by_nova(job: Job, options: Options, budget: Budget) -> Outcome:
    return _outcome(job, budget, _up_where_possible, fullest_first)


def nova(job: Job, budget: Budget) -> list[PatternRun]:
    return _round_residuals(Master(job), budget, _up_where_possible, fullest_first)


def effort_for(job: Job) -> Effort:
    return EXACT if job.family == BAR else THOROUGH


def fullest_first(job: Job, budget: Budget) -> list[PatternRun]:
    """The greedy heuristic, (5.6) to (5.8): a knapsack in which a part is worth its size."""
    return greedy(job, budget, job.areas / job.room_areas.max(), effort_for(job))


def first_fit_decreasing(job: Job, budget: Budget) -> list[PatternRun]:
    return exhaust(job, lambda left: _largest_first(left, budget))


def _outcome(job: Job, budget: Budget, rounding: Rounding, finish: Finish) -> Outcome:
    master = Master(job)
    solution = CutSolution(job, _round_residuals(master, budget.share(0.9), rounding, finish))
    goal = math.inf if solution.missing else solution.cost
    return Outcome([solution], lp_bound(job, budget, master.columns, goal))


def _round_residuals(
    master: Master, budget: Budget, rounding: Rounding, finish: Finish
) -> list[PatternRun]:
    left, for_lps = master.job, budget.share(0.8)
    master.add(homogeneous_columns(left))
    runs: list[PatternRun] = []
    while left.demand.any() and not for_lps.over:
        master.restrict(left)
        rounded = rounding(left, master, solve_lp(master, for_lps.share(0.6)))
        if not rounded:
            break
        runs += rounded
        left = left_after(left, rounded)
    return runs + finish(left, budget)


def _up_where_possible(job: Job, master: Master, relaxation: Relaxation) -> list[PatternRun]:
    """The most used pattern first: its count goes up, then down until no part is in excess."""
    runs: list[PatternRun] = []
    left, used = job, np.flatnonzero(relaxation.usage > NOISE)
    for index in used[np.argsort(-relaxation.usage[used], kind="stable")].tolist():
        column = job.clipped(master.columns[index], job.demand)
        if len(column.places):
            most = min(repeats(column, left.demand), int(left.held[column.stock]))
            if count := min(math.ceil(relaxation.usage[index] - NOISE), most):
                runs.append((column, count))
                left = left_after(left, runs[-1:])
    return runs


def _largest_first(job: Job, budget: Budget) -> Column | None:
    """As many as fit of the largest part, then of the next one, and so on.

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
