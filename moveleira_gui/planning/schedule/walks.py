"""Simulated annealing over sequences, in short turns, and the walk that only reorders cycles."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence

import numpy as np
from numpy.random import Generator

from moveleira_gui.patterns.jit import Array
from moveleira_gui.patterns.search.annealing import new_seed
from moveleira_gui.patterns.search.due_dates.timing import anneal_order, follow
from moveleira_gui.planning.runtime.budget import Budget
from moveleira_gui.planning.runtime.work import TIMED_ENTRY
from moveleira_gui.planning.schedule.params import PARAMS
from moveleira_gui.planning.schedule.solution import ScheduleData, SequenceSolution, Stack


class Walk(ABC):
    """One run of simulated annealing over sequences. A subclass supplies the moves, in `turn`.

    `now` is where it stands, and `best` the best solution that it has met. No solution has less
    weighted lateness than `floor`.
    """

    def __init__(
        self, data: ScheduleData, start: SequenceSolution, rng: Generator, floor: float = 0.0
    ) -> None:
        self.data, self.best, self.now, self.rng, self.floor = data, start, start, rng, floor
        self.seed = new_seed(rng)

    @abstractmethod
    def turn(self, temperature: float, cooled: float, work: float) -> float:
        """Search for about so much work, and return the work done. `cooled` runs from 0 to 1."""

    def cool(self, work: float, goal: float, factor: float, budget: Budget) -> SequenceSolution:
        """Cool once over `work` nominal seconds, or until the cost is `goal`, and return the best.

        `factor` multiplies the first temperature. When time runs short it cools by the clock.
        """
        hot, cold = self._temperatures(is_resumed=factor < 1)
        hot, done, seconds = max(factor * hot, cold), 0.0, budget.left
        turn_work = min(PARAMS.turn_work, work / PARAMS.least_turns)
        while done < work and self.best.cost > goal and not budget.over:
            cooled = max(done / work, 1.25 * (0.85 - budget.left / seconds))
            temperature = hot * (cold / hot) ** min(cooled, 1.0)
            done += self.turn(temperature, min(cooled, 1.0), turn_work)
        budget.spend(done)
        self.collect()
        return self.best

    def collect(self) -> None:  # noqa: B027 - most walks keep `best` up to date
        """Bring `best` up to date."""

    def offer(self, solution: SequenceSolution) -> None:
        if solution.rank < self.best.rank:
            self.best = solution

    def _temperatures(self, *, is_resumed: bool) -> tuple[float, float]:
        """Return the first and last temperatures, from the scales of stock and of lateness.

        The weights of late firm orders make a walk too hot to notice the stock. So a walk that
        resumes the best plan leaves them out, and saves what stock it can at the same lateness.
        """
        data, book, start = self.data, self.data.book, self.best
        minutes = data.line(start.stacks, start.queue).minutes
        counts = (book.due < 2 * minutes.sum()) & (book.weights > 0)
        if is_resumed or not start.firm_lateness:
            counts &= data.firmness == 0
        weights = book.weights[counts]
        waiting = float(weights.mean() * minutes.mean()) if len(weights) else 0.0
        price = start.price / sum(stack.height for stack in start.stacks) or data.unit
        stock = PARAMS.stock_temperature * price
        late = PARAMS.lateness_temperature * min(waiting, start.lateness) or stock
        hot = max(stock, late)
        return hot, max(min(stock, late), hot / 20) / PARAMS.cooling


class Reordering(Walk):
    """A walk that keeps the cycles' patterns, and changes only their order and the queue."""

    def __init__(self, data: ScheduleData, start: SequenceSolution, rng: Generator) -> None:
        super().__init__(data, start, rng)
        self._stacks, self._line = start.stacks, data.line(start.stacks, start.queue)
        self._lists = self._line.lists.copy()

    def turn(self, temperature: float, cooled: float, work: float) -> float:
        data, line, before = self.data, self._line, self._lists.copy()
        steps = math.ceil(work / (1.5 * data.timing_work + TIMED_ENTRY * len(line.entries)))
        anneal_order(data.book, line, self._lists, temperature, steps, self.seed)
        if (self._lists == before).all():
            return work
        sequence, queue = np.split(self._lists, [len(self._stacks)])
        self.offer(data.solution([self._stacks[k] for k in sequence], queue))
        return work + self.best.work


def lined_up(data: ScheduleData, stacks: Sequence[Stack], queue: Array) -> SequenceSolution:
    """Return the best of a few quick ways to put the cycles in the order of the queue."""
    book, first = data.book, np.full(len(data.parts), len(queue))
    np.minimum.at(first, book.need_part, np.argsort(queue)[book.need_order])
    by_urgency = sorted(stacks, key=lambda stack: first[data.load(stack)[0]].mean())
    solutions = []
    for ordered in (stacks, by_urgency):
        line = data.line(ordered, queue)
        follow(book, line)
        called = [ordered[k] for k in line.sequence]
        solutions += [data.solution(ordered, queue), data.solution(called, queue)]
    return min(solutions, key=lambda solution: solution.rank)
