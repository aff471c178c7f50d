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
from moveleira_gui.planning.cut.bar_walk import instance_of, walk
from moveleira_gui.planning.cut.solution import CutSolution
from moveleira_gui.planning.cut.state import SearchState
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
Turn = tuple[CutSolution, Aim, np.ndarray]


def search_bars(state: SearchState) -> Iterator[float]:
    job, budget = state.job, state.budget
    prices, instance = None, instance_of(job, None, budget)
    ends: dict[Callable[[SearchState], Turn], CutSolution] = {}
    quiet, changes = 0.0, state.changes
    while state.best.runs:
        if state.changes != changes:
            quiet, changes = 0.0, state.changes
        aims = _open_aims(state)
        if not aims or quiet > len(aims) ** 0.5 * _patience(state):
            yield 0
            continue
        if state.prices is not prices and (prices := state.prices):
            instance = instance_of(job, prices.duals, budget)
        choose = aims[state.rng.integers(len(aims))]
        start, aim, goals = choose(state)
        end = ends.get(choose, start)
        if end.objective == start.objective and state.rng.random() > RESTART:
            start = end
        work = min(max(1e-3 * start.layouts, LEAST_WORK), MOST_WORK)
        ends[choose], found = walk(start, instance, aim, goals, work, budget, state.rng)
        for solution in found:
            state.offer(solution)
        quiet += work
        yield 1 if state.proven else 0.2


def warm_bars(job: Job) -> None:
    budget, start = Budget(1), CutSolution(job, [(job.homogeneous(0, 0, 1), int(job.demand[0]))])
    many_columns(job, job.areas, job.weights)
    aim = Aim(np.ones(FIGURES), 0.0, True)
    walk(start, instance_of(job, None, budget), aim, GOALS, 0, budget, np.random.default_rng(0))


def _patience(state: SearchState) -> float:
    """The work to spend without a gain: more layouts and more bars leave more to try."""
    best = state.best
    repeats = math.log2(1 + min(best.sheets, 2000))
    return 0.02 * best.layouts * repeats * max(state.allowance / 10, 1) ** 0.5


def _open_aims(state: SearchState) -> list[Callable[[SearchState], Turn]]:
    best, job, plans = state.best, state.job, state.archive.cheapest
    aims: list[Callable[[SearchState], Turn]] = [_few_layouts] if best.layouts > 1 else []
    if not state.proven or best.objective[2]:
        aims += [_least_cost] * (1 if state.proven else 2)
    if best.sheets > 1 and job.offcut_rule and min(plan.leftovers for plan in plans) > (0, 1):
        aims.append(_least_scrap)
    if job.stack > 1 and best.cycles > math.ceil(best.sheets / job.stack):
        aims += [_few_layouts, _few_cycles]
    return aims


def _weights(state: SearchState, weights: dict[int, float]) -> np.ndarray:
    """No aim accepts a dearer plan unless it says so."""
    costs = state.job.costs
    full = np.zeros(FIGURES)
    full[COST], full[NEW] = NEVER * NEVER / (costs.max() or 1), NEVER
    full[list(weights)] = list(weights.values())
    return full


def _goals(state: SearchState) -> np.ndarray:
    return GOALS_WITH_OFFCUTS if state.job.offcut_rule else GOALS


def _few_layouts(state: SearchState) -> Turn:
    job, plans = state.job, state.archive.cheapest
    if job.stack > 1 and state.rng.random() < 0.7:
        start, weights = min(plans, key=lambda c: (c.cycles, c.layouts)), {CYCLES: 4.0, LAYOUTS: 2}
    else:
        start, weights = min(plans, key=lambda c: (c.layouts, c.cycles)), {LAYOUTS: 3.5}
    if job.offcut_rule:
        weights[LOSS] = 10 ** state.rng.uniform(0, 2) / job.rooms[:, 0].max() / start.sheets**0.5
    return start, Aim(_weights(state, weights), 0.0, True), _goals(state)


def _least_cost(state: SearchState) -> Turn:
    """A bar is saved by gathering the remainders on it, until it is empty."""
    weights = _weights(state, {SPREAD: 10 ** state.rng.uniform(2, 5)})
    return state.best, Aim(weights, 0.0, False), _goals(state)


def _least_scrap(state: SearchState) -> Turn:
    """The walk may lose a little of the mean scrap of a bar at each step."""
    start, rng = min(state.archive.cheapest, key=lambda c: c.leftovers), state.rng
    grain = (start.leftovers[0] / start.sheets + 1) * 10 ** rng.uniform(-1.3, 0)
    figure = SCRAP if rng.random() < 0.5 else LOSS
    weights = {figure: 1 / grain, OFFCUTS: 2.0, LAYOUTS: 0.5, SPREAD: 10 ** rng.uniform(0, 2)}
    return start, Aim(_weights(state, weights), 0.0, bool(rng.random() < 0.3)), _goals(state)


def _few_cycles(state: SearchState) -> Turn:
    """From any of the choices, with the money for a few more bars, or for none."""
    plans, rng, price = state.archive.solutions, state.rng, state.job.costs.max() or 1
    start = plans[rng.integers(len(plans))]
    more = round(state.job.stack ** rng.uniform(-0.3, 1) * rng.random())
    weights = _weights(state, {CYCLES: 4.0, LAYOUTS: 0.5, COST: 1 / price / (1 + more), NEW: 0})
    return start, Aim(weights, float(start.cost + more * price), True), FEWEST_CYCLES
