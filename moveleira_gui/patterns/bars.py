"""A bar's pattern is only a count of each part, so searches on bars need no places."""

from __future__ import annotations

import numpy as np

from moveleira_gui.patterns.jit import Array
from moveleira_gui.patterns.job import LENGTH, Column, Job


def lengths_of(job: Job) -> Array:
    """Of each part, with its kerf. A bar's part has one shape, which has the part's index."""
    return job.shapes[:, LENGTH]


def bar_column(job: Job, stock: int, counts: Array) -> Column:
    parts = np.repeat(np.arange(len(counts)), counts)
    lengths = lengths_of(job)[parts]
    places = np.stack([parts, np.cumsum(lengths) - lengths, np.zeros_like(parts)], axis=1)
    return Column(stock, places.astype(np.int64), counts.astype(np.int64))
