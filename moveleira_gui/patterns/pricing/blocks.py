"""Blocks, the states of every dynamic programme here.

A block is a piece, or a head block followed along an axis by some copies of a tail block. Each
block carries marks: its count of every scarce part, packed into bit fields with a guard bit above
each. Adding two blocks' marks to a bias sets a guard bit exactly when a limit is passed, so one
addition tests dozens of limits.
"""

from typing import Any, NamedTuple

import numpy as np

from moveleira_gui.patterns.jit import Array, inlined, kernel, kernel_in_place
from moveleira_gui.patterns.job import LENGTH, PART, WIDTH

# Columns of `Arena.nodes`, after the two sizes. A piece has no tail, and its shape as its head.
HEAD, TAIL, AXIS, COPIES = 2, 3, 4, 5
NO_TAIL = -1
# numba compiles a kernel again for each literal that it is called with, but not for these.
EMPTY: Any = np.int64(0)  # the block with nothing in it
ONCE: Any = np.int64(1)
YES: Any = np.bool_(True)
NO: Any = np.bool_(False)
# Entries of `Arena.state`.
TOP, INEXACT, WORK, WORDS = range(4)
MAX_WORDS = 8
SPARE = 4096  # nodes held back, so that a full arena can still finish its pattern


class Arena(NamedTuple):
    nodes: Array
    worth: Array
    marks: Array
    bias: Array
    guard: Array
    state: Array
    # Two fronts, written in turn: blocks of rising size and worth.
    front: Array
    front_size: Array
    front_worth: Array


def new_arena(blocks: int, front: int) -> Arena:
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
    """The one sort of all kernels: numba takes seconds to compile each."""
    return np.argsort(keys, kind="mergesort")


@kernel
def add_pieces(
    arena: Arena, shapes: Array, values: Array, limits: Array, room: Array, marked: bool
) -> Array:
    """Empty the arena, and give a block to each shape that is wanted and fits.

    When the scarce parts outnumber the marks, those worth the most for their area stay.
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
    """Whether the two keep the limits together, given that each keeps them alone."""
    passed = 0
    for word in range(words):
        total = marks[head * words + word] + copies * marks[tail * words + word] + bias[word]
        passed |= total & guard[word]
    return passed == 0


@inlined
def write_join(
    nodes: Array, marks: Array, words: int, block: int, head: int, tail: int, axis: int, copies: int
) -> None:
    nodes[block, axis] = nodes[head, axis] + copies * nodes[tail, axis]
    nodes[block, 1 - axis] = max(nodes[head, 1 - axis], nodes[tail, 1 - axis])
    nodes[block, HEAD], nodes[block, TAIL] = head, tail
    nodes[block, AXIS], nodes[block, COPIES] = axis, copies
    for word in range(words):
        total = marks[head * words + word] + copies * marks[tail * words + word]
        marks[block * words + word] = total


@kernel_in_place
def join(arena: Arena, head: int, tail: int, axis: int, copies: int) -> int:
    block = arena.state[TOP]
    if tail == EMPTY or block == len(arena.worth):
        return head
    arena.state[TOP] += 1
    write_join(arena.nodes, arena.marks, arena.state[WORDS], block, head, tail, axis, copies)
    arena.worth[block] = arena.worth[head] + copies * arena.worth[tail]
    return block


@kernel_in_place
def copies_allowed(arena: Arena, block: int, most: int) -> int:
    """How many copies of the block, up to `most`, keep the limits."""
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
    return arena.worth[block] / max(1.0, float(arena.nodes[block, 0]) * arena.nodes[block, 1])


@kernel
def places_of(arena: Arena, root: int) -> Array:
    """The (shape, x, y) of each piece in the block."""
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
