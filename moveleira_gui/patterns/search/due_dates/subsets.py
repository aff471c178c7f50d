"""The exact method for small orders: a dynamic programme over the sets of pieces that are cut.

A set holds so many pieces of each need (one order's one part), and its number has those counts as
digits, so sets add as their numbers do. In the paper's problem the time at which a set is finished
does not depend on the order within it, and the least cost of all that is left after a set S is

    rest(S) = min over cycles T of  price(T) + lateness of the orders that S + T ends + rest(S + T).

Stacks and a fixed time per cycle make the time depend on the way to S, and limited stock makes the
prices do so. Then `rest`, taken at the least time and price, is a lower bound, and it guides an A*
search that keeps every way to a set that no other beats in time, cost and stock.

In the kernels, `rest` is (sets,), in money. `due` (minutes) and `weights` (the cost of a minute
late) are (orders,), and order k is bit k of a mask.
"""

import heapq
from typing import NamedTuple

import numpy as np

from moveleira_gui.patterns.jit import Array, kernel, kernel_in_place, subroutine

from ..annealing import ZERO

MAX_LABELS = 1_500_000
# A label is one path to a set. Its columns: the set, the label before, the way taken from there,
# the limited stock that is left, and the next label of the same set.
_DONE, _PARENT, _WAY, _LEFT, _NEXT = range(5)
_BIT_NUMBER = np.zeros(67, np.int64)  # each power of two leaves its own remainder by 67
_BIT_NUMBER[[2**bit % 67 for bit in range(63)]] = range(63)


class Sets(NamedTuple):
    """The tables of all sets of pieces, by their numbers, and of the ways to cut them.

    A way is one cycle that cuts exactly a set.
    """

    strides: Array  # (needs + 1,): the place value of each need's digit, then the number of sets
    finished: Array  # (sets,): a bit for each order that the set holds whole
    least_time: Array  # (sets,): minutes, before which the set cannot be cut
    overdue: Array  # (sets,): a bit for each order that is late by then
    least_price: Array  # (sets,): of its ways; infinite with none
    too_large: Array  # (sets,): no cycle holds it, or any larger set
    first_way: Array  # (sets + 1,): set T's ways are from `first_way[T]` to the next entry
    way_price: Array  # (ways,)
    way_minutes: Array  # (ways,)
    way_takes: Array  # (ways,): the limited stock that it takes, packed as in `search`


@subroutine
def _lateness(orders: int, time: float, due: Array, weights: Array) -> float:
    """Return the cost of lateness of the orders in this mask, if they finish at `time`."""
    total = 0.0
    while orders:
        order = _BIT_NUMBER[(orders & -orders) % 67]
        total += weights[order] * max(time - due[order], 0.0)
        orders &= orders - 1
    return total


@subroutine
def _next_cycle(cycle: int, digits: Array, left: Array, strides: Array, too_large: Array) -> int:
    """Return the next subset of what is left that is not too large for a cycle, or 0 at the end.

    `digits` holds the counts of the subset `cycle`, and advances like an odometer. `left` and
    `strides` come from `_what_is_left`.
    """
    k = 0
    while strides[k] and (digits[k] == left[k] or too_large[cycle + strides[k]]):
        cycle -= digits[k] * strides[k]
        digits[k], k = 0, k + 1
    digits[k] += strides[k] > 0
    return cycle + strides[k]


@subroutine
def _what_is_left(done: int, all_strides: Array, left: Array, strides: Array) -> None:
    """Fill in the count and the stride of each need that the set leaves open, and then a 0."""
    count, rest = 0, all_strides[-1] - 1 - done
    for need in range(len(all_strides) - 2, -1, -1):
        if rest >= all_strides[need]:
            left[count], strides[count] = rest // all_strides[need], all_strides[need]
            rest -= left[count] * strides[count]
            count += 1
    strides[count] = 0


@kernel_in_place
def fill_rest(
    sets: Sets, due: Array, weights: Array, rest: Array, low: int, high: int, scratch: Array
) -> None:
    """Fill in `rest` for the sets from `low` up to `high`, given that of all sets above.

    `scratch` is (3, needs + 1), and starts as zeros.
    """
    finished, least_time, least_price = sets.finished, sets.least_time, sets.least_price
    overdue, too_large = sets.overdue, sets.too_large
    digits, left, strides = scratch[0], scratch[1], scratch[2]
    for done in range(high - 1, low - 1, -1):
        _what_is_left(done, sets.strides, left, strides)
        best, cycle = np.inf, _next_cycle(ZERO, digits, left, strides, too_large)
        while cycle:
            after = done + cycle
            cost = least_price[cycle] + rest[after]
            if cost < best:
                ended = (finished[after] ^ finished[done]) & overdue[after]
                best = min(best, cost + _lateness(ended, least_time[after], due, weights))
            cycle = _next_cycle(cycle, digits, left, strides, too_large)
        rest[done] = best


@kernel
def search(
    sets: Sets, due: Array, weights: Array, rest: Array, held: int, guard: int, most_steps: int
) -> tuple[float, Array]:
    """Run the A* search; return a lower bound on the cost, and the ways that reach it, last first.

    There are no ways if the steps or the labels run out, or if the stock is too little, when the
    bound is infinite.

    `held` packs the count of each limited stock in a field of bits, and `guard` has a bit above
    each field, which a subtraction borrows when that stock runs out.
    """
    finished, too_large, size = sets.finished, sets.too_large, len(sets.strides)
    digits, left, strides = np.zeros(size, np.int64), np.zeros(size, np.int64), sets.strides.copy()
    labels = np.empty((MAX_LABELS, 5), np.int64)
    times, costs, heads = np.zeros(MAX_LABELS), np.zeros(MAX_LABELS), np.full(len(rest), -1)
    labels[0, _DONE], labels[0, _LEFT] = 0, held
    count, steps, heap, ways = 1, 0, [(rest[0], 0)], np.zeros(len(rest), np.int64)
    while heap:
        estimate, label = heapq.heappop(heap)
        label = -label  # of equal estimates the newest goes first, which is the nearest to the end
        done = labels[label, _DONE]
        if done == len(rest) - 1:
            length = 0
            while label:
                ways[length] = labels[label, _WAY]
                label, length = labels[label, _PARENT], length + 1
            return estimate, ways[:length]
        if costs[label] == np.inf:
            continue
        _what_is_left(done, sets.strides, left, strides)
        cycle = _next_cycle(ZERO, digits, left, strides, too_large)
        while cycle:
            after = done + cycle
            for way in range(sets.first_way[cycle], sets.first_way[cycle + 1]):
                steps += 4
                stock = (labels[label, _LEFT] | guard) - sets.way_takes[way]
                if stock & guard != guard or rest[after] == np.inf:
                    continue
                stock, time = stock ^ guard, times[label] + sets.way_minutes[way]
                cost = costs[label] + sets.way_price[way]
                cost += _lateness(finished[after] ^ finished[done], time, due, weights)
                other = heads[after]
                while other >= 0:
                    steps += 1
                    theirs, gap = labels[other, _LEFT], times[other] - time
                    if gap < 1e-9 and costs[other] <= cost and _covers(theirs, stock, guard):
                        break
                    if gap > -1e-9 and costs[other] >= cost and _covers(stock, theirs, guard):
                        costs[other] = np.inf
                    other = labels[other, _NEXT]
                if other >= 0:
                    continue
                if count == MAX_LABELS:
                    return estimate, ways[:0]
                labels[count, _DONE], labels[count, _PARENT] = after, label
                labels[count, _WAY], labels[count, _LEFT] = way, stock
                labels[count, _NEXT], heads[after] = heads[after], count
                times[count], costs[count] = time, cost
                rises = cost + rest[after] > estimate * (1 + 1e-14)
                heapq.heappush(heap, (cost + rest[after] if rises else estimate, -count))
                count += 1
            cycle = _next_cycle(cycle, digits, left, strides, too_large)
        if steps > most_steps:
            return estimate, ways[:0]
    return np.inf, ways[:0]


@subroutine
def _covers(stock: int, other: int, guard: int) -> bool:
    """Return whether the packed `stock` has at least as much of every kind as `other`."""
    return ((stock | guard) - other) & guard == guard
