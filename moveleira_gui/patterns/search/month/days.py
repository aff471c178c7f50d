"""Annealing over the day on which each order line is ready, so that lots fill each other's sheets.

No pattern is drawn. The wood for any mix of one material's parts is estimated as the most of a few
linear prices, the duals of LPs that were solved for other mixes. A line's pieces are spread evenly
over its lot's days, so lines that share days are priced together. The energy, in money, is

    sum over days and materials of  max over mixes of (the day's pieces @ that mix's prices)
        + a charge for each part on each day + the price of each line's day + price * overload.

The overload is the saw's work that fits no day of its lot, when every day is filled from the last
one back, plus the sheets that are needed before they have come. Its price rises while there is any.
"""

from typing import NamedTuple

import numpy as np

from moveleira_gui.patterns.jit import Array, kernel_in_place, subroutine

from ..annealing import ZERO, below, copy_into, near, tolerance, uniform
from ..panels.swaps import UNFINISHED
from .shifts import COST, MOVES_PER_RISE, OVERTIME_PRICE, RISE, Lists

# The shares of the moves in which two lines change places, and in which two days' lines do.
PAIRS, WHOLE_DAYS = 0.3, 0.05
NOISE = 1e-6  # minutes


class DayState(NamedTuple):
    """The arrays of the search over the lines' days. Prices are in money."""

    day: Array  # (lines,): the day on which each is ready
    span: Array  # (lines,): the days before that on which its pieces may be cut too
    prices: Array  # (lines, days): of being ready on that day; infinite if it may not
    minutes: Array  # (lines,): of the saw
    worth: Array  # (lines, materials, mixes): its pieces at each mix's prices
    charges: Lists  # by line: its parts and its materials, numbered together
    sheets: Array  # (lines, watched materials)
    capacity: Array  # (days,): minutes
    supply: Array  # (days, watched materials): the sheets that have come by its start
    charge: Array  # (parts and materials,): for each day on which any of it may be cut
    mixed: Array  # (days, materials, mixes): the worth of the day's pieces
    sharing: Array  # (parts and materials, days): the lines that may cut it that day
    work: Array  # (days,): the minutes of the lines that are ready that day
    movable: Array  # (days,): the minutes of later work that may go to the day before
    taken: Array  # (days, watched materials): the sheets of the lines that are ready that day
    sheet_minutes: float  # the overload that a sheet too many counts as
    least_overload_price: float  # of a minute
    tally: Array  # (2,): the COST without overload, and the OVERTIME_PRICE of a minute of it
    log: Array  # (lines, 2): each line that the move took, and its day before
    best: Array  # (lines,): `day` in the best state
    seed: Array  # (1,)


@subroutine
def _book(state: DayState, line: int, sign: int) -> None:
    """Count a line into its days (1) or out of them (-1), and bring the cost up to date."""
    last = state.day[line]
    first, cost = max(last - state.span[line], 0), sign * state.prices[line, last]
    share, worth = sign / (last - first + 1), state.worth[line]
    state.work[last] += sign * state.minutes[line]
    for material in range(state.taken.shape[1]):
        state.taken[last, material] += sign * state.sheets[line, material]
    for day in range(first, last + 1):
        if day > first:
            state.movable[day] += sign * state.minutes[line]
        for material in range(len(worth)):
            mixed, before, after = state.mixed[day, material], 0.0, 0.0
            for mix in range(len(mixed) if worth[material, 0] else 0):
                before = max(before, mixed[mix])
                mixed[mix] += share * worth[material, mix]
                after = max(after, mixed[mix])
            cost += after - before
        for item in state.charges.places[
            state.charges.starts[line] : state.charges.starts[line + 1]
        ]:
            before = state.sharing[item, day]
            state.sharing[item, day] += sign
            if not (before and state.sharing[item, day]):
                cost += sign * state.charge[item]
    state.tally[COST] += cost


@subroutine
def _move(state: DayState, line: int, day: int) -> None:
    _book(state, line, ZERO - 1)
    state.day[line] = day
    _book(state, line, ZERO + 1)


@subroutine
def _overload(state: DayState) -> float:
    """Return the minutes of work for which the days have no time, or no sheets."""
    overload = waiting = 0.0
    for day in range(len(state.capacity) - 1, -1, -1):
        waiting = max(waiting + state.work[day] - state.capacity[day], 0.0)
        if waiting > state.movable[day] + NOISE:
            overload += waiting - state.movable[day]
            waiting = state.movable[day]
    for material in range(state.taken.shape[1]):
        taken = 0.0
        for day in range(len(state.capacity)):
            taken += state.taken[day, material]
            overload += state.sheet_minutes * max(taken - state.supply[day, material] - NOISE, 0.0)
    return overload


@subroutine
def _try_a_move(state: DayState) -> int:
    """Move a random line, and perhaps others the opposite way. Return how many were logged."""
    seed, days, lines = state.seed, len(state.capacity), len(state.day)
    one, way, count = below(seed, lines), uniform(seed), 0
    source = state.day[one]
    target = near(seed, source, days) if uniform(seed) < 0.7 else state.day[below(seed, lines)]
    if target == source or not 0 <= target < days:
        return 0
    other = ZERO - 1
    for _try in range(20 if way < PAIRS else 0):
        tried = below(seed, lines)
        if state.day[tried] == target:
            other = tried
    is_whole = way > 1 - WHOLE_DAYS
    for k in range(lines if is_whole else 2):
        line = k if is_whole else other if k else one
        if line >= 0 and (state.day[line] == source or state.day[line] == target):
            day = source + target - state.day[line]
            if state.prices[line, day] < np.inf:
                state.log[count, 0], state.log[count, 1] = line, state.day[line]
                count += 1
                _move(state, line, day)
    return count


@kernel_in_place
def book_lines(state: DayState) -> None:
    """Count every line into a new state, before the first `move_lines`."""
    for line in range(len(state.day)):
        _book(state, line, ZERO + 1)


@kernel_in_place
def move_lines(state: DayState, moves: int, temperature: float, least: float) -> float:
    """Anneal for so many moves, and return the least objective so far, starting from `least`.

    The objective is the cost, and any state with an overload ranks behind all those without. A
    state that lowers it is kept in `best`.
    """
    tally, overload = state.tally, _overload(state)
    for move in range(moves):
        cost = tally[COST]
        objective = cost + (overload > 0) * UNFINISHED * (1 + overload)
        if objective < least - 1e-6:
            least = objective
            copy_into(state.best, state.day)
        if move % MOVES_PER_RISE == 0:
            price = tally[OVERTIME_PRICE] * (RISE if overload else 1 / RISE)
            tally[OVERTIME_PRICE] = min(max(price, state.least_overload_price), UNFINISHED)
        count = _try_a_move(state)
        over = _overload(state) if count else overload
        rise = tally[COST] - cost + tally[OVERTIME_PRICE] * (over - overload)
        if rise <= tolerance(state.seed, temperature):
            overload = over
            continue
        for row in range(count - 1, -1, -1):
            _move(state, state.log[row, 0], state.log[row, 1])
    return least
