"""A plan of the month as the search holds it: the orders' buckets, and runs in cutting order.

Its cost is making + stock + saw time and cycles + holding + the stated penalties for lateness. A
part's level after a bucket is the useful pieces cut so far, less those owed. A plan is sound if no
level is below 0 and it keeps to the stock, the allowed surplus and the user's rejections. Time is
no part of soundness: a sound plan may be late, take overtime or cut sheets before they have come,
and `rank` weighs all that.
"""

from __future__ import annotations

import itertools
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from moveleira_gui.patterns.jit import Array
from moveleira_gui.patterns.job import Column
from moveleira_gui.patterns.search.month.load import measure
from moveleira_gui.planning.month.data import MonthData, Work
from moveleira_gui.planning.month.needs import Needs
from moveleira_gui.shop.sheet.saw_work import cycles_for

NEW = 10**9  # the turn of a run that the plan before did not have


class BucketRun(NamedTuple):
    """Some sheets or bars of one material, all cut by one pattern in one bucket."""

    job: int  # the material's index in `MonthData.jobs`
    column: Column
    sheets: int
    bucket: int
    turn: int = NEW  # its place in the earlier plan's cutting order, if it was kept from there

    @property
    def is_pinned(self) -> bool:
        """Tell whether the user drew this pattern, so that no move may alter it or its sheets."""
        return self.column.drawn is not None

    @property
    def key(self) -> tuple[int, tuple[int, bytes], bool]:
        """Return what runs share if they cut the same pieces from the same stock."""
        return self.job, self.column.key, self.is_pinned


class Rank(NamedTuple):
    """The figures by which plans are compared, in turn. No saving makes up for the first three."""

    overtime: float
    days_off: float  # of the orders that are fixed to a day
    firm_lateness: float
    energy: float
    work: float  # set-ups and cycles


class Paced(NamedTuple):
    """When a run is cut, in saw minutes."""

    run: BucketRun
    is_set_up: bool  # false if it goes on with the pattern of the run before
    release: float  # before which it may not start
    start: float
    end: float


def paced(
    data: MonthData, runs: Iterable[BucketRun], releases: Iterable[float], *, joins: bool = True
) -> Iterator[Paced]:
    """Yield the runs as the saw cuts them in turn, each as soon as its release and its day allow.

    A run needs no set-up if it follows full stacks of its own pattern. With `joins`, neither does
    one that follows a low stack in its own stretch, since the two can become one run. Overtime is
    not carried into the next day or period.
    """
    clock, before, day, stretch, low = 0.0, None, (0, 0.0), 0, 0
    days = data.buckets.days_of
    for run, opens in zip(runs, releases, strict=True):
        job, (period, own, first, dusk) = data.jobs[run.job], days[run.bucket]
        each = job.cycle_minutes(run.column)
        if day != (period, dusk):
            clock = min(clock, day[1])
        # In a plan by day, its first cycle must end on its own day.
        release = max(opens, first - each) if data.by_day else opens
        is_set_up = before is not run.column or period != day[0] or clock < release
        is_set_up = is_set_up or bool(low and not (joins and own == stretch))
        stretch, low = own, (run.sheets + (0 if is_set_up else low)) % job.stack
        minutes = cycles_for(run.sheets, job.stack) * each
        if is_set_up:
            minutes, release = minutes + data.setup, max(opens, release - data.setup)
        start = max(clock, release)
        clock, before, day = start + minutes, run.column, (period, dusk)
        yield Paced(run, is_set_up, release, start, clock)


class MonthSolution:
    """A plan of the month, measured. It is never altered: `changed` makes another.

    It may miss pieces, which `is_sound` tells and `rank` does not. Each run is moved to the next
    mark, and equal runs there are merged.

    - `runs`: the runs of all materials, in cutting order.
    - `work`: what they ask of the saw and of the watched stocks in each bucket.
    - `ends` (buckets,): the minute at which each bucket's cutting ends.
    - `minutes_late` (orders,): the minutes by which each order misses its due date.
    - `lateness`: those minutes at the orders' weights, in money.
    - `firm_lateness`: the firm orders' minutes late, each times its priority's factor.
    - `overtime`: the minutes beyond the buckets' limits. A cycle over a cap, and a sheet that has
      not come, each count as `data.cycle`.
    - `set_ups`, `kept`: the number of set-ups, and of runs that come from the earlier plan.
    """

    def __init__(
        self, data: MonthData, needs: Needs, runs: Iterable[BucketRun], *, as_given: bool = False
    ) -> None:
        """Measure a plan. With `as_given`, its runs are neither merged nor put in order."""
        self.data, self.needs = data, needs
        self.runs = tuple(runs) if as_given else _in_cutting_order(data, _merged(data, needs, runs))
        buckets, horizon = data.buckets, data.horizon
        self.work = work = Work(
            np.zeros(len(buckets)),
            np.zeros(len(buckets)),
            np.maximum(buckets.release, buckets.earliest - data.setup)
            if data.by_day
            else buckets.release,
            np.zeros_like(data.supply),
        )
        self.set_ups, cost = 0, needs.cost
        holding = [horizon.parts.holding[own] for own in horizon.part_slices]
        rows = [data.rows_of(job) for job in range(len(data.jobs))] if data.watched else []
        releases = buckets.release[[run.bucket for run in self.runs]].tolist()
        for run, is_set_up, release, start, end in paced(data, self.runs, releases):
            index, column, sheets, bucket, _turn = run
            job = data.jobs[index]
            if data.by_day and not work.cycles[bucket]:
                work.release[bucket] = release
            self.set_ups += is_set_up
            work.minutes[bucket] += end - start
            work.cycles[bucket] += cycles_for(sheets, job.stack)
            if rows and rows[index][column.stock] >= 0:
                work.taken[rows[index][column.stock], bucket] += sheets
            held = buckets.closes_left[bucket] * column.worth(holding[index])
            cost += sheets * (job.costs[column.stock] + held)
        load = data.load(np.flatnonzero(data.weights), needs.buckets, work, np.arange(len(buckets)))
        self.lateness, self.overtime = measure(load)
        self.ends = load.ends
        ready = np.maximum(self.ends, buckets.earliest)[needs.buckets]
        self.minutes_late = (ready - data.due).clip(0)
        self.firm_lateness = round(float(self.minutes_late @ data.firmness), 4)
        cost += (
            self.minutes_late @ data.deadlines.penalties + work.minutes.sum() * data.minute_price
        )
        self._cost = float(cost + work.cycles.sum() * data.project.saw.cycle_cost)
        self.kept = sum(run.turn != NEW for run in self.runs)

    @cached_property
    def cost(self) -> float:
        """Return the plan's cost in money. Lateness counts only at the stated penalties."""
        horizon, data = self.data.horizon, self.data
        saving = horizon.recipes @ horizon.parts.holding - horizon.products.holding
        return self._cost - float(
            ((self.made - self.needs.made)[data.buckets.closing] @ saving).sum()
        )

    @cached_property
    def energy(self) -> float:
        """Return the cost plus the token prices of cycles, set-ups, days and dropped runs."""
        data = self.data
        tokens = self.work.cycles.sum() * (data.cycle_price - data.project.saw.cycle_cost)
        tokens += self.set_ups * data.setup_price + self.needs.day_price
        return float(self.cost + tokens - self.kept * data.change_price)

    @property
    def rank(self) -> Rank:
        """Return the key by which plans are compared, where less is better."""
        return Rank(
            round(self.overtime, 4),
            float(self.needs.days_off.sum()),
            self.firm_lateness,
            round(self.energy, 6),
            self.set_ups + self.work.cycles.sum(),
        )

    @property
    def is_pressed(self) -> bool:
        """Tell whether it takes overtime, or its lateness weighs more than a sheet."""
        return bool(self.overtime or self.lateness > self.data.unit)

    @property
    def overtime_price(self) -> float:
        """Return the money that a minute of overtime weighs in a kernel.

        While the plan has overtime or a late firm order, it must outweigh the firm orders too.
        """
        data = self.data
        if self.overtime or self.firm_lateness:
            return data.overtime_price + 2 * float(data.weights[data.firmness > 0].sum())
        return data.overtime_price

    @cached_property
    def made(self) -> Array:
        """Return the products made by the end of each bucket, as (buckets, products).

        Unlike in `needs.made`, one that is cheaper to hold than its parts is made once they are
        cut.
        """
        data, made = self.data, self.needs.made
        early = np.flatnonzero(data.horizon.pays_early & (made[-1] > 0))
        if len(early):
            made, levels = made.copy(), self.all_levels()
        for close, product in itertools.product(data.buckets.closing[:-1], early):
            parts = np.flatnonzero(data.recipes[product])
            each, own = data.recipes[product, parts], made[close:, product]
            most = min((own + (levels[close:, parts] // each).min(axis=1)).min(), own[-1])
            more = (most - own).clip(0)
            levels[close:, parts] -= more[:, None] * each
            own += more
        return made

    def levels(self, job: int) -> Array:
        """Return a material's pieces above the need after each bucket, as (buckets, its parts).

        A level below 0 is a shortage.
        """
        return self.levels_with(job, self.cut(job))

    def levels_with(self, job: int, cut: Array) -> Array:
        """Return the levels that a material would have if these pieces were cut in each bucket."""
        levels = cut.cumsum(axis=0) - self.needs.owed[:, self.data.horizon.part_slices[job]]
        if self.data.has_lots:
            levels -= np.maximum.accumulate((levels - self.ceilings(job)).clip(0), axis=0)
        return np.asarray(levels)

    def spares(self, job: int) -> Array:
        """Return the pieces so far that were cut too soon for any lot, as (buckets, its parts)."""
        cut, owed = self.cut(job), self.needs.owed[:, self.data.horizon.part_slices[job]]
        return np.asarray(cut.cumsum(axis=0) - owed - self.levels_with(job, cut))

    def ceilings(self, job: int) -> Array:
        """Return the highest levels that count for a material, as (buckets, its parts).

        A pinned pattern's pieces always count, however long they must wait.
        """
        own = self.data.horizon.part_slices[job]
        allowed = self.needs.allowed[:, own]
        if job in self.data.terms.pins:
            pinned = self._pieces(job, (run for run in self.of(job) if run.is_pinned)).cumsum(
                axis=0
            )
            others = np.maximum.accumulate((self.needs.least[:, own] - pinned).clip(0), axis=0)
            allowed = np.maximum(allowed, pinned + others)
        return np.asarray(allowed - self.needs.owed[:, own])

    def all_levels(self) -> Array:
        """Return the pieces above the need after each bucket, as (buckets, all parts)."""
        levels = -self.needs.owed
        for job, own in enumerate(self.data.horizon.part_slices):
            levels[:, own] = self.levels(job)
        return levels

    def cut(self, job: int) -> Array:
        """Return a material's pieces that are cut in each bucket, as (buckets, its parts)."""
        return self._pieces(job, self.of(job))

    def _pieces(self, job: int, runs: Iterable[BucketRun]) -> Array:
        cut = np.zeros((len(self.data.buckets), len(self.data.jobs[job].parts)), np.int64)
        for run in runs:
            cut[run.bucket, run.column.parts] += run.sheets * run.column.copies
        return cut

    def of(self, job: int) -> list[BucketRun]:
        """Return a material's runs, in cutting order."""
        return [run for run in self.runs if run.job == job]

    def loose(self, job: int) -> list[BucketRun]:
        """Return a material's runs that are not pinned, in cutting order."""
        return [run for run in self.runs if run.job == job and not run.is_pinned]

    def room(self, job: int) -> Array:
        """Return the further pieces that may be cut of a material's parts, surplus included."""
        own, needed = self.data.jobs[job], self.needs.pieces[self.data.horizon.part_slices[job]]
        most = np.maximum(needed + own.extra, own.made_by(self.data.terms.pins.get(job, ())))
        return np.asarray(most - self.cut(job).sum(axis=0))

    def left(self, job: int) -> Array:
        """Return the sheets or bars that the plan leaves of each of a material's stocks."""
        runs = [(run.column, run.sheets) for run in self.of(job)]
        return self.data.jobs[job].after(runs).held

    def is_sound(self, jobs: Iterable[int] | None = None) -> bool:
        """Tell whether these materials, or all, give their pieces in time and keep their limits."""
        if jobs is None:  # a part that no job can cut must not be missing either
            return self.all_levels().min(initial=0) >= 0 and self.keeps_limits()
        return all(self.levels(job).min() >= 0 and self.keeps_limits([job]) for job in jobs)

    def keeps_limits(self, jobs: Iterable[int] | None = None) -> bool:
        """Tell whether these materials, or all, keep to the surplus, stock and rejections."""
        return all(
            min(self.room(job).min(), self.left(job).min()) >= 0 and not self.rejected(job)
            for job in (range(len(self.data.jobs)) if jobs is None else jobs)
        )

    def rejected(self, job: int) -> list[BucketRun]:
        """Return the runs of a material whose patterns the user has rejected."""
        keys = self.data.jobs[job].rejected
        return [run for run in self.loose(job) if run.column.key in keys] if keys else []

    def changed(self, removed: Sequence[BucketRun], added: Iterable[BucketRun]) -> MonthSolution:
        """Return the plan with some runs removed and others added, and with the same needs.

        A run that comes back as it was keeps its place from the earlier plan.
        """
        turns = {(run.key, run.sheets, run.bucket): run for run in removed if run.turn != NEW}
        stay = Counter(self.runs) - Counter(removed)
        back = (turns.pop((run.key, run.sheets, run.bucket), run) for run in added)
        return MonthSolution(self.data, self.needs, [*stay.elements(), *back])

    def settled(self) -> MonthSolution:
        """Return the plan measured anew, with the minutes that the verifier will count.

        Until a pattern has been settled, its job only estimates the minutes of its cycle.
        """
        for job, column in dict.fromkeys(run[:2] for run in self.runs):
            self.data.jobs[job].settle(column)
        return MonthSolution(self.data, self.needs, self.runs)


def _merged(data: MonthData, needs: Needs, runs: Iterable[BucketRun]) -> list[BucketRun]:
    """Return the runs moved to their marks, with one run of each pattern in a bucket.

    Runs of the same pieces all take one layout: that of the earlier plan, or else the quickest.
    """
    listed = [run for run in runs if run.sheets > 0 and len(run.column.places)]
    layouts: dict[object, BucketRun] = {}
    for run in listed:
        twin = layouts.setdefault(run.key, run)
        if twin.column is not run.column:
            minutes = data.jobs[run.job].cycle_minutes
            layouts[run.key] = min(twin, run, key=lambda r: (r.turn == NEW, minutes(r.column)))
    joined: dict[tuple[Column, int], BucketRun] = {}
    for run in listed:
        column, bucket = layouts[run.key].column, needs.mark_of[run.bucket]
        sheets, turn = int(run.sheets), run.turn
        if same := joined.get((column, bucket)):
            sheets, turn = sheets + same.sheets, min(turn, same.turn)
        joined[column, bucket] = BucketRun(run.job, column, sheets, bucket, turn)
    return list(joined.values())


def _in_cutting_order(data: MonthData, runs: list[BucketRun]) -> tuple[BucketRun, ...]:
    """Return the runs sorted by bucket, and within each so as to save set-ups.

    A pattern that ends one bucket and starts the next is set up only once. Under a cap on piles,
    the runs go by material and window instead.
    """
    if data.is_capped:
        runs.sort(key=lambda r: (r.bucket, r.job, data.jobs[r.job].windows_of(r.column)[0]))
        return tuple(runs)
    runs.sort(key=lambda run: (run.bucket, run.turn, run.job, -run.sheets))
    groups = [list(own) for _bucket, own in itertools.groupby(runs, lambda run: run.bucket)]
    patterns = [{(run.column, data.buckets.period[run.bucket]) for run in own} for own in groups]
    patterns += [set(), set()]
    carried = None
    for k, own in enumerate(groups):
        period, first = data.buckets.period[own[0].bucket], carried
        if data.by_day and own[-1].turn != NEW:  # a day that was kept whole keeps its order
            carried = own[-1].column
            continue
        free = [run.column for run in reversed(own) if run.column is not first or len(own) == 1]
        shared = [column for column in free if (column, period) in patterns[k + 1]]
        shared.sort(key=lambda column: (column, period) in patterns[k + 2])
        carried = shared[0] if shared else None
        own.sort(key=lambda run: (run.column is carried) - (run.column is first))
    return tuple(run for own in groups for run in own)
