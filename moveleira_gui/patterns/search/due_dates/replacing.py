"""The two halves of a step of `recutting`: lifting pieces, and finding them new places."""

from __future__ import annotations

import math
from typing import NamedTuple

from moveleira_gui.patterns.jit import Array, subroutine
from moveleira_gui.patterns.search.due_dates.timing import PART, ZERO, Book, Line, near, shift
from moveleira_gui.patterns.search.panels.edits import lift, put, survey, sweep, touch
from moveleira_gui.patterns.search.panels.recreate import spoilt
from moveleira_gui.patterns.search.panels.ruin import clear, drop_spare, recount, tear
from moveleira_gui.patterns.search.panels.state import (
    AXIS,
    COUNT,
    MOST,
    MOST_AREA,
    SHAPE,
    SHEET,
    SIZE,
    SPOTS,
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
    worth,
)

FILL = 0.7  # what a whole sheet of leftover would be worth, of its price
# The columns of `Bench.times`. SLOPE is the cost of making the cycle a minute longer.
END, POSITION, SLOPE = range(3)
# The columns of `Bench.wishes`: when a lifted part is needed, and the cost of a minute after that.
_LATEST, _URGENCY, _KEY = range(3)


class Bench(NamedTuple):
    """What a search in time needs beside the board. Times are those of the last state kept."""

    first_part: int  # the book's number for the board's first part
    prices: Array
    unit: float  # the price of the board's largest sheet
    tie: float
    nudge: float  # against each cycle, though no cost includes it
    floor: float  # no sequence has less lateness
    fits: Array
    left: Array  # of each stock
    times: Array  # of each slot
    takers: Array  # of each of the slots' entries
    finish: Array  # of each order
    wishes: Array  # of each part


@subroutine
def _neighbour(board: Board, line: Line, bench: Bench, slot: int) -> int:
    """A slot in use, mostly near this one in the sequence."""
    for _try in range(8):
        position = near(board.seed, int(bench.times[slot, POSITION]), len(line.sequence))
        if 0 <= position < len(line.sequence):
            other = line.kept[position]
            if other < len(board.rows) and board.heads[board.rows[other], SIZE]:
                return other
    return slot


@subroutine
def _lift_part(board: Board, slot: int, part: int, most: int) -> None:
    row = board.rows[slot]
    for at in range(board.heads[row, SIZE] - 1, -1, -1):
        if most > 0 and board.part_of[board.pieces[row, at, SHAPE]] == part:
            row, most = touch(board, slot), most - 1
            lift(board, row, at)
    if board.is_touched[slot]:
        sweep(board, row)


@subroutine
def _restack(board: Board, slot: int) -> None:
    """Change the stack's height. What a higher one gives too much of comes off other slots."""
    seed, row = board.seed, board.rows[slot]
    old, luck = board.heads[row, COUNT], uniform(seed)
    new = board.rules[STACK] if luck < 0.2 else old + 1 if luck < 0.4 else old - 1
    new = min(
        new if new and luck < 0.8 else 1 + below(seed, board.rules[STACK]), board.rules[STACK]
    )
    recount(board, slot, new - old)
    slots, first = len(board.rows), below(seed, len(board.rows))
    row = board.rows[slot]
    for at in range(board.heads[row, SIZE] - 1, -1, -1):
        part = board.part_of[board.pieces[row, at, SHAPE]]
        for k in range(slots if board.need[part] < 0 else 0):
            other = (first + k) % slots
            if other != slot and board.need[part] < 0:
                count = board.heads[board.rows[other], COUNT]
                _lift_part(board, other, part, -(board.need[part] // count))
                board.tally[WORK] += 8
    drop_spare(board, slot)


@subroutine
def ruin(board: Board, book: Book, line: Line, bench: Bench) -> None:
    seed, rows, wishes = board.seed, board.rows, bench.wishes
    anchor, rival = below(seed, len(rows)), below(seed, len(rows))
    if board.heads[rows[rival], SIZE] and uniform(seed) < 0.5:
        is_emptier = board.figures[rows[rival], WORTH] > board.figures[rows[anchor], WORTH]
        anchor = rival if is_emptier else anchor
    while not board.heads[rows[anchor], SIZE]:
        anchor = below(seed, len(rows))
    start, end = line.spans[anchor, 0], line.spans[anchor, 1]
    size = board.heads[rows[anchor], SIZE]
    hurried, luck = bench.takers[start + below(seed, end - start)], uniform(seed)
    if luck < 0.25 and hurried >= 0 and bench.finish[hurried] > book.due[hurried]:
        for entry in range(start, end):
            if bench.takers[entry] == hurried:
                _lift_part(board, anchor, line.entries[entry, PART] - bench.first_part, size)
    else:
        hurried = -1
        if luck > 0.85 and board.rules[STACK] > 1:
            _restack(board, anchor)
        elif 0.75 < luck < 0.85:
            clear(board, touch(board, anchor))
        else:
            tear(board, anchor, below(seed, size))
    for _k in range(below(seed, 4)):
        slot = _neighbour(board, line, bench, anchor)
        if board.heads[rows[slot], SIZE] and uniform(seed) < 0.05:
            clear(board, touch(board, slot))
        elif board.heads[rows[slot], SIZE]:
            tear(board, slot, below(seed, board.heads[rows[slot], SIZE]))
    for k in range(board.tally[WANTED]):
        wishes[board.wanted[k], _LATEST], wishes[board.wanted[k], _URGENCY] = math.inf, 0.0
    for k in range(board.tally[TOUCHED]):
        slot = board.touched[k]
        survey(board, rows[slot])
        for entry in range(line.spans[slot, 0], line.spans[slot, 1]):
            part, order = line.entries[entry, PART] - bench.first_part, bench.takers[entry]
            if order >= 0:
                latest = max(book.due[order], 0.0 if order == hurried else bench.finish[order])
                if latest < wishes[part, _LATEST]:
                    wishes[part, _LATEST], wishes[part, _URGENCY] = latest, book.weights[order]


@subroutine
def _open(board: Board, line: Line, bench: Bench, part: int) -> int:
    """An empty slot, given stock, a height and a place in the sequence to suit the part, or -1."""
    seed, slot, stock = board.seed, -1, -1
    for k in range(board.tally[TOUCHED]):
        slot = slot if board.heads[board.rows[board.touched[k]], SIZE] else board.touched[k]
    is_new = slot < 0
    for other in range(len(board.rows) if is_new else 0):
        slot = slot if board.heads[board.rows[other], SIZE] else other
    area = 0.0
    for k in range(board.tally[WANTED]):
        shape = board.shapes_from[board.wanted[k]]
        area += max(board.need[board.wanted[k]], 0) * board.sizes[shape, 0] * board.sizes[shape, 1]
    least, noise = math.inf, 2 * uniform(seed) ** 2
    for offer in range(len(board.rooms)):
        if bench.fits[offer, part] and board.held[offer] > 0:
            useful = min(board.rooms[offer, 0] * board.rooms[offer, 1], area * (1 + noise))
            rate = (bench.prices[offer] + 0.1 * bench.unit) / useful * (1 + noise * uniform(seed))
            if rate < least and (bench.left[offer] > 0 or uniform(seed) < 0.3):
                least, stock = rate, offer
    if slot < 0 or stock < 0:
        return -1
    height = 1 + int(area / (board.rooms[stock, 0] * board.rooms[stock, 1]) * (1 + noise / 2))
    if uniform(seed) < 0.5:
        height = board.heads[board.rows[board.touched[0]], COUNT]
    most = board.rules[STACK] if board.rules[SURPLUS] else board.need[part]
    row = touch(board, slot)
    board.heads[row, COUNT] = min(height, most, board.rules[STACK], board.held[stock])
    board.heads[row, STOCK] = stock
    board.heads[row, AXIS] = below(seed, 2) * (board.rules[STAGES] != 1)
    survey(board, row)
    if is_new:
        _line_up(line, bench, slot, board.touched[0], bench.wishes[part, _LATEST], seed)
    return slot


@subroutine
def _line_up(line: Line, bench: Bench, slot: int, anchor: int, latest: float, seed: Array) -> None:
    """A new cycle goes just before the anchor, or where it would be just in time."""
    source, target, clock, in_time = 0, 0, 0.0, uniform(seed) < 0.5
    for position in range(len(line.sequence)):
        cycle = line.sequence[position]
        source = position if cycle == slot else source
        if (clock + line.minutes[anchor] <= latest) if in_time else cycle == anchor:
            target, bench.times[slot, END] = position, clock
        clock += line.minutes[cycle]
    shift(line.sequence, source, target - (source < target))


@subroutine
def _place(board: Board, book: Book, line: Line, bench: Bench, part: int, haste: float) -> bool:
    """One more place for the part: the best spot, or a new cycle if that would be less late."""
    sizes, heads, seed, need = board.sizes, board.heads, board.seed, board.need[part]
    first, last = board.shapes_from[part], board.shapes_from[part + 1]
    area, scale = sizes[first, 0] * sizes[first, 1], bench.unit / worth(board.measures[SHEET])
    latest, urgency = bench.wishes[part, _LATEST], bench.wishes[part, _URGENCY]
    least, best_slot, best_spot, best_shape, best_late = math.inf, -1, 0, 0, math.inf
    for slot in range(len(board.rows)):
        row = board.rows[slot]
        count, size = heads[row, COUNT], heads[row, SIZE]
        if board.figures[row, MOST_AREA] < area or not 0 < size < board.pieces.shape[1]:
            continue
        if count > need and not board.rules[SURPLUS]:
            continue
        late = haste * urgency * max(bench.times[slot, END] - latest, 0.0)
        time = late + haste * book.minutes[bench.first_part + part] * bench.times[slot, SLOPE]
        board.tally[WORK] += 4 + 3 * heads[row, SPOTS]
        for k in range(heads[row, SPOTS]):
            spot = board.spots[row, k]
            for shape in range(first, last):
                if sizes[shape, 0] <= spot[MOST] and sizes[shape, 1] <= spot[MOST + 1]:
                    waste = scale * count * spoilt(spot, sizes, shape)
                    cost = (waste + time) / min(count, need) * (1 + 0.2 * uniform(seed))
                    if cost < least and (best_slot < 0 or uniform(seed) > 0.02):
                        least, best_slot, best_spot, best_shape = cost, slot, k, shape
                        best_late = late
    board.tally[WORK] += 10 + len(board.rows)
    if best_late > 0 and uniform(seed) ** 0.5 * 2 * bench.unit < best_late:
        slot = _open(board, line, bench, part)
        row = board.rows[slot]
        for k in range(heads[row, SPOTS] if slot >= 0 else 0):
            for shape in range(first, last):
                spot = board.spots[row, k]
                fits = sizes[shape, 0] <= spot[MOST] and sizes[shape, 1] <= spot[MOST + 1]
                if fits and (best_slot != slot or uniform(seed) < 0.5):
                    best_slot, best_spot, best_shape = slot, k, shape
    if best_slot >= 0:
        put(board, best_slot, best_spot, best_shape)
    return best_slot >= 0


@subroutine
def recreate(board: Board, book: Book, line: Line, bench: Bench) -> bool:
    """Place all that is lifted, large parts mostly first. False if some piece finds no place."""
    wanted, wishes, count, seed = board.wanted, bench.wishes, board.tally[WANTED], board.seed
    noise, haste = 4 * uniform(seed) ** 2, 0.0 if uniform(seed) < 0.2 else uniform(seed) ** 2
    for part in wanted[:count]:
        size = board.sizes[board.shapes_from[part]]
        wishes[part, _KEY] = size[0] * size[1] * math.exp(noise * uniform(seed))
    while True:
        best = ZERO - 1
        for part in wanted[:count]:
            if board.need[part] > 0 and (best < 0 or wishes[part, _KEY] > wishes[best, _KEY]):
                best = part
        board.tally[WORK] += 5 + count
        if best < 0 or not _place(board, book, line, bench, best, haste):
            return best < 0
