"""A pattern's drawing on paper: to scale, with its measures, first cut, legend and details."""

from __future__ import annotations

import math

from moveleira_gui.drawing.flow import MARGIN, SMALL, Flow
from moveleira_gui.drawing.fonts import LINE, text_width
from moveleira_gui.drawing.layout import Layout, View
from moveleira_gui.drawing.lettering import Lettering, turned_legend
from moveleira_gui.drawing.marks import (
    Boxes,
    Lines,
    Mark,
    Rect,
    arrow,
    centred,
    hatching,
    text_at,
)
from moveleira_gui.drawing.run_tables import strip_names
from moveleira_gui.i18n import _
from moveleira_gui.shop.cut_tree import ALONG_X, Node
from moveleira_gui.shop.lengths import MM, show_length, with_unit
from moveleira_gui.shop.sheet.steps import StripBatch

_BORDER = 24  # on the side of the first cut, for its arrow and the strips' names
_MEASURE = 14
_LEGEND = 14
_SIGNS = 125  # at the end of the legend, for the grain and the sign of a turned piece
_BAR = 30
_DETAIL = 220  # the height of an enlarged part
_LEAST_ENLARGEMENT = 2


class SheetFigure:
    """The drawing on a pattern's page, for a given width in points."""

    def __init__(self, layout: Layout, batches: list[StripBatch], width: float) -> None:
        self.layout, self.width = layout, width
        self.first = batches[0] if batches and layout.whole.width else None
        self.names = strip_names(batches)
        self.boards = list(self.names.items())
        self.named: set[Node] = set()  # the strips whose name stands beside the sheet
        rips = self.first is not None and self.first.axis != ALONG_X
        self.left, self.top = (_BORDER, 4) if rips else (0, _BORDER)
        self.unnamed: list[tuple[Node, str]] = []
        self.scale = 0.0
        entries = [text_width(entry.words, SMALL) + 24 for entry in layout.legend()]
        self._legend_height = _LEGEND * (1 + (sum(entries) > width - _SIGNS))

    def height(self) -> float:
        """Return the figure's height when the sheet or bar is as wide as the page allows."""
        whole = self.layout.whole
        if not whole.width:
            return _BAR + 2 * _MEASURE
        return self._around + (self.width - self.left - _MEASURE) * whole.width / whole.length

    @property
    def _around(self) -> float:
        return self.top + _MEASURE + self._legend_height + 4

    def draw(self, flow: Flow, height: float) -> None:
        """Draw the figure at the flow's current place, scaling a sheet to this height."""
        whole = self.layout.whole
        if whole.width:
            self.scale = (height - self._around) / whole.width
            spare = self.width - self.left - _MEASURE - whole.length * self.scale
            x, y = MARGIN + self.left + spare / 2, flow.y + self.top
        else:
            self.scale, x, y = self.width / whole.length, MARGIN, flow.y + _MEASURE
        view = View(x, y, self.scale, Rect(0, 0, *flow.paper), 0 if whole.width else _BAR)
        frame = view.place(whole)
        around = [*self._measures(frame), *self._first_cut(view, frame)] if whole.width else []
        room = Rect(
            MARGIN, flow.y, self.width, height - (self._legend_height + 2 if whole.width else 0)
        )
        for keys_only in (False, True):
            lettering = Lettering(self.layout, view, keys_only)
            lettering.marks += around
            self._name_boards(lettering)
            lettering.call_out(room)
            if not lettering.unnamed:
                break
        self.unnamed = lettering.unnamed
        flow.add(*self.layout.marks(view), *lettering.marks)
        if whole.width:
            below = frame.bottom + _MEASURE + 2
            flow.add(*self._legend(below), *self._grain(below))
        flow.y += height

    def _name_boards(self, lettering: Lettering) -> None:
        """Name each strip in a corner. A name that fits nowhere is left for a callout or detail."""
        shown = {n for b, n in self.boards if b in self.named or lettering.name_board(b, n)}
        waiting = {name: board for board, name in reversed(self.boards) if name not in shown}
        lettering.unnamed += [(board, name) for name, board in waiting.items()]

    def _measures(self, frame: Rect) -> list[Mark]:
        whole, (x, y) = self.layout.whole, frame.centre
        length = f"← {_('Length')} {show_length(whole.length)} →"
        marks: list[Mark] = []
        marks += centred([(length, True)], (x, frame.bottom + _MEASURE / 2 + 1), SMALL, False)
        for width in (f"← {_('Width')} {show_length(whole.width)} →", show_length(whole.width)):
            if text_width(width, SMALL, True) <= frame.height + 6:
                marks += centred([(width, True)], (frame.right + _MEASURE / 2 + 1, y), SMALL, True)
                break
        return marks

    def _grain(self, y: float) -> list[Mark]:
        right = MARGIN + self.width
        if not self.layout.has_grain:
            return [text_at(_("Grain: any way"), right, y, SMALL, align=1)]
        ends = (right - 36, y + 5), (right, y + 5)
        words = text_at(_("Grain"), right - 40, y, SMALL, True, align=1)
        return [words, Lines(arrow(*ends) + arrow(ends[1], ends[0]), 1.2)]

    def _first_cut(self, view: View, frame: Rect) -> list[Mark]:
        """Return an arrow at the first cut, and the name of each first strip at its end."""
        if self.first is None:
            return []
        rips = self.first.axis != ALONG_X

        def beside(along: float, away: float) -> tuple[float, float]:
            return (frame.x - away, along) if rips else (along, frame.y - away)

        def span(node: Node) -> tuple[float, float]:
            rect = view.place(node)
            return (rect.y, rect.bottom) if rips else (rect.x, rect.right)

        strips = [strip for step in self.first.steps for strip in step.yields]
        cut, words = span(strips[0].node)[1], _("1st cut")
        middle = max(cut, span(self.layout.whole)[0] + text_width(words, SMALL, True) / 2)
        marks: list[Mark] = [Lines(arrow(beside(cut, 12), beside(cut, 1.5)), 1.4)]
        marks += centred([(words, True)], beside(middle, 18), SMALL, rips)
        for node, batch in strips:
            start, end = span(node)
            if batch and text_width(self.names[node], SMALL) + 5 <= end - start:
                place = beside((start + end) / 2, 6.5)
                self.named.add(node)
                marks += centred([(self.names[node], False)], place, SMALL, rips)
        return marks

    def _legend(self, y: float) -> list[Mark]:
        marks: list[Mark] = []
        x, end = float(MARGIN), MARGIN + self.width - _SIGNS
        for words, fill, hatched, pen in self.layout.legend():
            if x + text_width(words, SMALL) + 24 > end + 0.01:
                x, y, end = MARGIN, y + _LEGEND, math.inf
            swatch = Rect(x, y + 1, 13, 7.5)
            if pen:
                marks.append(Lines([(x, y + 5, swatch.right, y + 5)], *pen))
            else:
                stripes = hatching(swatch, 4) if hatched else []
                marks += [Boxes([swatch], fill), Lines(stripes, 0.35)]
            text = text_at(words, swatch.right + 3, y, SMALL)
            marks.append(text)
            x = text.box.right + 8
        if any(node.turned for node in self.layout.leaves):
            marks.append(text_at(turned_legend(), x, y, SMALL))
        return marks

    def _above(self, board: tuple[Node, str], view: View) -> list[Mark]:
        corner, right = view.place(board[0]), MARGIN + self.width
        name = text_at(board[1], right, view.window.y - LINE * SMALL - 2, SMALL, True, align=1)
        return [
            name,
            Lines(arrow((name.box.x, name.box.bottom), (corner.x + 3, corner.y + 3)), 0.6),
        ]

    def draw_details(self, flow: Flow) -> None:
        """Enlarge the places whose pieces are too small to be named on the whole drawing."""
        whole, waiting = self.layout.whole, sorted(self.unnamed, key=lambda n: (n[0].x, n[0].y))
        height = _DETAIL if whole.width else _BAR
        while waiting:
            node = waiting[0][0]
            least = min(node.length, node.width or node.length)
            # Large enough for the longest key, so that every detail names at least its own piece.
            scale = max(
                _LEAST_ENLARGEMENT * self.scale, (34 if waiting[0] in self.boards else 22) / least
            )
            flow.need(height + 2 * _MEASURE)
            window = Rect(MARGIN, flow.y + _MEASURE + 4, self.width, height)
            left = max(0.0, min(node.x - 10 / scale, whole.length - window.width / scale))
            top = max(0.0, min(node.y - 10 / scale, whole.width - window.height / scale))
            x, y = window.x - left * scale, window.y - top * scale
            view = View(x, y, scale, window, 0 if whole.width else _BAR)
            lettering = Lettering(self.layout, view)
            unnamed = {block for block, _words in lettering.unnamed}
            named = [
                each for each in self.boards if each in waiting and lettering.name_board(*each)
            ]
            if waiting[0] in self.boards and waiting[0] not in named:
                # The strip is filled by its pieces' texts, so its name goes above the detail.
                lettering.marks += self._above(waiting[0], view)
            waiting = [
                each
                for each in waiting[1:]
                if (
                    each not in named
                    if each in self.boards
                    else each[0] in unnamed or not view.seen(each[0])
                )
            ]
            words = _("Detail, from {x} along the length and {y} along the width")
            if not whole.width:
                words = _("Detail, from {x}")
            x_at, y_at = (with_unit(MM * round(each / MM)) for each in (left, top))
            words = words.format(x=x_at, y=y_at)
            flow.add(text_at(words, MARGIN, window.y - LINE * SMALL - 2, SMALL, True))
            flow.add(*self.layout.marks(view), *lettering.marks)
            flow.y = window.bottom + 4
