"""Using the window as a person does."""

import time
from contextlib import contextmanager
from pathlib import Path

from PySide6.QtCore import Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QApplication,
    QFileDialog,
    QLineEdit,
    QMessageBox,
    QProgressDialog,
)

PATIENCE_MS = 600_000  # a first run compiles the kernels


def wait_for(qtbot, solve):
    qtbot.waitUntil(lambda: not solve.running, timeout=PATIENCE_MS)


def click(button):
    assert button.isVisible() and button.isEnabled()
    QTest.mouseClick(button, Qt.MouseButton.LeftButton)


def page_of(workspace, key, name):
    """Go to a tab, and turn to the page that is its attribute of this name."""
    tab = workspace.show_tab(key)
    tab.reveal(page := getattr(tab, name))
    QApplication.processEvents()
    return page


def button_named(parent, text):
    buttons = parent.findChildren(QAbstractButton)
    return next((b for b in buttons if b.isVisible() and b.text().replace("&", "") == text), None)


def paste(view, text, row=None, column=0):
    QApplication.clipboard().setText(text)
    if row is not None:
        view.put_cursor(view.model().index(row, column))
    view.window().activateWindow()
    QApplication.processEvents()
    view.setFocus()
    QTest.keyClick(view, Qt.Key.Key_V, Qt.KeyboardModifier.ControlModifier)


def type_keys(text):
    """To whichever widget has the focus at each key. A tab is Tab, and a line break Enter."""
    for letter in text:
        key = {"\t": Qt.Key.Key_Tab, "\n": Qt.Key.Key_Return}.get(letter, letter)
        target = QApplication.activePopupWidget() or QApplication.focusWidget()
        assert target is not None
        QTest.keyClick(target, key)
        QApplication.processEvents()


@contextmanager
def answering(*answers):
    """Answer the next modal dialogs, and yield the list of what they said.

    An answer is a button's text, a Path for a file dialog, or a function of the dialog.
    """
    waiting, said, unexpected, seen = list(answers), [], [], []

    deadline = time.monotonic() + 60  # for a dialog that is still reading

    def answer():
        dialog = QApplication.activeModalWidget()
        if isinstance(dialog, QProgressDialog | None) or any(dialog is earlier for earlier in seen):
            return
        button = button_named(dialog, waiting[0]) if waiting else None
        if button and not button.isEnabled() and time.monotonic() < deadline:
            return
        seen.append(dialog)
        said.append(dialog.text() if isinstance(dialog, QMessageBox) else dialog.windowTitle())
        given = waiting.pop(0) if waiting else None
        if callable(given):
            QTimer.singleShot(0, lambda: given(dialog))
        elif isinstance(given, Path) and isinstance(dialog, QFileDialog):
            dialog.findChild(QLineEdit, "fileNameEdit").setText(str(given))
            QTimer.singleShot(0, dialog.accept)
        elif button and button.isEnabled():
            QTimer.singleShot(0, button.click)
        else:
            unexpected.append((said[-1], given))
            dialog.reject()

    timer = QTimer(interval=5)
    timer.timeout.connect(answer)
    timer.start()
    try:
        yield said
    finally:
        timer.stop()
    assert not unexpected, f"dialogs that did not offer the answer: {unexpected}"
    assert not waiting, f"never asked: {waiting}"
