"""A month's plan by period and by day: the saw's hours, the costs, and what is issued."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from matplotlib.figure import Figure
from PySide6.QtWidgets import QWidget

from moveleira_gui.i18n import _
from moveleira_gui.reports import month_words, periods
from moveleira_gui.reports.report import Report
from moveleira_gui.shop.plan.dates import LineDates
from moveleira_gui.shop.plan.month import MonthPlan
from moveleira_gui.shop.plan.month_work import Span, day_spans, period_spans
from moveleira_gui.shop.project.nouns import Project
from moveleira_gui.shop.work.open_work import issued_within
from moveleira_gui.ui.canvas import Chart
from moveleira_gui.ui.draft import Draft
from moveleira_gui.ui.month.charts import draw_costs, draw_days
from moveleira_gui.ui.tables.results import ResultTable
from moveleira_gui.ui.widgets import Figures, button, column, label, panel, row, split, tip


class DaysView(QWidget):
    """A table and charts of a month's periods and days.

    The selected row is the one whose patterns are shown, printed and issued.
    """

    def __init__(
        self,
        draft: Draft,
        show: Callable[[], None],
        issue: Callable[[], None],
        issue_until: Callable[[], None],
    ) -> None:
        super().__init__()
        self._draft, self._spans = draft, list[Span]()
        self.figures, self.chart, self.table = Figures(), Chart(self._draw), ResultTable()
        self.chart.redraw_on_resize()
        self.table.setSortingEnabled(False)
        self.note = label(role="muted")
        self.open_button = button(_("Show the patterns"), show)
        self.issue_button = button(_("Issue as a work order"), issue)
        self.until_button = button(_("Issue up to this day"), issue_until)
        words = _("Each day until then that is not issued yet becomes a work order.")
        self.until_button.setToolTip(tip(words))
        hint = label(_("Choose a period or a day, to print or issue it."), "muted")
        buttons = row(hint, self.open_button, self.issue_button, self.until_button, grow=hint)
        left = panel(column(self.table, buttons, grow=self.table))
        body = split((left, 8), (panel(row(self.chart), 4, card=True), 5))
        self.setLayout(column(self.figures, body, self.note, grow=body))
        self.table.doubleClicked.connect(self.open_button.click)
        self.table.row_changed.connect(self._follow_the_choice)
        draft.checked.connect(self._show_states)
        draft.booked.connect(self._show_states)

    @property
    def span(self) -> Span | None:
        return self._spans[max(self.table.current_row(), 0)] if self._spans else None

    def unissued_days(self) -> list[Span]:
        """Return the days with work to issue, up to the end of the chosen day or period."""
        if not (span := self.span):
            return []
        days = (day for day in self._spans if day.is_day and day.end <= span.end)
        return [day for day in days if day.has_work and not self._codes(day)]

    def show_plan(self, project: Project, plan: MonthPlan, lines: Sequence[LineDates]) -> None:
        """Show a plan. The same period or day stays selected, or else the first with work is.

        That is a day if the plan cuts in lots, and otherwise a period.
        """
        before = self.span
        self._spans = [span for each in period_spans(plan) for span in [each, *day_spans(each)]]
        self.figures.show_figures(month_words.figures(plan, lines))
        self.note.setText(" ".join(month_words.remarks(project, plan)))
        report = self._report()
        self.table.draw(report, stretch=len(report.columns) - 1)
        same = (
            k
            for k, s in enumerate(self._spans)
            if before and (s.name, s.is_day) == (before.name, before.is_day) and s.cycles
        )
        by_day = project.horizon.lot_days is not None
        first = (k for k, s in enumerate(self._spans) if s.cycles and s.is_day == by_day)
        self.table.go_to(next(same, next(first, 0)))
        self._follow_the_choice()

    def _report(self) -> Report:
        report = periods.days(self._spans[0].plan, self._spans, self._codes)
        return report.without(_("Day"), _("Period"), _("Cost")).without_zeros()

    def _codes(self, span: Span) -> list[str]:
        ledger = self._draft.ledger
        return issued_within(ledger, span.plan.code, span.start, span.end) if ledger.entries else []

    def _show_states(self) -> None:
        if self._spans:
            self.table.refresh(self._report())
            self._follow_the_choice()

    def _follow_the_choice(self) -> None:
        if span := self.span:
            self.open_button.setEnabled(bool(span.cycles))
            self.issue_button.setEnabled(span.has_work and not self._codes(span))
            self.until_button.setEnabled(bool(self.unissued_days()))
            self.chart.redraw()

    def _draw(self, figure: Figure) -> None:
        if (span := self.span) and (days := [each for each in self._spans if each.is_day]):
            figure.set_layout_engine("constrained")
            hours, costs = figure.subplots(2, 1)
            draw_days(hours, span.plan, days, span)
            draw_costs(costs, span.plan)
