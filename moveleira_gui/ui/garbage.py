"""Garbage collection on the window's thread alone.

Python collects on whichever thread is allocating. Qt crashes when a widget or a timer is destroyed
on another thread than its own, such as the one that reads the project's file.
"""

from __future__ import annotations

import gc
from functools import cache

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

_EVERY_MS = 100
# Python's own thresholds, except that the search of all objects, which stalls a drag, is rarer.
_THRESHOLDS = (700, 10, 50)


@cache
def collect_on_this_thread() -> None:
    gc.disable()
    timer = QTimer(QApplication.instance(), interval=_EVERY_MS)
    timer.timeout.connect(_collect)
    timer.start()


def _collect() -> None:
    due = [age for age, count in enumerate(gc.get_count()) if count > _THRESHOLDS[age]]
    if due:
        gc.collect(max(due))
