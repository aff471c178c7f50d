"""The removal from a plan's patterns of the pieces that nobody ordered."""

from collections.abc import Sequence

import numpy as np

from moveleira_gui.patterns.jit import Array
from moveleira_gui.patterns.job import Job, PatternRun


def without_spares(job: Job, runs: Sequence[PatternRun]) -> list[PatternRun]:
    """Return the runs without the extra pieces that a pattern can lose on all its sheets.

    Extra pieces stay where they save the saw's time, by keeping strips alike.
    """
    extra, kept = np.maximum(job.made_by(runs) - job.demand, 0), []
    for column, count in sorted(runs, key=lambda run: -run[1]):
        dropped = np.minimum(extra // count, column.counts)
        smaller = job.clipped(column, column.counts - dropped)
        if job.is_timed and job.cycle_minutes(smaller) > job.cycle_minutes(column):
            smaller, dropped = column, 0 * dropped
        extra -= dropped * count
        kept.append((smaller, count))
    return kept


def without_surplus(
    job: Job, runs: Sequence[PatternRun], allowed: Array | int = 0
) -> list[PatternRun]:
    """Return the runs with at most `allowed` extra pieces of each part.

    A run is split in two where only some of its sheets must lose a piece.
    """
    if (job.made_by(runs) <= job.demand + allowed).all():
        return list(runs)
    waiting = without_spares(job, runs)
    extra = np.maximum(job.made_by(waiting) - job.demand - allowed, 0)
    done = []
    while waiting:
        column, count = waiting.pop()
        concerned = (extra > 0) & (column.counts > 0)
        if not concerned.any():
            done.append((column, count))
            continue
        if (whole := np.minimum(extra // count, column.counts)).any():
            extra -= whole * count
            waiting.append((job.clipped(column, column.counts - whole), count))
            continue
        sheets = min(count, int(extra[concerned].min()))
        extra -= sheets * concerned
        if sheets < count:
            waiting.append((column, count - sheets))
        waiting.append((job.clipped(column, column.counts - concerned), sheets))
    return done
