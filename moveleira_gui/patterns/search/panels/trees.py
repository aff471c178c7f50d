"""Staged and free layouts: the pieces in cutting order, each with the stage of the cut before it.

Stage 0 parts the sheet along the row's axis, and each later stage runs across the one before. So
a node of the cut tree is a run of pieces, and taking a piece out needs no pointers.

The stage is the column FIRST of `PanelState.pieces`. For example, the stages 0, 1, 1, 0, 1 are a
strip of three pieces and then a strip of two.
"""

from moveleira_gui.patterns.jit import Array, kernel_in_place, subroutine

from ..annealing import below
from .state import (
    AT_FIRST,
    AT_SECOND,
    AXIS,
    FIRST,
    FREE,
    MOST,
    OPEN,
    SHAPE,
    SIZE,
    SPAN,
    SPOTS,
    STOCK,
    SUPPLY,
    WAY,
    WORTH,
    PanelState,
    note_offcut,
    note_spot,
    worth,
)

# Columns of a node in `PanelState.scratch`: its content's size, its present room, its most room,
# its corner, and the leftovers that it would stretch into.
CONTENT, ROOM, LIMIT, CORNER, NEAR, NEAR_SPAN, PARENT, DEPTH, END = 0, 2, 4, 6, 8, 10, 12, 13, 14
NODE_COLUMNS = 15


@subroutine
def _measure(state: PanelState, row: int) -> int:
    """Write the row's nodes into `scratch`, parents first, and return how many there are.

    Each gets the size of its content, and its offset in its parent.
    """
    nodes, pieces, sizes = state.scratch, state.pieces, state.sizes
    size, axis = state.heads[row, SIZE], state.heads[row, AXIS]
    nodes[0, CONTENT] = nodes[0, CONTENT + 1] = nodes[0, DEPTH] = 0
    nodes[0, END] = size
    node, count = 0, 1
    for k in range(size):
        before = pieces[row, k, FIRST]
        after = pieces[row, k + 1, FIRST] if k + 1 < size else 0
        deepest = max(before, after) + 1
        for depth in range(before + 1, deepest + 1):
            nodes[count, CONTENT] = nodes[count, CONTENT + 1] = 0
            nodes[count, PARENT], nodes[count, DEPTH] = node, depth
            node, count = count, count + 1
        nodes[node, CONTENT] = sizes[pieces[row, k, SHAPE], 0]
        nodes[node, CONTENT + 1] = sizes[pieces[row, k, SHAPE], 1]
        for depth in range(deepest, after, -1):
            parent, way = int(nodes[node, PARENT]), (axis + depth - 1) & 1
            across = CONTENT + 1 - way
            nodes[node, END], nodes[node, CORNER] = k + 1, nodes[parent, CONTENT + way]
            nodes[parent, CONTENT + way] += nodes[node, CONTENT + way]
            nodes[parent, across] = max(nodes[parent, across], nodes[node, across])
            node = parent
    return count


@subroutine
def survey_tree(state: PanelState, row: int) -> int:
    """Write the row's spots and the worth of its leftovers, and return the work done.

    A node has at most one spot, after its last child.
    """
    nodes, spots, figures = state.scratch, state.spots, state.figures
    axis, stages, stock = state.heads[row, AXIS], state.stages, state.heads[row, STOCK]
    count, found = _measure(state, row), 0
    for k in range(2):
        nodes[0, ROOM + k] = nodes[0, LIMIT + k] = state.rooms[stock, k]
        nodes[0, NEAR + k] = nodes[0, NEAR_SPAN + k] = 0
    beside = nodes[0, ROOM + 1 - axis] - nodes[0, CONTENT + 1 - axis]
    note_offcut(state, row, nodes[0, ROOM + axis], beside)
    for node in range(count):
        depth = int(nodes[node, DEPTH])
        way = (axis + depth) & 1
        other = 1 - way
        if node:
            parent = int(nodes[node, PARENT])
            taken = nodes[parent, CONTENT + other] - nodes[node, CONTENT + other]
            nodes[node, ROOM + other] = nodes[node, CONTENT + other]
            nodes[node, LIMIT + other] = nodes[parent, LIMIT + other] - taken
            nodes[node, NEAR + other] = nodes[parent, ROOM + other] - nodes[parent, CONTENT + other]
            nodes[node, NEAR_SPAN + other] = nodes[node, ROOM + way] = nodes[parent, ROOM + way]
            nodes[node, LIMIT + way] = nodes[parent, LIMIT + way]
            nodes[node, NEAR + way] = nodes[parent, NEAR + way]
            nodes[node, NEAR_SPAN + way] = nodes[parent, NEAR_SPAN + way]
        free = nodes[node, ROOM + way] - nodes[node, CONTENT + way]
        most = nodes[node, LIMIT + way] - nodes[node, CONTENT + way]
        if free > 0:
            note_offcut(state, row, free, nodes[node, ROOM + other])
        if depth == stages:
            continue
        figures[row, WORTH] += worth(free * nodes[node, ROOM + other])
        if most < state.smallest or found == spots.shape[1]:
            continue
        spot = spots[row, found]
        spot[MOST + way], spot[MOST + other] = most, nodes[node, LIMIT + other]
        spot[FREE + way], spot[FREE + other] = free, nodes[node, ROOM + other]
        for k in range(2):
            spot[SUPPLY + k], spot[SPAN + k] = nodes[node, NEAR + k], nodes[node, NEAR_SPAN + k]
        spot[WAY], spot[OPEN] = way, depth + 1 < stages
        spot[AT_FIRST], spot[AT_SECOND] = depth, nodes[node, END]
        note_spot(figures, row, spot[MOST], spot[MOST + 1])
        found += 1
    state.heads[row, SPOTS] = found
    return count


@subroutine
def mark_branch(state: PanelState, row: int, at: int) -> tuple[int, int]:
    """Return the start and the end of the run of pieces of a random node above the piece `at`."""
    pieces, size = state.pieces, state.heads[row, SIZE]
    after = pieces[row, at + 1, FIRST] if at + 1 < size else 0
    depth = 1 + below(state.seed, max(pieces[row, at, FIRST], after) + 1)
    start, end = at, at + 1
    while pieces[row, start, FIRST] >= depth:
        start -= 1
    while end < size and pieces[row, end, FIRST] >= depth:
        end += 1
    return start, end


@kernel_in_place
def place_tree(state: PanelState, row: int, places: Array) -> None:
    """Write the (shape, x, y) of the row's pieces into `places`, which is (pieces, 3), in µm."""
    nodes, axis = state.scratch, state.heads[row, AXIS]
    count = _measure(state, row)
    nodes[0, CORNER] = nodes[0, CORNER + 1] = 0
    for node in range(1, count):
        parent, way = int(nodes[node, PARENT]), (axis + int(nodes[node, DEPTH]) - 1) & 1
        nodes[node, CORNER + way] = nodes[parent, CORNER + way] + nodes[node, CORNER]
        nodes[node, CORNER + 1 - way] = nodes[parent, CORNER + 1 - way]
        if node + 1 == count or nodes[node + 1, PARENT] != node:
            k = int(nodes[node, END]) - 1
            places[k, 0] = state.pieces[row, k, SHAPE]
            places[k, 1], places[k, 2] = nodes[node, CORNER], nodes[node, CORNER + 1]
