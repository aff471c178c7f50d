"""A cut tree as the rows of PTX, whose levels run at right angles and add up exactly.

The tree starts from the trimmed sheet, but the saw from the whole one. So each margin, like any
other gap between two pieces, becomes a row of waste.
"""

from __future__ import annotations

import itertools
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field

from moveleira_gui.shop.cut_tree import ALONG_X, ALONG_Y, Node
from moveleira_gui.shop.project.nouns import Stock
from moveleira_gui.shop.sheet.steps import cutting_steps, skip_uncut_levels

WASTE = 90  # added to the level
_Span = tuple[int, int]  # start and end


@dataclass
class Cut:
    """A CUTS record of PTX: a slice of a board, with the cuts that divide it further.

    `function` is its level, plus `WASTE` if it is waste. `size` is in micrometres, and `sequence`
    is its place in the order of sawing.
    """

    function: int
    size: int
    repeats: int  # passes of the saw; the last thing of a level needs none
    gives: Node | None = None  # a piece or an offcut
    below: list[Cut] = field(default_factory=list)
    sequence: int = 0

    def walk(self) -> Iterator[Cut]:
        yield self
        for cut in self.below:
            yield from cut.walk()


def first_axis(tree: Node) -> int:
    """Return the axis of a pattern's first cut, as the printed steps have it."""
    steps = cutting_steps(tree)
    return steps[0].axis if steps else ALONG_Y if tree.width else ALONG_X


def cuts_of(stock: Stock, tree: Node, kept: Collection[Node], kerf: int) -> list[Cut]:
    """Return a pattern's cuts, depth first. A bar has only cross-cuts, which are level 2.

    `kept` holds the nodes that are kept as offcuts.
    """

    def level(node: Node, board: dict[int, _Span], axis: int, depth: int) -> list[Cut]:
        cuts, (position, end) = list[Cut](), board[axis]
        for each in _slices(node, axis, kept):
            start, size = each.start(axis), each.size(axis)
            if start > position:
                cuts.append(_waste(depth, start - position - kerf, 1))
            own = board | {axis: (start, start + size)}
            cut, position = Cut(depth, size, int(start + size < end)), start + size + kerf
            if each.children or own[1 - axis][1] - own[1 - axis][0] > each.size(1 - axis):
                cut.below = level(each, own, 1 - axis, depth + 1)
            else:
                cut.gives = each
            if cuts and cut.repeats and _give_the_same(cuts[-1], cut):
                cuts[-1].repeats += 1
            else:
                cuts.append(cut)
        if cuts[-1].repeats:
            cuts.append(_waste(depth, end - position, 0))
        return cuts

    sheet = {ALONG_X: (0, stock.length), ALONG_Y: (0, stock.width)}
    first = level(tree, sheet, first_axis(tree), 1 if stock.width else 2)
    _number([first], 1)
    return [each for cut in first for each in cut.walk()]


def _slices(node: Node, axis: int, kept: Collection[Node]) -> list[Node]:
    """Return the slices that a board's parallel cuts give, without those that are all waste."""
    node = skip_uncut_levels(node)
    if node.children and node.axis == axis:
        return [each for child in node.children for each in _slices(child, axis, kept)]
    is_useful = any(each.part is not None or each in kept for each in node.walk())
    return [node] if is_useful else []


def _waste(depth: int, size: int, repeats: int) -> Cut:
    """Return a row of waste, whose size is negative if it is thinner than the kerf.

    A size of 0 becomes 1, since in PTX it would mean a row of labels.
    """
    return Cut(WASTE + depth, size or 1, repeats)


def _give_the_same(one: Cut, other: Cut) -> bool:
    parts = [cut.gives.part if cut.gives else None for cut in (one, other)]
    return parts[0] is not None and parts[0] == parts[1] and one.size == other.size


def _number(boards: Sequence[list[Cut]], first: int) -> int:
    """Number the cuts in their order of sawing, and return the next free number.

    Boards that take the same cuts go through the saw together, and share their numbers.
    """
    further: dict[object, list[list[Cut]]] = {}
    for column in zip(*boards, strict=True):
        for cut in column:
            cut.sequence = first if cut.repeats else 0
        first += column[0].repeats
    for cut in (cut for cut in itertools.chain(*boards) if cut.below):
        further.setdefault((*((c.size, c.repeats) for c in cut.below),), []).append(cut.below)
    for alike in further.values():
        first = _number(alike, first)
    return first
