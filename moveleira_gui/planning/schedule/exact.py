"""The dynamic programme over subsets that solves a small order book exactly.

A need is one order's demand for one part. A set has a count of pieces for each need, and is
numbered with those counts as its digits. A way is a cycle that cuts a set: a stock and a stack's
height. A sequence is a path of ways from the empty set to the full one, which pays for its stock
and for each order's lateness as it is completed. This module tabulates the sets and the ways, and
the kernels of `subsets` find the cheapest path.

A panel's pieces are taken to fit a sheet when their area does, so for panels it gives a bound only.
"""

import math
from collections.abc import Iterator
from functools import reduce
from typing import Any, NamedTuple

import numpy as np

from moveleira_gui.patterns.jit import Array
from moveleira_gui.patterns.search.due_dates.subsets import Sets, fill_rest, search
from moveleira_gui.planning.runtime import work
from moveleira_gui.planning.runtime.budget import Budget
from moveleira_gui.planning.schedule.solution import ScheduleData, SequenceSolution
from moveleira_gui.shop.sheet.saw_work import cycles_for

MAX_SETS = 2**20
MAX_CELLS = 2**24  # sets times the stocks and heights that might cut them
SEARCH_SECONDS = 1.0  # the search cannot pause, and Stop must be answered


class Answer(NamedTuple):
    """The programme's lower bound on the cost and, where it is exact, a sequence that meets it."""

    bound: float  # in money; infinite when the stock is too little
    solution: SequenceSolution | None  # None if the programme is a relaxation, or did not end


class Programme:
    """The tables of the subset programme. `work` is the nominal seconds that a solve will take.

    The arrays are built with an axis for each need, so that sums over the needs are broadcast, and
    then flattened to (sets,).
    """

    def __init__(self, data: ScheduleData) -> None:
        self.data, book = data, data.book
        sizes = (book.need_quantity + 1).tolist()
        self._shape, self._strides = sizes[::-1], np.cumprod([1, *sizes])
        self._digits = np.indices(self._shape, sparse=True)[::-1]
        self._counts: list[Any] = [
            sum(self._digits[need] for need in np.flatnonzero(book.need_part == part))
            for part in range(len(data.parts))
        ]
        bits = _bits(data)
        self._fields = np.where(bits > 0, 1 << (np.cumsum(bits) - bits), 0)
        self._guard = int((self._fields << np.maximum(bits - 1, 0)).sum())
        self._orders = np.unique(book.need_order)
        self._too_large = np.ones(self._strides[-1], np.bool_)
        ways = np.concatenate([np.zeros((0, 4)), *self._ways()])
        ways = ways[np.argsort(ways[:, 0], kind="stable")]
        self._cycle, self._stock, self._height = ways[:, :3].astype(np.int64).T
        price = data.tied_prices[self._stock] * self._height + data.tie
        least_price = np.full(len(self._too_large), np.inf)
        np.minimum.at(least_price, self._cycle, price)
        least_time, due = self._least_time(), book.due[self._orders]
        by_due = np.argsort(due).astype(np.int64)
        self._sets = Sets(
            strides=self._strides,
            finished=self._finished(),
            least_time=least_time,
            overdue=np.append(0, np.cumsum(1 << by_due))[np.searchsorted(due[by_due], least_time)],
            least_price=least_price,
            too_large=self._too_large,
            first_way=np.searchsorted(self._cycle, np.arange(len(least_price) + 1)),
            way_price=price,
            way_minutes=ways[:, 3].copy(),
            way_takes=self._fields[self._stock] * self._height,
        )
        # A cycle is tried after every set that leaves room for it.
        tries = reduce(np.multiply, [n - d for n, d in zip(sizes, self._digits, strict=True)])
        self.work = work.SUBSET_STEP * float(self._flat(tries)[1:] @ ~self._too_large[1:])

    @staticmethod
    def suits(data: ScheduleData, seconds: float) -> bool:
        """Tell whether the tables are small enough to build within so many nominal seconds."""
        sizes = data.book.need_quantity + 1
        if np.log2(sizes).sum() > math.log2(MAX_SETS) or _bits(data).sum() > 62:
            return False
        cells = sizes.prod() * (4 + data.heights[data.stock_job].sum())
        return bool(cells <= min(MAX_CELLS, seconds / work.SUBSET_CELL))

    def solve(self, weights: Array, budget: Budget) -> Answer:
        """Return the least stock plus lateness, at `weights` (orders,) in money a minute late."""
        data, sets, count = self.data, self._sets, len(self._too_large)
        book, rest = data.book, np.zeros(count)
        due, weighed = book.due[self._orders], weights[self._orders]
        scratch = np.zeros((3, len(self._strides)), np.int64)
        stride = math.ceil(count / (1 + 100 * self.work))
        for high in range(count - 1, 0, -stride):
            if budget.over:
                return Answer(0.0, None)
            fill_rest(sets, due, weighed, rest, max(high - stride, 0), high, scratch)
        budget.spend(self.work)
        held = int(self._fields @ data.held)
        steps = min(SEARCH_SECONDS, budget.left) / work.LABEL_STEP
        bound, ways = search(sets, due, weighed, rest, held, self._guard, int(steps))
        idle = np.diff(book.first_need) == 0  # such an order is finished at the start
        bound += weights[idle] @ np.maximum(-book.due[idle], 0)
        bound -= 2 * data.tie * book.need_quantity.sum()
        # For sheets, for a saw with times and for capped extras, the programme is a relaxation.
        is_exact = data.all_bars and not data.project.saw.is_timed
        is_exact &= all(job.surplus or not job.extra.any() for job in data.jobs)
        return Answer(bound, self._solution(ways[::-1]) if len(ways) and is_exact else None)

    def _flat(self, values: Array | float) -> Array:
        return np.broadcast_to(values, self._shape).flatten()

    def _pattern(self, job: int, height: int) -> tuple[Array, Array]:
        """Return the area and the cutting minutes, each (sets,), of a job's pieces in a stack."""
        data, size, minutes = self.data, np.zeros(1), np.zeros(1)
        for part in np.flatnonzero(data.part_job == job):
            places = cycles_for(self._counts[part], height)
            size = size + places * data.sizes[part]
            minutes = minutes + places * data.book.minutes[part]
        return self._flat(size), self._flat(minutes)

    def _none_of(self, counts: list[Array]) -> Array:
        """Return (sets,): whether all of these counts are 0."""
        return self._flat(sum(counts) == 0)

    def _ways(self) -> Iterator[Array]:
        """Yield the ways as rows of (set, stock, height, minutes), and update `_too_large`."""
        data = self.data
        for index, job in enumerate(data.jobs):
            own = [self._counts[part] for part in np.flatnonzero(data.part_job == index)]
            others = [self._counts[part] for part in np.flatnonzero(data.part_job != index)]
            is_own = self._none_of(others)
            for height in range(1, data.heights[index] + 1):
                size, minutes = self._pattern(index, height)
                self._too_large &= ~(is_own & (size <= job.room_areas.max()))
                wanted = is_own & ~self._none_of([count >= height for count in own])
                if not job.extra.any():
                    wanted &= self._none_of([count % height for count in own])
                stocks = np.flatnonzero((data.stock_job == index) & (data.held >= height))
                for stock in stocks[np.argsort(data.tied_prices[stocks])]:
                    misfits = np.flatnonzero(~job.fits[stock - data.first_stock[index]])
                    holds = wanted & (size <= data.rooms[stock])
                    sets = np.flatnonzero(holds & self._none_of([own[part] for part in misfits]))
                    times = data.book.cycle_minutes + minutes[sets]
                    yield np.column_stack([sets, 0 * sets + stock, 0 * sets + height, times])
                    if not self._fields[stock]:  # it never runs out, so no dearer stock is needed
                        wanted[sets] = False

    def _finished(self) -> Array:
        """Return (sets,): a bit for each order that the set completes."""
        book, finished = self.data.book, np.zeros(1, np.int64)
        for bit, order in enumerate(self._orders.tolist()):
            needs = range(book.first_need[order], book.first_need[order + 1])
            missing = sum(book.need_quantity[need] - self._digits[need] for need in needs)
            finished = finished + (missing == 0) * np.int64(1 << bit)
        return self._flat(finished)

    def _least_time(self) -> Array:
        """Return (sets,): minutes below which the set cannot be cut."""
        data, time = self.data, np.zeros(len(self._too_large))
        for index, job in enumerate(data.jobs):
            size, minutes = self._pattern(index, data.heights[index])
            cycles = np.ceil(size / job.room_areas.max() * (1 - 1e-12))
            time += minutes + data.book.cycle_minutes * cycles
        return time

    def _solution(self, ways: Array) -> SequenceSolution:
        data, book = self.data, self.data.book
        stacks, last = [], np.zeros(len(book.due), np.int64)
        for position, way in enumerate(ways):
            digits = self._cycle[way] // self._strides[:-1] % (book.need_quantity + 1)
            last[book.need_order[digits > 0]] = position
            counts, height = np.bincount(book.need_part, digits).astype(np.int64), self._height[way]
            parts = np.repeat(np.arange(len(counts)), cycles_for(counts, height))
            stacks.append(data.bar_stack(self._stock[way], parts, int(height)))
        return data.solution(stacks, np.argsort(last, kind="stable"))


def _bits(data: ScheduleData) -> Array:
    """Return the bits that each stock's count takes in the search: 0 if it cannot run out."""
    pieces = np.array([job.demand.sum() for job in data.jobs])[data.stock_job]
    widths = [int(held).bit_length() + 1 for held in data.held]
    return np.where((data.held > 0) & (data.held < pieces), widths, 0)
