"""The panel search's loop: ruin, recreate, and keep the move by the rule of simulated annealing.

The slots' sheets are given, so pieces may be left out, and the search tries to fit them all. With A
for a sheet's area, it lowers the energy

      sum over parts of  penalty * pieces left out
    - LEFTOVERS * sum over the leftovers of all sheets of  (area / A)^1.5
    - LEFTOVERS * IN_ONE_PIECE * sum over sheets of  (empty area / A)^1.5
    - GATHERING * the largest offcut's area / A      (only with `gather`)
    + minute_weight * the saw's minutes.

The second term favours a few large leftovers, into which a missing piece may later fit. The third
draws the waste onto a few sheets, where moves can join it.
"""

from moveleira_gui.patterns.jit import Array, kernel_in_place, subroutine
from moveleira_gui.patterns.pricing.blocks import NO, YES
from moveleira_gui.patterns.saw_time import cycles_for

from ..annealing import tolerance
from .edits import clock, settle
from .recreate import recreate
from .ruin import ruin
from .state import (
    COUNT,
    MINUTES,
    MOVES,
    OFFCUT,
    SIZE,
    SLACK,
    TOUCHED,
    WANTED,
    WORK,
    PanelState,
    worth,
)

# Weights against a piece's area. Their slopes sum to under one, so leaving a piece out never pays.
LEFTOVERS, GATHERING = 0.29, 0.3
# A part that stays out grows dearer, until another gives way to it. Then its penalty fades again.
MOVES_PER_RISE, RISE, FADE = 200, 0.03, 0.017
HOPE = 0.1  # the share of its slots' minutes that a move may hope to save


@subroutine
def left_out(state: PanelState) -> float:
    """Return the penalty of all the pieces that have no place."""
    total = 0.0
    for k in range(state.tally[WANTED]):
        total += state.need[state.wanted[k]] * state.penalty[state.wanted[k]]
    return total


@kernel_in_place
def largest_offcut(state: PanelState) -> float:
    largest = 0.0
    for row in state.rows:
        largest = max(largest, state.figures[row, OFFCUT])
    return largest


@subroutine
def _gain(state: PanelState, offcut: float) -> float:
    """Return what the move has added to the leftovers' worth.

    `offcut` is the largest offcut's area before the move.
    """
    gain = 0.0
    for k in range(state.tally[TOUCHED]):
        row = state.rows[state.touched[k]]
        gain += state.heads[row, COUNT] * state.figures[row, SLACK]
        gain -= state.heads[row ^ 1, COUNT] * state.figures[row ^ 1, SLACK]
    gain *= LEFTOVERS / worth(state.sheet_area)
    if state.gather:
        gain += GATHERING * (largest_offcut(state) - offcut) / state.sheet_area
    return gain


@subroutine
def _minutes(state: PanelState, row: int) -> float:
    """Return the minutes of the row's set-up and cycles, or 0 if it has no pieces."""
    cycles = cycles_for(state.heads[row, COUNT], state.stack)
    return (state.times.setup + cycles * state.figures[row, MINUTES]) * (state.heads[row, SIZE] > 0)


@kernel_in_place
def merit(state: PanelState) -> float:
    """Return what a search goes on raising once every piece fits.

    That is the largest offcut's area or, with a `minute_weight`, minus the saw's minutes.
    """
    if not state.minute_weight:
        return largest_offcut(state)
    minutes = 0.0
    for row in state.rows:
        minutes += _minutes(state, row)
    return -minutes


@subroutine
def _time_saved(state: PanelState, is_done: bool) -> float:
    """Return the minutes that the move saves, times `minute_weight`.

    Until the pieces are back (`is_done`), it is the most that is hoped for.
    """
    saved = 0.0
    for k in range(state.tally[TOUCHED]):
        row = state.rows[state.touched[k]]
        if is_done:
            clock(state, row)
            saved += _minutes(state, row ^ 1) - _minutes(state, row)
        else:
            saved += HOPE * _minutes(state, row ^ 1)
    return state.minute_weight * saved


@kernel_in_place
def anneal(
    state: PanelState, keys: Array, base: Array, work: int, temperature: float, goal: float
) -> bool:
    """Anneal at one temperature, and return True once all pieces fit with a merit above `goal`.

    Return False when `tally[WORK]` reaches `work`. `base` (parts,) holds the values to which the
    penalties fade back, and `keys` (parts,) is scratch.
    """
    penalty, offcut = left_out(state), largest_offcut(state)
    while state.tally[WORK] < work:
        if not state.tally[WANTED] and merit(state) > goal:
            return True
        state.tally[WORK] += 60
        state.tally[MOVES] += 1
        if state.tally[MOVES] % MOVES_PER_RISE == 0:
            for part in range(len(base)):
                state.penalty[part] += (base[part] - state.penalty[part]) * FADE
                if state.need[part] > 0:
                    state.penalty[part] += base[part] * RISE
            penalty = left_out(state)
        allowed = penalty + tolerance(state.seed, temperature)
        keep = ruin(state)
        if keep:
            most = allowed + _gain(state, offcut)
            most += _time_saved(state, NO) if state.minute_weight else 0.0
            new = recreate(state, keys, most)
            keep = new <= most
            allowed += _time_saved(state, YES) if keep and state.minute_weight else 0.0
            keep = keep and new <= allowed + _gain(state, offcut)
            if keep:
                penalty = new
        settle(state, keep)
        if keep and state.gather:
            offcut = largest_offcut(state)
    return False
