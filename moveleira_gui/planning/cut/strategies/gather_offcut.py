"""The largest usable offcut at the least cost, by local search."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from moveleira_gui.planning.cut.attempt import STEP, Attempt, filled, pick
from moveleira_gui.planning.cut.state import Desk

MOST_SHEETS = 24
HEATS = (0.06, 0.004)
MOST_WORK = 1.0


def gather_offcut(desk: Desk) -> Iterator[float]:
    job, rng, tries = desk.job, desk.rng, 0
    while True:
        tries += 1
        # With stacks, the plan with the fewest cycles gets its turn too, and keeps them.
        keeps_cycles = job.stack > 1 and tries % 2
        source = (
            desk.best if keeps_cycles else min(desk.archive.cheapest, key=lambda c: c.leftovers)
        )
        if source.missing:
            yield 0
            continue
        if keeps_cycles:
            cuts = sorted(source.cuts, key=lambda cut: filled(job, cut))
            fixed, slots = cuts[MOST_SHEETS:], cuts[:MOST_SHEETS]
        else:
            fixed, slots = pick(desk, source.cuts, int(rng.integers(2, 2 * MOST_SHEETS)))
        attempt = Attempt(desk, fixed, slots, gather=True)
        work = min(0.01 * len(slots) * math.sqrt(tries), MOST_WORK)
        steps = max(math.ceil(work / STEP), 4)
        for heat in np.geomspace(HEATS[0] * rng.uniform(0.2, 1.5), HEATS[1], steps).tolist():
            while attempt.run(work / steps, heat) and attempt.search and not desk.budget.over:
                pass
            if desk.best.price != source.price:
                break
            yield 1 if desk.proven else 0.7
        yield 1
