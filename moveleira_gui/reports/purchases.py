"""What must be bought: for a work order, for each period, and by the day."""

from __future__ import annotations

import datetime
from collections import Counter
from collections.abc import Sequence

from moveleira_gui.i18n import _
from moveleira_gui.reports.horizon_words import period_name
from moveleira_gui.reports.report import Report, ReportColumn, Value, summed
from moveleira_gui.shop.lengths import show_size
from moveleira_gui.shop.plan.month import MonthPlan
from moveleira_gui.shop.plan.month_work import period_spans
from moveleira_gui.shop.plan.purchases import purchase_list
from moveleira_gui.shop.plan.work_order import WorkOrder
from moveleira_gui.shop.project.nouns import Project
from moveleira_gui.shop.sheet.banding import band_metres


def of_work(work: WorkOrder) -> Report:
    """List the sheets, the bars and the metres of each edge band."""
    columns = [*_goods(), ReportColumn(_("Quantity"), "number"), ReportColumn(_("Unit"))]
    columns += [ReportColumn(_("Price"), "money"), *summed("money", _("Cost"))]
    columns += [ReportColumn(_("Free in stock"), "count"), ReportColumn(_("To buy"), "number")]
    columns += summed("money", _("Cost to buy"))
    return Report(_("Purchase list"), columns, purchase_list(work))


def by_period(works: Sequence[WorkOrder]) -> Report:
    """List what each period takes, given one work order for each."""
    columns = [*_goods(), ReportColumn(_("Unit"))]
    columns += [ReportColumn(period_name(index), "plain") for index in range(len(works))]
    columns += [ReportColumn(_("Total"), "plain"), ReportColumn(_("Free in stock"), "count")]
    columns += [ReportColumn(_("Price"), "money"), *summed("money", _("Cost"))]
    taken: dict[tuple[str, str, str, int | None, float], list[float]] = {}
    for index, work in enumerate(works):
        for each in purchase_list(work):
            key = (each.what, each.size, each.unit, each.held, each.price)
            taken.setdefault(key, [0] * len(works))[index] += round(each.quantity, 1)
    rows: list[list[Value]] = [
        [what, size, unit, *counts, round(sum(counts), 1), held, price, sum(counts) * price]
        for (what, size, unit, held, price), counts in taken.items()
    ]
    return Report(_("To buy"), columns, rows).without_empty()


def by_day(project: Project, plan: MonthPlan) -> Report:
    """List what each period needs bought, by the day on which it is first cut.

    What is held goes first. Stock that is not counted is all to be bought.
    """
    held = Counter({code: stock.quantity or 0 for code, stock in project.stock.items()})
    timetable, clock = plan.timetable, plan.calendar.clock
    rows: list[tuple[datetime.date, str, str, float, str, float]] = []
    for span in period_spans(plan):
        bought, first = Counter[str](), dict[str, datetime.date]()
        for cycle in span.cycles:
            pattern = timetable.cycles[cycle].pattern
            stock = project.stock.get(pattern.stock)
            if stock and not stock.offcut and (short := max(pattern.count - held[stock.id], 0)):
                bought[stock.id] += short
                first.setdefault(stock.id, clock.start_of(timetable.starts[cycle]).date())
            held[pattern.stock] = max(held[pattern.stock] - pattern.count, 0)
        for code, count in bought.items():
            stock = project.stock[code]
            size = show_size(stock.length, stock.width)
            unit = _("sheets") if stock.width else _("bars")
            rows.append((first[code], stock.material, size, count, unit, count * stock.cost))
        for band, metres in band_metres(project, plan.periods[span.period].patterns).items():
            day, cost = clock.start_of(span.start).date(), metres * project.bands[band].cost
            rows.append((day, band, "", round(metres, 1), _("metres"), cost))
    columns = [
        ReportColumn(_("Needed by"), "date"),
        *_goods(),
        ReportColumn(_("Quantity"), "plain"),
    ]
    columns += [ReportColumn(_("Unit")), *summed("money", _("Cost"))]
    return Report(_("To buy"), columns, sorted(rows, key=lambda row: row[0]))


def _goods() -> list[ReportColumn]:
    return [ReportColumn(_("Material")), ReportColumn(f"{_('Size')} (mm)")]
