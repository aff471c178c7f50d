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
from moveleira_gui.planning.month.data import MonthData
from moveleira_gui.planning.month.days import days_of, minutes_in, on_days
from moveleira_gui.planning.month.lots import lot_by_lot
from moveleira_gui.planning.month.lp import from_the_lp
from moveleira_gui.planning.month.materials import Materials
from moveleira_gui.planning.month.moves import Mover
from moveleira_gui.planning.month.params import PARAMS
from moveleira_gui.planning.month.runs import BucketRun
from moveleira_gui.planning.month.shifting import shifted
from moveleira_gui.planning.month.solution import MonthSolution
from moveleira_gui.planning.month.starts import after_their_sheets, batch_by_batch
from moveleira_gui.planning.runtime.budget import Budget
from moveleira_gui.planning.runtime.patience import Patience
from moveleira_gui.planning.runtime.threads import side_by_side
from moveleira_gui.shop.options import SOLVERS

Watch = Callable[["MonthSearch"], None]


class MonthSearch:
    """The state of the month's search. Call `start_afresh`, then `finish` or `improve`.

    `starts` must be sound, and the search goes on from the first. `best` is the best plan so far:
    it is sound, has the verifier's minutes, and may take overtime. `bound` is a proven least cost,
    in money. `watch` is called often.
    """

    def __init__(
        self, starts: Sequence[MonthSolution], materials: Materials, watch: Watch, budget: Budget
    ) -> None:
        self.materials, self.options, self.rng = materials, materials.options, materials.rng
        self.bound, self._watch = 0.0, partial(watch, self)
        self.started_from_earlier = bool(starts[0].kept)
        values = [batch.values for batch in materials.batches]
        self._movers = [Mover(starts[0].data, values, rng) for rng in self.rng.spawn(2)]
        self.learn(materials.chooser.columns)
        self._dropped: deque[BucketRun] = deque(maxlen=PARAMS.model_columns)  # runs that plans lost
        self.best = min((start.settled() for start in starts), key=lambda each: each.rank)
        self._offer(self._best_shift(starts[0], budget.at_least(PARAMS.grace_seconds)))

    @property
    def data(self) -> MonthData:
        return self.best.data

    def start_afresh(self, budget: Budget) -> None:
        """Build a second first plan that heeds the periods, and go on from it.

        The LP chooses the patterns of materials whose parts are wanted many times. The cutting
        planner cuts the others, one period at a time. A plan by day is built lot by lot instead.
        """
        if self.data.by_day:
            self._start_by_day(budget)
            return
        data, plan = self.data, self._now
        series = [job for job in range(len(data.jobs)) if pool_chance(data.whole(job))]
        rows = len(data.buckets.stretches) * len(data.horizon.parts.ids)
        if series and rows <= 2 * PARAMS.lp_rows and not budget.over:
            work = PARAMS.lp_share * self.options.seconds
            with suppress(SimplexError):
                own = budget.share(2 * PARAMS.lp_share, work=work)
                rounded, columns = from_the_lp(plan, self.materials.chooser.columns, own)
                self.learn(columns)
                for job in series:
                    if job not in data.terms.pins and rounded.is_sound([job]):
                        plan = plan.changed(plan.of(job), rounded.of(job))
        if len(series) < len(data.jobs) and not budget.over:
            plan = batch_by_batch(plan, self.options, budget.share(PARAMS.batch_share), self._watch)
        if not budget.over:
            self._offer(
                self._best_shift(
                    after_their_sheets(plan) if plan.overtime and data.watched else plan, budget
                )
            )

    def _start_by_day(self, budget: Budget) -> None:
        """Choose the orders' days for the wood that they share, and cut their lots with care.

        While orders are late, the days are chosen again, with the minutes that the lots then took.
        If that gives the same days, they are chosen for the minutes that better lots would take.
        """
        chooser, cutter, plan = self.materials.chooser, self.materials.cutter, self.best
        chooser.price_mixes(self.data, budget.share(2 * PARAMS.mix_share))
        self.learn(chooser.columns)
        # An LP takes only the time that it needs, but the cutting planner takes all that it gets.
        by_lp = np.mean(
            [pool_chance(self.data.whole(j)) > 0 for j in range(len(self.data.jobs))] or 0
        )
        care, tried = budget.share(float(np.interp(by_lp, (0, 1), PARAMS.lot_shares))), set[bytes]()
        for attempt in range(PARAMS.lot_attempts):
            has_time = care.fraction < PARAMS.lot_retry or any(self.best.rank[:3])
            if care.over or (attempt and not (plan.is_pressed and has_time)):
                break
            days = chooser.choose(
                plan.data, days_of(plan), minutes_in(plan), budget, stays=attempt > 0
            )
            if days.tobytes() in tried:
                days = chooser.choose(plan.data, days, chooser.guessed_minutes(plan.data), budget)
            if days.tobytes() in tried:
                break
            tried.add(days.tobytes())
            own = care.share(0.5 if self.best.is_pressed else 1)
            plan = lot_by_lot(plan.data, days, cutter, budget, own)
            if not plan.is_sound():
                break
            self.learn(
                [[run.column for run in plan.loose(job)] for job in range(len(plan.data.jobs))]
            )
            self._offer(self._best_shift(plan, budget))
        self._now = self.best

    def _on_other_days(self, hope: float, budget: Budget) -> bool:
        """Go on from the best plan with its days chosen anew, and return whether any changed."""
        plan, chooser = self.best, self.materials.chooser
        days = chooser.choose(plan.data, days_of(plan), hope * minutes_in(plan), budget, stays=True)
        moved = on_days(plan, days, budget)
        if moved is plan or not moved.is_sound():
            return False
        self._offer(self._best_shift(moved, budget))
        return True

    def finish(self, budget: Budget) -> None:
        """Spend the budget on moves and, once they stop gaining, on the Pyomo model.

        A tiny month goes whole into the model, which may prove a bound. In any other the model
        chooses among some runs. A user who names a solver expects it to run, so it then goes first.
        """
        if budget.over:
            return
        if self.can_start_mixing:  # mixed stacks hinder the saving of sheets, so that comes first
            self.improve(budget.share(PARAMS.unmixed_share))
            self.start_mixing()
        self.improve(budget.share(0.3))
        before = self.best.energy
        self.improve(budget.share(0.25))
        # Other days cost wood at first, so they wait while the moves gain more than they could.
        is_gaining = self.best.lateness < PARAMS.gain_or_days * (before - self.best.energy)
        if self.data.by_day and (any(self.best.rank[:3]) or not is_gaining):
            self.try_other_days(budget.share(0.5))
        own = Budget(min(budget.left, PARAMS.tiny_seconds), lambda: budget.over)
        if chosen := choose_all(self.best, self.options.solver, own):
            self.bound = max(self.bound, chosen.bound)
            self._offer(chosen.solution)
        elif self.options.solver != SOLVERS[0]:
            self._choose(budget)
        self.improve(budget)
        if not chosen:
            self._choose(budget)

    @property
    def can_start_mixing(self) -> bool:
        """Tell whether the saw can mix some of the plan's colours, and the plan does not yet."""
        data = self.data
        return bool(data.project.saw.mixed_stacks and data.boards and not data.colours)

    def start_mixing(self) -> None:
        """Go on from the best plan, with the colours of each board sharing stacks from now on."""
        best = self.best
        self.learn([[run.column for run in best.loose(job)] for job in range(len(self.data.jobs))])
        self.best = self._now = MonthSolution(best.data.mixing(), best.needs, best.runs).settled()

    def try_other_days(self, budget: Budget) -> None:
        """Choose the days anew and mend the plan for them, for as long as it is late and gains."""
        hopes = deque(PARAMS.day_tries)
        while hopes and not budget.over:
            before = self.best.rank
            if not (before.days_off or self.best.is_pressed):
                break
            if self._on_other_days(hopes[0], budget):
                self.improve(budget.share(0.45))
            if self.best.rank >= before:
                hopes.popleft()

    def improve(
        self, budget: Budget, *, until_it_fits: bool = False, until_it_is_punctual: bool = False
    ) -> None:
        """Run rounds of moves until the budget or the patience ends, or the cost meets the bound.

        With `until_it_fits`, stop as soon as the best plan takes no overtime. With
        `until_it_is_punctual`, no order may be late in it either.
        """
        patience, (each, share), least = Patience(budget), PARAMS.patience, self._now.rank
        wait = min(
            each * (len(self._now.runs) - self._now.kept + 1) ** 1.5, share * self.options.seconds
        )
        while not budget.over and patience.lasts(work=wait):
            is_least = not any(self.best.rank[:3]) and self.best.cost <= self.bound + 1e-6
            is_punctual = until_it_is_punctual and not self.best.lateness
            if not self.best.overtime and (until_it_fits or is_punctual or is_least):
                break
            work = self._round_work(self._now)
            self._round([partial(mover.rework, self._now, work) for mover in self._movers], budget)
            budget.spend(work)
            gained = self._now.gains_on(least)
            least = self._now.rank if gained else least
            patience.note(gained=gained)
        self._now = self.best

    def _choose(self, budget: Budget) -> None:
        """Run one round with the Pyomo model on one thread and moves on the other."""
        if budget.over or self.best.mixed:  # the model knows no mixed stacks
            return
        importlib.import_module("moveleira_gui.models.solver")  # before the model's clock starts
        seconds = PARAMS.model_share * budget.seconds + PARAMS.model_seconds
        budget = Budget(min(budget.left, seconds), budget.stop)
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

    def learn(self, columns: Sequence[Sequence[Column]]) -> None:
        """Add each material's patterns to the pools of both threads."""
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
