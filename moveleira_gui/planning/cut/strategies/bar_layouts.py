"""The bar search as a strategy: it takes turns at every aim that can still gain something."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator

import numpy as np

from moveleira_gui.patterns.job import Job
from moveleira_gui.patterns.pricing.bar_knapsack import many_columns
from moveleira_gui.patterns.search.bars.state import (
    COST,
    CYCLES,
    FIGURES,
    LAYOUTS,
    LOSS,
    NEW,
    OFFCUTS,
    SCRAP,
    SPREAD,
    Aim,
)
from moveleira_gui.planning.cut.bar_walk import walk, yard_of
from moveleira_gui.planning.cut.solution import Cutting
from moveleira_gui.planning.cut.state import Desk
from moveleira_gui.planning.runtime.budget import Budget

# Each goal ranks the plans; the best of each is offered.
GOALS = np.array([(COST, NEW, CYCLES, LAYOUTS, SPREAD), (COST, NEW, LAYOUTS, CYCLES, SPREAD)])
GOALS_WITH_OFFCUTS = np.array(
    [
        (COST, NEW, CYCLES, LAYOUTS, LOSS, SCRAP),
        (COST, NEW, LAYOUTS, CYCLES, LOSS, SCRAP),
        (COST, NEW, SCRAP, OFFCUTS, CYCLES, LAYOUTS),
        (COST, NEW, LOSS, OFFCUTS, CYCLES, LAYOUTS),
    ]
)
FEWEST_CYCLES = np.array([(CYCLES, COST, NEW, LAYOUTS, SPREAD)])
NEVER = 1e3  # the weight of a rise that is not to be accepted
RESTART = 0.1  # the chance that a walk goes back to the best plan
LEAST_WORK, MOST_WORK = 0.004, 0.04  # of one run

# Where to start, what to lower, and which plans to keep.
Turn = tuple[Cutting, Aim, np.ndarray]


def search_bars(desk: Desk) -> Iterator[float]:
    job, budget = desk.job, desk.budget
    prices, yard = None, yard_of(job, None, budget)
    ends: dict[Callable[[Desk], Turn], Cutting] = {}
    quiet, changes = 0.0, desk.changes
    while desk.best.cuts:
        if desk.changes != changes:
            quiet, changes = 0.0, desk.changes
        aims = _open_aims(desk)
        if not aims or quiet > len(aims) ** 0.5 * _patience(desk):
            yield 0
            continue
        if desk.prices is not prices and (prices := desk.prices):
            yard = yard_of(job, prices.duals, budget)
        choose = aims[desk.rng.integers(len(aims))]
        start, aim, goals = choose(desk)
        end = ends.get(choose, start)
        if end.price == start.price and desk.rng.random() > RESTART:
            start = end
        work = min(max(1e-3 * start.layouts, LEAST_WORK), MOST_WORK)
        ends[choose], found = walk(start, yard, aim, goals, work, budget, desk.rng)
        for cutting in found:
            desk.offer(cutting)
        quiet += work
        yield 1 if desk.proven else 0.2


def warm_bars(job: Job) -> None:
    budget, start = Budget(1), Cutting(job, [(job.homogeneous(0, 0, 1), int(job.demand[0]))])
    many_columns(job, job.areas, job.weights)
    aim = Aim(np.ones(FIGURES), 0.0, True)
    walk(start, yard_of(job, None, budget), aim, GOALS, 0, budget, np.random.default_rng(0))


def _patience(desk: Desk) -> float:
    """The work to spend without a gain: more layouts and more bars leave more to try."""
    best = desk.best
    repeats = math.log2(1 + min(best.sheets, 2000))
    return 0.02 * best.layouts * repeats * max(desk.allowance / 10, 1) ** 0.5


def _open_aims(desk: Desk) -> list[Callable[[Desk], Turn]]:
    best, job, plans = desk.best, desk.job, desk.archive.cheapest
    aims: list[Callable[[Desk], Turn]] = [_few_layouts] if best.layouts > 1 else []
    if not desk.proven or best.price[2]:
        aims += [_least_cost] * (1 if desk.proven else 2)
    if best.sheets > 1 and job.offcut_rule and min(plan.leftovers for plan in plans) > (0, 1):
        aims.append(_least_scrap)
    if job.stack > 1 and best.cycles > math.ceil(best.sheets / job.stack):
        aims += [_few_layouts, _few_cycles]
    return aims


def _weights(desk: Desk, weights: dict[int, float]) -> np.ndarray:
    """No aim accepts a dearer plan unless it says so."""
    costs = desk.job.costs
    full = np.zeros(FIGURES)
    full[COST], full[NEW] = NEVER * NEVER / (costs.max() or 1), NEVER
    full[list(weights)] = list(weights.values())
    return full


def _goals(desk: Desk) -> np.ndarray:
    return GOALS_WITH_OFFCUTS if desk.job.offcut_rule else GOALS


def _few_layouts(desk: Desk) -> Turn:
    job, plans = desk.job, desk.archive.cheapest
    if job.stack > 1 and desk.rng.random() < 0.7:
        start, weights = min(plans, key=lambda c: (c.cycles, c.layouts)), {CYCLES: 4.0, LAYOUTS: 2}
    else:
        start, weights = min(plans, key=lambda c: (c.layouts, c.cycles)), {LAYOUTS: 3.5}
    if job.offcut_rule:
        weights[LOSS] = 10 ** desk.rng.uniform(0, 2) / job.rooms[:, 0].max() / start.sheets**0.5
    return start, Aim(_weights(desk, weights), 0.0, True), _goals(desk)


def _least_cost(desk: Desk) -> Turn:
    """A bar is saved by gathering the remainders on it, until it is empty."""
    weights = _weights(desk, {SPREAD: 10 ** desk.rng.uniform(2, 5)})
    return desk.best, Aim(weights, 0.0, False), _goals(desk)


def _least_scrap(desk: Desk) -> Turn:
    """The walk may lose a little of the mean scrap of a bar at each step."""
    start, rng = min(desk.archive.cheapest, key=lambda c: c.leftovers), desk.rng
    grain = (start.leftovers[0] / start.sheets + 1) * 10 ** rng.uniform(-1.3, 0)
    figure = SCRAP if rng.random() < 0.5 else LOSS
    weights = {figure: 1 / grain, OFFCUTS: 2.0, LAYOUTS: 0.5, SPREAD: 10 ** rng.uniform(0, 2)}
    return start, Aim(_weights(desk, weights), 0.0, bool(rng.random() < 0.3)), _goals(desk)


def _few_cycles(desk: Desk) -> Turn:
    """From any of the choices, with the money for a few more bars, or for none."""
    plans, rng, price = desk.archive.cuttings, desk.rng, desk.job.costs.max() or 1
    start = plans[rng.integers(len(plans))]
    more = round(desk.job.stack ** rng.uniform(-0.3, 1) * rng.random())
    weights = _weights(desk, {CYCLES: 4.0, LAYOUTS: 0.5, COST: 1 / price / (1 + more), NEW: 0})
    return start, Aim(weights, float(start.cost + more * price), True), FEWEST_CYCLES
