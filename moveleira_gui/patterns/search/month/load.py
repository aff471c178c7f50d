"""The saw's load in buckets, and the lateness and overtime that follow from it.

Each period is a row of buckets, cut one after the other from its start. A bucket has no length of
its own: it holds runs, and the orders that are ready once those have been cut. So a bucket ends at
its period's opening plus the minutes of the period's buckets so far, and

    lateness = sum over orders of  weight * max(end of its bucket - due, 0).

Overtime is how far the periods' last buckets end after their closes.
"""

from typing import NamedTuple

from moveleira_gui.patterns.jit import Array, kernel_in_place

SLACK = 1e-4  # minutes that a period may run over, for the pool's single precision
# A period's minute 0 is the close of the one before, so its orders are ready this much later.
FIRST_MOMENT = 2e-3


class Load(NamedTuple):
    """The saw's work in each bucket, with the periods' limits and the orders' due dates.

    Moments are in minutes of the saw's working time.
    """

    period: Array  # (buckets,): the period of each, in rising order
    opens: Array  # (periods,): minutes
    closes: Array  # (periods,): minutes
    most_cycles: Array  # (periods,)
    due: Array  # (orders,): minutes
    weight: Array  # (orders,): the cost of a minute late
    bucket: Array  # (orders,): the bucket at whose end the order is ready
    minutes: Array  # (buckets,): of the bucket's runs
    cycles: Array  # (buckets,)
    ends: Array  # (buckets,): minutes, as `measure` last found them
    cycle: float  # the minutes of overtime that a cycle beyond the cap counts as


@kernel_in_place
def measure(load: Load) -> tuple[float, float]:
    """Return the cost of all lateness and the minutes of overtime, and fill in `load.ends`."""
    period, last = load.period, len(load.period) - 1
    lateness = overtime = clock = cycles = 0.0
    for bucket in range(last + 1):
        own = period[bucket]
        if not bucket or period[bucket - 1] != own:
            clock, cycles = load.opens[own], 0.0
        clock += load.minutes[bucket]
        cycles += load.cycles[bucket]
        load.ends[bucket] = clock
        if bucket == last or period[bucket + 1] != own:
            overtime += (clock - load.closes[own]) * (clock > load.closes[own] + SLACK)
            overtime += load.cycle * max(cycles - load.most_cycles[own], 0.0)
    for order in range(len(load.due)):
        ready, opens = load.ends[load.bucket[order]], load.opens[period[load.bucket[order]]]
        if opens > 0:
            ready = max(ready, opens + FIRST_MOMENT)
        lateness += load.weight[order] * max(ready - load.due[order], 0.0)
    return lateness, overtime
