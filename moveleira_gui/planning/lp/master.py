"""The master problem of Gilmore and Gomory, for one material."""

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
    """An optimum of the master. Values are in `Job.weights`."""

    value: float
    usage: Array  # of each of the master's columns
    duals: Array
    prices: Array  # each stock's weight, plus what its scarcity adds
    is_short: bool  # some demand is left uncut
    saw_weight: Callable[[Column], float] = lambda column: 0.0  # of its time, for each sheet

    def reduced_cost(self, column: Column) -> float:
        return float(self.prices[column.stock]) + self.saw_weight(column) - column.worth(self.duals)


def uncut_penalties(job: Job) -> Array:
    """Far dearer than any stock, and by area, so that short stock still gives the most it can."""
    return 2 + PARAMS.uncut_penalty * job.areas / max(job.room_areas.max(), 1)


def homogeneous_columns(job: Job) -> list[Column]:
    """For each wanted part, a plain grid on the stock where it costs least."""
    columns = []
    for part in np.flatnonzero(job.demand).tolist():
        stocks = np.flatnonzero(job.fits[:, part] & (job.held > 0))[: PARAMS.stocks_per_grid]
        grids = [job.homogeneous(stock, part, int(job.demand[part])) for stock in stocks.tolist()]
        if grids:
            columns.append(min(grids, key=lambda grid: job.weights[grid.stock] / len(grid.places)))
    return columns


class Master:
    """Least stock to cover the demand. Priced slack keeps it feasible when the stock is short.

    It starts from the given columns, or else from homogeneous ones. With `clip`, a column counts no
    more of a part than is still wanted, which is much tighter for small demands.

    With a `minute_weight`, a sheet also pays its share of a cycle and of a set-up, as if its
    pattern were cut as often as the demand allows.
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
        """Plan for what is left of the demand and the stock."""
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
        """Returns how many of the columns were new."""
        new, self._quickened = [], 0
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
        return len(new) + self._quickened

    def solve(self) -> Relaxation:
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
        """Shut the columns that are not allowed, and open the others."""
        places, upper = self._places(), np.where(allowed, np.inf, 0.0)
        self._lp.highs.changeColsBounds(len(places), places, np.zeros(len(places)), upper)

    def discount(self, share: float) -> None:
        """Make the columns so far cheaper than any that are added later."""
        weights = self.job.weights[[column.stock for column in self.columns]] * (1 - share)
        self._lp.highs.changeColsCost(len(weights), self._places(), weights)

    def price_time(self, minute_weight: float) -> None:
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
        """A quicker layout of the same pieces takes the known one's place."""
        index, job = self._known.get(column.key), self.job
        if index is None or not job.is_timed:
            return index is not None
        if job.cycle_minutes(column) < job.cycle_minutes(self.columns[index]) - 1e-9:
            self.columns[index], self._quickened = column, self._quickened + 1
            weight = job.weights[column.stock] + self._saw_weight(column)
            self._lp.highs.changeColCost(self._parts + index, weight)
        return True

    def _coefficients(self, counts: Array) -> Array:
        return np.minimum(counts, np.maximum(self.job.demand, 1)) if self.clip else counts
