"""The one count of the cuts and turns that a pattern asks of the saw, from its pieces' places.

A board is parted at every through cut of one direction. The strips that come off are turned and
parted the other way, and so on, until only pieces are left. Strips of one pass that take the same
cuts go through the saw together, and count once.
"""

from __future__ import annotations

from functools import lru_cache
from typing import Any, NamedTuple

from moveleira_gui.shop.cut_tree import ALONG_X, Node
from moveleira_gui.shop.project.nouns import Saw

SCRATCH = 15  # numbers for each box: its own four, two levels of boards, and one kind of board
_PRIME = 2**31 - 1


class SawWork(NamedTuple):
    """The passes of the blade, and the turns of strips, that one cycle of a pattern takes."""

    cuts: int
    turns: int

    def seconds(self, saw: Saw) -> float:
        return self.cuts * saw.cut_seconds + self.turns * saw.turn_seconds


USUAL = Saw(cut_seconds=10, turn_seconds=30)  # it settles ties for a saw with no times of its own


def cycles_for(sheets: Any, stack: Any) -> Any:
    """Return the cycles that cut so many sheets: ten in stacks of four take three.

    It takes whole numbers or arrays of them, and the engine compiles this very function.
    """
    return -(-sheets // stack)


def count_work(
    table: Any, count: int, length: int, width: int, axis: int, apart: bool
) -> tuple[int, int]:
    """Return a pattern's cuts and turns, when the first cuts part it along `axis`.

    `table` is a flat array of `SCRATCH * count` whole numbers. It starts with the pieces' boxes
    (x, y, far x and far y), and the rest is scratch. All sizes are in one unit, and include a kerf.
    With `apart`, every strip goes through the saw by itself.
    The engine compiles this very function, so it makes no objects and calls nothing.
    """
    level, following, kinds = 4 * count, 9 * count, 14 * count
    # A board is its first box, the end of its boxes, its two sizes and the kind of its parent.
    table[level], table[level + 1], table[level + 4] = 0, count, 0
    table[level + 2], table[level + 3] = length, width
    boards, cuts, passes = 1, 0, 0
    for _stage in range(2 * count + 2):  # enough for any pattern that through cuts can free
        found = distinct = 0
        for board in range(level, level + 5 * boards, 5):
            first, end, size = table[board], table[board + 1], table[board + 2 + axis]
            gap = 1
            while 9 * gap < end - first:
                gap = 3 * gap + 1
            while gap:  # Shell's sort, by where each box starts
                for later in range(4 * (first + gap), 4 * end, 4):
                    at = later
                    while at >= 4 * (first + gap) and table[at + axis] < table[at - 4 * gap + axis]:
                        for k in range(at, at + 4):
                            table[k], table[k - 4 * gap] = table[k - 4 * gap], table[k]
                        at -= 4 * gap
                gap //= 3
            # Boards are of one kind if their parents are, and their size and fences are the same.
            kind, strips, used, own = table[board + 4] * 48271 + size, 0, 0, found
            while first < end:
                start, reach, last = table[4 * first + axis], table[4 * first + 2 + axis], first + 1
                while last < end and table[4 * last + axis] < reach:
                    reach, last = max(reach, table[4 * last + 2 + axis]), last + 1
                fence, across = reach - start, table[board + 3 - axis]
                kind += (fence * fence % _PRIME + 12345) * fence % _PRIME
                strips, used = strips + 1, used + fence
                if (
                    last - first > 1
                    or table[4 * first + 3 - axis] - table[4 * first + 1 - axis] < across
                ):
                    strip = following + 5 * found
                    table[strip], table[strip + 1] = first, last
                    table[strip + 2 + axis], table[strip + 3 - axis] = fence, across
                    found += 1
                first = last
            kind %= _PRIME
            for k in range(own, found):
                table[following + 5 * k + 4] = kind
            known = distinct if apart else 0
            while known < distinct and table[kinds + known] != kind:
                known += 1
            if known == distinct:
                table[kinds + distinct], distinct = kind, distinct + 1
                needed = strips - (used >= size)  # an exact fit saves the last cut
                cuts, passes = cuts + needed, passes + (needed > 0)
        if not found:
            break
        boards, level, following, axis = found, following, level, 1 - axis
    return cuts, max(passes - 1, 0)


@lru_cache(maxsize=2048)  # most of a plan's patterns were in the plan before it
def work_of(saw: Saw, tree: Node) -> SawWork:
    """Return a pattern's cuts and turns, with the first cut in the quicker allowed direction."""
    rates, table = saw if saw.times_cuts else USUAL, list[int]()
    for node in (node for node in tree.opened().walk() if node.part is not None):
        table += node.x, node.y, node.x + node.length + saw.kerf, node.y + node.width + saw.kerf
    count, room = len(table) // 4, (tree.length + saw.kerf, tree.width + saw.kerf)
    table += [0] * ((SCRATCH - 4) * count)
    axes = saw.first_axes if tree.width else (ALONG_X,)
    ways = (SawWork(*count_work(table, count, *room, axis, saw.one_at_a_time)) for axis in axes)
    return min(ways, key=lambda way: way.seconds(rates))
