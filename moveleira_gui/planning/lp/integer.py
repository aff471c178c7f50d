"""A whole-number plan from given patterns, by the Pyomo model under either solver.

The model is that of `master.py` with whole counts and no uncut pieces. It makes no new patterns, so
its optimum is a plan, and no bound.
"""

from collections.abc import Sequence

from moveleira_gui.patterns.job import Column, Job, PatternRun
from moveleira_gui.planning.lp.params import PARAMS
from moveleira_gui.planning.runtime import work
from moveleira_gui.planning.runtime.budget import Budget
from moveleira_gui.shop.sheet.saw_work import cycles_for


def solve_cover(
    job: Job,
    columns: Sequence[Column],
    solver: str,
    budget: Budget,
    start: Sequence[PatternRun] | None = None,
    minute_weight: float = 0.0,
    most_weight: float | None = None,
) -> list[PatternRun]:
    """Return the best runs of these columns that the solver finds, or [] if it finds no plan.

    `start` is a whole plan for it to beat. With a `minute_weight`, the model pays for the minutes
    of cycles and set-ups too, and `most_weight` may limit its stock.
    """
    counts = {column.key: count for column, count in start or ()}
    columns = list({c.key: c for c in [*columns, *(c for c, _count in start or ())]}.values())
    if budget.over or (job.made_by([(c, 1) for c in columns]) < (job.demand > 0)).any():
        return []
    rate = work.SAW_TIME_MODEL if minute_weight else work.COVER_MODEL
    budget.spend(rate.of(len(columns)))  # in advance, or the other thread would wait
    from moveleira_gui.models.cover import build_cover
    from moveleira_gui.models.saw_time import build_saw_time
    from moveleira_gui.models.solver import solve

    if minute_weight:
        model = build_saw_time(job, columns, minute_weight, most_weight)
    else:
        model = build_cover(job, columns)
    for index, column in enumerate(columns):
        sheets = model.sheets[index].value = counts.get(column.key, 0)
        if minute_weight:
            model.cycles[index].value, model.set_up[index].value = (
                cycles_for(sheets, job.stack),
                min(sheets, 1),
            )
    solved = solve(
        model, solver, budget.left, stop=lambda: budget.over, nodes=PARAMS.nodes, start=bool(start)
    )
    if not solved.found:
        return []
    return [(column, round(model.sheets[k].value or 0)) for k, column in enumerate(columns)]
