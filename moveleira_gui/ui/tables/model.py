"""What every table shares: cells as text, sorting, filtering and a blank row to type in."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QColor

from moveleira_gui.files.notation import fold, local_decimal, parse_flag, parse_number
from moveleira_gui.i18n import _
from moveleira_gui.shop.project.values import BadValue
from moveleira_gui.ui import theme
from moveleira_gui.ui.widgets import tip

Index = QModelIndex | QPersistentModelIndex
Cells = Mapping[tuple[int, int], str]
Role = Qt.ItemDataRole
_ROOT = QModelIndex()
# Qt asks for these for each painted cell, and looking a name up in its enums is slow.
_DISPLAY, _EDIT, _TIP = int(Role.DisplayRole), int(Role.EditRole), int(Role.ToolTipRole)
_INK, _PAPER = int(Role.ForegroundRole), int(Role.BackgroundRole)
_ALIGN, _CHECK = int(Role.TextAlignmentRole), int(Role.CheckStateRole)
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_READABLE = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
_TYPED, _TICKED = (
    _READABLE | Qt.ItemFlag.ItemIsEditable,
    _READABLE | Qt.ItemFlag.ItemIsUserCheckable,
)


@dataclass(frozen=True)
class GridColumn:
    """A table column's title and tooltip, and how its cells are aligned and edited."""

    title: str
    numeric: bool = False
    tip: str = ""
    editable: bool = True
    flag: bool = False  # shown as a box to tick
    dated: bool = False  # its editor offers a calendar


class GridModel(QAbstractTableModel):
    """The base of every table's model, which sorts and filters cells of text.

    A subclass counts rows in its own order (`row`), whatever their place on screen (`shown`). As in
    a spreadsheet, an edit never moves or hides a row: sorting again does.
    """

    grows = False  # rows can be added and removed

    def __init__(self, columns: Sequence[GridColumn]) -> None:
        super().__init__()
        self.columns = list(columns)
        self.folds_titles = False  # over two lines, where the columns are short of room
        self._shown: list[int] = []
        self._size = 0
        self._entering = False
        self._sorted: tuple[int, bool] | None = None
        self._words: list[str] = []

    def size(self) -> int:
        raise NotImplementedError

    def text(self, row: int, column: int) -> str:
        raise NotImplementedError

    def write(self, cells: Cells) -> None:
        """Store the texts in one undo step. Where rows can be added, some may be past the end."""
        raise NotImplementedError

    def remove(self, rows: set[int]) -> None:
        raise NotImplementedError

    def problem(self, row: int, column: int) -> str:
        return ""

    def stands_out(self, row: int) -> bool:
        return False

    def is_heading(self, row: int) -> bool:
        return False

    def progress(self, row: int, column: int) -> float | None:
        """Return the share of a cell that a bar fills, or None if it has no bar."""
        return None

    def hides(self, row: int) -> bool:
        return False

    def unused_columns(self) -> set[int]:
        """Return the columns that do not apply to this shop, which are shown only on request."""
        return set()

    @property
    def has_marked_rows(self) -> bool:
        return any(map(self.stands_out, self._shown))

    def placeholder(self, row: int, column: int) -> str:
        """Return the faint text that says what a cell means while it is empty."""
        return ""

    def aside(self, row: int, column: int) -> str:
        """Return the text shown after a cell's own without being part of it, as a code's name."""
        return ""

    def choices(self, column: int) -> dict[str, str]:
        """Return the texts to offer while a cell is edited, each with the text shown after it."""
        return {}

    def display(self, row: int, column: int) -> str:
        return with_aside(self.text(row, column), self.aside(row, column))

    def searched(self, row: int, column: int) -> str:
        return self.display(row, column)

    def sort_key(self, row: int, column: int) -> Any:
        text = self.text(row, column)
        if self.columns[column].numeric:
            try:
                return 0, parse_number(text, local_decimal())
            except BadValue:
                pass
        return (1, natural(text)) if text else (2,)

    def set_columns(self, columns: Sequence[GridColumn]) -> None:
        self.beginResetModel()
        if len(columns) != len(self.columns):
            self._sorted = None
        self.columns = list(columns)
        self._arrange()
        self.endResetModel()

    def refresh(self) -> None:
        """Show the data as they now are, keeping the selection where that makes sense."""
        size, shown = self.size(), len(self._shown)
        # Rows that come by an undo or an import may belong anywhere in a sorted or filtered view.
        is_arranged = self._sorted or self._words or shown < self._size
        misplaced = size > self._size and not self._entering and is_arranged
        if size < self._size or misplaced:
            self.rearrange()
            return
        if size > self._size:
            # The blank row becomes the first new one, so that the cursor stays on it.
            first = shown + self.grows
            self.beginInsertRows(_ROOT, first, first + size - self._size - 1)
            self._shown += range(self._size, size)
            self._size = size
            self.endInsertRows()
        self.repaint()

    def repaint(self) -> None:
        if last := self.rowCount():
            self.dataChanged.emit(self.index(0, 0), self.index(last - 1, len(self.columns) - 1))
            self.headerDataChanged.emit(Qt.Orientation.Vertical, 0, last - 1)

    def rearrange(self) -> None:
        self.set_columns(self.columns)

    def filter(self, text: str) -> None:
        """Keep the rows that hold every word, whatever its case or accents."""
        self._words = fold(text).split()
        self.rearrange()

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self._sorted = (column, order == Qt.SortOrder.DescendingOrder) if column >= 0 else None
        self.rearrange()

    def _arrange(self) -> None:
        self._size = self.size()
        rows = (row for row in range(self._size) if not self.hides(row))
        self._shown = [row for row in rows if not self._words or self._matches(row)]
        if self._sorted:
            column, backwards = self._sorted
            self._shown.sort(key=lambda row: self.sort_key(row, column), reverse=backwards)

    def _matches(self, row: int) -> bool:
        searched = (k for k, column in enumerate(self.columns) if not column.flag)
        line = fold(" ".join(self.searched(row, column) for column in searched))
        return all(word in line for word in self._words)

    def source_row(self, shown: int) -> int:
        """Return the model's row for a row on screen. Rows past the end continue the table."""
        past = shown - len(self._shown)
        return self._shown[shown] if past < 0 else self._size + past

    def shown_row(self, row: int) -> int | None:
        return self._shown.index(row) if row in self._shown else None

    def shown_text(self, shown: int, column: int) -> str:
        return self.text(self._shown[shown], column) if shown < len(self._shown) else ""

    def enter(self, cells: Cells) -> None:
        """Write to cells as they are shown, skipping those that take no text."""
        kept = {}
        for (shown, column), text in cells.items():
            is_new = shown >= len(self._shown)
            takes_text = column < len(self.columns) and self.columns[column].editable
            if takes_text and (not is_new or (self.grows and text.strip())):
                kept[self.source_row(shown), column] = text
        self._entering = True
        try:
            if kept:
                self.write(kept)
        finally:
            self._entering = False

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self._shown) + self.grows

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.columns)

    def flags(self, index: Index) -> Qt.ItemFlag:
        if not index.isValid() or not self.columns[index.column()].editable:
            return _READABLE
        return _TICKED if self.columns[index.column()].flag else _TYPED

    def data(self, index: Index, role: int = _DISPLAY) -> Any:
        """Return a cell's text, tick, colours, alignment or tooltip, as Qt's role asks."""
        column = index.column()
        if role == _ALIGN:
            return _RIGHT if self.columns[column].numeric else _LEFT
        if not 0 <= index.row() < len(self._shown):
            return None
        row = self._shown[index.row()]
        if role == _EDIT:
            return self.text(row, column)
        if role == _DISPLAY:
            text = self.display(row, column)
            if self.columns[column].flag and text in (_("Yes"), _("No")):
                return ""
            return text or self.placeholder(row, column)
        if role == _CHECK and self.columns[column].flag:
            return Qt.CheckState.Checked if self._ticked(row, column) else Qt.CheckState.Unchecked
        if role == _PAPER and self.problem(row, column):
            return QColor(theme.colour("error wash"))
        if role == _PAPER and self.stands_out(row):
            return QColor(theme.colour("warning wash"))
        if role == _INK and not self.text(row, column):
            return QColor(theme.colour("muted"))
        if role == _TIP:
            text = self.display(row, column)
            return tip(self.problem(row, column) or (text if len(text) > 15 else ""))
        return None

    def _ticked(self, row: int, column: int) -> bool:
        try:
            return parse_flag(self.text(row, column))
        except BadValue:
            return False

    def setData(self, index: Index, value: Any, role: int = _EDIT) -> bool:
        if role == _CHECK:
            value = _("Yes") if Qt.CheckState(value) == Qt.CheckState.Checked else _("No")
        self.enter({(index.row(), index.column()): str(value)})
        return True

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _DISPLAY) -> Any:
        """Return a header's text, tooltip or alignment. Rows are numbered, and the blank is "+"."""
        if role not in (_DISPLAY, _TIP, _ALIGN):
            return None
        if orientation == Qt.Orientation.Vertical:
            number = str(self._shown[section] + 1) if section < len(self._shown) else "+"
            return {_DISPLAY: number, _ALIGN: _RIGHT}.get(role)
        if section >= len(self.columns):
            return None
        column = self.columns[section]
        side = _RIGHT if column.numeric else _LEFT
        title = folded(column.title) if self.folds_titles else column.title
        return {_DISPLAY: title, _TIP: tip(column.tip), _ALIGN: side}[role]


def folded(title: str) -> str:
    """Return a title in two lines, broken at the space that is nearest to its middle."""
    spaces = [k for k, letter in enumerate(title) if letter == " "]
    if "\n" in title or not spaces:
        return title
    middle = min(spaces, key=lambda k: abs(2 * k - len(title)))
    return f"{title[:middle]}\n{title[middle + 1 :]}"


def with_aside(text: str, aside: str) -> str:
    return f"{text} · {aside}" if aside and aside != text else text


def natural(text: str) -> str:
    """Return a sort key that orders digits as numbers, so that P2 comes before P10."""
    return re.sub(r"[0-9]+", lambda digits: digits[0].zfill(12), fold(text))
