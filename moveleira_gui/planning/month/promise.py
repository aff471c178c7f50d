"""The promise of a date for a new order: the earliest day that delays no other, and its cost.

The other orders are made firm at their present dates. The new one is due at once, with a penalty,
so the month's search brings it forward. It is also tried in the present plan's idle time. The
earlier day wins, and then the lower cost.
"""

from contextlib import suppress
from dataclasses import replace

from moveleira_gui.i18n import _
from moveleira_gui.planning.month.appending import appended
from moveleira_gui.planning.month.causes import with_causes
from moveleira_gui.planning.month.opening import first_search
from moveleira_gui.planning.month.params import PARAMS
from moveleira_gui.planning.month.placing import without_spares
from moveleira_gui.planning.month.planner import plan_month
from moveleira_gui.planning.month.results import verified
from moveleira_gui.planning.requests import begin
from moveleira_gui.shop.errors import MoveleiraError, NoPlanError
from moveleira_gui.shop.options import OnProgress, Options, Stop
from moveleira_gui.shop.plan.month import MonthPlan, Promise, make_month
from moveleira_gui.shop.project.demand import explode
from moveleira_gui.shop.project.horizon_edits import wood_value
from moveleira_gui.shop.project.nouns import EarlierPlan, Order, Project
from moveleira_gui.shop.project.periods import GRACE


def promise(
    project: Project,
    options: Options,
    stop: Stop | None = None,
    report: OnProgress | None = None,
    *,
    order: Order,
    plan: MonthPlan | None = None,
    earlier: EarlierPlan | None = None,
) -> Promise:
    """Return the earliest day found for a new order, with its plan and its extra cost.

    No other order ends after its due date or, if it is late already, later than it does now. Raise
    a `NoPlanError` if there is no such day. `plan` is the project's present one. Without it, one is
    made first, in the time limit.
    """
    if plan is None and (project.orders or project.backlog.issued):
        plan = plan_month(project, options, stop, None, earlier)
    seconds = max(PARAMS.promise_seconds, PARAMS.promise_share * options.seconds)
    options = replace(options, seconds=seconds, buy=options.buy or bool(plan and plan.may_buy))
    asked = replace(project, orders=(*_as_firm_orders(project, plan), _due_at_once(project, order)))
    budget, reporter = begin("plan", asked, options, stop, report)
    search = first_search(
        asked, options, budget, plan.earlier if plan else None, lambda _search: reporter.tick(), []
    )
    planned, answers = search.data.project, []
    if plan:  # the search moves the other orders' pieces too, and may not get all of them back
        with suppress(MoveleiraError):
            answers.append(appended(planned, plan, options, budget.share(PARAMS.first_share)))
    if search.data.by_day:
        search.improve(budget.share(0.4))
        search.try_other_days(budget.share(0.7))
    search.improve(budget)
    if not search.best.overtime:
        answers.append(verified(without_spares(search.best), {}))
    promises = [
        _promise_of(found, project, planned, order, plan)
        for found in answers
        if found and all(each.lateness <= GRACE for each in found.timetable.completions[:-1])
    ]
    if not promises:
        message = _(
            "No day was found for this order that delays no other: the saw's periods have too "
            "little idle time. Add saw time or periods, or try a smaller quantity."
        )
        raise NoPlanError(message, proven=False)
    return min(promises, key=_day_and_cost)


def _day_and_cost(promise: Promise) -> tuple[float, float]:
    return promise.plan.deadlines.due[-1], promise.extra_cost


def _promise_of(
    found: MonthPlan, project: Project, planned: Project, order: Order, plan: MonthPlan | None
) -> Promise:
    """Date the order by the plan found, and measure that with the project's own dates."""
    periods, ready = found.calendar, found.finishes[-1]
    day, close = periods.clock.day_of(ready), periods.closes[periods.holding(ready)]
    due = day if periods.clock.minutes(day) <= close else periods.clock.end_of(close)
    if lead_days := project.lead_days(order.item):
        # Work on a day on which only the saw runs leaves with that of the next working day.
        due = project.calendar.moved(day, lead_days + (not project.calendar.is_working_day(day)))
    order = replace(order, due=due)
    dated = zip(planned.orders, project.orders, strict=False)
    orders = (*(replace(own, due=old.due, penalty=old.penalty) for own, old in dated), order)
    new = make_month(
        replace(planned, orders=orders), periods, found.lots, found.cuts, found.finishes
    )
    new = with_causes(replace(planned, orders=orders), new)
    with_it = replace(project, orders=(*project.orders, order))
    return Promise(order, round(new.cost - (plan.cost if plan else 0), 6), with_it, new)


def _as_firm_orders(project: Project, plan: MonthPlan | None) -> list[Order]:
    """Return the orders as firm ones, each due no sooner than the plan has it ready."""
    completions = plan.timetable.completions if plan else ()
    return [
        order
        if order.due is None
        else replace(order, due=project.clock.since_origin(max(d.due, d.finish)), penalty=None)
        for order, d in zip(project.orders, completions, strict=True)
    ]


def _due_at_once(project: Project, order: Order) -> Order:
    """Return the order due now, with a penalty that brings it forward for as long as that pays."""
    pieces = explode(project, order.item, order.quantity).items()
    wood = sum(wood_value(project, project.parts[part]) * count for part, count in pieces)
    day = PARAMS.promise_day[0] * wood + PARAMS.promise_day[1] * _sheet_price(project)
    return replace(order, due=project.backlog.start, penalty=day / project.clock.day_minutes)


def _sheet_price(project: Project) -> float:
    return max((stock.cost for stock in project.stock.values()), default=0) or 1
