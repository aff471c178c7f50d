"""The order lines that an update took out of the orders, which the history keeps."""

from __future__ import annotations

from typing import NamedTuple

from moveleira_gui.i18n import N_
from moveleira_gui.shop.project.nouns import Document
from moveleira_gui.shop.work.entry import Row

REASONS = {
    "cancelled": N_("Cancelled"),
    "delivered": N_("Delivered"),
    "gone": N_("Gone from the export"),
}


class ClosedLine(NamedTuple):
    """A closed order line, as the document's `closed` holds it under the row's origin."""

    row: Row  # with its line code, if a work order serves it
    reason: str  # a key of `REASONS`
    day: str
    kept: int  # the products that have left with it; the rest of its pieces are spare
    read: Row  # what the export last said of it while it was open


def closed_lines(document: Document) -> dict[str, ClosedLine]:
    """Return the closed lines by their origin, without any whose record is misshapen."""
    stored, lines = document.get("closed"), {}
    for origin, each in stored.items() if isinstance(stored, dict) else ():
        if isinstance(each, dict) and each.keys() == set(ClosedLine._fields):
            line = ClosedLine(**each)
            is_sound = list(map(type, line)) == [dict, str, str, int, dict]
            if is_sound and line.reason in REASONS:
                lines[origin] = line
    return lines


def kept_by_line(document: Document) -> dict[str, int]:
    """Return the products that left with each closed line that had work, by its line code."""
    lines = closed_lines(document).values()
    return {str(line.row["line"]): line.kept for line in lines if "line" in line.row}
