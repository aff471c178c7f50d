"""A plan's patterns as a row of small pictures, each drawn when it first comes into view."""

from __future__ import annotations

from typing import Any

from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PySide6.QtCore import QAbstractListModel, QModelIndex, QSize, Qt, Signal
from PySide6.QtGui import QIcon, QImage, QPixmap
from PySide6.QtWidgets import QListView

from moveleira_gui.drawing.captions import caption
from moveleira_gui.drawing.plot import draw_pattern
from moveleira_gui.drawing.styles import THUMBNAIL
from moveleira_gui.i18n import _, number
from moveleira_gui.shop.plan import Plan
from moveleira_gui.shop.project import Project
from moveleira_gui.ui import theme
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
        inches = (SIZE.width() / 96, SIZE.height() / 96)
        figure = Figure(inches, 96 * self._ratio, facecolor=theme.colour("paper"))
        offcuts = [offcut.node for offcut in self._plan.offcuts if offcut.pattern == row]
        axes = figure.add_axes((0, 0, 1, 1))
        draw_pattern(axes, self._project, self._plan.patterns[row], offcuts, THUMBNAIL)
        pixels, (width, height) = FigureCanvasAgg(figure).print_to_buffer()
        pixmap = QPixmap.fromImage(
            QImage(pixels, width, height, QImage.Format.Format_RGBA8888).copy()
        )
        pixmap.setDevicePixelRatio(self._ratio)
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
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        bar = self.horizontalScrollBar().sizeHint().height()
        self.setFixedHeight(SIZE.height() + self.fontMetrics().height() + bar + 18)

    def show_plan(self, project: Project, plan: Plan, current: int) -> None:
        self._pictures = _Pictures(project, plan, self.devicePixelRatioF())
        self.setModel(self._pictures)
        self.setCurrentIndex(self._pictures.index(min(current, len(plan.patterns) - 1)))

    def currentChanged(self, current: Index, previous: Index) -> None:
        super().currentChanged(current, previous)
        if current.isValid():
            self.chosen.emit(current.row())
