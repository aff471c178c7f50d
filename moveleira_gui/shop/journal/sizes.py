"""The sizes at which parts are cut, so that the journal can tell when a part has been resized.

The journal counts a piece under its part's code only while it has the part's present size. Any
other piece is counted under a name of its own, which no order asks for.
"""

from __future__ import annotations

import contextlib
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from moveleira_gui.shop.project import Document
from moveleira_gui.shop.values import MARGIN, BadValue

_OTHER_SIZE = "\0"  # parts a code from a size, and cannot be typed


class Shape(NamedTuple):
    """A part's size to cut, in micrometres, and whether it may be turned on the sheet."""

    length: int
    width: int
    may_turn: bool

    def matches(self, size: Sequence[int]) -> bool:
        length, width = size
        is_turned = self.may_turn and (width, length) == self[:2]
        return is_turned or (length, width) == self[:2]


def shapes_of(document: Document) -> dict[str, Shape]:
    """Return the shape of each part, passing over the rows that hold a mistake."""
    thickness = {}
    if (document.get("saw") or {}).get("finished_sizes") is True:
        thickness = {str(row.get("id")): row.get("thickness") for row in _rows(document, "bands")}
    grain = {str(row.get("id")): row.get("grain") for row in _rows(document, "materials")}

    def cut(row: Mapping[str, Any], side: str, edge: str) -> int:
        bands = (thickness.get(str(row.get(f"{edge}_{k}"))) for k in (1, 2))
        return int(MARGIN.read(row.get(side) or 0) - sum(map(MARGIN.read, filter(None, bands))))

    shapes = {}
    for row in _rows(document, "parts"):
        with contextlib.suppress(BadValue):
            may_turn = row.get("rotate", not grain.get(str(row.get("material")))) is True
            width = cut(row, "width", "band_length") if row.get("width") else 0
            if (length := cut(row, "length", "band_width")) > 0:
                shapes[str(row.get("id"))] = Shape(length, width, may_turn)
    return shapes


def piece_name(part: str, size: Sequence[int] | None, shapes: Mapping[str, Shape]) -> str:
    """Return the name under which the journal counts a piece of this part and size."""
    if size is None or part not in shapes or shapes[part].matches(size):
        return part
    return f"{part}{_OTHER_SIZE}{size[0]}x{size[1]}"


def has_other_size(name: str) -> bool:
    return _OTHER_SIZE in name


def of_present_sizes(moves: Counter[str]) -> Counter[str]:
    """Return the stock's moves without the spare pieces that are left of an earlier size.

    What was drawn of an earlier size, beyond the spare pieces made of it, stays drawn.
    """
    present: Counter[str] = Counter()
    for name, count in moves.items():
        present[name.partition(_OTHER_SIZE)[0]] += min(count, 0) if has_other_size(name) else count
    return present


def _rows(document: Document, table: str) -> Sequence[Mapping[str, Any]]:
    return document.get(table) or ()
