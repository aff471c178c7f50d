"""What is made and held in each period."""

from __future__ import annotations

from matplotlib.figure import Figure
from PySide6.QtWidgets import QWidget

from moveleira_gui.i18n import _
from moveleira_gui.reports.lots import lots, stocks
from moveleira_gui.reports.periods import by_date
from moveleira_gui.shop.plan.horizon import HorizonResult
from moveleira_gui.shop.plan.month import MonthPlan
from moveleira_gui.shop.project.nouns import Item, Project
from moveleira_gui.ui.canvas import Chart
from moveleira_gui.ui.month.charts import draw_stock
from moveleira_gui.ui.tables.results import ResultTable
from moveleira_gui.ui.widgets import column, label, panel, row, split


class LotsPage(QWidget):
    """The page that shows what is made and held in each period, and charts one item's stock."""

    def __init__(self) -> None:
        super().__init__()
        self._result: HorizonResult | None = None
        self._items: list[Item] = []
        self.lots, self.stocks, self.chart = ResultTable(), ResultTable(), Chart(self._draw)
        self.stocks.row_changed.connect(self._redraw)
        make = column(label(_("What to make in each period"), "heading"), self.lots)
        hold = column(label(_("What is held at the end of each period"), "heading"), self.stocks)
        left = split((panel(make), 1), (panel(row(self.chart), 4, card=True), 1), vertical=True)
        self.setLayout(row(split((left, 1), (panel(hold), 1))))

    def show_result(self, project: Project, result: HorizonResult) -> None:
        made, held = lots(project, result), stocks(project, result)
        if isinstance(result, MonthPlan):
            made, held = (by_date(report, result) for report in (made, held))
        self._result = result
        self._items = [project.item(str(code)) for code in held.values(_("Code"))]
        self.lots.draw(made.without(_("Code"), _("Ordered")).without_zeros())
        self.stocks.draw(held.without_empty().without(_("Kind"), _("Holding")).without_zeros())
        self._redraw()

    def _redraw(self) -> None:
        self.chart.redraw()

    def _draw(self, figure: Figure) -> None:
        items = self._items[max(self.stocks.current_row(), 0) :][:1]
        if self._result and items:
            figure.set_layout_engine("constrained")
            draw_stock(figure.subplots(), self._result, items, items[0].label[:60])
