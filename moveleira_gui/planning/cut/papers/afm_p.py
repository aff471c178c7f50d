"""AFM-P, Martins, Rangel and Yanasse's way to trade sheets for saw cycles.

Start from the LP, rounded up. In each round, the patterns that are cut less often than a share
(beta) of a full stack must either reach it or go. The reformulated model is solved by column
generation and rounded by BRURED. The answer is the plans of all rounds that no other dominates.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from operator import attrgetter

import numpy as np
import pyomo.environ as pyo

from moveleira_gui.i18n import _, number, percent
from moveleira_gui.models.minimum_frequency import build_minimum_frequency, fix_switches
from moveleira_gui.models.solver import solve
from moveleira_gui.patterns.jit import Array
from moveleira_gui.patterns.job import Column, Job, PatternRun
from moveleira_gui.planning.bounds.stock import lp_bound
from moveleira_gui.planning.cut.solution import CutSolution, Outcome
from moveleira_gui.planning.lp.column_generation import solve_lp
from moveleira_gui.planning.lp.master import Master, Relaxation, uncut_penalties
from moveleira_gui.planning.lp.sequential import greedy
from moveleira_gui.planning.lp.simplex import NOISE
from moveleira_gui.planning.runtime.budget import Budget
from moveleira_gui.shop.dominance import undominated
from moveleira_gui.shop.options import Options
from moveleira_gui.shop.plan.cutting import Round
from moveleira_gui.shop.sheet.saw_work import cycles_for

FIRST_TIME, ROUND_TIME = 0.3, 0.4  # shares of the time left: for the first LP, and for a round
BOUND_TIME = 0.3  # the time kept for the bound, as a share of one beta's
_figures = attrgetter("sheets", "cycles", "layouts")


def by_afm_p(job: Job, options: Options, budget: Budget) -> Outcome:
    """Return AFM-P's plans that trade sheets for cycles, with a record of each round."""
    master = Master(job)
    given, share = len(master.columns), budget.share(FIRST_TIME if job.stack > 1 else 0.8)
    relaxation = solve_lp(master, share)
    counts, cut_short = np.ceil(relaxation.usage - NOISE).astype(np.int64), []
    runs = _within_stock(job, master.columns, counts, relaxation, budget)
    plans = {(first := CutSolution(job, runs)): runs}
    rows = [Round(None, 0, *_figures(first), 0, len(master.columns) - given, budget.elapsed)]
    for index, beta in enumerate(() if first.missing else options.betas):
        share = budget.share(1 / (len(options.betas) - index + BOUND_TIME))
        problem = _Reformulated(master, beta, first.weight, options, share)
        for done, (runs, added, new, seconds) in enumerate(_rounds(problem, counts, share), 1):
            plans[solution := CutSolution(job, runs)] = runs
            rows.append(Round(beta, done, *_figures(solution), added, new, seconds))
        if problem.was_cut_short:
            cut_short.append(f"{percent(beta)} ({sum(row.beta == beta for row in rows)})")
    whole = [solution for solution in plans if solution.missing <= first.missing]
    best = undominated(whole, lambda s: (s.cost, s.cycles), lambda s: (s.layouts,))
    notes = []
    if cut_short:
        note = _("The time limit cut AFM-P short. Each such β, with its rounds: {betas}.")
        notes.append(note.format(betas="; ".join(cut_short)))
    unsplit = sum(cycles_for(count, job.stack) for _column, count in plans[best[-1]])
    if best[-1].cycles > unsplit:
        note = _(
            "AFM-P counts on cutting surplus. With surplus off its stacks are split afterwards, "
            "which takes {after} cycles instead of {before}."
        )
        notes.append(note.format(after=number(best[-1].cycles), before=number(unsplit)))
    return Outcome(best, lp_bound(job, budget, master.columns, best[0].whole_cost), notes, rows)


def brured(job: Job, columns: Sequence[Column], usage: Array) -> Array:
    """Return whole counts by BRURED, the paper's (17).

    It rounds up, then takes one sheet from each pattern that can spare it.
    """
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

    def __init__(self, start: Master, beta: float, weight: float, options: Options, budget: Budget):
        self.job, self.columns, self.work = start.job, list(start.columns), 0.0
        self.frequency = beta * self.job.stack
        self.watched: set[int] = set()
        self.options, self.was_cut_short = options, False
        self._tolerance = (1 + options.tolerance) * weight
        self._solver, self._budget = options.solver, budget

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
) -> Iterator[tuple[list[PatternRun], int, int, float]]:
    """Yield each round's plan, the numbers of constraints and columns added, and its seconds."""
    job = problem.job
    for _iteration in range(problem.options.rounds):
        rare = set(np.flatnonzero((counts > 0) & (counts < problem.frequency)).tolist())
        if not (rare := rare - problem.watched):
            return
        problem.watched |= rare
        started, known, share = budget.elapsed, len(problem.columns), budget.share(ROUND_TIME)
        relaxation = solve_lp(problem, share)
        problem.was_cut_short |= share.over
        if relaxation.is_short:
            return
        counts = brured(job, problem.columns, relaxation.usage)
        runs = _within_stock(job, problem.columns, counts, relaxation, budget)
        yield runs, len(rare), len(problem.columns) - known, budget.elapsed - started


def _within_stock(
    job: Job, columns: Sequence[Column], counts: Array, relaxation: Relaxation, budget: Budget
) -> list[PatternRun]:
    """Return the runs with these counts, completed greedily to a plan within the stock.

    The paper's stock is endless. Where the counts take more than is held, the LP is rounded down.
    """
    runs = list(zip(columns, counts.tolist(), strict=True))
    if (job.after(runs).held < 0).any():
        floors = np.floor(relaxation.usage + NOISE).astype(np.int64)
        runs = list(zip(columns, floors.tolist(), strict=True))
    return runs + greedy(job.after(runs), budget)
