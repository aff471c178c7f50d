"""The large drawing of one pattern, and the list of a plan's bars."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QScrollBar, QToolButton, QWidget

from moveleira_gui.drawing.plot import BAR_ROW, draw_bars, draw_pattern
from moveleira_gui.drawing.styles import SCREEN, WITH_GROUPS
from moveleira_gui.i18n import _
from moveleira_gui.shop.cut_tree import Node
from moveleira_gui.shop.plan.cutting import Plan
from moveleira_gui.shop.project.nouns import Project
from moveleira_gui.shop.sheet.pattern import Pattern
from moveleira_gui.ui.canvas import ZOOM_STEP, Chart
from moveleira_gui.ui.icons import icon
from moveleira_gui.ui.widgets import column, row, tip

_TITLE, _LEGEND = 0.33, 0.42  # inches above and below the drawing


def _framed(figure: Figure, above: float) -> Axes:
    """Add and return axes that leave `above` inches for a title, and room below for the legend.

    The margins are fixed, since a layout engine would draw everything twice at each pan.
    """
    height = max(figure.get_figheight(), 1.2)
    below = _LEGEND if figure.get_figwidth() > 4.5 else 1.4 * _LEGEND  # it folds when narrow
    return figure.add_axes((0.01, below / height, 0.98, 1 - (above + below) / height))


def _switch(name: str, words: str) -> QToolButton:
    tool = QToolButton(autoRaise=True)
    tool.setCheckable(True)
    tool.setIcon(icon(name))
    tool.setAccessibleName(words)
    tool.setToolTip(tip(words))
    return tool


class PatternView(QWidget):
    """A large drawing of one sheet's pattern, with buttons to zoom and to fill the tab."""

    def __init__(self) -> None:
        super().__init__()
        self.shown: tuple[Project, Pattern, Sequence[Node]] | None = None
        self.above: Sequence[Pattern] = ()
        self.highlighted: Collection[str] = ()
        self.chart = Chart(self._draw, zoom=True, paper=True)
        self.chart.redraw_on_resize()
        self.chart.setAccessibleName(_("Pattern"))
        tools = column(None)
        for name, words, slot in (
            ("fit", _("Show the whole pattern (double click)"), self.chart.fit),
            ("zoom_out", _("Zoom out"), lambda: self.chart.zoom(ZOOM_STEP**-2)),
            (
                "zoom_in",
                _("Zoom in (mouse wheel; drag to move)"),
                lambda: self.chart.zoom(ZOOM_STEP**2),
            ),
        ):
            tool = QToolButton(autoRaise=True)
            tool.setIcon(icon(name))
            tool.setToolTip(tip(words))
            tool.setAccessibleName(words)
            tool.clicked.connect(slot)
            tools.insertWidget(0, tool)
        self.groups = _switch("2-group", _("Outline the groups that are cut as a grid"))
        self.groups.toggled.connect(self.chart.redraw)
        tools.insertWidget(tools.count() - 1, self.groups)
        self.enlarge = _switch("enlarge", _("Give the pattern the whole tab"))
        tools.insertWidget(0, self.enlarge)
        layout = row(self.chart, tools, grow=self.chart)
        layout.setSpacing(2)
        self.setLayout(layout)

    def show_stack(
        self,
        project: Project,
        stack: Sequence[Pattern],
        offcuts: Sequence[Node] = (),
        highlighted: Collection[str] = (),
    ) -> None:
        """Draw a pattern or a mixed stack with its offcuts, and mark the parts in `highlighted`.

        Showing the same thing again keeps the zoom.
        """
        new = (project, stack[0], offcuts), stack[1:], highlighted
        if new != (self.shown, self.above, self.highlighted):
            self.shown, self.above, self.highlighted = new
            self.chart.redraw()

    def _draw(self, figure: Figure) -> None:
        if self.shown:
            axes = _framed(figure, _TITLE)
            style = WITH_GROUPS if self.groups.isChecked() else SCREEN
            draw_pattern(axes, *self.shown, style, self.highlighted, self.above)


class BarStrips(QWidget):
    """A scrolling list of a plan's bar patterns, each drawn as a strip.

    Only the strips in view are drawn, so a plan may have hundreds.
    """

    def __init__(self) -> None:
        super().__init__()
        self.shown: tuple[Project, Plan, int] | None = None
        self.highlighted: Collection[str] = ()
        self.chart = Chart(self._draw, paper=True)
        self.scroller = QScrollBar(Qt.Orientation.Vertical)
        self.scroller.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.scroller.valueChanged.connect(self._scrolled)
        self.chart.mpl_connect("scroll_event", self._scroll)
        self.chart.redraw_on_resize()
        layout = row(self.chart, self.scroller, grow=self.chart)
        layout.setSpacing(0)
        self.setLayout(layout)

    def show_plan(
        self, project: Project, plan: Plan, first_number: int, highlighted: Collection[str] = ()
    ) -> None:
        self.shown, self.highlighted = (project, plan, first_number), highlighted
        self.chart.redraw()

    def _draw(self, figure: Figure) -> None:
        if self.shown:
            project, plan, first = self.shown
            axes = _framed(figure, 0.05)
            draw_bars(
                axes,
                project,
                plan.patterns,
                plan.offcuts,
                first=first,
                highlighted=self.highlighted,
            )
            in_view = max(int(72 * (figure.get_figheight() - _LEGEND) / BAR_ROW), 1)
            self.scroller.setPageStep(in_view)
            self.scroller.setMaximum(max(plan.layouts - in_view, 0))
            self._scrolled()

    def _scroll(self, event: Any) -> None:
        self.scroller.setValue(self.scroller.value() + (1 if event.step < 0 else -1))

    def _scrolled(self) -> None:
        top = self.scroller.value()
        for axes in self.chart.figure.axes:
            axes.set_ylim(top + self.scroller.pageStep() - 0.01, top + 0.01)  # no stray neighbours
        self.chart.draw_idle()
