import copy

import pytest

from moveleira_gui.shop.demand import part_demand
from moveleira_gui.shop.errors import InputError
from moveleira_gui.shop.follow_up import next_project, recut_project
from moveleira_gui.shop.marking import mark_as_cut
from moveleira_gui.shop.saved_plan import read_saved
from moveleira_gui.shop.validation import read_project
from moveleira_gui.shop.work_order import for_period, for_plans
from tests.layouts import in_strips, work_of
from tests.shops import document


def week(ordered=5, **saw):
    """Three sheets give six pieces and three offcuts of 2750 by 926."""
    material = {"offcut": {"length": 900, "width": 900}}
    stock = [(2750, 1830, 200, 10)]
    return document([(1300, 900, ordered)], stock, material=material, kerf=4, surplus=True, **saw)


def planned(shop):
    project = read_project(shop)
    return work_of(project, in_strips(project, [["P1", "P1"]], 3))


def test_sheets_leave_offcuts_and_surplus_enter_and_orders_close():
    shop = week()
    before, work = copy.deepcopy(shop), planned(shop)
    after = mark_as_cut(shop, work)
    assert shop == before
    sheets, offcut = after["stock"]
    assert sheets["quantity"] == 7
    assert offcut == {
        "id": f"{work.code}-R1",
        "material": "M",
        "length": 2750,
        "width": 926,
        "cost": 0,
        "quantity": 3,
        "offcut": True,
    }
    assert (after["parts"][0]["initial_stock"], after["orders"]) == (1, [])
    assert after["history"][0]["orders"] == shop["orders"]
    assert read_saved(after) == work


def test_it_cannot_be_applied_twice_even_if_the_same_orders_come_again():
    shop = week()
    work = planned(shop)
    again = mark_as_cut(shop, work) | {"orders": shop["orders"]}
    with pytest.raises(InputError, match="already"):
        mark_as_cut(again, work)
    assert mark_as_cut(again, planned(again))["stock"][0]["quantity"] == 4


def test_parts_drawn_from_the_stock_leave_it():
    shop = week(ordered=9, use_stock=True)
    shop["parts"][0]["initial_stock"] = 3
    assert mark_as_cut(shop, planned(shop))["parts"][0]["initial_stock"] == 0


def test_pieces_that_were_not_cut_stay_on_order():
    shop = week(ordered=10)
    shop["orders"][0]["customer"] = "Ana"
    after = mark_as_cut(shop, planned(shop))
    assert after["orders"] == [{"item": "P1", "quantity": 4, "customer": "Ana"}]


def test_orders_that_came_in_meanwhile_stay_open():
    shop = week()
    work, new = planned(shop), {"item": "P1", "quantity": 2}
    assert mark_as_cut(shop | {"orders": [new, *shop["orders"]]}, work)["orders"] == [new]


@pytest.mark.parametrize(
    ("table", "change", "named"),
    [
        ("orders", {"quantity": 6}, "Orders: P1"),
        ("stock", {"quantity": 2}, "Stock: S1"),
        ("stock", {"width": 1850}, "Stock: S1"),
        ("parts", {"length": 1200}, "\nP1"),
    ],
)
def test_a_plan_whose_own_things_changed_is_refused(table, change, named):
    shop = week()
    work = planned(shop)
    shop[table][0] |= change
    with pytest.raises(InputError, match=named):
        mark_as_cut(shop, work)


def test_cutting_the_first_period_rolls_the_horizon():
    shop = week() | {
        "products": [{"id": "Table", "parts": {"P1": 2}, "safety_stock": [1, 2]}],
        "orders": [{"item": "Table", "quantity": 1}, {"item": "Table", "quantity": 4, "period": 2}],
        "horizon": {"capacity": [5, 6]},
    }
    project, patterns = read_project(shop), planned(shop).patterns
    with pytest.raises(InputError, match="period 1"):
        mark_as_cut(shop, for_period(project, 2, patterns, {"Table": 2}))
    after = read_project(mark_as_cut(shop, for_period(project, 1, patterns, {"Table": 2})))
    assert (after.parts["P1"].initial_stock, after.products["Table"].initial_stock) == (2, 1)
    assert [(order.quantity, order.period) for order in after.orders] == [(4, 1)]
    assert (after.horizon.capacity, after.products["Table"].safety_stock) == ((6,), (2,))


def test_a_recut_uses_up_its_offcut_and_leaves_the_orders_alone():
    shop = week()
    shop["stock"].append(
        shop["stock"][0] | {"id": "R", "width": 901, "quantity": 1, "offcut": True}
    )
    project = recut_project(read_project(shop), {"P1": 1})
    assert part_demand(project) == {"P1": 1}
    assert project.stock["R"].cost < 0.01 * project.stock["S1"].cost
    plans = work_of(project, in_strips(project, [["P1"]], stock="R")).plans
    after = mark_as_cut(shop, for_plans(project, plans, "recut"))
    assert [(row["length"], row["quantity"]) for row in after["stock"]] == [(2750, 10), (1446, 1)]
    assert (after["orders"], after["parts"]) == (shop["orders"], shop["parts"])


def test_a_recut_is_not_offered_what_the_plan_at_the_saw_takes():
    shop = week()
    assert recut_project(read_project(shop), {"P1": 1}, planned(shop)).stock["S1"].quantity == 7


def test_the_next_project_keeps_the_catalogue_stock_and_saw():
    shop = week() | {"name": "March", "calendar": {"start": "2026-03-02", "days": [1, 2]}}
    after = mark_as_cut(shop, planned(shop)) | {"orders": shop["orders"]}
    new = next_project(after)
    assert all(new[key] == after[key] for key in ("saw", "materials", "stock", "parts"))
    assert not new.keys() & {"name", "orders", "saved_plan"}
    assert new["calendar"] == {"days": [1, 2]}
