"""The cost of each order and of each product."""

from __future__ import annotations

from moveleira_gui.files.workbooks.book import Book, Column, without_empty
from moveleira_gui.i18n import _
from moveleira_gui.shop.costs import by_order, by_product, method_words
from moveleira_gui.shop.work_order import WorkOrder


def add_costs(book: Book, work: WorkOrder) -> None:
    amounts = [
        Column(title, "money", True) for title in (_("Sheets and bars"), _("Edge bands"), _("Saw"))
    ]
    for sheet, name, detail, costs in (
        (_("Cost by order"), _("Order"), _("Customer"), by_order(work)),
        (_("Cost by product"), _("Product or part"), _("Code"), by_product(work)),
    ):
        columns = [Column(name), Column(detail), Column(_("Pieces"), "count", True)]
        columns += [Column(_("Quantity"), "count"), *amounts, Column(_("Total"), "money", True)]
        columns.append(Column(_("Cost of one"), "money"))
        rows = [[c.name, c.detail or None, *c[2:], c.total, c.each] for c in costs]
        book.table(sheet, *without_empty(columns, rows), notes=[method_words()])
