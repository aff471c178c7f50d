"""Messages and questions, always in plain text, and the frame of a larger dialog."""

from __future__ import annotations

import datetime
from collections.abc import Callable

from PySide6.QtCore import QDate, QLocale, Qt
from PySide6.QtWidgets import (
    QCalendarWidget,
    QDialog,
    QDialogButtonBox,
    QLayout,
    QLineEdit,
    QMenu,
    QMessageBox,
    QPushButton,
    QWidget,
    QWidgetAction,
)

from moveleira_gui.i18n import _, date, locale_name
from moveleira_gui.ui.icons import icon
from moveleira_gui.ui.widgets import column, first_lines, label

_LINES = 12


def tell(parent: QWidget | None, text: str) -> None:
    box = _box(parent, text, QMessageBox.Icon.Warning)
    box.exec()
    box.deleteLater()


def ask(parent: QWidget | None, text: str, *answers: str, refusal: str = "") -> int | None:
    """Ask a question, and return the index of the answer, or None for Cancel.

    The first answer is the default. `refusal` words the Cancel button, where that word would
    mislead.
    """
    box = _box(parent, text, QMessageBox.Icon.Question)
    buttons = [box.addButton(answer, QMessageBox.ButtonRole.AcceptRole) for answer in answers]
    box.setEscapeButton(box.addButton(QMessageBox.StandardButton.Cancel))
    box.escapeButton().setText(refusal or box.escapeButton().text())
    box.setDefaultButton(buttons[0])
    box.exec()
    clicked = box.clickedButton()
    box.deleteLater()
    return next((index for index, made in enumerate(buttons) if made is clicked), None)


def ask_day(parent: QWidget, text: str) -> datetime.date | None:
    """Ask for a day on a calendar, and return it, or None if the user cancels."""
    dialog, calendar = QDialog(parent), _calendar()
    dialog.setWindowTitle("Moveleira")
    calendar.activated.connect(dialog.accept)
    kinds = QDialogButtonBox.StandardButton
    buttons = QDialogButtonBox(kinds.Ok | kinds.Cancel)
    buttons.accepted.connect(dialog.accept)
    buttons.rejected.connect(dialog.reject)
    lay_out(dialog, column(label(text), calendar, buttons))
    agreed, day = dialog.exec(), calendar.selectedDate()
    dialog.deleteLater()
    return datetime.date(day.year(), day.month(), day.day()) if agreed else None


def offer_calendar(line: QLineEdit, picked: Callable[[], object]) -> None:
    """Give a text box a calendar, which drops from a button in it or on Alt+Down.

    The day that the user picks is typed into the box, and then `picked` is called.
    """

    def take(day: QDate) -> None:
        menu.close()
        line.setText(date(datetime.date(day.year(), day.month(), day.day())))
        line.setModified(True)
        picked()

    def drop() -> None:
        menu.popup(line.mapToGlobal(line.rect().bottomLeft()))
        calendar.setFocus()

    menu, calendar = QMenu(line), _calendar()
    holder = QWidgetAction(menu)
    holder.setDefaultWidget(calendar)
    menu.addAction(holder)
    calendar.clicked.connect(take)
    calendar.activated.connect(take)
    action = line.addAction(icon("calendar"), QLineEdit.ActionPosition.TrailingPosition)
    action.setText(_("Pick a day"))
    action.setShortcut("Alt+Down")
    action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
    action.triggered.connect(drop)


def _calendar() -> QCalendarWidget:
    calendar = QCalendarWidget()
    calendar.setLocale(QLocale(locale_name()))
    calendar.setVerticalHeaderFormat(QCalendarWidget.VerticalHeaderFormat.NoVerticalHeader)
    return calendar


def lay_out(dialog: QDialog, layout: QLayout) -> None:
    """Give a dialog its layout and margins, with no default button.

    Enter is left to the field or table in use: it must not import, or start the printer.
    """
    layout.setContentsMargins(12, 12, 12, 12)
    dialog.setLayout(layout)
    for button in dialog.findChildren(QPushButton):
        button.setAutoDefault(False)


def _box(parent: QWidget | None, text: str, icon: QMessageBox.Icon) -> QMessageBox:
    box = QMessageBox(icon, "Moveleira", first_lines(text, _LINES), parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    if text.count("\n") >= _LINES:
        box.setDetailedText(text)
    return box
