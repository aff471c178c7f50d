"""Less stock by local search: take a sheet away, and fit its pieces on the others.

With the sheets fixed, annealing minimises the value of the pieces that are left out. When that
reaches zero, the plan is cheaper. With several stocks, a few sheets are traded for others that cost
less in all. While the best plan still misses pieces, the same search fits them on the unused stock.
"""

import math
from collections.abc import Iterator

import numpy as np

from moveleira_gui.patterns.job import UNLIMITED, Job, PatternRun
from moveleira_gui.patterns.search.panels.repacker import empty_slot
from moveleira_gui.planning.cut.attempt import Attempt, filled, pick
from moveleira_gui.planning.cut.params import PARAMS
from moveleira_gui.planning.cut.solution import CutSolution
from moveleira_gui.planning.cut.state import SearchState
from moveleira_gui.planning.runtime import work
from moveleira_gui.planning.runtime.budget import Budget
from moveleira_gui.planning.runtime.patience import Patience


def save_stock(state: SearchState) -> Iterator[float]:
    """Make attempts at a plan with less stock, and yield a priority after each step."""
    failures, objective, since = 0, state.best.objective, 0.0
    while True:
        while state.proven:
            yield 0
        best = state.best
        if best.objective != objective:
            failures, objective, since = 0, best.objective, state.budget.work
        divided = _divided(state) if best.missing and failures % 2 else None
        attempt = divided or _attempt(state, best, bold=not failures)
        temperatures = PARAMS.divided_temperatures if divided else PARAMS.stock_temperatures
        temperature = math.exp(state.rng.uniform(*np.log(temperatures)))
        size = min(state.job.demand.sum() / PARAMS.few_pieces, 1) ** 2  # a few are soon all tried
        step = size * PARAMS.step
        wait = size * PARAMS.stock_wait * (1 + failures / 4) / len(state.job.stock) ** 0.7
        least, patience = math.inf, Patience(age := Budget())
        while attempt and state.best.objective == best.objective and not state.proven:
            if attempt.run(step, temperature) or not attempt.search:
                break
            age.spend(step)
            patience.note(gained=attempt.least_left_out < least)
            if attempt.least_left_out < min(least, best.missing):
                attempt.offer()
                best = state.best
            least = attempt.least_left_out
            if not patience.lasts(work=patience.gained_at + wait):
                break
            yield _priority(state, since)
        failures += 1
        state.budget.spend(work.ATTEMPT)
        yield _priority(state, since)


def squeezed(state: SearchState, plan: CutSolution, weight: float) -> CutSolution:
    """Return the plan with its shortest runs repacked to bring it down to `weight`, and offer it.

    If their pieces do not soon fit on the fewer sheets, the plan is returned as it was.
    """
    job, wanted = state.job, state.rng.integers(*PARAMS.squeezed_sheets)
    fixed, slots = sorted(plan.runs, key=lambda run: -run[1]), list[PatternRun]()
    while fixed and len(slots) < wanted:
        column, count = fixed.pop()
        taken = min(count, PARAMS.squeezed_sheets[1])
        slots += [(column, 1)] * taken
        fixed += [(column, count - taken)] * (count > taken)
    slots.sort(key=lambda slot: -filled(job, slot))
    excess = plan.weight - weight
    while slots and excess > 1e-9:
        excess -= job.weights[slots.pop()[0].stock]
    state.budget.spend(work.ATTEMPT)
    if not slots or _room(job, slots) < job.after(fixed).demand @ job.areas:
        return plan
    attempt = Attempt(state, fixed, slots)
    fits = attempt.run(PARAMS.squeezing_work, PARAMS.squeezing_temperature)
    return CutSolution(job, attempt.runs) if fits else plan


def _priority(state: SearchState, since: float) -> float:
    """Return the strategy's priority, which falls with the work spent since the cost last fell."""
    first, least = PARAMS.stock_priorities
    if not state.may_improve:
        return PARAMS.unlikely_stock_priority
    return max(first / (1 + 10 * (state.budget.work - since) / state.allowance), least)


def _attempt(state: SearchState, best: CutSolution, *, bold: bool) -> Attempt | None:
    """Return an attempt on cheaper sheets, or None if their area is too small for the pieces.

    A `bold` one takes many sheets away at once. If pieces are missing, unused sheets are added.
    """
    job, rng = state.job, state.rng
    most = int(np.clip(2 * len(job.parts), *PARAMS.stock_sheets))
    if best.sheets > most or len(job.stock) > 1:
        most = int(most * rng.uniform(*PARAMS.stock_sample))
    fixed, slots = pick(state, best.runs, most) if best.runs else ([], [])
    left = job.after(fixed)
    if best.missing:
        spare = np.repeat(np.arange(len(job.stock)), (job.held - best.used).clip(0, 2))
        return Attempt(state, fixed, slots + [empty_slot(job, s) for s in spare[:most].tolist()])
    slots.sort(key=lambda slot: filled(job, slot) / job.room_areas[slot[0].stock])
    # The largest trade may be one that never fits, so some attempts choose among only a few.
    count = 1 if len(job.stock) == 1 else PARAMS.trades
    if len(job.stock) > 1 and not bold and rng.random() < PARAMS.few_trades_chance:
        count = int(rng.integers(1, 3))
    trades = [_trade(left, slots, rng) for _ in range(count)]
    trades = [trade for trade in trades if _takes_every_part(left, trade)]
    if not trades:
        return None
    # One large sheet wastes less than two small ones, by how much is not known.
    worth = job.room_areas ** (1 + rng.uniform(0, PARAMS.size_bonus) * (len(job.stock) > 1))
    area = left.demand @ job.areas
    slots = max(trades, key=lambda t: (_room(job, t) >= area, sum(worth[c.stock] for c, _n in t)))
    while bold and len(slots) > 1 and PARAMS.easy_yield * _room(job, slots[1:]) > area:
        slots = slots[1:]
    if _room(job, slots) < area:
        return None
    return Attempt(state, fixed, slots)


def _divided(state: SearchState) -> Attempt | None:
    """Return an attempt whose slots are all cut k times, or None if that cannot help.

    When the demand and the stock have a common factor k, this far smaller problem may have a plan.
    """
    job, held = state.job, state.job.held
    repeats = math.gcd(*job.demand.tolist(), *held[held < UNLIMITED].tolist())
    stock = np.repeat(np.arange(len(held)), (held // repeats).clip(0, job.demand.sum() // repeats))
    if repeats == 1 or len(stock) > PARAMS.stock_sheets[1]:
        return None
    return Attempt(state, [], [empty_slot(job, each, repeats) for each in stock.tolist()])


def _takes_every_part(job: Job, slots: list[PatternRun]) -> bool:
    stocks = [column.stock for column, _count in slots]
    return bool(np.all(job.fits[stocks][:, job.demand > 0].any(axis=0)))


def _room(job: Job, slots: list[PatternRun]) -> float:
    return float(sum(job.room_areas[column.stock] for column, _count in slots))


def _trade(job: Job, slots: list[PatternRun], rng: np.random.Generator) -> list[PatternRun]:
    """Return the slots with a few of the emptiest traded for stock that costs less in all.

    With only one stock, the emptiest is just taken away.
    """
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
