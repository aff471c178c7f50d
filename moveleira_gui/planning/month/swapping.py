"""The swap move: some runs of one material are chosen anew from a pool of patterns.

Each released run becomes a slot with a pattern, a count of sheets and a bucket, and a few empty
slots are added. The kernel `swap_runs` anneals all three, against the cost of stock, saw time,
holding, lateness and overtime, plus a penalty for each missing piece. Between its turns, pricing
adds to the pool the pattern that is worth most for what one slot would have to give.
"""

import math
from collections.abc import Sequence

import numpy as np

from moveleira_gui.patterns.jit import Array
from moveleira_gui.patterns.job import UNLIMITED, Column
from moveleira_gui.patterns.pricing.pricer import QUICK, Pricer
from moveleira_gui.patterns.search.annealing import new_seed
from moveleira_gui.patterns.search.month.load import Load
from moveleira_gui.patterns.search.month.swaps import (
    BUCKET,
    COUNT,
    PATTERN,
    RunState,
    count_missing,
    fill_slots,
    swap_runs,
)
from moveleira_gui.patterns.search.panels.pool import Pool
from moveleira_gui.patterns.search.panels.swapper import SECONDS_PER_STEP
from moveleira_gui.patterns.search.panels.swaps import BEST, NOW
from moveleira_gui.planning.month.params import PARAMS
from moveleira_gui.planning.month.runs import BucketRun
from moveleira_gui.planning.month.solution import MonthSolution
from moveleira_gui.planning.runtime.budget import Budget
from moveleira_gui.shop.sheet.saw_work import cycles_for

EMPTY_SLOTS = 3


class RunSwapper:
    """The annealing of some released runs of one material, while the rest of the plan stays.

    The runs may move within their own periods and those next to them. `values` (its parts,) is the
    money that a piece is worth, from which the penalties for missing ones start.
    """

    def __init__(
        self,
        plan: MonthSolution,
        released: Sequence[BucketRun],
        pool: Pool,
        values: Array,
        rng: np.random.Generator,
    ) -> None:
        data, self._index = plan.data, released[0].job
        self._job = job = data.jobs[self._index]
        self._pool, self._rng, self._least = pool, rng, math.inf
        base, marks = plan.changed(released, ()), plan.needs.marks
        periods = data.buckets.period[[run.bucket for run in released]]
        own = data.buckets.period[marks]
        self._marks = marks = marks[(own >= periods.min() - 1) & (own <= periods.max() + 1)]
        levels, ceilings = _levels(base, self._index, marks)
        rows = [(0, run.sheets, int(np.searchsorted(marks, run.bucket))) for run in released]
        rows += [(0, 0, 0)] * EMPTY_SLOTS
        self._best = self._present = [
            run.column for run in [*released, *[released[0]] * EMPTY_SLOTS]
        ]
        size, parts = len(pool.stock), data.horizon.part_slices[self._index]
        mean = values @ job.demand / max(job.demand.sum(), 1)
        self._values, values = (
            values,
            log_uniform(rng, PARAMS.missing_weight) * (values + PARAMS.small_pieces * mean),
        )
        self._state = RunState(
            pool=pool.counts,
            pool_stock=pool.stock,
            pool_price=np.zeros(size, np.float32),
            pool_minutes=pool.minutes,
            pool_holding=np.zeros(size, np.float32),
            scores=np.empty(size, np.float32),
            slots=np.array([rows] * 3, np.int64),
            given=np.zeros((3, len(rows), len(job.parts)), np.int64),
            figures=np.zeros((3, len(rows), 2)),
            levels=levels,
            ceilings=ceilings,
            missing=_missing(levels, ceilings),
            room=base.room(self._index),
            left=base.left(self._index),
            watched=data.rows_of(self._index),
            there=np.zeros(len(job.stock), np.int64),
            closes_left=data.buckets.closes_left[marks],
            pressure=np.zeros(len(marks)),
            holding=data.horizon.parts.holding[parts].copy(),
            placing=np.array([data.project.parts[part].minutes for part in job.parts], np.float64),
            values=values,
            penalty=values.copy(),
            emptied=np.arange(len(rows), dtype=np.int64),
            seed=new_seed(rng),
            load=_load(plan, base, released, marks, rng),
            reach=min(len(marks), 2 * int(data.spans.min(initial=UNLIMITED)) + 2),
            stack=job.stack,
            setup=data.setup,
            cycle_price=data.cycle_price,
            minute_price=data.minute_price,
            setup_price=data.setup_price,
            overtime_price=data.overtime_price,
        )
        self._state.slots[NOW, :, PATTERN] = pool.add(self._present)
        self._note(range(len(pool.columns)))
        fill_slots(self._state)

    def cool(
        self, work: float, temperatures: tuple[float, float], budget: Budget
    ) -> list[BucketRun]:
        """Anneal from the first temperature to the second, and return the best runs met.

        The temperatures are in money and `work` is in nominal seconds. The list is empty if no
        state gave all the pieces that are needed.
        """
        state, done = self._state, 0.0
        hot, cold = temperatures
        while done < work and not budget.over:
            pricing = self._price()
            self.swap(PARAMS.swapping * pricing, hot * (cold / hot) ** (done / work))
            done += (1 + PARAMS.swapping) * pricing
        budget.spend(done)
        best = zip(self._best, state.given[BEST], state.slots[BEST].tolist(), strict=True)
        return [
            BucketRun(
                self._index, self._job.clipped(column, given), row[COUNT], self._marks[row[BUCKET]]
            )
            for column, given, row in best
            if row[COUNT] and self._least < math.inf
        ]

    def swap(self, work: float, temperature: float) -> None:
        """Anneal for `work` nominal seconds at one temperature, and note the best patterns."""
        state, pool, steps = self._state, self._pool, int(work / SECONDS_PER_STEP)
        least = swap_runs(state, len(pool.columns), steps, temperature, self._least)
        if least < self._least:
            self._least = least
            self._best = [pool.columns[k] for k in state.slots[BEST, :, PATTERN].tolist()]
        pool.use(state.slots[NOW, :, PATTERN].tolist())

    def _note(self, places: Sequence[int]) -> None:
        """Tell the kernel the sheet price and the holding cost of these patterns of the pool."""
        state, own = self._state, list(places)
        state.pool_price[own] = self._job.costs[state.pool_stock[own]]
        state.pool_holding[own] = state.holding @ state.pool[:, own]

    def _price(self) -> float:
        """Add to the pool the best patterns for a random slot, and return the work done.

        They are priced for the pieces that would be missing without that slot and up to two others.
        """
        state, rng, job, pricer = self._state, self._rng, self._job, Pricer(self._job)
        slots, given, levels = state.slots[NOW], state.given[NOW], state.levels.copy()
        emptied = np.argsort(rng.random(len(slots)) - (slots[:, COUNT] > 0))[: rng.integers(1, 4)]
        for slot in emptied:
            levels[:, slots[slot, BUCKET] :] -= slots[slot, COUNT] * given[slot][:, None]
        pattern, count, bucket = slots[emptied[0]].tolist()
        count = max(count + (slots[emptied[-1], COUNT] if rng.random() < 0.15 else 0), 1)
        need = _missing(levels, state.ceilings) - _missing(levels, state.ceilings, bucket)
        penalty = state.penalty
        if rng.random() < PARAMS.wide_pricing:  # for pieces that later runs then need not give
            later = (slots[:, COUNT] * (slots[:, BUCKET] >= bucket)) @ given
            need = need + np.minimum(later, state.ceilings[:, bucket])
            penalty = self._values * rng.uniform(0.95, 1.05, len(need))
        limits = np.minimum(-(-need // count), (need + job.extra.clip(0, UNLIMITED)) // count)
        values = penalty * np.minimum(need / np.maximum(limits * count, 1), 1)
        minute_weight = (
            (state.minute_price + state.pressure[bucket]) * cycles_for(count, job.stack) / count
        )
        stock, others = state.pool_stock[pattern], np.flatnonzero(state.left >= count)
        if len(job.stock) > 1 and len(others) and rng.random() < 0.4:
            stock = rng.choice(others)
        columns: list[Column] = pricer.columns(int(stock), values, limits, QUICK, minute_weight)
        self._note(self._pool.add(c for c in columns if c.key not in job.rejected))
        return pricer.work + 2e-4


def _levels(base: MonthSolution, job: int, marks: Array) -> tuple[Array, Array]:
    """Return a material's levels and ceilings as the kernel takes them: (parts, marks + 1).

    The levels still hold the pieces that are spare within the marks. The last column has the least
    that any later bucket is left with.
    """
    levels = base.levels(job)
    ceilings = np.full((len(marks) + 1, levels.shape[1]), UNLIMITED)
    if base.data.has_lots:
        spares = base.spares(job)
        levels += spares - (spares[marks[0] - 1] if marks[0] else 0)
        ceilings[:-1] = base.ceilings(job)[marks]
    levels = np.vstack([levels[marks], levels[marks[-1] :].min(axis=0)])
    return np.ascontiguousarray(levels.T), np.ascontiguousarray(ceilings.T)


def _missing(levels: Array, ceilings: Array, supplied: int = -1) -> Array:
    """Return the pieces that each part lacks, if the bucket `supplied` could give any number."""
    missing = np.zeros(len(levels), np.int64)
    count_missing(levels, ceilings, supplied, missing)
    return missing


def _load(
    plan: MonthSolution,
    base: MonthSolution,
    released: Sequence[BucketRun],
    marks: Array,
    rng: np.random.Generator,
) -> Load:
    """Return the load of the fixed runs, with a modest weight for each firm order that is late.

    At such an order's full weight, the kernel would rather leave pieces out than take a minute to
    cut them. A swap that makes it later still loses when the plans are compared.
    """
    data, buckets = plan.data, plan.needs.buckets
    # The kernel gives every run a set-up. These minutes allow for those that the plan saves.
    minutes = plan.work.minutes.copy()
    for run in released:
        minutes[run.bucket] -= data.jobs[run.job].minutes((run.column, run.sheets))
    work = base.work._replace(minutes=minutes, release=plan.work.release)
    orders = data.weighed_within(buckets, marks)
    load = data.load(orders, buckets, work, marks)
    if plan.firm_lateness:
        is_late = (data.firmness * plan.minutes_late)[orders] > 0
        weights = (
            data.firmness[orders] * log_uniform(rng, PARAMS.late_weight) * data.unit / data.cycle
        )
        load.weight[is_late] = weights[is_late]
    return load


def log_uniform(rng: np.random.Generator, ends: tuple[float, float]) -> float:
    """Draw a number between two positive ends, evenly on a logarithmic scale."""
    return math.exp(rng.uniform(*np.log(ends)))
