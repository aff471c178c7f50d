"""The orders added up by period, for a shop that gives its orders periods and no dates."""

from __future__ import annotations

from typing import Any

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QSpinBox, QWidget

from moveleira_gui.files.cells import show_cell
from moveleira_gui.files.fields import typed_value
from moveleira_gui.files.references import finder, names
from moveleira_gui.i18n import _
from moveleira_gui.reports.horizon_words import period_name
from moveleira_gui.shop.plan.work_order import show_days
from moveleira_gui.shop.project.horizon_edits import (
    Cell,
    lines_by_cell,
    moved_on,
    whole,
    with_totals,
)
from moveleira_gui.shop.project.periods import following_dues, periods_of
from moveleira_gui.shop.project.schema import ORDERS
from moveleira_gui.shop.project.values import MAX_PERIODS, BadValue
from moveleira_gui.ui.dialogs import tell
from moveleira_gui.ui.draft import Draft
from moveleira_gui.ui.tables.model import Cells, GridColumn, GridModel, with_aside
from moveleira_gui.ui.tables.table import Table
from moveleira_gui.ui.tables.view import split_block
from moveleira_gui.ui.widgets import button, column, label, tip

_QUANTITY = ORDERS.by_name["quantity"]
_USUAL_PERIODS = 4  # the weeks of a month


class DemandModel(GridModel):
    """A grid of the quantities ordered in each period, where a cell is the sum of its orders.

    It has a row for every product, and for each part that is ordered by itself.
    """

    def __init__(self, draft: Draft) -> None:
        super().__init__([])
        self.draft, self.periods = draft, 0
        self._items: list[str] = []
        self.read()

    def show_periods(self, count: int) -> None:
        """Give the grid a column of names, one for each period, and one of totals."""
        titles, self.periods = list(map(period_name, range(count))), count
        if project := self.draft.valid:
            periods = periods_of(project, count)
            for k, limits in enumerate(zip(periods.opens, periods.closes[:count], strict=False)):
                titles[k] += f"\n{show_days(*periods.dates(*limits))}"
        columns = [GridColumn(_("Product or part"), editable=False)]
        columns += [GridColumn(title, numeric=True) for title in titles]
        columns.append(GridColumn(_("Total"), numeric=True, editable=False))
        if columns == self.columns:
            self.refresh()
        else:
            self.set_columns(columns)

    def read(self) -> None:
        """Read the orders again from the project, and group them by item and period."""
        document = self.draft.document
        self._orders = self.draft.rows("orders")
        dated = following_dues(project).orders if (project := self.draft.valid) else ()
        periods = {order.row: order.period for order in dated}
        self._lines = lines_by_cell(self._orders, self.draft.ledger.complete_rows, periods)
        self._names = names(document, ("products", "parts"))
        # A part keeps its row when its last order is cleared, so that it can be typed again.
        shown = {*names(document, ["products"]), *self._items, *(cell[0] for cell in self._lines)}
        self._items = [item for item in self._names if item in shown]

    @property
    def last_period(self) -> int:
        return max((period for _item, period in self._lines), default=1)

    def size(self) -> int:
        return len(self._items)

    def _quantities(self, row: int, column: int) -> list[Any]:
        periods = range(1, column) if column > self.periods else [column]
        lines = (self._lines.get((self._items[row], period), ()) for period in periods)
        return [self._orders[line].get("quantity") for each in lines for line in each]

    def text(self, row: int, column: int) -> str:
        if not column:
            return self._items[row]
        quantities = self._quantities(row, column)
        wrong = [value for value in quantities if whole("quantity", value) is None]
        if wrong and column <= self.periods:
            return show_cell(_QUANTITY, wrong[0])
        return str(sum(whole("quantity", value) or 0 for value in quantities) or "")

    def display(self, row: int, column: int) -> str:
        return with_aside(self.text(row, column), "" if column else self._names[self._items[row]])

    def problem(self, row: int, column: int) -> str:
        for value in self._quantities(row, column) if 0 < column <= self.periods else ():
            try:
                _QUANTITY.kind.read(value)
            except BadValue as bad:
                return str(bad)
        return ""

    def write(self, cells: Cells) -> None:
        self._store({(self._items[row], column): text for (row, column), text in cells.items()})

    def paste_named(self, text: str) -> list[str] | None:
        """Paste a block whose rows start with a product's code or name, in any order.

        Return the names that are not known, or None if the block is not of this kind.
        """
        find = finder(self.draft.document, ("products", "parts"))
        block = [(find(line[0].strip()), line[1:]) for line in split_block(text) if any(line)]
        known = [(item, cells) for item, cells in block if item in self._names]
        if not known or not any(cells for _item, cells in known):
            return None
        header = block[0][1] if block[0][0] not in self._names else []
        has_total = bool(header) and header[-1].strip().lower() == "total"
        last = min(len(header) - 1 if has_total else MAX_PERIODS, MAX_PERIODS)
        self._store(
            {(item, t): cell for item, cells in known for t, cell in enumerate(cells[:last], 1)}
        )
        unknown = (item for item, _cells in block[1:] if item not in self._names)
        return [item for item in unknown if item.lower() != "total"]

    def _store(self, texts: dict[Cell, str]) -> None:
        # Excel shows a zero as a dash in some formats.
        totals = {
            c: typed_value(_QUANTITY, "" if t.strip() == "-" else t) for c, t in texts.items()
        }
        text = _("Edit {table}").format(table=_(ORDERS.label))
        self.draft.change(text, orders=with_totals(self._orders, self._lines, totals))


class ByPeriodPage(QWidget):
    """The page for typing or pasting how many of each product are ordered in each period."""

    def __init__(self, draft: Draft) -> None:
        super().__init__()
        self._draft, self._demand = draft, DemandModel(draft)
        self.periods = QSpinBox(minimum=1, maximum=MAX_PERIODS, value=_USUAL_PERIODS)
        self.periods.setKeyboardTracking(False)
        self.periods.setAccessibleName(_("Periods"))
        hint = _(
            "These are the unfinished orders, added up by period. Type over them, or paste "
            "from Excel: numbers alone, or rows that start with a product's code or name."
        )
        self.demand = Table(self._demand, hint, _("Orders by period"))
        self.demand.view.divert_paste = self._paste_named
        self.demand.view.verticalHeader().hide()
        self.move_on_button = button(_("Period 1 is over"), self._move_on)
        words = _("Period 2 becomes period 1, and what was not cut stays in period 1.")
        self.move_on_button.setToolTip(tip(words))
        for control in (self.move_on_button, self.periods, label(_("Periods"), wrap=False)):
            self.demand.tools.insertWidget(1, control)
        self.setLayout(column(self.demand))
        self.periods.valueChanged.connect(self._follow)
        draft.changed.connect(self._follow)

    def showEvent(self, event: QShowEvent) -> None:
        self._follow()

    def _follow(self) -> None:
        if self.isVisible():
            self._demand.read()
            stated = self._draft.setting("horizon", "capacity")
            least = min(len(stated), MAX_PERIODS) if isinstance(stated, list) else 1
            self.periods.setMinimum(max(self._demand.last_period, least))
            self._demand.show_periods(self.periods.value())

    def _move_on(self) -> None:
        self._draft.replace(moved_on(self._draft.document), self.move_on_button.text())

    def _paste_named(self, text: str) -> bool:
        """Paste rows that start with a product's code or name, and return whether they did.

        Under a period, a first cell that reads as a number is a quantity, not a code.
        """
        if self.demand.view.currentIndex().column() > 0 and text.split("\t")[0].strip().isdecimal():
            return False
        unknown = self._demand.paste_named(text)
        if unknown:
            message = _("These rows were left out, as no product or part has that name: {names}")
            tell(self, message.format(names="; ".join(name[:60] for name in unknown[:20])))
        return unknown is not None
