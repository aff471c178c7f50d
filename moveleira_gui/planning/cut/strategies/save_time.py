"""Less saw time by local search: some runs of a plan are cut anew, on more sheets or on fewer.

A run of n sheets takes set-up + ceil(n / stack) * (its pattern's cycle) minutes. Each attempt takes
a plan and a limit on stock near its own, and anneals to lower the sum of those minutes. One search
moves single pieces, and the other swaps whole patterns from a pool. Each is chosen with odds that
follow a moving average of its recent gains.
"""

import math
from collections.abc import Iterator

import numpy as np

from moveleira_gui.patterns.job import Job, PatternRun
from moveleira_gui.patterns.search.panels.quickener import Quickener
from moveleira_gui.patterns.search.panels.repacker import Limits
from moveleira_gui.patterns.search.panels.swapper import Swapper
from moveleira_gui.planning.cut.attempt import filled, part_values
from moveleira_gui.planning.cut.params import PARAMS, Range
from moveleira_gui.planning.cut.solution import CutSolution
from moveleira_gui.planning.cut.state import SearchState
from moveleira_gui.planning.cut.strategies.save_cycles import (
    batch_or_series,
    pool_chance,
    recounted,
)
from moveleira_gui.planning.runtime.work import ATTEMPT, OFFER
from moveleira_gui.shop.sheet.saw_work import cycles_for


def save_time(state: SearchState) -> Iterator[float]:
    """Make attempts at quicker plans, and yield a priority after each.

    Of the two searches, the one that has lately gained more gets more turns.
    """
    # Recent rates of gain. Rows: at the least stock, above it. Columns: moving pieces, swapping.
    gains = np.ones((2, 2))
    while True:
        while state.best.missing:
            yield 0
        source, weight = _source(state)
        own, before = gains[int(weight > state.best.weight + 1e-6)], state.changes
        swaps = pool_chance(state.job) * PARAMS.swap_odds * (own[1] + PARAMS.least_gains)
        way = int(state.rng.random() * (swaps + own[0] + PARAMS.least_gains) < swaps)
        (_move_pieces, swap_for_time)[way](state, source, weight)
        own[way] += PARAMS.forgetting * ((state.changes > before) - own[way])
        yield PARAMS.time_priority * readiness(state)


def readiness(state: SearchState) -> float:
    """Return a factor up to 1 on the priority of saving time, which grows with the work spent.

    A batch's cycles fall fast at first, and quickening a plan that is soon beaten is wasted.
    """
    start = batch_or_series(state, PARAMS.first_readiness)
    return min(start + (state.budget.work / state.allowance / PARAMS.ready_at) ** 3, 1)


def swap_for_time(state: SearchState, source: CutSolution, weight: float) -> None:
    """Seek a quicker plan by changing whole patterns and their counts, and offer any gain.

    The slots' counts start at as much stock as `weight` allows the whole plan.
    """
    job, rng, fixed, slots = state.job, state.rng, [], []
    for rank, index in enumerate(rng.permutation(source.layouts).tolist()):
        column, count = source.runs[index]
        last = (count % job.stack or job.stack) if rng.random() < PARAMS.stack_chance else 0
        if rank < PARAMS.cycle_slots:
            slots += [(column, n) for n in (count - last, last) if n]
        else:
            fixed.append((column, count))
    # The more stock a plan may take, the more a minute is worth to it.
    above = weight / state.best.weight - 1
    minute_weight = np.interp(above, *PARAMS.swapping_minute_weight)
    minute_weight *= (
        _between(state, PARAMS.minute_weight_noise) * source.weight / max(source.minutes, 1)
    )
    rest = job.after(fixed)
    slots = recounted(state, slots, _limits(job, fixed, weight), rest.held)
    state.budget.spend(ATTEMPT)
    if slots and rest.demand.any():
        spare = [(slots[0][0], 0)] * int(rng.integers(1, 5))
        search = Swapper(
            rest,
            slots + spare,
            rng,
            part_values(state),
            state.quick_pool(weight),
            minute_weight,
            fixed,
        )
        work = PARAMS.swapping_work * len(slots) * rng.uniform(0.3, 1)
        # A tight plan, once melted, seldom covers the demand again.
        heat = float(np.interp(above, *PARAMS.swapping_heat))
        first = _between(state, PARAMS.swapping_first_temperatures)
        _cool(state, search, fixed, work, (heat * first, heat * PARAMS.swapping_last_temperature))


def _move_pieces(state: SearchState, source: CutSolution, weight: float) -> None:
    """Seek a quicker plan, with stock up to `weight`, by moving pieces among a few runs."""
    job, rng = state.job, state.rng
    fixed, slots = _loosened(state, source)
    rest, limits = job.after(fixed), _limits(job, fixed, weight)
    if len(slots) > 1 and rng.random() < PARAMS.merge_chance:
        limits = limits._replace(cycles=_cycles(job, slots) - 1)
        slots.remove(min(slots, key=lambda slot: slot[1] * filled(job, slot) * rng.random()))
    cycles = max(min(limits.cycles, _cycles(job, slots)), len(slots))
    slots = recounted(state, slots, limits._replace(cycles=cycles), rest.held)
    state.budget.spend(ATTEMPT)
    if slots and rest.demand.any():
        minute_weight = _between(state, PARAMS.quickening_minute_weights)
        hot = _between(state, PARAMS.quickening_first_temperatures)
        work = PARAMS.quickening_work * len(slots) * rng.uniform(0.3, 1)
        search = Quickener(rest, slots, rng, minute_weight, limits)
        _cool(state, search, fixed, work, (hot, PARAMS.quickening_last_temperature))


def _cool(
    state: SearchState,
    search: Quickener | Swapper,
    fixed: list[PatternRun],
    work: float,
    temperatures: Range,
) -> None:
    budget, gained, steps = state.budget, False, max(math.ceil(work / PARAMS.step), 4)
    for temperature in np.geomspace(*temperatures, steps).tolist():
        gained |= search.run(work / steps, temperature)
        budget.spend(search.work)
        search.work = 0.0
        if budget.over:
            break
    if gained:
        runs = [*fixed, *search.slots()]
        budget.spend(OFFER.of(len(runs)))
        state.offer(CutSolution(state.job, runs))


def _between(state: SearchState, ends: Range) -> float:
    """Return a random number between the ends, uniform on a logarithmic scale."""
    return math.exp(state.rng.uniform(*np.log(ends)))


def _cycles(job: Job, runs: list[PatternRun]) -> int:
    return sum(cycles_for(count, job.stack) for _column, count in runs)


def _limits(job: Job, fixed: list[PatternRun], weight: float) -> Limits:
    return Limits(weight - sum(count * job.weights[c.stock] for c, count in fixed) + 1e-9)


def _source(state: SearchState) -> tuple[CutSolution, float]:
    """Return a plan to start from, mostly near the least stock, and the weight it may take."""
    job, rng, front = state.job, state.rng, state.quickest
    sheet = float(job.weights[state.best.used > 0].min())
    if rng.random() < PARAMS.reach_chance:
        most = front[0].weight * (1 + PARAMS.reach * rng.random()) + sheet * rng.random()
        source = [plan for plan in front if plan.weight <= most][-1]
        return source, source.weight + (most - source.weight) // sheet * sheet
    if rng.random() < PARAMS.least_stock_chance:
        return front[int(len(front) > 1 and rng.random() < 0.25)], front[0].weight
    plans = front if rng.random() < 0.7 else state.solutions
    above = np.array([plan.weight - front[0].weight for plan in plans]).clip(0)
    odds = 1 / (1 + above / max(2 * sheet, PARAMS.cheap_end * front[0].weight))
    source = plans[rng.choice(len(plans), p=odds / odds.sum())]
    weight = source.weight + sheet * rng.choice([-1, 0, 1, 2], p=PARAMS.sheet_changes)
    return source, max(weight, front[0].weight)


def _loosened(state: SearchState, source: CutSolution) -> tuple[list[PatternRun], list[PatternRun]]:
    """Return the runs that stay fixed, and the slots: short or slow runs, and last stacks."""
    job, rng = state.job, state.rng
    power = rng.choice([1, 0.5], p=[1 - PARAMS.long_runs_chance, PARAMS.long_runs_chance])
    minutes = np.array([job.minutes(run) / run[1] ** power for run in source.runs])
    minutes += 1e-3  # some take no time, where only turns do
    size = min(int(rng.integers(*PARAMS.quickened_slots)), len(minutes))
    chosen = rng.choice(len(minutes), size, replace=False, p=minutes**2 / (minutes**2).sum())
    fixed, slots = [], []
    for index, (column, count) in enumerate(source.runs):
        taken = count if index in chosen else 0
        if taken > job.stack and rng.random() < PARAMS.stack_chance:
            taken = count % job.stack or job.stack
        if taken < count:
            fixed.append((column, count - taken))
        if taken > 0:
            slots.append((column, taken))
    return fixed, slots
