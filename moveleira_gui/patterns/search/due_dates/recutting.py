"""Ruin and recreate for any family and any stack, judged by stock cost plus lateness.

The panel search's slots hold some cycles of one material, and a slot's count is the height of its
stack. All other cycles keep their patterns, but any cycle may move in the sequence. A step lifts
pieces from a few slots, and puts each back where it wastes the least material and time.
"""

import math
from typing import NamedTuple

from moveleira_gui.patterns.jit import Array, kernel_in_place, subroutine

from ..annealing import copy_into, tolerance, uniform
from ..panels.edits import clock, settle
from ..panels.state import (
    COUNT,
    MINUTES,
    SHAPE,
    SIZE,
    STOCK,
    TOUCHED,
    WORK,
    WORTH,
    PanelState,
    worth,
)
from .replacing import END, FILL, POSITION, SLOPE, TimingState, recreate, ruin
from .timing import PART, PIECES, TAKER, CycleQueue, OrderBook, keep, lateness, shuffle


class Snapshot(NamedTuple):
    """The best state that `recut` has met."""

    heads: Array  # (slots, 5): each slot's row of `PanelState.heads`
    pieces: Array  # (slots, most pieces, 3): each slot's row of `PanelState.pieces`
    lists: Array  # (cycles + orders,): a copy of `CycleQueue.lists`


@subroutine
def _load(
    state: PanelState, book: OrderBook, line: CycleQueue, timing: TimingState, slot: int
) -> None:
    """Write the slot's entries in the line, one for each run of a part."""
    row, entries = state.rows[slot], line.entries
    start = end = line.spans[slot, 0]
    minutes = book.cycle_minutes if state.heads[row, SIZE] else 0.0
    layout = timing.stock_marks[state.heads[row, STOCK]] * (state.heads[row, SIZE] > 0)
    for at in range(state.heads[row, SIZE]):
        part = timing.first_part + state.part_of[state.pieces[row, at, SHAPE]]
        minutes, layout = minutes + book.minutes[part], layout + timing.part_marks[part]
        if end == start or entries[end - 1, PART] != part:
            entries[end, PART], entries[end, PIECES], end = part, 0, end + 1
        entries[end - 1, PIECES] += state.heads[row, COUNT]
    if state.times.cut + state.times.turn:
        if not state.figures[row, MINUTES]:
            clock(state, row)
        minutes = state.figures[row, MINUTES]
    line.spans[slot, 1], line.minutes[slot], line.layouts[slot] = end, minutes, layout


@subroutine
def _price(state: PanelState, timing: TimingState) -> tuple[float, float]:
    """Return the slots' price, and the guide: that price less a share for large leftovers.

    The guide takes the price's place in the energy. Both are infinite if the stock is too little.
    """
    price = guide = 0.0
    copy_into(timing.left, state.held)
    for row in state.rows:
        if state.heads[row, SIZE]:
            stock, count = state.heads[row, STOCK], state.heads[row, COUNT]
            timing.left[stock] -= count
            if timing.left[stock] < 0:
                return math.inf, math.inf
            leftovers = state.figures[row, WORTH] / worth(state.sheet_area)
            price += count * timing.prices[stock] + timing.tie
            guide += count * (timing.prices[stock] - FILL * timing.unit * leftovers)
            guide += timing.nudge
    return price, guide


@subroutine
def _note_times(book: OrderBook, line: CycleQueue, timing: TimingState) -> None:
    """Note what the next steps need to know of the state that was just kept."""
    slope = 0.0
    for position in range(len(line.sequence)):
        cycle = line.sequence[position]
        if cycle < len(timing.times):
            timing.times[cycle, END], timing.times[cycle, POSITION] = line.ends[cycle], position
            for entry in range(line.spans[cycle, 0], line.spans[cycle, 1]):
                timing.takers[entry] = line.entries[entry, TAKER]
    turn = len(line.queue) - 1
    for position in range(len(line.sequence) - 1, -1, -1):
        slot = line.sequence[position]
        if slot < len(timing.times):
            while turn >= 0 and line.finish[line.queue[turn]] >= timing.times[slot, END]:
                order, turn = line.queue[turn], turn - 1
                slope += book.weights[order] * (line.finish[order] >= book.due[order])
                timing.finish[order] = line.finish[order]
            timing.times[slot, SLOPE] = slope


@subroutine
def _save(state: PanelState, line: CycleQueue, best: Snapshot) -> None:
    copy_into(best.lists, line.lists)
    for slot in range(len(state.rows)):
        row = state.rows[slot]
        copy_into(best.heads[slot], state.heads[row])
        for at in range(state.heads[row, SIZE]):
            for column in range(state.pieces.shape[2]):
                best.pieces[slot, at, column] = state.pieces[row, at, column]


@kernel_in_place
def recut(
    state: PanelState,
    book: OrderBook,
    line: CycleQueue,
    timing: TimingState,
    best: Snapshot,
    temperature: float,
    work: int,
) -> None:
    """Anneal the slots' patterns and the sequence at one temperature, for `work` steps.

    The state with the least price plus lateness is left in `best`. Slot k is cycle k of the line.
    """
    seed, walk = state.seed, 20 + len(line.lists) // 2 + len(book.need_part)
    for slot in range(len(state.rows)):
        _load(state, book, line, timing, slot)
    late, (price, guide) = lateness(book, line), _price(state, timing)
    keep(line)
    _note_times(book, line, timing)
    _save(state, line, best)
    least, energy = price + late, guide + late
    while state.tally[WORK] < work:
        allowed, is_whole = energy + tolerance(seed, temperature), True
        if uniform(seed) < (0.25 if late else 0.05):
            shuffle(book, line, seed)
        else:
            ruin(state, book, line, timing)
            is_whole = recreate(state, book, line, timing)
        touched = state.tally[TOUCHED]
        price, guide = _price(state, timing)
        state.tally[WORK] += 40 + len(state.rows)
        is_taken = is_whole and guide + timing.floor <= allowed
        if is_taken:
            for k in range(touched):
                _load(state, book, line, timing, state.touched[k])
            new = lateness(book, line)
            state.tally[WORK] += walk
            is_taken = guide + new <= allowed
        settle(state, is_taken)
        if not is_taken:
            copy_into(line.lists, line.kept)
            for k in range(touched):
                _load(state, book, line, timing, state.touched[k])
            continue
        late, energy = new, guide + new
        keep(line)
        _note_times(book, line, timing)
        state.tally[WORK] += walk // 2
        if price + late < least:
            least = price + late
            _save(state, line, best)
