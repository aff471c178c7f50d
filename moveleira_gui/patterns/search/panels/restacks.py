"""Annealing of mixed stacks: sheets move between set-ups, and set-ups take patterns from a pool.

A *slot* is a set-up: one pattern, and so many sheets of each colour. A *blank* is a part without
its colour, and a sheet gives the slot's blanks in its own colour. The energy, in minutes, is

    sum over slots of  set-up + ceil(sheets / stack) * (minutes of the pattern's cycle)
    + sum over colours and blanks of  penalty * (pieces missing, or beyond those allowed).

The number of sheets of each colour and size never changes. The first slots are *idle*: they cut
nothing, and earn the price of the sheets that they hold. A penalty rises while its pieces are
wrong, and fades back to their value, so the search swings between broken plans and whole ones.
"""

from typing import Any, NamedTuple

import numpy as np

from moveleira_gui.patterns.jit import Array, kernel_in_place, subroutine
from moveleira_gui.patterns.saw_time import cycles_for

from ..annealing import below, tolerance, uniform

NOW, BEFORE, BEST = np.arange(3, dtype=np.int64)  # the first index of a slot's arrays
GIVE, TAKE = np.array([1, -1], np.int64)
BARRED = 1e9  # the minutes that it costs to cut a colour by a pattern that does not suit it
MOVES_PER_RISE, RISE = 10, 0.15  # a wrong piece's penalty rises by this share of its value
FADE, FADE_WHEN_WHOLE = 0.005, 0.08  # penalties fall faster while no piece is wrong
NOISE = 0.1  # on the penalties, when a slot or a pattern is chosen
# One random number picks the move. Up to each of these, it only restacks sheets; restacks them and
# chooses patterns again; or exchanges sheets and chooses again. Above them, it only chooses again.
ONLY_RESTACKING, RESTACKING, EXCHANGING = 0.5, 0.6, 0.85
EMPTYING = 0.15  # the chance that restacking lifts all the sheets of a slot
FOCUSING = 0.6  # the chance that a move changes a colour with wrong pieces


class StackState(NamedTuple):
    """The arrays of the search. Kernels read only the pool's first `known` patterns."""

    pool: Array  # (blanks, patterns): the pieces on one sheet
    pool_size: Array  # (patterns,): the size of sheet that each is drawn on
    pool_minutes: Array  # (patterns,): of one cycle
    barred: Array  # (colours, patterns): 0, or BARRED
    scores: Array  # (patterns,): scratch
    pattern: Array  # (3, slots)
    sheets: Array  # (3, slots, colours + 1): the last column has their sum
    given: Array  # (3, slots, blanks): a sheet's pieces, which may be fewer than its pattern's
    size: Array  # (slots,): of its sheets
    stack: Array  # (slots,): the sheets in a full stack
    idle: int  # the number of idle slots
    prices: Array  # (idle slots, colours): of one sheet, in minutes
    touched: Array  # (slots + 1,): the slots that the move has changed, and last their number
    focus: Array  # (1,): the colour that the move should change, or -1
    lifted: Array  # (colours,): the sheets that a move has taken off, and has yet to lay
    need: Array  # (colours, blanks): the pieces missing; below zero where there are extra ones
    extra: Array  # (colours, blanks): the most extra pieces
    values: Array  # (colours, blanks): of one piece, in minutes
    penalty: Array  # (colours, blanks): for one wrong piece
    setup: float  # minutes
    seed: Array  # (1,)


@subroutine
def _wrong(need: int, extra: int) -> int:
    return max(need, -need - extra, 0)


@subroutine
def _minutes(state: StackState, slot: int, sheets: int) -> float:
    """Return the minutes that a slot would take with so many sheets."""
    if not sheets or slot < state.idle:
        return 0.0
    cycle = state.pool_minutes[state.pattern[NOW, slot]]
    return state.setup + cycles_for(sheets, state.stack[slot]) * cycle


@subroutine
def _figures(state: StackState) -> tuple[float, float]:
    """Return the minutes less the price of the idle sheets, and the penalties."""
    minutes = penalties = 0.0
    for slot in range(len(state.size)):
        minutes += _minutes(state, slot, state.sheets[NOW, slot, -1])
    for colour in range(len(state.need)):
        for slot in range(state.idle):
            minutes -= state.prices[slot, colour] * state.sheets[NOW, slot, colour]
        for blank in range(state.need.shape[1]):
            wrong = _wrong(state.need[colour, blank], state.extra[colour, blank])
            penalties += state.penalty[colour, blank] * wrong
    return minutes, penalties


@subroutine
def _copy(state: StackState, slot: int, source: Any, target: Any) -> None:
    state.pattern[target, slot] = state.pattern[source, slot]
    for colour in range(len(state.need) + 1):
        state.sheets[target, slot, colour] = state.sheets[source, slot, colour]
    for blank in range(state.need.shape[1]):
        state.given[target, slot, blank] = state.given[source, slot, blank]


@subroutine
def _touch(state: StackState, slot: int) -> None:
    """Remember a slot as it was before the move, unless that has been done."""
    for k in range(state.touched[-1]):
        if state.touched[k] == slot:
            return
    state.touched[state.touched[-1]] = slot
    state.touched[-1] += 1
    _copy(state, slot, NOW, BEFORE)


@subroutine
def _book(state: StackState, slot: int, sign: int) -> None:
    """Count the slot's pieces into the needs (GIVE), or out of them (TAKE)."""
    for colour in range(len(state.need)):
        count = sign * state.sheets[NOW, slot, colour]
        for blank in range(state.need.shape[1] if count else 0):
            state.need[colour, blank] -= count * state.given[NOW, slot, blank]


@subroutine
def _lay(state: StackState, slot: int, colour: int, count: int) -> None:
    """Add sheets of a colour to a slot, or with a count below zero take them off."""
    _touch(state, slot)
    state.sheets[NOW, slot, colour] += count
    state.sheets[NOW, slot, -1] += count
    for blank in range(state.need.shape[1]):
        state.need[colour, blank] -= count * state.given[NOW, slot, blank]


@subroutine
def _used_slot(state: StackState) -> int:
    """Return a random slot that has sheets, of the colour in focus if one is soon found.

    While a move has lifted every sheet, it returns any slot.
    """
    slots = len(state.size)
    for _try in range(2 * slots):
        slot = below(state.seed, slots)
        if state.sheets[NOW, slot, state.focus[0]]:
            return slot
    slot = below(state.seed, slots)
    for step in range(slots):
        if state.sheets[NOW, (slot + step) % slots, -1]:
            return (slot + step) % slots
    return slot


@subroutine
def _some_sheets(state: StackState, slot: int) -> tuple[int, int]:
    """Return a random colour of a slot that has sheets, and a number of its sheets there."""
    colour, luck = below(state.seed, len(state.need)), uniform(state.seed)
    if state.focus[0] >= 0 and uniform(state.seed) < 0.7:
        colour = state.focus[0]
    while not state.sheets[NOW, slot, colour]:
        colour = below(state.seed, len(state.need))
    own, stack = state.sheets[NOW, slot, colour], state.stack[slot]
    if luck < 0.7:
        return colour, own if luck < 0.2 else 1
    return colour, min(own, stack if luck < 0.8 else 1 + below(state.seed, stack))


@subroutine
def _best_slot(state: StackState, colour: int, count: int, size: int, avoided: int) -> int:
    """Return the slot on which so many sheets add least to the energy, or else the `avoided`."""
    best, least = avoided, BARRED / 2
    for slot in range(len(state.size)):
        if state.size[slot] != size or slot == avoided:
            continue
        sheets, change = state.sheets[NOW, slot, -1], 0.0
        for blank in range(state.need.shape[1]):
            need, extra = state.need[colour, blank], state.extra[colour, blank]
            after = _wrong(need - count * state.given[NOW, slot, blank], extra)
            change += state.penalty[colour, blank] * (after - _wrong(need, extra))
        change *= 1 + NOISE * uniform(state.seed)
        change += _minutes(state, slot, sheets + count) - _minutes(state, slot, sheets)
        if slot < state.idle:
            change -= count * state.prices[slot, colour]
        else:
            change += state.barred[colour, state.pattern[NOW, slot]]
        if change < least:
            best, least = slot, change
    return best


@subroutine
def _restack(state: StackState) -> int:
    """Lift some sheets, or all of one slot, and lay each where it does best. Return the work."""
    origin, work = _used_slot(state), 0
    size, lifted, slot = state.size[origin], state.lifted, origin
    if uniform(state.seed) < EMPTYING:
        for colour in range(len(lifted)):
            lifted[colour] = state.sheets[NOW, origin, colour]
            _lay(state, origin, colour, -lifted[colour])
    else:
        for _layer in range(1 + below(state.seed, 4)):
            if state.size[slot] == size and state.sheets[NOW, slot, -1]:
                colour, count = _some_sheets(state, slot)
                lifted[colour] += count
                _lay(state, slot, colour, -count)
            is_any = uniform(state.seed) < 0.5
            slot = below(state.seed, len(state.size)) if is_any else _used_slot(state)
    first = below(state.seed, len(lifted))
    for turn in range(len(lifted)):
        colour = (first + turn) % len(lifted)
        while lifted[colour]:
            count, stack = lifted[colour], state.stack[origin]
            if uniform(state.seed) < 0.7:
                count = 1 if count <= stack else stack * (1 + below(state.seed, count // stack))
            # The first sheets go elsewhere, or most moves would put everything back.
            is_moved = not work or not state.sheets[NOW, origin, -1]
            slot = _best_slot(state, colour, count, size, origin if is_moved else -1)
            _lay(state, origin if slot < 0 else slot, colour, count)
            lifted[colour] -= count
            work += len(state.size) * (state.need.shape[1] + 8) // 3
    return work


@subroutine
def _exchange(state: StackState, one: int, other: int) -> None:
    """Move random sheets from one slot to another of its size, and perhaps as many back."""
    luck = uniform(state.seed)
    if luck < 0.1:
        for colour in range(len(state.need)):
            count = state.sheets[NOW, one, colour]
            _lay(state, one, colour, -count)
            _lay(state, other, colour, count)
        return
    colour, count = _some_sheets(state, one)
    if state.sheets[NOW, other, -1] and luck < 0.6:
        back = _some_sheets(state, other)[0]
        count = min(count, state.sheets[NOW, other, back])
        _lay(state, other, back, -count)
        _lay(state, one, back, count)
    _lay(state, one, colour, -count)
    _lay(state, other, colour, count)


@subroutine
def _most_pieces(state: StackState, slot: int, blank: int) -> int:
    """Return the most pieces of a blank that every sheet of an unbooked slot may give."""
    most = 1 << 20
    for colour in range(len(state.need)):
        room = state.need[colour, blank] + state.extra[colour, blank]
        count = state.sheets[NOW, slot, colour]
        if count and room < most * count:
            most = max(room, 0) // count
    return most


@subroutine
def _refill(state: StackState, slot: int, known: int, is_new: bool) -> int:
    """Give an unbooked slot the best pattern for all its colours, and return the work done.

    With `is_new`, its present pattern is avoided.
    """
    scores, sheets, rows = state.scores, state.sheets[NOW, slot], 6
    cycles, size = np.float32(cycles_for(sheets[-1], state.stack[slot])), state.size[slot]
    for pattern in range(known):
        is_other = np.float32(state.pool_size[pattern] != size)
        scores[pattern] = -cycles * state.pool_minutes[pattern] - np.float32(BARRED) * is_other
    for colour in range(len(state.need)):
        barred = state.barred[colour]
        for pattern in range(known if sheets[colour] else 0):
            scores[pattern] -= barred[pattern]
    for blank in range(state.need.shape[1]):
        limit, pieces = _most_pieces(state, slot, blank), state.pool[blank]
        noise = 1 + NOISE * uniform(state.seed)
        for colour in range(len(state.need) if limit else 0):
            if sheets[colour] and state.need[colour, blank] > 0:
                value = np.float32(noise * state.penalty[colour, blank] * sheets[colour])
                most = np.float32(min(state.need[colour, blank] / sheets[colour], limit))
                rows += 1
                for pattern in range(known):
                    scores[pattern] += value * min(pieces[pattern], most)
    best = state.pattern[NOW, slot]
    if is_new:
        scores[best] -= BARRED / 4
    highest = scores[best]
    for pattern in range(known):
        if scores[pattern] > highest:
            best, highest = pattern, scores[pattern]
    state.pattern[NOW, slot] = best
    for blank in range(state.need.shape[1]):
        limit = _most_pieces(state, slot, blank) if highest > -BARRED / 2 else 0
        state.given[NOW, slot, blank] = min(int(state.pool[blank, best]), limit)
    return (rows + 4) * known // 40 + len(state.need) * state.need.shape[1] + 20


@subroutine
def _move(state: StackState, known: int) -> int:
    """Make one random move, and return the work done."""
    luck, work, touched = uniform(state.seed), 0, state.touched
    if luck < RESTACKING:
        work = _restack(state)
        if luck < ONLY_RESTACKING:
            return work
    else:
        one, other = _used_slot(state), below(state.seed, len(state.size))
        _touch(state, one)
        if luck < EXCHANGING and one != other and state.size[one] == state.size[other]:
            _exchange(state, one, other)
        for _slot in range(below(state.seed, 3)):
            _touch(state, _used_slot(state))
    for k in range(touched[-1]):
        _book(state, touched[k], TAKE)
    first = below(state.seed, touched[-1])
    for k in range(touched[-1]):
        slot = touched[(first + k) % touched[-1]]
        if slot >= state.idle and state.sheets[NOW, slot, -1]:
            work += _refill(state, slot, known, not k and luck >= EXCHANGING)
        _book(state, slot, GIVE)
    return work


@subroutine
def _wrong_colour(state: StackState) -> int:
    """Return a random colour that has wrong pieces."""
    colours, first = len(state.need), below(state.seed, len(state.need))
    for turn in range(colours):
        colour = (first + turn) % colours
        for blank in range(state.need.shape[1]):
            if _wrong(state.need[colour, blank], state.extra[colour, blank]):
                return colour
    return -1


@subroutine
def _adjust_penalties(state: StackState, fade: float) -> None:
    for colour in range(len(state.need)):
        for blank in range(state.need.shape[1]):
            is_wrong = _wrong(state.need[colour, blank], state.extra[colour, blank]) > 0
            value, penalty = state.values[colour, blank], state.penalty[colour, blank]
            state.penalty[colour, blank] += (value - penalty) * fade + value * RISE * is_wrong


@kernel_in_place
def restack(state: StackState, known: int, work: int, temperature: float, least: float) -> float:
    """Anneal for `work` steps, and return the least minutes of a whole plan, starting at `least`.

    The minutes are net of the idle sheets' price. A state that lowers them is kept as BEST.
    """
    (minutes, penalties), moves, touched = _figures(state), 0, state.touched
    while True:
        if not penalties and minutes < least - 1e-4:
            least = minutes
            for slot in range(len(state.size)):
                _copy(state, slot, NOW, BEST)
        if work <= 0:
            return least
        touched[-1], state.focus[0] = 0, -1
        if penalties and uniform(state.seed) < FOCUSING:
            state.focus[0] = _wrong_colour(state)
        work -= _move(state, known) + len(state.size) + state.need.size // 2 + 20
        new_minutes, new_penalties = _figures(state)
        if new_minutes + new_penalties <= minutes + penalties + tolerance(state.seed, temperature):
            minutes, penalties = new_minutes, new_penalties
        else:
            for k in range(touched[-1]):
                _book(state, touched[k], TAKE)
                _copy(state, touched[k], BEFORE, NOW)
                _book(state, touched[k], GIVE)
        moves += 1
        if moves % MOVES_PER_RISE == 0:
            _adjust_penalties(state, FADE if penalties else FADE_WHEN_WHOLE)
            minutes, penalties = _figures(state)
