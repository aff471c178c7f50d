"""Fewer saw cycles and fewer layouts, by local search over stacks.

An aim is a plan that would be a new choice: so much stock in so many cycles or layouts. The slots
of a neighbouring plan are cut down to the aim, and the search then looks for room for the pieces.
An aim that fails gets ever longer attempts, the more seldom the further it was missed.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Generator, Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from moveleira_gui.patterns.job import UNLIMITED, Job
from moveleira_gui.patterns.search.panels.repacker import Limits, Slot, empty_slot
from moveleira_gui.planning.cut.attempt import Attempt, filled
from moveleira_gui.planning.cut.solution import Cut, Cutting, left_after
from moveleira_gui.planning.cut.state import Desk

MOST_SLOTS, MOST_POOLED_PARTS = 32, 200
MOST_STOCK = 1.8  # times the least: past this, saving a cycle is no real choice
FIRST_WORK, MOST_WORK = 0.005, 1.0
COLD, HOT, POOL_HEATS = (0.05, 0.015), (0.2, 0.04), (0.03, 0.12)
AFRESH = 0.2  # the share of attempts that start from empty slots with new counts
NEAR = 0.3  # of a sheet: an aim that was missed by this much gets a quarter of the work


class _Aim(NamedTuple):
    weight: float
    cycles: int
    layouts: int = UNLIMITED


_Aims = dict[_Aim, tuple[tuple[Cutting, ...], float]]  # the plans to start from, and importance


def save_cycles(desk: Desk) -> Iterator[float]:
    return _pursue(desk, _cycle_aims, 3)


def save_layouts(desk: Desk) -> Iterator[float]:
    return _pursue(desk, _layout_aims, 0.5 if desk.job.stack > 1 else 0.2)


def _pursue(desk: Desk, aims_of: Callable[[Desk], _Aims], claim: float) -> Iterator[float]:
    job, rng = desk.job, desk.rng
    spent: dict[_Aim, float] = {}
    missed_by: dict[_Aim, float] = {}
    while True:
        aims = {} if desk.best.missing else aims_of(desk)
        if not aims:
            yield 0
            continue
        aim = min(
            aims, key=lambda a: spent.get(a, 0) * (1 + missed_by.get(a, 0) / NEAR) ** 2 / aims[a][1]
        )
        work = min(FIRST_WORK + spent.get(aim, 0), MOST_WORK)
        spent[aim] = spent.get(aim, 0) + work
        pooled = rng.random() < _pool_chance(job)
        sources = aims[aim][0]
        if attempt := _attempt(desk, sources[rng.integers(len(sources))], aim, pooled=pooled):
            changes = desk.changes

            def still(aim: _Aim = aim, changes: int = changes) -> float:
                return claim * (desk.changes == changes or aim in aims_of(desk))

            if not (yield from _try(attempt, work, still, pooled=pooled)):
                miss = attempt.least_left_out / job.room_areas.max()
                missed_by[aim] = min(miss, missed_by.get(aim, miss))
                if miss < 2:
                    attempt.offer(finished=True)
        desk.budget.spend(1e-3)
        yield claim


def _try(
    attempt: Attempt, work: float, claim: Callable[[], float], *, pooled: bool
) -> Generator[float, None, bool]:
    rng = attempt.desk.rng
    if not pooled:
        return (yield from attempt.cool(work, HOT if rng.random() < 20 * work else COLD, claim))
    heat = math.exp(rng.uniform(*np.log(POOL_HEATS)))
    if (yield from attempt.cool(0.7 * work, (heat, heat), claim)):
        return True
    attempt.polish()
    return (yield from attempt.cool(0.3 * work, COLD, claim))


def _pool_chance(job: Job) -> float:
    """Whole patterns are the better move where each part is wanted many times."""
    if len(job.parts) > MOST_POOLED_PARTS:
        return 0
    return float(np.clip(job.demand.mean() / 10 - 0.2, 0, 0.85 if job.surplus else 0.6))


def _front(desk: Desk) -> list[Cutting]:
    cuttings = desk.archive.cuttings
    return [cuttings[0], *(cutting for cutting in cuttings if cutting.price > cuttings[0].price)]


def _cycle_aims(desk: Desk) -> _Aims:
    job, front = desk.job, _front(desk)
    first, last = front[0], front[-1]
    sheet = float(job.weights[last.used > 0].min())
    aims: _Aims = {}

    def add(weight: float, cycles: int, importance: float, *sources: Cutting) -> None:
        # Fewer cycles than this would hold less stock than the best plan needs.
        if cycles * job.stack * job.weights.max() >= first.weight - 1e-9:
            # Managers seldom pay for much more stock, so the cheap end matters most.
            importance /= 1 + (weight - first.weight) / max(2 * sheet, 0.02 * first.weight)
            aims.setdefault(_Aim(round(weight, 9) + 1e-8, cycles), (sources, importance))

    add(first.weight, first.cycles - 1, 1, first)
    for cheaper, dearer in pairwise(front):
        gap = math.floor((dearer.weight - cheaper.weight) / sheet + 1e-6)
        add(max(dearer.weight - sheet, cheaper.weight), cheaper.cycles - 1, 1, cheaper, dearer)
        if cheaper.cycles - dearer.cycles > 3:
            middle = (cheaper.cycles + dearer.cycles) // 2
            add(max(dearer.weight - sheet, cheaper.weight), middle, 1, dearer)
        if gap > 2:
            add(cheaper.weight + gap // 2 * sheet, cheaper.cycles - 1, 0.5, cheaper, dearer)
    more = max(1, round(0.01 * first.sheets))
    for extra in (0, more, 4 * more, job.stack + 4 * more):
        if last.weight + extra * sheet <= MOST_STOCK * first.weight + sheet:
            add(last.weight + extra * sheet, last.cycles - 1, 0.5, last)
    return aims


def _layout_aims(desk: Desk) -> _Aims:
    """For each number of cycles. Many kinds of part in ones and twos leave nothing to repeat."""
    aims: _Aims = {}
    if desk.job.demand.max() > 1:
        for rank, source in enumerate(_front(desk)):
            equals = [c for c in desk.archive.cuttings if c.cycles == source.cycles]
            source = min(equals, key=lambda cutting: cutting.layouts)
            if source.layouts > 1 and source.sheets > source.layouts - 1:
                aim = _Aim(round(source.weight, 9) + 1e-8, source.cycles, source.layouts - 1)
                aims[aim] = ((source,), 0.3 if rank else 1)
    return aims


def _attempt(desk: Desk, source: Cutting, aim: _Aim, *, pooled: bool) -> Attempt | None:
    job, rng = desk.job, desk.rng
    fixed, slots = _loosened(desk, source, by_cycle=aim.layouts == UNLIMITED)
    limits = Limits(
        aim.weight - sum(count * job.weights[column.stock] for column, count in fixed),
        aim.cycles - sum(math.ceil(count / job.stack) for _column, count in fixed),
    )
    slots.sort(key=lambda slot: slot[1] * filled(job, slot) * rng.uniform(0.6, 1.6))
    most = min(limits.cycles, aim.layouts - len(fixed))
    if most < 1:
        return None
    slots = slots[-most:]
    if aim.layouts == UNLIMITED:
        stock = slots[-1][0].stock
        slots += [empty_slot(job, stock) for _spare in range(min(most - len(slots), len(slots)))]
        if rng.random() < AFRESH:
            counts = _tapering(limits.weight / job.weights[stock], len(slots), job.stack, rng)
            slots = [empty_slot(job, c.stock, n) for (c, _n), n in zip(slots, counts, strict=True)]
    held = left_after(job, fixed).held
    return Attempt(desk, fixed, _recounted(desk, slots, limits, held), limits=limits, pooled=pooled)


def _loosened(desk: Desk, source: Cutting, *, by_cycle: bool) -> tuple[list[Cut], list[Slot]]:
    """The cuts that stay fixed, and the slots to search over: mostly the small ones."""
    stack, rng = desk.job.stack, desk.rng
    fulls, rests = [], []
    for index, (_column, count) in enumerate(source.cuts):
        full, rest = divmod(count, stack) if by_cycle else (0, count)
        fulls += [(index, stack)] * min(full, MOST_SLOTS)
        rests += [(index, rest)] * (rest > 0)
    slots = rests + fulls
    if len(slots) > MOST_SLOTS or (len(slots) > 8 and rng.random() < 0.5):
        most = int(min(len(slots), MOST_SLOTS) * rng.uniform(0.3, 1)) + 2
        rests.sort(key=lambda slot: slot[1] * rng.random())
        slots = rests[: most - min(len(fulls), most // 3)]
        slots += [fulls[k] for k in rng.permutation(len(fulls))[: most - len(slots)].tolist()]
    left = [count for _column, count in source.cuts]
    for index, count in slots:
        left[index] -= count
    fixed = [(column, n) for (column, _count), n in zip(source.cuts, left, strict=True) if n]
    return fixed, [(source.cuts[index][0], count) for index, count in slots]


def _tapering(sheets: float, slots: int, stack: int, rng: np.random.Generator) -> list[int]:
    """Counts that rise from about one to full stacks, and add up to about so many sheets."""
    ratios = np.linspace(1, 3, 200)[:, None]
    counts = np.minimum(rng.uniform(0.8, 2) * ratios ** np.arange(slots), stack).round()
    return counts[np.abs(counts.sum(axis=1) - sheets).argmin()].astype(int).tolist()


def _recounted(desk: Desk, slots: list[Slot], limits: Limits, held: np.ndarray) -> list[Slot]:
    """Counts that use up the limits. Sheets go to few slots, so that most stay as they were."""
    job, rng = desk.job, desk.rng
    counts = np.array([count for _column, count in slots])
    stock = np.array([column.stock for column, _count in slots])
    weights = job.weights[stock]
    for each in np.unique(stock).tolist():
        while counts[stock == each].sum() > held[each]:
            counts[rng.choice(np.flatnonzero((stock == each) & (counts > 0)))] -= 1
    while counts @ weights > limits.weight and counts.any():
        counts[rng.choice(np.flatnonzero(counts > (counts.max() > 1)))] -= 1
    for k in np.argsort(counts * rng.random(len(slots))).tolist():
        cycles = limits.cycles - int(np.ceil(counts / job.stack).sum())
        most = min(
            int((limits.weight - counts @ weights) / weights[k]),
            -counts[k] % job.stack + cycles * job.stack,
            held[stock[k]] - counts[stock == stock[k]].sum(),
        )
        counts[k] += max(most, 0)
    return [(column, n) for (column, _count), n in zip(slots, counts.tolist(), strict=True) if n]
