"""Drawings and pages as lists of plain marks, which matplotlib, the PDF and a printer all paint.

Units are points, from the top left corner.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from moveleira_gui.drawing.fonts import ASCENT, LINE, printable, text_width

BLACK, WHITE = "#000000", "#ffffff"
Segment = tuple[float, float, float, float]


class Rect(NamedTuple):
    """A rectangle in points, from its top left corner."""

    x: float
    y: float
    width: float
    height: float

    @property
    def right(self) -> float:
        return self.x + self.width

    @property
    def bottom(self) -> float:
        return self.y + self.height

    @property
    def centre(self) -> tuple[float, float]:
        return self.x + self.width / 2, self.y + self.height / 2

    def grown(self, margin: float) -> Rect:
        x, y, width, height = self
        return Rect(x - margin, y - margin, width + 2 * margin, height + 2 * margin)

    def within(self, other: Rect) -> Rect | None:
        """Return the part of this rectangle that lies in the other, or None if they do not meet."""
        x, y = max(self.x, other.x), max(self.y, other.y)
        right, bottom = min(self.right, other.right), min(self.bottom, other.bottom)
        return Rect(x, y, right - x, bottom - y) if right >= x and bottom >= y else None

    def holds(self, other: Rect) -> bool:
        x, y, right, bottom = self.x - 0.01, self.y - 0.01, self.right + 0.01, self.bottom + 0.01
        return x <= other.x and y <= other.y and other.right <= right and other.bottom <= bottom


class Boxes(NamedTuple):
    """Rectangles that share one fill colour and one outline. None leaves either out."""

    rects: Sequence[Rect]
    fill: str | None = None
    edge: str | None = BLACK
    weight: float = 0.5


class Lines(NamedTuple):
    """Straight segments, each (x1, y1, x2, y2), that share one weight, colour and dash."""

    segments: Sequence[Segment]
    weight: float = 0.5
    colour: str = BLACK
    dash: tuple[float, ...] = ()


class Text(NamedTuple):
    """One line of text, which is never read as markup. Upright text reads from the bottom up."""

    text: str
    box: Rect
    size: float
    bold: bool = False
    upright: bool = False

    @property
    def origin(self) -> tuple[float, float]:
        """Return the point at which the text's baseline starts."""
        if self.upright:
            return self.box.x + ASCENT * self.size, self.box.bottom
        return self.box.x, self.box.y + ASCENT * self.size


Mark = Boxes | Lines | Text


class Stamp(NamedTuple):
    """A group of marks placed at (x, y). A PDF stores a repeated one, such as a label, once."""

    x: float
    y: float
    marks: tuple[Mark, ...]


class Page(NamedTuple):
    """One page: its size in points, and the marks and stamps to paint on it."""

    width: float
    height: float
    marks: list[Mark]
    stamps: Sequence[Stamp] = ()


def text_at(
    text: str, x: float, y: float, size: float, bold: bool = False, align: float = 0
) -> Text:
    """Place a text with its top at y. `align` is 0 for its left end at x, and 1 for its right."""
    width = text_width(text, size, bold)
    return Text(printable(text, bold), Rect(x - align * width, y, width, LINE * size), size, bold)


def centred(
    lines: Sequence[tuple[str, bool]], middle: tuple[float, float], size: float, upright: bool
) -> list[Text]:
    """Place lines, each given as (text, bold), as one block centred on a point."""
    (x, y), step, texts = middle, LINE * size, []
    for row, (line, bold) in enumerate(lines):
        width, offset = text_width(line, size, bold), (row - len(lines) / 2) * step
        box = Rect(x - width / 2, y + offset, width, step)
        if upright:
            box = Rect(x + offset, y - width / 2, step, width)
        texts.append(Text(printable(line, bold), box, size, bold, upright))
    return texts


def bounds(rects: Iterable[Rect]) -> Rect:
    """Return the smallest rectangle that holds all of these."""
    xs, ys, rights, bottoms = zip(*((r.x, r.y, r.right, r.bottom) for r in rects), strict=True)
    return Rect(min(xs), min(ys), max(rights) - min(xs), max(bottoms) - min(ys))


def hatching(rect: Rect, gap: float) -> list[Segment]:
    """Return diagonals that fill a rectangle. They lie on one grid, so neighbours line up."""
    segments = []
    for k in range(math.ceil((rect.x + rect.y) / gap), math.ceil((rect.right + rect.bottom) / gap)):
        start, end = max(rect.x, k * gap - rect.bottom), min(rect.right, k * gap - rect.y)
        segments.append((start, k * gap - start, end, k * gap - end))
    return segments


def arrow(tail: tuple[float, float], tip: tuple[float, float], head: float = 4) -> list[Segment]:
    angle = math.atan2(tail[1] - tip[1], tail[0] - tip[0])
    barbs = [
        (tip[0] + head * math.cos(angle + side), tip[1] + head * math.sin(angle + side))
        for side in (-0.5, 0.5)
    ]
    return [(*start, *tip) for start in (tail, *barbs)]
