from dataclasses import replace

from moveleira_gui.shop.plan.set_up import SetUp, in_turn, joined
from tests.layouts import in_strips
from tests.shops import shop

SHEETS = [(2750, 1830), (2750, 1830)]
SAW = {"height": 60, "cycle_minutes": 2, "setup_minutes": 3}
PROJECT = shop([(900, 500, 20)], SHEETS, material={"thickness": 15}, **SAW)
LAYOUT = in_strips(PROJECT, [["P1", "P1"]], 1, "S1")


def sheets(count, stock="S1"):
    return replace(LAYOUT, count=count, stock=stock)


def test_stocks_that_share_a_layout_share_its_stacks_and_its_set_up():
    set_up = SetUp.of(PROJECT, sheets(3), sheets(6, "S2"))
    assert (set_up.stacks, set_up.minutes) == ((4, 4, 1), 3 + 3 * 2)
    loads = [[(each.stock, each.count) for each in cycle.stack] for cycle in set_up.timed(0)]
    assert loads == [[("S1", 3), ("S2", 1)], [("S2", 4)], [("S2", 1)]]


def test_the_saw_waits_for_a_start_but_never_goes_back_to_one():
    set_ups = [SetUp.of(PROJECT, sheets(5), start=start) for start in (None, 30, 20)]
    times = [(cycle.start, cycle.end) for cycle in in_turn(set_ups, 10)]
    assert times == [(10, 15), (15, 17), (30, 35), (35, 37), (37, 42), (42, 44)]


def test_cycles_that_repeat_a_layout_keep_their_own_heights_in_one_set_up():
    set_ups = joined(PROJECT, [sheets(1), sheets(4), sheets(2, "S2"), sheets(2)])
    assert [set_up.stacks for set_up in set_ups] == [(1, 4), (2,), (2,)]
