"""Writing the overtime that a month's plan proposes into the project's calendar."""

from __future__ import annotations

import math

from moveleira_gui.shop.plan.month import MonthPlan
from moveleira_gui.shop.project.nouns import Document, Project
from moveleira_gui.shop.project.saw_clock import Shifts
from moveleira_gui.shop.project.values import DAY_MINUTES, EXCEPTIONS


def fits_the_calendar(plan: MonthPlan) -> bool:
    """Return whether the plan proposes overtime, and names a day for all its minutes."""
    return bool(plan.overtime) and all(step.day or not step.minutes for step in plan.overtime)


def with_overtime(document: Document, project: Project, plan: MonthPlan) -> Document:
    """Return the document with the plan's overtime: longer days, and higher caps on cycles."""
    calendar, days = project.calendar, dict(project.calendar.exceptions)
    caps = list((document.get("horizon") or {}).get("capacity") or ())
    for step in plan.overtime:
        if step.day and step.minutes:
            shifts = days.get(step.day, calendar.shifts_on(step.day))
            dawn = calendar.shifts[0][0]
            days[step.day] = _lengthened(shifts or ((dawn, dawn),), math.ceil(step.minutes))
        if step.cycles and (period := plan.calendar.holding(step.before)) < len(caps):
            caps[period] += step.cycles
    changes = {"calendar": ("exceptions", EXCEPTIONS.write(sorted(days.items())))}
    changes["horizon"] = "capacity", caps
    for section, (field, value) in changes.items():
        if value:
            document = document | {section: (document.get(section) or {}) | {field: value}}
    return document


def _lengthened(shifts: Shifts, minutes: int) -> Shifts:
    """Return a day's shifts with the last one longer, and the first for what midnight cuts off."""
    own = [list(shift) for shift in shifts]
    later = min(minutes, DAY_MINUTES - own[-1][1])
    own[-1][1] += later
    own[0][0] = max(own[0][0] - (minutes - later), 0)
    return tuple((start, end) for start, end in own)
