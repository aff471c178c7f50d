"""The LP whose duals price the relaxation of `cycle_bound.py`, grown by columns and rows.

It gives each need's pieces, in fractions, to ends on the grid. There they take room in cycles, and
the minutes before each moment must fit. Each round adds a need's cheapest end if that costs less
than the need's dual, or else the rows for the fees that are violated. The bound is always worked
out from the duals by the relaxation, so it holds however early the rounds stop.
"""

from collections import defaultdict
from contextlib import suppress

import numpy as np

from moveleira_gui.patterns.jit import Array
from moveleira_gui.planning.lp.simplex import LpColumn, Simplex, SimplexError
from moveleira_gui.planning.runtime import work
from moveleira_gui.planning.runtime.budget import Budget
from moveleira_gui.planning.schedule.cycle_bound import BAND, Cycles, Prices
from moveleira_gui.planning.schedule.solution import ScheduleData, SequenceSolution

NEAR = 0.995  # of the LP's value: a bound that needs no more columns
_End = tuple[int, int, int]  # a need, a cell, and one of its three ends or two corners


def least_cost(
    data: ScheduleData, weights: Array, least_price: float, known: SequenceSolution, budget: Budget
) -> float:
    """Return a lower bound on stock plus weighted lateness, or 0 if the relaxation does not suit.

    `weights` (orders,) is money for a minute late. `least_price` is a proven bound on the stock.
    `known` only sets the grid and the start.
    """
    best = 0.0
    if not Cycles.suits(data) or budget.over:
        return best
    cycles = Cycles(data, weights, least_price, known)
    if not cycles.total:
        return best
    lp, turns = _Lp(cycles), np.argsort(known.queue)[data.book.need_order]
    order = np.argsort(turns)
    ends = (cycles.minutes * cycles.counts + 1e-9)[order].cumsum()
    cells = (ends * cycles.total / ends[-1] / cycles.step)[np.argsort(order)].astype(int)
    lp.add(
        [
            (need, min(k + more, cycles.cells - 1), 1)
            for need, k in enumerate(cells.tolist())
            for more in (0, 2, 4)
        ]
    )
    with suppress(SimplexError):
        while not budget.over:
            value, duals, prices = lp.solve(budget)
            bound, paid = cycles.bound(prices)
            budget.spend(work.SUBGRADIENT.of(paid.size))
            best, flat = max(best, bound), paid.reshape(len(paid), -1)
            cheapest = flat.argmin(axis=1)
            needs = np.flatnonzero(flat.min(axis=1) < duals - 1e-7 * data.unit).tolist()
            ends = [(need, *divmod(int(cheapest[need]), 3)) for need in needs]
            if not ((best < NEAR * value and lp.add(ends)) or lp.add_fees()):
                break
    return best * (1 - 1e-9)


class _Lp:
    """The LP of the relaxation, over the ends and the fees that have been added so far.

    Its columns are a need's pieces at an end, the cycles that end at a cell's corners, each cell's
    minutes, and the minutes of its cycles that were begun before each earlier moment.
    """

    def __init__(self, cycles: Cycles) -> None:
        self._cycles, cells, needs = cycles, cycles.cells, len(cycles.counts)
        self._known, self._places = set[_End](), cycles.places()
        self._unit = cycles.rooms.max()
        sizes = [needs, cells + 1, cells * BAND, cells, 2 * cells, 1]
        rows = np.split(np.arange(sum(sizes)), np.cumsum(sizes)[:-1])
        self._need, self._moment, begun, self._minutes, room, (self._price,) = rows
        self._begun, self._room = begun.reshape(cells, BAND), room.reshape(cells, 2)
        self._lp, lower = Simplex(sum(sizes)), np.zeros(sum(sizes))
        lower[self._need], lower[self._moment] = cycles.counts, -cycles.grid
        lower[self._price] = cycles.least_price
        self._lp.bound_rows(lower, np.full(len(lower), np.inf))
        after = cycles.sizes * (cycles.prices / cycles.rooms).min()
        late = cycles.lateness(cycles.grid[-1:])[:, 0, 0]
        columns: list[LpColumn] = [(1.0, [self._price], [1.0])]
        columns += [(after[k] + late[k], [k, self._price], [1, after[k]]) for k in range(needs)]
        self._usage: list[float] = []
        self._fee: dict[_End, int] = {}  # the row of each fee
        self._pieces: defaultdict[_End, dict[int, float]] = defaultdict(dict)  # by column
        self._of_cycles: list[list[list[int]]] = []  # the columns, by cell and corner
        for cell in range(cells):
            columns += self._of_cell(cell)
            last = np.arange(len(columns) - 2 * len(cycles.prices), len(columns))
            self._of_cycles.append(last.reshape(2, -1).tolist())
        self._lp.add(columns)

    def _of_cell(self, cell: int) -> list[LpColumn]:
        """Return a cell's columns: its minutes, those begun earlier, and last its cycles."""
        cycles, begun = self._cycles, self._begun[cell, : cell + 1].tolist()
        later = [*self._moment[cell + 1 :], *begun]
        columns: list[LpColumn] = [(0, [self._minutes[cell], *later], [1] + [-1] * len(later))]
        columns += [(0, [row, self._moment[cell - k]], [1, -1]) for k, row in enumerate(begun)]
        for end in (0, 1):
            rows = [self._room[cell, end], self._minutes[cell], self._price, *begun]
            since = (cycles.step * (np.arange(len(begun)) + end)).tolist()
            columns += [
                (price, rows, [room / self._unit, -cycles.fixed, price, *since])
                for price, room in zip(cycles.prices, cycles.rooms, strict=True)
            ]
        return columns

    def add(self, ends: list[_End]) -> int:
        """Add a column for each of these ends that is new, and return how many there were."""
        cycles, columns = self._cycles, list[LpColumn]()
        for need, cell, end in sorted(set(ends) - self._known):
            at, size = self._places[need, cell, end], cycles.sizes[need] / self._unit
            late = max(cycles.step * (cell + at) - cycles.due[need], 0)
            entries = {need: 1, self._minutes[cell]: -cycles.minutes[need]}
            for corner, share in enumerate((1 - at, at)):
                entries[self._room[cell, corner]] = -size * share
                self._pieces[need, cell, corner][self._lp.columns + len(columns)] = -share
                if (need, cell, corner) in self._fee:
                    entries[self._fee[need, cell, corner]] = -share
            columns.append((cycles.weights[need] * late, list(entries), list(entries.values())))
        self._known.update(ends)
        if columns:
            self._lp.add(columns)
        return len(columns)

    def add_fees(self) -> int:
        """Add a row for each corner whose cycles hold more of a need than is ordered.

        Return how many were added.
        """
        rows: list[dict[int, float]] = []
        for (need, cell, corner), pieces in self._pieces.items():
            row = pieces | dict.fromkeys(self._of_cycles[cell][corner], self._cycles.counts[need])
            if (need, cell, corner) not in self._fee and sum(
                self._usage[k] * row[k] for k in row
            ) < -0.05:
                self._fee[need, cell, corner] = self._lp.rows + len(rows)
                rows.append(row)
        if rows:
            self._lp.add_rows(rows)
        return len(rows)

    def solve(self, budget: Budget) -> tuple[float, Array, Prices]:
        """Return the LP's value, the needs' duals, and the prices for the relaxation."""
        value, usage, duals, iterations = self._lp.solve()
        budget.spend(work.CUT_ITERATION * self._lp.columns * iterations)
        self._usage, fees = usage.tolist(), np.zeros((len(self._need), self._cycles.cells, 2))
        for corner, row in self._fee.items():
            fees[corner] = duals[row]
        prices = Prices(duals[self._moment], duals[self._begun], fees, duals[self._price])
        return value, duals[self._need], prices
