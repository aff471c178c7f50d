"""A start from the plan before: the runs that still serve keep their periods and their order."""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress

import numpy as np

from moveleira_gui.planning.lp.sequential import greedy
from moveleira_gui.planning.month.data import MonthData, Needs
from moveleira_gui.planning.month.params import PARAMS
from moveleira_gui.planning.month.placing import as_late_as_useful, trimmed
from moveleira_gui.planning.month.shifting import shifted
from moveleira_gui.planning.month.solution import BucketRun, MonthSolution
from moveleira_gui.planning.runtime.budget import Budget
from moveleira_gui.shop.errors import VerificationError
from moveleira_gui.shop.plan.month import MonthPlan
from moveleira_gui.shop.plan.verify import uncounted, verify_patterns
from moveleira_gui.shop.project.nouns import EarlierRun
from moveleira_gui.shop.sheet.arrange import arrange
from moveleira_gui.shop.sheet.pattern import Pattern


def from_earlier(
    data: MonthData, needs: Needs, earlier: Sequence[EarlierRun], budget: Budget
) -> MonthSolution | None:
    """Return a sound plan that keeps what it can of the plan before, unless too little is left."""
    runs, empty = list(_still_cuttable(data, earlier)), MonthSolution(data, needs, ())
    kept = [r for job in range(len(data.jobs)) for r in _still_needed(empty, job, runs)]
    base = MonthSolution(
        data, needs, _by_the_clock(data, needs, sorted(kept, key=lambda r: r.turn))
    )
    added, missed, wanted = list[BucketRun](), 0.0, 0.0
    for index in range(len(data.jobs)):
        job = data.whole(index, needs)
        rest = job.after([(run.column, run.sheets) for run in base.of(index)])
        missed += rest.demand @ job.areas / job.room_areas.max()
        wanted += job.demand @ job.areas / job.room_areas.max()
        new = greedy(rest, budget)
        if rest.after(new).demand.any():
            return None
        added += as_late_as_useful(base, index, new)
    is_worth_it = kept and (missed <= (1 - PARAMS.least_kept) * wanted or missed < len(kept))
    if not is_worth_it:
        return None
    start = trimmed(base.changed((), added))
    if not start.is_sound():  # a shift first pulls forward the pieces that come too late
        start = shifted(start, 0, 0, np.random.default_rng(0), budget)
    return start if start.is_sound() else None


def count_kept(plan: MonthPlan, earlier: Sequence[EarlierRun]) -> int:
    """Count the set-ups that cut the same pieces as before, as often and in the same period."""

    def listed(runs: Sequence[EarlierRun]) -> Counter[object]:
        return Counter((r.last_day, r.sheets, *sorted(p.part for p in r.pieces)) for r in runs)

    return (listed(plan.as_earlier()) & listed(earlier)).total()


def _still_cuttable(data: MonthData, earlier: Sequence[EarlierRun]) -> Iterator[BucketRun]:
    """Yield the earlier runs whose patterns are still valid, each in its period's first bucket."""
    project, periods = uncounted(data.project), data.periods
    jobs = {job.material: index for index, job in enumerate(data.jobs)}
    days = [periods.last_day(period) for period in range(len(periods))]
    for turn, run in enumerate(earlier):
        period = next((t for t, day in enumerate(days) if day >= run.last_day), len(days) - 1)
        period = run.period if days[run.period :][:1] == [run.last_day] else period
        pieces = [piece for piece in run.pieces if piece.part in project.parts]
        if run.stock not in project.stock or project.stock[run.stock].material not in jobs:
            continue
        with suppress(VerificationError):
            pattern = Pattern(run.stock, 1, arrange(project, run.stock, pieces))
            verify_patterns(project, [pattern])
            index = jobs[project.stock[run.stock].material]
            column = data.jobs[index].placed(run.stock, pattern.pieces)
            is_allowed = column.key not in data.jobs[index].rejected
            if is_allowed and len(column.places) and len(data.jobs[index].windows_of(column)):
                data.jobs[index].settle(column)
                yield BucketRun(index, column, run.sheets, int(data.opening[period]), turn)


def _still_needed(empty: MonthSolution, index: int, runs: Sequence[BucketRun]) -> list[BucketRun]:
    """Return a material's earlier runs, less the sheets that are not needed or not in stock.

    Needless sheets are taken first from the front, as those have been issued to the saw, and then
    from the back, as those were for orders that have gone.
    """
    job, own, levels = (
        empty.data.jobs[index],
        [r for r in runs if r.job == index],
        empty.levels(index),
    )
    for run in own:
        levels[run.bucket :, run.column.parts] += run.sheets * run.column.copies
    for k in [*range(len(own)), *range(-1, -len(own) - 1, -1)]:
        _job, column, sheets, bucket, _turn = own[k]
        spare = levels[bucket if k >= 0 else -1 :, column.parts] // column.copies
        fewer = int(np.clip(spare.min(), 0, sheets))
        levels[bucket:, column.parts] -= fewer * column.copies
        own[k] = own[k]._replace(sheets=sheets - fewer)
    left = job.held.copy()
    for k, run in enumerate(own):
        own[k] = run._replace(sheets=min(run.sheets, int(left[run.column.stock])))
        left[run.column.stock] -= own[k].sheets
    return [run for run in own if run.sheets]


def _by_the_clock(data: MonthData, needs: Needs, runs: Sequence[BucketRun]) -> Iterator[BucketRun]:
    """Yield each stack in the first bucket whose orders are not yet due when it has been cut."""
    dues = np.full(len(data.period), -np.inf)
    np.maximum.at(dues, needs.buckets, data.due)
    dues[data.closing] = np.inf
    clocks, buckets = list(data.periods.opens), data.opening.tolist()
    for run in runs:
        period = data.period[run.bucket]
        for height, end in data.timed(run.job, (run.column, run.sheets), clocks[period]):
            clocks[period] = end
            while dues[buckets[period]] < end - 1e-6:
                buckets[period] += 1
            yield run._replace(sheets=height, bucket=buckets[period])
