"""A plan over periods as the search holds it: lots, the sheets chosen, and what is left to cut."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from moveleira_gui.models.horizon_data import HorizonData, PeriodPattern
from moveleira_gui.patterns.jit import Array
from moveleira_gui.patterns.surplus import without_surplus
from moveleira_gui.planning.period_lp.pool import HorizonPool
from moveleira_gui.shop.sheet.saw_work import cycles_for


class HorizonSolution:
    """A plan over periods, which `take` builds up run by run.

    It may take more cycles or sheets than there are: that measures what is missing.

    - `lots` (periods, products): the products that are made.
    - `runs`: the sheets of each pair of a period and a pattern of the pool.
    - `cycles` (periods,): the saw's cycles.
    - `sheets` (periods, stocks): the sheets or bars that are cut.
    - `pieces` (periods, parts): the pieces that they give.
    """

    def __init__(
        self,
        data: HorizonData,
        pool: HorizonPool,
        lots: Array,
        runs: Mapping[PeriodPattern, int] | None = None,
    ) -> None:
        self.data, self.pool, self.lots = data, pool, lots
        self.runs: dict[PeriodPattern, int] = {}
        self.cycles = np.zeros(data.periods, np.int64)
        self.sheets = np.zeros((data.periods, len(data.prices)), np.int64)
        self.pieces = np.zeros((data.periods, len(data.parts.ids)), np.int64)
        self._owed = np.cumsum(data.needs(lots), axis=0)
        self._limits: Array | None = None
        for (period, pattern), count in (runs or {}).items():
            self.take(period, pattern, count)

    def take(self, period: int, pattern: int, count: int) -> None:
        """Cut `count` more sheets of a pooled pattern in a period, if that is above 0."""
        if count <= 0:
            return
        entry, before = self.pool[pattern], self.runs.get((period, pattern), 0)
        stack = self.data.jobs[entry.job].stack
        self.runs[period, pattern] = before + int(count)
        self.cycles[period] += cycles_for(before + count, stack) - cycles_for(before, stack)
        self.sheets[period, entry.stock] += count
        self.pieces[period, entry.parts] += count * entry.counts
        self._limits = None

    @property
    def needs(self) -> Array:
        """Return what each period adds to the pieces still to cut, as (periods, parts)."""
        return -np.diff(self.limits, axis=0, append=0)

    @property
    def limits(self) -> Array:
        """Return the pieces that each period can still usefully cut, as (periods, parts).

        They are for itself and for the later periods, so row 0 is all that is left to cut.
        """
        if self._limits is None:
            short = (self._owed - np.cumsum(self.pieces, axis=0)).clip(0)
            so_far = np.maximum.accumulate(short, axis=0)
            self._limits = so_far[-1] - so_far + np.diff(so_far, axis=0, prepend=0)
        return self._limits

    def repeats(self, period: int, pattern: int) -> int:
        """Return the sheets of a pattern that a period can cut without a needless piece."""
        entry = self.pool[pattern]
        return int((self.limits[period, entry.parts] // entry.counts).min())

    @property
    def cycles_left(self) -> Array:
        return np.asarray(self.data.capacity - self.cycles).astype(np.int64)

    @property
    def sheets_left(self) -> Array:
        return np.asarray(self.data.held - self.sheets.sum(axis=0))

    @property
    def overtime(self) -> Array:
        """Return the cycles beyond each period's capacity."""
        return (-self.cycles_left).clip(0)

    @property
    def purchases(self) -> Array:
        """Return the sheets or bars beyond what is held of each stock."""
        return (-self.sheets_left).clip(0)

    @property
    def fits(self) -> bool:
        return not self.overtime.any() and not self.purchases.any()

    @property
    def cost(self) -> float:
        return self.data.cost(self.lots, self.pieces, self.sheets.sum(axis=0))

    @property
    def rank(self) -> tuple[float, ...]:
        """Return the key by which plans are compared, where less is better.

        It has purchases, overtime, how early that overtime is, cost, sheets, cycles and runs, in
        this order. Overtime is best left for late, when the orders are less certain.
        """
        overtime = self.overtime
        early = overtime @ np.arange(len(overtime), 0, -1)
        missing = (self.purchases.sum(), overtime.sum(), early)
        figures = (*missing, round(self.cost, 6), self.sheets.sum(), self.cycles.sum())
        return (*map(float, figures), len(self.runs))

    def without_surplus(self) -> HorizonSolution:
        """Return the plan with needless pieces left out of its earliest sheets.

        That may split a stack, and so add a cycle.
        """
        data, pool = self.data, self.pool
        trimmed = HorizonSolution(data, pool, self.lots)
        for period in reversed(range(data.periods)):
            own = [(pool[pattern], n) for (t, pattern), n in self.runs.items() if t == period]
            for index, job in enumerate(data.jobs):
                useful = job.remaining(trimmed.limits[period, data.part_slices[index]])
                runs = [(entry.column, count) for entry, count in own if entry.job == index]
                for column, count in without_surplus(useful, runs):
                    if len(column.places):
                        trimmed.take(period, pool.add(index, column), count)
        return trimmed
