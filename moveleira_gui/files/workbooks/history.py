"""The workbook of all that was issued and cut: by month, by work order and by order."""

from __future__ import annotations

from pathlib import Path

from moveleira_gui.clock import present
from moveleira_gui.files.workbooks.book import Book, Column
from moveleira_gui.i18n import _
from moveleira_gui.shop.journal.history import past_work
from moveleira_gui.shop.journal.open_work import late_lines
from moveleira_gui.shop.journal.tables import month_listing, order_listing, work_listing
from moveleira_gui.shop.project import Document


def write_history(path: Path, document: Document) -> None:
    book, works = Book(str(document.get("name") or _("Work orders"))), past_work(document)
    for name, (columns, rows) in (
        (_("By month"), month_listing(works)),
        (_("Work orders"), work_listing(works)),
        (_("Orders"), order_listing(document, late_lines(document, present()))),
    ):
        summed = [Column(title, style, style in ("count", "money")) for title, style in columns]
        book.table(name, summed, rows)
    book.save(path)
