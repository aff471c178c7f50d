"""The editors for typing in a cell, and the mark on a wrong cell."""

from __future__ import annotations

from typing import cast

from PySide6.QtCore import QAbstractItemModel, QEvent, QPoint, Qt
from PySide6.QtGui import QColor, QFont, QKeyEvent, QPainter
from PySide6.QtWidgets import (
    QApplication,
    QComboBox,
    QCompleter,
    QLineEdit,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QWidget,
)

from moveleira_gui.ui import theme
from moveleira_gui.ui.dialogs import offer_calendar
from moveleira_gui.ui.tables.model import GridModel, Index, with_aside

ENTER = (Qt.Key.Key_Return, Qt.Key.Key_Enter)
_ACCEPTING = (*ENTER, Qt.Key.Key_Tab)
_CORNER = 8


class _Choices(QComboBox):
    """A list that narrows as the user types, and takes any other text too."""

    def __init__(self, parent: QWidget, choices: dict[str, str]) -> None:
        super().__init__(parent, editable=True, insertPolicy=QComboBox.InsertPolicy.NoInsert)
        for text, aside in choices.items():
            self.addItem(with_aside(text, aside), text)
        self.setMaxVisibleItems(15)
        completer = cast(QCompleter, self.completer())
        completer.setCompletionMode(QCompleter.CompletionMode.PopupCompletion)
        completer.setFilterMode(Qt.MatchFlag.MatchContains)

    def event(self, event: QEvent) -> bool:
        """Make Tab and Enter accept the suggested match when there is only one."""
        if event.type() == QEvent.Type.KeyPress and cast(QKeyEvent, event).key() in _ACCEPTING:
            matches = cast(QCompleter, self.completer())
            if matches.completionCount() == 1 and cast(QWidget, matches.popup()).isVisible():
                self.setEditText(matches.currentCompletion())
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        super().keyPressEvent(event)
        if event.key() in ENTER and QApplication.activePopupWidget():
            # The list of matches takes this Enter, and the cell would wait for a second one.
            again = QKeyEvent(event.type(), event.key(), event.modifiers())
            QApplication.postEvent(self, again)


class CellEditor(QStyledItemDelegate):
    """The delegate that edits a grid's cells as text, and marks the wrong ones."""

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        """Return a list if the column has choices, or else a text box; dates get a calendar."""
        model = cast(GridModel, index.model())
        if not (choices := model.choices(index.column())):
            line = QLineEdit(parent, frame=False)
            if model.columns[index.column()].dated:
                offer_calendar(line, lambda: self.commitData.emit(line))
            return line
        box = _Choices(parent, choices)
        box.activated.connect(lambda: self.commitData.emit(box))
        return box

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        # Any repaint of the table comes here again, and must not wipe what is being typed.
        if not editor.property("filled"):
            editor.setProperty("filled", True)
            text = index.data(Qt.ItemDataRole.EditRole) or ""
            if isinstance(editor, QComboBox):
                editor.setCurrentIndex(editor.findData(text))
            _line(editor).setText(text)
            _line(editor).selectAll()

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        text = _line(editor).text()
        if isinstance(editor, QComboBox):
            text = editor.itemData(editor.findText(text)) or text
        if text != (index.data(Qt.ItemDataRole.EditRole) or ""):
            model.setData(index, text)

    def initStyleOption(self, option: QStyleOptionViewItem, index: Index) -> None:
        super().initStyleOption(option, index)
        option.text = f" {option.text} "  # numbers would touch the text of the next column
        model = cast(GridModel, index.model())
        if model.is_heading(model.source_row(index.row())):
            font = QFont(option.font)
            font.setBold(True)
            option.font = font

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        """Paint the cell, with a triangle in its corner if its value is wrong.

        The triangle shows even when the cell is selected, and does not rely on hue.
        """
        super().paint(painter, option, index)
        model = cast(GridModel, index.model())
        row = model.source_row(index.row())
        if row < model.size() and (share := model.progress(row, index.column())) is not None:
            bar = option.rect.adjusted(4, option.rect.height() - 5, -4, -2)
            painter.fillRect(bar, QColor(theme.colour("line")))
            bar.setWidth(round(min(share, 1) * bar.width()))
            painter.fillRect(bar, QColor(theme.colour("accent")))
        if row < model.size() and model.problem(row, index.column()):
            corner = option.rect.topRight()
            painter.save()
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(QColor(theme.colour("error")))
            painter.drawPolygon([corner, corner - QPoint(_CORNER, 0), corner + QPoint(0, _CORNER)])
            painter.restore()


def _line(editor: QWidget) -> QLineEdit:
    return cast(QLineEdit, editor.lineEdit() if isinstance(editor, QComboBox) else editor)
