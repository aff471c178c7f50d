"""The arrays that the kernels of the bar search share.

Lengths are in µm and hold one kerf each, as in a `Job`.
"""

from typing import NamedTuple

import numpy as np

from moveleira_gui.patterns.jit import Array, inlined

# `plan` is (layouts, PIECES + parts), and its first `rows` are in use. A row has its stock, the
# bars that it cuts, the length of one bar's pieces, and then one bar's pieces of each part.
STOCK, BARS, LOAD, PIECES = range(4)

# `figures` is (FIGURES,), and less is better. COST is money, SCRAP is a length, and NEW counts the
# bars of new stock. LOSS is the scrap plus the shortest offcut for each one kept, and SPREAD falls
# as the remainders gather on fewer bars.
FIGURES = 8
COST, NEW, CYCLES, LAYOUTS, SCRAP, OFFCUTS, LOSS, SPREAD = range(FIGURES)

# The pooled parts are the first `parts` columns of two tables. `counts` is (7, parts): the part's
# number, its length, the pieces still needed, and the most, the present and the best number of them
# on one bar. Its row ORDER lists the columns, densest first.
PART, LENGTH, NEED, MOST, TAKEN, BEST, ORDER = range(7)
# `values` is (4, parts): the part's dual, a piece's worth, a bonus for the piece that reaches MOST,
# and the worth for each µm.
DUAL, EACH, LAST, DENSITY = range(4)


class BarInstance(NamedTuple):
    """The parts, the stock and the rules of one bar search."""

    lengths: Array  # (parts,): µm
    duals: Array  # (parts,): the LP's value of a piece, scaled so that the top ceiling is 1
    rooms: Array  # (stocks,): µm
    ceilings: Array  # (stocks,): no bar's pieces have duals that add up to more
    costs: Array  # (stocks,): the price of a bar
    is_new: Array  # (stocks,): 1 for new stock, if the job has old offcuts too
    longest: int  # of the rooms
    stack: int  # the most bars in one cycle
    surplus: bool  # whether pieces beyond the demand may be cut
    kerf: int
    shortest_offcut: int  # longer than any bar when none is kept
    most_offcuts: int


class Aim(NamedTuple):
    """What one walk of the bar search lowers, and how it may move."""

    weights: Array  # (FIGURES,): the energy is weights @ figures, at a temperature of one
    most_cost: float  # the cost up to which it may add bars; it may always trade them
    in_bulk: bool  # ruin whole layouts, and not a bar or two of each


@inlined
def below(count: float) -> int:
    return int(np.random.random() * count)


@inlined
def chance(probability: float) -> bool:
    return bool(np.random.random() < probability)


@inlined
def scale(least: float, most: float) -> float:
    """Return a random number between the two, as likely in one order of magnitude as in another."""
    return float(least * (most / least) ** np.random.random())
