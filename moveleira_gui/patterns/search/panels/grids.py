"""n-group layouts: each piece names its column and its row, in one of up to three groups.

A line is a column or a row of a grid, and is as wide as its widest piece. A piece's two lines are
FIRST and SECOND in `PanelState.pieces`. Groups follow each other along the layout's axis. In a T,
the last two stand across it instead.
"""

from moveleira_gui.patterns.jit import Array, kernel_in_place, subroutine

from .state import (
    AT_FIRST,
    AXIS,
    FIRST,
    FREE,
    MOST,
    OPEN,
    SECOND,
    SHAPE,
    SIZE,
    SPAN,
    SPOTS,
    STOCK,
    SUPPLY,
    WAY,
    WORTH,
    PanelState,
    note_offcut,
    note_spot,
    worth,
)

# A group's columns are numbered from group * LINES, and so are its rows. One word holds a bit for
# each row of a column.
LINES = 50
# Columns of `PanelState.scratch`, x then y. For a line: its size, and a column's taken rows. At a
# group's number: its content, its lines in use, the room it has to grow in, and its corner.
LINE, TAKEN, CONTENT, TOP, SLACK, CORNER = 0, 2, 3, 5, 7, 9
NEW = 2  # the way of a spot in a grid: its cell is never split


@subroutine
def _measure(state: PanelState, row: int) -> None:
    """Write into `scratch` the size of each line, and each group's content, slack and corner."""
    table, pieces, groups = state.scratch, state.pieces, state.groups
    axis, stock = state.heads[row, AXIS], state.heads[row, STOCK]
    for group in range(3):
        for k in range(2):
            table[group, CONTENT + k] = table[group, CORNER + k] = 0
            table[group, TOP + k] = group * LINES
    for at in range(state.heads[row, SIZE]):
        group = pieces[row, at, FIRST] // LINES
        for k in range(2):
            line, size = pieces[row, at, FIRST + k], state.sizes[pieces[row, at, SHAPE], k]
            for new in range(int(table[group, TOP + k]), line + 1):
                table[new, LINE + k], table[group, TOP + k] = 0, new + 1
                if k == 0:
                    table[new, TAKEN] = 0
            if size > table[line, LINE + k]:
                table[group, CONTENT + k] += size - table[line, LINE + k]
                table[line, LINE + k] = size
        table[pieces[row, at, FIRST], TAKEN] += 1 << (pieces[row, at, SECOND] - group * LINES)
    along, across = CONTENT + axis, CONTENT + 1 - axis
    rest = state.rooms[stock, axis] - table[0, along]
    table[1, CORNER + axis] = table[2, CORNER + axis] = table[0, along]
    for group in range(groups):
        table[group, SLACK + axis] = rest - table[1, along] - table[2, along]
        table[group, SLACK + 1 - axis] = state.rooms[stock, 1 - axis] - table[group, across]
    if not state.tee:
        table[2, CORNER + axis] += table[1, along]
        return
    table[0, SLACK + axis] = rest - max(table[1, along], table[2, along])
    table[2, CORNER + 1 - axis] = table[1, across]
    for group in range(1, 3):
        table[group, SLACK + axis] = rest - table[group, along]
        table[group, SLACK + 1 - axis] -= table[3 - group, across]


@subroutine
def _leftovers(state: PanelState, row: int) -> None:
    """Note the worth and the offcuts of the sheet's end, and of what lies beside each group."""
    table, axis = state.scratch, state.heads[row, AXIS]
    across, end = state.rooms[state.heads[row, STOCK], 1 - axis], table[0, SLACK + axis]
    pair = max(table[1, CONTENT + axis], table[2, CONTENT + axis])
    for group in range(-1, state.groups):
        length, width = end, across
        if group >= 0:
            length, width = table[group, CONTENT + axis], table[group, SLACK + 1 - axis]
        if group > 0 and state.tee:
            length = pair
            if group == 2:
                shorter = 1 if table[1, CONTENT + axis] < pair else 2
                length = pair - table[shorter, CONTENT + axis]
                width = table[shorter, CONTENT + 1 - axis]
        state.figures[row, WORTH] += worth(length * width)
        note_offcut(state, row, length, width)


@subroutine
def survey_grid(state: PanelState, row: int) -> int:
    """Write the row's spots and the worth of its leftovers, and return the work done.

    Each empty cell is a spot, in the lines that there are and in one more each way.
    """
    table, spots, smallest = state.scratch, state.spots, state.smallest
    _measure(state, row)
    _leftovers(state, row)
    found, work = 0, 6 + state.heads[row, SIZE]
    for group in range(state.groups):
        first = group * LINES
        for k in range(2):
            top = int(table[group, TOP + k])
            if top < first + LINES:
                table[top, LINE + k], table[group, TOP + k] = 0, top + 1
        last_column, last_row = int(table[group, TOP]), int(table[group, TOP + 1])
        new_column = True
        for column in range(first, last_column):
            length = table[column, LINE]
            if not length:
                if not new_column:
                    continue
                new_column = False
            taken, new_row = int(table[column, TAKEN]) if length else 0, True
            if length + table[group, SLACK] < smallest:
                continue
            for line in range(first, last_row):
                width = table[line, LINE + 1]
                if taken >> (line - first) & 1 or not (width or new_row):
                    continue
                new_row &= width > 0
                state.figures[row, WORTH] += worth(length * width)
                if width + table[group, SLACK + 1] < smallest or found == spots.shape[1]:
                    continue
                spot = spots[row, found]
                spot[FREE], spot[FREE + 1], spot[WAY], spot[OPEN] = length, width, NEW, 0
                spot[AT_FIRST], spot[AT_FIRST + 1] = column, line
                for k in range(2):
                    spot[MOST + k] = spot[FREE + k] + table[group, SLACK + k]
                    spot[SUPPLY + k] = table[group, SLACK + k]
                    spot[SPAN + k] = table[group, CONTENT + 1 - k]
                note_spot(state.figures, row, spot[MOST], spot[MOST + 1])
                found += 1
    state.heads[row, SPOTS] = found
    return work + found // 2


@kernel_in_place
def place_grid(state: PanelState, row: int, places: Array) -> None:
    """Write the (shape, x, y) of the row's pieces into `places`, which is (pieces, 3), in µm."""
    table, pieces = state.scratch, state.pieces
    _measure(state, row)
    for at in range(state.heads[row, SIZE]):
        group = pieces[row, at, FIRST] // LINES
        places[at, 0] = pieces[row, at, SHAPE]
        for k in range(2):
            places[at, 1 + k] = table[group, CORNER + k]
            for line in range(group * LINES, pieces[row, at, FIRST + k]):
                places[at, 1 + k] += table[line, LINE + k]
