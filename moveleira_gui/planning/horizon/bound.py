"""A lower bound on the horizon's cost, and a proof that a horizon cannot be met.

The bound comes from the master LP, with fractions of products, sheets and cycles. Any real plan
turns into a solution of that LP at no higher cost, in two steps:

1. Make each product that costs no less to hold than its parts as late as possible, and none beyond
   the need. Its parts are held in its place. The LP leaves all other products free.
2. Leave out the last pieces that nothing needs. That only lowers the stocks.

The LP knows only some patterns, so its value is no bound yet. By duality, a plan costs at least
that value, less the excess of each sheet that it cuts: what the sheet's pieces are worth at the
duals, beyond the sheet's own price. The ceilings limit each excess. Capacity and stock limit the
number of sheets, and so does what they cost, which is Farley's argument.
"""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from moveleira_gui.models.horizon_data import HorizonData, PooledPattern
from moveleira_gui.patterns.jit import Array
from moveleira_gui.planning.bounds.stock import ceilings_of, lp_bound
from moveleira_gui.planning.horizon.params import PARAMS
from moveleira_gui.planning.lp.column_generation import generate
from moveleira_gui.planning.lp.simplex import SimplexError
from moveleira_gui.planning.period_lp.master import HorizonLp, HorizonMaster
from moveleira_gui.planning.period_lp.params import PARAMS as LP
from moveleira_gui.planning.period_lp.pool import HorizonPool
from moveleira_gui.planning.period_lp.pricing import add_from_pool, plain_slots
from moveleira_gui.planning.period_lp.solution import HorizonSolution
from moveleira_gui.planning.runtime.budget import Budget

LP_ERROR = 1e-8  # of the LP's value, taken off the bound


class Shortfall(NamedTuple):
    """A proof that by a period's end, counted from 1, cycles are lacking or a material runs out."""

    period: int
    cycles: int = 0
    material: str = ""


def lower_bound(
    data: HorizonData,
    lots: Array | None,
    known: Sequence[PooledPattern],
    work: float,
    budget: Budget,
) -> float:
    """Return a cost that no plan goes below, or infinity if the stock is too little.

    With `lots` (periods, products), it holds only for plans with those lots. `known` has patterns
    to start from, and `work` is in nominal seconds.
    """
    # With whole floors the latest lots and needs are whole, as the pricer's limits must be.
    products, parts = (replace(i, floors=np.floor(i.floors)) for i in (data.products, data.parts))
    data = replace(data, products=products, parts=parts)
    pool = HorizonPool(data)  # a pool of its own, since relaxed patterns must never be cut
    for entry in known:
        pool.add(entry.job, entry.column)
    start, woods = HorizonSolution(data, pool, data.latest_lots if lots is None else lots), []
    for index, job in enumerate(data.jobs):
        share = PARAMS.bound_wood_share * work * len(job.parts) / len(parts.ids)
        job = job.remaining(start.limits[0, data.part_slices[index]])
        woods.append(lp_bound(job, budget.share(0.5, work=share), pool.columns_of(index)))
    if math.inf in woods:
        return math.inf
    master = HorizonMaster(start, lots is None, np.array(woods))
    base = besides_wood = data.cost(start.lots, start.needs, 0 * data.prices)
    if len(master.early):  # they may save the holding of any part above its safety stock
        held = parts.levels(start.needs - start.lots @ data.recipes) - parts.floors
        besides_wood -= float((held @ parts.holding).sum())
    best = besides_wood + sum(woods)
    budget = budget.share(work=(1 - PARAMS.bound_wood_share) * work)

    def add_relaxed_patterns(lp: HorizonLp) -> int:
        nonlocal best
        excess = _excess(master, lp, budget)
        value = (lp.value - LP_ERROR * abs(lp.value)) * data.unit
        # The excess of priced sheets is at most `rate` times the wood, which is part of the cost.
        rate = (excess / np.where(data.prices, data.prices, np.inf)).max(initial=0)
        on_free_stock = _most_excess(master, excess * (data.prices == 0))
        by_cost = (base + value - on_free_stock + rate * besides_wood) / (1 + rate)
        best = max(best, by_cost, base + value - _most_excess(master, excess))
        is_close = base + value - best <= LP.least_gain * abs(value)
        return 0 if is_close else add_from_pool(master, lp)

    master.add(plain_slots(start))
    with suppress(SimplexError):  # the bound so far still holds
        generate(master, budget, [lambda lp: add_from_pool(master, lp), add_relaxed_patterns])
    return best


def _excess(master: HorizonMaster, lp: HorizonLp, budget: Budget) -> Array:
    """Return the most that a sheet can be worth beyond its price, as (periods, stocks) in money.

    The relaxed patterns that have any such excess go into the pool.
    """
    data, limits = master.solution.data, master.limits
    excess = np.zeros((data.periods, len(data.prices)))
    for period, index in np.ndindex(data.periods, len(data.jobs)):
        job, own, stock = data.jobs[index], data.part_slices[index], data.stock_slices[index]
        values = lp.part_values[period, own].clip(0)
        ceilings, columns = ceilings_of(job.remaining(limits[period, own]), values, budget)
        prices = lp.sheet_prices[stock] + lp.cycle_values[period] / job.stack
        excess[period, stock] = (ceilings - prices).clip(0) * (job.held > 0) * data.unit
        for column in columns:
            if column.worth(values) > prices[column.stock]:
                master.solution.pool.add(index, column)
    return excess


def _most_excess(master: HorizonMaster, excess: Array) -> float:
    """Return the most excess in a whole plan, which has only so many cycles, pieces and sheets."""
    data = master.solution.data
    by_cycles = data.capacity @ (excess * data.stacks).max(axis=1, initial=0)
    by_sheets = excess.max(axis=0) @ np.minimum(data.held, master.limits[0].sum())
    return float(min(by_cycles, by_sheets))


def first_shortfall(best: HorizonSolution, budget: Budget) -> Shortfall | None:
    """Return the first period proven impossible, or None. `best` is a plan that does not fit.

    No plan has needed fewer pieces by a period's end than the latest lots have. Those take at
    least so many sheets of each material, and a cycle cuts at most one stack of one material.
    """
    data = best.data
    owed, capacity = data.needs(data.latest_lots).cumsum(axis=0), data.capacity.cumsum()
    bought = (best.sheets.cumsum(axis=0) - data.held).clip(0).sum(axis=1)
    over = np.maximum(best.cycles.cumsum() - capacity, bought)

    def shortfall_by(period: int) -> Shortfall | None:
        cycles = 0
        for index, job in enumerate(data.jobs):
            job = replace(job, demand=owed[period, data.part_slices[index]], costs=job.costs**0)
            share = budget.share(0.5 / (len(data.jobs) - index))
            if (sheets := lp_bound(job, share, best.pool.columns_of(index))) == math.inf:
                return Shortfall(period + 1, material=job.material)
            cycles += math.ceil(sheets / job.stack)
        missing = cycles - int(capacity[period])
        return Shortfall(period + 1, missing) if missing > 0 else None

    # The period that `best` misses by the most is the easiest to prove, so it gets its time first.
    found = shortfall_by(int(over.argmax()))
    earlier = np.flatnonzero(over[: found.period - 1 if found else None] > 0).tolist()
    return next(filter(None, map(shortfall_by, earlier)), found)
