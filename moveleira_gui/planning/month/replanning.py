"""A start from the plan before: the runs that still serve keep their days and their order."""

import datetime
import itertools
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from moveleira_gui.patterns.job import Column, Job
from moveleira_gui.planning.lp.sequential import greedy
from moveleira_gui.planning.month.data import MonthData
from moveleira_gui.planning.month.needs import Needs
from moveleira_gui.planning.month.params import PARAMS
from moveleira_gui.planning.month.placing import as_late_as_useful, completed, trimmed
from moveleira_gui.planning.month.results import verified
from moveleira_gui.planning.month.runs import NEW, BucketRun
from moveleira_gui.planning.month.shifting import shifted
from moveleira_gui.planning.month.solution import MonthSolution
from moveleira_gui.planning.runtime.budget import Budget
from moveleira_gui.shop.cut_tree import Piece
from moveleira_gui.shop.errors import VerificationError
from moveleira_gui.shop.plan.kept_plan import has_its_basis, line_keys
from moveleira_gui.shop.plan.month import MonthPlan, PlannedOffcut, offcuts_left
from moveleira_gui.shop.plan.verify import uncounted, verify_patterns
from moveleira_gui.shop.project.nouns import EarlierPlan, EarlierRun, Project, Stock
from moveleira_gui.shop.sheet.arrange import arrange
from moveleira_gui.shop.sheet.pattern import Pattern, stock_taken


def kept_orders(project: Project, earlier: EarlierPlan | None) -> dict[int, datetime.datetime]:
    """Return when the earlier plan had each order ready, by the index of those that it holds."""
    ready = earlier.ready if earlier else {}
    return {k: ready[line] for k, line in enumerate(line_keys(project)) if line in ready}


def kept_long_lots(project: Project, earlier: EarlierPlan | None) -> dict[int, int]:
    """Return the days that the earlier plan gave to large lines, unless these have been reduced."""
    lots = earlier.long_lots if earlier and project.horizon.lot_days is not None else {}
    return {
        index: lots[line][0]
        for index, (line, order) in enumerate(zip(line_keys(project), project.orders, strict=True))
        if line in lots and lots[line][0] > (project.horizon.lot_days or 0)
        if order.quantity >= lots[line][1] or order.row in project.backlog.finishes
    }


def unchanged(data: MonthData, earlier: EarlierPlan) -> tuple[MonthSolution, MonthPlan] | None:
    """Return the earlier plan as it stands, verified, if only its first work has been issued since.

    Return None if anything else has changed that it was planned for.
    """
    if len(data.terms.kept) < len(data.due) or not all(run.day for run in earlier.runs):
        return None
    orders_now = enumerate(data.project.orders)
    if any(o.cut_on and o.cut_on != data.terms.kept[k].date() for k, o in orders_now):
        return None
    jobs, buckets = list(data.jobs), data.buckets
    for index, job in enumerate(data.jobs):
        for stock in (stock for stock in earlier.offcuts if stock.material == job.material):
            if stock.id not in data.project.stock:
                jobs[index] = jobs[index].with_stock(stock)
    data = data.with_jobs(jobs)
    ready = [data.periods.clock.minutes(data.terms.kept[k].date()) for k in range(len(data.due))]
    orders = buckets.evenings[buckets.evening_of(np.array(ready))].clip(data.first, data.last)
    needs = Needs(data, orders)
    solution = MonthSolution(data, needs, _kept_runs(data, needs, earlier), as_given=True)
    turns = sorted({run.turn for run in solution.runs})
    sheets = sum(run.sheets for run in solution.runs)
    later = sum(run.sheets for run in earlier.runs[turns[0] + 1 :]) if turns else 0
    if sheets < later or solution.overtime or not solution.is_sound():
        return None
    try:
        plan = verified(solution, _planned_offcuts(solution), in_its_order=True)
    except VerificationError:
        return None
    return (solution, plan) if has_its_basis(plan.earlier, earlier) else None


def _planned_offcuts(solution: MonthSolution) -> dict[str, PlannedOffcut]:
    """Return the offcuts that the plan cuts and its project lacks, with their periods."""
    data, left, offcuts = solution.data, [], {}
    patterns = [(r, data.jobs[r.job].pattern(r.column, r.sheets)) for r in solution.runs]
    taken = stock_taken(
        pattern for _run, pattern in patterns if pattern.stock not in data.project.stock
    )
    stocks = {code: job.project.stock[code] for job in data.jobs for code in job.stock}
    project = replace(data.project, stock={**stocks, **data.project.stock})
    for period in range(len(data.periods) if taken else 0):
        own = [pattern for run, pattern in patterns if data.buckets.period[run.bucket] == period]
        left.append(offcuts_left(project, own))
    for code, count in taken.items():
        size = stocks[code].material, stocks[code].length, stocks[code].width
        period = next((t for t, own in enumerate(left) if own[size] >= count), 0)
        left[period][size] -= count
        offcuts[code] = PlannedOffcut(period, replace(stocks[code], quantity=count))
    return offcuts


def from_earlier(
    data: MonthData, needs: Needs, earlier: EarlierPlan, budget: Budget
) -> MonthSolution | None:
    """Return a sound plan that keeps what it can of the plan before, unless too little is left."""
    base = MonthSolution(data, needs, _kept_runs(data, needs, earlier))
    pinned = Counter[object]()
    for run in base.runs:
        pinned[run.column] += run.sheets
    if any(pinned[column] < count for own in data.terms.pins.values() for column, count in own):
        return None
    added, missed, wanted = list[BucketRun](), 0.0, 0.0
    for index in range(len(data.jobs)):
        job = data.whole(index, needs.pieces)
        rest = job.after([(run.column, run.sheets) for run in base.of(index)])
        missed += rest.demand @ job.areas / job.room_areas.max()
        wanted += job.demand @ job.areas / job.room_areas.max()
        if not data.by_day:
            new = greedy(rest, budget)
            if rest.after(new).demand.any():
                return None
            added += as_late_as_useful(base, index, new)
    is_worth_it = base.kept and (missed <= (1 - PARAMS.least_kept) * wanted or missed < base.kept)
    if not is_worth_it:
        return None
    start = trimmed(_without_remnant(base, earlier).changed((), added))
    if not start.is_sound() and not data.has_lots:
        # A shift first pulls forward the pieces that come too late.
        start = shifted(start, 0, 0, np.random.default_rng(0), budget)
    if not start.is_sound() and data.by_day:
        start = completed(start, budget)
    return start if start.is_sound() else None


def _without_remnant(plan: MonthSolution, earlier: EarlierPlan) -> MonthSolution:
    """Return the plan with its first run counted as new, if that is a remnant of issued work.

    Its sheets are wanted again only for a new order. Counted as kept, they would be cut at once,
    however late that order is due.
    """
    first = min(run.turn for run in plan.runs)
    left = sum(run.sheets for run in plan.runs if run.turn == first)
    if not plan.data.project.backlog.issued or left == earlier.runs[first].sheets:
        return plan
    runs = (run._replace(turn=NEW) if run.turn == first else run for run in plan.runs)
    return MonthSolution(plan.data, plan.needs, runs)


def count_kept(plan: EarlierPlan, earlier: EarlierPlan) -> int:
    """Count the set-ups that cut the same pieces as before, as often and in the same period."""

    def listed(runs: Sequence[EarlierRun]) -> Counter[object]:
        set_ups: Counter[object] = Counter()
        for key, same in itertools.groupby(
            runs, lambda r: (r.last_day, *sorted(p.part for p in r.pieces))
        ):
            set_ups[key, sum(run.sheets for run in same)] += 1
        return set_ups

    return (listed(plan.runs) & listed(earlier.runs)).total()


def _kept_runs(data: MonthData, needs: Needs, earlier: EarlierPlan) -> Iterator[BucketRun]:
    """Yield the earlier runs that can still be cut and are still needed, in their order."""
    runs, empty = list(_still_cuttable(data, earlier)), MonthSolution(data, needs, ())
    kept = [r for job in range(len(data.jobs)) for r in _still_needed(empty, job, runs)]
    kept.sort(key=lambda run: run.turn)
    if data.by_day and all(run.day for run in earlier.runs):
        return _before_a_lorry(data, kept)
    return _by_the_clock(data, needs, kept)


def _before_a_lorry(data: MonthData, runs: Sequence[BucketRun]) -> Iterator[BucketRun]:
    """Yield each day's runs in its first stretch, until a cycle needs sheets that come later."""
    buckets, taken, last = data.buckets, Counter[int](), 0
    rows = list(map(data.rows_of, range(len(data.jobs))))
    for run in runs:
        row = rows[run.job][run.column.stock]
        own = buckets.lasts[buckets.day[buckets.lasts] == buckets.day[run.bucket]].tolist()
        stack, sheets = data.jobs[run.job].stack, Counter[int]()
        for height in (min(left, stack) for left in range(run.sheets, 0, -stack)):
            taken[row] += height
            there = (b for b in own if b >= last and (row < 0 or data.supply[row, b] >= taken[row]))
            sheets[last := next(there, run.bucket)] += height
        yield from (run._replace(sheets=count, bucket=bucket) for bucket, count in sheets.items())


def _still_cuttable(data: MonthData, earlier: EarlierPlan) -> Iterator[BucketRun]:
    """Yield the earlier runs whose patterns are still valid, each on its day or in its period."""
    periods, buckets, columns = data.periods, data.buckets, dict[object, Column | None]()
    jobs = {code: index for index, job in enumerate(data.jobs) for code in job.stock}
    days = [periods.last_day(period) for period in range(len(periods))]
    pins = {(job, c.key): (c, count) for job, own in data.terms.pins.items() for c, count in own}
    # An offcut that the plan was to leave has a code of its own, once that work has been issued.
    held = {_size(stock): code for code, stock in data.project.stock.items() if stock.offcut}
    codes = {stock.id: held.get(_size(stock), stock.id) for stock in earlier.offcuts}
    for turn, run in enumerate(earlier.runs):
        period = next((t for t, day in enumerate(days) if day >= run.last_day), len(days) - 1)
        bucket = buckets.opening[run.period if days[run.period :][:1] == [run.last_day] else period]
        if data.by_day and run.day:
            bucket = buckets.evenings[buckets.evening_of(periods.clock.minutes(run.day))]
        stock = run.stock if run.stock in jobs else codes.get(run.stock, "")
        if (index := jobs.get(stock)) is None:
            continue
        if (key := (stock, *run.pieces)) not in columns:
            columns[key] = _column(data.jobs[index], stock, run.pieces)
        if not (column := columns[key]):
            continue
        pin, left = pins.get((index, column.key), (column, 0))
        if pinned := min(left, run.sheets):
            pins[index, column.key] = pin, left - pinned
            yield BucketRun(index, pin, pinned, int(bucket), turn)
        if run.sheets > pinned and column.key not in data.jobs[index].rejected:
            yield BucketRun(index, column, run.sheets - pinned, int(bucket), turn)


def _size(stock: Stock) -> tuple[str, int, int]:
    return stock.material, stock.length, stock.width


def _column(job: Job, stock: str, pieces: Sequence[Piece]) -> Column | None:
    """Return the column of those pieces that the job still has, if it is valid and not empty."""
    project = uncounted(job.project)
    with suppress(VerificationError):
        own = [piece for piece in pieces if piece.part in project.parts]
        pattern = Pattern(stock, 1, arrange(project, stock, own))
        verify_patterns(project, [pattern])
        column = job.placed(stock, pattern.pieces)
        if len(column.places) and len(job.windows_of(column)):
            job.settle(column)
            return column
    return None


def _still_needed(empty: MonthSolution, index: int, runs: Sequence[BucketRun]) -> list[BucketRun]:
    """Return a material's earlier runs, less the sheets that are not needed or not in stock.

    Needless sheets are taken first from the front, as those have been issued to the saw, and then
    from the back, as those were for orders that have gone.
    """
    job, own = empty.data.jobs[index], [run for run in runs if run.job == index]
    levels, cut = empty.levels(index), empty.cut(index)
    for run in own:
        levels[run.bucket :, run.column.parts] += run.sheets * run.column.copies
        cut[run.bucket, run.column.parts] += run.sheets * run.column.copies

    def lacking(run: BucketRun, fewer: int) -> int:
        """Return the pieces that lots lack without so many of a run's sheets."""
        without = cut.copy()
        without[run.bucket, run.column.parts] -= fewer * run.column.copies
        return int(-empty.levels_with(index, without).clip(None, 0).sum())

    for k in [*range(len(own)), *range(-1, -len(own) - 1, -1)]:
        _job, column, sheets, bucket, _turn = run = own[k]
        spare = levels[bucket if k >= 0 else -1 :, column.parts] // column.copies
        fewer = 0 if run.is_pinned else int(np.clip(spare.min(), 0, sheets))
        # Pieces that seem spare may have been cut too soon to stand in for these.
        while fewer and empty.data.has_lots and lacking(run, fewer) > lacking(run, 0):
            fewer -= 1
        levels[bucket:, column.parts] -= fewer * column.copies
        cut[bucket, column.parts] -= fewer * column.copies
        own[k] = run._replace(sheets=sheets - fewer)
    left = job.held.copy()
    for k, run in enumerate(own):
        own[k] = run._replace(sheets=min(run.sheets, int(left[run.column.stock])))
        left[run.column.stock] -= own[k].sheets
    return [run for run in own if run.sheets]


def _by_the_clock(data: MonthData, needs: Needs, runs: Sequence[BucketRun]) -> Iterator[BucketRun]:
    """Yield each stack in the first bucket whose orders are not yet due when it has been cut."""
    dues = np.full(len(data.buckets), -np.inf)
    dues[data.buckets.lasts] = [stretch.end for stretch in data.buckets.stretches]
    np.maximum.at(dues, needs.buckets, data.due)
    clocks, buckets = list(data.periods.opens), data.buckets.opening.tolist()
    for run in runs:
        period = data.buckets.period[run.bucket]
        for height, end in data.timed(run.job, (run.column, run.sheets), clocks[period]):
            clocks[period] = end
            while min(dues[buckets[period]], data.buckets.limit[buckets[period]]) < end - 1e-6:
                if data.buckets.is_close[buckets[period]]:
                    break
                buckets[period] += 1
            yield run._replace(sheets=height, bucket=buckets[period])
