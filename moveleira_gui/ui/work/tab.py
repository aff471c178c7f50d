"""The Work tab: book what the saw has cut, and look back by day, by order and by month."""

from __future__ import annotations

import datetime
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QSignalBlocker
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QStackedWidget

from moveleira_gui.clock import present
from moveleira_gui.i18n import _, ngettext, number
from moveleira_gui.reports import history
from moveleira_gui.shop.errors import InputError
from moveleira_gui.shop.plan.work_order import WorkOrder
from moveleira_gui.shop.project.saw_clock import Calendar
from moveleira_gui.shop.work.booking import cancelling
from moveleira_gui.shop.work.days import hours_by_day
from moveleira_gui.shop.work.entry import JournalEntry
from moveleira_gui.shop.work.history import Past, past_work, progress_words
from moveleira_gui.shop.work.open_work import Scope
from moveleira_gui.shop.work.paperwork import outdated
from moveleira_gui.ui.dialogs import ask, tell
from moveleira_gui.ui.pattern_view import PatternView
from moveleira_gui.ui.tab import Tab
from moveleira_gui.ui.tables.results import ResultTable
from moveleira_gui.ui.tables.table import Table
from moveleira_gui.ui.widgets import (
    Banner,
    InnerTabs,
    Placeholder,
    action_button,
    button,
    column,
    label,
    panel,
    row,
    split,
)
from moveleira_gui.ui.work.booking import BookingDay, tick
from moveleira_gui.ui.work.damage import DamageDialog
from moveleira_gui.ui.work.ticks import Ticks
from moveleira_gui.ui.workspace import Workspace

_WORK, _HOURS, _ORDERS, _MONTHS = range(4)
_HOURS_BACK = datetime.timedelta(weeks=9)


class WorkTab(Tab):
    """The tab that lists the work orders, books their cycles, and shows their history."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._draft, named = workspace.draft, workspace.menus.named
        self._works: list[Past] = []  # the latest first
        self.entry: JournalEntry | None = None
        self.works, self.orders, self.months = ResultTable(), ResultTable(), ResultTable()
        self.hours = ResultTable()
        self.ticks, self.pattern, self.notes = Ticks(), PatternView(), Banner()
        self.overdrawn = Banner()
        self.progress = label(role="heading", wrap=False)
        self.recut_button = self.notes.add_button(
            _("Plan the recut"), partial(workspace.plan_cuts, Scope(recut=True))
        )
        self.all_button = button(_("All is cut"), self._tick_all)
        self.damage_button = button(_("Damaged pieces…"), self._report_damage)
        self.cancel_button = button(_("Cancel the rest"), self._cancel)
        self.print_button = action_button(named["print"], _("Print again…"))
        self.saw_button = button(_("At the saw"), named["at_the_saw"].trigger, primary=True)
        self.history_button = button(_("Export the history to Excel…"), self._export_history)
        self.day = BookingDay(_("Cut today"), _("Cut yesterday"), _("Cut on {day}"))
        buttons = (
            self.day,
            self.all_button,
            self.damage_button,
            self.cancel_button,
            self.print_button,
        )
        body = split((self.ticks, 1), (self.pattern, 1))
        self._detail = panel(
            column(self.progress, row(self.saw_button, *buttons, None), body, grow=body)
        )
        self.list = Table(self.works, title=_("Work orders"), legend=_("At the saw"))
        hours = _(
            "Planned and cut hours are by the saw's stated times. A cycle is clocked when it is "
            "booked at the saw, from the booking before it."
        )
        months = _("A cycle counts in the month in which it was booked.")
        self.pages = InnerTabs(
            {
                _("Work orders"): split((self.list, 3), (self._detail, 4), vertical=True),
                _("Planned and actual"): Table(self.hours, hours, _("The last nine weeks")),
                _("By order"): Table(self.orders, title=_("Orders, open and closed")),
                _("By month"): Table(self.months, months),
            }
        )
        self.pages.setCornerWidget(self.history_button)
        hint = _("Print a plan for the saw, and it is issued. Then tick here what has been cut.")
        self._body = QStackedWidget()
        self._body.addWidget(Placeholder(_("No work order has been issued yet."), hint))
        self._body.addWidget(self.pages)
        self.setLayout(column(self.notes, self.overdrawn, self._body, grow=self._body))

        self.works.row_changed.connect(self._choose)
        self.ticks.ticked.connect(self._tick)
        self.ticks.run_changed.connect(self._show_run)
        self.pages.currentChanged.connect(self._show_figures)
        self._draft.changed.connect(self._show_works)
        self._draft.changed.connect(self.overdrawn.hide)
        self._draft.checked.connect(self._show_figures)
        workspace.work_wanted.connect(self._select)

    def work_order(self) -> WorkOrder | None:
        return self.entry.work if self.entry else None

    def write_workbook(self, path: Path) -> None:
        from moveleira_gui.files.workbooks.cutting_plan import write_cutting_plan
        from moveleira_gui.files.workbooks.history import write_history

        if self.entry and self.pages.currentIndex() == _WORK:
            write_cutting_plan(path, self.entry.work)
        else:
            write_history(path, self._draft.document)

    def showEvent(self, event: QShowEvent) -> None:
        if not event.spontaneous():
            self.day.reset()
        self._show_works()
        self._show_figures()

    def _show_works(self) -> None:
        """List the work orders, keeping the selection or else choosing the oldest at the saw."""
        if not self.isVisible():
            return
        self._works = past_work(self._draft.ledger.document)[::-1]
        self._body.setCurrentIndex(bool(self._works))
        report = history.work_orders(self._works, most_orders=3)
        with QSignalBlocker(self.works):
            self.works.refresh(report)
        codes = [past.code for past in self._works]
        known = self.entry and self.entry.code in codes
        oldest_out = max(report.marked, default=0)
        self._go_to(codes.index(self.entry.code) if self.entry and known else oldest_out)

    def _select(self, code: str) -> None:
        self._show_works()
        self.pages.setCurrentIndex(_WORK)
        if code in (codes := [past.code for past in self._works]):
            self.list.go_to(codes.index(code), 0)

    def _go_to(self, index: int) -> None:
        with QSignalBlocker(self.works):
            self.works.go_to(index)
        self._choose(index if self._works else -1)

    def _choose(self, index: int) -> None:
        entry = self._works[index].entry if index >= 0 else None
        try:
            entry = entry if entry and entry.work else None
        except InputError as error:
            entry = None
            self.workspace.say(str(error))
        self.entry = entry
        self._detail.setEnabled(entry is not None)
        self.pattern.setVisible(bool(entry and entry.cycles))
        self.ticks.show_entry(entry)
        self.progress.setText(progress_words(entry) if entry else "")
        if entry:
            for needs_work in (self.saw_button, self.all_button):
                needs_work.setEnabled(entry.state == "issued")
            self.cancel_button.setEnabled(bool(cancelling(entry)))
            self.damage_button.setEnabled(bool(entry.cut))

    def _show_run(self, index: int) -> None:
        if self.entry:
            run = self.entry.work.runs[index]
            offcuts = [offcut.node for offcut in run.offcuts]
            self.pattern.show_stack(self.entry.work.project, run.set_up.patterns, offcuts)

    def _show_figures(self) -> None:
        if not self.isVisible():
            return
        project, ledger = self._draft.valid, self._draft.ledger
        if self.pages.currentIndex() == _ORDERS:
            report = history.orders(ledger.document, project.backlog.late if project else {})
            self.orders.refresh(replace(report, rows=report.rows[::-1]))
        elif self.pages.currentIndex() == _MONTHS:
            self.months.refresh(history.months(self._works))
        elif self.pages.currentIndex() == _HOURS and project:
            days = hours_by_day(ledger, project, present().date() - _HOURS_BACK)
            self.hours.refresh(history.hours(days))
        damaged = sum(sum(order.damaged.values()) for order in project.orders) if project else 0
        words = ngettext(
            "{count} damaged piece waits for a recut.",
            "{count} damaged pieces wait for a recut.",
            damaged,
        )
        notes = [words.format(count=number(damaged))] if damaged else []
        out = [entry for entry in ledger.entries if entry.state == "issued"]
        notes += [outdated(ledger, entry) for entry in out] if project else []
        self.recut_button.setVisible(bool(damaged))
        self.notes.tell("\n".join(filter(None, notes)), "warning")

    def _tick(self, cycles: list[int], is_cut: bool) -> None:
        assert self.entry
        calendar = self._draft.valid.calendar if self._draft.valid else Calendar()
        try:
            self.overdrawn.tell(
                tick(self._draft, self.entry.code, cycles, is_cut, self.day.moment(calendar)),
                "warning",
            )
        except InputError as error:
            self.ticks.show_entry(self.entry)
            tell(self, str(error))

    def _tick_all(self) -> None:
        if self.entry:
            self._tick(list(range(1, self.entry.cycles + 1)), True)

    def _cancel(self) -> None:
        if entry := self.entry:
            text = _(
                "What work order {code} has not cut goes back to the open orders, and its stock is "
                "free again. Take its paper away from the saw."
            )
            text = text.format(code=entry.code)
            if ask(self, text, _("Cancel the rest"), refusal=_("Leave it at the saw")) == 0:
                booking = cancelling(self._draft.ledger.entry(entry.code))
                self._draft.book(booking, _("Cancel the rest of {code}").format(code=entry.code))

    def _report_damage(self) -> None:
        if self.entry:
            dialog = DamageDialog(self.workspace, self.entry)
            dialog.exec()
            dialog.deleteLater()

    def _export_history(self) -> None:
        from moveleira_gui.files.workbooks.history import write_history

        stem = f"{self.workspace.project_name()} - {_('History')}"
        write = partial(write_history, document=self._draft.document)
        self.workspace.save_workbook(_("History"), write, stem)
