"""The morning's five steps: what each has come to, and what its button does."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, NamedTuple, cast

from PySide6.QtWidgets import QInputDialog

from moveleira_gui.clock import present
from moveleira_gui.files.cells import parse_cell, show_cell
from moveleira_gui.files.lists.known_sources import last_read
from moveleira_gui.i18n import _, money
from moveleira_gui.reports.captions import cycle_count, saw_time, show_moment
from moveleira_gui.shop.plan.month_work import Span
from moveleira_gui.shop.plan.work_order import show_day
from moveleira_gui.shop.project.nouns import Project
from moveleira_gui.shop.project.schema import CALENDAR
from moveleira_gui.shop.project.values import SHIFTS, BadValue
from moveleira_gui.shop.work.days import left_to_book, planned_days, with_hours
from moveleira_gui.shop.work.entry import JournalEntry
from moveleira_gui.shop.work.open_work import Scope
from moveleira_gui.ui.dialogs import tell
from moveleira_gui.ui.pages import usual_planner
from moveleira_gui.ui.solve import Solve
from moveleira_gui.ui.today.leftovers import AllButDialog, book_all_but, runs_on
from moveleira_gui.ui.widgets import plan_verb
from moveleira_gui.ui.workspace import Workspace

if TYPE_CHECKING:
    from moveleira_gui.ui.month.tab import MonthTab

Action = tuple[str, Callable[[], object]]  # a button's text, and what it does
_SHIFTS = CALENDAR.by_name["shifts"]


class Step(NamedTuple):
    """Where one step stands. One with no action has nothing to do at present."""

    state: str
    is_done: bool
    action: Action | None = None
    other: Action | None = None  # a link beside the button


class Morning:
    """The steps of the morning in a valid project, as of now."""

    def __init__(self, workspace: Workspace, project: Project) -> None:
        self._workspace, self._draft, self._project = workspace, workspace.draft, project
        self._today, self._planner = present().date(), usual_planner(self._draft.document)
        self._is_dated = self._planner == "plan"
        self.solve: Solve[object] = (
            workspace.forecast if self._is_dated else workspace.chosen
        ).solve
        plan = self._plan_made = workspace.forecast.plan if self._is_dated else None
        self._days = workspace.forecast.days_to_issue(plan) if plan else []
        self._has_passed = any(day.first_day < self._today for day in self._days[:1])

    def book(self) -> Step:
        """Return the step that books the work orders of earlier days."""
        if not (entries := left_to_book(self._draft.ledger, self._today)):
            return Step(_("Nothing is left to book."), True)
        cycles = cycle_count(sum(entry.cycles - len(entry.cut) for entry in entries))
        state = _("Not booked as cut: {cycles}, of {codes}.").format(
            cycles=cycles, codes=_codes(entries)
        )
        all_but = _("All but these…"), partial(self._ask_what_is_left, entries)
        if any(map(runs_on, entries)):
            return Step(state, False, all_but)
        whole = _("All of it was cut"), partial(book_all_but, self._workspace, entries, {})
        return Step(state, False, whole, all_but)

    def read(self) -> Step:
        """Return the step that reads the exports, which a shop that has none need not take."""
        named, last = self._workspace.menus.named, last_read(self._draft.document)
        if not last:
            state = _("No export has been read yet. Once one is, the next is found in its folder.")
            return Step(state, True, (_("Choose a file…"), named["import_list"].trigger))
        file, read = last
        state = _("{file} was read on {moment}.").format(file=file, moment=show_moment(read))
        action = _("Read the new exports"), named["read_exports"].trigger
        return Step(state, read.date() == self._today, action)

    def hours(self) -> Step:
        shifts = self._project.calendar.shifts_on(self._today)
        state = _("The saw does not work today.")
        if shifts:
            time = saw_time(sum(end - start for start, end in shifts))
            state = f"{show_cell(_SHIFTS, SHIFTS.write(shifts))} ({time})"
        return Step(state, True, (_("Change them…"), self._change_hours))

    def plan(self) -> Step:
        """Return the step that plans the horizon or, for one-off work, all open orders."""
        solve, start = self.solve, (plan_verb(), self._plan)
        show = _("Show the plan"), partial(self._workspace.show_tab, self._planner)
        if solve.running:
            return Step(_("Searching…"), False, (_("Stop"), solve.stop))
        if solve.error:
            return Step(str(solve.error).partition("\n")[0], False, (_("What to do…"), show[1]))
        if self._has_passed:
            return Step(_("The plan has days that passed without being issued."), False, start)
        plan = self._plan_made
        if plan or self._has_cuts_to_issue():
            cost = _("Total cost: {money}.").format(money=money(plan.cost)) if plan else ""
            return Step(f"{_('The plan is up to date.')} {cost}", True, start, show)
        if not any(order.quantity for order in self._project.orders):
            return Step(_("Every order is issued or cut."), True)
        if solve.result is not None:
            return Step(_("The project has changed since the plan was made."), False, start)
        return Step(_("There is no plan yet."), False, start)

    def print(self) -> Step:
        """Return the step that prints the next day's work, or today's once more."""
        days = [] if self._has_passed else self._days
        out = [
            entry
            for entry in self._draft.ledger.entries
            if entry.state == "issued"
            and planned_days(entry)[0] <= self._today <= planned_days(entry)[1]
        ]
        if self.solve.running:
            days = []
        elif self._has_cuts_to_issue():
            return Step(_("The plan is ready for the saw."), False, (_("Print…"), self._print))
        if days and (days[0].first_day <= self._today or not out):
            state = _("To cut {day}: {cycles}, {time}.").format(
                day=show_day(days[0].first_day),
                cycles=cycle_count(len(days[0].cycles)),
                time=saw_time(days[0].minutes),
            )
            return Step(state, False, (_("Print…"), partial(self._print, days[0])))
        if out:
            state = _("At the saw today: {codes}.").format(codes=_codes(out))
            return Step(state, True, (_("Print again…"), partial(self._print_again, out[-1].code)))
        is_all_issued = not any(order.quantity for order in self._project.orders)
        return Step(
            _("There is nothing to print.") if is_all_issued else _("Plan first."), is_all_issued
        )

    def _has_cuts_to_issue(self) -> bool:
        return not self._is_dated and bool(self._workspace.chosen.work) and not self.solve.stale

    def _ask_what_is_left(self, entries: list[JournalEntry]) -> None:
        dialog = AllButDialog(self._workspace, entries)
        dialog.exec()
        dialog.deleteLater()

    def _change_hours(self) -> None:
        calendar, window = self._project.calendar, self._workspace.window
        text = show_cell(_SHIFTS, SHIFTS.write(calendar.shifts_on(self._today)))
        question = _("The saw's shifts today, such as 08:00-12:00; 13:00-17:00. Empty: no work.")
        while (typed := QInputDialog.getText(window, _("Today's hours"), question, text=text))[1]:
            text = typed[0]
            try:
                shifts = SHIFTS.read(parse_cell(_SHIFTS, text)) if text.strip() else ()
            except BadValue as bad:
                tell(window, str(bad))
                continue
            document = with_hours(self._draft.document, calendar, self._today, shifts)
            self._draft.replace(document, _("Today's hours"))
            break

    def _plan(self) -> None:
        self._workspace.chosen.scope = Scope()
        self._workspace.pages.choose_planner(self._planner).start()

    def _print(self, day: Span | None = None) -> None:
        tab = self._workspace.pages.choose_planner(self._planner)
        if day:
            cast("MonthTab", tab).views.days.pick(day)
        self._workspace.menus.named["print"].trigger()

    def _print_again(self, code: str) -> None:
        self._workspace.show_work(code)
        self._workspace.menus.named["print"].trigger()


def _codes(entries: list[JournalEntry]) -> str:
    return ", ".join([*(entry.code for entry in entries[:5]), *(["…"] if entries[5:] else [])])
