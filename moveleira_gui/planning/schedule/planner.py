"""A cutting sequence for all orders, with the least stock cost plus weighed lateness."""

from dataclasses import replace

import numpy as np

from moveleira_gui.planning.bounds.stock import area_bound
from moveleira_gui.planning.cut.search import search
from moveleira_gui.planning.cut.shortage import mend_or_refuse
from moveleira_gui.planning.damaged_stock import leaves_damaged_stock, with_sound_stock
from moveleira_gui.planning.requests import (
    PATTERN_RULES,
    PERIODS,
    begin,
    check_cycles,
    check_saw_times,
    from_what_is_held,
    jobs_for,
    left_out_of_account,
    stocks_unread,
)
from moveleira_gui.planning.runtime.budget import Budget
from moveleira_gui.planning.schedule.bar_walk import BarWalk
from moveleira_gui.planning.schedule.cycle_bound_lp import least_cost
from moveleira_gui.planning.schedule.exact import Programme
from moveleira_gui.planning.schedule.first_plans import in_turn
from moveleira_gui.planning.schedule.lateness_bound import relax
from moveleira_gui.planning.schedule.params import PARAMS
from moveleira_gui.planning.schedule.results import Incumbents
from moveleira_gui.planning.schedule.search import improve, reorder
from moveleira_gui.planning.schedule.solution import ScheduleData
from moveleira_gui.planning.schedule.walks import lined_up
from moveleira_gui.shop.options import OnProgress, Options, Stop
from moveleira_gui.shop.plan.schedule import ScheduleResult, make_timetable
from moveleira_gui.shop.project.deadlines import Deadlines
from moveleira_gui.shop.project.demand import part_demand
from moveleira_gui.shop.project.nouns import TIMES, Project


@from_what_is_held
@leaves_damaged_stock
def schedule(
    project: Project, options: Options, stop: Stop | None = None, report: OnProgress | None = None
) -> ScheduleResult:
    """Return a verified sequence of cycles for all orders, with a bound on its cost.

    A small order book is solved exactly, and a larger one by annealing. Raise a `NoPlanError` if
    the stock runs out.
    """
    budget, reporter = begin("schedule", project, options, stop, report)
    check_saw_times(project)
    jobs = jobs_for(replace(with_sound_stock(project), rejected=()), part_demand(project))
    if not jobs:
        deadlines = Deadlines.of(project)
        nothing = make_timetable(project, deadlines, ())
        return ScheduleResult(nothing, deadlines, nothing.cost, optimal=True)
    check_cycles(jobs)
    incumbents = Incumbents(ScheduleData(project, jobs), reporter)
    ignored = ["piles", *(TIMES if options.method == "disjunctive" else ())]
    ignored += [
        "cycle_cost",
        "hour_cost",
        *PERIODS,
        "orders.cut_on",
        *stocks_unread(project),
        *PATTERN_RULES,
        "library",
    ]
    incumbents.notes += left_out_of_account(project, ignored)
    if options.method == "disjunctive":
        _by_the_paper(incumbents, options, budget)
    elif not _exactly(incumbents, budget):
        _by_search(incumbents, options, budget)
    return incumbents.result()


def _by_the_paper(incumbents: Incumbents, options: Options, budget: Budget) -> None:
    from moveleira_gui.planning.schedule import paper  # Pyomo takes a second to load

    data = incumbents.data
    paper.check_size(data)
    incumbents.offer(in_turn(data, data.by_due_date, PARAMS.fill_from, budget))
    if not incumbents.solutions:
        _least_stock(incumbents, options, PARAMS.least_stock, budget)
    paper.solve_disjunctive(incumbents, options, budget)


def _exactly(incumbents: Incumbents, budget: Budget) -> bool:
    """Try the subset programme, and tell whether it found the best plan.

    If not, it may still leave a bound.
    """
    data, book = incumbents.data, incumbents.data.book
    if not Programme.suits(data, PARAMS.first_plans * budget.seconds):
        return False
    programme = Programme(data)
    if programme.work > PARAMS.exact * budget.seconds:
        return False
    bound, solution = programme.solve(book.weights, budget.share(0.8))
    incumbents.least_cost = bound if bound < np.inf else 0.0
    incumbents.offer(solution)
    if not solution:
        return False
    incumbents.least_cost = solution.cost  # the programme has tried every sequence
    incumbents.least_price = sum(map(area_bound, data.jobs))
    if solution.price <= incumbents.least_price:
        return True
    # With all lateness together worth less than a cent, it finds the cheapest plan's best order.
    longest = (book.minutes[book.need_part] + book.cycle_minutes) @ book.need_quantity
    faint = 0.005 / max(book.weights @ (longest - book.due).clip(0), 1.0)
    bound, cheapest = programme.solve(faint * book.weights, budget)
    incumbents.offer(cheapest)
    incumbents.least_price = max(bound - 0.005, incumbents.least_price)
    if cheapest and (data.prices.round(2) == data.prices).all():
        incumbents.least_price = cheapest.price  # a cheaper plan would be so by a whole cent
    return True


def _by_search(incumbents: Incumbents, options: Options, budget: Budget) -> None:
    """Make first plans and bounds, reorder the cheapest plan, and anneal if lateness can fall."""
    data, first_plans = incumbents.data, budget.share(PARAMS.first_plans)
    book, rng = data.book, np.random.default_rng(options.seed % 2**63)
    incumbents.offer(in_turn(data, data.by_due_date, PARAMS.fill_from, first_plans))
    incumbents.watch()
    relaxed = relax(data, book.weights, first_plans)
    if not incumbents.solutions or incumbents.best.lateness:
        incumbents.offer(in_turn(data, relaxed.queue, PARAMS.fill_from, first_plans))
        if len(book.due) <= PARAMS.most_orders_apart:
            incumbents.offer(in_turn(data, data.by_due_date, 0, first_plans))
    by_hand = incumbents.solutions[:1]
    _least_stock(incumbents, options, PARAMS.least_stock, budget)
    if BarWalk.suits(data):
        for queue in (data.by_due_date, relaxed.queue):
            incumbents.offer(BarWalk(data, incumbents.best, rng).in_order(queue))
    incumbents.least_cost = max(incumbents.least_cost, incumbents.least_price + relaxed.lateness)
    if data.deadlines.has_firm_orders and any(data.deadlines.penalties):
        stated = relax(data, np.array(data.deadlines.penalties, float), budget.share(0.1))
        incumbents.least_stated_cost = incumbents.least_price + stated.lateness
    reorder(incumbents, PARAMS.reorder * options.seconds, rng, budget.share(0.2))
    if _only_stock_is_left(incumbents, relaxed.lateness):
        if not incumbents.is_optimal(incumbents.best):
            _least_stock(incumbents, options, 2 * PARAMS.least_stock, budget)
            reorder(incumbents, PARAMS.reorder * options.seconds, rng, budget.share(0.6))
        if _only_stock_is_left(incumbents, relaxed.lateness):
            return
    together = least_cost(
        data, book.weights, incumbents.least_price, incumbents.best, budget.share(PARAMS.bound)
    )
    incumbents.least_cost = max(incumbents.least_cost, together)
    second = incumbents.cheapest
    if by_hand and second is incumbents.best:
        second = by_hand[0]
    improve(incumbents, second, PARAMS.improve * options.seconds, relaxed.lateness, rng, budget)


def _only_stock_is_left(incumbents: Incumbents, least_lateness: float) -> bool:
    """Tell whether the cheapest plan is as punctual as any, so that only stock can be saved."""
    return incumbents.cheapest.lateness <= least_lateness * (1 + 1e-6)


def _least_stock(incumbents: Incumbents, options: Options, share: float, budget: Budget) -> None:
    """Offer the cutting planner's cheapest and quickest plans in sequence, and take its bound."""
    data = incumbents.data
    own = Budget(max(min(share * options.seconds, budget.left), 1e-3), lambda: budget.over)
    outcomes = search(data.jobs, options, own, lambda _so_far: incumbents.watch())
    if incumbents.solutions and any(outcome.solutions[0].missing for outcome in outcomes):
        return
    mend_or_refuse(outcomes, options, budget)
    bounds = [o.bound or area_bound(job) for o, job in zip(outcomes, data.jobs, strict=True)]
    incumbents.least_price = max(incumbents.least_price, sum(bounds))
    incumbents.least_cost = max(incumbents.least_cost, incumbents.least_price)
    queues = [data.by_due_date, *(solution.queue for solution in incumbents.solutions[:1])]
    cheapest = [outcome.solutions[0] for outcome in outcomes]
    quickest = [min(o.solutions, key=lambda each: (each.minutes, each.cycles)) for o in outcomes]
    for solutions in (cheapest, quickest):
        stacks = [s for job, each in enumerate(solutions) for s in data.stacked(job, each.runs)]
        incumbents.offer(*(lined_up(data, stacks, queue) for queue in queues))
