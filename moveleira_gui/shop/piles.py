"""The order of patterns: a part's pile stands by the saw from its first pattern to its last.

This is the open stacks problem. To finish a part, every pattern that holds it must be cut, which
opens the piles of all its neighbours in those patterns. A beam search chooses the order in which
parts are finished, and the patterns follow from it. Sets of parts are the bits of an integer.
"""

from __future__ import annotations

import heapq
import itertools
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from moveleira_gui.shop.pattern import Pattern

# Every plan that a search finds passes through here, so the beam narrows as parts multiply.
_WIDEST_BEAM = 16
_EFFORT = 10_000
_MOST_MOVES = 400_000  # parts times the open ones that a step tries to finish


class _State(NamedTuple):
    peak: int
    opened: int
    finished: int
    trail: tuple[int, ...]  # `opened` after each step


def most_piles(patterns: Sequence[Pattern]) -> int:
    """The most piles that stand around the saw at once, when cutting in this order."""
    first: dict[str, int] = {}
    last: dict[str, int] = {}
    for index, pattern in enumerate(patterns):
        for part in pattern.per_sheet:
            first.setdefault(part, index)
            last[part] = index
    change = [0] * (len(patterns) + 1)
    for part, index in first.items():
        change[index] += 1
        change[last[part] + 1] -= 1
    return max(itertools.accumulate(change))


def order_for_few_piles(patterns: Sequence[Pattern]) -> tuple[Pattern, ...]:
    if len(patterns) < 3:
        return tuple(patterns)
    contents = [set(pattern.per_sheet) for pattern in patterns]
    beside: dict[str, set[str]] = {}
    for parts in contents:
        for part in parts:
            beside.setdefault(part, set()).update(parts)
    names = sorted(beside, key=lambda part: (len(beside[part]), part))
    bit = {part: 1 << k for k, part in enumerate(names)}
    trail = _search([sum(bit[other] for other in beside[part]) for part in names])
    step_of = {
        names[k]: step
        for step, (before, after) in enumerate(itertools.pairwise((0, *trail)))
        for k in _members(after & ~before)
    }
    order = sorted(
        range(len(patterns)),
        key=lambda k: (max(step_of[part] for part in contents[k]), -patterns[k].count),
    )
    return tuple(patterns[k] for k in order)


def _members(parts: int) -> Iterator[int]:
    while parts:
        lowest = parts & -parts
        yield lowest.bit_length() - 1
        parts ^= lowest


def _search(neighbours: list[int]) -> tuple[int, ...]:
    """Parts are numbered by how few neighbours they have, so the lowest make the best starts."""
    everything = (1 << len(neighbours)) - 1
    width = max(1, min(_WIDEST_BEAM, _EFFORT // len(neighbours) ** 2))
    most_tried = max(1, _MOST_MOVES // len(neighbours))
    beam, done = [_State(0, 0, 0, ())], list[_State]()
    while beam:
        moves: dict[int, tuple[int, int, int]] = {}
        for index, state in enumerate(beam):
            fresh = itertools.islice(_members(everything & ~state.opened), width)
            standing = itertools.islice(_members(state.opened & ~state.finished), most_tried)
            gone = state.finished.bit_count()
            for part in itertools.chain(standing, fresh):
                opened = state.opened | neighbours[part]
                piles = opened.bit_count() - gone
                move = (max(state.peak, piles), piles, index)
                moves[opened] = min(move, moves.get(opened, move))
        parents, beam = beam, []
        for opened in heapq.nsmallest(width, moves, key=moves.__getitem__):
            peak, _piles, index = moves[opened]
            finished, near = parents[index].finished, 0
            for part in _members(opened & ~parents[index].opened):
                near |= neighbours[part]
            for part in _members(near & opened & ~finished):
                if neighbours[part] | opened == opened:
                    finished |= 1 << part
            state = _State(peak, opened, finished, (*parents[index].trail, opened))
            (done if opened == everything else beam).append(state)
    return min(done).trail
