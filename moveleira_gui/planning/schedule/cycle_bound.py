"""A lower bound on stock and lateness together, for a saw that cuts one sheet or bar at a time.

A piece is ready only when its whole cycle ends. Short cycles are thus more punctual, but take more
stock. The bound of `bounds/lateness.py` sees neither of these.

Put a grid on the saw's time. Before a moment t of the grid, the saw has worked for at most t. A
cycle of d minutes that ends at T has done all of them by then if T <= t, and else at least
s * (d - T + t), for any s from 0 to 1. Put a price on each moment, and choose an s for each moment
and each cell of the grid that may hold T. A cycle then pays so much for each of its minutes, less a
rebate that is linear in T within the cell.

A cycle holds no more of a need than is ordered. So a piece may be charged any fee for ending in a
cell, if each cycle that ends there gets back the fees of all needs in full. Part of the stock's
price may be replaced by its own proven bound.

What a cycle is left to pay is shared among its pieces by their size, and each piece takes its
cheapest T alone: a corner of a cell, or its due date. An order's penalty is shared among its
pieces, as none of them is later than the order.

Any prices give a bound. Good ones are the duals of the LP that this argument belongs to.
"""

import math
from typing import NamedTuple

import numpy as np

from moveleira_gui.patterns.jit import Array
from moveleira_gui.planning.schedule.solution import ScheduleData, SequenceSolution

MAX_NEEDS, MAX_CELLS = 600, 160
CELLS_A_CYCLE, BAND = 2.5, 7  # `BAND` moments before a cell have an s above 0
LATEST = 1.1  # of the known plan's minutes: where the grid ends


class Prices(NamedTuple):
    """The multipliers of the relaxation. Any values give a valid bound."""

    moments: Array  # (cells + 1,): money for a minute of work before each moment of the grid
    begun: Array  # (cells, BAND): that price times s, for the moments back from a cell's start
    fees: Array  # (needs, cells, 2): money for a piece that ends at each corner of a cell
    proven: float  # the share of the stock's price that its bound replaces


class Cycles:
    """The relaxation of one material's cycles on a grid of time.

    A need is one order's demand for one part. `least_price` is a proven bound on the stock's price.

    - `counts` (needs,): the pieces that are wanted.
    - `minutes`, `sizes` (needs,): a piece's cutting minutes, and its area as the job measures it.
    - `weights`, `due` (needs,): a piece's share of the money for a minute late, and its due minute.
    - `prices`, `rooms` (stocks in hand,): a sheet's price, and its area.
    - `grid` (cells + 1,): the moments, in minutes, `step` apart.
    - `fixed`, `total`: the minutes that any cycle takes, and those of the known plan.
    """

    def __init__(
        self, data: ScheduleData, weights: Array, least_price: float, known: SequenceSolution
    ):
        book, self.least_price = data.book, least_price
        self.counts, self.fixed = book.need_quantity, book.cycle_minutes
        self.minutes, self.sizes = book.minutes[book.need_part], data.sizes[book.need_part]
        pieces = np.bincount(book.need_order, self.counts, len(weights))
        self.weights = (weights / pieces.clip(1))[book.need_order]
        self.due = book.due[book.need_order]
        held = (data.held > 0) & (data.rooms > 0)
        self.prices, self.rooms = data.prices[held], data.rooms[held]
        self.total = float(self.minutes @ self.counts + self.fixed * len(known.stacks))
        self.cells = min(math.ceil(CELLS_A_CYCLE * LATEST * len(known.stacks)), MAX_CELLS)
        self.step = LATEST * self.total / self.cells
        self.grid = self.step * np.arange(self.cells + 1)

    @staticmethod
    def suits(data: ScheduleData) -> bool:
        """Tell whether there is one material, cut a sheet at a time, with few enough needs."""
        is_single = len(data.jobs) == 1 and data.heights[0] == 1
        return bool(is_single and len(data.book.need_part) <= MAX_NEEDS)

    def bound(self, prices: Prices) -> tuple[float, Array]:
        """Return the bound at these prices, and the money that a piece pays at each possible end.

        The second is (needs, cells, 3), for the ends of `places`.
        """
        moments, grid, step = prices.moments.clip(0), self.grid, self.step
        proven = min(max(prices.proven, 0), 1)
        back = np.arange(self.cells)[:, None] - np.arange(BAND)
        begun = prices.begun.clip(0, np.where(back >= 0, moments[back.clip(0)], 0))
        a_minute = moments[:0:-1].cumsum()[::-1] + begun.sum(axis=1)
        rebates = step * (begun @ (np.arange(BAND)[:, None] + np.arange(2)))
        fees = prices.fees.clip(0)
        rebates += np.tensordot(self.counts, fees, 1)
        net = (1 - proven) * self.prices + (self.fixed * a_minute[:, None] - rebates)[..., None]
        # Every cycle has a piece. So one that earns money can be charged to each of them in full.
        corners = self.sizes[:, None, None] * (net.clip(0) / self.rooms).min(axis=2) + fees
        corners += net.min(axis=2).clip(None, 0) + (self.minutes[:, None] * a_minute)[..., None]
        at = self.places()
        paid = corners[..., :1] * (1 - at) + corners[..., 1:] * at
        paid += self.lateness(grid[:-1, None] + step * at)
        paid[grid[1:] < self.minutes[:, None]] = np.inf
        after = self.sizes * ((1 - proven) * self.prices / self.rooms).min()
        least = np.minimum(paid.min(axis=(1, 2)), after + self.lateness(grid[-1:])[:, 0, 0])
        return float(least @ self.counts - moments @ grid + proven * self.least_price), paid

    def places(self) -> Array:
        """Return where a piece may best end in a cell, as (needs, cells, 3) in shares of the cell.

        The three ends are the cell's start, its finish, and the point nearest to the due date.
        """
        due = ((self.due[:, None] - self.grid[:-1]) / self.step).clip(0, 1)
        return np.stack([0 * due, 0 * due + 1, due], axis=2)

    def lateness(self, ends: Array) -> Array:
        """Return the money that a piece of each need pays for ending at these minutes."""
        return self.weights[:, None, None] * (ends - self.due[:, None, None]).clip(0)
