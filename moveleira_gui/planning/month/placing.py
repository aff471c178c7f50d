"""The placing of runs in buckets, and the mending of a plan that has too few pieces or too many.

A run is best cut as late as it can be: its pieces are then held for less time, and earlier orders
do not wait behind it. `levels` is always one material's pieces above the need, as (buckets, its
parts), and a run can wait for as long as no level falls below 0 without it.
"""

from collections.abc import Sequence

import numpy as np

from moveleira_gui.patterns.jit import Array
from moveleira_gui.patterns.job import Column, Job, PatternRun
from moveleira_gui.patterns.surplus import without_surplus
from moveleira_gui.planning.cut.rejected import without_rejected
from moveleira_gui.planning.lp.sequential import greedy
from moveleira_gui.planning.month.runs import NEW, BucketRun
from moveleira_gui.planning.month.solution import MonthSolution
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

    A run is split only between stretches, and only by whole stacks.
    """
    data, placed = base.data, []
    levels, stack = base.levels(job) + data.jobs[job].made_by(runs), data.jobs[job].stack
    for column, sheets in sorted(runs, key=lambda run: run[1]):
        waiting = can_wait(levels, column, sheets)
        cut_before = np.minimum(cycles_for(sheets - waiting, stack) * stack, sheets)
        by_bucket = np.diff(cut_before, append=sheets)
        for stretch in np.unique(data.buckets.stretch[by_bucket > 0]).tolist():
            own = by_bucket * (data.buckets.stretch == stretch)
            placed.append(BucketRun(job, column, int(own.sum()), int(np.flatnonzero(own)[0])))
            levels[: placed[-1].bucket, column.parts] -= placed[-1].sheets * column.copies
    return placed


def placed_in(
    first: int, last: int, job: Job, index: int, levels: Array, runs: Sequence[PatternRun]
) -> list[BucketRun]:
    """Return the runs, unsplit, each in the last bucket from `first` to `last` that is in time.

    `index` is the job's. The runs' pieces are added to `levels` in place.
    """
    placed = []
    levels[first:] += job.made_by(runs)
    for column, sheets in runs:
        waiting = can_wait(levels[first : last + 1], column, sheets)
        bucket = int(first + np.flatnonzero(waiting == sheets)[-1])
        placed.append(BucketRun(index, column, sheets, bucket))
        levels[first:bucket, column.parts] -= sheets * column.copies
    return placed


def completed(solution: MonthSolution, budget: Budget) -> MonthSolution:
    """Return the plan with each stretch's missing pieces cut greedily, and its excess trimmed.

    It still misses pieces where the stock runs out.
    """
    solution = trimmed(solution, every_spare=True) if solution.data.has_lots else solution
    data, runs = solution.data, list(solution.runs)
    for index, job in enumerate(data.jobs):
        cut, left = solution.cut(index), solution.left(index)
        levels = solution.levels_with(index, cut)
        for first, last in zip(data.buckets.firsts, data.buckets.lasts, strict=True):
            missing = job.remaining(-levels[first : last + 1].min(axis=0).clip(None, 0), left)
            if missing.demand.any():
                new = greedy(missing, budget)
                left = missing.after(new).held
                for run in placed_in(first, last, job, index, levels, new):
                    cut[run.bucket, run.column.parts] += run.sheets * run.column.copies
                    runs.append(run)
                levels = solution.levels_with(index, cut)
    return trimmed(MonthSolution(data, solution.needs, runs), every_spare=data.has_lots)


def trimmed(solution: MonthSolution, *, every_spare: bool = False) -> MonthSolution:
    """Leave out the pieces beyond those allowed, and cut rejected runs anew.

    Those go first that are cut too soon for any lot, and then those of the last runs. With
    `every_spare`, a sheet of nothing but pieces that are cut too soon goes even if it is allowed.
    """
    for index in range(len(solution.data.jobs)):
        if solution.data.has_lots and (every_spare or solution.room(index).min() < 0):
            solution = _without_early_pieces(solution, index)
        excess = (-solution.room(index)).clip(0)
        if excess.any():
            solution = _without(solution, index, excess, np.tile(excess, (len(solution.ends), 1)))
        for bucket in sorted({run.bucket for run in solution.rejected(index)}):
            solution = _without_rejected(solution, index, bucket)
    return solution


def _without_early_pieces(solution: MonthSolution, index: int) -> MonthSolution:
    """Drop a material's sheets that serve no lot, and as many more such pieces as are forbidden."""
    early, removed, added = np.diff(solution.spares(index), axis=0, prepend=0), [], []
    for run in solution.of(index):
        sheets = min(run.column.repeats(early[run.bucket]), run.sheets)
        if sheets and not run.is_pinned:
            early[run.bucket] -= sheets * run.column.counts
            removed.append(run)
            added.append(run._replace(sheets=run.sheets - sheets, turn=NEW))
    solution = solution.changed(removed, added) if removed else solution
    return _without(solution, index, (-solution.room(index)).clip(0), early)


def _without(solution: MonthSolution, index: int, excess: Array, most: Array) -> MonthSolution:
    """Drop `excess` (its parts,) from a material's last runs, and at most `most` in each bucket."""
    job, excess, removed, added = solution.data.jobs[index], excess.copy(), [], []
    for run in reversed(solution.of(index)) if excess.any() else ():
        made = run.sheets * run.column.counts
        dropped = np.minimum(np.minimum(excess, most[run.bucket]), made)
        if dropped.any() and not run.is_pinned:
            excess -= dropped
            most[run.bucket] -= dropped
            fewer = without_surplus(job.remaining(made - dropped), [(run.column, run.sheets)])
            removed.append(run)
            added += [BucketRun(index, column, sheets, run.bucket) for column, sheets in fewer]
    return solution.changed(removed, added) if removed else solution


def _without_rejected(solution: MonthSolution, index: int, bucket: int) -> MonthSolution:
    """Give a bucket's pieces of one material by patterns that the user has not rejected."""
    job, own = solution.data.jobs[index], [r for r in solution.loose(index) if r.bucket == bucket]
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
        cut, removed, added = solution.cut(index), [], []
        owed = solution.needs.owed[:, solution.data.horizon.part_slices[index]]
        by_column: dict[Column, list[BucketRun]] = {}
        for run in solution.loose(index):
            by_column.setdefault(run.column, []).append(run)
        for run in solution.mixed:  # the other colours need those places
            by_column.pop(run.column, None)
        for column, own in by_column.items():
            sheets = np.bincount([r.bucket for r in own], [r.sheets for r in own], len(cut))
            sheets = sheets.astype(np.int64)[:, None]
            levels = cut.cumsum(axis=0) - owed
            spare = (levels // sheets.cumsum(axis=0).clip(1))[own[0].bucket :].min(axis=0)
            spare = np.minimum(spare, column.counts)
            if solution.data.has_lots:  # a piece from before a lot's days does not serve it
                spare *= solution.levels_with(index, cut - sheets * spare).min(axis=0) >= 0
            smaller = job.clipped(column, column.counts - spare)
            if smaller is column or smaller.key in job.rejected:
                continue
            if job.cycle_minutes(smaller) <= job.cycle_minutes(column):
                cut -= sheets * spare
                removed += own
                added += [BucketRun(index, smaller, run.sheets, run.bucket) for run in own]
        tried = solution.changed(removed, added).settled()
        solution = tried if tried.rank <= solution.rank else solution
    return solution
