"""A new order cut in a plan's idle time, with everything else left exactly as it is."""

import itertools
import math
from collections import Counter, deque
from dataclasses import replace

from moveleira_gui.planning.cut.piles import under_the_cap
from moveleira_gui.planning.damaged_stock import with_sound_stock
from moveleira_gui.planning.month.starts import one_batch_each
from moveleira_gui.planning.requests import jobs_for
from moveleira_gui.planning.runtime.budget import Budget
from moveleira_gui.shop.options import Options
from moveleira_gui.shop.plan.month import MonthPlan, make_month
from moveleira_gui.shop.plan.set_up import SetUp, set_ups_of
from moveleira_gui.shop.project.demand import explode
from moveleira_gui.shop.project.nouns import Project
from moveleira_gui.shop.project.periods import GRACE, periods_of
from moveleira_gui.shop.project.supply import supplies
from moveleira_gui.shop.sheet.pattern import Pattern, stock_taken
from moveleira_gui.shop.sheet.piles import most_piles


def appended(
    project: Project, plan: MonthPlan, options: Options, budget: Budget
) -> MonthPlan | None:
    """Add the project's last order to a plan of the others, after the cutting of each period.

    Return None if the periods have too little idle time. Raise a `MoveleiraError` if the sheets are
    not there by then, or if the order would not be a whole lot.
    """
    order, waiting = project.orders[-1], deque(_patterns(project, plan, options, budget))
    minutes = sum(set_up.minutes for set_up in set_ups_of(project, waiting))
    periods = periods_of(project, len(plan.periods) + 1, plan.calendar.closes[-1] + 2 * minutes)
    cuts = [list(period.patterns) for period in plan.periods]
    ends = {plan.calendar.holding(end): end for end in plan.timetable.finishes}
    lots, ready = [Counter(lot) for lot in plan.lots], 0.0
    for period in range(len(periods)):
        if not waiting:
            break
        if period == len(cuts):
            cuts.append([])
            lots.append(Counter())
        busy = plan.periods[period] if period < len(plan.periods) else None
        clock = max(ends.get(period, 0), periods.opens[period])
        cycles = periods.cycles[period] - (busy.cycles if busy else 0)
        ready = _fill(project, cuts[period], waiting, clock, periods.closes[period], cycles)
    if waiting:
        return None
    if order.item in project.products:
        lots[periods.holding(ready)][order.item] += order.quantity
    used = periods.first(len(cuts))
    waits = itertools.zip_longest(plan.cuts.starts, cuts, fillvalue=())
    starts = [[*own, *[None] * (len(patterns) - len(own))] for own, patterns in waits]
    cutting = plan.cuts._replace(patterns=cuts, starts=starts)
    return make_month(project, used, lots, cutting, [*plan.finishes, round(ready, 6)])


def _patterns(project: Project, plan: MonthPlan, options: Options, budget: Budget) -> list[Pattern]:
    """Cut exactly the last order's pieces, from the stock that the plan leaves."""
    order, taken = project.orders[-1], stock_taken(plan.patterns)
    totals = {code: s.total for code, s in supplies(project, may_buy=options.buy).items()}
    left = replace(
        project,
        saw=replace(project.saw, surplus=False),
        parts={code: replace(part, extra=None) for code, part in project.parts.items()},
        stock={
            code: replace(
                project.stock[code],
                quantity=None if n == math.inf else int(max(n - taken[code], 0)),
            )
            for code, n in totals.items()
        },
    )
    jobs = jobs_for(with_sound_stock(left), explode(project, order.item, order.quantity))
    jobs = under_the_cap(jobs, options, budget)[0]
    patterns = []
    for job, batch in zip(jobs, one_batch_each(jobs, options, budget), strict=True):
        turns = [int(job.windows_of(column)[0]) for column, _sheets in batch.runs]
        patterns += [
            job.pattern(*batch.runs[k]) for k in sorted(range(len(turns)), key=turns.__getitem__)
        ]
    return patterns


def _fill(
    project: Project,
    cut: list[Pattern],
    waiting: deque[Pattern],
    clock: float,
    close: float,
    cycles: float,
) -> float:
    """Move whole stacks to the end of a period while they fit, and return when its cutting ends.

    They go from `waiting` to `cut`. The saw is free from minute `clock` to minute `close`, for at
    most `cycles` cycles.
    """
    saw = project.saw
    while waiting:
        pattern = waiting[0]
        set_up = SetUp.of(project, pattern)
        each, most = set_up.pace.cycle, min(set_up.cycles, cycles)
        idle = close - clock - set_up.pace.setting_up + GRACE / 10
        count = int(min(most, idle // each) if each else most)
        if idle < 0 or count < 1 or (saw.piles and most_piles([*cut, pattern]) > saw.piles):
            break
        sheets = sum(set_up.stacks[:count])
        cut.append(replace(waiting.popleft(), count=sheets))
        if sheets < pattern.count:
            waiting.appendleft(replace(pattern, count=pattern.count - sheets))
        clock, cycles = clock + set_up.pace.minutes(count), cycles - count
    return clock
