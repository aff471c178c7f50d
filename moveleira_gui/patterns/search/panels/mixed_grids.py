"""Pricing for n-group patterns whose rows and columns both differ.

The dynamic programme in `pricing.groups` repeats one strip in each group. The local search builds
any grid, so it is run here on a single sheet.
"""

from collections.abc import Sequence

import numpy as np

from moveleira_gui.patterns.jit import Array
from moveleira_gui.patterns.job import Column, Job

from .repacker import Repacker, empty_slot

TEMPERATURES = np.geomspace(0.5, 0.05, 12).tolist()  # of one cooling


def mixed_grids(
    job: Job, stock: int, values: Array, limits: Array, known: Sequence[Column], work: float
) -> tuple[list[Column], float]:
    """Return patterns worth more than the `known` ones, best first, and the nominal seconds spent.

    `values` and `limits` are (parts,). Each of up to two searches may spend `work`.
    """
    wanted = np.minimum(limits, job.room_areas[stock] // job.areas).astype(np.int64)
    wanted *= job.fits[stock] & (values > 0)
    if np.count_nonzero(wanted) < 3:  # such a grid has three kinds of part at least
        return [], 0.0
    rng = np.random.default_rng(np.frombuffer(values.round(6).tobytes(), np.uint32))
    # Every sheet's even share of the order is a far smaller search, and often the best pattern.
    sheets = np.ceil(limits @ job.areas / job.room_areas[stock])
    found: list[Column] = []
    best, spent = max((column.worth(values) for column in known), default=0.0), 0.0
    for most in (np.minimum(wanted, np.ceil(limits / sheets)).astype(np.int64), wanted):
        search = Repacker(job.remaining(most), [empty_slot(job, stock)], rng, values=values + 1e-9)
        for temperature in TEMPERATURES:
            all_fit = search.run(work / len(TEMPERATURES), temperature)
            if (worth := float(values @ (most - search.state.need))) > best * (1 + 1e-9):
                best, found = worth, [search.slots()[0][0], *found]
            if all_fit:
                break
        spent += search.work
    return found, spent
