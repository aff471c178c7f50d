"""Less stock by local search: take a sheet away, and fit its pieces on the others."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from moveleira_gui.patterns.job import Job
from moveleira_gui.patterns.search.panels.repacker import Slot, empty_slot
from moveleira_gui.planning.cut.attempt import STEP, Attempt, filled, pick
from moveleira_gui.planning.cut.solution import CutSolution, left_after
from moveleira_gui.planning.cut.state import SearchState

MOST_SHEETS = 150  # in one attempt, when the parts are of many kinds
TEMPERATURES = (0.003, 0.03)
LEAST_WAIT = 0.15  # of work without a gain, before an attempt is given up
TRADES_TRIED = 12
EASY_YIELD = 0.88  # below it, a first attempt takes many sheets away at once


def save_stock(state: SearchState) -> Iterator[float]:
    failures, price, since = 0, state.best.objective, 0.0
    while True:
        while state.proven:
            yield 0
        best = state.best
        if best.objective != price:
            failures, price, since = 0, best.objective, state.budget.work
        attempt = _attempt(state, best, bold=not failures)
        temperature = math.exp(state.rng.uniform(*np.log(TEMPERATURES)))
        wait = LEAST_WAIT * (1 + failures / 4) / len(state.job.stock) ** 0.7
        least, age, gained = math.inf, 0.0, 0.0
        while attempt and state.best.objective == best.objective and not state.proven:
            if attempt.run(STEP, temperature) or not attempt.search:
                break
            age += STEP
            if attempt.least_left_out < least:
                least, gained = attempt.least_left_out, age
                if least < best.missing:
                    attempt.offer()
                    best = state.best
            elif age > 2 * gained + wait:
                break
            yield _priority(state, since)
        failures += 1
        state.budget.spend(1e-3)
        yield _priority(state, since)


def _priority(state: SearchState, since: float) -> float:
    """Less the longer the cost has stood."""
    if not state.has_room:
        return 0.15
    return max(2 / (1 + 10 * (state.budget.work - since) / state.allowance), 0.6)


def _attempt(state: SearchState, best: CutSolution, *, bold: bool) -> Attempt | None:
    job, rng = state.job, state.rng
    most = min(max(2 * len(job.parts), 30), MOST_SHEETS)
    if best.sheets > most or len(job.stock) > 1:
        most = int(most * rng.uniform(0.15, 1))
    fixed, slots = pick(state, best.runs, most) if best.runs else ([], [])
    left = left_after(job, fixed)
    if best.missing:
        spare = np.repeat(np.arange(len(job.stock)), (job.held - best.used).clip(0, 2))
        return Attempt(state, fixed, slots + [empty_slot(job, s) for s in spare[:most].tolist()])
    slots.sort(key=lambda slot: filled(job, slot) / job.room_areas[slot[0].stock])
    trades = [_trade(left, slots, rng) for _ in range(TRADES_TRIED if len(job.stock) > 1 else 1)]
    slots = max(trades, key=lambda trade: _room(job, trade))
    area = left.demand @ job.areas
    while bold and len(slots) > 1 and EASY_YIELD * _room(job, slots[1:]) > area:
        slots = slots[1:]
    if _room(job, slots) < area:
        return None
    return Attempt(state, fixed, slots)


def _room(job: Job, slots: list[Slot]) -> float:
    return float(sum(job.room_areas[column.stock] for column, _count in slots))


def _trade(job: Job, slots: list[Slot], rng: np.random.Generator) -> list[Slot]:
    """A few of the emptiest sheets give way to other stock that costs less in all."""
    if len(job.stock) == 1:
        return slots[1:]
    kept = list(slots)
    gone = [kept.pop(int(len(kept) * rng.random() ** 3)) for _ in slots[: rng.integers(1, 4)]]
    held = job.held - np.bincount([column.stock for column, _n in kept], minlength=len(job.held))
    money = sum(job.weights[column.stock] for column, _count in gone) - 1e-10
    useful = job.fits[:, job.demand > 0].any(axis=1)
    for _ in range(len(gone) + 3):
        offers = np.flatnonzero((held > 0) & (job.weights < money) & useful)
        if not len(offers):
            break
        stock = int(rng.choice(offers))
        kept.append(empty_slot(job, stock))
        held[stock], money = held[stock] - 1, money - job.weights[stock]
    return kept
