"""What a month's plan needs bought, period by period, and the day on which each is first cut."""

from __future__ import annotations

import datetime
from collections import Counter
from typing import NamedTuple

from moveleira_gui.i18n import _
from moveleira_gui.shop.banding import band_metres
from moveleira_gui.shop.lengths import show_size
from moveleira_gui.shop.month import MonthPlan
from moveleira_gui.shop.month_work import period_spans
from moveleira_gui.shop.project import Project


class DatedPurchase(NamedTuple):
    day: datetime.date
    what: str
    size: str  # in millimetres; a band has none
    quantity: float
    unit: str
    cost: float


def dated_purchases(project: Project, plan: MonthPlan) -> list[DatedPurchase]:
    """What is held goes first. Stock that is not counted is all to be bought."""
    held = Counter({code: stock.quantity or 0 for code, stock in project.stock.items()})
    purchases, timetable, clock = [], plan.timetable, plan.calendar.clock
    for span in period_spans(plan):
        bought, first = Counter[str](), dict[str, datetime.date]()
        for cycle in span.cycles:
            pattern = timetable.cycles[cycle].pattern
            stock = project.stock.get(pattern.stock)
            if stock and not stock.offcut and (short := max(pattern.count - held[stock.id], 0)):
                bought[stock.id] += short
                first.setdefault(stock.id, clock.start_of(timetable.starts[cycle]).date())
            held[pattern.stock] = max(held[pattern.stock] - pattern.count, 0)
        for stock, count in ((project.stock[code], count) for code, count in bought.items()):
            size, unit = (
                show_size(stock.length, stock.width),
                _("sheets") if stock.width else _("bars"),
            )
            purchases.append(
                DatedPurchase(
                    first[stock.id], stock.material, size, count, unit, count * stock.cost
                )
            )
        for band, metres in band_metres(project, plan.periods[span.period].patterns).items():
            day, cost = clock.start_of(span.start).date(), metres * project.bands[band].cost
            purchases.append(DatedPurchase(day, band, "", round(metres, 1), _("metres"), cost))
    return sorted(purchases, key=lambda purchase: purchase.day)
