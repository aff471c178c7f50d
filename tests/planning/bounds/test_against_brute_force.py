"""Every bound, and every "no plan exists", against brute force on seeded tiny orders.

MOVELEIRA_SEEDS sets the number of orders for each test. Use a few hundred after changing a bound.
"""

import math
import os
import random

import numpy as np
import pytest

from moveleira_gui.patterns.pricing.pricer import Pricer
from moveleira_gui.patterns.search.bars.finish import finish
from moveleira_gui.planning.bounds.stock import area_bound, lp_bound
from moveleira_gui.planning.cut.planner import plan_cuts
from moveleira_gui.planning.cut.solution import CutSolution
from moveleira_gui.planning.horizon.planner import plan_horizon
from moveleira_gui.planning.lp.column_generation import solve_lp
from moveleira_gui.planning.lp.master import Master
from moveleira_gui.planning.requests import jobs_for
from moveleira_gui.planning.runtime.budget import Budget
from moveleira_gui.planning.schedule.cycle_bound import BAND, Cycles, Prices
from moveleira_gui.planning.schedule.cycle_bound_lp import least_cost as cycles_bound
from moveleira_gui.planning.schedule.exact import Programme
from moveleira_gui.planning.schedule.first_plans import in_turn
from moveleira_gui.planning.schedule.lateness_bound import relax
from moveleira_gui.planning.schedule.planner import schedule
from moveleira_gui.planning.schedule.solution import ScheduleData
from moveleira_gui.shop.errors import NoPlanError
from moveleira_gui.shop.options import METHODS, Options
from moveleira_gui.shop.project.demand import part_demand
from moveleira_gui.shop.project.validation import read_project
from tests import due_shops, horizons
from tests.bars import job_of
from tests.few_pieces import KINDS, few_pieces, fit_test, least_cost, ordered_pieces, subsets
from tests.shops import document

pytestmark = pytest.mark.usefixtures("kernels")
SEEDS = int(os.environ.get("MOVELEIRA_SEEDS", 2 * len(KINDS)))
seeded = pytest.mark.parametrize("seed", range(SEEDS))
unhurried = pytest.mark.usefixtures("work_clock")  # for a test that asks for the least cost
ROUNDING = 1e-6


def claims_hold(planner, doc, least, **options):
    """The result, or None for a refusal. Its cost is infinite in `least` when no plan exists."""
    try:
        return planner(read_project(doc), Options(**{"seconds": 1} | options))
    except NoPlanError as refusal:
        assert least == math.inf or not refusal.proven
        return None


@seeded
def test_no_pattern_is_worth_more_than_the_ceiling(seed):
    for doc in map(few_pieces, range(seed, 10 * SEEDS, SEEDS)):
        job, fits = job_of(read_project(doc)), fit_test(doc)
        values = job.areas * np.random.default_rng(seed).uniform(0, 2, len(job.parts))
        for stock in range(len(job.stock)):
            patterns = (s for s, _rest in subsets(ordered_pieces(doc)) if s and fits(s, stock))
            best = max((values[list(pieces)].sum() for pieces in patterns), default=0)
            assert Pricer(job).ceiling(stock, values, job.demand)[0] >= best * (1 - 1e-12)


@seeded
def test_the_bound_on_stock_holds_wherever_it_is_cut_short(seed):
    for doc in map(few_pieces, range(seed, 10 * SEEDS, SEEDS)):
        job, least = job_of(read_project(doc)), least_cost(doc)
        for work in (0, 0.001, math.inf):
            assert lp_bound(job, Budget().share(work=work)) <= least


@seeded
@unhurried
def test_the_default_method_finds_the_least_cost_and_no_method_claims_more(seed):
    doc = few_pieces(seed)
    least = least_cost(doc)
    for method in ("auto", random.Random(seed).choice(METHODS["cut"][1:])):
        if result := claims_hold(plan_cuts, doc, least, method=method):
            (material,) = result.materials
            assert material.bound <= least <= material.plans[0].cost
        if method == "auto":
            assert (material.plans[0].cost if result else math.inf) == pytest.approx(least)


@seeded
def test_the_horizons_bound_holds(seed):
    doc = horizons.tiny_with_stock(seed)
    least = horizons.least_cost(doc, needless=2)
    for method in ("auto", "pidcm")[: 1 + (seed % 3 == 0)]:
        if result := claims_hold(plan_horizon, doc, least, method=method):
            assert result.bound <= least + ROUNDING
            assert result.relaxed or least <= result.cost + ROUNDING


@seeded
def test_the_due_date_bounds_hold(seed):
    family, rng = KINDS[seed % len(KINDS)], random.Random(seed)
    doc = due_shops.workshop(seed, family=family, orders=2 if family else 3)
    doc["stock"][-1]["cost"] = rng.choice([0, 9])
    doc["orders"][-1]["quantity"] *= rng.random() < 0.8
    least = due_shops.brute_force(doc)
    for seconds in (1e-3, 0.3):  # the first leaves no time for the exact programme
        result = claims_hold(schedule, doc, least, seconds=seconds)
        assert (result.bound or 0) - ROUNDING <= least <= result.cost + ROUNDING
        assert not result.optimal or result.cost == pytest.approx(least)
    doc["stock"] = [row | {"cost": 0} for row in doc["stock"]]
    project = read_project(doc)
    data = ScheduleData(project, jobs_for(project, part_demand(project)))
    assert relax(data, data.book.weights, Budget()).lateness <= due_shops.brute_force(doc)


@unhurried
def test_an_order_of_nothing_adds_no_weight_to_the_bound():
    doc = document([(900, 500, 1), (800, 400, 0)], [(1000, 1000, 30)])
    due_shops.with_dates(doc, [(1, 2), (-600, None)], minutes=8)
    result = schedule(read_project(doc), Options(seconds=1))
    assert result.bound <= result.cost == 30 + 7 * 2


@seeded
def test_the_bound_on_cycles_holds_for_the_lps_prices_and_for_any_others(seed):
    rng = np.random.default_rng(seed)
    doc = due_shops.workshop(
        seed, family=KINDS[seed % len(KINDS)] if seed % 3 == 0 else None, orders=3
    )
    doc["saw"].pop("height")
    doc["parts"] = [part | {"material": "A"} for part in doc["parts"]]
    project, least = read_project(doc), due_shops.brute_force(doc)
    data = ScheduleData(project, jobs_for(project, part_demand(project)))
    known, price = in_turn(data, data.by_due_date, 0, Budget()), sum(map(area_bound, data.jobs))
    assert Cycles.suits(data)
    assert price * 0.99 <= cycles_bound(data, data.book.weights, price, known, Budget()) <= least
    cycles = Cycles(data, data.book.weights, price, known)
    for scale in 10 ** rng.uniform(-2, 1, 30):
        shapes = (cycles.cells + 1,), (cycles.cells, BAND), (len(cycles.counts), cycles.cells, 2)
        prices = [scale * rng.normal(size=shape) for shape in shapes]
        assert cycles.bound(Prices(*prices, rng.random()))[0] <= least + ROUNDING


@seeded
def test_the_bound_on_cycles_holds_against_the_exact_programme(seed):
    """Twelve single pieces leave it far less slack than brute force can reach."""
    rng = random.Random(seed)
    doc = document(
        [(rng.randint(1, 10), None, 1) for _ in range(12)],
        [(rng.randint(11, 30), None, rng.randint(5, 200)) for _ in range(2)],
        cycle_minutes=seed % 3,
    )
    for part, order in zip(doc["parts"], doc["orders"], strict=True):
        part["minutes"] = rng.randint(1, 10)
        order |= {"due": rng.randint(-5, 50), "penalty": rng.randint(1, 10)}
    project = read_project(doc)
    data = ScheduleData(project, jobs_for(project, part_demand(project)))
    best = Programme(data).solve(data.book.weights, Budget())[1]
    bound = cycles_bound(data, data.book.weights, area_bound(data.jobs[0]), best, Budget())
    assert 0.75 * best.cost <= bound <= best.cost


@seeded
def test_a_single_grid_is_within_the_ceiling_of_either_way(seed):
    for doc in map(few_pieces, range(seed, 10 * SEEDS, SEEDS)):
        if "width" in doc["stock"][0]:
            doc["saw"]["patterns"] = "1-group"
            job, fits = job_of(read_project(doc)), fit_test(doc)
            values = job.areas * np.random.default_rng(seed).uniform(0, 2, len(job.parts))
            patterns = (s for s, _rest in subsets(ordered_pieces(doc)) if s and fits(s, 0))
            best = max((values[list(pieces)].sum() for pieces in patterns), default=0)
            for axis in (0, 1):
                assert Pricer(job).ceiling(0, values, job.demand, axis)[0] >= best * (1 - 1e-12)


@seeded
def test_the_exact_finish_finds_a_plan_within_the_gap_just_when_there_is_one(seed):
    rng = random.Random(seed)
    parts = [(rng.randint(15, 60), None, rng.randint(1, 2)) for _ in range(5)]
    doc = document(parts, [(100, None, 10), (70, None, 8, 1)], kerf=seed % 2)
    job, least = job_of(read_project(doc)), least_cost(doc)
    lp = solve_lp(Master(job), Budget())
    for cost in (least - 1, least):
        end = finish(job, lp.duals, lp.prices, cost / 10 + 1e-4 - lp.value, 1.0)
        assert end.is_ruled_out != bool(end.runs)
        if end.runs:
            assert (job.made_by(end.runs) == job.demand).all()
            assert CutSolution(job, end.runs).cost >= least and job.after(end.runs).held.min() >= 0
        assert end.runs or cost < least
