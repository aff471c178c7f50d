"""Conversion between finished sizes, which include the edge bands, and cut sizes, which do not."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Any

from moveleira_gui.files.lists.lines.edges import band_thickness
from moveleira_gui.files.lists.merging.materials import shown_size, size_text
from moveleira_gui.files.lists.reading import ListTable, Reading
from moveleira_gui.files.lists.vocabulary import ideas_of
from moveleira_gui.files.notation import tidy
from moveleira_gui.i18n import _

Stored = dict[str, Any]
BAND_FIELDS = ("band_length_1", "band_length_2", "band_width_1", "band_width_2")
# Millimetres.
_THICKNESSES = (0, 0.4, 0.45, 0.5, 0.8, 1, 1.5, 2, 3)
_COMMONEST = 0.45


def says_finished(table: ListTable) -> bool | None:
    """Return whether the table's header or titles call its sizes finished, or None if silent."""
    of_sides = ideas_of(f"{table.role_title('length')} {table.role_title('width')}")
    of_titles = [ideas for ideas in map(ideas_of, table.titles) if "size" in ideas]
    for ideas in (of_sides, *of_titles):
        if ideas & {"raw", "final"}:
            return "raw" not in ideas
    return None


def converted(part: Stored, bands: Mapping[str, Stored], *, to_finished: bool) -> Stored:
    """Return the part with its bands' thickness added to its sides, or else taken off them."""
    sides = {}
    for side, fields in (("length", BAND_FIELDS[2:]), ("width", BAND_FIELDS[:2])):
        sizes = (bands.get(part.get(field, ""), {}).get("thickness") for field in fields)
        banded = sum(size for size in sizes if isinstance(size, int | float))
        if banded and side in part:
            sides[side] = tidy(round(part[side] + (banded if to_finished else -banded), 3))
    return part | sides


def ask_thickness(band: str, place: str, reading: Reading, *, resizes_others: bool) -> float:
    """Ask for a band's thickness, and return it in millimetres.

    No answer is suggested if it would resize the project's own parts (`resizes_others`).
    """
    named = band_thickness(band)
    sizes = {size_text(size): size for size in sorted({*_THICKNESSES, named or 0})}
    text = _("{place}: the sizes are finished ones. How thick is the band “{name}”?")
    answer = reading.ask(
        "band-" + "-".join(re.findall(r"\w+", band)),
        text.format(place=place, name=band),
        {answer: shown_size([size]) for answer, size in sizes.items()},
        None if resizes_others else size_text(named or _COMMONEST),
    )
    return sizes[answer]
