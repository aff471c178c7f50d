"""The master LP of Gilmore and Gomory, on highspy: a column costs a tenth of what Pyomo takes."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np

from moveleira_gui.patterns.jit import Array
from moveleira_gui.patterns.job import UNLIMITED, Column, Job

INFINITY = highspy.kHighsInf


@dataclass(frozen=True)
class Relaxation:
    """Values are in `Job.weights`. A column helps if its parts' duals pass its stock's price."""

    value: float
    usage: Array  # of each of the master's columns
    duals: Array
    prices: Array  # each stock's weight, plus what its scarcity adds
    is_short: bool  # some demand is left uncut


def quiet_highs() -> highspy.Highs:
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 1)
    return highs


def run_simplex(highs: highspy.Highs) -> None:
    highs.run()
    if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        highs.clearSolver()  # a stale basis can stall; the LP itself always has an optimum
        highs.run()
    highs.setOptionValue("simplex_strategy", 4)  # new columns suit the primal simplex


def uncut_penalties(job: Job) -> Array:
    """Far dearer than any stock, and by area, so that short stock still gives the most it can."""
    return 2 + 1000 * job.areas / max(job.room_areas.max(), 1)


class Master:
    """Least stock to cover the demand. Priced slack keeps it feasible when the stock is short.

    With `clip`, a column counts no more of a part than is still wanted, which is much tighter for
    small demands.
    """

    def __init__(self, job: Job, *, clip: bool = True) -> None:
        self.job, self.clip = job, clip
        self.columns: list[Column] = []
        self.work = 0.0
        self._known: set[tuple[int, bytes]] = set()
        self._parts = parts = len(job.parts)
        self._stated = np.zeros((0, parts), np.int64)  # the coefficients that the LP holds
        self._counts = np.zeros((0, parts), np.int64)
        highs = quiet_highs()
        self._highs: Any = highs  # its stubs lack `changeRowsBounds`
        highs.setOptionValue("presolve", "off")
        rows, none = parts + len(job.stock), np.zeros(0, np.int32)
        highs.addRows(rows, np.zeros(rows), np.zeros(rows), 0, none, none, np.zeros(0))
        each, ones = np.arange(parts, dtype=np.int32), np.ones(parts)
        highs.addCols(
            parts, uncut_penalties(job), 0 * ones, INFINITY * ones, parts, each, each, ones
        )
        self.restrict(job)

    def restrict(self, job: Job) -> None:
        """Plan for what is left of the demand and the stock."""
        self.job = job
        held = np.where(job.held > UNLIMITED // 2, INFINITY, job.held)
        lower = np.concatenate([job.demand, np.full(len(held), -INFINITY)])
        upper = np.concatenate([np.full(self._parts, INFINITY), held])
        self._highs.changeRowsBounds(
            len(lower), np.arange(len(lower), dtype=np.int32), lower, upper
        )
        wanted = self._coefficients(self._counts[: len(self.columns)])
        changed = (wanted != self._stated[: len(wanted)]) & (job.demand > 0)
        for column, part in np.argwhere(changed).tolist():
            self._highs.changeCoeff(part, self._parts + column, wanted[column, part])
        self._stated[: len(wanted)][changed] = wanted[changed]
        self.work += 5e-9 * wanted.size + 4e-6 * int(changed.sum())
        self._highs.setOptionValue("simplex_strategy", 1)  # new bounds suit the dual simplex

    def add(self, columns: Iterable[Column]) -> int:
        """How many of the columns were new."""
        before = len(self.columns)
        for column in columns:
            if column.key in self._known or not len(column.places):
                continue
            index = len(self.columns)
            if index == len(self._counts):
                more = np.zeros((max(index, 64), self._parts), np.int64)
                self._counts, self._stated = (
                    np.vstack([a, more]) for a in (self._counts, self._stated)
                )
            self._known.add(column.key)
            self.columns.append(column)
            self._counts[index] = column.counts
            stated = self._stated[index] = self._coefficients(column.counts)
            parts = stated.nonzero()[0]
            rows, entries = np.empty(len(parts) + 1, np.int32), np.ones(len(parts) + 1)
            rows[:-1], rows[-1], entries[:-1] = parts, self._parts + column.stock, stated[parts]
            weight = self.job.weights[column.stock]
            self._highs.addCol(weight, 0, INFINITY, len(rows), rows, entries)
        self.work += 4e-5 * (len(self.columns) - before)
        return len(self.columns) - before

    def solve(self) -> Relaxation:
        highs, parts = self._highs, self._parts
        run_simplex(highs)
        info, solution = highs.getInfo(), highs.getSolution()
        size = parts + len(self.columns)
        self.work += 2e-4 + size * (8e-7 + 4e-8 * max(info.simplex_iteration_count, 0))
        usage, duals = np.array(solution.col_value), np.array(solution.row_dual)
        return Relaxation(
            value=info.objective_function_value,
            usage=usage[parts:],
            duals=np.maximum(duals[:parts], 0) * (self.job.demand > 0),
            prices=self.job.weights - np.minimum(duals[parts:], 0),
            is_short=bool(usage[:parts].max() > 1e-6),
        )

    def _coefficients(self, counts: Array) -> Array:
        return np.minimum(counts, np.maximum(self.job.demand, 1)) if self.clip else counts
