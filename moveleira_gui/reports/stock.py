"""The stock as it stands: what is held and reserved, what is on its way, and what has come."""

from __future__ import annotations

import datetime
from collections.abc import Sequence

from moveleira_gui.i18n import _
from moveleira_gui.reports.report import Report, ReportColumn, Value
from moveleira_gui.shop.plan.deliveries import due_day, overdue
from moveleira_gui.shop.project.nouns import Project
from moveleira_gui.shop.work.ledger import Ledger
from moveleira_gui.shop.work.receipts import Receipt
from moveleira_gui.shop.work.receiving import come_so_far
from moveleira_gui.shop.work.work_supply import awaited, outlook


def held(ledger: Ledger, project: Project) -> Report:
    """List the sheets, bars and edge bands, without the offcuts. Those to buy are marked."""
    titles = (_("In stock"), _("Reserved"), _("On its way"), _("To buy"))
    columns = [ReportColumn(_("Code")), ReportColumn(_("Unit"))]
    columns += [ReportColumn(title, "plain") for title in titles]
    new = (stock for stock in project.stock.values() if not stock.offcut)
    units = {
        "stock": {stock.id: _("sheets") if stock.width else _("bars") for stock in new},
        "bands": dict.fromkeys(project.bands, _("metres")),
    }
    rows: list[list[Value]] = []
    for table, own in units.items():
        for code, each in outlook(ledger, table, project).items():
            if code in own:
                there = _("not counted") if each.held is None else each.held
                rows.append([code, own[code], there, *(figure or None for figure in each[1:])])
    return Report(_("Stock"), columns, rows, [k for k, row in enumerate(rows) if row[-1]])


def deliveries(ledger: Ledger, project: Project) -> Report:
    """List what is still to come, the earliest first. The overdue deliveries are marked."""
    columns = [ReportColumn(_("Code"), "code"), ReportColumn(_("Stock or band"))]
    columns += [ReportColumn(_("Still to come"), "count"), ReportColumn(_("Received"), "count")]
    columns += [ReportColumn(_("Expected on"), "date"), ReportColumn(_("Purchase number"))]
    columns.append(ReportColumn(_("State")))
    late, rows = {delivery.line for delivery in overdue(project)}, list[list[Value]]()
    for each in sorted(awaited(ledger), key=lambda each: due_day(project, each)):
        counts = [each.quantity, come_so_far(ledger, each.line) or None]
        state = _("Overdue") if each.line in late else ""
        rows.append([each.line, each.stock, *counts, due_day(project, each), each.reference, state])
    return Report(_("Deliveries"), columns, rows, [k for k, row in enumerate(rows) if row[-1]])


def receipts(listed: Sequence[Receipt]) -> Report:
    """List the sheets, bars and metres of band that were received."""
    columns = [ReportColumn(_("Received on"), "date"), ReportColumn(_("Stock or band"))]
    columns += [ReportColumn(_("Quantity"), "count"), ReportColumn(_("Purchase number"))]
    columns.append(ReportColumn(_("Code"), "code"))
    rows: list[list[Value]] = []
    for each in listed:
        at = datetime.datetime.fromisoformat(each.at).replace(second=0, microsecond=0, tzinfo=None)
        rows.append(
            [at, each.stock, each.new, str(each.delivery.get("reference") or ""), each.line]
        )
    return Report(_("Receipts"), columns, rows)
