"""The sheet or bar that is being edited. Qt paints it, since a drag needs many frames a second."""

from __future__ import annotations

from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QPen, QPixmap
from PySide6.QtWidgets import QApplication, QWidget

from moveleira_gui.drawing.layout import Layout, View
from moveleira_gui.drawing.lettering import Lettering
from moveleira_gui.drawing.marks import Page, Rect, text_at
from moveleira_gui.drawing.styles import SCREEN
from moveleira_gui.i18n import _
from moveleira_gui.shop.cut_tree import Node
from moveleira_gui.shop.editing.move import Point, centre_of, holds
from moveleira_gui.shop.editing.spots import extent
from moveleira_gui.ui import theme
from moveleira_gui.ui.editing.state import EditState
from moveleira_gui.ui.printing.painter import paint_page

_MARGIN, _BAR_HEIGHT = 14, 56  # points
_PIXELS = 96 / 72  # pixels per point
_WAYS = {
    Qt.Key.Key_Left: (-1, 0),
    Qt.Key.Key_Right: (1, 0),
    Qt.Key.Key_Up: (0, -1),
    Qt.Key.Key_Down: (0, 1),
}


class Board(QWidget):
    """The drawing of the sheet or bar being edited, on which pieces are selected and moved."""

    dragged = Signal(QPointF)  # on the screen, since a drag may leave the board
    released = Signal(QPointF)

    def __init__(self, state: EditState) -> None:
        super().__init__()
        self._state = state
        self.highlighted: frozenset[str] = frozenset()
        self.held_at: Point | None = None  # the centre of what the mouse carries
        self.grip: Point = (0, 0)  # from the pointer to that centre
        self._pressed: QPointF | None = None
        self._drawn: tuple[object, QPixmap] = (None, QPixmap())
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAccessibleName(_("Pattern"))
        self.setMinimumSize(240, 140)
        state.changed.connect(self.update)
        state.moved.connect(self.update)

    def point_at(self, pixel: QPointF) -> Point:
        """Return the point of the stock under a pixel, in micrometres. On a bar, y is always 0."""
        view = self._view()
        x, y = pixel.x() / _PIXELS - view.x, pixel.y() / _PIXELS - view.y
        return x / view.scale, 0 if view.bar_height else y / view.scale

    def rect_of(self, node: Node) -> QRectF:
        return QRectF(*(_PIXELS * value for value in self._view().place(node)))

    def _view(self) -> View:
        pattern, window = (
            self._state.pattern,
            Rect(0, 0, self.width() / _PIXELS, self.height() / _PIXELS),
        )
        if pattern is None:
            return View(0, 0, 1, window)
        stock, room = self._state.hand.project.stock[pattern.stock], window.grown(-_MARGIN)
        scale = min(room.width / stock.length, room.height / (stock.width or 1))
        bar = 0 if stock.width else _BAR_HEIGHT
        x, y = window.width - scale * stock.length, window.height - scale * stock.width - bar
        return View(x / 2, y / 2, scale, window, bar)

    def paintEvent(self, event: QPaintEvent) -> None:
        """Paint the pattern, and frame the selection or the places for what is being carried."""
        state = self._state
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(theme.on_paper("base")))
            if state.pattern is None:
                return
            painter.drawPixmap(0, 0, self._sheet())
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            if state.landing and state.landing.target == state.index:
                self._frame(painter, state.landing.node, "good")
            elif state.move:
                for gap in state.move.gaps(state.index):
                    self._frame(painter, gap, "good", Qt.PenStyle.DashLine)
            elif state.selected:
                self._frame(painter, state.selected, "accent")
            if state.move and self.held_at:
                (x, y), (_pieces, length, width) = self.held_at, state.move.load
                ghost = Node(round(x - length / 2), round(y - width / 2), length, width)
                self._frame(
                    painter, ghost, "muted" if state.landing else "error", Qt.PenStyle.DotLine
                )
            if self.hasFocus():
                painter.setPen(QPen(QColor(theme.colour("accent")), 2))
                painter.setBrush(Qt.BrushStyle.NoBrush)
                painter.drawRect(self.rect())

    def _frame(
        self, painter: QPainter, node: Node, colour: str, line: Qt.PenStyle = Qt.PenStyle.SolidLine
    ) -> None:
        ink = QColor(theme.on_paper(colour))
        painter.setPen(QPen(ink, 3, line))
        ink.setAlpha(60)
        painter.setBrush(ink)
        painter.drawRect(
            self.rect_of(Node(node.x, node.y, *extent(node)) if node.children else node)
        )

    def _sheet(self) -> QPixmap:
        state, pattern, view = self._state, self._state.pattern, self._view()
        assert pattern
        kept = [
            o.node for o in state.hand.plan.offcuts if o.pattern == state.index and not state.move
        ]
        key = (pattern.stock, pattern.tree, kept, view, self.highlighted, id(state.hand.project))
        if key != self._drawn[0]:
            layout = Layout(
                state.hand.project,
                pattern,
                SCREEN,
                dict.fromkeys(kept, ""),
                highlighted=self.highlighted,
            )
            pixmap = QPixmap(self.size() * self.devicePixelRatioF())
            pixmap.setDevicePixelRatio(self.devicePixelRatioF())
            pixmap.fill(Qt.GlobalColor.transparent)
            with QPainter(pixmap) as painter:
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                painter.scale(_PIXELS, _PIXELS)
                marks = layout.marks(view) + Lettering(layout, view).marks
                if layout.has_grain:
                    below = view.place(layout.whole).bottom + 1
                    marks.append(text_at(f"↔ {_('Grain')}", view.x, below, 9, True))
                paint_page(painter, Page(0, 0, marks))
            self._drawn = key, pixmap
        return self._drawn[1]

    def mousePressEvent(self, event: QMouseEvent) -> None:
        """Select a piece (with Shift, its strip), or put down what the keyboard picked up.

        During a drag, any other button than the left one turns what is being carried.
        """
        state, point = self._state, self.point_at(event.position())
        if event.button() != Qt.MouseButton.LeftButton:
            if self._pressed and state.move:
                state.turn()
            return
        if state.move:  # the keyboard picked it up
            state.hold_at(point)
            state.drop()
            return
        piece = state.piece_at(point)
        if not (piece and state.selected and holds(state.selected, point)):
            state.select(piece)
        if event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            state.select(piece)
            state.select_strip()
        if state.selected:
            centre, self._pressed = centre_of(state.selected), event.position()
            self.grip = centre[0] - point[0], centre[1] - point[1]

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self._state.select_strip()
        self.mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._pressed is None:
            return
        if (event.position() - self._pressed).manhattanLength() >= QApplication.startDragDistance():
            self._state.lift()
        if self._state.move:
            self.dragged.emit(event.globalPosition())

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._pressed is not None and event.button() == Qt.MouseButton.LeftButton:
            self._pressed = None
            self.released.emit(event.globalPosition())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Select, pick up, move and put down pieces from the keyboard, or change the pattern."""
        state, key = self._state, Qt.Key(event.key())
        if key in _WAYS:
            (state.step if state.move else state.select_towards)(_WAYS[key])
        elif key in (Qt.Key.Key_Space, Qt.Key.Key_Return, Qt.Key.Key_Enter):
            if state.move:
                state.drop()
            else:
                state.lift()
                state.hold_anywhere()
        elif key in (Qt.Key.Key_PageUp, Qt.Key.Key_PageDown):
            state.go_to(state.index + (1 if key == Qt.Key.Key_PageDown else -1))
            if state.move:
                state.hold_anywhere()
        elif key == Qt.Key.Key_Escape and state.move:
            self._pressed = self.held_at = None
            state.cancel()
        else:
            event.ignore()
