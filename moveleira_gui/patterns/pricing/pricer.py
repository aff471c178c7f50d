"""The one question that every planner asks: the best pattern for these values and limits.

It is to maximise the sum of values[part] * pieces[part] over the family's patterns on one stock,
with pieces[part] <= limits[part]. Both arrays are (parts,). `Pricer.columns` finds good patterns,
and `Pricer.ceiling` proves a worth that none passes.
"""

import threading
from typing import NamedTuple

import numpy as np

from moveleira_gui.patterns.jit import Array
from moveleira_gui.patterns.job import PART, TURNED, Column, Job

from . import blocks
from .blocks import Arena, add_pieces, new_arena, places_of
from .groups import best_grouped
from .knapsack import best_of, promising, stage
from .quick import best_quick
from .staged import best_staged

FREE_STAGES = 3  # stages priced where any number is allowed; the local search goes deeper
MAX_BLOCKS, MAX_FRONT = 1_000_000, 65_536
MAX_FREE_BLOCKS = 6000  # past this, an exact answer for any number of stages takes too long
MAX_CEILING_STAGES = 40
MOST_WINDOWS = 32
CEILING_MARGIN = 1e-9  # of a full sheet's worth
SECONDS_PER_STEP = 8e-9  # nominal: work is counted, not timed, so that a seed repeats its plan


class Effort(NamedTuple):
    """How hard the pricer looks: a smaller `gain` and more `blocks` are slower, and miss less."""

    gain: float  # the least rise in worth that is kept, as a share of a full sheet's
    blocks: int  # the most that pass from one stage to the next
    mixed: bool = False  # `mixed_grids` is tried too


ROUGH = Effort(2e-3, 40)
QUICK = Effort(2e-3, 300)
THOROUGH = Effort(1e-5, 4000)
MIXED = THOROUGH._replace(mixed=True)
EXACT = Effort(1e-12, MAX_BLOCKS)

_threads = threading.local()


def _arena() -> Arena:
    """Return this thread's arena, which is allocated on first use."""
    if not hasattr(_threads, "arena"):
        _threads.arena = new_arena(MAX_BLOCKS, MAX_FRONT)
    return _threads.arena


class Pricer:
    """A finder of one job's best patterns. `work` adds up the nominal seconds of its calls."""

    def __init__(self, job: Job) -> None:
        self.job = job
        self.work = 0.0

    def columns(
        self, stock: int, values: Array, limits: Array, effort: Effort, minute_weight: float = 0.0
    ) -> list[Column]:
        """Return the best pattern for each way of the first cut, best first; all keep the limits.

        With EXACT effort, a bar's is the best there is, and so is a staged one's if no limit binds.
        `minute_weight` is what a minute of the pattern's cycle costs, in the units of the values.
        """
        job, rates = self.job, np.zeros(2)
        if minute_weight:
            placing = job.times.placing[job.shapes[:, TURNED] == 0] + job.times.cut * job.is_bar
            values = (values - minute_weight * placing).clip(0)
            rates += minute_weight * np.array([job.times.cut, job.times.turn]) * (not job.is_bar)
        found = [
            each
            for own in self._by_window(values, limits)
            for each in self._best(stock, values, own, effort, rates)
        ]
        return [column for _worth, column in sorted(found, key=lambda each: -each[0])]

    def _by_window(self, values: Array, limits: Array) -> list[Array]:
        """Return the limits within each window whose wanted parts no neighbour covers.

        Only the MOST_WINDOWS most promising are kept.
        """
        if self.job.windows is None:
            return [limits]
        wanted = self.job.windows[:, : len(limits)] & (limits > 0) & (values > 0)
        wanted = wanted[np.append((wanted[:-1] & ~wanted[1:]).any(axis=1), True)]
        wanted = wanted[np.append(wanted[0].any(), (wanted[1:] & ~wanted[:-1]).any(axis=1))]
        on_one = np.minimum(limits, self.job.room_areas.max() // self.job.areas)
        best = np.argsort(-(wanted @ (values * on_one)), kind="stable")[:MOST_WINDOWS]
        return list(wanted[best] * limits)

    def _best(
        self, stock: int, values: Array, limits: Array, effort: Effort, rates: Array
    ) -> list[tuple[float, Column]]:
        """Return the worth and the column of the best pattern for each way of the first cut."""
        job, arena, room = self.job, _arena(), self.job.rooms[stock]
        groups, tee, stages = job.family.groups, job.family.tee, job.family.stages or FREE_STAGES
        gain = effort.gain * self._area_ceiling(stock, values, limits)
        gain = min(gain, self._least_worth(stock, values, limits) / 2)
        found, wanted = [], np.flatnonzero(limits[job.shapes[:, PART]] > 0)
        if job.is_damaged[stock]:
            wanted = wanted[job.fits[stock, job.shapes[wanted, PART]]]
        for axis in job.first_axes[: 1 if groups == 1 else 2]:
            pieces = add_pieces(arena, job.shapes[wanted], values, limits, room, not job.is_bar)
            if groups:
                root = best_grouped(arena, pieces, room, axis, groups, tee, gain, rates)
            elif rates.any():
                root = best_quick(arena, pieces, room, axis, stages, gain, rates)
            else:
                root = best_staged(arena, pieces, room, axis, stages, gain, effort.blocks)
            if root != blocks.EMPTY:
                places = places_of(arena, root)
                places[:, 0] = wanted[places[:, 0]]
                column = job.clear_of_defects(job.column(stock, places))
                worth = column.worth(values) if job.is_damaged[stock] else float(arena.worth[root])
                found += [(worth, column)] if len(column.places) else []
        self._count_work(arena)
        return found

    def ceiling(
        self, stock: int, values: Array, limits: Array, last_axis: int | None = None
    ) -> tuple[float, list[Column]]:
        """Return a worth that no pattern of the family passes, and the best relaxed patterns.

        It is the exact optimum of a wider set of patterns: those with the family's number of
        stages, in which only each innermost strip keeps the limits. Relaxed patterns serve the
        bounds' linear programmes, and must never be cut. For a 1-group, one `last_axis` is enough.

        Each step of the programme may pass over a gain of `gain`. A real pattern is built in at
        most one step for each of its pieces and stages, and the margin covers all of those.
        """
        job, arena, room = self.job, _arena(), self.job.rooms[stock]
        by_area, stages = self._area_ceiling(stock, values, limits), job.family.stages
        margin = CEILING_MARGIN * by_area
        most_pieces = min(int(limits.sum()), job.room_areas[stock] / job.areas.min()) + 1
        gain = margin / most_pieces / (stages or MAX_CEILING_STAGES)
        worth, columns, exact = 0.0, [], True
        # This programme starts from the last stage. The bound of groups ignores the first cut.
        last_axes = sorted((axis + stages - 1) % 2 for axis in job.first_axes) if stages else [0]
        if job.family.groups:
            last_axes = [0, 1] if last_axis is None else [last_axis]
        for axis in last_axes:
            pieces = add_pieces(arena, job.shapes, values, limits, room, False)
            root = _best_relaxed(arena, pieces, room, axis, stages, gain)
            exact &= not arena.state[blocks.INEXACT]
            if root != blocks.EMPTY:
                worth = max(worth, float(arena.worth[root]))
                columns.append(job.column(stock, places_of(arena, root)))
        self._count_work(arena)
        return (min(worth + margin, by_area) if exact else by_area), columns

    def _least_worth(self, stock: int, values: Array, limits: Array) -> float:
        """Return the least value of a part that has over a quarter of the best value per area.

        Adding such a piece must count as a gain, however small it is.
        """
        densities = values / self.job.areas * (self.job.fits[stock] & (limits > 0))
        return float(values[densities > densities.max() / 4].min(initial=np.inf))

    def _area_ceiling(self, stock: int, values: Array, limits: Array) -> float:
        """Return an upper limit on a pattern's worth: the fractional knapsack over areas."""
        job = self.job
        parts = np.flatnonzero(job.fits[stock] & (values > 0) & (limits > 0))
        densities = values[parts] / job.areas[parts]
        order = np.argsort(-densities)
        filled = np.minimum(np.cumsum((job.areas * limits)[parts[order]]), job.room_areas[stock])
        filled[1:] -= filled[:-1]
        return float(filled @ densities[order]) * (1 + 1e-12)

    def _count_work(self, arena: Arena) -> None:
        self.work += 1e-4 + len(self.job.shapes) * 2e-7
        self.work += SECONDS_PER_STEP * int(arena.state[blocks.WORK])
        arena.state[blocks.WORK] = 0


def _best_relaxed(
    arena: Arena, pieces: Array, room: Array, axis: int, stages: int | None, gain: float
) -> int:
    """Return the block of the best relaxed pattern, built from the innermost stage outwards.

    Only the innermost stage sees the pieces, so that `stage` is exact: see the dominance rules in
    `knapsack`. With any number of stages allowed, it stops once two more stages have changed
    nothing.
    """
    rows, earlier = pieces, [np.zeros((0, 3))] * 2
    for level in range(stages or MAX_CEILING_STAGES):
        spans_the_sheet = stages is not None and level >= stages - 2
        rows = stage(arena, rows, (axis + level) % 2, room, gain, spans_the_sheet)
        if stages is None:
            figures, before = np.c_[arena.nodes[rows, :2], arena.worth[rows]], earlier[level % 2]
            is_same = figures.shape == before.shape and np.allclose(figures, before, 1e-13, 0)
            if is_same or arena.state[blocks.INEXACT]:
                break
            earlier[level % 2] = figures
            rows = promising(arena, rows, pieces[:0], MAX_FREE_BLOCKS)
    else:
        arena.state[blocks.INEXACT] |= stages is None
    return best_of(arena, rows)
