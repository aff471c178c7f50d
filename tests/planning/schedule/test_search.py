"""Larger orders, and panels: the local searches and the bound."""

import itertools

import numpy as np
import pytest

from moveleira_gui.planning.cut.planner import plan_cuts
from moveleira_gui.planning.requests import jobs_for
from moveleira_gui.planning.runtime.budget import Budget
from moveleira_gui.planning.schedule.any_walk import AnyWalk
from moveleira_gui.planning.schedule.bar_walk import BarWalk
from moveleira_gui.planning.schedule.first_plans import in_turn
from moveleira_gui.planning.schedule.lateness_bound import relax
from moveleira_gui.planning.schedule.planner import schedule
from moveleira_gui.planning.schedule.solution import ScheduleData
from moveleira_gui.shop.errors import InputError
from moveleira_gui.shop.options import Options
from moveleira_gui.shop.plan.set_up import SetUp
from moveleira_gui.shop.project.demand import part_demand
from moveleira_gui.shop.project.families import FAMILIES
from moveleira_gui.shop.project.validation import read_project
from tests.due_shops import brute_force, cost_in_order, paper_bars, rush, with_dates, workshop
from tests.shops import document

pytestmark = pytest.mark.usefixtures("work_clock")
NO_HURRY = 1e6


def workload_of(doc):
    project = read_project(doc)
    return ScheduleData(project, jobs_for(project, part_demand(project)))


def cooled(walk, doc, work, seed=0):
    """The walk's best from the due-date order, verified and measured by the shop's own rules."""
    data = workload_of(doc)
    start = in_turn(data, data.by_due_date, 2, Budget(NO_HURRY))
    best = walk(data, start, np.random.default_rng(seed)).cool(work, 0, 12, Budget(NO_HURRY))
    timetable = data.timetable(best)
    assert timetable.cost == pytest.approx(best.cost)
    return timetable.cost, start.cost


@pytest.mark.parametrize("seed", range(8))
def test_swapping_bars_reaches_the_optimum(seed):
    doc = workshop(seed, stacks=False) if seed % 2 else paper_bars(6, seed)
    assert cooled(BarWalk, doc, 0.02)[0] == brute_force(doc)


@pytest.mark.parametrize("seed", range(8))
def test_recutting_reaches_the_optimum_with_stacks(seed):
    doc = workshop(seed)
    assert cooled(AnyWalk, doc, 0.1)[0] == brute_force(doc)


@pytest.mark.parametrize(("seed", "family"), list(enumerate(FAMILIES)))
def test_recutting_improves_panels_of_every_family(seed, family):
    cost, start = cooled(AnyWalk, workshop(seed, family=family, orders=8, most=7), 0.1)
    assert cost < start


@pytest.mark.parametrize("walk", [BarWalk, AnyWalk])
def test_a_seed_repeats_its_walk(walk):
    doc = paper_bars(40, 1)
    assert cooled(walk, doc, 0.02) == cooled(walk, doc, 0.02) != cooled(walk, doc, 0.02, seed=1)


@pytest.mark.parametrize("seed", range(12))
def test_the_bound_on_lateness_holds_even_with_free_stock(seed):
    doc = workshop(seed) if seed % 2 else paper_bars(6, seed)
    doc["stock"] = [stock | {"cost": 0} for stock in doc["stock"]]
    data, least = workload_of(doc), brute_force(doc)
    bound = relax(data, data.book.weights, Budget(NO_HURRY)).lateness
    assert (0.5 * least if seed % 2 == 0 else 0) <= bound <= least


def test_many_bars_cost_less_than_in_due_date_order():
    doc = paper_bars(120, 2)
    lengths = {part["id"]: part["length"] for part in doc["parts"]}
    queue = sorted(range(120), key=lambda k: doc["orders"][k]["due"])
    bar, cycles = min(doc["stock"], key=lambda s: s["cost"] / s["length"]), []
    for part in (doc["orders"][k]["item"] for k in queue):
        if not cycles or sum(map(lengths.get, [*cycles[-1][2], part])) > bar["length"]:
            cycles.append((bar["id"], 1, []))
        cycles[-1][2].append(part)
    result = schedule(read_project(doc), Options(seconds=2))
    assert result.bound < result.cost < cost_in_order(doc, cycles, queue)


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_panels_are_no_worse_than_the_cheapest_plan_in_any_order(seed):
    doc = workshop(seed, family="2-stage", orders=3, most=4)
    project = read_project(doc)
    cycles = [
        (pattern.stock, height, [piece.part for piece in pattern.pieces])
        for material in plan_cuts(project, Options(seconds=5)).materials
        for pattern in material.plans[0].patterns
        for height in SetUp.of(project, pattern).stacks
    ]
    orders = itertools.product(itertools.permutations(cycles), itertools.permutations(range(3)))
    result = schedule(project, Options(seconds=5))
    assert result.bound <= result.cost <= min(cost_in_order(doc, *each) for each in orders)


def test_stop_keeps_a_whole_plan_and_reports_only_get_better():
    costs = []

    def report(progress):
        if progress.result:
            costs.append(progress.result.cost)

    project = read_project(paper_bars(200, 3))
    result = schedule(project, Options(seconds=NO_HURRY), lambda: bool(costs), report)
    assert result.cost <= costs[-1] <= costs[0]


@pytest.mark.parametrize("method", ["auto", "disjunctive"])
def test_no_time_at_all_still_gives_a_plan(method):
    result = schedule(read_project(rush()), Options(seconds=0, method=method))
    assert result.cost >= 90 and not result.optimal


def test_orders_that_the_shelves_cover_need_no_cycle():
    doc = rush()
    doc["saw"]["use_stock"] = True
    doc["parts"] = [part | {"initial_stock": 1} for part in doc["parts"]]
    result = schedule(read_project(doc), Options())
    assert (result.timetable.cycles, result.cost) == ((), 0)


@pytest.mark.parametrize(
    ("quantity", "minutes", "cause"),
    [(1, 0, "no time"), (0, 1, "no orders"), (10**6, 1, "too many")],
)
def test_what_cannot_be_sequenced_is_refused(quantity, minutes, cause):
    doc = with_dates(document([(900, 500, quantity)]), [(5, 1)], minutes)
    with pytest.raises(InputError, match=cause):
        schedule(read_project(doc), Options())
