"""The default method on bars."""

import random
from dataclasses import replace

import pytest

from moveleira_gui.shop.lengths import MM
from moveleira_gui.shop.sheet.pattern import stock_taken
from tests.bars import WORKED_EXAMPLE, bars, every_way, planned, tiny_order

pytestmark = pytest.mark.usefixtures("work_clock")


def with_old(project, *ids):
    stock = {key: replace(row, offcut=key in ids) for key, row in project.stock.items()}
    return replace(project, stock=stock)


def test_the_worked_example_takes_14_bars_in_4_layouts():
    material = planned(bars(WORKED_EXAMPLE))
    assert [(plan.stock_used, plan.layouts) for plan in material.plans] == [(14, 4)]
    assert material.bound == 14


@pytest.mark.parametrize("seed", range(4))
def test_cost_layouts_cycles_and_scrap_match_brute_force(seed):
    parts, stock = tiny_order(seed), [(1000, 10, 9), (700, 6.5, 1), (450, 5, 2)][: 1 + seed % 3]
    limit = (None, 1)[seed % 2]
    material = {"thickness": 20, "offcut": {"length": 150, "limit": limit}}
    found = planned(bars(parts, stock, material=material, height=40, kerf=3), seconds=20)
    ways = list(every_way(parts, stock, kerf=3))
    cost = min(way.cost for way in ways)
    ways, plans = ([each for each in side if each.cost == cost] for side in (ways, found.plans))
    assert found.bound <= cost == found.plans[0].cost
    assert min(p.layouts for p in plans) == min(len(way.repeats) for way in ways)
    assert min(p.cycles for p in plans) == min(sum(-(-n // 2) for n in w.repeats) for w in ways)
    assert min(p.scrap for p in plans) == min(way.scrap(150, limit) for way in ways) * MM


def test_a_perfect_packing_of_triplets_is_found_and_proven():
    draw, pieces = random.Random(1), []
    for _bar in range(12):
        first = draw.randint(380, 490)
        second = draw.randint(250, (1000 - first) // 2)
        pieces += [first, second, 1000 - first - second]
    material = planned(bars([(length, pieces.count(length)) for length in sorted({*pieces})]))
    assert material.plans[0].cost == material.bound == 12


def test_the_remainder_gathers_in_one_long_offcut():
    parts = [(550, 1), (450, 1), (420, 1), (330, 1), (250, 1), (240, 1), (160, 1)]
    (plan,) = planned(bars(parts, material={"offcut": {"length": 100}})).plans
    assert (plan.stock_used, plan.scrap, plan.offcut_count) == (3, 0, 1)
    assert plan.largest_offcut == 600 * MM


def test_fewer_layouts_and_less_scrap_are_both_offered_when_they_conflict():
    plans = planned(bars([(500, 2), (420, 2)], material={"offcut": {"length": 100}})).plans
    assert [(plan.layouts, plan.scrap) for plan in plans] == [(2, 0), (1, 160 * MM)]


def test_bundles_are_filled():
    project = bars([(500, 12), (490, 4)], material={"thickness": 10}, height=40)
    assert [(plan.stock_used, plan.cycles) for plan in planned(project).plans] == [(8, 2)]


def test_one_more_bar_may_save_a_cycle():
    project = bars([(500, 3), (250, 2)], material={"thickness": 10}, height=100, surplus=True)
    assert [(plan.stock_used, plan.cycles) for plan in planned(project).plans] == [(2, 2), (3, 1)]


def test_surplus_pieces_save_layouts():
    parts = [(300, 7), (350, 7), (340, 6)]
    assert planned(bars(parts, surplus=True)).plans[0].layouts == 1
    assert planned(bars(parts)).plans[0].layouts == 2


@pytest.mark.parametrize("cost", [0, 3])
def test_old_offcuts_go_before_a_new_bar_that_costs_as_much(cost):
    project = with_old(bars([(400, 1), (430, 1)], [(1000, 6), (500, cost, 2)]), "S2")
    assert [stock_taken(plan.patterns) for plan in planned(project).plans] == [{"S2": 2}]


def test_dearer_old_offcuts_stay_on_the_rack():
    project = with_old(bars([(400, 2)], [(1000, 6), (500, 4, 2)]), "S2")
    assert stock_taken(planned(project).plans[0].patterns) == {"S1": 1}


def test_millions_of_pieces_are_cut_at_the_bound():
    material = planned(
        bars([(length, 100_003 * n) for length, n in WORKED_EXAMPLE[5:9]]), seconds=20
    )
    assert material.plans[0].cost == material.bound


def test_the_same_seed_gives_the_same_plan():
    project = bars(WORKED_EXAMPLE[:6], kerf=2.5)
    assert planned(project, seed=3).plans == planned(project, seed=3).plans
