"""Patterns that are worth the most once the saw's time is paid for.

Equal strips go through the saw together, so a strip's cuts and its turn are paid once, however
often it is repeated. So are those of a cell that needs a third cut, however often its strip has it.
These are fixed charges. For each number of repeats, a knapsack over "so many of one cell", each
less its charge, gives the best strip of every width. One more knapsack sets those side by side.

A cell is what one cross-cut frees from a strip: a piece, or a row of pieces. In a strip that is
repeated r times, n copies of a cell are worth  n * (r * worth - cut) - charge.

`rates` is (2,): what a `cut` and a `turn` cost, in the unit of the parts' values.
"""

from typing import Any

import numpy as np

from moveleira_gui.patterns.jit import Array, kernel

from .blocks import (
    COPIES,
    EMPTY,
    HEAD,
    NO,
    NO_TAIL,
    ONCE,
    SPARE,
    TAIL,
    TOP,
    WORDS,
    WORK,
    YES,
    Arena,
    charge,
    copies_allowed,
    density,
    join,
    ranked,
)
from .knapsack import beaten, best_of, merge, stage

EVERY_COUNT = 6  # past this, counts of strips or of cells are tried in steps of a sixth
MOST_FIXED = 3
ANY_NUMBER: Any = np.int64(0)


@kernel
def _third_stage(arena: Arena, pieces: Array, room: Array, axis: int, gain: float) -> Array:
    """Return the cells for three stages: the pieces, and then rows of them across a strip.

    The pieces of a row are equally long, so they need no trimming.
    """
    nodes, keys = arena.nodes, np.empty(len(pieces))
    for k in range(len(pieces)):
        keys[k] = nodes[pieces[k], 1 - axis]
    ordered, cells, start = pieces[ranked(keys)], list(pieces), 0
    for end in range(1, len(pieces) + 1):
        if end == len(pieces) or nodes[ordered[end], 1 - axis] > nodes[ordered[start], 1 - axis]:
            for row in stage(arena, ordered[start:end].copy(), axis, room, gain, NO):
                if nodes[row, HEAD] != EMPTY or nodes[row, COPIES] > 1:
                    cells.append(row)
            start = end
    found = np.empty(len(cells), np.int64)
    for k in range(len(cells)):
        found[k] = cells[k]
    return found


@kernel
def _repeated(arena: Arena, cell: int, axis: int, count: int, repeats: int, worth: float) -> int:
    """Return a block of `count` cells in a row, with the marks of all the strip's repeats."""
    block, words = join(arena, EMPTY, cell, axis, count), arena.state[WORDS]
    arena.worth[block] = worth
    for word in range(block * words, (block + 1) * words):
        arena.marks[word] *= repeats
    return block


@kernel
def repeated_strips(
    arena: Arena, cells: Array, room: Array, axis: int, gain: float, rates: Array, full: bool
) -> Array:
    """Return the best groups of equal strips that follow each other along the axis.

    A group's worth is net of its cuts and turns. `full` keeps only the best strip for the room's
    whole length.
    """
    nodes, worth, along, (cut, turn) = arena.nodes, arena.worth, 1 - axis, (rates[0], rates[1])
    front, sizes, worths = arena.front, arena.front_size, arena.front_worth
    keys, charges = np.empty(len(cells)), np.empty(len(cells))
    for k in range(len(cells)):
        # At each width the single pieces come last, since they alone can fill it with no charge.
        row, is_piece = cells[k], nodes[cells[k], TAIL] == NO_TAIL
        keys[k], charges[k] = nodes[row, axis] + 0.5 * is_piece, turn + cut * is_piece
        while row != EMPTY and not is_piece:
            charges[k], row = charges[k] + cut * nodes[row, COPIES], nodes[row, HEAD]
    order, groups, repeats, words = ranked(keys), [EMPTY][:0], ONCE, arena.state[WORDS]
    limit = len(worth) - 2 * SPARE
    while len(cells) and repeats * nodes[cells[order[0]], axis] <= room[axis]:
        side, length, first_new = ANY_NUMBER, ONCE, arena.state[TOP]
        front[0, 0], sizes[0, 0], worths[0, 0] = EMPTY, 0, 0.0
        for k in range(len(order)):
            cell = cells[order[k]]
            width, size, each = nodes[cell, axis], nodes[cell, along], repeats * worth[cell] - cut
            if width * repeats > room[axis] or arena.state[TOP] > limit:
                break
            most = copies_allowed(arena, cell, room[along] // size * repeats) // repeats
            count = ONCE
            while count <= most:
                value = count * each - charges[order[k]]
                arena.state[WORK] += 8
                if not beaten(arena, side, length, count * size, value - gain):
                    block = _repeated(arena, cell, along, count, repeats, value)
                    length = merge(arena, side, length, block, ONCE, along, room[along], gain)
                    side = 1 - side
                count = max(min(count + 1 + count // EVERY_COUNT, most), count + 1)
            if k + 1 < len(order) and nodes[cells[order[k + 1]], axis] == width:
                continue
            kept = front[side, :length].copy()
            for at in range(k, -1, -1):
                cell = cells[order[at]]
                if keys[order[at]] < width + 0.25:
                    break
                fit, each = room[along] // nodes[cell, along], repeats * worth[cell] - cut
                left = (copies_allowed(arena, cell, fit * repeats) // repeats) * (each > 0)
                block = _repeated(arena, cell, along, ONCE, repeats, each) if left else EMPTY
                copies = ANY_NUMBER if left == fit else ONCE
                while left:
                    length = merge(arena, side, length, block, copies, along, room[along], gain)
                    side, left = 1 - side, left - (copies or left)
                    copies = min(2 * copies, left)
            for state in range(length - 1 if full else 1, length):
                strip, net = front[side, state], worths[side, state] - turn - repeats * cut
                if strip >= first_new and net > 0 and arena.state[TOP] < limit:
                    groups.append(join(arena, EMPTY, strip, axis, repeats))
                    worth[groups[-1]] = net
                    for word in range(words):
                        arena.marks[groups[-1] * words + word] = arena.marks[strip * words + word]
            length, first_new = len(kept), arena.state[TOP]
            arena.state[WORK] += length + 20
            for state in range(length):
                front[side, state] = kept[state]
                sizes[side, state], worths[side, state] = (
                    nodes[kept[state], along],
                    worth[kept[state]],
                )
        repeats += 1 + repeats // (2 * EVERY_COUNT)
    found = np.empty(len(groups), np.int64)
    for k in range(len(groups)):
        found[k] = groups[k]
    return found


@kernel
def best_quick(
    arena: Arena, pieces: Array, room: Array, axis: int, stages: int, gain: float, rates: Array
) -> int:
    """Return the block of the best staged pattern found, net of its cuts and turns.

    Where parts are scarce the best groups of strips want the same ones. So the densest group is
    fixed and the rest of the sheet is priced again, for at most MOST_FIXED rounds.
    """
    room, best, fixed = room.copy(), EMPTY, EMPTY
    for _fixed in range(MOST_FIXED):
        cells = _third_stage(arena, pieces, room, axis, gain) if stages > 2 else pieces
        groups = repeated_strips(arena, cells, room, axis, gain, rates, YES)
        rest = best_of(arena, stage(arena, groups, axis, room, gain, YES))
        if arena.worth[fixed] + arena.worth[rest] > arena.worth[best]:
            best = join(arena, fixed, rest, axis, ONCE)
        if not arena.state[WORDS] or rest == EMPTY:
            break
        group = arena.nodes[rest, TAIL]
        while rest != EMPTY:
            if density(arena, arena.nodes[rest, TAIL]) > density(arena, group):
                group = arena.nodes[rest, TAIL]
            rest = arena.nodes[rest, HEAD]
        fixed = join(arena, fixed, group, axis, ONCE)
        charge(arena, group, ONCE)
        room[axis] -= arena.nodes[group, axis]
    return best
