"""A plan that is built from mixed stacks down, for orders of many parts.

There, each colour's own plan is so tight that annealing seldom finds a pattern for two colours.
This one takes a little more stock, and starts with stacks that are already mixed.
"""

import numpy as np

from moveleira_gui.patterns.jit import Array
from moveleira_gui.patterns.job import Column
from moveleira_gui.patterns.pricing.pricer import QUICK
from moveleira_gui.planning.cut.mixing.board import Board, Stack
from moveleira_gui.planning.cut.mixing.params import PARAMS
from moveleira_gui.planning.cut.mixing.solution import MixedSolution
from moveleira_gui.planning.lp.column_generation import priced
from moveleira_gui.planning.lp.sequential import greedy
from moveleira_gui.planning.runtime.budget import Budget


def stacks_first(like: MixedSolution, rng: np.random.Generator, budget: Budget) -> MixedSolution:
    """Return a plan of mixed stacks, and then of each colour alone for what they leave.

    A stack's sheets must be about as full as those of the plan `like`, where a large piece counts
    for more than its area. Stacks get lower once no more are found. The plan may not be valid.
    """
    board, size = like.board, int(like.taken.sum(axis=0).argmax())
    need, held, stacks = board.demand.copy(), board.held.copy(), list[Stack]()
    shares = board.job.areas / board.job.room_areas[size]
    worths = shares ** rng.uniform(*PARAMS.area_exponent)
    enough = (1 - rng.uniform(*PARAMS.slack)) * (need @ worths).sum() / like.sheets
    for height in range(min(int(board.heights[size]), like.sheets), 1, -1):
        failures = 0
        while failures < PARAMS.failed_stacks and not budget.over:
            left = (need @ worths) * (held[:, size] > 0)
            if not left.any():
                break
            sheets = np.minimum(rng.multinomial(height, left / left.sum()), held[:, size])
            column = _best_for(board, size, sheets, need, worths, budget)
            if not column or column.worth(worths) < enough:
                failures += 1
                continue
            own = sheets > 0
            times = column.repeats((need[own] // sheets[own, None]).min(axis=0))
            sheets *= min(times, (held[own, size] // sheets[own]).min())
            stacks.append((column, sheets))
            need[:, column.parts] -= np.outer(sheets, column.copies)
            held[:, size] -= sheets
            failures = 0
    one_of = np.eye(len(board.jobs), dtype=np.int64)
    for colour, job in enumerate(board.jobs):
        runs = greedy(job.remaining(need[colour, board.blank_of[colour]]), budget)
        stacks += [(board.of_blanks(colour, column), n * one_of[colour]) for column, n in runs]
    return MixedSolution(board, stacks)


def _best_for(
    board: Board, size: int, sheets: Array, need: Array, worths: Array, budget: Budget
) -> Column | None:
    """Return the pattern worth most for these sheets of each colour, with no piece to spare."""
    own = sheets > 0
    job, shapes = board.for_colours(own)
    limits = (need[own] // sheets[own, None]).min(axis=0)
    columns = priced(job, budget, size, worths, limits, QUICK)[:1] if limits.any() else []
    runs = board.job.from_subset(shapes, [(column, 1) for column in columns])
    return runs[0][0] if runs else None
