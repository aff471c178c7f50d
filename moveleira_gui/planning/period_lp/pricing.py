"""Column generation for the LP over periods: from the pool while it has any, then from the pricer.

A pattern's gain in a period is minus its reduced cost: its pieces at that period's duals, less its
sheet's price and its share of a cycle. Those that gain enter the LP. A pattern that was found for
one period often gains in others, and the pool is much quicker to scan than a sheet is to price.
"""

import itertools
import math
from collections.abc import Iterator, Sequence

import numpy as np

from moveleira_gui.models.horizon_data import PeriodPattern
from moveleira_gui.patterns.jit import Array
from moveleira_gui.patterns.job import Column, Job
from moveleira_gui.patterns.pricing.pricer import EXACT, Effort
from moveleira_gui.planning.lp.column_generation import generate, priced
from moveleira_gui.planning.lp.master import homogeneous_columns
from moveleira_gui.planning.lp.params import PARAMS as LP
from moveleira_gui.planning.lp.simplex import NOISE
from moveleira_gui.planning.period_lp.master import HorizonLp, HorizonMaster
from moveleira_gui.planning.period_lp.params import PARAMS
from moveleira_gui.planning.period_lp.solution import HorizonSolution
from moveleira_gui.planning.runtime.budget import Budget
from moveleira_gui.planning.runtime.work import POOL_GAIN


def plain_slots(solution: HorizonSolution) -> Iterator[PeriodPattern]:
    """Yield the first slots: a grid of each part, for a feasible LP, and the library's patterns.

    Each comes in the first period that needs its first part.
    """
    data, needs = solution.data, solution.needs
    for index, job in enumerate(data.jobs):
        own = data.part_slices[index]
        limits = solution.limits[0, own]
        known = [column for column, _count in job.library.values() if column.repeats(limits)]
        for column in known + homogeneous_columns(job.remaining(limits, job.held + 1)):
            pattern = solution.pool.add(index, column)
            yield int(np.argmax(needs[:, solution.pool[pattern].parts[0]] > 0)), pattern


def solve_lp(
    master: HorizonMaster,
    budget: Budget,
    effort: Effort,
    periods: Sequence[int],
    rounds: float = math.inf,
) -> HorizonLp:
    """Solve the LP, adding columns until none gains or the rounds or the budget end.

    New patterns are sought only for these periods. Those of the pool are tried in all.
    """
    done = itertools.count()

    def add_columns(lp: HorizonLp) -> int:
        if next(done) >= rounds:
            return 0
        added = add_from_pool(master, lp)
        if added < PARAMS.pool_columns * len(periods) / 2:
            _price(master, lp, budget, effort, periods)
            added += add_from_pool(master, lp)
        return added

    return generate(master, budget, [add_columns])


def gains(master: HorizonMaster, lp: HorizonLp) -> Array:
    """Return minus the reduced costs, as (periods, pooled patterns); -inf where none can be cut."""
    pool, heights = master.solution.pool, master.heights()
    prices = lp.sheet_prices[pool.stocks] + master.saw_prices(lp, heights)
    master.work += POOL_GAIN * heights.size
    return np.where(heights > 0, pool.worth(lp.part_values) - prices, -np.inf)


def add_from_pool(master: HorizonMaster, lp: HorizonLp) -> int:
    """Add the pooled patterns that gain most in each period, and return how many were new."""
    slots = []
    for period, gain in enumerate(gains(master, lp)):
        good = np.flatnonzero(gain > PARAMS.least_gain)
        best = good[np.argsort(-gain[good])[: PARAMS.pool_columns]]
        slots += [(period, pattern) for pattern in best.tolist()]
    return master.add(slots)


def _price(
    master: HorizonMaster, lp: HorizonLp, budget: Budget, effort: Effort, periods: Sequence[int]
) -> None:
    """Put each period's best patterns in the pool. Where cycles are dear, seek tall stacks too."""
    solution, data, all_limits = master.solution, master.solution.data, master.limits
    for index, job in enumerate(data.jobs):
        own, prices = data.part_slices[index], lp.sheet_prices[data.stock_slices[index]]
        stocks = np.argsort(prices / np.maximum(job.room_areas, 1)).tolist()
        for period in periods:
            values, (cycle, minute) = (
                lp.part_values[period, own].clip(0),
                master.saw_values(lp, period),
            )
            limits, useful = all_limits[period, own], 0
            for stock in stocks:
                height = job.stack if cycle + minute > NOISE else 1
                while height and useful < LP.stocks_per_round and not budget.over:
                    price = prices[stock] + cycle / height + PARAMS.least_gain
                    if values @ (limits // height) > price:
                        how = EXACT if job.is_bar else effort
                        minute_weight = minute / height
                        found = priced(
                            job, budget, stock, values, limits // height, how, minute_weight
                        )
                        good = [
                            c for c in found if _net_worth(job, c, values, minute_weight) > price
                        ]
                        for column in good:
                            solution.pool.add(index, column)
                        useful += bool(good)
                        if good or limits[values > 0].min() >= PARAMS.plentiful_stacks * height:
                            break
                    height //= 2


def _net_worth(job: Job, column: Column, values: Array, minute_weight: float) -> float:
    """Return a pattern's worth at these values, less the weight of its cycle's minutes."""
    return column.worth(values) - (minute_weight and minute_weight * job.cycle_minutes(column))
