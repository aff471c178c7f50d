"""The best places to start a new bar, for pieces in a fixed order: a shortest path.

The least cost of the first j pieces is

    cost(j) = min over i < j of  cost(i) + price and lateness of a bar with pieces i to j - 1.

It moves many boundaries at once, and so changes the number of bars, which single swaps seldom do.
"""

import numpy as np

from moveleira_gui.patterns.jit import Array, kernel

from .swapping import DUE, MINUTES, SIZE, WEIGHT


@kernel
def split(
    pieces: Array, jobs: Array, offers: Array, rooms: Array, prices: Array, cycle_minutes: float
) -> tuple[float, Array, Array]:
    """Return the least cost of cutting the pieces in this order, and the bars that reach it.

    The two arrays are (pieces + 1,): for a bar that ends before piece j, the piece at which it
    starts, and its stock. With a fixed time per cycle, the cheapest way to each piece is kept and
    quicker ones are not.

    `pieces`, `rooms` and `prices` are as in `BarSequence`, but only an order's last piece has a
    weight. `jobs` (pieces,) gives each piece's job, and row j of `offers` is job j's stock,
    cheapest first and ending in -1.
    """
    count = len(pieces)
    costs, clocks = np.full(count + 1, np.inf), np.zeros(count + 1)
    starts, stock = np.zeros(count + 1, np.int64), np.zeros(count + 1, np.int64)
    costs[0] = 0.0
    for start in range(count):
        job, load, clock, choice = jobs[start], 0.0, clocks[start] + cycle_minutes, 0
        for end in range(start + 1, count + 1):
            load, clock = load + pieces[end - 1, SIZE], clock + pieces[end - 1, MINUTES]
            while offers[job, choice] >= 0 and rooms[offers[job, choice]] < load:
                choice += 1
            if offers[job, choice] < 0 or jobs[end - 1] != job:
                break
            cost = costs[start] + prices[offers[job, choice]]
            for piece in range(start, end):
                cost += pieces[piece, WEIGHT] * max(clock - pieces[piece, DUE], 0.0)
            if cost < costs[end]:
                costs[end], clocks[end] = cost, clock
                starts[end], stock[end] = start, offers[job, choice]
    return costs[count], starts, stock
