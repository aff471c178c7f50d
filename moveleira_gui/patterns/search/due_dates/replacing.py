"""The two halves of a step of `recutting`: lifting pieces, and finding them new places."""

import math
from typing import NamedTuple

from moveleira_gui.patterns.jit import Array, subroutine
from moveleira_gui.patterns.saw_time import EITHER

from ..annealing import ZERO, below, near, shift, uniform
from ..panels.edits import put, survey, touch
from ..panels.recreate import worth_lost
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

FILL = 0.7  # what a whole sheet of leftover would be worth, as a share of its price
# The columns of `TimingState.times`: the minute at which the cycle ends, its place in the sequence,
# and the cost of making it a minute longer.
END, POSITION, SLOPE = range(3)
# The columns of `TimingState.wishes`: the minute by which a lifted part is needed, the cost of a
# minute late, and its rank in `recreate`.
_LATEST, _URGENCY, _KEY = range(3)


class TimingState(NamedTuple):
    """What `recutting` needs beside the `PanelState`: prices, and the last kept state's times."""

    part_marks: Array  # (book's parts,): random numbers, which add up to `CycleQueue.layouts`
    stock_marks: Array  # (stocks,): likewise
    first_part: int  # the book's number for the state's first part
    prices: Array  # (stocks,): of one sheet
    unit: float  # the price of the state's largest sheet
    tie: float  # a tiny price on each cycle, which breaks ties
    nudge: float  # a price on each cycle that guides the search, though no cost includes it
    floor: float  # no sequence has less lateness
    fits: Array  # (stocks, parts): `Job.fits`
    left: Array  # (stocks,): the sheets that the slots leave
    times: Array  # (slots, 3)
    takers: Array  # (slots' entries,): the first order that each entry serves, or -1
    finish: Array  # (orders,): minutes
    wishes: Array  # (parts, 3)


@subroutine
def _neighbour(state: PanelState, line: CycleQueue, timing: TimingState, slot: int) -> int:
    """Return a random slot in use, mostly near this one in the sequence, or else this one."""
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
    """Lift pieces from a random slot and a few near it in time, and note when each part is needed.

    The first slot loses a late order's parts, a branch or all its pieces, or changes its stack's
    height.
    """
    seed, rows, wishes = state.seed, state.rows, timing.wishes
    anchor, rival = below(seed, len(rows)), below(seed, len(rows))
    if state.heads[rows[rival], SIZE] and uniform(seed) < 0.5:
        is_emptier = state.figures[rows[rival], WORTH] > state.figures[rows[anchor], WORTH]
        anchor = rival if is_emptier else anchor
    while not state.heads[rows[anchor], SIZE]:
        anchor = below(seed, len(rows))
    start, end = line.spans[anchor, 0], line.spans[anchor, 1]
    size = state.heads[rows[anchor], SIZE]
    late_order, luck = timing.takers[start + below(seed, end - start)], uniform(seed)
    if luck < 0.25 and late_order >= 0 and timing.finish[late_order] > book.due[late_order]:
        for entry in range(start, end):
            if timing.takers[entry] == late_order:
                lift_part(state, anchor, line.entries[entry, PART] - timing.first_part, size)
    else:
        late_order = -1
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
                latest = max(book.due[order], 0.0 if order == late_order else timing.finish[order])
                if latest < wishes[part, _LATEST]:
                    wishes[part, _LATEST], wishes[part, _URGENCY] = latest, book.weights[order]


@subroutine
def _open(state: PanelState, line: CycleQueue, timing: TimingState, part: int) -> int:
    """Ready an empty slot for the part and return it, or -1 if there is no slot or no stock.

    It is given a stock, a height and a place in the sequence.
    """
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
    """Move a new cycle to just before the anchor, or to where it would be just in time."""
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
    time_share: float,
) -> bool:
    """Put one piece of the part at its best spot, and return whether there was any.

    If that spot is late, or there is none, a new cycle may be opened instead. `time_share`
    scales lateness against waste.
    """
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
        late = time_share * urgency * max(timing.times[slot, END] - latest, 0.0)
        time = (
            late + time_share * book.minutes[timing.first_part + part] * timing.times[slot, SLOPE]
        )
        state.tally[WORK] += 4 + 3 * heads[row, SPOTS]
        for k in range(heads[row, SPOTS]):
            spot = state.spots[row, k]
            for shape in range(first, last):
                if sizes[shape, 0] <= spot[MOST] and sizes[shape, 1] <= spot[MOST + 1]:
                    waste = scale * count * worth_lost(spot, sizes, shape)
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
        put(state, best_slot, best_spot, best_shape, ZERO)
    return best_slot >= 0


@subroutine
def recreate(state: PanelState, book: OrderBook, line: CycleQueue, timing: TimingState) -> bool:
    """Place all that is lifted, large parts mostly first, and return whether all found a place."""
    wanted, wishes, count, seed = state.wanted, timing.wishes, state.tally[WANTED], state.seed
    noise, time_share = (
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
        if best < 0 or not _place(state, book, line, timing, best, time_share):
            return best < 0
