"""When sheets and bars can be cut: those that are held, those on their way and those to buy."""

from __future__ import annotations

import datetime
import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from itertools import accumulate
from typing import NamedTuple

from moveleira_gui.shop.project.nouns import Band, Delivery, Project, Stock
from moveleira_gui.shop.project.periods import GRACE


class Arrival(NamedTuple):
    """So many of a stock, which can be cut from a minute of the plan. A purchase has no limit."""

    minute: float
    quantity: float
    delivery: Delivery | None = None  # None for what is held, bought, or left by the plan itself


class Supply:
    """The arrivals of one stock, in the order of their minutes."""

    def __init__(self, arrivals: Iterable[Arrival]) -> None:
        self.arrivals = sorted((a for a in arrivals if a.quantity), key=lambda a: a.minute)
        self._minutes = [arrival.minute for arrival in self.arrivals]
        self._totals = [0, *accumulate(arrival.quantity for arrival in self.arrivals)]

    @property
    def total(self) -> float:
        return self._totals[-1]

    def by(self, minute: float) -> float:
        """Return how many have come by a minute."""
        return self._totals[bisect_right(self._minutes, minute + GRACE / 2)]

    def bringing(self, count: int) -> Arrival:
        """Return the arrival with which so many have come, at minute infinity if they never do."""
        place = bisect_left(self._totals, count, 1) - 1
        return self.arrivals[place] if place < len(self.arrivals) else Arrival(math.inf, 0)


def supplies(project: Project, *, may_buy: bool = False) -> dict[str, Supply]:
    """Return the supply of each stock. With `may_buy`, any number comes after its lead time."""
    arrivals = {
        code: [Arrival(0.0, math.inf if stock.quantity is None else stock.quantity)]
        for code, stock in project.stock.items()
    }
    for delivery in project.deliveries:
        if delivery.stock in arrivals and not is_overdue(project, delivery):
            minute = max(project.clock.due(delivery.due), 0.0)
            arrivals[delivery.stock].append(Arrival(minute, delivery.quantity, delivery))
    for stock in project.stock.values():
        if may_buy and not stock.offcut:
            day = first_purchase(project, stock)
            minute = max(project.clock.minutes(day), 0.0) if stock.lead_days else 0.0
            arrivals[stock.id].append(Arrival(minute, math.inf))
    return {code: Supply(own) for code, own in arrivals.items()}


def is_overdue(project: Project, delivery: Delivery) -> bool:
    """Return whether a delivery's time has passed. Nobody then knows when it will come."""
    due, now = delivery.due, project.backlog.now
    if isinstance(due, datetime.datetime):
        return due < now
    if isinstance(due, datetime.date):
        return due < now.date()
    return project.clock.due(due) < project.clock.minutes(now)


def first_purchase(project: Project, bought: Stock | Band) -> datetime.date:
    """Return the day at whose end something that is ordered today has come.

    Before the calendar starts, today is the day of its start.
    """
    today = max(project.backlog.now.toordinal(), project.clock.origin.toordinal())
    return project.calendar.moved(datetime.date.fromordinal(today), bought.lead_days)
