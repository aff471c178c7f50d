"""The workbook of a due-date sequence."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from moveleira_gui.files.workbooks.book import Book, Column, without_empty
from moveleira_gui.files.workbooks.cut_list import add_cut_list
from moveleira_gui.files.workbooks.patterns import add_patterns
from moveleira_gui.i18n import _
from moveleira_gui.shop import schedule_words as words
from moveleira_gui.shop.project import Project
from moveleira_gui.shop.saw_clock import SawClock
from moveleira_gui.shop.schedule import ScheduleResult, Timetable
from moveleira_gui.shop.values import PRIORITY
from moveleira_gui.shop.work_order import WorkOrder, describe, heading

_MOST_LETTERS = 32_000  # Excel's limit for a cell is just above


def write_schedule(
    path: Path, work: WorkOrder, result: ScheduleResult, timetable: Timetable
) -> None:
    """`timetable` is the result's answer, or its cheapest plan, and `work` is made of it."""
    project, clock, code = work.project, result.deadlines.clock, heading(work)
    book = Book(" · ".join(filter(None, [code, work.title])))
    lines = [
        " · ".join(filter(None, [describe(work.kind), work.title, code])),
        " · ".join(f"{caption}: {value}" for caption, value in words.figures(timetable, clock)),
    ]
    book.table(_("Cycles"), *_cycles(work, timetable, clock), heading=lines)
    notes = (
        [words.trade(project, result), *words.remarks(project, result)]
        if timetable is result.timetable
        else []
    )
    book.table(
        _("Orders"), *orders_table(project, timetable, clock), notes=list(filter(None, notes))
    )
    add_patterns(book, work)
    add_cut_list(book, work)
    book.save(path)


def _cycles(
    work: WorkOrder, timetable: Timetable, clock: SawClock
) -> tuple[list[Column], list[list[Any]]]:
    project = work.project
    columns = [Column(_("Cycle"), "count"), Column(_("Starts")), Column(_("Ends"))]
    columns += [Column(_("From minute"), "number"), Column(_("To minute"), "number")]
    columns += [Column(_("Pattern"), "count"), Column(_("Material")), Column(_("Stock"))]
    columns += [Column(_("Sheets"), "count", True), Column(_("Bars"), "count", True)]
    columns.append(Column(_("Orders served (pieces)")))
    runs = [run for run in work.runs for _stack in run.stacks]
    rows = []
    timed = zip(timetable.cycles, runs, timetable.starts, timetable.finishes, strict=True)
    for number, (cycle, run, start, end) in enumerate(timed, 1):
        pattern, served = cycle.pattern, words.pieces_by_order(cycle)
        times = [clock.start_of(start), clock.end_of(end), start, end]
        used = [pattern.count, None] if pattern.tree.width else [None, pattern.count]
        orders = "; ".join(
            f"{words.order_name(project, k)}: {project.item(project.orders[k].item).label} ({n})"
            for k, n in served.items()
        )
        cut = [run.number, run.material, pattern.stock, *used]
        rows.append([number, *times, *cut, orders[:_MOST_LETTERS]])
    return without_empty(columns, rows)


def orders_table(
    project: Project, timetable: Timetable, clock: SawClock
) -> tuple[list[Column], list[list[Any]]]:
    columns = [Column(_("Order")), Column(_("Product or part")), Column(_("Quantity"), "count")]
    columns += [Column(title) for title in (_("Priority"), _("Due"), _("Finish"))]
    columns += [Column(_("Last cycle"), "count"), Column(_("Lateness"))]
    columns += [
        Column(_("Days late"), "count"),
        Column(_("Saw minutes late"), "number", True),
        Column(_("Lateness cost"), "money", True),
    ]
    rows = []
    for index, delivery in enumerate(timetable.deliveries):
        order, late = project.orders[index], delivery.lateness
        rows.append(
            [
                words.order_name(project, index),
                project.item(order.item).label,
                order.quantity,
                _(PRIORITY.choices[order.priority]),
                words.due_moment(project, clock, index),
                words.finish_moment(clock, delivery),
                None if delivery.last_cycle is None else delivery.last_cycle + 1,
                words.show_lateness(project, clock, index, delivery) or _("On time"),
                words.days_late(project, clock, index, delivery),
                round(late, 6),
                None if order.penalty is None else order.penalty * late,
            ]
        )
    return without_empty(columns, rows)
