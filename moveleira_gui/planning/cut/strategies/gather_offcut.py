"""The largest usable offcut at the least cost, by local search."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from moveleira_gui.planning.cut.attempt import STEP, Attempt, filled, pick
from moveleira_gui.planning.cut.state import SearchState

MOST_SHEETS = 24
TEMPERATURES = (0.06, 0.004)
MOST_WORK = 1.0


def gather_offcut(state: SearchState) -> Iterator[float]:
    job, rng, tries = state.job, state.rng, 0
    while True:
        tries += 1
        # With stacks, the plan with the fewest cycles gets its turn too, and keeps them.
        keeps_cycles = job.stack > 1 and tries % 2
        source = (
            state.best if keeps_cycles else min(state.archive.cheapest, key=lambda c: c.leftovers)
        )
        if source.missing:
            yield 0
            continue
        if keeps_cycles:
            runs = sorted(source.runs, key=lambda run: filled(job, run))
            fixed, slots = runs[MOST_SHEETS:], runs[:MOST_SHEETS]
        else:
            fixed, slots = pick(state, source.runs, int(rng.integers(2, 2 * MOST_SHEETS)))
        attempt = Attempt(state, fixed, slots, gather=True)
        work = min(0.01 * len(slots) * math.sqrt(tries), MOST_WORK)
        steps = max(math.ceil(work / STEP), 4)
        for temperature in np.geomspace(
            TEMPERATURES[0] * rng.uniform(0.2, 1.5), TEMPERATURES[1], steps
        ).tolist():
            while (
                attempt.run(work / steps, temperature) and attempt.search and not state.budget.over
            ):
                pass
            if state.best.objective != source.objective:
                break
            yield 1 if state.proven else 0.7
        yield 1
