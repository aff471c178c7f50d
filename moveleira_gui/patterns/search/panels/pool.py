"""Patterns kept for reuse. When it is full, the one that has gone longest unused gives way."""

from collections.abc import Iterable

import numpy as np

from moveleira_gui.patterns.job import Column, Job

CAPACITY = 2000


class Pool:
    def __init__(self, job: Job, *, timed: bool = False) -> None:
        self._job, self._is_timed = job, timed or job.is_timed
        self.columns: list[Column] = []
        self.counts = np.zeros((len(job.parts), CAPACITY), np.float32)
        self.minutes = np.full(CAPACITY, np.inf, np.float32)  # of a cycle, if the saw has times
        self.stock = np.zeros(CAPACITY, np.int32)
        self._index: dict[tuple[int, bytes], int] = {}
        self._used = np.zeros(CAPACITY, np.int64)
        self._clock = 0

    def add(self, columns: Iterable[Column]) -> list[int]:
        """The place of each column, which now counts as used. Of twins, the quicker stays."""
        places = []
        for column in columns:
            place = self._index.get(column.key)
            if place is None:
                if len(self.columns) < CAPACITY:
                    place = len(self.columns)
                    self.columns.append(column)
                else:
                    place = int(self._used.argmin())
                    del self._index[self.columns[place].key]
                    self.columns[place] = column
                self._index[column.key] = place
                self.counts[:, place], self.stock[place] = column.counts, column.stock
                self.minutes[place] = np.inf
            if self._is_timed:
                minutes = np.float32(self._job.cycle_minutes(column))
                if minutes < self.minutes[place] or column is self.columns[place]:
                    self.columns[place], self.minutes[place] = column, minutes
            self.use([place])
            places.append(place)
        return places

    def use(self, places: list[int]) -> None:
        self._clock += 1
        self._used[places] = self._clock
