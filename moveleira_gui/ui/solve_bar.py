"""The top of every planning tab: start and Stop, progress, outputs, and what went wrong."""

from __future__ import annotations

from collections.abc import Callable

from PySide6.QtCore import Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QComboBox, QMenu, QProgressBar, QPushButton, QSizePolicy, QWidget

from moveleira_gui.i18n import _
from moveleira_gui.shop.errors import InputError, NoPlanError
from moveleira_gui.shop.options import Options, models_sentence
from moveleira_gui.shop.work.history import progress_words
from moveleira_gui.shop.work.open_work import Scope
from moveleira_gui.ui.advanced import Advanced
from moveleira_gui.ui.solve import Solve
from moveleira_gui.ui.widgets import (
    Banner,
    action_button,
    button,
    column,
    label,
    plan_verb,
    row,
    tip,
)
from moveleira_gui.ui.workspace import Workspace

_OTHER_OUTPUTS = ("labels", "export_pdf", "export_ptx", "export_csv", "purchases", "costs", "issue")


class SolveBar(QWidget):
    """The bar that starts and stops a tab's search, and offers the outputs of its result.

    Its banners tell of a failure, of a plan that is out of date, or of the work order issued from
    it.
    """

    requested = Signal()

    def __init__(self, workspace: Workspace, solve: Solve[object], kind: str) -> None:
        super().__init__()
        self._workspace, self._solve, self._kind = workspace, solve, kind
        self.bound_words: Callable[[], str] = lambda: ""  # what is proven, for the Advanced panel
        self._starts: dict[Solve[object], Callable[[], object]] = {}
        self._latest = solve  # the last one to run; its error is the one shown
        self._offers: list[QPushButton] = []
        self.advanced = Advanced(self, workspace.settings, kind, solve.options)
        self.start_button = button(plan_verb(), self._start_or_stop, primary=True)
        self.start_button.setToolTip(
            tip(_("F5 starts. Shift+F5 stops and keeps the best plan so far."))
        )
        self.start_button.setMinimumWidth(self.start_button.sizeHint().width() + 20)
        self.scope = QComboBox(sizeAdjustPolicy=QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.scope.setAccessibleName(_("What to plan"))
        self.scope.activated.connect(self._choose_scope)
        self._more = button(_("Advanced") + " ▾", self._show_advanced)
        self.status = label(role="muted", wrap=False)
        self.status.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.progress = QProgressBar(textVisible=False)
        state = column(None, self.status, self.progress, None)
        state.setSpacing(1)
        self._extras = row()
        named = workspace.menus.named
        others = QPushButton(_("More"))
        menu = self.menu = QMenu(others)
        menu.addActions([named[name] for name in _OTHER_OUTPUTS])
        others.setMenu(menu)
        self.print_button = action_button(named["print"])
        self._outputs = [action_button(named["export"], _("Excel…")), self.print_button]
        self.failure, self.staleness = Banner(), Banner()
        self.work_button = self.staleness.add_button(_("Show the work order"), self._show_work)
        self._show_me = self.failure.add_button(_("Show me"), self._show_problem)
        self.longer_button = self.failure.add_button(_("Search for longer"), self._search_longer)
        menu.addSeparator()
        self.back = menu.addAction(_("Previous plan"), solve.go_back)
        starts = (self.start_button, self.scope, self._more)
        top = row(*starts, state, self._extras, *self._outputs, others, grow=state)
        self.setLayout(column(top, self.failure, self.staleness))
        solve.engine.state_changed.connect(self._update)
        workspace.draft.booked.connect(self._update)
        self.watch(solve, self.requested.emit)

    def options(self) -> Options:
        return self.advanced.options()

    def add_button(self, text: str, slot: Callable[[], object]) -> QPushButton:
        made = button(text, slot)
        self._extras.addWidget(made)
        return made

    def add_advanced(self, text: str, widget: QWidget) -> None:
        if isinstance(widget, QPushButton):
            widget.released.connect(self.advanced.hide)
        self.advanced.form.addRow(text, widget)

    def offer(self, text: str, slot: Callable[[], object]) -> QPushButton:
        """Add and return a button that offers a way out, shown when the search finds no plan."""
        self._offers.append(self.failure.add_button(text, slot))
        self._update()
        return self._offers[-1]

    def watch(self, solve: Solve[object], start: Callable[[], object]) -> None:
        self._starts[solve] = start
        solve.state_changed.connect(self._update)
        self._update()

    def showEvent(self, event: QShowEvent) -> None:
        self._update()

    def _running(self) -> Solve[object] | None:
        return next((solve for solve in self._starts if solve.running), None)

    def _start_or_stop(self) -> None:
        if running := self._running():
            running.stop()
        else:
            self.requested.emit()

    def _show_scope(self) -> None:
        """List what the button can plan: the horizon, all open orders now, or the chosen ones."""
        texts = [_("The whole horizon, day by day"), _("All open orders, now")]
        if self._kind == "cut" and self._workspace.chosen.scope != Scope():
            texts.append(_("The chosen orders, now"))
        if self.scope.count() != len(texts):
            self.scope.clear()
            self.scope.addItems(texts)
        self.scope.setCurrentIndex(len(texts) - 1 if self._kind == "cut" else 0)

    def _choose_scope(self, index: int) -> None:
        if index == 1:
            self._workspace.chosen.scope = Scope()
        self._workspace.show_tab("cut" if index else "plan")
        self._show_scope()

    def _search_longer(self) -> None:
        self.advanced.lengthen()
        self._starts[self._latest]()

    def _show_advanced(self) -> None:
        models = models_sentence(getattr(self._solve.result, "models", ()))
        self.advanced.models.setText(f"{self.bound_words()} {models}".strip())
        self.advanced.models.setVisible(bool(self.advanced.models.text()))
        self.advanced.drop_from(self._more)

    def _show_problem(self) -> None:
        if isinstance(self._latest.error, InputError):
            self._workspace.show_problem(self._latest.error.problems[0])

    def _show_work(self) -> None:
        if entry := self._workspace.issued_from(self._solve):
            self._workspace.show_work(entry.code)

    def _update(self) -> None:
        running, worker = self._running(), self._solve.engine.worker
        self._latest = running or self._latest
        self._show_scope()
        self.start_button.setText(_("Stop") if running else plan_verb())
        self.progress.setVisible(running is not None)
        self.progress.setMaximum(1000 if worker.ready else 0)  # 0 makes it a busy indicator
        if running:
            self.progress.setValue(round(1000 * min(running.progress.fraction, 1)))
        self.status.setText(self._state(running))
        self.back.setEnabled(bool(self._solve.earlier) and not running)
        for output in self._outputs:
            output.setEnabled(self._solve.result is not None)

        error = self._latest.error
        self.failure.tell(str(error or ""), "error")
        self._show_me.setVisible(isinstance(error, InputError) and bool(error.problems))
        self.longer_button.setVisible(isinstance(error, NoPlanError) and not error.proven)
        for offer in self._offers:
            offer.setVisible(isinstance(error, NoPlanError) and self._latest is self._solve)
        if not self.isVisible():
            return  # staleness takes time to work out, and is asked again when the tab is shown
        entry = None if running else self._workspace.issued_from(self._solve)
        entry = None if entry and entry.days else entry  # a month's table shows its own
        self.work_button.setVisible(entry is not None)
        if entry:
            self.staleness.tell(progress_words(entry))
        elif running or not self._solve.stale:
            self.staleness.tell("")
        else:
            text = _("The project has changed since this plan was made. Plan again before cutting.")
            self.staleness.tell(text, "warning")

    def _state(self, running: Solve[object] | None) -> str:
        worker = self._solve.engine.worker
        if not running:
            return ""
        if worker.compiling:
            return _("Compiling the optimiser, only this once…")
        if not worker.ready:
            return _("Starting the optimiser…")
        return " ".join([_("Searching…"), running.progress.message])
