"""From a planner's outcomes to the verified plans that users see."""

from __future__ import annotations

import math
import time
from collections.abc import Sequence
from weakref import WeakKeyDictionary

import numpy as np

from moveleira_gui.patterns.job import BAR
from moveleira_gui.planning.cut.solution import CutSolution, Outcome
from moveleira_gui.planning.runtime.budget import Budget
from moveleira_gui.shop.options import Progress, Report
from moveleira_gui.shop.plan import CutResult, MaterialPlans, Plan, choices, make_plan

MAX_DEARER = 16  # choices that cost more than the cheapest
REPORT_SECONDS = 0.4
REPORT_SHARE = 0.1  # of the time, for drawing and verifying plans that may yet be beaten


class Results:
    """Each cutting is drawn and verified once, however often it is shown."""

    def __init__(self, budget: Budget, report: Report | None) -> None:
        self._budget, self._report = budget, report
        self._plans: WeakKeyDictionary[CutSolution, Plan] = WeakKeyDictionary()
        self._shown: list[Sequence[CutSolution]] = []
        self._next_report = 0.0

    def of(self, outcomes: Sequence[Outcome]) -> CutResult:
        return CutResult(tuple(map(self._material, outcomes)))

    def watch(self, outcomes: Sequence[Outcome], *, partial: bool) -> None:
        """Report progress, with the plans when they are whole, new, and it is time for them."""
        if not self._report:
            return
        result, started = None, time.monotonic()
        solutions = [outcome.solutions for outcome in outcomes]
        is_whole = partial or not any(each[0].missing for each in solutions)
        if is_whole and solutions != self._shown and started >= self._next_report:
            result, self._shown = self.of(outcomes), solutions
            took = time.monotonic() - started
            self._next_report = started + max(REPORT_SECONDS, took / REPORT_SHARE)
        self._report(Progress(self._budget.fraction, result=result))

    def _material(self, outcome: Outcome) -> MaterialPlans:
        best = min(outcome.solutions, key=lambda solution: solution.objective)
        job, given = best.job, np.minimum(best.made, best.job.demand)
        demand = _by_part(job.parts, given.tolist())
        solutions = [
            c for c in outcome.solutions if (np.minimum(c.made, job.demand) == given).all()
        ]
        plans = []
        for solution in _spread(solutions):
            if solution not in self._plans:
                self._plans[solution] = make_plan(
                    job.project, job.material, solution.patterns(), demand
                )
            plans.append(self._plans[solution])
        has_bound = outcome.bound is not None and outcome.bound < math.inf and not best.missing
        return MaterialPlans(
            material=job.material,
            demand=demand,
            plans=choices(job.project, plans),
            bound=outcome.bound if has_bound else None,
            notes=tuple(outcome.notes),
            rounds=tuple(outcome.rounds),
            uncut=_by_part(job.parts, (job.demand - given).tolist()),
        )


def _by_part(parts: Sequence[str], counts: Sequence[int]) -> dict[str, int]:
    return {part: count for part, count in zip(parts, counts, strict=True) if count}


def _spread(solutions: Sequence[CutSolution]) -> list[CutSolution]:
    """Of the cheapest plans, the best on each figure; of the dearer, the first and a sample."""
    ordered = sorted(solutions, key=lambda c: (c.objective, c.cycles, c.leftovers, c.layouts))
    cheapest = [solution for solution in ordered if solution.objective == ordered[0].objective]
    kept = {ordered[0], min(cheapest, key=lambda c: c.layouts)}
    kept.add(min(cheapest, key=lambda c: c.leftovers))
    job = ordered[0].job
    if job.family == BAR and (rule := job.offcut_rule):  # a little more scrap for fewer offcuts
        kept.add(min(cheapest, key=lambda c: c.leftovers[0] + rule.length * c.leftovers[1]))
    dearer, half = ordered[len(cheapest) :], MAX_DEARER // 2
    sample = np.linspace(half, len(dearer) - 1, half).round().astype(int).tolist()
    kept.update(dearer[:half], [dearer[k] for k in sample if half <= k < len(dearer)])
    return [solution for solution in ordered if solution in kept]
