"""Numbers, lengths, dates and yes-or-no as people write them, in Portuguese, English or Spanish.

Where text can be read two ways (2.750, 01/02/2027), the caller says which way is meant.
"""

from __future__ import annotations

import datetime
import re
import unicodedata
from functools import lru_cache

from moveleira_gui.clock import present
from moveleira_gui.files.words import VOCABULARY, listed, meanings_in
from moveleira_gui.i18n import _, language
from moveleira_gui.shop.lengths import UNITS
from moveleira_gui.shop.project.values import refuse

UNIT_NAMES = meanings_in("units")
FLAGS = dict.fromkeys(listed("yes"), True) | dict.fromkeys(listed("no"), False)
_MONTHS = VOCABULARY["words"]["months"].split()
_MONTH = {name: k for k, names in enumerate(_MONTHS, 1) for name in names.split("|")}

ISO_WEEK = re.compile(r"(\d{4})[-/ ]?[ws](\d\d?)(?:-([1-7]))?")

_LONGEST = 60  # characters; nothing longer is a number or a date
_PLAIN = re.compile(r"[+-]?(?:[0-9]+(?:[.,][0-9]*)?|[.,][0-9]+)(?:e[+-]?[0-9]{1,2})?")
_GROUPED = re.compile(r"([+-]?[1-9][0-9]{0,2}([., '])[0-9]{3}(?:\2[0-9]{3})*)(?:([.,])([0-9]+))?")
_TWO_WAYS = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_FRACTION = re.compile(r"(?:([0-9]+)[ -]+)?([0-9]+) ?/ ?(2|4|8|16|32|64|128|256)")
_FEET = re.compile(r"([0-9.,]+) ?(?:'(?!')|ft\.?|feet|foot)[ -]*(.*)")
_WITH_UNIT = re.compile(r"(.*?) ?([a-z]+|\"|'')\.?")
_CURRENCY = re.compile(r"^(?:r\$|us\$|[$€£]|brl|usd|eur) ?| ?(?:r\$|[$€£]|brl|usd|eur|reais)$")
_COUNTED = re.compile(r"^x ?| ?(?:x|un|und|unid|unidades?|u|uds?|pcs?|pecas?|pzas?|pieces?|ea)\.?$")
_CLOCK = re.compile(r"[ t,]+(?:as )?(\d\d?)[:h](\d\d)?(?::(\d\d)(?:\.\d+)?)? ?(am|pm)?z?$")
_SIGNS = str.maketrans("−–—⁄”“″’‘′×", "---/\"\"\"'''x")


@lru_cache(maxsize=1 << 16)
def fold(text: str) -> str:
    """Return the text in lower case, without accents, invisible characters or repeated spaces."""
    if not text.isascii():
        text = re.sub("(?=[¼-¾⅛-⅞])", " ", text).translate(_SIGNS)
        letters = unicodedata.normalize("NFKD", text).translate(_SIGNS)
        text = "".join(c for c in letters if unicodedata.category(c) not in ("Mn", "Cf"))
    return " ".join(text.lower().split())


def local_decimal(code: str = "") -> str:
    """Return the decimal mark of the language with this code, or else of the current one."""
    return "," if (code or language()) == "pt" else "."


def local_day_first(code: str = "") -> bool:
    return (code or language()) == "pt"


def decimal_mark(text: str) -> str | None:
    """Return the decimal mark that a written number proves, "?" if it reads two ways, or None."""
    found = re.search(r"[0-9.,]*[0-9]", text)
    digits = found[0] if found else ""
    if _TWO_WAYS.fullmatch(digits):
        return "?"
    if grouped := _GROUPED.fullmatch(digits):
        return "." if grouped[2] == "," else ","
    marks = set(digits) & {".", ","}
    return marks.pop() if marks and _PLAIN.fullmatch(digits) else None


def _number(text: str, decimal: str) -> float | None:
    if len(text) > _LONGEST:
        return None
    if _PLAIN.fullmatch(text) and (decimal in text or not _TWO_WAYS.fullmatch(text)):
        return float(text.replace(",", "."))
    if (grouped := _GROUPED.fullmatch(text)) and grouped[2] != grouped[3]:
        return float(f"{grouped[1].replace(grouped[2], '')}.{grouped[4] or 0}")
    return None


def tidy(value: float) -> int | float:
    """Return a whole number as an int, so that it is written without ".0"."""
    return int(value) if value == int(value) else value


def parse_number(text: str, decimal: str) -> int | float:
    """Return the number in a text, which may carry a currency, a word for pieces or a "%"."""
    bare = _COUNTED.sub("", _CURRENCY.sub("", fold(text)))
    value = _number(bare.removesuffix("%").rstrip(), decimal)
    if value is None:
        raise refuse(_("“{value}” is not a number"), text)
    return tidy(round(value / 100, 12) if bare.endswith("%") else value)


def split_unit(text: str) -> tuple[str, str | None]:
    """Split a written length into the text of its number and the unit that it names, if any."""
    bare = fold(text).lstrip("~≈ ")
    found = _WITH_UNIT.fullmatch(bare) if len(bare) <= _LONGEST else None
    return (found[1], UNIT_NAMES[found[2]]) if found and found[2] in UNIT_NAMES else (bare, None)


def is_fraction(text: str) -> bool:
    return bool(_FRACTION.fullmatch(split_unit(text)[0]))


def parse_length(text: str, decimal: str, unit: str = "mm") -> int | float:
    """Return a written length in millimetres, or raise a BadValue.

    A unit in the text wins over the one given, and a fraction with no unit is in inches.
    """
    bare, named = split_unit(text)
    feet: float | None = 0
    if found := _FEET.fullmatch(bare):
        feet, bare, named = _number(found[1], decimal), found[2] or "0", named or "in"
    if len(bare) <= _LONGEST and (found := _FRACTION.fullmatch(bare)):
        value: float | None = int(found[1] or 0) + int(found[2]) / int(found[3])
        named = named or "in"
    else:
        value = _number(bare, decimal)
    if value is None or feet is None or (feet and named != "in"):
        raise refuse(_("“{value}” is not a length"), text)
    return tidy(round((12 * feet + value) * UNITS[named or unit], 3))


def split_size(text: str) -> list[str]:
    """Split a size such as "275 x 183 cm" into its sides. The last unit goes to those with none."""
    sides = re.split(r" ?[x*] ?", fold(text))
    unit = split_unit(sides[-1])[1]
    return [f"{side} {unit}" if unit and not split_unit(side)[1] else side for side in sides]


def parse_flag(text: str) -> bool:
    flag = FLAGS.get(fold(text))
    if flag is None:
        raise refuse(_("“{value}” is neither yes nor no"), text)
    return flag


def parse_date(text: str, day_first: bool) -> datetime.date:
    """Return the day, or the day and time, that a text names, or raise a BadValue.

    Without a year, the date takes the year that brings it nearest to today.
    """
    bare = fold(text)[: _LONGEST + 1]
    clock = _CLOCK.search(bare)
    try:
        day = _day(bare[: clock.start()] if clock else bare, day_first)
        if not clock:
            return day
        hour, minute, second = (int(part or 0) for part in clock.groups()[:3])
        if clock[4] and hour <= 12:
            hour = hour % 12 + (12 if clock[4] == "pm" else 0)
        return datetime.datetime.combine(day, datetime.time(hour, minute, second))
    except (ValueError, OverflowError):
        raise refuse(_("“{value}” is not a date"), text) from None


def _day(text: str, day_first: bool) -> datetime.date:
    if week := ISO_WEEK.fullmatch(text):  # what is due in a week is due by its Friday
        return datetime.date.fromisocalendar(int(week[1]), int(week[2]), int(week[3] or 5))
    numbers = re.findall("[0-9]+", text)
    # A weekday's name comes first, and Spanish "mar" is both a Tuesday and March.
    months = [_MONTH[word[:3]] for word in re.findall("[a-z]{3,}", text) if word[:3] in _MONTH]
    if len(numbers) == 1 and len(text) == len("20270131") and not months:
        numbers = [text[:4], text[4:6], text[6:]]
    if months:
        numbers.insert(1, str(months[-1]))
    if not 2 <= len(numbers) <= 3 or (len(numbers) == 2 and not months and "/" not in text):
        raise ValueError(text)
    if len(numbers[0]) == len("2027"):
        numbers.reverse()
    elif not months:
        first, second = int(numbers[0]), int(numbers[1])
        if second > 12 or (not day_first and first <= 12):
            numbers[:2] = numbers[1], numbers[0]
    day, month, *year = map(int, numbers)
    if year:
        return datetime.date(year[0] + 2000 if year[0] < 100 else year[0], month, day)
    today = present().date()
    return datetime.date(today.year + round((today.month - month) / 12), month, day)
