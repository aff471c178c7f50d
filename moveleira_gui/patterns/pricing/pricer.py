"""The one question that every planner asks: the best pattern for these values and limits."""

from __future__ import annotations

import threading
from typing import NamedTuple

import numpy as np

from moveleira_gui.patterns.jit import Array
from moveleira_gui.patterns.job import BAR, PART, Column, Job
from moveleira_gui.patterns.pricing import blocks
from moveleira_gui.patterns.pricing.blocks import Arena, add_pieces, new_arena, places_of
from moveleira_gui.patterns.pricing.groups import best_grouped
from moveleira_gui.patterns.pricing.knapsack import best_of, promising, stage
from moveleira_gui.patterns.pricing.staged import best_staged

GROUPS = {"1-group": 1, "2-group": 2, "3i-group": 3, "3t-group": 3}
# The stages that hold every pattern of a family.
STAGES = {BAR: 1, "1-group": 2, "2-group": 2, "3i-group": 2, "3t-group": 3, "2-stage": 2}
STAGES |= {"3-stage": 3}
FREE_STAGES = 3  # with any number allowed; the local search and `ceiling` go deeper
MAX_BLOCKS, MAX_FRONT = 1_000_000, 65_536
MAX_FREE_BLOCKS = 6000  # past this, an exact answer for any number of stages takes too long
SECONDS_PER_STEP = 8e-9  # nominal: work is counted, not timed, so that a seed repeats its plan


class Effort(NamedTuple):
    gain: float  # the least rise in worth that is kept, as a share of a full sheet's
    blocks: int  # the most that pass from one stage to the next


QUICK = Effort(2e-3, 300)
THOROUGH = Effort(1e-5, 4000)
EXACT = Effort(1e-12, MAX_BLOCKS)

_threads = threading.local()


def _arena() -> Arena:
    if not hasattr(_threads, "arena"):
        _threads.arena = new_arena(MAX_BLOCKS, MAX_FRONT)
    return _threads.arena


class Pricer:
    """`work` adds up the nominal seconds of its calls."""

    def __init__(self, job: Job) -> None:
        self.job = job
        self.work = 0.0

    def columns(self, stock: int, values: Array, limits: Array, effort: Effort) -> list[Column]:
        """The best pattern for each way of the first cut, best first; all keep the limits.

        With EXACT effort, a bar's is the best there is, and so is a staged one's if no limit binds.
        """
        job, arena, room = self.job, _arena(), self.job.rooms[stock]
        groups, tee = GROUPS.get(job.family), job.family == "3t-group"
        gain = effort.gain * self._area_ceiling(stock, values, limits)
        gain = min(gain, self._least_worth(stock, values, limits) / 2)
        found, wanted = [], np.flatnonzero(limits[job.shapes[:, PART]] > 0)
        for axis in (0,) if job.family in (BAR, "1-group") else (0, 1):
            pieces = add_pieces(arena, job.shapes[wanted], values, limits, room, job.family != BAR)
            if groups:
                root = best_grouped(arena, pieces, room, axis, groups, tee, gain)
            else:
                stages = STAGES.get(job.family, FREE_STAGES)
                root = best_staged(arena, pieces, room, axis, stages, gain, effort.blocks)
            if root != blocks.EMPTY:
                places = places_of(arena, root)
                places[:, 0] = wanted[places[:, 0]]
                found.append((-arena.worth[root], axis, job.column(stock, places)))
        self._count_work(arena)
        return [column for _worth, _axis, column in sorted(found)]

    def ceiling(self, stock: int, values: Array, limits: Array) -> tuple[float, Column | None]:
        """A worth that no pattern of the family passes, and a relaxed pattern that shows why.

        That pattern is for bounds only. It may be of a wider family, and keeps the limits only
        within each innermost strip.
        """
        job, arena, room = self.job, _arena(), self.job.rooms[stock]
        by_area = self._area_ceiling(stock, values, limits)
        gain, stages = EXACT.gain * by_area, STAGES.get(job.family)
        worth, column, exact = 0.0, None, True
        for axis in (0, 1) if stages and job.family != BAR else (0,):
            pieces = add_pieces(arena, job.shapes, values, limits, room, False)
            if stages:
                root = best_staged(arena, pieces, room, axis, stages, gain, EXACT.blocks)
            else:
                root = _best_in_any_stages(arena, pieces, room, gain)
            exact &= not arena.state[blocks.INEXACT]
            if arena.worth[root] > worth:
                worth, column = float(arena.worth[root]), job.column(stock, places_of(arena, root))
        self._count_work(arena)
        # The margin covers rounding, and the gains too small to be kept.
        return (min(worth + 1e4 * gain, by_area) if exact else by_area), column

    def _least_worth(self, stock: int, values: Array, limits: Array) -> float:
        """Of a piece that pays for its area. Adding one must count as a gain, however small."""
        densities = values / self.job.areas * (self.job.fits[stock] & (limits > 0))
        return float(values[densities > densities.max() / 4].min(initial=np.inf))

    def _area_ceiling(self, stock: int, values: Array, limits: Array) -> float:
        """The worth of the sheet filled like a liquid, densest parts first."""
        job = self.job
        parts = np.flatnonzero(job.fits[stock] & (values > 0) & (limits > 0))
        densities = values[parts] / job.areas[parts]
        order = np.argsort(-densities)
        filled = np.minimum(np.cumsum((job.areas * limits)[parts[order]]), job.room_areas[stock])
        return float(np.diff(filled, prepend=0.0) @ densities[order]) * (1 + 1e-12)

    def _count_work(self, arena: Arena) -> None:
        self.work += 1e-4 + len(self.job.shapes) * 2e-7
        self.work += SECONDS_PER_STEP * int(arena.state[blocks.WORK])
        arena.state[blocks.WORK] = 0


def _best_in_any_stages(arena: Arena, pieces: Array, room: Array, gain: float) -> int:
    """Add stages until one brings no new block."""
    rows, known, axis = pieces, {0: b"", 1: b""}, 0
    while True:
        rows = stage(arena, rows, axis, room, gain, False)
        figures = arena.nodes[rows, :2].tobytes() + arena.worth[rows].astype(np.float32).tobytes()
        if figures == known[axis] or arena.state[blocks.INEXACT] or not len(rows):
            return best_of(arena, rows)
        known[axis], axis = figures, 1 - axis
        rows = promising(arena, rows, pieces[:0], MAX_FREE_BLOCKS)
