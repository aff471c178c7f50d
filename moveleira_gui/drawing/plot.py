"""Patterns on a matplotlib Axes, in millimetres. Labels are fitted anew at every zoom.

Give the figure `layout="constrained"`, so that the caption and the legend have room.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Sequence
from functools import cache

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.colors import to_rgba
from matplotlib.font_manager import FontProperties
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.path import Path
from matplotlib.transforms import Affine2D

from moveleira_gui.drawing.fonts import LINE, font_file, shorten, text_width
from moveleira_gui.drawing.layout import Layout, LegendEntry, View
from moveleira_gui.drawing.lettering import Lettering, turned_legend
from moveleira_gui.drawing.marks import Boxes, Lines, Mark, Rect, Text, text_at
from moveleira_gui.drawing.styles import SCREEN, Style
from moveleira_gui.i18n import _, number
from moveleira_gui.reports.captions import caption, stock_size
from moveleira_gui.shop.cut_tree import Node
from moveleira_gui.shop.lengths import MM
from moveleira_gui.shop.plan.set_up import SetUp
from moveleira_gui.shop.project.nouns import Project
from moveleira_gui.shop.sheet.offcuts import Offcut
from moveleira_gui.shop.sheet.pattern import Pattern

BAR_ROW = 54  # the points of height that a bar and its heading are best given
_BAR_HEIGHT = 32
_LEGEND_KEY = 24  # the points that an entry takes besides its words
Place = Callable[[float, float], tuple[float, float]]  # from the Axes' data to points


def draw_pattern(
    axes: Axes,
    project: Project,
    pattern: Pattern,
    offcuts: Iterable[Node] = (),
    style: Style = SCREEN,
    highlighted: Collection[str] = (),
    above: Sequence[Pattern] = (),
) -> None:
    """Draw one sheet or bar on the Axes, with its caption and legend.

    `offcuts` are the remainders that are kept, and `highlighted` the parts to highlight.
    `above` has the patterns that join it in a mixed stack.
    """
    layout = Layout(project, pattern, style, dict.fromkeys(offcuts, ""), {}, highlighted, (*above,))
    if not layout.whole.width:
        _draw_strips(axes, [layout], [""])
        return

    def marks(place: Place, window: Rect) -> list[Mark]:
        x, y = place(0, 0)
        view = View(x, y, (place(1, 0)[0] - x) / MM, window)
        return layout.marks(view) + Lettering(layout, view).marks

    length, width = layout.whole.length / MM, layout.whole.width / MM
    axes.add_artist(_Marks(marks))
    axes.update_datalim([(0, 0), (length, width)])
    axes.margins(0.01)
    axes.yaxis.set_inverted(True)
    axes.set_aspect("equal", adjustable="datalim")
    axes.set_axis_off()
    if style.text_sizes:
        words = [caption(project, *layout.stack), stock_size(project.stock[pattern.stock])]
        words.append(_(layout.family[0].label))
        if project.saw.times_cuts:
            minutes = number(SetUp.of(project, pattern).pace.cycle, 1)
            timed = [words[0], _("{minutes} min a cycle").format(minutes=minutes), *words[1:]]
            words = timed if text_width("  ·  ".join(timed), 9, True) < 0.8 * _room(axes) else words
        words += [f"↔ {_('Grain')}"] if layout.has_grain else []
        title = "  ·  ".join(words)
        size = max(min(11, 0.88 * _room(axes) / text_width(title, 1, True)), 6)
        axes.set_title(title, fontsize=size, fontweight="bold", parse_math=False)
        _add_legend(axes, [layout])


def draw_bars(
    axes: Axes,
    project: Project,
    patterns: Sequence[Pattern],
    offcuts: Iterable[Offcut] = (),
    style: Style = SCREEN,
    first: int = 1,
    highlighted: Collection[str] = (),
) -> None:
    """Draw bars one under another to one scale, numbered from `first`.

    Bar k lies from y = k to k + 1 on the Axes.
    """
    layouts = Layout.of_plan(project, patterns, offcuts, style, highlighted)
    _draw_strips(axes, layouts, [f"{k}.  " for k in range(first, first + len(layouts))])


def _draw_strips(axes: Axes, layouts: Sequence[Layout], numbers: Sequence[str]) -> None:
    def marks(place: Place, window: Rect) -> list[Mark]:
        drawn: list[Mark] = []
        for row, layout in enumerate(layouts):
            (x, top), (after, bottom) = place(0, row), place(1, row + 1)
            if bottom < window.y or top > window.bottom:
                continue
            worded = bool(layout.style.text_sizes) and bottom - top > 26
            heading = 9 * LINE + 2 if worded else 0
            height = min(0.85 * (bottom - top - heading), _BAR_HEIGHT)
            y = (top + bottom + heading - height) / 2
            view = View(x, y, (after - x) / MM, window, height)
            drawn += layout.marks(view) + Lettering(layout, view).marks
            if worded:
                project, stock = layout.project, layout.project.stock[layout.pattern.stock]
                words = f"{caption(project, *layout.stack)} · {stock_size(stock)}"
                words = shorten(numbers[row] + words, window.width, 9, True)
                drawn.append(text_at(words, max(x, window.x), y - heading, 9, True))
        return drawn

    longest = max((layout.whole.length for layout in layouts), default=MM) / MM
    axes.add_artist(_Marks(marks))
    axes.set_aspect("auto")
    axes.set_xlim(-0.005 * longest, 1.005 * longest)
    axes.set_ylim(max(len(layouts), 1), 0)
    axes.set_axis_off()
    if layouts and layouts[0].style.text_sizes:
        _add_legend(axes, layouts)


def _room(axes: Axes) -> float:
    """Return the figure's width in points."""
    return float(72 * axes.figure.bbox.width / axes.figure.dpi)


def _add_legend(axes: Axes, layouts: Sequence[Layout]) -> None:
    def handle(entry: LegendEntry) -> Artist:
        if entry.pen:
            weight, colour, dash = entry.pen
            line = "--" if dash else "-"
            return Line2D([], [], lw=weight, color=colour, ls=line, label=entry.words)
        hatch = "////" if entry.hatched else None
        return Patch(fc=entry.fill, ec="#666666", lw=0.5, hatch=hatch, label=entry.words)

    entries = dict.fromkeys(entry for layout in layouts for entry in layout.legend())
    handles = [handle(entry) for entry in entries]
    if any(node.turned for layout in layouts for node in layout.leaves):
        handles.append(Line2D([], [], ls="", label=turned_legend()))
    if handles:
        widths = [text_width(str(made.get_label()), 8) + _LEGEND_KEY for made in handles]
        fits = sum(widths) <= _room(axes)
        axes.legend(
            handles=handles,
            loc="upper center",
            bbox_to_anchor=(0.5, 0),
            ncols=len(handles) if fits else max(int(_room(axes) / max(widths)), 2),
            frameon=False,
            fontsize=8,
            borderaxespad=0,
            columnspacing=1,
            handlelength=1.4,
            handletextpad=0.5,
        )


@cache
def _font(size: float, bold: bool) -> FontProperties:
    return FontProperties(fname=font_file(bold), size=size)


class _Marks(Artist):
    """An artist that asks for its marks at each drawing, since what fits depends on the zoom."""

    def __init__(self, marks: Callable[[Place, Rect], list[Mark]]) -> None:
        super().__init__()
        self._marks = marks
        self.drawn: list[Mark] = []
        self.set_in_layout(False)

    def draw(self, renderer: RendererBase) -> None:
        assert isinstance(self.axes, Axes)
        pixels, frame = float(renderer.points_to_pixels(1)), self.axes.bbox  # type: ignore[arg-type]
        to_pixels = Affine2D().scale(pixels, -pixels).translate(frame.x0, frame.y1)
        to_points = self.axes.transData + to_pixels.inverted()

        def place(x: float, y: float) -> tuple[float, float]:
            across, down = to_points.transform((x, y))
            return float(across), float(down)

        self.drawn = self._marks(place, Rect(0, 0, frame.width / pixels, frame.height / pixels))
        for mark in self.drawn:
            _paint(renderer, mark, to_pixels)


def _paint(renderer: RendererBase, mark: Mark, to_pixels: Affine2D) -> None:
    pen = renderer.new_gc()
    if isinstance(mark, Text):
        x, y = to_pixels.transform(mark.origin)
        y = renderer.get_canvas_width_height()[1] - y if renderer.flipy() else y
        face = _font(mark.size, mark.bold)
        renderer.draw_text(pen, x, y, mark.text, face, 90 if mark.upright else 0, ismath=False)
    elif isinstance(mark, Lines) and mark.segments:
        pen.set_foreground(mark.colour)
        pen.set_linewidth(mark.weight)
        pen.set_dashes(0, mark.dash or None)
        ends = [end for s in mark.segments for end in (s[:2], s[2:])]
        codes = [Path.MOVETO, Path.LINETO] * len(mark.segments)
        renderer.draw_path(pen, Path(ends, codes), to_pixels)
    elif isinstance(mark, Boxes) and mark.rects:
        pen.set_foreground(mark.edge or "none")
        pen.set_linewidth(mark.weight if mark.edge else 0)
        corners = [
            corner
            for r in mark.rects
            for corner in (r[:2], (r.right, r.y), (r.right, r.bottom), (r.x, r.bottom), r[:2])
        ]
        codes = [Path.MOVETO, *[Path.LINETO] * 3, Path.CLOSEPOLY] * len(mark.rects)
        fill = to_rgba(mark.fill) if mark.fill else None
        renderer.draw_path(pen, Path(corners, codes), to_pixels, fill)
    pen.restore()
