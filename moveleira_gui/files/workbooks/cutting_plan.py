"""The workbook of a cutting plan."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from moveleira_gui.files.workbooks.book import Book
from moveleira_gui.files.workbooks.patterns import add_patterns
from moveleira_gui.i18n import _, date
from moveleira_gui.reports import costs, cutting, purchases
from moveleira_gui.reports.captions import joined, trims
from moveleira_gui.reports.cut_list import cut_list
from moveleira_gui.reports.report import Report
from moveleira_gui.shop.lengths import show_length
from moveleira_gui.shop.plan.costs import method_words
from moveleira_gui.shop.plan.work_order import WorkOrder, heading


def write_cutting_plan(path: Path, work: WorkOrder) -> None:
    """Write a work order's workbook: its summary, patterns, cut list, purchases and costs."""
    book = Book(_title(work))
    book.add(cutting.summary(work), heading=_heading(work))
    book.add(cutting.runs(work))
    add_patterns(book, work)
    book.add(cut_list(work))
    book.add(cutting.balance(work))
    if (offcuts := cutting.offcuts(work)).rows:
        book.add(offcuts)
    book.add(purchases.of_work(work).without_empty())
    book.add(costs.of_the_job(work))
    for report in (costs.of_orders(work), costs.of_products(work)):
        book.add(report.without_empty(), notes=[method_words()])
    book.save(path)


def write_reports(
    path: Path, work: WorkOrder, reports: Sequence[Report], notes: Sequence[str]
) -> None:
    """Write some of a work order's reports alone, each with these notes below it."""
    book = Book(_title(work))
    for report in reports:
        book.add(report.without_empty(), notes=notes)
    book.save(path)


def _title(work: WorkOrder) -> str:
    return joined(heading(work), work.title)


def _heading(work: WorkOrder) -> list[str]:
    saw = work.project.saw
    shown = [f"{_('Kerf')} {show_length(saw.kerf)} mm", f"{_('Trim')} {trims(saw.edges)}"]
    shown += [f"{_('Saw height')} {show_length(saw.height)} mm"] if saw.height else []
    return [joined(work.description, work.title), joined(heading(work), date(work.date), *shown)]
