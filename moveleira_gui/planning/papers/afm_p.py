"""AFM-P, Martins, Rangel and Yanasse's way to trade sheets for saw cycles.

Start from the LP, rounded up. In each round, the patterns that are cut less often than a share
(beta) of a full stack must either reach it or go. The reformulated model is solved by column
generation and rounded by BRURED. The answer is the plans of all rounds that no other dominates.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np
import pyomo.environ as pyo

from moveleira_gui.models.minimum_frequency import build_minimum_frequency, fix_switches
from moveleira_gui.models.solver import solve
from moveleira_gui.patterns.jit import Array
from moveleira_gui.patterns.job import Column, Job
from moveleira_gui.planning.bounds.stock import lp_bound
from moveleira_gui.planning.cut.solution import CutSolution, Outcome, left_after
from moveleira_gui.planning.lp.column_generation import homogeneous_columns, solve_lp
from moveleira_gui.planning.lp.dive import NOISE
from moveleira_gui.planning.lp.master import Master, Relaxation, uncut_penalties
from moveleira_gui.planning.lp.sequential import greedy
from moveleira_gui.planning.runtime.budget import Budget
from moveleira_gui.shop.options import Options
from moveleira_gui.shop.plan import Round

BETAS = (0.3, 0.5, 0.8, 1.0)
TOLERANCE = 1.1
MAX_ROUNDS = 15


def by_afm_p(job: Job, options: Options, budget: Budget) -> Outcome:
    master = Master(job)
    master.add(homogeneous_columns(job))
    given = len(master.columns)
    relaxation = solve_lp(master, budget.share(0.3 if job.stack > 1 else 0.8))
    counts = np.ceil(relaxation.usage - NOISE).astype(np.int64)
    first = _within_stock(job, master.columns, counts, relaxation, budget)
    plans = [(first, _round(first, 0, len(master.columns) - given, budget.elapsed))]
    if not first.missing:
        for index, beta in enumerate(BETAS):
            share = budget.share(1 / (len(BETAS) - index + 0.3))  # a little is left for the bound
            problem = _Reformulated(master, beta, TOLERANCE * first.weight, options.solver, share)
            for iteration, (solution, row) in enumerate(_rounds(problem, counts, share), 1):
                plans.append((solution, replace(row, beta=beta, iteration=iteration)))
    best = _non_dominated([solution for solution, _row in plans])
    bound = lp_bound(job, budget, master.columns, math.inf if first.missing else best[0].cost)
    return Outcome(best, bound, rounds=[row for _cutting, row in plans])


def brured(job: Job, columns: Sequence[Column], usage: Array) -> Array:
    """Round up, then take one sheet from each pattern that can spare it: (17)."""
    counts = np.ceil(usage - NOISE).astype(np.int64)
    used = np.flatnonzero(counts).tolist()
    extra = sum(counts[j] * columns[j].counts for j in used) - job.demand
    for j in used:
        if (columns[j].counts <= extra).all():
            counts[j] -= 1
            extra -= columns[j].counts
    return counts


class _Reformulated:
    """The paper's PCE-R, as a master for column generation.

    Its prices make the usual test of a new column the paper's (16). A pattern that pricing finds
    again, because it is switched off, counts as no new column.
    """

    def __init__(
        self, start: Master, beta: float, tolerance: float, solver: str, budget: Budget
    ) -> None:
        self.job, self.columns, self.work = start.job, list(start.columns), 0.0
        self.frequency = beta * self.job.stack
        self.watched: set[int] = set()
        self._tolerance, self._solver, self._budget = tolerance, solver, budget

    def add(self, columns: Iterable[Column]) -> int:
        known = {column.key for column in self.columns}
        new = {column.key: column for column in columns if column.key not in known}
        self.columns += new.values()
        return len(new)

    def solve(self) -> Relaxation:
        job, budget = self.job, self._budget
        model = build_minimum_frequency(
            job, self.columns, self.watched, self.frequency, self._tolerance, uncut_penalties(job)
        )
        usage, duals = np.zeros(len(self.columns)), np.zeros(len(job.parts))
        rows = None
        if solve(model, self._solver, budget.left / 2, stop=lambda: budget.over, gap=1e-4).found:
            fix_switches(model)
            rows = solve(model, self._solver, budget.left, duals=True).duals
        if rows is None:
            return Relaxation(math.inf, usage, duals, job.weights, is_short=True)
        usage[:] = [sheets.value or 0 for sheets in model.sheets.values()]
        duals[list(model.parts)] = [max(rows[row], 0) for row in model.demand.values()]
        prices = job.weights * (1 - rows[model.tolerance])
        for stock, row in model.held.items():
            prices[stock] -= rows[row]
        is_short = max(uncut.value or 0 for uncut in model.uncut.values()) > NOISE
        return Relaxation(pyo.value(model.cost), usage, duals, prices, is_short)


def _rounds(
    problem: _Reformulated, counts: Array, budget: Budget
) -> Iterator[tuple[CutSolution, Round]]:
    job = problem.job
    for _iteration in range(MAX_ROUNDS):
        rare = set(np.flatnonzero((counts > 0) & (counts < problem.frequency)).tolist())
        rare -= problem.watched
        if not rare or budget.over:
            return
        problem.watched |= rare
        started, known = budget.elapsed, len(problem.columns)
        relaxation = solve_lp(problem, budget.share(0.4))
        if relaxation.is_short:
            return
        counts = brured(job, problem.columns, relaxation.usage)
        solution = _within_stock(job, problem.columns, counts, relaxation, budget)
        yield (
            solution,
            _round(solution, len(rare), len(problem.columns) - known, budget.elapsed - started),
        )


def _within_stock(
    job: Job, columns: Sequence[Column], counts: Array, relaxation: Relaxation, budget: Budget
) -> CutSolution:
    """The paper's stock is endless. When ours is not, round down and cut the rest greedily."""
    runs = list(zip(columns, counts.tolist(), strict=True))
    if (left_after(job, runs).held < 0).any():
        floors = np.floor(relaxation.usage + NOISE).astype(np.int64)
        runs = list(zip(columns, floors.tolist(), strict=True))
    return CutSolution(job, runs + greedy(left_after(job, runs), budget))


def _round(solution: CutSolution, constraints: int, columns: int, seconds: float) -> Round:
    figures = solution.sheets, solution.cycles, solution.layouts
    return Round(None, 0, *figures, constraints, columns, seconds)


def _non_dominated(solutions: Sequence[CutSolution]) -> list[CutSolution]:
    """On cost and cycles, cheapest first. A tie goes to fewer patterns."""
    kept: list[CutSolution] = []
    for solution in sorted(solutions, key=lambda c: (c.missing, c.cost, c.cycles, c.layouts)):
        if not kept or (not solution.missing and solution.cycles < kept[-1].cycles):
            kept.append(solution)
    return kept
