"""The saw's minutes for placed pieces: the count of `shop.sheet.saw_work`, compiled for kernels."""

from typing import NamedTuple

import numpy as np

from moveleira_gui.patterns.jit import Array, kernel_in_place, subroutine
from moveleira_gui.shop.sheet import saw_work

EITHER = -1
count_work = subroutine(saw_work.count_work)
cycles_for = subroutine(saw_work.cycles_for)  # for kernels alone: Python calls the original


class SawTimes(NamedTuple):
    """The minutes that each of the saw's actions takes, and the shapes that it cuts."""

    cycle: float  # the fixed part of every cycle
    cut: float
    turn: float
    setup: float
    first_axis: int  # 0, 1 or EITHER
    apart: bool  # every strip goes through the saw by itself
    sizes: Array  # (shapes, 2): length and width in µm
    placing: Array  # (shapes,): the minutes that each place of the shape adds to a cycle


def new_table(pieces: int) -> Array:
    """Return the scratch array that `cycle_minutes` needs for so many pieces."""
    return np.empty(saw_work.SCRATCH * max(pieces, 1), np.int64)


@kernel_in_place
def cycle_minutes(
    times: SawTimes, places: Array, count: int, length: int, width: int, table: Array
) -> float:
    """Return the minutes of one cycle, with the quickest first axis that is allowed.

    The pieces are the first `count` rows of `places`, each (shape, x, y), in a room of `length` by
    `width`; all are in µm. `table` comes from `new_table`. An empty pattern takes no time.
    """
    minutes, least = times.cycle, np.inf
    for k in range(count):
        shape, x, y = places[k, 0], places[k, 1], places[k, 2]
        table[4 * k], table[4 * k + 2] = x, x + times.sizes[shape, 0]
        table[4 * k + 1], table[4 * k + 3] = y, y + times.sizes[shape, 1]
        minutes += times.placing[shape]
    if not count or not times.cut + times.turn:
        return minutes * (count > 0)
    for axis in range(2):
        if times.first_axis != 1 - axis:
            cuts, turns = count_work(table, count, length, width, axis, times.apart)
            least = min(least, cuts * times.cut + turns * times.turn)
    return minutes + least
