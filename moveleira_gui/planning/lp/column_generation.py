"""Gilmore and Gomory's column generation: solve the master, price new patterns, repeat.

There are too many patterns to list, so the master LP holds only a few. Its duals give each part a
value, and each stock a price. A pattern with a[i] pieces of part i has

    reduced cost = price of its stock - sum_i dual[i] a[i]

and can improve the LP only if that is negative. Pricing seeks such patterns, by a knapsack on a bar
or a sheet. If exact pricing finds none, the LP is optimal over all patterns.
"""

from collections import deque
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Protocol, TypeVar

import numpy as np

from moveleira_gui.patterns.jit import Array
from moveleira_gui.patterns.job import Column, Job
from moveleira_gui.patterns.pricing.bar_knapsack import many_columns
from moveleira_gui.patterns.pricing.pricer import EXACT, MIXED, QUICK, THOROUGH, Effort, Pricer
from moveleira_gui.patterns.search.panels.mixed_grids import mixed_grids
from moveleira_gui.planning.lp.master import Relaxation
from moveleira_gui.planning.lp.params import PARAMS
from moveleira_gui.planning.runtime.budget import Budget

Pricing = Callable[[Relaxation], Iterable[Column]]
Solution = TypeVar("Solution", covariant=True)


class Solvable(Protocol[Solution]):
    """An LP that can be solved again, and adds up the nominal seconds of that in `work`."""

    work: float

    def solve(self) -> Solution: ...


class Restricted(Solvable[Relaxation], Protocol):
    """A master problem over the columns found so far, such as `Master`."""

    job: Job

    def add(self, columns: Iterable[Column]) -> int: ...


def improves(column: Column, relaxation: Relaxation) -> bool:
    return relaxation.reduced_cost(column) < -PARAMS.least_gain


def generate(
    master: Solvable[Solution], budget: Budget, ways: Sequence[Callable[[Solution], int]]
) -> Solution:
    """Solve the master until no way adds a column or the budget ends, and return its optimum.

    Each way returns how many columns it added, and is tried only when those before it add none.
    """
    while True:
        work = master.work
        solution = master.solve()
        budget.spend(master.work - work)
        for add_columns in ways:
            if budget.over:
                return solution
            if add_columns(solution):
                break
        else:
            return solution


def iterate(master: Restricted, budget: Budget, pricings: Sequence[Pricing]) -> Relaxation:
    """Run `generate` for one material, adding each pricing's columns if they improve the LP."""

    def add(pricing: Pricing, relaxation: Relaxation) -> int:
        return master.add(c for c in pricing(relaxation) if improves(c, relaxation))

    return generate(master, budget, [partial(add, pricing) for pricing in pricings])


def solve_lp(
    master: Restricted, budget: Budget, efforts: Sequence[Effort] = (), enough: float = 0.0
) -> Relaxation:
    """Solve the LP over patterns with no more pieces than are wanted, within the budget.

    For panels the pricing is a heuristic, so the value is no bound: see `bounds`. It stops early at
    `enough`, a value that the LP is known not to go below.
    """
    job = master.job
    for_panels = (QUICK, THOROUGH, MIXED) if job.family.groups else (QUICK, THOROUGH)
    efforts = efforts or ((EXACT,) if job.is_bar else for_panels)
    pricings = [_pricing(job, budget, effort) for effort in efforts]
    if job.is_plain_bar:
        pricings.insert(0, partial(_price_bars, job, budget))

    def unless_enough(pricing: Pricing, relaxation: Relaxation) -> Iterable[Column]:
        return pricing(relaxation) if relaxation.value > enough + PARAMS.least_gain else ()

    return iterate(master, budget, [partial(unless_enough, pricing) for pricing in pricings])


def priced(
    job: Job,
    budget: Budget,
    stock: int,
    values: Array,
    limits: Array,
    effort: Effort,
    minute_weight: float = 0.0,
) -> list[Column]:
    """Return the best patterns for a stock that the user has not rejected, the best first.

    It calls `Pricer.columns`, and charges the budget. Where the best pattern is rejected, the next
    best has fewer of one of its parts, so each such limit is priced in turn.
    """
    columns = _priced(job, budget, stock, values, limits, effort, minute_weight)
    if not job.rejected:
        return columns
    allowed, waiting = list[Column](), deque([(limits, columns)])
    for _try in range(PARAMS.rejected_branches):
        if not waiting:
            break
        limits, columns = waiting.popleft()
        allowed += [column for column in columns if column.key not in job.rejected]
        if columns and columns[0].key in job.rejected:
            for part in np.argsort(values[columns[0].parts])[: PARAMS.rejected_branches]:
                fewer = limits.copy()
                fewer[columns[0].parts[part]] = columns[0].copies[part] - 1
                waiting.append(
                    (fewer, _priced(job, budget, stock, values, fewer, effort, minute_weight))
                )
    return sorted(allowed, key=lambda column: -column.worth(values))


def _priced(
    job: Job,
    budget: Budget,
    stock: int,
    values: Array,
    limits: Array,
    effort: Effort,
    minute_weight: float,
) -> list[Column]:
    pricer = Pricer(job)
    columns = pricer.columns(stock, values, limits, effort, minute_weight)
    budget.spend(pricer.work)
    if job.family.groups and effort.mixed and job.windows is None and not budget.over:
        mixed, work = mixed_grids(job, stock, values, limits, columns, PARAMS.mixed_grid_work)
        budget.spend(work)
        return mixed + columns
    return columns


def _price_bars(job: Job, budget: Budget, relaxation: Relaxation) -> list[Column]:
    columns, work = many_columns(job, relaxation.duals, relaxation.prices)
    budget.spend(work)
    return columns


def _pricing(job: Job, budget: Budget, effort: Effort) -> Pricing:
    """Return a pricing that tries the cheapest stocks by area first, until enough improve."""

    def price(relaxation: Relaxation) -> list[Column]:
        columns: list[Column] = []
        useful = 0
        for stock in np.argsort(relaxation.prices / np.maximum(job.room_areas, 1)).tolist():
            if job.held[stock] > 0 and useful < PARAMS.stocks_per_round and not budget.over:
                found = priced(job, budget, stock, relaxation.duals, job.demand, effort)
                useful += any(improves(column, relaxation) for column in found)
                columns += found
        return columns

    return price
