"""Which orders the cutting plan is for, and which of each material's plans is the one to cut."""

from __future__ import annotations

from collections.abc import Callable

from PySide6.QtCore import QObject, Signal

from moveleira_gui.shop.journal.open_work import Scope
from moveleira_gui.shop.pattern import Pattern
from moveleira_gui.shop.plan import CutResult, MaterialPlans, Plan
from moveleira_gui.shop.project import Saw
from moveleira_gui.shop.work_order import WorkOrder, for_plans
from moveleira_gui.ui.draft import Draft
from moveleira_gui.ui.solve import Depends, Solve

PLANNER = "moveleira_gui.planning.cut.planner:plan_cuts"


class ChosenPlans(QObject):
    """The recommended plan, until the user picks another."""

    changed = Signal()

    def __init__(self, draft: Draft, new_solve: Callable[[str, str, Depends], Solve]) -> None:
        super().__init__(draft)
        self.solve = new_solve("cut", PLANNER, Depends(lambda _result: "cut", self._patterns))
        self.scope = Scope()  # of the next search
        self.work: WorkOrder | None = None
        self._picked: list[Plan] = []  # the latest first; those of earlier results stay too
        self._followed: tuple[CutResult | None, Saw] = (None, Saw())
        self.solve.result_changed.connect(self._follow)
        draft.opened.connect(self._forget)

    @property
    def materials(self) -> list[MaterialPlans]:
        return [m for m in self.solve.result.materials if m.plans] if self.solve.result else []

    def index(self, material: MaterialPlans) -> int:
        picked = next((plan for plan in self._picked if plan in material.plans), None)
        return material.plans.index(picked) if picked else material.recommended(self._followed[1])

    def pick(self, material: MaterialPlans, index: int) -> None:
        if index != self.index(material):
            self._picked.insert(0, material.plans[index])
            self.solve.doubt()
            self._follow()

    def plans(self) -> list[Plan]:
        return [material.plans[self.index(material)] for material in self.materials]

    def _patterns(self, result: CutResult) -> list[Pattern]:
        return [pattern for plan in self.plans() for pattern in plan.patterns]

    def _follow(self) -> None:
        """A new price for the saw moves the star, but never the plan that is shown."""
        project, result = self.solve.project, self.solve.result
        self.work, self.scope = None, self.solve.scope
        if project:
            if result is not self._followed[0]:
                self._followed = result, project.saw
            kind = self.scope.kind
            self.work = for_plans(project, self.plans(), kind, left_out=result.left_out)
        self.changed.emit()

    def _forget(self) -> None:
        self._picked = []
