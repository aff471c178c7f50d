"""The runs of a month's plan: their order at the saw, their stacks, and when each is cut."""

from __future__ import annotations

import itertools
from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import NamedTuple

from moveleira_gui.patterns.job import Column
from moveleira_gui.planning.month.data import MonthData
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


Stack = tuple[BucketRun, ...]  # runs of one layout that are cut together: one, or several colours


class Paced(NamedTuple):
    """When a stack is cut, in saw minutes."""

    stack: Stack
    cycles: int
    is_set_up: bool  # false if it goes on with the layout of the stack before
    release: float  # before which it may not start
    start: float
    end: float

    @property
    def run(self) -> BucketRun:
        """Return the run at the bottom of the stack."""
        return self.stack[0]


def layout_of(data: MonthData, run: BucketRun) -> Hashable:
    """Return a key that is equal for runs that one setting of the saw can cut."""
    return data.layout(run.job, run.column) if run.job in data.colours else run.column


def in_stacks(data: MonthData, runs: Iterable[BucketRun]) -> list[Stack]:
    """Return the runs as stacks. Neighbours in one bucket share a stack if they share a layout."""
    if not data.colours:
        return [(run,) for run in runs]
    same = itertools.groupby(runs, lambda run: (run.bucket, layout_of(data, run)))
    return [tuple(own) for _key, own in same]


def paced(
    data: MonthData, stacks: Iterable[Stack], releases: Iterable[float], *, joins: bool = True
) -> Iterator[Paced]:
    """Yield the stacks as the saw cuts them in turn, each as soon as its release and day allow.

    One needs no set-up if it follows full cycles of its own layout. With `joins`, neither does one
    that follows a low cycle in its own stretch, since the two can become one. Overtime is not
    carried into the next day or period.
    """
    clock, before, day, stretch, low = 0.0, object(), (0, 0.0), 0, 0
    days = data.buckets.days_of
    for stack, opens in zip(stacks, releases, strict=True):
        run, layout = stack[0], layout_of(data, stack[0])
        job, (period, own, first, dusk) = data.jobs[run.job], days[run.bucket]
        each = job.cycle_minutes(run.column)
        sheets = sum(layer.sheets for layer in stack) if len(stack) > 1 else run.sheets
        if day != (period, dusk):
            clock = min(clock, day[1])
        # In a plan by day, its first cycle must end on its own day.
        release = max(opens, first - each) if data.by_day else opens
        is_set_up = before != layout or period != day[0] or clock < release
        is_set_up = is_set_up or bool(low and not (joins and own == stretch))
        stretch, low = own, (sheets + (0 if is_set_up else low)) % job.stack
        cycles = cycles_for(sheets, job.stack)
        minutes = cycles * each
        if is_set_up:
            minutes, release = minutes + data.setup, max(opens, release - data.setup)
        start = max(clock, release)
        clock, before, day = start + minutes, layout, (period, dusk)
        yield Paced(stack, cycles, is_set_up, release, start, clock)


def merged(data: MonthData, mark_of: Sequence[int], runs: Iterable[BucketRun]) -> list[BucketRun]:
    """Return the runs moved to their buckets' marks, with one run of each pattern in a bucket.

    Runs of the same pieces all take one layout: that of the earlier plan, or else the quickest.
    Where colours may mix, each keeps its own, since other colours may lie on it.
    """
    listed = [run for run in runs if run.sheets > 0 and len(run.column.places)]
    keys = [(r.key, layout_of(data, r)) if r.job in data.colours else r.key for r in listed]
    layouts: dict[Hashable, BucketRun] = {}
    for key, run in zip(keys, listed, strict=True):
        twin = layouts.setdefault(key, run)
        if twin.column is not run.column:
            minutes = data.jobs[run.job].cycle_minutes
            layouts[key] = min(twin, run, key=lambda r: (r.turn == NEW, minutes(r.column)))
    joined: dict[tuple[Column, int], BucketRun] = {}
    for key, run in zip(keys, listed, strict=True):
        column, bucket = layouts[key].column, mark_of[run.bucket]
        sheets, turn = int(run.sheets), run.turn
        if same := joined.get((column, bucket)):
            sheets, turn = sheets + same.sheets, min(turn, same.turn)
        joined[column, bucket] = BucketRun(run.job, column, sheets, bucket, turn)
    return list(joined.values())


def in_cutting_order(data: MonthData, runs: list[BucketRun]) -> tuple[BucketRun, ...]:
    """Return the runs sorted by bucket, and within each so as to save set-ups.

    Runs of one layout follow each other, and a layout that ends one bucket and starts the next is
    set up only once. Under a cap on piles, the runs go by material and window instead.
    """
    if data.is_capped:
        runs.sort(key=lambda r: (r.bucket, r.job, data.jobs[r.job].windows_of(r.column)[0]))
        return tuple(runs)
    runs.sort(key=lambda run: (run.bucket, run.turn, run.job, -run.sheets))
    groups: list[dict[Hashable, list[BucketRun]]] = []  # for each bucket with runs, by layout
    periods = []
    for bucket, own in itertools.groupby(runs, lambda run: run.bucket):
        groups.append({})
        periods.append(data.buckets.period[bucket])
        for run in own:
            groups[-1].setdefault(layout_of(data, run), []).append(run)

    def recurs(layout: Hashable, k: int, later: int) -> bool:
        return later < len(groups) and periods[later] == periods[k] and layout in groups[later]

    ordered: list[BucketRun] = []
    carried: Hashable = None
    for k, group in enumerate(groups):
        layouts, first = list(group), carried
        if data.by_day and group[layouts[-1]][-1].turn != NEW:  # a kept day keeps its order
            carried = layouts[-1]
        else:
            free = [each for each in reversed(layouts) if each != first or len(layouts) == 1]
            shared = [each for each in free if recurs(each, k, k + 1)]
            carried = min(shared, key=lambda each: recurs(each, k, k + 2), default=None)
            layouts.sort(key=lambda each: (each == carried) - (each == first))
        ordered += (run for layout in layouts for run in group[layout])
    return tuple(ordered)
