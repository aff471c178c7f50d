"""A dialog around one table of results."""

from __future__ import annotations

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QWidget

from moveleira_gui.ui.tables.results import ResultTable
from moveleira_gui.ui.widgets import column, label


class ReportDialog(QDialog):
    """A dialog with a text above a table of results. It deletes itself when closed."""

    def __init__(self, parent: QWidget, title: str, text: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.text, self.table = label(text), ResultTable()
        self.buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        self.buttons.rejected.connect(self.reject)
        self.body = column(self.text, self.table, self.buttons, grow=self.table)
        self.body.setContentsMargins(12, 12, 12, 12)
        self.setLayout(self.body)
        self.resize(QSize(940, 420).boundedTo(parent.window().size()))
