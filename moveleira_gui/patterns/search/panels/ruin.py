"""The first half of a move: ways to take pieces off the slots, or change their stock or count."""

from moveleira_gui.patterns.jit import kernel_in_place, subroutine
from moveleira_gui.patterns.saw_time import EITHER, cycles_for

from ..annealing import below, uniform
from .edits import add_need, lift, shed, survey, sweep, touch
from .grids import LINES
from .state import AXIS, COUNT, FIRST, SHAPE, SIZE, SLACK, STOCK, TOUCHED, WANTED, WORK, PanelState
from .trees import mark_branch

# A move stops tearing once it has lifted a number of pieces in this range. That would empty a small
# job's slots every time, so it is never more than a random share of their pieces.
MOST_TEARS, LIFTED = 8, (5, 16)
FEW_SLOTS = 4  # of a small job
MOST_RIVALS = 8  # a tear takes the emptiest of up to this many more slots
# Chances: that a move starts by reshaping, and that a tear stays on the last one's slot.
RESHAPING, SAME_SLOT = 0.1, 0.25
# Chances that a tear is wide: it takes a whole slot, a piece with all the smaller ones on its slot,
# or one part from several slots. They fall on a slot of over FEW_PIECES, which seldom closes again.
WHOLE_SLOT, SMALLER, WHOLE_PART, FEW_PIECES = 0.09, 0.27, 0.05, 5.5


@subroutine
def clear(state: PanelState, row: int) -> None:
    """Lift all the row's pieces."""
    for at in range(state.heads[row, SIZE]):
        lift(state, row, at)
    state.heads[row, SIZE] = 0


@subroutine
def tear(state: PanelState, slot: int, at: int) -> None:
    """Take out the piece with some of those around it: a branch, or a line or group of a grid."""
    row, pieces = touch(state, slot), state.pieces
    if not state.groups:
        start, end = mark_branch(state, row, at)
        for k in range(start, end):
            lift(state, row, k)
    else:
        kind = below(state.seed, 5)
        column, unit = FIRST + (kind & 1), LINES if kind == 2 else 1
        for k in range(state.heads[row, SIZE]):
            shares = pieces[row, k, column] // unit == pieces[row, at, column] // unit
            if k == at or (shares and kind < 3):
                lift(state, row, k)
    sweep(state, row)


@subroutine
def _tear_smaller(state: PanelState, slot: int, at: int) -> None:
    """Take out the piece with all on its slot that are no larger, so the gaps are filled anew."""
    row, pieces, sizes = touch(state, slot), state.pieces, state.sizes
    most = sizes[pieces[row, at, SHAPE], 0] * sizes[pieces[row, at, SHAPE], 1]
    for k in range(state.heads[row, SIZE]):
        if sizes[pieces[row, k, SHAPE], 0] * sizes[pieces[row, k, SHAPE], 1] <= most:
            lift(state, row, k)
    sweep(state, row)


@subroutine
def lift_part(state: PanelState, slot: int, part: int, most: int) -> bool:
    """Take up to `most` of the part's pieces off the slot, and return whether it had any."""
    row, left = state.rows[slot], most
    for at in range(state.heads[row, SIZE] - 1, -1, -1):
        if left > 0 and state.part_of[state.pieces[row, at, SHAPE]] == part:
            row, left = touch(state, slot), left - 1
            lift(state, row, at)
    if left < most:
        sweep(state, row)
    return left < most


@subroutine
def _tear_part(state: PanelState, part: int, most: int) -> None:
    """Take the part out of a few slots, so that its demand can be shared out in another way."""
    slots = len(state.rows)
    first = below(state.seed, slots)
    for step in range(slots):
        slot = (first + step) % slots
        size = state.heads[state.rows[slot], SIZE]
        state.tally[WORK] += size
        most -= lift_part(state, slot, part, size)
        if not most:
            return


@subroutine
def _within_limits(state: PanelState) -> bool:
    """Return whether the slots keep to `max_weight`, `max_cycles` and the stock held."""
    weight, cycles = 0.0, 0
    for row in state.rows:
        count, stock = state.heads[row, COUNT], state.heads[row, STOCK]
        weight += count * state.weights[stock]
        cycles += cycles_for(count, state.stack)
        state.held[stock] -= count
    within = weight <= state.max_weight and cycles <= state.max_cycles
    for row in state.rows:
        within &= state.held[state.heads[row, STOCK]] >= 0
        state.held[state.heads[row, STOCK]] += state.heads[row, COUNT]
    state.tally[WORK] += 6 * len(state.rows)
    return within


@subroutine
def recount(state: PanelState, slot: int, change: int) -> None:
    """Add `change` sheets to the slot, and bring its parts' needs up to date."""
    row = touch(state, slot)
    state.heads[row, COUNT] += change
    for at in range(state.heads[row, SIZE]):
        add_need(state, state.pieces[row, at, SHAPE], -change)


@kernel_in_place
def drop_spare(state: PanelState, slot: int) -> None:
    """Lift the pieces that the demand can do without, or that may not be cut."""
    row = state.rows[slot]
    for at in range(state.heads[row, SIZE] - 1, -1, -1):
        part = state.part_of[state.pieces[row, at, SHAPE]]
        if -state.need[part] >= min(state.heads[row, COUNT], state.extra[part] + 1):
            lift(state, row, at)
    sweep(state, row)


@subroutine
def _reshape(state: PanelState) -> bool:
    """Move sheets between slots, or give slots other stock; return whether that is allowed."""
    seed, slots = state.seed, len(state.rows)
    giver, taker = below(seed, slots), below(seed, slots)
    if len(state.rooms) > 1 and (state.stack == 1 or uniform(seed) < 0.5):
        for slot in (giver, taker):
            row = touch(state, slot)
            clear(state, row)
            state.heads[row, STOCK] = below(seed, len(state.rooms))
        return _within_limits(state)
    spare = state.heads[state.rows[giver], COUNT] - 1
    change = 1 + int(uniform(seed) ** 4 * spare)
    gives = giver != taker or uniform(seed) < 0.3
    if gives:
        if not spare:
            return False
        recount(state, giver, -change)
    if giver != taker or not gives:
        recount(state, taker, change)
        drop_spare(state, taker)
    return _within_limits(state)


@subroutine
def _loose_slot(state: PanelState) -> int:
    """Return a random slot, mostly one with much slack, since a full sheet has little to gain."""
    rows, figures = state.rows, state.figures
    slot = below(state.seed, len(rows))
    for _ in range(below(state.seed, min(MOST_RIVALS, len(rows) // 2) + 1)):
        rival = below(state.seed, len(rows))
        slot = rival if figures[rows[rival], SLACK] > figures[rows[slot], SLACK] else slot
    return slot


@subroutine
def _lifted(state: PanelState) -> int:
    """Return how many pieces the move has taken off the slots so far."""
    lifted = 0
    for k in range(state.tally[TOUCHED]):
        row = state.rows[state.touched[k]]
        lifted += state.heads[row ^ 1, SIZE] - state.heads[row, SIZE]
    return lifted


@subroutine
def _tear_somehow(state: PanelState, slot: int) -> None:
    """Make one tear of a random kind, at a random piece of the slot."""
    seed, row = state.seed, state.rows[slot]
    size = state.heads[row, SIZE]
    at, chance = below(seed, size), uniform(seed) * max(size / FEW_PIECES, 1.0)
    if not size or chance < WHOLE_SLOT:
        clear(state, touch(state, slot))
    elif chance < WHOLE_SLOT + SMALLER:
        _tear_smaller(state, slot, at)
    elif chance < WHOLE_SLOT + SMALLER + WHOLE_PART:
        part = state.part_of[state.pieces[row, at, SHAPE]]
        if state.tally[WANTED] and uniform(seed) < 0.3:
            part = state.wanted[below(seed, state.tally[WANTED])]
        _tear_part(state, part, 1 + below(seed, 3))
    else:
        tear(state, slot, at)


@subroutine
def ruin(state: PanelState) -> bool:
    """Take pieces off a few slots at random, sometimes after changing their stock or counts.

    Return False if that change passes a limit: the move must then be undone.
    """
    seed = state.seed
    if state.reshape and uniform(seed) < RESHAPING and not _reshape(state):
        return False
    slot, enough = below(seed, len(state.rows)), LIFTED[0] + below(seed, LIFTED[1] - LIFTED[0] + 1)
    if len(state.rows) <= FEW_SLOTS:
        placed = 0
        for row in state.rows:
            placed += state.heads[row, SIZE]
        enough = min(enough, 1 + below(seed, placed))
    for _ in range(2 + below(seed, MOST_TEARS - 1)):
        if uniform(seed) > SAME_SLOT:
            slot = _loose_slot(state)
        _tear_somehow(state, slot)
        if _lifted(state) >= enough:
            break
    for k in range(state.tally[TOUCHED]):
        row = state.rows[state.touched[k]]
        if not state.heads[row, SIZE] and state.times.first_axis == EITHER:
            state.heads[row, AXIS] = below(seed, 2)
        if state.is_damaged[state.heads[row, STOCK]]:
            shed(state, row)  # what is left has closed up, perhaps onto a defect
        survey(state, row)
    return True
