"""The step from the search's solution to the verified plan of the month that users see."""

import itertools
from collections.abc import Mapping

from moveleira_gui.planning.month.readiness import Supply, ready_minutes
from moveleira_gui.planning.month.solution import MonthSolution
from moveleira_gui.shop.plan.month import MonthPlan, PlannedOffcut, make_month
from moveleira_gui.shop.sheet.pattern import Pattern


def verified(solution: MonthSolution, offcuts: Mapping[str, PlannedOffcut]) -> MonthPlan:
    """Return the solution as a verified plan, with the minute at which each order is ready.

    Spare periods at the end that it does not use are left out.
    """
    data = solution.data
    cuts: list[list[Pattern]] = [[] for _period in data.periods.closes]
    supply = Supply(data.horizon.parts.initial)
    for period, runs in itertools.groupby(solution.runs, lambda run: data.period[run.bucket]):
        clock = data.periods.opens[period]
        for (index, column), same in itertools.groupby(runs, lambda run: run[:2]):
            job, sheets = data.jobs[index], sum(run.sheets for run in same)
            cuts[period].append(job.pattern(column, sheets))
            parts = column.parts + data.horizon.part_slices[index].start
            for height, end in data.timed(index, (column, sheets), clock):
                supply.add(end, parts, height * column.copies)
                clock = end
    ready, made = ready_minutes(solution, supply)
    lots = data.lots_of(made)
    busy = (t + 1 for t, (lot, cut) in enumerate(zip(lots, cuts, strict=True)) if lot or cut)
    count = max(data.stated, data.periods.holding(max(ready, default=0)) + 1, *busy)
    periods, used = data.periods.first(count), {p.stock for own in cuts for p in own}
    offcuts = {code: offcut for code, offcut in offcuts.items() if code in used}
    return make_month(data.project, periods, lots[:count], cuts[:count], ready, offcuts)
