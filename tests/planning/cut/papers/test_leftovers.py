"""Abuabara and Morabito's models, against brute force."""

import pytest

from moveleira_gui.shop.lengths import MM
from moveleira_gui.shop.options import SOLVERS
from tests.bars import bars, every_way, planned, tiny_order
from tests.shops import shop

pytestmark = pytest.mark.usefixtures("kernels")
MODELS = ("leftover-1", "leftover-2")
STOCK = [(1000, 1, 3), (640, 1, 1)]
SHORTEST = 150


def tubes(parts, stock=STOCK, limit=1, **saw):
    return bars(parts, stock, material={"offcut": {"length": SHORTEST, "limit": limit}}, **saw)


def remainders(plan):
    """As a model sees them, whatever the material's own rule keeps: the scrap and the offcuts."""
    rests = [n.length / MM for p in plan.patterns for n in [*p.tree.walk()] * p.count if n.is_waste]
    return sum(r for r in rests if r < SHORTEST), sum(r >= SHORTEST for r in rests)


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("seed", [1, 2, 3])
def test_both_models_reach_the_least_scrap(seed, solver):
    parts = tiny_order(seed)
    ways = list(every_way(parts, STOCK, kerf=5))
    first, second = (planned(tubes(parts, kerf=5), m, solver=solver).plans[0] for m in MODELS)
    assert second.scrap == min(way.scrap(SHORTEST, 1) for way in ways) * MM
    cap = max(1, min(len(way.offcuts(SHORTEST)) for way in ways))
    allowed = [way for way in ways if len(way.offcuts(SHORTEST)) <= cap]
    assert remainders(first)[0] == min(way.scrap(SHORTEST) for way in allowed)


@pytest.mark.parametrize("method", MODELS)
def test_fo3_and_fo4_break_ties_in_scrap(method):
    parts = [(400, 2), (300, 2), (200, 1)]
    ways = list(every_way(parts, STOCK))
    project = tubes(parts, limit=None)
    plan = planned(project, method, leftover_objective="FO3").plans[0]
    length = sum(p.count * project.stock[p.stock].length for p in plan.patterns)
    assert (plan.scrap / MM, length / MM) == min((w.scrap(SHORTEST), w.length) for w in ways)
    material = planned(tubes(parts, limit=0), method, leftover_objective="FO4")
    least = min((way.scrap(SHORTEST), len(way.offcuts(SHORTEST))) for way in ways)
    assert remainders(material.plans[0]) == least
    assert "FO4 has no cap" in material.notes[0]


@pytest.mark.parametrize("method", MODELS)
def test_a_remainder_of_exactly_the_shortest_length_is_an_offcut(method):
    plan = planned(tubes([(846, 1)], [(1000, 1, 1), (900, 1, 1)], kerf=4), method).plans[0]
    assert (plan.scrap, plan.largest_offcut) == (0, SHORTEST * MM)


def test_model_1_raises_a_cap_that_is_too_low_and_model_2_scraps_the_rest():
    first, second = (planned(tubes([(700, 3)], [(1000,)]), method) for method in MODELS)
    assert "raised from 1 to 3" in first.notes[0]
    assert "counts 0 mm of scrap; offcuts: 3" in first.notes[1]
    assert (first.plans[0].offcut_count, first.plans[0].scrap) == (1, 600 * MM)
    assert (second.plans[0].offcut_count, second.plans[0].scrap) == (1, 600 * MM)
    assert not second.notes


@pytest.mark.parametrize("method", MODELS)
def test_the_shortest_part_is_the_shortest_offcut_when_none_is_set(method):
    material = planned(bars([(450, 2), (220, 1), (330, 1)]), method)
    assert "220 mm" in material.notes[0]
    assert "counts 0 mm of scrap; offcuts: 1" in material.notes[1]
    # The material keeps none, so Mark as cut would book none, and the plan shows none.
    assert (material.plans[0].scrap, material.plans[0].offcuts) == (550 * MM, ())


@pytest.mark.parametrize(("alpha", "figures"), [(1, (0, 2)), (500, (100, 0))])
def test_alpha_weighs_an_offcut_against_scrap(alpha, figures):
    project = tubes([(450, 2)], [(1000, 1, 2)], limit=None)
    material = planned(project, "leftover-2", leftover_objective="FO4", alpha=alpha)
    assert remainders(material.plans[0]) == figures


def test_an_order_too_large_for_the_model_gets_its_starting_plan():
    material = planned(tubes([(500, 4000)], [(1000,)]), "leftover-2")
    assert material.plans[0].stock_used == 2000
    assert "starting plan" in material.notes[0]


def test_panels_go_to_the_default_method():
    material = planned(shop([(900, 600, 4)]), "leftover-1")
    assert material.plans[0].stock_used == 1
    assert "for bars" in material.notes[0]
