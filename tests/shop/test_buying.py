"""A month's purchases, its stock by day, and what a change of supply does to the plan."""

import datetime
import random
from collections import Counter
from dataclasses import replace

import openpyxl
import pytest

from moveleira_gui.clock import present
from moveleira_gui.files.purchases_json import purchases_json
from moveleira_gui.files.workbooks.purchases import write_purchases
from moveleira_gui.planning.month.planner import plan_month
from moveleira_gui.reports.purchases import stock_levels
from moveleira_gui.shop.options import Options
from moveleira_gui.shop.plan.buying import purchases_of
from moveleira_gui.shop.plan.month import Cause
from moveleira_gui.shop.plan.month_work import busy_days, period_spans, work_order_for
from moveleira_gui.shop.plan.staleness import is_stale
from moveleira_gui.shop.work.issuing_days import issued_in_turn
from moveleira_gui.shop.work.open_work import read_open
from moveleira_gui.shop.work.receiving import expecting
from tests.clocks import counting_work
from tests.journals import edited, issued, planned
from tests.shops import document


def march(day):
    return datetime.date(2024, 3, day)


def shop(*deliveries, **stock):
    """Each day from Monday 4 March must cut 6 sheets, each of one piece with 2 m of edge band."""
    made = document([(2000, 1000, 0)], [(2000, 1000, 100)], cycle_minutes=10)
    made["stock"][0] |= stock
    made["parts"][0]["band_length_1"] = "Oak"
    made["bands"] = [{"id": "Oak", "cost": 2, "quantity": 1000}]
    made["calendar"] = {"start": "2024-03-04", "shifts": ["08:00-09:00"]}
    made["orders"] = [
        {"item": "P1", "quantity": 6, "due": str(march(day)), "reference": f"A{day}"}
        for day in (4, 5, 6, 7, 8, 11, 12, 13)
    ]
    rows = [{"stock": "S1", "quantity": count, "due": str(march(day))} for count, day in deliveries]
    return made | {"deliveries": rows}


def opened(made):
    return read_open(made, present())


@pytest.fixture(scope="module")
def plan(kernels):
    with counting_work():
        return plan_month(opened(shop()), Options(seconds=0.5))


def brief(made, plan):
    return [(p.quantity, p.order_by, p.due, p.orders) for p in purchases_of(opened(made), plan)]


def test_a_purchase_comes_the_day_before_it_is_lacking_and_covers_its_week(plan):
    assert brief(shop(quantity=18, lead_days=2, pack=10), plan) == [
        (20, march(4), march(6), (3, 4, 5, 6)),
        (10, march(7), march(11), (6, 7)),
    ]
    assert brief(shop((18, 8), quantity=30), plan) == []
    assert brief(shop((18, 11), quantity=30), plan) == [(6, march(8), march(8), (5,))]


def test_what_is_lacking_today_is_due_at_that_moment(plan):
    first = purchases_of(opened(shop(quantity=2)), plan)[0]
    assert (first.quantity, first.due) == (28, datetime.datetime(2024, 3, 4, 8, 20))


@pytest.mark.parametrize("seed", range(40))
def test_purchases_suffice_and_none_could_be_a_pack_smaller_or_a_day_later(plan, seed):
    rng = random.Random(seed)
    lead, pack = rng.randint(0, 3), rng.choice((1, 4, 30))
    held = rng.randint(6 * (lead + 1), 40)
    lorries = [(rng.randint(1, 9), rng.randint(4, 12)) for _lorry in range(rng.randint(0, 3))]
    made = shop(*lorries, quantity=held, lead_days=lead, pack=pack)
    days = [4, 5, 6, 7, 8, 11, 12, 13]
    purchases = purchases_of(opened(made), plan)

    def suffice(bought):
        came = (held + sum(n for n, due in [*lorries, *bought] if due < day) for day in days)
        return all(count >= 6 * place for place, count in enumerate(came, 1))

    bought = [(purchase.quantity, purchase.due.day) for purchase in purchases]
    assert suffice(bought) and len(bought) <= 2
    for place, (count, due) in enumerate(bought):
        assert not count % pack and days.index(due) - lead == days.index(
            purchases[place].order_by.day
        )
        assert not suffice([*bought[:place], (count - pack, due)])
        assert not suffice(
            [*bought[:place], (count, days[days.index(due) + 1]), *bought[place + 1 :]]
        )
    assert not brief(expecting(made, [purchase.delivery for purchase in purchases]), plan)


def test_bands_are_listed_apart_and_marked_if_they_come_too_late(plan, tmp_path):
    made = shop(quantity=40, supplier="=Boards/Ltd")
    made = edited(made, "bands", 0, quantity=12.5, lead_days=3, pack=50)
    listed = purchases_json(project := opened(made), plan)
    [sheets], bands = listed["purchases"], listed["band_purchases"]
    assert sheets == {
        **{"stock": "S1", "quantity": 8, "due": "2024-03-11", "order_by": "2024-03-11"},
        **{"needed": "2024-03-12", "cost": 800, "supplier": "=Boards/Ltd", "orders": [6, 7]},
    }
    assert [(b["band"], b["quantity"], b["due"]) for b in bands] == [
        ("Oak", 50, "2024-03-07"),
        ("Oak", 50, "2024-03-08"),
    ]
    assert [each.is_late for each in purchases_of(project, plan)] == [True, False, False]
    write_purchases(tmp_path / "buy.xlsx", project, plan)
    book = openpyxl.load_workbook(tmp_path / "buy.xlsx")
    assert book.sheetnames == ["To buy", "=Boards Ltd", "No supplier", "Stock by day"]
    assert "A12, A13" in list(book["=Boards Ltd"].values)[3]


def test_sheets_with_no_count_are_on_the_list_and_not_in_the_result(plan):
    assert [purchase[0] for purchase in brief(shop(), plan)] == [30, 18]
    assert purchases_json(opened(shop()), plan) == {"purchases": [], "band_purchases": []}


def test_what_issued_work_lacks_is_bought_too(plan):
    made = shop(quantity=1)
    made["parts"].append({"id": "P2", "material": "M", "length": 500, "width": 500})
    out = made | {"orders": [{"item": "P2", "quantity": 10}]}  # on five sheets
    project = opened(issued(out, planned(out)))
    project = replace(project, orders=opened(made).orders)
    assert sum(purchase.quantity for purchase in purchases_of(project, plan)) == 48 + 5 - 1


def test_the_stock_by_day_shows_when_it_runs_out(plan):
    report = stock_levels(opened(shop((12, 6), quantity=20)), plan)
    assert report.values("S1") == [14, 8, 14, 8, 2, -4, -10, -16]
    assert [report.rows[place][0] for place in report.marked] == [march(11)]


def test_every_day_is_issued_on_deliveries_and_on_purchases_that_are_expected(plan):
    made = shop((12, 5), quantity=14, lead_days=1, pack=4)
    project = opened(made)
    made = expecting(made, [purchase.delivery for purchase in purchases_of(project, plan)])
    days = [work_order_for(project, day) for day in busy_days(period_spans(plan))]
    left = opened(issued_in_turn(made, days, present()))
    assert Counter(delivery.quantity for delivery in left.deliveries) == {2: 1}
    assert not any(order.quantity for order in left.orders)


@pytest.mark.parametrize(
    "may_buy, now, is_outdated",
    [
        (False, shop((24, 7), quantity=24, lead_days=9, pack=7, supplier="X"), False),
        (False, shop((24, 8), quantity=24), True),
        (False, shop((23, 5), quantity=24), True),
        (False, shop((6, 7), (18, 8), quantity=24), False),
        (False, shop((30, 5), quantity=18), False),
        (False, shop(quantity=48), False),
        (True, shop(quantity=24, lead_days=3), False),
        (True, shop(quantity=24, lead_days=4), True),
        (True, shop((24, 7), quantity=24, lead_days=9), False),
        (True, shop(quantity=23), True),
    ],
)
def test_a_change_of_supply_outdates_the_plan_only_if_it_matters(plan, may_buy, now, is_outdated):
    then = opened(shop(quantity=24, lead_days=1) if may_buy else shop((24, 5), quantity=24))
    plan = replace(plan, may_buy=may_buy)
    assert is_stale("month", plan.patterns, then, opened(now), plan) == is_outdated


def test_a_delivery_that_becomes_overdue_outdates_the_plan(plan):
    made = shop((24, 5), quantity=24)
    later = read_open(made, datetime.datetime(2024, 3, 6))
    assert is_stale("month", plan.patterns, opened(made), later, plan)


def test_sheets_that_come_sooner_outdate_a_plan_that_is_late_for_them(plan):
    then, now = opened(shop((24, 7), quantity=24)), opened(shop((24, 6), quantity=24))
    assert not is_stale("month", plan.patterns, then, now, plan)
    late = replace(plan, causes={7: Cause("stock", "S1")})
    assert is_stale("month", plan.patterns, then, now, late)
