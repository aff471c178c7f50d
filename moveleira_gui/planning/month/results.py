"""The step from the search's solution to the verified plan of the month that users see.

The search times whole buckets. Here each run gets its own minute: the saw waits for sheets only
while it must, starts a day in the morning where there is room, and cuts each board of a day in one
go where that makes nobody later.
"""

import itertools
import math
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from moveleira_gui.planning.month.data import MonthData
from moveleira_gui.planning.month.readiness import Pieces, ready_minutes
from moveleira_gui.planning.month.solution import BucketRun, MonthSolution, Paced, paced
from moveleira_gui.shop.plan.kept_plan import line_keys
from moveleira_gui.shop.plan.month import Cuts, MonthPlan, PlannedOffcut, make_month
from moveleira_gui.shop.project.periods import GRACE
from moveleira_gui.shop.sheet.pattern import Pattern


def verified(
    solution: MonthSolution, offcuts: Mapping[str, PlannedOffcut], *, in_its_order: bool = False
) -> MonthPlan:
    """Return the solution as a verified plan, with the minute at which each order is ready.

    Spare periods at the end that it does not use are left out. With `in_its_order`, no run changes
    places to save a change of board.
    """
    data = solution.data
    runs = list(_joined(data, solution.runs))
    releases = list(_releases(data, runs))
    timed = list(paced(data, runs, releases, joins=False))
    ready = ready_minutes(solution, Pieces(solution, timed))[0]
    if data.by_day:
        releases = _from_the_mornings(data, timed, releases, ready)
        timed = list(paced(data, runs, releases, joins=False))
        ready = ready_minutes(solution, Pieces(solution, timed))[0]
    if not (data.is_capped or in_its_order):
        timed = _board_by_board(data, timed, releases, ready)
    ready, made = ready_minutes(solution, Pieces(solution, timed))
    lots, (cuts, starts) = data.lots_of(made), _by_period(data, timed)
    busy = (t + 1 for t, (lot, cut) in enumerate(zip(lots, cuts, strict=True)) if lot or cut)
    count = max(data.stated, data.periods.holding(max(ready, default=0)) + 1, *busy)
    used = {pattern.stock for own in cuts for pattern in own}
    offcuts = {code: offcut for code, offcut in offcuts.items() if code in used}
    cutting = Cuts(cuts[:count], starts[:count], offcuts, data.terms.may_buy, data.terms.long_lots)
    plan = make_month(data.project, data.periods.first(count), lots[:count], cutting, ready)
    windows = {
        job.material: [list(itertools.compress(job.parts, window)) for window in job.windows]
        for job in data.jobs
        if job.windows is not None
    }
    keys, orders = line_keys(data.project), data.project.orders
    long_lots = {keys[k]: (days, orders[k].quantity) for k, days in plan.long_lots.items()}
    return replace(plan, earlier=replace(plan.earlier, windows=windows, long_lots=long_lots))


def _joined(data: MonthData, runs: Sequence[BucketRun]) -> Iterator[BucketRun]:
    """Yield the runs, with those that follow each other on one pattern in one stretch as one."""
    stretch = data.buckets.stretch
    for _key, same in itertools.groupby(runs, lambda run: (run.column, stretch[run.bucket])):
        own = list(same)
        yield own[-1]._replace(sheets=sum(run.sheets for run in own))


def _releases(data: MonthData, runs: Sequence[BucketRun]) -> Iterator[float]:
    """Yield the minute from which each run may start: in its period, and with its sheets there."""
    taken: Counter[str] = Counter()
    for run in runs:
        stock, release = (
            data.jobs[run.job].stock[run.column.stock],
            data.buckets.release[run.bucket],
        )
        taken[stock] += run.sheets
        come = (
            data.terms.supplies[stock].bringing(taken[stock]).minute if stock in data.watched else 0
        )
        opens = data.periods.opens[data.buckets.period[run.bucket]]
        yield float(release if data.is_capped else max(opens, come))


def _from_the_mornings(
    data: MonthData, timed: Sequence[Paced], releases: Sequence[float], ready: Sequence[float]
) -> list[float]:
    """Return releases by which a day's work starts the evening before only as far as it must."""
    deadlines = [float(data.buckets.dusk[each.run.bucket]) for each in timed]
    for order, place in _completing(timed, ready, np.flatnonzero(data.weights).tolist()):
        slack = max(data.due[order] - ready[order], 0)
        deadlines[place] = min(deadlines[place], timed[place].end + slack)
    later, latest = list(releases), math.inf
    for place, each in reversed(list(enumerate(timed))):
        latest = min(latest, deadlines[place]) - (each.end - each.start)
        if each.is_set_up:
            later[place] = max(later[place], min(float(data.buckets.dawn[each.run.bucket]), latest))
    return later


def _board_by_board(
    data: MonthData, timed: Sequence[Paced], releases: Sequence[float], ready: Sequence[float]
) -> list[Paced]:
    """Return the runs with each day's materials together, in the order in which they first come.

    A run keeps its place if it pauses overnight, shares a set-up, waits for its sheets, or is the
    last of an order that would be later for finishing at the end of that day. The runs between two
    such take as long in any order.
    """
    clock, dusks = data.periods.clock, list[float]()
    for each in timed:  # the end of the day on which each starts
        is_known = dusks and each.start < dusks[-1] - GRACE
        dusks.append(dusks[-1] if is_known else clock.minutes(clock.day_of(each.start + 2 * GRACE)))
    weighed = np.flatnonzero(data.weights).tolist()
    stays = {k for order, k in _completing(timed, ready, weighed) if data.due[order] < dusks[k]}
    stays |= {k - step for k, each in enumerate(timed) for step in (0, 1) if not each.is_set_up}
    stays |= {k for k, each in enumerate(timed) if each.end > dusks[k] + GRACE}
    segments: list[list[int]] = []
    for k, each in enumerate(timed):
        first = segments[-1][0] if segments else 0
        is_same_day = (
            dusks[k] == dusks[first]
            and data.buckets.day[each.run.bucket] == data.buckets.day[timed[first].run.bucket]
        )
        is_there = (
            releases[k] <= timed[first].start + 1e-9 and each.start <= timed[k - 1].end + 1e-9
        )
        if segments and is_same_day and is_there and not stays & {k, first}:
            segments[-1].append(k)
        else:
            segments.append([k])
    runs: list[BucketRun] = []
    starts: list[float] = []
    for own, following in itertools.zip_longest(segments, segments[1:]):
        jobs = list(dict.fromkeys(timed[k].run.job for k in own))
        before, after = (
            runs[-1].job if runs else -1,
            timed[following[0]].run.job if following else -1,
        )
        jobs.sort(key=lambda job: -1 if job == before else job == after)
        grouped = sorted((timed[k].run for k in own), key=lambda run: jobs.index(run.job))
        runs += _joined(data, grouped)
        starts += [max(releases[k] for k in own)] * (len(runs) - len(starts))
    return list(paced(data, runs, starts, joins=False))


def _completing(
    timed: Sequence[Paced], ready: Sequence[float], orders: Sequence[int]
) -> Iterator[tuple[int, int]]:
    """Yield each of these orders that is ready during a run, with that run's place."""
    ends = [each.end for each in timed]
    for order in orders:
        if (place := bisect_left(ends, ready[order] - 1e-5)) < len(ends) and ready[order] > 0:
            yield order, place


def _by_period(
    data: MonthData, timed: Sequence[Paced]
) -> tuple[list[list[Pattern]], list[list[float | None]]]:
    """Return each period's patterns, and for each any minute until which the saw waits."""
    cuts: list[list[Pattern]] = [[] for _period in data.periods.closes]
    starts: list[list[float | None]] = [[] for _period in data.periods.closes]
    clocks = list(data.periods.opens)
    for run, is_set_up, _release, start, end in timed:
        period = data.buckets.period[run.bucket]
        if is_set_up:
            cuts[period].append(data.jobs[run.job].pattern(run.column, run.sheets))
            starts[period].append(round(float(start), 6) if start > clocks[period] + 1e-7 else None)
        else:
            cuts[period][-1] = replace(cuts[period][-1], count=cuts[period][-1].count + run.sheets)
        clocks[period] = end
    return cuts, starts
