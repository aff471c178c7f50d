"""The periods of a plan, on one clock of saw minutes that starts when the saw is free."""

from __future__ import annotations

import datetime
import itertools
import math
from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from moveleira_gui.i18n import _
from moveleira_gui.shop.errors import InputError
from moveleira_gui.shop.project.nouns import Order, Project
from moveleira_gui.shop.project.saw_clock import DAY, SawClock
from moveleira_gui.shop.project.validation import problem_at
from moveleira_gui.shop.project.values import MAX_PERIODS

GRACE = 1e-3  # minutes: a moment so little past a period's close, or a due date, is not past it


@dataclass(frozen=True)
class Periods:
    """The periods of a plan. `closes` has the saw minute at which each ends."""

    clock: SawClock
    closes: tuple[float, ...]
    cycles: tuple[float, ...]  # the most in each; infinite where none is stated
    is_dated: bool  # they are the calendar's, so more of them can follow

    def __len__(self) -> int:
        return len(self.closes)

    @cached_property
    def opens(self) -> tuple[float, ...]:
        return (0.0, *self.closes)[:-1]

    def minutes(self, period: int) -> float:
        return self.closes[period] - self.opens[period]

    def holding(self, minute: float) -> int:
        """Return the period, from 0, that holds a minute. The last one holds all later minutes."""
        return min(bisect_left(self.closes, minute - GRACE), len(self) - 1)

    def of_order(self, project: Project, order: Order) -> int:
        """Return an order's period, from 0: that of its due date, or else the one stated."""
        due = project.due_minute(order)
        return order.period - 1 if due == math.inf else self.holding(due)

    def with_time(self, period: int) -> int:
        """Return the period or, if it has no minutes of its own, the one that holds its close."""
        return self.holding(self.closes[min(period, len(self) - 1)])

    def days(self, period: int) -> Iterator[tuple[float, float]]:
        """Yield the saw minutes at which each working day of a period starts and ends."""
        start, close = self.opens[period], self.closes[period]
        while start < close - GRACE:
            end = min(self.clock.minutes(self.clock.start_of(start).date()), close)
            yield start, end
            start = end

    def dates(self, start: float, end: float) -> tuple[datetime.date, datetime.date]:
        last = self.clock.end_of(end).date()
        return min(self.clock.start_of(start).date(), last), last

    def last_day(self, period: int) -> datetime.date:
        return self.clock.end_of(self.closes[period]).date()

    def begun(self, project: Project) -> int | None:
        """Return the first period with time left if part of it is past or taken, or else None."""
        first = next((period for period in range(len(self)) if self.closes[period]), None)
        before = first_day(self.clock.start_of(0).date(), project.horizon.period) - DAY
        has_passed = self.is_dated and self.clock.minutes(before) < 0
        return first if project.backlog.start or has_passed else None

    def first(self, count: int) -> Periods:
        return replace(self, closes=self.closes[:count], cycles=self.cycles[:count])


def periods_of(project: Project, least: int = 1, minutes: float = 0) -> Periods:
    """Return the periods whose minutes the project states, or else the calendar's weeks or months.

    The calendar gives at least `least` periods, and enough for the orders, for the lists of
    capacities and safety stocks, and for so many saw `minutes`.
    """
    clock, horizon = project.clock, project.horizon
    if horizon.minutes:
        closes = [max(clock.due(end), 0.0) for end in itertools.accumulate(horizon.minutes)]
    else:
        items = [*project.products.values(), *project.parts.values()]
        least = max(least, len(horizon.capacity), *(len(item.safety_stock) for item in items))
        orders = [order for order in project.orders if order.quantity]
        least = max([least, *(order.period for order in orders if order.due is None)])
        dues = (project.due_minute(order) for order in orders if order.due is not None)
        last = max([minutes, *dues])
        closes = []
        for day in last_days(_today(project), horizon.period):
            closes.append(max(clock.minutes(day), 0.0))
            if len(closes) >= least and closes[-1] >= max(last - GRACE, GRACE):
                break
    cycles = [*(math.floor(n + 1e-9) for n in horizon.capacity), *[math.inf] * len(closes)]
    return Periods(clock, tuple(closes), tuple(cycles[: len(closes)]), not horizon.minutes)


def first_day(day: datetime.date, length: str) -> datetime.date:
    """Return the first day of the week or month that holds this day."""
    return day.replace(day=1) if length == "month" else day - day.weekday() * DAY


def last_days(day: datetime.date, length: str) -> Iterator[datetime.date]:
    """Yield the last day of the week or month that holds this day, and of each one after it."""
    for _period in range(MAX_PERIODS):
        day = first_day(first_day(day, length) + (32 if length == "month" else 7) * DAY, length)
        yield day - DAY


def period_of_day(project: Project, day: datetime.date) -> int | None:
    """Return the calendar's period that holds a day, from 0, or None for a day before them."""
    today, length = _today(project), project.horizon.period
    if day < first_day(today, length):
        return None
    return sum(last < day for last in last_days(today, length))


def _today(project: Project) -> datetime.date:
    """Return the working day on which the saw starts what is out, or else the plan."""
    return project.clock.start_of(-project.backlog.minutes).date()


def check_periods(project: Project, periods: Periods) -> None:
    """Raise an InputError that lists the undated orders whose period is past the last."""
    cause = _("period {period} has no saw capacity: the horizon ends with period {last}")
    late = [
        problem_at(
            "orders", o.row, "period", cause.format(period=o.period, last=len(periods)), o.item
        )
        for o in project.orders
        if o.quantity and o.due is None and o.period > len(periods)
    ]
    if late:
        raise InputError.listing(late)


def check_days(project: Project) -> None:
    """Raise an InputError if the project asks for days, though it states its periods in minutes."""
    cause = _("needs the work calendar. Clear it, or clear “Saw minutes in each period”")
    problems = [
        problem_at("orders", o.row, "cut_on", cause, o.item) for o in project.orders if o.cut_on
    ]
    if project.horizon.lot_days is not None:
        problems.insert(0, problem_at("horizon", None, "lot_days", cause))
    if problems and project.horizon.minutes:
        raise InputError.listing(problems)


def deferred(project: Project, period: int) -> Project:
    """Return the project with no safety stock and no undated order before a period, from 0."""

    def later(item: Any) -> Any:
        floors = item.safety_stock
        return replace(item, safety_stock=(0,) * min(period, len(floors)) + floors[period:])

    return replace(
        project,
        orders=tuple(replace(o, period=max(o.period, period + 1)) for o in project.orders),
        products={code: later(product) for code, product in project.products.items()},
        parts={code: later(part) for code, part in project.parts.items()},
    )


def following_dues(project: Project) -> Project:
    """Return the project with each order in the period of its due date, if it has one.

    This is for the planners that read only an order's period.
    """
    periods = periods_of(project)
    orders = (
        replace(order, period=periods.of_order(project, order) + 1) for order in project.orders
    )
    return replace(project, orders=tuple(orders))
