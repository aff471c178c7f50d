"""Using up the offcuts that are held, even where that saves no new sheet or bar."""

from collections.abc import Sequence

import numpy as np

from moveleira_gui.patterns.jit import Array
from moveleira_gui.patterns.job import Job, PatternRun
from moveleira_gui.planning.cut.search import search
from moveleira_gui.planning.cut.solution import CutSolution, Outcome
from moveleira_gui.planning.lp.sequential import greedy
from moveleira_gui.planning.runtime.budget import Budget
from moveleira_gui.shop.options import Options


def use_up_offcuts(outcomes: Sequence[Outcome], options: Options, budget: Budget) -> None:
    """Move pieces from new stock to unused offcuts, and plan the rest again, in each outcome.

    That search starts from the new stock's patterns, so it never takes more of it.
    """
    moves, starts = [], []
    for outcome in outcomes:
        best = outcome.solutions[0]
        job, fixed = best.job, [run for run in best.runs if best.job.old[run[0].stock]]
        rest = job.after(fixed)
        if not (filled := greedy(rest.remaining(rest.demand, rest.held * job.old), budget)):
            continue
        fixed += filled
        rest = job.after(fixed)
        if not rest.demand.any():
            outcome.solutions = [CutSolution(job, fixed)]
            continue
        subset, shapes = rest.subset(np.flatnonzero(rest.demand))
        new = [run for run in best.runs if not job.old[run[0].stock]]
        starts.append(CutSolution(subset, _only(new, subset, shapes, len(job.shapes))))
        moves.append((outcome, fixed, shapes))
    found = search([start.job for start in starts], options, budget, known=starts) if starts else []
    for (outcome, fixed, shapes), each in zip(moves, found, strict=True):
        job = outcome.solutions[0].job
        outcome.solutions = [
            CutSolution(job, fixed + job.from_subset(shapes, s.runs)) for s in each.solutions
        ]


def _only(runs: Sequence[PatternRun], subset: Job, shapes: Array, count: int) -> list[PatternRun]:
    """Return the runs with only a subset's pieces, as runs of the subset's job."""
    numbers = np.full(count, -1)
    numbers[shapes] = np.arange(len(shapes))
    kept = []
    for column, times in runs:
        places = np.c_[numbers[column.places[:, 0]], column.places[:, 1:]]
        kept.append((subset.column(column.stock, places[places[:, 0] >= 0]), times))
    return kept
