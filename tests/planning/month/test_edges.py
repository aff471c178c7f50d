"""Months at the edge: stock that has run out, safety stocks that fall, and the rules of issuing."""

from collections import Counter

import pytest

import moveleira_gui as moveleira
from moveleira_gui.clock import present
from moveleira_gui.planning.month.appending import appended
from moveleira_gui.planning.month.planner import plan_month
from moveleira_gui.planning.month.promise import promise
from moveleira_gui.planning.runtime.budget import Budget
from moveleira_gui.reports.month_words import verdict
from moveleira_gui.shop.errors import NoPlanError
from moveleira_gui.shop.options import Options
from moveleira_gui.shop.plan.month_work import work_orders
from moveleira_gui.shop.plan.stored_patterns import pattern_row
from moveleira_gui.shop.project.nouns import Order
from moveleira_gui.shop.work.issuing import objection
from moveleira_gui.shop.work.open_work import read_open
from tests import months
from tests.journals import counts, cut, edited, issued, progress
from tests.layouts import in_strips
from tests.shops import document

pytestmark = pytest.mark.usefixtures("work_clock")


def plan(doc, seconds=2):
    return moveleira.plan(read_open(doc, present()), seconds=seconds)


def one_to_a_bar(held=None, floors=(), minutes=(50, 50), **order):
    """A stool is one piece, which takes a bar of 30 and a cycle of four minutes."""
    doc = document([(700, None, 0)], [(1000, None, 30, held)], kerf=0, cycle_minutes=4)
    doc["products"] = [{"id": "stool", "parts": {"P1": 1}, "safety_stock": list(floors)}]
    doc["orders"] = [{"item": "stool", "quantity": 2} | order]
    return doc | {"horizon": {"minutes": list(minutes)}, "calendar": {"start": "2024-03-04"}}


@pytest.mark.parametrize("width", [None, 500])
@pytest.mark.parametrize("has_a_small_offcut", [False, True])
def test_a_material_that_has_run_out_is_named_with_what_to_buy(width, has_a_small_offcut):
    stock = [(1000, width, 30, 0), (200, width, 0, int(has_a_small_offcut))]
    doc = document([(300, width, 5)], stock, kerf=0, cycle_minutes=2, hour_cost=90)
    doc["stock"][1]["offcut"], doc["calendar"] = True, {"start": "2024-03-04"}
    with pytest.raises(NoPlanError, match="Buy 2 more of S1") as refusal:
        plan(doc)
    assert refusal.value.proven
    with pytest.raises(NoPlanError, match="more of S1"):
        promise(read_open(doc, present()), Options(), order=Order("P1", 4))


def test_an_order_waits_for_a_safety_stock_to_fall_where_its_penalty_is_less():
    result = plan(one_to_a_bar(floors=(2, 0), due=40, penalty=1))
    assert (result.stock_used, result.cost) == (2, pytest.approx(60 + 10, abs=0.01))
    assert plan(one_to_a_bar(floors=(2, 0), due=40, penalty=7)).cost == 120


def test_a_large_month_finds_the_same_saving():
    result = plan(one_to_a_bar(floors=(40, 0), minutes=(500, 500), quantity=40, due=490, penalty=1))
    assert result.cost == pytest.approx(40 * 30 + 10, abs=0.01)


@pytest.mark.parametrize("quantity", [2, 40])
def test_an_order_with_no_penalty_does_not_wait_even_for_a_moment(quantity):
    result = plan(one_to_a_bar(None, (quantity, 0), (500, 500), quantity=quantity, due=500))
    assert (result.late_orders, result.stock_used) == ([], 2 * quantity)


def test_the_stock_is_short_only_if_it_is_so_however_late_the_orders_are():
    result = plan(one_to_a_bar(held=2, floors=(2, 0), due=40))
    assert (result.stock_used, result.late_orders) == (2, [0])
    assert "With more stock" in " ".join(result.notes)
    with pytest.raises(NoPlanError, match="Buy 3 more") as refusal:
        plan(one_to_a_bar(held=1, floors=(2, 0), due=40))
    assert refusal.value.proven


def test_a_period_with_time_for_its_safety_stock_alone_lets_the_order_wait():
    result = plan(one_to_a_bar(floors=(1,), minutes=(4, 4), due=2))
    assert ([period.cycles for period in result.periods], result.ready) == ([1, 1], (8,))


@pytest.mark.parametrize("planner", [moveleira.plan, moveleira.schedule])
@pytest.mark.parametrize("price", [1, 100_000])
def test_no_saving_buys_the_lateness_of_an_order_with_no_penalty(planner, price):
    """Cutting both pieces from one bar would make the first order three seconds late."""
    doc = document([(400, None, 1), (500, None, 1)], [(1000, None, price)], cycle_minutes=5)
    doc["parts"][1]["minutes"], doc["horizon"] = 0.05, {"minutes": [60]}
    doc["orders"][0] |= {"due": 5, "priority": "low"}
    doc["orders"][1] |= {"due": 5.05, "penalty": 50}
    timetable = planner(read_open(doc, present()), seconds=2).timetable
    assert (timetable.late_orders, timetable.bars) == ([1], 2)


def test_an_order_is_ready_when_its_last_piece_is_cut_though_it_is_due_a_week_later():
    doc = one_to_a_bar()
    doc["parts"][0]["length"] = 450
    doc["orders"] = [{"item": "stool", "quantity": 1, "due": due} for due in (10, 90)]
    result = plan(doc)
    assert (result.ready, result.lots[0]) == ((4, 4), {"stool": 2})
    doc["products"][0]["holding_cost"] = 1  # now it pays to build the second only in its own period
    assert [period.make for period in plan(doc).periods] == [{"stool": 1}] * 2


def test_an_order_is_built_from_the_stock_after_a_first_period_that_has_no_minutes():
    doc = one_to_a_bar(minutes=(0, 50), due=20)
    doc["parts"][0]["initial_stock"], doc["products"][0]["holding_cost"] = 2, 1
    result = plan(doc)
    assert (result.lots, result.late_orders) == (({}, {"stool": 2}), [])


def test_lateness_against_a_date_is_told_in_days():
    doc = months.weekly_tables()
    doc["orders"] = [{"item": "table", "quantity": 48, "due": "2024-03-06"}]
    result = plan(doc)
    assert result.timetable.completions[0].lateness < 60
    assert "(5 days)" in verdict(read_open(doc, present()), result)


def test_the_first_work_order_may_take_a_product_that_it_builds_from_the_stock():
    doc = one_to_a_bar(floors=(1, 1), period=2)
    doc["parts"][0] |= {"initial_stock": 1, "holding_cost": 2}
    (work,) = work_orders(read_open(doc, present()), plan(doc))
    assert {share.part for share in work.drawn} == {"P1", "stool"}
    doc = cut(issued(doc, work))
    assert (progress(doc), counts(doc, "products", "initial_stock")) == ((0, 0, 2), {"stool": 1})


def test_work_that_needs_bought_sheets_is_issued_after_the_work_that_took_those_held():
    doc = months.dated_tables(held=5)
    first, second, third = work_orders(
        read_open(doc, present()), plan_month(read_open(doc, present()), Options(buy=True))
    )
    assert "no longer free" in objection(
        second, read_open(edited(doc, "stock", 0, quantity=1), present())
    )
    for work in (first, second, third):
        doc = issued(doc, work)
    assert progress(doc, 2) == (0, 20, 0)


@pytest.mark.parametrize("count", [4, 14, 200])
@pytest.mark.parametrize("surplus", [False, True])
def test_a_plan_holds_no_rejected_pattern(count, surplus):
    doc = document([(500, 500, count)], [(1000, 1000, 10)], cycle_minutes=1, surplus=surplus)
    rejected = [[["P1", "P1"]] * 2, [["P1", "P1"]]]
    doc["rejected"] = [
        pattern_row(in_strips(read_open(doc, present()), each, 1)) for each in rejected
    ]
    result = plan(doc, seconds=0.5)
    assert {len(pattern.pieces) for pattern in result.patterns} <= {1, 3}
    assert count > 14 or result.stock_used <= count // 3 + count % 3
    assert not result.notes


def test_a_promise_can_always_take_the_idle_time_and_leave_the_rest_as_it_is():
    doc = months.dated_tables(minutes=(30, 45, 90), dues=(12, 52, 130))
    before = plan(doc)
    doc["orders"].append({"item": "table", "quantity": 12, "due": 0})
    after = appended(read_open(doc, present()), before, Options(), Budget())
    assert after.ready[:3] == before.ready
    assert sum(map(Counter, after.lots), Counter()) == {"table": 44}
    assert [period.cycles for period in after.periods] == [2, 4, 5]


def test_a_promise_that_no_period_has_time_for_names_that_cause():
    doc = months.dated_tables(minutes=(12, 22, 52), dues=(12, 34, 86))
    with pytest.raises(NoPlanError, match="too little idle time"):
        promise(read_open(doc, present()), Options(), order=Order("table", 4), plan=plan(doc))
