"""A list of parts to drag onto the sheet: those that are on no sheet, or the catalogue's."""

from __future__ import annotations

from collections.abc import Mapping

from PySide6.QtCore import QPointF, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QApplication, QListWidget, QListWidgetItem

from moveleira_gui.i18n import number
from moveleira_gui.shop.lengths import show_size
from moveleira_gui.shop.project.nouns import Project
from moveleira_gui.ui.widgets import tip


class PartList(QListWidget):
    """A list of parts, each of which can be dragged onto the sheet or picked with a key."""

    picked = Signal(str)  # with Enter or a double click
    lifted = Signal(str)  # a drag begins
    dragged = Signal(QPointF)
    released = Signal(QPointF)

    def __init__(self, name: str) -> None:
        super().__init__()
        self.parts: list[str] = []
        self._texts: list[str] = []
        self._pressed: QPointF | None = None
        self._is_dragging = False
        self.setAccessibleName(name)
        self.setUniformItemSizes(True)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.doubleClicked.connect(self._pick)

    def show_parts(self, project: Project, counts: Mapping[str, int | None]) -> None:
        """List these parts with their sizes and any counts, keeping the current row."""
        texts = [
            (f"{number(count)} × " if count else "")
            + f"{part.label}\n{show_size(part.length, part.width)}"
            for code, count in counts.items()
            for part in [project.parts[code]]
        ]
        if (texts, list(counts)) != (self._texts, self.parts):
            row, self._texts, self.parts = self.currentRow(), texts, list(counts)
            self.clear()
            for text in texts:
                self.addItem(item := QListWidgetItem(text))
                item.setToolTip(tip(text))
            self.setCurrentRow(min(row, len(texts) - 1))

    def _pick(self) -> None:
        if self.currentRow() >= 0:
            self.picked.emit(self.parts[self.currentRow()])

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Space):
            self._pick()
        else:
            super().keyPressEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if not self._is_dragging:
            super().mousePressEvent(event)
            is_on_part = self.itemAt(event.position().toPoint()) is not None
            self._pressed = event.position() if is_on_part else None

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._pressed is not None and not self._is_dragging:
            far = (event.position() - self._pressed).manhattanLength()
            if far >= QApplication.startDragDistance():
                self._is_dragging = True
                self.lifted.emit(self.parts[self.currentRow()])
        if self._is_dragging:
            self.dragged.emit(event.globalPosition())

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            was_dragging, self._is_dragging, self._pressed = self._is_dragging, False, None
            if was_dragging:
                return self.released.emit(event.globalPosition())
        return super().mouseReleaseEvent(event)
