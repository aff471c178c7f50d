"""Many good patterns for bars from one table, so that column generation needs few rounds.

The table is a bounded knapsack over a grid of lengths: worth(r) is the most value that fits in a
length r. The best pattern that holds a given part then gains

    value(part) + worth(room - length(part)) - price(stock),

so one table gives a pattern for every part. Where the exact grid would pass MAX_CELLS, parts are
rounded up and bars down: the patterns still fit, but the best one may be missed.
"""

import numpy as np

from moveleira_gui.patterns.jit import Array, kernel
from moveleira_gui.patterns.job import LENGTH, Column, Job

MAX_CELLS = 8000
SECONDS_PER_CELL = 7e-10  # nominal


def many_columns(job: Job, values: Array, prices: Array) -> tuple[list[Column], float]:
    """Return patterns that are worth more than their stock's price, and the nominal seconds.

    `values` is (parts,) and `prices` is (stocks,), in one unit. Each pattern is the best one around
    some part, and holds a part that no better one holds.
    """
    parts, stocks = np.flatnonzero((values > 0) & (job.demand > 0)), np.flatnonzero(job.held > 0)
    if not len(parts) or not len(stocks):
        return [], 0.0
    lengths, rooms = job.shapes[:, LENGTH][parts], job.rooms[stocks, 0]
    unit = max(int(np.gcd.reduce(lengths)), -(-int(rooms.max()) // MAX_CELLS))
    lengths, rooms = -(-lengths // unit), rooms // unit
    limits = np.minimum(job.demand[parts], rooms.max() // lengths)
    found = _best_around_parts(lengths, values[parts], limits, rooms, prices[stocks] + 1e-7)
    counts = np.zeros((len(found), len(job.parts)), np.int64)
    counts[:, parts] = found[:, 1:]
    columns = [job.bar(int(stocks[s]), row) for s, row in zip(found[:, 0], counts, strict=True)]
    cells = rooms.max() * np.ceil(np.log2(limits + 1)).sum()
    return columns, 1e-4 + 2e-5 * len(columns) + SECONDS_PER_CELL * float(cells)


@kernel
def _best_around_parts(
    lengths: Array, values: Array, limits: Array, rooms: Array, prices: Array
) -> Array:
    """Return (patterns, 1 + parts): each pattern's stock, and then its pieces of each part.

    `lengths`, `values` and `limits` are (parts,); `rooms` and `prices` are (stocks,). Lengths are
    in cells of the grid. Copies of a part enter in lots of 1, 2, 4 and so on, which makes the
    bounded knapsack a 0-1 knapsack.
    """
    kinds, cells, lots = len(lengths), 1, 0
    for room in rooms:
        cells = max(cells, room + 1)
    part_of, copies = np.zeros(16 * kinds, np.int64), np.zeros(16 * kinds, np.int64)
    for part in range(kinds):
        left, size = limits[part], 1
        while left:
            part_of[lots], copies[lots] = part, min(size, left)
            left, size, lots = left - copies[lots], 2 * size, lots + 1
    worth, former = np.zeros(cells), np.zeros(cells)
    takes = np.zeros((lots, cells), np.bool_)
    for lot in range(lots):
        size, gain = copies[lot] * lengths[part_of[lot]], copies[lot] * values[part_of[lot]]
        worth, former = former, worth
        for cell in range(size):
            worth[cell] = former[cell]
        with_lot, without, taken = worth[size:], former[size:], takes[lot, size:]
        for cell in range(cells - size):
            taken[cell] = former[cell] + gain > without[cell]
            with_lot[cell] = max(former[cell] + gain, without[cell])
    gains, stock_of = np.zeros(kinds), np.zeros(kinds, np.int64)
    for part in range(kinds):
        for stock in range(len(rooms)):
            if lengths[part] <= rooms[stock]:
                gain = values[part] + worth[rooms[stock] - lengths[part]] - prices[stock]
                if gain > gains[part]:
                    gains[part], stock_of[part] = gain, stock
    found, count = np.zeros((4 + kinds // 6, 1 + kinds), np.int64), 0
    while count < len(found):
        pivot = 0
        for part in range(kinds):
            pivot = part if gains[part] > gains[pivot] else pivot
        if gains[pivot] <= 0:
            break
        row, cell, gains[pivot] = found[count], rooms[stock_of[pivot]] - lengths[pivot], 0.0
        row[0], row[1 + pivot] = stock_of[pivot], 1
        for lot in range(lots - 1, -1, -1):
            if takes[lot, cell]:
                row[1 + part_of[lot]] += copies[lot]
                cell -= copies[lot] * lengths[part_of[lot]]
        if row[1 + pivot] > limits[pivot]:
            row[:] = 0
            continue
        for part in range(kinds):
            gains[part] *= row[1 + part] == 0
        count += 1
    return found[:count]
