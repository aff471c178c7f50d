"""A month's plan by period and by day, and the work order of each.

A cycle belongs to the day on which it starts, though it may pause overnight.
"""

from __future__ import annotations

import datetime
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

from moveleira_gui.shop.plan.month import MonthPlan, with_offcuts
from moveleira_gui.shop.plan.month_shares import Use
from moveleira_gui.shop.plan.set_up import joined
from moveleira_gui.shop.plan.shares import Share
from moveleira_gui.shop.plan.work_order import Days, WorkOrder, for_days, show_days
from moveleira_gui.shop.project.nouns import Project
from moveleira_gui.shop.sheet.pattern import Pattern, stock_taken
from moveleira_gui.shop.sheet.piles import most_piles

_MOST_DAYS = 31
_ROUNDING = 1e-6  # minutes


@dataclass(frozen=True, eq=False)
class Span:
    """A stretch of a month's plan in saw minutes: a period, counted from 0, or one of its days."""

    plan: MonthPlan
    period: int
    start: float
    end: float
    is_day: bool = False

    @cached_property
    def name(self) -> str:
        return show_days(*self.plan.calendar.dates(self.start, self.end))

    @property
    def first_day(self) -> datetime.date:
        return self.plan.calendar.dates(self.start, self.end)[0]

    @property
    def sheets(self) -> int:
        """Return the number of sheets or bars cut in this span."""
        return sum(
            p.count for cycle in self.cycles for p in self.plan.timetable.cycles[cycle].stack
        )

    @cached_property
    def cycles(self) -> range:
        """Return the timetable's indices of the cycles that start in this span."""
        first = int(sum(period.cycles for period in self.plan.periods[: self.period]))
        end = first + int(self.plan.periods[self.period].cycles)
        starts, is_last = (
            self.plan.timetable.starts,
            self.end == self.plan.calendar.closes[self.period],
        )
        places = [bisect_left(starts, m - _ROUNDING, first, end) for m in (self.start, self.end)]
        return range(places[0], end if is_last else places[1])

    @property
    def minutes(self) -> float:
        """Return the minutes for which the saw runs in this span, without those that it waits."""
        starts, ends = self.plan.timetable.starts, self.plan.timetable.finishes
        running = range(bisect_right(ends, self.start), bisect_left(starts, self.end))
        return round(sum(min(ends[k], self.end) - max(starts[k], self.start) for k in running), 6)

    @cached_property
    def has_work(self) -> bool:
        """Return whether the span cuts anything, or draws anything from the stock."""
        return bool(self.cycles) or any(use.drawn and self.holds(use) for use in self.plan.uses)

    def holds(self, use: Use) -> bool:
        is_last = self.end == self.plan.calendar.closes[self.period]
        minute = use.minute + _ROUNDING
        return use.period == self.period and self.start <= minute and (is_last or minute < self.end)


def period_spans(plan: MonthPlan) -> list[Span]:
    limits = zip(plan.calendar.opens, plan.calendar.closes, strict=True)
    return [Span(plan, period, *each) for period, each in enumerate(limits)]


def day_spans(period: Span) -> list[Span]:
    """Return a period's working days. Past the 31st, those with an idle saw are left out.

    A period with no time left still has one day, if it draws on the stock.
    """
    plan, days = period.plan, list[Span]()
    done = plan.timetable.finishes[period.cycles[-1]] if period.cycles else period.start
    for start, end in plan.calendar.days(period.period):
        if len(days) >= _MOST_DAYS and start >= done:
            break
        day = Span(plan, period.period, start, end, is_day=True)
        if len(days) < _MOST_DAYS or day.minutes:
            days.append(day)
    return days or ([replace(period, is_day=True)] if period.has_work else [])


def days_until(plan: MonthPlan, last: datetime.date) -> list[Span]:
    """Return the plan's days that have work, up to and including this one."""
    return [day for day in busy_days(period_spans(plan)) if day.first_day <= last]


def busy_days(periods: Iterable[Span]) -> list[Span]:
    """Return the days of these periods that cut anything, or draw anything from the stock."""
    return [day for period in periods for day in day_spans(period) if day.has_work]


def breaks_the_cap(work: WorkOrder) -> bool:
    """Return whether a work order has more piles open at once than the saw has room for.

    That of a whole period may, where the plan keeps the cap day by day.
    """
    cap = work.project.saw.piles
    return bool(cap and work.runs and most_piles(work.in_cutting_order) > cap)


def completed_lots(*spans: Span) -> tuple[int, ...]:
    """Return the orders whose last pieces these spans cut or draw, as they become ready."""
    plan, last = spans[0].plan, dict[int, tuple[float, bool]]()
    for use in plan.uses:
        ends = [(use.minute, any(span.holds(use) for span in spans))] if use.drawn else []
        if use.cut:
            cycle = max(cycle for cycle, _share in use.cut)
            ends.append((plan.timetable.starts[cycle], any(cycle in s.cycles for s in spans)))
        share = use.cut[0][1] if use.cut else next(iter(use.drawn), None)
        if share and share.order is not None:
            last[share.order] = max(*ends, last.get(share.order, ends[0]))
    return tuple(order for order in sorted(last, key=last.__getitem__) if last[order][1])


def work_orders(project: Project, plan: MonthPlan) -> list[WorkOrder]:
    """Return a draft work order for each period in which something is cut.

    Earlier periods with nothing to cut go with it. A plan that cuts nothing gives a single draft.
    """
    works, waiting = [], []
    for span in period_spans(plan):
        waiting.append(span)
        if span.cycles:
            works.append(work_order_for(project, *waiting))
            waiting = []
    return works or [work_order_for(project, *waiting)]


def work_order_for(project: Project, *spans: Span) -> WorkOrder:
    """Return the draft work order of the last span, with what the earlier ones draw from stock.

    The earlier spans must cut nothing.

    The journal builds a product for the stock out of one work order's pieces. So those cut for it
    on other days go to the stock loose, and the day that completes it draws them from there.
    """
    last, plan = spans[-1], spans[-1].plan
    serves: dict[int, list[Share]] = {cycle: [] for cycle in last.cycles}
    drawn, make = list[Share](), Counter[str]()
    for use in plan.uses:
        is_own = any(span.holds(use) for span in spans)
        if is_own:
            drawn += use.drawn
            make.update(use.make)
        for cycle, share in use.cut:
            if cycle in serves and (is_own or share.order is not None):
                serves[cycle].append(share)
            elif is_own and share.order is None:
                drawn.append(share)
    cycles = [plan.timetable.cycles[k]._replace(serves=tuple(own)) for k, own in serves.items()]
    stocks = (pattern.stock for cycle in cycles for pattern in cycle.stack)
    first, final = plan.calendar.dates(last.start, last.end)
    return for_days(
        with_offcuts(_stock_left(project, last), plan.offcuts),
        cycles,
        drawn,
        period=last.period + 1,
        make=dict(make),
        completes=completed_lots(*spans),
        waits_for=max((plan.offcuts[s].period + 1 for s in stocks if s in plan.offcuts), default=0),
        days=Days(first.isoformat(), final.isoformat(), plan.code, spans[0].start, last.end),
    )


def _stock_left(project: Project, span: Span) -> Project:
    """Return the project with the counted stock that the plan's earlier cycles leave for a span.

    What the span takes beyond that is to be bought, so it may be issued without being there.
    """
    stock = dict(project.stock)
    earlier = span.plan.timetable.cycles[: span.cycles.start]
    for code, taken in stock_taken(p for cycle in earlier for p in cycle.stack).items():
        if code in stock and (held := stock[code].quantity) is not None:
            stock[code] = replace(stock[code], quantity=max(held - taken, 0))
    return replace(project, stock=stock)


def set_up_patterns(project: Project, span: Span) -> list[Pattern]:
    """Return a span's patterns in cutting order, each with the sheets of its whole set-up."""
    stacks = (span.plan.timetable.cycles[cycle].stack for cycle in span.cycles)
    return [pattern for set_up in joined(project, stacks) for pattern in set_up.patterns]


def set_ups(span: Span) -> int:
    """Return how often the saw is set up for the cycles of a span."""
    count, before = 0, None
    for cycle in map(span.plan.timetable.cycles.__getitem__, span.cycles):
        is_repeat = (cycle.pattern.stock, id(cycle.pattern.tree)) == before
        count += not (before and (is_repeat or cycle.pattern.joins))
        before = cycle.stack[-1].stock, id(cycle.stack[-1].tree)
    return count
