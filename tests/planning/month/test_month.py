import datetime
import math
from collections import Counter
from dataclasses import replace

import pytest

import moveleira_gui as moveleira
from moveleira_gui.clock import present
from moveleira_gui.planning.month.promise import promise
from moveleira_gui.reports.month_words import verdict
from moveleira_gui.shop.errors import InputError, NoPlanError
from moveleira_gui.shop.options import Options
from moveleira_gui.shop.project.nouns import Order
from moveleira_gui.shop.sheet.piles import most_piles
from moveleira_gui.shop.work.open_work import read_open
from tests import months
from tests.clocks import counting_work
from tests.shops import document

pytestmark = pytest.mark.usefixtures("work_clock")


def plan(doc, seconds=20, **keywords):
    return moveleira.plan(read_open(doc, present()), seconds=seconds, **keywords)


def assert_keeps_the_contract(doc, result):
    timetable, saw = result.timetable, doc["saw"]
    cycles = [
        (None, end, [piece.part for piece in cycle.pattern.pieces] * cycle.pattern.count)
        for cycle, end in zip(timetable.cycles, timetable.ends, strict=True)
    ]
    rest = months.cost_of(doc, [period.make for period in result.periods], cycles, result.ready)
    time = saw.get("cycle_cost", 0) * len(cycles) + saw["hour_cost"] * result.minutes / 60
    assert result.cost == pytest.approx(rest + result.wood_cost + time, abs=0.01)
    assert result.bound <= result.cost


@pytest.mark.parametrize("seed", range(24))
def test_a_tiny_month_agrees_with_brute_force(seed):
    doc = months.tiny(seed)
    least = months.least_cost(doc)
    if least == math.inf:
        with pytest.raises(NoPlanError):
            plan(doc)
        return
    result = plan(doc, solver=("highs", "glpk")[seed % 6 == 5])
    assert_keeps_the_contract(doc, result)
    assert result.cost == pytest.approx(least, abs=1e-4)
    if seed % 2 and doc["products"][0]["holding_cost"] >= sum(
        p["holding_cost"] for p in doc["parts"]
    ):
        assert result.bound == pytest.approx(least, abs=0.05)


@pytest.mark.parametrize("seed", range(8))
def test_any_month_keeps_the_contract_and_the_saws_rules(seed):
    doc = months.busy(seed)
    result = plan(doc, seconds=0.8)
    assert_keeps_the_contract(doc, result)
    for period in (period for period in result.periods if period.patterns):
        assert most_piles(period.patterns) <= doc["saw"].get("piles", math.inf)


@pytest.mark.parametrize("solver", ["highs", "glpk"])
def test_a_full_period_has_its_pieces_cut_ahead_and_the_model_runs(solver):
    doc = months.dated_tables(minutes=(60, 60, 35), dues=(30, 100, 155))
    result = plan(doc, solver=solver)
    assert [period.cycles for period in result.periods] == [1, 4, 3]
    assert [period.make for period in result.periods] == [{"table": n} for n in (4, 8, 20)]
    assert (result.part_holding, result.saw_cost, result.late_orders) == (16, 86, [])
    assert {(run.model, run.solver) for run in result.models} == {("month", solver)}


def test_a_late_order_is_named_with_the_overtime_that_saves_it():
    doc = months.dated_tables(dues=(30, 100, 70))
    project, result = read_open(doc, present()), plan(doc)
    assert (result.late_orders, result.ready[2], result.lateness_cost) == ([2], 72, 10)
    assert "A3" in verdict(project, result)
    ((before, minutes, *_rest),) = result.overtime
    assert (before, minutes, result.saved) == (70, 2, (2,))
    doc["horizon"]["minutes"][1] += minutes
    doc["orders"][1]["due"] += minutes
    doc["orders"][2]["due"] += minutes
    assert not plan(doc).late_orders


def test_lateness_that_only_saves_money_asks_for_no_overtime():
    doc = months.dated_tables(dues=(15, 200, 200), setup_minutes=0)
    doc["orders"] = [{"item": "P1", "quantity": 1, "due": 11, "penalty": 0.001}]
    doc["orders"].append({"item": "P2", "quantity": 6, "due": 100})
    doc["parts"][1]["holding_cost"] = 4
    result = plan(doc)
    assert (result.late_orders, result.overtime) == ([0], ())
    assert "being late costs less" in verdict(read_open(doc, present()), result)


def test_the_calendar_gives_the_weeks_and_more_of_them_for_late_work():
    doc = months.weekly_tables()
    result = plan(doc)
    assert result.calendar.closes == (120, 240, 360)
    assert [period.make["table"] for period in result.periods] == [4, 8, 20]
    doc["orders"][2]["quantity"] = 160
    result = plan(doc)
    assert (len(result.periods), result.late_orders) == (4, [2])


def test_what_may_not_be_late_and_does_not_fit_is_refused_with_its_overtime():
    doc = months.dated_tables(minutes=(20, 20, 20))
    with pytest.raises(NoPlanError, match="Period 3 cannot be met") as refusal:
        plan(doc)
    assert refusal.value.proven
    doc["horizon"]["minutes"] = list(refusal.value.minutes)
    assert plan(doc).cycles == 8


def test_a_week_that_has_begun_passes_on_what_it_has_no_time_for():
    doc = months.weekly_tables()
    doc["calendar"]["start"] = "2024-03-06T08:55"
    doc["orders"][0] = {"item": "table", "quantity": 4}
    result = plan(doc)
    assert "too short" in " ".join(result.notes)
    assert not result.periods[0].patterns


def test_short_stock_is_named():
    doc = months.dated_tables(held=10)
    with pytest.raises(NoPlanError, match="6 more of S1"):
        plan(doc)


def test_minutes_need_saw_times():
    with pytest.raises(InputError, match="Minutes per cycle"):
        plan(months.dated_tables(cycle_minutes=0, setup_minutes=0))


@pytest.mark.parametrize("width", [None, 500])
@pytest.mark.parametrize("holding", [30, 300])
def test_an_offcut_of_one_period_is_cut_in_the_next(width, holding):
    rule = {"offcut": {"length": 400} | ({"width": 300} if width else {})}
    doc = document(
        [(1500, width, 1), (1200, width, 1)], [(3000, width, 100)], material=rule, cycle_minutes=5
    )
    doc["horizon"], doc["orders"][1]["period"] = {"minutes": [60, 60]}, 2
    doc["parts"][1]["holding_cost"] = holding
    result = plan(doc)
    ((code, offcut),) = result.offcuts.items()
    assert (offcut.period, offcut.stock.length, offcut.stock.quantity) == (0, 1_500_000, 1)
    assert [period.patterns[0].stock for period in result.periods] == ["S1", code]
    assert result.cost == result.bound == 100


def series():
    doc = months.weekly_tables(surplus=True, cycle_minutes=3)
    doc["saw"]["height"] = 40
    sizes = [(700, 330), (610, 450), (940, 210), (380, 290)]
    for k, (length, width) in enumerate(sizes, 3):
        part = {"id": f"P{k}", "material": "M", "length": length, "width": width}
        doc["parts"].append(part | {"holding_cost": 0.3})
    doc["products"].append(
        {"id": "desk", "parts": {"P3": 2, "P4": 1, "P5": 3, "P6": 2}, "holding_cost": 4}
    )
    for day, count in (("04", 31), ("11", 44), ("13", 17), ("18", 52)):
        doc["orders"].append({"item": "desk", "quantity": count, "due": f"2024-03-{day}"})
    return doc


@pytest.fixture(scope="module")
def series_plan(kernels):
    with counting_work():
        return plan(series(), seconds=2)


def test_planning_again_keeps_what_need_not_move(series_plan):
    doc = series()
    doc["orders"][-1]["quantity"] += 3
    again = plan(doc, seconds=1.5, previous=series_plan)
    assert again.periods[0].patterns == series_plan.periods[0].patterns
    assert again.kept > len(series_plan.patterns) / 2
    assert not again.late_orders


def test_a_plan_whose_parts_have_changed_is_not_cut_again(series_plan):
    doc = series()
    doc["parts"][2]["length"] += 300
    del doc["orders"][2]
    again = plan(doc, seconds=1, previous=series_plan)
    cut = Counter(p.part for each in again.patterns for p in each.pieces * each.count)
    assert cut["P3"] >= 288


def test_a_promise_is_the_first_day_that_delays_nobody():
    doc = months.weekly_tables()
    project, before = read_open(doc, present()), plan(doc)
    for count, day in ((12, 4), (24, 6), (60, 13)):
        answer = promise(project, Options(), order=Order("table", count), plan=before)
        assert answer.order.due == datetime.date(2024, 3, day)
        assert not answer.plan.late_orders
        assert 102.5 * count <= answer.extra_cost <= 106 * count


def test_pieces_that_are_issued_stay_with_their_order_and_its_products_stay_among_the_lots():
    doc = months.dated_tables()
    project = read_open(doc, present())
    begun = replace(project.orders[2], covered={"P1": 20})
    result = moveleira.plan(replace(project, orders=(*project.orders[:2], begun)), seconds=1)
    assert [period.make for period in result.periods] == [{"table": n} for n in (4, 8, 20)]
    assert [period.stock_used for period in result.periods] == [2, 4, 5]
    assert result.making_cost + result.wood_cost == 2700 <= result.bound
