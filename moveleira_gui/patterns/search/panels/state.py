"""The state of the search: slots, each one layout with a stock and a repeat count.

A layout is elastic. It holds only which pieces share a strip or a cell, so a strip widens when a
wider piece joins it. A survey of a layout lists its spots, where one more piece could go.
Each slot has two rows in the tables: a move writes the spare one, and is undone by switching back.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from moveleira_gui.patterns.jit import Array, inlined

# Columns of `PanelState.heads`.
SIZE, COUNT, STOCK, AXIS, SPOTS = range(5)
# Columns of `figures`: what the leftovers are worth, the largest offcut, and upper limits on
# the size of a piece that still fits.
WORTH, OFFCUT, MOST_AREA, MOST_X, MOST_Y = range(5)
# Columns of `pieces`. The last two say where a piece stands: see `trees` and `grids`.
SHAPE, FIRST, SECOND = range(3)
# Columns of `spots`; pairs are x then y. A piece up to FREE fits as things stand. One up to
# MOST fits by stretching into a leftover that is SUPPLY long and SPAN across.
MOST, FREE, SUPPLY, SPAN = 0, 2, 4, 6
WAY, OPEN, AT_FIRST, AT_SECOND = 8, 9, 10, 11  # OPEN: whether the sliver beside the piece is usable
SPOT_COLUMNS = 12
# Entries of `PanelState.rules`.
STAGES, GROUPS, TEE, SURPLUS, STACK, MAX_CYCLES, RESHAPE, GATHER = range(8)
# Entries of `PanelState.measures`.
SHEET, SMALLEST, KERF, OFFCUT_SHORT, OFFCUT_LONG, MAX_WEIGHT = range(6)
# Entries of `tally`.
TOUCHED, WANTED, WORK, MOVES = range(4)


class PanelState(NamedTuple):
    sizes: Array  # of each shape
    part_of: Array
    shapes_from: Array  # a part's shapes run from its entry to the next part's
    rooms: Array
    weights: Array
    held: Array
    rules: Array
    measures: Array
    need: Array  # of each part; below zero with surplus
    penalty: Array  # for one piece left out
    wanted: Array  # the parts that may be in need, each once
    is_listed: Array
    rows: Array  # each slot's row, 2 * slot or the next
    touched: Array  # the slots that this move changed
    is_touched: Array
    heads: Array
    figures: Array
    pieces: Array
    spots: Array
    scratch: Array
    tally: Array
    seed: Array


@inlined
def uniform(seed: Array) -> float:
    """Marsaglia's xorshift: its state is the state's, so threads and resumed runs repeat."""
    state = seed[0]
    state ^= state << np.uint64(13)
    state ^= state >> np.uint64(7)
    state ^= state << np.uint64(17)
    seed[0] = state
    return np.int64(state >> np.uint64(11)) * 2.0**-53


@inlined
def below(seed: Array, limit: int) -> int:
    return int(uniform(seed) * limit)


@inlined
def worth(area: float) -> float:
    """Convex, so that one large leftover beats two small ones."""
    return area * math.sqrt(area)


@inlined
def note_offcut(figures: Array, measures: Array, row: int, length: float, width: float) -> None:
    short, long = min(length, width) - measures[KERF], max(length, width) - measures[KERF]
    if short >= measures[OFFCUT_SHORT] and long >= measures[OFFCUT_LONG]:
        figures[row, OFFCUT] = max(figures[row, OFFCUT], short * long)


@inlined
def note_spot(figures: Array, row: int, length: float, width: float) -> None:
    figures[row, MOST_AREA] = max(figures[row, MOST_AREA], length * width)
    figures[row, MOST_X] = max(figures[row, MOST_X], length)
    figures[row, MOST_Y] = max(figures[row, MOST_Y], width)
