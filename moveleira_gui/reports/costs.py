"""The cost of each order and of each product."""

from __future__ import annotations

from collections.abc import Iterable

from moveleira_gui.i18n import _
from moveleira_gui.reports.captions import joined, saw_time
from moveleira_gui.reports.report import Report, ReportColumn, Value, summed
from moveleira_gui.shop.plan.costs import Cost, by_order, by_product, metres_of_cut
from moveleira_gui.shop.plan.purchases import purchase_list
from moveleira_gui.shop.plan.work_order import WorkOrder


def of_the_job(work: WorkOrder) -> Report:
    """List what a shop charges by: sheets, metres of each band and metres of cut, with costs."""
    columns = [
        ReportColumn(_("What")),
        ReportColumn(_("Size")),
        ReportColumn(_("Quantity"), "plain"),
    ]
    columns += [ReportColumn(_("Unit")), *summed("money", _("Cost"))]
    rows: list[list[Value]] = [
        [each.what, each.size, round(each.quantity, 1), each.unit, each.cost]
        for each in purchase_list(work)
    ]
    sawing = round(work.project.saw.price(work.cycles, work.minutes), 2)
    time = saw_time(work.minutes) if work.minutes else ""
    rows.append(
        [joined(_("Cutting"), time), "", round(metres_of_cut(work), 1), _("metres"), sawing]
    )
    return Report(_("Summary of the job"), columns, rows)


def of_orders(work: WorkOrder) -> Report:
    return _report(_("Cost by order"), _("Order"), _("Customer"), by_order(work))


def of_products(work: WorkOrder) -> Report:
    return _report(_("Cost by product"), _("Product or part"), _("Code"), by_product(work))


def _report(title: str, name: str, detail: str, costs: Iterable[Cost]) -> Report:
    columns = [ReportColumn(name), ReportColumn(detail), *summed("count", _("Pieces"))]
    columns.append(ReportColumn(_("Quantity"), "count"))
    columns += summed("money", _("Sheets and bars"), _("Edge bands"), _("Saw"), _("Total"))
    columns.append(ReportColumn(_("Cost of one"), "money"))
    return Report(title, columns, [[*cost, cost.total, cost.each] for cost in costs])
