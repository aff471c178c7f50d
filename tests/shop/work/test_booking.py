import copy
import json

import pytest

from moveleira_gui.clock import present
from moveleira_gui.drawing.sheets import sheet_pages
from moveleira_gui.shop.errors import InputError
from moveleira_gui.shop.plan.work_order import for_plans
from moveleira_gui.shop.project.demand import part_demand
from moveleira_gui.shop.project.schema import to_document
from moveleira_gui.shop.work import booking
from moveleira_gui.shop.work.history import all_orders, next_project
from moveleira_gui.shop.work.ledger import ledger_of
from moveleira_gui.shop.work.open_work import Scope, read_open
from moveleira_gui.shop.work.paperwork import outdated
from moveleira_gui.shop.work.settling import follow_renaming, settle
from tests.journals import (
    cancelled,
    counts,
    cut,
    edited,
    factory,
    issued,
    last,
    planned,
    progress,
)
from tests.layouts import in_strips, random_work, work_of


def to_plan(shop, scope=None):
    return dict(part_demand((scope or Scope()).of(read_open(shop, present()))))


def spares(shop):
    return counts(settle(shop), "parts", "initial_stock")


def test_issuing_reserves_and_moves_nothing():
    before = factory()
    untouched = copy.deepcopy(before)
    shop = issued(before)
    assert before == untouched
    assert (counts(shop), read_open(shop, present()).stock["S1"].quantity) == ({"S1": 100}, 95)
    assert (progress(shop), to_plan(shop), shop["orders"][0]["quantity"]) == ((0, 3, 0), {}, 3)


def test_each_tick_moves_sheets_offcuts_and_pieces_in_any_order():
    shop = cut(issued(factory()), 3)
    code = last(shop).code
    assert counts(shop) == {"S1": 98, f"{code}-R2": 2}
    assert (spares(shop), progress(shop)) == ({"P2": 1}, (0, 3, 0))
    shop = cut(shop, 1)
    assert (counts(shop)[f"{code}-R1"], progress(shop)) == (2, (0, 1, 2))
    assert cut(shop, 1, 3) is shop
    shop = cut(shop, 2)
    assert (counts(shop)["S1"], progress(shop), last(shop).state) == (95, (0, 0, 3), "done")


def test_taking_all_back_restores_the_tables():
    start = issued(factory())
    shop = cut(start)
    shop = booking.book(shop, booking.taking_back(shop, last(shop), [1, 2, 3]), present())
    assert all(shop[table] == start[table] for table in ("stock", "parts", "orders"))


def test_cancelling_opens_only_the_pieces_that_were_not_cut():
    shop = cancelled(cut(issued(factory()), 1))
    assert (to_plan(shop), read_open(shop, present()).stock["S1"].quantity) == (
        {"P1": 2, "P2": 3},
        98,
    )
    with pytest.raises(InputError, match="cancelled"):
        cut(shop, 2)
    assert progress(cut(issued(shop))) == (0, 0, 3)


@pytest.mark.parametrize("cycle", [0, 4, -1])
def test_a_wrong_cycle_is_refused(cycle):
    with pytest.raises(InputError, match="its last is 3"):
        cut(issued(factory()), 1, cycle)


def test_a_larger_order_leaves_the_difference_open():
    shop = cut(edited(issued(factory(19, use_stock=False)), "orders", 0, quantity=21))
    assert (progress(shop), to_plan(shop)) == ((2, 0, 19), {"P1": 4, "P2": 2})


def test_a_smaller_or_deleted_order_leaves_spare_pieces():
    shop = issued(factory(4))
    assert spares(cut(edited(shop, "orders", 0, quantity=3))) == {"P1": 2, "P2": 1}
    assert spares(cut(shop | {"orders": []})) == {"P1": 8, "P2": 4}


def test_a_complete_order_stays_complete_when_its_row_or_its_product_goes():
    shop = cut(issued(factory(4)))
    assert to_plan(edited(shop, "products", 0, parts={"P1": 5})) == {}
    assert to_plan(shop | {"products": []}) == {}
    cleared = shop | {"orders": []}
    [order] = all_orders(cleared, ())
    assert (spares(cleared), order.progress.state, order.row["reference"]) == (
        {},
        "Complete",
        "101",
    )


def test_a_fresh_export_of_the_orders_finds_its_work():
    shop = issued(factory(use_stock=False))
    rows = [{"item": "P2", "quantity": 2}, *factory()["orders"]]
    assert to_plan(shop | {"orders": rows}) == {"P2": 2}


def test_a_copied_row_is_a_new_order():
    shop = issued(factory(use_stock=False))
    assert to_plan(shop | {"orders": shop["orders"] * 2}) == {"P1": 6, "P2": 3}


def test_a_counted_stock_is_the_users_word():
    shop = edited(cut(issued(factory()), 1), "stock", 0, quantity=50)
    assert counts(cut(shop))["S1"] == 47


def test_a_plan_that_buys_is_short_until_the_sheets_come():
    shop = issued(factory(sheets=2))
    assert (ledger_of(shop).free("S1"), read_open(shop, present()).stock["S1"].quantity) == (-3, 0)
    assert counts(cut(shop))["S1"] == 0
    assert counts(cut(edited(shop, "stock", 0, quantity=7)))["S1"] == 2


def test_spare_pieces_are_drawn_once():
    shop = edited(factory(use_stock=True), "parts", 0, initial_stock=2)
    shop = issued(shop)
    assert (spares(shop), last(shop).work.patterns[0].count) == ({}, 2)
    assert spares(cancelled(shop)) == {"P1": 2}
    assert progress(cut(shop)) == (0, 0, 3)


def test_damaged_pieces_are_recut_from_the_work_orders_own_offcut():
    shop = cut(issued(factory(4)), 1)
    first, key = last(shop), ((0, ""), "P1")
    with pytest.raises(InputError, match="Only 4 of P1"):
        booking.damaging(first, {key: 5})
    shop = booking.book(shop, booking.damaging(first, {key: 1}), present())
    with pytest.raises(InputError, match="damaged"):
        booking.taking_back(shop, last(shop), [1])
    shop = shop | {"orders": [*shop["orders"], {"item": "P2", "quantity": 9}]}
    project, offcut = Scope(recut=True).of(read_open(shop, present())), f"{first.code}-R1"
    assert part_demand(project) == {"P1": 1}
    plans = work_of(project, in_strips(project, [["P1"]], stock=offcut)).plans
    shop = issued(shop, for_plans(project, plans, "recut"))
    assert to_plan(shop, Scope(recut=True)) == {}
    assert (counts(cut(shop))[offcut], progress(cut(shop))) == (1, (0, 4, 0))


def test_a_cycle_whose_offcut_is_in_use_cannot_be_taken_back():
    shop = cut(issued(factory(2)), 1)
    first = last(shop)
    shop = shop | {"orders": [*shop["orders"], {"item": "P2", "quantity": 1}]}
    project = read_open(shop, present())
    shop = issued(shop, work_of(project, in_strips(project, [["P2"]], stock=f"{first.code}-R1")))
    with pytest.raises(InputError, match=f"{last(shop).code} uses offcut"):
        booking.taking_back(shop, ledger_of(shop).entry(first.code), [1])


@pytest.mark.parametrize(
    ("table", "change"),
    [
        ("orders", {"quantity": 2}),
        ("stock", {"quantity": 4}),
        ("stock", {"width": 1850}),
        ("parts", {"length": 1200}),
        ("materials", {"thickness": 18}),
    ],
)
def test_a_draft_whose_own_things_changed_is_not_issued(table, change):
    shop = factory()
    with pytest.raises(InputError, match="Plan again"):
        issued(edited(shop, table, 0, **change), planned(shop))


def test_a_draft_is_issued_once_and_equal_weeks_get_other_codes():
    shop, work = factory(), planned(factory())
    with pytest.raises(InputError, match="Plan again"):
        issued(issued(shop, work), work)
    assert planned(cancelled(issued(shop))).code != work.code


def test_a_changed_part_is_named_and_the_paper_stays_as_it_was():
    shop = issued(factory())
    pages = sheet_pages([last(shop).work], "a4")
    shop = json.loads(json.dumps(edited(shop, "parts", 0, length=1250)))
    assert "P1" in outdated(ledger_of(shop), last(shop))
    assert sheet_pages([last(shop | {"parts": [], "stock": []}).work], "a4") == pages


def test_bookings_follow_a_renamed_stock():
    shop = cut(issued(factory()), 1)
    shop = follow_renaming(edited(shop, "stock", 0, id="White"), "stock", {"S1": "White"})
    assert counts(settle(shop))["White"] == 98
    assert counts(cut(shop))["White"] == 95


@pytest.mark.parametrize("seed", range(5))
def test_a_stored_work_order_has_the_same_runs(seed):
    shop = to_document(random_work(seed).project)
    shop["saw"] = {"kerf": 0} | shop.get("saw", {})
    work = work_of(read_open(shop, present()), *random_work(seed).patterns)
    assert last(json.loads(json.dumps(issued(shop, work)))).work.runs == work.runs


@pytest.mark.parametrize(
    "damage",
    [
        lambda record: record.clear(),
        lambda record: record.update(runs=7),
        lambda record: record["runs"][0].update(stacks=[[2, 9]]),
        lambda record: record.update(plan=record["plan"][:-9]),
        lambda record: record.update(bookings=[{"at": "noon", "id": "1"}]),
        lambda record: record["bookings"][0].update(cut=[[1, 99]]),
        lambda record: record["bookings"][0].update(damaged=[["P9", 1, 7, ""]]),
    ],
)
def test_a_damaged_record_stops_all_planning_in_words(damage):
    shop = copy.deepcopy(cut(issued(factory()), 1))
    damage(shop["work"][0])
    with pytest.raises(InputError, match="damaged in the file"):
        read_open(shop, present())


def test_the_next_project_keeps_the_catalogue_stock_and_saw():
    shop = factory() | {"name": "March", "calendar": {"start": "2026-03-02", "days": [1, 2]}}
    shop = cut(issued(shop), 1)
    new, out = next_project(shop)
    assert all(new[key] == shop[key] for key in ("saw", "materials", "stock", "parts"))
    assert not new.keys() & {"name", "orders", "work", "settled"}
    assert (new["calendar"], out) == ({"days": [1, 2]}, [last(shop).code])
    assert planned(new | {"orders": factory()["orders"]}).code not in out
