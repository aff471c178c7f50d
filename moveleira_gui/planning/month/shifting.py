"""The shift move: stacks and orders of all materials change buckets, and the patterns stay.

It is simulated annealing, in the kernel `shift_runs`, over the sheets of each pattern in each
bucket and over each order's bucket. It minimises saw time, set-ups, holding, lateness and priced
overtime. Pieces that a step would leave short are pulled forward from later runs. The temperature
falls geometrically in `STEPS` steps.

An overloaded month fills every period to the minute, so hardly a move fits. A *loose* shift lets
work spill over the ends of periods for next to nothing, and raises the price of that only slowly.
It first finds a good queue, and then fits it to the periods.
"""

import math
from collections import Counter

import numpy as np

from moveleira_gui.patterns.jit import Array
from moveleira_gui.patterns.job import UNLIMITED, Column
from moveleira_gui.patterns.search.annealing import new_seed
from moveleira_gui.patterns.search.month.shifts import MOVES_PER_RISE, RISE, ShiftState, shift_runs
from moveleira_gui.planning.month.data import lists_of
from moveleira_gui.planning.month.needs import Needs
from moveleira_gui.planning.month.params import PARAMS
from moveleira_gui.planning.month.placing import trimmed
from moveleira_gui.planning.month.runs import NEW, BucketRun, Stack
from moveleira_gui.planning.month.solution import MonthSolution
from moveleira_gui.planning.runtime.budget import Budget
from moveleira_gui.planning.runtime.work import SHIFT
from moveleira_gui.shop.sheet.saw_work import cycles_for

STEPS = 12  # of the temperature
MOST_SHIFTS = 400  # in one move

# What the kernel moves as one sheet: jobs and columns, with the real sheets of each.
Unit = tuple[tuple[int, Column, int], ...]


def shifted(
    plan: MonthSolution, hot_sheets: float, work: float, rng: np.random.Generator, budget: Budget
) -> MonthSolution:
    """Return the best timing of the plan that annealing finds, or the plan if that is not sound.

    `hot_sheets` is the first temperature, in sheets. Late orders that weigh more raise it. `work`
    is in nominal seconds. With none, it only pulls forward the runs whose pieces are short.
    """
    data, given = plan.data, plan
    plan = MonthSolution(data, Needs(data, plan.needs.buckets), plan.runs)
    units = list(map(_unit_of, plan.stacks))
    patterns = list(dict.fromkeys(unit for unit, _count in units))
    state, least = _state(plan, patterns, units, rng), math.inf
    is_late = (plan.minutes_late > 0) & (data.weights > 0)
    if plan.firm_lateness and rng.random() < 0.5:  # at their temperature, no cost would be noticed
        is_late &= data.firmness == 0
    waiting = (
        min(np.median(data.weights[is_late]) * 20 * data.cycle, plan.lateness)
        if is_late.any()
        else 0
    )
    hot, cold = hot_sheets * max(data.unit, waiting), PARAMS.shift_cold * data.unit
    moves = int(work / STEPS / SHIFT.of(len(data.due) + 6 * len(data.buckets))) + 2
    is_overloaded = plan.lateness > PARAMS.loose_from * data.unit
    if work and is_overloaded and rng.random() < PARAMS.loose_chance:
        state = _loosened(_with_every_set_up(state), STEPS * moves)
        hot, cold = hot * PARAMS.loose_heat[0], cold * PARAMS.loose_heat[1]
    elif work and not data.by_day and rng.random() < PARAMS.set_up_chance:
        state = _with_every_set_up(state)
    for temperature in np.geomspace(max(hot, cold), cold, STEPS).tolist():
        least = shift_runs(state, moves, temperature, least)
        budget.spend(work / STEPS)
        if budget.over:
            break
    turns = {(run.column, run.sheets, run.bucket): run.turn for run in plan.runs}
    runs = []
    for pattern, bucket in np.argwhere(state.best_sheets).tolist():
        for job, column, each in patterns[pattern]:
            sheets = each * int(state.best_sheets[pattern, bucket])
            turn = turns.get((column, sheets, bucket), NEW)
            runs.append(BucketRun(job, column, sheets, bucket, turn))
    # An order that now waits for a safety stock to fall leaves pieces that nothing needs.
    tried = trimmed(MonthSolution(data, Needs(data, state.best_buckets), runs))
    return tried if tried.is_sound() else given


def _with_every_set_up(state: ShiftState) -> ShiftState:
    """Return the state with a set-up for every run, even one that goes on from the bucket before.

    The kernel does not see when a move ends such a saving, so a full period would overrun.
    """
    cycles = cycles_for(state.sheets, state.stack[:, None])
    minutes = (state.minutes[:, None] * cycles + state.setup * (state.sheets > 0)).sum(axis=0)
    return state._replace(load=state.load._replace(minutes=minutes))


def _loosened(state: ShiftState, moves: int) -> ShiftState:
    """Return the state for a loose shift of so many moves."""
    price = PARAMS.loose_price * state.least_overtime_price
    return state._replace(
        load=state.load._replace(overtime_delays=True),
        least_overtime_price=price,
        tally=np.array([0, price]),
        rise=PARAMS.loose_rise ** min(MOVES_PER_RISE / moves, 1),
    )


def _unit_of(stack: Stack) -> tuple[Unit, int]:
    """Return a stack as so many units: single sheets or, if it is mixed, the whole of it."""
    if len(stack) > 1:
        return tuple(run[:3] for run in stack), 1
    return ((stack[0].job, stack[0].column, 1),), stack[0].sheets


def _state(
    plan: MonthSolution,
    patterns: list[Unit],
    units: list[tuple[Unit, int]],
    rng: np.random.Generator,
) -> ShiftState:
    """Return the plan as the arrays of the shift kernel. `units` has those of each stack."""
    data, horizon, needs = plan.data, plan.data.horizon, plan.needs
    numbers = {pattern: k for k, pattern in enumerate(patterns)}
    sheets, kept = np.zeros((2, len(patterns), len(data.buckets)), np.int64)
    for (run, *_above), (unit, count) in zip(plan.stacks, units, strict=True):
        place = numbers[unit], run.bucket
        sheets[place], kept[place] = count, 0 if run.turn == NEW else count
    pieces, heights, minutes, watched = [], [], [], []
    rows = list(map(data.rows_of, range(len(data.jobs))))
    for unit in patterns:
        pieces.append(Counter[int]())
        for index, column, each in unit:
            parts = (column.parts + horizon.part_slices[index].start).tolist()
            pieces[-1].update(dict(zip(parts, (each * column.copies).tolist(), strict=True)))
        job, is_mixed = data.jobs[index], len(unit) > 1
        heights.append(1 if is_mixed else job.stack)
        cycles = cycles_for(sum(layer[2] for layer in unit), job.stack)
        minutes.append(cycles * job.cycle_minutes(column))
        # The kernel watches one stock for each unit, so only the plan's rank sees a mixed one's.
        watched.append(-1 if is_mixed else rows[index][column.stock])
    givers: list[dict[int, int]] = [{} for _part in horizon.parts.ids]
    for pattern, own in enumerate(pieces):
        for part, copies in own.items():
            givers[part][pattern] = copies
    orders, buckets = np.arange(len(data.due)), np.arange(len(data.buckets))
    recipes = ({int(p): int(row[p]) for p in np.flatnonzero(row)} for row in data.recipes)
    holding, levels = horizon.parts.holding, plan.all_levels()
    ceilings = np.full_like(levels[:, : levels.shape[1] * data.has_lots], UNLIMITED)
    for index, its_parts in enumerate(horizon.part_slices if data.has_lots else ()):
        levels[:, its_parts] += plan.spares(index)
        ceilings[:, its_parts] = plan.ceilings(index)
    return ShiftState(
        load=data.load(orders, needs.buckets, plan.work, buckets),
        sheets=sheets,
        kept=kept,
        pieces=lists_of(pieces),
        givers=lists_of(givers),
        stack=np.array(heights, np.int64),
        minutes=np.array(minutes, np.float64),
        holding=np.array(
            [sum(holding[p] * n for p, n in own.items()) for own in pieces], np.float64
        ),
        watched=np.array(watched, np.int64),
        levels=np.ascontiguousarray(levels.T),
        ceilings=np.ascontiguousarray(ceilings.T),
        closes_left=data.buckets.closes_left,
        is_close=data.buckets.is_close,
        product=data.product,
        quantity=data.quantity,
        loose=data.loose,
        placing=_placing(plan),
        lot_starts=data.lot_starts,
        wanted=np.ascontiguousarray(needs.wanted.T).copy(),
        made=np.ascontiguousarray(needs.made.T).copy(),
        recipes=lists_of(recipes),
        product_holding=horizon.products.holding,
        part_holding=holding,
        setup=data.setup,
        cycle_price=data.cycle_price,
        minute_price=data.minute_price,
        setup_price=data.setup_price,
        change_price=data.change_price,
        least_overtime_price=plan.overtime_price,
        rise=RISE,
        tally=np.array([0, plan.overtime_price]),
        log=np.zeros((MOST_SHIFTS, 4), np.int64),
        best_sheets=sheets.copy(),
        best_buckets=needs.buckets.copy(),
        seed=new_seed(rng),
    )


def _placing(plan: MonthSolution) -> Array:
    """Return the price of having each order ready in each bucket, as (orders, buckets).

    Where nothing else decides, an order stays near its home or, in a plan by day, at the end of its
    day, so that the day's runs are not parted. A fixed order only ever moves toward its day.
    """
    data, tie = plan.data, PARAMS.shift_cold * plan.data.unit
    if data.by_day:
        prices = data.waiting_costs + data.day_prices + tie * np.isinf(data.buckets.limit)
    else:
        prices = tie * np.abs(np.arange(len(data.buckets)) - data.home[:, None])
    if len(data.fixed):
        off = data.days_off - plan.needs.days_off[:, None]
        prices[data.fixed] += np.where(off > 0, np.inf, off * PARAMS.day_off * data.unit)
    return np.where(data.may_take, prices, np.inf)
