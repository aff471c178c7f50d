"""The board of a month's days and their lots, on which a lot is carried to another day."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QPoint, QRect, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QPen, QResizeEvent
from PySide6.QtWidgets import QApplication, QWidget

from moveleira_gui.i18n import _
from moveleira_gui.reports.board import BoardDay, Lot
from moveleira_gui.ui import theme

_GAP, _INSET, _BAR = 5, 5, 4
_TEXT = Qt.TextFlag.TextWordWrap | Qt.AlignmentFlag.AlignVCenter
_STEPS = {Qt.Key.Key_Left: -1, Qt.Key.Key_Right: 1, Qt.Key.Key_Up: -1, Qt.Key.Key_Down: 1}


class _Box(NamedTuple):
    rect: QRect
    day: int  # its index among the board's days and periods
    lot: Lot | None = None


class DayBoard(QWidget):
    """A row of days for each week, under their period's heading, with a card for each lot.

    The arrows pick a day or a lot. Space picks the lot up and puts it down, and Escape gives up.
    """

    picked = Signal()
    opened = Signal()  # by a double click
    looked_at = Signal(QPoint)  # the point that should be in view
    lot_moved = Signal(object, object)  # a Lot, and the date on which it was put down

    def __init__(self) -> None:
        super().__init__()
        self.days: Sequence[BoardDay] = ()
        self.day = 0  # the one that is picked, with the lot on it
        self.lot: Lot | None = None
        self.target: int | None = None  # the day over which the picked lot is, or is being tried
        self._is_carrying, self._pressed = False, QPoint()
        self._boxes: list[_Box] = []
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAccessibleName(_("Days and their lots"))

    def show_days(self, days: Sequence[BoardDay], day: int) -> None:
        self.days, self.target, self._is_carrying = days, None, False
        self._lay_out()
        self.pick(day, self.lot if days and self.lot in days[day].lots else None)

    def pick(self, day: int, lot: Lot | None = None) -> None:
        self.day, self.lot = day, lot
        if self.days:
            self.setAccessibleDescription(lot.text if lot else self.days[day].title)
            self.looked_at.emit(self.rect_of(day, lot).topLeft())
        self.update()
        self.picked.emit()

    def rect_of(self, day: int, lot: Lot | None = None) -> QRect:
        return next(box.rect for box in self._boxes if (box.day, box.lot) == (day, lot))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._lay_out()

    def _lay_out(self) -> None:
        metrics, top, self._boxes = self.fontMetrics(), 0, []
        head = metrics.height() + 2 * _INSET
        step = self.width() // (1 + max((each.column for each in self.days), default=0))
        for _row, own in itertools.groupby(enumerate(self.days), lambda each: each[1].row):
            frames, bottom = [], top + head
            for index, day in own:
                left, width = (day.column * step, step) if day.span.is_day else (0, self.width())
                frames.append(_Box(QRect(left, top, width - _GAP, 0), index))
                below = top + head + (metrics.height() + _BAR + _GAP) * day.span.is_day
                for lot in day.lots:
                    inner = width - _GAP - 4 * _INSET
                    height = metrics.boundingRect(0, 0, inner, 0, _TEXT, lot.text).height() + _INSET
                    card = QRect(left + _INSET, below, inner + 2 * _INSET, height)
                    self._boxes.append(_Box(card, index, lot))
                    below += height + 3
                bottom = max(bottom, below + _GAP * day.span.is_day)
            for frame in frames:
                frame.rect.setBottom(bottom)
            self._boxes[:0], top = frames, bottom + _GAP
        self.setMinimumHeight(top)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for rect, index, lot in (b for b in self._boxes if b.rect.intersects(event.rect())):
                if lot:
                    wash = "error wash" if lot.is_late else "info wash" if lot.line else "window"
                    self._frame(painter, rect, wash, lot == self.lot)
                    painter.drawText(rect.adjusted(_INSET, 0, -_INSET, 0), _TEXT, lot.text)
                else:
                    self._paint_day(painter, rect, index)

    def _paint_day(self, painter: QPainter, rect: QRect, index: int) -> None:
        day, line = self.days[index], self.fontMetrics().height()
        wash = "selected" if index == self.target else "base" if day.span.is_day else "window"
        self._frame(painter, rect, wash, index == self.day)
        head = QRect(rect.x() + _INSET, rect.y() + _INSET, rect.width() - 2 * _INSET, line)
        font = self.font()
        font.setBold(True)
        painter.setFont(font)
        painter.drawText(head, Qt.AlignmentFlag.AlignLeft, day.title)
        painter.setFont(self.font())
        painter.setPen(QColor(theme.colour("muted")))
        painter.drawText(head, Qt.AlignmentFlag.AlignRight, day.hours)
        if day.span.is_day:
            painter.drawText(
                head.translated(0, line + _BAR + 4), Qt.AlignmentFlag.AlignLeft, day.note
            )
            bar = QRect(head.x(), head.bottom() + 3, head.width(), _BAR)
            painter.fillRect(bar, QColor(theme.colour("line")))
            bar.setWidth(round(day.load * bar.width()))
            painter.fillRect(bar, QColor(theme.colour("accent")))

    def _frame(self, painter: QPainter, rect: QRect, wash: str, is_picked: bool) -> None:
        painter.setPen(QPen(QColor(theme.colour("accent" if is_picked else "line")), 1 + is_picked))
        painter.setBrush(QColor(theme.colour(wash)))
        painter.drawRoundedRect(rect.adjusted(1, 1, -1, -1), 4, 4)
        painter.setPen(QColor(theme.colour("text")))

    def _at(self, point: QPoint) -> _Box | None:
        return next((box for box in reversed(self._boxes) if box.rect.contains(point)), None)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pressed = event.position().toPoint()
        if box := self._at(self._pressed):
            self._carry(None)
            self.pick(box.day, box.lot)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.opened.emit()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        point = event.position().toPoint()
        if (point - self._pressed).manhattanLength() >= QApplication.startDragDistance():
            box = self._at(point)
            self._carry(box.day if box and self.days[box.day].span.is_day else self.day)
            self.looked_at.emit(point)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._put_down()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Pick a day or a lot with the arrows, or carry the lot from day to day."""
        key = Qt.Key(event.key())
        step = _STEPS.get(key, 0) if self.days else 0
        if step and self._is_carrying and self.target is not None:
            ahead = range(self.target + step, len(self.days) if step > 0 else -1, step)
            self._carry(day := next((k for k in ahead if self.days[k].span.is_day), self.target))
            self.looked_at.emit(self.rect_of(day).topLeft())
        elif step and key in (Qt.Key.Key_Left, Qt.Key.Key_Right):
            self.pick(min(max(self.day + step, 0), len(self.days) - 1))
        elif step:
            lots = [None, *self.days[self.day].lots]
            self.pick(self.day, lots[(lots.index(self.lot) + step) % len(lots)])
        elif key in (Qt.Key.Key_Space, Qt.Key.Key_Return, Qt.Key.Key_Enter):
            (self._put_down if self._is_carrying else partial(self._carry, self.day))()
        elif key == Qt.Key.Key_Escape and self._is_carrying:
            self._carry(None)
        else:
            event.ignore()

    def _carry(self, day: int | None) -> None:
        """Hold the picked lot over a day or, with None, let it go. An issued lot stays put."""
        self._is_carrying = day is not None and bool(self.lot and self.lot.line)
        self.target = day if self._is_carrying else None
        shapes = Qt.CursorShape
        self.setCursor(shapes.ClosedHandCursor if self._is_carrying else shapes.ArrowCursor)
        self.update()

    def _put_down(self) -> None:
        target = self.target if self._is_carrying else None
        self._carry(None)
        if target is not None and target != self.day:
            self.target = target
            self.lot_moved.emit(self.lot, self.days[target].span.first_day)
