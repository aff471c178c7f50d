"""When each order of a finished plan is ready: as soon as its last piece is cut.

The search knows only the bucket by whose end an order is ready, and seldom puts one before the
period of its due date. Here the orders take their pieces in turn, cycle by cycle.
"""

import datetime
import itertools
from bisect import bisect_left
from collections.abc import Sequence

import numpy as np

from moveleira_gui.patterns.jit import Array
from moveleira_gui.patterns.job import UNLIMITED
from moveleira_gui.patterns.search.month.load import FIRST_MOMENT
from moveleira_gui.planning.month.data import MonthData
from moveleira_gui.planning.month.runs import Paced
from moveleira_gui.planning.month.solution import MonthSolution


class Pieces:
    """The minutes at which the pieces of each part come off the saw, after those in stock.

    Pieces that are cut too soon for any lot are left out.
    """

    def __init__(self, solution: MonthSolution, timed: Sequence[Paced]) -> None:
        data, initial = solution.data, np.rint(solution.data.horizon.parts.initial).astype(np.int64)
        self._ends: list[list[float]] = [[0.0] for _part in initial]
        self._so_far: list[list[int]] = [[held] for held in initial.tolist()]
        most = np.full_like(solution.needs.owed, UNLIMITED)
        for index, own in enumerate(data.horizon.part_slices if data.has_lots else ()):
            most[:, own] = solution.ceilings(index) + solution.needs.owed[:, own] + initial[own]
        most = most[np.searchsorted(data.buckets.day, data.buckets.day, "right") - 1]
        for stack, cycles, *_start, end in timed:
            bottom, below = data.jobs[stack[0].job], 0
            each = bottom.cycle_minutes(stack[0].column)
            ends = [end - later * each for later in reversed(range(cycles))]
            for index, column, sheets, bucket, _turn in stack:
                cut = [min(max(k * bottom.stack - below, 0), sheets) for k in range(1, cycles + 1)]
                parts, below = column.parts + data.horizon.part_slices[index].start, below + sheets
                for part, copies in zip(parts.tolist(), column.copies.tolist(), strict=True):
                    before, limit = self._so_far[part][-1], int(most[bucket, part])
                    self._ends[part] += ends
                    self._so_far[part] += (
                        max(min(before + copies * n, limit), before) for n in cut
                    )

    def minute(self, part: int, count: int) -> float:
        """Return the minute by which so many pieces of the part have come, in all."""
        return self._ends[part][bisect_left(self._so_far[part], count)]


def ready_minutes(solution: MonthSolution, pieces: Pieces) -> tuple[list[float], Array]:
    """Return the minute at which each order is ready, and the products made by each bucket."""
    data, buckets, lots = solution.data, solution.data.buckets, _Lots(solution)
    kept = [data.terms.kept.get(order, datetime.datetime.max) for order in range(len(data.due))]
    queue = np.lexsort((-data.weights, data.due, lots.buckets)).tolist()
    if data.by_day:  # of two orders that share pieces, the one that had them first keeps them
        queue.sort(key=lambda order: (lots.buckets[order], kept[order]))
    cut = _last_pieces(data, lots, queue, pieces)
    for order in (order for order in queue if order not in data.fixed):
        own = int(buckets.period[lots.buckets[order]])
        for period in range(data.periods.holding(cut[order]), own):
            if lots.bring_forward(order, period):
                break
    periods = buckets.period[lots.buckets]
    earliest = buckets.earliest[buckets.opening[periods]]
    earliest[data.fixed] = buckets.earliest[lots.buckets[data.fixed]].clip(FIRST_MOMENT)
    queue.sort(key=lambda order: lots.buckets[order])
    while True:  # pieces go to the orders as these become ready, which may make some readier still
        ready = np.maximum(_last_pieces(data, lots, queue, pieces), earliest).tolist()
        if queue == (queue := sorted(queue, key=lambda order: (periods[order], ready[order]))):
            return [round(minute, 6) for minute in ready], lots.made


class _Lots:
    """The orders' buckets and the lots, while orders move to earlier periods than the search's."""

    def __init__(self, solution: MonthSolution) -> None:
        self._data, needs = solution.data, solution.needs
        self.buckets, self.made = needs.buckets.copy(), solution.made.copy()
        self._wanted = needs.wanted.copy()
        self._levels = solution.all_levels() - (self.made - needs.made) @ self._data.recipes

    def bring_forward(self, order: int, period: int) -> bool:
        """Have an order ready in an earlier period, with its products made there, if it can be.

        It cannot if a safety stock or another order would then lack pieces. Nor, in a plan without
        lots, if its products cost more to hold until it leaves than their parts do.
        """
        data, product = self._data, self._data.product[order]
        target, source = int(data.buckets.closing[period]), int(self.buckets[order])
        if not data.buckets.takes_orders[target]:
            return False
        levels, own = self._levels[target:].copy(), slice(*data.loose.starts[order : order + 2])
        levels[: source - target, data.loose.places[own]] -= data.loose.counts[own]
        if product >= 0:
            wanted = self._wanted[:, product].copy()
            wanted[target:source] += data.quantity[order]
            made = np.maximum.accumulate(np.maximum(self.made[:, product], wanted))
            more = made - self.made[:, product]
            is_held = more[data.buckets.closing[: data.due_period[order]]].any()
            if more[-1] or (is_held and data.lot_days is None and self._is_dearer_made(product)):
                return False
            levels -= more[target:, None] * data.recipes[product]
        if levels.min(initial=0) < 0:
            return False
        if product >= 0:
            self._wanted[:, product], self.made[:, product] = wanted, made
        self._levels[target:], self.buckets[order] = levels, target
        return True

    def _is_dearer_made(self, product: int) -> bool:
        """Tell whether a product costs more to hold than its parts do."""
        horizon = self._data.horizon
        as_parts = horizon.recipes[product] @ horizon.parts.holding
        return bool(horizon.products.holding[product] > as_parts + 1e-9)


def _last_pieces(data: MonthData, lots: _Lots, queue: Sequence[int], pieces: Pieces) -> list[float]:
    """Return when each order's last piece is cut, or 0 for one that takes finished products."""
    cut, starts = [0.0] * len(queue), data.loose.starts
    loose = np.zeros(len(data.horizon.parts.ids), np.int64)
    ordered = -np.rint(data.horizon.products.initial)
    for period, orders in itertools.groupby(
        queue, lambda k: int(data.buckets.period[lots.buckets[k]])
    ):
        made = (
            lots.made[data.buckets.opening[period] - 1].copy()
            if period
            else np.zeros_like(lots.made[0])
        )
        used = loose + made @ data.recipes
        for order in orders:
            more, own = np.zeros_like(used), slice(starts[order], starts[order + 1])
            more[data.loose.places[own]] = data.loose.counts[own]
            loose = loose + more
            if (product := data.product[order]) >= 0:
                ordered[product] += data.quantity[order]
                lot = max(int(ordered[product] - made[product]), 0)
                made[product] += lot
                more += lot * data.recipes[product]
            used += more
            parts = np.flatnonzero(more).tolist()
            cut[order] = max((pieces.minute(part, used[part]) for part in parts), default=0.0)
    return cut
