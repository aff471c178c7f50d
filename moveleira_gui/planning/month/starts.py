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
from moveleira_gui.planning.month.data import MonthData, Needs
from moveleira_gui.planning.month.params import PARAMS
from moveleira_gui.planning.month.placing import as_late_as_useful, trimmed
from moveleira_gui.planning.month.solution import BucketRun, MonthSolution
from moveleira_gui.planning.runtime.budget import Budget
from moveleira_gui.planning.runtime.threads import side_by_side
from moveleira_gui.shop.options import Options


class Batch(NamedTuple):
    """One material's whole month, cut as if nothing were due."""

    runs: Sequence[PatternRun]
    values: Array  # (its parts,): the money that a piece is worth
    # The patterns that its LP met, from the best down; none without an LP.
    columns: Sequence[Column]
    minutes: float  # of the saw, for all its runs
    cycles: int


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
            master = Master(job)
            master.price_time(max(job.project.saw.hour_cost / 60 / sheet, 1e-4))
            lp = solve_timed(master, budget.share(work=scale * PARAMS.first_work[0]))
            columns = sorted(master.columns, key=lp.reduced_cost)
            values = values if lp.is_short else (values + 2 * lp.duals) / 3
            rng = np.random.default_rng(seed % 2**63)
            runs = dive_in_stacks(master, budget.share(work=scale * PARAMS.first_work[1]), rng)
    plan = CutSolution(job, runs or greedy(job, budget.share(work=scale)))
    return Batch(plan.runs, values * sheet, columns, sum(map(job.minutes, plan.runs)), plan.cycles)


def piece_minutes(data: MonthData, batches: Sequence[Batch]) -> Array:
    """Return the saw minutes of a piece of each part: its share of its batch's, by area."""
    minutes = np.zeros(len(data.horizon.parts.ids))
    for index, batch in enumerate(batches):
        job = data.whole(index)
        rate = batch.minutes / max(float(job.demand @ job.areas), 1)
        minutes[data.horizon.part_slices[index]] = rate * job.areas
    return minutes


def queued(data: MonthData, minutes: Array, budget: Budget) -> Needs:
    """Return the needs with the orders queued as on one machine, for little weighted lateness.

    Each order goes to the period in which it is due or, if later, would finish. `minutes` (parts,)
    is the saw time of a piece.
    """
    (products, parts), orders = data.asked(), np.arange(len(data.due))
    shares = products @ (data.recipes @ minutes) + parts @ minutes
    shares *= min(data.totals[1] @ minutes / max(shares.sum(), 1e-9), 1)
    closes, is_dated = np.array(data.periods.closes), np.isfinite(data.due)
    due = np.where(is_dated, data.due, closes[data.due_period])
    weights = np.where(is_dated, data.weights, 100 * data.weights.max(initial=0)) + 1e-9
    finish, queue = np.zeros(len(orders)), orders
    if len(orders):
        queue = on_one_machine(shares, shares, due, weights, budget).queue
    finish[queue] = shares[queue].cumsum()
    wanted = np.where(is_dated, np.maximum(due, finish), np.inf)
    period = np.searchsorted(closes, wanted).clip(data.period[data.first], data.period[data.last])
    return Needs(data, data.buckets_at(wanted, period))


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


def batch_by_batch(
    plan: MonthSolution, options: Options, budget: Budget, watch: Callable[[], None]
) -> MonthSolution:
    """Return the plan with each period's pieces cut as one batch by the cutting planner.

    A material keeps its runs if its parts are wanted many times, or if the batches miss pieces.
    """
    data, batches, runs = plan.data, [], list[BucketRun]()
    for index, job in enumerate(data.jobs):
        if pool_chance(data.whole(index)):
            runs += plan.of(index)
            continue
        owed = np.maximum.accumulate(plan.needs.owed[:, data.horizon.part_slices[index]].clip(0))
        is_first = True
        for demand in np.diff(owed[data.closing], axis=0, prepend=0):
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
        whole = data.whole(index, plan.needs)
        own = list(CutSolution(whole, own).runs)
        is_whole = not whole.after(own).demand.any()
        runs += as_late_as_useful(base, index, own) if is_whole else plan.of(index)
    return MonthSolution(data, plan.needs, runs)
