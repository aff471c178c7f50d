"""Choosing among a material's plans, from a list or on a chart of stock against saw use."""

from __future__ import annotations

import itertools
import math
from typing import Any

from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QComboBox, QWidget

from moveleira_gui.i18n import _, number
from moveleira_gui.reports.choice_words import Choice
from moveleira_gui.ui import theme
from moveleira_gui.ui.canvas import Chart
from moveleira_gui.ui.widgets import column, tip

_REACH = 30  # pixels from a click to the plan that it means


class ChoicePicker(QWidget):
    """A list and a chart, from either of which the user picks one of a material's plans.

    The list serves the keyboard, and tells apart plans that share a dot of the chart.
    """

    picked = Signal(int)

    def __init__(self) -> None:
        super().__init__()
        self.plans, self.chart = QComboBox(), ChoiceChart()
        self.plans.setAccessibleName(_("Cutting plan"))
        self.plans.activated.connect(self.picked)
        self.chart.picked.connect(self.picked)
        layout = column(self.plans, self.chart, None)
        layout.setSpacing(2)
        self.setLayout(layout)
        self.setFixedWidth(24 * self.fontMetrics().horizontalAdvance("m"))

    def show_choice(self, choice: Choice) -> None:
        names = [choice.name(index) for index in range(len(choice.material.plans))]
        if names != [self.plans.itemText(index) for index in range(self.plans.count())]:
            self.plans.clear()
            self.plans.addItems(names)
        self.plans.setCurrentIndex(choice.index)
        self.chart.show_choice(choice)
        self.chart.setVisible(len(set(_dots(choice)[1])) > 2)
        self.setVisible(len(names) > 1)


class ChoiceChart(Chart):
    """A small chart with a dot for each plan. A click emits `picked` with that plan's index."""

    picked = Signal(int)

    def __init__(self) -> None:
        super().__init__(self._plot)
        self._choice: Choice | None = None
        self.points: list[tuple[float, float]] = []
        self.setFixedHeight(92)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setToolTip(tip(_("Each dot is a plan. Click one to choose it.")))
        self.clicked.connect(self._pick_nearest)

    def show_choice(self, choice: Choice) -> None:
        if choice != self._choice:
            self._choice = choice
            self.redraw()

    def _plot(self, figure: Figure) -> None:
        if not (choice := self._choice):
            return
        title, self.points = _dots(choice)
        in_hours = choice.is_timed and max(y for _x, y in self.points) >= 180
        unit = _("Hours") if in_hours else _("Minutes") if choice.is_timed else _("Cycles")
        self.points = [(x, y / 60 if in_hours else y) for x, y in self.points]
        accent = theme.colour("accent")
        axes = figure.add_axes((0.17, 0.34, 0.8, 0.62))
        front = [min(self.points)]
        for point in sorted(self.points):
            if point[1] < front[-1][1]:
                front.append(point)
        axes.plot(*zip(*front, strict=True), lw=1, color=accent)
        axes.plot(*zip(*self.points, strict=True), "o", color=accent, mfc=theme.colour("base"))
        axes.plot(*self.points[choice.index], "o", ms=10, color=accent)
        if choice.recommended is not None:
            axes.plot(*self.points[choice.recommended], "*", ms=8, color=theme.colour("star"))
        axes.set_xlabel(title, labelpad=1)
        axes.set_ylabel(unit, labelpad=2)
        axes.tick_params(length=2, pad=2, labelsize=8)
        axes.set(xlim=_span([x for x, _y in self.points]), ylim=_span([y for _x, y in self.points]))
        for axis, is_whole in ((axes.xaxis, True), (axes.yaxis, not in_hours)):
            axis.set_major_locator(MaxNLocator(4, integer=is_whole, min_n_ticks=1))
            axis.set_major_formatter(lambda value, _place: number(value))

    def _pick_nearest(self, event: Any) -> None:
        """Pick the plan nearest to a click. Repeated clicks go through plans that share a dot."""
        if not self._choice or not self.figure.axes:
            return
        dots = self.figure.axes[0].transData.transform(self.points)
        distances = [math.dist(dot, (event.x, event.y)) for dot in dots]
        if min(distances) <= _REACH * self.device_pixel_ratio:
            nearest = [k for k, distance in enumerate(distances) if distance == min(distances)]
            turn = nearest.index(self._choice.index) + 1 if self._choice.index in nearest else 0
            self.picked.emit(nearest[turn % len(nearest)])


def _dots(choice: Choice) -> tuple[str, list[tuple[float, float]]]:
    """Return the title of the chart's x axis, and each plan's point, with saw use as its y.

    The x is what the plans give up to use the saw less: sheets or bars, cost, or patterns.
    """
    plans = choice.material.plans
    if len({(plan.stock_used, plan.cost) for plan in plans}) == 1:
        return _("Patterns"), [(plan.layouts, choice.saw_use(plan)) for plan in plans]
    # With several sizes, a dearer plan may take fewer sheets, and only its cost tells.
    if all(
        a.stock_used < b.stock_used or (a.stock_used, a.cost) == (b.stock_used, b.cost)
        for a, b in itertools.pairwise(plans)
    ):
        title = _("Bars") if choice.is_bar else _("Sheets")
        return title, [(plan.stock_used, choice.saw_use(plan)) for plan in plans]
    return _("Cost"), [(plan.cost, choice.saw_use(plan)) for plan in plans]


def _span(values: list[float]) -> tuple[float, float]:
    margin = max(0.6, 0.14 * (max(values) - min(values)))
    return min(values) - margin, max(values) + margin
