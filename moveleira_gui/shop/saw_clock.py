"""The work calendar's arithmetic: from dates to saw minutes, and back."""

from __future__ import annotations

import datetime
import math
from bisect import bisect_left

from moveleira_gui.shop.project import Calendar

_LAST_DAY = datetime.date(9000, 1, 1).toordinal()  # absurd saw times still get a date


class SawClock:
    """Counts the minutes in which the saw runs, from the calendar's start.

    Minutes before the start are negative. A cycle may pause at the end of a shift.
    """

    def __init__(self, calendar: Calendar) -> None:
        self._shifts = calendar.shifts
        self._weekdays = sorted(set(calendar.days))
        self._holidays = sorted(
            {day.toordinal() for day in calendar.holidays if day.isoweekday() in self._weekdays}
        )
        self.day_minutes = sum(end - start for start, end in self._shifts)
        start = calendar.start or datetime.date.today()
        self._origin = self._worked_by(start, datetime.time.min)

    def minutes(self, moment: datetime.date) -> float:
        """The saw minutes up to a moment. A bare day lasts until its last shift ends."""
        return self._worked_by(moment, datetime.time.max) - self._origin

    def due(self, due: float | datetime.date | None) -> float:
        """An order's due date in saw minutes. Infinite without one."""
        if isinstance(due, datetime.date):
            return self.minutes(due)
        return math.inf if due is None else due

    def start_of(self, minute: float) -> datetime.datetime:
        """When work that begins at this minute begins: after a break, not before it."""
        day, rest = divmod(round(self._origin + minute, 6), self.day_minutes)
        return self._moment(int(day), rest, ending=False)

    def end_of(self, minute: float) -> datetime.datetime:
        """When work that ends at this minute ends: before a break, not after it."""
        day, rest = divmod(round(self._origin + minute, 6), self.day_minutes)
        if not rest:
            day, rest = day - 1, self.day_minutes
        return self._moment(int(day), rest, ending=True)

    def _worked_by(self, moment: datetime.date, bare_day: datetime.time) -> float:
        time = moment.time() if isinstance(moment, datetime.datetime) else bare_day
        minute = 60 * time.hour + time.minute + round(time.second + time.microsecond / 1e6) / 60
        before = self._days_before(moment.toordinal())
        is_worked = self._days_before(moment.toordinal() + 1) > before
        today = sum(min(max(minute, start), end) - start for start, end in self._shifts)
        return before * self.day_minutes + today * is_worked

    def _days_before(self, ordinal: int) -> int:
        """Working days since day 1, which was a Monday."""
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
