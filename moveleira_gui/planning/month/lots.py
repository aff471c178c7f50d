"""A plan by day, built lot by lot from the orders' days.

The lines of one day are cut as one batch, a lot, and the lots are laid on the clock in turn. A lot
that does not fit the days that its lines allow is parted, and a single line waits for a morning
from which it fits. A line that fits from no morning is too large, and gets the days that it needs.
So the plan takes no overtime, unless an order or a safety stock cannot leave its period. The search
then lets neighbouring lots fill each other's sheets.
"""

from __future__ import annotations

import itertools
from collections import Counter, deque
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from moveleira_gui.patterns.jit import Array
from moveleira_gui.patterns.job import UNLIMITED, Column, Job, PatternRun
from moveleira_gui.patterns.search.month.load import FIRST_MOMENT
from moveleira_gui.planning.cut.rejected import without_rejected
from moveleira_gui.planning.cut.search import search
from moveleira_gui.planning.cut.solution import CutSolution
from moveleira_gui.planning.cut.strategies.save_cycles import pool_chance
from moveleira_gui.planning.lp.sequential import greedy
from moveleira_gui.planning.lp.simplex import SimplexError
from moveleira_gui.planning.lp.timed import dive_in_stacks, solve_timed
from moveleira_gui.planning.month.data import MonthData
from moveleira_gui.planning.month.needs import Needs
from moveleira_gui.planning.month.params import PARAMS
from moveleira_gui.planning.month.placing import completed
from moveleira_gui.planning.month.runs import BucketRun
from moveleira_gui.planning.month.solution import MonthSolution
from moveleira_gui.planning.month.starts import timed_master
from moveleira_gui.planning.runtime.budget import Budget
from moveleira_gui.planning.runtime.threads import side_by_side
from moveleira_gui.shop.options import Options
from moveleira_gui.shop.project.periods import GRACE
from moveleira_gui.shop.sheet.saw_work import cycles_for

SAFETY_STOCK = -1  # in place of an order
Demand = tuple[int, bytes]  # a material's index, and the pieces of its parts


class Line(NamedTuple):
    """An order, or a period's safety stocks, with what is left to cut for it."""

    order: int
    day: int  # an index into `Buckets.evenings`
    pieces: Array  # (parts,): those that neither the stock nor a pin gives
    pins: list[BucketRun]  # the pinned sheets that are cut with it


@dataclass(eq=False)
class Lot:
    """Lines that are cut together, with their runs. The runs have no buckets yet."""

    lines: Sequence[Line]
    runs: list[BucketRun]
    minutes: float
    start: float = 0.0  # the minute before which it need not start


@dataclass
class Cursor:
    """How far the saw has come: its stretch and minute, and the cycles and sheets that it took."""

    stretch: int = 0
    clock: float = 0.0
    cycles: Counter[int] = field(default_factory=Counter)  # by period
    taken: Counter[int] = field(default_factory=Counter)  # by watched stock
    overtime: float = 0.0  # minutes of cycles that did not fit the last day open to them

    def at(self, stretch: int, clock: float) -> Cursor:
        """Return a copy that has waited until this stretch and minute."""
        own = max(stretch, self.stretch), max(clock, self.clock)
        return Cursor(*own, self.cycles.copy(), self.taken.copy(), self.overtime)


class LotCutter:
    """Cuts the pieces of one material for one lot, and remembers the best runs for each demand.

    `columns` has each material's known patterns.
    """

    def __init__(self, options: Options, columns: Sequence[Sequence[Column]]) -> None:
        self._options, self._columns = options, columns
        self._known: dict[Demand, list[PatternRun]] = {}
        self._careful: set[Demand] = set()

    def runs(self, index: int, job: Job, budget: Budget) -> list[PatternRun]:
        """Return runs that give the job's demand from its stock, as far as that goes."""
        key = index, job.demand.tobytes()
        if key not in self._known or job.after(self._known[key]).held.min() < 0:
            runs = greedy(job, budget)
            if job.rejected and job.after(runs).demand.any():
                runs = without_rejected(job, runs)
            if job.after(runs).demand.any():
                return runs
            self._known[key] = runs
        return self._known[key]

    def improve(self, jobs: Sequence[tuple[int, Job]], budget: Budget) -> None:
        """Cut these jobs with care: by an LP if their parts repeat, else by the cutting planner."""
        new = {(index, job.demand.tobytes()): job for index, job in jobs}
        new = {key: job for key, job in new.items() if key not in self._careful}
        parts = {key: job.subset(np.flatnonzero(job.demand)) for key, job in new.items()}
        series = [key for key in new if pool_chance(parts[key][0])]
        others = [key for key in new if key not in series]
        if series:
            own = budget.share(len(series) / len(new))
            # The dearest go first, as the time may not reach them all.
            series.sort(key=lambda key: -_wood(new[key]))
            tasks = [partial(self._dive, [(k, new[k]) for k in series[t::2]]) for t in (0, 1)]
            budget.spend(max(side_by_side(tasks, own, lambda: None)))
        if others and not budget.over:
            outcomes = search([parts[key][0] for key in others], self._options, budget)
            for key, outcome in zip(others, outcomes, strict=True):
                for found in outcome.solutions:
                    self._offer(key, new[key], new[key].from_subset(parts[key][1], found.runs))

    def _dive(self, jobs: Sequence[tuple[Demand, Job]], budget: Budget) -> float:
        """Cut each job by its LP while the budget lasts, and return the work that was done."""
        rng, before = np.random.default_rng(self._options.seed % 2**63), budget.work
        for key, job in itertools.takewhile(lambda _job: not budget.over, jobs):
            # A dive that the deadline cuts short leaves scraps, so only its own work limits it.
            own = Budget().share(work=PARAMS.lot_work)
            with suppress(SimplexError):
                master = timed_master(job, _well_filled(job, self._columns[key[0]]))
                solve_timed(master, own, PARAMS.lot_rounds)
                runs = dive_in_stacks(master, own, rng, PARAMS.lot_at_once)
                self._offer(key, job, list(CutSolution(job, runs).runs))
            budget.spend(own.work)
        return budget.work - before

    def _offer(self, key: Demand, job: Job, runs: list[PatternRun]) -> None:
        def cost(own: list[PatternRun]) -> tuple[float, float]:
            minutes, cycles = (
                sum(map(job.minutes, own)),
                sum(cycles_for(n, job.stack) for _c, n in own),
            )
            sheets = sum(job.costs[column.stock] * count for column, count in own)
            return sheets + job.project.saw.price(cycles, minutes), minutes

        if not job.after(runs).demand.any():
            self._known[key] = min(runs, self._known.get(key, runs), key=cost)
            self._careful.add(key)


def _wood(job: Job) -> float:
    """Return about what the job's sheets will cost."""
    return float(job.demand @ job.areas / job.room_areas.max() * job.costs.max())


def _well_filled(job: Job, columns: Sequence[Column]) -> list[Column]:
    """Return the patterns that the job's own pieces fill well, without the other pieces."""
    return [
        job.clipped(column, job.demand)
        for column in columns
        if np.minimum(column.copies, job.demand[column.parts]) @ job.areas[column.parts]
        > PARAMS.lot_filling * job.room_areas[column.stock]
    ]


def lot_by_lot(
    data: MonthData, days: Array, cutter: LotCutter, budget: Budget, care: Budget | None = None
) -> MonthSolution:
    """Return a plan with each order ready on its day, or as near to that as the saw allows.

    `days` (orders,) are indices into `Buckets.evenings`. With `care`, that time goes into better
    patterns for the lots. If lines turn out too large, the plan's `data` knows them.
    """
    # Settling a pattern is slow and seldom adds minutes, so only those of the finished plan are.
    plan = _laid_out(data, days, cutter, budget, care)
    if (settled := plan.settled()).overtime <= plan.overtime + GRACE:
        return settled
    return _laid_out(data, days, cutter, budget, None).settled()


def _laid_out(
    data: MonthData, days: Array, cutter: LotCutter, budget: Budget, care: Budget | None
) -> MonthSolution:
    builder = _Builder(data, cutter, budget, care)
    groups = [list(own) for _key, own in itertools.groupby(_lines(data, days), builder.lot_key)]
    if care:
        jobs = list(itertools.chain.from_iterable(map(builder.jobs_of, groups)))
        cutter.improve(jobs, care.share(0.75))
    builder.lay([builder.lot_of(lines) for lines in groups])
    if builder.long_lots:
        terms = replace(data.terms, long_lots={**data.terms.long_lots, **builder.long_lots})
        data = data.under(data.project, data.periods, terms)
    return completed(MonthSolution(data, Needs(data, builder.ready), builder.runs), budget)


def _lines(data: MonthData, days: Array) -> Iterator[Line]:
    """Yield the orders by their days, fixed ones first, and each period's safety stocks after them.

    The first take what is in stock, but no safety stock: filling that again would be a lot of its
    own. A pin goes with the first line that can use a sheet of it, or with the last after which its
    parts are still wanted.
    """
    buckets, horizon = data.buckets, data.horizon
    needs = Needs(data, buckets.evenings[days])
    is_free = ~np.isin(np.arange(len(days)), data.fixed)
    queue = np.lexsort((-data.weights, data.due, data.spans, is_free, days))
    totals = needs.in_turn(queue, may_borrow=False)
    owed = zip(days[queue].tolist(), queue.tolist(), totals, strict=True)
    closes = (np.searchsorted(buckets.evenings, buckets.closing, "right") - 1).clip(0).tolist()
    floors = zip(closes, itertools.repeat(SAFETY_STOCK), needs.least[buckets.closing], strict=False)
    pins = {(job, column): count for job, own in data.terms.pins.items() for column, count in own}
    cut = np.zeros_like(needs.pieces)
    for day, order, total in sorted([*owed, *floors], key=lambda each: each[0]):
        pieces, pinned = (total - cut).clip(0), []
        for (job, column), left in pins.items():
            own = horizon.part_slices[job]
            later = (needs.pieces - cut - pieces)[own].clip(0)
            promised = data.jobs[job].made_by([(c, n) for (j, c), n in pins.items() if j == job])
            is_last = (later < promised)[column.parts].any()
            if sheets := left if is_last else min(left, column.repeats(pieces[own])):
                pins[job, column] -= sheets
                pinned.append(BucketRun(job, column, sheets, 0))
                cut[own] += sheets * column.counts
                pieces = (total - cut).clip(0)
        cut += pieces
        if order != SAFETY_STOCK or pieces.any() or pinned:
            yield Line(order, day, pieces, pinned)


class _Builder:
    """Lays lots on the clock. `runs`, `ready` (orders,) and `long_lots` hold the result."""

    def __init__(
        self, data: MonthData, cutter: LotCutter, budget: Budget, care: Budget | None
    ) -> None:
        self._data, self._cutter, self._budget, self._care = data, cutter, budget, care
        self._buckets, self._stretches = data.buckets, data.buckets.stretches
        self._rows = list(map(data.rows_of, range(len(data.jobs))))
        self._fixed, self._shortest = set(data.fixed.tolist()), 0.0
        self._left = []  # of each material's stocks
        for job, rows in zip(data.jobs, self._rows, strict=True):
            self._left.append(job.held.copy())
            self._left[-1][rows >= 0] = data.supply[rows[rows >= 0], -1]
        self.runs: list[BucketRun] = []
        self.ready = data.last.copy()
        self.long_lots: dict[int, int] = {}

    def lot_key(self, line: Line) -> tuple[int, bool, int]:
        """Return what the lines of one lot share: their day, being fixed or not, and their span."""
        return line.day, line.order in self._fixed, self._span(line)

    def jobs_of(self, lines: Sequence[Line]) -> Iterator[tuple[int, Job]]:
        """Yield each material's job for these lines, with the stock that is left."""
        pieces = np.sum([line.pieces for line in lines], axis=0)
        for index, own in enumerate(self._data.horizon.part_slices):
            if pieces[own].any():
                yield (
                    index,
                    self._data.jobs[index].remaining(pieces[own], self._left[index].clip(0)),
                )

    def lot_of(self, lines: Sequence[Line]) -> Lot:
        """Cut these lines together, and take their sheets from what is left."""
        jobs, runs = self._data.jobs, [run for line in lines for run in line.pins]
        self._take(runs, 1)
        for index, job in self.jobs_of(lines):
            own = self._cutter.runs(index, job, self._budget)
            if (rest := job.after(own)).demand.any():  # the search may yet save these sheets
                beyond = np.where(self._rows[index] >= 0, UNLIMITED, rest.held)
                own = [*own, *greedy(job.remaining(rest.demand, beyond), self._budget)]
            new = [BucketRun(index, column, sheets, 0) for column, sheets in own]
            runs += new
            self._take(new, 1)
        runs.sort(key=lambda run: (run.job, jobs[run.job].windows_of(run.column)[0]))
        return Lot(lines, runs, sum(jobs[run.job].minutes(run[1:3]) for run in runs))

    def lay(self, lots: Sequence[Lot]) -> None:
        """Lay the lots in turn. Each starts on its day, or sooner if it or later ones need that."""
        jobs, latest, waiting, cursor = self._data.jobs, np.inf, deque(lots), Cursor()
        cycles = (jobs[run.job].cycle_minutes(run.column) for lot in lots for run in lot.runs)
        self._shortest = min(cycles, default=0.0)
        for lot in reversed(lots):
            evening = self._buckets.evenings[lot.lines[0].day]
            dawn, dusk = self._buckets.dawn[evening], self._buckets.dusk[evening]
            if lot.lines[0].order == SAFETY_STOCK:
                dawn = self._data.periods.opens[self._buckets.period[evening]]
            margin = (self._data.setup + self._shortest) * lot.minutes / max(dusk - dawn, 1)
            latest = (dusk if self._is_fixed(lot) else min(latest, dusk)) - lot.minutes - margin
            lot.start = min(dawn, latest)
        while waiting:
            lot = waiting.popleft()
            runs, after = self._cycles(lot, self._before(lot, cursor))
            firm = None if self._is_firm(lot) else next(filter(self._is_firm, waiting), None)
            if firm and runs and self._delays(firm, cursor, after):
                waiting.remove(firm)
                waiting.extendleft([lot, firm])
            elif self._days(runs) > self._span(lot.lines[0]) and len(lot.lines) > 1:
                waiting.extendleft(reversed(self._parted(lot, runs)))
            else:
                if self._days(runs) > self._span(lot.lines[0]):
                    lot, runs, after = self._from_a_morning(lot, self._before(lot, cursor))
                self._note(lot, runs)
                cursor = after if runs else cursor

    def _before(self, lot: Lot, cursor: Cursor) -> Cursor:
        """Return the cursor at the lot's start."""
        day = self._buckets.day[self._buckets.evenings[self._buckets.evening_of(lot.start + 1e-2)]]
        return cursor.at(
            int(self._buckets.stretch[np.searchsorted(self._buckets.day, day)]), lot.start
        )

    def _delays(self, firm: Lot, now: Cursor, after: Cursor) -> bool:
        """Tell whether a firm lot would end further past its day from `after` than from `now`."""
        buckets, overruns = self._buckets, []
        own = (
            buckets.evenings[firm.lines[0].day] if self._is_fixed(firm) else self._last_bucket(firm)
        )
        for cursor in (now, after) if firm.runs else ():
            end = self._cycles(firm, self._before(firm, cursor))[1]
            days = max(self._stretches[end.stretch].day - buckets.day[own], 0)
            overruns.append((days, end.overtime - cursor.overtime))
        return overruns[1:] > overruns[:1]

    def _parted(self, lot: Lot, cycles: Sequence[BucketRun]) -> list[Lot]:
        """Return a lot as two: about as many of its lines as fit its days, and the rest."""
        self._take(lot.runs, -1)
        day = self._buckets.day[[cycle.bucket for cycle in cycles]]
        fitting = (day <= day[0] + self._span(lot.lines[0])).mean()
        sizes = np.cumsum([line.pieces @ self._data.horizon.shares for line in lot.lines])
        count = int(np.clip(np.searchsorted(sizes, fitting * sizes[-1]), 1, len(lot.lines) - 1))
        parts = lot.lines[:count], lot.lines[count:]
        if self._care:
            jobs = [job for lines in parts for job in self.jobs_of(lines)]
            self._cutter.improve(jobs, self._care.share(0.5))
        return [replace(self.lot_of(lines), start=lot.start) for lines in parts]

    def _from_a_morning(self, lot: Lot, cursor: Cursor) -> tuple[Lot, list[BucketRun], Cursor]:
        """Lay a single line from the first morning from which it fits, or nearly does."""
        span, day = self._span(lot.lines[0]), self._stretches[cursor.stretch].day
        mornings = [k for k, s in enumerate(self._stretches) if s.day > day and s.start == s.dawn]
        for is_careful in (False, True):
            if is_careful:  # quicker patterns may make it fit
                self._take(lot.runs, -1)
                self._cutter.improve(list(self.jobs_of(lot.lines)), self._budget.share(0.05))
                lot = replace(self.lot_of(lot.lines), start=lot.start)
            tries, in_vain = [self._cycles(lot, cursor.at(0, 0))], 0
            for morning in mornings:
                if self._days(tries[-1][0]) <= span or in_vain == PARAMS.lot_dawns:
                    break
                in_vain += self._has_its_sheets(lot, cursor, morning)
                runs, after = self._cycles(lot, cursor.at(morning, 0))
                if after.overtime > tries[0][1].overtime:
                    break
                tries.append((runs, after))
            runs, after = min(tries, key=lambda each: self._days(each[0]))
            if self._days(runs) <= span:
                return lot, runs, after
        runs, after = next(each for each in tries if self._days(each[0]) <= self._days(runs) + 1)
        self.long_lots[lot.lines[0].order] = self._days(runs)
        return lot, runs, after

    def _has_its_sheets(self, lot: Lot, cursor: Cursor, stretch: int) -> bool:
        """Tell whether all the lot's sheets that will ever come are there in this stretch."""
        taken, supply = cursor.taken.copy(), self._data.supply
        for run in lot.runs:
            taken[self._rows[run.job][run.column.stock]] += run.sheets
        there = supply[:, self._buckets.lasts[stretch]]
        return all(there[r] >= min(n, supply[r, -1]) for r, n in taken.items() if r >= 0)

    def _cycles(self, lot: Lot, cursor: Cursor) -> tuple[list[BucketRun], Cursor]:
        """Return the lot's cycles in their buckets from the cursor on, and the cursor after."""
        data, buckets, cycles = self._data, self._buckets, []
        last = int(buckets.stretch[self._last_bucket(lot)])
        for run in lot.runs:
            job, row, set_up = data.jobs[run.job], self._rows[run.job][run.column.stock], data.setup
            each, is_begun = job.cycle_minutes(run.column), False
            for left in range(run.sheets, 0, -job.stack):
                sheets = min(left, job.stack)
                cursor.taken[row] += sheets
                while True:
                    own, bucket = self._stretches[cursor.stretch], buckets.lasts[cursor.stretch]
                    # The search may put another run first, whose cycle reaches back less far.
                    head = each if is_begun or 2 * each > own.dusk - own.dawn else self._shortest
                    release = max(
                        buckets.release[bucket], own.dawn + 2 * FIRST_MOMENT - set_up - head
                    )
                    if cursor.clock < release:
                        cursor.clock, set_up = release, data.setup
                    supply = data.supply[row] if row >= 0 else None
                    has_come = supply is None or supply[bucket] >= min(
                        cursor.taken[row], supply[-1]
                    )
                    has_time = cursor.clock + set_up + each <= own.dusk + 1e-9
                    has_time &= cursor.cycles[own.period] < data.periods.cycles[own.period]
                    if (
                        has_come and has_time and buckets.takes_orders[bucket]
                    ) or cursor.stretch >= last:
                        break
                    cursor.stretch += 1
                    if self._stretches[cursor.stretch].period != own.period:
                        set_up = data.setup
                bucket = int(buckets.lasts[min(cursor.stretch, last)])
                cycles.append(run._replace(sheets=sheets, bucket=bucket))
                cursor.overtime += 0 if has_time else each
                cursor.clock = min(cursor.clock + set_up + each, own.dusk)
                set_up, is_begun = 0.0, True
                cursor.cycles[own.period] += 1
        return cycles, cursor

    def _note(self, lot: Lot, runs: Sequence[BucketRun]) -> None:
        """Take a lot's cycles into the plan, and have its lines ready on their day if possible."""
        buckets = self._buckets
        self.runs += runs
        for line in (line for line in lot.lines if line.order != SAFETY_STOCK):
            ready = buckets.evenings[line.day]
            if runs:
                latest = buckets.day[runs[0].bucket] + self._span(line)
                within = buckets.evenings[buckets.day[buckets.evenings] <= latest]
                ready = max(min(ready, within.max(initial=0)), runs[-1].bucket)
            self.ready[line.order] = ready

    def _take(self, runs: Sequence[BucketRun], sign: int) -> None:
        for run in runs:
            self._left[run.job][run.column.stock] -= sign * run.sheets

    def _days(self, runs: Sequence[BucketRun]) -> int:
        """Return the days by which the last of these cycles ends after the first."""
        day = self._buckets.day
        return int(day[runs[-1].bucket] - day[runs[0].bucket]) if runs else 0

    def _span(self, line: Line) -> int:
        if line.order == SAFETY_STOCK:
            return UNLIMITED + 1
        return self.long_lots.get(line.order, int(self._data.spans[line.order]))

    def _is_fixed(self, lot: Lot) -> bool:
        return lot.lines[0].order in self._fixed

    def _is_firm(self, lot: Lot) -> bool:
        """Tell whether a lot may not be late: it is fixed, a safety stock, or has no due date."""
        orders = [line.order for line in lot.lines]
        is_undated = SAFETY_STOCK in orders or bool(np.isinf(self._data.due[orders]).any())
        return is_undated or self._is_fixed(lot)

    def _last_bucket(self, lot: Lot) -> int:
        """Return the last bucket in which a lot can be cut at all."""
        orders = [line.order for line in lot.lines]
        if SAFETY_STOCK in orders:
            return int(self._buckets.evenings[lot.lines[0].day])
        return int(self._data.last[orders].min())
