"""The pages that show a month's plan, or the result of one of the methods under Advanced."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import cache, lru_cache, partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from moveleira_gui.i18n import _
from moveleira_gui.reports import horizon_words, line_notes, month_words, schedule_words
from moveleira_gui.shop.plan.dates import LineDates, book_lines
from moveleira_gui.shop.plan.horizon import HorizonResult, period_work
from moveleira_gui.shop.plan.month import MonthPlan, with_offcuts
from moveleira_gui.shop.plan.month_work import work_order_for
from moveleira_gui.shop.plan.schedule import ScheduleResult, Timetable
from moveleira_gui.shop.plan.work_order import WorkOrder, for_sequence
from moveleira_gui.shop.project.nouns import Project
from moveleira_gui.shop.project.saw_clock import SawClock
from moveleira_gui.shop.work.issued_lines import issued_lines
from moveleira_gui.ui.month.costs_view import CostsView
from moveleira_gui.ui.month.days_view import DaysView
from moveleira_gui.ui.month.forecast import MonthResult
from moveleira_gui.ui.month.lots_view import LotsPage
from moveleira_gui.ui.month.periods_view import PeriodsView
from moveleira_gui.ui.month.sequence_view import SequenceView
from moveleira_gui.ui.result_area import ResultArea
from moveleira_gui.ui.solve import Solve
from moveleira_gui.ui.workspace import Workspace


class Views:
    """The result pages of the horizon, each filled if the kind of result has its content."""

    def __init__(
        self,
        workspace: Workspace,
        solve: Solve[MonthResult],
        show: Callable[[], None],
        issue: Callable[[], None],
        issue_until: Callable[[], None],
    ) -> None:
        draft = self._draft = workspace.draft
        self._solve = solve
        self._lines: list[LineDates] = []  # of the order book, while a month's plan is shown
        self.headline = "", "warning"  # its text and its tone
        self.work_order: Callable[[], WorkOrder | None] = lambda: None
        self.days, self.periods = DaysView(workspace, show, issue, issue_until), PeriodsView(show)
        self.sequence, self.lots, self.costs = SequenceView(), LotsPage(), CostsView()
        hint = _(
            "Press “Plan” to see what to cut on which day, what to make and buy, "
            "who will be late, and what it costs."
        )
        self.horizon = ResultArea(draft, solve, self.days, _("No plan yet"), hint)
        self.horizon.addWidget(self.periods)
        self.pages: dict[str, QWidget] = {
            _("Days"): self.horizon,
            _("Due dates"): self.sequence,
            _("Make and hold"): self.lots,
            _("Costs"): self.costs,
        }

    def show_result(self) -> list[QWidget]:
        """Show the result, and return the pages that have something to show.

        From then on, `work_order` gives the day, the period or the sequence that is chosen.
        """
        self.horizon.show_view(False)
        self.headline, self.work_order = ("", "warning"), lambda: None
        match self._solve.project, self._solve.result:
            case Project() as project, MonthPlan() as plan:
                return self._show_month(project, plan)
            case Project() as project, HorizonResult() as horizon:
                return self._show_horizon(project, horizon)
            case Project() as project, ScheduleResult() as schedule:
                return self._show_schedule(project, schedule)
        return [self.horizon]

    def write_workbook(self, path: Path, as_issued: Callable[[WorkOrder], WorkOrder]) -> None:
        """Write the result that is shown as a workbook: a month, a horizon or a sequence."""
        from moveleira_gui.files.workbooks import over_time

        match self._solve.project, self._solve.result:
            case Project() as project, MonthPlan() as plan:
                over_time.write_month(path, project, plan, self._lines)
            case Project() as project, HorizonResult() as horizon:
                over_time.write_horizon(path, project, horizon)
            case Project(), ScheduleResult() as schedule if work := self.work_order():
                work = replace(work, state=as_issued(work).state)
                over_time.write_schedule(path, work, schedule, self._timetable(schedule))

    def _show_month(self, project: Project, plan: MonthPlan) -> list[QWidget]:
        work = lru_cache(maxsize=1)(partial(work_order_for, project))
        self.work_order = lambda: work(span) if (span := self.days.span) else None
        now = self._draft.valid
        issued = issued_lines(self._draft.ledger, now) if now else []
        self._lines = lines = book_lines(project, plan.timetable, issued)
        self.headline = _headline(project, plan, lines)
        self.lots.show_result(project, plan)
        self.days.show_plan(project, plan, lines)
        self.costs.show_plan(project, plan, lines)
        self.horizon.setCurrentWidget(self.days)
        project = with_offcuts(project, plan.offcuts)
        dates = self._show_dates(project, plan.deadlines.clock, [plan.timetable], None)
        return [self.horizon, self.lots, self.costs, *dates]

    def _show_horizon(self, project: Project, result: HorizonResult) -> list[QWidget]:
        if result.relaxed:
            self.headline = horizon_words.study_warning(), "warning"
        else:
            last = len(result.periods) - 1
            self.work_order = lambda: period_work(project, result, min(self.periods.period, last))
        self.lots.show_result(project, result)
        self.periods.show_result(project, result)
        self.horizon.setCurrentWidget(self.periods)
        return [self.horizon, self.lots]

    def _show_schedule(self, project: Project, result: ScheduleResult) -> list[QWidget]:
        best = cache(lambda: for_sequence(project, result.timetable.cycles))
        other = cache(lambda: for_sequence(project, self._timetable(result).cycles))
        self.work_order = lambda: best() if self._timetable(result) is result.timetable else other()
        self.headline = schedule_words.trade(project, result), _tone(project, result.timetable)
        timetables = list(filter(None, [result.timetable, result.cheapest]))
        remarks = schedule_words.remarks(project, result)
        return self._show_dates(project, result.deadlines.clock, timetables, remarks) or [
            self.horizon
        ]

    def _show_dates(
        self,
        project: Project,
        clock: SawClock,
        timetables: list[Timetable],
        remarks: list[str] | None,
    ) -> list[QWidget]:
        if not timetables[0].cycles:
            return []
        self.sequence.show_timetables(project, clock, timetables, remarks)
        return [self.sequence]

    def _timetable(self, result: ScheduleResult) -> Timetable:
        return self.sequence.timetable if result.timetable.cycles else result.timetable


def _headline(project: Project, plan: MonthPlan, lines: list[LineDates]) -> tuple[str, str]:
    """Return the text and the tone of the banner over a month's plan."""
    topics = " ".join(topic.summary for topic in line_notes.other_topics(project, plan, lines))
    text = f"{month_words.verdict(project, plan, lines)}\n{topics}".strip()
    return text, "warning" if any(line.dates.lateness for line in lines) else "info"


def _tone(project: Project, timetable: Timetable) -> str:
    return "warning" if timetable.late_orders or schedule_words.late_elsewhere(project) else "info"
