"""The Horizon tab."""

from __future__ import annotations

from dataclasses import replace
from itertools import zip_longest
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QTabWidget

from moveleira_gui.files.notation import tidy
from moveleira_gui.i18n import _
from moveleira_gui.shop import horizon_words as words
from moveleira_gui.shop.errors import InputError, Problem
from moveleira_gui.shop.horizon import HorizonResult, ShortfallError, ordered_by_period, period_work
from moveleira_gui.shop.project import Project
from moveleira_gui.shop.work_order import WorkOrder
from moveleira_gui.ui.dialogs import lay_out
from moveleira_gui.ui.horizon.inputs import CostsPage, OrdersPage
from moveleira_gui.ui.horizon.results import LotsPage, Overview
from moveleira_gui.ui.plan_view import PlanView
from moveleira_gui.ui.report import Report
from moveleira_gui.ui.solve import Depends, Solve
from moveleira_gui.ui.solve_bar import SolveBar
from moveleira_gui.ui.tab import Tab
from moveleira_gui.ui.tables.results import Shown
from moveleira_gui.ui.widgets import Banner, button, column, panel, row
from moveleira_gui.ui.workspace import Workspace

_PLANNER = "moveleira_gui.planning.horizon.planner"
_ORDERS, _COSTS, _OVERVIEW, _LOTS = range(4)
_DEPENDS = Depends("period", lambda result: result.patterns)


class HorizonTab(Tab):
    solve: Solve

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.solve = workspace.solve("horizon", f"{_PLANNER}:plan_horizon", _DEPENDS)
        self.comparison = workspace.solve("separate", f"{_PLANNER}:compare_horizon")
        self.bar = SolveBar(workspace, self.solve, "horizon", _("Plan the horizon"))
        self.bar.requested.connect(self.start)
        self.bar.watch(self.comparison, self.compare)
        self.compare_button = self.bar.add_button(
            _("Compare with planning separately"), self.compare
        )
        self.overtime_button = self.bar.failure.add_button(
            _("Add this overtime and plan"), self._add_overtime
        )
        self.study, self.pages = Banner(), QTabWidget()
        self.orders = OrdersPage(workspace)
        self.costs = CostsPage(workspace, self.orders.periods)
        self.overview, self.lots = Overview(self.solve, self.open_period), LotsPage(self.solve)
        for page, title in (
            (self.orders, _("Orders and capacity")),
            (self.costs, _("Costs and stocks")),
            (self.overview, _("Plan by period")),
            (self.lots, _("Make and hold")),
        ):
            holder = panel(column(page))
            holder.setContentsMargins(0, 8, 0, 0)
            self.pages.addTab(holder, title)
        self.setLayout(column(self.bar, self.study, self.pages, grow=self.pages))
        self._latest = self.solve  # the last one to run, whose overtime is offered
        self._awaits_plan = True
        self.solve.result_changed.connect(self._show_result)
        self.comparison.finished.connect(self._show_comparison)
        for solve in (self.solve, self.comparison):
            solve.state_changed.connect(self._show_offer)
        self._show_result()
        self._show_offer()

    def start(self) -> None:
        if project := self._project():
            self._latest, self._awaits_plan = self.solve, True
            self.solve.start(project, self.bar.options())

    def compare(self) -> None:
        """The plan that is shown is the one compared, if it is current and had these options."""
        if project := self._project():
            solve, options = self.solve, replace(self.bar.options(), method="auto")
            is_current = not (solve.stale or solve.running or solve.error)
            known = solve.result if is_current and solve.options == options else None
            self._latest = self.comparison
            self.comparison.clear()
            self.comparison.start(project, options, known=known)

    def open_period(self) -> None:
        if work := self.work_order():
            dialog, view = QDialog(self), PlanView()
            dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
            dialog.setWindowTitle(words.period_name(self.overview.period))
            lay_out(dialog, column(view, row(None, button(_("Close"), dialog.reject)), grow=view))
            view.show_plans(work.project, work.plans)
            dialog.resize(self.window().size() * 0.92)
            dialog.open()

    def work_order(self) -> WorkOrder | None:
        """Of the period that is selected."""
        project, result, index = self.solve.project, self.solve.result, self.overview.period
        if project is None or result is None or result.relaxed:
            return None
        return period_work(project, result, min(index, len(result.periods) - 1))

    def write_workbook(self, path: Path) -> None:
        from moveleira_gui.files.workbooks.horizon import write_horizon

        if self.solve.project:
            write_horizon(path, self.solve.project, self.solve.result)

    def show_problem(self, problem: Problem) -> bool:
        if problem.field != "capacity":
            return super().show_problem(problem)
        self.pages.setCurrentIndex(_ORDERS)
        self.orders.go_to_capacity()
        return True

    def _project(self) -> Project | None:
        project = self.workspace.project()
        try:
            if project:
                ordered_by_period(project)
        except InputError:
            self.show_problem(Problem("", "horizon", field="capacity"))
            self.workspace.refuse(InputError(_("Enter the saw's capacity in every period first.")))
            return None
        return project

    def _show_result(self) -> None:
        result = self.solve.result
        if result is None and self.pages.currentIndex() > _COSTS:
            self.pages.setCurrentIndex(_ORDERS)
        for page in (_LOTS, _OVERVIEW):
            self.pages.setTabEnabled(page, result is not None)
        self.study.tell(words.study_warning() if result and result.relaxed else "", "warning")
        if result is not None:
            self.overview.show_result()
            self.lots.show_result()
            if self._awaits_plan and self.pages.currentIndex() != _LOTS:
                self.pages.setCurrentIndex(_OVERVIEW)
            self._awaits_plan = False

    def _show_offer(self) -> None:
        error = self._latest.error
        self.overtime_button.setVisible(isinstance(error, ShortfallError) and bool(error.capacity))

    def _add_overtime(self) -> None:
        if isinstance(error := self._latest.error, ShortfallError) and (project := self._project()):
            both = zip_longest(error.capacity, project.backlog.cycles, fillvalue=0)
            self.workspace.draft.set_setting(
                "horizon", "capacity", [tidy(sum(each)) for each in both]
            )
            self.start()

    def _show_comparison(self) -> None:
        project, comparison = self.comparison.project, self.comparison.result
        if project is None or comparison is None:
            return
        self.solve.options, self.solve.error, self._awaits_plan = (
            self.comparison.options,
            None,
            True,
        )
        self.solve.adopt(project, comparison.best)
        meaning = _(
            "Planning separately first sets the lots, with a fixed allowance for waste, and then "
            "cuts them as well as it can. Both plans are in whole products and cycles."
        )
        text = f"{words.saving_sentence(project, comparison)}\n\n{meaning}"
        report = Report(self, _("Together or separately"), text)
        if isinstance(comparison.separate, HorizonResult):
            header, rows = words.comparison_table(project, comparison.together, comparison.separate)
            report.table.fill(
                header, [[name, *(Shown(n, 0) for n in rest)] for name, *rest in rows]
            )
            report.table.setSortingEnabled(False)
            report.table.stretch_column(0)
        report.table.setVisible(isinstance(comparison.separate, HorizonResult))
        report.resize(600, 440 if report.table.isVisibleTo(report) else 180)
        report.open()
