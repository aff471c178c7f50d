"""The bar search as a strategy. Each walk aims at one of the figures that may still improve.

A walk is simulated annealing on sum_f weight[f] * figure[f], over figures such as the cost, the
cycles, the layouts and the scrap. Each aim draws its own weights. All but the aim of few cycles
weigh the cost so heavily that it does not rise. A goal ranks plans by a list of figures, the first
deciding, and the walk records its best plan by each goal.
"""

import math
from collections.abc import Callable, Iterator

import numpy as np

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
from moveleira_gui.planning.cut.params import PARAMS
from moveleira_gui.planning.cut.solution import CutSolution
from moveleira_gui.planning.cut.state import SearchState
from moveleira_gui.planning.runtime.budget import Budget
from moveleira_gui.planning.runtime.patience import Patience
from moveleira_gui.shop.sheet.saw_work import cycles_for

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

StartAndAim = tuple[CutSolution, Aim]  # where to start, and what to lower


def search_bars(state: SearchState) -> Iterator[float]:
    """Run walks with random aims, offer their best plans, and yield a priority after each."""
    job, budget, walked = state.job, state.budget, Budget()
    duals, instance = None, instance_of(job, None, budget)
    usual_goals = GOALS_WITH_OFFCUTS if job.offcut_rule else GOALS
    ends: dict[Callable[[SearchState], StartAndAim], CutSolution] = {}
    patience, changes = Patience(walked), state.changes
    while state.best.runs:
        patience.note(gained=state.changes != changes)
        aims, changes = _open_aims(state), state.changes
        # More layouts, more bars and more aims leave more to try.
        size = state.best.layouts * math.log2(1 + min(state.best.sheets, 2000))
        wait = PARAMS.bar_patience * size * (len(aims) * max(state.allowance / 10, 1)) ** 0.5
        if not aims or not patience.lasts(work=wait):
            yield 0
            continue
        if state.duals is not duals and (duals := state.duals):
            instance = instance_of(job, duals.parts, budget)
        choose = aims[state.rng.integers(len(aims))]
        start, aim = choose(state)
        goals = FEWEST_CYCLES if choose is _few_cycles else usual_goals
        end = ends.get(choose, start)
        if end.objective == start.objective and state.rng.random() > PARAMS.restart_chance:
            start = end
        work = float(np.clip(PARAMS.walk_work_per_layout * start.layouts, *PARAMS.walk_work))
        ends[choose], found = walk(start, instance, aim, goals, work, budget, state.rng)
        for solution in found:
            state.offer(solution)
        walked.spend(work)
        yield 1 if state.proven else PARAMS.unproven_bars_priority


def _open_aims(state: SearchState) -> list[Callable[[SearchState], StartAndAim]]:
    """Return the aims that may still gain. One that is listed twice is drawn twice as often."""
    best, job, plans = state.best, state.job, state.cheapest
    aims: list[Callable[[SearchState], StartAndAim]] = [_few_layouts] if best.layouts > 1 else []
    if not state.proven or best.objective[2]:
        aims += [_least_cost] * (1 if state.proven else 2)
    if best.sheets > 1 and job.offcut_rule and min(plan.leftovers for plan in plans) > (0, 1):
        aims.append(_least_scrap)
    if job.stack > 1 and best.cycles > cycles_for(best.sheets, job.stack):
        aims += [_few_layouts, _few_cycles]
    return aims


def _weights(state: SearchState, weights: dict[int, float]) -> np.ndarray:
    """Return a weight for every figure: those given, over defaults that forbid a dearer plan."""
    costs = state.job.costs
    full = np.zeros(FIGURES)
    full[COST], full[NEW] = NEVER * NEVER / (costs.max() or 1), NEVER
    full[list(weights)] = list(weights.values())
    return full


def _few_layouts(state: SearchState) -> StartAndAim:
    """Return a start and an aim for fewer layouts, and with stacks mostly for fewer cycles too."""
    job, (alone, with_cycles, _as_tie) = state.job, PARAMS.layout_weights
    start, weights = min(state.cheapest, key=lambda c: (c.layouts, c.cycles)), {LAYOUTS: alone}
    if job.stack > 1 and state.rng.random() < 0.7:
        start = min(state.cheapest, key=lambda c: (c.cycles, c.layouts))
        weights = {CYCLES: PARAMS.cycle_weight, LAYOUTS: with_cycles}
    if job.offcut_rule:
        weights[LOSS] = 10 ** state.rng.uniform(0, 2) / job.rooms[:, 0].max() / start.sheets**0.5
    return start, Aim(_weights(state, weights), 0.0, True)


def _least_cost(state: SearchState) -> StartAndAim:
    """Return a start and an aim for a cheaper plan.

    A bar is saved by gathering the remainders on it, until it is empty.
    """
    weights = _weights(state, {SPREAD: 10 ** state.rng.uniform(2, 5)})
    return state.best, Aim(weights, 0.0, False)


def _least_scrap(state: SearchState) -> StartAndAim:
    """Return a start and an aim for less scrap.

    A step may add a small share of a mean bar's scrap and still be accepted.
    """
    start, rng = min(state.cheapest, key=lambda c: c.leftovers), state.rng
    scrap_step = (start.leftovers[0] / start.sheets + 1) * 10 ** rng.uniform(-1.3, 0)
    figure = SCRAP if rng.random() < 0.5 else LOSS
    weights = {figure: 1 / scrap_step, OFFCUTS: 2.0, LAYOUTS: PARAMS.layout_weights[2]}
    weights[SPREAD] = 10 ** rng.uniform(0, 2)
    return start, Aim(_weights(state, weights), 0.0, bool(rng.random() < 0.3))


def _few_cycles(state: SearchState) -> StartAndAim:
    """Return a start and an aim for fewer cycles.

    The walk starts from any kept solution, and may spend the price of a few more bars.
    """
    plans, rng, price = state.solutions, state.rng, state.job.costs.max() or 1
    start = plans[rng.integers(len(plans))]
    more = round(state.job.stack ** rng.uniform(-0.3, 1) * rng.random())
    weights = _weights(state, {CYCLES: PARAMS.cycle_weight, LAYOUTS: PARAMS.layout_weights[2]})
    weights[COST], weights[NEW] = 1 / price / (1 + more), 0
    return start, Aim(weights, float(start.cost + more * price), True)
