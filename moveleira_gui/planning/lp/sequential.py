"""Plans built one pattern at a time, each cut as often as the remaining demand allows.

The greedy rule takes the pattern with the greatest (worth of its pieces) / (weight of its sheet).
By default a piece is worth its area to a power a little above 1, so that the large pieces go first
and small ones are left to fill the gaps.
"""

from collections.abc import Callable

import numpy as np

from moveleira_gui.patterns.jit import Array
from moveleira_gui.patterns.job import Column, Job, PatternRun
from moveleira_gui.patterns.pricing.pricer import QUICK, ROUGH, Effort
from moveleira_gui.planning.lp.column_generation import priced
from moveleira_gui.planning.lp.params import PARAMS
from moveleira_gui.planning.runtime.budget import Budget


def exhaust(job: Job, next_column: Callable[[Job], Column | None]) -> list[PatternRun]:
    """Return the runs made by asking `next_column` for a pattern for whatever is still wanted.

    It stops when nothing is left, or when no pattern is given.
    """
    runs: list[PatternRun] = []
    while job.demand.any() and (column := next_column(job)):
        runs.append((column, min(column.repeats(job.demand), int(job.held[column.stock]))))
        job = job.after(runs[-1:])
    return runs


def greedy(
    job: Job, budget: Budget, values: Array | None = None, effort: Effort = QUICK
) -> list[PatternRun]:
    """Return runs made by always cutting the pattern that is worth the most for its price.

    Without `values`, large parts go first. Pieces stay uncut if the stock runs out.
    """
    sizes = job.areas / job.room_areas.max()
    worth = sizes**PARAMS.greedy_exponent if values is None else values
    # Each step takes time for every part of the job, so a long list goes in mixed batches.
    wanted, runs = np.flatnonzero(job.demand), list[PatternRun]()
    batches = -(-len(wanted) // PARAMS.batch_parts)
    for parts in (wanted[first::batches] for first in range(1, batches)):
        batch, shapes = job.after(runs).subset(parts)
        # A batch's last pattern is seldom full, so its pieces are left for the rest.
        runs += job.from_subset(shapes, greedy(batch, budget, worth[parts], effort)[:-1])
    rest = job.after(runs)
    return runs + exhaust(rest, lambda left: best_buy(left, budget, worth, left.demand, effort))


def best_buy(
    job: Job, budget: Budget, values: Array, limits: Array, effort: Effort
) -> Column | None:
    """Return the pattern with the most worth for its price, or None if nothing fits.

    Only the most promising parts and stocks are priced, and fewer once the budget is over.
    """
    is_over = budget.over
    effort = ROUGH if budget.elapsed > budget.seconds + PARAMS.grace_seconds else effort
    limits = limits * job.fits[job.held > 0].any(axis=0)
    limits = _shortlist(
        values, limits, PARAMS.parts_after_deadline if is_over else PARAMS.greedy_parts
    )
    stocks = np.flatnonzero((job.held > 0) & job.fits[:, limits > 0].any(axis=1))
    # What is left may not fill a large sheet, and then a small one is the better buy.
    usable = np.minimum(job.room_areas[stocks], job.areas @ limits)
    stocks = stocks[np.argsort(job.weights[stocks] / usable)]
    columns = [
        column
        for stock in stocks[: 1 if is_over else PARAMS.greedy_stocks].tolist()
        for column in priced(job, budget, stock, values, limits, effort)[:1]
    ]
    return max(columns, key=lambda c: c.worth(values) / job.weights[c.stock], default=None)


def _shortlist(values: Array, limits: Array, most: int) -> Array:
    """Return the limits with all but `most` parts set to zero.

    Half of those kept are the parts worth the most, and half an even spread of the rest as fillers.
    """
    wanted = np.flatnonzero(limits)
    if len(wanted) <= most:
        return limits
    wanted = wanted[np.argsort(-values[wanted], kind="stable")]
    spread = np.linspace(most // 2, len(wanted) - 1, most // 2).astype(np.int64)
    kept = np.concatenate([wanted[: most // 2], wanted[spread]])
    shortlist = np.zeros_like(limits)
    shortlist[kept] = limits[kept]
    return shortlist
