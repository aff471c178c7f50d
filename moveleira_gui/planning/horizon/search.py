"""The default method: the LP, dives to whole cycles, then ruin and repair while it gains."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from moveleira_gui.models.horizon_data import HorizonData, PeriodPattern
from moveleira_gui.patterns.jit import Array
from moveleira_gui.patterns.job import BAR
from moveleira_gui.patterns.pricing.pricer import EXACT, QUICK, THOROUGH, Effort
from moveleira_gui.planning.horizon.dive import dive, sweep
from moveleira_gui.planning.horizon.master import NOISE, HorizonLp, HorizonMaster
from moveleira_gui.planning.horizon.polish import polished
from moveleira_gui.planning.horizon.pool import HorizonPool
from moveleira_gui.planning.horizon.pricing import gains, plain_slots, solve_lp
from moveleira_gui.planning.horizon.repair import dived_again, repacked
from moveleira_gui.planning.horizon.solution import HorizonSolution
from moveleira_gui.planning.lp import column_generation
from moveleira_gui.planning.lp.master import Master
from moveleira_gui.planning.runtime.budget import Budget
from moveleira_gui.shop.options import Options

REPAIRS_IN_VAIN = 8  # for each cut of the plan
SQUEEZES_IN_VAIN = 12
PATIENCE = 0.1  # of the time allowed, as work without a gain
LEAST_GAIN = 0.1  # in sheets, to renew the patience
SHARE_REPACKED = 0.3  # of the repairs
POLISHED_CUTS, POLISHED_SLOTS = 60, 150


class Search:
    """Call `start`, `deepen` and `improve` for better plans. `best` may not fit the saw.

    Given `lots` are kept as they are. `watch` is called after each plan that is tried.
    """

    def __init__(
        self,
        data: HorizonData,
        options: Options,
        budget: Budget,
        lots: Array | None = None,
        watch: Callable[[Search], None] = lambda search: None,
    ) -> None:
        self.data, self.options, self.budget, self._watch = data, options, budget, watch
        self.pool, self._lots = HorizonPool(data), lots
        self._rng = np.random.default_rng(options.seed % 2**63)
        self._order = self._backwards = list(reversed(range(data.periods)))
        root = HorizonSolution(data, self.pool, data.latest_lots if lots is None else lots)
        self._master = HorizonMaster(root, free_lots=lots is None)
        seeds = self._seeds(root)
        self._master.add([*plain_slots(root), *((t, j) for t in self._backwards for j in seeds)])
        self.lp: HorizonLp = solve_lp(self._master, budget, QUICK, [], rounds=0)
        self.best = self._blank()
        sweep(self.best, self.lp.usage, budget.share(work=0.02 * options.seconds))
        self.is_priced = False  # whether the LP has been priced, so that its duals mean something
        watch(self)

    def _seeds(self, root: HorizonSolution) -> list[int]:
        """Each material's LP for the whole horizon at once is small, and finds most patterns."""
        seeds, budget = [], self.budget.share(0.3)
        for index, job in enumerate(self.data.jobs):
            job = job.remaining(root.limits[0, self.data.part_slices[index]])
            if job.demand.any():
                master = Master(job)
                master.add(column_generation.homogeneous_columns(job))
                work = 0.15 * self.options.seconds * len(job.parts) / len(self.data.parts.ids)
                efforts = [EXACT if job.family == BAR else QUICK]
                lp = column_generation.solve_lp(master, budget.share(work=work), efforts)
                patterns = [self.pool.add(index, column) for column in master.columns]
                seeds += [patterns[k] for k in np.flatnonzero(lp.usage > NOISE)]
        return seeds

    def start(self) -> None:
        """Backwards wastes no cycle of the late periods, and forwards none of the early ones."""
        if self._price(QUICK, 0.1):
            self._dive(self._backwards, hasty=True)
            if not self.best.fits or self.budget.work < 0.3 * self.options.seconds:
                self._dive(self._backwards[::-1], hasty=True)

    def deepen(self) -> None:
        if self._price(THOROUGH, 0.2):
            self._dive(self._order)

    def _price(self, effort: Effort, share: float) -> bool:
        if self.budget.over or not self._master.slots:
            return False
        budget = self.budget.share(0.3, work=share * self.options.seconds)
        self.lp = solve_lp(self._master, budget, effort, self._backwards)
        self.is_priced = True
        return True

    def _dive(self, order: list[int], *, hasty: bool = False) -> None:
        if self.budget.over:
            return
        master = HorizonMaster(self._blank())
        master.add(self.lp.usage)
        solution = dive(master, self.budget, order, hasty=hasty)
        if solution.rank < self.best.rank:
            self._order = order
        self._offer(solution)

    def _blank(self) -> HorizonSolution:
        """Rounding early lots down only delays the need for parts, so the LP's cuts still serve."""
        ahead = np.floor(self.lp.ahead + NOISE)
        lots = self._master.solution.lots + np.diff(ahead, axis=0, prepend=0)
        return HorizonSolution(self.data, self.pool, lots)

    def fit(self) -> None:
        """Go on only until a plan fits."""
        for step in (self.start, self.deepen, lambda: self.improve(lambda solution: solution.fits)):
            if not self.best.fits:
                step()

    def improve(self, is_enough: Callable[[HorizonSolution], bool]) -> None:
        budget, in_vain, last_gain = self.budget, 0, self.budget.work
        if not self.best.runs and not self._master.has_early_lots:
            return
        while self.best.runs and not budget.over and not is_enough(self.best):
            patience = PATIENCE * self.options.seconds
            if (
                in_vain >= REPAIRS_IN_VAIN * len(self.best.runs)
                or budget.work - last_gain > patience
            ):
                break
            before, in_vain = self.best.rank, in_vain + 1
            self._offer(self._repaired())
            after = self.best.rank
            if after[:3] < before[:3] or after[3] < before[3] - LEAST_GAIN * self.data.unit:
                in_vain, last_gain = 0, budget.work
        if len(self.best.runs) <= POLISHED_CUTS and not is_enough(self.best) and not budget.over:
            solver, free = self.options.solver, self._lots is None
            for solution in polished(self.best, self._promising(), solver, budget, free_lots=free):
                self._offer(solution)

    def save_cycles(self) -> None:
        """Among plans of the same cost, the saw is better off with fewer cycles."""
        budget, in_vain = self.budget.share(work=0.02 * self.options.seconds), 0
        while in_vain < SQUEEZES_IN_VAIN and not budget.over:
            best = self.best
            if (best.cycles <= np.ceil((best.sheets / self.data.stacks).sum(axis=1))).all():
                return
            self._offer(
                dived_again(best, self._losses(), self._order, budget, self._rng, squeeze=True)
            )
            in_vain = 0 if self.best.cycles.sum() < best.cycles.sum() else in_vain + 1

    def _offer(self, solution: HorizonSolution) -> None:
        if solution.rank <= self.best.rank:
            self.best = solution
        self._watch(self)

    def _promising(self) -> list[PeriodPattern]:
        gain = gains(self._master, self.lp)
        best = np.argsort(-gain, axis=None, kind="stable")[
            : min(POLISHED_SLOTS, np.isfinite(gain).sum())
        ]
        return [divmod(index, gain.shape[1]) for index in best.tolist()]

    def _losses(self) -> Array:
        periods, patterns = np.array(list(self.best.runs)).T
        self.budget.spend(2e-7 * len(self.pool) * self.data.periods)
        return np.asarray(-gains(self._master, self.lp)[periods, patterns].clip(-1, 0))

    def _repaired(self) -> HorizonSolution:
        best, rng, losses = self.best, self._rng, self._losses()
        if not best.overtime.any() and rng.random() < SHARE_REPACKED:
            return repacked(best, losses, self.budget, rng)
        return dived_again(best, losses, self._order, self.budget, rng)
