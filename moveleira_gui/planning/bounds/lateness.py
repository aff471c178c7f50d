"""A proven lower bound on weighted lateness.

Give each order the least saw time that its pieces could take: full stacks, and its share by area of
the fixed time of a full sheet. In any sequence an order finishes no earlier than the sum of those
times over the orders that finish before it and itself, so one machine with those jobs is a
relaxation. Its one rule, one job at a time, is relaxed in turn by putting a price on each stretch
of time (Lagrange): each order then picks its cheapest finish alone.

With P(t) the price of all time up to t, and T the sum of the orders' times,

    bound = sum over the orders of
                min over f of (weight * max(f - due, 0) + P(f) - P(f - time))
            - P(T)

Any prices of zero or more give a bound, and a subgradient search looks for good ones.
"""

from typing import NamedTuple

import numpy as np

from moveleira_gui.patterns.jit import Array
from moveleira_gui.planning.runtime import work
from moveleira_gui.planning.runtime.budget import Budget

STRETCHES = 96  # the most stretches of time, each with its own price
ROUNDS = 120  # of the subgradient search
STEP, DECAY = 0.6, 0.955  # its first step, as a share of the top price, and each round's factor
MAX_CELLS = 400_000  # orders times stretches


class Relaxed(NamedTuple):
    """A lower bound on the weighted lateness, and the sequence of orders that it suggests."""

    lateness: float
    queue: Array  # (orders,): their indices, in a good sequence for one machine


def on_one_machine(
    shares: Array, earliest: Array, stated_due: Array, weights: Array, budget: Budget
) -> Relaxed:
    """Return a bound on the orders' weighted lateness, and a good sequence for one machine.

    Each array has an entry for each order. `shares` are the minutes of the saw that it takes at
    least, `earliest` its first possible finish, and `weights` the cost of a minute of its lateness.
    """
    # An order that cannot be on time even when it goes first is late by that much for sure.
    due = np.maximum(stated_due, earliest)
    certain = float(weights @ (earliest - stated_due).clip(0))
    orders = np.flatnonzero((weights > 0) & (due < shares.sum()))
    finish, least = np.where(weights > 0, due, np.inf), 0.0
    jobs = shares[orders], due[orders], weights[orders]
    finish[orders] = _greedy_finishes(*jobs)
    if (finish[orders] > due[orders]).any():
        least, finish[orders] = _priced(*jobs, finish[orders], budget)
    # Prices part the late orders from the rest well, but cannot tell near neighbours apart.
    is_late = finish > due + 1e-9
    rank = np.where(is_late, shares / np.maximum(weights, 1e-12), due)
    stretch = np.where(is_late, finish, due)
    return Relaxed((certain + least) * (1 - 1e-9), np.lexsort((rank, stretch)))


def _greedy_finishes(times: Array, due: Array, weights: Array) -> Array:
    """Return each order's finish in a sequence that is built from the end backwards.

    Each place goes to an order that is on time there, or else to the cheapest to be late.
    """
    by_due, by_rate = np.argsort(due).tolist(), np.argsort(weights / np.maximum(times, 1e-9))
    cheapest, finish, clock = iter(by_rate.tolist()), np.full(len(times), -1.0), times.sum()
    while by_due:
        if finish[by_due[-1]] >= 0:
            by_due.pop()
            continue
        is_on_time = due[by_due[-1]] >= clock
        last = by_due[-1] if is_on_time else next(k for k in cheapest if finish[k] < 0)
        finish[last], clock = max(clock, 0.0), clock - times[last]
    return finish


def _priced(
    times: Array, due: Array, weights: Array, finish: Array, budget: Budget
) -> tuple[float, Array]:
    """Return the best bound of a subgradient search, and the finishes that its prices choose.

    It starts from a sequence's own prices: a minute costs the weight of the orders late after it.
    """
    stretches = max(min(STRETCHES, MAX_CELLS // len(times)), 4)
    grid, spans = np.linspace(0, max(times.sum(), 1e-9), stretches + 1), times[:, None]
    # The cost of a finish is piecewise linear, so it is least at one of these corners.
    corners = np.hstack([grid + 0 * spans, grid + spans, due[:, None]]).clip(spans, grid[-1])
    late, rows = weights[:, None] * np.maximum(corners - due[:, None], 0), np.arange(len(times))
    middles = (grid[1:] + grid[:-1]) / 2
    prices = (weights * (finish > due)) @ (finish[:, None] > middles)
    best, step, direction = 0.0, STEP * max(prices.max(), weights.mean()), np.zeros(stretches)
    for _round in range(ROUNDS):
        if budget.over:
            break
        paid = np.append(0, np.cumsum(prices)) * grid[1]
        costs = late + np.interp(corners, grid, paid) - np.interp(corners - spans, grid, paid)
        choice = costs.argmin(axis=1)
        if (value := float(costs[rows, choice].sum() - paid[-1])) > best:
            best, finish = value, corners[rows, choice]
        # Where more work ends by some moment than there is time for, all earlier prices rise.
        starts = corners[rows, choice] - times
        excess = (grid[1:] - starts[:, None]).clip(0, spans).sum(axis=0) - grid[1:]
        direction = 0.5 * direction + excess / max(np.abs(excess).sum(), 1e-9)
        falls = np.maximum(-np.diff(prices, append=0) + step * direction, 0)
        prices, step = np.cumsum(falls[::-1])[::-1], step * DECAY
        budget.spend(work.SUBGRADIENT.of(corners.size))
    return best, finish
