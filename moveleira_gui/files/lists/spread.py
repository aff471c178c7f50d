"""Quantities spread over several columns: one for each week, month, day or material."""

from __future__ import annotations

import itertools
import re
from collections.abc import Sequence

from moveleira_gui.files.lists.grid import Cell, rough_number
from moveleira_gui.files.lists.material_names import is_finish, split_name
from moveleira_gui.files.lists.vocabulary import BOARDS, ideas_of, phrases, words_of
from moveleira_gui.files.notation import fold

Spread = dict[int, dict[str, Cell]]  # a column, and what its title says of its quantities

_PERIOD = "semanas?|sem|s|weeks?|wk|w|periodos?|periods?|p|mes|month|dia|day"
_NUMBERED = re.compile(
    rf"(?:\w+\.? )?(?:{_PERIOD})\W*(\d{{1,3}})(?:\D.*)?|(\d\d?)[ao.]* (?:{_PERIOD})"
)
_DAY = re.compile(r"\d\d?/\d\d?(?:/\d{2,4})?|\d\d?[.-]\d\d?[.-]\d{2,4}|\d{4}-\d\d-\d\d(?:t.*)?")
_CALENDAR = phrases(
    "jan ene feb fev mar apr abr may mai jun jul aug ago sep set oct out nov dec dez dic "
    "janeiro fevereiro marco abril maio junho julho agosto setembro outubro novembro dezembro "
    "january february march april june july august september october november december "
    "enero febrero marzo mayo junio julio septiembre octubre noviembre diciembre "
    "seg ter qua qui sex sab segunda terca quarta quinta sexta sabado "
    "mon tue wed thu fri sat monday tuesday wednesday thursday friday saturday"
)
_LARGEST_COUNT = 500  # of one part; a column of larger numbers holds areas or sizes


def periods(header: Sequence[str], below: Sequence[Sequence[Cell]]) -> Spread:
    """Weeks keep their numbers. Months, days, and weeks that pass a new year count from 1."""
    titles = {k: fold(text) for k, text in enumerate(header)}
    weeks = {k: int(m[1] or m[2]) for k, text in titles.items() if (m := _NUMBERED.fullmatch(text))}
    days = [k for k, text in titles.items() if _DAY.fullmatch(text)]
    named = [k for k in titles if re.sub(r"[\W\d]+|feira", "", titles[k]) in _CALENDAR]
    columns = max(list(weeks), days, named, key=len)
    if len(columns) < 2 or not _counts(columns, below):
        return {}
    numbers = [weeks.get(k, 0) for k in columns]
    if not all(a < b for a, b in itertools.pairwise([0, *numbers])):
        numbers = list(range(1, len(columns) + 1))
    return {
        k: {"period": float(period)} | ({"due": header[k]} if k in days else {})
        for k, period in zip(columns, numbers, strict=True)
    }


def materials(header: Sequence[str], below: Sequence[Sequence[Cell]]) -> Spread:
    columns = [k for k, text in enumerate(header) if _is_board(text)]
    counts = _counts(columns, below)
    if not counts or not all(n == int(n) and n <= _LARGEST_COUNT for n in counts):
        return {}
    return {k: {"material": re.sub(r"(?i)^q\w+\W+", "", header[k])} for k in columns}


def adds_up(spread: Spread, total: int, below: Sequence[Sequence[Cell]]) -> bool:
    """Whether the column `total` is their sum in most rows, and so says nothing more."""
    rows = [row for row in below if total < len(row) and rough_number(row[total])]
    equal = sum(sum(_counts(list(spread), [row])) == rough_number(row[total]) for row in rows)
    return equal >= len(rows) / 2


def _is_board(title: str) -> bool:
    base, thickness = split_name(title)[:2]
    is_named = BOARDS & set(words_of(title)) - {"chapa"} or is_finish(title)
    return bool(is_named or (thickness and not base)) and ideas_of(title) <= {"quantity", "sheet"}


def _counts(columns: Sequence[int], below: Sequence[Sequence[Cell]]) -> list[float]:
    """The numbers in these columns, or none if they mostly hold something else."""
    cells = [row[k] for row in below for k in columns if k < len(row) and row[k] not in ("", "-")]
    numbers = [value for value in map(rough_number, cells) if value is not None]
    return numbers if len(numbers) > len(cells) / 2 else []
