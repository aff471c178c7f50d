"""One try of the local search: some of a plan's cuts stay fixed, and the rest are packed anew."""

from __future__ import annotations

import math
from collections.abc import Callable, Generator, Sequence
from functools import partial

import numpy as np

from moveleira_gui.patterns.jit import Array
from moveleira_gui.patterns.job import Column, Job
from moveleira_gui.patterns.search.panels.repacker import Limits, Repacker, Slot
from moveleira_gui.patterns.search.panels.swapper import Swapper
from moveleira_gui.planning.cut.solution import Cut, Cutting, left_after
from moveleira_gui.planning.cut.state import Desk
from moveleira_gui.planning.lp.sequential import greedy

STEP = 0.02  # of work, between two looks at the desk


class Attempt:
    """It moves single pieces, or with `pooled` swaps whole patterns until `polish` is called."""

    def __init__(
        self,
        desk: Desk,
        fixed: Sequence[Cut],
        slots: Sequence[Slot],
        *,
        limits: Limits | None = None,
        gather: bool = False,
        pooled: bool = False,
    ) -> None:
        self.desk, self.fixed = desk, fixed
        job, values = left_after(desk.job, fixed), _values(desk)
        self._repacker = partial(
            Repacker, job, rng=desk.rng, limits=limits, values=values, gather=gather
        )
        self.search: Repacker | Swapper | None = None
        if slots and job.demand.any():
            pool = desk.pool if pooled else None
            self.search = (
                Swapper(job, slots, desk.rng, values, pool) if pool else self._repacker(slots)
            )
        self.least_left_out = float(job.demand @ job.areas)

    def run(self, work: float, heat: float) -> bool:
        """Whether all now fits, or the offcut has grown. If so, the plan has been offered."""
        if not self.search:
            return self.offer()
        if done := self.search.run(work, heat):
            self.offer()
        self.least_left_out = min(self.least_left_out, self.search.left_out)
        self.desk.budget.spend(self.search.work)
        self.search.work = 0.0
        return done

    def polish(self) -> None:
        if self.search:
            self.search = self._repacker(self.search.slots())

    @property
    def cuts(self) -> list[Cut]:
        return [*self.fixed, *(self.search.slots() if self.search else ())]

    def offer(self, *, finished: bool = False) -> bool:
        """With `finished`, what is left out goes on further sheets."""
        job, budget, cuts = self.desk.job, self.desk.budget, self.cuts
        budget.spend(5e-4 + 3e-5 * len(cuts))
        if finished:
            cuts += greedy(left_after(job, cuts), budget)
        return self.desk.offer(Cutting(job, cuts))

    def cool(
        self, work: float, heats: tuple[float, float], claim: Callable[[], float]
    ) -> Generator[float, None, bool]:
        """Anneal from the first heat to the second. True if all fits, or the claim fell to zero."""
        steps = max(math.ceil(work / STEP), 3)
        for heat in np.geomspace(*heats, steps).tolist():
            if self.run(work / steps, heat) or not self.search or not (share := claim()):
                return True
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
