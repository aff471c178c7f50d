"""The state of the search: slots, each one layout with a stock and a repeat count.

A layout is elastic. It holds only which pieces share a strip or a cell, so a strip widens when a
wider piece joins it. A survey of a layout lists its spots, where one more piece could go.
Each slot has two rows in the tables: a move writes the spare one, and is undone by switching back.
"""

import math
from typing import NamedTuple

from moveleira_gui.patterns.jit import Array, inlined
from moveleira_gui.patterns.saw_time import SawTimes

# Columns of `PanelState.heads`.
SIZE, COUNT, STOCK, AXIS, SPOTS = range(5)
# Columns of `figures`: what the leftovers are worth, the largest offcut, and upper limits on
# the size of a piece that still fits. Only a search with `minute_weight` fills in a cycle's minutes.
WORTH, OFFCUT, MOST_AREA, MOST_X, MOST_Y, MINUTES = range(6)
# Columns of `pieces`. The last two say where a piece stands: see `trees` and `grids`.
SHAPE, FIRST, SECOND = range(3)
# Columns of `spots`; pairs are x then y. A piece up to FREE fits as things stand. One up to
# MOST fits by stretching into a leftover that is SUPPLY long and SPAN across.
MOST, FREE, SUPPLY, SPAN = 0, 2, 4, 6
WAY, OPEN, AT_FIRST, AT_SECOND = 8, 9, 10, 11  # OPEN: whether the sliver beside the piece is usable
SPOT_COLUMNS = 12
# Entries of `tally`.
TOUCHED, WANTED, WORK, MOVES = range(4)


class PanelState(NamedTuple):
    sizes: Array  # of each shape
    part_of: Array
    shapes_from: Array  # a part's shapes run from its entry to the next part's
    rooms: Array
    weights: Array
    held: Array
    stages: int  # 0 for the n-group families
    groups: int
    tee: bool
    extra: Array  # the most pieces of each part beyond its need
    windows: Array  # the parts that each slot may take; it has no rows if they may take any
    times: SawTimes
    minute_weight: float  # what a minute of the saw weighs against the penalties
    stack: int
    reshape: bool  # slots may change their counts and stock, within the next two limits
    max_weight: float
    max_cycles: int
    gather: bool  # the largest offcut counts too
    sheet_area: float
    smallest: float  # side of any piece
    kerf: float
    least_offcut: tuple[float, float]  # its short side and its long one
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
    places: Array  # these two are scratch for the count of cuts and turns
    counting: Array
    tally: Array
    seed: Array


@inlined
def worth(area: float) -> float:
    """Convex, so that one large leftover beats two small ones."""
    return area * math.sqrt(area)


@inlined
def note_offcut(state: PanelState, row: int, length: float, width: float) -> None:
    short, long = min(length, width) - state.kerf, max(length, width) - state.kerf
    if short >= state.least_offcut[0] and long >= state.least_offcut[1]:
        state.figures[row, OFFCUT] = max(state.figures[row, OFFCUT], short * long)


@inlined
def note_spot(figures: Array, row: int, length: float, width: float) -> None:
    figures[row, MOST_AREA] = max(figures[row, MOST_AREA], length * width)
    figures[row, MOST_X] = max(figures[row, MOST_X], length)
    figures[row, MOST_Y] = max(figures[row, MOST_Y], width)
