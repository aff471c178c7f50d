"""A whole-number plan from given patterns, by the Pyomo model under either solver."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from moveleira_gui.patterns.job import Column, Job
from moveleira_gui.planning.cut.solution import PatternRun
from moveleira_gui.planning.runtime.budget import Budget

NODES = 60  # a limit on nodes, unlike one on time, gives the same plan on any machine


def solve_cover(
    job: Job,
    columns: Sequence[Column],
    solver: str,
    budget: Budget,
    start: Sequence[PatternRun] | None = None,
) -> list[PatternRun]:
    """Empty when the solver finds no plan. `start` is a whole plan for it to beat."""
    counts = {column.key: count for column, count in start or ()}
    columns = list({c.key: c for c in [*columns, *(c for c, _count in start or ())]}.values())
    if (
        budget.over
        or (np.sum([column.counts for column in columns], axis=0) < (job.demand > 0)).any()
    ):
        return []
    budget.spend(0.2 + 2e-3 * len(columns))  # in advance, so that the other lane need not wait
    from moveleira_gui.models.cover import build_cover
    from moveleira_gui.models.solver import solve

    model = build_cover(job, columns)
    for index, column in enumerate(columns):
        model.sheets[index].value = counts.get(column.key, 0)
    solved = solve(
        model, solver, budget.left, stop=lambda: budget.over, nodes=NODES, start=bool(start)
    )
    if not solved.found:
        return []
    return [(column, round(model.sheets[k].value or 0)) for k, column in enumerate(columns)]
