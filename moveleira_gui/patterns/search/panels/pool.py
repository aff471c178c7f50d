"""A store of patterns, from which the searches over whole patterns choose."""

from collections.abc import Hashable, Iterable

import numpy as np

from moveleira_gui.patterns.job import Column, Job

CAPACITY = 2000


class Pool:
    """Up to CAPACITY patterns of one job, with tables that kernels read.

    When it is full, the pattern that has gone longest unused gives way. `counts` is
    (parts, CAPACITY), in pieces; `minutes` and `stock` are (CAPACITY,).
    """

    def __init__(self, job: Job, *, timed: bool = False) -> None:
        self._job, self._is_timed = job, timed or job.is_timed
        self.columns: list[Column] = []
        self.counts = np.zeros((len(job.parts), CAPACITY), np.float32)
        self.minutes = np.full(CAPACITY, np.inf, np.float32)  # of a cycle, if the saw has times
        self.stock = np.zeros(CAPACITY, np.int32)
        self._index: dict[Hashable, int] = {}
        self._used = np.zeros(CAPACITY, np.int64)
        self._clock = 0

    def add(self, columns: Iterable[Column]) -> list[int]:
        """Add the columns, mark them as used, and return the place of each.

        Of two columns with the same key, the quicker to cut stays.
        """
        places = []
        for column in columns:
            place = self._index.get(key := self._key(column))
            if place is None:
                if len(self.columns) < CAPACITY:
                    place = len(self.columns)
                    self.columns.append(column)
                else:
                    place = int(self._used.argmin())
                    del self._index[self._key(self.columns[place])]
                self._index[key] = place
                self._store(place, column)
            if self._is_timed:
                minutes = np.float32(self._job.cycle_minutes(column))
                if minutes < self.minutes[place] or column is self.columns[place]:
                    self.columns[place], self.minutes[place] = column, minutes
            self.use([place])
            places.append(place)
        return places

    def _key(self, column: Column) -> Hashable:
        return column.key

    def _store(self, place: int, column: Column) -> None:
        self.columns[place] = column
        self.counts[:, place], self.stock[place] = column.counts, column.stock
        self.minutes[place] = np.inf

    def use(self, places: list[int]) -> None:
        """Mark these places as just used, so that they are the last to give way."""
        self._clock += 1
        self._used[places] = self._clock
