"""When each order line, order number and load is finished and delivered, and how late."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

from moveleira_gui.i18n import N_, _
from moveleira_gui.reports import schedule_words as words
from moveleira_gui.reports.report import Report, ReportColumn, Shown, Value, summed
from moveleira_gui.shop.plan.dates import Dates, GroupDates, LineDates
from moveleira_gui.shop.plan.schedule import Timetable
from moveleira_gui.shop.plan.work_order import order_number
from moveleira_gui.shop.project.nouns import Project
from moveleira_gui.shop.project.values import PRIORITY

STATES = {
    "open": N_("Not planned"),
    "planned": N_("Planned"),
    "stock": N_("Nothing to cut"),
    "issued": N_("Issued"),
    "cut": N_("Cut"),
    "held": N_("On hold"),
}


def of_lines(
    project: Project, timetable: Timetable, lines: Sequence[LineDates], remarks: Mapping[int, str]
) -> Report:
    """List order lines with all that is known of their dates. `remarks` are by the lines' rows."""
    columns = [*map(ReportColumn, (_("Order number"), _("Customer"), _("Load")))]
    columns += [ReportColumn(_("Product or part")), ReportColumn(_("Quantity"), "count")]
    columns += [ReportColumn(_("Priority")), ReportColumn(_("State"))]
    columns += [ReportColumn(_("Cut on"), "date"), *date_columns()]
    columns += [ReportColumn(_("Days late"), "count"), *summed("number", _("Saw minutes late"))]
    columns += [*summed("money", _("Lateness cost")), ReportColumn(_("Last cycle"), "count")]
    columns.append(ReportColumn(_("Remarks")))
    rows: list[list[Value]] = []
    for order, state, dates, place in lines:
        names = [order_number(order), order.customer, order.load, words.item_name(project, order)]
        terms = [_(PRIORITY.choices[order.priority]), _(STATES[state]), order.cut_on]
        cost = None if order.penalty is None or place is None else order.penalty * dates.lateness
        late = [dates.days_late or None, round(dates.lateness, 6), cost]
        last = None if place is None else timetable.completions[place].last_cycle
        rows.append([*names, order.quantity, *terms, *_cells(project, dates), *late])
        rows[-1] += [None if last is None else last + 1, remarks.get(order.row)]
    return Report(_("Orders"), columns, rows)


def lines_in_brief(project: Project, lines: Sequence[LineDates]) -> Report:
    """List order lines in the few columns that fit a screen, and mark the late ones."""
    columns = [ReportColumn(_("Order")), ReportColumn(_("Product or part")), *date_columns()]
    rows: list[list[Value]] = []
    for order, _state, dates, _place in lines:
        item = Shown(words.order_item(project, order), words.item_name(project, order))
        rows.append([words.order_name(order), item, *_cells(project, dates)])
    return Report(_("Order lines"), columns, rows, _late(lines))


def of_orders(project: Project, orders: Sequence[GroupDates]) -> Report:
    """List whole orders, each of which is ready with its last line."""
    columns = [*map(ReportColumn, (_("Order number"), _("Customer"), _("Load")))]
    names = [
        [order_number(group.lines[0].order), _all(group, "customer"), _all(group, "load")]
        for group in orders
    ]
    return replace(_of_groups(project, orders, columns, names), title=_("Whole orders"))


def of_loads(project: Project, loads: Sequence[GroupDates]) -> Report:
    """List loads, each of which is ready with its last line."""
    columns = [*map(ReportColumn, (_("Load"), _("Orders")))]
    names = [[group.lines[0].order.load, _all(group, "reference")] for group in loads]
    return replace(_of_groups(project, loads, columns, names), title=_("Loads"))


def _of_groups(
    project: Project,
    groups: Sequence[GroupDates],
    columns: Sequence[ReportColumn],
    names: Sequence[Sequence[str]],
) -> Report:
    columns = [*columns, ReportColumn(_("Lines"), "count"), *date_columns()]
    rows: list[list[Value]] = [
        [*own, len(lines), *_cells(project, dates), dates.days_late or None]
        for own, (lines, dates) in zip(names, groups, strict=True)
    ]
    return Report("", [*columns, ReportColumn(_("Days late"), "count")], rows, _late(groups))


def _all(group: GroupDates, field: str) -> str:
    """Join the different values that a group's lines have in one field of text."""
    values = (getattr(line.order, field) for line in group.lines)
    return "; ".join(filter(None, dict.fromkeys(values)))


def date_columns() -> list[ReportColumn]:
    titles = (_("Due"), _("Finish date"), _("Delivery date"))
    return [*(ReportColumn(title, "date") for title in titles), ReportColumn(_("Lateness"))]


def date_cells(project: Project, dates: Dates) -> list[Value]:
    """Return the cells under `date_columns`."""
    lateness = words.show_lateness(dates, project.clock)
    if not lateness and dates.due and dates.finish:
        lateness = _("On time")
    return [dates.due, dates.finish, dates.delivery, Shown(lateness, lateness, dates.lateness)]


def _cells(project: Project, dates: Dates) -> list[Value]:
    """Return the date cells of a planned order book, in which only a hold leaves a finish open."""
    due, finish, *others = date_cells(project, dates)
    return [due, finish or _("On hold"), *others]


def _late(rows: Sequence[LineDates | GroupDates]) -> set[int]:
    return {place for place, each in enumerate(rows) if each.dates.lateness}
