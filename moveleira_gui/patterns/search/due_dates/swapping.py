"""Simulated annealing over which bar each piece is on, and the order of the bars.

It serves bars that are cut one at a time, and takes millions of steps a second. A step writes two
new bars and a new window of the sequence. The pieces of a window only trade places within it, so
the same orders finish there, and nothing outside needs a look unless the window's time changes.
"""

import math
from typing import NamedTuple

from moveleira_gui.patterns.jit import Array, kernel_in_place, subroutine

from ..annealing import ZERO, below, copy_into, near, shift, tolerance, uniform

# The columns of `BarSequence.pieces`: the length in µm, the minutes to cut it, its order's due
# minute and cost of a minute late, and whether the piece is the whole of its order.
SIZE, MINUTES, DUE, WEIGHT, ALONE = range(5)
# The columns of `BarSequence.facts`: the bar's minutes; its pieces' first and last due minute (the
# last is infinite unless all are ALONE); their sums of weight and of weight * due; the minute it
# ends; the lateness of the orders that it finishes; and its price * (unused share)².
_TIME, _FIRST_DUE, _LAST_DUE, _WEIGHT, _WEIGHED_DUE, END, _LATENESS, _SPARE = range(8)
# The columns of `BarSequence.links`: the bar's number of pieces, its stock, its place in sequence.
COUNT, STOCK, _POSITION = range(3)
FACTS, LINKS = 8, 3


class BarSequence(NamedTuple):
    """The state of the search: the pieces on each bar, and the bars in cutting order."""

    pieces: Array  # (pieces, 5)
    orders: Array  # (pieces,): each piece's order
    cycle_minutes: float  # the fixed time of every bar
    offers: Array  # (stocks, n): the stock of the same material, cheapest first; -1 pads
    rooms: Array  # (stocks,): µm
    prices: Array  # (stocks,): of one bar
    left: Array  # (stocks,): the bars not in use
    members: Array  # (bars, n): the bar's pieces, of which the first COUNT are valid
    facts: Array  # (bars, FACTS)
    links: Array  # (bars, LINKS)
    sequence: Array  # (bars,): those in use, in cutting order, and then at least two empty ones
    window: Array  # (bars,): the step's new bars for a stretch of the sequence
    last_bar: Array  # (orders,): the bar that finishes the order
    seen: Array  # (orders,): the step that last priced the order
    best: Array  # (pieces, 2): the position and the stock of its bar in the best plan
    seed: Array  # (1,)


@subroutine
def _measure(state: BarSequence, bar: int) -> None:
    """Work out the bar's `facts` that depend only on its pieces and its stock."""
    pieces, facts = state.pieces, state.facts
    time, weight, weighed, first, last = state.cycle_minutes, 0.0, 0.0, math.inf, -math.inf
    stock, load = state.links[bar, STOCK], 0.0
    for k in range(state.links[bar, COUNT]):
        piece = state.members[bar, k]
        load += pieces[piece, SIZE]
        time += pieces[piece, MINUTES]
        weight += pieces[piece, WEIGHT]
        weighed += pieces[piece, WEIGHT] * pieces[piece, DUE]
        first = min(first, pieces[piece, DUE])
        last = max(last, pieces[piece, DUE] if pieces[piece, ALONE] else math.inf)
    facts[bar, _TIME], facts[bar, _WEIGHT], facts[bar, _WEIGHED_DUE] = time, weight, weighed
    facts[bar, _FIRST_DUE], facts[bar, _LAST_DUE] = first, last
    facts[bar, _SPARE] = state.prices[stock] * (1 - load / state.rooms[stock]) ** 2 if load else 0.0


@subroutine
def _cheapest(state: BarSequence, like: int, load: float) -> int:
    """Return the cheapest stock left of the material of stock `like` that holds `load`, or -1."""
    for k in range(state.offers.shape[1]):
        stock = state.offers[like, k]
        if stock < 0 or (state.rooms[stock] >= load and state.left[stock] > 0):
            return stock
    return -1


@subroutine
def _exchange(state: BarSequence, giver: int, taker: int, one: int, two: int) -> float:
    """Write into the bars `one` and `two` the giver and the taker after a trade of pieces.

    Some of the giver's pieces go to the taker, which may be empty, and it gives back until they
    fit. Return the rise in price, which is infinite if no stock holds the new bars.
    """
    pieces, members, links = state.pieces, state.members, state.links
    left, seed = state.left, state.seed
    count_one, count_two = links[giver, COUNT], links[taker, COUNT]
    is_used, staying, load_one, load_two = count_two > 0, count_two, 0.0, 0.0
    stock_one, stock_two = links[giver, STOCK], links[taker if is_used else giver, STOCK]
    if state.offers[stock_one, 0] != state.offers[stock_two, 0]:
        return math.inf
    for k in range(count_one):
        members[one, k] = members[giver, k]
        load_one += pieces[members[one, k], SIZE]
    for k in range(count_two):
        members[two, k] = members[taker, k]
        load_two += pieces[members[two, k], SIZE]
    luck = uniform(seed)
    moving = 1 + below(seed, count_one) if luck < 0.15 or not is_used else 2 if luck < 0.35 else 1
    for _k in range(min(moving, count_one)):
        k, count_one = below(seed, count_one), count_one - 1
        piece, members[one, k] = members[one, k], members[one, count_one]
        members[two, count_two], count_two = piece, count_two + 1
        load_one, load_two = load_one - pieces[piece, SIZE], load_two + pieces[piece, SIZE]
    room = state.rooms[stock_two] if uniform(seed) < 0.9 else math.inf
    returning = uniform(seed) < 0.4
    while staying and (returning or load_two > room):
        k, staying, count_two, returning = below(seed, staying), staying - 1, count_two - 1, False
        piece, members[two, k] = members[two, k], members[two, staying]
        members[two, staying] = members[two, count_two]
        members[one, count_one], count_one = piece, count_one + 1
        load_one, load_two = load_one + pieces[piece, SIZE], load_two - pieces[piece, SIZE]
    left[stock_one] += 1
    left[stock_two] += is_used
    buy_two = _cheapest(state, stock_one, load_two)
    left[buy_two] -= 1
    buy_one = _cheapest(state, stock_one, load_one) if count_one else buy_two
    left[buy_two] += 1
    left[stock_one] -= 1
    left[stock_two] -= is_used
    if buy_one < 0 or buy_two < 0:
        return math.inf
    links[one, COUNT], links[one, STOCK] = count_one, buy_one
    links[two, COUNT], links[two, STOCK] = count_two, buy_two
    _measure(state, one)
    _measure(state, two)
    bought = state.prices[buy_two] + state.prices[buy_one] * (count_one > 0)
    return bought - state.prices[stock_one] - state.prices[stock_two] * is_used


@subroutine
def _lateness_added(state: BarSequence, low: int, high: int, length: int, step: int) -> float:
    """Return the rise in lateness if the window replaced the bars from `low` up to `high`.

    The window is the first `length` bars of `state.window`.
    """
    facts, pieces, links = state.facts, state.pieces, state.links
    clock = facts[state.sequence[high - 1], END] + state.cycle_minutes * (length - high + low)
    added = 0.0
    for position in range(low, high):
        added -= facts[state.sequence[position], _LATENESS]
    for index in range(length - 1, -1, -1):
        bar = state.window[index]
        if clock >= facts[bar, _LAST_DUE]:
            added += facts[bar, _WEIGHT] * clock - facts[bar, _WEIGHED_DUE]
        elif clock > facts[bar, _FIRST_DUE]:
            for k in range(links[bar, COUNT]):
                piece = state.members[bar, k]
                order = state.orders[piece]
                if state.seen[order] != step and links[state.last_bar[order], _POSITION] < high:
                    state.seen[order] = step
                    added += pieces[piece, WEIGHT] * max(clock - pieces[piece, DUE], 0.0)
        clock -= facts[bar, _TIME]
    return added


@subroutine
def _splice(state: BarSequence, used: int, low: int, high: int, length: int) -> None:
    """Put the window in the sequence, and bring its bars' times and lateness up to date."""
    facts, links, sequence, last_bar = state.facts, state.links, state.sequence, state.last_bar
    for index in range(length):
        for k in range(links[state.window[index], COUNT]):
            order = state.orders[state.members[state.window[index], k]]
            if last_bar[order] >= 0 and links[last_bar[order], _POSITION] < high:
                last_bar[order] = -1
    if length != high - low:
        has_grown = length > high - low
        shift(sequence, used if has_grown else low, low if has_grown else used - 1)
        for position in range(low + length, used + length - high + low):
            links[sequence[position], _POSITION] = position
    clock = facts[sequence[low - 1], END] if low else 0.0
    for index in range(length):
        bar = sequence[low + index] = state.window[index]
        clock += facts[bar, _TIME]
        facts[bar, END], facts[bar, _LATENESS], links[bar, _POSITION] = clock, 0.0, low + index
    for index in range(length - 1, -1, -1):
        bar = state.window[index]
        for k in range(links[bar, COUNT]):
            piece = state.members[bar, k]
            if last_bar[state.orders[piece]] < 0:
                last_bar[state.orders[piece]] = bar
                late = max(facts[bar, END] - state.pieces[piece, DUE], 0.0)
                facts[bar, _LATENESS] += state.pieces[piece, WEIGHT] * late


@subroutine
def _save(state: BarSequence, used: int) -> None:
    """Record the present plan in `best`."""
    for position in range(used):
        bar = state.sequence[position]
        for k in range(state.links[bar, COUNT]):
            state.best[state.members[bar, k], 0] = position
            state.best[state.members[bar, k], 1] = state.links[bar, STOCK]


@subroutine
def _start(state: BarSequence, used: int) -> float:
    """Measure all the bars in use, and return the plan's cost: their price and lateness."""
    for position in range(used):
        _measure(state, state.sequence[position])
    for order in range(len(state.seen)):
        state.last_bar[order] = state.seen[order] = -1
    copy_into(state.window, state.sequence)
    _splice(state, used, ZERO, used, used)
    cost = 0.0
    for bar in state.sequence[:used]:
        cost += state.prices[state.links[bar, STOCK]] + state.facts[bar, _LATENESS]
    return cost


@kernel_in_place
def anneal_bars(
    state: BarSequence, used: int, least: float, temperature: float, gather: float, steps: int
) -> tuple[int, float, float]:
    """Anneal at one temperature; return the bars in use, the cost of `best` and the present cost.

    `used` and `least` are the first two of those before the call. A bar's price falls only once it
    is empty, so `gather` rewards the steps that lead there.
    """
    facts = state.facts
    links, sequence, window, seed = state.links, state.sequence, state.window, state.seed
    cost = _start(state, used)
    for step in range(steps):
        here, luck = below(seed, used), uniform(seed)
        there = near(seed, here, used if uniform(seed) < 0.5 else 3)
        splits = luck < 0.03 and used + 3 < len(sequence)
        if splits:
            there = min(max(there - (there > here), 0), used - 1)
        elif not 0 <= there < used:
            continue
        low, high, length, change = min(here, there), max(here, there) + 1, 0, 0.0
        giver, taker = sequence[here], sequence[used + 2 if splits else there]
        one, two, repacks, reward = sequence[used], sequence[used + 1], luck < 0.95, 0.0
        if repacks:
            links[taker, COUNT] *= not splits
            change = _exchange(state, giver, taker, one, two)
            if change == math.inf:
                continue
            reward = facts[one, _SPARE] + facts[two, _SPARE] - facts[giver, _SPARE]
            reward = gather * (reward - facts[taker, _SPARE] * (not splits))
            if state.cycle_minutes and splits == (links[one, COUNT] > 0):
                high = used
            for position in range(low, high):
                if position == there:
                    window[length], length = two, length + 1
                if position == here:
                    window[length], length = one, length + (links[one, COUNT] > 0)
                elif position != there or splits:
                    window[length], length = sequence[position], length + 1
        else:
            length = high - low
            copy_into(window, sequence[low:high])
            shift(window, here - low, there - low)
        change += _lateness_added(state, low, high, length, step)
        if change - reward > 20 * temperature or change - reward > tolerance(seed, temperature):
            continue
        if change > 0 and cost < least:
            least = cost
            _save(state, used)
        _splice(state, used, low, high, length)
        cost, before, used = cost + change, used, used + length - high + low
        if repacks:
            _free(state, used, before, giver, taker, one, two)
    if cost < least:
        _save(state, used)
    return used, min(least, cost), cost


@subroutine
def _free(
    state: BarSequence, used: int, before: int, giver: int, taker: int, one: int, two: int
) -> None:
    """After an exchange, return the old bars to the stock and to the list of empty ones."""
    links, sequence = state.links, state.sequence
    state.left[links[giver, STOCK]] += 1
    state.left[links[taker, STOCK]] += links[taker, COUNT] > 0
    state.left[links[one, STOCK]] -= links[one, COUNT] > 0
    state.left[links[two, STOCK]] -= 1
    sequence[before + 1] = giver
    if not links[one, COUNT]:
        sequence[before] = one
    if links[taker, COUNT]:
        sequence[min(used, before)] = taker
