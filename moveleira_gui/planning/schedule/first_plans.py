"""Plans that work through a queue of orders, as a shop does by hand."""

import numpy as np

from moveleira_gui.patterns.jit import Array
from moveleira_gui.patterns.job import Job, PatternRun
from moveleira_gui.patterns.pricing.pricer import QUICK
from moveleira_gui.planning.lp.sequential import best_buy
from moveleira_gui.planning.runtime import work
from moveleira_gui.planning.runtime.budget import Budget
from moveleira_gui.planning.schedule.params import PARAMS
from moveleira_gui.planning.schedule.solution import ScheduleData, SequenceSolution
from moveleira_gui.planning.schedule.walks import lined_up


def in_turn(
    data: ScheduleData, queue: Array, reach: float, budget: Budget
) -> SequenceSolution | None:
    """Return a plan that cuts each order in its turn, or None if the stock or the budget runs out.

    Gaps in its patterns are filled from the next `reach` stacks' worth of orders.
    """
    book, stacks = data.book, []
    needs = np.argsort(np.argsort(queue)[book.need_order], kind="stable")
    for index, job in enumerate(data.jobs):
        own = needs[data.part_job[book.need_part[needs]] == index]
        parts = book.need_part[own] - data.first_part[index]
        runs = _cut(job, book.need_order[own], parts, book.need_quantity[own], reach, budget)
        if runs is None:
            return None
        stacks += data.stacked(index, runs)
    return lined_up(data, stacks, queue)


def _cut(
    job: Job, orders: Array, parts: Array, quantities: Array, reach: float, budget: Budget
) -> list[PatternRun] | None:
    """Return one material's runs, each the best pattern for the first order that is still open.

    `orders`, `parts` and `quantities` are (needs,), in the order of the queue.
    """
    runs: list[PatternRun] = []
    areas, sheet, kinds = job.areas, job.room_areas.max(), len(job.parts)
    later = _wanted_later(parts, quantities)
    while job.demand.any():
        open_needs = np.clip(job.demand[parts] - later, 0, quantities)
        is_first = orders == orders[np.flatnonzero(open_needs)[0]]
        filling = open_needs * areas[parts] * ~is_first
        is_near = is_first | (np.cumsum(filling) - filling < reach * job.stack * sheet)
        urgent = np.bincount(parts, open_needs * is_first, kinds).astype(np.int64)
        near = np.bincount(parts, open_needs * is_near, kinds).astype(np.int64)
        height = int(min(job.stack, near[urgent > 0].max(), -(-(near @ areas) // sheet)))
        limits = np.minimum(-(-np.where(urgent > 0, urgent, near) // height), near // height)
        values = (areas / sheet) ** 1.1 * np.where(urgent > 0, PARAMS.urgency, 1.0)
        column = None if budget.over else best_buy(job, budget, values, limits, QUICK)
        if column is None:
            return None
        stacks = max(column.repeats(np.where(urgent > 0, urgent, near)) // height, 1)
        runs.append((column, min(stacks * height, int(job.held[column.stock]))))
        job = job.after(runs[-1:])
        budget.spend(work.FIRST_PLAN_STEP.of(kinds + len(parts)))
    return runs


def _wanted_later(parts: Array, quantities: Array) -> Array:
    """Return, for each need, the pieces of its part that the needs after it want."""
    later, so_far = np.zeros_like(quantities), np.zeros(parts.max() + 1, np.int64)
    for need in range(len(parts) - 1, -1, -1):
        later[need] = so_far[parts[need]]
        so_far[parts[need]] += quantities[need]
    return later
