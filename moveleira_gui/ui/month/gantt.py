"""The Gantt chart: the saw's cycles on top, and under them a row for each order."""

from __future__ import annotations

import datetime
import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.transforms import ScaledTranslation
from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QScrollBar, QToolButton, QWidget

from moveleira_gui import i18n
from moveleira_gui.i18n import _
from moveleira_gui.reports.schedule_words import order_item, order_name, pieces_by_order
from moveleira_gui.shop.plan.schedule import Timetable
from moveleira_gui.shop.project.nouns import Project
from moveleira_gui.shop.project.saw_clock import DAY, SawClock
from moveleira_gui.ui import theme
from moveleira_gui.ui.canvas import Chart
from moveleira_gui.ui.icons import icon
from moveleira_gui.ui.widgets import column, row, tip

# In inches: a row's least and most height, and the room for a letter, the margins and a date.
_ROW, _TALL_ROW = 0.15, 0.3
_LETTER, _ABOVE, _BELOW, _TICK = 0.063, 0.26, 0.38, 0.85
_MARK = 0.07  # inches: half the width of a due date's mark
_MOST_LETTERS = 60
_STEPS = 100  # of the time's scroll bar, in one view
_SAW_ROW = -1
_MOST_APART = 250  # cycles in view: with more, the lines between them would hide them
_MOST_LINES = 10  # between days, for each date that is written
_HOUR_TICKS = (1, 2, 5, 10, 15, 30, 60, 120, 240)


class Gantt(QWidget):
    """A Gantt chart of the saw's cycles and of the orders that they serve.

    Only the rows in view are drawn. Time is saw time: nights and days off take no room.
    """

    cycle_picked = Signal(int)

    def __init__(self) -> None:
        super().__init__()
        self._shown: tuple[Project, Timetable, SawClock] | None = None
        self._cycles_of: dict[int, list[int]] = {}
        self._orders: list[int] = []
        self._cycle, self._zoom, self._longest_name = 0, 1, 0
        self.chart = Chart(self._draw)
        self.chart.setAccessibleName(_("Gantt chart"))
        self.chart.clicked.connect(self._click)
        self.chart.mpl_connect("scroll_event", self._scroll)
        self.chart.redraw_on_resize()
        self.rows, self.time = QScrollBar(), QScrollBar(Qt.Orientation.Horizontal)
        self.time.setPageStep(_STEPS)
        self.time.setSingleStep(_STEPS // 10)
        self.time.hide()
        side = column()
        for name, words, factor in (("zoom_in", _("Zoom in"), 2), ("zoom_out", _("Zoom out"), 0.5)):
            tool = QToolButton(autoRaise=True)
            tool.setIcon(icon(name))
            tool.setToolTip(tip(words))
            tool.setAccessibleName(words)
            tool.clicked.connect(lambda _checked=False, by=factor: self.zoom(by))
            side.addWidget(tool)
        side.addWidget(self.rows, 1, Qt.AlignmentFlag.AlignHCenter)
        for scroller in (self.rows, self.time):
            scroller.valueChanged.connect(self._scrolled)
        plot = column(self.chart, self.time, grow=self.chart)
        layout = row(plot, side, grow=plot)
        for box in (plot, side, layout):
            box.setSpacing(2)
        self.setLayout(layout)

    def show_timetable(self, project: Project, timetable: Timetable, clock: SawClock) -> None:
        """Show a timetable, with a row for each order that it cuts and the late ones on top."""
        self._shown, self._cycles_of = (project, timetable, clock), defaultdict(list)
        for index, cycle in enumerate(timetable.cycles):
            for order in pieces_by_order(cycle):
                self._cycles_of[order].append(index)
        self._orders = [order for order in timetable.most_late_first if order in self._cycles_of]
        self._longest_name = max(
            (len(_row_name(project, k, _MOST_LETTERS)) for k in self._orders), default=0
        )
        self.mark(min(self._cycle, len(timetable.cycles) - 1))

    def mark(self, cycle: int, order: int | None = None) -> None:
        """Outline the cycle, and bring it and the order's row into view."""
        self._cycle = cycle
        if self._shown and self._shown[1].cycles:
            if order in self._cycles_of:
                _reveal(self.rows, self._orders.index(order))
            _reveal(
                self.time, int(self._shown[1].finishes[cycle] / self._span() * self._zoom * _STEPS)
            )
        self.chart.redraw()

    def zoom(self, factor: float) -> None:
        cycles = len(self._shown[1].cycles) if self._shown else 0
        self._zoom = int(min(max(self._zoom * factor, 1), max(cycles // 4, 1)))
        self.time.setMaximum(_STEPS * (self._zoom - 1))
        self.time.setVisible(self._zoom > 1)
        self.mark(self._cycle)

    def _span(self) -> float:
        """Return the minutes that the whole chart covers, with any due dates soon after the end."""
        assert self._shown
        end = self._shown[1].finishes[-1]
        near = [d.due for d in self._shown[1].completions if d.due < 1.5 * end]
        return 1.02 * max([end, *near])

    def _draw(self, figure: Figure) -> None:
        if not self._shown or not self._orders:
            return
        project, timetable, clock = self._shown
        width, height = (max(size, 1) for size in figure.get_size_inches())
        letters = min(self._longest_name, int(0.4 * width / _LETTER))
        left, inner = 0.15 + letters * _LETTER, height - _ABOVE - _BELOW
        axes = figure.add_axes((left / width, _BELOW / height, 0.99 - left / width, inner / height))
        fitting = max(int(inner / _ROW) - 1, 1)
        self.rows.blockSignals(True)
        self.rows.setPageStep(fitting)
        self.rows.setMaximum(max(len(self._orders) - fitting, 0))
        self.rows.blockSignals(False)
        self.rows.setEnabled(self.rows.maximum() > 0)
        orders = self._orders[self.rows.value() :][:fitting]
        view = self._span() / self._zoom
        begin = view * self.time.value() / _STEPS
        axes.set(
            xlim=(begin, begin + view), ylim=(max(len(orders), inner / _TALL_ROW - 1) - 0.5, -1.6)
        )
        self._bars(axes, _SAW_ROW, range(len(timetable.cycles)), theme.colour("muted"))
        self._bars(axes, _SAW_ROW, self._overdue(), theme.colour("error"))
        for place, order in enumerate(orders):
            self._order(axes, place, order)
        start, end = timetable.starts[self._cycle], timetable.finishes[self._cycle]
        axes.axvspan(start, end, fill=False, edgecolor=theme.colour("text"), linewidth=1, zorder=4)
        names = [_row_name(project, order, letters) for order in orders]
        axes.set_yticks(range(_SAW_ROW, len(orders)), [_("Saw"), *names], fontsize=7.5)
        axes.tick_params(axis="y", length=0, labelcolor=theme.colour("text"))
        for name, order in zip(axes.get_yticklabels()[1:], orders, strict=True):
            if timetable.completions[order].lateness:
                name.set(color=theme.colour("error"), fontweight="bold")
        _date_ticks(axes, clock, int((width - left) / _TICK))
        _legend(figure)

    def _overdue(self) -> set[int]:
        """Return the cycles that end after the due date of an order that they serve."""
        assert self._shown
        timetable = self._shown[1]
        return {
            cycle
            for order in timetable.late_orders
            for cycle in self._cycles_of.get(order, ())
            if timetable.finishes[cycle] > timetable.completions[order].due
        }

    def _bars(self, axes: Axes, place: int, cycles: Iterable[int], colour: str) -> None:
        assert self._shown
        starts, ends = self._shown[1].starts, self._shown[1].finishes
        spans = [(starts[k], ends[k] - starts[k]) for k in cycles]
        edge = theme.colour("base") if len(ends) / self._zoom < _MOST_APART else colour
        axes.broken_barh(spans, (place - 0.36, 0.72), fc=colour, ec=edge, linewidth=0.5, zorder=3)

    def _order(self, axes: Axes, place: int, order: int) -> None:
        assert self._shown
        completion, (begin, end) = self._shown[1].completions[order], axes.get_xlim()
        colour = theme.colour("error" if completion.lateness else "accent")
        axes.axhline(place, color=theme.colour("line"), linewidth=0.5, zorder=1)
        if completion.lateness:
            late = [(completion.due, completion.lateness)]
            axes.broken_barh(late, (place - 0.5, 1), facecolor=colour, alpha=0.25, zorder=2)
        self._bars(axes, place, self._cycles_of[order], colour)
        if completion.due < math.inf:
            marker = "<" if completion.due < begin else ">" if completion.due > end else "D"
            at = min(max(completion.due, begin), end)
            # A day's end is also the next day's start, so the mark stands just before its minute.
            shift = -_MARK if at > begin else _MARK
            before = axes.transData + ScaledTranslation(shift, 0, axes.figure.dpi_scale_trans)
            axes.plot(at, place, marker, clip_on=False, zorder=5, transform=before, **_due_look())

    def _click(self, event: Any) -> None:
        if self._shown and event.inaxes:
            ends, place = self._shown[1].finishes, round(event.ydata)
            cycle = min(bisect_left(ends, event.xdata), len(ends) - 1)
            if 0 <= place < len(self._orders) - self.rows.value():  # its own bars may be thin
                own = self._cycles_of[self._orders[self.rows.value() + place]]
                cycle = min(own, key=lambda k: abs(k - cycle))
            self.cycle_picked.emit(cycle)

    def _scroll(self, event: Any) -> None:
        if "ctrl" in event.modifiers:
            self.zoom(2 if event.step > 0 else 0.5)
        else:
            self.rows.setValue(self.rows.value() + (3 if event.step < 0 else -3))

    def _scrolled(self) -> None:
        self.chart.redraw()


def _reveal(scroller: QScrollBar, value: int) -> None:
    if not scroller.value() <= value < scroller.value() + scroller.pageStep():
        scroller.setValue(value - scroller.pageStep() // 2)


def _row_name(project: Project, order: int, letters: int) -> str:
    line = project.orders[order]
    name = " ".join(f"{order_name(line, short=True)}: {order_item(project, line)}".split())
    return name if len(name) <= letters else name[: letters - 1] + "…"


def _due_look() -> dict[str, Any]:
    return {"color": theme.colour("text"), "markeredgecolor": theme.colour("base"), "markersize": 7}


def _date_ticks(axes: Axes, clock: SawClock, most: int) -> None:
    """Draw a line between working days with each date under its day or, in a short view, hours."""
    begin, end = axes.get_xlim()
    least = (end - begin) / max(most, 2)
    days = list(_days(clock, begin, end, least))
    step = next((each for each in _HOUR_TICKS if least <= each <= clock.day_minutes / 2), None)
    ticks: dict[float, str] = {}
    for day, dawn, dusk in days:
        if step:
            minutes = range(math.ceil(max(begin - dawn, 0) / step), math.ceil((dusk - dawn) / step))
            for k, tick in enumerate(dawn + step * each for each in minutes):
                ticks[tick] = f"{clock.start_of(tick):%H:%M}\n{'' if k else i18n.date(day)}"
        else:
            ticks[(max(dawn, begin) + min(dusk, end)) / 2] = i18n.date(day)
    shown: list[float] = []
    for tick in (tick for tick in ticks if tick <= end):
        if not shown or tick - shown[-1] >= 0.9 * least:  # a short day has no room for its date
            shown.append(tick)
    axes.set_xticks(shown, [ticks[tick] for tick in shown], fontsize=7.5)
    axes.tick_params(axis="x", length=3 if step else 0)
    for line in shown if step else (dawn for _day, dawn, _dusk in days if dawn > begin):
        axes.axvline(line, color=theme.colour("line"), linewidth=0.5, zorder=0)


def _days(
    clock: SawClock, begin: float, end: float, least: float
) -> Iterator[tuple[datetime.date, float, float]]:
    """Yield the working days in view with their first and last minutes, or some if they are many.

    `least` is the minutes that a date's label takes.
    """
    minute = begin
    while minute < end:
        day = clock.start_of(minute).date()
        dusk = clock.minutes(day)
        yield day, clock.minutes(day - DAY), dusk
        minute = max(dusk, minute + least / _MOST_LINES)


def _legend(figure: Figure) -> None:
    error = theme.colour("error")
    keys = [
        Patch(color=theme.colour("accent"), label=_("On time")),
        Patch(color=error, label=_("Late")),
        Patch(color=error, alpha=0.25, label=_("Past its due date")),
        Line2D([], [], marker="D", linestyle="", label=_("Due at the saw"), **_due_look()),
    ]
    figure.legend(handles=keys, loc="upper right", ncols=len(keys), borderaxespad=0.1, fontsize=7.5)
