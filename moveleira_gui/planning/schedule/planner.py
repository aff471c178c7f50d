"""A cutting sequence for all orders, with the least stock cost plus weighed lateness."""

from __future__ import annotations

import numpy as np

from moveleira_gui.i18n import _, number
from moveleira_gui.planning.bounds.lateness import relax
from moveleira_gui.planning.bounds.stock import area_bound
from moveleira_gui.planning.cut.search import search
from moveleira_gui.planning.cut.shortage import mend_or_refuse
from moveleira_gui.planning.requests import check_options, jobs_for
from moveleira_gui.planning.runtime.budget import Budget
from moveleira_gui.planning.schedule.bar_walk import BarWalk
from moveleira_gui.planning.schedule.exact import Programme
from moveleira_gui.planning.schedule.first_plans import in_turn
from moveleira_gui.planning.schedule.results import Findings
from moveleira_gui.planning.schedule.search import improve, reorder
from moveleira_gui.planning.schedule.solution import Workload
from moveleira_gui.planning.schedule.walks import lined_up
from moveleira_gui.shop.deadlines import Deadlines, lacks_saw_times
from moveleira_gui.shop.demand import part_demand
from moveleira_gui.shop.errors import InputError
from moveleira_gui.shop.options import Options, Report, Stop
from moveleira_gui.shop.project import Project
from moveleira_gui.shop.schedule import ScheduleResult, make_timetable
from moveleira_gui.shop.validation import problem_at

MAX_CYCLES, MAX_PLACES = 10_000, 250_000  # each is written out, and months of sawing by then
SECONDS_PER_PLACE = 2e-5  # kept back for drawing and verifying the answer
# Shares of the time limit.
EXACT, FIRST_PLANS, LEAST_STOCK, REORDER, IMPROVE = 0.45, 0.2, 0.25, 0.07, 0.58
FILL_FROM = 2  # stacks' worth of later orders
MAX_ORDERS_APART = 300


def schedule(
    project: Project, options: Options, stop: Stop | None = None, report: Report | None = None
) -> ScheduleResult:
    check_options("schedule", options)
    if not any(order.quantity for order in project.orders):
        raise InputError(_("There are no orders to plan."))
    if lacks_saw_times(project):
        cause = _("is not set, and no ordered part has saw minutes, so cutting would take no time")
        raise InputError.listing([problem_at("saw", None, "cycle_minutes", cause)])
    budget, jobs = Budget(options.seconds, stop), jobs_for(project, part_demand(project))
    if not jobs:
        deadlines = Deadlines.of(project)
        nothing = make_timetable(project, deadlines, ())
        return ScheduleResult(nothing, deadlines, nothing.cost, optimal=True)
    workload = Workload(project, jobs)
    budget.seconds -= min(SECONDS_PER_PLACE * _places(workload), budget.seconds / 2)
    findings = Findings(workload, budget, report)
    if options.method == "disjunctive":
        _by_the_paper(findings, options, budget)
    elif not _exactly(findings, budget):
        _by_search(findings, options, budget)
    return findings.result()


def _places(workload: Workload) -> float:
    """The fewest places in all cycles' patterns. It refuses orders that are too large."""
    jobs = workload.jobs
    places = sum(job.demand.sum() / job.stack for job in jobs)
    cycles = sum(job.demand @ job.areas / job.room_areas.max() / job.stack for job in jobs)
    if cycles > MAX_CYCLES or places > MAX_PLACES:
        message = _(
            "These orders are too many for one sequence, which holds {cycles} saw cycles and "
            "{places} places in their patterns. Plan the nearest orders first."
        )
        raise InputError(message.format(cycles=number(MAX_CYCLES), places=number(MAX_PLACES)))
    return float(places)


def _by_the_paper(findings: Findings, options: Options, budget: Budget) -> None:
    from moveleira_gui.planning.papers import disjunctive  # Pyomo takes a second to load

    workload = findings.workload
    disjunctive.check_size(workload)
    findings.offer(in_turn(workload, workload.by_due_date, FILL_FROM, budget))
    if not findings.drafts:
        _least_stock(findings, options, LEAST_STOCK, budget)
    disjunctive.solve_disjunctive(findings, options, budget)


def _exactly(findings: Findings, budget: Budget) -> bool:
    """Whether the subset programme settles the matter. If not, it may still leave a bound."""
    workload, book = findings.workload, findings.workload.book
    if not Programme.suits(workload, FIRST_PLANS * budget.seconds):
        return False
    programme = Programme(workload)
    if programme.work > EXACT * budget.seconds:
        return False
    bound, draft = programme.solve(book.weights, budget.share(0.8))
    findings.least_cost = bound if bound < np.inf else 0.0
    findings.offer(draft)
    if not draft:
        return False
    findings.least_cost = draft.cost
    findings.least_price = sum(map(area_bound, workload.jobs))
    if draft.price <= findings.least_price:
        return True
    # With all lateness together worth less than a cent, it finds the cheapest plan's best order.
    longest = (book.minutes[book.need_part] + book.cycle_minutes) @ book.need_quantity
    faint = 0.005 / max(book.weights @ (longest - book.due).clip(0), 1.0)
    bound, cheapest = programme.solve(faint * book.weights, budget)
    findings.offer(cheapest)
    findings.least_price = max(bound - 0.005, findings.least_price)
    if cheapest and (workload.prices.round(2) == workload.prices).all():
        findings.least_price = cheapest.price  # a cheaper plan would be so by a whole cent
    return True


def _by_search(findings: Findings, options: Options, budget: Budget) -> None:
    workload, first_plans = findings.workload, budget.share(FIRST_PLANS)
    book, rng = workload.book, np.random.default_rng(options.seed % 2**63)
    findings.offer(in_turn(workload, workload.by_due_date, FILL_FROM, first_plans))
    findings.watch()
    relaxed = relax(workload, book.weights, first_plans)
    if not findings.drafts or findings.best.lateness:
        findings.offer(in_turn(workload, relaxed.queue, FILL_FROM, first_plans))
        if len(book.due) <= MAX_ORDERS_APART:
            findings.offer(in_turn(workload, workload.by_due_date, 0, first_plans))
    by_hand = findings.drafts[:1]
    _least_stock(findings, options, LEAST_STOCK, budget)
    if BarWalk.suits(workload):
        for queue in (workload.by_due_date, relaxed.queue):
            findings.offer(BarWalk(workload, findings.best, rng).in_order(queue))
    findings.least_cost = max(findings.least_cost, findings.least_price + relaxed.lateness)
    if workload.deadlines.defaulted and any(workload.deadlines.penalties):
        stated = relax(workload, np.array(workload.deadlines.penalties, float), budget.share(0.1))
        findings.least_stated_cost = findings.least_price + stated.lateness
    reorder(findings, REORDER * options.seconds, rng, budget.share(0.2))
    if _only_stock_is_left(findings, relaxed.lateness):
        if not findings.is_optimal(findings.best):
            _least_stock(findings, options, 2 * LEAST_STOCK, budget)
            reorder(findings, REORDER * options.seconds, rng, budget.share(0.6))
        if _only_stock_is_left(findings, relaxed.lateness):
            return
    second = by_hand[0] if by_hand and findings.best is findings.cheapest else findings.cheapest
    improve(findings, second, IMPROVE * options.seconds, relaxed.lateness, rng, budget)


def _only_stock_is_left(findings: Findings, least_lateness: float) -> bool:
    """To gain on; and at that the cutting planner is the best."""
    return findings.cheapest.lateness <= least_lateness * (1 + 1e-6)


def _least_stock(findings: Findings, options: Options, share: float, budget: Budget) -> None:
    """The cutting planner's cheapest plan, and its plan of the fewest cycles, lined up."""
    workload = findings.workload
    own = Budget(max(min(share * options.seconds, budget.left), 1e-3), lambda: budget.over)
    outcomes = search(workload.jobs, options, own, lambda _so_far: findings.watch())
    if findings.drafts and any(outcome.cuttings[0].missing for outcome in outcomes):
        return
    mend_or_refuse(outcomes, options, budget)
    bounds = [o.bound or area_bound(job) for o, job in zip(outcomes, workload.jobs, strict=True)]
    findings.least_price = max(findings.least_price, sum(bounds))
    findings.least_cost = max(findings.least_cost, findings.least_price)
    queues = [workload.by_due_date, *(draft.queue for draft in findings.drafts[:1])]
    cheapest = [outcome.cuttings[0] for outcome in outcomes]
    quickest = [min(o.cuttings, key=lambda cutting: cutting.cycles) for o in outcomes]
    for cuttings in (cheapest, quickest):
        stacks = [s for job, each in enumerate(cuttings) for s in workload.stacked(job, each.cuts)]
        findings.offer(*(lined_up(workload, stacks, queue) for queue in queues))
