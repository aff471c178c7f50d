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
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from moveleira_gui.patterns.jit import Array
from moveleira_gui.patterns.search.month.load import measure
from moveleira_gui.planning.month.data import MonthData, Work
from moveleira_gui.planning.month.needs import Needs
from moveleira_gui.planning.month.params import PARAMS
from moveleira_gui.planning.month.runs import (
    NEW,
    BucketRun,
    in_cutting_order,
    in_stacks,
    merged,
    paced,
)


class Rank(NamedTuple):
    """The figures by which plans are compared, in turn. No saving makes up for the first three."""

    overtime: float
    days_off: float  # of the orders that are fixed to a day
    firm_lateness: float
    energy: float
    work: float  # set-ups and cycles


class MonthSolution:
    """A plan of the month, measured. It is never altered: `changed` makes another.

    It may miss pieces, which `is_sound` tells and `rank` does not. Each run is moved to the next
    mark, and equal runs there are merged.

    - `runs`: the runs of all materials, in cutting order. `stacks` groups those cut together.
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
        runs = runs if as_given else in_cutting_order(data, merged(data, needs.mark_of, runs))
        self.runs = tuple(runs)
        self.stacks = in_stacks(data, self.runs)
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
        releases = buckets.release[[stack[0].bucket for stack in self.stacks]].tolist()
        for stack, cycles, is_set_up, release, start, end in paced(data, self.stacks, releases):
            bucket = stack[0].bucket
            if data.by_day and not work.cycles[bucket]:
                work.release[bucket] = release
            self.set_ups += is_set_up
            work.minutes[bucket] += end - start
            work.cycles[bucket] += cycles
            for index, column, sheets, _bucket, _turn in stack:
                if rows and rows[index][column.stock] >= 0:
                    work.taken[rows[index][column.stock], bucket] += sheets
                held = buckets.closes_left[bucket] * column.worth(holding[index])
                cost += sheets * (data.jobs[index].costs[column.stock] + held)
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

    def gains_on(self, other: Rank) -> bool:
        """Tell whether the plan beats a rank by enough to be worth searching on for."""
        return self.rank[:4] < (*other[:3], other.energy - PARAMS.gain * self.data.unit)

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

    @cached_property
    def mixed(self) -> frozenset[BucketRun]:
        """Return the runs that share their stack with another colour."""
        return frozenset(run for stack in self.stacks if len(stack) > 1 for run in stack)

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
