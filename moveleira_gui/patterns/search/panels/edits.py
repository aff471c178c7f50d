"""Changes to the state that keep its books: the parts in need, the surveys, and the undo."""

from moveleira_gui.patterns.jit import kernel_in_place, subroutine
from moveleira_gui.patterns.saw_time import cycle_minutes

from ..annealing import ZERO
from .around import NO_PIECE, lay_around
from .grids import place_grid, survey_grid
from .state import (
    AT_FIRST,
    AT_SECOND,
    COUNT,
    FIRST,
    MINUTES,
    SECOND,
    SHAPE,
    SIZE,
    SLACK,
    STOCK,
    TOUCHED,
    WANTED,
    WORK,
    WORTH,
    PanelState,
    worth,
)
from .trees import place_tree, survey_tree

GONE = -1  # the shape of a piece that `sweep` will take out
IN_ONE_PIECE = 0.6  # the weight, in SLACK, of all of a sheet's leftovers taken as one


@kernel_in_place
def survey(state: PanelState, row: int) -> None:
    """Work out the row's spots and figures anew from its pieces. Its minutes are reset to 0."""
    for column in range(state.figures.shape[1]):
        state.figures[row, column] = 0
    work = survey_grid(state, row) if state.groups else survey_tree(state, row)
    stock = state.heads[row, STOCK]
    empty = state.rooms[stock, 0] * state.rooms[stock, 1]
    for at in range(state.heads[row, SIZE]):
        shape = state.pieces[row, at, SHAPE]
        empty -= state.sizes[shape, 0] * state.sizes[shape, 1]
    state.figures[row, SLACK] = state.figures[row, WORTH] + IN_ONE_PIECE * worth(max(empty, 0.0))
    state.tally[WORK] += 10 + 6 * work


@kernel_in_place
def clock(state: PanelState, row: int) -> None:
    """Note the minutes of one cycle of a row that has been surveyed."""
    if state.groups:
        place_grid(state, row, state.places)
    else:
        place_tree(state, row, state.places)
    size, room = state.heads[row, SIZE], state.rooms[state.heads[row, STOCK]]
    state.figures[row, MINUTES] = cycle_minutes(
        state.times, state.places, size, int(room[0]), int(room[1]), state.counting
    )
    state.tally[WORK] += 20 + 20 * size


@subroutine
def touch(state: PanelState, slot: int) -> int:
    """Return the slot's row for this move to write. The first call copies it to the spare row."""
    row = state.rows[slot]
    if state.is_touched[slot]:
        return row
    state.is_touched[slot], state.rows[slot] = True, row ^ 1
    state.touched[state.tally[TOUCHED]] = slot
    state.tally[TOUCHED] += 1
    for column in range(state.heads.shape[1]):
        state.heads[row ^ 1, column] = state.heads[row, column]
    for at in range(state.heads[row, SIZE]):
        for column in range(3):
            state.pieces[row ^ 1, at, column] = state.pieces[row, at, column]
    return row ^ 1


@subroutine
def add_need(state: PanelState, shape: int, count: int) -> None:
    """Add `count` pieces to the need of the shape's part, and list the part if it is now short."""
    part = state.part_of[shape]
    state.need[part] += count
    if state.need[part] > 0 and not state.is_listed[part]:
        state.is_listed[part], state.wanted[state.tally[WANTED]] = True, part
        state.tally[WANTED] += 1


@subroutine
def lift(state: PanelState, row: int, at: int) -> None:
    """Mark the row's piece `at` as GONE, and return it to the need, once for each sheet."""
    add_need(state, state.pieces[row, at, SHAPE], state.heads[row, COUNT])
    state.pieces[row, at, SHAPE] = GONE


@subroutine
def sweep(state: PanelState, row: int) -> None:
    """Remove the lifted pieces from the row's list.

    In a tree, two pieces that become neighbours are parted by the earliest stage of the cuts that
    lay between them.
    """
    pieces, kept, stage = state.pieces, 0, 0
    for at in range(state.heads[row, SIZE]):
        stage = pieces[row, at, FIRST] if state.groups else min(stage, pieces[row, at, FIRST])
        if pieces[row, at, SHAPE] != GONE:
            pieces[row, kept, SHAPE], pieces[row, kept, FIRST] = pieces[row, at, SHAPE], stage
            pieces[row, kept, SECOND] = pieces[row, at, SECOND]
            kept, stage = kept + 1, 1 << 20
    state.heads[row, SIZE] = kept


@kernel_in_place
def shed(state: PanelState, row: int) -> None:
    """Lift the row's last pieces until the others keep clear of its stock's defects."""
    while not lay_around(state, row, NO_PIECE, ZERO, ZERO, ZERO):
        state.heads[row, SIZE] -= 1
        lift(state, row, state.heads[row, SIZE])


@subroutine
def put(state: PanelState, slot: int, spot: int, shape: int, longer: int) -> None:
    """Place one piece of the shape at a spot of the slot, lower the need, and survey the slot.

    `longer` says which way it steps aside from a defect.
    """
    place = state.spots[state.rows[slot], spot]
    first, second = int(place[AT_FIRST]), int(place[AT_SECOND])
    row, pieces = touch(state, slot), state.pieces
    at = state.heads[row, SIZE]
    while at > second and not state.groups:
        pieces[row, at, SHAPE] = pieces[row, at - 1, SHAPE]
        pieces[row, at, FIRST] = pieces[row, at - 1, FIRST]
        pieces[row, at, SECOND] = pieces[row, at - 1, SECOND]
        at -= 1
    second = second if state.groups else longer
    pieces[row, at, SHAPE], pieces[row, at, FIRST], pieces[row, at, SECOND] = shape, first, second
    state.heads[row, SIZE] += 1
    state.need[state.part_of[shape]] -= state.heads[row, COUNT]
    survey(state, row)


@subroutine
def settle(state: PanelState, keep: bool) -> None:
    """End the move: keep it, or go back to the rows from before it."""
    for k in range(state.tally[TOUCHED]):
        slot = state.touched[k]
        state.is_touched[slot] = False
        if not keep:
            new, old = state.rows[slot], state.rows[slot] ^ 1
            state.rows[slot] = old
            for at in range(state.heads[old, SIZE]):
                state.need[state.part_of[state.pieces[old, at, SHAPE]]] -= state.heads[old, COUNT]
            for at in range(state.heads[new, SIZE]):
                add_need(state, state.pieces[new, at, SHAPE], state.heads[new, COUNT])
            state.tally[WORK] += 2 * state.heads[old, SIZE]
    listed = 0
    for k in range(state.tally[WANTED]):
        part = state.wanted[k]
        state.is_listed[part] = state.need[part] > 0
        state.wanted[listed] = part
        listed += state.is_listed[part]
    state.tally[TOUCHED], state.tally[WANTED] = 0, listed
