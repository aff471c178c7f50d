"""A planner's result and the state of its search, which outlive the tab that shows them."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal

from moveleira_gui.shop.errors import MoveleiraError
from moveleira_gui.shop.options import Options, Progress
from moveleira_gui.shop.project import Project
from moveleira_gui.ui.draft import Draft
from moveleira_gui.workers.messages import Failed, Finished
from moveleira_gui.workers.worker import Worker

POLL_MS = 100
Inputs = Callable[[Project], object]


class Engine(QObject):
    """The one worker process, and the Solve that is using it."""

    state_changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.worker = Worker()
        self.user: Solve | None = None
        self._timer = QTimer(self, interval=POLL_MS)
        self._timer.timeout.connect(self._poll)

    def warm_up(self) -> None:
        self.worker.start()
        self._timer.start()

    def close(self) -> None:
        self._timer.stop()
        self.worker.close()

    def _poll(self) -> None:
        for event in self.worker.poll():
            if self.user and isinstance(event, Progress | Finished | Failed):
                self.user.hear(event)
            self.state_changed.emit()


def _everything(project: Project) -> Project:
    return dataclasses.replace(project, name="", records={})


def priced_as(now: Project, then: Project) -> Project:
    """The cost per cycle only recommends among plans, so a new one makes none of them stale."""
    saw = dataclasses.replace(now.saw, cycle_cost=then.saw.cycle_cost)
    return dataclasses.replace(now, saw=saw)


class Solve(QObject):
    result_changed = Signal()
    state_changed = Signal()
    finished = Signal()

    def __init__(self, engine: Engine, draft: Draft, planner: str, inputs: Inputs | None) -> None:
        super().__init__(engine)
        self.engine, self.planner = engine, planner
        self.result: Any = None
        self.project: Project | None = None  # the one that the result belongs to
        self.error: MoveleiraError | None = None
        self.progress = Progress(0)
        self.options: Options | None = None  # of the last start
        self._draft, self._inputs = draft, inputs or _everything
        self._asked: Project | None = None
        self._stale: bool | None = None
        draft.changed.connect(self._doubt)
        draft.checked.connect(self.state_changed)

    @property
    def running(self) -> bool:
        return self.engine.user is self

    @property
    def stale(self) -> bool:
        """Whether the project has changed, in a way that matters, since the result was made."""
        if self._stale is None:
            then = self.project
            now = self._draft.valid if then else None
            self._stale = then is not None and then is not now
            if then and now and self._stale:
                self._stale = self._inputs(priced_as(now, then)) != self._inputs(then)
        return self._stale

    def start(self, project: Project, options: Options, **keywords: Any) -> None:
        """The last result stays until there is a new one."""
        if self.engine.user:
            self.engine.user.settle()
        self._asked, self.options, self.error, self.progress = project, options, None, Progress(0)
        self.engine.user = self
        self.engine.warm_up()
        self.engine.worker.solve(self.planner, project, options, **keywords)
        self.state_changed.emit()

    def stop(self) -> None:
        if self.running:
            self.engine.worker.stop()

    def settle(self) -> None:
        """Stop at once, on the result that is already here."""
        if self.running:
            self.stop()
            self.hear(Finished(None))

    def adopt(self, project: Project | None, result: Any) -> None:
        self.project, self.result, self._stale = project, result, None
        self.result_changed.emit()
        self.state_changed.emit()

    def clear(self) -> None:
        if self.running:
            self.stop()
            self.engine.user = None
        self.error = None
        self.adopt(None, None)

    def hear(self, event: Progress | Finished | Failed) -> None:
        if isinstance(event, Progress):
            self.progress = event
        else:
            self.engine.user = None
            self.error = event.error if isinstance(event, Failed) else None
        result = event.best if isinstance(event, Failed) else event.result
        if result is not None:
            self.adopt(self._asked, result)
        self.state_changed.emit()
        if not isinstance(event, Progress):
            self.finished.emit()

    def _doubt(self) -> None:
        self._stale = None
