"""A field's stored value as the text of a table cell, and back, in the current language."""

from __future__ import annotations

import datetime
import itertools
import json
import re
from collections.abc import Callable
from decimal import Decimal
from functools import cache
from typing import Any

from moveleira_gui import i18n
from moveleira_gui.files import notation
from moveleira_gui.files.notation import fold, local_day_first, local_decimal
from moveleira_gui.i18n import _
from moveleira_gui.shop.plan.work_order import show_days
from moveleira_gui.shop.project.schema import Field
from moveleira_gui.shop.project.values import (
    DAY,
    EXCEPTIONS,
    MAX_DAYS,
    SHIFTS,
    BadValue,
    Kind,
    refuse,
)

_WEEKDAYS = {"en": "Mon Tue Wed Thu Fri Sat Sun", "pt": "seg ter qua qui sex sáb dom"}

_RANGE = re.compile(r"\s+(?:-|a|at[eé]|to)\s+|\s*(?:–|\.\.)\s*|(?<=/\d\d)-|(?<=/\d{4})-", re.I)
_HOURS = re.compile(r"(?<![\d/.-])\d\d?(?::\d\d|h|\s*(?:-|[aà]s)\s*\d\d?(?:[h,]|:\d|$)).*", re.I)
_CLOSED = re.compile(r"\b(?:no work|closed|off|sem trabalho|fechad[oa]|parada|folga)$", re.I)
_RELEASED_AS = {"Saw height": ("Altura da serra",)}


def parse_cell(field: Field, text: str, language: str = "") -> Any:
    """Return the value to store for typed or pasted text, or None for an empty cell.

    `language` is that of the text's numbers and dates, if it is not the current one. Text that does
    not suit the field raises a BadValue.
    """
    text = text.strip()
    if not text:
        return None
    kind = field.kind
    value = parse_choice(kind, text) if kind.choices else _PARSERS[kind.name](text, language)
    kind.read(value)
    return value


def show_cell(field: Field, value: Any) -> str:
    """Return text that `parse_cell` reads as the same value. A wrong value is shown as it is."""
    if value is None:
        return ""
    kind = field.kind
    try:
        kind.read(value)
    except BadValue:
        return _as_it_is(value)
    return _(kind.choices[value]) if kind.choices else _SHOWERS[kind.name](value)


def parse_choice(kind: Kind, text: str) -> str:
    """Return the choice that the text names, by its stored name or its label in any language.

    Commas are ignored. Text that names no choice raises a BadValue.
    """
    for value, label in kind.choices.items():
        if fold(text).replace(",", "") in (s.replace(",", "") for s in (value, *spellings(label))):
            return value
    labels = ", ".join(map(_, kind.choices.values()))
    raise refuse(_("“{value}” is not one of: {choices}"), text, choices=labels)


@cache
def spellings(label: str) -> tuple[str, ...]:
    """Return a label's folded spellings: in every language, and as released workbooks have it."""
    present = (i18n.translate(label, code) for code in i18n.LANGUAGES)
    return tuple(map(fold, (*present, *_RELEASED_AS.get(label, ()))))


def _as_it_is(value: Any) -> str:
    if isinstance(value, str):
        return value.encode("utf-8", "replace").decode()
    if isinstance(value, float):
        return _show_number(value)
    try:
        return json.dumps(value, ensure_ascii=False).encode("utf-8", "replace").decode()
    except (RecursionError, TypeError, ValueError):
        return "[…]"


def _entries(text: str) -> list[str]:
    return [entry.strip() for entry in re.split(r"[;\t\n]", text) if entry.strip()]


def _number(text: str, language: str) -> int | float:
    return notation.parse_number(text, local_decimal(language))


def _numbers(text: str, language: str) -> list[int | float]:
    between = r"[;\s]+|,\s+" if local_decimal(language) == "," else r"[;\s]+|,(?!\d{3}\b)"
    return [_number(entry, language) for entry in re.split(between, text) if entry]


def _date(text: str, language: str) -> str:
    return notation.parse_date(text, local_day_first(language)).isoformat()


def _dates(text: str, language: str) -> list[str]:
    # The comma of "Dec 25, 2027" does not separate two dates.
    entries = _entries(re.sub(r",(?! *\d{4}(?![\d/-]))", ";", text))
    return [day for entry in entries for day in _days(entry, language)]


def _days(text: str, language: str) -> list[str]:
    """Return the one day that a text names, or every day of a range such as "22/03 to 26/03"."""
    ends = [_date(end, language) for end in _RANGE.split(text, maxsplit=1)]
    first, last = (DAY.read(ends[end]) for end in (0, -1))
    if not 0 <= (last - first).days <= MAX_DAYS:
        raise refuse(_("“{value}” must end after it starts, and within a year"), text)
    return [(first + datetime.timedelta(k)).isoformat() for k in range((last - first).days + 1)]


def _exceptions(text: str, language: str) -> list[dict[str, Any]]:
    """Read entries such as "06/03 08:00-12:00" and "22/03 to 26/03". No hours mean no work."""
    rows: list[dict[str, Any]] = []
    days: list[dict[str, Any]] = []
    for entry in _entries(text):
        hours = _HOURS.search(entry)
        if dates := _CLOSED.sub("", entry[: hours.start()] if hours else entry).strip(" :,"):
            days = [{"day": day, "shifts": []} for day in _days(dates, language)]
            rows += days
        elif not days:
            raise refuse(_("“{value}” is not a day with its shifts"), entry)
        for day in days:  # hours with no date of their own go with the days before them
            day["shifts"] += _shifts(hours[0]) if hours else []
    return rows


def _due(text: str, language: str) -> int | float | str:
    try:
        return _number(text.removesuffix("min"), language)
    except BadValue:
        return _date(text, language)


def _weekday(text: str) -> int:
    for names in (*_WEEKDAYS.values(), "1 2 3 4 5 6 7"):
        if text[:3] in fold(names).split():
            return fold(names).split().index(text[:3]) + 1
    raise refuse(_("“{value}” is not a day of the week"), text)


def _weekdays(text: str) -> list[int]:
    days: set[int] = set()
    spans = re.sub(r" (?:a|to|-) ", "-", fold(text).replace("-feira", ""))
    for span in re.findall(r"[^;, ]+", spans):
        first, last = (_weekday(span.split("-")[end]) for end in (0, -1))
        days.update((first + step - 1) % 7 + 1 for step in range((last - first) % 7 + 1))
    return sorted(days)


def _shifts(text: str) -> list[str]:
    def clock(found: re.Match[str]) -> str:
        return f"{found[1]:0>2}:{found[2] or '00'}"

    spans = re.sub(r" ?(?:-|\bas\b|\ba\b|\bto\b) ?", "-", fold(text.replace("\n", ";")))
    return re.findall(r"[^;, ]+", re.sub(r"(\d\d?)(?:[:h](\d\d)?)?", clock, spans))


def _recipe(text: str, language: str) -> dict[str, int | float]:
    recipe: dict[str, int | float] = {}
    for entry in _entries(text):
        part, count = entry.rsplit(":", 1) if ":" in entry else (entry, "1")
        recipe[part.strip()] = recipe.get(part.strip(), 0) + _number(count, language)
    return recipe


def _colours(text: str) -> dict[str, str]:
    """Read a finish's colours from entries such as "body: oak; front: white"."""
    pairs = (entry.partition(":") for entry in _entries(text))
    return {role.strip(): colour.strip() for role, _colon, colour in pairs}


def _defects(text: str, language: str) -> list[dict[str, float]]:
    """Read entries such as "300 x 120 @ 0 x 1730": a size, and where its near corner lies."""
    defects = []
    for entry in _entries(text):
        size, _at, place = (re.split(r"[x×]", half.lower()) for half in entry.partition("@"))
        if "@" not in entry or not len(size) == len(place) <= 2:
            raise refuse(
                _("“{value}” is not a size and a place, such as 300 x 120 @ 0 x 50"), entry
            )
        names = ("x", "y")[: len(place)] + ("length", "width")[: len(size)]
        sides = (notation.parse_length(n.strip(), local_decimal(language)) for n in place + size)
        defects.append(dict(zip(names, sides, strict=True)))
    return defects


def _show_defect(defect: dict[str, float]) -> str:
    sides = 2 if defect.get("width") else 1
    halves = (("length", "width")[:sides], ("x", "y")[:sides])
    return " @ ".join(" x ".join(_show_number(defect.get(k, 0)) for k in half) for half in halves)


def _show_pairs(pairs: dict[str, Any]) -> str:
    return "; ".join(f"{name}: {value}" for name, value in pairs.items())


def _show_number(value: float, least_decimals: int = 0) -> str:
    """Write a number with every digit and no grouping, so that editing never rounds a cell."""
    whole, _point, decimals = format(Decimal(repr(value)), "f").partition(".")
    decimals = decimals.rstrip("0").ljust(least_decimals, "0")
    return whole + (local_decimal() + decimals if decimals else "")


def _show_date(value: str) -> str:
    moment = datetime.datetime.fromisoformat(value)
    if len(value) <= len("2000-01-01"):
        return i18n.date(moment.date())
    return f"{i18n.date(moment.date())} {moment:%H:%M:%S}".removesuffix(":00")


def _show_ranges(days: list[tuple[datetime.date, str]]) -> str:
    """Write each day with its text, and join days that follow each other with the same text."""
    entries = []
    for (_offset, text), same in itertools.groupby(
        enumerate(days), lambda each: (each[1][0].toordinal() - each[0], each[1][1])
    ):
        own = [day for _place, (day, _text) in same]
        for first in range(0, len(own), MAX_DAYS):
            span = own[first : first + MAX_DAYS]
            entries.append(f"{show_days(span[0], span[-1])} {text}".strip())
    return "; ".join(entries)


def _show_exceptions(rows: list[Any]) -> str:
    hours = ((day, ", ".join(SHIFTS.write(shifts))) for day, shifts in EXCEPTIONS.read(rows))
    return _show_ranges([(day, text or _("no work")) for day, text in hours])


def _joined(show: Callable[[Any], str]) -> Callable[[Any], str]:
    return lambda values: "; ".join(map(show, values))


_PARSERS: dict[str, Callable[[str, str], Any]] = {
    "text": lambda text, _language: text,
    "flag": lambda text, _language: notation.parse_flag(text),
    "length": lambda text, language: notation.parse_length(text, local_decimal(language)),
    "count": _number,
    "money": _number,
    "number": _number,
    "numbers": _numbers,
    "recipe": _recipe,
    "colours": lambda text, _language: _colours(text),
    "defects": _defects,
    "due": _due,
    "date": _date,
    "dates": _dates,
    "exceptions": _exceptions,
    "weekdays": lambda text, _language: _weekdays(text),
    "shifts": lambda text, _language: _shifts(text),
}
_SHOWERS: dict[str, Callable[[Any], str]] = {
    "text": str,
    "flag": lambda value: _("Yes") if value else _("No"),
    "length": _show_number,
    "count": _show_number,
    "money": lambda value: _show_number(value, 2),
    "number": _show_number,
    "numbers": _joined(_show_number),
    "recipe": _show_pairs,
    "colours": _show_pairs,
    "defects": _joined(_show_defect),
    "due": lambda value: _show_date(value) if isinstance(value, str) else _show_number(value),
    "date": _show_date,
    "dates": lambda days: _show_ranges([(DAY.read(day), "") for day in days]),
    "exceptions": _show_exceptions,
    "weekdays": _joined(lambda day: _WEEKDAYS[i18n.language()].split()[int(day) - 1]),
    "shifts": _joined(str),
}
