"""Which orders the cutting plan is for, and which of each material's plans is the one to cut."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand

from moveleira_gui.shop.plan.cutting import CutResult, MaterialPlans, Plan
from moveleira_gui.shop.plan.work_order import WorkOrder, for_plans
from moveleira_gui.shop.project.nouns import Saw, StoredPattern
from moveleira_gui.shop.sheet.pattern import Pattern
from moveleira_gui.shop.work.open_work import Scope
from moveleira_gui.ui.draft import Draft
from moveleira_gui.ui.solve import Depends, Solve

PLANNER = "moveleira_gui.planning.cut.planner:plan_cuts"


class ChosenPlans(QObject):
    """The cutting search's result, with the plan that is chosen for each material.

    The recommended plan is the chosen one until the user picks another.
    """

    changed = Signal()

    def __init__(
        self, draft: Draft, new_solve: Callable[[str, str, Depends[CutResult]], Solve[CutResult]]
    ) -> None:
        super().__init__(draft)
        self.solve = new_solve("cut", PLANNER, Depends(lambda _result: "cut", self._patterns))
        self._draft = draft
        self.scope = Scope()  # of the next search
        self.work: WorkOrder | None = None
        self._picked: list[Plan] = []  # the latest first; those of earlier results stay too
        self._followed: tuple[CutResult | None, Saw] = (None, Saw())
        self.solve.result_changed.connect(self._follow)
        self.solve.finished.connect(self._reorder_for_piles)
        draft.opened.connect(self._forget)

    @property
    def materials(self) -> list[MaterialPlans]:
        return [m for m in self.solve.result.materials if m.plans] if self.solve.result else []

    def index(self, material: MaterialPlans) -> int:
        """Return the index of the material's chosen plan.

        An earlier pick is recognised by its cost and patterns, in whatever order those come.
        """
        for picked in (plan for plan in self._picked if plan.material == material.material):
            for index, plan in enumerate(material.plans):
                if plan.cost == picked.cost and set(plan.patterns) == set(picked.patterns):
                    return index
        return material.recommended(self._followed[1])

    def pick(self, material: MaterialPlans, index: int) -> None:
        if index != self.index(material):
            self._picked.insert(0, material.plans[index])
            self.solve.recheck()
            self._follow()
            self._reorder_for_piles()

    def material(self, name: str) -> MaterialPlans:
        return next(each for each in self.materials if each.material == name)

    def pins(self) -> list[StoredPattern]:
        """Return the pinned patterns that a plan for the chosen orders must hold."""
        now = self._draft.valid
        pins = self.solve.scope.of(now).pinned if now and now.pinned else ()
        return [pin for pin in pins if not pin.waits]

    def revise(self, material: MaterialPlans, text: str, **sections: Any) -> None:
        """Replace a material's plans and the given sections of the project, as one undo step."""
        stack, result = self._draft.undo_stack, self.solve.result
        assert result
        stack.beginMacro(text)
        self._draft.change(text, **sections)
        stack.push(_Revision(self.solve, result.with_material(material)))
        stack.endMacro()

    @property
    def missing(self) -> int:
        """Return the number of ordered pieces that were taken off by hand and are on no sheet."""
        return sum(sum(material.tray.values()) for material in self.materials)

    def plans(self) -> list[Plan]:
        return [material.plans[self.index(material)] for material in self.materials]

    def _patterns(self, result: CutResult) -> list[Pattern]:
        return [pattern for plan in self.plans() for pattern in plan.patterns]

    def _follow(self) -> None:
        """Rebuild the draft work order from the chosen plans.

        The saw's prices are kept from when the result came, so that a new price moves the
        recommendation's star but never the plan that is shown.
        """
        project, result = self.solve.project, self.solve.result
        self.work, self.scope = None, self.solve.scope
        if project and result:
            if result is not self._followed[0]:
                self._followed = result, project.saw
            kind = self.scope.kind
            self.work = for_plans(project, self.plans(), kind, left_out=result.left_out)
        self.changed.emit()

    def _reorder_for_piles(self) -> None:
        """Reorder the chosen plans' patterns for the fewest piles, once the search has ended."""
        project, result = self.solve.project, self.solve.result
        if project and result and not self.solve.running:
            for each in self.materials:
                if not each.plans[index := self.index(each)].is_in_best_order:
                    share = 1 / len(self.materials)
                    result = result.with_material(each.with_fewest_piles(project, index, share))
            if result is not self.solve.result:
                self._followed = result, self._followed[1]
                self.solve.show(project, result)

    def _forget(self) -> None:
        self._picked = []


class _Revision(QUndoCommand):
    def __init__(self, solve: Solve[CutResult], after: CutResult) -> None:
        super().__init__()
        assert solve.project and solve.result
        self._solve, self._project, self._scope = solve, solve.project, solve.scope
        self._before, self._after = solve.result, after

    def redo(self) -> None:
        self._solve.revise(self._project, self._before, self._after, self._scope)

    def undo(self) -> None:
        self._solve.revise(self._project, self._after, self._before, self._scope)
