"""The order book by load and order, with how far each line has come and when it will be done."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from moveleira_gui.i18n import _
from moveleira_gui.reports import schedule_words as words
from moveleira_gui.reports.captions import joined
from moveleira_gui.reports.dates import STATES, date_cells, date_columns
from moveleira_gui.reports.line_notes import by_row
from moveleira_gui.reports.report import Report, ReportColumn, Shown, Value
from moveleira_gui.shop.plan.dates import Dates, LineDates, by_load, by_order, worst_first
from moveleira_gui.shop.plan.month import MonthPlan
from moveleira_gui.shop.project.nouns import Project
from moveleira_gui.shop.work.ledger import Ledger
from moveleira_gui.shop.work.lines import terms_of

_INDENT = "     "


class BookRow(NamedTuple):
    """A load, an order or one line, with the lines that it stands for."""

    name: str
    lines: Sequence[LineDates]
    dates: Dates
    is_heading: bool


def grouped(project: Project, ledger: Ledger, lines: Sequence[LineDates]) -> list[BookRow]:
    """Return each load with its orders and their lines below it, and then the orders of no load."""

    def orders(own: Sequence[LineDates], depth: int) -> Iterator[BookRow]:
        for group in by_order(own):
            first = group.lines[0].order
            if is_numbered := bool(first.reference):
                yield BookRow(_INDENT * depth + words.order_name(first), *group, True)
            for line in group.lines:
                name = joined(
                    _ordered(project, ledger, line), "" if is_numbered else first.customer
                )
                yield BookRow(_INDENT * (depth + is_numbered) + name, [line], line.dates, False)

    rows = []
    for load in by_load(lines):
        rows.append(BookRow(_("Load {name}").format(name=load.lines[0].order.load), *load, True))
        rows += orders(load.lines, 1)
    return [*rows, *orders([line for line in lines if not line.order.load], 0)]


def progress(project: Project, ledger: Ledger, rows: Sequence[BookRow]) -> Report:
    """List these rows with their pieces to plan, issued and cut, and their dates.

    Pieces are counted since no product is whole until its last board is cut.
    """
    columns = [ReportColumn(_("Load, order and line")), ReportColumn(_("Progress"), "progress")]
    titles = (_("Pieces to plan"), _("Pieces issued"), _("Pieces cut"))
    columns += [*(ReportColumn(title, "count") for title in titles), ReportColumn(_("State"))]
    cells: list[list[Value]] = []
    for name, lines, dates, is_heading in rows:
        each = (_pieces(ledger, line.order.line) for line in lines)
        counts = list(map(sum, zip(*each, strict=True)))
        state = "" if is_heading else _(STATES[lines[0].state])
        figures = [counts[2] / (sum(counts) or 1), *(count or None for count in counts)]
        cells.append([name, *figures, state, *date_cells(project, dates)])
    late = {k for k, row in enumerate(rows) if row.dates.lateness}
    headings = {k for k, row in enumerate(rows) if row.is_heading}
    return Report(_("Orders"), [*columns, *date_columns()], cells, late, headings).without_empty()


def late_orders(project: Project, plan: MonthPlan | None, lines: Sequence[LineDates]) -> Report:
    """List the unfinished orders that are late or will be, the worst first, each with its cause."""
    remarks = by_row(project, plan, lines)
    late = (g for g in by_order(x for x in lines if x.state != "cut") if g.dates.lateness)
    rows: list[list[Value]] = []
    for own, dates in sorted(late, key=lambda group: worst_first(group.dates)):
        worst = min(own, key=lambda line: worst_first(line.dates)).order
        name = words.order_name(worst) if worst.reference else words.line_name(project, worst)
        lateness = words.show_lateness(dates, project.clock)
        rows.append([name, Shown(lateness, lateness, dates.lateness), remarks.get(worst.row)])
    return Report("", [*map(ReportColumn, (_("Order"), _("Lateness"), _("Why")))], rows)


def searched_text(project: Project, line: LineDates, remarks: Mapping[int, str]) -> str:
    """Return all that a line may be looked for by."""
    order = line.order
    names = (order.load, order.reference, order.customer, order.item)
    return " ".join([*names, words.item_name(project, order), remarks.get(order.row, "")])


def _ordered(project: Project, ledger: Ledger, line: LineDates) -> str:
    """Name a line with all that was ordered, of which a plan knows only the open part."""
    quantity = ledger.rows.get(line.order.line, {}).get("quantity")
    order = replace(line.order, quantity=quantity) if isinstance(quantity, int) else line.order
    return words.order_item(project, order)


def _pieces(ledger: Ledger, code: str) -> tuple[int, int, int]:
    if line := ledger.lines.get(code):
        return line.piece_counts
    terms = terms_of(ledger.rows[code], ledger.catalogue) if code in ledger.rows else None
    return (terms.quantity * sum(terms.recipe.values()) if terms else 0), 0, 0
