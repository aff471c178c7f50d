"""The sequence's search: rounds of simulated annealing, two walks at a time.

A walk accepts a step that costs d more with the chance exp(-d / T), while its temperature T falls
geometrically. The cost is the stock's price plus the weighted lateness. Each round ends before the
next is chosen, so the same seed gives the same plan however the threads run.
"""

from collections.abc import Sequence
from functools import partial

import numpy as np

from moveleira_gui.planning.runtime.budget import Budget
from moveleira_gui.planning.runtime.patience import Patience
from moveleira_gui.planning.runtime.threads import side_by_side
from moveleira_gui.planning.schedule.any_walk import AnyWalk
from moveleira_gui.planning.schedule.bar_walk import BarWalk
from moveleira_gui.planning.schedule.params import PARAMS
from moveleira_gui.planning.schedule.results import Incumbents
from moveleira_gui.planning.schedule.solution import SequenceSolution
from moveleira_gui.planning.schedule.walks import Reordering, Walk


def reorder(incumbents: Incumbents, work: float, rng: np.random.Generator, budget: Budget) -> None:
    """Anneal the order of the cheapest plan's cycles, and offer the result to the incumbents."""
    data, start = incumbents.data, incumbents.cheapest
    if start.lateness and not budget.over:
        enough = 0.01 + 300 * data.timing_work * (len(start.stacks) + len(start.queue)) ** 1.5
        walks = [Reordering(data, start, each) for each in rng.spawn(2)]
        _round(incumbents, walks, (1.0, 4.0), min(work, enough), budget, start.price)


def improve(
    incumbents: Incumbents,
    second: SequenceSolution,
    work: float,
    floor: float,
    rng: np.random.Generator,
    budget: Budget,
) -> None:
    """Anneal patterns and their order in rounds, and offer each round's results to the incumbents.

    One walk goes on from the best plan, and the other starts hotter. In the first round the other
    starts from the `second` plan, because a start with little stock and a start with little
    lateness lead to very different plans. `floor` is a proven bound on the weighted lateness.
    """
    data, patience = incumbents.data, Patience(budget)
    swaps = BarWalk.suits(data)
    single = swaps and data.book.need_quantity.sum() == len(data.book.due)
    places = sum(len(stack.column.places) for stack in incumbents.best.stacks)
    enough = 0.02 + (2e-4 if single else 1e-3) * places**1.5
    rounds = min(max(round(work / enough), 2), PARAMS.rounds)
    for number in range(rounds):
        best, (one, two) = incumbents.best, rng.spawn(2)
        if budget.over or incumbents.is_optimal(best) or not patience.lasts(tries=PARAMS.patience):
            return
        is_last, other = number == rounds - 1, best if number else second
        walks = [
            BarWalk(data, best, one) if swaps else AnyWalk(data, best, one, floor),
            BarWalk(data, best, two) if single else AnyWalk(data, other, two, floor),
        ]
        resume, restarts = PARAMS.resume_factor, PARAMS.restart_factors
        restart = resume if is_last else restarts[number % len(restarts)]
        factors = resume if number else 1.0, restart
        share = budget.share(1 / (rounds - number) ** 0.7)
        _round(incumbents, walks, factors, min(enough, work / rounds), share, incumbents.least_cost)
        patience.note(gained=incumbents.best.rank < best.rank)


def _round(
    incumbents: Incumbents,
    walks: Sequence[Walk],
    factors: Sequence[float],
    work: float,
    budget: Budget,
    goal: float,
) -> None:
    """Cool the walks side by side, each with its factor on the first temperature.

    A walk ends early once its cost is `goal`.
    """
    tasks = [partial(w.cool, work, goal, factor) for w, factor in zip(walks, factors, strict=True)]
    found = side_by_side(tasks, budget, lambda: incumbents.watch(*(walk.best for walk in walks)))
    incumbents.offer(*found)
    incumbents.watch()
