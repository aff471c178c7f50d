"""One try of the local search: some runs stay fixed, and the rest are packed anew."""

import math
from collections.abc import Callable, Generator, Sequence
from functools import partial

import numpy as np

from moveleira_gui.patterns.jit import Array
from moveleira_gui.patterns.job import Column, Job, PatternRun
from moveleira_gui.patterns.search.panels.repacker import Limits, Repacker
from moveleira_gui.patterns.search.panels.swapper import Swapper
from moveleira_gui.planning.cut.params import PARAMS
from moveleira_gui.planning.cut.solution import CutSolution
from moveleira_gui.planning.cut.state import SearchState
from moveleira_gui.planning.lp.sequential import greedy
from moveleira_gui.planning.runtime.work import OFFER


class Attempt:
    """A local search that packs into the slots all the pieces that the fixed runs do not give.

    It moves single pieces, or with `pooled` swaps whole patterns until `polish` is called. With
    `gather` it seeks a larger offcut.
    """

    def __init__(
        self,
        state: SearchState,
        fixed: Sequence[PatternRun],
        slots: Sequence[PatternRun],
        *,
        limits: Limits | None = None,
        gather: bool = False,
        pooled: bool = False,
    ) -> None:
        self.state, self.fixed = state, fixed
        job, values, rng = state.job.after(fixed), part_values(state), state.rng
        self._repack = partial(Repacker, job, rng=rng, limits=limits, values=values, gather=gather)
        self.search: Repacker | Swapper | None = None
        pool = state.pool if pooled else None
        if slots and job.demand.any():
            self.search = Swapper(job, slots, rng, values, pool) if pool else self._repack(slots)
        self.least_left_out = float(job.demand @ job.areas)

    def run(self, work: float, temperature: float) -> bool:
        """Search for this much work, and return whether all now fits or the offcut has grown.

        If so, the plan has been offered to the state.
        """
        if not self.search:
            return self.offer()
        if done := self.search.run(work, temperature):
            self.offer()
        self.least_left_out = min(self.least_left_out, self.search.left_out)
        self.state.budget.spend(self.search.work)
        self.search.work = 0.0
        return done

    def polish(self) -> None:
        """Go on from the present slots by moving single pieces."""
        if self.search:
            self.search = self._repack(self.search.slots())

    @property
    def runs(self) -> list[PatternRun]:
        return [*self.fixed, *(self.search.slots() if self.search else ())]

    def offer(self, *, finished: bool = False) -> bool:
        """Offer the present runs to the state, and return whether they were kept.

        With `finished`, the pieces that are left out go on further sheets first.
        """
        job, budget, runs = self.state.job, self.state.budget, self.runs
        budget.spend(OFFER.of(len(runs)))
        if finished:
            runs += greedy(job.after(runs), budget)
        return self.state.offer(CutSolution(job, runs))

    def cool(
        self, work: float, temperatures: tuple[float, float], priority: Callable[[], float]
    ) -> Generator[float, None, bool]:
        """Anneal from the first temperature to the second, yielding the priority at each step.

        Return True if it ends early, because all fits or the priority fell to zero.
        """
        steps = max(math.ceil(work / PARAMS.step), 3)
        for temperature in np.geomspace(*temperatures, steps).tolist():
            if self.run(work / steps, temperature) or not self.search or not (share := priority()):
                return True
            yield share
        return False


def waste_of(state: SearchState, columns: Sequence[Column]) -> Array:
    """Return the share of each column's sheet that is wasted, by the duals or else by area."""
    job, values, wholes = state.job, state.job.areas, state.job.room_areas
    if state.duals and state.duals.parts.any():
        values, wholes = state.duals.parts, job.weights
    return np.array([1 - c.worth(values) / wholes[c.stock] for c in columns]).clip(0, 1)


def pick(
    state: SearchState, runs: Sequence[PatternRun], most: int
) -> tuple[list[PatternRun], list[PatternRun]]:
    """Return the runs that stay fixed, and up to `most` sheets to repack, mostly wasteful ones."""
    counts = np.array([count for _column, count in runs])
    sheets = np.repeat(np.arange(len(runs)), counts.clip(0, most))
    if len(sheets) > most:
        waste = waste_of(state, [column for column, _count in runs])
        odds = ((waste + waste.mean() / 4 + 1e-6) ** 2 / np.sqrt(counts.clip(0, most)))[sheets]
        sheets = state.rng.choice(sheets, most, replace=False, p=odds / odds.sum())
    left = counts - np.bincount(sheets, minlength=len(runs))
    fixed = [(column, n) for (column, _count), n in zip(runs, left.tolist(), strict=True) if n]
    return fixed, [(runs[k][0], 1) for k in sheets.tolist()]


def filled(job: Job, slot: PatternRun) -> float:
    """Return the area of the pieces on one sheet of the slot."""
    return float(slot[0].worth(job.areas))


def part_values(state: SearchState) -> Array:
    """Return what it costs to leave each part out: a random blend of its area and its dual."""
    job = state.job
    values = job.areas**PARAMS.area_exponent
    if state.duals and state.duals.parts.any():
        duals, share = state.duals.parts, state.rng.uniform(0, PARAMS.most_dual_share)
        values = (1 - share) * values / (values @ job.demand) + share * duals / (duals @ job.demand)
    return values
