"""Annealing over one material's runs: empty a few, and give each the pool's best for the need.

It is `panels.swaps` with time: a run serves only its own bucket and the later ones, and the energy
is the plan's whole cost. A part's missing pieces are the lowest that its stock ever falls.
"""

from typing import Any, NamedTuple

import numpy as np

from moveleira_gui.patterns.jit import Array, kernel_in_place, subroutine
from moveleira_gui.patterns.saw_time import cycles_for

from ..annealing import below, near, tolerance, uniform
from ..panels.swaps import (
    BEFORE,
    BEST,
    FADE,
    GIVE,
    MOVES_PER_RISE,
    NOW,
    RECOUNTING,
    TAKE,
    UNFINISHED,
    WHOLE_STACKS,
)
from .load import Load, measure

PATTERN, COUNT, BUCKET = range(3)
MINUTES, COST = range(2)
MOST_EMPTIED = 4
NOISE, RISE = 0.05, 0.025  # of the penalties, as in `panels.swaps` with minute_weight
RESIZING, REBUCKETING = 0.15, 0.25  # the chances of a sheet more or fewer, and of another bucket


class RunState(NamedTuple):
    pool: Array  # pieces of each part (rows) in each pattern
    pool_stock: Array
    pool_price: Array
    pool_minutes: Array  # of a cycle
    pool_holding: Array  # of a sheet's pieces, for one period
    scores: Array
    slots: Array
    given: Array  # by each slot; less than its pattern holds where surplus is limited
    figures: Array  # of each slot
    levels: Array  # each part's stock above its need, after each bucket and then after all
    missing: Array
    room: Array  # the pieces that may still be cut
    left: Array  # of each stock
    closes_left: Array  # by bucket: how often its pieces pay for being held
    pressure: Array  # by bucket: the lateness and overtime that a minute more would cost
    holding: Array
    placing: Array
    values: Array
    penalty: Array
    emptied: Array
    seed: Array
    load: Load
    stack: int
    setup: float
    cycle_price: float
    minute_price: float
    setup_price: float
    overtime_price: float


@subroutine
def _copy(state: RunState, slot: int, source: Any, target: Any) -> None:
    for column in range(3):
        state.slots[target, slot, column] = state.slots[source, slot, column]
    for column in range(2):
        state.figures[target, slot, column] = state.figures[source, slot, column]
    for part in range(len(state.room)):
        state.given[target, slot, part] = state.given[source, slot, part]


@subroutine
def _book(state: RunState, slot: int, sign: int) -> None:
    count, bucket = state.slots[NOW, slot, COUNT], state.slots[NOW, slot, BUCKET]
    if not count:
        return
    state.load.minutes[bucket] += sign * state.figures[NOW, slot, MINUTES]
    state.load.cycles[bucket] += sign * cycles_for(count, state.stack)
    state.left[state.pool_stock[state.slots[NOW, slot, PATTERN]]] -= sign * count
    for part in range(len(state.room)):
        pieces = sign * count * state.given[NOW, slot, part]
        if pieces:
            levels, lowest = state.levels[part], 0
            for later in range(len(levels)):
                levels[later] += pieces * (later >= bucket)
                lowest = min(lowest, levels[later])
            state.missing[part] = -lowest
            state.room[part] -= pieces


@subroutine
def _useful(state: RunState, part: int, bucket: int) -> int:
    """The missing pieces that a run in this bucket can still give."""
    lowest = 0
    for earlier in range(bucket * (state.missing[part] > 0)):
        lowest = min(lowest, state.levels[part, earlier])
    return state.missing[part] + lowest


@subroutine
def _allowed(state: RunState, part: int, useful: int) -> int:
    """Room is left for the pieces that only an earlier run can give."""
    return max(state.room[part] - state.missing[part] + useful, 0)


@subroutine
def _best_pattern(state: RunState, slot: int, size: int, is_new: bool) -> tuple[int, int]:
    """And the rows of the pool that were read."""
    best, count, bucket = state.slots[NOW, slot]
    cycles, scores, rows = cycles_for(count, state.stack), state.scores, 6
    minute_weight = np.float32((state.minute_price + state.pressure[bucket]) * cycles / count)
    held = np.float32(state.closes_left[bucket])
    prices, minutes, holding = state.pool_price, state.pool_minutes, state.pool_holding
    for pattern in range(size):
        scores[pattern] = (
            -prices[pattern] - minute_weight * minutes[pattern] - held * holding[pattern]
        )
    for part in range(len(state.room)):
        useful = _useful(state, part, bucket)
        if useful:
            most = np.float32(min(useful / count, _allowed(state, part, useful) // count))
            value = np.float32(state.penalty[part] * (1 + NOISE * uniform(state.seed)))
            pieces, rows = state.pool[part], rows + 1
            for pattern in range(size):
                scores[pattern] += value * min(pieces[pattern], most)
    if is_new:
        scores[best] = -UNFINISHED
    highest = -np.inf
    for pattern in range(size):
        if scores[pattern] > highest and state.left[state.pool_stock[pattern]] >= count:
            best, highest = pattern, scores[pattern]
    return best, rows


@subroutine
def _fill(state: RunState, slot: int) -> None:
    pattern, count, bucket = state.slots[NOW, slot]
    count = state.slots[NOW, slot, COUNT] = min(count, state.left[state.pool_stock[pattern]])
    minutes, holding = np.float64(state.pool_minutes[pattern]), 0.0
    for part in range(len(state.room)):
        copies = given = int(state.pool[part, pattern]) * (count > 0)
        if copies and copies * count > state.room[part] - state.missing[part]:
            given = min(copies, _allowed(state, part, _useful(state, part, bucket)) // count)
            minutes -= (copies - given) * state.placing[part]
        state.given[NOW, slot, part] = given
        holding += given * state.holding[part]
    cycles = cycles_for(count, state.stack)
    minutes = state.figures[NOW, slot, MINUTES] = (state.setup + cycles * minutes) * (count > 0)
    cost = count * (state.pool_price[pattern] + state.closes_left[bucket] * holding)
    cost += minutes * state.minute_price + cycles * state.cycle_price
    state.figures[NOW, slot, COST] = cost + state.setup_price * (count > 0)
    _book(state, slot, GIVE)


@subroutine
def _reshape(state: RunState, emptied: int) -> bool:
    """Change the counts or the buckets of the emptied slots. False if nothing changes."""
    seed, stack, buckets = state.seed, state.stack, len(state.closes_left)
    first, second = state.slots[NOW, state.emptied[0]], state.slots[NOW, state.emptied[emptied - 1]]
    before, step = first[COUNT], stack if uniform(seed) < WHOLE_STACKS else 1
    changed = False
    if emptied > 1 and uniform(seed) < RECOUNTING:
        moved = step * (1 + int(uniform(seed) ** 2 * (before // step + 1)))
        first[COUNT] = max(before - moved, 0)
        if step > 1 and uniform(seed) < 0.5:
            first[COUNT] -= first[COUNT] % stack
        if not second[COUNT]:
            second[BUCKET] = first[BUCKET]
        second[COUNT] += before - first[COUNT]
        changed = True
    elif uniform(seed) < RESIZING:
        first[COUNT] = max(before + (1 if uniform(seed) < 0.5 else -1), 0)
        changed = True
    if uniform(seed) < REBUCKETING:
        bucket = near(seed, second[BUCKET], buckets)
        second[BUCKET] = first[BUCKET] if emptied > 1 and uniform(seed) < 0.3 else bucket
        second[BUCKET] = min(max(second[BUCKET], 0), buckets - 1)
        changed = True
    return changed


@subroutine
def _weigh(state: RunState) -> tuple[float, float]:
    """The energy, and the standing: the cost if nothing is missing, behind any overtime."""
    cost, overtime = measure(state.load)
    for slot in range(state.slots.shape[1]):
        cost += state.figures[NOW, slot, COST]
    missing = 0.0
    for part in range(len(state.room)):
        missing += state.penalty[part] * state.missing[part]
    standing = np.inf if missing else cost + (overtime > 0) * UNFINISHED * (1 + overtime)
    return cost + missing + state.overtime_price * overtime, standing


@subroutine
def _adapt(state: RunState) -> None:
    load, values = state.load, state.values
    for part in range(len(values)):
        state.penalty[part] += (values[part] - state.penalty[part]) * FADE
        state.penalty[part] += values[part] * RISE * (state.missing[part] > 0)
    measure(load)
    last = len(load.period) - 1
    for bucket in range(last + 1):
        is_close = bucket == last or load.period[bucket + 1] != load.period[bucket]
        is_over = is_close and load.ends[bucket] > load.closes[load.period[bucket]]
        state.pressure[bucket] = state.overtime_price * is_over
    for order in range(len(load.due)):
        if load.ends[load.bucket[order]] > load.due[order]:
            state.pressure[load.bucket[order]] += load.weight[order]
    for bucket in range(last - 1, -1, -1):
        if load.period[bucket + 1] == load.period[bucket]:
            state.pressure[bucket] += state.pressure[bucket + 1]


@kernel_in_place
def fill_slots(state: RunState) -> None:
    for slot in range(state.slots.shape[1]):
        _fill(state, slot)


@kernel_in_place
def swap_runs(state: RunState, size: int, work: int, temperature: float, least: float) -> float:
    """The least standing so far, whose slots are kept as BEST."""
    emptied, seed, slots = state.emptied, state.seed, state.slots.shape[1]
    each = 40 + 5 * len(state.room) + 4 * len(state.closes_left)
    (energy, standing), moves = _weigh(state), 0
    while True:
        if standing < least - 1e-6:
            least = standing
            for slot in range(slots):
                _copy(state, slot, NOW, BEST)
        if work <= 0:
            return least
        count = min(slots, 1 + below(seed, MOST_EMPTIED))
        for k in range(count):
            other = k + below(seed, slots - k)
            emptied[k], emptied[other] = emptied[other], emptied[k]
            _copy(state, emptied[k], NOW, BEFORE)
            _book(state, emptied[k], TAKE)
        is_new = not _reshape(state, count) or uniform(seed) < 0.5
        for k in range(count):
            slot = emptied[k]
            if state.slots[NOW, slot, COUNT]:
                best, rows = _best_pattern(state, slot, size, is_new and not k)
                state.slots[NOW, slot, PATTERN] = best
                work -= (rows + 4) * size // 40
            _fill(state, slot)
            work -= each
        tried, its_standing = _weigh(state)
        if tried <= energy + tolerance(seed, temperature) or its_standing < least - 1e-6:
            energy, standing = tried, its_standing
        else:
            for k in range(count):
                _book(state, emptied[k], TAKE)
                _copy(state, emptied[k], BEFORE, NOW)
                _book(state, emptied[k], GIVE)
        moves += 1
        if moves % MOVES_PER_RISE == 0:
            _adapt(state)
            energy, standing = _weigh(state)
