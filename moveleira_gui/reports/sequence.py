"""A timetable's cycles in the order of their cutting, and whom each serves."""

from __future__ import annotations

from moveleira_gui.i18n import _
from moveleira_gui.reports import schedule_words as words
from moveleira_gui.reports.captions import stack_colours
from moveleira_gui.reports.report import Report, ReportColumn, Value
from moveleira_gui.shop.plan.schedule import Timetable
from moveleira_gui.shop.plan.work_order import WorkOrder
from moveleira_gui.shop.project.nouns import Project
from moveleira_gui.shop.project.saw_clock import SawClock

_MOST_LETTERS = 32_000  # Excel's limit for a cell is just above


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
        count, served = sum(each.count for each in cycle.stack), words.pieces_by_order(cycle)
        times = (clock.start_of(start), clock.end_of(end), start, end)
        used = [count, None] if cycle.pattern.tree.width else [None, count]
        orders = "; ".join(
            f"{words.order_name(order)}: {words.item_name(project, order)} ({n})"
            for order, n in ((project.orders[k], n) for k, n in served.items())
        )
        stock = stack_colours(project, cycle.stack) if cycle.above else cycle.pattern.stock
        cut = (run.number, run.material, stock, *used)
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
        (words.order_name(project.orders[k]), project.parts[s.part].label, s.quantity)
        for k, s in shares
    ]
    late = [place for place, (k, _s) in enumerate(shares) if timetable.completions[k].lateness]
    return Report(_("Orders"), columns, rows, late)
