"""Progress and Cancel for work that reports after every page."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from PySide6.QtCore import QEventLoop, Qt
from PySide6.QtWidgets import QApplication, QProgressDialog, QWidget

from moveleira_gui.i18n import _

_STEPS = 1000
_QUIET_MS = 400  # quick work shows no dialog


class Cancelled(Exception):
    """The user's Cancel, raised inside the work so that a half-written file is thrown away."""


@contextmanager
def progress(parent: QWidget, text: str) -> Iterator[Callable[[float], None]]:
    """Show a progress dialog, and yield a function to call with the share that is done.

    Each call lets the window handle its events, and raises Cancelled if the user has cancelled.
    """
    dialog = QProgressDialog(text, _("Cancel"), 0, _STEPS + 1, parent)
    dialog.setWindowTitle("Moveleira")
    dialog.setWindowModality(Qt.WindowModality.ApplicationModal)
    dialog.setMinimumDuration(_QUIET_MS)

    def report(share: float) -> None:
        dialog.setValue(round(share * _STEPS))
        # Until the dialog shields the window, clicks must wait.
        flags = QEventLoop.ProcessEventsFlag
        allowed = flags.AllEvents if dialog.isVisible() else flags.ExcludeUserInputEvents
        QApplication.processEvents(allowed)
        if dialog.wasCanceled():
            raise Cancelled

    try:
        yield report
    finally:
        dialog.reset()
        dialog.deleteLater()
