"""The unit of a list that names none, from what is known of furniture and its sheets."""

from __future__ import annotations

import statistics
from collections.abc import Sequence
from typing import NamedTuple

from moveleira_gui.files.lists.grid import text_of
from moveleira_gui.files.lists.reading import ListTable
from moveleira_gui.files.lists.vocabulary import words_of
from moveleira_gui.files.words import listed

Sizes = Sequence[Sequence[float]]  # each row's sides as written, the longer first

_LONGEST_SHEET_CM, _WIDEST_SHEET_CM = 370, 220
_LONGEST_SHEET_IN, _LONGEST_BAR_M = 145, 12


def is_large_part(name: str) -> bool:
    """Return whether a name is that of a side, a door or another part that is never small."""
    return not listed("large_parts").isdisjoint(words_of(name)[:1])


def surely_millimetres(sizes: Sizes) -> bool:
    """Return whether the sizes are too large to be in any unit but millimetres.

    One worktop of 305 among sides of 72 is not enough, since that list is in centimetres.
    """
    lengths = [size[0] for size in sizes]
    is_odd_one = len(lengths) > 2 and statistics.median(lengths) < 150
    return max(lengths) > _LONGEST_SHEET_CM or (max(lengths) >= 300 and not is_odd_one)


class UnitGuess(NamedTuple):
    """The likely unit of a list that names none, and whether it is beyond doubt."""

    unit: str | None  # None where two units are as likely as each other
    is_sure: bool = False  # no other unit gives parts that a shop would cut


def likely_unit(table: ListTable, sizes: Sizes, thicknesses: Sequence[float]) -> UnitGuess:
    """Guess the unit of a table's sides from their sizes and the parts' names."""
    sides = [side for size in sizes for side in size]
    largest, are_panels = max(sides), any(len(size) > 1 for size in sizes)
    is_metric = table.language in ("pt", "es") or any(size >= 2.5 for size in thicknesses)
    in_sixteenths = all(side * 16 % 1 == 0 for side in sides)
    if largest * 100 <= _LONGEST_SHEET_CM and (are_panels or is_metric or not in_sixteenths):
        return UnitGuess("m", is_sure=True)
    if largest <= _LONGEST_BAR_M:
        return UnitGuess("m" if is_metric and not are_panels else None)
    if not is_metric and in_sixteenths and largest <= _LONGEST_SHEET_IN:
        has_quarters = any(side * 2 % 1 for side in sides) or {0.25, 0.75} & set(thicknesses)
        return UnitGuess("in" if has_quarters else None)
    if any(size[1] > _WIDEST_SHEET_CM for size in sizes if len(size) > 1):
        return UnitGuess("mm", is_sure=True)
    is_furniture = any(is_large_part(text_of(line.cells.get("name", ""))) for line in table.lines)
    usual = statistics.median(sides)
    has_tenths = sum(side % 1 > 0 for side in sides) > len(sides) / 8
    if (
        usual < 80
        and are_panels
        and (is_furniture or has_tenths or largest < 100 or len(sizes) > 5)
    ):
        return UnitGuess("cm", is_sure=is_furniture and is_metric)
    # A few small parts may well be in millimetres, but not a door or a side.
    are_small = usual >= 80 and not is_furniture and (are_panels or len(sizes) < 3)
    return UnitGuess("mm" if are_small else None)
