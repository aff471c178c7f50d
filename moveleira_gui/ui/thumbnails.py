"""A plan's patterns as a column of small pictures, each drawn when it first comes into view."""

from __future__ import annotations

from typing import Any

from PySide6.QtCore import QAbstractListModel, QModelIndex, QSize, Qt, Signal
from PySide6.QtGui import QIcon, QPainter, QPixmap
from PySide6.QtWidgets import QListView

from moveleira_gui.drawing.captions import caption
from moveleira_gui.drawing.layout import Layout, View
from moveleira_gui.drawing.marks import Page, Rect
from moveleira_gui.drawing.styles import THUMBNAIL
from moveleira_gui.i18n import _, number
from moveleira_gui.shop.plan import Plan
from moveleira_gui.shop.project import Project
from moveleira_gui.ui.printing.painter import paint_page
from moveleira_gui.ui.tables.model import Index, Role

SIZE = QSize(96, 64)
_ROOT = QModelIndex()


class _Pictures(QAbstractListModel):
    def __init__(self, project: Project, plan: Plan, ratio: float) -> None:
        super().__init__()
        self._project, self._plan, self._ratio = project, plan, ratio
        self._drawn: dict[int, QIcon] = {}

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self._plan.patterns)

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        row, pattern = index.row(), self._plan.patterns[index.row()]
        if role == Role.DisplayRole:
            return f"{number(pattern.count)} ×"
        if role in (Role.ToolTipRole, Role.AccessibleTextRole):
            return caption(self._project, pattern)
        if role == Role.DecorationRole:
            if row not in self._drawn:
                self._drawn[row] = self._draw(row)
            return self._drawn[row]
        return None

    def _draw(self, row: int) -> QIcon:
        kept = {offcut.node: "" for offcut in self._plan.offcuts if offcut.pattern == row}
        layout = Layout(self._project, self._plan.patterns[row], THUMBNAIL, kept)
        (width, height), sheet = (SIZE.width(), SIZE.height()), layout.whole
        scale = min((width - 2) / sheet.length, (height - 2) / sheet.width)
        x, y = (width - scale * sheet.length) / 2, (height - scale * sheet.width) / 2
        marks = layout.marks(View(x, y, scale, Rect(0, 0, width, height)))
        pixmap = QPixmap(SIZE * self._ratio)
        pixmap.setDevicePixelRatio(self._ratio)
        pixmap.fill(Qt.GlobalColor.transparent)
        with QPainter(pixmap) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            paint_page(painter, Page(width, height, marks))
        icon = QIcon(pixmap)
        icon.addPixmap(pixmap, QIcon.Mode.Selected)
        return icon


class Thumbnails(QListView):
    chosen = Signal(int)

    def __init__(self) -> None:
        super().__init__()
        self.setViewMode(self.ViewMode.IconMode)
        self.setMovement(self.Movement.Static)
        self.setWrapping(False)
        self.setUniformItemSizes(True)
        self.setIconSize(SIZE)
        self.setSpacing(3)
        self.setAccessibleName(_("Patterns"))
        self.setFlow(self.Flow.TopToBottom)  # a screen has more width to spare than height
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setFixedWidth(SIZE.width() + self.verticalScrollBar().sizeHint().width() + 22)

    def show_plan(self, project: Project, plan: Plan, current: int) -> None:
        self._pictures = _Pictures(project, plan, self.devicePixelRatioF())
        self.setModel(self._pictures)
        self.setCurrentIndex(self._pictures.index(min(current, len(plan.patterns) - 1)))

    def currentChanged(self, current: Index, previous: Index) -> None:
        super().currentChanged(current, previous)
        if current.isValid():
            self.chosen.emit(current.row())
