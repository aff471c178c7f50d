"""Pricing of n-group patterns: one to three groups, set side by side or in a T.

A group, or grid, is here one strip repeated. For each number of repeats r, a knapsack in which a
piece counts r times gives the best grid of every size. Grids are then combined along a Pareto front
of size and worth, where two pointers find the best pair for a room in one pass.

Groups whose strips differ in width are priced by `search.panels.mixed_grids`.
"""

import numpy as np

from moveleira_gui.patterns.jit import Array, kernel

from .blocks import (
    COPIES,
    EMPTY,
    NO,
    ONCE,
    SPARE,
    TOP,
    WORDS,
    WORK,
    Arena,
    allowed,
    charge,
    copies_allowed,
    density,
    join,
    ranked,
)
from .knapsack import best_of, stage
from .quick import repeated_strips

EVERY_REPEAT = 24  # past this many strips, only the counts that use up the room or a part are tried
CLASH = 0.9  # what groups are taken to keep of their worth when they want the same scarce parts


@kernel
def _grids(arena: Arena, pieces: Array, room: Array, gain: float) -> Array:
    """Return the best grids of every size, with their strips lying either way."""
    nodes, marks, words = arena.nodes, arena.marks, arena.state[WORDS]
    grids = np.empty(len(arena.worth) // 4, np.int64)
    repeated, highest, count = pieces.copy(), pieces.copy(), 0
    for axis in range(2):
        tallest = 0
        for k in range(len(pieces)):
            fit = room[1 - axis] // nodes[pieces[k], 1 - axis]
            highest[k] = copies_allowed(arena, pieces[k], fit)
            tallest = max(tallest, highest[k])
        for repeats in range(1, tallest + 1):
            size, wanted = 0, repeats <= EVERY_REPEAT
            for k in range(len(pieces)):
                wanted |= highest[k] == repeats
            for k in range(len(pieces) if wanted else 0):
                if highest[k] >= repeats and arena.state[TOP] < len(arena.worth) - SPARE:
                    # One place in the strip, with the worth and the marks of all its repeats.
                    place = repeated[size] = join(arena, EMPTY, pieces[k], axis, repeats)
                    for column in range(nodes.shape[1]):
                        nodes[place, column] = nodes[pieces[k], column]
                    nodes[place, COPIES] //= repeats
                    size += 1
            for strip in stage(arena, repeated[:size], axis, room, gain, NO):
                if count < len(grids) and arena.state[TOP] < len(arena.worth) - SPARE:
                    grid = grids[count] = join(arena, EMPTY, strip, 1 - axis, repeats)
                    arena.worth[grid] = arena.worth[strip]
                    for word in range(words):
                        marks[grid * words + word] = marks[strip * words + word]
                    count += 1
    return grids[:count]


@kernel
def _insert(arena: Arena, front: Array, length: int, block: int, axis: int) -> int:
    """Put the block in a front of rising size and worth, and return the front's new length.

    The front is the first `length` blocks of `front`. A block that is beaten there stays out.
    """
    nodes, worth = arena.nodes, arena.worth
    low, high = 0, length
    while high - low > 1:
        middle = (low + high) // 2
        fits = nodes[front[middle], axis] <= nodes[block, axis]
        low, high = (middle, high) if fits else (low, middle)
    if worth[front[low]] >= worth[block]:
        return length
    at = low if nodes[front[low], axis] == nodes[block, axis] else low + 1
    end = at
    while end < length and worth[front[end]] <= worth[block]:
        end += 1
    if end == at:
        for k in range(length, at, -1):
            front[k] = front[k - 1]
    else:
        for k in range(end, length):
            front[k - end + at + 1] = front[k]
    front[at] = block
    return length - end + at + 1


@kernel
def _best_pair(
    arena: Arena, front: Array, axis: int, room: int, first: int, best: Array, score: float
) -> float:
    """Try `first` with each pair of the front that fills the room, and return the best score.

    A trio of blocks that beats `score` is written to `best`, which is (3,).
    """
    nodes, worth = arena.nodes, arena.worth
    marks, bias, guard = arena.marks, arena.bias, arena.guard
    words, high = arena.state[WORDS], len(front) - 1
    arena.state[WORK] += len(front)
    for low in range(len(front)):
        while high >= low and nodes[front[low], axis] + nodes[front[high], axis] > room:
            high -= 1
        if high < low:
            break
        second, third = front[high], front[low]
        total = worth[first] + worth[second] + worth[third]
        if total > score:
            if not allowed(marks, bias, guard, words, first, second, 1):
                total -= (1 - CLASH) * min(worth[first], worth[second])
            with_first = allowed(marks, bias, guard, words, first, third, 1)
            if not (with_first and allowed(marks, bias, guard, words, second, third, 1)):
                total -= (1 - CLASH) * worth[third]
            if total > score:
                score, best[0], best[1], best[2] = total, first, second, third
    return score


@kernel
def _choose(arena: Arena, grids: Array, room: Array, axis: int, groups: int, tee: bool) -> Array:
    """Return (3,): the best grids for a first group and a pair after it.

    With two groups the first is EMPTY. With `tee`, the pair lies across the axis.
    """
    nodes, best = arena.nodes, np.full(3, EMPTY, np.int64)
    front, length = np.full(len(grids) + 1, EMPTY, np.int64), ONCE
    keys = np.empty(len(grids))
    arena.state[WORK] += 40 * len(grids)
    for k in range(len(grids)):
        length = _insert(arena, front, length, grids[k], axis)
        keys[k] = nodes[grids[k], axis]
    score = _best_pair(arena, front[:length], axis, room[axis], front[0], best, -1.0)
    if groups == 2:
        return best
    order = ranked(keys)
    across, across_length, taken = np.full(len(grids) + 1, EMPTY, np.int64), ONCE, 0
    for first in front[1:length][::-1]:
        rest = room[axis] - nodes[first, axis]
        if not tee:
            score = _best_pair(arena, front[:length], axis, rest, first, best, score)
            continue
        while taken < len(order) and keys[order[taken]] <= rest:
            across_length = _insert(arena, across, across_length, grids[order[taken]], 1 - axis)
            taken += 1
        pairs = across[:across_length]
        score = _best_pair(arena, pairs, 1 - axis, room[1 - axis], first, best, score)
    return best


@kernel
def best_grouped(
    arena: Arena,
    pieces: Array,
    room: Array,
    axis: int,
    groups: int,
    tee: bool,
    gain: float,
    rates: Array,
) -> int:
    """Return the block of the best pattern found whose first two groups follow along the axis.

    `rates` are what a cut and a turn cost, as in `quick`.

    Groups are fixed one at a time. When the next one no longer keeps the limits, the grids of
    the remaining room are priced again.
    """
    room = room.copy()
    fixed, axes = np.full(3, EMPTY, np.int64), np.full(3, axis, np.int64)
    chosen = fixed.copy()
    for k in range(3 - groups, 3):
        still_allowed = k > 3 - groups
        for later in range(k, 3):
            still_allowed &= copies_allowed(arena, chosen[later], ONCE) == 1
        if not still_allowed:
            if rates[0] + rates[1]:
                one = repeated_strips(arena, pieces, room, axis, gain, rates, NO)
                other = repeated_strips(arena, pieces, room, 1 - axis, gain, rates, NO)
                grids = np.concatenate((one, other))
            else:
                grids = _grids(arena, pieces, room, gain)
            if k == 2:
                chosen[2] = best_of(arena, grids)
            else:
                chosen = _choose(arena, grids, room, axis, 3 - k, tee)
        if k == 1 and density(arena, chosen[2]) > density(arena, chosen[1]):
            chosen[1], chosen[2] = chosen[2], chosen[1]
        fixed[k], axes[k] = chosen[k], axis
        charge(arena, fixed[k], ONCE)
        room[axis] -= arena.nodes[fixed[k], axis]
        if k == 0 and tee and fixed[0] != EMPTY:
            axis = 1 - axis
    pair = join(arena, fixed[1], fixed[2], axes[1], ONCE)
    return join(arena, fixed[0], pair, axes[0], ONCE)
