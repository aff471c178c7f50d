"""A plan by period alone, as the lot-sizing paper's methods give it."""

from __future__ import annotations

from collections.abc import Callable

from matplotlib.figure import Figure
from PySide6.QtWidgets import QWidget

from moveleira_gui.i18n import _, money, number
from moveleira_gui.reports import horizon_words as words
from moveleira_gui.reports.periods import saw_load
from moveleira_gui.shop.plan.horizon import HorizonResult
from moveleira_gui.shop.project.nouns import Project
from moveleira_gui.ui.canvas import Chart
from moveleira_gui.ui.month.charts import draw_costs, draw_load, draw_stock
from moveleira_gui.ui.tables.results import ResultTable
from moveleira_gui.ui.widgets import Figures, button, column, label, panel, row, split


class PeriodsView(QWidget):
    """A table and charts of a plan that has periods but no days: saw load, costs and stocks."""

    def __init__(self, open_period: Callable[[], None]) -> None:
        super().__init__()
        self._project: Project | None = None
        self._result: HorizonResult | None = None
        self.figures, self.chart, self.table = Figures(), Chart(self._draw), ResultTable()
        self.chart.redraw_on_resize()
        self.note = label(role="muted")
        self.open_button = button("", open_period)
        self.table.doubleClicked.connect(self.open_button.click)
        self.table.row_changed.connect(self._name_the_button)
        below = column(
            self.table, row(self.note, self.open_button, grow=self.note), grow=self.table
        )
        body = split((panel(row(self.chart), 4, card=True), 6), (panel(below), 5), vertical=True)
        self.setLayout(column(self.figures, body, grow=body))

    @property
    def period(self) -> int:
        """Return the index of the selected period, from 0."""
        return max(self.table.current_row(), 0)

    def show_result(self, project: Project, result: HorizonResult) -> None:
        """Show a plan's figures, table and charts.

        At first, the first period with work is chosen.
        """
        self._project, self._result = project, result
        stock = words.stock_title(result)
        figures = [(_("Total cost"), money(result.cost))]
        figures += [(name, money(cost)) for name, cost in words.costs(result).items()]
        figures += [(stock, number(result.stock_used)), (_("Cycles"), number(result.cycles))]
        figures.append((_("Loss"), words.show_loss(project, result.patterns)))
        self.figures.show_figures(figures)
        titles = [_("Period"), _("Products made"), stock, _("Cycles"), _("Capacity")]
        titles += [_("One more cycle"), *words.costs(result), _("Total cost")]
        report = saw_load(project, result).only(*titles)
        is_new = self.table.current_row() < 0
        self.table.draw(report)
        if is_new:
            self.table.go_to(next((k for k, p in enumerate(result.periods) if p.patterns), 0))
        meaning = words.worth_meaning() if report.marked else ""
        notes = [meaning, *result.notes]
        self.note.setText(" ".join(filter(None, [*notes, words.capacity_taken(project)])))
        self._name_the_button()
        self.chart.redraw()

    def _name_the_button(self) -> None:
        result, text = self._result, _("Show the patterns of period {number}")
        self.open_button.setText(text.format(number=self.period + 1))
        periods = result.periods[self.period :] if result and not result.relaxed else ()
        self.open_button.setEnabled(bool(periods and periods[0].patterns))

    def _draw(self, figure: Figure) -> None:
        project, result = self._project, self._result
        if project and result:
            figure.set_layout_engine("constrained")
            load, costs, products, parts = figure.subplots(1, 4, width_ratios=(4, 4, 3, 3))
            draw_load(load, result)
            draw_costs(costs, result)
            draw_stock(products, result, list(project.products.values()), _("Products held"))
            draw_stock(parts, result, list(project.parts.values()), _("Parts held"))
