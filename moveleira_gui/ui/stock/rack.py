"""The rack of offcuts, each drawn to the same scale so that it can be found by its shape."""

from __future__ import annotations

from typing import Any

from PySide6.QtCore import QAbstractListModel, QModelIndex, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QColor, QPainter, QPixmap, QShowEvent
from PySide6.QtWidgets import QComboBox, QListView, QWidget

from moveleira_gui.files.references import codes
from moveleira_gui.i18n import _, ngettext, number
from moveleira_gui.reports.captions import stock_size
from moveleira_gui.shop.project.nouns import Stock
from moveleira_gui.ui import theme
from moveleira_gui.ui.draft import Draft
from moveleira_gui.ui.tables.model import Index, Role
from moveleira_gui.ui.widgets import column, label, row

_PICTURE = QSize(190, 110)
_BAR = 8  # pixels
_ROOT = QModelIndex()


class _Offcuts(QAbstractListModel):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.stock: list[Stock] = []
        self._scale = 0.0  # pixels per micrometre

    def show(self, stock: list[Stock]) -> None:
        if stock != self.stock:
            self.beginResetModel()
            room = _PICTURE - QSize(2, 2)
            scales = (min(room.width() / s.length, room.height() / (s.width or 1)) for s in stock)
            self.stock, self._scale = stock, min(scales, default=0)
            self.endResetModel()

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.stock)

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        stock = self.stock[index.row()]
        if role == Role.DisplayRole:
            count = f"{number(stock.quantity or 0)} × " if stock.quantity != 1 else ""
            return f"{count}{stock_size(stock)}\n{stock.material}\n{stock.id}"
        return self._picture(stock) if role == Role.DecorationRole else None

    def _picture(self, stock: Stock) -> QPixmap:
        pixmap = QPixmap(_PICTURE)
        pixmap.fill(Qt.GlobalColor.transparent)
        length, width = stock.length * self._scale, stock.width * self._scale or _BAR
        left, top = (_PICTURE.width() - length) / 2, _PICTURE.height() - 1 - width
        with QPainter(pixmap) as painter:
            painter.setPen(QColor(theme.colour("muted")))
            painter.setBrush(QColor(theme.colour("wood")))
            painter.drawRect(QRectF(left, top, length, width))
            painter.setBrush(QColor(theme.colour("error")))
            for x, y, along, across in ([n * self._scale for n in each] for each in stock.defects):
                painter.drawRect(QRectF(left + x, top + y, along, across or width))
        return pixmap


class Rack(QWidget):
    """The offcuts that no work order has reserved, by material and the largest first."""

    edit_wanted = Signal(int)  # the offcut's row among the stock

    def __init__(self, draft: Draft) -> None:
        super().__init__()
        self._draft, self.offcuts = draft, _Offcuts(self)
        self.material = QComboBox(sizeAdjustPolicy=QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.material.setAccessibleName(_("Material"))
        self.total, view = label(role="heading", wrap=False), QListView()
        view.setViewMode(view.ViewMode.IconMode)
        view.setMovement(view.Movement.Static)
        view.setResizeMode(view.ResizeMode.Adjust)
        view.setUniformItemSizes(True)
        view.setGridSize(_PICTURE + QSize(20, 4 * self.fontMetrics().height()))
        view.setAccessibleName(_("Offcuts"))
        view.setModel(self.offcuts)
        hint = _("Offcuts come here as their cycles are booked. Double-click one to correct it.")
        self.view, self.tools = view, row(self.total, None, self.material)
        self.setLayout(column(self.tools, view, label(hint, "muted"), grow=view))
        view.activated.connect(self._edit)
        self.material.activated.connect(self._show)
        draft.checked.connect(self._show)

    def showEvent(self, event: QShowEvent) -> None:
        self._show()

    def _show(self) -> None:
        if not (self.isVisible() and (project := self._draft.valid)):
            return
        held = [stock for stock in project.stock.values() if stock.offcut and stock.quantity]
        held.sort(key=lambda stock: (stock.material, -stock.length * (stock.width or 1)))
        chosen = self.material.currentText()
        self.material.clear()
        self.material.addItems([_("All materials"), *dict.fromkeys(s.material for s in held)])
        self.material.setCurrentText(chosen)
        shown = [s for s in held if not self.material.currentIndex() or s.material == chosen]
        self.offcuts.show(shown)
        count = sum(stock.quantity or 0 for stock in shown)
        self.total.setText(ngettext("{n} offcut", "{n} offcuts", count).format(n=number(count)))

    def current_row(self) -> int:
        """Return the chosen offcut's row among the stock, or -1."""
        if not (index := self.view.currentIndex()).isValid():
            return -1
        return codes(self._draft.document, ["stock"]).index(self.offcuts.stock[index.row()].id)

    def _edit(self) -> None:
        self.edit_wanted.emit(self.current_row())
