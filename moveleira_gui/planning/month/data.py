"""The month's problem as arrays, and what must be cut by when for one choice of the orders' times.

Time is parted into periods, such as weeks, and each period into a few buckets. A bucket has no
length of its own. It holds runs of patterns, and the orders that are ready once those are cut. The
saw works through a period's buckets in turn, so a bucket ends at its period's opening plus the
minutes of all runs up to it. A plan thus gives a bucket to each order and to each run.

The orders' buckets alone fix the needs. By the end of bucket b, counting from the start:

    wanted[b] = ordered[b] + the products' safety stock - their initial stock
    made[b]   = the most of 0 and wanted[0], ..., wanted[b]
    owed[b]   = made[b] @ recipes + loose pieces[b] + the parts' safety stock - their initial stock

Safety stocks count only in a period's last bucket, its close. Loose pieces are those that an order
asks for outside whole products. The runs must have cut `owed[b]` by the end of each bucket b.

For example, a table has 4 legs, and 3 legs are in stock. With 2 tables ordered in bucket 0 and 5 in
bucket 2, `made` is 2, 2, 7 and `owed` is 5, 5, 25 legs.
"""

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
from moveleira_gui.shop.project.demand import products_and_pieces
from moveleira_gui.shop.project.nouns import Project
from moveleira_gui.shop.project.periods import Periods


def lists_of(rows: Iterable[Mapping[int, int]]) -> Lists:
    """Return the rows, each a mapping from a column to a count, as a kernel's sparse table."""
    listed = list(rows)
    return Lists(
        np.cumsum([0, *map(len, listed)], dtype=np.int64),
        np.array([place for row in listed for place in row], np.int64),
        np.array([count for row in listed for count in row.values()], np.int64),
    )


class MonthData:
    """Everything about the month that no plan changes: its orders, buckets and prices.

    Indices count from 0. Minutes are the saw's, from the plan's start. `jobs` has one cutting
    problem for each material, and `horizon` the items, their stocks and their costs. Periods beyond
    the first `stated` are spare ones for late orders, and keep the last stated safety stocks.

    Arrays of shape (orders,):

    - `due`: the due minute, or infinity for an order with no due date.
    - `weights`: the money that a minute late weighs in the search; 0 with no due date.
    - `firmness`: the priority's factor for a firm order (a due date and no penalty), else 0.
    - `due_period`: the stated period that holds the due date, or the one that the order names.
    - `product`, `quantity`: the product ordered, or -1 for a part, and how many whole ones.
    - `first`, `last`: the earliest and the latest bucket that the order may take.
    - `home`: its bucket if it is ready in the period in which it is due.

    Arrays of shape (buckets,):

    - `period`: the period that the bucket lies in.
    - `is_close`: 1 for a period's last bucket, else 0.
    - `earliest`: the first minute at which an order counts as ready in the bucket's period.
    - `closes_left`: the periods' ends at which a piece that is cut here pays for being held.
    - `takes_orders`: 0 if the bucket's period has no saw time and so no order is ready in it.

    Other tables:

    - `opening`, `closing` (periods,): each period's first bucket, and its last.
    - `recipes` (products, parts): the pieces in one product.
    - `loose` (orders, parts), sparse: the pieces that are asked for outside whole products.

    Numbers:

    - `setup`: the minutes of a set-up. `cycle`: a rough figure for the minutes of a cycle.
    - `minute_price`: the money that a minute of the saw costs.
    - `cycle_price`: the money that a cycle weighs: its stated cost, or a token if the saw is free.
    - `setup_price`: the money that a set-up weighs beyond its minutes. It only guides the search.
    - `change_price`: the same for dropping a run of the earlier plan.
    """

    def __init__(self, project: Project, periods: Periods, jobs: Sequence[Job], stated: int):
        self.project, self.periods, self.jobs, self.stated = project, periods, tuple(jobs), stated
        self.deadlines = Deadlines.of(project)
        self.due = np.array(self.deadlines.due, np.float64)
        self.weights = np.array(self.deadlines.weights, np.float64) * np.isfinite(self.due)
        self.firmness = np.array(self.deadlines.firmness, np.float64)
        self.due_period = np.array([periods.of_order(project, o) for o in project.orders], np.int64)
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
        self.cycle = 1.0 + saw.cycle_minutes + saw.turn_seconds / 30

    def timed(self, index: int, run: PatternRun, free: float) -> Iterator[tuple[int, float]]:
        """Yield the sheets and the end of each cycle of a job's run, set up from minute `free`."""
        job, (column, sheets) = self.jobs[index], run
        pace = Pace(self.setup, job.cycle_minutes(column))
        for cycles, left in enumerate(range(sheets, 0, -job.stack), 1):
            yield min(job.stack, left), free + pace.minutes(cycles)

    def _read_orders(self) -> None:
        """Set `product`, `quantity` and `loose` from what each order still asks for."""
        products = {code: k for k, code in enumerate(self.horizon.products.ids)}
        parts = {code: k for k, code in enumerate(self.horizon.parts.ids)}
        asked = [products_and_pieces(self.project, order) for order in self.project.orders]
        items = [order.item for order in self.project.orders]
        self.product = np.array([products.get(item, -1) for item in items], np.int64)
        wholes = (
            each[item] if item in products else 0 for each, item in zip(asked, items, strict=True)
        )
        self.quantity = np.fromiter(wholes, np.int64)
        self.loose = lists_of({parts[p]: n for p, n in a.items() if p in parts} for a in asked)

    def _make_buckets(self) -> None:
        """Part each period into buckets, and find those that each order may take.

        A period gets two more than its own orders or than the mean, within `PARAMS.buckets`. With
        few orders, each can have a bucket to itself in any period. Under a cap on piles a period is
        one bucket.
        """
        periods, orders = self.periods, len(self.due)
        own = np.bincount(self.due_period, minlength=len(periods))
        sizes = (np.maximum(own, orders // len(periods)) + 2).clip(*PARAMS.buckets)
        if self._has_few_orders:
            sizes[:] = orders + 1
        if self.is_capped:
            sizes[:] = 1
        self.period = np.repeat(np.arange(len(periods), dtype=np.int64), sizes)
        self.closing = np.cumsum(sizes) - 1
        self.opening = self.closing - sizes + 1
        self.is_close = np.isin(np.arange(len(self.period)), self.closing).astype(np.int64)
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
        """Return what each order asks for: whole products, and loose pieces.

        The shapes are (orders, products) and (orders, parts).
        """
        orders, (starts, places, counts) = np.arange(len(self.due)), self.loose
        products = (self.product[:, None] == np.arange(len(self.recipes))) * self.quantity[:, None]
        parts = np.zeros((len(orders), len(self.horizon.parts.ids)), np.int64)
        parts[orders.repeat(np.diff(starts)), places] = counts
        return products, parts

    @property
    def _has_few_orders(self) -> bool:
        return max(len(self.due), len(self.periods)) <= PARAMS.few_orders

    @property
    def is_tiny(self) -> bool:
        """Tell whether the orders, periods and pieces are so few that one model may hold them."""
        return self._has_few_orders and self.totals[1].sum() <= PARAMS.tiny_pieces

    @property
    def is_capped(self) -> bool:
        """Tell whether the saw's cap on piles is below the number of parts, and so can bind.

        A period's materials, and the windows of parts in each, must then follow each other.
        """
        return 0 < (self.project.saw.piles or 0) < sum(len(job.parts) for job in self.jobs)

    def buckets_at(self, minutes: Array, period: Array) -> Array:
        """Return a bucket for each order, from the minute at which it is wanted and its period.

        All three arrays are (orders,). A period's distinct minutes are spread evenly over the
        buckets before its last. An order that is wanted at the close or later gets the last.
        """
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
        """Return a usual sheet's price, the "sheet" in which the tuning numbers give money.

        It is the mean of each material's dearest stock, weighted by the sheets that it needs.
        """
        sheets = np.array([job.demand @ job.areas / job.room_areas.max() for job in self.jobs])
        prices = np.array([job.costs.max() for job in self.jobs])
        return float(sheets @ prices / max(sheets.sum(), 1e-9)) or 1.0

    @cached_property
    def overtime_price(self) -> float:
        """Return the money that a minute beyond a period's close weighs."""
        return PARAMS.overtime_price * self.unit / self.cycle

    @cached_property
    def totals(self) -> tuple[Array, Array]:
        """Return the most that a plan needs: (products,) to make, and (parts,) in pieces to cut.

        These are the needs with every order in its `home` bucket.
        """
        needs = Needs(self, self.home)
        return needs.made[-1], needs.pieces

    @cached_property
    def floors_fall(self) -> bool:
        """Tell whether a safety stock falls, so that a late order can take what it releases."""
        items = (self.horizon.products, self.horizon.parts)
        return any((np.diff(each.floors, axis=0) < 0).any() for each in items)

    def whole(self, index: int, needs: Needs | None = None) -> Job:
        """Return a material's job with all that these needs take of it, or the most that any do."""
        pieces = needs.pieces if needs else self.totals[1]
        return self.jobs[index].remaining(pieces[self.horizon.part_slices[index]])

    def floors(self, items: Items) -> Array:
        """Return the safety stocks less the initial stock, as (buckets, items) in whole units.

        Only a period's close has a safety stock.
        """
        floors = items.floors[self.period] * self.is_close[:, None] - items.initial
        return np.rint(floors).astype(np.int64)

    def weighed_within(self, buckets: Array, marks: Array) -> Array:
        """Return the orders from the first mark to the last whose lateness weighs anything."""
        return np.flatnonzero((self.weights > 0) & (buckets >= marks[0]) & (buckets <= marks[-1]))

    def load(self, buckets: Array, minutes: Array, cycles: Array, marks: Array) -> Load:
        """Return the saw's load in the buckets `marks`, with the orders there that weigh anything.

        `buckets` (orders,) has each order's bucket. `minutes` and `cycles` (buckets,) have the work
        in each. `marks` must span whole periods, and include the buckets of all their orders.
        """
        orders = self.weighed_within(buckets, marks)
        return self.load_of(orders, np.searchsorted(marks, buckets[orders]), minutes, cycles, marks)

    def load_of(
        self, orders: Array, buckets: Array, minutes: Array, cycles: Array, marks: Array
    ) -> Load:
        """Return the saw's load in the buckets `marks`, with just these orders.

        `buckets` has each of these orders' place in `marks`. `minutes` and `cycles` are (buckets,),
        over the whole month.
        """
        limits = (self.periods.opens, self.periods.closes, self.periods.cycles)
        opens, closes, most = (np.array(each, np.float64) for each in limits)
        due = self.due[orders].clip(None, UNLIMITED)
        return Load(
            *(self.period[marks], opens, closes, most, due, self.weights[orders], buckets),
            *(minutes[marks], cycles[marks], np.zeros(len(marks)), self.cycle),
        )

    def with_jobs(self, jobs: Sequence[Job]) -> MonthData:
        """Return a copy of the month with these jobs, which may differ only in their stock."""
        data = object.__new__(MonthData)
        prices = np.concatenate([job.costs for job in jobs])
        horizon = replace(self.horizon, jobs=tuple(jobs), prices=prices)
        vars(data).update(vars(self), jobs=tuple(jobs), horizon=horizon)
        return data

    def lots_of(self, made: Array) -> list[Counter[str]]:
        """Return the products made in each period, from running totals (buckets, products)."""
        lots = np.diff(made[self.closing], axis=0, prepend=0).tolist()
        return [+Counter(dict(zip(self.horizon.products.ids, row, strict=True))) for row in lots]


class Needs:
    """The products and pieces that must exist by each bucket, once each order has its bucket.

    Products are made as late as can be, or as early as the argument `made` has them, and never
    beyond the need. Where a safety stock falls, the need of the whole month depends on the orders'
    buckets. Tables with a row for each bucket are running totals from the month's start.

    - `buckets` (orders,): the bucket by whose end each order is ready.
    - `ordered` (buckets, products): the products that orders have taken.
    - `wanted` (buckets, products): those, plus the safety stock, less the initial stock.
    - `made` (buckets, products): the products that have been made. It never falls.
    - `owed` (buckets, parts): the pieces that must have been cut; below 0 while stock is to spare.
    - `pieces` (parts,): the pieces to cut in the whole month.
    - `cost`: the money for making, and for holding as if no piece were cut. Runs add the rest.
    - `marks` (marks,): the buckets that hold an order or close a period. Only there do needs
      change.
    - `mark_of` (buckets,): the first mark at or after each bucket.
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
        self.pieces = self.owed.max(axis=0).clip(0)
        products = (horizon.products.initial + self.made - self.ordered)[data.closing]
        held = (products @ horizon.products.holding).sum()
        held += ((horizon.parts.initial - used[data.closing]) @ horizon.parts.holding).sum()
        # Each piece that is cut then adds its holding at every later close.
        self.cost = float(self.made[-1] @ horizon.making + held)
        self.marks = np.union1d(buckets, data.closing)
        self.mark_of = self.marks[np.searchsorted(self.marks, np.arange(count))].tolist()
