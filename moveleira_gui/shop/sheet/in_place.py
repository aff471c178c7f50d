"""The cut tree of pieces that must stay where they lie, since they keep clear of defects."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from moveleira_gui.i18n import _
from moveleira_gui.shop.cut_tree import ALONG_X, Node, Piece
from moveleira_gui.shop.errors import VerificationError
from moveleira_gui.shop.project.families import FAMILIES
from moveleira_gui.shop.project.nouns import Project, Stock
from moveleira_gui.shop.sheet.defects import is_clear
from moveleira_gui.shop.sheet.membership import Box, boxes_of, starts_along, strips
from moveleira_gui.shop.sheet.saw_work import USUAL
from moveleira_gui.shop.sheet.steps import work_asked


def in_place(project: Project, stock: Stock, pieces: Sequence[Piece]) -> Node:
    """Return the quickest tree that frees the pieces at their own places, with scrap between them.

    Raise a VerificationError if a piece lies on a defect.
    """
    saw, boxes, room = project.saw, boxes_of(project, list(pieces)), project.trimmed(stock)
    family = FAMILIES[saw.patterns]
    axes = [axis for axis in saw.first_axes if starts_along(boxes, family, [axis])]
    trees = [_cut(room, boxes, axis, saw.kerf) for axis in (axes if stock.width else [ALONG_X])]
    clear = [tree for tree in trees if tree and is_clear(tree, stock.defects)]
    if not clear:
        raise VerificationError(_("A piece lies on a defect."))
    return min(clear, key=lambda tree: work_asked(tree).seconds(USUAL))


def _cut(room: Node, boxes: list[Box], axis: int, kerf: int) -> Node | None:
    """Return the room parted along the axis, or None if the boxes do not fit in it.

    Each strip begins where its first box does. A gap too narrow for a cut of its own goes with the
    strip before it or, at the room's edge, is closed.
    """
    first = boxes[0]
    if len(boxes) == 1 and (room.length, room.width) == tuple(side - kerf for side in first.size):
        return replace(room, part=first.part, turned=first.turned)
    start, end = room.start(axis), room.start(axis) + room.size(axis) + kerf
    spans: list[tuple[int, int, list[Box]]] = []  # with no boxes for scrap
    for strip in strips(boxes, axis):
        near = min(box.start[axis] for box in strip)
        size = max(box.start[axis] + box.size[axis] for box in strip) - near
        if near - start > kerf:
            spans.append((start, near, []))
        elif spans:
            spans[-1] = (spans[-1][0], near, spans[-1][2])
        else:
            strip, near = [_moved(box, axis, start - near) for box in strip], start
        spans.append((near, start := near + size, strip))
    if start > end:
        return None
    if end - start > kerf:
        spans.append((start, end, []))
    if len(spans) == 1 and start == end:
        return _cut(room, spans[0][2], 1 - axis, kerf)
    children = []
    for near, far, strip in spans:
        own = Node(near, room.y, far - near - kerf, room.width)
        if axis != ALONG_X:
            own = Node(room.x, near, room.length, far - near - kerf)
        if not (
            child := _cut(own, strip, 1 - axis if room.width else axis, kerf) if strip else own
        ):
            return None
        children.append(child)
    return replace(room, axis=axis, children=tuple(children))


def _moved(box: Box, axis: int, by: int) -> Box:
    x, y = box.start
    return box._replace(start=(x + by, y) if axis == ALONG_X else (x, y + by))
