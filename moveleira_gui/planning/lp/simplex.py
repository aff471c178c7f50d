"""A linear programme that grows by columns, on highspy: a column takes a tenth of Pyomo's time."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import highspy
import numpy as np

from moveleira_gui.models.highs import quiet_highs
from moveleira_gui.patterns.jit import Array

NOISE = 1e-6  # what the solver's values may be off by
ITERATIONS_A_ROW = 10  # a sound solve seldom takes more
_DUAL, _PRIMAL = 1, 4  # HiGHS's numbers for the two simplex methods
LpColumn = tuple[float, Sequence[int], Sequence[float]]  # its cost, its rows and its entries


class SimplexError(RuntimeError):
    """The solver's failure to reach an optimum. Every master has one, as it has priced slack."""


class Optimum(NamedTuple):
    """A solved LP's objective, primal and dual values, and count of simplex iterations."""

    value: float
    columns: Array  # (columns,): the value of each variable
    duals: Array  # (rows,): the objective's change for a unit more of the row's bound
    iterations: int


class Simplex:
    """An LP that is minimised, and solved again from its last basis after each change."""

    def __init__(self, rows: int) -> None:
        self.highs: Any = quiet_highs()  # its stubs lack `changeRowsBounds`
        self.highs.setOptionValue("presolve", "off")
        self.rows, self.columns, none = rows, 0, np.zeros(0, np.int32)
        self.highs.addRows(rows, np.zeros(rows), np.zeros(rows), 0, none, none, np.zeros(0))

    def add(self, columns: Sequence[LpColumn], lower: Array | float = 0.0) -> None:
        count, starts = len(columns), np.cumsum([0, *(len(c[1]) for c in columns)], dtype=np.int32)
        rows = np.array([row for column in columns for row in column[1]], np.int32)
        entries = np.array([entry for column in columns for entry in column[2]], np.float64)
        costs, bounds = np.array([c[0] for c in columns]), np.zeros(count) + lower
        matrix = len(rows), starts[:-1], rows, entries
        self.highs.addCols(count, costs, bounds, np.full(count, np.inf), *matrix)
        self.columns += count

    def add_rows(self, rows: Sequence[Mapping[int, float]]) -> None:
        """Add rows whose sums may not fall below 0. Each maps its columns to their entries."""
        count, starts = len(rows), np.cumsum([0, *map(len, rows)], dtype=np.int32)
        columns = np.array([column for row in rows for column in row], np.int32)
        entries = np.array([entry for row in rows for entry in row.values()], np.float64)
        matrix = len(columns), starts[:-1], columns, entries
        self.highs.addRows(count, np.zeros(count), np.full(count, np.inf), *matrix)
        self.highs.setOptionValue("simplex_strategy", _DUAL)
        self.rows += count

    def bound_rows(self, lower: Array, upper: Array) -> None:
        self.highs.changeRowsBounds(self.rows, np.arange(self.rows, dtype=np.int32), lower, upper)
        self.highs.setOptionValue("simplex_strategy", _DUAL)

    def solve(self) -> Optimum:
        """Return the optimum, or raise `SimplexError` after three failed tries.

        From a stale basis HiGHS can cycle for ever. So each try has a limit on iterations, and the
        later ones start afresh, by the dual method and then by the primal.
        """
        highs, usual = self.highs, ITERATIONS_A_ROW * (self.rows + 200)
        for most, next_method in ((usual, _DUAL), (5 * usual, _PRIMAL), (25 * usual, _PRIMAL)):
            highs.setOptionValue("simplex_iteration_limit", most)
            has_run = highs.run() != highspy.HighsStatus.kError
            if has_run and highs.getModelStatus() == highspy.HighsModelStatus.kOptimal:
                highs.setOptionValue("simplex_strategy", _PRIMAL)  # it suits new columns
                info, found = highs.getInfo(), highs.getSolution()
                values = np.array(found.col_value), np.array(found.row_dual)
                return Optimum(info.objective_function_value, *values, info.simplex_iteration_count)
            status = highs.modelStatusToString(highs.getModelStatus())
            highs.clearSolver()
            highs.setOptionValue("simplex_strategy", next_method)
        raise SimplexError(status)
