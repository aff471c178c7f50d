"""The work calendar's arithmetic: from dates to saw minutes, and back."""

from __future__ import annotations

import datetime
import itertools
import math
from bisect import bisect_left, bisect_right
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeVar

Shifts = tuple[tuple[int, int], ...]  # each one's start and end, in minutes from midnight
Moment = TypeVar("Moment", bound=datetime.date)
DAY = datetime.timedelta(days=1)
DAY_MINUTES = 24 * 60
_LAST_DAY = datetime.date(9000, 1, 1).toordinal()  # absurd saw times still get a date


@dataclass(frozen=True)
class Calendar:
    """The factory's working days, and the shifts in which the saw runs.

    Without a start, minutes count from the moment at which a plan is made.
    """

    start: datetime.date | None = None  # a day, or a day and time
    days: tuple[int, ...] = (1, 2, 3, 4, 5)  # ISO weekdays: Monday is 1
    shifts: Shifts = ((480, 720), (780, 1020))
    holidays: tuple[datetime.date, ...] = ()
    exceptions: tuple[tuple[datetime.date, Shifts], ...] = ()  # the saw's own hours, by date
    lead_days: int = 0  # working days from the saw to delivery

    def is_working_day(self, day: datetime.date) -> bool:
        """Return whether the factory works on a day. The saw's exceptions do not count."""
        return day.isoweekday() in self.days and day.toordinal() not in self._holidays

    def shifts_on(self, day: datetime.date) -> Shifts:
        """Return the shifts in which the saw runs on a day."""
        usual = self.shifts if self.is_working_day(day) else ()
        return self._exceptions.get(day.toordinal(), usual)

    def moved(self, moment: Moment, working_days: int) -> Moment:
        """Return the moment so many working days later, or earlier if the count is below 0."""
        step = DAY if working_days > 0 else -DAY
        for _day in range(abs(working_days)):
            moment += step
            while not self.is_working_day(moment):
                moment += step
        return moment

    def idle_minutes(self, day: datetime.date) -> int:
        """Return the minutes of a day before the saw's first shift and after its last."""
        shifts = self.shifts_on(day)
        return DAY_MINUTES - (shifts[-1][1] - shifts[0][0] if shifts else 0)

    def lengthened(self, day: datetime.date, minutes: int) -> Calendar:
        """Return the calendar with the saw working longer on a day on which it works.

        The minutes follow its last shift. What midnight cuts off comes before its first.
        """
        shifts = [list(shift) for shift in self.shifts_on(day)]
        evening = min(minutes, DAY_MINUTES - shifts[-1][1])
        shifts[-1][1] += evening
        shifts[0][0] = max(shifts[0][0] - (minutes - evening), 0)
        exceptions = dict(self.exceptions) | {day: tuple((start, end) for start, end in shifts)}
        return replace(self, exceptions=tuple(sorted(exceptions.items())))

    @cached_property
    def _holidays(self) -> frozenset[int]:
        return frozenset(day.toordinal() for day in self.holidays)

    @cached_property
    def _exceptions(self) -> dict[int, Shifts]:
        return {day.toordinal(): shifts for day, shifts in self.exceptions}


def _length(shifts: Shifts) -> int:
    return sum(end - start for start, end in shifts)


class SawClock:
    """A clock that counts only the minutes in which the saw runs, from a plan's start.

    Files and results count minutes from one `origin`, and a plan starts `start` minutes after it.
    `due` and `since_origin` are the only ways between the two counts. Minutes before the plan's
    start are negative. A cycle may pause at the end of a shift.
    """

    def __init__(self, calendar: Calendar, origin: datetime.date, start: float = 0) -> None:
        self.origin, self._start = origin, start
        self._calendar, self._weekdays = calendar, sorted(set(calendar.days))
        self.day_minutes = _length(calendar.shifts)  # of a usual day
        unusual = sorted({*calendar.holidays, *(day for day, _shifts in calendar.exceptions)})
        changes = (
            _length(calendar.shifts_on(day))
            - self.day_minutes * (day.isoweekday() in calendar.days)
            for day in unusual
        )
        self._unusual = [day.toordinal() for day in unusual]
        self._changed = [0, *itertools.accumulate(changes)]  # by the unusual days before each
        self._zero = self._worked_by(origin, datetime.time.min) + start

    def minutes(self, moment: datetime.date) -> float:
        """Return the saw minutes up to a moment. A bare day lasts until its last shift ends."""
        return self._worked_by(moment, datetime.time.max) - self._zero

    def due(self, due: float | datetime.date | None) -> float:
        """Return a due date in saw minutes from the plan's start, or infinity if there is none."""
        if isinstance(due, datetime.date):
            return self.minutes(due)
        return math.inf if due is None else due - self._start

    def since_origin(self, minute: float) -> float:
        """Return a minute of the plan as files and results count it."""
        return self._start + minute

    def start_of(self, minute: float) -> datetime.datetime:
        """Return the moment at which work that begins at this minute begins: after any break."""
        return self._moment(round(self._zero + minute, 6), ending=False)

    def end_of(self, minute: float) -> datetime.datetime:
        """Return the moment at which work that ends at this minute ends: before any break."""
        return self._moment(round(self._zero + minute, 6), ending=True)

    def day_of(self, minute: float) -> datetime.date:
        """Return the day on which work that ends at this minute ends; for minute 0, the first."""
        worked = round(self._zero + max(minute - 1e-3, 1e-5), 6)
        return datetime.date.fromordinal(self._ordinal(worked, ending=True))

    def _ordinal(self, worked: float, *, ending: bool) -> int:
        search = bisect_left if ending else bisect_right
        return max(search(range(1, _LAST_DAY), worked, key=self._worked_before), 1)

    def _worked_by(self, moment: datetime.date, bare_day: datetime.time) -> float:
        time = moment.time() if isinstance(moment, datetime.datetime) else bare_day
        minute = 60 * time.hour + time.minute + round(time.second + time.microsecond / 1e6) / 60
        shifts = self._calendar.shifts_on(moment)
        today = sum(min(max(minute, start), end) - start for start, end in shifts)
        return self._worked_before(moment.toordinal()) + today

    def _worked_before(self, ordinal: int) -> int:
        """Count the saw's minutes before the day with this ordinal. Day 1 was a Monday."""
        weeks, weekday = divmod(ordinal - 1, 7)
        days = weeks * len(self._weekdays) + bisect_left(self._weekdays, weekday + 1)
        return days * self.day_minutes + self._changed[bisect_left(self._unusual, ordinal)]

    def _moment(self, worked: float, *, ending: bool) -> datetime.datetime:
        ordinal = self._ordinal(worked, ending=ending)
        day = datetime.datetime.fromordinal(ordinal)
        worked, minute = worked - self._worked_before(ordinal), 0.0
        for start, end in self._calendar.shifts_on(day):
            minute = min(start + max(worked, 0), end)
            if worked < end - start or (ending and worked == end - start):
                break
            worked -= end - start
        return day + datetime.timedelta(seconds=round(60 * minute))
