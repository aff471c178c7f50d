"""From a solution to the verified plan that users see."""

import itertools
from bisect import bisect_left
from collections.abc import Mapping

import numpy as np

from moveleira_gui.patterns.jit import Array
from moveleira_gui.planning.month.solution import MonthSolution
from moveleira_gui.shop.month import MonthPlan, PlannedOffcut, make_month
from moveleira_gui.shop.pattern import Pattern
from moveleira_gui.shop.periods import GRACE


def verified(solution: MonthSolution, offcuts: Mapping[str, PlannedOffcut]) -> MonthPlan:
    """Spare periods at the end that it does not use are left out."""
    data = solution.data
    cuts: list[list[Pattern]] = [[] for _period in data.periods.closes]
    timed: list[tuple[float, int, Array]] = []
    for period, runs in itertools.groupby(solution.runs, lambda run: data.period[run.bucket]):
        clock = data.periods.opens[period]
        for (index, column), same in itertools.groupby(runs, lambda run: run[:2]):
            job, sheets = data.jobs[index], sum(run.sheets for run in same)
            cuts[period].append(job.pattern(column, sheets))
            clock += data.setup
            parts = column.parts + data.horizon.part_slices[index].start
            for done in range(0, sheets, job.stack):
                clock += job.cycle_minutes(column)
                timed.append((clock, min(job.stack, sheets - done), np.c_[parts, column.copies]))
    lots, ready = data.lots_of(solution.made), _ready(solution, timed)
    busy = (t + 1 for t, (lot, cut) in enumerate(zip(lots, cuts, strict=True)) if lot or cut)
    count = max(data.stated, data.periods.holding(max(ready, default=0)) + 1, *busy)
    periods, used = data.periods.first(count), {p.stock for own in cuts for p in own}
    offcuts = {code: offcut for code, offcut in offcuts.items() if code in used}
    return make_month(data.project, periods, lots[:count], cuts[:count], ready, offcuts)


def _ready(solution: MonthSolution, timed: list[tuple[float, int, Array]]) -> list[float]:
    """The orders take their pieces in turn, each as soon as these are cut in its own period."""
    data, horizon, buckets = solution.data, solution.data.horizon, solution.needs.buckets
    ends: list[list[float]] = [[0.0] for _part in horizon.parts.ids]
    so_far: list[list[int]] = [[round(held)] for held in horizon.parts.initial]
    for end, sheets, pieces in timed:
        for part, copies in pieces.tolist():
            ends[part].append(end)
            so_far[part].append(so_far[part][-1] + sheets * copies)
    ready, starts = [0.0] * len(buckets), data.loose.starts
    loose, ordered = np.zeros(len(ends), np.int64), -np.rint(horizon.products.initial)
    queue = np.lexsort((-data.weights, data.due, buckets)).tolist()
    for period, orders in itertools.groupby(queue, lambda order: int(data.period[buckets[order]])):
        made = solution.made[data.opening[period] - 1] * bool(period)
        used = loose + made @ data.recipes
        for order in orders:
            more, own = np.zeros_like(used), slice(starts[order], starts[order + 1])
            more[data.loose.places[own]] = data.loose.counts[own]
            loose = loose + more
            if (product := data.product[order]) >= 0:
                ordered[product] += data.quantity[order]
                lot = max(int(ordered[product] - made[product]), 0)
                made[product] += lot
                more += lot * data.recipes[product]
            used += more
            times = (
                ends[p][bisect_left(so_far[p], used[p])] for p in np.flatnonzero(more).tolist()
            )
            # A period's first minute is the close of the one before.
            ready[order] = max([data.periods.opens[period] + 2 * GRACE * bool(period), *times])
    return [round(minute, 6) for minute in ready]
