"""A plan's patterns as a column of small pictures, each drawn when it first comes into view."""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from typing import Any

from PySide6.QtCore import QAbstractListModel, QModelIndex, QSize, Qt, Signal
from PySide6.QtGui import QIcon, QPainter, QPixmap
from PySide6.QtWidgets import QListView

from moveleira_gui.drawing.layout import Layout, View
from moveleira_gui.drawing.lettering import Lettering
from moveleira_gui.drawing.marks import Page, Rect
from moveleira_gui.drawing.styles import THUMBNAIL
from moveleira_gui.i18n import _, number
from moveleira_gui.reports.captions import caption
from moveleira_gui.shop.project.nouns import Project
from moveleira_gui.shop.sheet.offcuts import Offcut
from moveleira_gui.shop.sheet.pattern import Pattern
from moveleira_gui.ui.printing.painter import paint_page
from moveleira_gui.ui.tables.model import Index, Role

SIZE = QSize(96, 64)
_BAR_HEIGHT = 40
_ROOT = QModelIndex()


def picture(layout: Layout, size: QSize, ratio: float) -> QPixmap:
    """Return a picture of a pattern, centred in `size`, at `ratio` device pixels to a pixel."""
    (width, height), sheet = (size.width(), size.height()), layout.whole
    bar = 0 if sheet.width else min(height / 3, _BAR_HEIGHT)
    scale = min((width - 2) / sheet.length, (height - 2) / (sheet.width or 1))
    x, y = (width - scale * sheet.length) / 2, (height - scale * sheet.width - bar) / 2
    view = View(x, y, scale, Rect(0, 0, width, height), bar)
    pixmap = QPixmap(size * ratio)
    pixmap.setDevicePixelRatio(ratio)
    pixmap.fill(Qt.GlobalColor.transparent)
    with QPainter(pixmap) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        paint_page(painter, Page(width, height, layout.marks(view) + Lettering(layout, view).marks))
    return pixmap


class _Pictures(QAbstractListModel):
    def __init__(self, view: Thumbnails) -> None:
        super().__init__(view)
        self._view = view
        self.layouts: list[Layout] = []
        self.drawn: dict[int, QIcon] = {}

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.layouts)

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        row, layout = index.row(), self.layouts[index.row()]
        if role == Role.DisplayRole:
            sheets = sum(pattern.count for pattern in layout.stack)
            return f"{number(sheets)} × {self._view.remark(row)}".strip()
        if role in (Role.ToolTipRole, Role.AccessibleTextRole):
            return f"{caption(layout.project, *layout.stack)} {self._view.remark(row)}".strip()
        if role == Role.DecorationRole:
            if row not in self.drawn:
                size = SIZE if layout.whole.width else QSize(SIZE.width(), SIZE.height() // 2)
                pixmap = picture(layout, size, self._view.devicePixelRatioF())
                self.drawn[row] = QIcon(pixmap)
                self.drawn[row].addPixmap(pixmap, QIcon.Mode.Selected)
            return self.drawn[row]
        return None


class Thumbnails(QListView):
    """Small pictures of patterns, in a column or in rows. `chosen` has the current one's index."""

    chosen = Signal(int)

    def __init__(self, *, in_rows: bool = False) -> None:
        super().__init__()
        self.setViewMode(self.ViewMode.IconMode)
        self.setMovement(self.Movement.Static)
        self.setWrapping(in_rows)
        self.setResizeMode(self.ResizeMode.Adjust)
        self.setUniformItemSizes(True)
        self.setIconSize(SIZE)
        self.setSpacing(3)
        self.setAccessibleName(_("Patterns"))
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        if in_rows:
            self.setUniformItemSizes(False)  # a day has bars among its sheets
            self.setGridSize(SIZE + QSize(16, self.fontMetrics().height() + 12))
        else:
            self.setFlow(self.Flow.TopToBottom)  # a screen has more width to spare than height
            self.setFixedWidth(SIZE.width() + self.verticalScrollBar().sizeHint().width() + 22)
        self.remark: Callable[[int], str] = lambda row: ""  # a word beside a pattern's count
        self._pictures = _Pictures(self)
        self.setModel(self._pictures)

    def show_patterns(
        self,
        project: Project,
        patterns: Sequence[Pattern],
        offcuts: Sequence[Offcut],
        current: int,
        highlighted: Collection[str] = (),
    ) -> None:
        """Show these patterns, select the row `current`, and mark the parts `highlighted`.

        A mixed stack takes one row. The column scrolls only as far as it must to show that row.
        """
        pictures, scrolled = self._pictures, self.verticalScrollBar().value()
        old = {
            id(pictures.layouts[row].pattern.tree): (pictures.layouts[row], icon)
            for row, icon in pictures.drawn.items()
        }
        pictures.beginResetModel()
        pictures.drawn = {}
        pictures.layouts = Layout.of_plan(project, patterns, offcuts, THUMBNAIL, highlighted)
        for row, layout in enumerate(pictures.layouts):  # most of an edited plan is as it was
            if (known := old.get(id(layout.pattern.tree))) and known[0] == layout:
                pictures.drawn[row] = known[1]
        pictures.endResetModel()
        self.doItemsLayout()
        self.verticalScrollBar().setValue(scrolled)
        self.go_to(min(current, len(pictures.layouts) - 1))

    def go_to(self, row: int) -> None:
        self.setCurrentIndex(self._pictures.index(row))

    def currentChanged(self, current: Index, previous: Index) -> None:
        super().currentChanged(current, previous)
        if current.isValid():
            self.chosen.emit(current.row())
