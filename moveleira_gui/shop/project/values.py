"""The kinds of value that a project's fields hold: each reads itself from JSON and writes back."""

from __future__ import annotations

import datetime
import itertools
import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from moveleira_gui.i18n import N_, _, date, number
from moveleira_gui.shop.cut_tree import Defect
from moveleira_gui.shop.lengths import from_mm, to_mm
from moveleira_gui.shop.project.families import FAMILIES
from moveleira_gui.shop.project.saw_clock import Shifts

MAX_MM = 1_000_000
MAX_QUANTITY = 10_000_000
MAX_AMOUNT = 1e10
MAX_PERIODS = 120
MAX_DAYS = 365
MAX_TEXT = 1000
MAX_DEFECTS = 50  # on one sheet
FIRST_YEAR, LAST_YEAR = 1990, 2200
DAY_MINUTES = 24 * 60


class BadValue(Exception):
    """A value is wrong for its kind. The text gives the cause, without the place."""


@dataclass(frozen=True)
class Kind:
    """A kind of value, with functions that read it from JSON, or raise BadValue, and write it."""

    name: str
    read: Callable[[Any], Any]
    write: Callable[[Any], Any] = lambda value: value
    choices: Mapping[str, str] = field(default_factory=dict)  # stored value: label


def refuse(message: str, value: Any, **more: object) -> BadValue:
    # A nested value is not printed: it may be too deep for repr.
    shown = "[…]" if isinstance(value, list | dict) else str(value)[:40]
    return BadValue(message.format(value=shown.encode("utf-8", "replace").decode(), **more))


def _number(value: Any, least: float, most: float) -> Any:
    if isinstance(value, bool) or not isinstance(value, int | float) or value != value:
        raise refuse(_("“{value}” is not a number"), value)
    if not least <= value <= most:
        limits = {"least": number(least, 3), "most": number(most, 3)}
        raise refuse(_("{value} is not between {least} and {most}"), value, **limits)
    return value


def _whole(value: Any, least: int, most: int) -> int:
    if _number(value, least, most) != math.floor(value):
        raise refuse(_("{value} is not a whole number"), value)
    return int(value)


def _text(value: Any) -> str:
    if not isinstance(value, str) or re.search("[\ud800-\udfff]", value):
        raise refuse(_("“{value}” is not text"), value)
    if len(value) > MAX_TEXT:
        raise refuse(_("“{value}…” is longer than {most} characters"), value, most=MAX_TEXT)
    return value


def _flag(value: Any) -> bool:
    if not isinstance(value, bool):
        raise refuse(_("“{value}” is neither yes (true) nor no (false)"), value)
    return value


def _moment(value: Any) -> datetime.date:
    """Read a day, or a day and time as the factory's clock shows it."""
    try:
        if len(value) <= len("2000-01-01"):
            moment = datetime.date.fromisoformat(value)
        else:
            moment = datetime.datetime.fromisoformat(value).replace(tzinfo=None)
    except (TypeError, ValueError):
        raise refuse(_("“{value}” is not a date, such as 2027-03-31"), value) from None
    if not FIRST_YEAR <= moment.year <= LAST_YEAR:
        message = _("the year of “{value}” is not between {least} and {most}")
        raise refuse(message, value, least=FIRST_YEAR, most=LAST_YEAR)
    return moment


def _day(value: Any) -> datetime.date:
    moment = _moment(value)
    return moment.date() if isinstance(moment, datetime.datetime) else moment


def _due(value: Any) -> float | datetime.date:
    return _moment(value) if isinstance(value, str) else _number(value, -MAX_AMOUNT, MAX_AMOUNT)


def _write_moment(value: float | datetime.date) -> float | str:
    return value.isoformat() if isinstance(value, datetime.date) else value


def _shift(value: Any) -> tuple[int, int]:
    found = re.fullmatch(r"(\d\d?):([0-5]\d)\s*-\s*(\d\d?):([0-5]\d)", _text(value).strip())
    if found:
        start, end = (60 * int(found[k]) + int(found[k + 1]) for k in (1, 3))
        if start < end <= DAY_MINUTES:
            return start, end
    raise refuse(_("“{value}” is not a shift within one day, such as 08:00-12:00"), value)


def _write_shift(shift: tuple[int, int]) -> str:
    return "-".join(f"{minute // 60:02}:{minute % 60:02}" for minute in shift)


def _list(value: Any, read: Callable[[Any], Any], most: int, least: int = 0) -> tuple[Any, ...]:
    if not isinstance(value, list | tuple):
        raise refuse(_("“{value}” is not a list"), value)
    if not least <= len(value) <= most:
        message = _("has {value} entries, and takes {least} to {most}")
        raise refuse(message, len(value), least=least, most=most)
    return tuple(map(read, value))


def _shifts(value: Any, least: int = 1) -> Shifts:
    shifts = sorted(_list(value, _shift, 24, least))
    for before, after in itertools.pairwise(shifts):
        if after[0] < before[1]:
            raise refuse(_("the shift {value} overlaps another"), _write_shift(after))
    return tuple(shifts)


def _exception(value: Any) -> tuple[datetime.date, Shifts]:
    if not isinstance(value, dict) or not {"day", "shifts"} <= value.keys():
        raise refuse(_("“{value}” is not a day with its shifts"), value)
    return _day(value["day"]), _shifts(value["shifts"], least=0)


def _exceptions(value: Any) -> tuple[tuple[datetime.date, Shifts], ...]:
    days = sorted(set(_list(value, _exception, 5000)))
    for (day, _one), (following, _other) in itertools.pairwise(days):
        if day == following:
            raise refuse(_("{value} is given twice, with different hours"), date(day))
    return tuple(days)


def _write_exceptions(days: Any) -> list[dict[str, Any]]:
    return [{"day": day.isoformat(), "shifts": SHIFTS.write(shifts)} for day, shifts in days]


def _trims(value: Any) -> tuple[int, ...]:
    trims = _list(value, MARGIN.read, 4, least=2)
    if len(trims) == 3:
        raise BadValue(_("has 3 entries, and takes four, or two for bars"))
    return trims


def _recipe(value: Any) -> dict[str, int]:
    if not isinstance(value, dict):
        raise refuse(_("“{value}” is not a list of parts with their quantities"), value)
    recipe = {}
    for part, count in value.items():
        try:
            recipe[_text(part)] = _whole(count, 0, MAX_QUANTITY)
        except BadValue as bad:
            raise BadValue(f"{part}: {bad}") from None
    return recipe


def _colours(value: Any) -> dict[str, str]:
    if not isinstance(value, dict):
        raise refuse(_("“{value}” is not a list of roles with their colours"), value)
    for role, colour in value.items():
        if not _text(role) or not _text(colour):
            raise refuse(_("“{value}” is not a role with its colour"), f"{role}: {colour}")
    return dict(value)


def _defect(value: Any) -> Defect:
    if not isinstance(value, dict) or not {"x", "length"} <= value.keys():
        raise refuse(_("“{value}” is not a defect with its x, y, length and width"), value)
    x, y, width = (MARGIN.read(value.get(key, 0)) for key in ("x", "y", "width"))
    return Defect(x, y, SIZE.read(value["length"]), width)


def _write_defects(defects: Any) -> list[dict[str, float]]:
    rows = ({key: to_mm(size) for key, size in defect._asdict().items()} for defect in defects)
    return [row if row["width"] else {"x": row["x"], "length": row["length"]} for row in rows]


def choice(labels: Mapping[str, str]) -> Kind:
    def read(value: Any) -> str:
        if not isinstance(value, str) or value not in labels:
            # A file holds the code, while a cell also takes the label.
            both = (c if _(t).lower() == c else f"{_(t)} ({c})" for c, t in labels.items())
            raise refuse(_("“{value}” is not one of: {choices}"), value, choices=", ".join(both))
        return value

    return Kind("choice", read, choices=labels)


TEXT = Kind("text", _text)
FLAG = Kind("flag", _flag)
SIZE = Kind("length", lambda value: from_mm(_number(value, 0.001, MAX_MM)), to_mm)
MARGIN = Kind("length", lambda value: from_mm(_number(value, 0, MAX_MM)), to_mm)
COUNT = Kind("count", lambda value: _whole(value, 0, MAX_QUANTITY))
AT_LEAST_ONE = Kind("count", lambda value: _whole(value, 1, MAX_QUANTITY))
PERIOD = Kind("count", lambda value: _whole(value, 1, MAX_PERIODS))
MONEY = Kind("money", lambda value: _number(value, 0, MAX_AMOUNT))
NUMBER = Kind("number", lambda value: _number(value, 0, MAX_QUANTITY))
RATE = Kind("number", lambda value: _number(value, 0, 10))
PER_PERIOD = Kind("numbers", lambda value: _list(value, NUMBER.read, MAX_PERIODS), list)
TRIMS = Kind("numbers", _trims, lambda value: list(map(to_mm, value)))
RECIPE = Kind("recipe", _recipe, dict)
COLOURS = Kind("colours", _colours, dict)
DEFECTS = Kind("defects", lambda value: _list(value, _defect, MAX_DEFECTS), _write_defects)
DUE = Kind("due", _due, _write_moment)
MOMENT = Kind("date", _moment, _write_moment)
DAY = Kind("date", _day, _write_moment)
DAY_COUNT = Kind("count", lambda value: _whole(value, 0, MAX_DAYS))
EXCEPTIONS = Kind("exceptions", _exceptions, _write_exceptions)
DAYS = Kind("dates", lambda value: _list(value, _day, 5000), lambda v: list(map(_write_moment, v)))
WEEKDAYS = Kind("weekdays", lambda value: _list(value, lambda d: _whole(d, 1, 7), 7, 1), list)
SHIFTS = Kind("shifts", _shifts, lambda value: list(map(_write_shift, value)))
MATERIAL_KIND = choice({"panel": N_("Panel"), "bar": N_("Bar")})
FIRST_CUT = choice(
    {"either": N_("Either way"), "length": N_("Along the length"), "width": N_("Along the width")}
)
SIDE = choice({"length": N_("Along the length"), "width": N_("Along the width")})
PERIOD_LENGTH = choice({"week": N_("A week"), "month": N_("A month")})
PRIORITY = choice(
    {"low": N_("Low"), "normal": N_("Normal"), "high": N_("High"), "urgent": N_("Urgent")}
)
FAMILY = choice({name: family.label for name, family in FAMILIES.items()})
