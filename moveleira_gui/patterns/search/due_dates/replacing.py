"""The two halves of a step of `recutting`: lifting pieces, and finding them new places."""

import math
from typing import NamedTuple

from moveleira_gui.patterns.jit import Array, subroutine
from moveleira_gui.patterns.saw_time import EITHER

from ..annealing import ZERO, below, near, shift, uniform
from ..panels.edits import put, survey, touch
from ..panels.recreate import spoilt
from ..panels.ruin import clear, drop_spare, lift_part, recount, tear
from ..panels.state import (
    AXIS,
    COUNT,
    MOST,
    MOST_AREA,
    SHAPE,
    SIZE,
    SPOTS,
    STOCK,
    TOUCHED,
    WANTED,
    WORK,
    WORTH,
    PanelState,
    worth,
)
from .timing import PART, CycleQueue, OrderBook

FILL = 0.7  # what a whole sheet of leftover would be worth, of its price
# The columns of `TimingState.times`. SLOPE is the cost of making the cycle a minute longer.
END, POSITION, SLOPE = range(3)
# The columns of `TimingState.wishes`: when a lifted part is needed, and the cost of a minute late.
_LATEST, _URGENCY, _KEY = range(3)


class TimingState(NamedTuple):
    """What a search in time needs beside the state. Times are those of the last state kept."""

    part_marks: Array  # these add up to a layout's number in `CycleQueue.layouts`
    stock_marks: Array
    first_part: int  # the book's number for the state's first part
    prices: Array
    unit: float  # the price of the state's largest sheet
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
def _neighbour(state: PanelState, line: CycleQueue, timing: TimingState, slot: int) -> int:
    """A slot in use, mostly near this one in the sequence."""
    for _try in range(8):
        position = near(state.seed, int(timing.times[slot, POSITION]), len(line.sequence))
        if 0 <= position < len(line.sequence):
            other = line.kept[position]
            if other < len(state.rows) and state.heads[state.rows[other], SIZE]:
                return other
    return slot


@subroutine
def _restack(state: PanelState, slot: int) -> None:
    """Change the stack's height. What a higher one gives too much of comes off other slots."""
    seed, row = state.seed, state.rows[slot]
    old, luck = state.heads[row, COUNT], uniform(seed)
    new = state.stack if luck < 0.2 else old + 1 if luck < 0.4 else old - 1
    new = min(new if new and luck < 0.8 else 1 + below(seed, state.stack), state.stack)
    recount(state, slot, new - old)
    slots, first = len(state.rows), below(seed, len(state.rows))
    row = state.rows[slot]
    for at in range(state.heads[row, SIZE] - 1, -1, -1):
        part = state.part_of[state.pieces[row, at, SHAPE]]
        for k in range(slots if state.need[part] < 0 else 0):
            other = (first + k) % slots
            if other != slot and state.need[part] < 0:
                count = state.heads[state.rows[other], COUNT]
                lift_part(state, other, part, -(state.need[part] // count))
                state.tally[WORK] += 8
    drop_spare(state, slot)


@subroutine
def ruin(state: PanelState, book: OrderBook, line: CycleQueue, timing: TimingState) -> None:
    seed, rows, wishes = state.seed, state.rows, timing.wishes
    anchor, rival = below(seed, len(rows)), below(seed, len(rows))
    if state.heads[rows[rival], SIZE] and uniform(seed) < 0.5:
        is_emptier = state.figures[rows[rival], WORTH] > state.figures[rows[anchor], WORTH]
        anchor = rival if is_emptier else anchor
    while not state.heads[rows[anchor], SIZE]:
        anchor = below(seed, len(rows))
    start, end = line.spans[anchor, 0], line.spans[anchor, 1]
    size = state.heads[rows[anchor], SIZE]
    hurried, luck = timing.takers[start + below(seed, end - start)], uniform(seed)
    if luck < 0.25 and hurried >= 0 and timing.finish[hurried] > book.due[hurried]:
        for entry in range(start, end):
            if timing.takers[entry] == hurried:
                lift_part(state, anchor, line.entries[entry, PART] - timing.first_part, size)
    else:
        hurried = -1
        if luck > 0.85 and state.stack > 1:
            _restack(state, anchor)
        elif 0.75 < luck < 0.85:
            clear(state, touch(state, anchor))
        else:
            tear(state, anchor, below(seed, size))
    for _k in range(below(seed, 4)):
        slot = _neighbour(state, line, timing, anchor)
        if state.heads[rows[slot], SIZE] and uniform(seed) < 0.05:
            clear(state, touch(state, slot))
        elif state.heads[rows[slot], SIZE]:
            tear(state, slot, below(seed, state.heads[rows[slot], SIZE]))
    for k in range(state.tally[WANTED]):
        wishes[state.wanted[k], _LATEST], wishes[state.wanted[k], _URGENCY] = math.inf, 0.0
    for k in range(state.tally[TOUCHED]):
        slot = state.touched[k]
        survey(state, rows[slot])
        for entry in range(line.spans[slot, 0], line.spans[slot, 1]):
            part, order = line.entries[entry, PART] - timing.first_part, timing.takers[entry]
            if order >= 0:
                latest = max(book.due[order], 0.0 if order == hurried else timing.finish[order])
                if latest < wishes[part, _LATEST]:
                    wishes[part, _LATEST], wishes[part, _URGENCY] = latest, book.weights[order]


@subroutine
def _open(state: PanelState, line: CycleQueue, timing: TimingState, part: int) -> int:
    """An empty slot, given stock, a height and a place in the sequence to suit the part, or -1."""
    seed, slot, stock = state.seed, -1, -1
    for k in range(state.tally[TOUCHED]):
        slot = slot if state.heads[state.rows[state.touched[k]], SIZE] else state.touched[k]
    is_new = slot < 0
    for other in range(len(state.rows) if is_new else 0):
        slot = slot if state.heads[state.rows[other], SIZE] else other
    area = 0.0
    for k in range(state.tally[WANTED]):
        shape = state.shapes_from[state.wanted[k]]
        area += max(state.need[state.wanted[k]], 0) * state.sizes[shape, 0] * state.sizes[shape, 1]
    least, noise = math.inf, 2 * uniform(seed) ** 2
    for offer in range(len(state.rooms)):
        if timing.fits[offer, part] and state.held[offer] > 0:
            useful = min(state.rooms[offer, 0] * state.rooms[offer, 1], area * (1 + noise))
            rate = (timing.prices[offer] + 0.1 * timing.unit) / useful * (1 + noise * uniform(seed))
            if rate < least and (timing.left[offer] > 0 or uniform(seed) < 0.3):
                least, stock = rate, offer
    if slot < 0 or stock < 0:
        return -1
    height = 1 + int(area / (state.rooms[stock, 0] * state.rooms[stock, 1]) * (1 + noise / 2))
    if uniform(seed) < 0.5:
        height = state.heads[state.rows[state.touched[0]], COUNT]
    most = state.need[part] + state.extra[part]
    row = touch(state, slot)
    state.heads[row, COUNT] = min(height, most, state.stack, state.held[stock])
    state.heads[row, STOCK] = stock
    axis = below(seed, 2)
    state.heads[row, AXIS] = axis if state.times.first_axis == EITHER else state.times.first_axis
    survey(state, row)
    if is_new:
        _line_up(line, timing, slot, state.touched[0], timing.wishes[part, _LATEST], seed)
    return slot


@subroutine
def _line_up(
    line: CycleQueue, timing: TimingState, slot: int, anchor: int, latest: float, seed: Array
) -> None:
    """A new cycle goes just before the anchor, or where it would be just in time."""
    source, target, clock, in_time = 0, 0, 0.0, uniform(seed) < 0.5
    for position in range(len(line.sequence)):
        cycle = line.sequence[position]
        source = position if cycle == slot else source
        if (clock + line.minutes[anchor] <= latest) if in_time else cycle == anchor:
            target, timing.times[slot, END] = position, clock
        clock += line.minutes[cycle]
    shift(line.sequence, source, target - (source < target))


@subroutine
def _place(
    state: PanelState,
    book: OrderBook,
    line: CycleQueue,
    timing: TimingState,
    part: int,
    minute_weight: float,
) -> bool:
    """One more place for the part: the best spot, or a new cycle if that would be less late."""
    sizes, heads, seed, need = state.sizes, state.heads, state.seed, state.need[part]
    first, last = state.shapes_from[part], state.shapes_from[part + 1]
    area, scale = sizes[first, 0] * sizes[first, 1], timing.unit / worth(state.sheet_area)
    latest, urgency = timing.wishes[part, _LATEST], timing.wishes[part, _URGENCY]
    least, best_slot, best_spot, best_shape, best_late = math.inf, -1, 0, 0, math.inf
    for slot in range(len(state.rows)):
        row = state.rows[slot]
        count, size = heads[row, COUNT], heads[row, SIZE]
        if state.figures[row, MOST_AREA] < area or not 0 < size < state.pieces.shape[1]:
            continue
        if count - need > state.extra[part]:
            continue
        late = minute_weight * urgency * max(timing.times[slot, END] - latest, 0.0)
        time = (
            late
            + minute_weight * book.minutes[timing.first_part + part] * timing.times[slot, SLOPE]
        )
        state.tally[WORK] += 4 + 3 * heads[row, SPOTS]
        for k in range(heads[row, SPOTS]):
            spot = state.spots[row, k]
            for shape in range(first, last):
                if sizes[shape, 0] <= spot[MOST] and sizes[shape, 1] <= spot[MOST + 1]:
                    waste = scale * count * spoilt(spot, sizes, shape)
                    cost = (waste + time) / min(count, need) * (1 + 0.2 * uniform(seed))
                    if cost < least and (best_slot < 0 or uniform(seed) > 0.02):
                        least, best_slot, best_spot, best_shape = cost, slot, k, shape
                        best_late = late
    state.tally[WORK] += 10 + len(state.rows)
    if best_late > 0 and uniform(seed) ** 0.5 * 2 * timing.unit < best_late:
        slot = _open(state, line, timing, part)
        row = state.rows[slot]
        for k in range(heads[row, SPOTS] if slot >= 0 else 0):
            for shape in range(first, last):
                spot = state.spots[row, k]
                fits = sizes[shape, 0] <= spot[MOST] and sizes[shape, 1] <= spot[MOST + 1]
                if fits and (best_slot != slot or uniform(seed) < 0.5):
                    best_slot, best_spot, best_shape = slot, k, shape
    if best_slot >= 0:
        put(state, best_slot, best_spot, best_shape)
    return best_slot >= 0


@subroutine
def recreate(state: PanelState, book: OrderBook, line: CycleQueue, timing: TimingState) -> bool:
    """Place all that is lifted, large parts mostly first. False if some piece finds no place."""
    wanted, wishes, count, seed = state.wanted, timing.wishes, state.tally[WANTED], state.seed
    noise, minute_weight = (
        4 * uniform(seed) ** 2,
        0.0 if uniform(seed) < 0.2 else uniform(seed) ** 2,
    )
    for part in wanted[:count]:
        size = state.sizes[state.shapes_from[part]]
        wishes[part, _KEY] = size[0] * size[1] * math.exp(noise * uniform(seed))
    while True:
        best = ZERO - 1
        for part in wanted[:count]:
            if state.need[part] > 0 and (best < 0 or wishes[part, _KEY] > wishes[best, _KEY]):
                best = part
        state.tally[WORK] += 5 + count
        if best < 0 or not _place(state, book, line, timing, best, minute_weight):
            return best < 0
