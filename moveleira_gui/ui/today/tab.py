"""The Today tab."""

from __future__ import annotations

from typing import TYPE_CHECKING, cast

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QGridLayout, QProgressBar, QSizePolicy, QWidget

from moveleira_gui.clock import present
from moveleira_gui.i18n import _, ngettext, number
from moveleira_gui.reports import order_book, purchases
from moveleira_gui.reports.report import Report
from moveleira_gui.shop.plan.work_order import show_day
from moveleira_gui.ui.month.forecast import OrderDates
from moveleira_gui.ui.tab import Tab
from moveleira_gui.ui.tables.results import ResultTable
from moveleira_gui.ui.today.steps import Action, Morning, Step
from moveleira_gui.ui.today.welcome import Welcome
from moveleira_gui.ui.widgets import (
    Deck,
    button,
    column,
    label,
    link,
    panel,
    plan_verb,
    restyle,
    row,
    split,
)
from moveleira_gui.ui.workspace import Workspace

if TYPE_CHECKING:
    from moveleira_gui.ui.stock.tab import StockTab

NOTHING = Report("", [], [])


class StepRow:
    """One step on the screen: a tick or its number, its title, its state and its button."""

    def __init__(self, grid: QGridLayout, title: str) -> None:
        self._number, self._step = grid.rowCount(), Step("", False)
        self.mark, self.state = label(role="figure", wrap=False), label()
        self.other = link("", lambda: _take(self._step.other))
        self.button = button("", lambda: _take(self._step.action))
        self.button.setMinimumWidth(26 * self.button.fontMetrics().averageCharWidth())
        self.button.setFixedHeight(self.button.fontMetrics().height() + 14)
        policy = self.button.sizePolicy()
        policy.setRetainSizeWhenHidden(True)
        self.button.setSizePolicy(policy)
        widgets = (
            self.mark,
            label(title, "heading", wrap=False),
            self.state,
            self.other,
            self.button,
        )
        for place, widget in enumerate(widgets):
            grid.addWidget(widget, self._number, place)

    def show(self, step: Step, *, is_next: bool) -> None:
        self._step = step
        self.mark.setText("✓" if step.is_done else str(self._number))
        restyle(self.mark, "role", "good" if step.is_done else "figure")
        self.state.setText(step.state)
        for control, action in ((self.button, step.action), (self.other, step.other)):
            control.setText(action[0] if action else "")
            control.setVisible(action is not None)
        restyle(self.button, "primary", is_next)


def _take(action: Action | None) -> None:
    if action:
        action[1]()


class TodayTab(Tab):
    """The tab that says what to do now. An empty project offers the ways to begin instead."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        grid, self.day = QGridLayout(), label(role="title", wrap=False)
        grid.setColumnStretch(2, 1)
        grid.setHorizontalSpacing(14)
        titles = (_("Book yesterday"), _("Read the export"), _("Today's hours"), plan_verb())
        self.steps = [StepRow(grid, title) for title in (*titles, _("Print"))]
        self.progress = QProgressBar(textVisible=False)
        grid.addWidget(self.progress, 4, 3)
        self.late, self.buy = ResultTable(), ResultTable()
        self.late_title, self.buy_title = label(role="figure"), label(role="figure")
        self.late_note, self.buy_note = label(role="muted"), label(role="muted")
        self.buy_link = link(_("All purchases"), self._show_purchases)
        late = panel(column(self.late_title, self.late, self.late_note, grow=self.late))
        top = row(self.buy_title, self.buy_link, grow=self.buy_title)
        lists = split((late, 3), (panel(column(top, self.buy, self.buy_note, grow=self.buy)), 2))
        self._morning = panel(column(self.day, panel(grid, 12, card=True), lists, grow=lists))
        for table in (self.late, self.buy):
            table.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Ignored)
        self.welcome: QWidget = Welcome(workspace)
        self._pages = Deck()
        for page in (self.welcome, self._morning):
            self._pages.addWidget(page)
        self.setLayout(column(self._pages))
        workspace.forecast.changed.connect(self._show)
        workspace.draft.opened.connect(self._list_recent)
        for solve in (workspace.forecast.solve, workspace.chosen.solve):
            solve.state_changed.connect(self._show_steps)

    def showEvent(self, event: QShowEvent) -> None:
        self._show()

    def _list_recent(self) -> None:
        old, self.welcome = self.welcome, Welcome(self.workspace)
        self._pages.addWidget(self.welcome)
        self._pages.removeWidget(old)
        old.deleteLater()
        self._show()

    def _show(self) -> None:
        if not self.isVisible():
            return
        document = self.workspace.draft.document
        has_orders = any(document.get(name) for name in ("orders", "work", "sources"))
        self._pages.setCurrentWidget(self._morning if has_orders else self.welcome)
        if has_orders:
            self._show_steps()
            dates = self.workspace.forecast.dates()
            self._show_late(dates)
            self._show_buying(dates)

    def _show_steps(self) -> None:
        if not self._morning.isVisible():
            return
        self.day.setText(show_day(present().date()))
        steps = [Step(_("Mend the values marked ⚠."), False)] * len(self.steps)
        self.progress.hide()
        if project := self.workspace.draft.valid:
            day = Morning(self.workspace, project)
            steps = [day.book(), day.read(), day.hours(), day.plan(), day.print()]
            self.progress.setVisible(day.solve.running)
            self.progress.setValue(round(100 * min(day.solve.progress.fraction, 1)))
        following = next((k for k, step in enumerate(steps) if not step.is_done), None)
        for k, (shown, step) in enumerate(zip(self.steps, steps, strict=True)):
            shown.show(step, is_next=k == following)

    def _show_late(self, dates: OrderDates | None) -> None:
        report = order_book.late_orders(*dates) if dates else NOTHING
        count = len(report.rows)
        words = ngettext(
            "{count} order is late, or will be", "{count} orders are late, or will be", count
        )
        is_planned = dates and all(line.state != "open" for line in dates.lines)
        on_time = _("Every order is on time") if is_planned else _("No order is late yet")
        self.late_title.setText(words.format(count=number(count)) if count else on_time)
        self.late.draw(report if count else NOTHING, stretch=2)
        is_current = dates and (dates.plan or not any(x.order.due for x in dates.lines))
        self.late_note.setText("" if is_current else _("A new plan may change this."))

    def _show_buying(self, dates: OrderDates | None) -> None:
        report, note = NOTHING, ""
        if dates:
            report, note = purchases.for_today(dates.project, dates.plan, present().date())
        self.buy_title.setText(_("To buy today") if report.rows else _("Nothing to buy today"))
        self.buy.draw(report if report.rows else NOTHING, stretch=0)
        self.buy_note.setText(note)

    def _show_purchases(self) -> None:
        tab = self.workspace.show_tab("stock")
        tab.reveal(cast("StockTab", tab).purchases)
