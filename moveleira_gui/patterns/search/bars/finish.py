"""The exact finish of a dive, when few pieces are left.

A plan costs the LP's value plus the reduced costs of its patterns. So a plan within some gap of
the LP has only patterns whose reduced costs add up to no more than that gap. When it is small they
are few: all are listed, and a depth-first search looks for those that give each piece just once.

A pattern's reduced cost, here its *loss*, is its stock's price less the values of its pieces.
"""

from typing import NamedTuple

import numpy as np

from moveleira_gui.patterns.jit import Array, kernel, subroutine
from moveleira_gui.patterns.job import LENGTH, Job, PatternRun

MAX_CELLS = 2000
MAX_PATTERNS, MAX_PIECES = 20_000, 12  # in the list, and on one bar
SECONDS_PER_STEP = 4e-9  # nominal
STOCK, SIZE, FIRST = range(3)  # columns of a pattern; its parts follow, the longest first
FOUND, NONE, GAVE_UP = range(3)


class Finish(NamedTuple):
    """The outcome of `finish`: a plan, a proof that there is none, or neither."""

    runs: list[PatternRun]  # empty if none was found
    is_ruled_out: bool  # the search was complete, and no plan lies within the gap
    work: float  # nominal seconds


def finish(job: Job, values: Array, prices: Array, gap: float, work: float) -> Finish:
    """Search for bars that cut exactly the job's demand and cost at most `gap` above the LP.

    `values` (parts,) and `prices` (stocks,) are the LP's, so no pattern is worth more than its
    stock's price. The search gives up after `work` nominal seconds.
    """
    parts = np.flatnonzero(job.demand)
    parts = parts[np.argsort(-job.shapes[parts, LENGTH], kind="stable")]
    lengths, demand = job.shapes[parts, LENGTH], job.demand[parts]
    rooms = np.where(job.held > 0, job.rooms[:, 0], 0)
    unit = max(int(np.gcd.reduce(lengths)), -(-int(rooms.max()) // MAX_CELLS))
    steps = np.array([int(work / SECONDS_PER_STEP)])
    patterns, losses = (
        np.empty((MAX_PATTERNS, FIRST + MAX_PIECES), np.int32),
        np.empty(MAX_PATTERNS),
    )
    count = _listed(
        lengths, values[parts], demand, rooms, prices, unit, gap, patterns, losses, steps
    )
    outcome, runs = GAVE_UP, []
    if count >= 0:
        # Short pieces fit anywhere, so patterns that spare them are tried first.
        order = np.lexsort((losses[:count], patterns[:count, SIZE]))
        patterns, chosen = patterns[order], np.full(demand.sum() + 2, -1)
        outcome = _cover(
            patterns, losses[order], demand.copy(), job.held.copy(), gap, chosen, steps
        )
        for row in patterns[chosen[chosen >= 0]] if outcome == FOUND else ():
            counts = np.bincount(parts[row[FIRST : FIRST + row[SIZE]]], minlength=len(job.parts))
            runs.append((job.bar(int(row[STOCK]), counts), 1))
    return Finish(runs, outcome == NONE, 3e-4 + work - SECONDS_PER_STEP * int(steps[0]))


@kernel
def _listed(
    lengths: Array,
    values: Array,
    demand: Array,
    rooms: Array,
    prices: Array,
    unit: int,
    gap: float,
    patterns: Array,
    losses: Array,
    steps: Array,
) -> int:
    """List the patterns that lose no more than the gap, and return how many there are.

    Return -1 if they are too many or too long, or if the steps run out.

    - `lengths` (µm), `values`, `demand`: (parts,), the longest part first.
    - `rooms` (µm), `prices`: (stocks,). `unit` is the µm in a cell of the bounding table.
    - `patterns`: (MAX_PATTERNS, FIRST + MAX_PIECES), and `losses`: (MAX_PATTERNS,). Both are
      written.
    - `steps`: (1,), the work that is left, which is counted down.
    """
    kinds, cells = len(lengths), 1
    for room in rooms:
        cells = max(cells, room // unit + 1)
    # The most that the parts from each one on can be worth in each room, with lengths rounded down.
    most = np.zeros((kinds + 1, cells))
    for part in range(kinds - 1, -1, -1):
        size = lengths[part] // unit
        for cell in range(cells):
            best = most[part + 1, cell]
            for copies in range(1, min(demand[part], cell // size if size else demand[part]) + 1):
                best = max(best, copies * values[part] + most[part + 1, cell - copies * size])
            most[part, cell] = best
    steps[0] -= kinds * cells
    count, laid, used = 0, np.zeros(MAX_PIECES, np.int64), np.zeros(kinds, np.int64)
    for stock in range(len(rooms)):
        room, loss, depth, part = rooms[stock], prices[stock], 0, 0
        while depth or part < kinds:
            steps[0] -= 1
            if part == kinds or loss - most[part, room // unit] > gap:
                if not depth:
                    break
                depth -= 1
                part = laid[depth]
                room, loss, used[part] = room + lengths[part], loss + values[part], used[part] - 1
                part += 1
            elif lengths[part] > room or used[part] == demand[part]:
                part += 1
            elif depth == MAX_PIECES or count == len(losses) or steps[0] < 0:
                return -1
            else:
                room, loss, used[part] = room - lengths[part], loss - values[part], used[part] + 1
                laid[depth] = part
                depth += 1
                if loss <= gap:
                    patterns[count, STOCK], patterns[count, SIZE], losses[count] = (
                        stock,
                        depth,
                        loss,
                    )
                    for k in range(depth):
                        patterns[count, FIRST + k] = laid[k]
                    count += 1
    return count


@kernel
def _cover(
    patterns: Array,
    losses: Array,
    need: Array,
    held: Array,
    gap: float,
    chosen: Array,
    steps: Array,
) -> int:
    """Choose patterns that give exactly the need within the gap; return FOUND, NONE or GAVE_UP.

    The depth-first search branches on the part with the fewest patterns left, and lists at each
    level the patterns that still fit. `need` is (parts,) and `held` is (stocks,). `chosen`
    (levels,) gets the row of `patterns` that each level takes, or -1. The other arrays are those of
    `_listed`.
    """
    levels, kinds = len(chosen), len(need)
    lists = np.empty(levels * len(losses) + 1, np.int32)
    starts, at = np.zeros(levels + 2, np.int64), np.zeros(levels, np.int64)
    branch, ways = np.zeros(levels, np.int64), np.zeros(kinds, np.int64)
    for k in range(len(losses)):
        lists[k] = k
    starts[1], level, is_new = len(losses), 1, True
    while steps[0] > 0:
        if is_new:
            end = starts[level]
            for part in range(kinds):
                ways[part] = 0
            for k in range(starts[level - 1], starts[level]):
                row = lists[k]
                if row < 0 or losses[row] > gap or held[patterns[row, STOCK]] == 0:
                    continue
                fits, copies = True, 0
                for place in range(FIRST, FIRST + patterns[row, SIZE]):
                    is_same = place > FIRST and patterns[row, place] == patterns[row, place - 1]
                    copies = copies + 1 if is_same else 1
                    if copies > need[patterns[row, place]]:
                        fits = False
                        break
                if fits:
                    lists[end], end = row, end + 1
                    for place in range(FIRST, FIRST + patterns[row, SIZE]):
                        ways[patterns[row, place]] += 1
            steps[0] -= 2 * (starts[level] - starts[level - 1]) + kinds
            scarcest = -1
            for part in range(kinds):
                if need[part] and (scarcest < 0 or ways[part] < ways[scarcest]):
                    scarcest = part
            if scarcest < 0:
                return FOUND
            starts[level + 1], branch[level], at[level] = end, scarcest, starts[level]
        else:
            # The pattern that has failed here is left out of its siblings' searches.
            gap += _take(patterns, losses, chosen[level], need, held, -1)
            lists[at[level]], chosen[level] = -1, -1
        while at[level] < starts[level + 1] and not _holds(
            patterns, lists[at[level]], branch[level]
        ):
            at[level] += 1
        is_new = at[level] < starts[level + 1]
        if is_new:
            chosen[level] = lists[at[level]]
            gap -= _take(patterns, losses, chosen[level], need, held, 1)
        level += 1 if is_new else -1
        if not level:
            return NONE
    return GAVE_UP


@subroutine
def _holds(patterns: Array, row: int, part: int) -> bool:
    found = False
    for place in range(FIRST, FIRST + patterns[row, SIZE] if row >= 0 else 0):
        found |= patterns[row, place] == part
    return found


@subroutine
def _take(patterns: Array, losses: Array, row: int, need: Array, held: Array, times: int) -> float:
    """Take a pattern from the need and the stock (-1 `times` puts it back); return its loss."""
    held[patterns[row, STOCK]] -= times
    for place in range(FIRST, FIRST + patterns[row, SIZE]):
        need[patterns[row, place]] -= times
    return float(losses[row])
