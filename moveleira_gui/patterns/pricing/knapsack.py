"""One stage of cuts: a knapsack over blocks, kept as a Pareto front (Nemhauser and Ullmann).

A row is a line of blocks along an axis. With f(s) the most worth of a row no longer than s, each
block in turn gives

    new f(s) = max over its allowed copies n of  f(s - n * size) + n * worth.

The front holds only the sizes at which the best worth rises, so the work does not depend on the
unit of length. Blocks enter in order of their size across the axis, and the front after each is
the best strip of that width for every length. Those strips are the next stage's blocks.

Two dominance rules keep the work small.

1. A row is dropped when another is no longer, no wider and worth no less. Whatever could still be
   added to it can be added to the other, as both were made of earlier blocks only. With marks that
   is not so, for the other row may have used up a scarce part: the result is then a heuristic.
2. A row from the stage before is skipped when this stage's front already has one that is no longer,
   no wider and worth no less. Each copy of it can then be replaced by that row, provided that the
   blocks of that row may be repeated at will. Rows may, but single pieces have limits.

So the result is exact when there are no marks, and the blocks are all pieces or all rows.
"""

import numpy as np

from moveleira_gui.patterns.jit import Array, inlined, kernel, kernel_in_place

from .blocks import (
    EMPTY,
    INEXACT,
    NO_TAIL,
    ONCE,
    SPARE,
    TAIL,
    TOP,
    WORDS,
    WORK,
    Arena,
    allowed,
    copies_allowed,
    ranked,
    write_join,
)

FAR = 1 << 60


@kernel_in_place
def merge(
    arena: Arena, side: int, length: int, block: int, copies: int, axis: int, room: int, gain: float
) -> int:
    """Offer copies of a block to the front `side`, and return the length of the resulting front.

    The first `length` entries are merged with the same entries extended by the copies, and written
    to the other side. With `copies` of 0, any number may be added.
    """
    nodes, marks, bias, guard = arena.nodes, arena.marks, arena.bias, arena.guard
    front, sizes, worths = arena.front, arena.front_size, arena.front_worth
    words, top, out = arena.state[WORDS], arena.state[TOP], 1 - side
    source = side if copies else out
    copies = max(copies, 1)
    size, worth = copies * nodes[block, axis], copies * arena.worth[block]
    last_node, last_state = len(arena.worth) - SPARE, front.shape[1]
    front[out, 0], sizes[out, 0], worths[out, 0] = EMPTY, 0, 0.0
    old, new, written, best = 1, 0, 1, 0.0
    while True:
        old_size = sizes[side, old] if old < length else FAR
        new_size = FAR
        if new < (length if source == side else written) and sizes[source, new] + size <= room:
            new_size = sizes[source, new] + size
        if old_size < new_size or (
            old_size == new_size
            and old_size < FAR
            and worths[side, old] + gain >= worths[source, new] + worth
        ):
            if worths[side, old] > best:
                best = worths[out, written] = worths[side, old]
                front[out, written], sizes[out, written] = front[side, old], old_size
                written += 1
            old += 1
        elif new_size == FAR:
            break
        else:
            total, head = worths[source, new] + worth, front[source, new]
            new += 1
            if total > best + gain and allowed(marks, bias, guard, words, head, block, copies):
                if top >= last_node or written + length - old >= last_state:
                    arena.state[INEXACT] = 1
                    continue
                write_join(nodes, marks, words, top, head, block, axis, copies)
                best = arena.worth[top] = worths[out, written] = total
                front[out, written], sizes[out, written] = top, new_size
                top += 1
                written += 1
    arena.state[WORK] += old + new + 3 * (top - arena.state[TOP]) + 20
    arena.state[TOP] = top
    return written


@inlined
def beaten(arena: Arena, side: int, length: int, size: int, worth: float) -> bool:
    """Return whether the front has a row that is no longer than `size`, and worth no less."""
    low, high = 0, length
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if arena.front_size[side, middle] <= size else (low, middle)
    return bool(arena.front_worth[side, low] >= worth)


@kernel
def stage(arena: Arena, blocks: Array, axis: int, room: Array, gain: float, full: bool) -> Array:
    """Return the best rows of these blocks along the axis, narrowest first.

    `full` keeps only each width's best row for the whole room. A new row must be worth `gain`
    more than any shorter one.
    """
    nodes, front, sizes, worths = arena.nodes, arena.front, arena.front_size, arena.front_worth
    keys = np.empty(len(blocks))
    for k in range(len(blocks)):
        keys[k] = nodes[blocks[k], 1 - axis] + nodes[blocks[k], axis] / (room[axis] + 1.0) / 2
    order = ranked(keys)
    arena.state[WORK] += 30 * len(blocks)
    rows = [EMPTY][:0]
    side, length, first_new = EMPTY, ONCE, arena.state[TOP]
    front[0, 0], sizes[0, 0], worths[0, 0] = EMPTY, 0, 0.0
    for k in range(len(order)):
        block = blocks[order[k]]
        size, across = nodes[block, axis], nodes[block, 1 - axis]
        if across > room[1 - axis]:
            break
        fit = room[axis] // size
        left = copies_allowed(arena, block, fit)
        # Rule 2. It does not apply to a piece, since the pieces that beat it may run out.
        if nodes[block, TAIL] != NO_TAIL and beaten(arena, side, length, size, arena.worth[block]):
            left = 0
        copies = 0 if left == fit else 1
        while left:
            length = merge(arena, side, length, block, copies, axis, room[axis], gain)
            side = 1 - side
            left -= copies or left
            copies = min(2 * copies, left)
        is_last = k + 1 == len(order) or nodes[blocks[order[k + 1]], 1 - axis] > across
        if is_last and arena.state[TOP] > first_new:
            for state in range(length - 1 if full else 1, length):
                if front[side, state] >= first_new:
                    rows.append(front[side, state])
            first_new = arena.state[TOP]
    found = np.empty(len(rows), np.int64)
    for k in range(len(rows)):
        found[k] = rows[k]
    return found


@kernel_in_place
def best_of(arena: Arena, blocks: Array) -> int:
    """Return the block that is worth the most, or EMPTY if none is worth anything."""
    best = EMPTY
    for block in blocks:
        if arena.worth[block] > arena.worth[best]:
            best = block
    return best


@kernel
def promising(arena: Arena, blocks: Array, pieces: Array, most: int) -> Array:
    """Return the pieces, and the `most` blocks that are worth the most for their area."""
    kept = np.empty(min(len(blocks), most) + len(pieces), np.int64)
    for k in range(len(pieces)):
        kept[k] = pieces[k]
    order = np.arange(len(blocks))
    if len(blocks) > most:
        arena.state[INEXACT] = 1
        arena.state[WORK] += 30 * len(blocks)
        keys = np.empty(len(blocks))
        for k in range(len(blocks)):
            block = blocks[k]
            keys[k] = -arena.worth[block] / arena.nodes[block, 0] / arena.nodes[block, 1]
        order = ranked(keys)
    for k in range(len(kept) - len(pieces)):
        kept[len(pieces) + k] = blocks[order[k]]
    return kept
