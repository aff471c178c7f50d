"""What is made in each period, and what is held at its end."""

from __future__ import annotations

from dataclasses import replace

from moveleira_gui.i18n import _
from moveleira_gui.reports.horizon_words import period_name
from moveleira_gui.reports.periods import count_style
from moveleira_gui.reports.report import Report, ReportColumn, Shown, Value, summed
from moveleira_gui.shop.plan.horizon import HorizonResult
from moveleira_gui.shop.plan.month import MonthPlan
from moveleira_gui.shop.project.nouns import Project


def lots(project: Project, result: HorizonResult) -> Report:
    """List how many of each product are made in each period, and how many are ordered."""
    periods = map(period_name, range(len(result.periods)))
    columns = [ReportColumn(_("Code")), ReportColumn(_("Product"))]
    columns += [*summed(count_style(result), *periods, _("Total")), *summed("count", _("Ordered"))]
    rows: list[list[Value]] = []
    for product in project.products.values():
        made = [period.make.get(product.id, 0) for period in result.periods]
        ordered = sum(order.quantity for order in project.orders if order.item == product.id)
        if any(made) or ordered:
            rows.append([product.id, Shown(product.label, product.name), *made, sum(made), ordered])
    return Report(_("Lots"), columns, rows)


def stocks(project: Project, result: HorizonResult) -> Report:
    """List the products and parts held at each period's end, with the cost of holding them."""
    if isinstance(result, MonthPlan):
        # A month's plan leaves the pieces of orders that are begun with those orders.
        project = replace(project, orders=())
    columns = [ReportColumn(_("Code")), ReportColumn(_("Name")), ReportColumn(_("Kind"))]
    columns.append(ReportColumn(_("At the start"), "count"))
    columns += [
        ReportColumn(period_name(k), count_style(result)) for k in range(len(result.periods))
    ]
    columns += summed("money", _("Holding"))
    rows: list[list[Value]] = []
    for kind, items in ((_("Product"), project.products), (_("Part"), project.parts)):
        for item in items.values():
            levels = [round(period.held[item.id], 4) + 0 for period in result.periods]
            if project.on_hand[item.id] or any(levels):
                cost = sum(levels) * item.holding_cost
                rows.append([item.id, item.name, kind, project.on_hand[item.id], *levels, cost])
    return Report(_("Stocks"), columns, rows)
