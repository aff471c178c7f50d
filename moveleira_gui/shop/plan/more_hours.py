"""Writing the overtime that a month's plan proposes into the project's calendar."""

from __future__ import annotations

import math

from moveleira_gui.shop.plan.month import MonthPlan
from moveleira_gui.shop.project.nouns import Document, Project
from moveleira_gui.shop.project.values import EXCEPTIONS


def fits_the_calendar(plan: MonthPlan) -> bool:
    """Return whether the plan proposes overtime, and names a day for all its minutes."""
    return bool(plan.overtime) and all(step.day or not step.minutes for step in plan.overtime)


def with_overtime(document: Document, project: Project, plan: MonthPlan) -> Document:
    """Return the document with the plan's overtime: longer days, and higher caps on cycles."""
    calendar = project.calendar
    caps = list((document.get("horizon") or {}).get("capacity") or ())
    for step in plan.overtime:
        if step.day and step.minutes:
            calendar = calendar.lengthened(step.day, math.ceil(step.minutes))
        if step.cycles and (period := plan.calendar.holding(step.before)) < len(caps):
            caps[period] += step.cycles
    changes = {"calendar": ("exceptions", EXCEPTIONS.write(calendar.exceptions))}
    changes["horizon"] = "capacity", caps
    for section, (field, value) in changes.items():
        if value:
            document = document | {section: (document.get(section) or {}) | {field: value}}
    return document
