"""Fewer saw cycles and fewer layouts, by local search over stacks.

The saw cuts a stack of equal sheets at once, so a pattern that is cut n times takes ceil(n / stack)
cycles. Fewer patterns with fuller stacks save cycles, often for a little more stock.

A target is a plan that would be a new choice: so much stock in so many cycles or layouts. The slots
of a neighbouring plan are cut down to it, and the search then looks for room for the pieces. After
each failure a target gets twice the work. The further it was missed, the longer it waits for that:
the next target is the one with the least

    work spent * (1 + miss / near_miss)^2 / importance
"""

import math
from collections.abc import Callable, Generator, Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from moveleira_gui.patterns.job import UNLIMITED, Job, PatternRun
from moveleira_gui.patterns.search.panels.repacker import Limits, empty_slot
from moveleira_gui.planning.cut.attempt import Attempt, filled
from moveleira_gui.planning.cut.params import PARAMS, Range
from moveleira_gui.planning.cut.solution import CutSolution
from moveleira_gui.planning.cut.state import SearchState
from moveleira_gui.planning.runtime.work import ATTEMPT
from moveleira_gui.shop.dominance import undominated
from moveleira_gui.shop.sheet.saw_work import cycles_for


class _Target(NamedTuple):
    weight: float
    cycles: int
    layouts: int = UNLIMITED


# Each target has the plans to start from, and an importance.
_Targets = dict[_Target, tuple[tuple[CutSolution, ...], float]]


def save_cycles(state: SearchState) -> Iterator[float]:
    """Return the strategy that seeks plans with fewer saw cycles."""
    if state.job.is_timed:
        return _pursue(
            state, _cycle_targets, batch_or_series(state, PARAMS.timed_cycles_priorities)
        )
    return _pursue(state, _cycle_targets, PARAMS.cycles_priority)


def batch_or_series(state: SearchState, ends: Range) -> float:
    """Return a number between the two ends, by how often the job's patterns are repeated.

    The first end is for a batch, whose patterns are cut about once, and the second for a long
    series. A batch saves time mostly by saving cycles, and a series by quicker patterns.
    """
    job = state.job
    cycles = job.demand @ job.areas / job.room_areas.max() / job.stack
    return float(np.interp(cycles / len(job.parts), PARAMS.repeats, ends))


def save_layouts(state: SearchState) -> Iterator[float]:
    """Return the strategy that seeks plans with fewer different patterns."""
    priority = PARAMS.layouts_priorities[state.job.stack > 1]
    if state.job.is_timed:
        priority *= batch_or_series(state, PARAMS.timed_layouts_shares)
    return _pursue(state, _layout_targets, priority)


def _pursue(
    state: SearchState, targets_of: Callable[[SearchState], _Targets], priority: float
) -> Iterator[float]:
    """Make an attempt at one target after another, and yield a priority after each step."""
    job, rng = state.job, state.rng
    spent: dict[_Target, float] = {}
    missed_by: dict[_Target, float] = {}
    while True:
        targets = {} if state.best.missing else targets_of(state)
        if not targets:
            yield 0
            continue
        waits = {each: (1 + missed_by.get(each, 0) / PARAMS.near_miss) ** 2 for each in targets}
        target = min(targets, key=lambda each: spent.get(each, 0) * waits[each] / targets[each][1])
        work = min(PARAMS.target_work[0] + spent.get(target, 0), PARAMS.target_work[1])
        spent[target] = spent.get(target, 0) + work
        pooled = rng.random() < pool_chance(job)
        sources = targets[target][0]
        if attempt := _attempt(state, sources[rng.integers(len(sources))], target, pooled=pooled):
            changes = state.changes

            def still(target: _Target = target, changes: int = changes) -> float:
                return priority if state.changes == changes or target in targets_of(state) else 0.0

            if not (yield from _try(attempt, work, still, pooled=pooled)):
                miss = attempt.least_left_out / job.room_areas.max()
                missed_by[target] = min(miss, missed_by.get(target, miss))
                if miss < 2:
                    attempt.offer(finished=True)
        state.budget.spend(ATTEMPT)
        yield priority


def _try(
    attempt: Attempt, work: float, priority: Callable[[], float], *, pooled: bool
) -> Generator[float, None, bool]:
    rng = attempt.state.rng
    if not pooled:
        is_hot = rng.random() < work / PARAMS.hot_from_work
        return (yield from attempt.cool(work, PARAMS.hot if is_hot else PARAMS.cold, priority))
    temperature = math.exp(rng.uniform(*np.log(PARAMS.pool_temperatures)))
    if (yield from attempt.cool(PARAMS.pool_share * work, (temperature, temperature), priority)):
        return True
    attempt.polish()
    return (yield from attempt.cool((1 - PARAMS.pool_share) * work, PARAMS.cold, priority))


def pool_chance(job: Job) -> float:
    """Return the chance that an attempt swaps whole patterns instead of moving single pieces.

    Whole patterns are the better move where each part is wanted many times.
    """
    if len(job.parts) > PARAMS.pool_parts:
        return 0
    return float(np.clip(job.demand.mean() / 10 - 0.2, 0, PARAMS.pool_chances[job.surplus]))


def _front(state: SearchState) -> list[CutSolution]:
    """Return the best solution, and then the dearer ones that save cycles."""
    dearer = state.solutions[len(state.cheapest) :]
    if state.job.is_timed:  # some of them save minutes alone
        return undominated([state.best, *dearer], lambda solution: (solution.cost, solution.cycles))
    return [state.best, *dearer]


def _cycle_targets(state: SearchState) -> _Targets:
    """Return targets that would add to the trade of stock for cycles, or improve on it."""
    job, front = state.job, _front(state)
    first, last = front[0], front[-1]
    sheet = float(job.weights[last.used > 0].min())
    # With times, `save_time` sees to the dearer plans.
    most = first.weight * (1 + PARAMS.reach) + 1.01 * sheet if job.is_timed else math.inf
    targets: _Targets = {}

    def add(weight: float, cycles: int, importance: float, *sources: CutSolution) -> None:
        # Fewer cycles than this would hold less stock than the best plan needs.
        if cycles * job.stack * job.weights.max() >= first.weight - 1e-9 and weight <= most:
            # Managers seldom pay for much more stock, so the cheap end matters most.
            cheap_end = max(2 * sheet, PARAMS.cheap_end * first.weight)
            importance /= 1 + (weight - first.weight) / cheap_end
            targets.setdefault(_Target(round(weight, 9) + 1e-8, cycles), (sources, importance))

    add(first.weight, first.cycles - 1, 1, first)
    for cheaper, dearer in pairwise(front):
        gap = math.floor((dearer.weight - cheaper.weight) / sheet + 1e-6)
        add(max(dearer.weight - sheet, cheaper.weight), cheaper.cycles - 1, 1, cheaper, dearer)
        if cheaper.cycles - dearer.cycles > 3:
            middle = (cheaper.cycles + dearer.cycles) // 2
            add(max(dearer.weight - sheet, cheaper.weight), middle, 1, dearer)
        if gap > 2:
            add(cheaper.weight + gap // 2 * sheet, cheaper.cycles - 1, 0.5, cheaper, dearer)
    more = max(1, round(PARAMS.stock_step * first.sheets))
    for extra in (0, more, 4 * more, job.stack + 4 * more):
        if last.weight + extra * sheet <= PARAMS.most_stock * first.weight + sheet:
            add(last.weight + extra * sheet, last.cycles - 1, 0.5, last)
    return targets


def _layout_targets(state: SearchState) -> _Targets:
    """Return a target with one layout fewer, for each number of cycles.

    There is none if every part is wanted only once, since no pattern can then be repeated.
    """
    targets: _Targets = {}
    if state.job.demand.max() > 1:
        for rank, source in enumerate(_front(state)):
            equals = [c for c in state.solutions if c.cycles == source.cycles]
            source = min(equals, key=lambda solution: solution.layouts)
            if source.layouts > 1 and source.sheets > source.layouts - 1:
                target = _Target(round(source.weight, 9) + 1e-8, source.cycles, source.layouts - 1)
                targets[target] = ((source,), 0.3 if rank else 1)
    return targets


def _attempt(
    state: SearchState, source: CutSolution, target: _Target, *, pooled: bool
) -> Attempt | None:
    job, rng = state.job, state.rng
    fixed, slots = _loosened(state, source, by_cycle=target.layouts == UNLIMITED)
    limits = Limits(
        target.weight - sum(count * job.weights[column.stock] for column, count in fixed),
        target.cycles - sum(cycles_for(count, job.stack) for _column, count in fixed),
    )
    slots.sort(key=lambda slot: slot[1] * filled(job, slot) * rng.uniform(0.6, 1.6))
    most = min(limits.cycles, target.layouts - len(fixed))
    if most < 1:
        return None
    slots = slots[-most:]
    if target.layouts == UNLIMITED:
        stock = slots[-1][0].stock
        slots += [empty_slot(job, stock) for _spare in range(min(most - len(slots), len(slots)))]
        if rng.random() < PARAMS.afresh_chance:
            counts = _tapering(limits.weight / job.weights[stock], len(slots), job.stack, rng)
            slots = [empty_slot(job, c.stock, n) for (c, _n), n in zip(slots, counts, strict=True)]
    slots = recounted(state, slots, limits, job.after(fixed).held)
    return Attempt(state, fixed, slots, limits=limits, pooled=pooled)


def _loosened(
    state: SearchState, source: CutSolution, *, by_cycle: bool
) -> tuple[list[PatternRun], list[PatternRun]]:
    """Return the runs that stay fixed, and the slots to search over: mostly the small ones."""
    stack, rng, most = state.job.stack, state.rng, PARAMS.cycle_slots
    fulls, rests = [], []
    for index, (_column, count) in enumerate(source.runs):
        full, rest = divmod(count, stack) if by_cycle else (0, count)
        fulls += [(index, stack)] * min(full, most)
        if rest > 0:
            rests.append((index, rest))
    slots = rests + fulls
    if len(slots) > most or (len(slots) > 8 and rng.random() < 0.5):
        most = int(min(len(slots), most) * rng.uniform(*PARAMS.slot_sample)) + 2
        rests.sort(key=lambda slot: slot[1] * rng.random())
        slots = rests[: most - min(len(fulls), most // 3)]
        slots += [fulls[k] for k in rng.permutation(len(fulls))[: most - len(slots)].tolist()]
    left = [count for _column, count in source.runs]
    for index, count in slots:
        left[index] -= count
    fixed = [(column, n) for (column, _count), n in zip(source.runs, left, strict=True) if n]
    return fixed, [(source.runs[index][0], count) for index, count in slots]


def _tapering(sheets: float, slots: int, stack: int, rng: np.random.Generator) -> list[int]:
    """Return counts that rise from about one to full stacks, and add up to about `sheets`."""
    ratios = np.linspace(1, 3, 200)[:, None]
    counts = np.minimum(rng.uniform(0.8, 2) * ratios ** np.arange(slots), stack).round()
    return counts[np.abs(counts.sum(axis=1) - sheets).argmin()].astype(int).tolist()


def recounted(
    state: SearchState, slots: list[PatternRun], limits: Limits, held: np.ndarray
) -> list[PatternRun]:
    """Return the slots with counts that use up the limits, within the stock that is held.

    Added sheets go to few slots, so that most stay as they were.
    """
    job, rng = state.job, state.rng
    counts = np.array([count for _column, count in slots])
    stock = np.array([column.stock for column, _count in slots])
    weights = job.weights[stock]
    for each in np.unique(stock).tolist():
        while counts[stock == each].sum() > held[each]:
            counts[rng.choice(np.flatnonzero((stock == each) & (counts > 0)))] -= 1
    while counts @ weights > limits.weight and counts.any():
        counts[rng.choice(np.flatnonzero(counts > (counts.max() > 1)))] -= 1
    for k in np.argsort(counts * rng.random(len(slots))).tolist():
        cycles = limits.cycles - int(cycles_for(counts, job.stack).sum())
        most = min(
            int((limits.weight - counts @ weights) / weights[k]),
            -counts[k] % job.stack + cycles * job.stack,
            held[stock[k]] - counts[stock == stock[k]].sum(),
        )
        counts[k] += max(most, 0)
    return [(column, n) for (column, _count), n in zip(slots, counts.tolist(), strict=True) if n]
