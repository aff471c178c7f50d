"""A lower bound on the month's cost, and proofs that its periods or its stock are too short.

The bound adds up four that hold apart:

1. Making. Whenever the orders leave, at least those products are made that are needed when every
   order with a due date leaves in the last period.
2. Holding. A period ends with its safety stocks, and with the initial products that no order due
   by then can have taken.
3. Wood and saw, for the pieces of those products, by `bounds.stock`. A sheet takes at least its
   share of a full stack in the quickest cycle there is, a piece its share of its own minutes, and
   a board one set-up. Where offcuts are cut again, a sheet may give any guillotine pattern.
4. Lateness, by `bounds.lateness`. Each order is given all the initial stock for itself.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from moveleira_gui.patterns.jit import Array
from moveleira_gui.patterns.job import Job
from moveleira_gui.planning.bounds.lateness import on_one_machine
from moveleira_gui.planning.bounds.stock import area_bound, lp_bound
from moveleira_gui.planning.month.data import MonthData
from moveleira_gui.planning.runtime.budget import Budget
from moveleira_gui.shop.project.families import FAMILIES
from moveleira_gui.shop.project.periods import GRACE


class Shortfall(NamedTuple):
    """A proof that the saw lacks so many minutes and cycles by a period's end, counted from 1."""

    period: int
    minutes: float
    cycles: int


def lower_bound(data: MonthData, budget: Budget) -> float:
    """Return a cost that no plan goes below. Lateness counts only at the stated penalties."""
    horizon, saw, stated = data.horizon, data.project.saw, data.stated
    last = len(data.periods) - 1
    lots, pieces = _least_needs(data, last, last)
    products = np.maximum(horizon.products.floors, horizon.products.levels(0 * horizon.latest_lots))
    held = products @ horizon.products.holding + horizon.parts.floors @ horizon.parts.holding
    bound, minutes = lots @ horizon.making + held[:stated].sum(), np.zeros(len(pieces))
    for index, own in enumerate(horizon.part_slices):
        job = _relaxed(data, index, pieces[own])
        cycle, placing = _least_minutes(job)
        minutes[own] = (placing + cycle * job.areas / job.room_areas.max()) / job.stack
        job = replace(job, costs=job.costs + saw.price(1, cycle) / job.stack)
        work = budget.most_work * len(job.parts) / len(pieces)
        bound += lp_bound(job, budget.share(2 / (len(data.jobs) - index + 1), work=work))
        bound += saw.price(0, placing @ job.demand / job.stack + _set_up(data, index, job))
    penalties = np.array(data.deadlines.penalties) * np.isfinite(data.due)
    if penalties.any():
        ordered, loose = data.asked()
        wanted = (ordered - horizon.products.initial).clip(0) @ horizon.recipes + loose
        shares = (wanted - horizon.parts.initial).clip(0) @ minutes
        bound += on_one_machine(shares, shares, data.due, penalties, Budget()).lateness
    return float(bound)


def first_shortfall(data: MonthData) -> Shortfall | None:
    """Return the first period by whose end the saw provably cannot cut what is needed, or None.

    Orders with a due date can wait until the last period, so only the others count before it. A
    calendar has no last period, so there they never count.
    """
    periods = data.periods
    last = len(periods) if periods.is_dated else len(periods) - 1
    for period in range(len(periods)):
        minutes, cycles, pieces = 0.0, 0.0, _least_needs(data, period, last)[1]
        for index, own in enumerate(data.horizon.part_slices):
            job = _relaxed(data, index, pieces[own])
            sheets = area_bound(replace(job, costs=job.costs**0)) if job.demand.any() else 0
            least, places = min(sheets, 1e9) / job.stack, job.demand / job.stack
            if len(data.may_share_with(index)) == 1:  # no other colour fills its low stacks
                least, places = math.ceil(least), np.ceil(places)
            cycle, placing = _least_minutes(job)
            minutes += least * cycle + float(placing @ places) + _set_up(data, index, job)
            cycles += least
        most = sum(periods.cycles[: period + 1])
        over = minutes - periods.closes[period], math.ceil(cycles - 1e-9) - most
        if over[0] > GRACE or over[1] > 0:
            return Shortfall(period + 1, max(over[0], 0), int(max(over[1], 0)))
    return None


def stock_runs_out(data: MonthData, uncuttable: Array | None, budget: Budget) -> bool:
    """Tell whether the stock is proven to be too little, however late the orders are.

    `uncuttable` has pieces of which the cutting planner has proven that. Its proof carries over if
    no plan needs fewer, and none can cut a panel's offcut again in stages of its own.
    """
    last = len(data.periods) - 1
    pieces = _least_needs(data, last, last)[1]
    jobs = [_relaxed(data, k, pieces[own]) for k, own in enumerate(data.horizon.part_slices)]
    is_alike = all(job.family == own.family for job, own in zip(jobs, data.jobs, strict=True))
    if uncuttable is not None and is_alike and (uncuttable <= pieces).all():
        return True
    return any(lp_bound(job, budget) == math.inf for job in jobs)


def _set_up(data: MonthData, index: int, job: Job) -> float:
    """Return a job's share of the minutes of one set-up, which all of a board's colours may use."""
    return data.setup / len(data.may_share_with(index)) if job.demand.any() else 0.0


def _least_needs(data: MonthData, period: int, last: int) -> tuple[Array, Array]:
    """Return the products that must be made, and the pieces that must be cut, by a period's end.

    The orders with a due date wait until the `last` period.
    """
    horizon = data.horizon
    leaves = np.where(np.isfinite(data.due), last, data.due_period)
    gone = (leaves <= np.arange(period + 1)[:, None]).astype(np.float64)
    is_stated = (np.arange(period + 1) < data.stated)[:, None]
    ordered, loose = data.asked()

    def least(wanted: Array, floors: Array, initial: Array) -> Array:
        return np.maximum.accumulate((wanted + floors[: period + 1] * is_stated - initial).clip(0))

    lots = least(gone @ ordered, horizon.products.floors, horizon.products.initial)
    pieces = least(
        gone @ loose + lots @ horizon.recipes, horizon.parts.floors, horizon.parts.initial
    )
    return lots[-1], np.rint(pieces[-1]).astype(np.int64)


def _relaxed(data: MonthData, index: int, demand: Array) -> Job:
    """Return a material's job for this demand, with any guillotine pattern if offcuts are recut."""
    job = data.jobs[index].remaining(demand)
    if job.offcut_rule and job.offcut_rule.limit != 0 and len(data.periods) > 1 and not job.is_bar:
        return replace(job, family=FAMILIES["guillotine"])
    return job


def _least_minutes(job: Job) -> tuple[float, Array]:
    """Return the least minutes of any cycle, and (parts,) those that each piece in it adds.

    A bar takes a cut for each piece, but for one that ends it. A new sheet whose pieces are all
    shorter and narrower than it takes a cut each way, and a turn between them.
    """
    times = job.times
    placing = np.array([job.project.parts[part].minutes for part in job.parts], np.float64)
    if job.is_bar:
        cut = min(times.cut, times.cycle)
        return times.cycle - cut, placing + cut
    fits = (job.shapes[:, None, :2] <= job.rooms).all(axis=2)
    spans = (job.shapes[:, None, :2] == job.rooms).any(axis=2)
    return times.cycle + (2 * times.cut + times.turn) * (not (fits & spans).any()), placing
