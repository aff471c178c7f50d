"""One product's bill of materials as a table."""

from __future__ import annotations

import itertools
from typing import Any

from moveleira_gui.files.cells import show_cell
from moveleira_gui.files.fields import typed_value
from moveleira_gui.files.references import finder, names
from moveleira_gui.i18n import _
from moveleira_gui.shop.project.schema import ORDERS, PRODUCTS
from moveleira_gui.shop.project.validation import circle_words
from moveleira_gui.shop.project.values import BadValue
from moveleira_gui.ui.draft import Draft
from moveleira_gui.ui.tables.model import Cells, GridColumn, GridModel

_QUANTITY = ORDERS.by_name["quantity"]
_NAMED = PRODUCTS.by_name["parts"].refers_to


class RecipeModel(GridModel):
    """The table of the parts and products that go into one product, with their quantities."""

    grows = True

    def __init__(self, draft: Draft) -> None:
        part = GridColumn(
            _("Part or product"),
            tip=_("Type its code or its name, or press F2 to choose from a list."),
        )
        super().__init__([part, GridColumn(_("Quantity"), numeric=True)])
        self._draft = draft
        self._product = -1
        self._lines: list[tuple[str, Any]] = []
        self._names: dict[str, str] = {}
        draft.changed.connect(self._follow)

    def show_product(self, row: int) -> None:
        self._product = row
        self._read()
        self.rearrange()

    def _follow(self) -> None:
        self._read()
        self.refresh()

    def _read(self) -> None:
        products = self._draft.rows("products")
        recipe = products[self._product].get("parts") if 0 <= self._product < len(products) else {}
        self._lines = list(recipe.items()) if isinstance(recipe, dict) else []
        self._names = names(self._draft.document, _NAMED)

    def size(self) -> int:
        return len(self._lines)

    def text(self, row: int, column: int) -> str:
        part, count = self._lines[row]
        return show_cell(_QUANTITY, count) if column else part

    def aside(self, row: int, column: int) -> str:
        return "" if column else self._names.get(self._lines[row][0], "")

    def choices(self, column: int) -> dict[str, str]:
        return {} if column else self._names

    def problem(self, row: int, column: int) -> str:
        """Return what is wrong with a cell, or an empty string.

        A code may be unknown or make the product contain itself, and a quantity may be invalid.
        """
        part, count = self._lines[row]
        if not column:
            if part not in self._names:
                table = f"{_('Parts')} / {_('Products')}"
                return _("“{id}” is not in {table}").format(id=part, table=table)
            code = str(self._draft.rows("products")[self._product].get("id"))
            circles = self._draft.ledger.catalogue.circles
            inside = (circle for circle in circles if (code, part) in itertools.pairwise(circle))
            return next(map(circle_words, inside), "")
        try:
            _QUANTITY.kind.read(count)
        except BadValue as bad:
            return str(bad)
        return ""

    def write(self, cells: Cells) -> None:
        """Store the typed cells in one undo step. A new line's quantity is 1 unless it is typed."""
        lines = dict(enumerate(self._lines))
        find = finder(self._draft.document, _NAMED)
        for (row, column), text in sorted(cells.items()):
            part, count = lines.get(row, ("", 1))
            if column:
                lines[row] = part, typed_value(_QUANTITY, text) or 0
            else:
                lines[row] = find(text.strip()), count
        self._store(list(lines.values()))

    def remove(self, rows: set[int]) -> None:
        self._store([line for row, line in enumerate(self._lines) if row not in rows])

    def _store(self, lines: list[tuple[str, Any]]) -> None:
        """Store the lines as the product's parts, adding up the quantities of a repeated part."""
        recipe: dict[str, Any] = {}
        for part, count in lines:
            counts = [recipe.get(part, 0), count]
            wrong = [value for value in counts if not isinstance(value, int | float)]
            recipe[part] = wrong[0] if wrong else sum(counts)
        products = list(self._draft.rows("products"))
        if 0 <= self._product < len(products):
            products[self._product] = products[self._product] | {"parts": recipe}
            self._draft.change(_("Edit {table}").format(table=_("Products")), products=products)
