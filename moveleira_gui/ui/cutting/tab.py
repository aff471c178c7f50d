"""The Cutting plan tab."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

from moveleira_gui.i18n import _
from moveleira_gui.shop.options import Options
from moveleira_gui.shop.plan import MaterialPlans
from moveleira_gui.shop.work_order import WorkOrder
from moveleira_gui.ui.cutting import words
from moveleira_gui.ui.cutting.choices import ChoicePicker
from moveleira_gui.ui.cutting.comparison import FamilyComparison, MethodComparison
from moveleira_gui.ui.cutting.paper_settings import PaperSettings
from moveleira_gui.ui.cutting.rounds import show_rounds
from moveleira_gui.ui.plan_view import PlanView
from moveleira_gui.ui.result_area import ResultArea
from moveleira_gui.ui.solve import Solve
from moveleira_gui.ui.solve_bar import SolveBar
from moveleira_gui.ui.tab import Tab
from moveleira_gui.ui.widgets import Banner, button, column, label
from moveleira_gui.ui.workspace import Workspace


class CuttingTab(Tab):
    solve: Solve

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.chosen, self.solve = workspace.chosen, workspace.chosen.solve
        self.bar = SolveBar(workspace, self.solve, "cut", _("Plan the cuts"))
        self.bar.requested.connect(self.start)
        self.partial_button = self.bar.offer(_("Cut what the stock allows"), self._start_partial)
        self.families_button = self.bar.add_button(_("Compare patterns…"), self.compare_families)
        self.paper_settings = PaperSettings(self.bar.advanced, self.solve.options or Options())
        self.methods_button = button(_("Compare the methods…"), self.compare_methods)
        self.rounds_button = button(_("Show the rounds of AFM-P…"), self._show_rounds)
        self.bar.add_advanced("", self.methods_button)
        self.bar.add_advanced("", self.rounds_button)

        self.notes, self.view = Banner(), PlanView()
        self.trade, self.quality = label(role="heading"), label(role="muted")
        self.picker = ChoicePicker()
        self.view.words.insertWidget(0, self.trade)
        self.view.words.insertWidget(1, self.quality)
        self.view.header.addWidget(self.picker)
        hint = _("Press “Plan the cuts” to see the patterns, the sheets and the saw cycles.")
        self._body = ResultArea(workspace.draft, self.solve, self.view, _("No plan yet"), hint)
        self.setLayout(column(self.bar, self.notes, self._body, grow=self._body))

        self.picker.picked.connect(self._pick)
        self.view.material_changed.connect(self._show_choices)
        self.chosen.changed.connect(self._show_plans)
        workspace.draft.checked.connect(self._show_choices)
        self._show_plans()

    def options(self) -> Options:
        return self.paper_settings.added_to(self.bar.options())

    def start(self) -> None:
        if project := self.workspace.project():
            self.solve.start(project, self.options())

    def compare_families(self) -> None:
        if project := self.workspace.project():
            FamilyComparison(self.workspace, project, self.options()).open()

    def compare_methods(self) -> None:
        if project := self.workspace.project():
            MethodComparison(self.workspace, project, self.options()).open()

    def work_order(self) -> WorkOrder | None:
        return self.chosen.work

    def write_workbook(self, path: Path) -> None:
        from moveleira_gui.files.workbooks.cutting_plan import write_cutting_plan

        if work := self.work_order():
            write_cutting_plan(path, work)

    def _start_partial(self) -> None:
        if project := self.workspace.project():
            self.solve.start(project, replace(self.options(), partial=True))

    def _material(self) -> MaterialPlans | None:
        name = self.view.plan.material if self.view.plan else None
        return next((m for m in self.chosen.materials if m.material == name), None)

    def _pick(self, index: int) -> None:
        if material := self._material():
            self.chosen.pick(material, index)

    def _show_plans(self) -> None:
        project, materials = self.solve.project, self.chosen.materials
        self._body.show_view(bool(materials))
        self.rounds_button.setEnabled(any(material.rounds for material in materials))
        if project and materials:
            self.view.show_plans(project, self.chosen.plans())
        else:
            self.notes.tell("")

    def _show_choices(self) -> None:
        project, material = self.solve.project, self._material()
        if project and material:
            # A new cost per cycle moves the star, but never the plan, which may be at the saw.
            price = (self.workspace.draft.valid or project).saw.cycle_cost
            choice = words.Choice(project, material, self.chosen.index(material), price)
            self.picker.show_choice(choice)
            given = self.chosen.work if self.chosen.was_given else None
            self.trade.setText(words.identity(given) if given else choice.trade())
            self.quality.setText(f"{choice.bound()} {choice.advice()}".strip())
            uncut = words.uncut(project, self.solve.result.materials)
            notes = [*uncut, *material.notes]
            if given and given.sequence:
                notes.append(_("Patterns go by material here. The printout has the cutting order."))
            self.notes.tell("\n".join(notes), "warning" if uncut else "info")

    def _show_rounds(self) -> None:
        show_rounds(self, self.chosen.materials)
