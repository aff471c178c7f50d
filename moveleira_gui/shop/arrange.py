"""From placed pieces to the cut tree that a saw can follow.

The pieces keep their strips and groups but not their exact places. They close up towards the
corner, the widest strips first and equal strips together, so that the waste gathers at the far
edges and two planners who found the same layout get the same tree.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from moveleira_gui.i18n import _
from moveleira_gui.shop.cut_tree import ALONG_X, ALONG_Y, Node, Piece
from moveleira_gui.shop.errors import VerificationError
from moveleira_gui.shop.families import (
    AXES,
    FAMILIES,
    Box,
    Family,
    Groups,
    boxes_of,
    find_groups,
    in_stages,
    strips,
)
from moveleira_gui.shop.project import OffcutRule, Project

Size = tuple[int, int]


class _Block(NamedTuple):
    """Something to cut, with its size (one kerf included) but no place yet."""

    size: Size
    axis: int = ALONG_X
    members: tuple[_Block, ...] = ()
    part: str = ""
    turned: bool = False
    group: bool = False


def arrange(project: Project, stock_id: str, pieces: Iterable[Piece]) -> Node:
    """The tree of these pieces in the project's family. Only their relative places matter."""
    stock, saw = project.stock[stock_id], project.saw
    boxes = boxes_of(project, list(pieces))
    if not boxes:
        raise VerificationError(_("A pattern has no pieces."))
    margin = 2 * saw.trim - saw.kerf
    room = (stock.length - margin, stock.width - margin if stock.width else saw.kerf)
    layer = _Layer(saw.kerf, project.materials[stock.material].offcut)
    if not stock.width:
        blocks = [_row(ALONG_X, map(_single, boxes))]
    elif not (blocks := _ways(boxes, FAMILIES[saw.patterns])):
        raise VerificationError(_("A pattern is not of the chosen family."))
    blocks = [block for block in blocks if block.size[0] <= room[0] and block.size[1] <= room[1]]
    if not blocks:
        raise VerificationError(_("A pattern leaves its trimmed stock."))
    if not stock.width:
        return layer.split(blocks[0], (saw.trim, 0), room)
    return max((layer.lay(block, (saw.trim, saw.trim), room) for block in blocks), key=layer.merit)


def _ways(boxes: list[Box], family: Family) -> list[_Block]:
    if family.groups:
        groups = find_groups(boxes, family)
        return [_grouped(groups)] if groups else []
    stages = family.stages
    return [_staged(boxes, axis) for axis in AXES if not stages or in_stages(boxes, axis, stages)]


def _single(box: Box) -> _Block:
    return _Block(box.size, part=box.part, turned=box.turned)


def _row(axis: int, blocks: Iterable[_Block]) -> _Block:
    members = sorted(blocks, key=lambda b: (-b.size[axis], -b.size[1 - axis], b))
    along, across = sum(b.size[axis] for b in members), max(b.size[1 - axis] for b in members)
    return _Block(_size(axis, along, across), axis, tuple(members))


def _size(axis: int, along: int, across: int) -> Size:
    return (along, across) if axis == ALONG_X else (across, along)


def _staged(boxes: list[Box], axis: int) -> _Block:
    if len(boxes) == 1:
        return _single(boxes[0])
    for way in (axis, 1 - axis):
        parted = strips(boxes, way)
        if len(parted) > 1:
            return _row(way, (_staged(strip, 1 - way) for strip in parted))
    raise VerificationError(_("Pieces overlap, or no through cut frees them."))


def _grouped(groups: Groups) -> _Block:
    members = [_grouped(m) if isinstance(m, Groups) else _grid(m) for m in groups.members]
    return members[0] if len(members) == 1 else _row(groups.axis, members)


def _grid(boxes: list[Box]) -> _Block:
    """Strips along y that all take the same cross-cuts; a cell may be empty."""

    def widest_first(axis: int) -> list[tuple[int, list[Box]]]:
        parted = [(max(b.size[axis] for b in strip), strip) for strip in strips(boxes, axis)]
        return sorted(parted, key=lambda s: (-s[0], -len(s[1]), sorted(b.part for b in s[1])))

    columns = widest_first(ALONG_X)
    column_of = {box: k for k, (_length, column) in enumerate(columns) for box in column}
    length, rows = sum(length for length, _column in columns), []
    for width, row in widest_first(ALONG_Y):
        cells = [_Block((cell_length, width)) for cell_length, _column in columns]
        for box in row:
            cells[column_of[box]] = cells[column_of[box]]._replace(members=(_single(box),))
        rows.append(_Block((length, width), ALONG_X, tuple(cells), group=True))
    return _Block((length, sum(row.size[1] for row in rows)), ALONG_Y, tuple(rows), group=True)


class _Layer:
    """Gives blocks their places, and the waste its nodes."""

    def __init__(self, kerf: int, rule: OffcutRule | None) -> None:
        self.kerf, self.rule = kerf, rule

    def merit(self, tree: Node) -> tuple[int, int]:
        """The largest offcut, then the fewest cuts."""
        nodes = list(tree.walk())
        kept = [
            self._worth((n.length + self.kerf, n.width + self.kerf)) for n in nodes if n.is_waste
        ]
        return max(kept, default=0), -len(nodes)

    def _worth(self, room: Size) -> int:
        length, width = room[0] - self.kerf, room[1] - self.kerf
        usable = self.rule and length > 0 and width > 0 and self.rule.keeps(length, width)
        return length * width if usable else 0

    def _node(self, at: Size, room: Size) -> Node:
        return Node(*at, room[0] - self.kerf, room[1] - self.kerf)

    def lay(self, block: _Block, at: Size, room: Size) -> Node:
        if len(block.members) == 1 and not block.group:
            return self.lay(block.members[0], at, room)
        if not block.members and (not block.part or room == block.size):
            length, width = room[0] - self.kerf, room[1] - self.kerf
            return Node(*at, length, width, part=block.part or None, turned=block.turned)
        spare = [_size(a, room[a] - block.size[a], room[1 - a]) for a in (ALONG_X, ALONG_Y)]
        axis = block.axis if block.members else ALONG_Y if room[1] > block.size[1] else ALONG_X
        if self._worth(spare[1 - axis]) > self._worth(spare[axis]):
            axis = 1 - axis  # take the offcut off whole, before the strips divide it
        elif block.members:
            return self.split(block, at, room)
        return self.split(_Block(block.size, axis, (block,)), at, room)

    def split(self, block: _Block, at: Size, room: Size) -> Node:
        axis, children, used = block.axis, [], 0
        for member in block.members:
            place = _size(axis, at[axis] + used, at[1 - axis])
            space = _size(axis, member.size[axis], room[1 - axis])
            is_strip = block.group and axis == ALONG_Y
            children.append((self.split if is_strip else self.lay)(member, place, space))
            used += member.size[axis]
        if room[axis] - used > self.kerf:
            place = _size(axis, at[axis] + used, at[1 - axis])
            children.append(self._node(place, _size(axis, room[axis] - used, room[1 - axis])))
        length, width = room[0] - self.kerf, room[1] - self.kerf
        return Node(
            *at, length, width, axis, tuple(children), group=block.group and axis == ALONG_Y
        )
