"""Issuing days of a month's plan whose stock is on its way, or is left by an earlier day."""

from dataclasses import replace

import pytest

from moveleira_gui.clock import present
from moveleira_gui.planning.month.planner import plan_month
from moveleira_gui.shop.errors import InputError
from moveleira_gui.shop.options import Options
from moveleira_gui.shop.plan.month_work import work_orders
from moveleira_gui.shop.plan.purchases import missing_stock
from moveleira_gui.shop.plan.shares import Share
from moveleira_gui.shop.plan.work_order import Cycle, Days, for_days
from moveleira_gui.shop.project.nouns import Stock
from moveleira_gui.shop.work import booking
from moveleira_gui.shop.work.ledger import ledger_of
from moveleira_gui.shop.work.open_work import read_open
from moveleira_gui.shop.work.paperwork import reprint
from moveleira_gui.shop.work.work_supply import with_supply, with_supply_of_issued
from tests.clocks import counting_work
from tests.journals import cancelled, counts, cut, issued, last, progress
from tests.layouts import in_strips
from tests.shops import document


def day(project, number, part, stock, stacks, **facts):
    """A day that cuts one piece from each sheet, for the part's own order."""
    order = int(part[1:]) - 1
    cycles = [
        Cycle(in_strips(project, [[part]], height, stock), (Share(part, height, order),))
        for height in stacks
    ]
    date = f"2024-01-{number:02}"
    return for_days(
        project, cycles, [], period=1, days=Days(date, date, "PLAN", number, number + 1), **facts
    )


def three_days(sheets=3):
    """Two days leave two offcuts and one, of one size. The third cuts all three in one stack."""
    shop = document(
        [(1000, 1000, 3), (900, 900, 3)],
        [(2000, 1000, 100, sheets)],
        material={"thickness": 10, "offcut": {"length": 500, "width": 500}},
        height=30,
    )
    project = read_open(shop, present())
    first = day(project, 8, "P1", "S1", [2])
    left = replace(project.stock["S1"], quantity=max(sheets - 2, 0))
    second = day(replace(project, stock={"S1": left}), 9, "P1", "S1", [1])
    offcut = Stock("R1.1", "M", 1_000_000, 1_000_000, 0, 3, offcut=True)
    project = replace(project, stock={**project.stock, "R1.1": offcut})
    return shop, [first, second, day(project, 15, "P2", "R1.1", [3], waits_for=1)]


def stacks(work):
    return [(run.pattern.stock, run.stacks) for run in work.runs]


@pytest.mark.parametrize("is_cut", [False, True])
def test_a_day_is_issued_on_the_offcuts_of_days_that_are_issued(is_cut):
    shop, days = three_days()
    paper = with_supply(days, ledger_of(shop))[-1]
    for work in days[:2]:
        with pytest.raises(InputError, match="Issue the earlier days first"):
            issued(shop, days[2])
        shop = cut(issued(shop, work)) if is_cut else issued(shop, work)
    real = [(f"{days[0].code}-R1", (2,)), (f"{days[1].code}-R1", (1,))]
    assert (stacks(paper), paper.code, paper.missing) == (real, days[2].code, {})
    assert stacks(last(issued(shop, days[2])).work) == real
    shop = issued(shop, paper)
    assert not with_supply_of_issued(last(shop).work, ledger_of(shop), last(shop)).missing
    for entry in ledger_of(shop).entries:
        shop = booking.book(shop, booking.cutting(entry, range(1, entry.cycles + 1)), present())
    assert (counts(shop), progress(shop, 1)) == ({"S1": 0}, (0, 0, 3))


def test_a_real_plan_is_issued_whole_on_its_own_offcuts(kernels):
    rule = {"offcut": {"length": 400}}
    shop = document(
        [(1500, None, 1), (1200, None, 1)], [(3000, None, 100)], material=rule, cycle_minutes=5
    )
    shop["horizon"], shop["orders"][1]["period"] = {"minutes": [60, 60]}, 2
    shop["parts"][1]["holding_cost"] = 300
    project = read_open(shop, present())
    with counting_work():
        first, second = work_orders(project, plan_month(project, Options(seconds=0.5)))
    assert stacks(last(issued(issued(shop, first), second)).work) == [(f"{first.code}-R1", (1,))]


def test_paper_that_names_the_offcut_of_cancelled_work_is_not_issued():
    shop, days = three_days()
    shop = issued(issued(shop, days[0]), days[1])
    [paper] = with_supply(days[2:], ledger_of(shop))
    with pytest.raises(InputError, match="Issue the earlier days first"):
        issued(cancelled(shop), paper)


def test_a_cover_names_the_delivery_that_its_day_waits_for():
    shop, days = three_days(sheets=1)
    lorry = {"stock": "S1", "quantity": 1, "due": "2024-01-08T08:00", "reference": "A"}
    shop["deliveries"] = [lorry | {"due": "2024-01-08", "reference": "B"}, lorry]
    covers = [f"This work waits for deliveries: 1 of S1 on Jan 8, 2024 ({name})." for name in "AB"]
    assert list(map(missing_stock, with_supply(days, ledger_of(shop)))) == [*covers, ""]
    shop = issued(issued(shop, days[0]), days[1])

    def cover(shop):
        ledger = ledger_of(shop)
        return missing_stock(with_supply_of_issued(reprint(ledger, last(shop)), ledger, last(shop)))

    assert cover(shop) == covers[1]
    shop = shop | {"deliveries": [lorry, lorry | {"due": "2024-01-10"}]}  # after the second day
    assert cover(shop).startswith("Not in stock: this work needs 1 more of S1")


def test_issued_days_are_taken_to_be_cut_in_their_order():
    shop, days = three_days()
    shop["saw"]["cycle_minutes"], shop["orders"][1]["due"] = 10, 500
    for work in days:
        shop = issued(shop, work)
    assert read_open(shop, present()).backlog.finishes == {0: 20, 1: 40}
