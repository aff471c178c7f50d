"""From a planner's outcomes to the verified plans that users see."""

from collections.abc import Sequence
from weakref import WeakKeyDictionary

import numpy as np

from moveleira_gui.planning.cut.params import PARAMS
from moveleira_gui.planning.cut.solution import CutSolution, Outcome
from moveleira_gui.planning.runtime.progress import Reporter
from moveleira_gui.shop.options import Options
from moveleira_gui.shop.plan import CutResult, MaterialPlans, Plan, choices, make_plan


class Results:
    """Each solution is drawn and verified once, however often it is shown."""

    def __init__(self, reporter: Reporter, options: Options) -> None:
        self._reporter, self._partial = reporter, options.partial
        self._plans: WeakKeyDictionary[CutSolution, Plan] = WeakKeyDictionary()

    def of(self, outcomes: Sequence[Outcome]) -> CutResult:
        return CutResult(tuple(map(self._material, outcomes)))

    def watch(self, outcomes: Sequence[Outcome]) -> None:
        solutions = [outcome.solutions for outcome in outcomes]
        if self._partial or not any(each[0].missing for each in solutions):
            self._reporter.show(solutions, lambda: self.of(outcomes))
        else:
            self._reporter.tick()

    def _material(self, outcome: Outcome) -> MaterialPlans:
        best = outcome.solutions[0]
        job, given = best.job, np.minimum(best.made, best.job.demand)
        demand = _by_part(job.parts, given.tolist())
        alike = [s for s in outcome.solutions if (np.minimum(s.made, job.demand) == given).all()]
        plans = []
        for solution in _sample(alike):
            if solution not in self._plans:
                patterns = [job.pattern(*run) for run in solution.runs]
                self._plans[solution] = make_plan(job.project, job.material, patterns, demand)
            plans.append(self._plans[solution])
        return MaterialPlans(
            material=job.material,
            demand=demand,
            plans=choices(job.project, plans),
            bound=None if best.missing else outcome.bound,
            notes=tuple(outcome.notes),
            rounds=tuple(outcome.rounds),
            uncut=_by_part(job.parts, (job.demand - given).tolist()),
        )


def _by_part(parts: Sequence[str], counts: Sequence[int]) -> dict[str, int]:
    return {part: count for part, count in zip(parts, counts, strict=True) if count}


def _sample(ordered: Sequence[CutSolution]) -> list[CutSolution]:
    """Of the cheapest plans, the best on each figure; of the dearer, the first and a sample."""
    cheapest = [solution for solution in ordered if solution.objective == ordered[0].objective]
    kept = {ordered[0], min(cheapest, key=lambda c: c.layouts)}
    kept.add(min(cheapest, key=lambda c: c.leftovers))
    job = ordered[0].job
    if job.is_bar and (rule := job.offcut_rule):  # a little more scrap for fewer offcuts
        kept.add(min(cheapest, key=lambda c: c.leftovers[0] + rule.length * c.leftovers[1]))
    dearer, half = ordered[len(cheapest) :], PARAMS.dearer_choices // 2
    sample = np.linspace(half, len(dearer) - 1, half).round().astype(int).tolist()
    kept.update(dearer[:half], [dearer[k] for k in sample if half <= k < len(dearer)])
    return [solution for solution in ordered if solution in kept]
