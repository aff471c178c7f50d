"""The dive that rounds the LP to whole sheets and cycles, one period at a time.

A period takes whole stacks first, then part stacks, and the LP is solved again after each step.
No piece is ever cut beyond the need. What would cut badly is left to the LP, which moves it to an
earlier period, where it joins larger lots. So odd remainders cost a sheet once, not in each period.
"""

import math
from collections.abc import Iterable, Sequence

import numpy as np

from moveleira_gui.models.horizon_data import PeriodPattern
from moveleira_gui.patterns.job import UNLIMITED
from moveleira_gui.patterns.pricing.pricer import QUICK
from moveleira_gui.planning.horizon.params import PARAMS
from moveleira_gui.planning.lp.sequential import greedy
from moveleira_gui.planning.lp.simplex import NOISE
from moveleira_gui.planning.period_lp.master import HorizonLp, HorizonMaster
from moveleira_gui.planning.period_lp.pricing import plain_slots, solve_lp
from moveleira_gui.planning.period_lp.solution import HorizonSolution
from moveleira_gui.planning.runtime.budget import Budget
from moveleira_gui.planning.runtime.work import DIVE_STEP


def dive(
    master: HorizonMaster,
    budget: Budget,
    order: Sequence[int],
    rng: np.random.Generator | None = None,
    *,
    coarse: bool = False,
) -> HorizonSolution:
    """Finish the master's solution and return it, taking the periods in this order.

    With `coarse`, only the last period to be taken gets small steps and new patterns. `rng` varies
    the choice of patterns to round.
    """
    solution = master.solution
    master.add(plain_slots(solution))
    periods: list[int] = []
    usage: dict[PeriodPattern, float] = {}
    while solution.limits[0].any() and not budget.over:
        lp = solve_lp(master, budget, QUICK, periods, PARAMS.pricing_rounds if periods else 1)
        usage, used = lp.usage, {period for period, _pattern in lp.usage}
        period = next((period for period in order if period in used), None)
        if period is None:
            break
        periods = [] if coarse and len(used) > 1 else [period]
        _step(master, lp, period, PARAMS.share_rounded * (1 if periods else 2), rng)
        master.restrict()
        budget.spend(DIVE_STEP.of(len(usage)))
        master.add(_clipped(solution, usage))
    sweep(solution, usage, budget)
    return solution


def _clipped(solution: HorizonSolution, slots: Iterable[PeriodPattern]) -> Iterable[PeriodPattern]:
    """Yield the slots that can no longer be cut whole, without their needless pieces.

    With them the LP stays feasible.
    """
    repeats = solution.pool.repeats(solution.limits)
    for period, pattern in slots:
        if not repeats[period, pattern]:
            smaller = solution.pool.clipped(pattern, solution.limits[period])
            if smaller is not None:
                yield period, smaller


def _step(
    master: HorizonMaster, lp: HorizonLp, period: int, share: float, rng: np.random.Generator | None
) -> None:
    """Fix some of a period's sheets: the LP's whole stacks or, if it has none, some part stacks.

    At most about `share` of each material's patterns are rounded, those that are used most.
    """
    solution, pool = master.solution, master.solution.pool
    usage = {pattern: sheets for (t, pattern), sheets in lp.usage.items() if t == period}
    stacks = {pattern: solution.data.jobs[pool[pattern].job].stack for pattern in usage}
    before = solution.sheets.sum()
    for pattern in sorted(usage, key=lambda pattern: -usage[pattern]):
        count = min(math.floor(usage[pattern] + NOISE), solution.repeats(period, pattern))
        solution.take(period, pattern, count - count % stacks[pattern])
    if solution.sheets.sum() > before:
        return
    room = solution.cycles_left[period] - master.reserve[period]
    is_tight = lp.cycle_values[period] > NOISE or room < len(usage)
    heights = {j: min(stacks[j], solution.repeats(period, j)) if is_tight else 1 for j in usage}
    least = 1 - PARAMS.dive_noise
    appeal = {j: usage[j] / heights[j] * (rng.uniform(least, 1) if rng else 1) for j in usage}
    quota = np.bincount([pool[pattern].job for pattern in usage]) * share
    is_first = True
    for pattern in sorted(usage, key=lambda pattern: -appeal[pattern]):
        entry, count = pool[pattern], max(heights[pattern], math.floor(usage[pattern] + NOISE))
        count = min(count, solution.repeats(period, pattern)) if is_first else count
        in_stock = solution.sheets_left[entry.stock]
        may_go = quota[entry.job] > 0 and room > 0 and count <= in_stock
        if is_first or (may_go and count <= solution.repeats(period, pattern)):
            solution.take(period, pattern, min(count, in_stock) if in_stock > 0 else count)
            quota[entry.job] -= 1
            room, is_first = room - 1, False


def sweep(solution: HorizonSolution, usage: dict[PeriodPattern, float], budget: Budget) -> None:
    """Finish a solution at once, without the LP, from the last period to the first.

    Each takes the whole stacks of `usage`, of the pool's best patterns and of new ones, and leaves
    the rest to the period before. The first in which the saw runs cuts it, in ever lower stacks.
    """
    data, pool = solution.data, solution.pool
    if not solution.limits[0].any():
        return
    sizes = np.concatenate([job.room_areas / job.room_areas.max() for job in data.jobs])
    yields = pool.worth(data.shares[None])[0] / sizes[pool.stocks]
    good = np.argsort(-yields, kind="stable")[: int((yields > PARAMS.fair_yield).sum())]
    first = int(np.argmax((data.capacity > 0) | solution.needs.any(axis=1)))
    for period in reversed(range(first, data.periods)):
        wishes = [(pattern, sheets) for (t, pattern), sheets in usage.items() if t == period]
        for pattern, sheets in wishes:
            _take_stacks(solution, period, pattern, sheets)
        repeats = pool.repeats(solution.limits[period, None])[0]
        for pattern in good[repeats[good] >= data.stacks[pool.stocks[good]]].tolist():
            _take_stacks(solution, period, pattern, math.inf)
        for index, job in enumerate(data.jobs):
            own, stock = data.part_slices[index], data.stock_slices[index]
            heights = [job.stack >> k for k in range(job.stack.bit_length())]
            for height in heights if period == first else heights[:1]:
                held = solution.sheets_left[stock].clip(0)
                stacks = job.remaining(solution.limits[period, own] // height, held // height)
                for column, count in greedy(stacks, budget)[:-1]:  # the last is not full
                    cycles = count if period == first else min(count, solution.cycles_left[period])
                    solution.take(period, pool.add(index, column), cycles * height)
    for index, job in enumerate(data.jobs):
        for held in (solution.sheets_left[data.stock_slices[index]].clip(0), job.held + UNLIMITED):
            rest = job.remaining(solution.limits[first, data.part_slices[index]], held)
            for column, count in greedy(rest, budget):
                solution.take(first, pool.add(index, column), count)


def _take_stacks(solution: HorizonSolution, period: int, pattern: int, most: float) -> None:
    stock = solution.pool[pattern].stock
    stack = int(solution.data.stacks[stock])
    if solution.cycles_left[period] > 0:
        sheets = min(most + NOISE, solution.repeats(period, pattern), solution.sheets_left[stock])
        cycles = int(min(sheets // stack, solution.cycles_left[period]))
        solution.take(period, pattern, stack * cycles)
