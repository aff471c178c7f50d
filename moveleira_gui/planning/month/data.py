"""The month's problem as arrays: the horizon's data, with each period parted into buckets."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from moveleira_gui.models.horizon_data import HorizonData, Items
from moveleira_gui.patterns.jit import Array
from moveleira_gui.patterns.job import UNLIMITED, Job, PatternRun
from moveleira_gui.patterns.search.month.load import FIRST_MOMENT, Load
from moveleira_gui.patterns.search.month.shifts import Lists
from moveleira_gui.planning.month.params import PARAMS
from moveleira_gui.shop.plan.month import by_period
from moveleira_gui.shop.plan.set_up import Pace
from moveleira_gui.shop.project.deadlines import Deadlines
from moveleira_gui.shop.project.demand import asks
from moveleira_gui.shop.project.nouns import Project
from moveleira_gui.shop.project.periods import Periods


def lists_of(rows: Iterable[Mapping[int, int]]) -> Lists:
    listed = list(rows)
    return Lists(
        np.cumsum([0, *map(len, listed)], dtype=np.int64),
        np.array([place for row in listed for place in row], np.int64),
        np.array([count for row in listed for count in row.values()], np.int64),
    )


class MonthData:
    """Periods beyond the first `stated` are spare. They keep the last stated safety stocks."""

    def __init__(self, project: Project, periods: Periods, jobs: Sequence[Job], stated: int):
        self.project, self.periods, self.jobs, self.stated = project, periods, tuple(jobs), stated
        self.deadlines = Deadlines.of(project)
        self.due = np.array(self.deadlines.due, np.float64)
        self.weights = np.array(self.deadlines.weights, np.float64) * np.isfinite(self.due)
        self.firmness = np.array(self.deadlines.firmness, np.float64)
        self.due_period = np.array([periods.of_order(o) for o in project.orders], np.int64)
        self.due_period = self.due_period.clip(0, stated - 1)
        horizon = HorizonData.of(by_period(project, periods, self.due_period.tolist()), jobs)
        for items in (horizon.products, horizon.parts):
            items.floors[stated:] = items.floors[stated - 1]
        self.horizon, self.recipes = horizon, horizon.recipes.astype(np.int64)
        self._read_orders()
        self._make_buckets()
        saw, unit = project.saw, self.unit
        self.minute_price, self.setup = saw.hour_cost / 60, float(saw.setup_minutes)
        # Where the saw is cheap, these two keep the search from needless set-ups and cycles.
        weight = unit * (PARAMS.tiny_weight if self.is_tiny else 1)
        self.setup_price = max(PARAMS.least_setup * weight - self.minute_price * self.setup, 0.0)
        self.cycle_price = float(saw.cycle_cost or PARAMS.free_cycle * weight * (not saw.hour_cost))
        self.change_price = PARAMS.change_price * unit
        self.cycle = 1.0 + saw.cycle_minutes + saw.turn_seconds / 30  # about one, in minutes

    def timed(self, index: int, run: PatternRun, free: float) -> Iterator[tuple[int, float]]:
        """Yield the sheets and the end of each cycle of a job's run, set up from minute `free`."""
        job, (column, sheets) = self.jobs[index], run
        pace = Pace(self.setup, job.cycle_minutes(column))
        for cycles, left in enumerate(range(sheets, 0, -job.stack), 1):
            yield min(job.stack, left), free + pace.minutes(cycles)

    def _read_orders(self) -> None:
        products = {code: k for k, code in enumerate(self.horizon.products.ids)}
        parts = {code: k for k, code in enumerate(self.horizon.parts.ids)}
        asked = [asks(self.project, order) for order in self.project.orders]
        items = [order.item for order in self.project.orders]
        self.product = np.array([products.get(item, -1) for item in items], np.int64)
        wholes = (each[item] * (item in products) for each, item in zip(asked, items, strict=True))
        self.quantity = np.fromiter(wholes, np.int64)
        self.loose = lists_of({parts[p]: n for p, n in a.items() if p in parts} for a in asked)

    def _make_buckets(self) -> None:
        periods, orders = self.periods, len(self.due)
        own = np.bincount(self.due_period, minlength=len(periods))
        sizes = (np.maximum(own, orders // len(periods)) + 2).clip(*PARAMS.buckets)
        if self._is_short:
            sizes[:] = orders + 1
        if self.is_capped:
            sizes[:] = 1
        self.period = np.repeat(np.arange(len(periods), dtype=np.int64), sizes)
        self.closing = np.cumsum(sizes) - 1  # each period's last bucket
        self.opening = self.closing - sizes + 1
        self.is_close = np.isin(np.arange(len(self.period)), self.closing).astype(np.int64)
        # By bucket, the first minute at which an order counts as ready in its period.
        self.earliest = np.array(periods.opens)[self.period] + np.where(
            self.period, FIRST_MOMENT, 0
        )
        self.closes_left = (len(periods) - self.period).astype(np.float64)
        latest = np.array([periods.with_time(period) for period in range(len(periods))])
        self.takes_orders = (latest[self.period] == self.period).astype(np.int64)
        period, is_dated = latest[self.due_period], np.isfinite(self.due)
        self.first = self.opening[period]
        self.last = self.closing[np.where(is_dated, latest[-1], period)]
        self.home = self.buckets_at(np.where(is_dated, self.due, np.inf), period)

    def asked(self) -> tuple[Array, Array]:
        """The products and the loose parts (columns) of each order."""
        orders, (starts, places, counts) = np.arange(len(self.due)), self.loose
        products = (self.product[:, None] == np.arange(len(self.recipes))) * self.quantity[:, None]
        parts = np.zeros((len(orders), len(self.horizon.parts.ids)), np.int64)
        parts[orders.repeat(np.diff(starts)), places] = counts
        return products, parts

    @property
    def _is_short(self) -> bool:
        return max(len(self.due), len(self.periods)) <= PARAMS.few_orders

    @property
    def is_tiny(self) -> bool:
        return self._is_short and self.totals[1].sum() <= PARAMS.tiny_pieces

    @property
    def is_capped(self) -> bool:
        """Under a cap on piles, a period's materials and windows must follow each other."""
        return 0 < (self.project.saw.piles or 0) < sum(len(job.parts) for job in self.jobs)

    def buckets_at(self, minutes: Array, period: Array) -> Array:
        """Orders that are wanted at these minutes, spread over their periods' buckets in turn."""
        buckets = self.closing[period].copy()
        for own in np.unique(period).tolist():
            orders = np.flatnonzero((period == own) & (minutes < self.periods.closes[own]))
            distinct, rank = np.unique(minutes[orders], return_inverse=True)
            room = self.closing[own] - self.opening[own]
            places = ((rank + 1) * room / max(len(distinct), 1) - 0.5).astype(np.int64)
            buckets[orders] = self.opening[own] + places
        return buckets

    @cached_property
    def unit(self) -> float:
        """A usual sheet's price."""
        sheets = np.array([job.demand @ job.areas / job.room_areas.max() for job in self.jobs])
        prices = np.array([job.costs.max() for job in self.jobs])
        return float(sheets @ prices / max(sheets.sum(), 1e-9)) or 1.0

    @cached_property
    def overtime_price(self) -> float:
        return PARAMS.overtime_price * self.unit / self.cycle

    @cached_property
    def totals(self) -> tuple[Array, Array]:
        """The most products and pieces that a plan needs: those with no order late."""
        needs = Needs(self, self.home)
        return needs.made[-1], needs.pieces

    @cached_property
    def floors_fall(self) -> bool:
        """Whether a safety stock falls, so that a late order can take what it lets go of."""
        items = (self.horizon.products, self.horizon.parts)
        return any((np.diff(each.floors, axis=0) < 0).any() for each in items)

    def whole(self, index: int, needs: Needs | None = None) -> Job:
        """Return a material's job with all that these needs take of it, or the most that any do."""
        pieces = needs.pieces if needs else self.totals[1]
        return self.jobs[index].remaining(pieces[self.horizon.part_slices[index]])

    def floors(self, items: Items) -> Array:
        """By bucket, less the initial stock. Only a period's close has a safety stock."""
        floors = items.floors[self.period] * self.is_close[:, None] - items.initial
        return np.rint(floors).astype(np.int64)

    def weighed_within(self, buckets: Array, marks: Array) -> Array:
        """Return the orders from the first mark to the last whose lateness weighs anything."""
        return np.flatnonzero((self.weights > 0) & (buckets >= marks[0]) & (buckets <= marks[-1]))

    def load(self, buckets: Array, minutes: Array, cycles: Array, marks: Array) -> Load:
        """Of these buckets alone, which are whole periods' and hold all their orders."""
        orders = self.weighed_within(buckets, marks)
        return self.load_of(orders, np.searchsorted(marks, buckets[orders]), minutes, cycles, marks)

    def load_of(
        self, orders: Array, buckets: Array, minutes: Array, cycles: Array, marks: Array
    ) -> Load:
        limits = (self.periods.opens, self.periods.closes, self.periods.cycles)
        opens, closes, most = (np.array(each, np.float64) for each in limits)
        due = self.due[orders].clip(None, UNLIMITED)
        return Load(
            *(self.period[marks], opens, closes, most, due, self.weights[orders], buckets),
            *(minutes[marks], cycles[marks], np.zeros(len(marks)), self.cycle),
        )

    def with_jobs(self, jobs: Sequence[Job]) -> MonthData:
        """The same month, with more stock."""
        data = object.__new__(MonthData)
        prices = np.concatenate([job.costs for job in jobs])
        horizon = replace(self.horizon, jobs=tuple(jobs), prices=prices)
        vars(data).update(vars(self), jobs=tuple(jobs), horizon=horizon)
        return data

    def lots_of(self, made: Array) -> list[Counter[str]]:
        lots = np.diff(made[self.closing], axis=0, prepend=0).tolist()
        return [+Counter(dict(zip(self.horizon.products.ids, row, strict=True))) for row in lots]


class Needs:
    """What must exist by each bucket (rows), with the orders in these buckets.

    Products are made as late as can be, or as early as `made` has them, and never beyond the need.
    Where a safety stock falls, the need of the whole month depends on the orders' buckets.
    """

    def __init__(self, data: MonthData, buckets: Array, made: Array | None = None) -> None:
        self.buckets, horizon, count = buckets, data.horizon, len(data.period)
        self.ordered = np.zeros((count, len(data.recipes)), np.int64)
        whole = data.product >= 0
        np.add.at(self.ordered, (buckets[whole], data.product[whole]), data.quantity[whole])
        self.ordered = self.ordered.cumsum(axis=0)
        self.wanted = self.ordered + data.floors(horizon.products)
        self.made = np.maximum.accumulate(self.wanted.clip(0), axis=0)
        if made is not None:
            self.made = made.clip(self.made, self.made[-1])
        loose = np.zeros((count, len(horizon.parts.ids)), np.int64)
        starts, parts, counts = data.loose
        np.add.at(loose, (buckets.repeat(np.diff(starts)), parts), counts)
        used = loose.cumsum(axis=0) + np.rint(self.made @ horizon.recipes).astype(np.int64)
        self.owed = used + data.floors(horizon.parts)
        self.pieces = self.owed.max(axis=0).clip(0)  # of each part, over the whole month
        products = (horizon.products.initial + self.made - self.ordered)[data.closing]
        held = (products @ horizon.products.holding).sum()
        held += ((horizon.parts.initial - used[data.closing]) @ horizon.parts.holding).sum()
        # Each piece that is cut then adds its holding at every later close.
        self.cost = float(self.made[-1] @ horizon.making + held)
        self.marks = np.union1d(buckets, data.closing)  # the buckets at which anything is needed
        self.mark_of = self.marks[np.searchsorted(self.marks, np.arange(count))].tolist()
