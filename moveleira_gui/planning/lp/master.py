"""The master problem of Gilmore and Gomory, for one material."""

from collections.abc import Iterable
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

    def reduced_cost(self, column: Column) -> float:
        return float(self.prices[column.stock]) - column.worth(self.duals)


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
    """

    def __init__(self, job: Job, columns: Iterable[Column] | None = None, clip: bool = True):
        self.job, self.clip, self.work = job, clip, 0.0
        self.columns: list[Column] = []
        self._known: set[tuple[int, bytes]] = set()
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

    def add(self, columns: Iterable[Column]) -> int:
        """Returns how many of the columns were new."""
        new = []
        for column in columns:
            if column.key in self._known or not len(column.places):
                continue
            index = len(self.columns)
            if index == len(self._counts):
                more = np.zeros((max(index, 64), self._parts), np.int64)
                self._counts = np.vstack([self._counts, more])
                self._stated = np.vstack([self._stated, more])
            self._known.add(column.key)
            self.columns.append(column)
            self._counts[index, column.parts] = column.copies
            stated = self._stated[index] = self._coefficients(self._counts[index])
            rows = [*column.parts.tolist(), self._parts + column.stock]
            new.append((self.job.weights[column.stock], rows, [*stated[column.parts].tolist(), 1]))
        if new:
            self._lp.add(new)
        self.work += work.CUT_COLUMN * len(new)
        return len(new)

    def solve(self) -> Relaxation:
        optimum, parts, size = self._lp.solve(), self._parts, self._lp.columns
        self.work += work.CUT_SOLVE.of(size) + work.CUT_ITERATION * size * optimum.iterations
        return Relaxation(
            value=optimum.value,
            usage=optimum.columns[parts:],
            duals=np.maximum(optimum.duals[:parts], 0) * (self.job.demand > 0),
            prices=self.job.weights - np.minimum(optimum.duals[parts:], 0),
            is_short=bool(optimum.columns[:parts].max() > NOISE),
        )

    def _coefficients(self, counts: Array) -> Array:
        return np.minimum(counts, np.maximum(self.job.demand, 1)) if self.clip else counts
