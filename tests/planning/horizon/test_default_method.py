import math
import random
from dataclasses import replace

import pytest

from moveleira_gui.planning.horizon.planner import compare_horizon, plan_horizon
from moveleira_gui.shop.errors import InputError
from moveleira_gui.shop.options import SOLVERS, Options
from moveleira_gui.shop.plan.horizon import ShortfallError
from moveleira_gui.shop.project.validation import read_project
from tests.horizons import horizon, least_cost, mixed, tables, tiny
from tests.jobs import furniture

pytestmark = pytest.mark.usefixtures("kernels")
AMPLE = Options(seconds=600)  # these searches end by themselves


def plan(document, **options):
    return plan_horizon(read_project(document), replace(AMPLE, **options))


def refusal(document):
    with pytest.raises(ShortfallError) as refused:
        plan(document)
    return refused.value


@pytest.mark.parametrize("seed", range(10))
def test_a_tiny_horizon_costs_what_brute_force_finds(seed):
    document = tiny(seed)
    least = least_cost(document)
    if least == math.inf:
        offered = [int(cycles) for cycles in refusal(document).capacity]
        assert least_cost(document | {"horizon": {"capacity": offered}}) < math.inf
    else:
        result = plan(document, solver=SOLVERS[seed % 2])
        assert result.cost == pytest.approx(least)
        assert result.bound <= least


@pytest.mark.parametrize("seed", [1, 2, 4, 5, 6, 14, 10])
def test_every_family_plans_bars_beside_panels_in_whole_cycles(seed):
    result = plan(mixed(seed))
    assert not result.relaxed
    assert 0 < result.bound <= result.cost
    assert all(period.cycles <= period.capacity for period in result.periods)


def test_with_room_on_the_saw_nothing_is_cut_early():
    result = plan(tables())
    assert [period.stock_used for period in result.periods] == [2, 4, 10]
    assert (result.making_cost, result.wood_cost, result.holding_cost) == (1600, 1600, 0)
    assert result.gap == 0


def test_a_tight_period_has_its_parts_cut_ahead_and_its_cycle_priced():
    result = plan(tables(capacity=(20, 20, 3)))
    assert [period.make["table"] for period in result.periods] == [4, 8, 20]
    assert [period.cycles for period in result.periods] == [1, 4, 3]
    # One more cycle spares holding the parts of four tables, at 2 each, for a period.
    assert [period.cycle_worth for period in result.periods] == [0, 0, 8]


def test_products_are_made_early_when_they_cost_less_to_hold_than_their_parts():
    document = tables(capacity=(20, 20, 3))
    document["products"][0]["holding_cost"] = 1
    result = plan(document)
    assert [period.make["table"] for period in result.periods] == [4, 16, 12]
    assert result.holding_cost == 8


def test_stock_that_covers_the_orders_needs_no_cutting():
    document = tables()
    document["products"][0]["initial_stock"] = 32
    result = plan(document)
    assert (result.stock_used, result.cost, result.gap) == (0, 3 * (28 + 20), 0)


def test_with_surplus_off_no_part_is_left_at_the_end():
    orders = [("P1", 7, 1), ("P2", 5, 2), ("P1", 4, 2)]
    document = horizon([(600, 400), (450, 300)], [(2750, 1830)], (1, 1), orders=orders)
    assert plan(document).periods[-1].held == {"P1": 0, "P2": 0}


def test_the_first_period_that_fails_is_named_with_its_missing_cycles():
    error = refusal(tables(capacity=(1, 1, 4)))
    assert "Period 2 cannot be met: at least 1 saw cycle is missing." in str(error)
    assert (error.proven, error.capacity) == (True, (1, 2, 5))
    assert plan(tables(capacity=error.capacity)).cycles == 8


def test_missing_sheets_are_named_and_no_overtime_is_offered():
    error = refusal(tables(held=5))
    assert (error.proven, error.capacity) == (True, ())
    assert "Period 2 cannot be met: the stock of M runs out" in str(error)
    assert "whole horizon needs 11 more of S1" in str(error)


@pytest.mark.parametrize(("capacity", "words"), [((), "is missing"), ((9, 9), "period 3")])
def test_orders_beyond_the_capacities_are_bad_input(capacity, words):
    with pytest.raises(InputError, match=words):
        plan(tables(capacity=capacity))


def test_a_long_horizon_with_a_little_room_on_the_saw_has_a_plan_from_the_start():
    rng, parts = random.Random(0), [part[:2] for part in furniture(0, 12, 1, 1)]
    orders = [(f"P{k}", rng.randint(20, 60), t) for k in range(1, 13) for t in range(1, 41)]
    document = horizon(parts, [(2750, 1830, 100)], [24] * 40, orders=orders, height=40)
    for part in document["parts"]:
        part["holding_cost"] = 1
    result = plan_horizon(read_project(document), AMPLE, stop=lambda: True)
    assert all(period.cycles <= 24 for period in result.periods)


def test_stop_gives_a_plan_at_once():
    assert plan_horizon(read_project(tables()), AMPLE, stop=lambda: True).stock_used >= 16


def test_plans_are_reported_on_the_way_and_a_seed_repeats_its_plan():
    heard = []
    result = plan_horizon(read_project(mixed(1)), AMPLE, report=heard.append)
    assert next(progress.result for progress in heard if progress.result).cost >= result.cost
    assert plan(mixed(1)) == result


def test_the_comparison_is_of_two_whole_plans():
    comparison = compare_horizon(read_project(tables(capacity=(20, 20, 3))), AMPLE)
    assert not comparison.separate.relaxed
    # By its estimate, three cycles make only ten tables, so ten are held for a period.
    assert [period.make["table"] for period in comparison.separate.periods] == [4, 18, 10]
    assert comparison.separate.cost - comparison.together.cost == 10 * 3 - 8 * 2


def test_the_comparison_says_when_only_planning_together_fits():
    comparison = compare_horizon(read_project(tables(capacity=(1, 2, 5))), AMPLE)
    assert comparison.together.cycles == 8
    assert "fails in period 1" in comparison.separate
