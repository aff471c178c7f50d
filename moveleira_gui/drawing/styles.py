"""How a pattern looks on screen, as a thumbnail and on paper, and the legend that explains it."""

from __future__ import annotations

import colorsys
from dataclasses import dataclass, replace
from typing import NamedTuple

from moveleira_gui.drawing.marks import BLACK, WHITE

_HUES = (0.58, 0.08, 0.76, 0.15, 0.92, 0.5, 0.0, 0.66)  # green is kept for offcuts
LIT, FADED, DEFECT = "#ffd23f", "#eceff1", "#222222"


class Pen(NamedTuple):
    """A line's weight in points, its colour, and its dash as lengths on and off."""

    weight: float
    colour: str
    dash: tuple[float, ...] = ()


@dataclass(frozen=True)
class Style:
    """The pens, colours and text sizes with which a pattern is drawn in one medium."""

    stages: tuple[Pen, ...]  # the last serves all later stages
    text_sizes: tuple[float, ...]  # largest first; none for a drawing without words
    coloured: bool
    trim: str
    offcut: str
    hatch: str
    outline: str
    group: Pen | None = None
    band: Pen | None = None
    matched: Pen | None = None

    def pen(self, stage: int) -> Pen:
        return self.stages[min(stage, len(self.stages) - 1)]

    def fill(self, part: int) -> str:
        if not self.coloured:
            return WHITE
        hue, light = _HUES[part % len(_HUES)], 0.89 - 0.07 * (part // len(_HUES) % 3)
        red, green, blue = (round(255 * c) for c in colorsys.hls_to_rgb(hue, light, 0.7))
        return f"#{red:02x}{green:02x}{blue:02x}"


SCREEN = Style(
    stages=(Pen(2.2, "#c62828"), Pen(1.3, "#1547a0"), Pen(1.1, "#37474f", (4, 2))),
    text_sizes=(10, 9, 8, 7),
    coloured=True,
    trim="#cfc9c0",
    offcut="#e9f3e9",
    hatch="#bdbdbd",
    outline="#555555",
    band=Pen(1.6, "#e65100", (1.2, 1.2)),
    matched=Pen(2.6, "#2e7d32", (7, 3)),
)
WITH_GROUPS = replace(SCREEN, group=Pen(2.0, "#b388eb"))
THUMBNAIL = replace(
    SCREEN,
    stages=(Pen(0.8, "#c62828"), Pen(0.3, "#555555")),
    text_sizes=(),
    band=None,
    matched=None,
)
PRINT = Style(
    stages=(Pen(2.0, BLACK), Pen(1.0, BLACK), Pen(0.4, BLACK)),
    text_sizes=(10, 9, 8),
    coloured=False,
    trim="#8c8c8c",
    offcut="#d9d9d9",
    hatch="#555555",
    outline=BLACK,
    band=Pen(1.4, BLACK, (1.4, 1.8)),
    matched=Pen(3.2, BLACK, (7, 3)),
)
