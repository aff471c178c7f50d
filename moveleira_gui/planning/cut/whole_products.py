"""What scarce stock allows: whole products, and the most pressing orders first."""

import itertools
from collections.abc import Mapping
from functools import partial
from typing import NamedTuple

from moveleira_gui.patterns.job import UNLIMITED, Job
from moveleira_gui.planning.cut.params import PARAMS
from moveleira_gui.planning.cut.piles import in_row_order
from moveleira_gui.planning.cut.search import search
from moveleira_gui.planning.cut.solution import CutSolution, Outcome
from moveleira_gui.planning.lp.sequential import greedy
from moveleira_gui.planning.runtime.budget import Budget
from moveleira_gui.shop.options import Options
from moveleira_gui.shop.plan.pins import Pins
from moveleira_gui.shop.plan.work_order import without
from moveleira_gui.shop.project.deadlines import PRIORITY_FACTORS, Deadlines
from moveleira_gui.shop.project.demand import by_material, part_demand
from moveleira_gui.shop.project.nouns import Project


class Allowed(NamedTuple):
    """The products that scarce stock leaves out, and plans which show that the rest fits."""

    left_out: dict[int, int]  # the products of each order, by its index, that must wait
    solutions: dict[str, CutSolution]  # a plan for each material whose stock is limited


def allowed_by_stock(project: Project, pins: Pins, options: Options, budget: Budget) -> Allowed:
    """Return which ordered products must wait, so that the stock can give all the others.

    Orders are taken by priority, and bisection finds how many products fit. An order that does not
    fit is cut in part, and later ones may follow.
    """
    fitter, waiting = _Fitter(project, pins, options, budget), _by_priority(project)
    if fitter.fits({}):
        return Allowed({}, fitter.solutions)
    left_out = {index: project.orders[index].quantity for index in waiting}
    while waiting:
        ends = list(itertools.accumulate(left_out[index] for index in waiting))
        taking = partial(_taking, left_out, dict(zip(waiting, ends, strict=True)))
        # After the first refusal little more will fit, so the later searches start from one.
        low, high, step = 0, ends[-1] + 1, 1 if len(waiting) < len(left_out) else ends[-1]
        while high - low > 1:
            trial = min(low + step, (low + high) // 2)
            if fitter.fits(taking(trial)):
                low, step = trial, 2 * step
            else:
                high = trial
        left_out = taking(low)
        waiting = [index for index, end in zip(waiting, ends, strict=True) if end > low][1:]
    return Allowed({index: count for index, count in left_out.items() if count}, fitter.solutions)


def _taking(left_out: Mapping[int, int], ends: Mapping[int, int], count: int) -> dict[int, int]:
    """Return what is left out once the first `count` products of the waiting orders are taken."""
    return {**left_out, **{k: min(max(end - count, 0), left_out[k]) for k, end in ends.items()}}


def _by_priority(project: Project) -> list[int]:
    """Return the orders' indices by priority, then due date, then period.

    Among equals, products go by their rows, and then loose parts from the largest down.
    """
    due = Deadlines.of(project).due

    def rank(index: int) -> tuple[float, ...]:
        order = project.orders[index]
        part = project.parts.get(order.item)
        size = (1, -part.length * (part.width or 1)) if part else (0, 0)
        return (-PRIORITY_FACTORS[order.priority], due[index], order.period, *size)

    return sorted(range(len(project.orders)), key=rank)


class _Fitter:
    """A test of whether the stock can give the orders, less those left out.

    It says yes only with a plan in hand, and keeps the plans of the last yes.
    """

    def __init__(self, project: Project, pins: Pins, options: Options, budget: Budget) -> None:
        self._project, self._options, self._budget = project, options, budget
        self._pins = pins
        self.solutions: dict[str, CutSolution] = {}
        self._tried: dict[tuple[tuple[str, int], ...], CutSolution | None] = {}

    def fits(self, left_out: Mapping[int, int]) -> bool:
        pins, wanted = self._pins, part_demand(without(self._project, left_out))
        project, solutions = pins.rest(wanted), {}
        for material, demand in by_material(project, wanted - pins.made).items():
            job = in_row_order(Job.of(project, material, demand), pins.of(material))
            key = tuple(demand.items())
            if job.fits[job.held >= UNLIMITED].any(axis=0).all():
                continue
            if key not in self._tried:
                self._tried[key] = self._plan(job)
            if not (solution := self._tried[key]):
                return False
            solutions[material] = solution
        self.solutions = solutions
        return True

    def _plan(self, job: Job) -> CutSolution | None:
        area, budget = float(job.demand @ job.areas), self._budget
        if area > job.held @ job.room_areas or not job.fits[job.held > 0].any(axis=0).all():
            return None
        if budget.over and budget.elapsed > budget.seconds + PARAMS.purchase_seconds:
            return None
        best = CutSolution(job, greedy(job, budget))
        if best.missing and not budget.over:

            def watch(outcomes: list[Outcome]) -> None:
                nonlocal best
                best = outcomes[0].solutions[0]

            brief = Budget(
                budget.left * PARAMS.fitting_time, lambda: budget.over or not best.missing
            )
            watch(search([job], self._options, brief, watch, [best]))
        return None if best.missing else best
