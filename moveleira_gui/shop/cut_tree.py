"""The cut tree: how one sheet or bar falls into pieces. Drawings, steps and files all read it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

ALONG_X, ALONG_Y = 0, 1


class Piece(NamedTuple):
    """A part's place: `x` runs along the stock's length, from the untrimmed corner."""

    part: str
    x: int
    y: int = 0
    turned: bool = False


class Defect(NamedTuple):
    """A damaged rectangle of a sheet, from its untrimmed corner. On a bar it has no width."""

    x: int
    y: int
    length: int
    width: int


@dataclass(frozen=True, slots=True)
class Node:
    """A rectangle of real material: a piece, waste, or something that is cut further.

    The root is the trimmed stock. Children follow each other along `axis` from the node's own
    corner, one kerf apart, and span the node the other way. So `ALONG_X` means cross-cuts and
    `ALONG_Y` rips. A remainder no wider than the kerf turns to dust and has no node, which is why
    a node may have a single child. A bar has no width, and a depth of one.

    A matched set is planned, booked and recut as one piece. `inner` has the cuts that part it into
    its members, and `opened` puts those in its place.
    """

    x: int
    y: int
    length: int  # along x
    width: int  # along y
    axis: int = ALONG_X
    children: tuple[Node, ...] = ()
    part: str | None = None
    turned: bool = False
    group: bool = False  # its strips all take the same second cuts, so they are cut together
    inner: Node | None = None
    matched: str = ""  # of a set's `inner`: the code of the set

    @property
    def is_waste(self) -> bool:
        return self.part is None and not self.children

    @property
    def area(self) -> int:
        """Return the area in square micrometres, or the length in micrometres for a bar."""
        return self.length * (self.width or 1)

    def start(self, axis: int) -> int:
        return self.y if axis == ALONG_Y else self.x

    def size(self, axis: int) -> int:
        return self.width if axis == ALONG_Y else self.length

    def walk(self) -> Iterator[Node]:
        """Yield this node and all below it, in cutting order."""
        waiting = [self]
        while waiting:
            node = waiting.pop()
            yield node
            waiting.extend(reversed(node.children))

    def opened(self) -> Node:
        """Return the tree as the saw cuts it, with the members of each matched set as pieces."""
        if self.inner or not self.children:
            return self.inner or self
        children = tuple(child.opened() for child in self.children)
        is_same = all(new is old for new, old in zip(children, self.children, strict=True))
        return self if is_same else replace(self, children=children)

    def pieces(self) -> list[Piece]:
        return [Piece(n.part, n.x, n.y, n.turned) for n in self.walk() if n.part is not None]
