"""Annealing over a pool of patterns: empty a few slots, and give each the pool's best for the need.

Where demands are large this beats moving single pieces, since every pattern in the pool is tight.
The energy is

    sum over parts of  penalty * pieces missing  +  minute_weight * the saw's minutes.

A part's penalty rises while it is missing, and fades back to its value. With a `minute_weight`, the
search goes on once all fits.
"""

from typing import Any, NamedTuple

import numpy as np

from moveleira_gui.patterns.jit import Array, kernel_in_place, subroutine
from moveleira_gui.patterns.saw_time import cycles_for

from ..annealing import below, tolerance, uniform

RECOUNTING = 0.5  # the chance that two emptied slots share out their sheets anew
MOVES_PER_RISE, FADE = 10, 0.01  # as in `anneal`, whose moves are far smaller
# The first index of `SwapState.slots` and `given`: the present state, the one before the move, and
# the best. They are numpy integers, because numba would compile a kernel again for each literal.
NOW, BEFORE, BEST = np.arange(3, dtype=np.int64)
GIVE, TAKE = np.array([1, -1], np.int64)
PATTERN, COUNT, STOCK = range(3)
UNFINISHED = 1e12  # more than any plan's minutes
WHOLE_STACKS = 0.35  # the chance that a recount moves whole stacks, when the minutes count


class SwapState(NamedTuple):
    """The arrays of the search over a pool. Values are in sheets, as `scales` gives them.

    Kernels read only the pool's first `size` patterns.
    """

    pool: Array  # (parts, patterns): the pieces on one sheet
    pool_stock: Array  # (patterns,)
    scores: Array  # (patterns,): scratch
    slots: Array  # (3, slots, 3): PATTERN, COUNT of sheets, STOCK
    given: Array  # (3, slots, parts): a sheet's pieces; fewer than its pattern's without surplus
    need: Array  # (parts,): the pieces missing; below zero with surplus
    values: Array  # (parts,): of one piece
    penalty: Array  # (parts,): for one piece missing
    emptied: Array  # (slots,): a permutation, which starts with the slots that the move empties
    seed: Array  # (1,)
    stack: int  # the most sheets in one cycle
    rise: float  # of a missing part's penalty, as a share of its value
    noise: float  # on the penalties, when a slot is filled
    most_emptied: int  # slots in one move
    minute_weight: float  # what a minute of the saw weighs against the penalties
    setup: float  # minutes
    pool_minutes: Array  # (patterns,): of one cycle
    uses: Array  # (patterns,): the slots and fixed runs that cut it, which share one set-up
    minutes: Array  # (1,): of all slots together


@subroutine
def _left_out(need: Array, values: Array) -> float:
    total = 0.0
    for part in range(len(need)):
        total += values[part] * max(need[part], 0)
    return total


@subroutine
def _copy(state: SwapState, slot: int, source: Any, target: Any) -> None:
    for column in range(3):
        state.slots[target, slot, column] = state.slots[source, slot, column]
    for part in range(len(state.need)):
        state.given[target, slot, part] = state.given[source, slot, part]


@subroutine
def _clock(state: SwapState, slot: int, sign: int) -> None:
    """Add the slot's minutes to the total (GIVE), or take them off (TAKE)."""
    pattern, count = state.slots[NOW, slot, PATTERN], state.slots[NOW, slot, COUNT]
    if state.minute_weight and count:
        state.uses[pattern] += sign
        setup = state.setup * (state.uses[pattern] == (sign > 0))
        cycles = cycles_for(count, state.stack)
        state.minutes[0] += sign * (setup + cycles * state.pool_minutes[pattern])


@subroutine
def _book(state: SwapState, slot: int, sign: int) -> None:
    """Count the slot's pieces and minutes into the state (GIVE), or out of it (TAKE)."""
    _clock(state, slot, sign)
    count = sign * state.slots[NOW, slot, COUNT]
    for part in range(len(state.need)):
        state.need[part] -= count * state.given[NOW, slot, part]


@subroutine
def _refill(state: SwapState, slot: int, size: int, surplus: bool, is_new: bool) -> int:
    """Give the slot the pattern that covers the most penalty, and return the work done.

    With `is_new`, its present pattern is avoided.
    """
    scores, need, rows = state.scores, state.need, 4
    count, stock = state.slots[NOW, slot, COUNT], state.slots[NOW, slot, STOCK]
    if not count:
        return 40
    for pattern in range(size):
        scores[pattern] = 0 if state.pool_stock[pattern] == stock else -np.inf
    if state.minute_weight:
        setup = np.float32(state.minute_weight * state.setup / count)
        minute_weight, rows = (
            np.float32(state.minute_weight * cycles_for(count, state.stack) / count),
            rows + 3,
        )
        minutes, uses = state.pool_minutes, state.uses
        for pattern in range(size):
            scores[pattern] -= minute_weight * minutes[pattern] + setup * np.float32(
                uses[pattern] == 0
            )
    for part in range(len(need)):
        most = np.float32(need[part] / count if surplus else need[part] // count)
        if most > 0:
            value = np.float32(state.penalty[part] * (1 + state.noise * uniform(state.seed)))
            pieces, rows = state.pool[part], rows + 1
            for pattern in range(size):
                scores[pattern] += value * min(pieces[pattern], most)
    best = state.slots[NOW, slot, PATTERN]
    if is_new:
        scores[best] = -UNFINISHED if state.minute_weight else 0
    highest = scores[best]
    for pattern in range(size):
        if scores[pattern] > highest:
            best, highest = pattern, scores[pattern]
    state.slots[NOW, slot, PATTERN] = best
    for part in range(len(need)):
        pieces = int(state.pool[part, best])
        state.given[NOW, slot, part] = pieces if surplus else min(pieces, need[part] // count)
    _book(state, slot, GIVE)
    return (rows + 4) * size // 40 + 4 * len(need) + 40


@subroutine
def _recount(state: SwapState) -> None:
    """Share out the sheets of the first two emptied slots anew, if they have the same stock.

    A cycle may be added only when the saw's minutes count.
    """
    first, second = state.slots[NOW, state.emptied[0]], state.slots[NOW, state.emptied[1]]
    total, stack = first[COUNT] + second[COUNT], state.stack
    if state.minute_weight:
        step = stack if uniform(state.seed) < WHOLE_STACKS else 1
        if first[STOCK] == second[STOCK]:
            moved = step * (1 + int(uniform(state.seed) ** 2 * (first[COUNT] // step + 1)))
            first[COUNT] = max(first[COUNT] - moved, 0)
            if step > 1 and uniform(state.seed) < 0.5:
                first[COUNT] -= first[COUNT] % stack
            second[COUNT] = total - first[COUNT]
        return
    cycles = cycles_for(first[COUNT], stack) + cycles_for(second[COUNT], stack)
    for _ in range(4 if first[STOCK] == second[STOCK] else 0):
        small = 1 + below(state.seed, total // 2)
        if cycles_for(small, stack) + cycles_for(total - small, stack) <= cycles:
            first[COUNT], second[COUNT] = total - small, small
            return


@subroutine
def _objective(state: SwapState) -> float:
    """Return the figure by which the best state is chosen; less is better.

    It is the value of the missing pieces. With a `minute_weight` it is the minutes, and any state
    with pieces missing ranks behind all those without.
    """
    left_out = _left_out(state.need, state.values)
    if state.minute_weight:
        return UNFINISHED * (1 + left_out) if left_out else round(state.minutes[0], 3)
    return left_out


@subroutine
def _energy(state: SwapState) -> float:
    return _left_out(state.need, state.penalty) + state.minute_weight * state.minutes[0]


@kernel_in_place
def swap_patterns(
    state: SwapState, size: int, surplus: bool, work: int, temperature: float, least: float
) -> float:
    """Anneal for `work` steps, and return the least objective so far, starting from `least`.

    A state that lowers it is kept as BEST, and the search stops at zero. On entry, `state.uses`
    must count only the fixed runs.
    """
    need, emptied, seed, slots = state.need, state.emptied, state.seed, state.slots.shape[1]
    state.minutes[0] = 0
    for slot in range(slots):
        _clock(state, slot, GIVE)
    energy, moves = _energy(state), 0
    while True:
        if _objective(state) < least:
            least = _objective(state)
            for slot in range(slots):
                _copy(state, slot, NOW, BEST)
        if work <= 0 or least <= 0:
            return least
        count = min(slots, 1 + below(seed, state.most_emptied))
        for k in range(count):
            other = k + below(seed, slots - k)
            emptied[k], emptied[other] = emptied[other], emptied[k]
            _copy(state, emptied[k], NOW, BEFORE)
            _book(state, emptied[k], TAKE)
        if count > 1 and uniform(seed) < RECOUNTING:
            _recount(state)
        for k in range(count):
            work -= _refill(state, emptied[k], size, surplus, k == 0)
        if _energy(state) <= energy + tolerance(seed, temperature):
            energy = _energy(state)
        else:
            for k in range(count):
                _book(state, emptied[k], TAKE)
                _copy(state, emptied[k], BEFORE, NOW)
                _book(state, emptied[k], GIVE)
        moves += 1
        if moves % MOVES_PER_RISE == 0:
            for part in range(len(need)):
                state.penalty[part] += (state.values[part] - state.penalty[part]) * FADE
                state.penalty[part] += state.values[part] * state.rise * (need[part] > 0)
            energy = _energy(state)
