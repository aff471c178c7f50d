"""The orders and the saw's capacity, as grids with a column for each period."""

from __future__ import annotations

from typing import Any

from moveleira_gui.files.cells import show_cell
from moveleira_gui.i18n import _, number
from moveleira_gui.reports.horizon_words import period_name
from moveleira_gui.reports.month_words import hours
from moveleira_gui.shop.plan.work_order import show_days
from moveleira_gui.shop.project.horizon_edits import Cell, lines_by_cell, whole, with_totals
from moveleira_gui.shop.project.periods import following_dues, periods_of
from moveleira_gui.shop.project.schema import ORDERS, Field
from moveleira_gui.shop.project.values import MAX_PERIODS, NUMBER, BadValue
from moveleira_gui.ui.draft import Draft
from moveleira_gui.ui.fields import typed_value
from moveleira_gui.ui.tables.model import Cells, GridColumn, GridModel, with_aside
from moveleira_gui.ui.tables.references import finder, names
from moveleira_gui.ui.tables.view import split_block

_QUANTITY = ORDERS.by_name["quantity"]
_CYCLES = Field("capacity", NUMBER, "")


def capacity_of(draft: Draft) -> list[Any]:
    stored = draft.setting("horizon", "capacity")
    return stored[:MAX_PERIODS] if isinstance(stored, list) else []


def period_titles(draft: Draft, count: int) -> list[str]:
    """Return each period's title, with its saw hours and days if the project gives them."""
    titles = list(map(period_name, range(count)))
    if project := draft.valid:
        periods = periods_of(project, count)
        for index, limits in enumerate(zip(periods.opens, periods.closes[:count], strict=False)):
            days = show_days(*periods.dates(*limits))
            titles[index] += f" · {hours(periods.minutes(index))}\n{days}"
    return titles


class _ByPeriod(GridModel):
    """A grid with a column of names, a column for each period, and a column of totals."""

    def __init__(self, draft: Draft, title: str) -> None:
        super().__init__([])
        self.draft, self._title, self.periods = draft, title, 0
        self._titles: list[str] = []

    def show_periods(self, titles: list[str]) -> None:
        if titles == self._titles:
            self.refresh()
            return
        self.periods, self._titles = len(titles), titles
        own = [GridColumn(title, numeric=True) for title in titles]
        total = GridColumn(_("Total"), numeric=True, editable=False)
        self.set_columns([GridColumn(self._title, editable=False), *own, total])


class CapacityModel(_ByPeriod):
    """A grid of one row, which holds the most cycles that the saw may run in each period."""

    def __init__(self, draft: Draft) -> None:
        super().__init__(draft, "")

    def size(self) -> int:
        return 1

    def text(self, row: int, column: int) -> str:
        capacity = capacity_of(self.draft)
        if not column:
            return _("Most cycles")
        if column > self.periods:
            return number(sum(v for v in capacity if not _fault(v))) if capacity else ""
        return show_cell(_CYCLES, capacity[column - 1]) if column <= len(capacity) else ""

    def problem(self, row: int, column: int) -> str:
        capacity = capacity_of(self.draft)
        return (
            _fault(capacity[column - 1]) if 0 < column <= min(self.periods, len(capacity)) else ""
        )

    def write(self, cells: Cells) -> None:
        """Store the typed limits on cycles.

        Periods that have no limit yet take the last one typed. An empty cell removes the limits
        from that period on.
        """
        typed = {column: typed_value(_CYCLES, text) for (_row, column), text in cells.items()}
        capacity = capacity_of(self.draft)
        capacity += [typed[max(typed)]] * (self.periods - len(capacity))
        caps = [*(typed.get(k, old) for k, old in enumerate(capacity, 1)), None]
        self.draft.set_setting("horizon", "capacity", caps[: caps.index(None)] or None)


def _fault(cycles: Any) -> str:
    try:
        NUMBER.read(cycles)
    except BadValue as bad:
        return str(bad)
    return ""


class DemandModel(_ByPeriod):
    """A grid of the quantities ordered in each period, where a cell is the sum of its orders.

    It has a row for every product, and for each part that is ordered by itself.
    """

    def __init__(self, draft: Draft) -> None:
        super().__init__(draft, _("Product or part"))
        self._items: list[str] = []
        self.read()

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
