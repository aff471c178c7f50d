"""The Cutting plan tab."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from moveleira_gui.i18n import _
from moveleira_gui.shop.journal.open_work import Scope
from moveleira_gui.shop.options import Options
from moveleira_gui.shop.other_plan import compared
from moveleira_gui.shop.plan import MaterialPlans
from moveleira_gui.shop.project import Project
from moveleira_gui.shop.purchases import idle_offcuts, shortfall, waiting_orders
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
        self.buy_button = self.bar.offer(
            _("Use mine and buy the rest"), partial(self._again, buy=True)
        )
        self.partial_button = self.bar.offer(
            _("Cut what the stock allows"), partial(self._again, partial=True)
        )
        self.families_button = self.bar.add_button(_("Compare patterns…"), self.compare_families)
        self.paper_settings = PaperSettings(self.bar.advanced, self.solve.options or Options())
        self.methods_button = button(_("Compare the methods…"), self.compare_methods)
        self.rounds_button = button(_("Show the rounds of AFM-P…"), self._show_rounds)
        self.bar.add_advanced("", self.methods_button)
        self.bar.add_advanced("", self.rounds_button)

        self.notes, self.view = Banner(), PlanView()
        self.all_button = self.notes.add_button(_("Plan all open orders"), workspace.plan_cuts)
        self.buy_list_button = self.notes.add_button(
            _("Purchase list…"), workspace.menus.named["purchases"].trigger
        )
        self.offcuts_button = self.notes.add_button(
            _("Use up the offcuts"), partial(self._again, use_offcuts=True)
        )
        self.spares_button = self.notes.add_button(_("Use the spare pieces"), self._use_spares)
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
        self.solve.state_changed.connect(self._show_notes)
        self._show_plans()

    def options(self) -> Options:
        return self.paper_settings.added_to(self.bar.options())

    def start(self) -> None:
        self._start(self.options())

    def compare_families(self) -> None:
        if project := self._project():
            FamilyComparison(self.workspace, project, self.options()).open()

    def compare_methods(self) -> None:
        if project := self._project():
            MethodComparison(self.workspace, project, self.options()).open()

    def work_order(self) -> WorkOrder | None:
        return self.chosen.work

    def write_workbook(self, path: Path) -> None:
        from moveleira_gui.files.workbooks.cutting_plan import write_cutting_plan

        if work := self.work_order():
            write_cutting_plan(path, self.workspace.as_issued(work))

    def _project(self) -> Project | None:
        """Once the chosen orders have all been issued, the next plan is for all that are open."""
        if not (project := self.workspace.project()):
            return None
        if not self.chosen.scope.of(project).orders:
            self.chosen.scope = Scope()
        return self.chosen.scope.of(project)

    def _start(self, options: Options) -> None:
        if project := self._project():
            scope = self.chosen.scope
            options = replace(options, use_offcuts=options.use_offcuts or scope.recut)
            self.solve.start(project, options, scope)

    def _again(self, **ways: Any) -> None:
        self._start(replace(self.solve.options or self.options(), **ways))

    def _use_spares(self) -> None:
        self.workspace.draft.set_setting("saw", "use_stock", True)
        self._again()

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
        self._show_notes()

    def _show_choices(self) -> None:
        project, material = self.solve.project, self._material()
        if project and material:
            saw = (self.workspace.draft.valid or project).saw
            choice = words.Choice(project, material, self.chosen.index(material), saw)
            self.picker.show_choice(choice)
            self.trade.setText(choice.trade() if choice.plan.patterns else "")
            self.quality.setText(f"{choice.bound()} {choice.advice()}".strip())
            self._show_notes()

    def _show_notes(self) -> None:
        solve, work, material = self.solve, self.chosen.work, self._material()
        scope, warnings, offcuts, spares = "", [], "", ""
        if work and (solve.running or not solve.stale):
            scope = words.scope(solve.scope, work.project)
            warnings = [shortfall(work), waiting_orders(work.project, solve.result.left_out)]
            if not solve.running and not solve.error:
                is_tried = solve.options and solve.options.use_offcuts
                offcuts, spares = "" if is_tried else idle_offcuts(work), words.spares(work)
        if solve.error:
            scope = words.scope(self.chosen.scope, None)
        for offer, reason in (
            (self.all_button, scope),
            (self.buy_list_button, warnings and warnings[0]),
            (self.offcuts_button, offcuts),
            (self.spares_button, spares),
        ):
            offer.setVisible(bool(reason))
        lines = [scope, *warnings, offcuts, spares]
        if work and material and (plan := self.view.plan):
            document = self.workspace.draft.document
            lines += [*material.notes, compared(document, work.project, plan, material.demand)]
        self.notes.tell("\n".join(filter(None, lines)), "warning" if any(warnings) else "info")

    def _show_rounds(self) -> None:
        show_rounds(self, self.chosen.materials)
