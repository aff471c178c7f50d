"""The Due dates tab."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

from PySide6.QtWidgets import QInputDialog, QTabWidget

from moveleira_gui.i18n import _
from moveleira_gui.shop.deadlines import lacks_saw_times
from moveleira_gui.shop.project import Project
from moveleira_gui.shop.schedule import Timetable
from moveleira_gui.shop.work_order import WorkOrder, for_sequence
from moveleira_gui.ui.due_dates.inputs import Inputs
from moveleira_gui.ui.due_dates.sequence_view import SequenceView
from moveleira_gui.ui.result_area import ResultArea
from moveleira_gui.ui.solve import Depends, Solve
from moveleira_gui.ui.solve_bar import SolveBar
from moveleira_gui.ui.tab import Tab
from moveleira_gui.ui.widgets import Banner, column, panel
from moveleira_gui.ui.workspace import Workspace

PLANNER = "moveleira_gui.planning.schedule.planner:schedule"
_DEPENDS = Depends("sequence", lambda result: [c.pattern for c in result.timetable.cycles])
_USUAL_MINUTES = 10


class DueDatesTab(Tab):
    solve: Solve

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.solve = workspace.solve("schedule", PLANNER, _DEPENDS)
        self.bar = SolveBar(workspace, self.solve, "schedule", _("Plan the sequence"))
        self._made: tuple[Project, Timetable, WorkOrder] | None = None
        self.missing = Banner()
        self._ask_button = self.missing.add_button(_("Set the saw time…"), self._ask_for_times)
        self._dates_button = self.missing.add_button(_("Enter the dates"), self._show_inputs)
        self.view, self.inputs = SequenceView(), Inputs(workspace.draft)
        hint = _(
            "Press “Plan the sequence” to see what to cut first, and when each order is ready."
        )
        self._body = ResultArea(workspace.draft, self.solve, self.view, _("No sequence yet"), hint)
        self.pages = QTabWidget()
        self.pages.addTab(panel(column(self._body), 6), _("Sequence"))
        self.pages.addTab(panel(column(self.inputs), 6), _("Dates and calendar"))
        self.setLayout(column(self.bar, self.missing, self.pages, grow=self.pages))

        self.bar.requested.connect(self.start)
        self.solve.result_changed.connect(self._show_result)
        workspace.draft.checked.connect(self._show_missing)
        self._show_result()
        self._show_missing()

    def start(self) -> None:
        project = self.workspace.project()
        if project and lacks_saw_times(project):
            project = self.workspace.project() if self._ask_for_times() else None
        if project:
            self.pages.setCurrentIndex(0)
            self.solve.start(project, self.bar.options())

    def work_order(self) -> WorkOrder | None:
        if not (project := self.solve.project):
            return None
        timetable = self._timetable()
        if not self._made or self._made[0] is not project or self._made[1] is not timetable:
            self._made = project, timetable, for_sequence(project, timetable.cycles)
        return self._made[2]

    def write_workbook(self, path: Path) -> None:
        from moveleira_gui.files.workbooks.schedule import write_schedule

        if work := self.work_order():
            work = replace(work, state=self.workspace.as_issued(work).state)
            write_schedule(path, work, self.solve.result, self._timetable())

    def _timetable(self) -> Timetable:
        best: Timetable = self.solve.result.timetable
        return self.view.timetable if best.cycles else best

    def _ask_for_times(self) -> bool:
        question = _("How many minutes does one saw cycle take, with loading and unloading?")
        minutes, given = QInputDialog.getDouble(
            self, _("Saw times"), question, _USUAL_MINUTES, 0.1, 24 * 60, 1
        )
        if given:
            self.workspace.draft.set_setting("saw", "cycle_minutes", minutes)
        return given

    def _show_inputs(self) -> None:
        self.pages.setCurrentIndex(1)

    def _show_result(self) -> None:
        project, result = self.solve.project, self.solve.result
        has_cycles = bool(project and result.timetable.cycles)
        if project and has_cycles:
            self.view.show_result(project, result)
        self._body.show_view(has_cycles)

    def _show_missing(self) -> None:
        project = self.workspace.draft.valid
        no_times = project is not None and lacks_saw_times(project)
        no_dates = project is not None and {order.due for order in project.orders} == {None}
        self._ask_button.setVisible(no_times)
        self._dates_button.setVisible(no_dates)
        lines = [
            _("No saw times are set, and a sequence needs them.") * no_times,
            _("No order has a due date, so none can be late.") * no_dates,
        ]
        self.missing.tell(" ".join(filter(None, lines)), "warning")
