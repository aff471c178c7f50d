"""The horizon's default method: the LP, dives to whole cycles, then ruin and recreate.

Column generation solves the LP of `period_lp`, in fractions of sheets. Dives round it, backwards
and forwards in time. Repairs then release some runs, above all those of high reduced cost, and cut
their pieces anew. A result is kept if its rank is no worse. A small plan ends in a mixed-integer
model over the most promising patterns.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from moveleira_gui.models.horizon_data import HorizonData, PeriodPattern
from moveleira_gui.patterns.jit import Array
from moveleira_gui.patterns.pricing.pricer import EXACT, MIXED, QUICK, Effort
from moveleira_gui.planning.horizon.dive import dive, sweep
from moveleira_gui.planning.horizon.params import PARAMS
from moveleira_gui.planning.horizon.polish import polished
from moveleira_gui.planning.horizon.repair import dived_again, repacked, restacked
from moveleira_gui.planning.horizon.results import verified
from moveleira_gui.planning.lp import column_generation
from moveleira_gui.planning.lp.master import Master
from moveleira_gui.planning.lp.simplex import NOISE
from moveleira_gui.planning.period_lp.master import HorizonLp, HorizonMaster
from moveleira_gui.planning.period_lp.pool import HorizonPool
from moveleira_gui.planning.period_lp.pricing import gains, plain_slots, solve_lp
from moveleira_gui.planning.period_lp.solution import HorizonSolution
from moveleira_gui.planning.runtime.budget import Budget
from moveleira_gui.planning.runtime.patience import Patience
from moveleira_gui.planning.runtime.work import POOL_LOSS
from moveleira_gui.shop.options import Options
from moveleira_gui.shop.plan.horizon import HorizonResult


class HorizonSearch:
    """The state of the horizon's search. Call `start`, `deepen` and `improve` for better plans.

    `best` is the best plan so far, and may not fit the saw or the stock. `lots` (periods,
    products), if given, are kept as they are. `watch` is called after each plan that is tried.
    """

    def __init__(
        self,
        data: HorizonData,
        options: Options,
        budget: Budget,
        lots: Array | None = None,
        watch: Callable[[HorizonSearch], None] = lambda search: None,
    ) -> None:
        self.data, self.options, self.budget, self._watch = data, options, budget, watch
        self.pool, self.lots = HorizonPool(data), lots
        self._rng = np.random.default_rng(options.seed % 2**63)
        self._order = self._backwards = list(reversed(range(data.periods)))
        root = HorizonSolution(data, self.pool, data.latest_lots if lots is None else lots)
        self._master = HorizonMaster(root, lots is None)
        seeds = self._seeds(root)
        self._master.add([*plain_slots(root), *((t, j) for t in self._backwards for j in seeds)])
        self.lp: HorizonLp = solve_lp(self._master, budget, QUICK, [], rounds=0)
        self.best = self._blank()
        sweep(self.best, self.lp.usage, budget.share(work=PARAMS.sweep_work * options.seconds))
        self.is_priced = False  # whether the LP has been priced, so that its duals mean something
        watch(self)

    def _seeds(self, root: HorizonSolution) -> list[int]:
        """Return first patterns, from each material's LP for the whole horizon as one period.

        That LP is small, and finds most of the patterns that will be needed.
        """
        seeds, seconds, budget = [], self.options.seconds, self.budget.share(PARAMS.pricing_time)
        for index, job in enumerate(self.data.jobs):
            job = job.remaining(root.limits[0, self.data.part_slices[index]])
            if job.demand.any():
                master = Master(job)
                work = PARAMS.seed_work * seconds * len(job.parts) / len(self.data.parts.ids)
                efforts = [EXACT if job.is_bar else QUICK]
                lp = column_generation.solve_lp(master, budget.share(work=work), efforts)
                patterns = [self.pool.add(index, column) for column in master.columns]
                seeds += [patterns[k] for k in np.flatnonzero(lp.usage > NOISE)]
        return seeds

    def start(self) -> None:
        """Dive from the last period back, which fills the late periods, and then forwards."""
        if self._price(QUICK, PARAMS.quick_pricing_work):
            self._dive(self._backwards, coarse=True)
            has_time = self.budget.work < PARAMS.second_dive_work * self.options.seconds
            if has_time or not self.best.fits:
                self._dive(self._backwards[::-1], coarse=True)

    def deepen(self) -> None:
        """Price the LP more thoroughly, and dive in small steps in the direction that did best."""
        if self._price(MIXED, PARAMS.thorough_pricing_work):
            self._dive(self._order)

    def _price(self, effort: Effort, share: float) -> bool:
        """Price the LP for a share of the time limit, and tell whether there was anything to do."""
        if self.budget.over or not self.data.jobs:
            return False
        budget = self.budget.share(PARAMS.pricing_time, work=share * self.options.seconds)
        self.lp = solve_lp(self._master, budget, effort, self._backwards)
        self.is_priced = True
        return True

    def _dive(self, order: list[int], *, coarse: bool = False) -> None:
        if self.budget.over:
            return
        master = HorizonMaster(self._blank())
        master.add(self.lp.usage)
        solution = dive(master, self.budget, order, coarse=coarse)
        solution = min(solution, restacked(solution, self.budget), key=lambda each: each.rank)
        if self.best.fits and not solution.fits and solution.cost < self.best.cost:
            kept, self.best = self.best, solution  # a few cycles too many are soon repaired
            self._repair(lambda solution: solution.fits)
            solution, self.best = self.best, kept
        if solution.rank < self.best.rank:
            self._order = order
        self._offer(solution)

    def _blank(self) -> HorizonSolution:
        """Return a solution with the LP's lots and no runs.

        Rounding early lots down only delays the need for parts, so the LP's cuts still serve.
        """
        ahead = np.floor(self.lp.ahead + NOISE)
        lots = self._master.solution.lots + np.diff(ahead, axis=0, prepend=0)
        return HorizonSolution(self.data, self.pool, lots)

    def fit(self) -> None:
        """Run the search's steps only until a plan fits the saw and the stock."""
        for step in (self.start, self.deepen, lambda: self.improve(lambda solution: solution.fits)):
            if not self.best.fits:
                step()

    def _repair(self, is_enough: Callable[[HorizonSolution], bool]) -> None:
        budget, patience = self.budget, Patience(self.budget)
        while not budget.over and not is_enough(self.best):
            tries, before = PARAMS.repairs_in_vain * len(self.best.runs), self.best.rank
            if not patience.lasts(work=PARAMS.patience * self.options.seconds, tries=tries):
                break
            self._offer(self._repaired())
            after, gain = self.best.rank, PARAMS.worthwhile_gain * self.data.unit
            patience.note(gained=after[:3] < before[:3] or after[3] < before[3] - gain)

    def improve(self, is_enough: Callable[[HorizonSolution], bool]) -> None:
        """Repair the best plan until it is enough or gains no more, and polish it if small."""
        self._repair(is_enough)
        has_choices = self.best.runs or len(self._master.early)
        is_small = len(self.best.runs) <= PARAMS.polished_runs
        if has_choices and is_small and not is_enough(self.best) and not self.budget.over:
            solver, budget, free = self.options.solver, self.budget, self.lots is None
            for solution in polished(self.best, self._promising(), solver, budget, free_lots=free):
                self._offer(solution)

    def save_cycles(self) -> None:
        """Seek a plan that costs no more and takes fewer cycles."""
        budget = self.budget.share(work=PARAMS.squeeze_work * self.options.seconds)
        patience = Patience(budget)
        while patience.lasts(tries=PARAMS.squeezes_in_vain) and not budget.over:
            best, order = self.best, self._order
            if (best.cycles <= np.ceil((best.sheets / self.data.stacks).sum(axis=1))).all():
                return
            self._offer(dived_again(best, self._losses(), order, budget, self._rng, squeeze=True))
            patience.note(gained=self.best.cycles.sum() < best.cycles.sum())

    def result(self, bound: float | None) -> HorizonResult:
        worths = self.lp.cycle_values * self.data.unit * (self.is_priced and not self.lp.is_short)
        return replace(verified(self.pool, self.best.lots, self.best.runs, worths), bound=bound)

    def _offer(self, solution: HorizonSolution) -> None:
        if solution.rank <= self.best.rank:
            self.best = solution
        self._watch(self)

    def _promising(self) -> list[PeriodPattern]:
        """Return the slots of least reduced cost."""
        gain = gains(self._master, self.lp)
        most = min(PARAMS.polished_columns, np.isfinite(gain).sum())
        best = np.argsort(-gain, axis=None, kind="stable")[:most]
        return [divmod(index, gain.shape[1]) for index in best.tolist()]

    def _losses(self) -> Array:
        """Return the reduced cost of each run of the best plan, held between 0 and 1 sheet."""
        periods, patterns = np.array(list(self.best.runs)).T
        self.budget.spend(POOL_LOSS * len(self.pool) * self.data.periods)
        return np.asarray(-gains(self._master, self.lp)[periods, patterns].clip(-1, 0))

    def _repaired(self) -> HorizonSolution:
        best, rng, losses = self.best, self._rng, self._losses()
        if not best.overtime.any() and rng.random() < PARAMS.repack_chance:
            return repacked(best, losses, self.budget, rng)
        return dived_again(best, losses, self._order, self.budget, rng)
