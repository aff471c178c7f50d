"""The least cost for bars: the LP, its bound, and dives that aim just below the best plan."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import count

import numpy as np

from moveleira_gui.patterns.job import Column, Job
from moveleira_gui.planning.bounds.stock import bound_from, price_step
from moveleira_gui.planning.cut.bar_walk import ceilings_of
from moveleira_gui.planning.cut.solution import CutSolution
from moveleira_gui.planning.cut.state import Duals, SearchState
from moveleira_gui.planning.cut.strategies.rounding import MAX_PARTS
from moveleira_gui.planning.lp.column_generation import homogeneous_columns, solve_lp
from moveleira_gui.planning.lp.dive import Preference, dive
from moveleira_gui.planning.lp.master import Master, Relaxation

SETBACKS = 6  # a dive that fails mostly went wrong early, so a new one does better than a long one


def dive_for_bars(state: SearchState) -> Iterator[float]:
    job, budget = state.job, state.budget
    if len(job.parts) > MAX_PARTS:
        return
    master = Master(job)
    master.add([*homogeneous_columns(job), *(column for column, _count in state.best.runs)])
    by_length = job.demand @ job.areas * (job.weights / np.maximum(job.room_areas, 1)).min()
    relaxation = solve_lp(master, budget.share(work=0.4 * state.allowance), enough=by_length)
    state.offer(Duals(relaxation.duals, relaxation.value))
    state.offer(bound_from(job, relaxation.duals, ceilings_of(job, relaxation.duals, budget)))
    for attempt in count():
        if state.proven or (attempt and state.is_short):
            return
        cutoff = _just_below(state.best) if attempt else math.inf
        lean = Master(job)
        lean.add(_promising(master.columns, relaxation, cutoff))
        plans = dive(
            job,
            lean,
            budget.share(work=0.2 * state.allowance),
            cutoff=cutoff,
            setbacks=SETBACKS,
            rng=state.rng if attempt else None,
            preference=_long_pieces_first(job, state.rng) if attempt else None,
        )
        if solution := next(plans, None):
            state.offer(solution)
        yield 1


def _just_below(best: CutSolution) -> float:
    """The most that a cheaper plan can weigh. The margin is for the weights' tie-breaks."""
    job = best.job
    step = max(price_step(job.costs) / (job.costs.max() or 1), 1e-5)
    return math.inf if best.missing else best.weight - 0.999 * step


def _promising(columns: Sequence[Column], relaxation: Relaxation, cutoff: float) -> list[Column]:
    """A plan within the cutoff has no pattern whose reduced cost alone would pass it."""
    gap = min(cutoff - relaxation.value, 0.05) + 1e-7
    return [c for c in columns if relaxation.prices[c.stock] - c.counts @ relaxation.duals <= gap]


def _long_pieces_first(job: Job, rng: np.random.Generator) -> Preference:
    """Short pieces fit anywhere, so a dive that keeps them for its end is seldom stuck there."""
    lengths = job.areas / job.room_areas.max()
    for_shortest, for_longest = rng.uniform(0.5, 3), rng.uniform(0, 3)

    @cache
    def preference(column: Column) -> float:
        pieces = lengths[column.counts > 0]
        return float(for_shortest * pieces.min() + for_longest * pieces.max())

    return preference
