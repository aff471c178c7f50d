"""The least stock by column generation: the LP, its bound, dives, and a MIP over the patterns."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from moveleira_gui.patterns.job import Column
from moveleira_gui.patterns.pricing.pricer import QUICK
from moveleira_gui.planning.bounds.stock import lp_bound
from moveleira_gui.planning.cut.solution import Cutting
from moveleira_gui.planning.cut.state import Desk, Prices
from moveleira_gui.planning.lp.column_generation import homogeneous_columns, solve_lp
from moveleira_gui.planning.lp.dive import dive
from moveleira_gui.planning.lp.integer import solve_cover
from moveleira_gui.planning.lp.master import Master, Relaxation
from moveleira_gui.shop.options import SOLVERS

REPEATED = 3  # with fewer of a mean part, the LP's patterns seldom add up to a whole plan
MIP_COLUMNS = 150
MAX_PARTS = 400  # past this the LP is too slow to finish, and too weak to guide


def round_the_lp(desk: Desk) -> Iterator[float]:
    job, budget = desk.job, desk.budget
    if len(job.parts) > MAX_PARTS:
        return
    efforts = (QUICK,)
    master = Master(job)
    master.add([*homogeneous_columns(job), *(column for column, _count in desk.best.cuts)])
    relaxation = solve_lp(master, budget.share(work=0.25 * desk.allowance))
    desk.offer(Prices(relaxation.duals, relaxation.value, tuple(master.columns)))
    for cutting in dive(job, master, budget.share(work=0.15 * desk.allowance), efforts=efforts):
        desk.offer(cutting)
    if not desk.proven:
        goal = np.inf if desk.best.missing else desk.best.cost
        desk.offer(lp_bound(job, budget.share(work=0.15 * desk.allowance), master.columns, goal))
    yield 1
    # The model cannot beat its own LP, so it runs only where that leaves room, or was asked for.
    is_useful = desk.has_room and job.demand.mean() >= REPEATED
    if not desk.is_short and (is_useful or desk.options.solver != SOLVERS[0]):
        start = None if desk.best.missing else desk.best.cuts
        columns, share = _promising(master, relaxation), budget.share(0.15)
        if cuts := solve_cover(job, columns, desk.options.solver, share, start):
            desk.offer(Cutting(job, cuts))
    while not desk.proven:
        yield 1 if desk.has_room else 0.1
        share = budget.share(work=0.1 * desk.allowance)
        for cutting in dive(job, master, share, efforts=efforts, rng=desk.rng):
            desk.offer(cutting)


def _promising(master: Master, relaxation: Relaxation) -> list[Column]:
    """The columns of least reduced cost."""

    def reduced_cost(column: Column) -> float:
        return float(relaxation.prices[column.stock] - column.counts @ relaxation.duals)

    return sorted(master.columns, key=reduced_cost)[: MIP_COLUMNS + len(master.job.parts)]
