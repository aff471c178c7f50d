"""Taking the pieces that nobody ordered out of a plan's patterns."""

from collections.abc import Sequence

import numpy as np

from moveleira_gui.patterns.job import Job, PatternRun


def without_spares(job: Job, runs: Sequence[PatternRun]) -> list[PatternRun]:
    """Leave out the extra pieces that a pattern can lose on all its sheets."""
    extra, kept = np.maximum(job.made_by(runs) - job.demand, 0), []
    for column, count in sorted(runs, key=lambda run: -run[1]):
        dropped = np.minimum(extra // count, column.counts)
        extra -= dropped * count
        kept.append((job.clipped(column, column.counts - dropped), count))
    return kept


def without_surplus(job: Job, runs: Sequence[PatternRun]) -> list[PatternRun]:
    """Leave out all extra pieces, splitting patterns where that takes it."""
    if (job.made_by(runs) <= job.demand).all():
        return list(runs)
    waiting = without_spares(job, runs)
    extra = np.maximum(job.made_by(waiting) - job.demand, 0)
    done = []
    while waiting:
        column, count = waiting.pop()
        concerned = (extra > 0) & (column.counts > 0)
        if not concerned.any():
            done.append((column, count))
            continue
        sheets = min(count, int(extra[concerned].min()))
        extra -= sheets * concerned
        waiting += [(column, count - sheets)] * (sheets < count)
        waiting.append((job.clipped(column, column.counts - concerned), sheets))
    return done
