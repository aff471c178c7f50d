"""What one thread knows of one material. Its strategies read this, and add their results to it."""

import math
from collections.abc import Callable, Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from moveleira_gui.patterns.jit import Array
from moveleira_gui.patterns.job import Column
from moveleira_gui.patterns.search.panels.pool import Pool
from moveleira_gui.patterns.surplus import without_spares
from moveleira_gui.planning.bounds.stock import area_bound
from moveleira_gui.planning.cut.params import PARAMS
from moveleira_gui.planning.cut.solution import CutSolution, worth_keeping
from moveleira_gui.planning.runtime.budget import Budget
from moveleira_gui.planning.runtime.patience import Patience
from moveleira_gui.shop.bounds import checked
from moveleira_gui.shop.dominance import undominated
from moveleira_gui.shop.options import Options


class Duals(NamedTuple):
    """The LP's value of each part and of the whole order, in `Job.weights`. Neither is a bound."""

    parts: Array  # (parts,): the value of one piece
    total: float
    columns: tuple[Column, ...] = ()


Update = CutSolution | Duals | float  # the number is a proven bound


class SearchState:
    """One thread's solutions, bound and duals for one material, which its strategies share.

    `allowance` is the work that this thread can expect to spend on the material. `post` sends an
    update to the other thread, and `listen` takes in those that it has sent.
    """

    def __init__(
        self,
        start: CutSolution,
        options: Options,
        budget: Budget,
        allowance: float,
        rng: np.random.Generator,
        post: Callable[[Update], None],
        listen: Callable[[], None] = lambda: None,
    ) -> None:
        self.job, self.options, self.budget = start.job, options, budget
        self.allowance, self.rng, self._post = allowance, rng, post
        self._listen = listen
        self.solutions = [start]  # as `worth_keeping` leaves them
        self.bound = 0.0  # infinite once the stock is proven too little
        self.duals: Duals | None = None
        self.changes = 0  # the number of updates that were kept
        self.patience, self.cost_patience = Patience(budget), Patience(budget)
        self.take(area_bound(start.job))

    @cached_property
    def pool(self) -> Pool:
        return Pool(self.job)

    @cached_property
    def _quick_pools(self) -> tuple[Pool, Pool]:
        return Pool(self.job), Pool(self.job)

    def quick_pool(self, weight: float = 0.0) -> Pool:
        """Return the pool of patterns for saving time in plans whose stock has this weight.

        Plans well above the least stock have their own, or tight patterns would crowd out quick
        ones.
        """
        return self._quick_pools[bool(weight > (1 + PARAMS.second_pool_from) * self.best.weight)]

    @property
    def best(self) -> CutSolution:
        return self.solutions[0]

    @property
    def cheapest(self) -> list[CutSolution]:
        return [each for each in self.solutions if each.objective == self.best.objective]

    @property
    def quickest(self) -> list[CutSolution]:
        """Return the solutions that trade stock for minutes, from least stock to least time."""
        return undominated(self.solutions, lambda solution: (solution.weight, solution.minutes))

    @property
    def proven(self) -> bool:
        """Return whether the bound shows that no plan can cost less than the best one."""
        return not self.best.missing and self.best.cost == self.bound

    @property
    def may_improve(self) -> bool:
        """Return whether the LP leaves room for a cheaper plan.

        The answer proves nothing, but is seldom wrong. The LP's patterns for a damaged sheet are
        too poor to go by.
        """
        if self.proven or self.best.missing or not self.duals or self.job.is_damaged.any():
            return not self.proven
        saving = self.job.weights[0] if len(self.job.stock) == 1 else 0
        return bool(self.best.weight - saving > self.duals.total - PARAMS.lp_margin)

    @property
    def is_short(self) -> bool:
        """Return whether the stock is proven too little for the demand."""
        return self.bound == math.inf

    @property
    def only_cost_matters(self) -> bool:
        """Return whether there are no cycles or minutes to save: no stacks and no saw times."""
        return self.job.stack == 1 and not self.job.is_timed

    def _is_as_good(self, old: CutSolution, new: CutSolution) -> bool:
        """Return whether `new` beats `old` by at most a sliver of offcut, not worth waiting for."""
        if self.job.is_bar or not (self.only_cost_matters and self.job.offcut_rule):
            return False
        sliver = PARAMS.least_offcut_gain * self.job.room_areas.max()
        is_no_dearer = old.objective <= new.objective and old.layouts <= new.layouts
        return bool(is_no_dearer and old.leftovers[0] - sliver <= new.leftovers[0])

    def share(self, of_allowance: float, *, until_proven: bool = True) -> Budget:
        """Return a budget for one long step, with this share of the allowance as its work.

        With `until_proven`, it ends as soon as either thread proves the best plan's cost.
        """
        budget = self.budget.share(work=of_allowance * self.allowance)

        def is_over() -> bool:
            self._listen()
            return self.proven or self.budget.over

        if until_proven:
            budget.stop = is_over
        return budget

    def offer(self, update: Update) -> bool:
        """Take the update, pass it to the other thread if it adds anything, and say if it did."""
        if isinstance(update, CutSolution) and update.surplus:
            update = CutSolution(self.job, without_spares(self.job, update.runs))
        if is_new := self.take(update):
            self._post(update)
        return is_new

    def take(self, update: Update) -> bool:
        """Keep a solution, duals or a bound if it adds anything, and return whether it did."""
        if isinstance(update, CutSolution):
            # Most offers fail this test, which needs no cut trees.
            cheaper = (s for s in self.solutions if s.objective < update.objective)
            if any(s.cycles <= update.cycles and s.minutes <= update.minutes for s in cheaper):
                return False
            before, self.solutions = self.solutions, worth_keeping([*self.solutions, update])
            if update not in self.solutions:
                return False
            self.patience.note(gained=not any(self._is_as_good(old, update) for old in before))
            self.cost_patience.note(gained=update.objective < before[0].objective)
        elif isinstance(update, Duals):
            self.duals = update
            self.pool.add(update.columns)
            if self.job.is_timed:
                self.quick_pool().add(update.columns)
        elif update > self.bound:
            self.bound = update
        else:
            return False
        if not self.best.missing:  # a false bound must not end the search
            self.bound = checked(self.bound, self.best.cost) or 0.0
        self.changes += 1
        return True


# A strategy works in short steps, and charges them to `state.budget`. After each step it yields its
# priority: 1 is usual, and 0 suspends it until the state changes. It decides by work and by
# `state.rng`, never by the clock. Only the first thread's strategies may use Pyomo.
Strategy = Callable[[SearchState], Iterator[float]]
