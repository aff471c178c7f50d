import datetime

import pytest

from moveleira_gui.clock import present
from moveleira_gui.shop.plan.staleness import is_stale
from moveleira_gui.shop.plan.work_order import for_period
from moveleira_gui.shop.project.deadlines import Deadlines
from moveleira_gui.shop.project.horizon_edits import moved_on
from moveleira_gui.shop.work import booking
from moveleira_gui.shop.work.history import by_month, past_work, progress_of
from moveleira_gui.shop.work.ledger import ledger_of
from moveleira_gui.shop.work.open_work import Scope, read_open
from tests.journals import counts, cut, edited, factory, issued, last, planned, progress

MONDAY = datetime.datetime(2026, 3, 2, 9, 0)


def with_rush(shop, **fields):
    return shop | {"orders": [*shop["orders"], {"item": "P2", "quantity": 2, **fields}]}


def test_plans_start_from_now_after_the_work_that_is_out():
    shop = with_rush(cut(issued(factory(cycle_minutes=45)), 1), due="2026-03-02T11:00")
    project = read_open(shop | {"calendar": {"start": "2026-02-02"}}, MONDAY)
    assert project.clock.start_of(0) == MONDAY + datetime.timedelta(minutes=90)
    assert (project.backlog.minutes, Deadlines.of(project).due) == (90, (30,))


def test_a_due_in_minutes_stays_on_the_files_clock():
    shop = with_rush(issued(factory(cycle_minutes=10)), due=100) | {
        "calendar": {"start": "2026-03-02"}
    }
    assert Deadlines.of(read_open(shop, MONDAY)).due == (100 - 60 - 30,)


@pytest.mark.parametrize(
    ("due", "state"),
    [("08:30", "Issued, late"), ("10:00", "Issued, will be late"), ("11:00", "Issued")],
)
def test_an_issued_order_that_cannot_be_cut_in_time_is_late(due, state):
    shop = issued(edited(factory(cycle_minutes=30), "orders", 0, due=f"2026-03-02T{due}"))
    ledger, late = ledger_of(shop), read_open(shop, MONDAY).backlog.late
    assert progress_of(ledger, ledger.codes[0], late).state == state


@pytest.mark.parametrize(("day", "state"), [(2, "Complete"), (3, "Complete, late")])
def test_an_order_is_complete_in_time_until_the_end_of_its_day(day, state):
    shop = issued(edited(factory(), "orders", 0, due="2026-03-02"), at=MONDAY)
    at = datetime.datetime(2026, 3, day, 16)
    shop = booking.book(shop, booking.cutting(last(shop), [1, 2, 3]), at)
    assert all(progress_of(ledger_of(shop), c, ()).state == state for c in ledger_of(shop).codes)


def test_each_cycle_counts_in_its_own_month():
    shop = issued(factory())
    for cycles, month in (([1], 3), ([2, 3], 4)):
        shop = booking.book(shop, booking.cutting(last(shop), cycles), MONDAY.replace(month=month))
    months = by_month(past_work(shop))
    assert {month: (t.cycles, t.stock[False], t.cost) for month, t in months.items()} == {
        "2026-03": (1, 2, 400),
        "2026-04": (2, 3, 600),
    }
    assert months["2026-03"].material_yield(False) == pytest.approx(2 * 1300 * 900 / 2750 / 1830)


def test_orders_due_by_a_day():
    shop = with_rush(with_rush(factory(), due="2026-03-03T16:00"), due="2026-03-04")
    chosen = Scope(due_by=datetime.date(2026, 3, 3)).of(read_open(shop, MONDAY))
    assert [order.row for order in chosen.orders] == [1]


def test_a_period_takes_its_capacity_until_the_horizon_moves_on():
    shop = edited(factory(1), "products", 0, safety_stock=[1, 2]) | {
        "horizon": {"capacity": [5, 6]}
    }
    shop["orders"].append({"item": "Table", "quantity": 4, "period": 2})
    project = read_open(shop, present())
    shop = cut(issued(shop, for_period(project, 1, planned(factory(4)).patterns, {"Table": 4})))
    assert (progress(shop, 0), progress(shop, 1)) == ((0, 0, 1), (2, 0, 2))
    assert counts(shop, "products", "initial_stock") == {"Table": 1}
    assert read_open(shop, present()).horizon.capacity == (2, 6)
    later = read_open(moved_on(shop), present())
    assert [(order.quantity, order.period) for order in later.orders] == [(2, 1)]
    assert (later.horizon.capacity, later.products["Table"].safety_stock) == ((6, 6), (2, 2))


def test_work_that_is_out_takes_the_first_cycles_of_a_horizon():
    assert read_open(
        issued(factory()) | {"horizon": {"capacity": [2, 6]}}, present()
    ).horizon.capacity == (
        0,
        5,
    )


@pytest.mark.parametrize(
    ("table", "change", "stale"),
    [
        ("orders", {"customer": "Shop 7", "due": "2026-05-01"}, False),
        ("parts", {"name": "Top", "holding_cost": 3}, False),
        ("stock", {"quantity": 5}, False),
        ("stock", {"quantity": 4}, True),
        ("stock", {"cost": 150}, True),
        ("parts", {"width": 890}, True),
        ("orders", {"quantity": 4}, True),
    ],
)
def test_a_draft_goes_stale_only_by_what_it_depends_on(table, change, stale):
    work, now = planned(factory()), read_open(edited(factory(), table, 0, **change), present())
    assert is_stale("cut", work.patterns, work.project, now) == stale


def test_a_draft_for_some_orders_outlives_the_issue_of_others():
    shop = with_rush(factory())
    week, rush = (Scope([code]) for code in ledger_of(shop).codes)
    work, shop = planned(shop, week), issued(shop, planned(shop, rush))
    assert not is_stale("cut", work.patterns, work.project, week.of(read_open(shop, present())))
    assert progress(issued(shop, work)) == (0, 3, 0)
