"""A table's rows as they were understood, to untick or mend, under a chooser for each column."""

from __future__ import annotations

import datetime
from collections.abc import Callable, Mapping
from functools import partial
from typing import cast

from PySide6.QtCore import (
    QAbstractItemModel,
    QModelIndex,
    QPersistentModelIndex,
    QRect,
    QSignalBlocker,
    QSize,
    Qt,
    Signal,
)
from PySide6.QtGui import QColor, QPainter, QWheelEvent
from PySide6.QtWidgets import (
    QComboBox,
    QHeaderView,
    QLineEdit,
    QStyledItemDelegate,
    QTableWidget,
    QTableWidgetItem,
    QWidget,
)

from moveleira_gui.files.cells import show_cell
from moveleira_gui.files.lists.grid import Cell, is_numeric, text_of
from moveleira_gui.files.lists.reading import REASONS, Hints, ListLine, ListTable, Row
from moveleira_gui.files.lists.roles import EDGES, KINDS, LENGTHS, ROLES
from moveleira_gui.i18n import _, number
from moveleira_gui.shop.project.schema import ORDERS
from moveleira_gui.ui import theme
from moveleira_gui.ui.widgets import tip

_ROWS = 100  # shown at first, and added each time the end is reached
_WRITTEN = Qt.ItemDataRole.UserRole  # a cell as the file has it
_COLUMNS = 80
_WIDEST = 200  # pixels
_Index = QModelIndex | QPersistentModelIndex


class Chooser(QComboBox):
    """A drop-down list that calls `chosen` with the chosen key, and ignores the mouse wheel."""

    def __init__(self, chosen: Callable[[str], None]) -> None:
        super().__init__()
        self.setMaxVisibleItems(20)
        self.activated.connect(lambda index: chosen(self.itemData(index)))

    def offer(self, choices: Mapping[str, str], current: str | None) -> None:
        self.clear()
        for key, text in choices.items():
            self.addItem(text, key)
        self.setCurrentIndex(self.findData(current))
        self.view().setMinimumWidth(self.view().sizeHintForColumn(0) + 30)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


class _Header(QHeaderView):
    """A header that shows the file's own titles, each below the chooser of its column's role."""

    def __init__(self) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self.choosers: dict[int, Chooser] = {}
        self.setDefaultAlignment(Qt.AlignmentFlag.AlignBottom | Qt.AlignmentFlag.AlignLeft)

    def sizeHint(self) -> QSize:
        return super().sizeHint() + QSize(0, self.fontMetrics().height() + 18)

    def paintSection(self, painter: QPainter, rect: QRect, index: int) -> None:
        super().paintSection(painter, rect, index)
        self.place_choosers()

    def place_choosers(self) -> None:
        height = self.fontMetrics().height() + 12
        for k, chooser in self.choosers.items():
            chooser.setGeometry(
                self.sectionViewportPosition(k) + 2, 3, self.sectionSize(k) - 5, height
            )


class _Mender(QStyledItemDelegate):
    """A delegate that edits a cell as the file has it, and not as it was understood."""

    typed = Signal(int, int, str)

    def setEditorData(self, editor: QWidget, index: _Index) -> None:
        cast(QLineEdit, editor).setText(index.data(_WRITTEN))

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: _Index) -> None:
        if (text := cast(QLineEdit, editor).text().strip()) != index.data(_WRITTEN):
            self.typed.emit(index.row(), index.column(), text)


class ListPreview(QTableWidget):
    """The grid of an imported table, whose signals report the user's corrections to it.

    The user can choose a column's role, tick or untick a row, and retype a cell.
    """

    role_chosen = Signal(int, str)
    ticked = Signal(int, bool)  # the file's row, and whether to read it
    mended = Signal(int, int, str)  # the file's row and column, and the new text

    def __init__(self) -> None:
        super().__init__()
        self._header = _Header()
        self.setHorizontalHeader(self._header)
        self._table: ListTable | None = None
        self._hints, self._most, self._rows = Hints(), _ROWS, list[Row]()
        self.setItemDelegate(mender := _Mender(self))
        mender.typed.connect(self._mend)
        self.itemChanged.connect(self._tick)
        self.verticalScrollBar().valueChanged.connect(self._show_more)
        self.setHorizontalScrollMode(QTableWidget.ScrollMode.ScrollPerPixel)
        self.setTabKeyNavigation(False)
        self.setWordWrap(False)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)

    def chooser(self, column: int) -> Chooser:
        """Return the chooser of the role of a file's column, counted from 0.

        The preview's own first column is the row's status, and has no chooser.
        """
        return self._header.choosers[column + 1]

    def show_table(self, table: ListTable, hints: Hints) -> None:
        """Show a table's first rows, and then later ones with a mistake or a mended cell."""
        self._table, self._hints = table, hints
        lines = {line.row: line for line in table.lines}
        marked = {line.row for line in table.lines if line.faults}
        marked |= {row for number, row, _column in hints.mended if number == table.number}
        filled = [row for row in table.rows if any(row.cells)]
        later = [row for row in filled[self._most :] if row.number in marked]
        self._rows = rows = filled[: self._most] + later[:_ROWS]
        roles = table.roles[:_COLUMNS]
        with QSignalBlocker(self):
            self.setRowCount(len(rows))
            self.setColumnCount(len(roles) + 1)
            self.setVerticalHeaderLabels([str(row.number) for row in rows])
            self.setHorizontalHeaderLabels(["", *map(table.column_title, range(len(roles)))])
            for place, row in enumerate(rows):
                self._show_row(place, row, table, lines.get(row.number))
        offered = {*KINDS[table.kind].roles, *roles} if table.kind != "skip" else set(ROLES)
        self._show_choosers(roles, offered, table.joined | table.found.spread.keys())

    def _show_more(self, position: int) -> None:
        is_at_end = 0 < position == self.verticalScrollBar().maximum()
        if self._table and is_at_end and self._most <= len(self._rows):
            self._most *= 2
            self.show_table(self._table, self._hints)

    def _tick(self, item: QTableWidgetItem) -> None:
        if item.column() == 0:
            is_read = item.checkState() == Qt.CheckState.Checked
            self.ticked.emit(self._rows[item.row()].number, is_read)

    def _mend(self, place: int, column: int, text: str) -> None:
        self.mended.emit(self._rows[place].number, column - 1, text)

    def _show_row(self, place: int, row: Row, table: ListTable, line: ListLine | None) -> None:
        faults = line.faults if line else {}
        causes = {table.column_of(role): cause for role, cause in faults.items()}
        reason = None if line else table.left_out.get(row.number)
        status = _("Mistake") if faults else _(REASONS[reason]) if reason else ""
        tick = _item(status, "error" if faults else "muted", "\n".join(faults.values()))
        tick.setFlags(tick.flags() & ~Qt.ItemFlag.ItemIsEditable)
        if table.kind != "skip":
            tick.setCheckState(Qt.CheckState.Checked if line else Qt.CheckState.Unchecked)
        self.setItem(place, 0, tick)
        for k, role in enumerate(table.roles[:_COLUMNS]):
            cell, is_spread = row.cells[k], k in table.found.spread
            is_read = bool(line and (role or is_spread or k in table.joined) and k not in causes)
            is_own = is_read and role and not is_spread
            text = _understood(line, role, cell) if line and is_own else text_of(cell)
            if isinstance(cell, datetime.date) and not is_own:
                text = show_cell(ORDERS.by_name["due"], text)
            tone = "error" if k in causes else "text" if is_read else "muted"
            item = _item(text or ("?" if k in causes else ""), tone, causes.get(k) or text_of(cell))
            item.setData(_WRITTEN, text_of(cell))
            if is_numeric(cell):
                item.setTextAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
            if (table.number, row.number, k) in self._hints.mended:
                font = item.font()
                font.setBold(True)
                item.setFont(font)
            self.setItem(place, k + 1, item)

    def _show_choosers(self, roles: list[str], offered: set[str], also_read: set[int]) -> None:
        choices = {"": ""} | {role: _(text) for role, text in ROLES.items() if role in offered}
        choosers = self._header.choosers
        for k in [k for k in choosers if k > len(roles)]:
            choosers.pop(k).deleteLater()
        self.resizeColumnToContents(0)
        for k, role in enumerate(roles, 1):
            if k not in choosers:
                choosers[k] = Chooser(partial(self.role_chosen.emit, k - 1))
                choosers[k].setParent(self._header)
                choosers[k].show()
            choices[""] = _("(also read)") if k - 1 in also_read else _("(not used)")
            choosers[k].offer(choices, role)
            least = self.fontMetrics().horizontalAdvance(choices[role]) + 48
            wanted = max(self._header.sectionSizeHint(k), self.sizeHintForColumn(k) if role else 0)
            self.setColumnWidth(k, max(least, min(wanted, _WIDEST)))
        self._header.place_choosers()


def _item(text: str, tone: str, hint: str) -> QTableWidgetItem:
    item = QTableWidgetItem(text[:200])
    item.setForeground(QColor(theme.colour(tone)))
    item.setToolTip(tip(hint[:500]))
    return item


def _understood(line: ListLine, role: str, cell: Cell) -> str:
    values = line.values
    if role in ("grain", "rotate", "ignore-grain"):
        return _("Follows the grain") if values.get("fixed") else _("May turn")
    if role in LENGTHS:
        sides = [values.get(side) for side in (("length", "width") if role == "size" else [role])]
        return " × ".join(f"{number(side, 3, grouped=False)} mm" for side in sides if side)
    if role in ("bands", "length-bands", "width-bands"):
        return " ".join(edge.upper() for edge in EDGES if edge in values)
    if role in ("due", "cut-on"):
        return show_cell(ORDERS.by_name["due"], values.get(role))
    if role == "colour" and "role" in values and "role" not in line.table.roles:
        return text_of(cell)
    value = values.get("material id" if role == "material" else role, "" if role in EDGES else cell)
    if isinstance(value, bool):
        return _("Yes") if value else _("No")
    return number(value, 3, grouped=False) if isinstance(value, int | float) else text_of(value)
