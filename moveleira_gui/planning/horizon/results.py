"""From the search's drafts to the verified plans and the progress that users see."""

from __future__ import annotations

import math
import time
from collections.abc import Mapping
from dataclasses import replace

from moveleira_gui.i18n import _
from moveleira_gui.models.horizon_data import HorizonData, PeriodPattern
from moveleira_gui.patterns.jit import Array
from moveleira_gui.planning.cut.results import REPORT_SECONDS, REPORT_SHARE
from moveleira_gui.planning.horizon.pool import HorizonPool
from moveleira_gui.planning.horizon.search import Search
from moveleira_gui.planning.horizon.solution import HorizonSolution, patterns_by_period
from moveleira_gui.planning.runtime.budget import Budget
from moveleira_gui.shop.errors import NoPlanError
from moveleira_gui.shop.horizon import NOISE, HorizonResult, make_horizon
from moveleira_gui.shop.options import Progress, Report, Stop


class Watcher:
    """Reports progress, with each better plan when it is time for one."""

    def __init__(
        self, budget: Budget, stop: Stop | None, report: Report | None, *, shows_plans: bool = True
    ) -> None:
        self._budget, self._report, self._shows_plans = budget, report, shows_plans
        self.stop = stop
        self._shown: HorizonSolution | None = None
        self._next_plan = self._next_tick = 0.0
        self.bound: float | None = None

    def tick(self) -> bool:
        """Whether to stop."""
        if self._report and time.monotonic() >= self._next_tick:
            self._next_tick = time.monotonic() + REPORT_SECONDS
            self._report(Progress(self._budget.fraction))
        return self._budget.over

    def refuse_if_stopped(self) -> None:
        if self.stop and self.stop():
            raise NoPlanError(_("Stopped before there was an answer."))

    def see(self, search: Search) -> None:
        best, started = search.best, time.monotonic()
        is_news = best.fits and (not self._shown or best.cost < self._shown.cost - NOISE)
        if self._report and self._shows_plans and is_news and started >= self._next_plan:
            self._shown = best
            self._report(Progress(self._budget.fraction, result=self.result(search)))
            took = time.monotonic() - started
            self._next_plan = started + max(REPORT_SECONDS, took / REPORT_SHARE)
        self.tick()

    def result(self, search: Search) -> HorizonResult:
        best, lp = search.best, search.lp
        worths = lp.cycle_values * search.data.unit * (search.is_priced and not lp.is_short)
        return with_estimates(verified(best.pool, best.lots, best.runs), self.bound, worths)


def verified(
    pool: HorizonPool, lots: Array, runs: Mapping[PeriodPattern, int], *, relaxed: bool = False
) -> HorizonResult:
    data = pool.data
    patterns = patterns_by_period(pool, runs, data.periods)
    return make_horizon(data.project, by_product(data, lots), patterns, relaxed=relaxed)


def by_product(data: HorizonData, lots: Array) -> list[dict[str, float]]:
    def tidy(count: float) -> float:
        return round(count) if abs(count - round(count)) < 1e-9 else count

    rows = [zip(data.products.ids, map(tidy, row), strict=True) for row in lots.tolist()]
    return [{product: count for product, count in row if count} for row in rows]


def with_estimates(result: HorizonResult, bound: float | None, worths: Array) -> HorizonResult:
    periods = [
        replace(period, cycle_worth=max(0.0, round(worth, 2)))
        for period, worth in zip(result.periods, worths.tolist(), strict=True)
    ]
    if bound is not None and math.isclose(bound, result.cost, rel_tol=1e-7, abs_tol=NOISE):
        bound = result.cost
    if bound is not None and bound > result.cost:
        bound = None  # the LP's arithmetic has failed, and the verified plan is what counts
    return replace(result, periods=tuple(periods), bound=None if bound is None else round(bound, 6))
