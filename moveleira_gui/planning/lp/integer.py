"""A whole-number plan from given patterns, by the Pyomo model under either solver."""

from collections.abc import Sequence

from moveleira_gui.patterns.job import Column, Job, PatternRun
from moveleira_gui.planning.lp.params import PARAMS
from moveleira_gui.planning.runtime import work
from moveleira_gui.planning.runtime.budget import Budget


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
    if budget.over or (job.made_by([(c, 1) for c in columns]) < (job.demand > 0)).any():
        return []
    budget.spend(work.COVER_MODEL.of(len(columns)))  # in advance, or the other thread would wait
    from moveleira_gui.models.cover import build_cover
    from moveleira_gui.models.solver import solve

    model = build_cover(job, columns)
    for index, column in enumerate(columns):
        model.sheets[index].value = counts.get(column.key, 0)
    solved = solve(
        model, solver, budget.left, stop=lambda: budget.over, nodes=PARAMS.nodes, start=bool(start)
    )
    if not solved.found:
        return []
    return [(column, round(model.sheets[k].value or 0)) for k, column in enumerate(columns)]
