"""What a month's plan costs, and its hours and sheets by period and by day."""

from __future__ import annotations

from collections.abc import Sequence

from matplotlib.figure import Figure
from PySide6.QtWidgets import QWidget

from moveleira_gui.i18n import _
from moveleira_gui.reports import month_words, periods
from moveleira_gui.shop.plan.dates import LineDates
from moveleira_gui.shop.plan.month import MonthPlan
from moveleira_gui.shop.plan.month_work import day_spans, period_spans
from moveleira_gui.shop.project.nouns import Project
from moveleira_gui.ui.canvas import Chart
from moveleira_gui.ui.month.charts import draw_costs
from moveleira_gui.ui.tables.results import ResultTable
from moveleira_gui.ui.widgets import Figures, column, label, panel, row, split


class CostsView(QWidget):
    """The figures of a month's plan, a table of its days, and a chart of each period's costs."""

    def __init__(self) -> None:
        super().__init__()
        self._plan: MonthPlan | None = None
        self.figures, self.chart, self.table = Figures(), Chart(self._draw), ResultTable()
        self.chart.redraw_on_resize()
        self.table.setSortingEnabled(False)
        self.note, self._card = label(role="muted"), panel(row(self.chart), 4, card=True)
        body = split((self.table, 2), (self._card, 1))
        self.setLayout(column(self.figures, body, self.note, grow=body))

    def show_plan(self, project: Project, plan: MonthPlan, lines: Sequence[LineDates]) -> None:
        spans = [span for each in period_spans(plan) for span in (each, *day_spans(each))]
        self._plan, report = plan, periods.days(plan, spans)
        self.figures.show_figures(month_words.figures(plan, lines)[1:])
        self.note.setText(" ".join(month_words.remarks(project, plan, with_bound=False)))
        self.table.draw(report.without(_("Day"), _("Period")).without_zeros(), stretch=0)
        self._card.setVisible(len(plan.periods) > 2)
        self.chart.redraw()

    def _draw(self, figure: Figure) -> None:
        if self._plan:
            figure.set_layout_engine("constrained")
            draw_costs(figure.subplots(), self._plan)
