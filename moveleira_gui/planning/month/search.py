"""The month's search: rounds of moves on two threads, whose gains are combined after each round.

In a round, both threads rework the same plan for the same work. The next round starts from the
better result, or from both changes together where they do not clash. Work is counted and not timed,
so a seed repeats its plan when there is time to spare. The search ends when its patience or its
time runs out, or the cost meets the bound. Now and then a Pyomo model (`choosing`) takes one
thread's place.
"""

from __future__ import annotations

import importlib
from collections import Counter, deque
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial

import numpy as np

from moveleira_gui.patterns.job import Column
from moveleira_gui.planning.cut.strategies.save_cycles import pool_chance
from moveleira_gui.planning.lp.simplex import SimplexError
from moveleira_gui.planning.month.choosing import choose_all, choose_some
from moveleira_gui.planning.month.lp import from_the_lp
from moveleira_gui.planning.month.moves import Mover
from moveleira_gui.planning.month.params import PARAMS
from moveleira_gui.planning.month.shifting import shifted
from moveleira_gui.planning.month.solution import BucketRun, MonthSolution
from moveleira_gui.planning.month.starts import Batch, batch_by_batch
from moveleira_gui.planning.runtime.budget import Budget
from moveleira_gui.planning.runtime.patience import Patience
from moveleira_gui.planning.runtime.threads import side_by_side
from moveleira_gui.shop.options import Options

Watch = Callable[["MonthSearch"], None]


class MonthSearch:
    """The state of the month's search. Call `start_afresh`, then `finish` or `improve`.

    `start` must be sound. `best` is the best plan so far: it is sound, has the verifier's minutes,
    and may take overtime. `bound` is a proven least cost, in money. `watch` is called often.
    """

    def __init__(
        self,
        start: MonthSolution,
        batches: Sequence[Batch],
        options: Options,
        watch: Watch,
        budget: Budget,
    ) -> None:
        self.data, self.options, self._watch = start.data, options, partial(watch, self)
        self.rng = np.random.default_rng(options.seed % 2**63)
        self.bound = 0.0
        self._columns = [batch.columns for batch in batches]
        values = [batch.values for batch in batches]
        self._movers = [Mover(self.data, values, rng) for rng in self.rng.spawn(2)]
        self._learn(self._columns)
        self._dropped: deque[BucketRun] = deque(maxlen=PARAMS.model_columns)  # runs that plans lost
        self.best = self._now = start.settled()
        self.best = self._now = self._best_shift(start, budget.at_least(PARAMS.grace_seconds))
        self._watch()

    def start_afresh(self, budget: Budget) -> None:
        """Build a second first plan that heeds the periods, and go on from it.

        The LP chooses the patterns of materials whose parts are wanted many times. The cutting
        planner cuts the others, one period at a time.
        """
        data, plan = self.data, self._now
        series = [job for job in range(len(data.jobs)) if pool_chance(data.whole(job))]
        rows = len(data.periods) * len(data.horizon.parts.ids)
        if series and rows <= 2 * PARAMS.lp_rows and not budget.over:
            work = PARAMS.lp_share * self.options.seconds
            with suppress(SimplexError):
                own = budget.share(2 * PARAMS.lp_share, work=work)
                rounded, columns = from_the_lp(plan, self._columns, own)
                self._learn(columns)
                for job in (job for job in series if rounded.is_sound([job])):
                    plan = plan.changed(plan.of(job), rounded.of(job))
        if len(series) < len(data.jobs) and not budget.over:
            plan = batch_by_batch(plan, self.options, budget.share(PARAMS.batch_share), self._watch)
        if not budget.over:
            self._offer(self._best_shift(plan, budget))

    def finish(self, budget: Budget) -> None:
        """Spend the budget on moves and the Pyomo model in turns.

        A tiny month goes whole into the model, which may prove a bound. In any other the model
        chooses among some runs, once halfway and once at the end.
        """
        if budget.over:
            return
        importlib.import_module("moveleira_gui.models.solver")  # before the model's clock starts
        seconds = PARAMS.model_share * budget.seconds + PARAMS.model_seconds
        self.improve(budget.share(0.5))
        own = Budget(min(budget.left, PARAMS.tiny_seconds), lambda: budget.over)
        if chosen := choose_all(self.best, self.options.solver, own):
            self.bound = max(self.bound, chosen.bound)
            self._offer(chosen.solution)
            self.improve(budget)
            return
        self._choose(Budget(min(budget.left, seconds), lambda: budget.over))
        self.improve(Budget(max(budget.left - seconds, 0), lambda: budget.over))
        self._choose(Budget(min(budget.left, seconds), lambda: budget.over))

    def improve(self, budget: Budget, *, until_it_fits: bool = False) -> None:
        """Run rounds of moves until the budget or the patience ends, or the cost meets the bound.

        With `until_it_fits`, stop as soon as the best plan takes no overtime.
        """
        patience, (each, share), least = Patience(budget), PARAMS.patience, self._now.rank
        wait = min(
            each * (len(self._now.runs) - self._now.kept + 1) ** 1.5, share * self.options.seconds
        )
        while not budget.over and patience.lasts(work=wait):
            is_least = not self.best.firm_lateness and self.best.cost <= self.bound + 1e-6
            if not self.best.overtime and (until_it_fits or is_least):
                break
            work = self._round_work(self._now)
            self._round([partial(mover.rework, self._now, work) for mover in self._movers], budget)
            budget.spend(work)
            rank = self._now.rank
            gained = rank[:3] < (*least[:2], least[2] - PARAMS.gain * self.data.unit)
            least = rank if gained else least
            patience.note(gained=gained)
        self._now = self.best

    def _choose(self, budget: Budget) -> None:
        """Run one round with the Pyomo model on one thread and moves on the other."""
        plan, (first, second) = self._now, self._movers
        others = [run for run in reversed(self._dropped) if run not in plan.runs]
        choose = partial(choose_some, plan, others, self.options.solver, first.rng)
        self._round([choose, partial(second.rework, plan, budget.seconds / 4)], budget)

    def _round(self, tasks: Sequence[Callable[[Budget], MonthSolution]], budget: Budget) -> None:
        """Run two tasks on the present plan side by side, and go on from their combined result."""
        plan = self._now
        joined = _combined(plan, *side_by_side(tasks, budget, self._watch))
        self._dropped.extend(Counter(plan.runs) - Counter(joined.runs))
        self._offer(joined)

    def _offer(self, solution: MonthSolution) -> None:
        """Make a plan the present one even if it is no better, and the best one if it is."""
        self._now = solution.settled() if solution.rank < self.best.rank else solution
        self.best = min(self.best, self._now, key=lambda each: each.rank)
        self._watch()

    def _best_shift(self, plan: MonthSolution, budget: Budget) -> MonthSolution:
        """Return the best of the plan and two shifts of it, or `best` if none of them is sound."""
        work, temperatures = self._round_work(plan), PARAMS.shift_hot
        tasks = [
            partial(shifted, plan, h, work, m.rng)
            for h, m in zip(temperatures, self._movers, strict=True)
        ]
        tried = [plan, *side_by_side(tasks, budget, lambda: None)]
        sound = [each for each in tried if each.is_sound()]
        return min(sound, key=lambda each: each.rank).settled() if sound else self.best

    def _learn(self, columns: Sequence[Sequence[Column]]) -> None:
        for mover in self._movers:
            mover.learn(columns)

    @staticmethod
    def _round_work(plan: MonthSolution) -> float:
        return float(np.clip(PARAMS.round_work * len(plan.runs), *PARAMS.round_works))


def _combined(plan: MonthSolution, one: MonthSolution, other: MonthSolution) -> MonthSolution:
    """Return the better of two reworkings of a plan, or both together if that is sound and better.

    They can go together only if one of them leaves the needs alone, and removes no run that the
    other has changed.
    """
    one, other = sorted((one, other), key=lambda each: (each is plan, each.rank))
    if other.needs is not plan.needs:
        one, other = other, one
    tried = [each for each in (one, other) if each is not plan] or [plan]
    if len(tried) == 2 and other.needs is plan.needs:
        before, after = Counter(plan.runs), Counter(other.runs)
        removed, added = list(before - after), list(after - before)
        if set(removed) <= set(one.runs):
            both = one.changed(removed, added)
            if both.is_sound({run.job for run in removed + added}):
                tried.append(both)
    return min(tried, key=lambda each: each.rank)
