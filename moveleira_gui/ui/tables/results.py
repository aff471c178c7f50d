"""A table to read, sort and copy from."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

from PySide6.QtCore import Qt

from moveleira_gui.i18n import money, number
from moveleira_gui.ui.tables.model import Column, GridModel, natural
from moveleira_gui.ui.tables.view import GridView


class Shown(NamedTuple):
    """A cell whose text would not sort rightly, such as a date or an amount."""

    text: str
    value: Any


Cell = str | int | float | Shown | None


def amount(value: float) -> Shown:
    return Shown(money(value), value)


class _ResultModel(GridModel):
    def __init__(self) -> None:
        super().__init__([])
        self.rows: Sequence[Sequence[Cell]] = []
        self.marked: Collection[int] = ()

    def size(self) -> int:
        return len(self.rows)

    def text(self, row: int, column: int) -> str:
        cell = self.rows[row][column]
        if isinstance(cell, int | float):
            return number(cell)
        return cell.text if isinstance(cell, Shown) else cell or ""

    def stands_out(self, row: int) -> bool:
        return row in self.marked

    def sort_key(self, row: int, column: int) -> Any:
        value = _value(self.rows[row][column])
        if value is None:
            return (3,)
        if isinstance(value, str):
            return 2, natural(value)
        return (0, value) if isinstance(value, int | float) else (1, str(value))


class ResultTable(GridView):
    def __init__(self) -> None:
        self._results = _ResultModel()
        super().__init__(self._results)
        self.verticalHeader().hide()
        self.setSelectionBehavior(self.SelectionBehavior.SelectRows)
        self.setTabKeyNavigation(False)
        self.setTextElideMode(Qt.TextElideMode.ElideMiddle)  # names often differ only at the end

    def fill(
        self, headers: Sequence[str], rows: Sequence[Sequence[Cell]], marked: Collection[int] = ()
    ) -> None:
        self._results.rows, self._results.marked = rows, set(marked)
        numeric = [
            any(isinstance(_value(row[k]), int | float) for row in rows)
            for k in range(len(headers))
        ]
        self._results.set_columns(
            [Column(title, numeric[k], editable=False) for k, title in enumerate(headers)]
        )
        self.fit_columns()

    def update_rows(self, rows: Sequence[Sequence[Cell]], marked: Collection[int]) -> None:
        """New values for as many rows and columns. The sort, the widths and the scroll stay."""
        self._results.rows, self._results.marked = rows, set(marked)
        self._results.repaint()

    def stretch_column(self, column: int) -> None:
        """Give a column the width that the others leave, so that nothing needs scrolling."""
        header = self.horizontalHeader()
        header.setSectionResizeMode(column, header.ResizeMode.Stretch)


def _value(cell: Cell) -> Any:
    return cell.value if isinstance(cell, Shown) else cell
