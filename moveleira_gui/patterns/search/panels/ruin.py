"""Ways to take pieces off the board, and to change a slot's stock or count."""

from __future__ import annotations

from moveleira_gui.patterns.jit import kernel_in_place, subroutine
from moveleira_gui.patterns.search.panels.edits import add_need, lift, survey, sweep, touch
from moveleira_gui.patterns.search.panels.grids import LINES
from moveleira_gui.patterns.search.panels.state import (
    AXIS,
    COUNT,
    FIRST,
    GROUPS,
    MAX_CYCLES,
    MAX_WEIGHT,
    RESHAPE,
    SHAPE,
    SIZE,
    STACK,
    STAGES,
    STOCK,
    SURPLUS,
    TOUCHED,
    WANTED,
    WORK,
    WORTH,
    Board,
    below,
    uniform,
)
from moveleira_gui.patterns.search.panels.trees import mark_branch

MOST_TEARS = 4
# Chances: that a move starts by reshaping; that a tear stays on the last one's slot, or prefers the
# emptier of two; that it takes a whole slot, or one part from several.
RESHAPING, SAME_SLOT, EMPTIER, WHOLE_SLOT, WHOLE_PART = 0.1, 0.35, 0.6, 0.06, 0.08


@subroutine
def clear(board: Board, row: int) -> None:
    for at in range(board.heads[row, SIZE]):
        lift(board, row, at)
    board.heads[row, SIZE] = 0


@subroutine
def tear(board: Board, slot: int, at: int) -> None:
    """Take out the piece with some of those around it: a branch, or a line or group of a grid."""
    row, pieces = touch(board, slot), board.pieces
    if not board.rules[GROUPS]:
        start, end = mark_branch(board, row, at)
        for k in range(start, end):
            lift(board, row, k)
    else:
        kind = below(board.seed, 5)
        column, unit = FIRST + (kind & 1), LINES if kind == 2 else 1
        for k in range(board.heads[row, SIZE]):
            shares = pieces[row, k, column] // unit == pieces[row, at, column] // unit
            if k == at or (shares and kind < 3):
                lift(board, row, k)
    sweep(board, row)


@subroutine
def _tear_part(board: Board, part: int, most: int) -> None:
    """Take the part out of a few slots, so that its demand can be shared out in another way."""
    slots = len(board.rows)
    first = below(board.seed, slots)
    for step in range(slots):
        slot = (first + step) % slots
        row, found = board.rows[slot], False
        board.tally[WORK] += board.heads[row, SIZE]
        for at in range(board.heads[row, SIZE]):
            if board.part_of[board.pieces[row, at, SHAPE]] == part:
                row, found = touch(board, slot), True
                lift(board, row, at)
        if found:
            sweep(board, row)
            most -= 1
            if not most:
                return


@subroutine
def _within_limits(board: Board) -> bool:
    weight, cycles = 0.0, 0
    for row in board.rows:
        count, stock = board.heads[row, COUNT], board.heads[row, STOCK]
        weight += count * board.weights[stock]
        cycles += -(-count // board.rules[STACK])
        board.held[stock] -= count
    within = weight <= board.measures[MAX_WEIGHT] and cycles <= board.rules[MAX_CYCLES]
    for row in board.rows:
        within &= board.held[board.heads[row, STOCK]] >= 0
        board.held[board.heads[row, STOCK]] += board.heads[row, COUNT]
    board.tally[WORK] += 6 * len(board.rows)
    return within


@subroutine
def recount(board: Board, slot: int, change: int) -> None:
    row = touch(board, slot)
    board.heads[row, COUNT] += change
    for at in range(board.heads[row, SIZE]):
        add_need(board, board.pieces[row, at, SHAPE], -change)


@kernel_in_place
def drop_spare(board: Board, slot: int) -> None:
    """Lift the pieces that the demand can do without, or that may not be cut."""
    row = board.rows[slot]
    spare = board.heads[row, COUNT] if board.rules[SURPLUS] else 1
    for at in range(board.heads[row, SIZE] - 1, -1, -1):
        if board.need[board.part_of[board.pieces[row, at, SHAPE]]] <= -spare:
            lift(board, row, at)
    sweep(board, row)


@subroutine
def _reshape(board: Board) -> bool:
    """Move sheets from one slot to another, or give slots other stock. False if that is barred."""
    seed, slots = board.seed, len(board.rows)
    giver, taker = below(seed, slots), below(seed, slots)
    if len(board.rooms) > 1 and (board.rules[STACK] == 1 or uniform(seed) < 0.5):
        for slot in (giver, taker):
            row = touch(board, slot)
            clear(board, row)
            board.heads[row, STOCK] = below(seed, len(board.rooms))
        return _within_limits(board)
    spare = board.heads[board.rows[giver], COUNT] - 1
    change = 1 + int(uniform(seed) ** 4 * spare)
    gives = giver != taker or uniform(seed) < 0.3
    if gives:
        if not spare:
            return False
        recount(board, giver, -change)
    if giver != taker or not gives:
        recount(board, taker, change)
        drop_spare(board, taker)
    return _within_limits(board)


@subroutine
def ruin(board: Board) -> bool:
    """False if the move is barred, and must be undone."""
    seed, slots, figures = board.seed, len(board.rows), board.figures
    if board.rules[RESHAPE] and uniform(seed) < RESHAPING and not _reshape(board):
        return False
    slot = below(seed, slots)
    for _ in range(1 + below(seed, MOST_TEARS)):
        if uniform(seed) > SAME_SLOT:
            slot, rival = below(seed, slots), below(seed, slots)
            is_emptier = figures[board.rows[rival], WORTH] > figures[board.rows[slot], WORTH]
            slot = rival if is_emptier and uniform(seed) < EMPTIER else slot
        row, chance = board.rows[slot], uniform(seed)
        if not board.heads[row, SIZE]:
            touch(board, slot)
            continue
        at = below(seed, board.heads[row, SIZE])
        if chance < WHOLE_SLOT:
            clear(board, touch(board, slot))
        elif chance < WHOLE_SLOT + WHOLE_PART:
            part = board.part_of[board.pieces[row, at, SHAPE]]
            if board.tally[WANTED] and uniform(seed) < 0.3:
                part = board.wanted[below(seed, board.tally[WANTED])]
            _tear_part(board, part, 1 + below(seed, 3))
        else:
            tear(board, slot, at)
    for k in range(board.tally[TOUCHED]):
        row = board.rows[board.touched[k]]
        if not board.heads[row, SIZE] and board.rules[STAGES] != 1:
            board.heads[row, AXIS] = below(seed, 2)
        survey(board, row)
    return True
