"""A timetable: when each order is ready, and the cycles in the order of their cutting."""

from __future__ import annotations

import math
from collections.abc import Sequence

from moveleira_gui.i18n import _
from moveleira_gui.reports import schedule_words as words
from moveleira_gui.reports.report import Report, ReportColumn, Shown, Value, summed
from moveleira_gui.shop.plan.schedule import Timetable
from moveleira_gui.shop.plan.work_order import WorkOrder
from moveleira_gui.shop.project.nouns import Project
from moveleira_gui.shop.project.saw_clock import SawClock
from moveleira_gui.shop.project.values import PRIORITY

_MOST_LETTERS = 32_000  # Excel's limit for a cell is just above


def order_dates(project: Project, timetable: Timetable, clock: SawClock) -> Report:
    """List every order in the project's own order, with all that is known of its lateness."""
    columns = [
        ReportColumn(_("Order")),
        ReportColumn(_("Product or part")),
        ReportColumn(_("Quantity"), "count"),
    ]
    columns += [
        ReportColumn(_("Priority")),
        ReportColumn(_("Due"), "date"),
        ReportColumn(_("Finish"), "date"),
    ]
    columns += [ReportColumn(_("Last cycle"), "count"), ReportColumn(_("Lateness"))]
    columns += [ReportColumn(_("Days late"), "count"), *summed("number", _("Saw minutes late"))]
    columns += summed("money", _("Lateness cost"))
    rows: list[list[Value]] = []
    for index, completion in enumerate(timetable.completions):
        order, late = project.orders[index], completion.lateness
        lateness = words.show_lateness(project, clock, index, completion) or _("On time")
        rows.append(
            [
                words.order_name(project, index),
                Shown(words.order_item(project, index), project.item(order.item).label),
                order.quantity,
                _(PRIORITY.choices[order.priority]),
                words.due_moment(project, clock, index),
                words.finish_moment(clock, completion) or Shown(_("Nothing to cut"), None, 0),
                None if completion.last_cycle is None else completion.last_cycle + 1,
                Shown(lateness if completion.due < math.inf else "", lateness, late),
                words.days_late(project, clock, index, completion),
                round(late, 6),
                None if order.penalty is None else order.penalty * late,
            ]
        )
    return Report(_("Orders"), columns, rows)


def dates_in_brief(
    project: Project, timetable: Timetable, clock: SawClock, orders: Sequence[int]
) -> Report:
    """List these orders in the few columns that fit a screen, and mark the late ones."""
    report = order_dates(project, timetable, clock)
    report = report.only(_("Order"), _("Product or part"), _("Due"), _("Finish"), _("Lateness"))
    late = [place for place, k in enumerate(orders) if timetable.completions[k].lateness]
    return Report(report.title, report.columns, [report.rows[k] for k in orders], late)


def cycles(work: WorkOrder, timetable: Timetable, clock: SawClock) -> Report:
    """List the saw's cycles in order, with their times, patterns and the orders that they serve."""
    project = work.project
    columns = [
        ReportColumn(_("Cycle"), "count"),
        ReportColumn(_("Starts"), "date"),
        ReportColumn(_("Ends"), "date"),
    ]
    columns += [ReportColumn(_("From minute"), "number"), ReportColumn(_("To minute"), "number")]
    columns += [
        ReportColumn(_("Pattern"), "count"),
        ReportColumn(_("Material")),
        ReportColumn(_("Stock")),
    ]
    columns += [ReportColumn(_("Sheets"), "count", True), ReportColumn(_("Bars"), "count", True)]
    columns.append(ReportColumn(_("Orders served (pieces)")))
    runs = [run for run in work.runs for _stack in run.stacks]
    rows: list[list[Value]] = []
    timed = zip(timetable.cycles, runs, timetable.starts, timetable.finishes, strict=True)
    for number, (cycle, run, start, end) in enumerate(timed, 1):
        pattern, served = cycle.pattern, words.pieces_by_order(cycle)
        times = (clock.start_of(start), clock.end_of(end), start, end)
        used = [pattern.count, None] if pattern.tree.width else [None, pattern.count]
        orders = "; ".join(
            f"{words.order_name(project, k)}: {project.item(project.orders[k].item).label} ({n})"
            for k, n in served.items()
        )
        cut = (run.number, run.material, pattern.stock, *used)
        rows.append([number, *times, *cut, orders[:_MOST_LETTERS]])
    return Report(_("Cycles"), columns, rows).without_empty()


def orders_served(project: Project, timetable: Timetable, cycle: int) -> Report:
    """List the pieces that a cycle cuts for each order, and mark those of late orders."""
    shares = [(s.order, s) for s in timetable.cycles[cycle].serves if s.order is not None]
    columns = [
        ReportColumn(_("Order")),
        ReportColumn(_("Part")),
        ReportColumn(_("Pieces"), "count"),
    ]
    rows = [
        (words.order_name(project, k), project.parts[s.part].label, s.quantity) for k, s in shares
    ]
    late = [place for place, (k, _s) in enumerate(shares) if timetable.completions[k].lateness]
    return Report(_("Orders"), columns, rows, late)
