"""A matplotlib figure in the window's colours, with zoom and pan when they make sense."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import AbstractContextManager
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent, QShowEvent

# isort: split
# matplotlib binds to whichever Qt is already imported.
import matplotlib
from matplotlib.axes import Axes
from matplotlib.backends.backend_qtagg import FigureCanvasQTAgg
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler

from moveleira_gui.ui import theme

ZOOM_STEP = 1.25
CLOSEST = 60  # times the whole view
_ARROWS = {
    Qt.Key.Key_Left: (-1, 0),
    Qt.Key.Key_Right: (1, 0),
    Qt.Key.Key_Up: (0, 1),
    Qt.Key.Key_Down: (0, -1),
}


def themed(colour: Callable[[str], str]) -> AbstractContextManager[None]:
    """Return a context in which matplotlib draws in the theme's colours, as `colour` names them."""
    text, muted, line, base = map(colour, ("text", "muted", "line", "base"))
    accents = [colour(name) for name in ("accent", "warning", "good", "error", "muted")]
    settings: Any = {
        "text.parse_math": False,
        "font.size": 8.5,
        "text.color": text,
        "axes.facecolor": base,
        "axes.edgecolor": line,
        "axes.labelcolor": muted,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.prop_cycle": cycler(color=accents),
        "grid.color": line,
        "legend.frameon": False,
        "xtick.color": muted,
        "ytick.color": muted,
    }
    return matplotlib.rc_context(settings)


class Chart(FigureCanvasQTAgg):
    """A canvas that calls `draw(figure)` on a clean figure, and only while it can be seen."""

    clicked = Signal(object)

    def __init__(
        self, draw: Callable[[Figure], object], zoom: bool = False, paper: bool = False
    ) -> None:
        super().__init__(Figure(dpi=96))
        self._compose, self._zooms = draw, zoom
        self._colour = theme.on_paper if paper else theme.colour
        self._outdated = True
        self._closeness = 1.0
        self._grip: tuple[Axes, float, float] | None = None
        self.setMinimumSize(60, 50)
        self.mpl_connect("button_press_event", self._press)
        if zoom:
            self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
            self.mpl_connect("scroll_event", self._scroll)
            self.mpl_connect("motion_notify_event", self._drag)

    def redraw(self) -> None:
        """Draw the figure afresh at its full view or, if it is hidden, when it is next shown."""
        self._outdated = not self.isVisible()
        if self._outdated:
            return
        with themed(self._colour):
            self.figure.clear()
            self.figure.set_facecolor(self._colour("base"))
            self._compose(self.figure)
        self._closeness, self._grip = 1.0, None
        self.draw_idle()

    def redraw_on_resize(self) -> None:
        self.mpl_connect("resize_event", lambda _event: self.redraw())

    def draw(self) -> None:
        with themed(self._colour):  # ticks are made while drawing
            super().draw()

    def zoom(self, factor: float, around: tuple[float, float] | None = None) -> None:
        """Zoom in by `factor`, or out if it is below 1. The data point `around` stays in place."""
        closeness = min(self._closeness * factor, CLOSEST)
        if closeness < 1.01 or not self.figure.axes:
            self.fit()
            return
        step, self._closeness = closeness / self._closeness, closeness
        axes = self.figure.axes[0]
        limits = (axes.get_xlim(), axes.get_ylim())
        centre = around or (sum(limits[0]) / 2, sum(limits[1]) / 2)
        x, y = ([centre[k] + (end - centre[k]) / step for end in limits[k]] for k in (0, 1))
        self._look(axes, x, y)

    def fit(self) -> None:
        self.redraw()

    def _look(self, axes: Axes, x: Any, y: Any) -> None:
        # With `auto`, an Axes of fixed aspect may still adjust the limits, without a warning.
        axes.set_xlim(*x, auto=None)
        axes.set_ylim(*y, auto=None)
        self.draw_idle()

    def _pan(self, axes: Axes, right: float, up: float) -> None:
        """Move the view by so many pixels."""
        corners = axes.transData.inverted().transform(axes.bbox.translated(right, up).get_points())
        self._look(axes, corners[:, 0], corners[:, 1])

    def _press(self, event: Any) -> None:
        self._grip = (event.inaxes, event.x, event.y) if event.inaxes else None
        self.clicked.emit(event)
        if self._zooms and event.dblclick:
            self.fit()

    def _drag(self, event: Any) -> None:
        if self._grip and event.buttons:
            axes, x, y = self._grip
            self._grip = axes, event.x, event.y
            self._pan(axes, x - event.x, y - event.y)

    def _scroll(self, event: Any) -> None:
        step = max(-3, min(event.step, 3))
        self.zoom(ZOOM_STEP**step, (event.xdata, event.ydata) if event.inaxes else None)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Zoom on + and -, show the whole figure on 0 or Home, and pan on the arrow keys."""
        key = Qt.Key(event.key())
        if not self._zooms or not self.figure.axes:
            event.ignore()
        elif key in (Qt.Key.Key_Plus, Qt.Key.Key_Equal, Qt.Key.Key_Minus):
            self.zoom(1 / ZOOM_STEP if key == Qt.Key.Key_Minus else ZOOM_STEP)
        elif key in (Qt.Key.Key_0, Qt.Key.Key_Home):
            self.fit()
        elif key in _ARROWS:
            self._pan(self.figure.axes[0], *(40 * way for way in _ARROWS[key]))
        else:
            event.ignore()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        if self._outdated:
            self.redraw()
