"""The saw's days: what earlier ones have left to book, and their planned and actual hours."""

from __future__ import annotations

import datetime
import itertools
from collections import Counter, defaultdict
from typing import NamedTuple

from moveleira_gui.shop.project.nouns import Document, Project
from moveleira_gui.shop.project.saw_clock import DAY, DAY_MINUTES, Calendar, Shifts
from moveleira_gui.shop.project.values import EXCEPTIONS
from moveleira_gui.shop.work.entry import JournalEntry
from moveleira_gui.shop.work.ledger import Ledger
from moveleira_gui.shop.work.open_work import run_minutes

_DAYS_BACK = 31  # within which the saw has surely worked
_LEAST_SHARE = 0.2  # of its planned minutes; a cycle that is booked sooner was booked afterwards


class DayHours(NamedTuple):
    """One day at the saw, in minutes. The first two are by the saw's stated times."""

    day: datetime.date
    planned: float  # of the work that was issued for it
    cut: float  # of the cycles that were booked on it
    available: float
    clocked: float  # what those cycles took that were booked one by one, as they were cut
    clocked_plan: float  # what the same cycles should have taken


def planned_days(entry: JournalEntry) -> tuple[datetime.date, datetime.date]:
    """Return the first and the last day that a work order is for: its own, or that of its issue."""
    if not entry.days:
        return entry.issued.date(), entry.issued.date()
    return datetime.date.fromisoformat(entry.days.first), datetime.date.fromisoformat(
        entry.days.last
    )


def left_to_book(ledger: Ledger, today: datetime.date) -> list[JournalEntry]:
    """Return the work orders that are still at the saw, though they were begun before today."""
    return [e for e in ledger.entries if e.state == "issued" and planned_days(e)[0] < today]


def end_of_day(calendar: Calendar, day: datetime.date) -> datetime.datetime:
    """Return the end of a day's last shift, or of the usual one if the saw was not to work."""
    last = min((calendar.shifts_on(day) or calendar.shifts)[-1][1], DAY_MINUTES - 1)
    return datetime.datetime.fromordinal(day.toordinal()) + datetime.timedelta(minutes=last)


def likely_end(entry: JournalEntry, calendar: Calendar, today: datetime.date) -> datetime.datetime:
    """Return when work that is booked this morning was cut: by the end of its last day.

    That is the saw's last day before today, unless it was planned for an earlier one.
    """
    before = (today - back * DAY for back in range(1, _DAYS_BACK))
    day = next(filter(calendar.shifts_on, before), today - DAY)
    day = min(day, planned_days(entry)[1]) if entry.days else day
    earlier = map(datetime.datetime.fromisoformat, [entry.record["issued"], *entry.cut.values()])
    return max(end_of_day(calendar, day), *(moment.replace(tzinfo=None) for moment in earlier))


def with_hours(
    document: Document, calendar: Calendar, day: datetime.date, shifts: Shifts
) -> Document:
    """Return the document with the saw working these shifts on a day."""
    days = {each: own for each, own in calendar.exceptions if each != day}
    if shifts != (calendar.shifts if calendar.is_working_day(day) else ()):
        days[day] = shifts
    stored = (document.get("calendar") or {}) | {
        "exceptions": EXCEPTIONS.write(sorted(days.items()))
    }
    return document | {"calendar": {k: v for k, v in stored.items() if v or k != "exceptions"}}


def hours_by_day(ledger: Ledger, project: Project, first: datetime.date) -> list[DayHours]:
    """Return the planned and the actual minutes of each day with work, from the `first` on."""
    clock, planned = project.clock, defaultdict[datetime.date, float](float)
    booked = defaultdict[datetime.datetime, float](float)
    cycles_at = Counter[datetime.datetime]()
    for entry in ledger.entries:
        start, last = planned_days(entry)
        if last < first and max(entry.cut.values(), default="") < first.isoformat():
            continue
        days = [start + k * DAY for k in range((last - start).days + 1)]
        days = list(filter(project.calendar.shifts_on, days)) or [start]
        for run in entry.set_ups:
            minutes = run_minutes(project, entry, run, len(run.cycles))
            for day in days if entry.cut or not entry.is_cancelled else ():
                planned[day] += minutes / len(days)
            for at in filter(None, map(entry.cut.get, run.cycles)):
                moment = datetime.datetime.fromisoformat(at).replace(tzinfo=None)
                booked[moment] += minutes / len(run.cycles)
                cycles_at[moment] += 1
    cut, clocked, expected = (defaultdict[datetime.date, float](float) for _figure in range(3))
    for moment, minutes in booked.items():
        cut[moment.date()] += minutes
    for before, moment in itertools.pairwise(sorted(booked)):
        took = clock.minutes(moment) - clock.minutes(before)
        is_single = before.date() == moment.date() and cycles_at[moment] == 1
        if is_single and took >= _LEAST_SHARE * booked[moment]:
            clocked[moment.date()] += took
            expected[moment.date()] += booked[moment]
    return [
        DayHours(day, planned[day], cut[day], available, clocked[day], expected[day])
        for day in sorted(day for day in {*planned, *cut} if day >= first)
        for available in [clock.minutes(day) - clock.minutes(day - DAY)]
    ]
