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

from moveleira_gui.patterns.job import PART, Column
from moveleira_gui.planning.month.data import MonthData
from moveleira_gui.planning.month.readiness import Pieces, ready_minutes
from moveleira_gui.planning.month.runs import BucketRun, Paced, Stack, layout_of, paced
from moveleira_gui.planning.month.solution import MonthSolution
from moveleira_gui.shop.plan.kept_plan import line_keys
from moveleira_gui.shop.plan.month import Cuts, MonthPlan, PlannedOffcut, make_month
from moveleira_gui.shop.project.periods import GRACE
from moveleira_gui.shop.sheet.pattern import Pattern
from moveleira_gui.shop.sheet.stacks import with_parts


def verified(
    solution: MonthSolution, offcuts: Mapping[str, PlannedOffcut], *, in_its_order: bool = False
) -> MonthPlan:
    """Return the solution as a verified plan, with the minute at which each order is ready.

    Spare periods at the end that it does not use are left out. With `in_its_order`, no run changes
    places to save a change of board.
    """
    data = solution.data
    stacks = list(_joined(data, solution.runs))
    releases = list(_releases(data, stacks))
    timed = list(paced(data, stacks, releases, joins=False))
    ready = ready_minutes(solution, Pieces(solution, timed))[0]
    if data.by_day:
        releases = _from_the_mornings(data, timed, releases, ready)
        timed = list(paced(data, stacks, releases, joins=False))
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


def _joined(data: MonthData, runs: Sequence[BucketRun]) -> Iterator[Stack]:
    """Yield the runs as stacks, in which those of one layout and one stretch are cut together."""
    stretch = data.buckets.stretch
    for _key, same in itertools.groupby(runs, lambda r: (layout_of(data, r), stretch[r.bucket])):
        own, sheets = list(same), Counter[tuple[int, Column]]()
        for run in own:
            sheets[run[:2]] += run.sheets
        yield tuple(BucketRun(*layer, count, own[-1].bucket) for layer, count in sheets.items())


def _releases(data: MonthData, stacks: Sequence[Stack]) -> Iterator[float]:
    """Yield the minute from which each stack may start: in its period, with its sheets there."""
    taken: Counter[str] = Counter()
    for stack in stacks:
        bucket = stack[0].bucket
        release = data.periods.opens[data.buckets.period[bucket]]
        for run in stack:
            taken[stock := data.jobs[run.job].stock[run.column.stock]] += run.sheets
            if stock in data.watched:
                release = max(release, data.terms.supplies[stock].bringing(taken[stock]).minute)
        yield float(data.buckets.release[bucket] if data.is_capped else release)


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
    stacks: list[Stack] = []
    starts: list[float] = []
    for own, following in itertools.zip_longest(segments, segments[1:]):
        jobs = list(dict.fromkeys(timed[k].run.job for k in own))
        before = stacks[-1][0].job if stacks else -1
        after = timed[following[0]].run.job if following else -1
        jobs.sort(key=lambda job: -1 if job == before else job == after)
        grouped = sorted(own, key=lambda k: jobs.index(timed[k].run.job))
        stacks += _joined(data, [run for k in grouped for run in timed[k].stack])
        starts += [max(releases[k] for k in own)] * (len(stacks) - len(starts))
    return list(paced(data, stacks, starts, joins=False))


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
    set_up: list[BucketRun] = []  # the runs that are cut since the saw was last set up
    for stack, _cycles, is_set_up, _release, start, end in timed:
        period = data.buckets.period[stack[0].bucket]
        own, set_up = cuts[period], [] if is_set_up else set_up
        for run in stack:
            if not set_up:
                own.append(data.jobs[run.job].pattern(run.column, run.sheets))
                waits = start > clocks[period] + 1e-7
                starts[period].append(round(float(start), 6) if waits else None)
            elif run.column is set_up[-1].column:
                own[-1] = replace(own[-1], count=own[-1].count + run.sheets)
            else:
                own.append(_on_top_of(data, set_up[0], run))
                starts[period].append(None)
            set_up.append(run)
        clocks[period] = end
    return cuts, starts


def _on_top_of(data: MonthData, bottom: BucketRun, run: BucketRun) -> Pattern:
    """Return a run as a pattern that joins the stack of another, with that one's cuts."""

    def parts(each: BucketRun) -> list[str]:
        job, places = data.jobs[each.job], each.column.places
        shapes = places[np.lexsort(places[:, 1:].T), 0]
        return [job.parts[part] for part in job.shapes[shapes, PART]]

    tree = data.jobs[bottom.job].tree(bottom.column)
    tree = with_parts(tree, dict(zip(parts(bottom), parts(run), strict=True)))
    return Pattern(data.jobs[run.job].stock[run.column.stock], run.sheets, tree, joins=True)
