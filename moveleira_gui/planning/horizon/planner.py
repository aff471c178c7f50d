"""A plan for the horizon, by the default method or the paper's, and the two ways compared."""

from dataclasses import replace
from functools import partial

from moveleira_gui.i18n import _
from moveleira_gui.models.availability import models_run
from moveleira_gui.models.horizon_data import HorizonData
from moveleira_gui.patterns.jit import Array
from moveleira_gui.planning.damaged_stock import leaves_damaged_stock
from moveleira_gui.planning.horizon.bound import lower_bound
from moveleira_gui.planning.horizon.params import PARAMS
from moveleira_gui.planning.horizon.results import by_product
from moveleira_gui.planning.horizon.search import HorizonSearch
from moveleira_gui.planning.horizon.shortage import refusal
from moveleira_gui.planning.requests import (
    DATES,
    PATTERN_RULES,
    begin,
    from_what_is_held,
    horizon_data,
    left_out_of_account,
    refuse_if_stopped,
)
from moveleira_gui.planning.runtime.budget import Budget
from moveleira_gui.planning.runtime.progress import Reporter
from moveleira_gui.planning.runtime.threads import in_background, wait_for
from moveleira_gui.shop.errors import NoPlanError
from moveleira_gui.shop.options import OnProgress, Options, Stop
from moveleira_gui.shop.plan.horizon import NOISE, HorizonComparison, HorizonResult
from moveleira_gui.shop.project.nouns import TIMES, Project


@from_what_is_held
@leaves_damaged_stock
def plan_horizon(
    project: Project, options: Options, stop: Stop | None = None, report: OnProgress | None = None
) -> HorizonResult:
    """Return verified lots and cuts for each period, by the method that the options name.

    Raise a `NoPlanError` if none is found. It is a `ShortfallError` if the default method finds
    none within the saw's cycles and the stock.
    """
    options = replace(options, seconds=max(options.seconds, PARAMS.least_seconds))
    budget, reporter = begin("horizon", project, options, stop, report)
    plan = _by_search if options.method == "auto" else _by_the_paper
    return _with_notes(project, plan(horizon_data(project), options, budget, reporter))


def compare_horizon(
    project: Project,
    options: Options,
    stop: Stop | None = None,
    report: OnProgress | None = None,
    known: HorizonResult | None = None,
) -> HorizonComparison:
    """Plan lots and cuts together, and then with the lots set first, and return both results.

    Both use the default method for the same time, the second with whole lots from the lot-sizing
    model PDLM. `known` is the first, if it has been planned already with these options.
    """
    from moveleira_gui.planning.horizon.paper import lots_alone  # Pyomo is slow to load

    budget, reporter = begin("horizon", project, options, stop, report)
    data = horizon_data(project)
    try:
        lots: Array | str = lots_alone(data, options, budget, whole=True)
    except NoPlanError as error:
        lots = str(error)
    seconds = max(options.seconds if known else budget.left / 2, PARAMS.least_seconds)

    def plan(lots: Array | None) -> HorizonResult:
        own, limit = replace(options, seconds=seconds), Budget(seconds, stop)
        ticking = Reporter(limit, own, lambda _progress: reporter.tick())
        return _with_notes(project, _by_search(data, own, limit, ticking, lots))

    together = known or plan(None)
    if isinstance(lots, str):
        return HorizonComparison(together, lots)
    if by_product(data, lots) == [period.make for period in together.periods]:
        return HorizonComparison(together, together)
    try:
        separate: HorizonResult | str = plan(lots)
    except NoPlanError as error:
        separate = str(error)
    refuse_if_stopped(budget)  # a search that was cut short would flatter the other
    return HorizonComparison(together, separate)


def _with_notes(project: Project, result: HorizonResult) -> HorizonResult:
    ignored = [
        "piles",
        *TIMES,
        "cycle_cost",
        "hour_cost",
        *DATES,
        "horizon.minutes",
        *PATTERN_RULES,
    ]
    return replace(result, notes=tuple(left_out_of_account(project, ignored)), models=models_run())


def _by_search(
    data: HorizonData,
    options: Options,
    budget: Budget,
    reporter: Reporter,
    lots: Array | None = None,
) -> HorizonResult:
    """Plan by the default method, while a second thread proves the bound."""
    bound: float | None = None

    def watch(search: HorizonSearch) -> None:
        if search.best.fits:
            reporter.show(round(search.best.cost, 6), lambda: search.result(bound))
        reporter.tick()

    search, work = (
        HorizonSearch(data, options, budget, lots, watch),
        PARAMS.bound_work * options.seconds,
    )
    prove = partial(lower_bound, data, lots, list(search.pool.entries), work)
    with in_background([prove], budget.share(0.9)) as proving:
        search.start()
        if not search.lp.is_short or budget.work < PARAMS.quick_pricing_work * options.seconds:
            search.deepen()
        if search.best.fits or not search.lp.is_short:
            wait_for(proving, budget, reporter.tick)
    bound = proving[0].result()
    if not search.best.fits:
        search.budget = budget.share(0.5)  # the rest is for finding what is missing
        search.improve(lambda solution: solution.fits)
        if not search.lp.is_short:  # the LP has room, so a plan is likely
            search.budget = budget.at_least(PARAMS.grace_seconds)
            search.fit()
        search.budget = budget
    if not search.best.fits:
        refuse_if_stopped(budget)
        raise refusal(search, budget)
    close = PARAMS.close_enough * float(search.best.sheets.sum(axis=0) @ data.prices)
    search.improve(lambda solution: -NOISE <= solution.cost - bound <= NOISE + close)
    search.save_cycles()
    return search.result(bound)


def _by_the_paper(
    data: HorizonData, options: Options, budget: Budget, reporter: Reporter
) -> HorizonResult:
    """Plan by the paper's method. If it fails, the default method says what is missing."""
    from moveleira_gui.planning.horizon.paper import study  # Pyomo is slow to load

    relaxed = HorizonData.of(data.project, data.jobs, whole=False)
    prove = partial(lower_bound, relaxed, None, (), PARAMS.bound_work * options.seconds)
    try:
        with in_background([prove], budget.share(0.5)) as proving:
            result = study(relaxed, options, budget, reporter)
            wait_for(proving, budget, reporter.tick)
    except NoPlanError as error:
        spare = budget.at_least(PARAMS.least_seconds)
        _by_search(data, options, spare, Reporter(spare, options, None))  # it says what is missing
        advice = _("The default method finds a plan. Use it instead.")
        raise NoPlanError(f"{error} {advice}", False) from None
    return replace(result, bound=proving[0].result())
