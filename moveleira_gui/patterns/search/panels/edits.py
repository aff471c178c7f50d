"""Changes to the board that keep its books: the parts in need, the surveys, and the undo."""

from __future__ import annotations

from moveleira_gui.patterns.jit import kernel_in_place, subroutine
from moveleira_gui.patterns.search.panels.grids import survey_grid
from moveleira_gui.patterns.search.panels.state import (
    AT_FIRST,
    AT_SECOND,
    COUNT,
    FIRST,
    GROUPS,
    SECOND,
    SHAPE,
    SIZE,
    TOUCHED,
    WANTED,
    WORK,
    Board,
)
from moveleira_gui.patterns.search.panels.trees import survey_tree

GONE = -1  # the shape of a piece that `sweep` will take out


@kernel_in_place
def survey(board: Board, row: int) -> None:
    for column in range(board.figures.shape[1]):
        board.figures[row, column] = 0
    work = survey_grid(board, row) if board.rules[GROUPS] else survey_tree(board, row)
    board.tally[WORK] += 10 + 6 * work


@subroutine
def touch(board: Board, slot: int) -> int:
    """The slot's row for this move to write."""
    row = board.rows[slot]
    if board.is_touched[slot]:
        return row
    board.is_touched[slot], board.rows[slot] = True, row ^ 1
    board.touched[board.tally[TOUCHED]] = slot
    board.tally[TOUCHED] += 1
    for column in range(board.heads.shape[1]):
        board.heads[row ^ 1, column] = board.heads[row, column]
    for at in range(board.heads[row, SIZE]):
        for column in range(3):
            board.pieces[row ^ 1, at, column] = board.pieces[row, at, column]
    return row ^ 1


@subroutine
def add_need(board: Board, shape: int, count: int) -> None:
    part = board.part_of[shape]
    board.need[part] += count
    if board.need[part] > 0 and not board.is_listed[part]:
        board.is_listed[part], board.wanted[board.tally[WANTED]] = True, part
        board.tally[WANTED] += 1


@subroutine
def lift(board: Board, row: int, at: int) -> None:
    add_need(board, board.pieces[row, at, SHAPE], board.heads[row, COUNT])
    board.pieces[row, at, SHAPE] = GONE


@subroutine
def sweep(board: Board, row: int) -> None:
    """Close up the lifted pieces. In a tree, the earliest stage of the cuts between stays."""
    pieces, kept, stage = board.pieces, 0, 0
    for at in range(board.heads[row, SIZE]):
        stage = (
            pieces[row, at, FIRST] if board.rules[GROUPS] else min(stage, pieces[row, at, FIRST])
        )
        if pieces[row, at, SHAPE] != GONE:
            pieces[row, kept, SHAPE], pieces[row, kept, FIRST] = pieces[row, at, SHAPE], stage
            pieces[row, kept, SECOND] = pieces[row, at, SECOND]
            kept, stage = kept + 1, 1 << 20
    board.heads[row, SIZE] = kept


@subroutine
def put(board: Board, slot: int, spot: int, shape: int) -> None:
    place = board.spots[board.rows[slot], spot]
    first, second = int(place[AT_FIRST]), int(place[AT_SECOND])
    row, pieces = touch(board, slot), board.pieces
    at = board.heads[row, SIZE]
    while at > second and not board.rules[GROUPS]:
        pieces[row, at, SHAPE] = pieces[row, at - 1, SHAPE]
        pieces[row, at, FIRST] = pieces[row, at - 1, FIRST]
        at -= 1
    pieces[row, at, SHAPE], pieces[row, at, FIRST], pieces[row, at, SECOND] = shape, first, second
    board.heads[row, SIZE] += 1
    board.need[board.part_of[shape]] -= board.heads[row, COUNT]
    survey(board, row)


@subroutine
def settle(board: Board, keep: bool) -> None:
    """End the move: keep it, or go back to the rows from before it."""
    for k in range(board.tally[TOUCHED]):
        slot = board.touched[k]
        board.is_touched[slot] = False
        if not keep:
            new, old = board.rows[slot], board.rows[slot] ^ 1
            board.rows[slot] = old
            for at in range(board.heads[old, SIZE]):
                board.need[board.part_of[board.pieces[old, at, SHAPE]]] -= board.heads[old, COUNT]
            for at in range(board.heads[new, SIZE]):
                add_need(board, board.pieces[new, at, SHAPE], board.heads[new, COUNT])
            board.tally[WORK] += 2 * board.heads[old, SIZE]
    listed = 0
    for k in range(board.tally[WANTED]):
        part = board.wanted[k]
        board.is_listed[part] = board.need[part] > 0
        board.wanted[listed] = part
        listed += board.is_listed[part]
    board.tally[TOUCHED], board.tally[WANTED] = 0, listed
