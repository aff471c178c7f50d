"""The month's search, and the dates that it or the kept plan gives to the order book."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

from PySide6.QtCore import QObject, QTimer, Signal

from moveleira_gui.clock import present
from moveleira_gui.shop.errors import InputError
from moveleira_gui.shop.plan.dates import LineDates, book_lines
from moveleira_gui.shop.plan.horizon import HorizonResult
from moveleira_gui.shop.plan.month import MonthPlan
from moveleira_gui.shop.plan.month_work import Span, busy_days, period_spans
from moveleira_gui.shop.plan.schedule import ScheduleResult
from moveleira_gui.shop.plan.staleness import Planned
from moveleira_gui.shop.project.nouns import Project
from moveleira_gui.shop.project.periods import following_dues
from moveleira_gui.shop.sheet.pattern import Pattern
from moveleira_gui.shop.work.issued_lines import issued_lines
from moveleira_gui.shop.work.open_work import issued_within, without_its_work_orders
from moveleira_gui.ui.draft import Draft
from moveleira_gui.ui.solve import Depends, Solve

MonthResult = MonthPlan | HorizonResult | ScheduleResult
PLANNER = "moveleira_gui.planning.month.methods:by_method"


class OrderDates(NamedTuple):
    """The order book with its dates, and the month's plan that they come from, if one does."""

    project: Project
    plan: MonthPlan | None
    lines: list[LineDates]


class Forecast(QObject):
    """What is known of the days to come, for the tabs that show dates without planning."""

    changed = Signal()

    def __init__(
        self,
        draft: Draft,
        new_solve: Callable[[str, str, Depends[MonthResult]], Solve[MonthResult]],
    ) -> None:
        super().__init__(draft)
        self._draft, self.solve = draft, new_solve("plan", PLANNER, Depends(_kind, _patterns, _now))
        self._soon = QTimer(self, singleShot=True, interval=0)
        self._soon.timeout.connect(self.changed)
        for signal in (self.solve.result_changed, self.solve.finished, draft.checked, draft.opened):
            signal.connect(self._soon.start)

    @property
    def plan(self) -> MonthPlan | None:
        """Return the month's plan that the window holds, unless it is out of date."""
        plan = self.solve.result
        return plan if isinstance(plan, MonthPlan) and not self.solve.stale else None

    def dates(self, *, all_cut: bool = False) -> OrderDates | None:
        """Return the order book by the current plan, or else by the kept one.

        It is None while the project has values to mend. `all_cut` adds the finished orders.
        """
        if not (now := self._draft.valid):
            return None
        plan, project, ledger = self.plan, self.solve.project, self._draft.ledger
        issued = issued_lines(ledger, now, all_cut=all_cut)
        if not (plan and project):
            return OrderDates(now, None, book_lines(now, None, issued))
        # The plan still holds the lines that its own days have issued or cut since.
        actual, lines = {line.order.line: line for line in issued}, []
        for line in book_lines(project, plan.timetable, issued):
            progress = ledger.lines.get(code := line.order.line)
            if code in actual:
                lines.append(actual[code]._replace(place=line.place))
            elif not (progress and progress.is_complete):
                lines.append(line)
        return OrderDates(project, plan, lines)

    def work_orders_in(self, span: Span) -> list[str]:
        ledger = self._draft.ledger
        return issued_within(ledger, span.plan.code, span.start, span.end) if ledger.entries else []

    def days_to_issue(self, plan: MonthPlan) -> list[Span]:
        return [day for day in busy_days(period_spans(plan)) if not self.work_orders_in(day)]


def _kind(result: MonthResult) -> Planned:
    if isinstance(result, ScheduleResult):
        return "sequence"
    return "month" if isinstance(result, MonthPlan) else "period"


def _patterns(result: MonthResult) -> list[Pattern]:
    if isinstance(result, ScheduleResult):
        return [cycle.pattern for cycle in result.timetable.cycles]
    return list(result.patterns)


def _now(result: MonthResult, draft: Draft) -> Project | None:
    """Return the project as it is now, against which a result is checked for being stale.

    A month's plan stays current while its own days are issued and cut.
    """
    if draft.valid and isinstance(result, MonthPlan) and draft.ledger.entries:
        with suppress(InputError):
            return without_its_work_orders(draft.document, result.code, present())
    return following_dues(draft.valid) if draft.valid and _kind(result) == "period" else draft.valid
