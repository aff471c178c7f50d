"""The default method: strategies take turns on two threads, over all materials, while they gain.

Each material starts from a greedy plan. Its strategies then improve a shared set of solutions in
short steps. A thread serves the material with the least work for its size, and there the strategy
with the least sum of work / priority. A material is done when it has gone too long without a gain.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

import numpy as np

from moveleira_gui.patterns.job import UNLIMITED, Job
from moveleira_gui.planning.cut.params import PARAMS
from moveleira_gui.planning.cut.solution import CutSolution, Outcome, worth_keeping
from moveleira_gui.planning.cut.state import SearchState, Strategy
from moveleira_gui.planning.cut.strategies.bar_cost import dive_for_bars
from moveleira_gui.planning.cut.strategies.bar_layouts import search_bars
from moveleira_gui.planning.cut.strategies.gather_offcut import gather_offcut
from moveleira_gui.planning.cut.strategies.price_time import price_time
from moveleira_gui.planning.cut.strategies.rounding import round_the_lp
from moveleira_gui.planning.cut.strategies.save_cycles import save_cycles, save_layouts
from moveleira_gui.planning.cut.strategies.save_stock import save_stock
from moveleira_gui.planning.cut.strategies.save_time import save_time
from moveleira_gui.planning.cut.strategies.try_library import try_library
from moveleira_gui.planning.lp.sequential import greedy
from moveleira_gui.planning.lp.simplex import SimplexError
from moveleira_gui.planning.runtime import work
from moveleira_gui.planning.runtime.budget import Budget
from moveleira_gui.planning.runtime.mailbox import LAG, Mailbox, new_mailboxes
from moveleira_gui.planning.runtime.threads import side_by_side
from moveleira_gui.shop.options import SECONDS, Options

_FOR_COST = (round_the_lp, save_stock)


def search(
    jobs: Sequence[Job],
    options: Options,
    budget: Budget,
    watch: Callable[[list[Outcome]], None] = lambda outcomes: None,
    known: Sequence[CutSolution] = (),
) -> list[Outcome]:
    """Return an outcome for each job, with the solutions that are worth keeping.

    `watch` is called often, from this thread, with the outcomes so far. No outcome is worse than a
    `known` solution of its job.
    """
    share = partial(budget.share, PARAMS.greedy_time, work=PARAMS.greedy_work / len(jobs))
    starts = [CutSolution(job, greedy(job, share())) for job in jobs]
    starts = [
        min([start, *(s for s in known if s.job is start.job)], key=lambda s: s.objective)
        for start in starts
    ]
    threads = [_Thread(mailbox, starts, options, budget) for mailbox in new_mailboxes()]

    def outcomes() -> list[Outcome]:
        return [
            Outcome(worth_keeping(one.solutions + two.solutions), max(one.bound, two.bound))
            for one, two in zip(threads[0].states, threads[1].states, strict=True)
        ]

    side_by_side([thread.run for thread in threads], budget, lambda: watch(outcomes()))
    return outcomes()


def _strategies(job: Job, thread: int) -> list[Strategy]:
    strategies: list[Strategy]
    if job.is_plain_bar:  # `save_stock` also places what scarce stock left uncut
        is_scarce = thread == 1 and (job.held < UNLIMITED).any()
        strategies = [dive_for_bars, search_bars, *([save_stock] if is_scarce else [])]
    else:
        strategies = [round_the_lp, save_stock] if thread == 0 else [save_stock]
        if job.stack > 1:
            strategies.append(save_cycles)
        if job.offcut_rule and job.offcut_rule.limit != 0 and not job.is_bar:
            strategies.append(gather_offcut)
        strategies.append(save_layouts)
    if job.is_timed:
        strategies += [partial(price_time, with_model=thread == 0), save_time]
    return [try_library, *strategies] if job.library and thread == 1 else strategies


def _size(job: Job) -> float:
    """Return the job's size on a scale of 0 to 1, which sets its share of work and its patience.

    It grows with the kinds of part and the pieces, and doubles with saw times or panels' offcuts.
    """
    pieces = min(int(job.demand.sum()), PARAMS.most_counted_pieces)
    size = PARAMS.base_size + len(job.parts) ** 0.75 * pieces**0.5
    is_richer = job.is_timed or (job.offcut_rule and not job.is_bar)
    return min(PARAMS.patience * size * (2 if is_richer else 1), 1.0)


@dataclass(eq=False)
class _Turn:
    """A running strategy, with its place in the queue for work."""

    steps: Iterator[float]
    is_for_cost: bool
    served: float = 0.0  # its work so far, each step divided by its priority
    suspended_at: int = -1  # the state's changes when it had nothing to do


class _Thread:
    """One of the search's two threads, with its own state and strategies for each material.

    The next turn goes to the material, and the strategy, that have had the least work.
    """

    def __init__(
        self, mailbox: Mailbox, starts: Sequence[CutSolution], options: Options, limit: Budget
    ) -> None:
        self.mailbox, self._limit, self._other_is_idle = mailbox, limit, False
        self._wait_scale = min(limit.seconds / SECONDS["cut"], 1)
        self._longest_for_cost = PARAMS.most_cost_wait * max(limit.seconds / SECONDS["cut"], 1) ** 2
        self._sizes = [_size(start.job) for start in starts]
        self.states: list[SearchState] = []
        for index, (start, size) in enumerate(zip(starts, self._sizes, strict=True)):
            budget = Budget(limit.left, lambda: self._limit.over)
            budget.on_spend = mailbox.advance
            allowance = limit.seconds * max(size / sum(self._sizes), PARAMS.least_allowance)
            rng = np.random.default_rng([options.seed % 2**63, mailbox.index, index])
            post = partial(mailbox.post, index)
            self.states.append(
                SearchState(start, options, budget, allowance, rng, post, self._listen)
            )
        self._turns = [
            [
                _Turn(each(state), each in _FOR_COST)
                for each in _strategies(state.job, mailbox.index)
            ]
            for state in self.states
        ]

    def run(self, limit: Budget) -> None:
        """Take turns until the limit is over, or neither thread has anything left to try."""
        mailbox, idle_since = self.mailbox, None
        seconds, self._limit = self._limit.seconds, limit
        # The work allowed without a gain. A long limit adds little to a small order's wait.
        longer = max(seconds / SECONDS["cut"], 1)
        waits = [size * SECONDS["cut"] * longer ** ((1 + size) / 2) for size in self._sizes]
        try:
            while not limit.over:
                limit.spend(mailbox.clock - limit.work)  # the work of all of the thread's materials
                self._listen()
                turns = map(self._ready, self.states, self._turns, waits)
                ready = {index: each for index, each in enumerate(turns) if each}
                if bool(ready) == (idle_since is not None):
                    idle_since = None if ready else mailbox.clock
                    mailbox.post(None, not ready)
                if idle_since is None:
                    index = min(ready, key=self._served)
                    self._step(index, ready[index])
                elif self._other_is_idle and mailbox.clock > idle_since + 3 * LAG:
                    return  # the other thread has had time to answer this one's last message
                else:
                    mailbox.advance(LAG / 4)
        finally:
            mailbox.close()

    def _listen(self) -> None:
        for index, message in self.mailbox.read():
            if index is None:
                self._other_is_idle = message
            else:
                self.states[index].take(message)

    def _served(self, index: int) -> tuple[float, float]:
        return self.states[index].budget.work / self._sizes[index], self._sizes[index]

    def _ready(self, state: SearchState, turns: list[_Turn], wait: float) -> list[_Turn]:
        """Return the strategies that may take a turn, given the work allowed without a gain.

        The cost gets the most patience, and so do cycles and minutes. Other aims get little.
        """
        if state.best.missing:
            if state.is_short or self._limit.fraction > PARAMS.give_up:
                return []
            wait *= PARAMS.short_patience
        elif state.job.is_damaged.any():
            wait *= PARAMS.damaged_patience
        is_patient = state.best.missing or state.job.is_bar  # a dive's luck on bars does not fade
        for_cost = wait if is_patient else min(wait, self._longest_for_cost)
        for_cost *= 1 if state.may_improve else PARAMS.unlikely_patience
        seeks_cost = not state.proven and state.cost_patience.lasts(work=for_cost)
        if state.only_cost_matters and not state.job.is_bar:
            wait *= PARAMS.plain_patience[bool(state.job.offcut_rule)]
            if not state.patience.lasts(work=wait):
                turns = [turn for turn in turns if seeks_cost and turn.is_for_cost]
        elif not (seeks_cost or state.patience.lasts(work=wait * self._wait_scale)):
            turns = []
        return [turn for turn in turns if turn.suspended_at != state.changes]

    def _step(self, index: int, ready: list[_Turn]) -> None:
        state, turn = self.states[index], min(ready, key=lambda turn: turn.served)
        before, priority = state.budget.work, None
        with suppress(SimplexError):  # it ends this strategy, and the others go on
            priority = next(turn.steps, None)
        state.budget.spend(work.TURN)
        if priority is None:
            self._turns[index].remove(turn)
        elif priority:
            turn.served += (state.budget.work - before) / priority
        else:
            turn.suspended_at = state.changes
        # A suspended strategy keeps up with the others, or it would crowd them out when it resumes.
        for other in self._turns[index]:
            if other not in ready:
                other.served = max(other.served, min(turn.served for turn in ready))
