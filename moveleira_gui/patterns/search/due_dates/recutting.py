"""Ruin and recreate for any family and any stack, judged by stock cost plus lateness.

A board holds some cycles of one material, a slot each, whose count is the height of its stack. They
are the first cycles of the line; the others keep their patterns, but any cycle may move. A step
lifts pieces from a few slots and puts each back where it spoils the least material and time.
"""

from __future__ import annotations

import math
from typing import NamedTuple

from moveleira_gui.patterns.jit import Array, kernel_in_place, subroutine
from moveleira_gui.patterns.search.due_dates.replacing import (
    END,
    FILL,
    POSITION,
    SLOPE,
    Bench,
    recreate,
    ruin,
)
from moveleira_gui.patterns.search.due_dates.timing import (
    PART,
    PIECES,
    TAKER,
    Book,
    Line,
    copy_into,
    keep,
    lateness,
    shuffle,
    tolerance,
)
from moveleira_gui.patterns.search.panels.edits import settle
from moveleira_gui.patterns.search.panels.state import (
    COUNT,
    SHAPE,
    SHEET,
    SIZE,
    STOCK,
    TOUCHED,
    WORK,
    WORTH,
    Board,
    uniform,
    worth,
)


class Snapshot(NamedTuple):
    """The best state so far: each slot's row of the board, and the line's lists."""

    heads: Array
    pieces: Array
    lists: Array


@subroutine
def _load(board: Board, book: Book, line: Line, bench: Bench, slot: int) -> None:
    """Write the slot's entries in the line, one for each run of a part."""
    row, entries = board.rows[slot], line.entries
    start = end = line.spans[slot, 0]
    minutes = book.cycle_minutes if board.heads[row, SIZE] else 0.0
    for at in range(board.heads[row, SIZE]):
        part = bench.first_part + board.part_of[board.pieces[row, at, SHAPE]]
        minutes += book.minutes[part]
        if end == start or entries[end - 1, PART] != part:
            entries[end, PART], entries[end, PIECES], end = part, 0, end + 1
        entries[end - 1, PIECES] += board.heads[row, COUNT]
    line.spans[slot, 1], line.minutes[slot] = end, minutes


@subroutine
def _price(board: Board, bench: Bench) -> tuple[float, float]:
    """The slots' price, and that price less a share for large leftovers, which guides the search.

    Both are infinite if the stock does not hold them.
    """
    price = guide = 0.0
    copy_into(bench.left, board.held)
    for row in board.rows:
        if board.heads[row, SIZE]:
            stock, count = board.heads[row, STOCK], board.heads[row, COUNT]
            bench.left[stock] -= count
            if bench.left[stock] < 0:
                return math.inf, math.inf
            leftovers = board.figures[row, WORTH] / worth(board.measures[SHEET])
            price += count * bench.prices[stock] + bench.tie
            guide += count * (bench.prices[stock] - FILL * bench.unit * leftovers)
            guide += bench.nudge
    return price, guide


@subroutine
def _take_stock(book: Book, line: Line, bench: Bench) -> None:
    """Note what the next steps need to know of the state that was just kept."""
    clock = slope = 0.0
    for position in range(len(line.sequence)):
        cycle = line.sequence[position]
        clock += line.minutes[cycle]
        if cycle < len(bench.times):
            bench.times[cycle, END], bench.times[cycle, POSITION] = clock, position
            for entry in range(line.spans[cycle, 0], line.spans[cycle, 1]):
                bench.takers[entry] = line.entries[entry, TAKER]
    turn = len(line.queue) - 1
    for position in range(len(line.sequence) - 1, -1, -1):
        slot = line.sequence[position]
        if slot < len(bench.times):
            while turn >= 0 and line.finish[line.queue[turn]] >= bench.times[slot, END]:
                order, turn = line.queue[turn], turn - 1
                slope += book.weights[order] * (line.finish[order] >= book.due[order])
                bench.finish[order] = line.finish[order]
            bench.times[slot, SLOPE] = slope


@subroutine
def _save(board: Board, line: Line, best: Snapshot) -> None:
    copy_into(best.lists, line.lists)
    for slot in range(len(board.rows)):
        row = board.rows[slot]
        copy_into(best.heads[slot], board.heads[row])
        for at in range(board.heads[row, SIZE]):
            for column in range(board.pieces.shape[2]):
                best.pieces[slot, at, column] = board.pieces[row, at, column]


@kernel_in_place
def recut(
    board: Board, book: Book, line: Line, bench: Bench, best: Snapshot, heat: float, work: int
) -> None:
    """Anneal at one heat for so much of the board's work."""
    seed, walk = board.seed, 20 + len(line.lists) // 2 + len(book.need_part)
    for slot in range(len(board.rows)):
        _load(board, book, line, bench, slot)
    late, (price, guide) = lateness(book, line), _price(board, bench)
    keep(line)
    _take_stock(book, line, bench)
    _save(board, line, best)
    least, energy = price + late, guide + late
    while board.tally[WORK] < work:
        allowed, is_whole = energy + tolerance(seed, heat), True
        if uniform(seed) < (0.25 if late else 0.05):
            shuffle(book, line, seed)
        else:
            ruin(board, book, line, bench)
            is_whole = recreate(board, book, line, bench)
        touched = board.tally[TOUCHED]
        price, guide = _price(board, bench)
        board.tally[WORK] += 40 + len(board.rows)
        is_taken = is_whole and guide + bench.floor <= allowed
        if is_taken:
            for k in range(touched):
                _load(board, book, line, bench, board.touched[k])
            new = lateness(book, line)
            board.tally[WORK] += walk
            is_taken = guide + new <= allowed
        settle(board, is_taken)
        if not is_taken:
            copy_into(line.lists, line.kept)
            for k in range(touched):
                _load(board, book, line, bench, board.touched[k])
            continue
        late, energy = new, guide + new
        keep(line)
        _take_stock(book, line, bench)
        board.tally[WORK] += walk // 2
        if price + late < least:
            least = price + late
            _save(board, line, best)
