"""Which of each material's plans is the one to cut. That choice is saved with the project."""

from __future__ import annotations

import sys
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from PySide6.QtCore import QObject, Signal

from moveleira_gui.shop.errors import InputError
from moveleira_gui.shop.pattern import parts_made
from moveleira_gui.shop.plan import CutResult, MaterialPlans, Plan
from moveleira_gui.shop.project import Project
from moveleira_gui.shop.saved_plan import read_saved, to_record
from moveleira_gui.shop.work_order import WorkOrder, for_plans, inputs_of
from moveleira_gui.ui.draft import Draft
from moveleira_gui.ui.solve import Inputs, Solve

PLANNER = "moveleira_gui.planning.cut.planner:plan_cuts"
_BOUNDS = "proven_bounds"  # the "bounds" that 1.0.0 saved may be false, so they are never read


class ChosenPlans(QObject):
    """The recommended plan, until the user picks another."""

    changed = Signal()

    def __init__(self, draft: Draft, new_solve: Callable[[str, str, Inputs], Solve]) -> None:
        super().__init__(draft)
        self._draft = draft
        self.solve = new_solve("cut", PLANNER, self._inputs)
        self.work: WorkOrder | None = None
        self._picked: dict[str, Plan] = {}
        self._given: tuple[CutResult, WorkOrder] | None = None
        self.solve.result_changed.connect(self._follow)
        self._draft.opened.connect(self._restore)

    @property
    def materials(self) -> list[MaterialPlans]:
        return [m for m in self.solve.result.materials if m.plans] if self.solve.result else []

    @property
    def was_given(self) -> bool:
        """Whether the plan came whole, from a file or a recut, and not from a search."""
        return self._given is not None

    def index(self, material: MaterialPlans) -> int:
        picked = self._picked.get(material.material)
        if picked is not None and picked in material.plans:
            return material.plans.index(picked)
        return material.recommended(self.solve.project.saw.cycle_cost if self.solve.project else 0)

    def pick(self, material: MaterialPlans, index: int) -> None:
        if index != self.index(material):
            self._picked[material.material] = material.plans[index]
            self._follow()

    def plans(self) -> list[Plan]:
        return [material.plans[self.index(material)] for material in self.materials]

    def show(self, work: WorkOrder, bounds: Mapping[str, Any] | None = None) -> None:
        """Put a finished work order in the tab, with its own date and code."""
        materials = [
            MaterialPlans(p.material, parts_made(p.patterns), (p,), _bound(p, bounds or {}))
            for p in work.plans
        ]
        self._given = CutResult(tuple(materials)), work
        self.solve.adopt(work.project, self._given[0])

    def keep(self, work: WorkOrder) -> None:
        """Make this the plan that the project's file holds."""
        searched = self.materials if work is self.work else []
        bounds = {
            material.material: material.bound
            for material in searched
            if material.bound is not None and not material.uncut
        }
        self._draft.attach("saved_plan", work, partial(_record, bounds))

    def _inputs(self, project: Project) -> object:
        return inputs_of(project, self.work.kind if self.work else "cut")

    def _follow(self) -> None:
        project = self.solve.project
        if self._given and self._given[0] is self.solve.result:
            self.work = self._given[1]
        else:
            self._given = None
            self.work = for_plans(project, self.plans()) if project else None
        if self.work and self.work.plans:
            self.keep(self.work)
        self.changed.emit()

    def _restore(self) -> None:
        self._picked = {}
        try:
            if work := read_saved(self._draft.document):
                bounds = self._draft.document["saved_plan"].get(_BOUNDS)
                self.show(work, bounds if isinstance(bounds, dict) else None)
        except InputError as error:
            self.solve.error = error
            self.solve.state_changed.emit()


def _record(bounds: Mapping[str, float], work: WorkOrder) -> dict[str, Any]:
    return to_record(work) | {_BOUNDS: bounds}


def _bound(plan: Plan, bounds: Mapping[str, Any]) -> float | None:
    bound = bounds.get(plan.material)
    return bound if isinstance(bound, int | float) and 0 <= bound <= sys.float_info.max else None
