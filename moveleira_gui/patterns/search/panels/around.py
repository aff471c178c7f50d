"""A layout on a damaged sheet, whose pieces step aside from the defects.

The layout stays elastic, so its places are worked out anew, piece by piece in cutting order. A
piece that meets a defect moves past it, along x or along y, and its strip grows by that much. In a
tree, the column SECOND of `pieces` says which way it prefers: 0 is the shorter step. The lines of
a grid must stay straight, so it moves as a whole.
"""

from typing import Any

import numpy as np

from moveleira_gui.patterns.jit import seldom, subroutine
from moveleira_gui.shop.sheet.defects import LEAST_SCRAP

from ..annealing import ZERO
from .grids import place_grid
from .state import AXIS, FIRST, SECOND, SHAPE, SIZE, STOCK, WORK, PanelState

NO_PIECE: Any = np.int64(-1)  # no literal, for which numba would compile a kernel once more
_NEAR, _FAR = 0, 2  # columns of `scratch`, for the open node of each depth: its two corners


@subroutine
def _hit(state: PanelState, stock: int, shape: int, x: float, y: float) -> int:
    """Return the row of a defect that lies under a piece at this place, or -1."""
    defects, far_x, far_y = state.defects, x + state.sizes[shape, 0], y + state.sizes[shape, 1]
    for k in range(len(defects)):
        is_across = y < defects[k, 4] and far_y > defects[k, 2]
        if defects[k, 0] == stock and is_across and x < defects[k, 3] and far_x > defects[k, 1]:
            return k
    return -1


@subroutine
def _step(
    state: PanelState, defect: int, x: float, y: float, spare_x: float, spare_y: float, longer: int
) -> tuple[float, float]:
    """Return how far a piece moves along x and along y to pass a defect, in its spare room."""
    least = state.kerf + LEAST_SCRAP
    by_x, by_y = max(state.defects[defect, 3] - x, least), max(state.defects[defect, 4] - y, least)
    if by_y > spare_y or (by_x <= spare_x and (by_x <= by_y) != bool(longer)):
        return by_x, 0.0
    return 0.0, by_y


@subroutine
def _lay_tree(state: PanelState, row: int, shape: int, stage: int, at: int, longer: int) -> bool:
    nodes, pieces, sizes = state.scratch, state.pieces, state.sizes
    stock, axis = state.heads[row, STOCK], state.heads[row, AXIS]
    nodes[0, _NEAR] = nodes[0, _NEAR + 1] = nodes[0, _FAR] = nodes[0, _FAR + 1] = 0
    for k in range(state.heads[row, SIZE] + (shape != NO_PIECE)):
        own, before, way = shape, stage, longer
        if shape == NO_PIECE or k != at:
            old = k - (shape != NO_PIECE and k > at)
            own, before = pieces[row, old, SHAPE], pieces[row, old, FIRST]
            way = pieces[row, old, SECOND] & 1
        along = (axis + before) & 1
        x = nodes[before, (_NEAR if along else _FAR)]
        y = nodes[before, (_FAR if along else _NEAR) + 1]
        for depth in range(before + 1, state.stages + 1):
            nodes[depth, _NEAR] = nodes[depth, _FAR] = x
            nodes[depth, _NEAR + 1] = nodes[depth, _FAR + 1] = y
        most_x, most_y = (
            state.rooms[stock, 0] - sizes[own, 0],
            state.rooms[stock, 1] - sizes[own, 1],
        )
        defect = _hit(state, stock, own, x, y)
        while defect >= 0 and x <= most_x and y <= most_y:
            by_x, by_y = _step(state, defect, x, y, most_x - x, most_y - y, way)
            x, y = x + by_x, y + by_y
            defect = _hit(state, stock, own, x, y)
        if x > most_x or y > most_y:
            return False
        state.places[k, 0], state.places[k, 1], state.places[k, 2] = own, x, y
        for depth in range(state.stages + 1):
            nodes[depth, _FAR] = max(nodes[depth, _FAR], x + sizes[own, 0])
            nodes[depth, _FAR + 1] = max(nodes[depth, _FAR + 1], y + sizes[own, 1])
    return True


@subroutine
def _lay_grid(state: PanelState, row: int, shape: int, column: int, line: int) -> bool:
    pieces, places, stock, size = (
        state.pieces,
        state.places,
        state.heads[row, STOCK],
        state.heads[row, SIZE],
    )
    count = size + (shape != NO_PIECE)
    if count > size:
        pieces[row, size, SHAPE], pieces[row, size, FIRST] = shape, column
        pieces[row, size, SECOND] = line
    state.heads[row, SIZE] = count
    place_grid(state, row, places)
    state.heads[row, SIZE], spare_x, spare_y = size, state.rooms[stock, 0], state.rooms[stock, 1]
    for k in range(count):
        spare_x = min(spare_x, state.rooms[stock, 0] - places[k, 1] - state.sizes[places[k, 0], 0])
        spare_y = min(spare_y, state.rooms[stock, 1] - places[k, 2] - state.sizes[places[k, 0], 1])
    k = 0
    while k < count and spare_x >= 0 and spare_y >= 0:
        x, y = float(places[k, 1]), float(places[k, 2])
        defect, k = _hit(state, stock, places[k, 0], x, y), k + 1
        if defect >= 0:
            by_x, by_y = _step(state, defect, x, y, spare_x, spare_y, ZERO)
            spare_x, spare_y, k = spare_x - by_x, spare_y - by_y, 0
            for other in range(count):
                places[other, 1] += by_x
                places[other, 2] += by_y
    return bool(spare_x >= 0 and spare_y >= 0)


@seldom
def lay_around(
    state: PanelState, row: int, shape: int, first: int, second: int, longer: int
) -> bool:
    """Write the row's pieces into `state.places`, clear of the defects, and return whether all fit.

    Unless `shape` is NO_PIECE, one more piece is tried with them. `first` and `second` say where it
    stands, as a spot does, and `longer` which way it steps aside.
    """
    state.tally[WORK] += 30 + 12 * state.heads[row, SIZE]
    if state.groups:
        return _lay_grid(state, row, shape, first, second)
    return _lay_tree(state, row, shape, first, second, longer)
