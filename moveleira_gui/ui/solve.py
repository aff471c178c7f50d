"""A planner's result and the state of its search, which outlive the tab that shows them."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterable
from typing import Generic, NamedTuple, TypeVar, cast

from PySide6.QtCore import QObject, QTimer, Signal

from moveleira_gui.shop.errors import MoveleiraError
from moveleira_gui.shop.options import Options, Progress
from moveleira_gui.shop.plan.staleness import Planned, is_stale, refreshed
from moveleira_gui.shop.project.nouns import Project
from moveleira_gui.shop.sheet.pattern import Pattern
from moveleira_gui.shop.work.open_work import Scope
from moveleira_gui.ui.draft import Draft
from moveleira_gui.workers.messages import Failed, Finished
from moveleira_gui.workers.worker import Worker

POLL_MS = 100
EARLIER_PLANS = 8

# It is covariant so that what only watches a search can take any as a Solve[object].
Result = TypeVar("Result", covariant=True)


class Depends(NamedTuple, Generic[Result]):
    """The functions that tell what a result depends on, to judge whether it is out of date.

    `kind` gives the kind of planning that made it, and `patterns` gives the patterns whose stock it
    takes.
    """

    kind: Callable[[Result], Planned]
    patterns: Callable[[Result], Iterable[Pattern]]
    # The valid project as the result's planner would be given it.
    now: Callable[[Result, Draft], Project | None] = lambda _result, draft: draft.valid


class _Kept(NamedTuple, Generic[Result]):
    project: Project | None
    result: Result | None
    options: Options | None
    scope: Scope


class Engine(QObject):
    """The one worker process, and the Solve that is using it."""

    state_changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.worker = Worker()
        self.user: Solve[object] | None = None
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
                self.user.take_event(event)
            self.state_changed.emit()


class Solve(QObject, Generic[Result]):
    """One planner's search in the window: its progress, result, error and earlier results."""

    result_changed = Signal()
    state_changed = Signal()
    finished = Signal()

    def __init__(
        self, engine: Engine, draft: Draft, planner: str, depends: Depends[Result] | None
    ) -> None:
        super().__init__(engine)
        self.engine, self.planner, self.depends = engine, planner, depends
        self.result: Result | None = None
        self.project: Project | None = None  # the one that the result belongs to
        self.scope = Scope()  # the orders that it was made for
        self.error: MoveleiraError | None = None
        self.progress = Progress(0)
        self.options: Options | None = None  # of the last start
        self.earlier: deque[_Kept[Result]] = deque(maxlen=EARLIER_PLANS)
        self._draft = draft
        self._asked: tuple[Project, Scope] | None = None  # until its first result comes
        self._made_with: Options | None = None
        self._stale: bool | None = None
        draft.changed.connect(self.recheck)
        draft.checked.connect(self.state_changed)

    @property
    def running(self) -> bool:
        return self.engine.user is self

    @property
    def stale(self) -> bool:
        """Return whether the project has changed, in a way that matters, since the result came."""
        if self._stale is None:
            self._stale = False
            if self.project and self.depends and self.result is not None:
                kind, patterns = self.depends.kind(self.result), self.depends.patterns(self.result)
                now = self.depends.now(self.result, self._draft)
                self._stale = not now or is_stale(
                    kind, patterns, self.project, self.scope.of(now), self.result
                )
        return self._stale

    def refresh(self) -> None:
        """Take in the edits that leave the result as it is, such as a customer's name."""
        if not (self.project and self.depends) or self.result is None or self.stale:
            return
        if now := self.depends.now(self.result, self._draft):
            project = refreshed(self.depends.kind(self.result), self.project, self.scope.of(now))
            if project != self.project:
                self.show(project, self.result)

    def start(
        self, project: Project, options: Options, scope: Scope | None = None, **keywords: object
    ) -> None:
        """Start a search, ending any that is running. The last result stays until a new one comes.

        `project` must already be narrowed to the orders of `scope`.
        """
        if self.engine.user:
            self.engine.user.settle()
        self._asked = project, scope or Scope()
        self.options, self.error, self.progress = options, None, Progress(0)
        self.engine.user = self
        self.engine.warm_up()
        self.engine.worker.solve(self.planner, project, options, **keywords)
        self.state_changed.emit()

    def stop(self) -> None:
        if self.running:
            self.engine.worker.stop()

    def settle(self) -> None:
        """End the search at once, keeping the result that has already arrived."""
        if self.running:
            self.stop()
            self.take_event(Finished(None))

    def adopt(self, project: Project, result: Result | None, scope: Scope | None = None) -> None:
        """Show a new result, and keep the one that it replaces among the earlier ones."""
        if self.result is not None and self.result is not result:
            self.earlier.append(_Kept(self.project, self.result, self._made_with, self.scope))
        self.scope, self._made_with = scope or Scope(), self.options
        self.show(project, result)

    def revise(
        self, project: Project, old: Result | None, new: Result | None, scope: Scope
    ) -> None:
        """Show `new`, the user's edit of `old`.

        If `old` is no longer shown, the result that is shown is kept among the earlier ones.
        """
        self.settle()
        self.error = None
        if self.result is old:
            self.show(self.project, new)
        else:
            self.adopt(project, new, scope)

    def go_back(self) -> None:
        """Show the previous result. Going back often enough comes round to the latest again."""
        self.settle()
        kept = self.earlier.pop()
        self.earlier.appendleft(_Kept(self.project, self.result, self._made_with, self.scope))
        self.options = self._made_with = kept.options
        self.scope, self.error = kept.scope, None
        self.show(kept.project, kept.result)

    def clear(self) -> None:
        if self.running:
            self.stop()
            self.engine.user = None
        self.error, self.scope = None, Scope()
        self.earlier.clear()
        self.show(None, None)

    def take_event(self, event: Progress | Finished | Failed) -> None:
        """Take in an event from the worker: progress, the search's end or its failure."""
        if isinstance(event, Progress):
            self.progress = event
        else:
            self.engine.user = None
            self.error = event.error if isinstance(event, Failed) else None
        result = cast("Result | None", event.best if isinstance(event, Failed) else event.result)
        if result is not None and self._asked:
            (project, scope), self._asked = self._asked, None
            self.adopt(project, result, scope)
        elif result is not None:
            self.show(self.project, result)
        self.state_changed.emit()
        if not isinstance(event, Progress):
            self.finished.emit()

    def recheck(self) -> None:
        """Forget whether the result is out of date, so that `stale` works it out again."""
        self._stale = None

    def show(self, project: Project | None, result: Result | None) -> None:
        self.project, self.result, self._stale = project, result, None
        self.result_changed.emit()
        self.state_changed.emit()
