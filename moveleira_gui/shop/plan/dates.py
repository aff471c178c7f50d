"""When each order line, order number and load is finished at the saw and delivered."""

from __future__ import annotations

import datetime
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Literal, NamedTuple

from moveleira_gui.shop.plan.schedule import Timetable
from moveleira_gui.shop.project.nouns import Order, Project
from moveleira_gui.shop.project.periods import GRACE
from moveleira_gui.shop.project.saw_clock import DAY

LineState = Literal["open", "planned", "stock", "issued", "cut", "held"]


class Dates(NamedTuple):
    """The dates of an order line, or of several together. What is on hold has only its `due`."""

    due: datetime.date | None
    finish: datetime.datetime | None = None
    delivery: datetime.date | None = None
    lateness: float = 0  # in saw minutes
    days_late: int = 0  # of the calendar; 0 if only a time of day or a saw minute is missed


class LineDates(NamedTuple):
    """An order line with its dates.

    In the state "stock" the plan cuts nothing for it, and in the state "open" no plan holds it.
    """

    order: Order
    state: LineState
    dates: Dates
    place: int | None = None  # its index among the project's orders, if it is planned


class GroupDates(NamedTuple):
    """The lines of one order number or of one load, which is ready with the last of them."""

    lines: Sequence[LineDates]
    dates: Dates


def as_moment(project: Project, due: float | datetime.date | None) -> datetime.date | None:
    """Return a due date as it is, and a time in saw minutes as the moment at which it falls."""
    if due is None or isinstance(due, datetime.date):
        return due
    return project.clock.end_of(project.clock.due(due))


def day_of(moment: datetime.date) -> datetime.date:
    return datetime.date.fromordinal(moment.toordinal())


def delivery_day(project: Project, item: str, finished: datetime.date) -> datetime.date:
    """Return the day on which a product or part is delivered, if the saw finishes it on this one.

    What the saw finishes on the factory's day off waits for the next working day.
    """
    calendar, days = project.calendar, project.lead_days(item)
    if days and not calendar.is_working_day(finished):
        days += 1
    return calendar.moved(day_of(finished), days)


def dates_of(project: Project, order: Order, finish: datetime.datetime, lateness: float) -> Dates:
    """Return the dates of a line that is finished at this moment, so many saw minutes late.

    The saw's minutes decide whether it is late, and the delivery date always agrees with them.
    """
    due, is_dated = as_moment(project, order.due), isinstance(order.due, datetime.date)
    has_lead = is_dated or due is None  # a due minute is the saw's own deadline
    delivery = delivery_day(project, order.item, finish) if has_lead else finish.date()
    if due is None:
        return Dates(None, finish, delivery)
    if not lateness:  # a due date on a day off is met from the working day before it
        return Dates(due, finish, min(delivery, day_of(due)))
    if not isinstance(due, datetime.datetime):  # the clock's rounding must not save the day
        delivery = max(delivery, due + DAY)
    days = max((delivery - day_of(due)).days, 0) if is_dated else 0
    return Dates(due, finish, delivery, lateness, days)


def planned_lines(project: Project, timetable: Timetable) -> list[LineDates]:
    """Return the dates of the project's orders in a timetable, in the same order."""
    clock, lines = project.clock, []
    for place, (order, done) in enumerate(zip(project.orders, timetable.completions, strict=True)):
        finish = clock.end_of(done.finish) if done.finish > 0 else clock.start_of(0)
        state: LineState = "stock" if done.last_cycle is None else "planned"
        lines.append(
            LineDates(order, state, dates_of(project, order, finish, done.lateness), place)
        )
    return lines


def kept_lines(project: Project) -> list[LineDates]:
    """Return the dates of the project's orders by the plan that it keeps, without planning.

    A line that this plan lacks, or should have finished by now, is open. It has no finish date, and
    is late by as much as it would be if it were cut as soon as the saw is free.
    """
    clock, ready, lines = project.clock, project.kept_plan.ready if project.kept_plan else {}, []
    soonest = clock.start_of(0)
    for order in project.orders:
        finish = max(ready.get(order.line, soonest), soonest)
        lateness = clock.minutes(finish) - project.due_minute(order)
        dates = dates_of(project, order, finish, lateness if lateness > GRACE else 0)
        if finish > soonest:
            lines.append(LineDates(order, "planned", dates))
        else:
            lines.append(LineDates(order, "open", dates._replace(finish=None, delivery=None)))
    return lines


def book_lines(
    project: Project, timetable: Timetable | None, issued: Iterable[LineDates] = ()
) -> list[LineDates]:
    """Return the planned lines, those on hold and those that are `issued` in full, by row.

    With no timetable, the dates are those of the plan that the project keeps.
    """
    lines = planned_lines(project, timetable) if timetable else kept_lines(project)
    lines += [LineDates(o, "held", Dates(as_moment(project, o.due))) for o in project.on_hold]
    known = {line.order.line for line in lines}
    lines += [line for line in issued if line.order.line not in known]
    return sorted(lines, key=lambda line: line.order.row)


def order_key(order: Order) -> Hashable:
    """Return what the lines of one order share. A line with no number is an order of its own."""
    return order.reference or (order.row, order.line)


def by_order(lines: Iterable[LineDates]) -> list[GroupDates]:
    return _grouped(lines, order_key)


def by_load(lines: Iterable[LineDates]) -> list[GroupDates]:
    return _grouped((line for line in lines if line.order.load), lambda order: order.load)


def worst_first(dates: Dates) -> tuple[int, float, datetime.datetime]:
    """Return the key that sorts the latest first, then the rest as they finish, then the held."""
    return -dates.days_late, -dates.lateness, dates.finish or datetime.datetime.max


def _grouped(lines: Iterable[LineDates], key: Callable[[Order], Hashable]) -> list[GroupDates]:
    groups: defaultdict[Hashable, list[LineDates]] = defaultdict(list)
    for line in lines:
        groups[key(line.order)].append(line)
    return [GroupDates(own, _together([line.dates for line in own])) for own in groups.values()]


def _together(lines: Sequence[Dates]) -> Dates:
    """Return the last finish and delivery of these lines, with the lateness of the worst.

    The due date is that line's or, if none is late, the one by which all of them are due.
    """
    together = min(lines, key=worst_first)
    if not together.lateness:
        dues = [dates.due for dates in lines if dates.due]
        last = max(dues, key=lambda due: due.isoformat()) if len(dues) == len(lines) else None
        together = Dates(last)
    finishes = [dates.finish for dates in lines if dates.finish]
    if len(finishes) < len(lines):
        return together._replace(finish=None, delivery=None)
    delivery = max(dates.delivery for dates in lines if dates.delivery)
    return together._replace(finish=max(finishes), delivery=delivery)
