"""The bar search's loop: ruin, rebuild, and keep the new plan unless it is much worse.

The energy is the plan's figures times the aim's weights, and a rise d is kept with the chance
exp(-d). Every state cuts the whole demand: a rebuild that does not fit is undone.
"""

import numpy as np

from moveleira_gui.patterns.jit import Array, kernel, subroutine

from ..annealing import copy_into
from .figures import is_better, measure
from .rebuild import rebuild
from .ruin import MANY, ruin, trade
from .state import (
    BARS,
    COST,
    DENSITY,
    DUAL,
    FIGURES,
    LAYOUTS,
    LENGTH,
    LOAD,
    NEED,
    ORDER,
    PART,
    PIECES,
    STOCK,
    Aim,
    BarInstance,
    below,
    chance,
)

SECONDS_PER_STEP = 1e-8  # nominal
MOST_REBUILT = MANY + 4
SPARE_ROWS = 2 * MOST_REBUILT  # a plan's table ends in so many empty rows


@subroutine
def _pool(
    instance: BarInstance, pieces: Array, extra: Array, counts: Array, values: Array
) -> tuple[int, int]:
    """List in `counts` and `values` the pieces that the ruined plan lacks.

    Return the number of such parts, and their pieces' whole length. `pieces` (taken out) and
    `extra` (beyond the demand) are (parts,).
    """
    lengths, duals, parts, length = instance.lengths, instance.duals, 0, 0
    for part in range(len(pieces)):
        if pieces[part] > extra[part]:
            counts[PART, parts], counts[NEED, parts] = part, pieces[part] - extra[part]
            counts[LENGTH, parts], values[DUAL, parts] = lengths[part], duals[part]
            length += counts[NEED, parts] * lengths[part]
            parts += 1
    return parts, length


@subroutine
def _insert(
    instance: BarInstance,
    plan: Array,
    rows: int,
    layout: Array,
    counts: Array,
    parts: int,
    unused: Array,
) -> int:
    """Add a rebuilt layout to the plan, and return the plan's new number of rows.

    It goes on a cheaper stock if one holds it, and joins an equal row if there is one.
    """
    rooms, costs, is_new = instance.rooms, instance.costs, instance.is_new
    stock, bars, load = layout[STOCK], layout[BARS], 0
    for column in range(plan.shape[1]):
        plan[rows, column] = 0
    for part in range(parts):
        plan[rows, PIECES + counts[PART, part]] = layout[PIECES + part]
        load += layout[PIECES + part] * counts[LENGTH, part]
    unused[stock] += bars
    for other in range(len(rooms)):
        is_tie = costs[other] == costs[stock] and is_new[other] < is_new[stock]
        is_better_buy = costs[other] < costs[stock] or is_tie
        if is_better_buy and rooms[other] >= load and unused[other] >= bars:
            stock = other
    unused[stock] -= bars
    plan[rows, STOCK], plan[rows, LOAD] = stock, load
    for twin in range(rows + 1):
        if plan[twin, LOAD] == load and plan[twin, STOCK] == stock:
            column = PIECES
            while column < plan.shape[1] and plan[twin, column] == plan[rows, column]:
                column += 1
            if column == plan.shape[1]:
                plan[twin, BARS] += bars
                return rows + (twin == rows)
    return rows


@subroutine
def _close_gaps(plan: Array, rows: int) -> int:
    """Remove the rows that cut no bars, and return the number of rows left."""
    for row in range(rows - 1, -1, -1):
        if not plan[row, BARS]:
            rows -= 1
            for column in range(plan.shape[1]):
                plan[row, column] = plan[rows, column]
    return rows


@subroutine
def _record(plan: Array, rows: int, record: Array) -> None:
    for row in range(rows):
        for column in range(plan.shape[1]):
            record[row, column] = plan[row, column]
    for row in range(rows, len(record)):
        record[row, BARS] = 0


@kernel
def anneal(
    instance: BarInstance,
    plan: Array,
    extra: Array,
    unused: Array,
    aim: Aim,
    goals: Array,
    records: Array,
    steps: int,
    seed: int,
) -> int:
    """Anneal the plan in place, and leave in `records` the best plan seen for each goal.

    Return the steps taken beyond those asked for.

    - `plan`: the table of `state`, ending in SPARE_ROWS empty rows.
    - `extra`: (parts,), the plan's pieces beyond the demand.
    - `unused`: (stocks,), the bars that the plan leaves in stock.
    - `goals`: (goals, n), each a list of figures, the one that matters most first.
    - `records`: a table like `plan` for each goal. It has no bars if the start was never beaten.
    """
    np.random.seed(seed)
    kinds, weights, rows = len(instance.lengths), aim.weights, len(plan) - SPARE_ROWS
    counts, values = np.zeros((ORDER + 1, kinds), np.int64), np.zeros((DENSITY + 1, kinds))
    layouts = np.zeros((MOST_REBUILT, PIECES + kinds), np.int64)
    pieces, former = np.zeros(kinds, np.int64), np.zeros(MANY, np.int64)
    bars, left = np.zeros(len(unused), np.int64), np.zeros(len(unused), np.int64)
    before, now, new = np.zeros(len(plan), np.int64), np.zeros(FIGURES), np.zeros(FIGURES)
    best = np.zeros((len(goals), FIGURES))
    measure(instance, plan, rows, now)
    for goal in range(len(goals)):
        copy_into(best[goal], now)
    while steps > 0:
        for row in range(rows):
            before[row] = plan[row, BARS]
        pieces[:] = 0
        bars[:] = 0
        ruined, emptied = ruin(instance, plan, rows, aim.in_bulk, pieces, bars, former)
        parts, length = _pool(instance, pieces, extra, counts, values)
        for stock in range(len(left)):
            left[stock] = unused[stock] + bars[stock]
        trade(instance, bars, left, max(aim.most_cost - now[COST], 0.0), length)
        allowed = -np.log(1 - np.random.random())
        most = ruined + below(4)
        if aim.in_bulk:
            most = emptied + min(int(allowed / weights[LAYOUTS]), 2)
            most += below(3) if emptied < ruined or (instance.stack > 1 and chance(0.3)) else 0
        rebuilt, work = rebuild(
            instance, counts, values, parts, bars, former[:ruined], layouts[:most], aim
        )
        steps -= work + 100 + len(left) + (kinds + rows) * (ruined + 1) // 2
        if rebuilt >= 0:
            grown, rise = rows, 0.0
            for row in range(rebuilt):
                left[layouts[row, STOCK]] -= layouts[row, BARS]
            for row in range(rebuilt):
                grown = _insert(instance, plan, grown, layouts[row], counts, parts, left)
            measure(instance, plan, grown, new)
            steps -= 2 * rows + rebuilt * (rows + kinds) // 4
            for goal in range(len(goals)):
                if is_better(new, best[goal], goals[goal]):
                    copy_into(best[goal], new)
                    _record(plan, grown, records[goal])
                    steps -= grown * kinds // 16
            for figure in range(FIGURES):
                rise += weights[figure] * (new[figure] - now[figure])
            if rise <= allowed and grown + MOST_REBUILT < len(plan):
                rows = _close_gaps(plan, grown)
                for part in range(kinds):
                    extra[part] = max(extra[part] - pieces[part], 0)
                for part in range(parts):
                    extra[counts[PART, part]] = -counts[NEED, part]
                copy_into(unused, left)
                copy_into(now, new)
                continue
        for row in range(rows):
            plan[row, BARS] = before[row]
    _record(plan, rows, plan)
    return -steps
