"""A local search as a walk that takes short turns at a given heat, and the simplest of them."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence

import numpy as np

from moveleira_gui.patterns.jit import Array
from moveleira_gui.patterns.search.due_dates.timing import anneal_order, follow
from moveleira_gui.planning.runtime.budget import Budget
from moveleira_gui.planning.schedule.solution import Draft, Stack, Workload

TURN = 0.04  # nominal seconds
LEAST_TURNS = 24  # of one cooling
HEAT_OF_LATENESS = 0.12  # of what it costs an order to wait one more cycle
HEAT_OF_STOCK = 0.02  # of a sheet's price
COOLING = 4


class Walk(ABC):
    """Simulated annealing. `best` is the best draft that the walk has met."""

    def __init__(self, workload: Workload, start: Draft, rng: np.random.Generator) -> None:
        self.workload, self.best, self.rng = workload, start, rng
        self.seed = rng.integers(1, 2**63, 1, np.uint64)

    @abstractmethod
    def turn(self, heat: float, cooled: float, work: float) -> float:
        """Search for about so much work, and return the work done. `cooled` runs from 0 to 1."""

    def cool(self, work: float, budget: Budget, goal: float, warmth: float = 1.0) -> Draft:
        """Cool once, over so much work. On a slow machine it hurries, to be cold in time."""
        hot, cold = self._heats()
        hot, done, seconds = max(warmth * hot, cold), 0.0, budget.left
        while done < work and self.best.cost > goal and not budget.over:
            cooled = max(done / work, 1.25 * (0.85 - budget.left / seconds))
            heat = hot * (cold / hot) ** min(cooled, 1.0)
            done += self.turn(heat, min(cooled, 1.0), min(TURN, work / LEAST_TURNS))
        budget.spend(done)
        self.collect()
        return self.best

    def collect(self) -> None:  # noqa: B027 - most walks keep `best` up to date
        """Bring `best` up to date."""

    def offer(self, draft: Draft) -> None:
        if draft.merit < self.best.merit:
            self.best = draft

    def _heats(self) -> tuple[float, float]:
        """From the larger of the two kinds of cost down to well below the smaller."""
        workload, book, start = self.workload, self.workload.book, self.best
        minutes = workload.line(start.stacks, start.queue).minutes
        weights = book.weights[(book.due < 2 * minutes.sum()) & (book.weights > 0)]
        waiting = float(weights.mean() * minutes.mean()) if len(weights) else 0.0
        stock = HEAT_OF_STOCK * (start.price / sum(s.height for s in start.stacks) or workload.unit)
        late = HEAT_OF_LATENESS * min(waiting, start.lateness) or stock
        hot = max(stock, late)
        return hot, max(min(stock, late), hot / 20) / COOLING


class Reordering(Walk):
    """The same cycles in another order."""

    def __init__(self, workload: Workload, start: Draft, rng: np.random.Generator) -> None:
        super().__init__(workload, start, rng)
        self._stacks, self._line = start.stacks, workload.line(start.stacks, start.queue)
        self._lists = self._line.lists.copy()

    def turn(self, heat: float, cooled: float, work: float) -> float:
        workload, line, before = self.workload, self._line, self._lists.copy()
        steps = math.ceil(work / (1.5 * workload.walk + 5e-9 * len(line.entries)))
        anneal_order(workload.book, line, self._lists, heat, steps, self.seed)
        if (self._lists == before).all():
            return work
        sequence, queue = np.split(self._lists, [len(self._stacks)])
        self.offer(workload.draft([self._stacks[k] for k in sequence], queue))
        return work + self.best.work


def lined_up(workload: Workload, stacks: Sequence[Stack], queue: Array) -> Draft:
    """The best of a few quick ways to put the cycles in the order of the queue."""
    book, first = workload.book, np.full(len(workload.parts), len(queue))
    np.minimum.at(first, book.need_part, np.argsort(queue)[book.need_order])
    by_urgency = sorted(stacks, key=lambda stack: first[workload.load(stack)[0]].mean())
    drafts = []
    for ordered in (stacks, by_urgency):
        line = workload.line(ordered, queue)
        follow(book, line)
        called = [ordered[k] for k in line.sequence]
        drafts += [workload.draft(ordered, queue), workload.draft(called, queue)]
    return min(drafts, key=lambda draft: draft.merit)
