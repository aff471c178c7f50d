"""The last step for a small plan: the Pyomo model in whole cycles, over the best patterns."""

from collections.abc import Iterable
from functools import partial

import numpy as np

from moveleira_gui.models.horizon_data import PeriodPattern
from moveleira_gui.planning.horizon.params import PARAMS
from moveleira_gui.planning.lp.enumeration import every_pattern
from moveleira_gui.planning.period_lp.solution import HorizonSolution
from moveleira_gui.planning.runtime.budget import Budget
from moveleira_gui.shop.sheet.saw_work import cycles_for


def polished(
    start: HorizonSolution,
    slots: Iterable[PeriodPattern],
    solver: str,
    budget: Budget,
    free_lots: bool,
) -> list[HorizonSolution]:
    """Return the model's plans from the start's slots and these, or from all if there are few.

    They may be no better than the start.
    """
    solve = partial(_solve, start, solver, budget, free_lots)
    if every := _every_slot(start, budget):
        return list(filter(None, [solve(every)]))
    wanted = [*start.runs, *slots]
    if not (thinned := solve(wanted, thinning=True)):
        return []
    trimmed = thinned.without_surplus()
    solutions = [trimmed, thinned] if all(job.surplus for job in start.data.jobs) else [trimmed]
    if trimmed.overtime.sum() > thinned.overtime.sum():  # leaving pieces out has split stacks
        patterns = dict.fromkeys(pattern for _period, pattern in trimmed.runs)
        wanted += [(t, pattern) for pattern in patterns for t in range(start.data.periods)]
        solutions += filter(None, [solve(wanted)])
    return solutions


def _every_slot(start: HorizonSolution, budget: Budget) -> list[PeriodPattern]:
    """Return every pattern in every period, or nothing if there are too many."""
    periods = start.data.periods
    found = every_pattern(start.data.jobs, PARAMS.tiny_columns // periods, budget)
    patterns = [*(j for _period, j in start.runs), *(start.pool.add(*each) for each in found or ())]
    return (
        [] if found is None else [(t, j) for j in dict.fromkeys(patterns) for t in range(periods)]
    )


def _solve(
    start: HorizonSolution,
    solver: str,
    budget: Budget,
    free_lots: bool,
    slots: list[PeriodPattern],
    thinning: bool = False,
) -> HorizonSolution | None:
    """Return the model's plan over these slots, or None if it finds none that cuts every piece."""
    if budget.over:
        return None
    from moveleira_gui.models.lot_sizing import build_whole, lots_of
    from moveleira_gui.models.solver import solve

    data, pool = start.data, start.pool
    columns = {slot: pool[slot[1]] for slot in slots}
    model = build_whole(data, columns, None if free_lots else start.lots, thinning=thinning)
    for (product, period), made in model.X.items():
        made.value = int(start.lots[period, product])
    for slot, entry in columns.items():
        sheets = start.runs.get(slot, 0)
        model.y[slot].value = sheets
        model.z[slot].value = cycles_for(sheets, int(data.stacks[entry.stock]))
    seconds = min(budget.left, PARAMS.glpk_seconds if solver == "glpk" else PARAMS.highs_seconds)
    solved = solve(model, solver, seconds, stop=lambda: budget.over, nodes=PARAMS.nodes, start=True)
    if not solved.found:
        return None
    runs = {slot: round(model.y[slot].value or 0) for slot in columns}
    solution = HorizonSolution(data, pool, np.rint(lots_of(model, data)), runs)
    return None if solution.limits.any() else solution
