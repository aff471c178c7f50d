"""The editor on the cutting plan. An edit changes the plan and the project's pins in one step."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from PySide6.QtCore import QTimer, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QComboBox, QWidget

from moveleira_gui.i18n import _, number
from moveleira_gui.reports import plan_words
from moveleira_gui.shop.editing.hand_plan import HandPlan
from moveleira_gui.shop.plan.stored_patterns import contents, pattern_row
from moveleira_gui.shop.plan.verify import uncounted
from moveleira_gui.shop.project.nouns import StoredPattern
from moveleira_gui.shop.sheet.pattern import Pattern
from moveleira_gui.ui.editing.editor import Editor
from moveleira_gui.ui.editing.library import save_to_library
from moveleira_gui.ui.editing.state import EditState
from moveleira_gui.ui.widgets import Figures, column, row
from moveleira_gui.ui.workspace import Workspace


class PlanEditor(QWidget):
    """The pattern editor on one material's chosen plan, with tools to pin, reject and save."""

    replan = Signal()

    def __init__(self, workspace: Workspace, material: str) -> None:
        super().__init__()
        self._workspace, self._chosen = workspace, workspace.chosen
        self.materials, self.figures = QComboBox(), Figures()
        self.materials.setAccessibleName(_("Material"))
        self.materials.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self.materials.setFixedWidth(19 * self.fontMetrics().horizontalAdvance("m"))
        self.state = EditState(self._hand(material), self._commit)
        self.editor = Editor(self.state)
        self.editor.add_tool("pin", _("Pin"), self._toggle_pin, "P")
        self.editor.add_tool("reject", _("Reject"), self._reject, "X")
        self.editor.add_tool("save", _("Save to the library"), self._save, "L")
        self.editor.named["pin"].setCheckable(True)
        top = row(self.materials, self.figures, grow=self.figures)
        self.setLayout(column(top, self.editor, grow=self.editor))
        self.setFocusProxy(self.editor)
        # An undo changes the plan and then the project, and only both together make sense.
        self._soon = QTimer(self, singleShot=True, interval=0)
        self._soon.timeout.connect(lambda: self.follow() if self.isVisible() else None)
        for signal in (self._chosen.solve.state_changed, workspace.draft.changed):
            signal.connect(self._soon.start)
        self.materials.textActivated.connect(self.follow)
        self.state.changed.connect(self._show_figures)
        self._was_off = False
        self.follow()
        self._show_figures()

    def follow(self, material: str = "") -> None:
        """Show the plan as it now is. Editing is off while it is stale or still being searched."""
        solve, names = self._chosen.solve, [each.material for each in self._chosen.materials]
        self.editor.setEnabled(bool(names) and not solve.running and not solve.stale)
        if self.editor.isEnabled() and self.isVisible() and self._was_off:
            self.editor.setFocus()
        self._was_off = not self.editor.isEnabled()
        if names:
            material = material or self.state.hand.plan.material
            material = material if material in names else names[0]
            if names != [self.materials.itemText(k) for k in range(self.materials.count())]:
                self.materials.clear()
                self.materials.addItems(names)
            self.materials.setCurrentIndex(names.index(material))
            self.state.show(self._hand(material))

    def showEvent(self, event: QShowEvent) -> None:
        self.follow()

    def add_pattern(self, pattern: Pattern) -> None:
        project = self.state.hand.project
        self.follow(project.planned_as(project.stock[pattern.stock].material))
        self.state.add_pattern(pattern)

    def _hand(self, name: str) -> HandPlan:
        solve, material = self._chosen.solve, self._chosen.material(name)
        assert solve.project
        project = uncounted(solve.project) if solve.options and solve.options.buy else solve.project
        plan = material.plans[self._chosen.index(material)]
        pinned = frozenset(map(contents, self._pins(name))) & set(map(contents, plan.patterns))
        return HandPlan(project, material.demand, plan, pinned)

    def _pins(self, material: str) -> list[StoredPattern]:
        """Return the pinned patterns that this material's plan must hold."""
        pins, solve = self._chosen.pins(), self._chosen.solve
        stock = {each.id for each in solve.project.stock_in(material)} if solve.project else set()
        return [pin for pin in pins if pin.stock in stock]

    def _commit(self, hand: HandPlan, text: str, **more: Any) -> None:
        draft, old = self._workspace.draft, self._chosen.material(hand.plan.material)
        own = {pin.row for pin in self._pins(old.material)}
        rows = [row for index, row in enumerate(draft.rows("pinned")) if index not in own]
        new = replace(old, plans=(hand.plan,), bound=None, tray=hand.tray, notes=(), rounds=())
        if hand.plan in old.plans:
            new = replace(old, plans=(hand.plan,))  # the other choices may not hold the pin
        self._chosen.revise(
            replace(new, by_hand=True), text, pinned=hand.pin_rows() + rows or None, **more
        )

    def _toggle_pin(self) -> None:
        if self.state.has_pattern:
            self.state.set_pinned(not self.state.hand.is_pinned(self.state.index))

    def _reject(self) -> None:
        state = self.state
        if state.has_pattern:
            hand, stack = state.hand, state.hand.stack_of(state.index)
            rows = [pattern_row(replace(hand.patterns[k], joins=False)) for k in stack]
            rejected = [*self._workspace.draft.rows("rejected"), *rows]
            without = hand.changed(dict.fromkeys(stack, ()))
            self._commit(without, _("Reject a pattern"), rejected=rejected)
            self.replan.emit()

    def _save(self) -> None:
        if self.state.has_pattern:
            hand = self.state.hand
            save_to_library(self._workspace, self, hand.project, hand.patterns[self.state.index])

    def _show_figures(self) -> None:
        state, hand = self.state, self.state.hand
        missing = (_("Missing"), number(hand.tray.total()))
        self.figures.show_figures([*plan_words.figures(hand.project, hand.plan), missing])
        for name in ("pin", "reject", "save"):
            self.editor.named[name].setEnabled(state.has_pattern and not state.move)
        self.editor.named["pin"].setChecked(state.has_pattern and hand.is_pinned(state.index))
