"""A plan as the search holds it: the orders' buckets, and runs in their cutting order."""

from __future__ import annotations

import itertools
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from moveleira_gui.patterns.jit import Array
from moveleira_gui.patterns.job import Column
from moveleira_gui.patterns.search.month.load import measure
from moveleira_gui.planning.month.data import MonthData, Needs
from moveleira_gui.shop.sheet.saw_work import cycles_for

NEW = 10**9  # the turn of a run that the plan before did not have


class BucketRun(NamedTuple):
    job: int
    column: Column
    sheets: int
    bucket: int
    turn: int = NEW  # its place in the plan before

    @property
    def key(self) -> tuple[int, tuple[int, bytes]]:
        return self.job, self.column.key


class MonthSolution:
    """It may miss pieces, or take overtime. `rank` counts only the overtime."""

    def __init__(self, data: MonthData, needs: Needs, runs: Iterable[BucketRun]) -> None:
        self.data, self.needs = data, needs
        self.runs = _in_cutting_order(data, _joined(data, needs, runs))
        buckets, horizon = len(data.period), data.horizon
        self.minutes, self.cycles = np.zeros(buckets), np.zeros(buckets)
        self.set_ups, cost, before = 0, needs.cost, None
        holding = [horizon.parts.holding[own] for own in horizon.part_slices]
        for index, column, sheets, bucket, _turn in self.runs:
            job, cycles = data.jobs[index], cycles_for(sheets, data.jobs[index].stack)
            is_set_up = before != (before := (column, data.period[bucket]))
            self.set_ups += is_set_up
            self.minutes[bucket] += is_set_up * data.setup + cycles * job.cycle_minutes(column)
            self.cycles[bucket] += cycles
            held = data.closes_left[bucket] * column.worth(holding[index])
            cost += sheets * (job.costs[column.stock] + held)
        load = data.load(needs.buckets, self.minutes, self.cycles, np.arange(buckets))
        self.lateness, self.overtime = measure(load)
        self.ends = load.ends
        ready = np.maximum(self.ends, data.earliest)[needs.buckets]
        self.minutes_late = (ready - data.due).clip(0)  # of each order
        self.firm_lateness = round(float(self.minutes_late @ data.firmness), 4)
        cost += (
            self.minutes_late @ data.deadlines.penalties + self.minutes.sum() * data.minute_price
        )
        self._cost = float(cost + self.cycles.sum() * data.project.saw.cycle_cost)
        self.kept = sum(run.turn != NEW for run in self.runs)

    @cached_property
    def cost(self) -> float:
        """With the penalties that the project states."""
        horizon, data = self.data.horizon, self.data
        saving = horizon.recipes @ horizon.parts.holding - horizon.products.holding
        return self._cost - float(((self.made - self.needs.made)[data.closing] @ saving).sum())

    @cached_property
    def energy(self) -> float:
        """The cost, and what only guides the search."""
        data = self.data
        cycles = self.cycles.sum() * (data.cycle_price - data.project.saw.cycle_cost)
        return self.cost + cycles + self.set_ups * data.setup_price - self.kept * data.change_price

    @property
    def rank(self) -> tuple[float, ...]:
        """Less is better. No saving makes up for overtime, or for a firm order's lateness."""
        work = self.set_ups + self.cycles.sum()
        return round(self.overtime, 4), self.firm_lateness, round(self.energy, 6), work

    @property
    def overtime_price(self) -> float:
        """What a minute of overtime weighs in a kernel, where it must outweigh firm orders too."""
        data = self.data
        if self.overtime or self.firm_lateness:
            return data.overtime_price + 2 * float(data.weights[data.firmness > 0].sum())
        return data.overtime_price

    @cached_property
    def made(self) -> Array:
        """By bucket. A product that is cheaper to hold than its parts is made once they are cut."""
        data, made = self.data, self.needs.made
        early = np.flatnonzero(data.horizon.pays_early & (made[-1] > 0))
        if len(early):
            made, levels = made.copy(), self.all_levels()
        for close, product in itertools.product(data.closing[:-1], early):
            parts = np.flatnonzero(data.recipes[product])
            each, own = data.recipes[product, parts], made[close:, product]
            most = min((own + (levels[close:, parts] // each).min(axis=1)).min(), own[-1])
            more = (most - own).clip(0)
            levels[close:, parts] -= more[:, None] * each
            own += more
        return made

    def levels(self, job: int) -> Array:
        """Each of a material's parts (columns) above its need, after each bucket."""
        owed = self.needs.owed[:, self.data.horizon.part_slices[job]]
        return np.asarray(self.cut(job).cumsum(axis=0) - owed)

    def all_levels(self) -> Array:
        levels = -self.needs.owed
        for job, own in enumerate(self.data.horizon.part_slices):
            levels[:, own] = self.levels(job)
        return levels

    def cut(self, job: int) -> Array:
        cut = np.zeros((len(self.data.period), len(self.data.jobs[job].parts)), np.int64)
        for run in self.of(job):
            cut[run.bucket, run.column.parts] += run.sheets * run.column.copies
        return cut

    def of(self, job: int) -> list[BucketRun]:
        return [run for run in self.runs if run.job == job]

    def room(self, job: int) -> Array:
        """The pieces of each part that may still be cut."""
        needed = self.needs.pieces[self.data.horizon.part_slices[job]]
        return np.asarray(needed + self.data.jobs[job].extra - self.cut(job).sum(axis=0))

    def left(self, job: int) -> Array:
        """Of each of a material's stocks."""
        runs = [(run.column, run.sheets) for run in self.of(job)]
        return self.data.jobs[job].after(runs).held

    def is_sound(self, jobs: Iterable[int] | None = None) -> bool:
        """Whether these materials, or all, give their pieces in time and within their limits."""
        if jobs is None:  # a part that no job can cut must not be missing either
            return self.all_levels().min(initial=0) >= 0 and self.keeps_limits()
        return all(self.levels(job).min() >= 0 and self.keeps_limits([job]) for job in jobs)

    def keeps_limits(self, jobs: Iterable[int] | None = None) -> bool:
        """Whether they cut no needless piece, no sheet that is not held and no rejected pattern."""
        return all(
            min(self.room(job).min(), self.left(job).min()) >= 0 and not self.rejected(job)
            for job in (range(len(self.data.jobs)) if jobs is None else jobs)
        )

    def rejected(self, job: int) -> list[BucketRun]:
        """Return the runs of a material whose patterns the user has rejected."""
        keys = self.data.jobs[job].rejected
        return [run for run in self.of(job) if run.column.key in keys] if keys else []

    def changed(self, removed: Sequence[BucketRun], added: Iterable[BucketRun]) -> MonthSolution:
        """A run that comes back as it was keeps its turn."""
        turns = {(run.key, run.sheets, run.bucket): run for run in removed if run.turn != NEW}
        stay = Counter(self.runs) - Counter(removed)
        back = (turns.pop((run.key, run.sheets, run.bucket), run) for run in added)
        return MonthSolution(self.data, self.needs, [*stay.elements(), *back])

    def settled(self) -> MonthSolution:
        """With the minutes that the verifier will count."""
        for job, column in dict.fromkeys(run[:2] for run in self.runs):
            self.data.jobs[job].settle(column)
        return MonthSolution(self.data, self.needs, self.runs)


def _joined(data: MonthData, needs: Needs, runs: Iterable[BucketRun]) -> list[BucketRun]:
    """One layout for each set of pieces, and one run of it in each bucket that needs anything."""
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
    """A pattern that ends one bucket and starts the next is set up only once."""
    if data.is_capped:
        runs.sort(key=lambda r: (r.bucket, r.job, data.jobs[r.job].windows_of(r.column)[0]))
        return tuple(runs)
    runs.sort(key=lambda run: (run.bucket, run.turn, run.job, -run.sheets))
    groups = [list(own) for _bucket, own in itertools.groupby(runs, lambda run: run.bucket)]
    patterns = [{(run.column, data.period[run.bucket]) for run in own} for own in groups]
    patterns += [set(), set()]
    carried = None
    for k, own in enumerate(groups):
        period, first = data.period[own[0].bucket], carried
        free = [run.column for run in reversed(own) if run.column is not first or len(own) == 1]
        shared = [column for column in free if (column, period) in patterns[k + 1]]
        shared.sort(key=lambda column: (column, period) in patterns[k + 2])
        carried = shared[0] if shared else None
        own.sort(key=lambda run: (run.column is carried) - (run.column is first))
    return tuple(run for own in groups for run in own)
