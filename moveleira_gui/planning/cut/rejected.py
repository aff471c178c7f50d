"""Keeping the patterns that the user has rejected out of a plan, whichever search made it."""

from collections.abc import Sequence

import numpy as np

from moveleira_gui.patterns.job import Job, PatternRun
from moveleira_gui.planning.cut.params import PARAMS
from moveleira_gui.planning.lp.sequential import greedy
from moveleira_gui.planning.runtime.budget import Budget


def without_rejected(job: Job, runs: Sequence[PatternRun]) -> list[PatternRun]:
    """Return the runs without the rejected patterns, whose pieces are planned again.

    A piece that is rejected alone on a sheet is given company: a piece from another sheet.
    """
    kept = [run for run in runs if run[0].key not in job.rejected]
    best = kept + greedy(job.after(kept), Budget())
    for index, (column, count) in enumerate(best[: PARAMS.donor_patterns]):
        if not job.after(best).demand.any():
            break
        fewer = column.counts
        fewer[column.parts[np.argmin(job.areas[column.parts])]] -= 1
        if (smaller := job.clipped(column, fewer)).key not in job.rejected:
            tried = [*best[:index], (column, count - 1), *best[index + 1 :]]
            if len(smaller.places):
                tried.append((smaller, 1))
            tried += greedy(job.after(tried), Budget())
            if not job.after(tried).demand.any():
                return tried
    return best
