"""The placing of runs in buckets, and the mending of a plan that has too few pieces or too many.

A run is best cut as late as it can be: its pieces are then held for less time, and earlier orders
do not wait behind it. `levels` is always one material's pieces above the need, as (buckets, its
parts), and a run can wait for as long as no level falls below 0 without it.
"""

from collections.abc import Sequence

import numpy as np

from moveleira_gui.patterns.jit import Array
from moveleira_gui.patterns.job import Column, PatternRun
from moveleira_gui.patterns.surplus import without_surplus
from moveleira_gui.planning.cut.rejected import without_rejected
from moveleira_gui.planning.lp.sequential import greedy
from moveleira_gui.planning.month.data import MonthData
from moveleira_gui.planning.month.solution import BucketRun, MonthSolution
from moveleira_gui.planning.runtime.budget import Budget
from moveleira_gui.shop.sheet.saw_work import cycles_for


def can_wait(levels: Array, column: Column, sheets: int) -> Array:
    """Return, for each bucket, how many of a run's sheets can wait until it.

    `levels` must count the whole run as cut in its first bucket.
    """
    most = (levels[:-1, column.parts] // column.copies).min(axis=1, initial=sheets)
    return np.append(sheets, np.minimum.accumulate(most).clip(0))


def as_late_as_useful(base: MonthSolution, job: int, runs: Sequence[PatternRun]) -> list[BucketRun]:
    """Return the runs placed in the last buckets in which they still complete the base's material.

    A run is split only between periods, and only by whole stacks.
    """
    data, placed = base.data, []
    levels, stack = base.levels(job) + data.jobs[job].made_by(runs), data.jobs[job].stack
    for column, sheets in sorted(runs, key=lambda run: run[1]):
        waiting = can_wait(levels, column, sheets)
        cut_before = np.minimum(cycles_for(sheets - waiting, stack) * stack, sheets)
        by_bucket = np.diff(cut_before, append=sheets)
        for period in np.unique(data.period[by_bucket > 0]).tolist():
            own = by_bucket * (data.period == period)
            placed.append(BucketRun(job, column, int(own.sum()), int(np.flatnonzero(own)[0])))
            levels[: placed[-1].bucket, column.parts] -= placed[-1].sheets * column.copies
    return placed


def placed_in(
    data: MonthData, period: int, job: int, levels: Array, runs: Sequence[PatternRun]
) -> list[BucketRun]:
    """Return the runs, unsplit, each in the period's last bucket in which it is still in time.

    Their pieces are added to `levels` in place.
    """
    first, placed = int(data.opening[period]), []
    levels[first:] += data.jobs[job].made_by(runs)
    for column, sheets in runs:
        waiting = can_wait(levels[first : data.closing[period] + 1], column, sheets)
        placed.append(
            BucketRun(job, column, sheets, first + int(np.flatnonzero(waiting == sheets)[-1]))
        )
        levels[first : placed[-1].bucket, column.parts] -= sheets * column.copies
    return placed


def completed(solution: MonthSolution, budget: Budget) -> MonthSolution:
    """Return the plan with each period's missing pieces cut greedily, and its excess trimmed.

    It still misses pieces where the stock runs out.
    """
    data, runs = solution.data, list(solution.runs)
    for index, job in enumerate(data.jobs):
        levels, left = solution.levels(index), solution.left(index)
        for period, (first, last) in enumerate(zip(data.opening, data.closing + 1, strict=True)):
            missing = job.remaining(-levels[first:last].min(axis=0).clip(None, 0), left)
            new = greedy(missing, budget) if missing.demand.any() else []
            left = missing.after(new).held
            runs += placed_in(data, period, index, levels, new)
    return trimmed(MonthSolution(data, solution.needs, runs))


def trimmed(solution: MonthSolution) -> MonthSolution:
    """Leave the pieces beyond those allowed out of the last runs, and cut rejected runs anew."""
    for index, job in enumerate(solution.data.jobs):
        excess, removed, added = (-solution.room(index)).clip(0), [], []
        for run in reversed(solution.of(index)) if excess.any() else ():
            made = run.sheets * run.column.counts
            if (dropped := np.minimum(excess, made)).any():
                excess -= dropped
                fewer = without_surplus(job.remaining(made - dropped), [(run.column, run.sheets)])
                removed.append(run)
                added += [BucketRun(index, column, sheets, run.bucket) for column, sheets in fewer]
        solution = solution.changed(removed, added) if removed else solution
        for bucket in sorted({run.bucket for run in solution.rejected(index)}):
            solution = _without_rejected(solution, index, bucket)
    return solution


def _without_rejected(solution: MonthSolution, index: int, bucket: int) -> MonthSolution:
    """Give a bucket's pieces of one material by patterns that the user has not rejected."""
    job, own = solution.data.jobs[index], [r for r in solution.of(index) if r.bucket == bucket]
    runs = [(run.column, run.sheets) for run in own]
    held = solution.changed(own, ()).left(index)
    allowed = without_rejected(job.remaining(job.made_by(runs), held), runs)
    return solution.changed(own, (BucketRun(index, column, n, bucket) for column, n in allowed))


def without_spares(solution: MonthSolution) -> MonthSolution:
    """Return the plan with each pattern stripped of the pieces that none of its runs needs.

    A pattern stays as it is if it would become slower or a rejected one, and a material if the plan
    would rank worse.
    """
    for index, job in enumerate(solution.data.jobs):
        levels, removed, added = solution.levels(index), [], []
        by_column: dict[Column, list[BucketRun]] = {}
        for run in solution.of(index):
            by_column.setdefault(run.column, []).append(run)
        for column, own in by_column.items():
            sheets = np.bincount([r.bucket for r in own], [r.sheets for r in own], len(levels))
            sheets = sheets.cumsum().astype(np.int64)[:, None]
            spare = (levels // sheets.clip(1))[own[0].bucket :].min(axis=0)
            smaller = job.clipped(column, column.counts - spare)
            if smaller is column or smaller.key in job.rejected:
                continue
            if job.cycle_minutes(smaller) <= job.cycle_minutes(column):
                levels -= sheets * (column.counts - smaller.counts)
                removed += own
                added += [BucketRun(index, smaller, run.sheets, run.bucket) for run in own]
        tried = solution.changed(removed, added).settled()
        solution = tried if tried.rank <= solution.rank else solution
    return solution
