"""From placed pieces to the cut tree that a saw can follow.

The pieces keep their strips and groups but not their exact places. They close up towards the
corner, the widest strips first and equal strips together, so that the waste gathers at the far
edges and two planners who found the same layout get the same tree. What a person has drawn closes
up too, but keeps its order. On a damaged sheet the pieces stay where they are, if closing up would
put one on a defect.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import NamedTuple

from moveleira_gui.i18n import _
from moveleira_gui.shop.cut_tree import ALONG_X, ALONG_Y, Node, Piece
from moveleira_gui.shop.errors import VerificationError
from moveleira_gui.shop.project.families import FAMILIES, Family
from moveleira_gui.shop.project.nouns import OffcutRule, Project, Stock
from moveleira_gui.shop.project.sets import with_inner_cuts
from moveleira_gui.shop.sheet.defects import is_clear
from moveleira_gui.shop.sheet.in_place import in_place
from moveleira_gui.shop.sheet.membership import (
    AXES,
    Box,
    Groups,
    belongs,
    boxes_of,
    find_groups,
    grids_of,
    starts_along,
    strips,
)
from moveleira_gui.shop.sheet.saw_work import USUAL, work_of
from moveleira_gui.shop.sheet.steps import cutting_steps, work_asked

Size = tuple[int, int]
_MOST_ROUNDS = 3


class _Block(NamedTuple):
    """Something to cut, with its size (one kerf included) but no place yet."""

    size: Size
    axis: int = ALONG_X
    members: tuple[_Block, ...] = ()
    part: str = ""
    turned: bool = False
    group: bool = False
    is_strip: bool = False  # of a group


def arrange(
    project: Project, stock_id: str, pieces: Iterable[Piece], *, as_drawn: bool = False
) -> Node:
    """Return the cut tree that frees these pieces in the project's family of patterns.

    Only the pieces' relative places matter, unless the stock is damaged, and `as_drawn` keeps
    their order. A VerificationError is raised if the saw cannot cut them.
    """
    stock, given = project.stock[stock_id], list(pieces)
    tree = _closed_up(project, stock, given, as_drawn)
    if stock.defects and not is_clear(tree, stock.defects):
        tree = in_place(project, stock, given)
    has_sets = any(project.parts[piece.part].members for piece in given)
    return with_inner_cuts(project, tree) if has_sets else tree


def _closed_up(project: Project, stock: Stock, given: list[Piece], as_drawn: bool) -> Node:
    saw, boxes, blocks = project.saw, boxes_of(project, given), _Blocks(as_drawn)
    if not boxes:
        raise VerificationError(_("A pattern has no pieces."))
    layer = _Layer(saw.kerf, project.materials[stock.material].offcut, project.trimmed(stock))
    if not stock.width:
        [block] = layer.fitting([blocks.row(ALONG_X, map(_single, sorted(boxes)))])
        return layer.split(block, layer.corner, layer.room)
    trees = _trees(project, layer, blocks, boxes)

    def unmoved(tree: Node) -> int:
        return len(set(given).intersection(tree.pieces())) if as_drawn else 0

    def best(ranks: dict[Node, tuple[float, ...]]) -> Node:
        """Return the tree of the highest rank. `merit` is slow, so it only breaks ties."""
        tied = [tree for tree, rank in ranks.items() if rank == max(ranks.values())]
        return max(tied, key=layer.merit) if len(tied) > 1 else tied[0]

    if not saw.times_cuts:
        return best({tree: (unmoved(tree),) for tree in trees})
    # Closing up can open new through cuts, and then the count may find a quicker way still.
    for _round in range(_MOST_ROUNDS):
        works = {t: (work_of(saw, t), work_asked(t, apart=saw.one_at_a_time)) for t in trees}
        seconds = {tree: [work.seconds(saw) for work in both] for tree, both in works.items()}
        if true := [tree for tree, (counted, asked) in seconds.items() if asked <= counted + 1e-9]:
            return best({tree: (unmoved(tree), -seconds[tree][0]) for tree in true})
        trees = [
            t
            for tree in seconds
            for t in _trees(project, layer, blocks, boxes_of(project, tree.pieces()))
        ]
    return min(seconds, key=lambda tree: seconds[tree][1])


def _trees(project: Project, layer: _Layer, blocks: _Blocks, boxes: list[Box]) -> list[Node]:
    """Return the cut trees among which `arrange` chooses.

    A saw with a rule for the first cut, or with times for cuts and turns, is followed stage by
    stage, as `saw_work` counts it.

    Any other may also leave out a stage that parts nothing, and take an offcut off first.
    """
    saw, family = project.saw, FAMILIES[project.saw.patterns]
    axes, is_strict = saw.first_axes, saw.times_cuts or len(saw.first_axes) == 1
    if not (belongs(boxes, family) and (len(axes) > 1 or starts_along(boxes, family, axes))):
        blocks.staged(boxes, ALONG_X)  # an overlap is the plainer reason
        raise VerificationError(_("A pattern is not of the chosen family."))
    own = [axis for axis in axes if starts_along(boxes, family, [axis])]
    if not family.groups:
        free = [blocks.staged(boxes, axis) for axis in own]
        strict = [
            a
            for a in axes
            if saw.times_cuts or (a in own and (is_strict or len(strips(boxes, a)) == 1))
        ]
    else:
        turns = (ALONG_Y, ALONG_X) if is_strict else (ALONG_Y,)
        tried = [AXES, *zip(axes)] if is_strict else [AXES]
        found = filter(None, (find_groups(boxes, family, each) for each in tried))
        free = [blocks.grouped(groups, turn) for groups in found for turn in turns]
        strict = list(axes) if is_strict else []
    trees = [
        layer.lay(block, layer.corner, layer.room) for block in layer.fitting(dict.fromkeys(free))
    ]
    if len(axes) == 1:
        trees = [tree for tree in trees if all(b.axis in axes for b in cutting_steps(tree)[:1])]
    for axis in strict:
        tree = layer.follow(blocks.in_turn(boxes, axis), layer.corner, layer.room)
        if (not family.groups and axis in own) or _keeps(project, tree, family):
            trees.append(tree)
    return list(dict.fromkeys(trees)) or [layer.lay(free[0], layer.corner, layer.room)]


def _keeps(project: Project, tree: Node, family: Family) -> bool:
    boxes = boxes_of(project, tree.pieces())
    return belongs(boxes, family) and starts_along(boxes, family, project.saw.first_axes)


def _single(box: Box) -> _Block:
    return _Block(box.size, part=box.part, turned=box.turned)


def _size(axis: int, along: int, across: int) -> Size:
    return (along, across) if axis == ALONG_X else (across, along)


class _Blocks(NamedTuple):
    """A builder that divides placed pieces into nested blocks, along their through cuts."""

    as_drawn: bool

    def row(self, axis: int, blocks: Iterable[_Block]) -> _Block:
        members = list(blocks)
        if not self.as_drawn:
            members.sort(key=lambda b: (-b.size[axis], -b.size[1 - axis], b))
        along, across = sum(b.size[axis] for b in members), max(b.size[1 - axis] for b in members)
        return _Block(_size(axis, along, across), axis, tuple(members))

    def staged(self, boxes: list[Box], axis: int) -> _Block:
        """Return the boxes as nested strips, leaving out any stage that divides nothing."""
        if len(boxes) == 1:
            return _single(boxes[0])
        for way in (axis, 1 - axis):
            parted = strips(boxes, way)
            if len(parted) > 1:
                return self.row(way, (self.staged(strip, 1 - way) for strip in parted))
        raise VerificationError(_("Pieces overlap, or no through cut frees them."))

    def in_turn(self, boxes: list[Box], axis: int, is_last: bool = False) -> _Block:
        """Return the boxes as nested strips, with a stage even for a lone strip."""
        parted = strips(boxes, axis)
        if is_last and len(parted) == 1:
            raise VerificationError(_("Pieces overlap, or no through cut frees them."))
        members = (
            _single(strip[0])
            if len(strip) == 1
            else self.in_turn(strip, 1 - axis, len(parted) == 1)
            for strip in parted
        )
        return self.row(axis, members)

    def grouped(self, groups: Groups, axis: int) -> _Block:
        """Return the block of these groups, with their strips along `axis`.

        The pair that stands across in a T has its strips along the other axis.
        """

        def start(member: list[Box] | Groups) -> int:
            return grids_of(Groups(axis, [member]))[0][0].start[groups.axis]

        members = [
            self.grouped(m, 1 - axis) if isinstance(m, Groups) else self._grid(m, axis)
            for m in sorted(groups.members, key=start)
        ]
        return members[0] if len(members) == 1 else self.row(groups.axis, members)

    def _grid(self, boxes: list[Box], axis: int) -> _Block:
        """Return a group: strips along the axis that take the same second cuts.

        A cell may be empty.
        """

        def in_order(way: int) -> list[tuple[int, list[Box]]]:
            parted = [(max(b.size[way] for b in strip), strip) for strip in strips(boxes, way)]
            if not self.as_drawn:
                parted.sort(key=lambda s: (-s[0], -len(s[1]), sorted(b.part for b in s[1])))
            return parted

        columns = in_order(1 - axis)
        column_of = {box: k for k, (_length, column) in enumerate(columns) for box in column}
        length, rows = sum(length for length, _column in columns), []
        for width, row in in_order(axis):
            cells = [_Block(_size(axis, width, cell_length)) for cell_length, _column in columns]
            for box in row:
                cells[column_of[box]] = cells[column_of[box]]._replace(members=(_single(box),))
            rows.append(_Block(_size(axis, width, length), 1 - axis, tuple(cells), is_strip=True))
        width = sum(row.size[axis] for row in rows)
        return _Block(_size(axis, width, length), axis, tuple(rows), group=True)


class _Layer:
    """A builder that turns blocks into nodes, with places on the stock and nodes for the waste."""

    def __init__(self, kerf: int, rule: OffcutRule | None, trimmed: Node) -> None:
        self.kerf, self.rule = kerf, rule
        self.corner, self.room = (
            (trimmed.x, trimmed.y),
            (trimmed.length + kerf, trimmed.width + kerf),
        )

    def fitting(self, blocks: Iterable[_Block]) -> list[_Block]:
        fit = [b for b in blocks if b.size[0] <= self.room[0] and b.size[1] <= self.room[1]]
        if not fit:
            raise VerificationError(_("A pattern leaves its trimmed stock."))
        return fit

    def merit(self, tree: Node) -> tuple[float, ...]:
        """Rank a tree by its largest offcut, then fewest cuts and turns, then largest remainder."""
        waste = [node for node in tree.walk() if node.is_waste]
        kept = (self._worth((n.length + self.kerf, n.width + self.kerf)) for n in waste)
        largest = max((node.area for node in waste), default=0)
        return max(kept, default=0), -work_asked(tree).seconds(USUAL), largest

    def follow(self, block: _Block, at: Size, room: Size) -> Node:
        """Return a block's node, with every stage as it stands in the block."""
        return (
            self.split(block, at, room, self.follow) if block.members else self.lay(block, at, room)
        )

    def _worth(self, room: Size) -> int:
        length, width = room[0] - self.kerf, room[1] - self.kerf
        usable = self.rule and length > 0 and width > 0 and self.rule.keeps(length, width)
        return length * width if usable else 0

    def _node(self, at: Size, room: Size) -> Node:
        return Node(*at, room[0] - self.kerf, room[1] - self.kerf)

    def lay(self, block: _Block, at: Size, room: Size) -> Node:
        """Return a block's node, with a spare edge cut off first if that keeps a larger offcut."""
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

    def split(
        self, block: _Block, at: Size, room: Size, lay: Callable[..., Node] | None = None
    ) -> Node:
        """Return the node that is cut into a block's members and the waste after them."""
        axis, children, used = block.axis, [], 0
        for member in block.members:
            place = _size(axis, at[axis] + used, at[1 - axis])
            space = _size(axis, member.size[axis], room[1 - axis])
            children.append(
                (self.split if member.is_strip else lay or self.lay)(member, place, space)
            )
            used += member.size[axis]
        if room[axis] - used > self.kerf:
            place = _size(axis, at[axis] + used, at[1 - axis])
            children.append(self._node(place, _size(axis, room[axis] - used, room[1 - axis])))
        length, width = room[0] - self.kerf, room[1] - self.kerf
        return Node(*at, length, width, axis, tuple(children), group=block.group)
