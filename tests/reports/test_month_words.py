"""The words for a month's plan. Each finding is set on a real plan, as the planner would."""

import datetime as dt
from dataclasses import replace

import pytest

from moveleira_gui.files.result_json import month_json
from moveleira_gui.i18n import set_language
from moveleira_gui.planning.month.planner import plan_month
from moveleira_gui.reports import line_notes, month_words
from moveleira_gui.shop.options import Options
from moveleira_gui.shop.plan.dates import book_lines
from moveleira_gui.shop.plan.month import Cause, Overtime
from moveleira_gui.shop.plan.more_hours import with_overtime
from moveleira_gui.shop.project.nouns import Delivery
from moveleira_gui.shop.work.open_work import read_open
from tests import months
from tests.clocks import counting_work

MONDAY, WEDNESDAY = dt.date(2024, 3, 4), dt.date(2024, 3, 6)
NOW = dt.datetime(2024, 3, 4, 7)


def overfull():
    """Monday is for order A. B's two lines and C are due then too. The first row is on hold."""
    doc = months.weekly_tables(setup_minutes=0)
    terms = {"item": "table", "quantity": 4, "due": str(MONDAY)}
    doc["orders"] = [
        terms | {"hold": True},
        terms | {"reference": "A", "quantity": 24, "priority": "urgent"},
        *(terms | {"reference": name, "priority": "low"} for name in "BBC"),
    ]
    return doc


def planned(project):
    with counting_work():
        return plan_month(project, Options(seconds=0.5))


@pytest.fixture(scope="module")
def month(kernels):
    project = read_open(overfull(), NOW)
    plan = planned(project)
    assert plan.late_orders == [1, 2, 3]
    return project, replace(plan, causes={}, overtime=(), saved=())


def notes(project, plan):
    return line_notes.by_row(project, plan, book_lines(project, plan.timetable))


def test_late_lines_of_one_order_count_as_one_late_order(month):
    project, plan = month
    assert month_words.verdict(project, plan).startswith("2 orders are late: ")
    lines = book_lines(project, plan.timetable)
    assert month_words.figures(plan, lines)[0] == ("Late orders", "2 of 4")


@pytest.mark.parametrize(
    ("saved", "whom"),
    [((1, 2), "1 order (B)"), ((1, 3), "1 order (C) + 1 order line (B, 4 × table)")],
)
def test_overtime_saves_an_order_only_with_all_its_late_lines(month, saved, whom):
    project, plan = month
    plan = replace(plan, overtime=(Overtime(60, 125, day=MONDAY),), saved=saved)
    assert f"saves {whom}: 2 h 5 min more on Mon Mar 4, 2024." in month_words.verdict(project, plan)
    set_language("pt")
    assert "mais 2 h 5 min em seg. 04/03/2024" in month_words.verdict(project, plan)


def test_each_finding_is_told_of_its_own_row_in_words_and_in_the_json(month):
    project, plan = month
    lorry = Cause("stock", "S1", Delivery("S1", 9, WEDNESDAY, "PC-88"))
    plan = replace(
        plan,
        causes={1: Cause("full"), 2: lorry, 3: Cause("too late")},
        awaits={2: lorry, 3: Cause("stock", "S1")},
        moved={1: MONDAY},
        long_lots={0: 3},
        free_saving=plan.cost / 5,
    )
    told = notes(project, plan)
    assert told[0] == "It is on hold, so it is not planned."
    assert told[1].endswith("so its lot may wait 3 days.")
    assert told[2] == (
        "The saw is full: its time until Mar 4, 2024 goes to other orders. "
        "It moved from Mon Mar 4, 2024 to Wed Mar 6, 2024."
    )
    assert told[3] == "It waits for S1, of purchase PC-88, which is expected on Mar 6, 2024."
    assert told[4].startswith("It came too late") and told[4].endswith("must be bought first.")
    assert any("(25 %) more than a plan without" in s for s in month_words.remarks(project, plan))
    result = month_json(project, plan, 5)
    assert (result["moved"], result["ready"][0]) == ([2], None)
    causes = [line.get("cause") for line in result["lines"]]
    assert causes == [None, None, "full", "stock", "too late"]


@pytest.mark.parametrize(
    ("day", "why"),
    [
        (dt.date(2024, 2, 28), "that day has passed"),
        (dt.date(2024, 3, 5), "the saw does not work that day"),
        (MONDAY, "that day has no room for it"),
        (WEDNESDAY, None),
    ],
)
def test_a_line_that_misses_its_fixed_day_says_why_and_which_day_it_got(month, day, why):
    project, plan = month
    fixed = replace(project, orders=(*project.orders[:3], replace(project.orders[3], cut_on=day)))
    told = notes(fixed, plan).get(4)
    assert told.endswith(f"but {why}. It is finished on Wed Mar 6, 2024.") if why else not told


def test_a_load_that_would_hold_up_one_of_its_lines_is_named():
    doc = overfull()
    doc["orders"][1:] = [doc["orders"][1] | {"load": "7"}, doc["orders"][2] | {"load": "7"}]
    doc["orders"][2]["due"] = str(WEDNESDAY)
    project = read_open(doc, NOW)
    said = month_words.verdict(project, planned(project))
    assert "Load 7 is complete only after one of its lines is due." in said


@pytest.mark.parametrize(
    ("shifts", "longer"),
    [
        (["08:00-09:00", "10:00-11:00"], ["08:00-09:00", "10:00-13:00"]),
        (["08:00-09:00", "20:00-23:30"], ["06:30-09:00", "20:00-24:00"]),
    ],
)
def test_overtime_lengthens_the_days_last_shift_and_past_midnight_its_first(month, shifts, longer):
    doc = overfull() | {"horizon": {"capacity": [12, 12]}}
    other = {"day": "2024-03-09", "shifts": []}
    doc["calendar"]["exceptions"] = [other, {"day": str(MONDAY), "shifts": shifts}]
    plan = replace(month[1], overtime=(Overtime(60, 120, 3, MONDAY),))
    changed = with_overtime(doc, read_open(doc, NOW), plan)
    assert changed["calendar"]["exceptions"] == [{"day": str(MONDAY), "shifts": longer}, other]
    assert changed["horizon"]["capacity"] == [15, 12]
