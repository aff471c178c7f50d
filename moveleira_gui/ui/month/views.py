"""The pages that show a month's plan, or what the planners under Advanced give of one."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from PySide6.QtWidgets import QWidget

from moveleira_gui.i18n import _
from moveleira_gui.shop import horizon_words, month_words, schedule_words
from moveleira_gui.shop.horizon import HorizonResult, period_work
from moveleira_gui.shop.month import MonthPlan, with_offcuts
from moveleira_gui.shop.month_work import Span, work_of
from moveleira_gui.shop.schedule import ScheduleResult, Timetable
from moveleira_gui.shop.work_order import WorkOrder, for_sequence
from moveleira_gui.ui.draft import Draft
from moveleira_gui.ui.month.days_view import DaysView, PurchasesPage
from moveleira_gui.ui.month.lots_view import LotsPage
from moveleira_gui.ui.month.periods_view import PeriodsView
from moveleira_gui.ui.month.sequence_view import SequenceView
from moveleira_gui.ui.result_area import ResultArea
from moveleira_gui.ui.solve import Solve


class Views:
    def __init__(
        self, draft: Draft, solve: Solve, show: Callable[[], None], issue: Callable[[], None]
    ) -> None:
        self._solve = solve
        self._made: tuple[object, object, WorkOrder] | None = None
        self.days, self.periods = DaysView(draft, show, issue), PeriodsView(solve, show)
        self.sequence, self.lots, self.purchases = SequenceView(), LotsPage(solve), PurchasesPage()
        hint = _(
            "Press “Plan the month” to see what to cut on which day, what to make and buy, "
            "who will be late, and what it costs."
        )
        self.horizon = ResultArea(draft, solve, self.days, _("No plan yet"), hint)
        self.horizon.addWidget(self.periods)
        self.pages: dict[QWidget, str] = {
            self.horizon: _("Horizon"),
            self.sequence: _("Due dates"),
            self.lots: _("Make and hold"),
            self.purchases: _("To buy"),
        }

    def show_result(self) -> list[QWidget]:
        """The pages that have something to show."""
        project, result, shown = self._solve.project, self._solve.result, list[QWidget]()
        self.horizon.show_view(False)
        if project and isinstance(result, HorizonResult):
            self.lots.show_result()
            shown += [self.horizon, self.lots]
            if isinstance(result, MonthPlan):
                self.days.show_plan(project, result)
                self.purchases.show_plan(project, result)
                project, shown = with_offcuts(project, result.offcuts), [*shown, self.purchases]
            else:
                self.periods.show_result()
            self.horizon.setCurrentWidget(
                self.days if isinstance(result, MonthPlan) else self.periods
            )
        if project and isinstance(result, MonthPlan | ScheduleResult) and result.timetable.cycles:
            self.sequence.show_result(project, result)
            shown.append(self.sequence)
        return shown or [self.horizon]

    def headline(self) -> tuple[str, str]:
        """The text and its tone."""
        project, result = self._solve.project, self._solve.result
        if project and isinstance(result, MonthPlan | ScheduleResult):
            is_late = result.timetable.late_orders or schedule_words.late_elsewhere(project)
            words: Any = (
                month_words.verdict if isinstance(result, MonthPlan) else schedule_words.trade
            )
            return words(project, result), "warning" if is_late else "info"
        return horizon_words.study_warning() if result and result.relaxed else "", "warning"

    def work_order(self) -> WorkOrder | None:
        """Of the day, the period or the sequence that is chosen."""
        project, result = self._solve.project, self._solve.result
        if project is None or result is None or getattr(result, "relaxed", False):
            return None
        if not isinstance(result, MonthPlan | ScheduleResult):
            return period_work(project, result, min(self.periods.period, len(result.periods) - 1))
        chosen = self.days.span if isinstance(result, MonthPlan) else self._timetable()
        if not self._made or self._made[0] is not project or self._made[1] is not chosen:
            if isinstance(chosen, Span):
                self._made = project, chosen, work_of(project, chosen)
            else:
                self._made = project, chosen, for_sequence(project, self._timetable().cycles)
        return self._made[2]

    def write_workbook(self, path: Path, as_issued: Callable[[WorkOrder], WorkOrder]) -> None:
        from moveleira_gui.files.workbooks.horizon import write_horizon
        from moveleira_gui.files.workbooks.month import write_month
        from moveleira_gui.files.workbooks.schedule import write_schedule

        project, result = self._solve.project, self._solve.result
        if isinstance(result, ScheduleResult) and (work := self.work_order()):
            work = replace(work, state=as_issued(work).state)
            write_schedule(path, work, result, self._timetable())
        elif project and isinstance(result, MonthPlan):
            write_month(path, project, result)
        elif project:
            write_horizon(path, project, result)

    def _timetable(self) -> Timetable:
        best: Timetable = self._solve.result.timetable
        return self.sequence.timetable if best.cycles else best
