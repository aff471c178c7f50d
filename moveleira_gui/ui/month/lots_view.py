"""What is made and held in each period."""

from __future__ import annotations

from dataclasses import replace

from matplotlib.figure import Figure
from PySide6.QtWidgets import QWidget

from moveleira_gui.i18n import _
from moveleira_gui.shop import horizon_words as words
from moveleira_gui.shop.horizon import NOISE, HorizonResult
from moveleira_gui.shop.month import MonthPlan
from moveleira_gui.shop.project import Item
from moveleira_gui.ui.canvas import Chart
from moveleira_gui.ui.month.charts import draw_stock
from moveleira_gui.ui.solve import Solve
from moveleira_gui.ui.tables.results import Cell, ResultTable
from moveleira_gui.ui.widgets import column, label, panel, row, split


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
        # A month's plan leaves the pieces of orders that are begun with those orders.
        start = (
            replace(project, orders=()).on_hand
            if isinstance(result, MonthPlan)
            else project.on_hand
        )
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
            if start[item.id] or max(levels) > NOISE:
                self._items.append(item)
                name = f"{item.id} · {item.name}" if item.name else item.id
                stocks.append(
                    [name, *(n if n > NOISE else None for n in [start[item.id], *levels])]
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
