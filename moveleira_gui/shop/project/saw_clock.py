"""The work calendar's arithmetic: from dates to saw minutes, and back."""

from __future__ import annotations

import datetime
import math
from bisect import bisect_left
from dataclasses import dataclass

_LAST_DAY = datetime.date(9000, 1, 1).toordinal()  # absurd saw times still get a date


@dataclass(frozen=True)
class Calendar:
    """The days and shifts in which the saw runs.

    Without a start, minutes count from the moment at which a plan is made.
    """

    start: datetime.date | None = None  # a day, or a day and time
    days: tuple[int, ...] = (1, 2, 3, 4, 5)  # ISO weekdays: Monday is 1
    shifts: tuple[tuple[int, int], ...] = ((480, 720), (780, 1020))  # minutes from midnight
    holidays: tuple[datetime.date, ...] = ()


class SawClock:
    """A clock that counts only the minutes in which the saw runs, from a plan's start.

    Files and results count minutes from one `origin`, and a plan starts `start` minutes after it.
    `due` and `since_origin` are the only ways between the two counts. Minutes before the plan's
    start are negative. A cycle may pause at the end of a shift.
    """

    def __init__(self, calendar: Calendar, origin: datetime.date, start: float = 0) -> None:
        self.origin, self._start = origin, start
        self._shifts = calendar.shifts
        self._weekdays = sorted(set(calendar.days))
        self._holidays = sorted(
            {day.toordinal() for day in calendar.holidays if day.isoweekday() in self._weekdays}
        )
        self.day_minutes = sum(end - start for start, end in self._shifts)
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
        day, rest = divmod(round(self._zero + minute, 6), self.day_minutes)
        return self._moment(int(day), rest, ending=False)

    def end_of(self, minute: float) -> datetime.datetime:
        """Return the moment at which work that ends at this minute ends: before any break."""
        day, rest = divmod(round(self._zero + minute, 6), self.day_minutes)
        if not rest:
            day, rest = day - 1, self.day_minutes
        return self._moment(int(day), rest, ending=True)

    def _worked_by(self, moment: datetime.date, bare_day: datetime.time) -> float:
        time = moment.time() if isinstance(moment, datetime.datetime) else bare_day
        minute = 60 * time.hour + time.minute + round(time.second + time.microsecond / 1e6) / 60
        before = self._days_before(moment.toordinal())
        is_worked = self._days_before(moment.toordinal() + 1) > before
        today = sum(min(max(minute, start), end) - start for start, end in self._shifts)
        return before * self.day_minutes + (today if is_worked else 0)

    def _days_before(self, ordinal: int) -> int:
        """Count the working days before the day with this ordinal. Day 1 was a Monday."""
        weeks, weekday = divmod(ordinal - 1, 7)
        worked = weeks * len(self._weekdays) + bisect_left(self._weekdays, weekday + 1)
        return worked - bisect_left(self._holidays, ordinal)

    def _moment(self, day: int, worked: float, *, ending: bool) -> datetime.datetime:
        ordinal = max(bisect_left(range(1, _LAST_DAY), day + 1, key=self._days_before), 1)
        for start, end in self._shifts:
            if worked < end - start or (ending and worked == end - start):
                break
            worked -= end - start
        seconds = round(60 * (start + worked))
        return datetime.datetime.fromordinal(ordinal) + datetime.timedelta(seconds=seconds)
