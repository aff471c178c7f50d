"""Marking the defects of a sheet or an offcut with the mouse."""

from __future__ import annotations

import itertools

from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QDialog, QLineEdit, QWidget

from moveleira_gui.files.cells import parse_cell, show_cell
from moveleira_gui.files.references import codes
from moveleira_gui.i18n import _
from moveleira_gui.reports.captions import stock_size
from moveleira_gui.shop.cut_tree import Defect
from moveleira_gui.shop.lengths import MM
from moveleira_gui.shop.project.nouns import Document, Stock
from moveleira_gui.shop.project.schema import STOCK
from moveleira_gui.shop.project.values import DEFECTS, MAX_DEFECTS, BadValue
from moveleira_gui.ui import theme
from moveleira_gui.ui.dialogs import lay_out, tell
from moveleira_gui.ui.widgets import button, column, label, row
from moveleira_gui.ui.workspace import Workspace

_FIELD = STOCK.by_name["defects"]
_MARGIN, _BAR = 16, 60  # pixels
_GRID = 10 * MM  # a mark grows outwards to this, since a mouse is less exact


class SheetCanvas(QWidget):
    """A sheet to scale. A drag marks a defect on it, and a click takes one away."""

    changed = Signal()

    def __init__(self, stock: Stock) -> None:
        super().__init__()
        self.stock, self.defects = stock, list(stock.defects)
        self._drag: tuple[QPointF, QPointF] | None = None
        self.setCursor(Qt.CursorShape.CrossCursor)

    @property
    def scale(self) -> float:
        across = (self.height() - 2 * _MARGIN) / (self.stock.width or 1)
        return min((self.width() - 2 * _MARGIN) / self.stock.length, across)

    def rect_of(self, place: Defect) -> QRectF:
        x, y, length, width = (side * self.scale for side in place)
        return QRectF(_MARGIN + x, _MARGIN + y, length, width if self.stock.width else _BAR)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setBrush(QColor(theme.colour("wood")))
            painter.drawRect(self.rect_of(Defect(0, 0, self.stock.length, self.stock.width)))
            painter.setBrush(QColor(theme.colour("error")))
            for defect in filter(None, [*self.defects, self._dragged()]):
                painter.drawRect(self.rect_of(defect))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._drag = event.position(), event.position()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._drag = self._drag and (self._drag[0], event.position())
        self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self.mouseMoveEvent(event)
        if not (defect := self._dragged()):
            self.defects = [
                d for d in self.defects if not self.rect_of(d).contains(event.position())
            ]
        elif len(self.defects) < MAX_DEFECTS:
            self.defects.append(defect)
        self._drag = None
        self.changed.emit()

    def _dragged(self) -> Defect | None:
        if not self._drag or (self._drag[1] - self._drag[0]).manhattanLength() < 4:
            return None
        rect = QRectF(*self._drag).normalized().translated(-_MARGIN, -_MARGIN)

        def span(near: float, far: float, most: int) -> tuple[int, int]:
            start = max(int(near / self.scale // _GRID) * _GRID, 0)
            return start, min(int(far / self.scale // _GRID + 1) * _GRID, most) - start

        x, length = span(rect.left(), rect.right(), self.stock.length)
        y, width = span(rect.top(), rect.bottom(), self.stock.width) if self.stock.width else (0, 0)
        return (
            Defect(x, y, length, width) if length > 0 and width >= bool(self.stock.width) else None
        )


class DefectsDialog(QDialog):
    """A dialog that marks one sheet of a stock row. If the row has more, that one gets its own."""

    def __init__(self, workspace: Workspace, stock: Stock) -> None:
        super().__init__(workspace.window)
        self.setWindowTitle(_("Mark defects"))
        self._draft, self.canvas, self.text = workspace.draft, SheetCanvas(stock), QLineEdit()
        self.text.setAccessibleName(_("Defects"))
        self.text.setPlaceholderText(_("Size and place, such as 300 x 120 @ 0 x 50"))
        title = label(f"{stock.material} · {stock_size(stock)} · {stock.id}", "heading")
        hint = _(
            "Drag over each defect, or click one to take it away. Places count from the top left "
            "corner, with the face up. Mark that corner on the sheet itself."
        )
        self.keep_button = button(_("Keep the marks"), self._keep, primary=True)
        below = row(self.text, self.keep_button, button(_("Cancel"), self.reject), grow=self.text)
        lay_out(self, column(title, label(hint, "muted"), self.canvas, below, grow=self.canvas))
        self.resize(workspace.window.size() * 0.75)
        self.canvas.changed.connect(self._show_text)
        self.text.textEdited.connect(self._read_text)
        self._show_text()

    def _show_text(self) -> None:
        self.text.setText(show_cell(_FIELD, DEFECTS.write(self.canvas.defects)))
        self.canvas.update()

    def _read_text(self) -> str:
        """Draw the defects that are typed, or return why they cannot be read."""
        try:
            self.canvas.defects = list(DEFECTS.read(parse_cell(_FIELD, self.text.text()) or []))
        except BadValue as bad:
            return str(bad)
        self.canvas.update()
        return ""

    def _keep(self) -> None:
        if cause := self._read_text():
            tell(self, cause)
            return
        marked = _marked(self._draft.document, self.canvas.stock.id, self.canvas.defects)
        self._draft.replace(marked, self.windowTitle())
        self.accept()


def _marked(document: Document, code: str, defects: list[Defect]) -> Document:
    rows, taken = list(document["stock"]), codes(document, ["stock"])
    old = rows[place := taken.index(code)]
    new = {k: v for k, v in (old | {"defects": DEFECTS.write(defects)}).items() if v != []}
    held = old.get("quantity", 1 if old.get("offcut") else None)
    if old.get("defects") or held == 1 or not defects:
        rows[place] = new
    else:
        own = next(name for k in itertools.count(1) if (name := f"{code}-D{k}") not in taken)
        rest = old | {"quantity": held - 1} if held else old
        rows[place : place + 1] = [rest, new | {"id": own, "quantity": 1}]
    return document | {"stock": rows}
