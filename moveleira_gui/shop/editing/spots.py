"""Where a piece or a strip can go on a sheet, going by sizes alone.

It may go into a gap, or before or after any node of the cut tree. The neighbours then give way, as
far as the waste of their strip, or of the strips around that, lets them. Sizes here include a kerf.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from moveleira_gui.i18n import _
from moveleira_gui.shop.cut_tree import ALONG_X, ALONG_Y, Node, Piece
from moveleira_gui.shop.errors import VerificationError
from moveleira_gui.shop.project.nouns import Part, Project

Pair = tuple[int, int]
Shifts = list[tuple[Sequence[Node], Pair]]  # the nodes that give way, and how far


class Carried(NamedTuple):
    """A piece, or the pieces of a strip, with their places from its own corner."""

    pieces: tuple[Piece, ...]
    length: int
    width: int

    @classmethod
    def of_part(cls, part: Part) -> Carried:
        return cls((Piece(part.id, 0),), part.length, part.width)

    @classmethod
    def of_node(cls, node: Node) -> Carried:
        pieces = (p._replace(x=p.x - node.x, y=p.y - node.y) for p in node.pieces())
        return cls(tuple(pieces), *extent(node))

    def turned(self, project: Project) -> Carried:
        if not self.width:
            raise VerificationError(_("A piece of a bar cannot be turned."))
        for part in (project.parts[piece.part] for piece in self.pieces):
            if not part.rotate:
                message = _("{part} must follow the grain, so it may not turn.")
                raise VerificationError(message.format(part=part.label))
        pieces = (Piece(p.part, p.y, p.x, not p.turned) for p in self.pieces)
        return Carried(tuple(pieces), self.width, self.length)


class Spot(NamedTuple):
    """A place on a sheet where the carried pieces could go, and the nodes that must give way."""

    place: Node  # that the load would cover
    gap: Node | None  # the waste that holds it whole, if nothing has to give way
    shifts: Shifts

    @property
    def displaced(self) -> int:
        """Return the number of pieces that must give way."""
        return sum(len(node.pieces()) for nodes, _shift in self.shifts for node in nodes)

    def pieces(self, tree: Node, load: Carried) -> list[Piece]:
        """Return the tree's pieces after they have given way, with the load's at this spot."""
        shifts = {id(node): shift for nodes, shift in self.shifts for node in nodes}

        def shifted(node: Node, x: int, y: int) -> Iterator[Piece]:
            right, down = shifts.get(id(node), (0, 0))
            if node.part is not None:
                yield Piece(node.part, node.x + x + right, node.y + y + down, node.turned)
            for child in node.children:
                yield from shifted(child, x + right, y + down)

        added = (p._replace(x=self.place.x + p.x, y=self.place.y + p.y) for p in load.pieces)
        return [*shifted(tree, 0, 0), *added]


def extent(node: Node) -> Pair:
    """Return how far the node's pieces reach from its corner."""
    pieces = [each for each in node.walk() if each.part is not None]
    return (
        max((each.x + each.length - node.x for each in pieces), default=0),
        max((each.y + each.width - node.y for each in pieces), default=0),
    )


def spots(tree: Node, load: Carried, kerf: int) -> list[Spot]:
    """Return every spot in a tree that has room for the load. None of them is verified yet."""
    size, found = (load.length + kerf, load.width + kerf), list[Spot]()

    def visit(node: Node, above: list[_Step], room: Pair) -> None:
        """Add the spots in a node and below it.

        `room` is the most that the node can grow to, if all around it give way.
        """

        def offer(offset: Pair, need: Pair, own: Shifts) -> None:
            if need[0] <= room[0] and need[1] <= room[1]:
                place = Node(node.x + offset[0], node.y + offset[1], load.length, load.width)
                is_held = node.is_waste and load.length <= node.length and load.width <= node.width
                found.append(Spot(place, node if is_held else None, own + _giving_way(above, need)))

        if size[0] > room[0] or size[1] > room[1]:
            return
        if node.is_waste:
            offer((0, 0), size, [])
            return
        reach = extent(node)
        for axis in (ALONG_X, ALONG_Y) if tree.width else (ALONG_X,):
            need = _pair(axis, reach[axis] + kerf + size[axis], size[1 - axis])
            offer(_pair(axis, reach[axis] + kerf), need, [])
            offer((0, 0), need, [([node], _pair(axis, size[axis]))])
        axis, filled = node.axis, [child for child in node.children if not child.is_waste]
        for child in node.children:
            later = [each for each in filled if each.start(axis) > child.start(axis)]
            span = (
                later[-1].start(axis) + later[-1].size(axis) + kerf - later[0].start(axis)
                if later
                else 0
            )
            step = _Step(axis, child.start(axis) - node.start(axis), child, later, span)
            visit(
                child, [*above, step], _pair(axis, room[axis] - step.before - span, room[1 - axis])
            )

    visit(tree, [], (tree.length + kerf, tree.width + kerf))
    return found


class _Step(NamedTuple):
    """One step down a cut tree, from a node to one of its children."""

    axis: int
    before: int  # the length up to the child
    child: Node
    later: list[Node]  # the children after it that are not waste
    span: int  # of those


def _giving_way(above: list[_Step], need: Pair) -> Shifts:
    """Return the shifts that give a node the size that it needs."""
    shifts: Shifts = []
    for axis, before, child, later, span in reversed(above):
        growth = child.start(axis) + need[axis] - later[0].start(axis) if later else 0
        if growth > 0:
            shifts.append((later, _pair(axis, growth)))
        need = _pair(axis, before + need[axis] + span, need[1 - axis])
    return shifts


def _pair(axis: int, along: int, across: int = 0) -> Pair:
    return (along, across) if axis == ALONG_X else (across, along)
