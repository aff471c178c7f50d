"""The search's loop. Energy is the penalty of the pieces left out, less the leftovers' worth."""

from __future__ import annotations

import math

from moveleira_gui.patterns.jit import Array, kernel_in_place, subroutine
from moveleira_gui.patterns.search.panels.edits import settle
from moveleira_gui.patterns.search.panels.recreate import recreate
from moveleira_gui.patterns.search.panels.ruin import ruin
from moveleira_gui.patterns.search.panels.state import (
    COUNT,
    GATHER,
    MOVES,
    OFFCUT,
    SHEET,
    TOUCHED,
    WANTED,
    WORK,
    WORTH,
    Board,
    uniform,
    worth,
)

# Against a piece's area. Their slopes add up to less than one, so leaving a piece out never pays.
LEFTOVERS, GATHERING = 0.33, 0.3
# A part that stays out grows dearer, until another gives way to it. Then its penalty fades again.
MOVES_PER_RISE, RISE, FADE = 200, 0.012, 0.02


@subroutine
def left_out(board: Board) -> float:
    total = 0.0
    for k in range(board.tally[WANTED]):
        total += board.need[board.wanted[k]] * board.penalty[board.wanted[k]]
    return total


@kernel_in_place
def largest_offcut(board: Board) -> float:
    largest = 0.0
    for row in board.rows:
        largest = max(largest, board.figures[row, OFFCUT])
    return largest


@subroutine
def _gain(board: Board, offcut: float) -> float:
    """What the move so far has added to the worth of the leftovers."""
    gain = 0.0
    for k in range(board.tally[TOUCHED]):
        row = board.rows[board.touched[k]]
        gain += board.heads[row, COUNT] * board.figures[row, WORTH]
        gain -= board.heads[row ^ 1, COUNT] * board.figures[row ^ 1, WORTH]
    gain *= LEFTOVERS / worth(board.measures[SHEET])
    if board.rules[GATHER]:
        gain += GATHERING * (largest_offcut(board) - offcut) / board.measures[SHEET]
    return gain


@kernel_in_place
def anneal(board: Board, keys: Array, base: Array, work: int, heat: float, goal: float) -> bool:
    """True as soon as every piece is placed with an offcut above the goal."""
    penalty, offcut = left_out(board), largest_offcut(board)
    while board.tally[WORK] < work:
        if not board.tally[WANTED] and offcut > goal:
            return True
        board.tally[WORK] += 60
        board.tally[MOVES] += 1
        if board.tally[MOVES] % MOVES_PER_RISE == 0:
            for part in range(len(base)):
                board.penalty[part] += (base[part] - board.penalty[part]) * FADE
                if board.need[part] > 0:
                    board.penalty[part] += base[part] * RISE
            penalty = left_out(board)
        allowed = penalty - heat * math.log(1 - uniform(board.seed))
        keep = ruin(board)
        if keep:
            most = allowed + _gain(board, offcut)
            new = recreate(board, keys, most)
            keep = new <= most and new <= allowed + _gain(board, offcut)
            if keep:
                penalty = new
        settle(board, keep)
        if keep and board.rules[GATHER]:
            offcut = largest_offcut(board)
    return False
