import random
from datetime import date, datetime, timedelta

import pytest

from moveleira_gui.shop.project.saw_clock import Calendar, SawClock

THURSDAY = date(2027, 3, 25)
EASTER = Calendar(start=THURSDAY, holidays=(date(2027, 3, 26), date(2027, 3, 28)))


@pytest.mark.parametrize(
    ("moment", "minutes"),
    [
        (THURSDAY, 480),  # a bare day lasts to its end
        (datetime(2027, 3, 25, 6), 0),
        (datetime(2027, 3, 25, 12, 30), 240),
        (datetime(2027, 3, 25, 13, 10), 250),
        (date(2027, 3, 26), 480),
        (datetime(2027, 3, 28, 10), 480),
        (date(2027, 3, 29), 960),
        (date(2027, 3, 23), -480),
    ],
)
def test_only_shifts_on_working_days_count(moment, minutes):
    assert SawClock(EASTER, THURSDAY).minutes(moment) == minutes


def test_work_ends_before_a_break_and_starts_after_it():
    clock = SawClock(EASTER, THURSDAY)
    assert (clock.end_of(240).hour, clock.start_of(240).hour) == (12, 13)
    assert clock.end_of(480) == datetime(2027, 3, 25, 17)
    assert clock.start_of(480) == datetime(2027, 3, 29, 8)


def test_a_plan_that_starts_later_keeps_the_files_minutes():
    clock = SawClock(EASTER, THURSDAY, start=500)
    assert clock.start_of(0) == datetime(2027, 3, 29, 8, 20)
    assert (clock.due(600), clock.due(THURSDAY), clock.since_origin(100)) == (100, -20, 600)


def test_absurd_times_still_have_a_date():
    clock = SawClock(EASTER, THURSDAY)
    assert clock.end_of(1e15).year > 8000 and clock.end_of(-1e10).year == 1


@pytest.mark.parametrize("seed", range(5))
def test_it_agrees_with_counting_the_minutes_one_by_one(seed):
    rng = random.Random(seed)
    start = datetime(2027, 1, 1) + timedelta(minutes=rng.randrange(20_000))
    holidays = tuple(date(2027, 1, rng.randint(1, 30)) for _ in range(4))
    days, shifts = tuple(rng.sample(range(1, 8), 4)), ((0, 90), (600, 700), (1380, 1440))
    clock = SawClock(Calendar(start, days, shifts, holidays), start)
    worked = [
        moment
        for moment in (start + timedelta(minutes=k) for k in range(20_000))
        if moment.isoweekday() in days and moment.date() not in holidays
        if any(begin <= 60 * moment.hour + moment.minute < end for begin, end in shifts)
    ]
    for minute in range(0, len(worked), 5):
        assert clock.start_of(minute) == worked[minute]
        assert clock.end_of(minute + 1) == worked[minute] + timedelta(minutes=1)
        assert clock.minutes(worked[minute]) == minute
