"""What one lane knows of one material. Strategies read it, and leave their finds on it."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from moveleira_gui.patterns.jit import Array
from moveleira_gui.patterns.job import Column, Job
from moveleira_gui.patterns.search.panels.pool import Pool
from moveleira_gui.planning.cut.archive import Archive
from moveleira_gui.planning.cut.solution import CutSolution, without_spares
from moveleira_gui.planning.runtime.budget import Budget
from moveleira_gui.shop.options import Options


class Duals(NamedTuple):
    """What the LP makes of the parts and of the whole order, in `Job.weights`. It is no bound."""

    duals: Array
    value: float
    columns: tuple[Column, ...] = ()


Update = CutSolution | Duals | float  # a plan, the LP's prices, or a proven bound


class SearchState:
    """`allowance` is the work that this lane can expect to spend on the material."""

    def __init__(
        self,
        job: Job,
        options: Options,
        budget: Budget,
        allowance: float,
        rng: np.random.Generator,
        post: Callable[[Update], None],
    ) -> None:
        self.job, self.options, self.budget = job, options, budget
        self.allowance, self.rng, self._post = allowance, rng, post
        self.archive = Archive()
        self.bound = 0.0  # infinite once the stock is proven too little
        self.prices: Duals | None = None
        self.changes = 0
        self.last_gain = 0.0  # the budget's work when a plan last improved

    @cached_property
    def pool(self) -> Pool:
        return Pool(len(self.job.parts))

    @property
    def best(self) -> CutSolution:
        return self.archive.best

    @property
    def proven(self) -> bool:
        """Whether no plan can cost less than the best one."""
        return not self.best.missing and self.best.cost <= self.bound * (1 + 1e-12)

    @property
    def has_room(self) -> bool:
        """Whether the LP leaves room for a cheaper plan. It proves nothing, but is seldom wrong."""
        if self.proven or self.best.missing or not self.prices:
            return not self.proven
        saving = self.job.weights[0] if len(self.job.stock) == 1 else 0
        return bool(self.best.weight - saving > self.prices.value - 0.02)

    @property
    def is_short(self) -> bool:
        return self.bound == math.inf

    def offer(self, find: Update) -> bool:
        """Keep it, and pass it to the other lane, if it adds anything."""
        if isinstance(find, CutSolution) and find.surplus:
            find = CutSolution(self.job, without_spares(self.job, find.runs))
        if is_new := self.take(find):
            self._post(find)
        return is_new

    def take(self, find: Update) -> bool:
        if isinstance(find, CutSolution):
            if not self.archive.add(find):
                return False
            self.last_gain = self.budget.work
        elif isinstance(find, Duals):
            self.prices = find
            self.pool.add(find.columns)
        elif find > self.bound:
            self.bound = find
        else:
            return False
        self.changes += 1
        return True


# A strategy works in short steps, and charges them to `desk.budget`. After each it yields its claim
# on the lane's time: 1 is usual, and 0 lets it sleep until the desk changes. It decides by work and
# by `desk.rng`, never by the clock. Only the first lane's strategies may use Pyomo.
Strategy = Callable[[SearchState], Iterator[float]]
