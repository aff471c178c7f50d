"""The same orders planned with each pattern family, or by each method, in one table."""

from __future__ import annotations

from dataclasses import replace

from PySide6.QtWidgets import QComboBox, QDialogButtonBox, QProgressBar

from moveleira_gui.i18n import _, number
from moveleira_gui.reports.comparisons import ways
from moveleira_gui.shop.options import Options
from moveleira_gui.shop.plan.cutting import CutResult, Plan
from moveleira_gui.shop.project.demand import by_material, part_demand
from moveleira_gui.shop.project.nouns import Project
from moveleira_gui.shop.project.values import FAMILY
from moveleira_gui.ui.advanced import method_name
from moveleira_gui.ui.report_dialog import ReportDialog
from moveleira_gui.ui.solve import Solve
from moveleira_gui.ui.widgets import button, label, row
from moveleira_gui.ui.workspace import Workspace


class _Comparison(ReportDialog):
    """A dialog that plans the same orders in several ways, and lists each way's cheapest plan."""

    planner: str

    def __init__(self, workspace: Workspace, project: Project, title: str, text: str) -> None:
        super().__init__(workspace.window, title, text)
        self.workspace, self.project = workspace, project
        self.solve: Solve[dict[str, CutResult | str]] = workspace.solve(
            self.planner, f"moveleira_gui.planning.cut.compare:{self.planner}"
        )
        self.solve.clear()
        self.material = QComboBox()
        self.material.addItem(_("All materials"))
        self.material.addItems(list(by_material(project, part_demand(project))))
        self.material.setVisible(self.material.count() > 2)
        self.material.currentIndexChanged.connect(self._fill)
        self.status, self._progress = label(role="muted"), QProgressBar(textVisible=False)
        self._stop = button(_("Stop"), self.solve.stop)
        self.body.insertLayout(
            1, row(self.material, self.status, self._progress, self._stop, grow=self.status)
        )
        self.solve.result_changed.connect(self._fill)
        self.solve.state_changed.connect(self._show_state)
        self.finished.connect(self.solve.settle)

    def name(self, way: str) -> str:
        raise NotImplementedError

    def current(self) -> str:
        """Return the way of planning that is in use, whose row is marked."""
        raise NotImplementedError

    def _show_state(self) -> None:
        running, way = self.solve.running, self.solve.progress.message
        self._progress.setVisible(running)
        self._stop.setVisible(running)
        self._progress.setValue(round(100 * self.solve.progress.fraction))
        searching = f"{_('Searching…')} {self.name(way) if way else ''}"
        self.status.setText(searching if running else str(self.solve.error or ""))

    def _plans(self, result: CutResult | str) -> list[Plan] | str:
        if isinstance(result, str):
            return result
        wanted = self.material.currentText() if self.material.currentIndex() else None
        return [m.plans[0] for m in result.materials if m.plans and wanted in (None, m.material)]

    def _fill(self) -> None:
        results = self.solve.result or {}
        outcomes = {self.name(way): self._plans(result) for way, result in results.items()}
        self.table.draw(ways(self.project, outcomes, self.name(self.current())))


class FamilyComparison(_Comparison):
    """A dialog that compares the pattern families, and lets the user switch to one."""

    planner = "compare_families"

    def __init__(self, workspace: Workspace, project: Project, options: Options) -> None:
        text = _(
            "Simpler patterns are quicker to cut, and may take more sheets. This is the cheapest "
            "plan found for your orders with each family. The marked row is the one that you use."
        )
        super().__init__(workspace, project, _("Compare pattern families"), text)
        self.use_button = button(_("Use this family"), self._use)
        self.use_button.setEnabled(False)
        self.buttons.addButton(self.use_button, QDialogButtonBox.ButtonRole.ActionRole)
        self.table.row_changed.connect(self._offer)
        self.solve.start(project, options)

    def name(self, way: str) -> str:
        return _(FAMILY.choices.get(way, way))

    def current(self) -> str:
        return self.project.saw.patterns

    def _offer(self, row: int) -> None:
        self.use_button.setEnabled(row >= 0)

    def _use(self) -> None:
        assert self.solve.result
        family, result = list(self.solve.result.items())[self.table.current_row()]
        self.accept()
        self.workspace.draft.set_setting("saw", "patterns", family)
        if isinstance(result, CutResult):
            chosen, saw = self.workspace.chosen, replace(self.project.saw, patterns=family)
            chosen.solve.options = self.solve.options
            chosen.solve.adopt(replace(self.project, saw=saw), result, chosen.scope)


class MethodComparison(_Comparison):
    """A dialog that compares the default method with those of the research papers."""

    planner = "compare_methods"

    def __init__(self, workspace: Workspace, project: Project, options: Options) -> None:
        text = _("The cheapest plan of each method, with {seconds} s for each.")
        text = text.format(seconds=number(options.seconds))
        super().__init__(workspace, project, _("Compare the methods"), text)
        self.solve.start(project, options)

    def name(self, way: str) -> str:
        return method_name(way)

    def current(self) -> str:
        return "auto"
