"""One plan for the month: the least making, wood, saw time, holding and lateness together."""

from collections.abc import Callable
from dataclasses import replace

from moveleira_gui.i18n import _, ngettext, number
from moveleira_gui.models.availability import models_run
from moveleira_gui.planning.damaged_stock import leaves_damaged_stock
from moveleira_gui.planning.month.bound import first_shortfall, lower_bound
from moveleira_gui.planning.month.causes import with_causes
from moveleira_gui.planning.month.offcuts import OffcutSearch, keeps_offcuts
from moveleira_gui.planning.month.opening import first_search, search_of
from moveleira_gui.planning.month.overtime import refusal
from moveleira_gui.planning.month.params import PARAMS
from moveleira_gui.planning.month.placing import without_spares
from moveleira_gui.planning.month.remedy import with_a_remedy
from moveleira_gui.planning.month.replanning import count_kept, unchanged
from moveleira_gui.planning.month.restacking import mixing_saving
from moveleira_gui.planning.month.results import verified
from moveleira_gui.planning.month.search import MonthSearch
from moveleira_gui.planning.month.solution import MonthSolution
from moveleira_gui.planning.requests import (
    begin,
    left_out_of_account,
    refusals_ending_with,
    refuse_if_stopped,
)
from moveleira_gui.planning.runtime.budget import Budget
from moveleira_gui.planning.runtime.threads import in_background, wait_for
from moveleira_gui.shop.bounds import checked
from moveleira_gui.shop.errors import NoPlanError
from moveleira_gui.shop.options import OnProgress, Options, Stop
from moveleira_gui.shop.plan.cutting import Saving
from moveleira_gui.shop.plan.deliveries import overdue_words
from moveleira_gui.shop.plan.kept_plan import moved_orders
from moveleira_gui.shop.plan.month import MonthPlan, making_cost
from moveleira_gui.shop.project.deadlines import lacks_saw_times
from moveleira_gui.shop.project.demand import begun_products
from moveleira_gui.shop.project.nouns import EarlierPlan, Project
from moveleira_gui.shop.project.periods import periods_of


@leaves_damaged_stock
def plan_month(
    project: Project,
    options: Options,
    stop: Stop | None = None,
    report: OnProgress | None = None,
    earlier: EarlierPlan | None = None,
) -> MonthPlan:
    """Return the best verified plan of the month that is found within the time limit.

    It stays close to `earlier`, or else to the plan that the project keeps. If nothing has changed
    since that was kept, it is the same plan. Raise a `NoPlanError` if the stock runs out, or if
    what may not be late does not fit the periods.
    """
    kept = project.kept_plan
    if options.afresh:
        project, earlier = replace(project, kept_plan=None), None
    earlier = earlier or project.kept_plan
    may_buy = options.buy or bool(project.kept_plan and project.kept_plan.may_buy)
    options = replace(options, seconds=max(options.seconds, PARAMS.least_seconds), buy=may_buy)
    budget, reporter = begin("plan", project, options, stop, report)
    notes = _notes(project)

    def watch(search: MonthSearch) -> None:
        if not search.best.overtime:
            reporter.show(search.best.rank, lambda: verified(search.best, {}))
        reporter.tick()

    with refusals_ending_with(overdue_words(project)):
        search = first_search(project, options, budget, earlier, watch, notes)
    data, materials = search.data, search.materials
    same = unchanged(data, earlier) if earlier and earlier is project.kept_plan else None
    if not same and search.best.overtime and (proof := first_shortfall(data)):
        search.improve(budget.share(work=PARAMS.bound_share * options.seconds))
        raise refusal(search.best, proof, budget)
    if not same and data.by_day:  # so that the user has a plan while the lots are cut with care
        search.improve(budget.share(PARAMS.fitting_share), until_it_fits=True)
    work, is_fresh = PARAMS.bound_share * options.seconds, not (same or search.started_from_earlier)
    whole = data.with_jobs(materials.data.jobs)
    with in_background(
        [lambda own: lower_bound(whole, own.share(work=work))], budget.share(0.3)
    ) as proving:
        if is_fresh:
            search.start_afresh(budget)
        wait_for(proving, budget, reporter.tick)
    search.bound = proving[0].result()
    if same and earlier:
        (solution, plan), saving = same, earlier.free_saving
    else:
        free_cost = _free_cost(search, budget.share(PARAMS.free_share), reporter.tick)
        solution, plan = _searched(search, budget)
        saving = None if free_cost is None else round(max(search.best.cost - free_cost, 0), 2)
    finishing = sum(making_cost(project, begun_products(project, o)) for o in project.orders)
    plan = replace(
        with_causes(solution.data.project, plan),
        bound=checked(search.bound + finishing, plan.cost),
        free_saving=saving,
        earlier=replace(plan.earlier, free_saving=saving),
        kept=count_kept(plan.earlier, earlier) if earlier and not is_fresh else None,
        moved=moved_orders(project, plan.earlier, kept or earlier),
        notes=tuple(notes),
    )
    trial = budget.at_least(PARAMS.least_seconds).share(work=PARAMS.remedy_share * options.seconds)
    return replace(with_a_remedy(solution, plan, materials, trial), models=models_run())


def _searched(search: MonthSearch, budget: Budget) -> tuple[MonthSolution, MonthPlan]:
    """Finish the search and cut its offcuts again, or raise the reason why no plan fits."""
    if search.started_from_earlier and search.data.by_day:
        search.improve(budget.share(0.25))
        if not search.best.kept or search.best.is_pressed:  # the earlier plan could not be mended
            search.start_afresh(budget)
    share = 1 - PARAMS.last_share - PARAMS.offcut_share * bool(keeps_offcuts(search.best))
    could_mix = bool(search.data.boards) and not search.data.project.saw.mixed_stacks
    share -= PARAMS.mixing_estimate * could_mix
    search.finish(budget.share(share - PARAMS.remedy_share * bool(search.best.lateness)))
    if search.best.overtime:
        search.improve(budget.at_least(PARAMS.grace_seconds), until_it_fits=True)
    if search.best.overtime:
        refuse_if_stopped(budget)
        raise refusal(search.best, None, budget)
    saving = Saving()
    if could_mix:
        values = [batch.values for batch in search.materials.batches]
        own = budget.share(0.5, work=PARAMS.mixing_estimate * search.options.seconds)
        saving = mixing_saving(search.best, values, search.rng, own)
    offcuts = OffcutSearch(without_spares(search.best), search.rng)
    share = 0.5 if search.best.lateness else 1
    offcuts.run(budget.share(share, work=PARAMS.offcut_share * search.options.seconds))
    return offcuts.best, replace(verified(offcuts.best, offcuts.offcuts), by_mixing=saving)


def _free_cost(search: MonthSearch, budget: Budget, tick: Callable[[], None]) -> float | None:
    """Return the cost of a quick plan with no lots or fixed days, and learn its patterns.

    It is None where lots cannot matter, since all the work fits their days, or with no such plan.
    """
    data = search.data
    if data.lot_days is None or budget.over:
        return None
    days = {data.buckets.day[run.bucket] for run in search.best.runs}
    if not days or max(days) <= data.lot_days:
        return None
    horizon = replace(data.project.horizon, lot_days=None)
    orders = tuple(replace(order, cut_on=None) for order in data.project.orders)
    project = replace(data.project, horizon=horizon, orders=orders, kept_plan=None)
    try:
        free = search_of(project, search.materials, None, lambda _search: tick(), budget)
    except NoPlanError:
        return None
    free.start_afresh(budget.share(0.7))
    if free.can_start_mixing:
        free.start_mixing()
    free.improve(budget)
    search.learn([[r.column for r in free.best.loose(job)] for job in range(len(data.jobs))])
    return None if free.best.overtime else free.best.cost


def _notes(project: Project) -> list[str]:
    """Return the remarks on what the month's plan ignores or overrides in the project."""
    periods = periods_of(project)
    ignored = ["horizon.loss_rate"]
    if project.horizon.minutes:
        ignored.append("horizon.period")
    notes = left_out_of_account(project, ignored)
    if overdue := overdue_words(project):
        notes.append(overdue)
    if lacks_saw_times(project):
        notes.append(_("No saw times are set, so only a cap on cycles can make an order late."))
    moved = sum(o.period not in (1, periods.of_order(project, o) + 1) for o in project.orders)
    words = ngettext(
        "{count} order states another period than its due date's. The date counts.",
        "{count} orders state other periods than their due dates'. The dates count.",
        moved,
    )
    return [*notes, words.format(count=number(moved))] if moved else notes
