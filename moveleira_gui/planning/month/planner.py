"""One plan for the month: the least making, wood, saw time, holding and lateness together."""

from collections.abc import Sequence
from dataclasses import replace

from moveleira_gui.i18n import _, ngettext, number
from moveleira_gui.models.availability import models_run
from moveleira_gui.patterns.job import Job
from moveleira_gui.planning.cut.piles import under_the_cap
from moveleira_gui.planning.month.bound import first_shortfall, lower_bound, stock_runs_out
from moveleira_gui.planning.month.data import MonthData, Needs
from moveleira_gui.planning.month.offcuts import OffcutSearch, keeps_offcuts
from moveleira_gui.planning.month.overtime import overruns, overtime_for, refusal
from moveleira_gui.planning.month.params import PARAMS
from moveleira_gui.planning.month.placing import without_spares
from moveleira_gui.planning.month.replanning import count_kept, from_earlier
from moveleira_gui.planning.month.results import verified
from moveleira_gui.planning.month.search import MonthSearch, Watch
from moveleira_gui.planning.month.solution import MonthSolution
from moveleira_gui.planning.month.starts import (
    Batch,
    lined_up,
    one_batch_each,
    piece_minutes,
    queued,
    with_fewest_pieces,
)
from moveleira_gui.planning.requests import (
    begin,
    check_cycles,
    check_saw_times,
    horizon_data,
    left_out_of_account,
    refuse_if_stopped,
)
from moveleira_gui.planning.runtime.budget import Budget
from moveleira_gui.planning.runtime.threads import in_background, wait_for
from moveleira_gui.shop.bounds import checked
from moveleira_gui.shop.errors import NoPlanError
from moveleira_gui.shop.options import OnProgress, Options, Stop
from moveleira_gui.shop.plan.month import MonthPlan, by_period, making_cost
from moveleira_gui.shop.plan.pins import check_rejections
from moveleira_gui.shop.project.deadlines import lacks_saw_times
from moveleira_gui.shop.project.demand import begun_products
from moveleira_gui.shop.project.nouns import EarlierRun, Project
from moveleira_gui.shop.project.periods import Periods, check_periods, deferred, periods_of


def plan_month(
    project: Project,
    options: Options,
    stop: Stop | None = None,
    report: OnProgress | None = None,
    earlier: Sequence[EarlierRun] = (),
) -> MonthPlan:
    """Return the best verified plan of the month that is found within the time limit.

    `earlier` has the runs of the plan before, which are kept where they still serve. Raise a
    `NoPlanError` if the stock runs out, or if what may not be late does not fit the periods.
    """
    options = replace(options, seconds=max(options.seconds, PARAMS.least_seconds))
    budget, reporter = begin("plan", project, options, stop, report)
    notes = _notes(project)

    def watch(search: MonthSearch) -> None:
        if not search.best.overtime:
            reporter.show(search.best.rank, lambda: verified(search.best, {}))
        reporter.tick()

    search = first_search(project, options, budget, earlier, watch, notes)
    data, is_fresh = search.data, not search.best.kept
    if search.best.overtime and (proof := first_shortfall(data)):
        search.improve(budget.share(work=PARAMS.bound_share * options.seconds))
        raise refusal(search.best, proof, budget)
    work = PARAMS.bound_share * options.seconds
    with in_background(
        [lambda own: lower_bound(data, own.share(work=work))], budget.share(0.3)
    ) as proving:
        if is_fresh:
            search.start_afresh(budget)
        wait_for(proving, budget, reporter.tick)
    search.bound = proving[0].result()
    has_offcuts = bool(keeps_offcuts(search.best))
    search.finish(budget.share(1 - PARAMS.last_share - PARAMS.offcut_share * has_offcuts))
    if search.best.overtime:
        search.improve(budget.at_least(PARAMS.grace_seconds), until_it_fits=True)
    if search.best.overtime:
        refuse_if_stopped(budget)
        raise refusal(search.best, None, budget)
    offcuts = OffcutSearch(without_spares(search.best), search.rng)
    offcuts.run(budget.share(work=PARAMS.offcut_share * options.seconds))
    plan = verified(offcuts.best, offcuts.offcuts)
    finishing = sum(
        making_cost(project, begun_products(project, order)) for order in project.orders
    )
    return replace(
        plan,
        bound=checked(search.bound + finishing, plan.cost),
        overtime=overtime_for(offcuts.best, plan),
        kept=None if is_fresh else count_kept(plan, earlier),
        notes=tuple(notes),
        models=models_run(),
    )


def first_search(
    project: Project,
    options: Options,
    budget: Budget,
    earlier: Sequence[EarlierRun],
    watch: Watch,
    notes: list[str],
) -> MonthSearch:
    """Check the project, and return a search that holds its first plan.

    A period that has begun passes on to the next what it has no time for. Remarks for the user are
    added to `notes`.
    """
    if options.buy:
        stock = {k: s if s.offcut else replace(s, quantity=None) for k, s in project.stock.items()}
        project = replace(project, stock=stock)
    if project.horizon.minutes:
        check_saw_times(project)
    check_rejections(project)
    periods = periods_of(project)
    check_periods(project, periods)
    first = periods.begun(project)
    if first is not None:
        project = deferred(project, first)
    search = _search(project, options, budget, earlier, watch, notes)
    is_short = first is not None and any(each[first] for each in overruns(search.best))
    if first is not None and is_short and (periods.is_dated or first + 1 < len(periods)):
        note = _(
            "What is left of period {period} is too short for its safety stocks and its orders "
            "with no due date, so these move to the next."
        )
        notes.append(note.format(period=first + 1))
        return _search(deferred(project, first + 1), options, budget, earlier, watch, notes)
    return search


def _search(
    project: Project,
    options: Options,
    budget: Budget,
    earlier: Sequence[EarlierRun],
    watch: Watch,
    notes: list[str],
) -> MonthSearch:
    """Start a search from a sound plan, or raise the `NoPlanError` that names the short stock."""
    periods, data = periods_of(project), None
    try:
        own = [periods.with_time(periods.of_order(project, order)) for order in project.orders]
        data = MonthData(
            project, periods, _jobs(project, periods, own, options, budget), len(periods)
        )
        batches = one_batch_each(list(map(data.whole, range(len(data.jobs)))), options, budget)
    except NoPlanError as shortage:
        start, batches = _with_the_least_stock(project, data, shortage, options, budget)
        note = _(
            "The stock is too little for both the due dates and the safety stocks, so some orders "
            "wait until a safety stock falls. With more stock they need not."
        )
        if note not in notes:
            notes.append(note)
        return MonthSearch(start, batches, options, watch, budget)
    minutes = PARAMS.spare_time * sum(batch.minutes for batch in batches)
    cycles = PARAMS.spare_time * sum(batch.cycles for batch in batches)
    more = periods_of(project, len(periods) + (cycles > sum(periods.cycles)), minutes)
    if len(more) > len(periods) and any(order.due is not None for order in project.orders):
        data = MonthData(project, more, data.jobs, len(periods))
    needs = queued(data, piece_minutes(data, batches), budget)
    kept = from_earlier(data, needs, earlier, budget) if earlier else None
    start = kept or lined_up(data, needs, batches)
    if not start.is_sound():  # its late orders need fewer pieces, and those patterns are rejected
        start = lined_up(data, Needs(data, data.home), batches)
    return MonthSearch(start, batches, options, watch, budget)


def _jobs(
    project: Project, periods: Periods, leaves: Sequence[int], options: Options, budget: Budget
) -> Sequence[Job]:
    """Return a job for each material that is needed, with the orders leaving in these periods."""
    jobs = horizon_data(by_period(project, periods, leaves), keeps_rejections=True).jobs
    check_cycles(jobs)
    return under_the_cap(jobs, options, budget.share(PARAMS.capping_share))[0]


def _with_the_least_stock(
    project: Project,
    punctual: MonthData | None,
    shortage: NoPlanError,
    options: Options,
    budget: Budget,
) -> tuple[MonthSolution, list[Batch]]:
    """Let orders wait for a safety stock to fall, where the stock is too little for them on time.

    `punctual` is the month that met the `shortage`, or None if a material has no stock at all.
    """
    periods = periods_of(project)
    if periods.is_dated:  # the calendar goes on, and the safety stocks end with their lists
        periods = periods_of(project, len(periods) + 1)
    leaves = [
        min(order.period, len(periods)) - 1 if order.due is None else len(periods) - 1
        for order in project.orders
    ]
    jobs = punctual.jobs if punctual else _jobs(project, periods, leaves, options, budget)
    data = MonthData(project, periods, jobs, len(periods))
    needs, last = Needs(data, data.last), shortage
    if not punctual or (needs.pieces < punctual.totals[1]).any():
        try:
            wholes = [data.whole(job, needs) for job in range(len(jobs))]
            batches = one_batch_each(wholes, options, budget)
        except NoPlanError as error:
            last = error
        else:
            start = lined_up(data, with_fewest_pieces(data, data.home), batches)
            if start.is_sound():
                return start, batches
            last = NoPlanError(str(shortage), proven=False)
    proving = budget.at_least(PARAMS.grace_seconds).share(work=PARAMS.bound_share * options.seconds)
    is_proven = stock_runs_out(data, needs.pieces if last.proven else None, proving)
    # The first message has the purchases that keep the dates.
    raise NoPlanError(str(shortage if is_proven and shortage.proven else last), is_proven)


def _notes(project: Project) -> list[str]:
    """Return the remarks on what the month's plan ignores or overrides in the project."""
    periods = periods_of(project)
    ignored = ["horizon.loss_rate", "pinned"]
    if project.horizon.minutes:
        ignored.append("horizon.period")
    notes = left_out_of_account(project, ignored)
    if lacks_saw_times(project):
        notes.append(_("No saw times are set, so only a cap on cycles can make an order late."))
    moved = sum(o.period not in (1, periods.of_order(project, o) + 1) for o in project.orders)
    words = ngettext(
        "{count} order states another period than its due date's. The date counts.",
        "{count} orders state other periods than their due dates'. The dates count.",
        moved,
    )
    return [*notes, words.format(count=number(moved))] if moved else notes
