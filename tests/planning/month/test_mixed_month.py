"""The month's plan for a factory that lays several colours in one stack."""

import random
from collections import Counter

import pytest

from moveleira_gui.reports.month_words import verdict
from moveleira_gui.shop.plan.month_work import busy_days, period_spans
from moveleira_gui.shop.sheet.pattern import stock_taken
from moveleira_gui.shop.work.open_work import read_open
from tests.colours import TIMES, coloured
from tests.dated_months import day
from tests.planning.month.test_lots_and_dates import DAWN, issued, kept, plan

pytestmark = pytest.mark.usefixtures("work_clock")


def small_lots(seed, **saw):
    """Three parts in three colours, in small lots. The first part is due a week after the rest."""
    draw = random.Random(seed)
    lots = {
        colour: [draw.randint(2, 9) for _part in range(3)] for colour in ("oak", "white", "ash")
    }
    parts = [(2000, 500), (1300, 500), (860, 450)]
    saw = {"kerf": 4, "height": 90, "hour_cost": 120} | TIMES | saw
    shop = coloured(parts, lots, grained=["oak"] if seed % 2 else [], **saw)
    shop["calendar"] = {"start": day(0), "shifts": ["08:00-09:00"]}
    for order in shop["orders"]:
        order["due"] = day(10 if order["item"] == "P1" else 3)
    return shop


@pytest.mark.parametrize("seed", range(4))
def test_a_mixed_month_has_its_wood_in_time_stays_put_and_can_be_issued(seed):
    shop = small_lots(seed) | {"horizon": {"lot_days": 1} if seed > 1 else {}}
    for order in shop["orders"] if seed > 1 else ():
        order["cut_on"] = order["due"]
    shop["stock"][0]["quantity"] = 1
    shop["deliveries"] = [{"stock": "oak", "quantity": 20, "due": f"{day(1)}T08:00"}]
    first = plan(shop)
    assert any(pattern.joins for pattern in first.patterns)
    assert first.bound <= first.cost and not first.late_orders
    shop = kept(shop, first)
    again = plan(shop, seed=7)
    assert (again.patterns, again.finishes, again.moved) == (first.patterns, first.finishes, {})
    left = read_open(issued(shop, busy_days(period_spans(again))), DAWN)
    assert not any(order.quantity for order in left.orders)


def test_the_saving_that_a_month_announces_is_there_once_the_setting_is_on():
    shop = small_lots(0, mixed_stacks=False)
    apart, mixed = plan(shop), plan(small_lots(0))
    assert not any(pattern.joins for pattern in apart.patterns)
    assert "would save" in verdict(read_open(shop, DAWN), apart)
    assert mixed.minutes - 1e-6 <= apart.minutes - apart.by_mixing.minutes < apart.minutes
    assert mixed.cost < apart.cost and mixed.by_mixing == (0, 0)


def test_two_colours_that_fit_one_stack_take_one_cycle():
    shop = coloured([(1300, 900)], {"oak": (4,), "white": (8,)}, kerf=4, hour_cost=60, **TIMES)
    result = plan(shop | {"calendar": {"start": day(0)}})
    assert (result.cycles, stock_taken(result.patterns)) == (1, Counter(oak=1, white=2))
    assert result.bound <= result.cost
