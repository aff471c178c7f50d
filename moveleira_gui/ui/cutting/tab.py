"""The face of the Plan tab that plans orders to be cut now."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from moveleira_gui.i18n import _
from moveleira_gui.reports import choice_words as words
from moveleira_gui.reports.captions import mixing_would_save
from moveleira_gui.reports.comparisons import rounds
from moveleira_gui.shop.errors import Problem
from moveleira_gui.shop.options import Options
from moveleira_gui.shop.plan.cutting import CutResult, MaterialPlans
from moveleira_gui.shop.plan.other_plan import compared
from moveleira_gui.shop.plan.purchases import idle_offcuts, shortfall, waiting_orders
from moveleira_gui.shop.plan.stored_patterns import contents, drawn_row
from moveleira_gui.shop.plan.work_order import WorkOrder
from moveleira_gui.shop.project.nouns import Project, StoredPattern
from moveleira_gui.shop.project.pattern_lists import read_list
from moveleira_gui.shop.sheet.pattern import Pattern
from moveleira_gui.shop.work.open_work import Scope
from moveleira_gui.ui.cutting.choices import ChoicePicker
from moveleira_gui.ui.cutting.comparison import FamilyComparison, MethodComparison
from moveleira_gui.ui.cutting.paper_settings import PaperSettings
from moveleira_gui.ui.dialogs import ask, tell
from moveleira_gui.ui.editing.library import PatternLists
from moveleira_gui.ui.editing.plan_editor import PlanEditor
from moveleira_gui.ui.plan_view import PlanView
from moveleira_gui.ui.report_dialog import ReportDialog
from moveleira_gui.ui.result_area import ResultArea
from moveleira_gui.ui.solve import Solve
from moveleira_gui.ui.solve_bar import SolveBar
from moveleira_gui.ui.stock.new_sheet import ask_for_sheets
from moveleira_gui.ui.tab import Tab
from moveleira_gui.ui.widgets import Banner, Deck, button, column, label, tip
from moveleira_gui.ui.workspace import Workspace


class CuttingTab(Tab):
    """The tab in which the user plans the cuts, chooses among the plans, and edits them."""

    solve: Solve[CutResult]

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.chosen, self.solve, self._bound = workspace.chosen, workspace.chosen.solve, ""
        self.bar = SolveBar(workspace, self.solve, "cut")
        self.bar.bound_words = lambda: self._bound
        self.bar.requested.connect(self.start)
        self.buy_button = self.bar.offer(
            _("Use mine and buy the rest"), partial(self._again, buy=True)
        )
        self.partial_button = self.bar.offer(
            _("Cut what the stock allows"), partial(self._again, partial=True)
        )
        self.edit_button = self.bar.add_button(_("Edit"), lambda: self.edit(not self.is_editing))
        self.edit_button.setCheckable(True)
        self.edit_button.setToolTip(tip(_("Pin, reject or change the patterns by hand (Ctrl+M).")))
        self.summary_button = self.bar.add_button(
            _("Summary…"), workspace.menus.named["costs"].trigger
        )
        self.editor: PlanEditor | None = None
        self.families = self.bar.menu.addAction(_("Compare patterns…"), self.compare_families)
        self.paper_settings = PaperSettings(self.bar.advanced, self.solve.options or Options())
        self.methods_button = button(_("Compare the methods…"), self.compare_methods)
        self.rounds_button = button(_("Show the rounds of AFM-P…"), self._show_rounds)
        self.bar.add_advanced("", self.methods_button)
        self.bar.add_advanced("", self.rounds_button)

        self.notes, self.view = Banner(), PlanView()
        self.rest_button = self.notes.add_button(_("Plan the rest"), self.plan_the_rest)
        self.lists_button = self.notes.add_button(_("Show them…"), self._show_decisions)
        self.all_button = self.notes.add_button(_("Plan all open orders"), workspace.plan_cuts)
        self.buy_list_button = self.notes.add_button(
            _("Purchase list…"), workspace.menus.named["purchases"].trigger
        )
        self.offcuts_button = self.notes.add_button(
            _("Use up the offcuts"), partial(self._again, use_offcuts=True)
        )
        self.mix_button = self.notes.add_button(_("Mix colours"), self._mix_colours)
        self.trade, self.quality = label(role="heading"), label(role="muted")
        self.picker = ChoicePicker()
        self.view.words.insertWidget(0, self.trade)
        self.view.words.insertWidget(1, self.quality)
        self.view.header.addWidget(self.picker)
        hint = _("Press “Plan” to see the patterns, the sheets and the saw cycles.")
        self._views = Deck()
        self._views.addWidget(self.view)
        self._body = ResultArea(workspace.draft, self.solve, self._views, _("No plan yet"), hint)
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
        if ask_for_sheets(self.workspace):
            self._start(self.options())

    def plan_the_rest(self) -> None:
        """Plan again around the pinned patterns, preferring the others that are now shown."""
        options, last = self.options(), self.solve.options or Options()
        ways = {name: getattr(last, name) for name in ("buy", "partial", "use_offcuts")}
        plans = self.chosen.plans() if options.method == "auto" and not self.solve.stale else []
        shown = {"shown": [drawn_row(pattern) for plan in plans for pattern in plan.patterns]}
        self._start(replace(options, **ways), list(read_list(shown, "shown")))

    @property
    def is_editing(self) -> bool:
        return self._views.currentWidget() is not self.view

    def edit(self, on: bool = True) -> PlanEditor | None:
        """Open or close the editor, and return it if it is open.

        The editor opens on the pattern in view, and the view returns to the one last edited.
        """
        if on and not self.is_editing and self._may_edit() and self.view.plan:
            self.editor = self.editor or self._new_editor(self.view.plan.material)
            self.editor.follow(self.view.plan.material)
            self.editor.state.go_to(self.view.index)
            self._views.setCurrentWidget(self.editor)
            self.editor.setFocus()
        elif not on and self.editor and self.is_editing:
            self.editor.state.cancel()
            self._views.setCurrentWidget(self.view)
            self._show_plans()
            self.view.go_to(self.editor.materials.currentIndex(), self.editor.state.index)
        self.edit_button.setChecked(self.is_editing)
        self._show_notes()
        return self.editor if self.is_editing else None

    def show_patterns(self, first: str = "library") -> None:
        if project := self.workspace.project():
            PatternLists(self.workspace, project, self._put_in_plan, first).exec()

    def show_problem(self, problem: Problem) -> bool:
        self.show_patterns(problem.section)
        return True

    def _new_editor(self, material: str) -> PlanEditor:
        editor = PlanEditor(self.workspace, material)
        editor.replan.connect(self.plan_the_rest)
        self._views.addWidget(editor)
        return editor

    def _may_edit(self) -> bool:
        self.solve.settle()
        self.solve.refresh()
        if self.chosen.materials and not self.solve.stale:
            return True
        text = _("Only a plan for the project as it is now can be edited.")
        if ask(self, text, _("Plan now")) == 0:
            self.start()
        return False

    def _put_in_plan(self, pattern: Pattern) -> None:
        if editor := self.edit():
            project = editor.state.hand.project
            stock = project.stock[pattern.stock]
            if any(
                project.planned_as(stock.material) == each.material
                for each in self.chosen.materials
            ):
                editor.add_pattern(pattern)
            else:
                text = _(
                    "This plan cuts no {material}, so the pattern cannot be added. "
                    "Plan an order in that material first."
                )
                tell(self, text.format(material=stock.material))

    def _show_decisions(self) -> None:
        self.show_patterns("pinned" if self.chosen.pins() else "rejected")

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
        """Return the project with only the chosen orders, or None if it has mistakes.

        Once the chosen orders have all been issued, the choice goes back to all open orders.
        """
        if not (project := self.workspace.project()):
            return None
        if not self.chosen.scope.of(project).orders:
            self.chosen.scope = Scope()
        return self.chosen.scope.of(project)

    def _start(self, options: Options, preferred: Sequence[StoredPattern] = ()) -> None:
        if project := self._project():
            project = replace(project, library=(*project.library, *preferred))
            scope = self.chosen.scope
            options = replace(options, use_offcuts=options.use_offcuts or scope.recut)
            self.solve.start(project, options, scope)

    def _again(self, **ways: Any) -> None:
        self._start(replace(self.solve.options or self.options(), **ways))

    def _mix_colours(self) -> None:
        """Turn the saw's mixed stacks on, as one step to undo, and plan the same orders again."""
        self.workspace.draft.set_setting("saw", "mixed_stacks", True)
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
        if self.is_editing and not materials:
            self.edit(False)
        if project and materials and not self.is_editing:
            self.view.pinned = set(map(contents, self.chosen.pins()))
            self.view.show_plans(project, self.chosen.plans())
        self._show_notes()

    def _show_choices(self) -> None:
        project, material = self.solve.project, self._material()
        if self.is_editing:
            self._show_notes()
        elif project and material:
            self.view.pinned = set(map(contents, self.chosen.pins()))
            self.view.thumbnails.viewport().update()
            saw = (self.workspace.draft.valid or project).saw
            uses_up = bool(self.solve.options and self.solve.options.use_offcuts)
            choice = words.Choice(project, material, self.chosen.index(material), saw, uses_up)
            self.picker.show_choice(choice)
            self.trade.setText(choice.trade() if choice.plan.patterns else "")
            self._bound = choice.bound()
            self.quality.setText(choice.advice())
            self._show_notes()

    def _show_notes(self) -> None:
        solve, work, material = self.solve, self.chosen.work, self._material()
        scope, warnings, offcuts, mixing = "", [], "", ""
        if work and solve.result and (solve.running or not solve.stale):
            scope = words.scope(solve.scope, work.project)
            warnings = [shortfall(work), waiting_orders(work.project, solve.result.left_out)]
            if not solve.running and not solve.error and not self.is_editing:
                is_tried = solve.options and solve.options.use_offcuts
                offcuts = "" if is_tried else idle_offcuts(work)
                mixing = mixing_would_save(solve.result.by_mixing)
        if solve.error:
            scope = words.scope(self.chosen.scope, None)
        now, pins = self.workspace.draft.valid, len(self.chosen.pins())
        missing = 0 if solve.running else self.chosen.missing
        decided = words.by_hand(now, pins, missing) if now else ""
        is_own = not solve.running and any(each.by_hand for each in self.chosen.materials)
        if self.is_editing:  # the sheet must not jump when a first note appears
            decided = decided or _("A pattern that you change is pinned, and later plans keep it.")
        for offer, reason in (
            (self.rest_button, is_own or self.is_editing),
            (self.lists_button, now and (pins or now.rejected)),
            (self.all_button, scope),
            (self.buy_list_button, warnings and warnings[0]),
            (self.offcuts_button, offcuts),
            (self.mix_button, mixing),
        ):
            offer.setVisible(bool(reason))
        lines = [decided, scope, *warnings, offcuts, mixing]
        if work and material and (plan := self.view.plan) and not self.is_editing:
            lines += solve.result.unused if solve.result else ()
            document = self.workspace.draft.document
            lines += [*material.notes, compared(document, work.project, plan, material.demand)]
        self.notes.tell(
            "\n".join(filter(None, lines)), "warning" if any(warnings) or missing else "info"
        )

    def _show_rounds(self) -> None:
        text = _(
            "Each round asks the patterns in use for a minimum frequency, which β sets as a share "
            "of a full stack. The row without β is the starting plan."
        )
        report = rounds(self.chosen.materials)
        dialog = ReportDialog(self, report.title, text)
        dialog.table.draw(report)
        dialog.open()
