"""Quantities spread over several columns: one for each period, material or product."""

from __future__ import annotations

import itertools
import re
from collections.abc import Sequence

from moveleira_gui.files.lists.grid import Cell, rough_number
from moveleira_gui.files.lists.material_names import is_finish, split_name
from moveleira_gui.files.lists.vocabulary import BOARDS, ideas_of, words_of
from moveleira_gui.files.notation import fold
from moveleira_gui.files.words import listed

Spread = dict[int, dict[str, Cell]]  # a column, and what its title says of its quantities

_PERIOD = "|".join(sorted(listed("period"), reverse=True))
_NUMBERED = re.compile(
    rf"(?:\w+\.? )?(?:{_PERIOD})\W*(\d{{1,3}})(?:\D.*)?|(\d\d?)[ao.]* (?:{_PERIOD})"
)
_DAY = re.compile(r"\d\d?/\d\d?(?:/\d{2,4})?|\d\d?[.-]\d\d?[.-]\d{2,4}|\d{4}-\d\d-\d\d(?:t.*)?")
_LARGEST_COUNT = 500  # of one part; a column of larger numbers holds areas or sizes


def periods(header: Sequence[str], below: Sequence[Sequence[Cell]]) -> Spread:
    """Return the columns that each count one period's quantities, if there are several."""
    named = periods_named(header)
    return named if len(named) > 1 and counts_in(list(named), below) else {}


def periods_named(header: Sequence[str]) -> Spread:
    """Return the period of each title that names one, and its due date if it is a day.

    Weeks keep their numbers. Months, days, and weeks that pass a new year count from 1.
    """
    titles = {k: fold(text) for k, text in enumerate(header)}
    weeks = {k: int(m[1] or m[2]) for k, text in titles.items() if (m := _NUMBERED.fullmatch(text))}
    days = [k for k, text in titles.items() if _DAY.fullmatch(text)]
    named = [k for k in titles if re.sub(r"[\W\d]+|feira", "", titles[k]) in listed("calendar")]
    columns = max(list(weeks), days, named, key=len)
    numbers = [weeks.get(k, 0) for k in columns]
    if not all(a < b for a, b in itertools.pairwise([0, *numbers])):
        numbers = list(range(1, len(columns) + 1))
    return {
        k: {"period": float(period)} | ({"due": header[k]} if k in days else {})
        for k, period in zip(columns, numbers, strict=True)
    }


def materials(header: Sequence[str], below: Sequence[Sequence[Cell]]) -> Spread:
    """Return the columns that each count the pieces of the board named in their title."""
    columns = [k for k, text in enumerate(header) if _is_board(text)]
    if not are_counts(columns, below):
        return {}
    return {k: {"material": re.sub(r"(?i)^q\w+\W+", "", header[k])} for k in columns}


def are_counts(columns: Sequence[int], below: Sequence[Sequence[Cell]]) -> bool:
    counts = counts_in(columns, below)
    return bool(counts) and all(n == int(n) and n <= _LARGEST_COUNT for n in counts)


def adds_up(spread: Spread, total: int, below: Sequence[Sequence[Cell]]) -> bool:
    """Return whether column `total` is the sum of the spread columns in half the rows or more."""
    rows = [row for row in below if total < len(row) and rough_number(row[total])]
    equal = sum(sum(counts_in(list(spread), [row])) == rough_number(row[total]) for row in rows)
    return equal >= len(rows) / 2


def _is_board(title: str) -> bool:
    base, thickness = split_name(title)[:2]
    is_named = BOARDS & set(words_of(title)) - {"chapa"} or is_finish(title)
    return bool(is_named or (thickness and not base)) and ideas_of(title) <= {"quantity", "sheet"}


def counts_in(columns: Sequence[int], below: Sequence[Sequence[Cell]]) -> list[float]:
    """Return the numbers in these columns, or none if they mostly hold something else."""
    cells = [row[k] for row in below for k in columns if k < len(row) and row[k] not in ("", "-")]
    numbers = [value for value in map(rough_number, cells) if value is not None]
    return numbers if len(numbers) > len(cells) / 2 else []
