"""Annealing over when things happen: stacks and orders move between buckets, and patterns stay.

No piece is ever missing: what a move would leave short is pulled forward from later runs. A move
that cuts an order's pieces before its lot may start is undone. The energy, in money, is

    saw's time + holding + the orders' places + changes to the plan before + lateness
        + price * overtime.

The price of overtime rises while there is any, and falls while there is none.
"""

from typing import NamedTuple

import numpy as np

from moveleira_gui.patterns.jit import Array, kernel_in_place, subroutine
from moveleira_gui.patterns.saw_time import cycles_for

from ..annealing import ZERO, below, near, tolerance, uniform
from ..panels.swaps import UNFINISHED
from .load import Load, measure, missing_pieces

# The share of moves that move an order, and the share of those that swap two.
ORDER_MOVES, ORDER_PAIRS = 0.3, 0.4
MOVES_PER_RISE, RISE = 50, 1.03  # of the overtime's price, as a rule
PUSHED_FROM = 8  # the most buckets before a delayed order's own, whose runs follow it
COST, OVERTIME_PRICE = range(2)  # entries of `ShiftState.tally`


class Lists(NamedTuple):
    """A sparse table, stored by rows. Row k's entries are from `starts[k]` to `starts[k + 1]`."""

    starts: Array  # (rows + 1,)
    places: Array  # (entries,): each entry's column
    counts: Array  # (entries,): each entry's value


class ShiftState(NamedTuple):
    """The arrays of the search over when runs are cut and orders are ready.

    Prices and holding costs are in money; a holding cost is for one period.
    """

    load: Load
    sheets: Array  # (patterns, buckets): the sheets cut
    kept: Array  # (patterns, buckets): those of the plan before; a change costs `change_price`
    pieces: Lists  # by pattern: its parts, and their pieces on one sheet
    givers: Lists  # by part: the patterns that hold it, and its pieces on one sheet
    stack: Array  # (patterns,): the most sheets in one cycle
    minutes: Array  # (patterns,): of one cycle
    holding: Array  # (patterns,): the cost of holding one sheet's pieces
    watched: Array  # (patterns,): its stock's row in `load.taken`, or -1
    levels: Array  # (parts, buckets): the pieces in stock above the need, after the bucket
    ceilings: Array  # (parts, buckets): the most that may wait; it has no rows without lots
    closes_left: Array  # (buckets,): the period ends still to come, at which holding is paid
    is_close: Array  # (buckets,): 1 for a period's last bucket
    product: Array  # (orders,): the product ordered, or -1
    quantity: Array  # (orders,): of that product
    loose: Lists  # by order: the parts that it asks for loose, and their pieces
    placing: Array  # (orders, buckets): the price of being ready there; infinite if it may not
    lot_starts: Array  # (orders, buckets): the first bucket of its lot, if it is ready there
    wanted: Array  # (products, buckets): ordered so far, less the stock, plus the safety stock
    made: Array  # (products, buckets): made so far, the running maximum of `wanted` and 0
    recipes: Lists  # by product: its parts, and their pieces in one product
    product_holding: Array  # (products,)
    part_holding: Array  # (parts,)
    setup: float  # minutes
    cycle_price: float
    minute_price: float
    setup_price: float
    change_price: float
    least_overtime_price: float
    rise: float  # the factor by which that price changes at a time
    tally: Array  # (2,): the COST relative to the start, without lateness; the OVERTIME_PRICE
    log: Array  # (1 + shifts, 4): the move's (pattern, source, target, sheets); [0, 0] counts them
    best_sheets: Array  # (patterns, buckets): `sheets` in the best state
    best_buckets: Array  # (orders,): `load.bucket` in the best state
    seed: Array  # (1,)


@subroutine
def _set(state: ShiftState, pattern: int, bucket: int, sheets: int) -> None:
    """Set the pattern's sheets in the bucket, and bring the load and the cost up to date."""
    before, stack = state.sheets[pattern, bucket], state.stack[pattern]
    cycles = cycles_for(sheets, stack) - cycles_for(before, stack)
    set_ups = (sheets > 0) - int(before > 0)
    minutes = cycles * state.minutes[pattern] + set_ups * state.setup
    state.sheets[pattern, bucket] = sheets
    state.load.minutes[bucket] += minutes
    state.load.cycles[bucket] += cycles
    if state.watched[pattern] >= 0:
        state.load.taken[state.watched[pattern], bucket] += sheets - before
    cost = minutes * state.minute_price + cycles * state.cycle_price + set_ups * state.setup_price
    kept = state.kept[pattern, bucket]
    if kept:
        cost += state.change_price * ((before == kept) - int(sheets == kept))
    state.tally[COST] += (
        cost + (sheets - before) * state.holding[pattern] * state.closes_left[bucket]
    )


@subroutine
def _pass(state: ShiftState, part: int, pieces: int, source: int, target: int) -> None:
    """Update the part's levels for pieces that now come in at `target` instead of `source`."""
    for bucket in range(min(source, target), max(source, target)):
        state.levels[part, bucket] += pieces if target < source else -pieces


@subroutine
def _carry(state: ShiftState, pattern: int, source: int, target: int, sheets: int) -> None:
    """Move sheets of the pattern from one bucket to another, with their load, cost and pieces."""
    _set(state, pattern, source, state.sheets[pattern, source] - sheets)
    _set(state, pattern, target, state.sheets[pattern, target] + sheets)
    starts, parts, copies = state.pieces
    for k in range(starts[pattern], starts[pattern + 1]):
        _pass(state, parts[k], sheets * copies[k], source, target)


@subroutine
def _shift(state: ShiftState, pattern: int, source: int, target: int, sheets: int) -> bool:
    """Carry the sheets and log that for the undo. If the log is full, only return False."""
    log, row = state.log, state.log[0, 0] + 1
    if row == len(log):
        return False
    log[0, 0], log[row, 0], log[row, 1], log[row, 2], log[row, 3] = (
        row,
        pattern,
        source,
        target,
        sheets,
    )
    _carry(state, pattern, source, target, sheets)
    return True


@subroutine
def _movable(state: ShiftState, pattern: int, source: int, target: int) -> int:
    """Return how many of the pattern's sheets in `source` can wait until `target`."""
    (starts, parts, copies), sheets = state.pieces, state.sheets[pattern, source]
    for k in range(starts[pattern], starts[pattern + 1]):
        for bucket in range(source, target):
            sheets = min(sheets, state.levels[parts[k], bucket] // copies[k])
    return max(sheets, 0)


@subroutine
def _pull(state: ShiftState, part: int, start: int, end: int, barred: int) -> bool:
    """Pull later runs forward until the part is not short from `start` up to `end`.

    Return whether that succeeded. Runs of the pattern `barred` stay where they are.
    """
    (starts, patterns, copies), seed, period = state.givers, state.seed, state.load.period
    for bucket in range(start, end):
        while state.levels[part, bucket] < 0:
            giver, source, nearest = ZERO - 1, ZERO, 1e9
            for k in range(starts[part], starts[part + 1]):
                for later in range(bucket + 1, len(period) if patterns[k] != barred else 0):
                    if state.sheets[patterns[k], later]:
                        distance = (later - bucket) * (1 + 2 * uniform(seed))
                        if distance < nearest:
                            giver, source, nearest = k, later, distance
                        break
            if giver < 0:
                return False
            pattern, target, way = patterns[giver], bucket, uniform(seed)
            sheets, stack = -(state.levels[part, bucket] // copies[giver]), state.stack[pattern]
            held = state.sheets[pattern, source]
            sheets = held if way < 0.3 else sheets if way > 0.9 else sheets + -sheets % stack
            for earlier in range(bucket, -1, -1):  # to join a run saves a set-up
                if period[earlier] == period[bucket] and state.sheets[pattern, earlier]:
                    target = earlier if uniform(seed) < 0.7 else bucket
                    break
            if not _shift(state, pattern, source, target, min(sheets, held)):
                return False
    return True


@subroutine
def _push(state: ShiftState, part: int, start: int, end: int) -> None:
    """Put the part's runs from `start` on off until the bucket `end`, as far as they can wait."""
    starts, patterns, _copies = state.givers
    splits = uniform(state.seed) < 0.6
    for source in range(end - 1, start - 1, -1):
        for pattern in patterns[starts[part] : starts[part + 1]]:
            held = state.sheets[pattern, source]
            if held:
                sheets = _movable(state, pattern, source, end)
                if sheets < held:
                    sheets = (sheets - (sheets - held) % state.stack[pattern]) * splits
                if sheets > 0:
                    _shift(state, pattern, source, end, sheets)


@subroutine
def _move_lot(state: ShiftState, product: int, quantity: int, source: int, target: int) -> None:
    """Make a quantity of the product wanted at `target` instead of `source`.

    What is made, the parts' levels and the cost of holding follow.
    """
    starts, parts, counts = state.recipes
    made = ZERO
    for bucket in range(len(state.is_close) - 1):  # the last holds all that is ever made
        state.wanted[product, bucket] += quantity * (int(bucket >= target) - int(bucket >= source))
        made = max(made, state.wanted[product, bucket])
        more = made - state.made[product, bucket]
        if more:
            state.made[product, bucket] = made
            holding = state.product_holding[product]
            for k in range(starts[product], starts[product + 1]):
                state.levels[parts[k], bucket] -= more * counts[k]
                holding -= counts[k] * state.part_holding[parts[k]]
            state.tally[COST] += more * state.is_close[bucket] * holding


@subroutine
def _let_wait(state: ShiftState, order: int, ready: int, sign: int) -> None:
    """Add the order's pieces to the ceilings while its lot is being cut, or take them off."""
    own = (
        (state.loose, order, sign),
        (state.recipes, state.product[order], sign * state.quantity[order]),
    )
    for lists, row, times in own:
        for k in range(lists.starts[max(row, 0)], lists.starts[row + 1]):
            for bucket in range(state.lot_starts[order, ready], ready):
                state.ceilings[lists.places[k], bucket] += times * lists.counts[k]


@subroutine
def _keeps_lots(state: ShiftState, one: int, other: int) -> bool:
    """Return whether the move's runs and its orders, if it has any, leave every lot whole."""
    for entry in range(-3, state.log[0, 0] + 1):
        order = one if entry % 2 else other
        if entry > 0:
            lists, row = state.pieces, state.log[entry, 0]
        elif order < 0:
            continue
        elif entry < -1:
            lists, row = state.loose, order
        else:
            lists, row = state.recipes, state.product[order]
        for part in lists.places[lists.starts[max(row, 0)] : lists.starts[row + 1]]:
            if missing_pieces(state.levels[part], state.ceilings[part], ZERO - 1):
                return False
    return True


@subroutine
def _place_order(state: ShiftState, order: int, target: int) -> None:
    """Make the order ready in the bucket `target`, and update the levels and the cost."""
    source, product = state.load.bucket[order], state.product[order]
    state.load.bucket[order] = target
    closes = state.closes_left[source] - state.closes_left[target]
    state.tally[COST] += state.placing[order, target] - state.placing[order, source]
    if len(state.ceilings):
        _let_wait(state, order, source, ZERO - 1)
        _let_wait(state, order, target, ZERO + 1)
    starts, parts, counts = state.loose
    for k in range(starts[order], starts[order + 1]):
        _pass(state, parts[k], -counts[k], source, target)
        state.tally[COST] += closes * counts[k] * state.part_holding[parts[k]]
    if product >= 0:
        state.tally[COST] += closes * state.quantity[order] * state.product_holding[product]
        _move_lot(state, product, state.quantity[order], source, target)


@subroutine
def _follow(state: ShiftState, order: int, source: int, target: int) -> bool:
    """Move runs after an order that has moved, and return False if some part stays short."""
    for lists, row in ((state.loose, order), (state.recipes, state.product[order])):
        for k in range(lists.starts[max(row, 0)], lists.starts[row + 1]):
            if target > source:
                start = max(source - below(state.seed, PUSHED_FROM), 0)
                if len(state.ceilings):
                    start = state.lot_starts[order, source]
                _push(state, lists.places[k], start, target)
            elif not _pull(state, lists.places[k], target, len(state.is_close), ZERO - 1):
                return False
    return True


@subroutine
def _may_take(state: ShiftState, order: int, bucket: int) -> bool:
    return 0 <= bucket < len(state.is_close) and state.placing[order, bucket] < np.inf


@subroutine
def _move_run(state: ShiftState) -> bool:
    """Move sheets of a random run to another bucket. Return False if the move must be undone."""
    seed, buckets = state.seed, len(state.is_close)
    pattern = below(seed, len(state.stack))
    source = target = ZERO - 1
    seen = 0
    for bucket in range(buckets):
        if state.sheets[pattern, bucket]:
            seen += 1
            if not below(seed, seen):
                source, target = bucket, source
    if target < 0 or uniform(seed) < 0.7:
        target = near(seed, source, buckets)
    if not 0 <= target < buckets:
        return False
    held, stack, way = state.sheets[pattern, source], state.stack[pattern], uniform(seed)
    sheets = held
    if way < 0.3:
        sheets = min(held, stack * (1 + below(seed, 2)))
    elif way < 0.4:
        sheets = held % stack if held % stack else 1
    elif way < 0.7 and target > source:
        sheets = _movable(state, pattern, source, target)
        sheets -= sheets % stack * (sheets < held and way < 0.65)
    if not sheets or not _shift(state, pattern, source, target, sheets):
        return False
    starts, parts, _copies = state.pieces
    for k in range(starts[pattern], starts[pattern + 1]):
        if not _pull(state, parts[k], source, target, pattern):
            return False
    return True


@kernel_in_place
def shift_runs(state: ShiftState, moves: int, temperature: float, least: float) -> float:
    """Anneal for so many moves, and return the least objective so far, starting from `least`.

    The objective is the cost with lateness, and any state with overtime ranks behind all those
    without. A state that lowers it is kept in `best_sheets` and `best_buckets`.
    """
    seed, buckets, tally, log = state.seed, state.load.bucket, state.tally, state.log
    for part in range(len(state.levels)):  # a plan that was made for other orders may be short
        log[0, 0] = 0
        _pull(state, part, ZERO, len(state.is_close), ZERO - 1)
    lateness, overtime = measure(state.load)
    between_bests = 1 + state.sheets.size // 300  # since keeping one takes long
    for move in range(moves):
        cost, log[0, 0] = tally[COST] + lateness, 0
        objective = cost + (overtime > 0) * UNFINISHED * (1 + overtime)
        if move % between_bests == 0 and objective < least - 1e-6:
            least = objective
            for pattern in range(len(state.stack)):
                for bucket in range(len(state.is_close)):
                    state.best_sheets[pattern, bucket] = state.sheets[pattern, bucket]
            for order in range(len(buckets)):
                state.best_buckets[order] = buckets[order]
        if move % MOVES_PER_RISE == 0:
            price = tally[OVERTIME_PRICE] * (state.rise if overtime else 1 / state.rise)
            tally[OVERTIME_PRICE] = min(max(price, state.least_overtime_price), UNFINISHED)
        one = other = source = target = ZERO - 1
        if len(buckets) and (uniform(seed) < ORDER_MOVES or not len(state.stack)):
            one = below(seed, len(buckets))
            source = buckets[one]
            target = near(seed, source, len(state.is_close))
            if not _may_take(state, one, target):
                continue
            for _try in range(20 if uniform(seed) < ORDER_PAIRS else 0):
                tried = below(seed, len(buckets))
                if buckets[tried] == target and _may_take(state, tried, source):
                    other = tried
            _place_order(state, one, target)
            if other >= 0:
                _place_order(state, other, source)
            is_sound = other < 0 or target < source or _follow(state, other, target, source)
            is_sound = is_sound and _follow(state, one, source, target)
            if is_sound and other >= 0 and target < source:
                _follow(state, other, target, source)
        else:
            is_sound = len(state.stack) > 0 and _move_run(state)
        if is_sound and (not len(state.ceilings) or _keeps_lots(state, one, other)):
            late, over = measure(state.load)
            rise = tally[COST] + late - cost + tally[OVERTIME_PRICE] * (over - overtime)
            if rise <= tolerance(seed, temperature):
                lateness, overtime = late, over
                continue
        for row in range(log[0, 0], 0, -1):
            _carry(state, log[row, 0], log[row, 2], log[row, 1], log[row, 3])
        if other >= 0:
            _place_order(state, other, target)
        if one >= 0:
            _place_order(state, one, source)
    return least
