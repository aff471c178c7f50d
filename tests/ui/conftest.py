"""A real main window for each test. They share one worker, whose start takes seconds."""

import pytest
from PySide6.QtCore import QEvent, QTimer
from PySide6.QtWidgets import QApplication, QFileDialog, QMessageBox

from moveleira_gui.ui import solve
from moveleira_gui.ui.app import open_window
from moveleira_gui.workers.worker import Worker


@pytest.fixture(scope="session")
def shared_worker():
    worker = Worker()
    yield worker
    worker.close()


@pytest.fixture
def window(qtbot, shared_worker, monkeypatch):
    monkeypatch.setattr(solve, "POLL_MS", 10)
    opened = open_window("en")
    opened.showNormal()
    opened.resize(1366, 700)
    engine = opened.workspace.engine
    own, engine.worker = engine.worker, shared_worker
    opened.activateWindow()
    qtbot.waitUntil(opened.isActiveWindow)
    yield opened
    shared_worker.stop()
    engine.worker = own
    opened.finish_typing()
    opened.workspace.draft.reset({"format": 1})
    opened.close()
    opened.deleteLater()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)


@pytest.fixture(autouse=True)
def no_question_waits(qapp):
    """A question that a test did not expect fails it, where it would otherwise hang for ever."""
    asked, waiting = [], [None]

    def look():
        box = QApplication.activeModalWidget()
        if isinstance(box, QMessageBox | QFileDialog) and box is waiting[0]:
            asked.append(box.text() if isinstance(box, QMessageBox) else box.windowTitle())
            box.reject()
        waiting[0] = box

    timer = QTimer(interval=3000)
    timer.timeout.connect(look)
    timer.start()
    yield
    timer.stop()
    assert not asked
