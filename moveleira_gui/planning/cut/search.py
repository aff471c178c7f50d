"""The default method: strategies take turns on two lanes, over all materials, while they gain."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from moveleira_gui.patterns.job import Job
from moveleira_gui.planning.bounds.stock import area_bound
from moveleira_gui.planning.cut.archive import Archive
from moveleira_gui.planning.cut.solution import CutSolution, Outcome
from moveleira_gui.planning.cut.state import SearchState, Update
from moveleira_gui.planning.cut.strategies.choice import need, patience, strategies_for
from moveleira_gui.planning.lp.sequential import greedy
from moveleira_gui.planning.runtime.budget import Budget
from moveleira_gui.planning.runtime.mailbox import LAG, Mailbox, new_mailboxes
from moveleira_gui.planning.runtime.threads import Crew
from moveleira_gui.shop.options import Options

LEAST_STEP = 5e-4
LEAST_SHARE = 0.15  # of the time, if a small material's LP and bound should need it
# With no whole plan by this share of the time, the rest is left for finding what to buy.
GIVE_UP = 0.8


@dataclass(eq=False)
class _Turn:
    steps: Iterator[float]
    due: float = 0.0  # its work so far, each step divided by its claim
    asleep_at: int = -1  # the desk's changes when it had nothing to do


def search(
    jobs: Sequence[Job],
    options: Options,
    budget: Budget,
    watch: Callable[[list[Outcome]], None] | None = None,
) -> list[Outcome]:
    """The choices for each job. `watch` is called often, from this thread, with those so far."""
    starts = [
        CutSolution(job, greedy(job, budget.share(0.5, work=0.3 / len(jobs)))) for job in jobs
    ]
    crew = Crew(budget)
    workers = [
        _Worker(mailbox, starts, options, crew.budget(), budget.seconds)
        for mailbox in new_mailboxes()
    ]
    crew.run([w.run for w in workers], lambda: watch(_outcomes(workers)) if watch else None)
    return _outcomes(workers)


def _outcomes(workers: Sequence[_Worker]) -> list[Outcome]:
    outcomes = []
    for states in zip(*(worker.states for worker in workers), strict=True):
        archive = Archive()
        for solution in [solution for state in states for solution in state.archive.solutions]:
            archive.add(solution)
        outcomes.append(Outcome(archive.solutions, max(state.bound for state in states)))
    return outcomes


class _Worker:
    """One lane's turns. The material that has had the least work for its need goes next."""

    def __init__(
        self,
        mailbox: Mailbox,
        starts: Sequence[CutSolution],
        options: Options,
        limit: Budget,
        seconds: float,
    ) -> None:
        self.mailbox, self.limit = mailbox, limit
        self.states: list[SearchState] = []
        self.turns: list[list[_Turn]] = []
        self.needs = [need(start) for start in starts]
        self.seconds = seconds
        for index, start in enumerate(starts):
            budget = Budget(limit.left, lambda: limit.over)
            budget.on_spend = mailbox.advance
            allowance = seconds * max(self.needs[index] / sum(self.needs), LEAST_SHARE)
            rng = np.random.default_rng([options.seed % 2**63, mailbox.index, index])
            state = SearchState(
                start.job, options, budget, allowance, rng, partial(self._post, index)
            )
            state.take(start)
            state.take(area_bound(start.job))
            self.states.append(state)
            self.turns.append(
                [_Turn(each(state)) for each in strategies_for(start.job, mailbox.index)]
            )

    def run(self) -> None:
        mailbox, idle_since, other_is_idle = self.mailbox, None, False
        try:
            while not self.limit.over:
                for index, message in mailbox.read():
                    if index is None:
                        other_is_idle = message
                    else:
                        self.states[index].take(message)
                ready = [k for k in range(len(self.states)) if self._awake(k)]
                if bool(ready) == (idle_since is not None):
                    idle_since = None if ready else mailbox.clock
                    mailbox.post((None, not ready))
                if idle_since is None:
                    self._step(min(ready, key=self._served))
                elif other_is_idle and mailbox.clock > idle_since + 3 * LAG:
                    return  # long enough for the other lane to have answered this one's last find
                else:
                    mailbox.advance(LAG / 4)
        finally:
            mailbox.close()

    def _served(self, index: int) -> tuple[float, float]:
        return self.states[index].budget.work / self.needs[index], self.needs[index]

    def _post(self, index: int, find: Update) -> None:
        self.mailbox.post((index, find))

    def _awake(self, index: int) -> list[_Turn]:
        state = self.states[index]
        hopeless = state.is_short or self.limit.fraction > GIVE_UP
        if state.best.missing and hopeless and not state.options.partial:
            return []
        if state.budget.work - state.last_gain > patience(self.needs[index], self.seconds):
            return []
        return [turn for turn in self.turns[index] if turn.asleep_at != state.changes]

    def _step(self, index: int) -> None:
        state, awake = self.states[index], self._awake(index)
        if not awake:
            return
        turn = min(awake, key=lambda turn: turn.due)
        before = state.budget.work
        priority = next(turn.steps, None)
        state.budget.spend(LEAST_STEP)
        if priority is None:
            self.turns[index].remove(turn)
        elif priority:
            turn.due += (state.budget.work - before) / priority
        else:
            turn.asleep_at = state.changes
        for sleeper in self.turns[index]:
            if sleeper not in awake:  # sleep earns no extra turns
                sleeper.due = max(sleeper.due, min(turn.due for turn in awake))
