"""A grid that answers the keyboard and the clipboard as a spreadsheet does."""

from __future__ import annotations

import csv
import io
from collections.abc import Callable

from PySide6.QtCore import QItemSelectionModel, QModelIndex, Qt, QTimer, Signal
from PySide6.QtGui import (
    QAction,
    QInputMethodEvent,
    QKeyEvent,
    QKeySequence,
    QResizeEvent,
    QShowEvent,
    QStatusTipEvent,
)
from PySide6.QtWidgets import QAbstractItemDelegate, QApplication, QTableView, QWidget

from moveleira_gui.i18n import _, ngettext
from moveleira_gui.ui.tables.editor import ENTER, CellEditor
from moveleira_gui.ui.tables.fitting import fit
from moveleira_gui.ui.tables.model import GridModel, Index

_EDITABLE = Qt.ItemFlag.ItemIsEditable


class GridView(QTableView):
    """The view of a `GridModel`, with a spreadsheet's keys to copy, paste and fill down."""

    row_changed = Signal(int)  # in the model's own order; -1 for none

    def __init__(self, model: GridModel) -> None:
        super().__init__()
        self.grid = model
        # Offered each pasted text first; true when it has dealt with it.
        self.divert_paste: Callable[[str], bool] = lambda text: False
        self.stretch: int | None = None  # the column that takes the spare room
        self.wanted: set[int] = set()  # unused columns that the user has asked to see
        self._fitting = QTimer(self, singleShot=True, interval=0)
        self._fitting.timeout.connect(self._widen)
        self._place = (-1, -1)
        self._tabbed = (-1, -1, -1)
        model.setParent(self)
        model.rearrange()
        self.setModel(model)
        self.setItemDelegate(CellEditor(self))
        self.setAlternatingRowColors(True)
        self.setHorizontalScrollMode(self.ScrollMode.ScrollPerPixel)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 10)
        header = self.horizontalHeader()
        header.setHighlightSections(False)
        # With the view's own selection, each paint of the header would check every cell.
        header.setSelectionModel(QItemSelectionModel(model, self))
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.setSortIndicatorClearable(True)
        self.setSortingEnabled(True)
        model.modelAboutToBeReset.connect(self._remember_place)
        model.modelReset.connect(self._return_to_place)
        model.modelReset.connect(self._widen)
        model.rowsInserted.connect(self._widen)
        for signal in (model.dataChanged, self.verticalScrollBar().valueChanged):
            signal.connect(self._widen_soon)
        self._add_actions(edits=type(model).write is not GridModel.write)
        self.fit_columns()

    def _add_actions(self, edits: bool) -> None:
        keys = QKeySequence.StandardKey
        entries: list[tuple[bool, str, Callable[[], None], QKeySequence.StandardKey | str]] = [
            (edits, _("Cut cells"), self.cut, keys.Cut),
            (True, _("Copy"), self.copy, keys.Copy),
            (edits, _("Paste"), self.paste, keys.Paste),
            (edits, _("Fill down"), self.fill_down, "Ctrl+D"),
            (edits, _("Clear cells"), self.clear_cells, keys.Delete),
            (self.grid.grows, _("Add a row"), self.add_row, "Ctrl++"),
            (self.grid.grows, _("Remove rows"), self.remove_rows, "Ctrl+-"),
            (True, _("Sort by this column"), self.sort_here, "Ctrl+Shift+L"),
        ]
        for offered, text, slot, key in entries:
            if offered:
                action = QAction(text, self)
                action.setShortcut(QKeySequence(key))
                action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
                action.triggered.connect(slot)
                self.addAction(action)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)

    def fit_columns(self, *, only_widen: bool = False) -> None:
        """Hide the columns that do not apply, and size the others to their texts."""
        unused = self.grid.unused_columns() - self.wanted - {self.currentIndex().column()}
        for place in range(len(self.grid.columns)):
            if self.isColumnHidden(place) != (place in unused):
                self.setColumnHidden(place, place in unused)
        fit(self, self.grid, self.stretch, only_widen=only_widen)

    def _widen(self) -> None:
        self.fit_columns(only_widen=True)

    def _widen_soon(self) -> None:
        if self.isVisible():
            self._fitting.start()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fitting.start()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._fitting.start()

    def _in_sight(self) -> list[int]:
        return [k for k in range(len(self.grid.columns)) if not self.isColumnHidden(k)]

    def current_row(self) -> int:
        index = self.currentIndex()
        row = self.grid.source_row(index.row()) if index.isValid() else -1
        return row if row < self.grid.size() else -1

    def go_to(self, row: int, column: int = 0) -> None:
        shown = self.grid.shown_row(row)
        if shown is not None:
            self.put_cursor(self.grid.index(shown, column))

    def put_cursor(self, index: Index) -> None:
        """Move the cursor to a cell and select only it, or its row where rows are selected whole.

        Unlike `setCurrentIndex`, this does not add to the selection while Ctrl is held.
        """
        selection = self.selectionModel()
        whole = self.selectionBehavior() == self.SelectionBehavior.SelectRows
        command = selection.SelectionFlag.ClearAndSelect
        selection.setCurrentIndex(
            index, command | selection.SelectionFlag.Rows if whole else command
        )

    def finish_typing(self) -> None:
        if editor := self.indexWidget(self.currentIndex()):
            self.commitData(editor)
            self.closeEditor(editor, QAbstractItemDelegate.EndEditHint.NoHint)

    def copy(self) -> None:
        rows, columns = self._selected()
        text = io.StringIO()
        lines = ([self.grid.shown_text(row, column) for column in columns] for row in rows)
        csv.writer(text, "excel-tab", lineterminator="\n").writerows(lines)
        QApplication.clipboard().setText(text.getvalue())

    def cut(self) -> None:
        self.copy()
        self.clear_cells()

    def paste(self) -> None:
        """Paste the clipboard's cells, unless `divert_paste` takes them.

        One copied cell fills the selection. A block lands at its top left corner, and may add rows.
        """
        text = QApplication.clipboard().text()
        block = split_block(text)
        if not block or self.divert_paste(text):
            return
        if len(block) == len(block[0]) == 1 and self._cells():
            self.grid.enter(dict.fromkeys(self._cells(), block[0][0]))
        else:
            rows, columns = self._selected()
            end = self.grid.rowCount() - 1 if self.grid.grows else 0
            top, left = (rows[0], columns[0]) if rows else (end, 0)
            places = [k for k in self._in_sight() if k >= left]
            if (beyond := max(map(len, block)) - len(places)) > 0:
                self._say_left_out(beyond)
            self.grid.enter(
                {
                    (top + down, place): cell
                    for down, line in enumerate(block)
                    for place, cell in zip(places, line, strict=False)
                }
            )
        self._widen()

    def _say_left_out(self, count: int) -> None:
        text = ngettext(
            "{count} column did not fit in the table, and was left out.",
            "{count} columns did not fit in the table, and were left out.",
            count,
        )
        QApplication.sendEvent(self, QStatusTipEvent(text.format(count=count)))

    def fill_down(self) -> None:
        """Copy the first selected row to the others, or the row above to a single one."""
        rows = self._selected()[0]
        source = rows[0] - (len(rows) == 1) if rows else -1
        if source >= 0:
            self.grid.enter({(r, c): self.grid.shown_text(source, c) for r, c in self._cells()})

    def clear_cells(self) -> None:
        """Empty the selected cells, or remove their rows if every column is selected."""
        if self.grid.grows and self._selected()[1] == self._in_sight():
            self.remove_rows()
        else:
            self.grid.enter(dict.fromkeys(self._cells(), ""))

    def add_row(self) -> None:
        blank = self.grid.index(self.grid.rowCount() - 1, 0)
        self.setFocus()
        self.put_cursor(blank)
        self.edit(blank)

    def remove_rows(self) -> None:
        if rows := self.selected_rows():
            self.grid.remove(rows)

    def selected_rows(self) -> set[int]:
        """Return the selected rows, numbered in the model's own order, without the blank row."""
        return {self.grid.source_row(row) for row in self._selected()[0]} - {self.grid.size()}

    def sort_here(self) -> None:
        header, column = self.horizontalHeader(), self.currentIndex().column()
        up, down = Qt.SortOrder.AscendingOrder, Qt.SortOrder.DescendingOrder
        again = header.sortIndicatorSection() == column and header.sortIndicatorOrder() == up
        self.sortByColumn(column, down if again else up)

    def _cells(self) -> list[tuple[int, int]]:
        # Read the selection by ranges: an index for each of 80,000 cells takes seconds.
        places = self._in_sight()
        return [
            (row, column)
            for block in self.selectionModel().selection().toList()
            for row in range(block.top(), block.bottom() + 1)
            for column in places
            if block.left() <= column <= block.right()
        ]

    def _selected(self) -> tuple[list[int], list[int]]:
        cells = self._cells()
        return sorted({row for row, _column in cells}), sorted({column for _row, column in cells})

    def _remember_place(self) -> None:
        self._place = self.currentIndex().row(), self.currentIndex().column()

    def _return_to_place(self) -> None:
        row, column = self._place
        place = self.grid.index(min(row, self.grid.rowCount() - 1), column)
        if place.isValid():
            self.put_cursor(place)
        else:
            self.row_changed.emit(-1)

    def currentChanged(self, current: Index, previous: Index) -> None:
        super().currentChanged(current, previous)
        if current.row() != previous.row():
            self.row_changed.emit(self.current_row())

    def closeEditor(self, editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        super().closeEditor(editor, hint)
        self._widen()
        if hint == QAbstractItemDelegate.EndEditHint.SubmitModelCache:
            self._step_down()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() not in ENTER:
            super().keyPressEvent(event)
        elif self.state() != self.State.EditingState:
            self._step_down()

    def inputMethodEvent(self, event: QInputMethodEvent) -> None:
        """Open the cell's editor and pass it a letter composed with a dead key, such as "ã".

        Left to itself, Qt would open the editor and lose the letter.
        """
        index = self.currentIndex()
        if event.commitString() and not self.indexWidget(index) and index.flags() & _EDITABLE:
            self.edit(index)
            if editor := self.indexWidget(index):
                editor.inputMethodEvent(event)
        else:
            super().inputMethodEvent(event)

    def moveCursor(self, action: QTableView.CursorAction, keys: Qt.KeyboardModifier) -> QModelIndex:
        """Return the cell to move to, letting Tab leave the table where Qt would wrap round."""
        target, current = super().moveCursor(action, keys), self.currentIndex()
        onwards = (target.row(), target.column()) > (current.row(), current.column())
        wraps = {self.CursorAction.MoveNext: not onwards, self.CursorAction.MovePrevious: onwards}
        if action == self.CursorAction.MoveNext:
            self._tabbed = self._first_column(), target.row(), target.column()
        return current if wraps.get(action) else target

    def _first_column(self) -> int:
        """Return the column where the run of Tab presses that led to the current cell began."""
        first, *reached = self._tabbed
        current = self.currentIndex()
        # Focus that comes in by Tab asks for the next cell while there is no current one.
        return max(first if reached == [current.row(), current.column()] else current.column(), 0)

    def _step_down(self) -> None:
        below = self.grid.index(self.currentIndex().row() + 1, self._first_column())
        if below.isValid():
            self.put_cursor(below)


def split_block(text: str) -> list[list[str]]:
    """Return the clipboard's text as rows of cells.

    A spreadsheet quotes the cells that hold a tab or a line break.
    """
    try:
        block = list(csv.reader(io.StringIO(text, newline=""), "excel-tab", strict=True))
    except csv.Error:
        block = [line.split("\t") for line in text.splitlines()]
    return [line or [""] for line in block]
