"""A month's plan by period and by day: the saw's hours, the costs, and what is issued."""

from __future__ import annotations

from collections.abc import Callable

from matplotlib.figure import Figure
from PySide6.QtWidgets import QWidget

from moveleira_gui import i18n
from moveleira_gui.i18n import _, money
from moveleira_gui.shop import horizon_words, month_words
from moveleira_gui.shop.journal.open_work import issued_within
from moveleira_gui.shop.month import MonthPlan
from moveleira_gui.shop.month_purchases import dated_purchases
from moveleira_gui.shop.month_work import Span, day_spans, period_spans, set_ups
from moveleira_gui.shop.project import Project
from moveleira_gui.ui.canvas import Chart
from moveleira_gui.ui.draft import Draft
from moveleira_gui.ui.month.charts import draw_costs, draw_days
from moveleira_gui.ui.month.periods_view import amount
from moveleira_gui.ui.tables.results import Cell, ResultTable, Shown
from moveleira_gui.ui.widgets import Figures, button, column, label, panel, row, split


class DaysView(QWidget):
    """The row that is selected is the one that is shown, printed and issued."""

    def __init__(self, draft: Draft, show: Callable[[], None], issue: Callable[[], None]) -> None:
        super().__init__()
        self._draft, self._spans = draft, list[Span]()
        self.figures, self.chart, self.table = Figures(), Chart(self._draw), ResultTable()
        self.chart.redraw_on_resize()
        self.table.setSortingEnabled(False)
        self.note = label(role="muted")
        self.open_button = button(_("Show the patterns"), show)
        self.issue_button = button(_("Issue as a work order"), issue)
        hint = label(_("Choose a period or a day, to print or issue it."), "muted")
        buttons = row(hint, self.open_button, self.issue_button, grow=hint)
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

    def show_plan(self, project: Project, plan: MonthPlan) -> None:
        before = self.span
        self._spans = [span for each in period_spans(plan) for span in [each, *day_spans(each)]]
        self.figures.show_figures(month_words.figures(plan))
        self.note.setText(" ".join(month_words.remarks(project, plan)))
        header = [_("Period and days"), _("Saw time"), _("Available")]
        header += [horizon_words.stock_title(plan), _("Cycles"), _("Set-ups"), _("Issued")]
        self.table.fill(header, self._rows())
        self.table.stretch_column(len(header) - 1)
        same = (
            k
            for k, s in enumerate(self._spans)
            if before and (s.name, s.is_day) == (before.name, before.is_day) and s.cycles
        )
        self.table.go_to(next(same, next((k for k, s in enumerate(self._spans) if s.cycles), 0)))
        self._follow_the_choice()

    def _rows(self) -> list[list[Cell]]:
        return [
            [
                f"      {i18n.weekday(span.first_day)} {span.name}"
                if span.is_day
                else f"{span.period + 1}:  {span.name}",
                Shown(month_words.hours(span.minutes), span.minutes) if span.minutes else None,
                Shown(month_words.hours(span.end - span.start), span.end - span.start),
                span.sheets or None,
                len(span.cycles) or None,
                set_ups(span) or None,
                ", ".join(self._codes(span)),
            ]
            for span in self._spans
        ]

    def _codes(self, span: Span) -> list[str]:
        ledger = self._draft.ledger
        return issued_within(ledger, span.plan.code, span.start, span.end) if ledger.entries else []

    def _show_states(self) -> None:
        if self._spans:
            self.table.update_rows(self._rows(), ())
            self._follow_the_choice()

    def _follow_the_choice(self) -> None:
        if span := self.span:
            self.open_button.setEnabled(bool(span.cycles))
            has_work = bool(span.cycles) or any(u.drawn and span.holds(u) for u in span.plan.uses)
            self.issue_button.setEnabled(has_work and not self._codes(span))
            self.chart.redraw()

    def _draw(self, figure: Figure) -> None:
        if (span := self.span) and (days := [each for each in self._spans if each.is_day]):
            figure.set_layout_engine("constrained")
            hours, costs = figure.subplots(2, 1)
            draw_days(hours, span.plan, days, span)
            draw_costs(costs, span.plan)


class PurchasesPage(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.table, self.total = ResultTable(), label(role="heading")
        hint = _(
            "Each row is what one period cuts beyond the stock that is counted, and its first day."
        )
        self.setLayout(column(self.total, self.table, label(hint, "muted"), grow=self.table))

    def show_plan(self, project: Project, plan: MonthPlan) -> None:
        purchases = dated_purchases(project, plan)
        self.total.setText(f"{_('To buy')}: {money(sum(each.cost for each in purchases))}")
        self.table.fill(
            [
                _("Needed by"),
                _("Material"),
                f"{_('Size')} (mm)",
                _("Quantity"),
                _("Unit"),
                _("Cost"),
            ],
            [[Shown(i18n.date(p.day), str(p.day)), *p[1:5], amount(p.cost)] for p in purchases],
        )
