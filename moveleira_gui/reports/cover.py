"""The tables of the operator's first page."""

from __future__ import annotations

from moveleira_gui.i18n import _, ngettext, number
from moveleira_gui.reports.captions import stock_count, stock_name, stock_size, thickness
from moveleira_gui.reports.pattern import rush_mark, served, when_due
from moveleira_gui.reports.report import Report, ReportColumn, Shown, Value
from moveleira_gui.shop.plan.dates import as_moment
from moveleira_gui.shop.plan.work_order import WorkOrder, lot_name
from moveleira_gui.shop.sheet.banding import band_metres
from moveleira_gui.shop.sheet.pattern import stock_taken
from moveleira_gui.shop.sheet.piles import most_piles

_BOX = "☐"  # for the operator to tick


def lots(work: WorkOrder) -> Report:
    """List the lots that the work completes, for whom, and the pattern that finishes each."""
    project, runs = work.project, (work.whole or work).runs
    last = {order: run.number for run in runs for order in run.orders}
    columns = [ReportColumn("", "code"), ReportColumn(_("Lot"), bold=True)]
    columns += [ReportColumn(_("Quantity"), "count"), ReportColumn(_("Customer"))]
    columns += [ReportColumn(_("Load")), ReportColumn(_("Due"), "date")]
    columns += [ReportColumn(_("Last pattern"), "count"), ReportColumn("", "code", bold=True)]
    rows: list[list[Value]] = []
    for index in sorted(work.completes, key=lambda order: last.get(order, 0)):
        order, pattern = project.orders[index], last.get(index)
        whose: list[Value] = [order.customer, order.load, as_moment(project, order.due)]
        source = _("From stock") if pattern is None else _numbers(pattern, pattern)
        rows.append(
            [
                _BOX,
                lot_name(project, index),
                order.quantity,
                *whose,
                source,
                rush_mark(work, [index]),
            ]
        )
    return Report(_("Lots that this work completes"), columns, rows)


def _numbers(first: int, last: int) -> str:
    """Write the numbers of patterns so that they cannot be read as a count."""
    words = ngettext("no. {first}", "nos. {first}–{last}", last - first + 1)
    return words.format(first=first, last=last)


def to_fetch(work: WorkOrder) -> Report:
    """List the sheets, bars and offcuts to fetch from the stock, each with a box to tick."""
    columns = [ReportColumn("", "code"), ReportColumn(_("Material"), bold=True)]
    columns += [ReportColumn(_("Thickness"), "length"), ReportColumn(_("Size"), "length")]
    columns += [ReportColumn(_("Code")), ReportColumn(_("Quantity"), "count", bold=True)]
    rows = []
    for stock_id, count in stock_taken(work.patterns).items():
        stock = work.project.stock[stock_id]
        material, size = work.project.materials[stock.material], stock_size(stock)
        quantity = Shown(stock_count(count, material.is_bar), count)
        rows.append((_BOX, material.id, thickness(material), size, stock_name(stock), quantity))
    return Report(_("Fetch from the stock"), columns, rows)


def materials(work: WorkOrder) -> Report:
    """List each material's patterns, cycles, pieces, piles at once and offcuts to keep."""
    titles = (_("Patterns"), _("Cycles"), _("Pieces"), _("Piles at once"), _("Offcuts to keep"))
    columns = [ReportColumn(_("Material")), *(ReportColumn(title, "count") for title in titles)]
    rows = []
    for plan in work.plans:
        runs = work.runs_of(plan)
        span = _numbers(runs[0].number, runs[-1].number)
        figures = (
            sum(len(run.stacks) for run in runs),
            sum(share.quantity for run in runs for share in run.shares),
            most_piles([pattern for run in runs for pattern in run.set_up.patterns]),
            sum(offcut.quantity for run in runs for offcut in run.offcuts),
        )
        rows.append((plan.material, "" if work.is_sequence else span, *figures))
    return Report(_("Work by material"), columns, rows)


def edge_bands(work: WorkOrder) -> Report:
    metres = band_metres(work.project, work.patterns)
    rows = [(band, Shown(number(length, 1), length)) for band, length in metres.items()]
    return Report(
        _("Edge bands"), [ReportColumn(_("Edge band")), ReportColumn(_("Metres"), "number")], rows
    )


def products(work: WorkOrder) -> Report:
    columns = [ReportColumn(_("Product")), ReportColumn(_("Quantity"), "count")]
    rows = [(work.project.products[item].label, count) for item, count in work.make.items()]
    return Report(_("Products to make"), columns, rows)


def cutting_order(work: WorkOrder) -> Report:
    """List the patterns in cutting order, with their due dates and the orders that they serve."""
    columns = [
        ReportColumn("", "code"),
        ReportColumn(_("Pattern"), "code", bold=True),
        ReportColumn(_("Material")),
    ]
    columns += [ReportColumn(_("Quantity"), "count"), ReportColumn(_("Due"), "date")]
    columns += [ReportColumn(_("Orders (pieces)")), ReportColumn("", "code", bold=True)]
    rows = []
    for run in work.runs:
        quantity = stock_count(sum(run.stacks), work.project.materials[run.material].is_bar)
        whom = (when_due(work, run), served(work.project, run.shares), rush_mark(work, run.orders))
        rows.append((_BOX, str(run.number), run.material, quantity, *whom))
    return Report(_("Cut in this order, to meet the due dates"), columns, rows)
