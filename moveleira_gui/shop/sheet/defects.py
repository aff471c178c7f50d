"""Where the defects of a damaged sheet or bar lie, and where a piece is clear of them."""

from __future__ import annotations

import itertools
from collections.abc import Sequence

from moveleira_gui.shop.cut_tree import Defect, Node
from moveleira_gui.shop.lengths import MM

LEAST_SCRAP = MM  # a piece steps aside by a kerf and this much at least, so that a cut fits


def defects_in(node: Node, defects: Sequence[Defect]) -> tuple[Defect, ...]:
    """Return what a rectangle holds of these defects, measured from its own corner."""
    found = []
    for defect in defects:
        x, y = max(defect.x, node.x), max(defect.y, node.y)
        length = min(defect.x + defect.length, node.x + node.length) - x
        width = min(defect.y + defect.width, node.y + node.width) - y
        if length > 0 and not node.width:
            found.append(Defect(x - node.x, 0, length, 0))
        elif length > 0 and width > 0:
            found.append(Defect(x - node.x, y - node.y, length, width))
    return tuple(found)


def is_clear(tree: Node, defects: Sequence[Defect]) -> bool:
    return not any(defects_in(node, defects) for node in tree.walk() if node.part is not None)


def clear_spot(
    room: Node, defects: Sequence[Defect], length: int, width: int, kerf: int
) -> Node | None:
    """Return a place in the room for one piece of this size that no defect touches, or None."""
    step = kerf + LEAST_SCRAP
    xs = {room.x, *(max(d.x + d.length, room.x + step) for d in defects)}
    ys = {room.y, *(max(d.y + d.width, room.y + step) for d in defects if room.width)}
    for x, y in itertools.product(sorted(xs), sorted(ys)):
        spot = Node(x, y, length, width)
        is_inside = x + length <= room.x + room.length and y + width <= room.y + room.width
        if is_inside and not defects_in(spot, defects):
            return spot
    return None
