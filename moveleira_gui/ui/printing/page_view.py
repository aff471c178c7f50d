"""The scrolling view of the pages in a print preview."""

from __future__ import annotations

from collections.abc import Sequence

from PySide6.QtCore import QRectF, Qt, Signal
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QAbstractScrollArea

from moveleira_gui.drawing.marks import WHITE, Page
from moveleira_gui.i18n import _
from moveleira_gui.ui.printing.painter import paint_page

_GAP = 12  # pixels
_LARGEST = 1.7  # pixels to a point


class PageView(QAbstractScrollArea):
    """A column of pages. Only those in sight are painted, so thousands scroll as well as two."""

    page_changed = Signal(int)  # from 1

    def __init__(self) -> None:
        super().__init__()
        self.pages: Sequence[Page] = ()
        self._whole, self._scale, self._pitch = False, 1.0, 1
        self.setAccessibleName(_("Print preview"))
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.verticalScrollBar().valueChanged.connect(self._scrolled)

    @property
    def current(self) -> int:
        return min(len(self.pages), round(self.verticalScrollBar().value() / self._pitch) + 1)

    def show_pages(self, pages: Sequence[Page]) -> None:
        self.pages = pages
        self._fit()
        self.go_to(1)

    def show_whole_pages(self, whole: bool) -> None:
        self._whole = whole
        self._fit()

    def go_to(self, page: int) -> None:
        self.verticalScrollBar().setValue((page - 1) * self._pitch)

    def _fit(self) -> None:
        room, bar = self.viewport().size(), self.verticalScrollBar()
        place = bar.value() / self._pitch
        if self.pages:
            page = self.pages[0]
            tallest = (room.height() - 2 * _GAP) / page.height if self._whole else _LARGEST
            self._scale = max(0.1, min(_LARGEST, tallest, (room.width() - 2 * _GAP) / page.width))
            self._pitch = round(page.height * self._scale) + _GAP
        last = (len(self.pages) - 1) * self._pitch
        bar.setRange(0, max(0, last, last + self._pitch + _GAP - room.height()))
        bar.setPageStep(self._pitch if self._whole else room.height())
        bar.setSingleStep(40)
        bar.setValue(round(place * self._pitch))
        self.viewport().update()

    def _scrolled(self) -> None:
        self.page_changed.emit(self.current)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def paintEvent(self, event: QPaintEvent) -> None:
        """Paint the pages that are in sight, centred on a grey ground."""
        room, top = self.viewport().rect(), self.verticalScrollBar().value()
        with QPainter(self.viewport()) as painter:
            painter.fillRect(room, QColor("#808080"))
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            first, last = top // self._pitch, (top + room.height()) // self._pitch
            for index, page in enumerate(self.pages[first : last + 1], first):
                painter.resetTransform()
                left = (room.width() - page.width * self._scale) / 2
                painter.translate(left, _GAP + index * self._pitch - top)
                painter.scale(self._scale, self._scale)
                painter.fillRect(QRectF(0, 0, page.width, page.height), QColor(WHITE))
                paint_page(painter, page)
