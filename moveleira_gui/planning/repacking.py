"""The repacking of some runs on fewer sheets, by the local search."""

import numpy as np

from moveleira_gui.patterns.job import Job, PatternRun
from moveleira_gui.patterns.search.panels.repacker import Repacker
from moveleira_gui.planning.runtime.budget import Budget

TEMPERATURE = 0.01


def a_sheet_fewer(job: Job, runs: list[PatternRun]) -> list[PatternRun]:
    """Return the runs without their emptiest sheet."""
    (column, count), *rest = sorted(
        runs, key=lambda run: run[0].worth(job.areas) / job.room_areas[run[0].stock]
    )
    return [(column, count - 1), *rest] if count > 1 else rest


def repacked_on(
    job: Job, slots: list[PatternRun], budget: Budget, rng: np.random.Generator, work: float
) -> list[PatternRun]:
    """Return runs that give the job's demand on the slots' sheets, or [] if none are found.

    The search spends about `work` nominal seconds at most.
    """
    room = sum(job.room_areas[column.stock] * count for column, count in slots)
    if not 0 < job.demand @ job.areas <= room:
        return []
    repacker = Repacker(job, slots, rng)
    fits = repacker.run(work, TEMPERATURE)
    budget.spend(repacker.work)
    return [run for run in repacker.slots() if len(run[0].places)] if fits else []
