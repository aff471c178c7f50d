"""The workbook of all that was issued and cut: by month, by work order and by order."""

from __future__ import annotations

from pathlib import Path

from moveleira_gui.clock import present
from moveleira_gui.files.workbooks.book import Book
from moveleira_gui.i18n import _
from moveleira_gui.reports import history
from moveleira_gui.shop.project.nouns import Document
from moveleira_gui.shop.work.history import past_work
from moveleira_gui.shop.work.open_work import late_lines


def write_history(path: Path, document: Document) -> None:
    book, works = Book(str(document.get("name") or _("Work orders"))), past_work(document)
    book.add(history.months(works))
    book.add(history.work_orders(works))
    book.add(history.orders(document, late_lines(document, present())))
    book.save(path)
