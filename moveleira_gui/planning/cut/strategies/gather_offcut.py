"""The largest usable offcut at the least cost, by local search.

Waste that is spread over many sheets is scrap, but gathered in one place it can be kept. Each
attempt repacks some sheets of a cheapest plan to maximise the area of the largest remainder that
the material's rule keeps. Attempt k gets work in proportion to the square root of k, up to a limit.
"""

import math
from collections.abc import Iterator
from itertools import count

import numpy as np

from moveleira_gui.planning.cut.attempt import Attempt, filled, pick
from moveleira_gui.planning.cut.params import PARAMS
from moveleira_gui.planning.cut.state import SearchState


def gather_offcut(state: SearchState) -> Iterator[float]:
    """Repack cheapest plans for a larger offcut, and yield a priority after each step."""
    job, rng, budget, most = state.job, state.rng, state.budget, PARAMS.offcut_sheets
    (hot, cold), (sheet_work, most_work) = PARAMS.offcut_temperatures, PARAMS.offcut_work
    for tries in count(1):
        # With stacks, every other attempt starts from the fewest cycles and keeps its stacks.
        keeps_cycles = job.stack > 1 and tries % 2
        source = state.best if keeps_cycles else min(state.cheapest, key=lambda c: c.leftovers)
        if source.missing:
            yield 0
            continue
        if keeps_cycles:
            runs = sorted(source.runs, key=lambda run: filled(job, run))
            fixed, slots = runs[most:], runs[:most]
        else:
            fixed, slots = pick(state, source.runs, int(rng.integers(2, 2 * most)))
        attempt = Attempt(state, fixed, slots, gather=True)
        work = min(sheet_work * len(slots) * math.sqrt(tries), most_work)
        steps = max(math.ceil(work / PARAMS.step), 4)
        for temperature in np.geomspace(hot * rng.uniform(0.2, 1.5), cold, steps).tolist():
            while attempt.run(work / steps, temperature) and attempt.search and not budget.over:
                pass
            if state.best.objective != source.objective:
                break
            yield 1 if state.proven else PARAMS.unproven_offcut_priority
        yield 1
