"""Rounds of annealing, two walks at a time. Each round ends before the next is chosen, so the same
seed gives the same plan however the threads run.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

import numpy as np

from moveleira_gui.planning.runtime.budget import Budget
from moveleira_gui.planning.runtime.threads import Crew
from moveleira_gui.planning.schedule.any_walk import AnyWalk
from moveleira_gui.planning.schedule.bar_walk import BarWalk
from moveleira_gui.planning.schedule.results import Incumbents
from moveleira_gui.planning.schedule.solution import SequenceSolution
from moveleira_gui.planning.schedule.walks import Reordering, Walk

MAX_ROUNDS, PATIENCE = 30, 12  # in all, and in a row without a gain
REHEAT = 0.4  # for a walk that goes on from the best plan
HOT = (1.0, 2.0, 6.0, 1.0, 16.0)  # for the other, by round: only small orders have many rounds


def reorder(incumbents: Incumbents, work: float, rng: np.random.Generator, budget: Budget) -> None:
    """Put the cheapest plan in its best order."""
    data, start = incumbents.data, incumbents.cheapest
    if start.lateness and not budget.over:
        enough = 0.01 + 300 * data.walk * (len(start.stacks) + len(start.queue)) ** 1.5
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
    """Change the patterns too. One walk goes on from the best plan while the other starts hot.

    That one first tries the `second` plan: a thrifty start and a punctual one end far apart.
    """
    data, idle = incumbents.data, 0
    swaps = BarWalk.suits(data)
    single = swaps and data.book.need_quantity.sum() == len(data.book.due)
    places = sum(len(stack.column.places) for stack in incumbents.best.stacks)
    enough = 0.02 + (2e-4 if single else 1e-3) * places**1.5
    rounds = min(max(round(work / enough), 2), MAX_ROUNDS)
    for number in range(rounds):
        best, (one, two) = incumbents.best, rng.spawn(2)
        if budget.over or incumbents.is_optimal(best) or idle == PATIENCE:
            return
        is_last, other = number == rounds - 1, best if number else second
        walks = [
            BarWalk(data, best, one) if swaps else AnyWalk(data, best, one, floor),
            BarWalk(data, best, two) if single else AnyWalk(data, other, two, floor),
        ]
        warmth = (REHEAT if number else 1.0, REHEAT if is_last else HOT[number % len(HOT)])
        share = budget.share(1 / (rounds - number) ** 0.7)
        _round(incumbents, walks, warmth, min(enough, work / rounds), share, incumbents.least_cost)
        idle = 0 if incumbents.best.merit < best.merit else idle + 1


def _round(
    incumbents: Incumbents,
    walks: Sequence[Walk],
    warmth: Sequence[float],
    work: float,
    budget: Budget,
    goal: float,
) -> None:
    crew = Crew(budget)
    tasks = [
        partial(walk.cool, work, crew.budget(), goal, each)
        for walk, each in zip(walks, warmth, strict=True)
    ]
    incumbents.offer(*crew.run(tasks, lambda: incumbents.watch(*(walk.best for walk in walks))))
    incumbents.watch()
