"""The saw's load in buckets, and the lateness and overtime that follow from it.

Time is a row of buckets, cut one after the other. A bucket has no length of its own: it holds runs,
and the orders that are ready once those have been cut. Its work starts when the bucket before it
ends or, if that is later, at its release. So

    lateness = sum over orders of  weight * max(end of its bucket - due, 0).

Overtime is how far buckets end after their limits. A cycle beyond a period's cap, and a sheet that
is taken before it has come, count as overtime too.
"""

from typing import NamedTuple

from moveleira_gui.patterns.jit import Array, kernel_in_place, subroutine

SLACK = 1e-4  # minutes that a bucket may run over, for the pool's single precision
# The first minute of a day or a period is the last of the one before, so its own begin this later.
FIRST_MOMENT = 2e-3


class Load(NamedTuple):
    """The saw's work in each bucket, with the buckets' limits and the orders' due dates.

    Moments are in minutes of the saw's working time. A watched stock is one that may be taken
    before it has come.
    """

    period: Array  # (buckets,): the period of each, in rising order
    most_cycles: Array  # (periods,)
    release: Array  # (buckets,): the minute before which no work in it starts
    earliest: Array  # (buckets,): the minute before which no order counts as ready in it
    limit: Array  # (buckets,): the minute by which it must end; infinite inside a day or a period
    supply: Array  # (watched stocks, buckets): the sheets that have come by its release
    due: Array  # (orders,): minutes
    weight: Array  # (orders,): the cost of a minute late
    bucket: Array  # (orders,): the bucket at whose end the order is ready
    minutes: Array  # (buckets,): of the bucket's runs
    cycles: Array  # (buckets,)
    taken: Array  # (watched stocks, buckets): the sheets that the bucket's runs take
    ends: Array  # (buckets,): minutes, as `measure` last found them
    cycle: float  # the minutes of overtime that a cycle or a sheet too many counts as
    overtime_delays: bool = False  # it delays the next day or period, as if it were cut there


@kernel_in_place
def measure(load: Load) -> tuple[float, float]:
    """Return the cost of all lateness and the minutes of overtime, and fill in `load.ends`."""
    period, last = load.period, len(load.period) - 1
    lateness = overtime = clock = cycles = 0.0
    for bucket in range(last + 1):
        if load.cycles[bucket]:
            clock = max(clock, load.release[bucket]) + load.minutes[bucket]
            cycles += load.cycles[bucket]
        load.ends[bucket] = clock
        if clock > load.limit[bucket] + SLACK:
            overtime += clock - load.limit[bucket]
            clock = clock if load.overtime_delays else load.limit[bucket]
        if bucket == last or period[bucket + 1] != period[bucket]:
            overtime += load.cycle * max(cycles - load.most_cycles[period[bucket]], 0.0)
            cycles = 0.0
    for stock in range(len(load.supply)):
        supply, taken = load.supply[stock], 0
        for bucket in range(last + 1):
            taken += load.taken[stock, bucket]
            if bucket == last or supply[bucket + 1] > supply[bucket]:
                overtime += load.cycle * max(taken - supply[bucket], 0)
    for order in range(len(load.due)):
        ready = max(load.ends[load.bucket[order]], load.earliest[load.bucket[order]])
        lateness += load.weight[order] * max(ready - load.due[order], 0.0)
    return lateness, overtime


@subroutine
def missing_pieces(levels: Array, ceilings: Array, supplied: int) -> int:
    """Return the pieces that one part lacks, if the bucket `supplied` could give it any number.

    `levels` (buckets,) has the pieces cut so far, less those owed. No more than `ceilings`
    (buckets,) may wait for their orders: any beyond that are spare, and serve no order later.
    """
    missing = offset = 0
    for bucket in range(len(levels)):
        level = levels[bucket] + offset
        if level > ceilings[bucket] or bucket == supplied:
            offset += ceilings[bucket] - level
        elif level < 0:
            missing, offset = missing - level, offset - level
    return missing
