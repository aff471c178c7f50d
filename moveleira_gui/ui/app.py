"""The start-up of the window, and its handling of unexpected errors."""

from __future__ import annotations

import signal
import sys
from pathlib import Path
from types import TracebackType

from platformdirs import user_config_path
from PySide6.QtCore import QSettings, QTimer
from PySide6.QtWidgets import QApplication

from moveleira_gui import i18n
from moveleira_gui.i18n import _
from moveleira_gui.ui.dialogs import tell
from moveleira_gui.ui.main_window import MainWindow
from moveleira_gui.ui.preload import start_loading_charts, wait_for_charts
from moveleira_gui.workers.logs import unexpected


def run(path: Path | None = None, language: str | None = None) -> int:
    """Open the window, on the file at `path` if given, and return its exit status on closing."""
    app = QApplication.instance() or QApplication(["moveleira"])
    app.setApplicationName("Moveleira")
    QApplication.setDesktopFileName("moveleira")
    if sys.platform == "win32":
        import ctypes

        # Without this ID the taskbar shows Python's icon. The installer's shortcuts use it too.
        ctypes.windll.shell32.SetCurrentProcessExplicitAppUserModelID("Moveleira.Moveleira")
    window = open_window(language)
    sys.excepthook = ErrorReporter(window)
    for request in (signal.SIGINT, signal.SIGTERM):
        # Python hears the signal at the engine's next poll.
        signal.signal(request, lambda number, _frame: QApplication.exit(128 + number))

    def begin() -> None:
        window.workspace.engine.warm_up()
        start_loading_charts()
        if not window.files.offer_recovery():
            window.open_path(path)

    QTimer.singleShot(0, window, begin)
    status = app.exec()
    if status:
        # Nobody was asked about the changes, so they are autosaved for the next start.
        window.files.autosave().result()
        window.workspace.file.close()
    window.workspace.engine.close()
    wait_for_charts()
    return status


def open_window(language: str | None = None) -> MainWindow:
    """Show and return the main window.

    Its language is the one asked for, or else the one last chosen, or else the system's.
    """
    file = user_config_path("Moveleira", False) / "window.ini"
    settings = QSettings(str(file), QSettings.Format.IniFormat)
    wanted = language or str(settings.value("language"))
    i18n.set_language(wanted if wanted in i18n.LANGUAGES else i18n.system_language())
    window = MainWindow(settings)
    window.show()
    return window


class ErrorReporter:
    """An exception hook that keeps the window running, and the work safe."""

    def __init__(self, window: MainWindow) -> None:
        self._window = window
        self._telling = False
        self._last = ""

    def __call__(
        self, kind: type[BaseException], error: BaseException, trace: TracebackType | None
    ) -> None:
        message = unexpected(error)
        # A fault in a paint or a timer comes again and again, and must not bar the way to Save.
        if self._telling or repr(error) == self._last:
            self._window.workspace.say(message)
            return
        self._telling, self._last = True, repr(error)
        self._window.files.autosave()
        QTimer.singleShot(0, self._window, lambda: self._tell(message))

    def _tell(self, message: str) -> None:
        tell(self._window, message + "\n\n" + _("Your project is still open, and can be saved."))
        self._telling = False
