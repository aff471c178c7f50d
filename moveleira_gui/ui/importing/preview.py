"""A table's first rows as they were understood, under a chooser for each column."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import partial

from PySide6.QtCore import QRect, QSize, Qt, Signal
from PySide6.QtGui import QColor, QPainter, QWheelEvent
from PySide6.QtWidgets import QComboBox, QHeaderView, QTableWidget, QTableWidgetItem

from moveleira_gui.files.cells import show_cell
from moveleira_gui.files.lists.grid import Cell, is_numeric, text_of
from moveleira_gui.files.lists.reading import REASONS, Line, Row, Table
from moveleira_gui.files.lists.roles import EDGES, LENGTHS, ROLES
from moveleira_gui.i18n import _, number
from moveleira_gui.shop.schema import ORDERS
from moveleira_gui.ui import theme
from moveleira_gui.ui.widgets import tip

_ROWS = 100  # the first ones, and as many again of those with a mistake
_COLUMNS = 80
_WIDEST = 200  # pixels


class Chooser(QComboBox):
    """Calls `chosen` with the key of the user's choice. The wheel scrolls past it."""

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
    """The file's own titles, each below its column's chooser."""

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


class Preview(QTableWidget):
    role_chosen = Signal(int, str)

    def __init__(self) -> None:
        super().__init__()
        self._header = _Header()
        self.setHorizontalHeader(self._header)
        self.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.setHorizontalScrollMode(QTableWidget.ScrollMode.ScrollPerPixel)
        self.setTabKeyNavigation(False)
        self.setWordWrap(False)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)

    def chooser(self, column: int) -> Chooser:
        """Of the file's column, counted from 0. The preview's first column is the row's status."""
        return self._header.choosers[column + 1]

    def show_table(self, table: Table) -> None:
        lines = {line.row: line for line in table.lines}
        rows = [row for row in table.rows[: 5 * _ROWS] if any(row.cells)][:_ROWS]
        later = table.rows[table.rows.index(rows[-1]) + 1 :] if rows else table.rows
        rows += [r for r in later if r.number in lines and lines[r.number].faults][:_ROWS]
        roles = table.roles[:_COLUMNS]
        self.setRowCount(len(rows))
        self.setColumnCount(len(roles) + 1)
        self.setVerticalHeaderLabels([str(row.number) for row in rows])
        self.setHorizontalHeaderLabels(["", *map(table.column_title, range(len(roles)))])
        for place, row in enumerate(rows):
            self._show_row(place, row, table, lines.get(row.number))
        self._show_choosers(roles)

    def _show_row(self, place: int, row: Row, table: Table, line: Line | None) -> None:
        faults = line.faults if line else {}
        causes = {table.column_of(role): cause for role, cause in faults.items()}
        reason = table.left_out.get(row.number)
        status = _("Mistake") if faults else _(REASONS[reason]) if reason else "✓" * bool(line)
        tone = "error" if faults else "good" if line else "muted"
        self.setItem(place, 0, _item(status, tone, "\n".join(faults.values())))
        for k, role in enumerate(table.roles[:_COLUMNS]):
            cell = row.cells[k]
            is_read = line is not None and role and k not in causes
            text = _understood(line, role, cell) if line and is_read else text_of(cell)
            tone = "error" if k in causes else "text" if is_read else "muted"
            item = _item(text or "?" * (k in causes), tone, causes.get(k) or text_of(cell))
            if is_numeric(cell):
                item.setTextAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
            self.setItem(place, k + 1, item)

    def _show_choosers(self, roles: list[str]) -> None:
        choices = {"": _("(not used)")} | {role: _(text) for role, text in ROLES.items()}
        choosers = self._header.choosers
        for k in [k for k in choosers if k > len(roles)]:
            choosers.pop(k).deleteLater()
        self.resizeColumnToContents(0)
        for k, role in enumerate(roles, 1):
            if k not in choosers:
                choosers[k] = Chooser(partial(self.role_chosen.emit, k - 1))
                choosers[k].setParent(self._header)
                choosers[k].show()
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


def _understood(line: Line, role: str, cell: Cell) -> str:
    values = line.values
    if role in ("grain", "rotate", "ignore-grain"):
        return _("Follows the grain") if values.get("fixed") else _("May turn")
    if role in LENGTHS:
        sides = [values.get(side) for side in (("length", "width") if role == "size" else [role])]
        return " × ".join(f"{number(side, 3, grouped=False)} mm" for side in sides if side)
    if role in ("bands", "length-bands", "width-bands"):
        return " ".join(edge.upper() for edge in EDGES if edge in values)
    if role == "due":
        return show_cell(ORDERS.by_name["due"], values.get(role))
    value = values.get("material id" if role == "material" else role, "" if role in EDGES else cell)
    if isinstance(value, bool):
        return _("Yes") if value else _("No")
    return number(value, 3, grouped=False) if isinstance(value, int | float) else text_of(value)
