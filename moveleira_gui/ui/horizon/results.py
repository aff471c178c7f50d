"""The pages that show a horizon's plan: the overview, and what to make and hold."""

from __future__ import annotations

from collections.abc import Callable

from matplotlib.figure import Figure
from PySide6.QtWidgets import QWidget

from moveleira_gui.i18n import _, money, number
from moveleira_gui.shop import horizon_words as words
from moveleira_gui.shop.bounds import show_gap
from moveleira_gui.shop.horizon import NOISE, HorizonResult
from moveleira_gui.shop.project import Item
from moveleira_gui.ui.canvas import Chart
from moveleira_gui.ui.horizon.charts import draw_costs, draw_load, draw_stock
from moveleira_gui.ui.solve import Solve
from moveleira_gui.ui.tables.results import Cell, ResultTable, Shown
from moveleira_gui.ui.widgets import Figures, button, column, label, panel, row, split


def _amount(value: float) -> Shown:
    return Shown(money(value), value)


class Overview(QWidget):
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
                _amount(period.cycle_worth) if period.cycle_worth else None,
                *map(_amount, [*words.costs(period).values(), period.cost]),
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


class LotsPage(QWidget):
    def __init__(self, solve: Solve) -> None:
        super().__init__()
        self._solve = solve
        self._items: list[Item] = []
        self.lots, self.stocks, self.chart = ResultTable(), ResultTable(), Chart(self._draw)
        self.stocks.row_changed.connect(self._redraw)
        make = column(label(_("What to make in each period"), "heading"), self.lots)
        hold = column(label(_("What is held at the end of each period"), "heading"), self.stocks)
        left = split((panel(make), 1), (panel(row(self.chart), 4, card=True), 1), vertical=True)
        self.setLayout(row(split((left, 1), (panel(hold), 1))))

    def show_result(self) -> None:
        project = self._solve.project
        result: HorizonResult = self._solve.result
        assert project is not None
        periods = [words.period_name(index) for index in range(len(result.periods))]
        lots: list[list[Cell]] = []
        for product in project.products.values():
            counts = [period.make.get(product.id, 0) for period in result.periods]
            if any(counts):
                lots.append([product.label, *(count or None for count in counts), sum(counts)])
        self.lots.fill([_("Product"), *periods, _("Total")], lots)
        self._items = []
        stocks: list[list[Cell]] = []
        for item in [*project.products.values(), *project.parts.values()]:
            levels = [period.held[item.id] for period in result.periods]
            if project.on_hand[item.id] or max(levels) > NOISE:
                self._items.append(item)
                name = f"{item.id} · {item.name}" if item.name else item.id
                stocks.append(
                    [name, *(n if n > NOISE else None for n in [project.on_hand[item.id], *levels])]
                )
        self.stocks.fill([_("Product or part"), _("At the start"), *periods], stocks)
        self._redraw()

    def _redraw(self) -> None:
        self.chart.redraw()

    def _draw(self, figure: Figure) -> None:
        items = self._items[max(self.stocks.current_row(), 0) :][:1]
        if self._solve.result and items:
            figure.set_layout_engine("constrained")
            draw_stock(figure.subplots(), self._solve.result, items, items[0].label[:60])
