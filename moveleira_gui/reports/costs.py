"""The cost of each order and of each product."""

from __future__ import annotations

from collections.abc import Iterable

from moveleira_gui.i18n import _
from moveleira_gui.reports.report import Report, ReportColumn, summed
from moveleira_gui.shop.plan.costs import Cost, by_order, by_product
from moveleira_gui.shop.plan.work_order import WorkOrder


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
