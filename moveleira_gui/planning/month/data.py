"""The month's problem as arrays: its orders, its supply, its rules and its prices.

A plan gives a bucket of time (see `buckets`) to each order and to each run of a pattern.
"""

from __future__ import annotations

import copy
import datetime
import math
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from moveleira_gui.models.horizon_data import HorizonData, Items
from moveleira_gui.patterns.jit import Array
from moveleira_gui.patterns.job import PART, UNLIMITED, Column, Job, PatternRun
from moveleira_gui.patterns.search.month.load import Load
from moveleira_gui.patterns.search.month.shifts import Lists
from moveleira_gui.planning.month.buckets import Buckets, near_to, sizes_for, stretches_of
from moveleira_gui.planning.month.params import PARAMS
from moveleira_gui.shop.plan.month import by_period
from moveleira_gui.shop.plan.set_up import Pace
from moveleira_gui.shop.project.deadlines import Deadlines
from moveleira_gui.shop.project.demand import products_and_pieces
from moveleira_gui.shop.project.nouns import Project
from moveleira_gui.shop.project.periods import Periods
from moveleira_gui.shop.project.supply import Supply
from moveleira_gui.shop.sheet.stacks import sheet_kind


def lists_of(rows: Iterable[Mapping[int, int]]) -> Lists:
    """Return the rows, each a mapping from a column to a count, as a kernel's sparse table."""
    listed = list(rows)
    return Lists(
        np.cumsum([0, *map(len, listed)], dtype=np.int64),
        np.array([place for row in listed for place in row], np.int64),
        np.array([count for row in listed for count in row.values()], np.int64),
    )


class Work(NamedTuple):
    """What a plan's runs ask of the saw and of the watched stocks, in each bucket."""

    minutes: Array  # (buckets,): with the set-ups
    cycles: Array  # (buckets,)
    release: Array  # (buckets,): the minute before which its first run may not start
    taken: Array  # (watched stocks, buckets): sheets


@dataclass(frozen=True)
class Terms:
    """What a month is planned under, beyond what its project states. Orders go by their indices."""

    by_day: bool = False  # every run and every order is given a day, and not only a period
    may_buy: bool = False
    supplies: Mapping[str, Supply] = field(default_factory=dict)  # of the stocks to watch
    pins: Mapping[int, Sequence[PatternRun]] = field(default_factory=dict)  # by job
    long_lots: Mapping[int, int] = field(default_factory=dict)  # the days that they may wait
    kept: Mapping[int, datetime.datetime] = field(default_factory=dict)  # when they were ready
    waits: Mapping[int, int] = field(default_factory=dict)  # the first periods that they may take
    work: float = math.inf  # the saw minutes that the whole month may take
    mixes: bool = False  # runs of a board's colours share their stacks, where their layouts allow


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
    - `spans`: the days before the one on which it is ready, on which its pieces may be cut.

    Other tables:

    - `recipes` (products, parts): the pieces in one product.
    - `loose` (orders, parts), sparse: the pieces that are asked for outside whole products.
    - `fixed` (fixed orders,): the indices of the orders that have a `cut_on`.
    - `boards`: for each job that is one of a board's several colours, all the jobs of that board.
    - `colours`: the same while the plan mixes them, and else empty.
    - `watched`: the codes of the stocks that a plan might take before they have come.
    - `supply` (watched, buckets): how many of each have come by the bucket's release.

    Numbers:

    - `setup`: the minutes of a set-up. `cycle`: a rough figure for the minutes of a cycle.
    - `minute_price`: the money that a minute of the saw costs.
    - `cycle_price`: the money that a cycle weighs: its stated cost, or a token if the saw is free.
    - `setup_price`: the money that a set-up weighs beyond its minutes. It only guides the search.
    - `change_price`: the same for dropping a run of the earlier plan.
    """

    def __init__(
        self,
        project: Project,
        periods: Periods,
        jobs: Sequence[Job],
        stated: int,
        terms: Terms | None = None,
    ) -> None:
        self.project, self.periods, self.jobs, self.stated = project, periods, tuple(jobs), stated
        self.terms, self.deadlines = terms or Terms(), Deadlines.of(project)
        self.by_day = self.terms.by_day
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
        self.boards, self._layouts = self._boards(), WeakKeyDictionary[Column, Hashable]()
        self.colours = self.boards if self.terms.mixes else {}
        self.watched = [c for job in jobs for c in job.stock if c in self.terms.supplies]
        self.buckets = self._make_buckets()
        self._place_orders()
        came = [[self.terms.supplies[c].by(m) for m in self.buckets.release] for c in self.watched]
        self.supply = np.minimum(came, UNLIMITED).astype(np.int64).reshape(-1, len(self.buckets))
        saw, unit = project.saw, self.unit
        self.minute_price, self.setup = saw.hour_cost / 60, float(saw.setup_minutes)
        # Where the saw is cheap, these two keep the search from needless set-ups and cycles.
        weight = unit * (PARAMS.tiny_weight if self.is_tiny else 1)
        self.setup_price = max(PARAMS.least_setup * weight - self.minute_price * self.setup, 0.0)
        self.cycle_price = float(saw.cycle_cost or PARAMS.free_cycle * weight * (not saw.hour_cost))
        self.change_price = PARAMS.change_price * unit
        self.cycle = 1.0 + saw.cycle_minutes + saw.turn_seconds / 30

    def under(self, project: Project, periods: Periods, terms: Terms) -> MonthData:
        """Return the same materials' month for another calendar or other rules."""
        return MonthData(project, periods, self.jobs, min(self.stated, len(periods)), terms)

    def timed(self, index: int, run: PatternRun, free: float) -> Iterator[tuple[int, float]]:
        """Yield the sheets and the end of each cycle of a job's run, set up from minute `free`."""
        job, (column, sheets) = self.jobs[index], run
        pace = Pace(self.setup, job.cycle_minutes(column))
        for cycles, left in enumerate(range(sheets, 0, -job.stack), 1):
            yield min(job.stack, left), free + pace.minutes(cycles)

    def layout(self, index: int, column: Column) -> Hashable:
        """Return a key that is equal for the columns of a board's colours that are cut alike."""
        if (key := self._layouts.get(column)) is None:
            job = self.jobs[index]
            places = column.places[np.lexsort(column.places[:, 1:].T)]
            shapes = job.shapes[places[:, 0]]
            # Where one colour has two parts of a size, the other must have two as well.
            _parts, firsts, own = np.unique(shapes[:, PART], return_index=True, return_inverse=True)
            shapes[:, PART] = firsts[own]
            pieces = shapes.tobytes(), places[:, 1:].tobytes(), *job.times.placing[places[:, 0]]
            sheet = sheet_kind(job.project, job.stock[column.stock])
            # A frozenset remembers its hash, and this key is looked up for every run of every plan.
            key = self._layouts[column] = frozenset([(sheet, pieces, column.drawn is None)])
        return key

    def _boards(self) -> dict[int, tuple[int, ...]]:
        """Return `boards`. Under a cap on piles none mix, since materials follow each other."""
        boards: defaultdict[str, list[int]] = defaultdict(list)
        for index, job in enumerate(() if self.is_capped else self.jobs):
            boards[self.project.materials[job.material].board_name].append(index)
        mixed = (
            own for own in boards.values() if own[1:] and all(self.jobs[k].may_mix for k in own)
        )
        return {index: tuple(own) for own in mixed for index in own}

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
        orders = self.project.orders if self.by_day else ()
        self.fixed = np.flatnonzero([bool(order.cut_on and order.quantity) for order in orders])
        self.lot_days = self.project.horizon.lot_days if self.by_day else None
        self.spans = np.full(len(asked), UNLIMITED if self.lot_days is None else self.lot_days)
        if self.lot_days is None:
            self.spans[self.fixed] = PARAMS.fixed_span
        for order, days in self.terms.long_lots.items():
            self.spans[order] = max(self.spans[order], days)

    def _make_buckets(self) -> Buckets:
        """Part the month into buckets. Under a cap on piles, a day or a period is a single one."""
        periods, clock = self.periods, self.periods.clock
        arrivals = {a.minute for code in self.watched for a in self.terms.supplies[code].arrivals}
        inside = [] if self.is_capped else sorted(arrivals)
        stretches = list(stretches_of(periods, inside, by_day=self.by_day))
        if self.by_day and len(stretches) > PARAMS.many_days and self.terms.work < math.inf:
            days = [self.project.orders[order].cut_on for order in self.fixed]
            moments = [clock.minutes(day) for day in [*days, *self.terms.kept.values()] if day]
            moments += [0, *arrivals, *self.due[np.isfinite(self.due)]]
            moments += [periods.opens[period] for period in self.due_period]
            reach = math.ceil(self.terms.work / clock.day_minutes) + 1
            stretches = near_to(stretches, np.array(moments), reach)
        sizes = sizes_for(stretches, self.due, self.due_period, by_day=self.by_day)
        if self.is_capped:
            sizes[:] = 1
        return Buckets(periods, stretches, sizes, is_strict=self.is_capped)

    def _place_orders(self) -> None:
        """Set `first`, `last` and `home`.

        A plan by day may have an order ready before its period, since its pieces may not wait.
        """
        buckets, is_dated = self.buckets, np.isfinite(self.due)
        period = buckets.with_time[self.due_period]
        self.first = buckets.opening[period] * (not self.by_day)
        for order, first in self.terms.waits.items():
            self.first[order] = buckets.opening[first]
        self.last = buckets.closing[np.where(is_dated, buckets.with_time[-1], period)]
        self.home = buckets.at(self.due, period)

    @property
    def has_lots(self) -> bool:
        """Tell whether there are pieces that may not be cut as early as the plan likes."""
        return self.lot_days is not None or bool(len(self.fixed))

    @cached_property
    def may_take(self) -> Array:
        """Return whether each order may be ready in each bucket, as (orders, buckets)."""
        every = np.arange(len(self.buckets))
        is_within = (every >= self.first[:, None]) & (every <= self.last[:, None])
        return np.asarray(is_within & self.buckets.takes_orders)

    @cached_property
    def lot_starts(self) -> Array:
        """Return the first bucket of each order's lot if it is ready in each, (orders, buckets)."""
        return np.searchsorted(self.buckets.day, self.buckets.day - self.spans[:, None])

    @cached_property
    def days_off(self) -> Array:
        """Return how far each bucket is from each fixed order's day, as (fixed orders, buckets).

        It is in days of the calendar, and a day after weighs a little more than a day before.
        """
        wished = (self.project.orders[order].cut_on or datetime.date.min for order in self.fixed)
        after = self._ordinals - np.array([day.toordinal() for day in wished])[:, None]
        return np.asarray(np.abs(after) + 0.5 * (after > 0))

    @cached_property
    def _ordinals(self) -> Array:
        """Return the date of each bucket's day, as an ordinal."""
        days = [self.periods.clock.start_of(s.dawn).toordinal() for s in self.buckets.stretches]
        return np.array(days)[self.buckets.stretch]

    @cached_property
    def waiting_costs(self) -> Array:
        """Return the money for holding each order from each bucket until its own period ends.

        The shape is (orders, buckets). It is 0 from that period on.
        """
        (products, parts), horizon = self.asked(), self.horizon
        each = products @ horizon.products.holding + parts @ horizon.parts.holding
        return np.asarray(each[:, None] * (self.due_period[:, None] - self.buckets.period).clip(0))

    @cached_property
    def day_prices(self) -> Array:
        """Return the token price of having each order ready in each bucket, as (orders, buckets).

        It keeps an order on its day of the plan before, and has a lot that is begun finished in
        time. Among days that cost the same, it favours the first of the order's own period.
        """
        buckets, prices = self.buckets, np.zeros((len(self.due), len(self.buckets)))
        if not self.by_day:
            return prices
        after = buckets.day - buckets.day[buckets.opening[self.due_period]][:, None]
        tie = PARAMS.day_tie * (PARAMS.tiny_weight if self.is_tiny else 1)
        prices += tie * np.where(after < 0, 5 - 2 * after, after)
        for index, order in enumerate(self.project.orders):
            days = 0 if self.lot_days is None else max(self.spans[index] - 1, 0)
            if ready := self.terms.kept.get(index):
                own = buckets.evenings[buckets.evening_of(self.periods.clock.minutes(ready.date()))]
                moved = np.abs(buckets.day - buckets.day[own])
                prices[index] = PARAMS.move_price[0] * (moved > 0) + PARAMS.move_price[1] * moved
                days = max(days, min(buckets.day[own], self.spans[index]))
            if order.covered and self.lot_days is not None:
                prices[index] += PARAMS.begun_price * (buckets.day - days).clip(0) ** 0.5
        return prices * self.unit

    def asked(self) -> tuple[Array, Array]:
        """Return what each order asks for: whole products, and loose pieces.

        The shapes are (orders, products) and (orders, parts).
        """
        orders, (starts, places, counts) = np.arange(len(self.due)), self.loose
        products = (self.product[:, None] == np.arange(len(self.recipes))) * self.quantity[:, None]
        parts = np.zeros((len(orders), len(self.horizon.parts.ids)), np.int64)
        parts[orders.repeat(np.diff(starts)), places] = counts
        return products, parts

    @cached_property
    def pieces_of(self) -> Array:
        """Return all the pieces that each order asks for, as (orders, parts)."""
        products, parts = self.asked()
        return np.asarray(np.rint(products @ self.horizon.recipes).astype(np.int64) + parts)

    @property
    def is_tiny(self) -> bool:
        """Tell whether the orders, periods and pieces are so few that one model may hold them."""
        is_few = max(len(self.due), len(self.periods)) <= PARAMS.few_orders
        return is_few and self.totals[1].sum() <= PARAMS.tiny_pieces

    @property
    def is_capped(self) -> bool:
        """Tell whether the saw's cap on piles is below the number of parts, and so can bind.

        A period's materials, and the windows of parts in each, must then follow each other.
        """
        return 0 < (self.project.saw.piles or 0) < sum(len(job.parts) for job in self.jobs)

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
        horizon, (ordered, loose) = self.horizon, self.taken_by(self.home)
        made = np.maximum.accumulate((ordered + self.floors(horizon.products)).clip(0), axis=0)
        owed = loose + np.rint(made @ horizon.recipes).astype(np.int64) + self.floors(horizon.parts)
        return made[-1], owed.max(axis=0).clip(0)

    def taken_by(self, buckets: Array) -> tuple[Array, Array]:
        """Return the products and the loose pieces that orders in these buckets have taken by each.

        The shapes are (buckets, products) and (buckets, parts).
        """
        ordered = np.zeros((len(self.buckets), len(self.recipes)), np.int64)
        whole = self.product >= 0
        np.add.at(ordered, (buckets[whole], self.product[whole]), self.quantity[whole])
        loose = np.zeros((len(self.buckets), len(self.horizon.parts.ids)), np.int64)
        starts, parts, counts = self.loose
        np.add.at(loose, (buckets.repeat(np.diff(starts)), parts), counts)
        return ordered.cumsum(axis=0), loose.cumsum(axis=0)

    @cached_property
    def floors_fall(self) -> bool:
        """Tell whether a safety stock falls, so that a late order can take what it releases."""
        items = (self.horizon.products, self.horizon.parts)
        return any((np.diff(each.floors, axis=0) < 0).any() for each in items)

    def whole(self, index: int, pieces: Array | None = None) -> Job:
        """Return a material's job for its share of these pieces (parts,), or of the most needed."""
        pieces = self.totals[1] if pieces is None else pieces
        return self.jobs[index].remaining(pieces[self.horizon.part_slices[index]])

    def floors(self, items: Items) -> Array:
        """Return the safety stocks less the initial stock, as (buckets, items) in whole units.

        Only a period's close has a safety stock.
        """
        floors = items.floors[self.buckets.period] * self.buckets.is_close[:, None] - items.initial
        return np.rint(floors).astype(np.int64)

    def weighed_within(self, buckets: Array, marks: Array) -> Array:
        """Return the orders from the first mark to the last whose lateness weighs anything."""
        return np.flatnonzero((self.weights > 0) & (buckets >= marks[0]) & (buckets <= marks[-1]))

    def rows_of(self, job: int) -> Array:
        """Return the row in `supply` of each of a material's stocks, or -1 if it is not watched."""
        rows = {code: row for row, code in enumerate(self.watched)}
        return np.array([rows.get(code, -1) for code in self.jobs[job].stock], np.int64)

    def load(self, orders: Array, ready: Array, work: Work, marks: Array) -> Load:
        """Return the saw's load in the buckets `marks`, with just these orders.

        `ready` has the bucket of each of the month's orders. `marks` must span whole periods, and
        include each bucket of theirs that has work or one of these orders.
        """
        buckets, supply, last = self.buckets, self.supply[:, marks], marks[-1]
        if len(supply):  # the sheets of the buckets before and after are spoken for
            taken = work.taken.cumsum(axis=1)
            supply[:, -1] = (self.supply - taken)[:, last:].min(axis=1) + taken[:, last]
            supply = np.minimum.accumulate(supply[:, ::-1], axis=1)[:, ::-1]
            supply = supply - work.taken[:, : marks[0]].sum(axis=1, keepdims=True)
        return Load(
            period=buckets.period[marks],
            most_cycles=np.array(self.periods.cycles, np.float64),
            release=work.release[marks],
            earliest=buckets.earliest[marks],
            limit=buckets.limit[marks],
            supply=np.ascontiguousarray(supply),
            due=self.due[orders].clip(None, UNLIMITED),
            weight=self.weights[orders],
            bucket=np.searchsorted(marks, ready[orders]),
            minutes=work.minutes[marks],
            cycles=work.cycles[marks],
            taken=np.ascontiguousarray(work.taken[:, marks]),
            ends=np.zeros(len(marks)),
            cycle=self.cycle,
        )

    def with_jobs(self, jobs: Sequence[Job]) -> MonthData:
        """Return a copy of the month with these jobs, which may differ only in their stock."""
        data = copy.copy(self)
        prices = np.concatenate([np.zeros(0), *(job.costs for job in jobs)])
        horizon = replace(self.horizon, jobs=tuple(jobs), prices=prices)
        data.jobs, data.horizon = tuple(jobs), horizon
        return data

    def mixing(self) -> MonthData:
        """Return a copy of the month in which the colours of a board share their stacks."""
        data = copy.copy(self)
        data.terms, data.colours = replace(self.terms, mixes=True), self.boards
        return data

    def may_share_with(self, job: int) -> Sequence[int]:
        """Return the jobs, this one included, whose sheets any valid plan may cut in its stacks."""
        name, project = self.project.planned_as(self.jobs[job].material), self.project
        return [k for k, each in enumerate(self.jobs) if project.planned_as(each.material) == name]

    def lots_of(self, made: Array) -> list[Counter[str]]:
        """Return the products made in each period, from running totals (buckets, products)."""
        lots = np.diff(made[self.buckets.closing], axis=0, prepend=0).tolist()
        return [+Counter(dict(zip(self.horizon.products.ids, row, strict=True))) for row in lots]
