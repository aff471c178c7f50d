"""What the kernels of the bar search read and write. Lengths hold one kerf each, as in a `Job`."""

from typing import NamedTuple

import numpy as np

from moveleira_gui.patterns.jit import Array, inlined

# A plan is a table with a row for each layout. From PIECES on there is a column for each part.
STOCK, BARS, LOAD, PIECES = range(4)

# The figures of a plan; less is better. LOSS is the scrap plus the shortest offcut for each one
# kept, and SPREAD falls as the remainders gather on fewer bars.
FIGURES = 8
COST, NEW, CYCLES, LAYOUTS, SCRAP, OFFCUTS, LOSS, SPREAD = range(FIGURES)

# The pooled parts are two tables with a column for each part: one of counts and one of values.
PART, LENGTH, NEED, MOST, TAKEN, BEST, ORDER = range(7)
DUAL, EACH, LAST, DENSITY = range(4)


class BarInstance(NamedTuple):
    """The parts, the stock and the rules. No bar of a stock holds more duals than its ceiling."""

    lengths: Array
    duals: Array
    rooms: Array
    ceilings: Array
    costs: Array
    is_new: Array
    longest: int  # of the rooms
    stack: int
    surplus: bool
    kerf: int
    shortest_offcut: int  # longer than any bar when none is kept
    most_offcuts: int


class Aim(NamedTuple):
    """The search lowers the figures by these weights. A rise of one is seldom accepted."""

    weights: Array
    most_cost: float  # up to which it may add bars; it may always trade them
    in_bulk: bool  # ruin whole layouts, and not a bar or two of each


@inlined
def below(count: float) -> int:
    return int(np.random.random() * count)


@inlined
def chance(probability: float) -> bool:
    return bool(np.random.random() < probability)


@inlined
def scale(least: float, most: float) -> float:
    """A random number, as likely in one order of magnitude as in another."""
    return float(least * (most / least) ** np.random.random())
