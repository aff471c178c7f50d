from dataclasses import replace

import pytest

from moveleira_gui.shop.cut_tree import Piece
from moveleira_gui.shop.errors import VerificationError
from moveleira_gui.shop.plan.cutting import MaterialPlans, choices, make_plan
from moveleira_gui.shop.plan.set_up import SetUp
from moveleira_gui.shop.project.nouns import Saw
from moveleira_gui.shop.sheet.arrange import arrange
from moveleira_gui.shop.sheet.pattern import Pattern
from tests.shops import shop


def rails(**offcut):
    material = {"thickness": 15, "offcut": {"length": 200, **offcut}}
    return shop([(400, None, 21)], [(1000, None, 7)], material=material, height=60, kerf=5)


def cut(project, pieces, count):
    places = [Piece("P1", 405_000 * k) for k in range(pieces)]
    return Pattern("S1", count, arrange(project, "S1", places))


def plan_of(project):
    patterns = [cut(project, 2, 6), cut(project, 1, 1), cut(project, 2, 4)]
    return make_plan(project, "M", patterns, {"P1": 21})


def test_equal_layouts_are_joined_and_stacked():
    project = rails()
    plan = plan_of(project)
    assert (plan.stock_used, plan.cost, plan.layouts, plan.cycles) == (11, 77, 2, 4)
    assert sorted(list(SetUp.of(project, pattern).stacks) for pattern in plan.patterns) == [
        [1],
        [4, 4, 2],
    ]
    assert plan.material_yield == pytest.approx(21 * 400 / 11_000)


def test_a_remainder_is_an_offcut_or_scrap():
    plan = plan_of(rails())
    assert (plan.offcut_count, plan.largest_offcut, plan.scrap) == (1, 595_000, 10 * 190_000)


def test_offcuts_past_the_limit_are_scrap_and_the_largest_stay():
    plan = plan_of(rails(length=100, limit=3))
    assert (plan.offcut_count, plan.largest_offcut, plan.scrap) == (3, 595_000, 8 * 190_000)


def test_no_plan_is_made_of_patterns_that_fail_the_verifier():
    project = rails()
    with pytest.raises(VerificationError):
        make_plan(project, "M", [cut(project, 2, 10)], {"P1": 21})


def test_the_choices_are_the_unbeaten_plans_and_a_cycles_price_picks_one():
    project = rails()
    plans = [replace(plan_of(project), cost=c, cycles=n) for c, n in [(84, 3), (80, 9), (77, 8)]]
    kept = choices(project, plans)
    assert [(plan.cost, plan.cycles) for plan in kept] == [(77, 8), (84, 3)]
    material = MaterialPlans("M", {"P1": 21}, kept, bound=77)
    assert [material.recommended(Saw(cycle_cost=price)) for price in (1, 2)] == [0, 1]
    assert (material.gap(kept[0]), material.gap(kept[1])) == (0, pytest.approx(7 / 77))
