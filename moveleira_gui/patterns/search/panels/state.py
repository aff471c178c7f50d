"""The state of the search: slots, each one layout with a stock and a repeat count.

A layout is elastic. It holds only which pieces share a strip or a cell, so a strip widens when a
wider piece joins it. A survey of a layout lists its spots, where one more piece could go.
Each slot has two rows in the tables: a move writes the spare one, and is undone by switching back.

Lengths are in µm, held as floats, with one kerf each as in a `Job`. Penalties and the energy are in
sheets: the parts' values are scaled so that the demand is worth its area in sheets.
"""

import math
from typing import NamedTuple

from moveleira_gui.patterns.jit import Array, inlined
from moveleira_gui.patterns.saw_time import SawTimes

# Columns of `PanelState.heads`: the layout's pieces, the sheets that it cuts, their stock, the axis
# along which its first strips or groups follow each other, and its spots.
SIZE, COUNT, STOCK, AXIS, SPOTS = range(5)
# Columns of `figures`: what the leftovers are worth, the largest offcut's area, upper limits on the
# size of a piece that still fits, and a cycle's minutes, which only `edits.clock` fills in.
# SLACK is WORTH plus a share of what the leftovers would be worth in one piece.
WORTH, OFFCUT, MOST_AREA, MOST_X, MOST_Y, MINUTES, SLACK = range(7)
# Columns of `pieces`. The last two say where a piece stands: see `trees` and `grids`.
SHAPE, FIRST, SECOND = range(3)
# Columns of `spots`; pairs are x then y. A piece up to FREE fits as things stand. One up to
# MOST fits by stretching into a leftover that is SUPPLY long and SPAN across.
MOST, FREE, SUPPLY, SPAN = 0, 2, 4, 6
# WAY is the axis along which the piece is added, or `grids.NEW`. OPEN says whether the sliver
# beside the piece is usable. The last two say where it goes in `pieces`.
WAY, OPEN, AT_FIRST, AT_SECOND = 8, 9, 10, 11
SPOT_COLUMNS = 12
# Entries of `tally`: the lengths of `touched` and `wanted`, the steps of work, and the moves made.
TOUCHED, WANTED, WORK, MOVES = range(4)


class PanelState(NamedTuple):
    """All that the panel search reads and writes: the job, the rules and the slots' layouts."""

    sizes: Array  # (shapes, 2): length and width
    part_of: Array  # (shapes,)
    shapes_from: Array  # (parts + 1,): a part's shapes run from its entry to the next part's
    rooms: Array  # (stocks, 2): length and width
    weights: Array  # (stocks,): `Job.weights`
    held: Array  # (stocks,): sheets
    is_damaged: Array  # (stocks,)
    defects: Array  # `Job.defects`
    stages: int  # 0 for the n-group families
    groups: int  # 0 for the other families
    tee: bool  # the last two of three groups stand across the first
    extra: Array  # (parts,): the most pieces beyond the need
    windows: Array  # (slots, parts): the parts that a slot may take; no rows if it may take any
    times: SawTimes
    minute_weight: float  # what a minute of the saw weighs against the penalties
    stack: int  # the most sheets in one cycle
    reshape: bool  # slots may change their counts and stock, within the next two limits
    max_weight: float
    max_cycles: int
    gather: bool  # the largest offcut counts too
    sheet_area: float  # of the largest stock among the first slots
    smallest: float  # the shortest side of any piece
    kerf: float
    least_offcut: tuple[float, float]  # its short side and its long one
    need: Array  # (parts,): the pieces that have no place; below zero with surplus
    penalty: Array  # (parts,): for one piece left out
    wanted: Array  # (parts + 1,): a list of the parts that may be in need, each once
    is_listed: Array  # (parts,): whether the part is in `wanted`
    rows: Array  # (slots,): each slot's present row, 2 * slot or the next
    touched: Array  # (slots,): a list of the slots that this move changed
    is_touched: Array  # (slots,)
    heads: Array  # (2 * slots, 5)
    figures: Array  # (2 * slots, 7)
    pieces: Array  # (2 * slots, most pieces, 3)
    spots: Array  # (2 * slots, most spots, SPOT_COLUMNS)
    scratch: Array  # (nodes or lines, NODE_COLUMNS): one layout, measured by `trees` or `grids`
    places: Array  # (most pieces, 3): scratch for the count of cuts and turns
    counting: Array  # more scratch for that count, from `new_table`
    tally: Array  # (4,)
    seed: Array  # (1,)


@inlined
def worth(area: float) -> float:
    """Return a leftover's worth, area^1.5. It is convex, so one large one beats two small ones."""
    return area * math.sqrt(area)


@inlined
def note_offcut(state: PanelState, row: int, length: float, width: float) -> None:
    """Record a leftover as the row's largest offcut, if it is that and is large enough to keep."""
    short, long = min(length, width) - state.kerf, max(length, width) - state.kerf
    if short >= state.least_offcut[0] and long >= state.least_offcut[1]:
        state.figures[row, OFFCUT] = max(state.figures[row, OFFCUT], short * long)


@inlined
def note_spot(figures: Array, row: int, length: float, width: float) -> None:
    """Raise the row's limits on the size of a piece that still fits, to cover this spot."""
    figures[row, MOST_AREA] = max(figures[row, MOST_AREA], length * width)
    figures[row, MOST_X] = max(figures[row, MOST_X], length)
    figures[row, MOST_Y] = max(figures[row, MOST_Y], width)
