"""Can we promise it? The earliest day for a new order that delays no other, and what it adds."""

from collections.abc import Sequence
from dataclasses import replace

from moveleira_gui.i18n import _
from moveleira_gui.planning.month.params import PARAMS
from moveleira_gui.planning.month.placing import without_spares
from moveleira_gui.planning.month.planner import first_search, plan_month
from moveleira_gui.planning.month.results import verified
from moveleira_gui.planning.requests import begin
from moveleira_gui.shop.demand import explode
from moveleira_gui.shop.errors import NoPlanError
from moveleira_gui.shop.horizon_edits import wood_value
from moveleira_gui.shop.month import EarlierRun, MonthPlan, Promise, make_month
from moveleira_gui.shop.options import Options, Report, Stop
from moveleira_gui.shop.periods import GRACE
from moveleira_gui.shop.project import Order, Project
from moveleira_gui.shop.saw_clock import SawClock


def promise(
    project: Project,
    options: Options,
    stop: Stop | None = None,
    report: Report | None = None,
    *,
    order: Order,
    plan: MonthPlan | None = None,
    earlier: Sequence[EarlierRun] = (),
) -> Promise:
    """`plan` is the project's present one. Without it, one is made first, in the time limit.

    No other order ends after its due date or, if it is late already, later than it does now.
    """
    if plan is None and (project.orders or project.backlog.issued):
        plan = plan_month(project, options, stop, None, earlier)
    options = replace(options, seconds=PARAMS.promise_seconds)
    asked = replace(project, orders=(*_protected(project, plan), _pressing(project, order)))
    budget, reporter = begin("plan", asked, options, stop, report)
    runs = plan.as_earlier() if plan else ()
    search = first_search(asked, options, budget, runs, lambda _search: reporter.tick(), [])
    search.improve(budget)
    found = None if search.best.overtime else verified(without_spares(search.best), {})
    if not found or any(each.lateness > GRACE for each in found.timetable.deliveries[:-1]):
        raise NoPlanError(_("No day was found for it that delays no other order."), proven=False)
    periods, ready = found.calendar, found.ready[-1]
    day, close = (
        periods.clock.end_of(max(ready, GRACE)).date(),
        periods.closes[periods.holding(ready)],
    )
    due = day if periods.clock.minutes(day) <= close else periods.clock.end_of(close)
    order, planned = replace(order, due=due), search.data.project
    dated = zip(planned.orders, project.orders, strict=False)
    orders = (*(replace(own, due=old.due, penalty=old.penalty) for own, old in dated), order)
    cuts = [period.patterns for period in found.periods]
    new = make_month(replace(planned, orders=orders), periods, found.lots, cuts, found.ready)
    with_it = replace(project, orders=(*project.orders, order))
    return Promise(order, round(new.cost - (plan.cost if plan else 0), 6), with_it, new)


def _protected(project: Project, plan: MonthPlan | None) -> list[Order]:
    penalty = PARAMS.promise_kept * _sheet_price(project)
    deliveries = plan.timetable.deliveries if plan else ()
    return [
        order if order.due is None else replace(order, due=max(d.due, d.finish), penalty=penalty)
        for order, d in zip(project.orders, deliveries, strict=True)
    ]


def _pressing(project: Project, order: Order) -> Order:
    """Due at once, so that the search brings it forward for as long as that pays."""
    pieces = explode(project, order.item, order.quantity).items()
    wood = sum(wood_value(project, project.parts[part]) * count for part, count in pieces)
    day = PARAMS.promise_day[0] * wood + PARAMS.promise_day[1] * _sheet_price(project)
    return replace(order, due=0, penalty=day / SawClock(project.calendar).day_minutes)


def _sheet_price(project: Project) -> float:
    return max((stock.cost for stock in project.stock.values()), default=0) or 1
