"""The month's plan with lots, fixed days, deliveries and a kept plan."""

import copy
import datetime
import math
import random

import pytest

import moveleira_gui as moveleira
from moveleira_gui.files.result_json import month_json
from moveleira_gui.planning.month.promise import promise
from moveleira_gui.shop.errors import InputError, NoPlanError, VerificationError
from moveleira_gui.shop.options import Options
from moveleira_gui.shop.plan.kept_plan import with_kept
from moveleira_gui.shop.plan.month import make_month
from moveleira_gui.shop.plan.month_work import busy_days, days_until, period_spans, work_order_for
from moveleira_gui.shop.plan.pins import sheets_of
from moveleira_gui.shop.plan.stored_patterns import pattern_row
from moveleira_gui.shop.project.nouns import Order
from moveleira_gui.shop.sheet.piles import most_piles
from moveleira_gui.shop.work.issuing_days import issued_in_turn
from moveleira_gui.shop.work.open_work import read_open
from tests import dated_months
from tests.clocks import counting_work
from tests.dated_months import MONDAY, assert_keeps_the_contract, day, factory

pytestmark = pytest.mark.usefixtures("work_clock")

DAWN = datetime.datetime.combine(MONDAY, datetime.time(6))


def plan(doc, seconds=0.6, now=DAWN, **keywords):
    return moveleira.plan(read_open(doc, now), seconds=seconds, **keywords)


def checked(doc, result):
    """Check a plan against the contract, lots included, and return the day of each open line."""
    written = month_json(read_open(doc, DAWN), result, len(doc["orders"]))
    rules, cycles, ready = assert_keeps_the_contract(doc, written)
    assert result.long_lots or not rules.breaks_a_lot(cycles, ready)
    assert result.bound <= result.cost
    return finish_days(result)


def finish_days(result):
    return [str(result.calendar.clock.day_of(minute)) for minute in result.finishes]


def kept(doc, result):
    return with_kept(doc, project=read_open(doc, DAWN), plan=result.earlier)


def issued(doc, days):
    project = read_open(doc, DAWN)
    return issued_in_turn(doc, [work_order_for(project, each) for each in days], DAWN)


@pytest.fixture(scope="module")
def usual(kernels):
    with counting_work():
        return plan(factory(0), seconds=1.5)


@pytest.mark.parametrize("seed", range(16))
def test_a_tiny_month_with_lots_dates_and_lorries_agrees_with_brute_force(seed):
    doc = dated_months.tiny(seed)
    least, result = dated_months.least_cost(doc), plan(doc, seconds=20)
    days = checked(doc, result)
    open_lines = [order for order in doc["orders"] if not order.get("hold")]
    is_on_its_days = all(o.get("cut_on", d) == d for o, d in zip(open_lines, days, strict=True))
    assert (is_on_its_days and not result.long_lots) == (least < math.inf)
    if least < math.inf:
        assert result.cost == pytest.approx(least, abs=0.05)
        assert result.bound <= least + 1e-4


def any_factory(seed):
    """A factory with some of the fields of lots, dates and deliveries."""
    doc, draw = factory(seed), random.Random(seed)
    doc["horizon"] = draw.choice([{}, {"lot_days": 0}, {"lot_days": 1}, {"lot_days": 2}])
    doc["calendar"]["lead_days"] = draw.randint(0, 2)
    doc["calendar"]["exceptions"] = draw.sample(
        [{"day": day(5), "shifts": ["08:00-08:30"]}, {"day": day(2), "shifts": []}], seed % 3
    )
    doc["saw"] |= draw.choice([{}, {}, {"piles": 3}, {"surplus": True}])
    doc["orders"][0] |= draw.choice([{}, {"hold": True}])
    doc["orders"][1] |= draw.choice([{}, {"cut_on": day(draw.choice([1, 3, 8]))}])
    for order in doc["orders"]:
        order |= draw.choice([{}, {"penalty": 2}])
    if seed % 2:
        doc["stock"][0]["quantity"] = draw.randint(0, 15)
        dues = (day(1), f"{day(3)}T08:20", day(8))
        doc["deliveries"] = [{"stock": "SA", "quantity": 60, "due": due} for due in dues]
    return doc


@pytest.mark.parametrize("seed", range(6))
def test_any_month_keeps_the_contract_stays_put_and_can_be_issued_day_by_day(seed):
    doc = any_factory(seed)
    first = plan(doc, seconds=0.5)
    checked(doc, first)
    doc = kept(doc, first)
    again = plan(doc, seconds=0.5, seed=7)
    assert (again.finishes, again.cost, again.moved) == (first.finishes, first.cost, {})
    days = busy_days(period_spans(again))
    works = [work_order_for(read_open(doc, DAWN), each) for each in days]
    assert sorted(k for work in works for k in work.completes) == list(range(len(first.finishes)))
    assert not any(order.quantity for order in read_open(issued(doc, days), DAWN).orders)


def test_lines_that_fill_each_others_sheets_share_a_day():
    doc = factory(0) | {"horizon": {"lot_days": 0}}
    doc["parts"] = [
        {"id": code, "material": "A", "length": length, "width": 1200}
        for code, length in (("long", 1500), ("short", 890), ("wide", 1800), ("narrow", 590))
    ]
    doc["products"] = []
    doc["orders"] = [
        {"item": item, "quantity": 44, "due": day(1)}
        for item in ("long", "wide", "short", "narrow")
    ]
    result = plan(doc, seconds=2)
    long, wide, short, narrow = checked(doc, result)
    assert (result.stock_used, result.late_orders) == (88, [])
    assert long == short != wide == narrow


def test_a_line_too_large_for_its_days_gets_those_that_it_needs():
    doc = factory(0, orders=3) | {"horizon": {"lot_days": 0}}
    doc["orders"][1] |= {"quantity": 150, "due": day(11)}
    result = plan(doc)
    checked(doc, result)
    assert list(result.long_lots) == [1] and 1 <= result.long_lots[1] <= 5
    doc = kept(doc, result)
    again = plan(doc, seed=5)
    assert (again.finishes, again.long_lots) == (result.finishes, result.long_lots)
    doc["orders"][1]["quantity"] = 5
    assert not plan(doc).long_lots


def test_a_fixed_line_is_finished_on_its_day_or_on_the_nearest_that_the_saw_works():
    doc = factory(1, orders=5)
    doc["orders"][0] |= {"cut_on": day(8), "due": day(2)}
    doc["orders"][1] |= {"cut_on": day(5), "due": day(11)}
    result = plan(doc)
    assert checked(doc, result)[:2] == [day(8), day(4)]
    assert result.causes[0].kind == "fixed"


def test_lots_need_the_calendar():
    with pytest.raises(InputError, match="calendar"):
        plan(factory(0) | {"horizon": {"lot_days": 1, "minutes": [300, 300]}})


def test_the_verifier_refuses_pieces_that_wait_too_long_and_sheets_that_have_not_come(usual):
    def verify(doc):
        project = read_open(doc, DAWN)
        return make_month(project, usual.calendar, usual.lots, usual.cuts, usual.finishes)

    assert verify(factory(0)).cost == usual.cost
    with pytest.raises(VerificationError, match="too long before"):
        verify(factory(0) | {"horizon": {"lot_days": 0}})
    doc = factory(0) | {"deliveries": [{"stock": "SA", "quantity": 900, "due": day(4)}]}
    doc["stock"][0]["quantity"] = 1
    with pytest.raises(VerificationError, match="of SA"):
        verify(doc)


def test_a_new_order_moves_no_other_where_the_saw_has_room(usual):
    doc = kept(factory(0), usual)
    doc["orders"] = [*doc["orders"], {"item": "F1", "quantity": 5, "due": day(16)}]
    result = plan(doc)
    assert checked(doc, result)[:-1] == finish_days(usual) and not result.moved


def test_a_lost_day_moves_its_lines_and_the_result_lists_just_those_that_moved(usual):
    doc, before = kept(factory(0), usual), finish_days(usual)
    doc["calendar"] = doc["calendar"] | {"exceptions": [{"day": min(before), "shifts": []}]}
    result = plan(doc)
    after = checked(doc, result)
    assert min(before) not in after
    assert sorted(result.moved) == [k for k, old in enumerate(before) if after[k] != old]


def test_a_later_morning_goes_on_with_the_kept_plan(usual):
    first_finish = datetime.date.fromisoformat(min(finish_days(usual)))
    doc = issued(kept(factory(0), usual), days_until(usual, first_finish))
    now = DAWN.replace(hour=7)
    result, before = plan(doc, now=now), finish_days(usual)
    still_open = [order.row for order in read_open(doc, now).orders]
    assert 0 < len(still_open) < len(before) and not result.moved
    assert finish_days(result) == [before[k] for k in still_open]


def test_a_pin_is_cut_over_several_days_and_each_day_uses_up_its_own_sheets():
    doc = factory(0, orders=2) | {"horizon": {"lot_days": 0}}
    doc["orders"] = [{"item": "P0", "quantity": 50, "cut_on": day(k)} for k in (0, 2)]
    pin = {"stock": "SA", "count": 90, "pieces": [{"part": "P0", "x": 0, "y": 0, "turned": False}]}
    doc["pinned"] = [pin]
    result = plan(doc)
    assert sheets_of(read_open(doc, DAWN).pinned) <= sheets_of(result.patterns)
    first, *others = busy_days(period_spans(result))
    left = read_open(issued(doc, [first]), DAWN)
    assert 0 < sum(each.count for each in left.pinned) < 90
    assert sheets_of(left.pinned) <= sheets_of(moveleira.plan(left, seconds=0.5).patterns)
    assert not read_open(issued(doc, [first, *others]), DAWN).pinned


def test_lots_keep_rejections_and_the_cap_on_piles(usual):
    doc = factory(0)
    doc["saw"]["piles"] = 2
    rejected = sorted(usual.patterns, key=lambda each: -len(each.pieces))[:4]
    doc["rejected"] = list(map(pattern_row, rejected))
    result = plan(doc)
    checked(doc, result)
    assert not sheets_of(result.patterns) & sheets_of(rejected)
    project = read_open(doc, DAWN)
    for each in busy_days(period_spans(result)):
        assert most_piles([run.pattern for run in work_order_for(project, each).runs]) <= 2


def test_a_full_saw_is_the_cause_and_the_remedy_brings_its_orders_in_on_time():
    doc = factory(2, orders=7)
    for order in doc["orders"]:
        order |= {"quantity": 20, "due": day(1)}
    result = plan(doc, seconds=2)
    assert result.late_orders and {cause.kind for cause in result.causes.values()} == {"full"}
    assert list(result.saved) == result.late_orders
    longer = copy.deepcopy(doc)
    longer["calendar"]["exceptions"] = [
        {
            "day": str(step.day),
            "shifts": [f"08:00-{9 + step.minutes // 60:02}:{step.minutes % 60:02}"],
        }
        for step in result.overtime
    ]
    assert not plan(longer, seconds=2).late_orders


def waiting_for_a_lorry():
    doc = factory(0) | {"deliveries": [{"stock": "SA", "quantity": 50, "due": day(2)}]}
    doc["stock"][0] |= {"quantity": 0, "lead_days": 4, "pack": 30}
    doc["orders"] = [{"item": item, "quantity": 10, "due": day(1)} for item in ("P0", "P2")]
    return doc


@pytest.mark.parametrize("horizon", [{}, {"lot_days": 1}])
def test_the_saw_cuts_other_boards_meanwhile_and_the_late_order_names_its_delivery(horizon):
    doc = waiting_for_a_lorry() | {"horizon": horizon}
    result = plan(doc)
    assert checked(doc, result) == [day(3), day(0)]
    assert result.causes == result.awaits and result.causes[0][:2] == ("stock", "SA")
    assert str(result.causes[0].delivery.due) == day(2)


def test_an_overdue_delivery_is_not_counted_on_and_the_refusal_names_it():
    with pytest.raises(NoPlanError, match="Overdue, and not counted on: 50 of SA"):
        plan(waiting_for_a_lorry(), now=DAWN + datetime.timedelta(3))


@pytest.mark.parametrize("horizon", [{}, {"lot_days": 1}])
def test_in_a_week_that_has_begun_a_safety_stock_waits_for_its_sheets(horizon):
    doc = waiting_for_a_lorry() | {"horizon": horizon, "deliveries": []}
    doc["products"][0]["safety_stock"] = [5, 5]
    result = plan(doc, now=DAWN + datetime.timedelta(2), buy=True)
    assert [period.make for period in result.periods[:2]] == [{}, {"F0": 5}]
    assert "Some sheets come only in period 2" in " ".join(result.notes)
    with pytest.raises(NoPlanError, match="Safety stocks, and orders with no due date"):
        plan(doc, buy=True)


def test_what_is_bought_and_what_is_promised_wait_for_the_lead_time():
    doc = waiting_for_a_lorry() | {"deliveries": []}
    result = plan(doc, buy=True)
    assert finish_days(result) == [day(7), day(0)]
    del doc["orders"][0]
    answer = promise(read_open(doc, DAWN), Options(seconds=0.5, buy=True), order=Order("P0", 4))
    assert str(answer.order.due) == day(7)


@pytest.mark.parametrize(
    "planner", [moveleira.plan_cuts, moveleira.plan_horizon, moveleira.schedule]
)
def test_the_other_planners_use_only_what_is_held_and_mention_what_is_coming(planner):
    doc = waiting_for_a_lorry() | {"horizon": {"capacity": [50]}}
    with pytest.raises(NoPlanError, match=r"On its way.*50 of SA"):
        planner(read_open(doc, DAWN), seconds=0.2)
    doc["stock"][0]["quantity"] = 10
    assert "50 of SA" in planner(read_open(doc, DAWN), seconds=0.2).notes[-1]
