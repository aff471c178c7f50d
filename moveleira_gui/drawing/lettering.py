"""The words inside a drawing: the fullest label that fits each piece, at the present scale."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from moveleira_gui.drawing.fonts import LINE, shorten, text_width, wrap
from moveleira_gui.drawing.layout import BAND_INSET, Layout, View
from moveleira_gui.drawing.marks import (
    BLACK,
    WHITE,
    Boxes,
    Lines,
    Mark,
    Rect,
    Text,
    bounds,
    centred,
)
from moveleira_gui.i18n import _
from moveleira_gui.shop.cut_tree import Node
from moveleira_gui.shop.lengths import show_size

TURNED = "↻"
_PAD = 1.5
_SHORTEST_NAME = 30  # points: any less of a shortened name says nothing
_NARROW = 30
_MOST_CALLOUTS = 40
Wording = list[tuple[str, bool]]


def turned_legend() -> str:
    return " ".join((TURNED, _("Turned")))


class Lettering:
    """The texts that name the pieces and the waste in one view of a pattern.

    Making it fills `marks`. Pieces that are too small even for their key (the letter that stands
    for their part) are listed in `unnamed`, for `call_out` to name from outside.
    """

    def __init__(self, layout: Layout, view: View, keys_only: bool = False) -> None:
        """Fit a text into each piece and each remainder that is in view.

        With `keys_only`, narrow pieces get only their key, which leaves room for callout lines.
        """
        self.keys_only = keys_only
        self.layout, self.view, self.sizes = layout, view, layout.style.text_sizes
        self.marks: list[Mark] = []
        self.taken: list[Rect] = []
        self.unnamed: list[tuple[Node, str]] = []  # with the words that each is waiting for
        if not self.sizes:
            return
        self._places = {
            node: f"{place}/{len(own.pieces())}"
            for own in layout.sets
            for place, node in enumerate((each for each in own.walk() if each.part), 1)
        }
        for block, pieces in _blocks(layout.tree):
            self._name_pieces(block, pieces)
        for node in layout.leaves:
            if node.is_waste and (rect := view.seen(node)):
                self._name_waste(node, rect)

    def _name_pieces(self, block: Node, pieces: list[Node]) -> None:
        small = [p for p in pieces if (rect := self.view.seen(p)) and not self._name(p, rect)]
        key, rect = self.layout.keys.get(block.part or ""), self.view.seen(block)
        if not small or not key or not rect:
            return
        words = f"{len(pieces)} × {key}" if len(pieces) > 1 else key
        if len(small) < len(pieces) or not self._write([[(words, True)]], rect, backed=True):
            self.unnamed.append((block, words))

    def _name(self, piece: Node, rect: Rect) -> bool:
        """Write the fullest text that fits in a piece, and return whether any did."""
        if min(rect.width, rect.height) < self.sizes[-1]:
            return False
        part = self.layout.project.parts[piece.part or ""]
        key = self.layout.keys.get(part.id, "")
        if any(part.bands) and part.width:
            spare = (min(rect.width, rect.height) - LINE * self.sizes[-1]) / 2 - 0.01
            rect = rect.grown(-max(0, min(BAND_INSET + 0.5, spare)))
        if self.keys_only and min(rect.width, rect.height) < _NARROW:
            return self._write([[(key, True)]], rect, pad=0)
        size = show_size(part.length, part.width) + (f" {TURNED}" if piece.turned else "")
        label, least = self.layout.name(part.id), self.sizes[-1]
        if place := self._places.get(piece):
            key, label = (f"{key} {place}", label) if key else ("", f"{place} {label}")
        name = f"{key} · {label}" if key else label
        whole = [[(name, True), (size, False)], [(f"{name} · {size}", False)]]
        if self._write(whole, rect):
            return True
        for room in sorted({rect.width - 2 * _PAD, rect.height - 2 * _PAD}, reverse=True):
            if room >= _SHORTEST_NAME:
                lines = [(line, True) for line in wrap(name, room, least, True, most=3)]
                cut = shorten(name, room, least, True)
                if self._write([[*lines, (size, False)], [(cut, True), (size, False)]], rect):
                    return True
        if key:
            brief = [[(key, True), (size, False)], [(f"{key} · {size}", False)]]
            return self._write(brief, rect) or self._write([[(key, True)]], rect, pad=0)
        halves = [(half, False) for half in size.replace(" × ", " ×\n").splitlines()]
        return self._write([[(size, False)], halves, [(name, True)]], rect)

    def _name_waste(self, node: Node, rect: Rect) -> None:
        size = show_size(node.length, node.width)
        for spot in filter(None, map(self.view.seen, self.layout.defects)):
            rect = _beside(rect, spot)
        if node not in self.layout.kept:
            self._write([[(_("Scrap"), False), (size, False)]], rect.grown(-4), backed=True)
            return
        code = self.layout.kept[node]
        name = f"{_('Offcut')} {code}".strip()
        wordings = [[(name, True), (size, False)], [(f"{name} · {size}", False)]]
        if not self._write([*wordings, [(code or size, bool(code))]], rect) and code:
            self.unnamed.append((node, code))

    def _write(
        self, wordings: Sequence[Wording], rect: Rect, pad: float = _PAD, backed: bool = False
    ) -> bool:
        """Write the first wording that fits in the rectangle, and return whether any did.

        Horizontal text is preferred to upright, and then larger to smaller. `backed` puts white
        behind it.
        """
        sizes = self.sizes[-1:] if backed else self.sizes
        for lines, upright, size in itertools.product(wordings, (False, True), sizes):
            along, across = (rect.height, rect.width) if upright else (rect.width, rect.height)
            width = max(text_width(line, size, bold) for line, bold in lines)
            height = len(lines) * LINE * size + 2 * (size - self.sizes[-1])  # larger needs air
            if width + 2 * max(pad, 0.5) <= along and height <= across:
                texts = centred(lines, rect.centre, size, upright)
                self.taken.append(bounds(text.box for text in texts))
                if backed:
                    self.marks.append(Boxes([self.taken[-1]], WHITE, None))
                self.marks += texts
                return True
        return False

    def name_board(self, board: Node, name: str) -> bool:
        """Write a strip's name in a frame at a free corner, and return whether there was one."""
        if not (rect := self.view.seen(board)):
            return False
        size, texts = self.sizes[-1], [m.box for m in self.marks if isinstance(m, Text)]
        texts = [box for box in (*texts, *self.taken) if box.within(rect)]
        along, across = text_width(name, size, True) + 2, LINE * size
        for shift, upright, right, low in itertools.product((0, 1), *[(False, True)] * 3):
            width, height = (across, along) if upright else (along, across)
            beside = shift * (width + 2.5)  # a strip and its first block share a corner
            x = rect.right - width - beside if right else rect.x + beside
            frame = Rect(x, rect.bottom - height if low else rect.y, width, height)
            if rect.grown(0.01).holds(frame) and not any(frame.grown(0.2).within(t) for t in texts):
                self.marks.append(Boxes([frame], WHITE, BLACK, 0.6))
                self.marks += centred([(name, True)], frame.centre, size, bool(upright))
                self.taken.append(frame)
                return True
        return False

    def call_out(self, room: Rect) -> None:
        """Name what is still unnamed from the nearest free spot, with a line to it."""
        if len(self.unnamed) > _MOST_CALLOUTS:
            return
        waiting, self.unnamed = self.unnamed, []
        targets = [self.view.place(node) for node, _words in waiting]
        self.taken += targets
        for (node, words), target in zip(waiting, targets, strict=True):
            spot = self._free_spot(words, target, room)
            if spot is None:
                self.unnamed.append((node, words))
                continue
            text, (x, y) = spot
            frame = text.box.grown(1)
            self.marks += [
                Lines([(x, y, *frame.centre)], 0.6),
                Boxes([Rect(x - 0.9, y - 0.9, 1.8, 1.8)], BLACK, None),
                Boxes([frame], WHITE, BLACK, 0.6),
                text,
            ]
            self.taken += [frame, bounds([Rect(x, y, 0, 0), Rect(*frame.centre, 0, 0)])]

    def _free_spot(
        self, words: str, target: Rect, room: Rect
    ) -> tuple[Text, tuple[float, float]] | None:
        reach = target.grown(80)
        near = [r for r in self.taken if r is not target and r.within(reach)]
        # A dot can only point at one of several thin pieces if it is no thicker than they are.
        if min(target.width, target.height) < 1.8 and sum(
            min(r.width, r.height) < 1.8 and bool(r.within(target.grown(1))) for r in near
        ):
            return None
        texts = [m.box for m in self.marks if isinstance(m, Text) and m.box.within(reach)]
        for distance, share, turn in itertools.product(
            (12, 18, 26, 36, 48), (0.5, 0.25, 0.75, 0.1, 0.9), (2, 6, 0, 4, 1, 3, 5, 7)
        ):
            x, y = target.centre
            if target.width > target.height:
                x = target.x + share * target.width
            else:
                y = target.y + share * target.height
            angle = turn * math.pi / 4
            middle = (x + distance * math.cos(angle), y + distance * math.sin(angle))
            [text] = centred([(words, True)], middle, self.sizes[-1], False)
            frame, leader = text.box.grown(1.5), bounds([Rect(x, y, 0, 0), Rect(*middle, 0, 0)])
            if (
                room.holds(frame)
                and not any(frame.within(other) for other in (target, *near, *texts))
                and not any(leader.within(other) for other in texts)
            ):
                return text, (x, y)
        return None


def _beside(rect: Rect, spot: Rect) -> Rect:
    """Return the largest side of a rectangle that a spot leaves free."""
    if not rect.within(spot):
        return rect
    x, y, width, height = rect
    sides = [Rect(x, y, spot.x - x, height), Rect(spot.right, y, rect.right - spot.right, height)]
    sides += [Rect(x, y, width, spot.y - y), Rect(x, spot.bottom, width, rect.bottom - spot.bottom)]
    return max(sides, key=lambda side: side.width * side.height)


def _blocks(node: Node) -> Iterator[tuple[Node, list[Node]]]:
    """Yield the pieces in blocks: rectangles of equal neighbours, which one text can name."""
    if node.part is not None:
        yield node, [node]
        return
    axis = node.axis

    def row(block: Node) -> tuple[object, ...]:
        return block.part, block.turned, block.start(1 - axis), block.size(1 - axis)

    growing: dict[tuple[object, ...], tuple[Node, list[Node]]] = {}
    for child in node.children:
        before, growing = growing, {}
        for block, pieces in _blocks(child):
            if row(block) in before and block.start(axis) == child.start(axis):
                first, earlier = before.pop(row(block))
                length, width = block.x + block.length - first.x, block.y + block.width - first.y
                earlier += pieces
                block, pieces = replace(first, length=length, width=width), earlier
            if block.start(axis) + block.size(axis) == child.start(axis) + child.size(axis):
                growing[row(block)] = block, pieces
            else:
                yield block, pieces
        yield from before.values()
    yield from growing.values()
