"""From a planner's outcomes to the verified plans that users see."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import partial
from typing import TypeVar
from weakref import WeakKeyDictionary

import numpy as np

from moveleira_gui.models.availability import models_run
from moveleira_gui.planning.cut.board_plans import BoardPlans
from moveleira_gui.planning.cut.mixing.boards import Mixed
from moveleira_gui.planning.cut.mixing.solution import MixedSolution
from moveleira_gui.planning.cut.params import PARAMS
from moveleira_gui.planning.cut.piles import window_of
from moveleira_gui.planning.cut.shortage import as_bought, has_own_prices
from moveleira_gui.planning.cut.solution import CutSolution, Outcome
from moveleira_gui.planning.requests import DATES, PERIODS, left_out_of_account, stocks_unread
from moveleira_gui.planning.runtime.progress import Reporter
from moveleira_gui.shop.dominance import undominated
from moveleira_gui.shop.options import Options
from moveleira_gui.shop.plan.cutting import (
    CutResult,
    MaterialPlans,
    Plan,
    Saving,
    choices,
    make_plan,
)
from moveleira_gui.shop.plan.pins import Pins, allowing, waiting_words
from moveleira_gui.shop.plan.stored_patterns import flagged_words
from moveleira_gui.shop.plan.verify import uncounted
from moveleira_gui.shop.plan.work_order import without
from moveleira_gui.shop.project.demand import by_material, part_demand
from moveleira_gui.shop.project.nouns import Project
from moveleira_gui.shop.sheet.pattern import stock_cost

Solution = TypeVar("Solution", CutSolution, MixedSolution)


class Results:
    """The maker of verified results from the outcomes of one run of the planner.

    Each solution is drawn and verified once, however often it is shown.
    """

    def __init__(
        self,
        project: Project,
        pins: Pins,
        left_out: Mapping[int, int],
        reporter: Reporter,
        options: Options,
    ) -> None:
        self._project, self._pins, self._left_out = project, pins, left_out
        self._reporter = reporter
        planned = part_demand(without(project, left_out))
        self._rest = pins.rest(planned)
        self._verified_in = allowing(
            uncounted(project) if options.buy else project, pins.made - planned
        )
        self._demand = by_material(project, planned)
        self._uncut = by_material(project, part_demand(project) - planned) if left_out else {}
        unread = [*DATES, *PERIODS, *stocks_unread(project)]
        self._notes = tuple(left_out_of_account(project, unread))
        self._remarks = [*waiting_words(project), *flagged_words(project)]
        self._plans: WeakKeyDictionary[CutSolution, Plan] = WeakKeyDictionary()
        self._unsearched: dict[str, MaterialPlans] = {}
        self._boards = BoardPlans(self._verified_in, pins)

    def of(self, outcomes: Sequence[Outcome], mixed: Mixed) -> CutResult:
        """Return the verified result of these outcomes, with the pinned patterns added.

        If the saw mixes colours, `mixed` joins the plans on offer. Otherwise the result says what
        it would save.
        """
        found = {each.material: each for each in map(self._material, outcomes)}
        for material in self._project.materials.keys() - found.keys():
            if material in self._uncut or self._pins.of(material):
                found[material] = self._only_pins(material)
        in_order = [found[material] for material in self._project.materials if material in found]
        boards: defaultdict[str, list[MaterialPlans]] = defaultdict(list)
        for each in in_order:
            boards[self._project.materials[each.material].board_name].append(each)
        savings = [Saving()]
        if self._project.saw.mixed_stacks:
            in_order = [
                self._boards.of(
                    name, own, _stock_against_time(mixed[name]) if name in mixed else ()
                )
                for name, own in boards.items()
            ]
        else:
            savings += [self._boards.saving(name, boards[name], mixed[name][-1]) for name in mixed]
        saved = Saving(sum(each.minutes for each in savings), sum(each.cycles for each in savings))
        models, remarks = models_run(), tuple(self._remarks)
        return CutResult(tuple(in_order), self._left_out, models, self._notes, remarks, saved)

    def final(self, outcomes: Sequence[Outcome], mixed: Mixed) -> CutResult:
        """Return the result, with its cheapest and recommended plans ordered for few piles."""
        result, project = self.of(outcomes, mixed), self._project
        for each in result.materials:
            for index in {0, each.recommended(project.saw)}:
                each = each.with_fewest_piles(project, index, 1 / len(result.materials))
            result = result.with_material(each)
        return result

    def watch(self, outcomes: Sequence[Outcome], mixed: Mixed | None = None) -> None:
        """Report progress, with an interim result once every material has a whole plan."""
        solutions = [outcome.solutions for outcome in outcomes]
        if any(each[0].missing for each in solutions):
            self._reporter.tick()
        else:
            self._reporter.show((solutions, mixed), lambda: self.of(outcomes, mixed or {}))

    def _only_pins(self, material: str) -> MaterialPlans:
        """Return the plan of a material that needed no search: its pinned patterns, if any.

        Either they leave nothing to plan, or the stock allows nothing more.
        """
        if material not in self._unsearched:
            demand, uncut = self._demand.get(material, {}), self._uncut.get(material, {})
            plan = make_plan(self._verified_in, material, self._pins.of(material), demand)
            bound = None if uncut else plan.cost
            self._unsearched[material] = MaterialPlans(
                material, demand, (plan,), bound, uncut=uncut, has_pins=bool(plan.patterns)
            )
        return self._unsearched[material]

    def _material(self, outcome: Outcome) -> MaterialPlans:
        job = outcome.solutions[0].job
        demand, uncut = self._demand[job.material], self._uncut.get(job.material, {})
        pins, plans = self._pins.of(job.material), []
        for solution in offered([each for each in outcome.solutions if not each.missing]):
            if solution not in self._plans:
                patterns = [*pins, *(as_bought(job.pattern(*run)) for run in solution.runs)]
                patterns.sort(key=partial(window_of, job, pins))
                self._plans[solution] = make_plan(self._verified_in, job.material, patterns, demand)
            plans.append(self._plans[solution])
        is_priced = has_own_prices(job, self._rest)
        # The plan that buys the least must come first, even if another takes cheaper stock.
        plans = [plan for plan in plans if is_priced or plan.cost >= plans[0].cost]
        bound = outcome.bound if is_priced and not uncut else None
        return MaterialPlans(
            material=job.material,
            demand=demand,
            plans=choices(self._project, plans),
            bound=None if bound is None else bound + stock_cost(self._project, pins),
            notes=tuple(outcome.notes),
            rounds=tuple(outcome.rounds),
            uncut=uncut,
            has_pins=bool(pins),
        )


def offered(ordered: Sequence[CutSolution]) -> list[CutSolution]:
    """Return the few solutions to show the user, out of a list with the cheapest first.

    Of the cheapest, the best on each figure stays. Of the dearer, the first few and a sample of the
    rest stay, or with saw times the main steps of the trade between stock and time.
    """
    cheapest = [solution for solution in ordered if solution.objective == ordered[0].objective]
    job, kept = ordered[0].job, {min(cheapest, key=lambda c: (c.leftovers, c.minutes))}
    if job.is_bar and (rule := job.offcut_rule):  # a little more scrap for fewer offcuts
        kept.add(min(cheapest, key=lambda c: c.leftovers[0] + rule.length * c.leftovers[1]))
    if job.is_timed:
        kept.update(_stock_against_time(ordered))
        return [solution for solution in ordered if solution in kept]
    kept.update([ordered[0], min(cheapest, key=lambda c: c.layouts)])
    dearer, half = ordered[len(cheapest) :], PARAMS.dearer_choices // 2
    sample = np.linspace(half, len(dearer) - 1, half).round().astype(int).tolist()
    kept.update(dearer[:half], [dearer[k] for k in sample if half <= k < len(dearer)])
    return [solution for solution in ordered if solution in kept]


def _stock_against_time(ordered: Sequence[Solution]) -> list[Solution]:
    """Return a few solutions that span the trade between the stock's cost and the saw's minutes.

    They are both ends, the largest steps between, and the cheapest once the saw's price is added.
    The plan whose loss matters least goes first, with the cost on a scale that favours its low end.
    """
    job, saw = ordered[0].job, ordered[0].job.project.saw
    front: list[Solution] = undominated(ordered, lambda s: (s.cost, s.minutes))
    unit = max(ordered[0].cost / ordered[0].sheets, float(job.costs.max()) / 100, 1e-9)

    def loss(k: int) -> float:
        own, following = (each.cost - front[0].cost + unit for each in front[k : k + 2])
        return (front[k - 1].minutes - front[k].minutes) * math.log(following / own)

    while len(front) > PARAMS.quicker_choices:
        del front[min(range(1, len(front) - 1), key=loss)]
    front.append(min(ordered, key=lambda s: (saw.price(s.cycles, s.minutes) + s.cost, s.minutes)))
    return front
