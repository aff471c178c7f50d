"""The second half of a move: each missing piece goes where the leftovers lose the least worth.

It is a greedy best fit, with noise in the order of the parts and in the cost of each spot. A `spot`
is a row of `PanelState.spots`, and `sizes` is `PanelState.sizes`.
"""

import math

from moveleira_gui.patterns.jit import Array, inlined, subroutine

from ..annealing import below, uniform
from .around import lay_around
from .edits import put
from .grids import NEW
from .state import (
    AT_FIRST,
    AT_SECOND,
    COUNT,
    FREE,
    MOST,
    MOST_AREA,
    MOST_X,
    MOST_Y,
    OPEN,
    SIZE,
    SPAN,
    SPOTS,
    STOCK,
    SUPPLY,
    WANTED,
    WAY,
    WORK,
    PanelState,
    worth,
)

# The most noise, in the order of the parts and in the cost of a spot; each move draws its own.
ORDER_NOISE, COST_NOISE = 1.5, 1.3
# Chances: that the best spot is passed over, and that another part goes before a part's next piece.
BLINK, INTERLEAVE = 0.02, 0.12
# When the saw's minutes count: how much worse a spot may seem if its piece needs a trimming cut.
MOST_TRIM_WEIGHT = 20.0
# A leftover beside a piece counts for more than its worth, as it takes small pieces at no loss of
# strip. A piece as wide as its strip is given a share of its own worth, as it leaves no sliver.
BESIDE, SAME_WIDTH = 1.3, 0.35


@inlined
def _stretch(spot: Array, axis: int, by: float, span: float) -> float:
    """Return the worth lost by widening a spot into the leftover next to it, or further."""
    taken, supply = by * span, spot[SUPPLY + axis] * span
    if taken <= supply:
        return worth(supply) - worth(supply - taken)
    return worth(2 * taken)


@inlined
def worth_lost(spot: Array, sizes: Array, shape: int) -> float:
    """Estimate the worth that the leftovers lose if a piece of the shape takes the spot.

    A very good fit may come out below zero.
    """
    if spot[WAY] == NEW:
        length, width = max(spot[FREE], sizes[shape, 0]), max(spot[FREE + 1], sizes[shape, 1])
        cost = worth(spot[FREE] * spot[FREE + 1])
        for axis in range(2):
            by = sizes[shape, axis] - spot[FREE + axis]
            if by > 0:
                cost += 2 * _stretch(spot, axis, by, max(spot[SPAN + axis], sizes[shape, 1 - axis]))
        return cost * (length * width / (sizes[shape, 0] * sizes[shape, 1])) ** 2
    way = int(spot[WAY])
    along, across = sizes[shape, way], sizes[shape, 1 - way]
    free, wide = spot[FREE + way], spot[FREE + 1 - way]
    cost = worth(free * wide)
    if along <= free:
        cost -= worth((free - along) * max(wide, across))
    else:
        cost += _stretch(spot, way, along - free, spot[SPAN + way])
    if across > wide:
        cost += _stretch(spot, 1 - way, across - wide, spot[SPAN + 1 - way])
    elif across == wide:
        cost -= SAME_WIDTH * worth(along * across)
    elif spot[OPEN]:
        cost -= BESIDE * worth(along * (wide - across))
    return cost


@inlined
def _needs_trimming(spot: Array, sizes: Array, shape: int) -> bool:
    """Return whether the piece differs in size from its strip, or from a grid's line in use."""
    if spot[WAY] == NEW:
        return bool(0 < spot[FREE] != sizes[shape, 0] or 0 < spot[FREE + 1] != sizes[shape, 1])
    across = 1 - int(spot[WAY])
    return bool(spot[FREE + across] != sizes[shape, across])


@subroutine
def _way_around(state: PanelState, row: int, spot: Array, shape: int) -> int:
    """Return a way to step aside with which the piece fits at a spot of a damaged sheet, or -1."""
    first = below(state.seed, 2)
    for way in (first, 1 - first):
        if lay_around(state, row, shape, int(spot[AT_FIRST]), int(spot[AT_SECOND]), way):
            return way
    return -1


@subroutine
def _place(state: PanelState, part: int, noise: float, trim_weight: float) -> bool:
    """Put one piece of the part at its best spot, and return whether there was any.

    Now and then the best spot is passed over.
    """
    sizes, heads, figures, spots = state.sizes, state.heads, state.figures, state.spots
    first, last, need = state.shapes_from[part], state.shapes_from[part + 1], state.need[part]
    area, short = sizes[first, 0] * sizes[first, 1], min(sizes[first, 0], sizes[first, 1])
    least, best_slot, best_spot, best_shape, work = math.inf, -1, 0, 0, len(state.rows) + 10
    best_way = 0
    for slot in range(len(state.rows)):
        row = state.rows[slot]
        narrowest = min(figures[row, MOST_X], figures[row, MOST_Y])
        if figures[row, MOST_AREA] < area or narrowest < short:
            continue
        count = heads[row, COUNT]
        if count - need > state.extra[part] or heads[row, SIZE] == state.pieces.shape[1]:
            continue
        if len(state.windows) and not state.windows[slot, part]:
            continue
        overshoot = count / min(count, need) - 1
        work += 2 + 2 * heads[row, SPOTS]
        for k in range(heads[row, SPOTS]):
            spot = spots[row, k]
            for shape in range(first, last):
                if sizes[shape, 0] <= spot[MOST] and sizes[shape, 1] <= spot[MOST + 1]:
                    work += 6
                    cost = worth_lost(spot, sizes, shape) * (1 + noise * uniform(state.seed))
                    cost += abs(cost) * overshoot
                    if trim_weight and _needs_trimming(spot, sizes, shape):
                        cost = (max(cost, 0.0) + 0.1 * worth(area)) * (1 + trim_weight)
                    if cost < least and (best_slot < 0 or uniform(state.seed) > BLINK):
                        way = 0
                        if state.is_damaged[heads[row, STOCK]]:
                            way = _way_around(state, row, spot, shape)
                        if way >= 0:
                            least, best_slot, best_spot = cost, slot, k
                            best_shape, best_way = shape, way
    state.tally[WORK] += work
    if best_slot >= 0:
        put(state, best_slot, best_spot, best_shape, best_way)
    return best_slot >= 0


@subroutine
def recreate(state: PanelState, keys: Array, most: float) -> float:
    """Put the parts in need back, mostly the dearest first; return the penalty of what stays out.

    It gives up once that passes `most`. `keys` (parts,) is scratch.
    """
    wanted, count, seed = state.wanted, state.tally[WANTED], state.seed
    disorder = ORDER_NOISE * uniform(seed) ** 2
    noise = COST_NOISE * uniform(seed) ** 2
    trim_weight = MOST_TRIM_WEIGHT * uniform(seed) ** 3 if state.minute_weight else 0.0
    for k in range(count):
        keys[k] = state.penalty[wanted[k]] * math.exp(disorder * uniform(seed))
    left_out, done = 0.0, 0
    while done < count and left_out <= most:
        best = done
        for k in range(done + 1, count):
            best = k if keys[k] > keys[best] else best
        state.tally[WORK] += 5 + (count - done) // 2
        wanted[done], wanted[best] = wanted[best], wanted[done]
        keys[done], keys[best] = keys[best], keys[done]
        part = wanted[done]
        if state.need[part] > 0 and _place(state, part, noise, trim_weight):
            if uniform(seed) < INTERLEAVE:
                keys[done] *= uniform(seed)
        else:
            left_out += max(state.need[part], 0) * state.penalty[part]
            done += 1
    return left_out
