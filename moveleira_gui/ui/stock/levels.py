"""A chart of one stock's level from day to day, under a month's plan."""

from __future__ import annotations

import datetime
from collections.abc import Sequence
from typing import Any

from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QDialog, QWidget

from moveleira_gui.i18n import _, date, number
from moveleira_gui.reports.captions import joined
from moveleira_gui.shop.plan.buying import StockLevels
from moveleira_gui.ui.canvas import Chart
from moveleira_gui.ui.dialogs import lay_out
from moveleira_gui.ui.theme import colour
from moveleira_gui.ui.widgets import button, column, row

_MOST_DATES = 8  # along the chart's bottom


class LevelsDialog(QDialog):
    """A dialog that charts each counted stock, starting with the one that runs out first."""

    def __init__(
        self, parent: QWidget, days: list[datetime.date], levels: Sequence[StockLevels]
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(_("Stock by day"))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._days = days
        self._levels = sorted(levels, key=lambda each: each.runs_out or datetime.date.max)
        self.board, self.chart = QComboBox(), Chart(self._draw)
        self.board.setAccessibleName(_("Stock by day"))
        for each in self._levels:
            emptied = (
                _("runs out on {day}").format(day=date(each.runs_out)) if each.runs_out else ""
            )
            self.board.addItem(joined(each.stock.id, emptied), each.stock.id)
        self.chart.redraw_on_resize()
        self.board.currentIndexChanged.connect(self.chart.redraw)
        top = row(self.board, None, button(_("Close"), self.reject))
        lay_out(self, column(top, self.chart, grow=self.chart))
        self.resize(parent.window().size() * 0.75)

    def _draw(self, figure: Figure) -> None:
        """Draw the chosen stock at each day's end, and mark the day on which it runs out."""
        if not 0 <= self.board.currentIndex() < len(self._levels):
            return
        levels, places = self._levels[self.board.currentIndex()], range(len(self._days))
        figure.set_layout_engine("constrained")
        axes = figure.subplots()
        held, short = ([limit(count, 0) for count in levels.held] for limit in (max, min))
        axes.bar(places, held, 0.7, color=colour("accent"), label=_("Free at the day's end"))
        if any(short):
            axes.bar(places, short, 0.7, color=colour("error"), label=_("Lacking unless bought"))
        if levels.with_purchases != levels.held:
            line: Any = {"color": colour("text"), "marker": ".", "linewidth": 1}
            axes.plot(places, levels.with_purchases, label=_("With the purchases"), **line)
        if levels.runs_out in self._days:
            line = {"color": colour("warning"), "linestyle": "--"}
            axes.axvline(self._days.index(levels.runs_out), label=_("Runs out"), **line)
        axes.axhline(0, color=colour("muted"), linewidth=0.8)
        step = len(places) // _MOST_DATES + 1
        axes.set_xticks(places[::step], list(map(date, self._days[::step])))
        axes.yaxis.set_major_locator(MaxNLocator(4, integer=True))
        axes.yaxis.set_major_formatter(lambda value, _place: number(value))
        axes.legend(loc="center left", bbox_to_anchor=(1, 0.5))
