"""A remedy for late orders: overtime that is estimated from the plan, and then tried.

The trial plans the month again with the extra time, for a short while. The remedy names only the
orders that its verified plan has on time, and is dropped if that plan makes another order late.
"""

import datetime
import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from moveleira_gui.planning.month.materials import Materials
from moveleira_gui.planning.month.opening import search_of
from moveleira_gui.planning.month.overtime import overtime_for
from moveleira_gui.planning.month.params import PARAMS
from moveleira_gui.planning.month.results import verified
from moveleira_gui.planning.month.solution import MonthSolution
from moveleira_gui.planning.runtime.budget import Budget
from moveleira_gui.shop.errors import NoPlanError
from moveleira_gui.shop.plan.month import MonthPlan, Overtime
from moveleira_gui.shop.project.nouns import Project
from moveleira_gui.shop.project.periods import GRACE, Periods
from moveleira_gui.shop.project.saw_clock import DAY, DAY_MINUTES
from moveleira_gui.shop.project.supply import is_overdue

SCALES = (1.0, 1.6)  # of the estimate, in the order in which they are tried


def with_a_remedy(
    solution: MonthSolution, plan: MonthPlan, materials: Materials, budget: Budget
) -> MonthPlan:
    """Return the plan with the `overtime` that saved the most late orders, and those as `saved`."""
    project, periods = solution.data.project, solution.data.periods
    helped = [k for k, cause in plan.causes.items() if cause.kind in ("full", "too late")]
    helped = [order for order in helped if plan.deadlines.due[order] > 0]
    estimate = overtime_for(solution, plan, helped)
    for tried, scale in enumerate(SCALES if estimate else ()):
        if budget.stopped or (tried and (budget.over or set(helped) <= set(plan.saved))):
            break
        steps = [
            s._replace(minutes=math.ceil(scale * s.minutes), cycles=math.ceil(scale * s.cycles))
            for s in estimate
        ]
        overtime = _by_day(project, steps) if periods.is_dated else steps
        own = budget.share(0.5 + tried / 2, work=budget.most_work / 2)
        late = (
            _late_with(_longer(project, periods, overtime), plan, materials, own)
            if overtime
            else None
        )
        if late is not None and late <= set(plan.late_orders):
            saved = tuple(order for order in plan.late_orders if order not in late)
            if len(saved) > len(plan.saved):
                last = max(plan.deadlines.due[order] for order in saved)
                is_enough = set(helped) <= set(saved)
                used = (step for step in overtime if is_enough or step.before <= last + GRACE)
                plan = replace(plan, overtime=tuple(used), saved=saved)
    return plan


def _late_with(
    project: Project, plan: MonthPlan, materials: Materials, budget: Budget
) -> set[int] | None:
    """Return the late orders of a short search that starts from the plan, or None if none fits."""
    try:
        search = search_of(project, materials, plan.earlier, lambda _search: None, budget)
    except NoPlanError:
        return None
    if search.data.by_day and (search.best.overtime or search.best.lateness):
        search.start_afresh(budget.share(work=budget.most_work / 2))
    search.improve(budget, until_it_is_punctual=True)
    return None if search.best.overtime else set(verified(search.best, {}).late_orders)


def _by_day(project: Project, steps: Sequence[Overtime]) -> list[Overtime]:
    """Return the overtime as hours on the last days that end in time, the nearest first.

    No day gets more than a usual evening's overtime while an earlier one has room.
    """
    clock, added, first = project.clock, Counter[datetime.date](), project.clock.day_of(0)
    for step in steps:
        day = clock.day_of(step.before)
        days = [day - k * DAY for k in range((day - first).days + 1)]
        days = [
            d
            for d in days
            if project.calendar.shifts_on(d) and clock.minutes(d) <= step.before + GRACE
        ]
        so_far = sum(each.minutes for each in steps if each.before <= step.before)
        for most in (PARAMS.day_overtime, DAY_MINUTES):
            for day in days:
                room = min(most, project.calendar.idle_minutes(day)) - added[day]
                wanted = math.ceil((so_far - added.total()) / PARAMS.overtime_step)
                added[day] += max(min(wanted * PARAMS.overtime_step, room), 0)
    hours = [Overtime(clock.minutes(day), minutes, 0, day) for day, minutes in (+added).items()]
    return sorted(
        [*hours, *(s._replace(minutes=0) for s in steps if s.cycles)], key=lambda s: s.before
    )


def _longer(project: Project, periods: Periods, overtime: Sequence[Overtime]) -> Project:
    """Return the project with the overtime added to its days or its periods, and to its caps."""
    clock, calendar, horizon = project.clock, project.calendar, project.horizon
    minutes, capacity = list(horizon.minutes), list(horizon.capacity)
    for step in overtime:
        period = periods.holding(step.before)
        if step.day:
            calendar = calendar.lengthened(step.day, int(step.minutes))
        elif minutes:
            minutes[period] += step.minutes
        if period < len(capacity):
            capacity[period] += step.cycles

    def later(due: float | datetime.date, minute: float) -> float | datetime.date:
        """Return a due date as it lies once the saw works longer before it."""
        if periods.is_dated and isinstance(due, datetime.date):
            return due
        return clock.since_origin(
            minute + sum(s.minutes for s in overtime if s.before <= minute + GRACE)
        )

    orders = (
        order
        if order.due is None
        else replace(order, due=later(order.due, project.due_minute(order)))
        for order in project.orders
    )
    coming = (d for d in project.deliveries if not is_overdue(project, d))
    return replace(
        project,
        calendar=calendar,
        horizon=replace(horizon, minutes=tuple(minutes), capacity=tuple(capacity)),
        orders=tuple(orders),
        deliveries=tuple(replace(d, due=later(d.due, clock.due(d.due))) for d in coming),
    )
