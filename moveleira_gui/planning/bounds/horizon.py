"""A proven lower bound on the horizon's cost, valid whenever its budget ends.

The master is priced with `Pricer.ceiling`, which no pattern of the family passes. If a sheet may
still be worth more than the LP charges for it, the bound gives that up for as many sheets as a plan
can take: by the saw's capacity, or by what they cost (Farley's argument). Each material must also
cost at least its own bound in whole sheets.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from moveleira_gui.models.horizon_data import Entry, HorizonData, Items
from moveleira_gui.patterns.jit import Array
from moveleira_gui.patterns.pricing.pricer import Pricer
from moveleira_gui.planning.bounds.stock import lp_bound
from moveleira_gui.planning.horizon.master import HorizonLp, HorizonMaster
from moveleira_gui.planning.horizon.pool import HorizonPool
from moveleira_gui.planning.horizon.pricing import add_from_pool, plain_slots
from moveleira_gui.planning.horizon.solution import HorizonSolution
from moveleira_gui.planning.lp.column_generation import generate
from moveleira_gui.planning.runtime.budget import Budget

CLOSE_ENOUGH = 2e-5  # of the LP's value
LP_ERROR = 1e-8  # of the LP's value, taken off the bound


def lower_bound(data: HorizonData, budget: Budget, work: float, known: Sequence[Entry]) -> float:
    """It holds for fractions of products and cycles too. Infinite if the stock is too little."""
    data = replace(data, products=_rounded_down(data.products), parts=_rounded_down(data.parts))
    solution, woods = _start(data, known), []
    for index, job in enumerate(data.jobs):
        job = job.remaining(solution.limits[0, data.part_slices[index]])
        share = budget.share(0.5, work=0.4 * work * len(job.parts) / len(data.parts.ids))
        columns = [entry.column for entry in known if entry.job == index]
        woods.append(lp_bound(job, share, columns) if job.demand.any() else 0.0)
    if math.inf in woods:
        return math.inf
    master = HorizonMaster(solution, free_lots=True, least_wood=woods)
    making = float((solution.lots @ data.making).sum())
    base = data.cost(solution.lots, solution.needs, 0 * data.prices)
    best = _prove(master, budget.share(work=0.6 * work), (base - making) / data.unit) * data.unit
    products = float((data.products.levels(solution.lots) @ data.products.holding).sum())
    return max(base + best, making + products + sum(woods)) - _gain_from_extra_products(data)


def is_impossible(data: HorizonData, budget: Budget, known: Sequence[Entry]) -> bool:
    """Whether it is proven that no plan fits: with all else free, some shortage must be paid."""
    free = replace(data.parts, holding=0 * data.parts.holding)
    data = replace(data, parts=free, prices=0 * data.prices)
    master = HorizonMaster(_start(data, known), least_wood=[0.0] * len(data.jobs))
    return _prove(master, budget, 0.0, enough=1e-3) >= 1e-3


def _rounded_down(items: Items) -> Items:
    return replace(items, floors=np.floor(items.floors))


def _start(data: HorizonData, known: Sequence[Entry]) -> HorizonSolution:
    """On a pool of its own, since a ceiling's pattern may be one that the saw cannot cut."""
    pool = HorizonPool(data)
    for entry in known:
        pool.add(entry.job, entry.column)
    return HorizonSolution(data, pool, data.latest_lots)


def _prove(
    master: HorizonMaster, budget: Budget, holding: float, enough: float = math.inf
) -> float:
    """A bound on the master's value over all patterns. That value is at least the wood's cost,
    less the `holding` that early lots might save.
    """
    solution, data = master.solution, master.solution.data
    best = -holding
    if not solution.limits[0].any() and not master.has_early_lots:
        return 0.0
    prices = data.prices / data.unit

    def add_ceilings(lp: HorizonLp) -> int:
        nonlocal best
        excess = _excess(solution, lp, budget)
        if excess is None:
            return 0
        rate = (excess / np.where(prices, prices, np.inf)).max(initial=0)
        by_cost = (lp.value - _loss(solution, excess * (prices == 0)) - rate * holding) / (1 + rate)
        best = max(best, by_cost, lp.value - _loss(solution, excess))
        is_done = best >= enough or lp.value - best <= CLOSE_ENOUGH * abs(lp.value)
        return 0 if is_done else add_from_pool(master, lp)

    master.add(plain_slots(solution))
    generate(master, budget, [lambda lp: add_from_pool(master, lp), add_ceilings])
    return best - LP_ERROR * abs(best)


def _excess(solution: HorizonSolution, lp: HorizonLp, budget: Budget) -> Array | None:
    """By period and stock, the most that a sheet is worth beyond its price. None if out of time."""
    data = solution.data
    excess = np.zeros((data.periods, len(data.prices)))
    for index, job in enumerate(data.jobs):
        own, first, pricer = data.part_slices[index], data.stock_slices[index].start, Pricer(job)
        for period, stock in np.ndindex(data.periods, len(job.stock)):
            if budget.over:
                return None
            values, work = lp.part_values[period, own].clip(0), pricer.work
            worth, column = pricer.ceiling(stock, values, solution.limits[period, own])
            budget.spend(pricer.work - work)
            price = lp.sheet_prices[first + stock] + lp.cycle_values[period] / job.stack
            excess[period, first + stock] = max(worth - price, 0)
            if column and worth > price:
                solution.pool.add(index, column)
    return excess


def _loss(solution: HorizonSolution, excess: Array) -> float:
    """The most excess that a plan can gather: it is held to its cycles, pieces and stock."""
    data = solution.data
    by_cycles = data.capacity @ (excess * data.stacks).max(axis=1, initial=0)
    by_sheets = excess.max(axis=0) @ np.minimum(data.held, solution.limits[0].sum())
    return float(min(by_cycles, by_sheets))


def _gain_from_extra_products(data: HorizonData) -> float:
    """The master makes no product beyond the need, but one may cost less than holding its parts."""
    holding = data.periods * data.parts.holding * (data.parts.initial > 0)
    tempting = data.making + data.periods * data.products.holding < data.recipes @ holding
    return float((data.parts.initial * holding) @ data.recipes[tempting].any(axis=0))
