"""A month's plan as a board of days, above the patterns of the day that is picked."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from PySide6.QtWidgets import QWidget

from moveleira_gui.i18n import _
from moveleira_gui.reports.board import board_days
from moveleira_gui.shop.plan.dates import LineDates
from moveleira_gui.shop.plan.month import MonthPlan, with_offcuts
from moveleira_gui.shop.plan.month_work import Span, set_up_patterns
from moveleira_gui.shop.project.nouns import Project
from moveleira_gui.ui.month.board import DayBoard
from moveleira_gui.ui.thumbnails import SIZE, Thumbnails
from moveleira_gui.ui.widgets import button, column, label, panel, row, scrolling, split, tip
from moveleira_gui.ui.workspace import Workspace


class DaysView(QWidget):
    """The board of a month's days. The one picked is shown below, and is printed and issued."""

    def __init__(
        self,
        workspace: Workspace,
        show: Callable[[], None],
        issue: Callable[[], None],
        issue_until: Callable[[], None],
    ) -> None:
        super().__init__()
        self._draft, self._forecast = workspace.draft, workspace.forecast
        self._shown: tuple[Project, MonthPlan, Sequence[LineDates]] | None = None
        self._drawn: Span | None = None
        self.board, self.patterns = DayBoard(), Thumbnails(in_rows=True)
        self.title = label(role="heading", wrap=False)
        self.free_button = button(_("Let the plan choose its day"), self._set_free)
        self.open_button = button(_("Show the patterns"), show)
        self.issue_button = button(_("Issue as a work order"), issue)
        self.until_button = button(_("Issue up to this day"), issue_until)
        words = _("Each day until then that is not issued yet becomes a work order.")
        self.until_button.setToolTip(tip(words))
        words = _("Drag a lot to another day, or press Space and the arrows, to see what it costs.")
        self.board.setToolTip(tip(words))
        buttons = (self.free_button, self.open_button, self.issue_button, self.until_button)
        below = panel(column(row(self.title, None, *buttons), self.patterns, grow=self.patterns))
        self.patterns.setMinimumHeight(SIZE.height() + 2 * self.fontMetrics().height() + 4)
        area = scrolling(self.board)
        self.setLayout(column(split((area, 5), (below, 1), vertical=True)))
        self.board.looked_at.connect(lambda point: area.ensureVisible(point.x(), point.y(), 0, 60))
        self.board.picked.connect(self._follow_the_choice)
        for signal in (self.board.opened, self.patterns.doubleClicked):
            signal.connect(self.open_button.click)
        self._draft.checked.connect(self._show_days)
        self._draft.booked.connect(self._show_days)

    @property
    def span(self) -> Span | None:
        return self.board.days[self.board.day].span if self.board.days else None

    def pick(self, span: Span) -> None:
        """Pick the day or the period that starts where this one does."""
        spans = [(each.span.start, each.span.is_day) for each in self.board.days]
        self.board.pick(spans.index((span.start, span.is_day)))

    def unissued_days(self) -> list[Span]:
        """Return the days with work to issue, up to the end of the picked day or period."""
        if not (span := self.span):
            return []
        return [day for day in self._forecast.days_to_issue(span.plan) if day.end <= span.end]

    def show_plan(self, project: Project, plan: MonthPlan, lines: Sequence[LineDates]) -> None:
        """Show a plan. The same period or day stays picked, or else the first with work is.

        That is a day if the plan cuts in lots, and otherwise a period.
        """
        before, self._shown = self.span, (project, plan, lines)
        days = board_days(*self._shown, self._forecast.work_orders_in)
        busy = [(k, each.span) for k, each in enumerate(days) if each.span.cycles]
        same = (k for k, s in busy if before and (s.name, s.is_day) == (before.name, before.is_day))
        first = (k for k, span in busy if span.is_day == (project.horizon.lot_days is not None))
        self.board.show_days(days, next(same, next(first, 0)))

    def _show_days(self) -> None:
        """Mark the days that have been issued since."""
        if self._shown and self._shown[1] is self._forecast.solve.result:
            days = board_days(*self._shown, self._forecast.work_orders_in)
            if [each[1:] for each in days] != [each[1:] for each in self.board.days]:
                self.board.show_days(days, self.board.day)

    def _follow_the_choice(self) -> None:
        if not (self._shown and (span := self.span)):
            return
        project, plan, _lines = self._shown
        lot = self.board.lot
        self.title.setText(self.board.days[self.board.day].title)
        self.free_button.setVisible(bool(lot and lot.line and lot.is_fixed))
        self.open_button.setEnabled(bool(span.cycles))
        self.issue_button.setEnabled(span.has_work and not self._forecast.work_orders_in(span))
        self.until_button.setEnabled(bool(self.unissued_days()))
        if span is not self._drawn:
            self._drawn, project = span, with_offcuts(project, plan.offcuts)
            self.patterns.show_patterns(project, set_up_patterns(project, span), (), -1)

    def _set_free(self) -> None:
        if self.board.lot and self.board.lot.line in self._draft.ledger.rows:
            self._draft.set_orders([self.board.lot.line], "cut_on", None, self.free_button.text())
