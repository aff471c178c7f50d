"""The list of all patterns of tiny jobs, for the models that choose among them."""

from collections.abc import Sequence

import numpy as np

from moveleira_gui.patterns.jit import Array
from moveleira_gui.patterns.job import Column, Job
from moveleira_gui.patterns.pricing.pricer import MIXED
from moveleira_gui.planning.lp.column_generation import priced
from moveleira_gui.planning.runtime.budget import Budget


def every_pattern(
    jobs: Sequence[Job], most: int, budget: Budget
) -> list[tuple[int, Column]] | None:
    """Return (job's index, column) for the sets of pieces that fit a sheet or bar.

    Every set within the demand and the stock's area is tried. On bars each gives a column, and on
    panels it gives what the pricer can place. Return None if there are more than `most` sets.
    """
    choices: list[tuple[int, int, Array]] = []
    for index, job in enumerate(jobs):
        for stock, room in enumerate(job.room_areas):
            counts = [np.zeros(len(job.parts), np.int64)]
            for part, one in enumerate(np.eye(len(job.parts), dtype=np.int64)):
                for smaller in counts:  # it grows while it is read
                    if smaller[part] < job.demand[part] and (smaller + one) @ job.areas <= room:
                        counts.append(smaller + one)
                    if len(choices) + len(counts) > most:
                        return None
            choices += [(index, stock, limits) for limits in counts[1:]]
    found = []
    for index, stock, limits in choices:
        job = jobs[index]
        if job.is_bar:
            found.append((index, job.bar(stock, limits)))
        else:
            columns = priced(job, budget, stock, job.areas / job.areas.max(), limits, MIXED)
            found += [(index, column) for column in columns]
    return found
