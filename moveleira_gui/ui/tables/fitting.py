"""The widths and heights that show all of a grid's text without scrolling sideways."""

from __future__ import annotations

from PySide6.QtCore import Qt
from PySide6.QtGui import QFontMetrics
from PySide6.QtWidgets import QTableView

from moveleira_gui.ui.tables.model import GridModel, folded

_FIRST_ROWS = 30  # are measured besides those in view, which keeps this quick at any length
_PADDING, _ROW_PADDING = 18, 8
_NARROWEST, _TYPING_ROOM = 16, 11  # characters: of a column whose text wraps, and of an empty one


def fit(view: QTableView, grid: GridModel, stretch: int | None, *, only_widen: bool) -> None:
    """Size the columns by their texts. The column `stretch` takes the room that is left.

    Where there is too little, the titles fold, and then the longest texts wrap.
    """
    font = view.font()
    font.setBold(True)
    plain, bold, room = view.fontMetrics(), QFontMetrics(font), view.viewport().width()
    top, letter = max(view.rowAt(0), 0), plain.averageCharWidth()
    in_view = range(top, top + view.viewport().height() // plain.height() + 1)
    places = [k for k in range(len(grid.columns)) if not view.isColumnHidden(k)]
    rows = {
        row: bold if grid.is_heading(grid.source_row(row)) else plain
        for row in (*range(_FIRST_ROWS), *in_view)
        if row < grid.rowCount()
    }
    texts = {(row, k): grid.data(grid.index(row, k)) or "" for row in rows for k in places}
    needs = {cell: rows[cell[0]].horizontalAdvance(text) + _PADDING for cell, text in texts.items()}
    cells = {k: max((needs[row, k] for row in rows), default=0) for k in places}
    words = [k for k in places if not (grid.columns[k].numeric or grid.columns[k].flag)]
    cells |= {k: max(cells[k], _TYPING_ROOM * letter) for k in words if grid.columns[k].editable}

    def titled(folds: bool) -> dict[int, int]:
        titles = {
            k: folded(grid.columns[k].title) if folds else grid.columns[k].title for k in places
        }
        return {k: plain.size(0, title).width() + _PADDING for k, title in titles.items()}

    folds = view.isVisible() and sum(max(cells[k], n) for k, n in titled(False).items()) > room
    least = titled(folds)
    widths = {k: max(cells[k], least[k]) for k in places}
    kept = {k: max(widths[k], 0 if k == stretch else view.columnWidth(k)) for k in places}
    if only_widen and sum(kept.values()) <= room:
        widths = kept
    least = {k: max(least[k], _NARROWEST * letter) for k in words}
    while view.isVisible() and sum(widths.values()) > room:
        if not (wide := [k for k in words if widths[k] > least[k]]):
            break
        widths[max(wide, key=widths.__getitem__)] -= letter
    if stretch in widths:
        widths[stretch] += max(room - sum(widths.values()), 0)
    if folds != grid.folds_titles:
        grid.folds_titles = folds
        grid.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, len(grid.columns) - 1)
    for k, width in widths.items():
        view.setColumnWidth(k, width)
    for row, metrics in rows.items():
        heights = (
            metrics.boundingRect(
                0, 0, widths[k] - _PADDING, 0, Qt.TextFlag.TextWordWrap, texts[row, k]
            ).height()
            for k in places
            if needs[row, k] > widths[k]
        )
        view.setRowHeight(row, max([plain.height() + 2, *heights]) + _ROW_PADDING)
