"""Work on files, done on another thread so that a slow folder never freezes the window."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable
from concurrent import futures
from typing import Generic, TypeVar, cast

from PySide6.QtWidgets import QApplication, QWidget

from moveleira_gui.files.locking import LOCK_SECONDS, GiveUp
from moveleira_gui.i18n import _
from moveleira_gui.ui.printing.progress import Cancelled, progress

_UNNOTICED_SECONDS = 0.1
_FRAME_SECONDS = 0.02
_threads = futures.ThreadPoolExecutor(thread_name_prefix="disk")

Result = TypeVar("Result")


class DiskJob(Generic[Result]):
    """A function that starts at once on a background thread, and must not touch Qt.

    It is passed a callable that tells it when to stop waiting for a lock.
    """

    def __init__(self, work: Callable[[GiveUp], Result], words: str = "") -> None:
        self._words = words or _("Waiting for the project's file…")
        self._given_up = threading.Event()
        self._future = _threads.submit(work, self._given_up.is_set)

    @property
    def is_done(self) -> bool:
        return self._future.done()

    def give_up(self) -> None:
        """End the job's wait for a lock. A write that has begun goes on."""
        self._given_up.set()

    def wait(self, *, may_leave: bool = False) -> None:
        """Keep the window painted, behind a progress dialog, until the job has ended.

        Cancel gives the job up. With `may_leave` it also ends this wait, even if the disk hangs.
        """
        if futures.wait([self._future], _UNNOTICED_SECONDS).done:
            return
        parent, started = cast(QWidget, QApplication.activeWindow()), time.monotonic()
        with progress(parent, self._words) as report:
            share = 0.0
            while not futures.wait([self._future], _FRAME_SECONDS).done:
                try:
                    report(share)
                except Cancelled:
                    self.give_up()
                    if may_leave:
                        return
                share = min((time.monotonic() - started) / LOCK_SECONDS, 1)

    def result(self) -> Result:
        """Wait, and return what the function returned or raise what it raised."""
        self.wait()
        return self._future.result()
