"""The choice of each order's day, in a plan by day: which lines are cut together, and when.

The kernel `move_lines` anneals the days against an estimate of the wood, which needs no patterns.
A day here is an index into `Buckets.evenings`.
"""

import math
from collections.abc import Sequence
from contextlib import suppress
from functools import partial

import numpy as np

from moveleira_gui.patterns.jit import Array
from moveleira_gui.patterns.search.annealing import new_seed
from moveleira_gui.patterns.search.month.days import DayState, book_lines, move_lines
from moveleira_gui.planning.cut.strategies.save_cycles import pool_chance
from moveleira_gui.planning.lp.simplex import SimplexError
from moveleira_gui.planning.lp.timed import solve_timed
from moveleira_gui.planning.month.data import MonthData, lists_of
from moveleira_gui.planning.month.needs import Needs
from moveleira_gui.planning.month.params import PARAMS
from moveleira_gui.planning.month.placing import completed
from moveleira_gui.planning.month.solution import MonthSolution
from moveleira_gui.planning.month.starts import Batch, line_minutes, piece_minutes, timed_master
from moveleira_gui.planning.runtime.budget import Budget
from moveleira_gui.planning.runtime.threads import side_by_side
from moveleira_gui.planning.runtime.work import DAY_MOVE
from moveleira_gui.shop.project.periods import GRACE

STEPS = 24  # of the temperature


class DayChooser:
    """What choosing days needs to know of a month's materials, and the choice itself.

    `columns` has each material's known patterns, to which `price_mixes` adds.
    """

    def __init__(self, batches: Sequence[Batch], seconds: float, rng: np.random.Generator) -> None:
        self.columns = [list(batch.columns) for batch in batches]
        self._batches, self._seconds, self._rng = batches, seconds, rng
        self._prices = [batch.values[None, :] for batch in batches]  # each (mixes, its parts)

    def guessed_minutes(self, data: MonthData) -> Array:
        """Return each order's saw minutes, if lots are cut almost as well as the whole month."""
        return PARAMS.lot_time * line_minutes(data, piece_minutes(data, self._batches))

    def price_mixes(self, data: MonthData, budget: Budget) -> None:
        """Learn what each part is worth in mixes of a few lines, from the duals of their LPs."""
        series = [job for job in range(len(data.jobs)) if pool_chance(data.whole(job))]
        work = 2 * PARAMS.mix_share * self._seconds / max(len(series), 2)

        def price(jobs: Sequence[int], rng: np.random.Generator, own: Budget) -> None:
            for job in jobs:
                with suppress(SimplexError):
                    self._price_mixes(data, job, rng, own.share(work=work))

        tasks = [partial(price, series[k::2], rng) for k, rng in enumerate(self._rng.spawn(2))]
        side_by_side(tasks, budget, lambda: None)
        budget.spend(work * math.ceil(len(series) / 2))

    def _price_mixes(
        self, data: MonthData, index: int, rng: np.random.Generator, budget: Budget
    ) -> None:
        job, pieces = data.whole(index), data.pieces_of[:, data.horizon.part_slices[index]]
        kinds = np.unique(pieces[pieces.any(axis=1)] > 0, axis=0, return_index=True)[1]
        pieces, prices = pieces[pieces.any(axis=1)], []
        master = timed_master(job, self.columns[index], clip=False)
        alone = rng.permutation(kinds)[: PARAMS.mixes // 2].tolist()
        for mix in range(PARAMS.mixes - 1 if len(kinds) > 1 else 0):
            if budget.over:
                break
            lines = alone[mix : mix + 1] or rng.integers(len(pieces), size=rng.integers(2, 5))
            demand = pieces[lines].sum(axis=0)
            # A little of every other part makes the LP say what that would be worth as a filler.
            demand = 100 * demand + (job.demand > 0)
            master.restrict(job.remaining(demand, np.where(job.old, 0, 10 * demand.sum())))
            lp = solve_timed(master, budget.share(work=budget.most_work / 6))
            if not lp.is_short:
                prices.append(lp.duals * (float(job.costs.max()) or 1.0))
        if prices:
            self._prices[index] = np.array(prices)
            self.columns[index] = [c for c in master.columns if c.key not in job.rejected]

    def choose(
        self, data: MonthData, days: Array, minutes: Array, budget: Budget, *, stays: bool = False
    ) -> Array:
        """Return a day for each order, starting from `days`. `minutes` (orders,) is their saw time.

        With `stays`, the orders have patterns for these days already, so a change has a price.
        """
        prices, lateness = _prices(data, minutes)
        orders = np.arange(len(days))
        if not len(orders):
            return days
        distances = np.abs(np.arange(prices.shape[1]) - days[:, None])
        days = np.where(np.isfinite(prices), distances, np.inf).argmin(axis=1)
        if stays:
            sheets = PARAMS.stays[0] + PARAMS.stays[1] * data.pieces_of @ data.horizon.shares
            prices += (sheets * data.unit)[:, None] * (distances > 0)
        state, least = self._state(data, days, minutes, prices), math.inf
        book_lines(state)
        late = lateness[orders, days]
        hot, cold = (each * data.unit for each in PARAMS.day_hot)
        if late.any():
            hot = max(hot, 0.3 * float(np.median(late[late > 0])))
        work = min(PARAMS.day_work[0] * len(orders), PARAMS.day_work[1] * self._seconds)
        size = state.worth[0].size * (1 + state.span.mean()) + 2 * len(state.capacity)
        moves = int(work / STEPS / DAY_MOVE.of(size)) + 2
        for temperature in np.geomspace(hot, cold, STEPS).tolist():
            least = move_lines(state, moves, temperature, least)
            budget.spend(work / STEPS)
            if budget.stopped:
                break
        return state.best

    def _state(self, data: MonthData, days: Array, minutes: Array, prices: Array) -> DayState:
        """Return the orders on these days as the arrays of the kernel."""
        evenings, pieces, slices = data.buckets.evenings, data.pieces_of, data.horizon.part_slices
        capacity = (data.buckets.dusk - data.buckets.dawn)[evenings]
        capacity = _within_the_caps(data, capacity, self._batches)
        needed = np.ceil(minutes / max(np.median(capacity), 1e-9)).astype(np.int64) - 1
        span = np.maximum(data.spans.clip(0, PARAMS.longest_mix), needed)
        worth = np.zeros((len(days), len(data.jobs), max(map(len, self._prices), default=1)))
        for job, own in enumerate(self._prices):
            worth[:, job, : len(own)] = pieces[:, slices[job]] @ own.T
        worth[:, :, 0] += 1e-9 * worth.any(axis=2)  # the kernel passes over a material worth 0 here
        holds = np.hstack([pieces > 0, worth[:, :, 0] > 0])
        sheets, supply = _sheets(data, self._batches)
        return DayState(
            day=days.copy(),
            span=span,
            prices=prices,
            minutes=minutes,
            worth=worth,
            charges=lists_of(dict.fromkeys(np.flatnonzero(row).tolist(), 1) for row in holds),
            sheets=sheets,
            capacity=capacity,
            supply=supply,
            charge=_charges(data) / (1 + np.median(span)),
            mixed=np.zeros((len(evenings), *worth.shape[1:])),
            sharing=np.zeros((holds.shape[1], len(evenings)), np.int64),
            work=np.zeros(len(evenings)),
            movable=np.zeros(len(evenings)),
            taken=np.zeros_like(supply),
            sheet_minutes=data.cycle,
            least_overload_price=data.overtime_price / 10,
            tally=np.array([0, data.overtime_price]),
            log=np.zeros((len(days), 2), np.int64),
            best=days.copy(),
            seed=new_seed(self._rng),
        )


def days_of(plan: MonthSolution) -> Array:
    """Return the day of each of the plan's orders."""
    return np.searchsorted(plan.data.buckets.evenings, plan.needs.buckets)


def on_days(plan: MonthSolution, days: Array, budget: Budget) -> MonthSolution:
    """Return the plan with its orders on these days. Those that move get their pieces anew."""
    data, is_moved = plan.data, days != days_of(plan)
    if not is_moved.any():
        return plan
    needs = Needs(data, np.where(is_moved, data.buckets.evenings[days], plan.needs.buckets))
    return completed(MonthSolution(data, needs, plan.runs), budget)


def minutes_in(plan: MonthSolution) -> Array:
    """Return the saw minutes that each order takes in a plan, which has its pieces in turn.

    A run's minutes go to its parts by their area. Those of spare pieces go to the orders as well.
    """
    data = plan.data
    minutes, useful = np.zeros(plan.needs.owed.shape), plan.all_levels() + plan.needs.owed
    for run in plan.runs:
        job, first = data.jobs[run.job], data.horizon.part_slices[run.job].start
        areas = job.areas[run.column.parts] * run.column.copies
        minutes[run.bucket, first + run.column.parts] += job.minutes(run[1:3]) * areas / areas.sum()
    queue, shares = np.argsort(plan.needs.buckets, kind="stable"), np.zeros(len(data.due))
    owed, minutes = plan.needs.in_turn(queue), minutes.cumsum(axis=0)
    for part in np.flatnonzero(minutes[-1]):
        counts, places = np.unique(np.append(0, useful[:, part]), return_index=True)
        so_far = np.interp(owed[:, part], counts, np.append(0, minutes[:, part])[places])
        shares[queue] += np.diff(np.maximum.accumulate(so_far), prepend=0)
    return np.asarray(shares * plan.work.minutes.sum() / max(shares.sum(), 1e-9))


def _prices(data: MonthData, minutes: Array) -> tuple[Array, Array]:
    """Return the price of each order on each day, and the part of that which is lateness."""
    buckets, evenings, due = data.buckets, data.buckets.evenings, data.due[:, None]
    dawn, dusk = buckets.dawn[evenings], buckets.dusk[evenings]
    # An order that is late anyway is cut early in its day.
    ready = np.where(
        due <= dawn, (2 * dawn + dusk + np.minimum(dawn + minutes[:, None], dusk)) / 4, dusk
    )
    penalties, day = np.array(data.deadlines.penalties), data.periods.clock.day_minutes
    firm = max(PARAMS.firm_day * data.unit / day, 10 * penalties.max(initial=0))
    lateness = (ready - due).clip(0) * (penalties + firm * data.firmness)[:, None]
    prices = lateness + (data.waiting_costs + data.day_prices)[:, evenings]
    if len(data.fixed):
        day_off = max(PARAMS.day_off * data.unit, 10 * firm * day * data.firmness.sum())
        off = data.days_off[:, evenings]
        prices[data.fixed] += day_off * (off - off.min(axis=1, keepdims=True))
    return np.where(data.may_take[:, evenings], prices, np.inf), lateness


def _within_the_caps(data: MonthData, minutes: Array, batches: Sequence[Batch]) -> Array:
    """Return the days' minutes, cut down evenly where a period's cap on cycles binds first."""
    period = data.buckets.period[data.buckets.evenings]
    cycle = sum(batch.minutes for batch in batches) / max(sum(batch.cycles for batch in batches), 1)
    if not cycle:
        return minutes
    most = np.array(data.periods.cycles)[period] * cycle
    return np.asarray(minutes * (most / np.bincount(period, minutes)[period].clip(1e-9)).clip(0, 1))


def _charges(data: MonthData) -> Array:
    """Return what it costs to cut any of a part in a lot, and then any of a material."""
    set_up = (data.setup + data.cycle) * data.minute_price + data.setup_price + data.cycle_price / 2
    parts, sheets = np.zeros(len(data.horizon.parts.ids)), [job.costs.max() for job in data.jobs]
    for job, own in enumerate(data.horizon.part_slices):
        if pool_chance(data.whole(job)):
            parts[own] = set_up + PARAMS.part_charge * sheets[job]
    return np.append(parts, np.array(sheets) / 2 + set_up)


def _sheets(data: MonthData, batches: Sequence[Batch]) -> tuple[Array, Array]:
    """Return each order's sheets of each material that comes late, and those that each day has.

    Both count a material's stocks together, in sheets of its largest. The shapes are (orders,
    materials) and (days, materials).
    """
    buckets, sheets, supply = data.buckets, [], []
    mornings = np.searchsorted(buckets.release, buckets.dawn[buckets.evenings] + GRACE) - 1
    for index, job in enumerate(data.jobs):
        rows, sizes = data.rows_of(index), job.room_areas / job.room_areas.max()
        if (rows < 0).all():
            continue
        there = np.where(rows[:, None] < 0, job.held[:, None], data.supply[rows][:, mornings])
        areas = data.pieces_of[:, data.horizon.part_slices[index]] @ job.areas
        used = sum(count * sizes[column.stock] for column, count in batches[index].runs)
        total = min(PARAMS.lot_sheets * used, sizes @ there[:, -1])
        sheets.append(areas * total / max(areas.sum(), 1))
        supply.append(sizes @ there)
    shapes = (len(data.due), len(sheets)), (len(mornings), len(sheets))
    tables = (np.reshape(np.transpose(t), s) for t, s in zip((sheets, supply), shapes, strict=True))
    first, second = (np.ascontiguousarray(table, np.float64) for table in tables)
    return first, second
