"""The order of patterns: a part's pile stands by the saw from its first pattern to its last.

This is the open stacks problem. To finish a part, every pattern that holds it must be cut, which
opens the piles of all its neighbours in those patterns. A beam search chooses the order in which
parts are finished, and the patterns follow from it. Sets of parts are the bits of an integer.

The colours of a mixed stack come off the saw together, so such a stack counts as one pattern.
"""

from __future__ import annotations

import heapq
import itertools
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import reduce
from operator import or_
from typing import NamedTuple

from moveleira_gui.shop.sheet.pattern import Pattern, stacks_of

# Efforts count the parts that are looked at. Every plan that a search finds gets the quick one.
QUICK, THOROUGH = 10_000, 3_000_000
MOST_PARTS_SEARCHED = 1000  # with more, even the narrowest thorough search takes over a second
_MOST_MOVES = 100_000  # parts times those that one step tries to finish
_MOST_CHILDREN = 60
_WAITING_SHARE = 0.3  # what a part that is soon to open counts for, against one that is open


class _State(NamedTuple):
    """A state of the search: the sets of parts opened and finished, and the most piles so far."""

    opened: int
    finished: int
    peak: int
    before: _State | None
    reached: int = 0  # the neighbours of the opened parts

    @property
    def crowding(self) -> float:
        """Return the parts opened, plus a share of those that the open piles still wait for."""
        return self.opened.bit_count() + _WAITING_SHARE * self.reached.bit_count()


def most_piles(patterns: Sequence[Pattern]) -> int:
    """Return the most piles that stand around the saw at once, when cutting in this order."""
    first: dict[str, int] = {}
    last: dict[str, int] = {}
    for index, stack in enumerate(stacks_of(patterns)):
        for part in _parts_in(stack):
            first.setdefault(part, index)
            last[part] = index
    change = [0] * (len(patterns) + 1)
    for part, index in first.items():
        change[index] += 1
        change[last[part] + 1] -= 1
    return max(itertools.accumulate(change))


def order_for_few_piles(patterns: Sequence[Pattern], effort: int = QUICK) -> tuple[Pattern, ...]:
    """Return the patterns in an order that opens fewer piles, or as given if none is found."""
    stacks = stacks_of(patterns)
    contents, sheets = list(map(_parts_in, stacks)), [sum(p.count for p in s) for s in stacks]
    beside: dict[str, set[str]] = {}
    for parts in contents:
        for part in parts:
            beside.setdefault(part, set()).update(parts)
    names = sorted(beside, key=lambda part: (len(beside[part]), part))
    bit = {part: 1 << k for k, part in enumerate(names)}
    beam = _Beam([sum(bit[other] for other in beside[part]) for part in names], effort)
    state = beam.best(most_piles(patterns), max(map(len, contents), default=0))
    if state is None:
        return tuple(patterns)
    steps_left, step = dict[str, int](), 0
    while state.before:
        steps_left |= {names[k]: step for k in _members(state.opened & ~state.before.opened)}
        state, step = state.before, step + 1
    order = sorted(
        range(len(stacks)),
        key=lambda k: (-min(steps_left[part] for part in contents[k]), -sheets[k]),
    )
    return tuple(pattern for k in order for pattern in stacks[k])


def ordered_within(patterns: Sequence[Pattern], cap: int | None) -> Sequence[Pattern] | None:
    """Return the patterns in an order that keeps a cap on piles, or None if none is found."""
    if cap and patterns and most_piles(patterns) > cap:
        patterns = order_for_few_piles(patterns)
        return patterns if most_piles(patterns) <= cap else None
    return patterns


def _parts_in(stack: Sequence[Pattern]) -> set[str]:
    return {piece.part for pattern in stack for piece in pattern.pieces}


def _members(parts: int) -> Iterator[int]:
    while parts:
        lowest = parts & -parts
        yield lowest.bit_length() - 1
        parts ^= lowest


class _Beam:
    """The beam search for the order in which to finish the parts.

    Parts are numbered by how few neighbours they have, so the lowest make the best starts.
    """

    def __init__(self, neighbours: list[int], effort: int) -> None:
        self._neighbours, self._everything = neighbours, (1 << len(neighbours)) - 1
        self._twins: defaultdict[int, int] = defaultdict(int)  # the parts, by their neighbours
        for part, beside in enumerate(neighbours):
            self._twins[beside] |= 1 << part
        self._most_tried = max(min(effort, _MOST_MOVES) // max(len(self._twins), 1), 4)
        self._reaches: dict[int, int] = {}
        self._effort, self._spent, self._was_narrow = effort, 0, False

    def best(self, to_beat: int, least: int) -> _State | None:
        """Return the best final state with fewer piles than `to_beat`, or None.

        The beam doubles in width until it drops no state, reaches `least`, or would pass the
        effort.
        """
        best, width = None, 1
        while to_beat > least:
            before, self._was_narrow = self._spent, False
            if found := self._search(width, to_beat - 1):
                best, to_beat = found, found.peak
            width *= 2
            if not (self._was_narrow or found) or 3 * self._spent - 2 * before > self._effort:
                break
        return best

    def _search(self, width: int, most: int) -> _State | None:
        """Return a final state with at most `most` piles, or None, from a beam of this width.

        Only states that have finished equally many parts compete for the beam.
        """
        levels: defaultdict[int, dict[int, _State]] = defaultdict(dict)
        levels[0][0] = _State(0, 0, 0, None)
        for gone in range(len(self._neighbours)):
            level = levels.pop(gone, {}).values()
            self._was_narrow |= len(level) > width
            for state in heapq.nsmallest(width, level, lambda s: s.crowding):
                for child in self._children(state, most, 4 * width):
                    known = levels[child.finished.bit_count()]
                    if child.opened not in known or child.peak < known[child.opened].peak:
                        known[child.opened] = child
        return levels[len(self._neighbours)].get(self._everything)

    def _reach(self, parts: int) -> int:
        if parts not in self._reaches:
            self._reaches[parts] = reduce(or_, (self._neighbours[k] for k in _members(parts)), 0)
        return self._reaches[parts]

    def _children(self, state: _State, most: int, count: int) -> list[_State]:
        """Return up to `count` next states, which each finish a part within `most` piles.

        A step is dropped if another opens only some of its piles, since that one may as well go
        first.

        A step that finishes as many piles as it opens is taken without looking at the others.
        """
        opened, finished, peak, _before, reached = state
        unopened, open_piles = self._everything & ~opened, (opened & ~finished).bit_count()
        if len(self._twins) > self._most_tried:
            parts = itertools.chain(_members(opened & ~finished), _members(unopened))
            tried = (self._neighbours[part] for part in itertools.islice(parts, self._most_tried))
            waiting = {beside: self._twins[beside] for beside in tried}
        else:
            waiting = {
                beside: twins for beside, twins in self._twins.items() if not twins & finished
            }
        self._spent += len(waiting)
        finishing: defaultdict[int, int] = defaultdict(int)  # by the piles that it opens
        for neighbours, twins in waiting.items():
            if (new := neighbours & unopened).bit_count() <= most - open_piles:
                finishing[new] |= twins
        children: dict[int, _State] = {}
        for new in sorted(finishing, key=int.bit_count)[:_MOST_CHILDREN]:
            if len(children) == count:
                self._was_narrow = True
                break
            if all(fewer & ~new for fewer in children):
                piles = max(peak, open_piles + new.bit_count())
                beyond = reached | self._reach(new)
                children[new] = _State(
                    opened | new, finished | finishing[new], piles, state, beyond
                )
                if finishing[new].bit_count() >= new.bit_count():
                    return [children[new]]
        self._spent += 4 * len(finishing)
        return list(children.values())
