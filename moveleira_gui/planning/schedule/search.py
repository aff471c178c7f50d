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
from moveleira_gui.planning.schedule.results import Findings
from moveleira_gui.planning.schedule.solution import Draft
from moveleira_gui.planning.schedule.walks import Reordering, Walk

MAX_ROUNDS, PATIENCE = 30, 12  # in all, and in a row without a gain
REHEAT = 0.4  # for a walk that goes on from the best plan
HOT = (1.0, 2.0, 6.0, 1.0, 16.0)  # for the other, by round: only small orders have many rounds


def reorder(findings: Findings, work: float, rng: np.random.Generator, budget: Budget) -> None:
    """Put the cheapest plan in its best order."""
    workload, start = findings.workload, findings.cheapest
    if start.lateness and not budget.over:
        enough = 0.01 + 300 * workload.walk * (len(start.stacks) + len(start.queue)) ** 1.5
        walks = [Reordering(workload, start, each) for each in rng.spawn(2)]
        _round(findings, walks, (1.0, 4.0), min(work, enough), budget, start.price)


def improve(
    findings: Findings,
    second: Draft,
    work: float,
    floor: float,
    rng: np.random.Generator,
    budget: Budget,
) -> None:
    """Change the patterns too. One walk goes on from the best plan while the other starts hot.

    That one first tries the `second` plan: a thrifty start and a punctual one end far apart.
    """
    workload, idle = findings.workload, 0
    swaps = BarWalk.suits(workload)
    single = swaps and workload.book.need_quantity.sum() == len(workload.book.due)
    places = sum(len(stack.column.places) for stack in findings.best.stacks)
    enough = 0.02 + (2e-4 if single else 1e-3) * places**1.5
    rounds = min(max(round(work / enough), 2), MAX_ROUNDS)
    for number in range(rounds):
        best, (one, two) = findings.best, rng.spawn(2)
        if budget.over or findings.is_optimal(best) or idle == PATIENCE:
            return
        is_last, other = number == rounds - 1, best if number else second
        walks = [
            BarWalk(workload, best, one) if swaps else AnyWalk(workload, best, one, floor),
            BarWalk(workload, best, two) if single else AnyWalk(workload, other, two, floor),
        ]
        warmth = (REHEAT if number else 1.0, REHEAT if is_last else HOT[number % len(HOT)])
        share = budget.share(1 / (rounds - number) ** 0.7)
        _round(findings, walks, warmth, min(enough, work / rounds), share, findings.least_cost)
        idle = 0 if findings.best.merit < best.merit else idle + 1


def _round(
    findings: Findings,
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
    findings.offer(*crew.run(tasks, lambda: findings.watch(*(walk.best for walk in walks))))
    findings.watch()
