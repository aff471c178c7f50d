"""The least stock by column generation: the LP, its bound, dives, and a MIP over the patterns."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from moveleira_gui.patterns.job import Column
from moveleira_gui.patterns.pricing.pricer import QUICK
from moveleira_gui.planning.bounds.stock import lp_bound
from moveleira_gui.planning.cut.solution import CutSolution
from moveleira_gui.planning.cut.state import Duals, SearchState
from moveleira_gui.planning.lp.column_generation import homogeneous_columns, solve_lp
from moveleira_gui.planning.lp.dive import dive
from moveleira_gui.planning.lp.integer import solve_cover
from moveleira_gui.planning.lp.master import Master, Relaxation
from moveleira_gui.shop.options import SOLVERS

REPEATED = 3  # with fewer of a mean part, the LP's patterns seldom add up to a whole plan
MIP_COLUMNS = 150
MAX_PARTS = 400  # past this the LP is too slow to finish, and too weak to guide


def round_the_lp(state: SearchState) -> Iterator[float]:
    job, budget = state.job, state.budget
    if len(job.parts) > MAX_PARTS:
        return
    efforts = (QUICK,)
    master = Master(job)
    master.add([*homogeneous_columns(job), *(column for column, _count in state.best.runs)])
    relaxation = solve_lp(master, budget.share(work=0.25 * state.allowance))
    state.offer(Duals(relaxation.duals, relaxation.value, tuple(master.columns)))
    for solution in dive(job, master, budget.share(work=0.15 * state.allowance), efforts=efforts):
        state.offer(solution)
    if not state.proven:
        goal = np.inf if state.best.missing else state.best.cost
        state.offer(lp_bound(job, budget.share(work=0.15 * state.allowance), master.columns, goal))
    yield 1
    # The model cannot beat its own LP, so it runs only where that leaves room, or was asked for.
    is_useful = state.has_room and job.demand.mean() >= REPEATED
    if not state.is_short and (is_useful or state.options.solver != SOLVERS[0]):
        start = None if state.best.missing else state.best.runs
        columns, share = _promising(master, relaxation), budget.share(0.15)
        if runs := solve_cover(job, columns, state.options.solver, share, start):
            state.offer(CutSolution(job, runs))
    while not state.proven:
        yield 1 if state.has_room else 0.1
        share = budget.share(work=0.1 * state.allowance)
        for solution in dive(job, master, share, efforts=efforts, rng=state.rng):
            state.offer(solution)


def _promising(master: Master, relaxation: Relaxation) -> list[Column]:
    """The columns of least reduced cost."""

    def reduced_cost(column: Column) -> float:
        return float(relaxation.prices[column.stock] - column.counts @ relaxation.duals)

    return sorted(master.columns, key=reduced_cost)[: MIP_COLUMNS + len(master.job.parts)]
