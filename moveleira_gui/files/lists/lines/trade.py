"""Checks of a list against the trade's habits: a size that no shop would have is asked about."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from moveleira_gui.files.lists.given import LARGEST
from moveleira_gui.files.lists.grid import text_of
from moveleira_gui.files.lists.lines.conventions import UNIT_LABELS
from moveleira_gui.files.lists.lines.scale import is_large_part
from moveleira_gui.files.lists.material_names import COMMON_THICKNESSES
from moveleira_gui.files.lists.merging.materials import shown_size
from moveleira_gui.files.lists.reading import ListLine, Reading
from moveleira_gui.files.notation import split_unit, tidy
from moveleira_gui.i18n import _
from moveleira_gui.shop.lengths import UNITS

# Millimetres.
_TINY, _NARROW_SIDE, _SHORT_SIDE = 8, 40, 120  # least sizes: any part's, then a large part's
_THINNEST, _THICKEST = 2, 80
_SMALLEST = {"sheet": 400, "bar": 500, "thickness": 2, "kerf": 1, "trim": 1, "height": 10}
_MOST_METRES = 3.7
_SIDES = ("length", "width")


def check_sizes(reading: Reading) -> None:
    """Ask about implausible thicknesses, sides and typed sizes, and apply the answers."""
    cut = [line for line in reading.lines_of("parts", "bill") if "length" in line.values]
    cut = [line for line in cut if not line.faults]
    panels = [line for line in cut if line.values.keys() >= {"width", "thickness"}]
    _check_thick(reading, [line for line in panels if line.values["thickness"] > _THICKEST])
    _check_thin(reading, [line for line in panels if line.values["thickness"] < _THINNEST])
    _check_small(
        reading,
        [line for line in cut if _small_sides(line) and line.row not in line.table.left_out],
    )
    _check_typed_sizes(reading)
    for table in reading.tables:
        table.lines = [line for line in table.lines if line.row not in table.left_out]


def _ask(
    reading: Reading,
    key: str,
    lines: Sequence[ListLine],
    text: str,
    fixes: dict[str, tuple[str, Callable[[ListLine], object]]],
    assumed: str,
    *,
    is_sure: bool = False,
) -> None:
    """Ask whether to keep, correct or leave out these lines, and apply the answer.

    `fixes` gives each correction's label, and the function that applies it to a line.
    """
    choices = {"keep": _("It is right")} | {answer: fix[0] for answer, fix in fixes.items()}
    choices["skip"] = _("Leave them out")
    answer = reading.recheck(key, lines, text, choices, assumed, is_sure=is_sure)
    for line in lines if answer != "keep" else ():
        if answer == "skip":
            line.table.left_out[line.row] = "off"
        else:
            fixes[answer][1](line)


def _rescale(line: ListLine, unit: str) -> None:
    for side in _small_sides(line):
        line.values[side] = tidy(round(_written(line, side) * UNITS[unit], 3))


def _written(line: ListLine, role: str) -> float:
    return float(line.values[role] / UNITS[line.table.unit or "mm"])


def _check_thick(reading: Reading, lines: list[ListLine]) -> None:
    def swap(line: ListLine) -> None:
        values, thinnest = line.values, min(_SIDES, key=line.values.__getitem__)
        values[thinnest], values["thickness"] = values["thickness"], values[thinnest]

    if lines:
        text = _("a board of {size} is too thick.").format(
            size=shown_size([lines[0].values["thickness"]])
        )
        is_swapped = all(min(line.values[side] for side in _SIDES) <= 50 for line in lines)
        fixes: Any = {"smallest": (_("The smallest size is the thickness"), swap)}
        _ask(reading, "thick", lines, text, fixes, "smallest" if is_swapped else "keep")


def _check_thin(reading: Reading, lines: list[ListLine]) -> None:
    def tenfold(line: ListLine) -> None:
        line.values["thickness"] = tidy(round(10 * line.values["thickness"], 3))

    if lines:
        sizes = {round(10 * line.values["thickness"], 3) for line in lines}
        text = _("a board of {size} is too thin.").format(size=shown_size([min(sizes) / 10]))
        is_in_cm = max(sizes) > 10 and sizes <= COMMON_THICKNESSES | {3}
        is_band = max(sizes) < 10 and any("type" in line.cells for line in lines)
        assumed = "cm" if is_in_cm else "skip" if is_band else "keep"
        _ask(reading, "thin", lines, text, {"cm": (_(UNIT_LABELS["cm"]), tenfold)}, assumed)


def _small_sides(line: ListLine) -> list[str]:
    sides = {side: line.values[side] for side in _SIDES if side in line.values}
    is_large = len(sides) > 1 and is_large_part(line.values.get("name", ""))
    least = _SHORT_SIDE if is_large and max(sides.values()) < _SHORT_SIDE else _NARROW_SIDE
    is_plain = not split_unit(text_of(line.cells["length"]))[1] and line.table.unit in ("mm", "cm")
    is_metres = is_plain and _written(line, "length") <= _MOST_METRES
    return [
        s
        for s, size in sides.items()
        if size < (least if is_large else _TINY) or (is_metres and s == "length")
    ]


def _check_small(reading: Reading, lines: list[ListLine]) -> None:
    if lines:
        written = [_written(line, side) for line in lines for side in _small_sides(line)]
        is_metric = all(line.table.unit in ("mm", "cm") for line in lines)
        units = ["m"] if max(written) <= _MOST_METRES else []
        if all(line.table.unit == "mm" for line in lines):
            units.append("cm")
        fixes: Any = {u: (_(UNIT_LABELS[u]), partial(_rescale, unit=u)) for u in units if is_metric}
        is_long = all(
            "length" in _small_sides(line) or is_large_part(line.values.get("name", ""))
            for line in lines
        )
        text = _("a side of {size} is very small. What is its unit?")
        text = text.format(size=shown_size([lines[0].values[_small_sides(lines[0])[0]]]))
        likely = "m" if "m" in fixes and is_long else "keep"
        # A side or a door of 1.80 can only be in metres, while one of 2 may have lost its digits.
        is_sure = likely == "m" and all(size % 1 for size in written)
        is_sure &= all(is_large_part(line.values.get("name", "")) for line in lines)
        _ask(reading, "small", lines, text, fixes, likely, is_sure=is_sure)


def _check_typed_sizes(reading: Reading) -> None:
    """Ask for the unit of each size that was typed with none, if it may not be millimetres."""
    hints = reading.hints
    own = next((table.unit for table in reading.tables if table.unit not in (None, "mm")), None)
    given: dict[str, Any] = {
        **hints.saw,
        "sheet": hints.sheet,
        "bar": hints.bar,
        "thickness": hints.thickness,
    }
    for name in hints.unitless:
        sizes = given[name] if name == "sheet" else [given[name]]
        is_small = 0 < max(sizes) < _SMALLEST[name]
        units = [own] if own else ["cm", "in", "m"] if is_small else []
        units = [u for u in units if _SMALLEST[name] <= max(sizes) * UNITS[u] <= LARGEST[name]]
        if units or is_small:
            scaled = {
                u: [tidy(round(size * UNITS[u], 3)) for size in sizes] for u in ["mm", *units]
            }
            flag = "saw-height" if name == "height" else name
            text = _("--{flag} names no unit. Which size is meant?").format(flag=flag)
            choices = {unit: shown_size(each) for unit, each in scaled.items()}
            meant = scaled[
                reading.ask(flag, text, choices, units[0] if is_small and own and units else "mm")
            ]
            given[name] = tuple(meant) if name == "sheet" else meant[0]
    saw = {name: given.pop(name) for name in hints.saw}
    reading.hints = replace(hints, saw=saw, **given)
