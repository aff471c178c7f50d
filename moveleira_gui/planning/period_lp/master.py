"""The master LP over periods: the least cost of finishing a solution.

It chooses the sheets y[t, j] of pattern j in period t, and the pieces s[t, i] of part i that are
held beyond the need, at the least cost of sheets and holding:

    sum over j of copies[j, i] * y[t, j] + s[t - 1, i] - s[t, i] >= needs[t, i]
    sum over j of y[t, j] / height[t, j] <= the cycles left in period t
    sum over t, and j of one stock, of y[t, j] <= the sheets left of that stock

This is (1) to (5) of the paper that `horizon.paper` follows, stated as the change from making and
cutting everything as late as possible. Overtime and purchases relax the last two rows at a high
price, so the LP shows what is missing. A slot is a pair (t, j), and one column of the LP.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from moveleira_gui.models.horizon_data import PeriodPattern
from moveleira_gui.patterns.jit import Array
from moveleira_gui.patterns.job import UNLIMITED
from moveleira_gui.planning.lp.simplex import NOISE, LpColumn, Simplex
from moveleira_gui.planning.period_lp.params import PARAMS
from moveleira_gui.planning.period_lp.solution import HorizonSolution
from moveleira_gui.planning.runtime import work


@dataclass(frozen=True)
class HorizonLp:
    """A solution of the master LP, with its duals.

    Money is in units of `HorizonData.unit`, and counts only what the master decides.
    """

    value: float
    usage: dict[PeriodPattern, float]  # the sheets of each slot that is used, in fractions
    part_values: Array  # (periods, parts): the money that a piece is worth
    cycle_values: Array  # (periods,): the money that one more cycle would save
    sheet_prices: Array  # (stocks,): a sheet's price, plus what its scarcity adds
    ahead: Array  # (periods, products): those made before they are due, and held at the close
    is_short: bool  # whether it takes overtime or buys stock
    more_duals: Array  # (more rows,): the duals of a subclass's own rows


class HorizonMaster:
    """The LP over the slots added so far, for what `solution` still has to cut.

    With `free_lots`, products that cost less to hold than their parts may be made early. With
    `least_wood` (jobs,), a proven least cost of each material, it is the LP of `horizon.bound`.
    Otherwise it is tightened for whole cycles: a pattern that can be cut only three more times
    takes a third of a cycle a sheet, however high the saw, and one that cannot be cut is shut.

    - `reserve` (periods,): cycles that the LP may not use. Call `restrict` after changing it.
    - `early` (early products,): the indices of the products that may be made early.
    - `work`: the nominal seconds that its steps have taken.
    """

    more_rows = np.zeros(0)  # (more rows,): the upper limits of a subclass's own rows

    def __init__(
        self, solution: HorizonSolution, free_lots: bool = False, least_wood: Array | None = None
    ) -> None:
        data, lots = solution.data, solution.lots
        self.solution, self.work, self._is_bound = solution, 0.0, least_wood is not None
        self.reserve = np.zeros(data.periods)  # cycles kept out of the LP's reach
        self.early = np.flatnonzero(data.pays_early & free_lots & (lots.any(0) | self._is_bound))
        in_early = data.recipes[self.early].any(axis=0)
        # An early lot can take parts that a safety stock holds, and these must then be cut anew.
        more = (data.most_needs - data.needs(lots).sum(axis=0)).clip(0)
        self._more = in_early * (UNLIMITED if self._is_bound else more)
        self._parts = np.flatnonzero((solution.limits[0] > 0) | in_early)
        self._row_of = np.zeros(len(data.parts.ids), np.int64)
        self._row_of[self._parts] = np.arange(len(self._parts))
        # The stock that early lots may draw on. It cannot be thrown away.
        levels = data.parts.levels(solution.needs - lots @ data.recipes)
        self._spare = ((levels - data.parts.floors) * in_early)[:, self._parts].ravel()
        self._cycle_rows = data.periods * len(self._parts)
        self._stock_rows = self._cycle_rows + data.periods
        self._wood_rows = self._stock_rows + len(data.prices)
        self._lot_rows = self._wood_rows + len(data.jobs)
        wood = np.full(len(data.jobs), -np.inf) if least_wood is None else least_wood / data.unit
        self._last_rows = np.append(wood, -lots[:, self.early])
        self._more_rows = self._wood_rows + len(self._last_rows)
        self._lp = Simplex(self._more_rows + len(self.more_rows))
        tie = PARAMS.tie * (not self._is_bound)
        old = np.array([is_old for job in data.jobs for is_old in job.old], np.bool_)
        self._prices = data.prices / data.unit + tie * (2 - old)
        shortages = np.append(data.overtime_prices, [data.purchase_price] * len(data.prices))
        shortages /= data.unit
        self._lp.add([(price, [self._cycle_rows + k], [-1]) for k, price in enumerate(shortages)])
        self._shortages = len(shortages)
        self._lp.add(list(self._early_lots()))
        self._lp.add(list(self._part_stocks(tie)), -self._spare)
        # Until it has patterns of priced stock, the LP can only meet the least cost by paying it.
        self._lp.add([(1, [row], [1]) for row in range(self._wood_rows, self._lot_rows)])
        self._lp.add(list(self._more_columns()))
        self._first = self._lp.columns
        self.slots: dict[PeriodPattern, None] = {}
        self._heights = np.zeros(0, np.int64)
        self.restrict()

    def _early_lots(self) -> Iterator[LpColumn]:
        """Yield the columns that make one more product in a period, and one fewer in the next.

        In the last period that is a product which nobody ordered: the search makes none, but the
        bound must allow for them.
        """
        data, parts, count = self.solution.data, len(self._parts), len(self.early)
        for period in range(data.periods - (not self._is_bound)):
            for index, product in enumerate(self.early.tolist()):
                own, cost = np.flatnonzero(data.recipes[product]), data.products.holding[product]
                rows, each = period * parts + self._row_of[own], data.recipes[product, own]
                lot = self._lot_rows + period * count + index
                if period + 1 < data.periods:
                    both = [*rows, lot, *(rows + parts), lot + count]
                    yield cost / data.unit, both, [*-each, 1, *each, -1]
                else:
                    yield (cost + data.making[product]) / data.unit, [*rows, lot], [*-each, 1]

    def _part_stocks(self, tie: float) -> Iterator[LpColumn]:
        """Yield the columns that hold a piece from each period into the next."""
        data, parts = self.solution.data, len(self._parts)
        holding = np.outer(self._closes(), data.parts.holding / data.unit)
        for row, cost in enumerate((holding + tie * data.shares)[:, self._parts].ravel().tolist()):
            is_last = row + parts >= self._cycle_rows
            yield (cost, [row], [-1]) if is_last else (cost, [row, row + parts], [-1, 1])

    def _closes(self) -> Array:
        """Return (periods,): 1 where stock pays for being held at the period's end, else 0."""
        return np.ones(self.solution.data.periods)

    def _more_columns(self) -> Iterator[LpColumn]:
        """Yield a subclass's own columns."""
        return iter(())

    def _with_time(self, column: LpColumn, slot: PeriodPattern, repeats: int) -> LpColumn:
        """Return a slot's column, to which a subclass may add the saw's time."""
        return column

    def saw_values(self, lp: HorizonLp, period: int) -> tuple[float, float]:
        """Return what any cycle costs in the period at the duals, and what each minute adds."""
        return float(lp.cycle_values[period]), 0.0

    def saw_prices(self, lp: HorizonLp, heights: Array) -> Array:
        """Return the saw's share in the price of a sheet, as (periods, pooled patterns)."""
        return np.asarray(lp.cycle_values[:, None] / heights.clip(1))

    @property
    def limits(self) -> Array:
        """Return the most pieces that each period has any use for, as (periods, parts)."""
        return self.solution.limits + self._more

    def heights(self) -> Array:
        """Return the sheets in one cycle, as (periods, pooled patterns); 0 where none is of use."""
        data, pool = self.solution.data, self.solution.pool
        self.work += work.POOL_HEIGHT * data.periods * len(pool)
        return np.minimum(pool.repeats(self._stack_limits()), data.stacks[pool.stocks])

    def _stack_limits(self) -> Array:
        return UNLIMITED * (self.limits > 0) if self._is_bound else self.limits

    def restrict(self) -> None:
        """Update the LP to the needs, cycles and sheets that the solution now leaves."""
        solution, highs, left = self.solution, self._lp.highs, self.solution.sheets_left
        needs = solution.needs[:, self._parts].ravel()
        cycles = (solution.data.capacity - solution.cycles - self.reserve).clip(0)
        most = np.append(cycles, np.where(left > UNLIMITED // 2, np.inf, left.clip(0)))
        exact = np.where(self._spare > 0, needs, np.inf)
        free = np.full(len(self._last_rows), np.inf)
        lower = np.concatenate([needs, np.full(len(most), -np.inf), self._last_rows])
        lower = np.append(lower, np.full(len(self.more_rows), -np.inf))
        self._lp.bound_rows(lower, np.concatenate([exact, most, free, self.more_rows]))
        if self.slots:
            periods, patterns = np.array(list(self.slots)).T
            heights = self.heights()[periods, patterns]
            for k in np.flatnonzero(heights != self._heights).tolist():
                if heights[k]:
                    row = self._cycle_rows + periods[k]
                    highs.changeCoeff(row, self._first + k, 1 / heights[k])
                else:
                    highs.changeColBounds(self._first + k, 0, 0)
            self._heights = heights
            self.work += work.HORIZON_CHANGED_COLUMN * len(heights)

    def add(self, slots: Iterable[PeriodPattern]) -> int:
        """Add a column for each slot that is new and can be cut, and return how many there were."""
        data, limits, heights = self.solution.data, self._stack_limits(), []
        columns: list[LpColumn] = []
        for period, pattern in slots:
            entry = self.solution.pool[pattern]
            repeats = (limits[period, entry.parts] // entry.counts).min()
            height = min(data.jobs[entry.job].stack, int(repeats))
            if not height or (period, pattern) in self.slots:
                continue
            self.slots[period, pattern], price = None, self._prices[entry.stock]
            rows = (period * len(self._parts) + self._row_of[entry.parts]).tolist()
            rows += [self._cycle_rows + period, self._stock_rows + entry.stock]
            entries: Sequence[float] = [*entry.counts.tolist(), 1 / height, 1]
            if self._is_bound and price:
                rows, entries = [*rows, self._wood_rows + entry.job], [*entries, price]
            heights.append(height)
            columns.append(self._with_time((price, rows, entries), (period, pattern), int(repeats)))
        self._lp.add(columns)
        self._heights = np.append(self._heights, np.array(heights, np.int64))
        self.work += work.HORIZON_COLUMN * len(columns)
        return len(columns)

    def solve(self) -> HorizonLp:
        """Solve the LP over its present columns, and return the solution with its duals."""
        data, size = self.solution.data, self._lp.columns + self._lp.rows
        value, values, duals, iterations = self._lp.solve()
        self.work += work.HORIZON_SOLVE.of(size) + work.HORIZON_ITERATION * size * iterations
        part_values = np.zeros((data.periods, len(data.parts.ids)))
        part_values[:, self._parts] = duals[: self._cycle_rows].reshape(data.periods, -1)
        wood = np.repeat(duals[self._wood_rows : self._lot_rows], [len(j.stock) for j in data.jobs])
        ahead, shape = np.zeros_like(self.solution.lots), (data.periods - 1, len(self.early))
        ahead[:-1, self.early] = values[self._shortages :][: shape[0] * shape[1]].reshape(shape)
        slots, sheets = list(self.slots), values[self._first :]
        return HorizonLp(
            value=value,
            usage={slots[k]: sheets[k] for k in np.flatnonzero(sheets > NOISE).tolist()},
            part_values=part_values,
            cycle_values=(-duals[self._cycle_rows : self._stock_rows]).clip(0),
            sheet_prices=self._prices * (1 - wood) - duals[self._stock_rows : self._wood_rows],
            ahead=ahead,
            is_short=bool(values[: self._shortages].max() > NOISE),
            more_duals=duals[self._more_rows :],
        )
