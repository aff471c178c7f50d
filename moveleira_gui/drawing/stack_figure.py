"""The stacks of a run that mixes colours, each drawn from the bottom up with its boxes to tick.

Colours are named and never shown, since the page is printed in black and white.
"""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from typing import NamedTuple

from moveleira_gui.drawing.flow import MARGIN, Flow
from moveleira_gui.drawing.fonts import LINE, shorten, text_width
from moveleira_gui.drawing.marks import WHITE, Boxes, Lines, Rect, centred, text_at
from moveleira_gui.i18n import _, number
from moveleira_gui.reports.captions import stack_colours, stock_count
from moveleira_gui.shop.plan.work_order import Run
from moveleira_gui.shop.project.nouns import Project

_SIZE, _LAYER, _BOX, _GAP = 12, 17, 14, 14  # points
_NARROWEST, _SHADE = 96, "#dcdcdc"
_BOXES_IN_A_ROW = 10


class _Load(NamedTuple):
    """Cycles that follow each other with equal stacks."""

    title: str
    layers: list[str]  # from the bottom up, as in "3 oak"
    cycles: int

    @property
    def width(self) -> float:
        words = max(text_width(text, _SIZE, True) for text in (self.title, *self.layers)) + 12
        return max(words, min(self.cycles, _BOXES_IN_A_ROW) * (_BOX + 3), _NARROWEST)

    @property
    def ticks_height(self) -> float:
        return -(-self.cycles // _BOXES_IN_A_ROW) * (_BOX + 3)


def add_stacks(flow: Flow, project: Project, run: Run) -> None:
    """Draw each different stack of a run, in the order of its cycles."""
    total = stock_count(sum(run.stacks), not run.pattern.tree.width)
    words = _("{total} in mixed stacks. Load each from the bottom up, as drawn.")
    flow.write(words.format(total=total), _SIZE, bold=True)
    row: list[_Load] = []
    for load in _loads(project, run):
        if row and sum(each.width + _GAP for each in row) + load.width > flow.width:
            _add_row(flow, row)
            row = []
        row.append(load)
    _add_row(flow, row)


def _loads(project: Project, run: Run) -> list[_Load]:
    loads, first = [], 1
    stacks = ([stack_colours(project, [p]) for p in each.stack] for each in run.set_up.timed(0))
    for layers, same in itertools.groupby(stacks):
        count = len(list(same))
        title = _("Stack {first}") if count == 1 else _("Stacks {first} to {last}")
        title = title.format(first=number(first), last=number(first + count - 1))
        loads.append(_Load(title, layers, count))
        first += count
    return loads


def _add_row(flow: Flow, loads: Sequence[_Load]) -> None:
    """Draw stacks side by side on one floor, with their names and boxes below it."""
    tallest = _LAYER * max(len(load.layers) for load in loads)
    height = 4 + tallest + 3 + LINE * 10 + max(load.ticks_height for load in loads)
    flow.need(height)
    x, floor = float(MARGIN), flow.y + 4 + tallest
    for load in loads:
        width = min(load.width, flow.width)
        for level, words in enumerate(load.layers):
            layer = Rect(x, floor - (level + 1) * _LAYER, width, _LAYER)
            flow.add(Boxes([layer], _SHADE if level % 2 else WHITE, weight=0.8))
            words = shorten(words, width - 6, _SIZE, True)
            flow.add(*centred([(words, True)], layer.centre, _SIZE, False))
        flow.add(Lines([(x - 3, floor + 1, x + width + 3, floor + 1)], 2.5))
        flow.add(text_at(load.title, x, floor + 3, 10, True))
        places = (divmod(k, _BOXES_IN_A_ROW) for k in range(load.cycles))
        top, step = floor + 4 + LINE * 10, _BOX + 3
        flow.add(Boxes([Rect(x + k * step, top + row * step, _BOX, _BOX) for row, k in places]))
        x += width + _GAP
    flow.y += height + 2
