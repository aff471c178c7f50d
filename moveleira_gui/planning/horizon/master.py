"""The horizon's master LP, on highspy: the least cost of finishing a draft.

It is the paper's (1) to (5), stated as what changes when nothing is made or cut early: a part's
row asks for the draft's net need of that period, and stock variables count what is held beyond it.
Overtime and purchases are allowed at a high price, so that the LP shows what is missing.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from moveleira_gui.models.horizon_data import PeriodPattern
from moveleira_gui.patterns.jit import Array
from moveleira_gui.patterns.job import UNLIMITED
from moveleira_gui.planning.horizon.solution import HorizonSolution
from moveleira_gui.planning.lp.master import INFINITY, quiet_highs, run_simplex

NOISE = 1e-6
TIE = 1e-5  # ties go to cutting late, and to old offcuts


@dataclass(frozen=True)
class HorizonLp:
    """Money is in units of `HorizonData.unit`, and counts only what the master decides."""

    value: float
    usage: dict[PeriodPattern, float]
    part_values: Array  # by period and part
    cycle_values: Array
    sheet_prices: Array  # each stock's price, plus what its scarcity adds
    ahead: Array  # products made before they are due, by period and product
    is_short: bool


class HorizonMaster:
    """With `free_lots`, products that cost less to hold than their parts may be made early.

    With `least_wood`, a proven least cost of each material, it is the LP of the lower bound.
    Otherwise it is tightened for whole cycles: a pattern that can be cut only three more times
    takes a third of a cycle a sheet, however high the saw, and one that cannot be cut is shut.
    """

    def __init__(
        self,
        solution: HorizonSolution,
        *,
        free_lots: bool = False,
        least_wood: Sequence[float] | None = None,
    ) -> None:
        data = solution.data
        self.solution, self.work = solution, 0.0
        self.reserve = np.zeros(data.periods)  # cycles kept out of the LP's reach
        self._exact, self._tie = least_wood is not None, 0.0 if least_wood is not None else TIE
        cheaper = data.products.holding < data.recipes @ data.parts.holding
        self._eager = np.flatnonzero(cheaper & solution.lots.any(axis=0) & free_lots)
        in_eager = data.recipes[self._eager].any(axis=0)
        self._parts = np.flatnonzero((solution.limits[0] > 0) | in_eager)
        self._row_of = np.zeros(len(data.parts.ids), np.int64)
        self._row_of[self._parts] = np.arange(len(self._parts))
        # The initial stock that lots made early may draw on. It cannot be thrown away.
        levels = data.parts.levels(solution.needs - solution.lots @ data.recipes)
        self._spare = ((levels - data.parts.floors) * in_eager)[:, self._parts]
        self._cycle_rows = data.periods * len(self._parts)
        self._stock_rows = self._cycle_rows + data.periods
        self._wood_rows = self._stock_rows + len(data.prices)
        self._lot_rows = self._wood_rows + len(data.jobs)
        self._highs: Any = quiet_highs()
        self._highs.setOptionValue("presolve", "off")
        wood = np.array(least_wood or [-INFINITY] * len(data.jobs)) / data.unit
        lower = np.concatenate(
            [np.zeros(self._wood_rows), wood, -solution.lots[:, self._eager].ravel()]
        )
        none = np.zeros(0, np.int32)
        upper = np.full(len(lower), INFINITY)
        self._highs.addRows(len(lower), lower, upper, 0, none, none, np.zeros(0))
        old = np.array([is_old for job in data.jobs for is_old in job.old], np.bool_)
        self._prices = data.prices / data.unit + self._tie * (2 - old)
        self._add_slack_and_stocks()
        self._first = self._highs.getNumCol()
        self._slots: dict[PeriodPattern, None] = {}
        self._heights = np.zeros(0, np.int64)
        self.restrict()

    @property
    def slots(self) -> list[PeriodPattern]:
        return list(self._slots)

    @property
    def has_early_lots(self) -> bool:
        return bool(len(self._eager))

    def _add_slack_and_stocks(self) -> None:
        data, parts = self.solution.data, len(self._parts)
        holding = data.parts.holding / data.unit + self._tie * data.shares
        for period, price in enumerate(data.overtime_prices / data.unit):
            self._column(price, [self._cycle_rows + period])
        for stock in range(len(data.prices)):
            self._column(data.purchase_price / data.unit, [self._stock_rows + stock])
        self._shortages = self._highs.getNumCol()
        for period in range(data.periods - 1):
            for index, product in enumerate(self._eager.tolist()):
                self._add_early_lot(period, index, product)
        rows = np.arange(self._cycle_rows - parts, dtype=np.int32)
        self._highs.addCols(
            len(rows),
            np.tile(holding[self._parts], data.periods - 1),
            -self._spare[:-1].ravel(),
            np.full(len(rows), INFINITY),
            2 * len(rows),
            2 * rows,
            np.stack([rows, rows + parts], axis=1).ravel(),
            np.tile([-1.0, 1.0], len(rows)),
        )

    def _add_early_lot(self, period: int, index: int, product: int) -> None:
        """One more is made in this period, and one fewer in the next."""
        data, parts, eager = self.solution.data, len(self._parts), len(self._eager)
        own = np.flatnonzero(data.recipes[product])
        rows, each = period * parts + self._row_of[own], data.recipes[product, own]
        lot = self._lot_rows + period * eager + index
        self._column(
            data.products.holding[product] / data.unit,
            [*rows, *(rows + parts), lot, lot + eager],
            [*-each, *each, 1, -1],
        )

    def _column(self, cost: float, rows: Sequence[int], values: Sequence[float] = (-1,)) -> None:
        entries = np.array(rows, np.int32), np.array(values, np.float64)
        self._highs.addCol(cost, 0, INFINITY, len(rows), *entries)

    def heights(self) -> Array:
        """The sheets in one cycle of each pattern of the pool (columns) in each period."""
        solution = self.solution
        stacks = solution.data.stacks[solution.pool.stocks]
        self.work += 2e-8 * solution.data.periods * len(stacks)
        return np.minimum(solution.pool.repeats(self._limits()), stacks)

    def _limits(self) -> Array:
        return UNLIMITED * (self.solution.limits > 0) if self._exact else self.solution.limits

    def restrict(self) -> None:
        """Plan for what the draft now leaves."""
        solution, highs = self.solution, self._highs
        needs = solution.needs[:, self._parts].ravel()
        cycles = (solution.data.capacity - solution.cycles - self.reserve).clip(0)
        held = np.where(
            solution.sheets_left > UNLIMITED // 2, INFINITY, solution.sheets_left.clip(0)
        )
        lower = np.concatenate([needs, np.full(len(cycles) + len(held), -INFINITY)])
        upper = np.concatenate([np.where(self._spare.ravel() > 0, needs, INFINITY), cycles, held])
        highs.changeRowsBounds(len(lower), np.arange(len(lower), dtype=np.int32), lower, upper)
        if self._slots:
            periods, patterns = np.array(self.slots).T
            heights = self.heights()[periods, patterns]
            for k in np.flatnonzero(heights != self._heights).tolist():
                if heights[k]:
                    highs.changeCoeff(
                        self._cycle_rows + periods[k], self._first + k, 1 / heights[k]
                    )
                else:
                    highs.changeColBounds(self._first + k, 0, 0)
            self._heights = heights
            self.work += 1e-6 * len(heights)
        highs.setOptionValue("simplex_strategy", 1)  # new bounds suit the dual simplex

    def add(self, slots: Iterable[PeriodPattern]) -> int:
        """How many of the slots were new and can be cut."""
        solution, data, limits = self.solution, self.solution.data, self._limits()
        heights, costs, starts = [], [], []
        rows: list[int] = []
        values: list[float] = []
        for period, pattern in slots:
            entry = solution.pool[pattern]
            repeats = (limits[period, entry.parts] // entry.counts).min()
            height = min(data.jobs[entry.job].stack, int(repeats))
            if not height or (period, pattern) in self._slots:
                continue
            self._slots[period, pattern] = None
            heights.append(height)
            costs.append(self._prices[entry.stock])
            starts.append(len(rows))
            rows += (period * len(self._parts) + self._row_of[entry.parts]).tolist()
            rows += [self._cycle_rows + period, self._stock_rows + entry.stock]
            values += [*entry.counts.tolist(), 1 / height, 1]
            if self._exact and costs[-1]:
                rows.append(self._wood_rows + entry.job)
                values.append(costs[-1])
        count = len(heights)
        bounds = np.zeros(count), np.full(count, INFINITY)
        entries = np.array(starts, np.int32), np.array(rows, np.int32), np.array(values, np.float64)
        self._highs.addCols(count, np.array(costs), *bounds, len(rows), *entries)
        self._heights = np.concatenate([self._heights, np.array(heights, np.int64)])
        self.work += 2e-5 * count
        return count

    def solve(self) -> HorizonLp:
        data, highs = self.solution.data, self._highs
        run_simplex(highs)
        info, solution = highs.getInfo(), highs.getSolution()
        size = highs.getNumCol() + highs.getNumRow()
        self.work += 8e-4 + size * (1e-6 + 1.5e-8 * max(info.simplex_iteration_count, 0))
        values, duals = np.array(solution.col_value), np.array(solution.row_dual)
        part_values = np.zeros((data.periods, len(data.parts.ids)))
        part_values[:, self._parts] = duals[: self._cycle_rows].reshape(data.periods, -1)
        wood = np.repeat(duals[self._wood_rows : self._lot_rows], [len(j.stock) for j in data.jobs])
        ahead = np.zeros_like(self.solution.lots)
        early = values[self._shortages :][: (data.periods - 1) * len(self._eager)]
        ahead[:-1, self._eager] = early.reshape(data.periods - 1, len(self._eager))
        slots, sheets = self.slots, values[self._first :]
        return HorizonLp(
            value=info.objective_function_value,
            usage={slots[k]: sheets[k] for k in np.flatnonzero(sheets > NOISE).tolist()},
            part_values=part_values,
            cycle_values=(-duals[self._cycle_rows : self._stock_rows]).clip(0),
            sheet_prices=self._prices * (1 - wood) - duals[self._stock_rows : self._wood_rows],
            ahead=ahead,
            is_short=bool(values[: self._shortages].max() > NOISE),
        )
