"""The cut list: which pieces each pattern gives, and for whom."""

from __future__ import annotations

import datetime
from collections import Counter
from collections.abc import Sequence

from moveleira_gui.i18n import _
from moveleira_gui.reports.report import Report, ReportColumn, Value, in_mm
from moveleira_gui.shop.lengths import to_mm
from moveleira_gui.shop.plan.opened_work import opened
from moveleira_gui.shop.plan.shares import Share
from moveleira_gui.shop.plan.work_order import WorkOrder, destination, order_number
from moveleira_gui.shop.project.nouns import Project


def cut_list(work: WorkOrder, title: str = "") -> Report:
    """List the pieces to cut, with a row for each pattern, part and destination."""
    columns = [ReportColumn(_("Pattern"), "count"), *_piece_columns()]
    columns.append(ReportColumn(_("Destination")))
    rows: list[list[Value]] = []
    for run in opened(work).runs:
        pieces: Counter[tuple[str, str]] = Counter()
        for share in run.shares:
            pieces[share.part, destination(work.project, share)] += share.quantity
        for (part, whom), count in pieces.items():
            rows.append([run.number, *_piece_cells(work.project, part, count), whom])
    return Report(title or _("Cut list"), columns, rows).without_empty()


def by_day(days: Sequence[WorkOrder], title: str) -> Report:
    """List the pieces of one period, given the work order of each of its days.

    A pattern has two numbers: one on the period's pages, and one on its day's.
    """
    columns = [ReportColumn(_("Day"), "date"), ReportColumn(_("Pattern of the day"), "count")]
    columns += [ReportColumn(_("Pattern of the period"), "count"), *_piece_columns()]
    titles = (_("Order number"), _("Customer"), _("Load"), _("Product"), _("Room"))
    rows: list[list[Value]] = []
    number, before = 0, None
    for work in map(opened, days):
        day = datetime.date.fromisoformat(work.days.first) if work.days else None
        for run in work.runs:
            if (run.pattern.stock, run.pattern.tree) != before:
                number += 1
            before = run.layers[-1].pattern.stock, run.layers[-1].pattern.tree
            for share in run.shares:
                piece = _piece_cells(work.project, share.part, share.quantity)
                rows.append([day, run.number, number, *piece, *_owner_cells(work.project, share)])
    return Report(title, [*columns, *map(ReportColumn, titles)], rows).without_empty()


def _piece_columns() -> list[ReportColumn]:
    columns = [ReportColumn(_("Material")), in_mm(_("Thickness"))]
    columns += [ReportColumn(_("Code")), ReportColumn(_("Part"))]
    columns += [in_mm(_("Cut length")), in_mm(_("Cut width")), in_mm(_("Oversize"))]
    columns += [ReportColumn(_("Quantity"), "count", total=True), ReportColumn(_("May turn"))]
    return [*columns, *map(ReportColumn, (_("Band C1"), _("Band C2"), _("Band L1"), _("Band L2")))]


def _piece_cells(project: Project, code: str, count: int) -> list[Value]:
    part = project.parts[code]
    thickness = project.materials[part.material].thickness
    names = [part.id if part.name else None, part.label]
    size = [to_mm(part.length), to_mm(part.width) or None, to_mm(part.added) or None]
    turns = (_("Yes") if part.rotate else _("No")) if part.width else None
    return [part.material, to_mm(thickness or 0) or None, *names, *size, count, turns, *part.bands]


def _owner_cells(project: Project, share: Share) -> list[Value]:
    """Return the order number, customer, load, product and room that some pieces are for."""
    if share.order is None:
        product = project.products[share.product].label if share.product else None
        return [_("For stock"), None, None, product, None]
    order, part = project.orders[share.order], project.parts[share.part]
    product = project.products[order.item].label if order.item in project.products else None
    return [order_number(order), order.customer or part.customer, order.load, product, part.room]
