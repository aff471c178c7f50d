import random

import pytest

from moveleira_gui.planning.cut.planner import plan_cuts
from moveleira_gui.shop.options import Options
from moveleira_gui.shop.plan.purchases import idle_offcuts, purchase_list
from moveleira_gui.shop.plan.work_order import for_plans, without
from moveleira_gui.shop.project.demand import part_demand
from moveleira_gui.shop.project.validation import read_project
from moveleira_gui.shop.sheet.pattern import parts_made, stock_taken
from tests.shops import document

pytestmark = pytest.mark.usefixtures("work_clock")


def planned(shop, **ways):
    project = read_project(shop)
    result = plan_cuts(project, Options(seconds=1, **ways))
    plans = [material.plans[0] for material in result.materials]
    return result, for_plans(project, plans, left_out=result.left_out)


def wardrobes(sheets, *orders):
    """A wardrobe takes a sheet for its two sides, and a back of another material."""
    shop = document(
        [(2700, 900, 0), (300, 300, 0), (2000, 900, 0)], [(2750, 1830, 200, sheets), (2750, 1830)]
    )
    shop["materials"].append({"id": "Back"})
    shop["stock"][1]["material"] = shop["parts"][2]["material"] = "Back"
    products = [{"id": "Wardrobe", "parts": {"P1": 2, "P3": 1}}, {"id": "Box", "parts": {"P3": 2}}]
    return shop | {"products": products, "orders": list(orders)}


@pytest.mark.parametrize("method", ["auto", "afm-p"])
def test_short_stock_completes_whole_products_by_priority(method):
    shop = wardrobes(
        5,
        {"item": "P2", "quantity": 200, "priority": "low"},
        {"item": "Wardrobe", "quantity": 4},
        {"item": "Wardrobe", "quantity": 2, "due": "2026-03-02"},
        {"item": "Wardrobe", "quantity": 1, "priority": "urgent"},
        {"item": "Box", "quantity": 1, "priority": "low"},
    )
    result, work = planned(shop, partial=True, method=method)
    assert result.left_out == {0: 200, 1: 2}
    assert parts_made(work.patterns) == {"P1": 10, "P3": 7}
    assert [material.uncut for material in result.materials] == [{"P1": 4, "P2": 200}, {"P3": 2}]


def test_with_no_sheet_at_all_nothing_of_a_product_is_cut():
    result, work = planned(wardrobes(0, {"item": "Wardrobe", "quantity": 2}), partial=True)
    assert (result.left_out, work.runs) == ({0: 2}, ())


@pytest.mark.parametrize("seed", range(6))
def test_what_is_cut_and_what_waits_add_up(seed):
    rng = random.Random(seed)
    is_bar = seed % 3 == 2
    parts = [
        (rng.randint(300, 1500), None if is_bar else rng.randint(200, 900), 0) for _ in range(4)
    ]
    shop = document(parts, [(2750, None if is_bar else 1830, 9, 4)], kerf=4)
    shop["products"] = [{"id": f"K{k}", "parts": {f"P{k}": 2, f"P{k + 1}": 1}} for k in (1, 2, 3)]
    shop["orders"] = [
        {"item": f"K{rng.randint(1, 3)}", "quantity": rng.randint(2, 9)} for _ in range(6)
    ]
    result, work = planned(shop, partial=True)
    assert result.left_out and stock_taken(work.patterns)["S1"] <= 4
    assert parts_made(work.patterns) == part_demand(without(work.project, result.left_out))


def test_mine_is_used_before_a_cheaper_size_is_bought():
    shop = document([(2700, 900, 14)], [(2750, 1830, 200, 3), (2750, 1850, 150, 1)])
    result, work = planned(shop, buy=True)
    assert [(p.quantity, p.to_buy, p.cost_to_buy) for p in purchase_list(work)] == [
        (3, 0, 0),
        (4, 3, 450),
    ]
    assert result.materials[0].bound is None


def test_with_one_size_the_rest_is_bought_and_the_bound_holds():
    result, work = planned(document([(2700, 900, 14)], [(2750, 1830, 200, 3)]), buy=True)
    assert (purchase_list(work)[0].to_buy, result.materials[0].bound) == (4, 1400)


@pytest.mark.parametrize("is_bar", [False, True])
def test_offcuts_are_used_up_when_a_sheet_is_opened_anyway(is_bar):
    def sized(length, width):
        return length, None if is_bar else width

    shop = document(
        [(*sized(1500, 900), 1), (*sized(400, 300), 2)],
        [(*sized(2750, 1830), 200), (*sized(450, 350), 1, 2)],
    )
    shop["stock"][1]["offcut"] = True
    assert "2 unused offcuts" in idle_offcuts(planned(shop)[1])
    work = planned(shop, use_offcuts=True)[1]
    assert (stock_taken(work.patterns), idle_offcuts(work)) == ({"S1": 1, "S2": 2}, "")
