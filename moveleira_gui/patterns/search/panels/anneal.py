"""The search's loop. Energy is the penalty of the pieces left out, less the leftovers' worth.

With minute_weight, the saw's minutes count too.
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
    TOUCHED,
    WANTED,
    WORK,
    WORTH,
    PanelState,
    worth,
)

# Against a piece's area. Their slopes add up to less than one, so leaving a piece out never pays.
LEFTOVERS, GATHERING = 0.33, 0.3
# A part that stays out grows dearer, until another gives way to it. Then its penalty fades again.
MOVES_PER_RISE, RISE, FADE = 200, 0.012, 0.02
HOPE = 0.1  # of the minutes of the slots that a move touches


@subroutine
def left_out(state: PanelState) -> float:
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
    """What the move so far has added to the worth of the leftovers."""
    gain = 0.0
    for k in range(state.tally[TOUCHED]):
        row = state.rows[state.touched[k]]
        gain += state.heads[row, COUNT] * state.figures[row, WORTH]
        gain -= state.heads[row ^ 1, COUNT] * state.figures[row ^ 1, WORTH]
    gain *= LEFTOVERS / worth(state.sheet_area)
    if state.gather:
        gain += GATHERING * (largest_offcut(state) - offcut) / state.sheet_area
    return gain


@subroutine
def _minutes(state: PanelState, row: int) -> float:
    cycles = cycles_for(state.heads[row, COUNT], state.stack)
    return (state.times.setup + cycles * state.figures[row, MINUTES]) * (state.heads[row, SIZE] > 0)


@kernel_in_place
def merit(state: PanelState) -> float:
    """What a search goes on raising once all fits: with minute_weight, minus its minutes."""
    if not state.minute_weight:
        return largest_offcut(state)
    minutes = 0.0
    for row in state.rows:
        minutes += _minutes(state, row)
    return -minutes


@subroutine
def _time_saved(state: PanelState, is_done: bool) -> float:
    """By the move, in penalties. Before the pieces are back, the most that is hoped for."""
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
    """True as soon as every piece is placed with a merit above the goal."""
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
