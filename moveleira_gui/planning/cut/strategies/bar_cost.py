"""The least cost for bars: the LP, its bound, and dives that aim just below the best plan.

A plan weighs at least the LP's value plus the reduced costs of its bars. So a plan within a cutoff
has no pattern whose reduced cost is above (cutoff - the LP's value), and each dive starts without
those. The cutoff is the best plan's weight less the least step that the prices allow.
"""

import math
from collections.abc import Iterator
from functools import cache
from itertools import count

import numpy as np

from moveleira_gui.patterns.job import Column, Job
from moveleira_gui.planning.bounds.stock import bound_from, ceilings_of, price_step
from moveleira_gui.planning.cut.params import PARAMS
from moveleira_gui.planning.cut.solution import CutSolution
from moveleira_gui.planning.cut.state import SearchState
from moveleira_gui.planning.cut.strategies.rounding import solved_master
from moveleira_gui.planning.lp.dive import Preference, dive
from moveleira_gui.planning.lp.master import Master


def dive_for_bars(state: SearchState) -> Iterator[float]:
    """Offer a bound and ever cheaper plans of bars, and yield a priority after each dive."""
    job, budget = state.job, state.budget
    if len(job.parts) > PARAMS.most_lp_parts:
        return
    by_length = job.demand @ job.areas * (job.weights / np.maximum(job.room_areas, 1)).min()
    master, relaxation = solved_master(state, PARAMS.bar_lp_share, by_length)
    ceilings = ceilings_of(job, relaxation.duals, budget.share(work=PARAMS.bar_ceiling_work))[0]
    state.offer(bound_from(job, relaxation.duals, ceilings))
    for attempt in count():
        if state.proven or (attempt and state.is_short):
            return
        # A plan within the cutoff has no pattern whose reduced cost alone would pass it.
        cutoff = _just_below(state.best) if attempt else math.inf
        gap = min(cutoff - relaxation.value, PARAMS.bar_reduced_cost) + 1e-7
        plans = dive(
            job,
            Master(job, (c for c in master.columns if relaxation.reduced_cost(c) <= gap)),
            budget.share(work=PARAMS.bar_dive_share * state.allowance),
            cutoff=cutoff,
            setbacks=PARAMS.bar_setbacks,
            rng=state.rng if attempt else None,
            preference=_long_pieces_first(job, state.rng) if attempt else None,
        )
        if runs := next(plans, None):
            state.offer(CutSolution(job, runs))
        yield 1


def _just_below(best: CutSolution) -> float:
    """Return the most that a cheaper plan can weigh, with a margin for the weights' tie-breaks."""
    job = best.job
    step = max(price_step(job.costs) / (job.costs.max() or 1), 1e-5)
    return math.inf if best.missing else best.weight - 0.999 * step


def _long_pieces_first(job: Job, rng: np.random.Generator) -> Preference:
    """Return a randomly weighted preference for patterns of long pieces.

    Short pieces fit anywhere, so a dive that keeps them for its end is seldom stuck there.
    """
    lengths = job.areas / job.room_areas.max()
    for_shortest = rng.uniform(*PARAMS.shortest_piece_weight)
    for_longest = rng.uniform(*PARAMS.longest_piece_weight)

    @cache
    def preference(column: Column) -> float:
        pieces = lengths[column.parts]
        return float(for_shortest * pieces.min() + for_longest * pieces.max())

    return preference
