"""A plan by period alone, as the lot-sizing paper's methods give it."""

from __future__ import annotations

from collections.abc import Callable

from matplotlib.figure import Figure
from PySide6.QtWidgets import QWidget

from moveleira_gui.i18n import _, money, number
from moveleira_gui.shop import horizon_words as words
from moveleira_gui.shop.bounds import show_gap
from moveleira_gui.ui.canvas import Chart
from moveleira_gui.ui.month.charts import draw_costs, draw_load, draw_stock
from moveleira_gui.ui.solve import Solve
from moveleira_gui.ui.tables.results import Cell, ResultTable, Shown
from moveleira_gui.ui.widgets import Figures, button, column, label, panel, row, split


def amount(value: float) -> Shown:
    return Shown(money(value), value)


class PeriodsView(QWidget):
    def __init__(self, solve: Solve, open_period: Callable[[], None]) -> None:
        super().__init__()
        self._solve = solve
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
        """The one that is selected, from 0."""
        return max(self.table.current_row(), 0)

    def show_result(self) -> None:
        project, result = self._solve.project, self._solve.result
        assert project is not None
        stock = words.stock_title(result)
        figures = [(_("Total cost"), money(result.cost))]
        figures += [(name, money(cost)) for name, cost in words.costs(result).items()]
        figures += [(stock, number(result.stock_used)), (_("Cycles"), number(result.cycles))]
        figures.append((_("Loss"), words.show_loss(project, result.patterns)))
        if result.gap is not None:
            figures.append((_("Above the bound"), show_gap(result.gap, 3)))
        self.figures.show_figures(figures)
        header = [_("Period"), _("Products made"), stock, _("Cycles"), _("Capacity")]
        header += [_("One more cycle"), *words.costs(result), _("Total cost")]
        rows: list[list[Cell]] = [
            [
                index + 1,
                sum(period.make.values()),
                period.stock_used,
                period.cycles,
                period.capacity,
                amount(period.cycle_worth) if period.cycle_worth else None,
                *map(amount, [*words.costs(period).values(), period.cost]),
            ]
            for index, period in enumerate(result.periods)
        ]
        tight = [index for index, period in enumerate(result.periods) if period.cycle_worth]
        is_new = self.table.current_row() < 0
        self.table.fill(header, rows, tight)
        if is_new:
            self.table.go_to(next((k for k, p in enumerate(result.periods) if p.patterns), 0))
        notes = [words.bound_sentence(result), words.worth_meaning() * bool(tight), *result.notes]
        self.note.setText(" ".join(filter(None, [*notes, words.capacity_taken(project)])))
        self._name_the_button()
        self.chart.redraw()

    def _name_the_button(self) -> None:
        result, text = self._solve.result, _("Show the patterns of period {number}")
        self.open_button.setText(text.format(number=self.period + 1))
        periods = result.periods[self.period :] if result and not result.relaxed else ()
        self.open_button.setEnabled(bool(periods and periods[0].patterns))

    def _draw(self, figure: Figure) -> None:
        project, result = self._solve.project, self._solve.result
        if project and result:
            figure.set_layout_engine("constrained")
            load, costs, products, parts = figure.subplots(1, 4, width_ratios=(4, 4, 3, 3))
            draw_load(load, result)
            draw_costs(costs, result)
            draw_stock(products, result, list(project.products.values()), _("Products held"))
            draw_stock(parts, result, list(project.parts.values()), _("Parts held"))
