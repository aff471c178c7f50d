"""Lower bounds on the cost of one material's stock.

Give each part any value of zero or more. Leave out of a plan the pieces that nobody ordered: the
rest are worth exactly the demand's value, and no sheet holds more than the ceiling of its stock
(`Pricer.ceiling`). So, with n[s] sheets of stock s, no plan costs less than

    minimise    sum_s cost[s] n[s]
    subject to  sum_s ceiling[s] n[s] >= sum_i value[i] demand[i]
                n[s] whole, from 0 to held[s]

This is Farley's bound, extended to limited stock. The argument holds for any values, so the bound
does not depend on the LP's accuracy. The parts' areas are one choice of values, and the LP's duals
are a better one.
"""

import math
from collections.abc import Iterable
from contextlib import suppress
from functools import partial

import numpy as np

from moveleira_gui.patterns.jit import Array
from moveleira_gui.patterns.job import Column, Job
from moveleira_gui.patterns.pricing.pricer import Pricer
from moveleira_gui.planning.lp.column_generation import iterate
from moveleira_gui.planning.lp.master import Master, Relaxation, homogeneous_columns
from moveleira_gui.planning.lp.simplex import SimplexError
from moveleira_gui.planning.runtime.budget import Budget

SLACK = 1e-9  # for floating-point error, always against the bound
MAX_PURCHASES_TRIED = 20_000  # nodes of the branch and bound, times stocks
# The share of the best values so far, in their blend with the LP's duals.
SMOOTHING = (0.75, 0.0)  # each is tried when the one before finds no better pattern


def area_bound(job: Job) -> float:
    """Return the bound with each part worth its area: infinite if the stock is surely short."""
    if (~job.fits[job.held > 0].any(axis=0) & (job.demand > 0)).any():
        return math.inf
    return bound_from(job, job.areas, job.room_areas * job.fits.any(axis=1))


def bound_from(job: Job, values: Array, ceilings: Array) -> float:
    """Return Farley's bound for these values of the parts and ceilings of the stocks.

    Branch and bound finds the cheapest whole sheets. If that takes too long, fractions of a sheet
    are allowed, and the cost is rounded up to the prices' common step.
    """
    stocks = np.flatnonzero((ceilings > 0) & (job.held > 0))
    stocks = stocks[np.argsort(job.costs[stocks] / ceilings[stocks])]
    offers = [(float(ceilings[s]), float(job.costs[s]), int(job.held[s])) for s in stocks]
    need = float(values @ job.demand) * (1 - SLACK)
    fractional = _fractional_cost(offers, need)
    if fractional == math.inf or not offers:
        return fractional
    best, tried = math.inf, 0
    waiting = [(0, need, 0.0, min(offers[0][2], math.ceil(need / offers[0][0])))]
    while waiting:
        tried += 1
        if tried > MAX_PURCHASES_TRIED // len(offers):
            step = price_step(job.costs[stocks])
            return round(math.ceil(fractional / step - SLACK) * step, 6) if step else fractional
        level, wanted, spent, count = waiting.pop()
        rest, cost = wanted - count * offers[level][0], spent + count * offers[level][1]
        estimate = cost + _fractional_cost(offers[level + 1 :], rest)
        # Offers go from the best buy down. Once this one no longer covers the whole need, taking
        # fewer of it can only raise the estimate, so a branch that cannot win ends its siblings.
        if count and (rest <= 0 or estimate < best):
            waiting.append((level, wanted, spent, count - 1))
        if rest <= 0:
            best = min(best, cost)
        elif estimate < best:
            ceiling, _cost, held = offers[level + 1]
            waiting.append((level + 1, rest, cost, min(held, math.ceil(rest / ceiling))))
    return round(best, 6)


def ceilings_of(
    job: Job, values: Array, budget: Budget, axis: int | None = None
) -> tuple[Array, list[Column]]:
    """Return each stock's ceiling at these values, and the relaxed patterns found on the way.

    Once the budget is over, a ceiling is the stock's area times the most that any part is worth for
    its area.
    """
    ceilings, columns = job.room_areas * (values / job.areas).max(), []
    for stock in np.argsort(-job.held, kind="stable").tolist():
        if job.held[stock] > 0 and not budget.over:
            pricer = Pricer(job)
            ceilings[stock], found = pricer.ceiling(stock, values, job.demand, axis)
            budget.spend(pricer.work)
            columns += found
    return ceilings, columns


def lp_bound(
    job: Job, budget: Budget, known: Iterable[Column] = (), goal: float = math.inf
) -> float:
    """Return the best bound from the duals of an LP over relaxed patterns, within the budget.

    It stops at `goal`, the cost of a known plan, and when the LP can prove no more. A single grid
    takes two stages whichever way it is cut first, so either way alone gives a bound.
    """
    best, known = area_bound(job), list(known)
    for axis in (0, 1) if job.family.groups == 1 else (None,):
        if not (budget.over or best >= goal or not job.demand.any()):
            best = _raised(best, job, budget, known, goal, axis)
    return best


def _raised(
    best: float, job: Job, budget: Budget, known: list[Column], goal: float, axis: int | None
) -> float:
    """Return the bound `best`, or a higher one that column generation finds.

    The duals swing from round to round when there are few copies of many parts. So patterns are
    priced part of the way from the best values so far to them (Wentges's smoothing).
    """
    master = Master(job, [*homogeneous_columns(job), *known], clip=False)
    centre, centre_worth = job.areas * (job.weights / np.maximum(job.room_areas, 1)).min(), 0.0

    def price(relaxation: Relaxation, smoothing: float) -> list[Column]:
        nonlocal best, centre, centre_worth
        # With one stock the bound is whole sheets, so an LP at or below it can prove no more.
        cost = relaxation.value / job.weights[0] * job.costs[0]
        is_spent = len(job.stock) == 1 and not relaxation.is_short and cost <= best + SLACK
        if best >= goal or is_spent:
            return []
        values = smoothing * centre + (1 - smoothing) * relaxation.duals
        ceilings, columns = ceilings_of(job, values, budget, axis)
        best = max(best, bound_from(job, values, ceilings))
        values = values / max((ceilings / relaxation.prices)[job.held > 0].max(), SLACK)
        worth = values @ job.demand - (relaxation.prices - job.weights) @ job.held
        if worth > centre_worth:
            centre, centre_worth = values, worth
        return columns

    with suppress(SimplexError):  # the bound so far still holds
        iterate(master, budget, [partial(price, smoothing=share) for share in SMOOTHING])
    return best


def _fractional_cost(offers: list[tuple[float, float, int]], need: float) -> float:
    """Return the least cost of ceilings that add up to `need`, if sheets may be split.

    Each offer is (ceiling, price, sheets held), and the best buy comes first.
    """
    cost = 0.0
    for ceiling, price, held in offers:
        if need <= held * ceiling:
            return cost + price * max(need, 0) / ceiling
        need, cost = need - held * ceiling, cost + held * price
    return cost if need <= 0 else math.inf


def price_step(prices: Array) -> float:
    """Return the amount that every plan's cost is a multiple of; 0 unless prices are in cents."""
    cents = np.round(prices * 100)
    is_whole = np.abs(cents - prices * 100).max() <= 1e-7
    return math.gcd(*cents.astype(np.int64).tolist()) / 100 if is_whole else 0.0
