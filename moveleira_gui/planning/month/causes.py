"""Why each late order of a month's plan is late, and which orders wait for sheets to come."""

from collections import Counter
from dataclasses import replace

import numpy as np

from moveleira_gui.patterns.jit import Array
from moveleira_gui.shop.plan.month import Cause, MonthPlan
from moveleira_gui.shop.project.nouns import Project
from moveleira_gui.shop.project.periods import GRACE
from moveleira_gui.shop.project.supply import Arrival, supplies
from moveleira_gui.shop.sheet.pattern import stock_taken

ROOMY = 0.9  # the share of the saw's time, up to which the work that is due counts as fitting


def with_causes(project: Project, plan: MonthPlan) -> MonthPlan:
    """Return the plan with its `causes` and `awaits`.

    An order waits for sheets if it is ready within a day of their coming, its own work apart, or if
    they come too late for it.
    """
    minutes, awaited = _minutes_and_sheets(project, plan)
    due, clock = np.array(plan.deadlines.due), plan.calendar.clock
    awaits = {}
    for order, (stock, arrival) in awaited.items():
        soonest = arrival.minute + minutes[order]
        if plan.finishes[order] <= soonest + clock.day_minutes or soonest > due[order]:
            awaits[order] = Cause("stock", stock, arrival.delivery)
    causes = {}
    for order in plan.late_orders:
        day = project.orders[order].cut_on
        if day and clock.minutes(day) > due[order] + GRACE:
            causes[order] = Cause("fixed")
        elif minutes[order] > due[order]:
            causes[order] = Cause("too late")
        elif order in awaits:
            causes[order] = awaits[order]
        elif not plan.deadlines.firmness[order] and _has_room(plan, minutes, due, due[order]):
            causes[order] = Cause("penalty")
        else:
            causes[order] = Cause("full")
    return replace(plan, causes=causes, awaits=awaits)


def _has_room(plan: MonthPlan, minutes: Array, due: Array, minute: float) -> bool:
    """Tell whether all that is due by a minute would fit the saw's time and cycles until then."""
    work, periods = minutes[due <= minute].sum(), plan.calendar
    cycles = plan.cycles * (work / plan.minutes if plan.minutes else 1)
    return bool(
        work <= ROOMY * minute and cycles <= sum(periods.cycles[: periods.holding(minute) + 1])
    )


def _minutes_and_sheets(
    project: Project, plan: MonthPlan
) -> tuple[Array, dict[int, tuple[str, Arrival]]]:
    """Return each order's share of the saw's minutes, and the last sheets to come that it takes."""
    timetable, supply = plan.timetable, supplies(project, may_buy=plan.may_buy)
    minutes, taken = np.zeros(len(project.orders)), Counter[str]()
    awaited: dict[int, tuple[str, Arrival]] = {}
    for cycle, start, end in zip(
        timetable.cycles, timetable.starts, timetable.finishes, strict=True
    ):
        # A mixed stack waits for the last of its colours to come.
        arrivals = {}
        for code, count in stock_taken(cycle.stack).items():
            taken[code] += count
            arrivals[code] = supply[code].bringing(taken[code]) if code in supply else Arrival(0, 0)
        stock, arrival = max(arrivals.items(), key=lambda each: each[1].minute)
        serves = cycle.serves
        parts = (project.parts[share.part] for share in serves)
        areas = [s.quantity * p.length * (p.width or 1) for s, p in zip(serves, parts, strict=True)]
        for share, area in zip(serves, areas, strict=True):
            if share.order is not None:
                minutes[share.order] += (end - start) * area / sum(areas)
                if arrival.minute > (
                    awaited[share.order][1].minute if share.order in awaited else 0
                ):
                    awaited[share.order] = stock, arrival
    return minutes, awaited
