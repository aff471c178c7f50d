"""The rebuilding of a bar plan: pooled pieces go on pooled bars, one layout at a time.

Each step tries several repeat counts. For each, a knapsack finds the pattern that cuts the most,
finishes the most parts and wastes the least. The pooled bars can spare only so much length, and
only so much of the LP's duals, so a pattern that wastes more than that is never taken. How these
merits are weighed is drawn anew for every rebuild: no one setting suits all orders.
"""

import numpy as np

from moveleira_gui.patterns.jit import Array, inlined, subroutine

from .state import (
    BARS,
    BEST,
    DENSITY,
    DUAL,
    EACH,
    LAST,
    LENGTH,
    LOSS,
    MOST,
    NEED,
    ORDER,
    PIECES,
    SCRAP,
    STOCK,
    TAKEN,
    Aim,
    BarInstance,
    below,
    chance,
    scale,
)

FORCED = 100.0  # a bonus that outweighs all others
MOST_TRIALS = 150.0  # for one layout
MOST_WORK = 3_000_000  # for one rebuild


@subroutine
def _fill(
    counts: Array, values: Array, parts: int, room: int, least: tuple[int, float], steps: int
) -> tuple[float, int]:
    """Find one bar's best pattern by branch and bound, and write it in the row BEST of `counts`.

    Return its worth, or -1 if there is none, and the work. The search takes the parts in ORDER and
    stops after about `steps`. A piece is worth EACH, and the one that reaches MOST is worth LAST
    more. `least` is the length and the sum of duals that a pattern must hold.
    """
    best, worth, duals, load, level, work = -1.0, 0.0, 0.0, 0, 0, 0
    while level >= 0 and work <= steps:
        while level < parts:
            part, taken = counts[ORDER, level], 0
            length = counts[LENGTH, part]
            if length <= room - load:
                taken = counts[MOST, part]
                if taken * length <= room - load:
                    worth += values[LAST, part]
                else:
                    taken = (room - load) // length
                load += taken * length
                duals += taken * values[DUAL, part]
                worth += taken * values[EACH, part]
            counts[TAKEN, part] = taken
            level += 1
            work += 1
        if worth > best and load >= least[0] and duals >= least[1]:
            best = worth
            for k in range(parts):
                counts[BEST, counts[ORDER, k]] = counts[TAKEN, counts[ORDER, k]]
        level -= 1
        while level >= 0:
            part = counts[ORDER, level]
            taken, length = counts[TAKEN, part], counts[LENGTH, part]
            if taken:
                if taken == counts[MOST, part]:
                    worth -= values[LAST, part]
                density = values[DENSITY, counts[ORDER, level + 1]] if level + 1 < parts else 0.0
                upper_bound = worth - values[EACH, part] + (room - load + length) * density
                promises = level + 1 < parts and upper_bound > best + 1e-9
                dropped = 1 if promises else taken
                counts[TAKEN, part] -= dropped
                load -= dropped * length
                duals -= dropped * values[DUAL, part]
                worth -= dropped * values[EACH, part]
                work += 1
                if promises:
                    level += 1
                    break
            level -= 1
    return best, work


@inlined
def _offer(
    counts: Array,
    values: Array,
    parts: int,
    room: int,
    repeats: int,
    forced: int,
    surplus: bool,
    rates: tuple[float, float, float, float],
) -> int:
    """Value the parts for a pattern that is cut `repeats` times, and return how many are offered.

    They are listed in ORDER, densest first. Finishing the part `forced` outweighs all else.
    """
    by_length, by_dual, for_finishing, left_out = rates
    offered = 0
    for part in range(parts):
        counts[BEST, part] = 0
        need, length = counts[NEED, part], counts[LENGTH, part]
        if length > room or need < (1 if surplus else repeats):
            continue
        most = need // repeats
        odd = need - most * repeats
        each = by_length * length + by_dual * values[DUAL, part]
        last = FORCED if part == forced else for_finishing * (0.5 + np.random.random())
        if odd and surplus:
            most, last = most + 1, last - each * (repeats - odd) / repeats
        elif odd:
            last = 0.0
            if chance(left_out):
                continue
        if most * length > room:
            most, last = room // length, 0.0
        counts[MOST, part], values[EACH, part], values[LAST, part] = most, each, last
        noise = 1 + 0.1 * np.random.random() * length / room
        density = values[DENSITY, part] = (each + max(last, 0.0) / most) / length * noise
        place = offered
        while place and values[DENSITY, counts[ORDER, place - 1]] < density:
            counts[ORDER, place] = counts[ORDER, place - 1]
            place -= 1
        counts[ORDER, place] = part
        offered += 1
    return offered


@inlined
def _repeats(
    counts: Array, parts: int, room: int, surplus: bool, fair: int, former: Array
) -> tuple[int, int]:
    """Return a repeat count to try, and the part that it is meant to finish, or -1."""
    if chance(0.7):
        part = below(parts)
        while counts[NEED, part] <= 0:
            part = below(parts)
        need = counts[NEED, part]
        copies = 1 + below(min(need, room // counts[LENGTH, part]) * np.random.random())
        return (need + (copies - 1) * surplus) // copies, part
    if chance(0.5):
        return former[below(len(former))] + chance(0.3) * former[below(len(former))], -1
    return fair + below(fair), -1


@subroutine
def rebuild(
    instance: BarInstance,
    counts: Array,
    values: Array,
    parts: int,
    bars: Array,
    former: Array,
    layouts: Array,
    aim: Aim,
) -> tuple[int, int]:
    """Lay the pooled pieces out in `layouts`, and return the rows filled and the work.

    The rows are -1 if the pieces did not fit. `layouts` is like a plan, but has a column for each
    pooled part. `bars` (stocks,) counts the pooled bars, and `former` holds the repeat counts of
    the ruined layouts.
    """
    rooms, ceilings = instance.rooms, instance.ceilings
    surplus, stack = instance.surplus, instance.stack
    share = np.random.random() ** 3  # of a part's value that goes by length; the rest by its dual
    per_length, per_dual = share / instance.longest, 1 - share
    for_finishing, thrift, left_out = scale(0.015, 1.0), scale(0.02, 1.0), scale(0.003, 0.7)
    trials = int(scale(1.0, 2.0 + min(parts * parts / 8, MOST_TRIALS)))
    keeps_room, patience = aim.weights[SCRAP] + aim.weights[LOSS] > 0 and chance(0.2), 12
    only_fills = not aim.in_bulk and chance(0.7)
    if only_fills:
        for_finishing, trials, patience = 0.0, 1 + below(3), int(scale(8.0, 100.0))
    work = 0
    for row in range(len(layouts) + 1):
        length, duals, spare_length, spare_duals, pooled = 0, 0.0, 0, 1e-7, 0
        for part in range(parts):
            length += max(counts[NEED, part], 0) * counts[LENGTH, part]
            duals += max(counts[NEED, part], 0) * values[DUAL, part]
        for stock in range(len(bars)):
            spare_length += bars[stock] * rooms[stock]
            spare_duals += bars[stock] * ceilings[stock]
            pooled += bars[stock]
        spare_length, spare_duals = spare_length - length, spare_duals - duals
        if not length:
            return row, work
        if row == len(layouts) or spare_length < 0 or spare_duals < 0 or work > MOST_WORK:
            break
        for_progress = 1 / (per_length * length + per_dual * duals + 1e-9)
        for_waste = thrift / (per_length * spare_length + per_dual * spare_duals + 1e-9)
        rows_left, best = len(layouts) - row, -np.inf
        for _trial in range(trials if rows_left > 1 else 1):
            stock, pick = 0, below(pooled)
            while pick >= bars[stock]:
                stock, pick = stock + 1, pick - bars[stock]
            room = rooms[stock]
            if keeps_room and room > instance.shortest_offcut + instance.kerf and chance(0.5):
                room -= instance.shortest_offcut + instance.kerf
            if rows_left > 1:
                fair = (pooled + rows_left - 1) // rows_left
                repeats, forced = _repeats(counts, parts, room, surplus, fair, former)
                if repeats > stack and chance(0.5):
                    repeats -= repeats % stack
                if only_fills:
                    repeats, forced = 1 if chance(0.7) else repeats, -1
            else:
                repeats, forced = (length + room - 1) // room, -1
                repeats += below(2 * max(bars[stock] - repeats, 0) + 1)
            repeats = min(repeats, bars[stock])
            rate = repeats * (for_progress + for_waste)
            rates = (rate * per_length, rate * per_dual, for_finishing, left_out)
            offered = _offer(counts, values, parts, room, repeats, forced, surplus, rates)
            least_length = max(rooms[stock] - spare_length // repeats, 1)
            least = (least_length, ceilings[stock] - spare_duals / repeats)
            worth, steps = _fill(counts, values, offered, room, least, patience * offered)
            work += steps + offered * offered // 16 + 3 * parts + len(bars) // 4 + 15
            if worth < 0:
                continue
            if worth >= FORCED - 1 and forced >= 0 and counts[BEST, forced] == counts[MOST, forced]:
                worth += for_finishing - FORCED
            worth -= for_waste * repeats * (per_length * room + per_dual * ceilings[stock])
            if worth > best:
                best, layouts[row, STOCK], layouts[row, BARS] = worth, stock, repeats
                for part in range(parts):
                    layouts[row, PIECES + part] = counts[BEST, part]
        if best == -np.inf:
            break
        bars[layouts[row, STOCK]] -= layouts[row, BARS]
        for part in range(parts):
            counts[NEED, part] -= layouts[row, BARS] * layouts[row, PIECES + part]
    return -1, work
