import datetime as dt
import random

import pytest

from moveleira_gui.shop.plan.dates import LineDates, by_load, by_order, dates_of
from moveleira_gui.shop.project.validation import read_project
from tests.shops import document

MONDAY = dt.date(2027, 3, 1)


def shop(orders, **calendar):
    made = document([(10, None, 0)], [(100, None)])
    made["orders"] = [{"item": "P1", "quantity": 1} | order for order in orders]
    return read_project(made | {"calendar": {"start": MONDAY.isoformat()} | calendar})


def finished(project, index, moment):
    order, moment = project.orders[index], dt.datetime.fromisoformat(moment)
    lateness = max(project.clock.minutes(moment) - project.due_minute(order), 0)
    return LineDates(order, "planned", dates_of(project, order, moment, lateness), index)


SATURDAY = {"exceptions": [{"day": "2027-03-06", "shifts": ["08:00-12:00"]}]}


@pytest.mark.parametrize(
    ("due", "lead", "finish", "delivery", "days_late"),
    [
        ("2027-03-11", 4, "2027-03-05T17:00", "2027-03-11", 0),
        ("2027-03-11", 4, "2027-03-06T09:00", "2027-03-12", 1),  # Saturday is after Friday
        ("2027-03-12", 4, "2027-03-06T09:00", "2027-03-12", 0),
        ("2027-03-05", 0, "2027-03-06T09:00", "2027-03-06", 1),
        ("2027-03-05", 1, "2027-03-05T09:00", "2027-03-08", 3),
        ("2027-03-06", 2, "2027-03-04T09:00", "2027-03-06", 0),  # due on a day off
        (None, 2, "2027-03-04T09:00", "2027-03-08", 0),
        (2400, 2, "2027-03-04T09:00", "2027-03-04", 0),
    ],
)
def test_a_line_is_delivered_so_many_working_days_after_the_saw(
    due, lead, finish, delivery, days_late
):
    dates = finished(shop([{"due": due}], lead_days=lead, **SATURDAY), 0, finish).dates
    assert (dates.delivery.isoformat(), dates.days_late) == (delivery, days_late)


@pytest.mark.parametrize("seed", range(20))
def test_a_delivery_is_after_its_due_date_exactly_when_the_saw_is_late(seed):
    rng = random.Random(seed)
    days = [(MONDAY + dt.timedelta(k)).isoformat() for k in range(24)]
    exceptions = [
        {"day": day, "shifts": rng.choice([[], ["06:00-07:00"]])} for day in rng.sample(days, 6)
    ]
    project = shop(
        [{"due": day} for day in days],
        days=rng.sample(range(1, 8), rng.randint(2, 7)),
        holidays=rng.sample(days, 3),
        exceptions=exceptions,
        lead_days=rng.randint(0, 4),
    )
    for index in range(len(days)):
        moment = project.clock.end_of(rng.randint(1, 4000))
        dates = finished(project, index, moment.isoformat()).dates
        assert (dates.delivery > dates.due) == (dates.lateness > 0) == (dates.days_late > 0)
        assert dates.delivery >= moment.date()


def test_an_order_and_a_load_are_ready_with_their_last_line_and_as_late_as_their_worst():
    project = shop(
        [
            {"due": "2027-03-02", "reference": "A", "load": "1"},
            {"due": "2027-03-09", "reference": "A"},
            {"due": "2027-03-09", "load": "1"},
            {"due": "2027-03-09"},
        ],
        lead_days=1,
    )
    lines = [finished(project, k, f"2027-03-0{day}T10:00") for k, day in enumerate((3, 5, 4, 1))]
    (numbered, *others), (load,) = by_order(lines), by_load(lines)
    assert [len(order.lines) for order in (numbered, *others, load)] == [2, 1, 1, 2]
    assert [(g.dates.finish.day, g.dates.delivery.day) for g in (numbered, load)] == [
        (5, 8),
        (4, 5),
    ]
    assert [order.dates.days_late for order in (numbered, *others, load)] == [2, 0, 0, 2]
