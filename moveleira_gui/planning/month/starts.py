"""First plans of the month, from the cutting planner.

Each material's whole month is cut as one batch, as if nothing were due. The batches' minutes tell
how long each order takes, so the orders can be queued as on one machine and given buckets. Each run
then goes as late as it is of use. `batch_by_batch` instead cuts each period by itself.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from typing import NamedTuple

import numpy as np

from moveleira_gui.patterns.jit import Array
from moveleira_gui.patterns.job import Column, Job, PatternRun
from moveleira_gui.planning.bounds.lateness import on_one_machine
from moveleira_gui.planning.cut.search import search
from moveleira_gui.planning.cut.shortage import mend_or_refuse
from moveleira_gui.planning.cut.solution import CutSolution
from moveleira_gui.planning.cut.strategies.save_cycles import pool_chance
from moveleira_gui.planning.lp.master import Master
from moveleira_gui.planning.lp.sequential import greedy
from moveleira_gui.planning.lp.simplex import SimplexError
from moveleira_gui.planning.lp.timed import dive_in_stacks, solve_timed
from moveleira_gui.planning.month.data import MonthData
from moveleira_gui.planning.month.needs import Needs
from moveleira_gui.planning.month.params import PARAMS
from moveleira_gui.planning.month.placing import as_late_as_useful, trimmed
from moveleira_gui.planning.month.runs import BucketRun
from moveleira_gui.planning.month.solution import MonthSolution
from moveleira_gui.planning.runtime.budget import Budget
from moveleira_gui.planning.runtime.threads import side_by_side
from moveleira_gui.shop.options import Options
from moveleira_gui.shop.sheet.saw_work import cycles_for


class Batch(NamedTuple):
    """One material's whole month, cut as if nothing were due."""

    runs: Sequence[PatternRun]
    values: Array  # (its parts,): the money that a piece is worth
    # The patterns that its LP met, from the best down; none without an LP.
    columns: Sequence[Column]
    minutes: float  # of the saw, for all its runs
    cycles: int


def batches_of(
    data: MonthData, options: Options, budget: Budget, pieces: Array | None = None
) -> list[Batch]:
    """Return each material's batch for these pieces or the most needed, pinned runs first."""
    pins = [list(data.terms.pins.get(index, ())) for index in range(len(data.jobs))]
    jobs = [data.whole(index, pieces).after(own) for index, own in enumerate(pins)]
    return [
        batch._replace(
            runs=[*own, *batch.runs],
            minutes=batch.minutes + sum(map(job.minutes, own)),
            cycles=batch.cycles + sum(cycles_for(sheets, job.stack) for _column, sheets in own),
        )
        for job, own, batch in zip(jobs, pins, one_batch_each(jobs, options, budget), strict=True)
    ]


def one_batch_each(jobs: Sequence[Job], options: Options, budget: Budget) -> list[Batch]:
    """Return a quick plan for each job, made on two threads.

    Raise a `NoPlanError` that names the purchases if the stock runs out.
    """
    scale = min(
        PARAMS.first_share * options.seconds / sum(PARAMS.first_work) / max(len(jobs) / 2, 1), 1
    )
    found: dict[Job, Batch] = {}

    def cut(own: Sequence[Job], _limit: Budget) -> None:
        for job in own:
            found[job] = _batch(job, scale, options.seed, Budget(budget.left, lambda: _limit.over))

    ordered = sorted(jobs, key=lambda job: -len(job.parts))
    side_by_side([partial(cut, ordered[::2]), partial(cut, ordered[1::2])], budget, lambda: None)
    if short := [job for job in jobs if job.after(found[job].runs).demand.any()]:
        outcomes = search(short, options, budget.share(PARAMS.batch_share))
        mend_or_refuse(outcomes, options, budget)
        for job, outcome in zip(short, outcomes, strict=True):
            found[job] = found[job]._replace(runs=outcome.solutions[0].runs)
    return [found[job] for job in jobs]


def _batch(job: Job, scale: float, seed: int, budget: Budget) -> Batch:
    """Cut a job by an LP and a dive if its parts are wanted many times, and else greedily.

    `scale`, from 0 to 1, shrinks the work to suit the time limit.
    """
    sheet, runs, columns = float(job.costs.max()) or 1.0, None, []
    values = job.areas / job.room_areas.max()
    if pool_chance(job):
        with suppress(SimplexError):
            master = timed_master(job)
            lp = solve_timed(master, budget.share(work=scale * PARAMS.first_work[0]))
            columns = sorted(master.columns, key=lp.reduced_cost)
            values = values if lp.is_short else (values + 2 * lp.duals) / 3
            rng = np.random.default_rng(seed % 2**63)
            runs = dive_in_stacks(master, budget.share(work=scale * PARAMS.first_work[1]), rng)
    plan = CutSolution(job, runs or greedy(job, budget.share(work=scale)))
    return Batch(plan.runs, values * sheet, columns, sum(map(job.minutes, plan.runs)), plan.cycles)


def timed_master(job: Job, columns: Sequence[Column] = (), *, clip: bool = True) -> Master:
    """Return a job's LP, which pays for the saw's time and knows these patterns already."""
    master, sheet = Master(job, clip=clip), float(job.costs.max()) or 1.0
    master.add(columns)
    master.price_time(max(job.project.saw.hour_cost / 60 / sheet, 1e-4))
    return master


def piece_minutes(data: MonthData, batches: Sequence[Batch]) -> Array:
    """Return the saw minutes of a piece of each part: its share of its batch's, by area."""
    minutes = np.zeros(len(data.horizon.parts.ids))
    for index, batch in enumerate(batches):
        job = data.whole(index)
        rate = batch.minutes / max(float(job.demand @ job.areas), 1)
        minutes[data.horizon.part_slices[index]] = rate * job.areas
    return minutes


def line_minutes(data: MonthData, minutes: Array) -> Array:
    """Return each order's share of the month's saw minutes, from those of a piece (parts,)."""
    shares = data.pieces_of @ minutes
    return np.asarray(shares * min(data.totals[1] @ minutes / max(shares.sum(), 1e-9), 1))


def finishing(data: MonthData, shares: Array, budget: Budget) -> Array:
    """Return when each order would end if queued on one machine, for little weighted lateness.

    `shares` (orders,) has each one's minutes.
    """
    orders = np.arange(len(data.due))
    closes, is_dated = np.array(data.periods.closes), np.isfinite(data.due)
    due = np.where(is_dated, data.due, closes[data.due_period])
    weights = np.where(is_dated, data.weights, 100 * data.weights.max(initial=0)) + 1e-9
    finish, queue = np.zeros(len(orders)), orders
    if len(orders):
        queue = on_one_machine(shares, shares, due, weights, budget).queue
    finish[queue] = shares[queue].cumsum()
    return finish


def queued(data: MonthData, minutes: Array, budget: Budget) -> Needs:
    """Return the needs with each order in the period in which it is due or, if later, would end.

    `minutes` (parts,) is the saw time of a piece.
    """
    finish, closes = finishing(data, line_minutes(data, minutes), budget), data.periods.closes
    wanted = np.maximum(data.due, finish)
    period = np.searchsorted(closes, wanted).clip(
        data.buckets.period[data.first], data.buckets.period[data.last]
    )
    return Needs(data, data.buckets.at(wanted, period))


def with_fewest_pieces(data: MonthData, wished: Array) -> Needs:
    """Return the least needs: an order leaves its wished bucket only where waiting saves pieces."""
    needs = Needs(data, data.last)
    for order in np.argsort(-data.weights, kind="stable").tolist():
        buckets = needs.buckets.copy()
        buckets[order] = wished[order]
        tried = Needs(data, buckets)
        if (tried.pieces <= needs.pieces).all():
            needs = tried
    return needs


def lined_up(data: MonthData, needs: Needs, batches: Sequence[Batch]) -> MonthSolution:
    """Cut each run of the batches as late as it is of use, without the pieces that are of none."""
    base = MonthSolution(data, needs, ())
    runs = (as_late_as_useful(base, job, batch.runs) for job, batch in enumerate(batches))
    return trimmed(MonthSolution(data, needs, (run for own in runs for run in own)))


def after_their_sheets(plan: MonthSolution) -> MonthSolution:
    """Return the plan with every sheet cut after it has come, and the orders put off to match.

    If an order or a safety stock cannot wait so long, the plan itself is returned.
    """
    data, runs, taken = plan.data, [], np.zeros(len(plan.data.watched), np.int64)
    rows = list(map(data.rows_of, range(len(data.jobs))))
    for run in plan.runs:
        if (row := rows[run.job][run.column.stock]) < 0:
            runs.append(run)
            continue
        there = (data.supply[row] - taken[row]).clip(0, run.sheets)
        there[: run.bucket], there[-1] = 0, run.sheets
        taken[row] += run.sheets
        for bucket, sheets in enumerate(np.diff(there, prepend=0).tolist()):
            runs.append(
                run
                if sheets == run.sheets and bucket == run.bucket
                else BucketRun(run.job, run.column, sheets, bucket)
            )
    waited, buckets = MonthSolution(data, plan.needs, runs), plan.needs.buckets.copy()
    cut, queue = waited.all_levels() + plan.needs.owed, np.lexsort((data.due, buckets))
    for order, owed in zip(queue, plan.needs.in_turn(queue), strict=True):
        is_cut = (cut >= owed)[:, data.pieces_of[order] > 0].all(axis=1) & data.may_take[order]
        buckets[order] += is_cut[buckets[order] :].argmax()
    waited = trimmed(MonthSolution(data, Needs(data, buckets), runs))
    return waited if waited.is_sound() else plan


def batch_by_batch(
    plan: MonthSolution, options: Options, budget: Budget, watch: Callable[[], None]
) -> MonthSolution:
    """Return the plan with each period's pieces cut as one batch by the cutting planner.

    A material keeps its runs if its parts are wanted many times, if it has pins, or if the batches
    miss pieces.
    """
    data, batches, runs = plan.data, [], list[BucketRun]()
    for index, job in enumerate(data.jobs):
        if pool_chance(data.whole(index)) or index in data.terms.pins:
            runs += plan.of(index)
            continue
        owed = plan.needs.least[:, data.horizon.part_slices[index]]
        is_first = True
        for demand in np.diff(owed[data.buckets.closing], axis=0, prepend=0):
            if demand.any():  # what is scarce goes to the first batch
                held = job.held * (is_first | (job.held >= data.totals[1].sum()))
                part, shapes = job.remaining(demand, held).subset(np.flatnonzero(demand))
                batches.append((index, part, shapes))
                is_first = False
    if not batches:
        return plan
    saw, base = data.project.saw, MonthSolution(data, plan.needs, ())
    cut: dict[int, list[PatternRun]] = {}
    outcomes = search(
        [part for _index, part, _shapes in batches], options, budget, lambda _: watch()
    )
    for (index, _part, shapes), outcome in zip(batches, outcomes, strict=True):
        best = min(outcome.solutions, key=lambda s: s.cost + saw.price(s.cycles, s.minutes))
        cut.setdefault(index, []).extend(data.jobs[index].from_subset(shapes, best.runs))
    for index, own in cut.items():
        whole = data.whole(index, plan.needs.pieces)
        own = list(CutSolution(whole, own).runs)
        is_whole = not whole.after(own).demand.any()
        runs += as_late_as_useful(base, index, own) if is_whole else plan.of(index)
    return MonthSolution(data, plan.needs, runs)
