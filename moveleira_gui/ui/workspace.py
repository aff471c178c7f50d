"""What every tab and action is given: the draft, the solves, and the window's common services."""

from __future__ import annotations

import dataclasses
import os
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import cast

from platformdirs import user_documents_path
from PySide6.QtCore import QObject, QSettings, Qt, QTimer, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QApplication, QFileDialog, QMainWindow

from moveleira_gui.clock import present
from moveleira_gui.files.project_file import SUFFIX
from moveleira_gui.files.replacing import make_way
from moveleira_gui.i18n import _
from moveleira_gui.reports.choice_words import on_no_sheet
from moveleira_gui.shop.errors import InputError, MoveleiraError, Problem
from moveleira_gui.shop.plan.kept_plan import with_kept
from moveleira_gui.shop.plan.month import MonthPlan
from moveleira_gui.shop.plan.month_work import breaks_the_cap
from moveleira_gui.shop.plan.purchases import missing_stock
from moveleira_gui.shop.plan.work_order import WorkOrder
from moveleira_gui.shop.project.nouns import Document, Project
from moveleira_gui.shop.work.entry import JournalEntry
from moveleira_gui.shop.work.issuing import objection
from moveleira_gui.shop.work.issuing_days import issued_in_turn
from moveleira_gui.shop.work.open_work import Scope, issued_within
from moveleira_gui.shop.work.paperwork import reprint, require_kerf
from moveleira_gui.shop.work.work_supply import with_real_offcuts, with_supply
from moveleira_gui.ui.base_tab import BaseTab
from moveleira_gui.ui.cutting.chosen import ChosenPlans
from moveleira_gui.ui.dialogs import ask, tell
from moveleira_gui.ui.draft import Draft
from moveleira_gui.ui.draft_file import DraftFile
from moveleira_gui.ui.menus import Menus
from moveleira_gui.ui.month.forecast import Forecast
from moveleira_gui.ui.pages import PLANNERS, Pages
from moveleira_gui.ui.solve import Depends, Engine, Result, Solve

_SAY_MS = 12_000


class Declined(InputError):
    """The error for a question that the user answered with no, which needs no message box."""


class Workspace(QObject):
    """The state and services that all tabs and actions share.

    It holds the draft, its file and the searches, and it asks the questions that come before
    printing, issuing or saving.
    """

    work_wanted = Signal(str)  # the code of the work order to show
    job_wanted = Signal()  # the grid of a one-off job

    # The main window sets these two, and replaces them when the language changes.
    menus: Menus
    pages: Pages
    may_discard: Callable[[], bool]  # also set by it: whether the open project may be closed
    open_path: Callable[[Path], None]
    recent: Callable[[], list[Path]]

    def __init__(self, window: QMainWindow, settings: QSettings) -> None:
        super().__init__(window)
        self.window, self.settings = window, settings
        self.draft, self.engine = Draft(self), Engine(self)
        self.file = DraftFile(self.draft)
        self.file.news.connect(self.say)
        # Qt's own status tips have no time limit.
        self._silence = QTimer(self, singleShot=True, interval=_SAY_MS)
        self._silence.timeout.connect(window.statusBar().clearMessage)
        window.statusBar().messageChanged.connect(lambda _text: self._silence.start())
        self._solves: dict[str, Solve[object]] = {}
        self.draft.opened.connect(self._forget_results)
        self.chosen = ChosenPlans(self.draft, self.solve)
        self.forecast = Forecast(self.draft, self.solve)

    def say(self, text: str) -> None:
        self.window.statusBar().showMessage(text)
        self._silence.start()

    @property
    def add_action(self) -> Callable[..., QAction]:
        return self.menus.add

    def action(self, name: str) -> QAction | None:
        return self.menus.named.get(name)

    def show_tab(self, key: str) -> BaseTab:
        return self.pages.go_to(key)

    def show_problem(self, problem: Problem) -> None:
        self.pages.show_problem(problem)

    def refuse(self, error: MoveleiraError) -> None:
        if isinstance(error, Declined):
            self.say(str(error))
            return
        if isinstance(error, InputError) and error.problems:
            self.show_problem(error.problems[0])
        tell(self.window, str(error))

    def project(self) -> Project | None:
        """Return the valid project, or None once the user has been shown what is wrong."""
        try:
            return self.draft.project()
        except InputError as error:
            self.refuse(error)
            return None

    def solve(
        self, name: str, planner: str, depends: Depends[Result] | None = None
    ) -> Solve[Result]:
        """Return the search of this name, whose planner decides the type of its result."""
        if name not in self._solves:
            self._solves[name] = Solve[Result](self.engine, self.draft, planner, depends)
        return cast("Solve[Result]", self._solves[name])

    def plan_cuts(self, scope: Scope | None = None) -> None:
        self.chosen.scope = scope or Scope()
        self.show_tab("cut").start()

    def plan_all(self) -> None:
        """Plan all open orders in the way that the Plan tab is set to."""
        if self.pages.planner == "cut":
            self.plan_cuts()
        else:
            self.show_tab("plan").start()

    def show_work(self, code: str) -> None:
        self.show_tab("work")
        self.work_wanted.emit(code)

    def planned_tab(self) -> BaseTab | None:
        """Return the tab whose plan is to be printed or exported, or None if there is none to use.

        The user is asked first if the search is still running, or if the plan is out of date or
        leaves ordered pieces out.
        """
        if self.pages.key == "work":
            return self.pages.tab("work")
        tab = self.pages.tab(self.pages.planner)
        if tab.solve and tab.solve.running:
            text = _("The search for a better plan is still running.")
            if ask(self.window, text, _("Stop, and use the best so far")) is None:
                return None
            tab.solve.settle()  # what leaves the window must be the plan that stays in it
        if tab.solve is None or tab.solve.result is None:
            if ask(self.window, _("There is no plan yet."), _("Plan now")) == 0:
                self.show_tab(self.pages.planner).start()
            return None
        if self.issued_from(tab.solve):
            return tab
        tab.solve.refresh()
        if tab.solve.stale:
            text = _("The project has changed since this plan was made, so it may be wrong.")
            answer = ask(self.window, text, _("Plan again"), _("Use the old plan"))
            if answer == 0:
                self.show_tab(self.pages.planner).start()
            return tab if answer == 1 else None
        if tab.solve is self.chosen.solve and self.chosen.missing:
            text = (
                f"{on_no_sheet(self.chosen.missing)} {_('They would stay open for a later plan.')}"
            )
            answer = ask(self.window, text, _("Plan the rest"), _("Go on without them"))
            if answer == 0:
                self.menus.named["plan_the_rest"].trigger()
            return tab if answer == 1 else None
        return tab

    def issued_from(self, solve: Solve[object]) -> JournalEntry | None:
        """Return the journal's entry for a search's plan, if it was issued and not cancelled."""
        tab = self.pages.tab_of(solve) if self.draft.ledger.entries else None
        work = tab.work_order() if tab and solve.result is not None else None
        entry = self.entry_of(work) if work else None
        return entry if entry and entry.state != "cancelled" else None

    def as_issued(self, work: WorkOrder, *, whole: bool = False) -> WorkOrder:
        """Return a draft work order as its paper shows it or, once issued, what is left to cut.

        With `whole`, an issued one also has the cycles that are already cut.
        """
        ledger, entry = self.draft.ledger, self.entry_of(work)
        if entry:
            return reprint(ledger, entry, whole=whole)
        return with_supply([dataclasses.replace(work, date=present().date())], ledger)[0]

    def may_go_to_the_saw(self) -> bool:
        """Return whether the project states its kerf. If not, show the user where to type it."""
        try:
            require_kerf(self.draft.document)
        except InputError as error:
            self.refuse(error)
            return False
        return True

    def work_for_the_saw(self) -> WorkOrder | None:
        """Return the work to print or export, or None once the user has been told why not."""
        work = self.work_order()
        return work if work and self.may_go_to_the_saw() else None

    def work_order(self, *, for_the_saw: bool = True) -> WorkOrder | None:
        """Return the work order of the plan in view, or None once the user has been told why not.

        With `for_the_saw`, a work order that has nothing to cut is refused too.
        """
        tab = self.planned_tab()
        work = tab.work_order() if tab else None
        if tab and not (work and (work.plans or not for_the_saw)):
            tell(
                self.window,
                _(
                    "What is shown here has nothing for the saw to cut."
                    " Choose another plan or work order."
                ),
            )
            return None
        return work and self.as_issued(work)

    def objection(self, work: WorkOrder) -> str:
        """Return why a draft work order cannot be issued, or an empty string if it can."""
        if not (now := self.draft.valid):
            return _(
                "The project has values to mend, so nothing can be issued."
                " Mend those marked ⚠ first."
            )
        if work.days and (codes := issued_within(self.draft.ledger, *work.days[2:])):
            text = _(
                "Some of this is already issued, as {codes}. Choose among the days that are not."
            )
            return text.format(codes=", ".join(codes))
        if work.days and work.days.first != work.days.last and breaks_the_cap(work):
            return _("This plan keeps the cap on piles day by day. Issue its days one by one.")
        return objection(with_real_offcuts(work, self.draft.ledger), now)

    def issue(self, work: WorkOrder) -> WorkOrder:
        """Issue a draft work order and return it as issued, or raise an InputError."""
        self.issue_all([work])
        return self.as_issued(work)

    def issue_all(self, works: Sequence[WorkOrder]) -> None:
        """Issue drafts in turn once all are known to be issuable, or raise an InputError.

        If they are days of the month's plan, that plan is kept too.
        """
        require_kerf(self.draft.document)
        if reason := self.objection(works[0]) if works else _("There is nothing to issue."):
            raise InputError(reason)
        if len(works) > 1:
            with _cursor(Qt.CursorShape.WaitCursor):
                issued_in_turn(self.draft.document, works, present())
        self._ask_about_missing_stock(works)
        plan, before = self.forecast.solve.result, self.draft.document
        code = plan.code if isinstance(plan, MonthPlan) else None
        if works[0].days and works[0].days.plan == code:
            self.keep_plan()
        has_kept = self.draft.document is not before
        for count, work in enumerate(works):
            try:
                self.file.issue(work)
            except InputError as error:
                if count:
                    text = f"{_issued_words(works[:count])}\n{work.description}: {error}"
                    raise InputError(text, error.problems) from None
                if has_kept:
                    self.draft.undo_stack.undo()
                raise
        text = _issued_words(works)
        self.say(text if self.draft.path else f"{text} {_('Save the project to keep it.')}")

    def _ask_about_missing_stock(self, works: Sequence[WorkOrder]) -> None:
        """Raise `Declined` unless the user wants work issued that takes more than is held."""
        dated = (dataclasses.replace(work, date=present().date()) for work in works)
        lacks = [(w, missing_stock(w)) for w in with_supply(dated, self.draft.ledger)]
        lines = [
            f"{w.description}: {text}" if len(works) > 1 else text for w, text in lacks if text
        ]
        if lines:
            text = "\n".join(lines) + f" {_('The saw cannot finish it until they have come.')}"
            with _cursor(Qt.CursorShape.ArrowCursor):
                if ask(QApplication.activeWindow() or self.window, text, _("Issue anyway")) is None:
                    raise Declined(_("Nothing was issued."))

    def keep_plan(self) -> None:
        """Store the month's plan that is shown in the project, as a step that can be undone."""
        if kept := self._with_the_plan():
            self.draft.replace(kept, _("Keep the plan"))

    def is_plan_kept(self) -> bool:
        """Return whether a month's plan is shown, and is the one that the project keeps."""
        kept = self.draft.document.get("kept_plan") and self._with_the_plan()
        return bool(kept and kept["kept_plan"] == self.draft.document["kept_plan"])

    def _with_the_plan(self) -> Document | None:
        """Return the document with the month's plan kept in it, or None if none is shown."""
        solve = self.forecast.solve
        if solve.project and isinstance(solve.result, MonthPlan):
            return with_kept(self.draft.document, solve.project, solve.result.earlier)
        return None

    def may_lose_plans(self) -> bool:
        """Ask about each up-to-date plan that is not issued, and return whether all may be lost.

        The project's file holds only the plans that have been issued, and the one that is kept.
        """
        for name, solve in self._solves.items():
            is_current = name in PLANNERS and solve.result is not None and not solve.stale
            is_current = is_current and not (name == "plan" and self.is_plan_kept())
            work = self.pages.tab(name).work_order() if is_current else None
            if is_current and not self.issued_from(solve) and (work is None or work.runs):
                text = _("This plan has not been issued, and will not be kept: {plan}.")
                answers = _("Discard it"), _("Show me")
                answer = ask(self.window, text.format(plan=plan_title(name)), *answers)
                if answer == 1:
                    self.show_tab(name)
                if answer != 0:
                    return False
        return True

    def entry_of(self, work: WorkOrder) -> JournalEntry | None:
        return next((entry for entry in self.draft.ledger.entries if entry.code == work.code), None)

    def ask_open(self, title: str, filters: str) -> Path | None:
        dialog = self._file_dialog(title, filters)
        dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
        return self._chosen_file(dialog)

    def save_file(
        self,
        title: str,
        suffix: str,
        filters: str,
        write: Callable[[Path], object],
        stem: str = "",
        successor: Document | None = None,
    ) -> Path | None:
        """Ask where, write there, and return the path, or None if the user gives up.

        The writer of a project's workbook gives that project as the `successor`.
        """
        dialog, suffix = self._file_dialog(title, filters), "." + suffix.lstrip(".")
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setDefaultSuffix(suffix)
        stem = re.sub(r'[\\/:*?"<>|\x00-\x1f]', " ", stem or self.project_name())[:80].strip(" .")
        dialog.selectFile(stem + suffix)
        path = self._chosen_file(dialog)
        if path and path.suffix.lower() not in (suffix, ".json"):
            # The dialog takes the end of "Week 12.03" for a suffix.
            path = path.with_name(path.name + suffix)
            text = _("“{path}” exists already.").format(path=path)
            if os.path.exists(path) and ask(self.window, text, _("Replace it")) is None:
                return None
        if path is None:
            return None

        def replace(path: Path) -> None:
            if suffix != SUFFIX:  # saving a project looks after the one that it replaces
                make_way(path, successor)
            write(path)

        return self.write_to(
            path, replace, lambda: self.save_file(title, suffix, filters, write, stem, successor)
        )

    def save_workbook(
        self,
        title: str,
        write: Callable[[Path], object],
        stem: str = "",
        successor: Document | None = None,
    ) -> None:
        self.save_file(title, ".xlsx", f"{_('Excel workbook')} (*.xlsx)", write, stem, successor)

    def write_to(
        self, path: Path, write: Callable[[Path], object], elsewhere: Callable[[], Path | None]
    ) -> Path | None:
        """Call `write(path)`, and return the path that was written, or None if the user gives up.

        After a failure, such as a file that is open in Excel or a full disk, the user may try again
        or choose another place, which calls `elsewhere`.
        """
        while True:
            try:
                with _cursor(Qt.CursorShape.WaitCursor):
                    write(path)
            except Declined as error:
                self.refuse(error)
                return None
            except (OSError, MoveleiraError) as error:
                answer = ask(self.window, str(error), _("Try again"), _("Choose another place…"))
                if answer != 0:
                    return elsewhere() if answer == 1 else None
            else:
                self.say(_("Saved as {path}").format(path=path))
                return path

    def project_name(self) -> str:
        if self.draft.path:
            return self.draft.path.stem
        return str(self.draft.document.get("name") or _("Untitled"))

    def _file_dialog(self, title: str, filters: str) -> QFileDialog:
        folder = str(self.settings.value("folder") or user_documents_path())
        dialog = QFileDialog(self.window, title, folder if os.path.isdir(folder) else "", filters)
        # Qt's own Portuguese lacks these two.
        dialog.setLabelText(QFileDialog.DialogLabel.LookIn, _("Folder:"))
        dialog.setLabelText(QFileDialog.DialogLabel.FileType, _("Type:"))
        return dialog

    def _chosen_file(self, dialog: QFileDialog) -> Path | None:
        path = Path(dialog.selectedFiles()[0]) if dialog.exec() else None
        dialog.deleteLater()
        if path:
            self.settings.setValue("folder", str(path.parent))
        return path

    def _forget_results(self) -> None:
        self.window.statusBar().clearMessage()
        for solve in self._solves.values():
            solve.clear()


def plan_title(planner: str) -> str:
    return _("Month plan") if planner == "plan" else _("Cutting plan")


def _issued_words(works: Sequence[WorkOrder]) -> str:
    codes = ", ".join(work.code for work in works)
    if len(works) == 1:
        return _("Work order {code} is issued.").format(code=codes)
    return _("Work orders {codes} are issued.").format(codes=codes)


@contextmanager
def _cursor(shape: Qt.CursorShape) -> Iterator[None]:
    QApplication.setOverrideCursor(shape)
    try:
        yield
    finally:
        QApplication.restoreOverrideCursor()
