"""Annealing over one material's runs: empty a few, and give each the pool's best for the need.

It is `panels.swaps` with time: a run serves only its own bucket and the later ones. A part's
missing pieces are how far its level falls below zero, once those that were cut before their lots
may start are set aside. The energy, in money, is

    stock + saw's time + holding + lateness + overtime_price * overtime + penalty @ missing.
"""

from typing import Any, NamedTuple

import numpy as np

from moveleira_gui.patterns.jit import Array, kernel_in_place, subroutine
from moveleira_gui.patterns.saw_time import cycles_for

from ..annealing import ZERO, below, near, tolerance, uniform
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
from .load import Load, measure, missing_pieces

PATTERN, COUNT, BUCKET = range(3)
MINUTES, COST = range(2)
MOST_EMPTIED = 3
NOISE, RISE = 0.08, 0.025  # of the penalties, as in `panels.swapper`
RESIZING, REBUCKETING = 0.3, 0.22  # the chances of a sheet more or fewer, and of another bucket


class RunState(NamedTuple):
    """The arrays of the search over one material's runs. Values and prices are in money.

    The first index of `slots`, `given` and `figures` is NOW, BEFORE or BEST. Kernels read only the
    pool's first `size` patterns.
    """

    pool: Array  # (parts, patterns): the pieces on one sheet
    pool_stock: Array  # (patterns,)
    pool_price: Array  # (patterns,): of one sheet
    pool_minutes: Array  # (patterns,): of one cycle
    pool_holding: Array  # (patterns,): the cost of holding a sheet's pieces for one period
    scores: Array  # (patterns,): scratch
    slots: Array  # (3, slots, 3): PATTERN, COUNT of sheets, BUCKET
    given: Array  # (3, slots, parts): a sheet's pieces; fewer than its pattern's if room is short
    figures: Array  # (3, slots, 2): the run's MINUTES and COST
    levels: Array  # (parts, buckets + 1): pieces above the need after each bucket, then after all
    ceilings: Array  # (parts, buckets + 1): the most pieces that may wait for their orders
    missing: Array  # (parts,): pieces
    room: Array  # (parts,): the pieces that may still be cut
    left: Array  # (stocks,): sheets
    watched: Array  # (stocks,): each one's row in `load.taken`, or -1
    there: Array  # (stocks,): scratch, for the sheets that one bucket can still take
    closes_left: Array  # (buckets,): how often a piece cut there pays for being held
    pressure: Array  # (buckets,): the lateness and overtime that a minute more would cost
    holding: Array  # (parts,): the cost of holding a piece for one period
    placing: Array  # (parts,): the minutes that each place of the part adds to a cycle
    values: Array  # (parts,): of one piece
    penalty: Array  # (parts,): for one piece missing; it fades back to the value
    emptied: Array  # (slots,): a permutation, which starts with the slots that the move empties
    seed: Array  # (1,)
    load: Load
    reach: int  # the most buckets by which one step moves a run
    stack: int  # the most sheets in one cycle
    setup: float  # minutes
    cycle_price: float
    minute_price: float
    setup_price: float
    overtime_price: float  # of a minute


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
    """Count the slot's load, sheets and pieces into the state (GIVE), or out of it (TAKE)."""
    count, bucket = state.slots[NOW, slot, COUNT], state.slots[NOW, slot, BUCKET]
    if not count:
        return
    state.load.minutes[bucket] += sign * state.figures[NOW, slot, MINUTES]
    state.load.cycles[bucket] += sign * cycles_for(count, state.stack)
    stock = state.pool_stock[state.slots[NOW, slot, PATTERN]]
    state.left[stock] -= sign * count
    if state.watched[stock] >= 0:
        state.load.taken[state.watched[stock], bucket] += sign * count
    for part in range(len(state.room)):
        pieces = sign * count * state.given[NOW, slot, part]
        if pieces:
            levels = state.levels[part]
            for later in range(bucket, len(levels)):
                levels[later] += pieces
            state.missing[part] = missing_pieces(levels, state.ceilings[part], ZERO - 1)
            state.room[part] -= pieces


@subroutine
def _useful(state: RunState, part: int, bucket: int) -> int:
    """Return how many of the part's missing pieces a run in this bucket is in time to give."""
    if not state.missing[part]:
        return 0
    return state.missing[part] - missing_pieces(state.levels[part], state.ceilings[part], bucket)


@subroutine
def _find_sheets(state: RunState, bucket: int, present: int) -> None:
    """Fill in `there`: the sheets that are left, and that have come by this bucket.

    A run may stay on its `present` stock even if that has not come. The energy counts that.
    """
    load = state.load
    for stock in range(len(state.left)):
        there, row, taken = state.left[stock], state.watched[stock], 0
        for each in range(len(load.period) if row >= 0 and stock != present else 0):
            taken += load.taken[row, each]
            if each >= bucket:
                there = min(there, load.supply[row, each] - taken)
        state.there[stock] = there


@subroutine
def _allowed(state: RunState, part: int, useful: int) -> int:
    """Return the most pieces of the part that a run may give, if `useful` of them are in time.

    Room is left for the pieces that only an earlier run can give.
    """
    return max(state.room[part] - state.missing[part] + useful, 0)


@subroutine
def _best_pattern(state: RunState, slot: int, size: int, is_new: bool) -> tuple[int, int]:
    """Return the best pooled pattern for this slot, and the number of pool rows scanned.

    With `is_new`, the slot's present pattern is avoided.
    """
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
    _find_sheets(state, bucket, state.pool_stock[best])
    for pattern in range(size):
        if scores[pattern] > highest and state.there[state.pool_stock[pattern]] >= count:
            best, highest = pattern, scores[pattern]
    return best, rows


@subroutine
def _fill(state: RunState, slot: int) -> None:
    """Work out the pieces, the minutes and the cost of the slot's pattern, and book them."""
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
    """Change the counts or the buckets of the emptied slots at random; return whether it tried."""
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
        bucket = near(seed, second[BUCKET], state.reach)
        second[BUCKET] = first[BUCKET] if emptied > 1 and uniform(seed) < 0.3 else bucket
        second[BUCKET] = min(max(second[BUCKET], 0), buckets - 1)
        changed = True
    return changed


@subroutine
def _weigh(state: RunState) -> tuple[float, float]:
    """Return the state's energy and its objective.

    The objective is the cost, or infinity if pieces are missing. Any state with overtime ranks
    behind all those without.
    """
    cost, overtime = measure(state.load)
    for slot in range(state.slots.shape[1]):
        cost += state.figures[NOW, slot, COST]
    missing = 0.0
    for part in range(len(state.room)):
        missing += state.penalty[part] * state.missing[part]
    objective = np.inf if missing else cost + (overtime > 0) * UNFINISHED * (1 + overtime)
    return cost + missing + state.overtime_price * overtime, objective


@subroutine
def _adapt(state: RunState) -> None:
    """Raise the penalties of the missing parts, let all fade, and work out `pressure` anew."""
    load, values = state.load, state.values
    for part in range(len(values)):
        state.penalty[part] += (values[part] - state.penalty[part]) * FADE
        state.penalty[part] += values[part] * RISE * (state.missing[part] > 0)
    measure(load)
    last = len(load.period) - 1
    for bucket in range(last + 1):
        state.pressure[bucket] = state.overtime_price * (load.ends[bucket] > load.limit[bucket])
    for order in range(len(load.due)):
        if load.ends[load.bucket[order]] > load.due[order]:
            state.pressure[load.bucket[order]] += load.weight[order]
    for bucket in range(last - 1, -1, -1):
        if load.limit[bucket] == np.inf:
            state.pressure[bucket] += state.pressure[bucket + 1]


@kernel_in_place
def count_missing(levels: Array, ceilings: Array, supplied: int, missing: Array) -> None:
    """Fill in `missing` (parts,) with each part's `missing_pieces`."""
    for part in range(len(missing)):
        missing[part] = missing_pieces(levels[part], ceilings[part], supplied)


@kernel_in_place
def fill_slots(state: RunState) -> None:
    """Book every slot's run into a new state, before the first `swap_runs`."""
    for slot in range(state.slots.shape[1]):
        _fill(state, slot)


@kernel_in_place
def swap_runs(state: RunState, size: int, work: int, temperature: float, least: float) -> float:
    """Anneal for `work` steps, and return the least objective so far, starting from `least`.

    A state that lowers it is kept as BEST.
    """
    emptied, seed, slots = state.emptied, state.seed, state.slots.shape[1]
    each = 40 + 5 * len(state.room) + 4 * len(state.closes_left)
    (energy, objective), moves = _weigh(state), 0
    while True:
        if objective < least - 1e-6:
            least = objective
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
        tried, tried_objective = _weigh(state)
        if tried <= energy + tolerance(seed, temperature) or tried_objective < least - 1e-6:
            energy, objective = tried, tried_objective
        else:
            for k in range(count):
                _book(state, emptied[k], TAKE)
                _copy(state, emptied[k], BEFORE, NOW)
                _book(state, emptied[k], GIVE)
        moves += 1
        if moves % MOVES_PER_RISE == 0:
            _adapt(state)
            energy, objective = _weigh(state)
