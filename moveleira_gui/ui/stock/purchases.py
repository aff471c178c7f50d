"""What a month's plan needs bought, above a chart of one stock's level from day to day."""

from __future__ import annotations

import datetime
from collections.abc import Collection
from typing import Any

from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from PySide6.QtCore import QTimer
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QComboBox, QWidget

from moveleira_gui.i18n import _, date, money, number
from moveleira_gui.reports import purchases
from moveleira_gui.reports.captions import joined
from moveleira_gui.shop.plan.buying import PlannedPurchase, StockLevels, purchases_of, stock_by_day
from moveleira_gui.shop.plan.month import MonthPlan
from moveleira_gui.shop.project.nouns import Project
from moveleira_gui.shop.work.receiving import expecting
from moveleira_gui.ui.canvas import Chart
from moveleira_gui.ui.dialogs import tell
from moveleira_gui.ui.solve import Solve
from moveleira_gui.ui.tables.results import ResultTable
from moveleira_gui.ui.theme import colour
from moveleira_gui.ui.widgets import button, column, label, panel, row, split
from moveleira_gui.ui.workspace import Workspace

_MOST_DATES = 8  # along the chart's bottom


class PurchasesPage(QWidget):
    """The page that lists what to order by which day, and turns purchases into deliveries."""

    def __init__(self, workspace: Workspace, solve: Solve[object]) -> None:
        super().__init__()
        self._workspace, self._solve = workspace, solve
        self._shown: tuple[Project, MonthPlan] | None = None
        self._purchases, self._levels = list[PlannedPurchase](), list[StockLevels]()
        self._days = list[datetime.date]()
        self.table, self.total, self.note = (
            ResultTable(),
            label(role="heading"),
            label(role="muted"),
        )
        self.expect_button = button(_("I have ordered the selected"), self._expect_selected)
        self.all_button = button(_("I have ordered all"), self._expect_all)
        self.excel_button = button(_("List by supplier…"), self._export)
        self.board, self.chart = QComboBox(), Chart(self._draw)
        self.board.setAccessibleName(_("Stock by day"))
        self.board.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.chart.redraw_on_resize()
        self.chart.setMinimumHeight(110)
        top = row(
            self.total, self.expect_button, self.all_button, self.excel_button, grow=self.total
        )
        choice = row(label(_("Stock by day"), "heading", wrap=False), self.board, None)
        self._levels_pane = panel(column(choice, self.chart, grow=self.chart), 4, card=True)
        listed = panel(column(top, self.table, self.note, grow=self.table))
        self.setLayout(column(split((listed, 1), (self._levels_pane, 1), vertical=True)))
        self.board.currentIndexChanged.connect(self.chart.redraw)
        self.table.row_changed.connect(self._follow_the_choice)
        workspace.draft.checked.connect(self._follow_the_project)

    def show_plan(self, project: Project, plan: MonthPlan) -> None:
        """Show a plan's purchases. The chart keeps its stock, or takes the first to run out."""
        chosen, self._shown = self.board.currentData(), (project, plan)
        self._purchases = purchases_of(project, plan)
        self._days, levels = stock_by_day(project, plan, self._purchases)
        self._levels = sorted(levels, key=lambda each: each.runs_out or datetime.date.max)
        report = purchases.to_order(project, self._purchases).without(_("Code"))
        cost = f"{report.title}: {money(report.total(_('Cost')))}"
        self.total.setText(cost if report.rows else _("Nothing needs buying."))
        report = report.without_empty()
        self.table.draw(report, stretch=len(report.columns) - 1)
        self.note.setText(" ".join(purchases.remarks(self._purchases)))
        self.note.setVisible(bool(self.note.text()))
        for control in (self.expect_button, self.all_button):
            control.setEnabled(bool(report.rows))
        self.board.clear()
        for each in self._levels:
            emptied = (
                _("runs out on {day}").format(day=date(each.runs_out)) if each.runs_out else ""
            )
            self.board.addItem(joined(each.stock.id, emptied), each.stock.id)
        self.board.setCurrentIndex(max(self.board.findData(chosen), 0))
        self._levels_pane.setVisible(bool(self._levels))
        self.chart.redraw()

    def _follow_the_project(self) -> None:
        """Take in new deliveries, counts, packs and suppliers, which leave the plan as it is."""
        if self.isVisible() and not self._solve.running:
            self._solve.refresh()

    def showEvent(self, event: QShowEvent) -> None:
        QTimer.singleShot(0, self, self._follow_the_project)

    def _follow_the_choice(self, current: int) -> None:
        if 0 <= current < len(self._purchases):
            place = self.board.findData(self._purchases[current].goods.id)
            self.board.setCurrentIndex(place if place >= 0 else self.board.currentIndex())

    def _expect_selected(self) -> None:
        if rows := self.table.selected_rows():
            self._expect(rows)
        else:
            tell(self, _("Select the purchases first. Shift and Ctrl add to the selection."))

    def _expect_all(self) -> None:
        self._expect(range(len(self._purchases)))

    def _expect(self, rows: Collection[int]) -> None:
        """Turn purchases into deliveries, unless the list no longer answers the project."""
        solve, draft, listed = self._solve, self._workspace.draft, self._purchases
        solve.settle()
        solve.refresh()
        if solve.stale:
            tell(self, _("The project has changed since this plan was made. Plan again first."))
        elif self._purchases != listed:
            tell(self, _("The list has just changed with the project. Look at it again."))
        else:
            deliveries = [listed[place].delivery for place in sorted(rows)]
            draft.replace(expecting(draft.document, deliveries), _("Expect the purchases"))
            solve.refresh()
            self._workspace.say(purchases.expected_words(len(deliveries)))

    def _export(self) -> None:
        from moveleira_gui.files.workbooks.purchases import write_purchases

        if self._workspace.planned_tab() and (shown := self._shown):
            stem = f"{self._workspace.project_name()} - {_('To buy')}"
            self._workspace.save_workbook(_("To buy"), lambda p: write_purchases(p, *shown), stem)

    def _draw(self, figure: Figure) -> None:
        """Draw the chosen stock at each day's end, and mark the day on which it runs out."""
        if not 0 <= self.board.currentIndex() < len(self._levels):
            return
        levels, places = self._levels[self.board.currentIndex()], range(len(self._days))
        figure.set_layout_engine("constrained")
        axes = figure.subplots()
        held, short = ([limit(count, 0) for count in levels.held] for limit in (max, min))
        axes.bar(places, held, 0.7, color=colour("accent"), label=_("Free at the day's end"))
        if any(short):
            axes.bar(places, short, 0.7, color=colour("error"), label=_("Lacking unless bought"))
        if levels.with_purchases != levels.held:
            line: Any = {"color": colour("text"), "marker": ".", "linewidth": 1}
            axes.plot(places, levels.with_purchases, label=_("With the purchases"), **line)
        if levels.runs_out in self._days:
            line = {"color": colour("warning"), "linestyle": "--"}
            axes.axvline(self._days.index(levels.runs_out), label=_("Runs out"), **line)
        axes.axhline(0, color=colour("muted"), linewidth=0.8)
        step = len(places) // _MOST_DATES + 1
        axes.set_xticks(places[::step], list(map(date, self._days[::step])))
        axes.yaxis.set_major_locator(MaxNLocator(4, integer=True))
        axes.yaxis.set_major_formatter(lambda value, _place: number(value))
        axes.legend(loc="center left", bbox_to_anchor=(1, 0.5))
