"""Patterns of two, three or more stages: one knapsack a stage, from the pieces up to the sheet.

The best rows of pieces are the blocks of the next knapsack, which runs across them, and so on until
one row of strips fills the sheet.
"""

from moveleira_gui.patterns.jit import Array, kernel

from .blocks import (
    EMPTY,
    HEAD,
    ONCE,
    TAIL,
    WORDS,
    YES,
    Arena,
    charge,
    copies_allowed,
    density,
    join,
)
from .knapsack import best_of, promising, stage


@kernel
def best_staged(
    arena: Arena, pieces: Array, room: Array, axis: int, stages: int, gain: float, most: int
) -> int:
    """Return the block of the best pattern found whose first strips follow along the axis.

    At most `most` rows pass from one stage to the next. The best strips tend to want the same
    scarce parts. When they do, the densest one is fixed and the rest of the sheet is priced again
    with what it leaves.
    """
    room = room.copy()
    best = fixed = EMPTY
    while True:
        strips = pieces
        for level in range(stages - 1, 0, -1):
            rows = stage(arena, strips, (axis + level) % 2, room, gain, level == 1)
            strips = promising(arena, rows, pieces, most)
        rest = best_of(arena, stage(arena, strips, axis, room, gain, YES))
        if arena.worth[fixed] + arena.worth[rest] > arena.worth[best]:
            best = join(arena, fixed, rest, axis, ONCE)
        words = arena.state[WORDS]
        if not words or rest == EMPTY:
            return best
        wished = _ignoring_limits(arena, strips, axis, room, gain)
        upper_bound = arena.worth[fixed] + arena.worth[wished]
        if wished == EMPTY or upper_bound <= arena.worth[best] + gain:
            return best
        strip = arena.nodes[wished, TAIL]
        while wished != EMPTY:
            if density(arena, arena.nodes[wished, TAIL]) > density(arena, strip):
                strip = arena.nodes[wished, TAIL]
            wished = arena.nodes[wished, HEAD]
        copies = copies_allowed(arena, strip, max(1, room[axis] // arena.nodes[strip, axis] // 3))
        fixed = join(arena, fixed, strip, axis, copies)
        charge(arena, strip, copies)
        room[axis] -= copies * arena.nodes[strip, axis]


@kernel
def _ignoring_limits(arena: Arena, strips: Array, axis: int, room: Array, gain: float) -> int:
    """Return the best row of the strips, each valid alone, if they need not share the parts."""
    usable = strips.copy()
    count = 0
    for strip in strips:
        if copies_allowed(arena, strip, ONCE):
            usable[count] = strip
            count += 1
    words, arena.state[WORDS] = arena.state[WORDS], 0
    wished = best_of(arena, stage(arena, usable[:count], axis, room, gain, YES))
    arena.state[WORDS] = words
    return wished
