"""What a month's plan needs bought and by when, and how its stock stands from day to day.

A purchase is due just before the first cycle that lacks it, and covers the rest of that week, in
whole packs. What is left of its last pack goes to the next week.
"""

from __future__ import annotations

import datetime
import itertools
import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from moveleira_gui.shop.plan.month import MonthPlan
from moveleira_gui.shop.plan.purchases import BAND_METRE, bands_of_one_sheet
from moveleira_gui.shop.project.nouns import Band, Delivery, Project, Stock
from moveleira_gui.shop.project.periods import GRACE, first_day
from moveleira_gui.shop.project.saw_clock import SawClock
from moveleira_gui.shop.project.supply import Arrival, Supply, first_purchase, is_overdue, supplies


class PlannedPurchase(NamedTuple):
    """Sheets, bars or metres of edge band to order by one day, so that they come in time."""

    goods: Stock | Band
    quantity: int
    due: datetime.date  # a day, at its end, or a day and time if it is needed at once
    order_by: datetime.date
    needed: datetime.date  # the day on which the saw first lacks it
    orders: tuple[int, ...]  # the indices of those that depend on it

    @property
    def cost(self) -> float:
        return round(self.quantity * self.goods.cost, 2)

    @property
    def is_late(self) -> bool:
        """Return whether its lead time is too long for the day on which it is needed.

        The saw waits only for counted sheets and bars, and not for edge bands or issued work.
        """
        return bool(self.goods.lead_days) and self.due >= self.needed

    @property
    def delivery(self) -> Delivery:
        return Delivery(self.goods.id, self.quantity, self.due)


class _Need(NamedTuple):
    """What one cycle takes, in sheets or bars, or in millimetres of band."""

    minute: float
    amount: int
    orders: frozenset[int]


def purchases_of(project: Project, plan: MonthPlan | None) -> list[PlannedPurchase]:
    """Return the sheets, bars and edge bands to buy for a plan, the most pressing first.

    They include what the issued work lacks. Of what is not counted, none is taken to be held.
    """
    needs, purchases = _needs(project, plan), list[PlannedPurchase]()
    clock = plan.calendar.clock if plan else project.clock
    for table in ("stock", "bands"):
        for goods in getattr(project, table).values():
            if not getattr(goods, "offcut", False):
                purchases += _purchases(project, clock, goods, needs[table, goods.id])
    return sorted(purchases, key=lambda each: (each.order_by, each.needed))


def _needs(project: Project, plan: MonthPlan | None) -> defaultdict[tuple[str, str], list[_Need]]:
    """Return what the issued work lacks and then what each cycle takes, by table and code."""
    needs: defaultdict[tuple[str, str], list[_Need]] = defaultdict(list)
    for key, owed in project.backlog.owed.items():
        amount = round(owed * (BAND_METRE if key[0] == "bands" else 1))
        needs[key].append(_Need(-project.backlog.minutes, amount, frozenset()))
    for pattern, cycle, start in plan.timetable.loaded if plan else ():
        own = pattern.per_sheet
        shares = [each for each in cycle.serves if each.order is not None and each.part in own]
        served = [(project.parts[share.part], share.order or 0) for share in shares]
        orders = frozenset(order for _part, order in served)
        needs["stock", pattern.stock].append(_Need(start, pattern.count, orders))
        for band, each in bands_of_one_sheet(project, pattern).items():
            orders = frozenset(
                order
                for part, order in served
                if any(band in project.parts[each].bands for each in part.members or [part.id])
            )
            needs["bands", band].append(_Need(start, each * pattern.count, orders))
    return needs


def _purchases(
    project: Project, clock: SawClock, goods: Stock | Band, needs: Sequence[_Need]
) -> Iterator[PlannedPurchase]:
    unit = BAND_METRE if isinstance(goods, Band) else 1
    supply, earliest = _supply(project, goods, unit), first_purchase(project, goods)
    taken = itertools.accumulate(need.amount for need in needs)
    short = [
        (need, total - supply.by(need.minute)) for need, total in zip(needs, taken, strict=True)
    ]

    def week(need: _Need) -> datetime.date:
        """Return the week of a need or, if nothing can come so soon, the first in which it can."""
        soonest = project.calendar.moved(earliest, 1) if goods.lead_days else earliest
        return first_day(max(clock.start_of(need.minute).date(), soonest), "week")

    bought = 0
    for _week, same in itertools.groupby(short, lambda each: week(each[0])):
        if not (lacking := [(need, lack) for need, lack in same if lack > bought]):
            continue
        packs = math.ceil((max(lack for _need, lack in lacking) - bought) / (goods.pack * unit))
        before, bought = bought, bought + packs * goods.pack * unit
        served = (n.orders for n, lack in short if lack > before and lack - n.amount < bought)
        needed = clock.start_of(lacking[0][0].minute)
        dates = _dates(project, goods, needed)
        orders = tuple(sorted(frozenset[int]().union(*served)))
        yield PlannedPurchase(goods, packs * goods.pack, *dates, needed.date(), orders)


def _supply(project: Project, goods: Stock | Band, unit: int) -> Supply:
    """Return what is held and on its way of a stock or a band, in the units of its needs."""
    is_named = isinstance(goods, Stock) or goods.id not in project.stock
    coming = [
        Arrival(project.clock.due(delivery.due), delivery.quantity * unit)
        for delivery in project.deliveries
        if is_named and delivery.stock == goods.id and not is_overdue(project, delivery)
    ]
    return Supply([Arrival(-math.inf, round((goods.quantity or 0) * unit)), *coming])


def _dates(
    project: Project, goods: Stock | Band, needed: datetime.datetime
) -> tuple[datetime.date, datetime.date]:
    """Return when a purchase is due, and the last day to order it, if it is needed at a moment."""
    calendar, earliest = project.calendar, first_purchase(project, goods)
    today = first_purchase(project, Band(goods.id))  # of something with no lead time
    due = max(calendar.moved(needed.date(), -1), earliest)
    if not goods.lead_days and due >= needed.date():
        return needed.replace(second=0), today
    return due, max(calendar.moved(due, -goods.lead_days), today)


class StockLevels(NamedTuple):
    """How many of one counted stock are free at the end of each of a plan's days."""

    stock: Stock
    held: list[int]  # with the deliveries alone, so below zero where the plan relies on purchases
    with_purchases: list[int]
    runs_out: datetime.date | None  # the first day on which the saw takes the last one there


def stock_by_day(
    project: Project, plan: MonthPlan, purchases: Sequence[PlannedPurchase]
) -> tuple[list[datetime.date], list[StockLevels]]:
    """Return the saw's days until the plan's last cycle, and the levels of each stock that it cuts.

    Offcuts, and stock that is not counted, are left out.
    """
    calendar, clock = plan.calendar, plan.calendar.clock
    last = max(plan.timetable.starts, default=-math.inf)
    spans = (span for period in range(len(calendar)) for span in calendar.days(period))
    starts = (start for start, _end in spans if start <= last + GRACE)
    days = list(dict.fromkeys(clock.start_of(start).date() for start in starts))
    ends, needs, levels = list(map(clock.minutes, days)), _needs(project, plan), []
    for code, supply in supplies(project).items():
        stock, own = project.stock[code], needs["stock", code]
        if stock.offcut or stock.quantity is None or not own:
            continue
        minutes, taken = [n.minute for n in own], [0, *itertools.accumulate(n.amount for n in own)]
        held = [int(supply.by(end)) - taken[bisect_left(minutes, end - GRACE / 2)] for end in ends]
        bought = Supply(
            Arrival(clock.due(p.due), p.quantity) for p in purchases if p.goods == stock
        )
        filled = [count + int(bought.by(end)) for count, end in zip(held, ends, strict=True)]
        empty = (m for m, total in zip(minutes, taken[1:], strict=True) if total >= supply.by(m))
        runs_out = next((clock.start_of(minute).date() for minute in empty), None)
        levels.append(StockLevels(stock, held, filled, runs_out))
    return days, levels
