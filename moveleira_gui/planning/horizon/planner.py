"""A plan for the horizon, by the default method or the paper's, and the two ways compared."""

from __future__ import annotations

import math
import time
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np

from moveleira_gui.i18n import _
from moveleira_gui.models.horizon_data import HorizonData, Slot
from moveleira_gui.patterns.jit import Array
from moveleira_gui.planning.budget import Budget
from moveleira_gui.planning.horizon.bound import lower_bound
from moveleira_gui.planning.horizon.draft import Draft, patterns_by_period
from moveleira_gui.planning.horizon.pool import Pool
from moveleira_gui.planning.horizon.search import Search
from moveleira_gui.planning.horizon.shortage import shortfall
from moveleira_gui.planning.requests import check_options, jobs_for
from moveleira_gui.planning.results import REPORT_SECONDS, REPORT_SHARE
from moveleira_gui.shop.errors import InputError, NoPlanError, VerificationError
from moveleira_gui.shop.horizon import NOISE, HorizonComparison, HorizonResult, make_horizon
from moveleira_gui.shop.options import Options, Progress, Report, Stop
from moveleira_gui.shop.project import Project

LEAST_SECONDS = 1.0  # a plan, or the reason for none, is owed however short the limit
BOUND_WORK = 0.3  # of the time allowed, on the second core
CLOSE_ENOUGH = 1e-4  # above the bound, as a share of the wood's cost
MAX_RECIPE_CELLS = 50_000_000


def plan_horizon(
    project: Project, options: Options, stop: Stop | None = None, report: Report | None = None
) -> HorizonResult:
    """Raises `ShortfallError`, a `NoPlanError`, when the saw or the stock cannot cover it."""
    options, budget, data = _begin(project, options, stop)
    watcher = _Watcher(budget, report)
    if options.method != "auto":
        return _by_the_paper(data, options, budget, watcher)
    return _plan(data, options, budget, None, watcher)


def compare_horizon(
    project: Project,
    options: Options,
    stop: Stop | None = None,
    report: Report | None = None,
    known: HorizonResult | None = None,
) -> HorizonComparison:
    """Against whole lots from PDLM, cut as well as the default method can.

    `known` is the default method's plan for this project, if there is one already.
    """
    from moveleira_gui.planning.horizon.paper import lots_alone

    options, budget, data = _begin(project, replace(options, method="auto"), stop)
    watcher = _Watcher(budget, report, shows_plans=False)
    if known is None:
        options = replace(options, seconds=options.seconds / 2)
    together = known or _plan(data, options, budget.share(0.5), None, watcher)
    try:
        lots = lots_alone(data, options, budget, whole=True)
        if _by_product(data, lots) == [period.make for period in together.periods]:
            return HorizonComparison(together, together)
        separate = _plan(data, options, budget.share(), lots, watcher)
    except NoPlanError as error:
        return HorizonComparison(together, str(error))
    if separate.cost < together.cost:  # planning together may choose those lots too
        together = _with_estimates(separate, together.bound, _worths(together))
    return HorizonComparison(together, separate)


def _begin(
    project: Project, options: Options, stop: Stop | None
) -> tuple[Options, Budget, HorizonData]:
    check_options("horizon", options)
    options = replace(options, seconds=max(options.seconds, LEAST_SECONDS))
    budget = Budget(options.seconds, stop)
    if len(project.products) * len(project.parts) > MAX_RECIPE_CELLS:
        raise InputError(_("The catalogue has too many products and parts for a horizon."))
    data = HorizonData.of(project, [])
    if not any(each.ordered.any() or each.floors.any() for each in (data.products, data.parts)):
        raise InputError(_("There are no orders to plan."))
    needs = zip(data.parts.ids, data.needs(data.latest_lots).sum(axis=0).tolist(), strict=True)
    jobs = jobs_for(project, {part: count for part, count in needs if count})
    return options, budget, HorizonData.of(project, jobs)


def _plan(
    data: HorizonData, options: Options, budget: Budget, lots: Array | None, watcher: _Watcher
) -> HorizonResult:
    """The bound is proved on the second core, while the search dives."""
    search, halted = Search(data, options, budget, lots, watcher.see), False
    with ThreadPoolExecutor(1) as thread:
        limit = Budget(0.9 * budget.left, lambda: halted or budget.over)
        known, work = list(search.pool.entries), BOUND_WORK * options.seconds
        proof = thread.submit(lower_bound, data, limit, work, known)
        try:
            search.start()
            if not search.lp.is_short or budget.work < 0.1 * options.seconds:
                search.deepen()
            halted = search.lp.is_short and not search.best.fits
            bound = proof.result()
        finally:
            halted = True
    watcher.bound = bound
    if not search.best.fits:  # leave time to say why
        search.budget = budget.share(0.5)
        search.improve(lambda draft: draft.fits)
        search.budget = budget
    if not search.best.fits:
        raise shortfall(search.best, options, budget, lots)
    goal = bound + NOISE + CLOSE_ENOUGH * float(search.best.sheets.sum(axis=0) @ data.prices)
    search.improve(lambda draft: draft.cost <= goal)
    return watcher.result(search)


def _by_the_paper(
    data: HorizonData, options: Options, budget: Budget, watcher: _Watcher
) -> HorizonResult:
    from moveleira_gui.planning.horizon.paper import lots_alone, study

    relaxed = HorizonData.of(data.project, data.jobs, whole=False)
    is_separate = options.method == "separate"
    lots = lots_alone(relaxed, options, budget, whole=False) if is_separate else None
    with ThreadPoolExecutor(1) as thread:
        limit = Budget(0.5 * budget.left, lambda: budget.over)
        proof = thread.submit(lower_bound, relaxed, limit, BOUND_WORK * options.seconds, ())
        found = study(relaxed, options, budget, lots, watcher.tick)
    if found is None:
        spare = budget.share() if budget.left > LEAST_SECONDS else Budget(LEAST_SECONDS)
        _plan(data, options, spare, None, _Watcher(spare, None))  # says what is missing, if it can
        raise NoPlanError(_("This method found no plan in the time, but the default method does."))
    try:
        result = _verified(found.pool, found.lots, found.cuts)
    except VerificationError:
        result = _verified(found.pool, found.lots, found.cuts, relaxed=True)
    return _with_estimates(result, proof.result(), found.cycle_values)


class _Watcher:
    """Reports progress, with each better plan when it is time for one."""

    def __init__(self, budget: Budget, report: Report | None, *, shows_plans: bool = True) -> None:
        self._budget, self._report, self._shows_plans = budget, report, shows_plans
        self._shown: Draft | None = None
        self._next_plan = self._next_tick = 0.0
        self.bound: float | None = None

    def tick(self) -> bool:
        """Whether to stop."""
        if self._report and time.monotonic() >= self._next_tick:
            self._next_tick = time.monotonic() + REPORT_SECONDS
            self._report(Progress(self._budget.fraction))
        return self._budget.over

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
        return _with_estimates(_verified(best.pool, best.lots, best.cuts), self.bound, worths)


def _verified(
    pool: Pool, lots: Array, cuts: Mapping[Slot, int], *, relaxed: bool = False
) -> HorizonResult:
    data = pool.data
    patterns = patterns_by_period(pool, cuts, data.periods)
    return make_horizon(data.project, _by_product(data, lots), patterns, relaxed=relaxed)


def _by_product(data: HorizonData, lots: Array) -> list[dict[str, float]]:
    def tidy(count: float) -> float:
        return round(count) if abs(count - round(count)) < 1e-9 else count

    rows = [zip(data.products.ids, map(tidy, row), strict=True) for row in lots.tolist()]
    return [{product: count for product, count in row if count} for row in rows]


def _worths(result: HorizonResult) -> Array:
    return np.array([period.cycle_worth for period in result.periods])


def _with_estimates(result: HorizonResult, bound: float | None, worths: Array) -> HorizonResult:
    periods = [
        replace(period, cycle_worth=max(0.0, round(worth, 2)))
        for period, worth in zip(result.periods, worths.tolist(), strict=True)
    ]
    if bound is not None and math.isclose(bound, result.cost, rel_tol=1e-7, abs_tol=NOISE):
        bound = result.cost
    if bound is not None and bound > result.cost:
        bound = None  # the LP's arithmetic has failed, and the verified plan is what counts
    return replace(result, periods=tuple(periods), bound=None if bound is None else round(bound, 6))
