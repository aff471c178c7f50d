"""Blocks, the states of the dynamic programmes that price patterns.

A block is a rectangle of pieces: one piece, or a head block followed along an axis by some copies
of a tail block. It is known by its row in an `Arena`. Its worth is the sum of its pieces' values.

A part is scarce if more of it would fit on the sheet than its limit allows. Each block carries
marks: its count of every scarce part, packed into bit fields with a guard bit above each. A field
of b bits has the bias 2^b - 1 - limit. So adding two blocks' marks to the bias sets a guard bit
exactly when a limit is passed, and one addition tests dozens of limits.

The pricing kernels share these arguments:

- `room`: (2,), the free length and width in µm; or one of them, where it is a number.
- `pieces`, `blocks`, `cells`, `strips`, `grids`: (n,), numbers of blocks.
- `gain`: the least rise in worth for which a new block is kept.
"""

from typing import Any, NamedTuple

import numpy as np

from moveleira_gui.patterns.jit import Array, inlined, kernel, kernel_in_place
from moveleira_gui.patterns.job import LENGTH, PART, WIDTH

# Columns of `Arena.nodes`, after the two sizes. A piece has no tail; its HEAD is its shape, and
# its COPIES is its part's limit.
HEAD, TAIL, AXIS, COPIES = 2, 3, 4, 5
NO_TAIL = -1
# numba compiles a kernel again for each literal that it is called with, but not for these.
EMPTY: Any = np.int64(0)  # the block with nothing in it
ONCE: Any = np.int64(1)
YES: Any = np.bool_(True)
NO: Any = np.bool_(False)
# Entries of `Arena.state`: the next free block, whether a cap on size may have lost the optimum,
# the steps of work so far, and the words of marks that each block has.
TOP, INEXACT, WORK, WORDS = range(4)
MAX_WORDS = 8
SPARE = 4096  # nodes held back, so that a full arena can still finish its pattern


class Arena(NamedTuple):
    """The memory of one thread's pricing: all blocks so far, and the knapsack's fronts."""

    nodes: Array  # (blocks, 6): length and width in µm, HEAD, TAIL, AXIS, COPIES
    worth: Array  # (blocks,): in the unit of the parts' values
    marks: Array  # (blocks * MAX_WORDS,): block b's words start at b * state[WORDS]
    bias: Array  # (MAX_WORDS,): added to marks, so that a count past its limit overflows
    guard: Array  # (MAX_WORDS,): the bits into which those counts overflow
    state: Array  # (4,): TOP, INEXACT, WORK, WORDS
    # Two fronts, written in turn: blocks of rising size and worth.
    front: Array  # (2, entries): blocks
    front_size: Array  # (2, entries): their sizes along the knapsack's axis, in µm
    front_worth: Array  # (2, entries): their worths


def new_arena(blocks: int, front: int) -> Arena:
    """Allocate an arena for so many blocks, with fronts of at most `front` entries."""
    return Arena(
        np.empty((blocks, 6), np.int64),
        np.empty(blocks, np.float64),
        np.empty(blocks * MAX_WORDS, np.int64),
        np.empty(MAX_WORDS, np.int64),
        np.empty(MAX_WORDS, np.int64),
        np.zeros(4, np.int64),
        np.empty((2, front), np.int64),
        np.empty((2, front), np.int64),
        np.empty((2, front), np.float64),
    )


@kernel
def ranked(keys: Array) -> Array:
    """Return the indices that sort the (n,) keys, stably.

    All kernels share this one sort, because numba takes seconds to compile each.
    """
    return np.argsort(keys, kind="mergesort")


@kernel
def add_pieces(
    arena: Arena, shapes: Array, values: Array, limits: Array, room: Array, marked: bool
) -> Array:
    """Empty the arena, make a block of each shape that is wanted and fits, and return them.

    `shapes` has rows of `Job.shapes`; `values` and `limits` are (parts,). Only with `marked` do
    scarce parts get marks. When they outnumber the fields, those worth the most for their area
    stay.
    """
    nodes, state = arena.nodes, arena.state
    keys = np.empty(len(shapes))
    for shape in range(len(shapes)):
        keys[shape] = -values[shapes[shape, PART]] / shapes[shape, LENGTH] / shapes[shape, WIDTH]
    field = np.full(len(values), -1, np.int64)
    pieces = np.empty(len(shapes), np.int64)
    count = word = bit = 0
    arena.bias[:] = 0
    arena.guard[:] = 0
    for shape in ranked(keys):
        length, width, part = shapes[shape, LENGTH], shapes[shape, WIDTH], shapes[shape, PART]
        if values[part] <= 0 or limits[part] <= 0 or length > room[0] or width > room[1]:
            continue
        scarce = limits[part] < int(room[0] / length * room[1] / width + 1e-9)
        if marked and scarce and field[part] < 0:
            bits = int(np.log2(limits[part] + 0.5)) + 1
            if bit + bits >= 63:
                if word + 1 == MAX_WORDS:
                    continue
                word, bit = word + 1, 0
            field[part] = 64 * word + bit
            arena.bias[word] += ((1 << bits) - 1 - limits[part]) << bit
            arena.guard[word] += 1 << (bit + bits)
            bit += bits + 1
        pieces[count] = shape
        count += 1
    words = word + 1 if bit else 0
    state[TOP], state[INEXACT], state[WORDS] = count + 1, 0, words
    arena.marks[: (count + 1) * words] = 0
    nodes[EMPTY, :] = 0
    arena.worth[EMPTY] = 0
    for block in range(1, count + 1):
        shape = pieces[block - 1]
        part = shapes[shape, PART]
        nodes[block, 0], nodes[block, 1] = shapes[shape, LENGTH], shapes[shape, WIDTH]
        nodes[block, HEAD], nodes[block, TAIL] = shape, NO_TAIL
        nodes[block, COPIES] = limits[part]
        arena.worth[block] = values[part]
        if field[part] >= 0:
            arena.marks[block * words + field[part] // 64] = 1 << (field[part] % 64)
        pieces[block - 1] = block
    return pieces[:count]


@inlined
def allowed(
    marks: Array, bias: Array, guard: Array, words: int, head: int, tail: int, copies: int
) -> bool:
    """Return whether the head and the copies of the tail keep the limits together.

    Each of the two must keep them alone.
    """
    passed = 0
    for word in range(words):
        total = marks[head * words + word] + copies * marks[tail * words + word] + bias[word]
        passed |= total & guard[word]
    return passed == 0


@inlined
def write_join(
    nodes: Array, marks: Array, words: int, block: int, head: int, tail: int, axis: int, copies: int
) -> None:
    """Write the size, the links and the marks of `block`: the head, then copies of the tail."""
    nodes[block, axis] = nodes[head, axis] + copies * nodes[tail, axis]
    nodes[block, 1 - axis] = max(nodes[head, 1 - axis], nodes[tail, 1 - axis])
    nodes[block, HEAD], nodes[block, TAIL] = head, tail
    nodes[block, AXIS], nodes[block, COPIES] = axis, copies
    for word in range(words):
        total = marks[head * words + word] + copies * marks[tail * words + word]
        marks[block * words + word] = total


@kernel_in_place
def join(arena: Arena, head: int, tail: int, axis: int, copies: int) -> int:
    """Return a new block of the head followed along the axis by so many copies of the tail.

    It is the head itself if the tail is empty or the arena is full.
    """
    block = arena.state[TOP]
    if tail == EMPTY or block == len(arena.worth):
        return head
    arena.state[TOP] += 1
    write_join(arena.nodes, arena.marks, arena.state[WORDS], block, head, tail, axis, copies)
    arena.worth[block] = arena.worth[head] + copies * arena.worth[tail]
    return block


@kernel_in_place
def copies_allowed(arena: Arena, block: int, most: int) -> int:
    """Return how many copies of the block, up to `most`, keep the limits."""
    if arena.nodes[block, TAIL] == NO_TAIL:
        most = min(most, arena.nodes[block, COPIES])
    words = arena.state[WORDS]
    for copies in range(1, most + 1 if words else 0):
        if not allowed(arena.marks, arena.bias, arena.guard, words, EMPTY, block, copies):
            return copies - 1
    return most


@kernel_in_place
def charge(arena: Arena, block: int, copies: int) -> None:
    """Count the block against the limits of all that is built from now on."""
    words = arena.state[WORDS]
    for word in range(words):
        arena.bias[word] += copies * arena.marks[block * words + word]


@kernel_in_place
def density(arena: Arena, block: int) -> float:
    """Return the block's worth for each µm² of its rectangle."""
    return arena.worth[block] / max(1.0, float(arena.nodes[block, 0]) * arena.nodes[block, 1])


@kernel
def places_of(arena: Arena, root: int) -> Array:
    """Return (pieces, 3): the shape of each piece in the block, and its x and y in µm."""
    nodes = arena.nodes
    found = [(0, 0, 0)][:0]
    waiting = [(root, 0, 0)]
    while waiting:
        block, x, y = waiting.pop()
        if block == EMPTY:
            continue
        head, tail, axis = nodes[block, HEAD], nodes[block, TAIL], nodes[block, AXIS]
        if tail == NO_TAIL:
            found.append((head, x, y))
            continue
        for copy in range(nodes[block, COPIES] - 1, -1, -1):
            offset = nodes[head, axis] + copy * nodes[tail, axis]
            waiting.append((tail, x + offset * (1 - axis), y + offset * axis))
        waiting.append((head, x, y))
    places = np.empty((len(found), 3), np.int64)
    for row in range(len(found)):
        places[row, 0], places[row, 1], places[row, 2] = found[row]
    return places
