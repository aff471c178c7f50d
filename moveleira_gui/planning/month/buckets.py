"""The month's time as the search parts it: periods, stretches and buckets.

A stretch is the time from one event that the plan must respect to the next: the start of a period,
the coming of sheets and, in a plan by day, the start of a day. Each stretch has a few buckets. A
bucket has no length of its own. It holds runs of patterns, and the orders that are ready once those
are cut, so it ends when the saw has worked through it and all before it.

A piece belongs to the day on which its cycle ends. A day's first cycle may thus start the evening
before, and pause overnight.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from moveleira_gui.patterns.jit import Array
from moveleira_gui.patterns.search.month.load import FIRST_MOMENT
from moveleira_gui.planning.month.params import PARAMS
from moveleira_gui.shop.project.periods import GRACE, Periods


class Stretch(NamedTuple):
    """A stretch, within a day or, in a plan that is not by day, within a whole period."""

    period: int
    day: int  # counts the saw's days from the plan's first; the period, if the plan is not by day
    dawn: float  # the minute at which that day or period starts
    dusk: float
    start: float  # its own minutes
    end: float
    release: float  # the minute before which the saw may not start on it


def stretches_of(periods: Periods, arrivals: Sequence[float], *, by_day: bool) -> Iterator[Stretch]:
    """Yield the stretches in their order. `arrivals` has the minutes at which sheets come."""
    day = -1
    for period, whole in enumerate(zip(periods.opens, periods.closes, strict=True)):
        for dawn, dusk in (list(periods.days(period)) if by_day else []) or [whole]:
            day += dusk > dawn or not by_day
            inside = sorted({m for m in arrivals if dawn + GRACE < m < dusk - GRACE})
            if dawn > whole[0] and any(abs(m - dawn) <= GRACE for m in arrivals):
                # A cycle that starts the evening before has only the sheets of that evening.
                release = max([whole[0], *(m for m in arrivals if m < dawn - GRACE)])
                yield Stretch(period, day, dawn, dusk, dawn, dawn, release)
            for start, end in itertools.pairwise([dawn, *inside, dusk]):
                release = max([whole[0], *(m for m in arrivals if m <= start + GRACE)])
                yield Stretch(period, max(day, 0), dawn, dusk, start, end, release)


def near_to(stretches: Sequence[Stretch], moments: Array, days: int) -> list[Stretch]:
    """Return the stretches within so many days of these minutes, and each period's first day.

    So an order that is due in two years does not give the search five hundred idle days.
    """
    day = np.array([stretch.day for stretch in stretches])
    held = np.searchsorted([stretch.dusk for stretch in stretches], moments).clip(0, len(day) - 1)
    is_near = (np.abs(day[:, None] - np.unique(day[held])) <= days).any(axis=1)
    firsts = {stretch.period: stretch.day for stretch in reversed(stretches)}
    return [
        s for s, near in zip(stretches, is_near, strict=True) if near or s.day == firsts[s.period]
    ]


class Buckets:
    """The buckets of a month, as arrays. Minutes are the saw's, from the plan's start.

    Of shape (buckets,):

    - `period`, `day`, `dawn`, `dusk`, `release`: as its stretch has them.
    - `stretch`: the index of that stretch.
    - `is_close`: 1 for a period's last bucket, else 0.
    - `limit`: the dusk for the last bucket of a day or a period, else infinity.
    - `earliest`: the first minute that counts as its day's, or its period's.
    - `closes_left`: the periods' ends at which a piece that is cut here pays for being held.
    - `takes_orders`: whether an order may be ready in it. That takes a period with saw time.

    Others:

    - `opening`, `closing` (periods,): each period's first bucket, and its last.
    - `firsts`, `lasts` (stretches,): each stretch's first bucket, and its last.
    - `evenings` (days,): the last bucket of each day that takes orders.
    """

    def __init__(
        self, periods: Periods, stretches: Sequence[Stretch], sizes: Array, *, is_strict: bool
    ) -> None:
        """Give the stretches so many buckets each. With `is_strict`, no cycle pauses overnight."""
        self.stretches = tuple(stretches)
        self.stretch = np.repeat(np.arange(len(stretches), dtype=np.int64), sizes)
        columns = (np.array(column)[self.stretch] for column in zip(*stretches, strict=True))
        self.period, self.day, dawn, dusk, _start, _end, release = columns
        self.dawn, self.dusk = dawn.astype(np.float64), dusk.astype(np.float64)
        self.release = np.maximum(release, self.dawn if is_strict else 0.0)
        self.lasts = np.cumsum(sizes) - 1
        self.firsts = self.lasts - sizes + 1
        every = np.arange(len(periods))
        self.opening = np.searchsorted(self.period, every)
        self.closing = np.searchsorted(self.period, every, "right") - 1
        self.is_close = np.isin(np.arange(len(self)), self.closing).astype(np.int64)
        is_last = (np.diff(self.day, append=-1) != 0) | (self.is_close > 0)
        self.limit = np.where(is_last, self.dusk, np.inf)
        self.earliest = self.dawn + FIRST_MOMENT * ((self.period > 0) | (self.dawn > 0))
        # Each bucket's period, stretch, earliest minute and dusk, for loops in Python.
        own = (each.tolist() for each in (self.period, self.stretch, self.earliest, self.dusk))
        self.days_of: list[tuple[int, int, float, float]] = list(zip(*own, strict=True))
        self.closes_left = (len(periods) - self.period).astype(np.float64)
        self.with_time = np.array([periods.with_time(period) for period in every.tolist()])
        self.takes_orders = self.with_time[self.period] == self.period
        self.evenings = np.flatnonzero(is_last & self.takes_orders)

    def __len__(self) -> int:
        return len(self.period)

    def at(self, minutes: Array, period: Array) -> Array:
        """Return a bucket for each order, from the minute at which it is wanted and its period.

        All three arrays are (orders,). A stretch's distinct minutes are spread evenly over the
        buckets before its last. An order that is wanted at its end or later gets the last.
        """
        ends = np.array([stretch.end for stretch in self.stretches])
        own = np.searchsorted(ends, minutes - GRACE)
        own = own.clip(self.stretch[self.opening[period]], self.stretch[self.closing[period]])
        buckets = self.lasts[own]
        for stretch in np.unique(own).tolist():
            orders = np.flatnonzero((own == stretch) & (minutes < ends[stretch]))
            distinct, rank = np.unique(minutes[orders], return_inverse=True)
            room = self.lasts[stretch] - self.firsts[stretch]
            places = ((rank + 1) * room / max(len(distinct), 1) - 0.5).astype(np.int64)
            buckets[orders] = self.firsts[stretch] + places
        return buckets

    def evening_of(self, minutes: Array | float) -> Array:
        """Return the index in `evenings` of the day that holds each minute, or of the nearest."""
        days = np.searchsorted(self.dusk[self.evenings], minutes - GRACE)
        return np.asarray(days.clip(0, len(self.evenings) - 1))


def sizes_for(
    stretches: Sequence[Stretch], due: Array, due_period: Array, *, by_day: bool
) -> Array:
    """Return how many buckets each stretch gets. `due` and `due_period` are (orders,).

    A period gets two more than its own orders or than the mean, within `PARAMS.buckets`, and its
    stretches share them. With few orders, each can have a bucket to itself anywhere. A day gets
    one, and more where an order may be late on it, since the order of its work then matters.
    """
    period, start, end = (np.array([s[k] for s in stretches]) for k in (0, 4, 5))
    if by_day:
        within = [
            len(np.unique(due[(due > a) & (due < b)])) for a, b in zip(start, end, strict=True)
        ]
        overdue = (due <= start[:, None]).sum(axis=1)
        most = PARAMS.day_buckets if len(due) <= PARAMS.few_orders else 1
        return np.asarray(1 + np.minimum(within, PARAMS.day_buckets) + overdue.clip(0, most))
    periods = period[-1] + 1
    if max(len(due), periods) <= PARAMS.few_orders:
        return np.full(len(stretches), len(due) + 1)
    own = np.maximum(np.bincount(due_period, minlength=periods), len(due) // periods)
    sizes = (own + 2).clip(*PARAMS.buckets)
    return np.asarray(np.maximum(-(-sizes // np.bincount(period))[period], PARAMS.buckets[0]))
