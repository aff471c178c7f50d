"""The master problem of Gilmore and Gomory: how often to cut each known pattern of one material.

Pattern j is cut x[j] times. It takes one sheet of its stock, of weight w[j], and gives a[i, j]
pieces of part i. The pieces u[i] that stay uncut pay a high penalty p[i].

    minimise    sum_j w[j] x[j] + sum_i p[i] u[i]
    subject to  sum_j a[i, j] x[j] + u[i] >= demand[i]   for each part i
                sum of x[j] over stock s <= held[s]      for each stock s
                x, u >= 0, and fractions are allowed

The duals of the first rows give each part a value, and those of the second raise the price of
scarce stock. A new pattern can lower the optimum only if its pieces are worth more than its sheet.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np

from moveleira_gui.patterns.jit import Array
from moveleira_gui.patterns.job import UNLIMITED, Column, Job
from moveleira_gui.planning.lp.params import PARAMS
from moveleira_gui.planning.lp.simplex import NOISE, Simplex
from moveleira_gui.planning.runtime import work


@dataclass(frozen=True)
class Relaxation:
    """An optimum of the master, with its duals. All values are in the units of `Job.weights`."""

    value: float
    usage: Array  # (columns,): the sheets that are cut by each of the master's columns
    duals: Array  # (parts,): the value of one piece
    prices: Array  # (stocks,): each stock's weight, plus what its scarcity adds
    is_short: bool  # some demand is left uncut
    saw_weight: Callable[[Column], float] = lambda column: 0.0  # of one sheet's saw time

    def reduced_cost(self, column: Column) -> float:
        """Return a sheet's price less the worth of its pieces. Below 0, it improves the LP."""
        return float(self.prices[column.stock]) + self.saw_weight(column) - column.worth(self.duals)


def uncut_penalties(job: Job) -> Array:
    """Return what the LP pays for each piece of each part that it leaves uncut.

    That is far dearer than any stock, and goes by area, so short stock still gives the most it can.
    """
    return 2 + PARAMS.uncut_penalty * job.areas / max(job.room_areas.max(), 1)


def homogeneous_columns(job: Job) -> list[Column]:
    """Return a plain grid of each wanted part, on the stock where a piece costs least."""
    columns = []
    for part in np.flatnonzero(job.demand).tolist():
        stocks = np.flatnonzero(job.fits[:, part] & (job.held > 0))[: PARAMS.stocks_per_grid]
        grids = [job.homogeneous(stock, part, int(job.demand[part])) for stock in stocks.tolist()]
        if grids:
            columns.append(min(grids, key=lambda grid: job.weights[grid.stock] / len(grid.places)))
    return columns


class Master:
    """The LP that covers the demand with the least stock, over the columns found so far.

    A penalty for uncut pieces keeps it feasible when the stock is short. It starts from the given
    columns, or else from homogeneous ones. With `clip`, a column counts no more of a part than is
    still wanted, which is much tighter for small demands.

    `minute_weight` is what a minute of the saw costs, in the units of `Job.weights`. When it is
    set, a sheet also pays its share of a cycle and of a set-up, as if its pattern were cut as often
    as the demand allows. `work` adds up the nominal seconds that the LP has taken.
    """

    def __init__(self, job: Job, columns: Iterable[Column] | None = None, clip: bool = True):
        self.job, self.clip, self.work = job, clip, 0.0
        self.columns: list[Column] = []
        self.minute_weight = 0.0
        self._known: dict[tuple[int, bytes], int] = {}
        self._parts = parts = len(job.parts)
        # A row for each column: its pieces of each part, and the coefficients that the LP holds.
        self._counts = self._stated = np.zeros((0, parts), np.int64)
        self._lp = Simplex(parts + len(job.stock))
        self._lp.add([(cost, [part], [1]) for part, cost in enumerate(uncut_penalties(job))])
        self.restrict(job)
        self.add(homogeneous_columns(job) if columns is None else columns)

    def restrict(self, job: Job) -> None:
        """Set the LP's demand and stock to those of `job`, which has the same parts and stock."""
        self.job, held = job, np.where(job.held > UNLIMITED // 2, np.inf, job.held)
        self._lp.bound_rows(
            np.append(job.demand, np.full(len(held), -np.inf)),
            np.append(np.full(self._parts, np.inf), held),
        )
        wanted = self._coefficients(self._counts[: len(self.columns)])
        changed = (wanted != self._stated[: len(wanted)]) & (job.demand > 0)
        for column, part in np.argwhere(changed).tolist():
            self._lp.highs.changeCoeff(part, self._parts + column, wanted[column, part])
        self._stated[: len(wanted)][changed] = wanted[changed]
        self.work += work.CUT_CELL * wanted.size + work.CUT_CHANGED_CELL * int(changed.sum())
        if self.minute_weight:
            self.price_time(self.minute_weight)

    def add(self, columns: Iterable[Column]) -> int:
        """Add the columns, and return how many were new or replaced a slower layout."""
        new, self._replaced = [], 0
        for column in columns:
            is_rejected = self.clip and column.key in self.job.rejected
            if not len(column.places) or is_rejected or self._is_known(column):
                continue
            index = len(self.columns)
            if index == len(self._counts):
                more = np.zeros((max(index, 64), self._parts), np.int64)
                self._counts = np.vstack([self._counts, more])
                self._stated = np.vstack([self._stated, more])
            self._known[column.key] = index
            self.columns.append(column)
            self._counts[index, column.parts] = column.copies
            stated = self._stated[index] = self._coefficients(self._counts[index])
            rows = [*column.parts.tolist(), self._parts + column.stock]
            weight = self.job.weights[column.stock] + self._saw_weight(column)
            new.append((weight, rows, [*stated[column.parts].tolist(), 1]))
        if new:
            self._lp.add(new)
        self.work += work.CUT_COLUMN * len(new)
        return len(new) + self._replaced

    def solve(self) -> Relaxation:
        """Solve the LP over its present columns, and return the optimum."""
        optimum, parts, size = self._lp.solve(), self._parts, self._lp.columns
        self.work += work.CUT_SOLVE.of(size) + work.CUT_ITERATION * size * optimum.iterations
        return Relaxation(
            value=optimum.value,
            usage=optimum.columns[parts:],
            duals=np.maximum(optimum.duals[:parts], 0) * (self.job.demand > 0),
            prices=self.job.weights - np.minimum(optimum.duals[parts:], 0),
            is_short=bool(optimum.columns[:parts].max() > NOISE),
            saw_weight=self._saw_weight,
        )

    def allow(self, allowed: Array) -> None:
        """Hold at zero the columns that the mask does not allow, and free the others."""
        places, upper = self._places(), np.where(allowed, np.inf, 0.0)
        self._lp.highs.changeColsBounds(len(places), places, np.zeros(len(places)), upper)

    def discount(self, share: float) -> None:
        """Make the columns so far cheaper than any that are added later."""
        weights = self.job.weights[[column.stock for column in self.columns]] * (1 - share)
        self._lp.highs.changeColsCost(len(weights), self._places(), weights)

    def price_time(self, minute_weight: float) -> None:
        """Set the weight of a minute of the saw, and update every column's cost to match."""
        self.minute_weight = minute_weight
        job, counts = self.job, self._counts[: len(self.columns)]
        minutes = np.array([job.cycle_minutes(column) for column in self.columns])
        weights = job.weights[[column.stock for column in self.columns]]
        weights = weights + self._time_shares(counts, minutes)
        self._lp.highs.changeColsCost(len(weights), self._places(), weights)
        longest = minutes.max(initial=0) + job.times.setup  # stock that has run out gives no column
        penalties = uncut_penalties(job) * (1 + minute_weight * longest)
        self._lp.highs.changeColsCost(
            self._parts, np.arange(self._parts, dtype=np.int32), penalties
        )
        self.work += work.CUT_TIMED_COLUMN * len(weights)

    def _places(self) -> Array:
        return np.arange(self._parts, self._parts + len(self.columns), dtype=np.int32)

    def _time_shares(self, counts: Array, minutes: Array | float) -> Array:
        """Return the weight of one sheet's share of its pattern's cycle and set-up."""
        job, demand = self.job, self.job.demand
        repeats = np.where((counts > 0) & (demand > 0), -(-demand // counts.clip(1)), UNLIMITED)
        sheets = repeats.min(axis=-1)
        return np.asarray(
            self.minute_weight
            * (minutes / np.minimum(sheets, job.stack) + job.times.setup / sheets)
        )

    def _saw_weight(self, column: Column) -> float:
        if not self.minute_weight:
            return 0.0
        return float(self._time_shares(column.counts, self.job.cycle_minutes(column)))

    def _is_known(self, column: Column) -> bool:
        """Return whether a column of the same pieces is known. If so, keep the quicker layout."""
        index, job = self._known.get(column.key), self.job
        if index is None or not job.is_timed:
            return index is not None
        if job.cycle_minutes(column) < job.cycle_minutes(self.columns[index]) - 1e-9:
            self.columns[index], self._replaced = column, self._replaced + 1
            weight = job.weights[column.stock] + self._saw_weight(column)
            self._lp.highs.changeColCost(self._parts + index, weight)
        return True

    def _coefficients(self, counts: Array) -> Array:
        return np.minimum(counts, np.maximum(self.job.demand, 1)) if self.clip else counts
