"""What must be bought: for a work order, for each period, and by the day."""

from __future__ import annotations

import datetime
from collections.abc import Sequence
from dataclasses import replace

from moveleira_gui.i18n import _, ngettext, number
from moveleira_gui.reports.horizon_words import period_name
from moveleira_gui.reports.report import Report, ReportColumn, Value, summed
from moveleira_gui.shop.lengths import show_size
from moveleira_gui.shop.plan.buying import PlannedPurchase, purchases_of, stock_by_day
from moveleira_gui.shop.plan.month import MonthPlan
from moveleira_gui.shop.plan.purchases import purchase_list
from moveleira_gui.shop.plan.work_order import WorkOrder, order_number, show_day
from moveleira_gui.shop.project.nouns import Band, Project


def of_work(work: WorkOrder) -> Report:
    """List the sheets, the bars and the metres of each edge band."""
    columns = [*_goods(), ReportColumn(_("Quantity"), "number"), ReportColumn(_("Unit"))]
    columns += [ReportColumn(_("Price"), "money"), *summed("money", _("Cost"))]
    columns += [ReportColumn(_("Free in stock"), "plain"), ReportColumn(_("To buy"), "number")]
    columns += summed("money", _("Cost to buy"))
    return Report(_("Purchase list"), columns, purchase_list(work))


def by_period(works: Sequence[WorkOrder]) -> Report:
    """List what each period takes, given one work order for each."""
    columns = [*_goods(), ReportColumn(_("Unit"))]
    columns += [ReportColumn(period_name(index), "plain") for index in range(len(works))]
    columns += [ReportColumn(_("Total"), "plain"), ReportColumn(_("Free in stock"), "plain")]
    columns += [ReportColumn(_("Price"), "money"), *summed("money", _("Cost"))]
    taken: dict[tuple[str, str, str, float | None, float], list[float]] = {}
    for index, work in enumerate(works):
        for each in purchase_list(work):
            key = (each.what, each.size, each.unit, each.held, each.price)
            taken.setdefault(key, [0] * len(works))[index] += round(each.quantity, 1)
    rows: list[list[Value]] = [
        [what, size, unit, *counts, round(sum(counts), 1), held, price, sum(counts) * price]
        for (what, size, unit, held, price), counts in taken.items()
    ]
    return Report(_("To buy"), columns, rows).without_empty()


def to_order(project: Project, purchases: Sequence[PlannedPurchase]) -> Report:
    """List purchases, with the orders that depend on each. Those that come too late are marked."""
    columns = [ReportColumn(_("Order by"), "date"), *_goods()]
    columns += [ReportColumn(_("Quantity"), "count"), ReportColumn(_("Unit"))]
    columns += [*summed("money", _("Cost")), ReportColumn(_("To come by"), "date")]
    columns += [ReportColumn(_("Needed on"), "date"), ReportColumn(_("Supplier"))]
    columns += [ReportColumn(_("Code")), ReportColumn(_("For the orders"))]
    rows: list[list[Value]] = []
    for each in purchases:
        goods = each.goods
        if isinstance(goods, Band):
            what, size, unit = goods.id, "", _("metres")
        else:
            what, size = goods.material, show_size(goods.length, goods.width)
            unit = _("sheets") if goods.width else _("bars")
        names = (order_number(project.orders[k]) for k in each.orders)
        terms: list[Value] = [
            each.due,
            each.needed,
            goods.supplier,
            goods.id,
            ", ".join(dict.fromkeys(names)),
        ]
        rows.append([each.order_by, what, size, each.quantity, unit, each.cost, *terms])
    late = [k for k, each in enumerate(purchases) if each.is_late]
    return Report(_("To buy"), columns, rows, late)


def for_today(project: Project, plan: MonthPlan | None, today: datetime.date) -> tuple[Report, str]:
    """List what must be ordered by today, and say when the next order after that is due.

    With no plan, only what the work at the saw lacks is known. What is not counted may be there.
    """
    planned = [each for each in purchases_of(project, plan) if each.goods.quantity is not None]
    titles = (_("Material"), _("Quantity"), _("Unit"), _("Needed on"), _("Supplier"))
    report = to_order(project, [each for each in planned if each.order_by <= today])
    note = "" if plan else _("Plan the horizon to see what to buy.")
    if all(stock.quantity is None or stock.offcut for stock in project.stock.values()):
        note = _("Type how many sheets there are in the Stock tab, to be told what to buy.")
    if later := [each.order_by for each in planned if each.order_by > today]:
        note = _("The next purchase must be ordered by {day}.").format(day=show_day(min(later)))
    return replace(report.only(*titles).without_empty(), marked=()), note


def by_supplier(project: Project, purchases: Sequence[PlannedPurchase]) -> list[Report]:
    """Return a list for each supplier, under its name, and last one of what has no supplier."""
    reports = []
    for name in sorted({each.goods.supplier for each in purchases}, key=lambda n: (not n, n)):
        report = to_order(project, [each for each in purchases if each.goods.supplier == name])
        reports.append(replace(report.without(_("Supplier")), title=name or _("No supplier")))
    return reports


def remarks(purchases: Sequence[PlannedPurchase]) -> list[str]:
    """Return sentences on the purchases that come too late, and on what is not counted."""
    late = dict.fromkeys(each.goods.id for each in purchases if each.is_late)
    uncounted = dict.fromkeys(each.goods.id for each in purchases if each.goods.quantity is None)
    sentences = (
        (late, _("Even if ordered today, these come after they are first needed: {codes}.")),
        (uncounted, _("These have no count, so all that the plan takes is listed: {codes}.")),
    )
    return [sentence.format(codes=", ".join(codes)) for codes, sentence in sentences if codes]


def expected_words(count: int) -> str:
    """Return the sentence which says that so many purchases have become deliveries."""
    text = ngettext(
        "{count} purchase is now among the deliveries.",
        "{count} purchases are now among the deliveries.",
        count,
    )
    return text.format(count=number(count))


def stock_levels(project: Project, plan: MonthPlan) -> Report:
    """List each counted stock at the end of each day, with its deliveries and no purchase.

    The days on which one runs out are marked.
    """
    days, levels = stock_by_day(project, plan, ())
    columns = [ReportColumn(_("Day"), "date")]
    columns += [ReportColumn(each.stock.id, "count") for each in levels]
    columns.append(ReportColumn(_("Runs out")))
    emptied = [", ".join(each.stock.id for each in levels if each.runs_out == day) for day in days]
    rows: list[list[Value]] = [
        [day, *(each.held[k] for each in levels), emptied[k]]
        for k, day in enumerate(days)
        if levels
    ]
    return Report(_("Stock by day"), columns, rows, [k for k, codes in enumerate(emptied) if codes])


def _goods() -> list[ReportColumn]:
    return [ReportColumn(_("Material")), ReportColumn(f"{_('Size')} (mm)")]
