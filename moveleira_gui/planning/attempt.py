"""One try of the local search: some of a plan's cuts stay fixed, and the rest are packed anew."""

from __future__ import annotations

import math
from collections.abc import Callable, Generator, Sequence

import numpy as np

from moveleira_gui.patterns.jit import Array
from moveleira_gui.patterns.job import Column, Job
from moveleira_gui.patterns.search.repacker import Limits, Repacker, Slot
from moveleira_gui.planning.cutting import Cut, Cutting, left_after
from moveleira_gui.planning.desk import Desk

STEP = 0.02  # of work, between two looks at the desk


class Attempt:
    def __init__(
        self,
        desk: Desk,
        fixed: Sequence[Cut],
        slots: Sequence[Slot],
        *,
        limits: Limits | None = None,
        gather: bool = False,
    ) -> None:
        self.desk, self.fixed = desk, fixed
        job = left_after(desk.job, fixed)
        self.repacker = None
        if slots and job.demand.any():
            values = _values(desk)
            self.repacker = Repacker(
                job, slots, desk.rng, limits=limits, values=values, gather=gather
            )
        self._charged = 0.0

    def run(self, work: float, heat: float, goal: float = -1.0) -> bool:
        """Whether all now fits. If so, the plan has been offered."""
        if not self.repacker:
            return self.offer()
        if done := self.repacker.run(work, heat, goal):
            self.offer()
        self.desk.budget.spend(self.repacker.work - self._charged)
        self._charged = self.repacker.work
        return done

    def offer(self) -> bool:
        cuts = [*self.fixed, *(self.repacker.slots() if self.repacker else ())]
        self.desk.budget.spend(5e-4 + 3e-5 * len(cuts))
        return self.desk.offer(Cutting(self.desk.job, cuts))

    def cool(
        self, work: float, heats: tuple[float, float], claim: Callable[[], float]
    ) -> Generator[float, None, bool]:
        """Anneal from the first heat to the second, until all fits or the claim falls to zero."""
        steps = max(math.ceil(work / STEP), 4)
        for step, heat in enumerate(np.geomspace(*heats, steps).tolist()):
            if self.run(work / steps, heat):
                return True
            if step and work / steps > STEP / 2:
                if not (share := claim()):
                    break
                yield share
        return False


def waste_of(desk: Desk, columns: Sequence[Column]) -> Array:
    """The share of each column's stock that it does not use well."""
    job, counts = desk.job, np.array([column.counts for column in columns])
    stock = [column.stock for column in columns]
    if desk.prices and desk.prices.duals.any():
        return (1 - counts @ desk.prices.duals / job.weights[stock]).clip(0, 1)
    return 1 - counts @ job.areas / job.room_areas[stock]


def pick(desk: Desk, cuts: Sequence[Cut], most: int) -> tuple[list[Cut], list[Slot]]:
    """The cuts that stay fixed, and up to so many single sheets to repack, mostly wasteful ones."""
    counts = np.array([count for _column, count in cuts])
    sheets = np.repeat(np.arange(len(cuts)), counts.clip(0, most))
    if len(sheets) > most:
        waste = waste_of(desk, [column for column, _count in cuts])
        odds = ((waste + waste.mean() / 4 + 1e-6) ** 2 / np.sqrt(counts.clip(0, most)))[sheets]
        sheets = desk.rng.choice(sheets, most, replace=False, p=odds / odds.sum())
    left = counts - np.bincount(sheets, minlength=len(cuts))
    fixed = [(column, n) for (column, _count), n in zip(cuts, left.tolist(), strict=True) if n]
    return fixed, [(cuts[k][0], 1) for k in sheets.tolist()]


def filled(job: Job, slot: Slot) -> float:
    return float(slot[0].counts @ job.areas)


def _values(desk: Desk) -> Array:
    """Area, leaning a little to large parts, and by turns towards the LP's prices."""
    job = desk.job
    values = job.areas**1.05
    if desk.prices and desk.prices.duals.any():
        duals, share = desk.prices.duals, desk.rng.uniform(0, 0.7)
        values = (1 - share) * values / (values @ job.demand) + share * duals / (duals @ job.demand)
    return values
