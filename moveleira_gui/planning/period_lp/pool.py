"""The patterns found so far, of all materials. Any of them may be cut in any period."""

import numpy as np

from moveleira_gui.models.horizon_data import HorizonData, PooledPattern
from moveleira_gui.patterns.jit import Array
from moveleira_gui.patterns.job import Column


class HorizonPool:
    """A growing list of distinct patterns, each known by its index.

    Their parts are also kept in flat arrays, so that a sum over all patterns is one operation.
    """

    def __init__(self, data: HorizonData) -> None:
        self.data = data
        self.entries: list[PooledPattern] = []
        self._known: dict[tuple[int, tuple[int, bytes]], int] = {}
        self._parts = self._counts = self._starts = self._stocks = np.zeros(0, np.int64)

    def __len__(self) -> int:
        return len(self.entries)

    def __getitem__(self, pattern: int) -> PooledPattern:
        return self.entries[pattern]

    def add(self, job: int, column: Column) -> int:
        """Add a material's pattern if it is new, and return its index. It must hold a piece."""
        pattern = self._known.setdefault((job, column.key), len(self.entries))
        if pattern == len(self.entries):
            column = self.data.jobs[job].library.get(column.key, (column, 0))[0]
            stock = self.data.stock_slices[job].start + column.stock
            numbered = column.parts + self.data.part_slices[job].start
            self.entries.append(PooledPattern(job, column, stock, numbered, column.copies))
        return pattern

    def columns_of(self, job: int) -> list[Column]:
        return [entry.column for entry in self.entries if entry.job == job]

    def clipped(self, pattern: int, limits: Array) -> int | None:
        """Return the index of the pattern without its pieces beyond the limits; None if empty."""
        job, column = self[pattern][:2]
        column = self.data.jobs[job].clipped(column, limits[self.data.part_slices[job]])
        return self.add(job, column) if len(column.places) else None

    @property
    def stocks(self) -> Array:
        """Return each pattern's stock, as (patterns,), numbered through all materials."""
        self._flatten()
        return self._stocks

    def worth(self, values: Array) -> Array:
        """Return the patterns' worths as (rows, patterns), for pieces' values (rows, parts)."""
        self._flatten()
        return self._over_parts(np.add, values[:, self._parts] * self._counts)

    def repeats(self, limits: Array) -> Array:
        """Return the sheets that fit limits (rows, parts) on the pieces, as (rows, patterns)."""
        self._flatten()
        return self._over_parts(np.minimum, limits[:, self._parts] // self._counts)

    def _over_parts(self, operation: np.ufunc, table: Array) -> Array:
        return operation.reduceat(table, self._starts, axis=1) if self.entries else table

    def _flatten(self) -> None:
        new = self.entries[len(self._starts) :]
        if new:
            starts = np.cumsum([len(self._parts), *(len(entry.parts) for entry in new[:-1])])
            self._starts = np.concatenate([self._starts, starts])
            self._stocks = np.concatenate([self._stocks, [entry.stock for entry in new]])
            self._parts = np.concatenate([self._parts, *(entry.parts for entry in new)])
            self._counts = np.concatenate([self._counts, *(entry.counts for entry in new)])
