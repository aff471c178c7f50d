"""The workbooks of what to buy for a month's plan, and of the stock with its deliveries."""

from __future__ import annotations

from pathlib import Path

from moveleira_gui.files.workbooks.book import Book
from moveleira_gui.i18n import _
from moveleira_gui.reports import purchases, stock
from moveleira_gui.shop.plan.buying import purchases_of
from moveleira_gui.shop.plan.deliveries import overdue_words
from moveleira_gui.shop.plan.month import MonthPlan
from moveleira_gui.shop.project.nouns import Project
from moveleira_gui.shop.work.ledger import Ledger
from moveleira_gui.shop.work.receiving import received


def write_purchases(path: Path, project: Project, plan: MonthPlan) -> None:
    book = Book(project.name or _("To buy"))
    add_purchases(book, project, plan)
    book.save(path)


def add_purchases(book: Book, project: Project, plan: MonthPlan) -> None:
    """Add the whole list, a sheet for each supplier if any is given, and the stock by day."""
    planned = purchases_of(project, plan)
    notes = list(filter(None, [*purchases.remarks(planned), overdue_words(project)]))
    book.add(purchases.to_order(project, planned).without_empty(), notes=notes)
    if any(each.goods.supplier for each in planned):
        for report in purchases.by_supplier(project, planned):
            book.add(report.without_empty(), heading=[f"{_('To buy')}: {report.title}"])
    if (levels := purchases.stock_levels(project, plan)).rows:
        meaning = _("What is free at the end of each day, with the deliveries and no purchase")
        book.add(levels, heading=[meaning])


def write_stock(path: Path, ledger: Ledger, project: Project) -> None:
    book = Book(project.name or _("Stock"))
    book.add(stock.held(ledger, project))
    book.add(stock.deliveries(ledger, project))
    book.add(stock.receipts(received(ledger)))
    book.save(path)
