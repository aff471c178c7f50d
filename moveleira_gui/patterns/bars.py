"""A bar's pattern is only a count of each part, so searches on bars need no places."""

from __future__ import annotations

import numpy as np

from moveleira_gui.patterns.jit import Array
from moveleira_gui.patterns.job import LENGTH, Column, Job


def lengths_of(job: Job) -> Array:
    """Of each part, with its kerf. A bar's part has one shape, which has the part's index."""
    return job.shapes[:, LENGTH]


def bar_column(job: Job, stock: int, counts: Array) -> Column:
    parts = np.arange(len(counts)).repeat(counts)
    places = np.zeros((len(parts), 3), np.int64)
    places[:, 0], places[1:, 1] = parts, lengths_of(job)[parts[:-1]].cumsum()
    return Column(stock, places, counts.astype(np.int64))
