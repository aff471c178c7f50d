"""Plans built one pattern at a time, each cut as often as the remaining demand allows."""

from collections.abc import Callable

import numpy as np

from moveleira_gui.patterns.jit import Array
from moveleira_gui.patterns.job import Column, Job, PatternRun
from moveleira_gui.patterns.pricing.pricer import HASTY, QUICK, Effort
from moveleira_gui.planning.lp.column_generation import priced
from moveleira_gui.planning.lp.params import PARAMS
from moveleira_gui.planning.runtime.budget import Budget


def exhaust(job: Job, next_column: Callable[[Job], Column | None]) -> list[PatternRun]:
    """Ask for a pattern for what is left, until nothing is left or none is given."""
    runs: list[PatternRun] = []
    while job.demand.any() and (column := next_column(job)):
        runs.append((column, min(column.repeats(job.demand), int(job.held[column.stock]))))
        job = job.after(runs[-1:])
    return runs


def greedy(
    job: Job, budget: Budget, values: Array | None = None, effort: Effort = QUICK
) -> list[PatternRun]:
    """Always the pattern worth the most for its price. Large parts go first by default."""
    sizes = job.areas / job.room_areas.max()
    worth = sizes**PARAMS.greedy_exponent if values is None else values
    # Each step takes time for every part of the job, so a long list goes in mixed batches.
    wanted, runs = np.flatnonzero(job.demand), list[PatternRun]()
    batches = -(-len(wanted) // PARAMS.batch_parts)
    for parts in (wanted[first::batches] for first in range(1, batches)):
        batch, shapes = job.after(runs).subset(parts)
        # The last pattern is not full.
        runs += job.from_subset(shapes, greedy(batch, budget, worth[parts], effort)[:-1])
    rest = job.after(runs)
    return runs + exhaust(rest, lambda left: best_buy(left, budget, worth, left.demand, effort))


def best_buy(
    job: Job, budget: Budget, values: Array, limits: Array, effort: Effort
) -> Column | None:
    """The pattern, on any stock that is left, with the most worth for its price."""
    hurried = budget.over
    effort = HASTY if budget.elapsed > budget.seconds + PARAMS.grace_seconds else effort
    limits = limits * job.fits[job.held > 0].any(axis=0)
    limits = _shortlist(values, limits, PARAMS.hurried_parts if hurried else PARAMS.greedy_parts)
    stocks = np.flatnonzero((job.held > 0) & job.fits[:, limits > 0].any(axis=1))
    # What is left may not fill a large sheet, and then a small one is the better buy.
    usable = np.minimum(job.room_areas[stocks], job.areas @ limits)
    stocks = stocks[np.argsort(job.weights[stocks] / usable)]
    columns = [
        column
        for stock in stocks[: 1 if hurried else PARAMS.greedy_stocks].tolist()
        for column in priced(job, budget, stock, values, limits, effort)[:1]
    ]
    return max(columns, key=lambda c: c.worth(values) / job.weights[c.stock], default=None)


def _shortlist(values: Array, limits: Array, most: int) -> Array:
    """Half for the parts worth the most, and half for an even spread of the rest as fillers."""
    wanted = np.flatnonzero(limits)
    if len(wanted) <= most:
        return limits
    wanted = wanted[np.argsort(-values[wanted], kind="stable")]
    spread = np.linspace(most // 2, len(wanted) - 1, most // 2).astype(np.int64)
    kept = np.concatenate([wanted[: most // 2], wanted[spread]])
    shortlist = np.zeros_like(limits)
    shortlist[kept] = limits[kept]
    return shortlist
