"""A plan for the horizon, by the default method or the paper's, and the two ways compared."""

from __future__ import annotations

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np

from moveleira_gui.i18n import _
from moveleira_gui.models.horizon_data import HorizonData
from moveleira_gui.patterns.jit import Array
from moveleira_gui.planning.bounds.horizon import lower_bound
from moveleira_gui.planning.horizon.results import Watcher, by_product, verified, with_estimates
from moveleira_gui.planning.horizon.search import Search
from moveleira_gui.planning.horizon.shortage import shortfall
from moveleira_gui.planning.requests import check_options, jobs_for
from moveleira_gui.planning.runtime.budget import Budget
from moveleira_gui.shop.errors import InputError, NoPlanError, VerificationError
from moveleira_gui.shop.horizon import NOISE, HorizonComparison, HorizonResult
from moveleira_gui.shop.options import Options, Report, Stop
from moveleira_gui.shop.project import Project

LEAST_SECONDS = 0.5
GRACE = 1.2  # seconds more, since a plan or the reason for none is owed however short the limit
SECONDS_TO_DRAW = 1e-3  # and to verify, for each part and period
BOUND_WORK = 0.3  # of the time allowed, on the second core
CLOSE_ENOUGH = 1e-4  # above the bound, as a share of the wood's cost
MAX_RECIPE_CELLS = 50_000_000


def plan_horizon(
    project: Project, options: Options, stop: Stop | None = None, report: Report | None = None
) -> HorizonResult:
    """Raises `ShortfallError`, a `NoPlanError`, when the saw or the stock cannot cover it."""
    options, budget, data = _begin(project, options, stop)
    watcher = Watcher(budget, stop, report)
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
    from moveleira_gui.planning.papers.lot_sizing import lots_alone

    options, budget, data = _begin(project, replace(options, method="auto"), stop)
    watcher = Watcher(budget, stop, report, shows_plans=False)
    if known is None:
        options = replace(options, seconds=options.seconds / 2)
    together = known or _plan(data, options, budget.share(0.5), None, watcher)
    try:
        lots = lots_alone(data, options, budget, whole=True)
        if by_product(data, lots) == [period.make for period in together.periods]:
            return HorizonComparison(together, together)
        separate = _plan(data, options, budget.share(), lots, watcher)
    except NoPlanError as error:
        watcher.refuse_if_stopped()
        return HorizonComparison(together, str(error))
    watcher.refuse_if_stopped()  # a search that was cut short would flatter the other
    if separate.cost < together.cost:  # planning together may choose those lots too
        worths = np.array([period.cycle_worth for period in together.periods])
        together = with_estimates(separate, together.bound, worths)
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
    data: HorizonData, options: Options, budget: Budget, lots: Array | None, watcher: Watcher
) -> HorizonResult:
    """The bound is proved on the second core, while the search dives."""
    drawing = SECONDS_TO_DRAW * data.periods * sum(len(job.parts) for job in data.jobs)
    budget = budget.share(1 - min(drawing / options.seconds, 0.2))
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
        search.improve(lambda solution: solution.fits)
        if budget.left < GRACE and not search.lp.is_short:
            search.budget = Budget(GRACE, watcher.stop)
            search.fit()
        search.budget = budget
    if not search.best.fits:
        watcher.refuse_if_stopped()
        late = Budget(GRACE, watcher.stop) if search.lp.is_short else budget
        raise shortfall(search.best, options, max(budget, late, key=lambda b: b.left), lots)
    goal = bound + NOISE + CLOSE_ENOUGH * float(search.best.sheets.sum(axis=0) @ data.prices)
    search.improve(lambda solution: solution.cost <= goal)
    search.save_cycles()
    return watcher.result(search)


def _by_the_paper(
    data: HorizonData, options: Options, budget: Budget, watcher: Watcher
) -> HorizonResult:
    from moveleira_gui.planning.papers.lot_sizing import lots_alone, study

    relaxed = HorizonData.of(data.project, data.jobs, whole=False)
    is_separate = options.method == "separate"
    lots = lots_alone(relaxed, options, budget, whole=False) if is_separate else None
    with ThreadPoolExecutor(1) as thread:
        limit = Budget(0.5 * budget.left, lambda: budget.over)
        proof = thread.submit(lower_bound, relaxed, limit, BOUND_WORK * options.seconds, ())
        found = study(relaxed, options, budget, lots, watcher.tick, watcher.stop)
    if found is None:
        spare = Budget(max(budget.left, LEAST_SECONDS), watcher.stop)
        # The default method says what is missing, if anything is.
        _plan(data, options, spare, None, Watcher(spare, watcher.stop, None))
        raise NoPlanError(_("This method found no plan, but the default method does."))
    try:
        result = verified(found.pool, found.lots, found.runs)
    except VerificationError:
        result = verified(found.pool, found.lots, found.runs, relaxed=True)
    return with_estimates(result, proof.result(), found.cycle_values)
