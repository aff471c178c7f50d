"""A pattern as a PNG for a workbook. Pillow paints its marks many times faster than a Figure."""

from __future__ import annotations

import io
from collections.abc import Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from functools import cache, lru_cache

from PIL import Image, ImageDraw, ImageFont

from moveleira_gui.drawing.fonts import ASCENT, LINE, font_file
from moveleira_gui.drawing.layout import Layout, LegendEntry, View
from moveleira_gui.drawing.lettering import TURNED, Lettering
from moveleira_gui.drawing.marks import (
    BLACK,
    WHITE,
    Boxes,
    Lines,
    Mark,
    Rect,
    Segment,
    Text,
    hatching,
    text_at,
)
from moveleira_gui.drawing.styles import SCREEN
from moveleira_gui.i18n import _
from moveleira_gui.shop.plan.work_order import Run
from moveleira_gui.shop.project.nouns import Project

_WIDTH = 560  # points
_TALLEST, _BAR_HEIGHT, _MARGIN, _LEGEND_LINE = 440, 32, 2, 14
_PIXELS = 1.6  # pixels per point


def pattern_pngs(project: Project, runs: Iterable[Run]) -> Iterator[bytes]:
    """Yield a PNG of each run's pattern with its legend.

    One is compressed on a second thread while the next is painted.
    """
    with ThreadPoolExecutor(1) as compressor:
        waiting: list[Future[bytes]] = []
        for run in runs:
            image = _picture(project, run)
            waiting.append(compressor.submit(_png, image))
            if len(waiting) > 1:
                yield waiting.pop(0).result()
        yield from (last.result() for last in waiting)


def _picture(project: Project, run: Run) -> Image.Image:
    kept = {offcut.node: "" for offcut in run.offcuts}
    layout = Layout(project, run.pattern, SCREEN, kept, above=run.set_up.patterns[1:])
    whole = layout.whole
    scale = min((_WIDTH - 2 * _MARGIN) / whole.length, _TALLEST / (whole.width or 1))
    bar_height = 0 if whole.width else _BAR_HEIGHT
    height = whole.width * scale + bar_height + 2 * _MARGIN
    view = View(_MARGIN, _MARGIN, scale, Rect(0, 0, _WIDTH, height), bar_height)
    legend, bottom = _legend(layout, height + _MARGIN)
    image = Image.new("RGB", (round(_WIDTH * _PIXELS), round(bottom * _PIXELS)), WHITE)
    canvas = ImageDraw.Draw(image)
    for mark in [*layout.marks(view), *Lettering(layout, view).marks, *legend]:
        _paint(canvas, mark)
    return image


def _png(image: Image.Image) -> bytes:
    content = io.BytesIO()
    # With a palette the file is a third of the size, and quicker to write.
    image.quantize(method=Image.Quantize.FASTOCTREE).save(content, "PNG", compress_level=2)
    return content.getvalue()


def _legend(layout: Layout, y: float) -> tuple[list[Mark], float]:
    """Return the marks of a legend that starts at height y, and the height at which it ends."""
    signs = [f"↔ {_('Grain')}"] if layout.has_grain else []
    if any(node.turned for node in layout.leaves):
        signs.append(f"{TURNED} {_('Turned')}")
    marks: list[Mark] = []
    x: float = _MARGIN
    entries: list[LegendEntry | str] = [*layout.legend(), *signs]
    for entry in entries:
        words, indent = (entry, 0) if isinstance(entry, str) else (entry.words, 15)
        if text_at(words, x + indent, y, 8).box.right > _WIDTH:
            x, y = _MARGIN, y + _LEGEND_LINE
        if not isinstance(entry, str):
            marks += _sample(entry, Rect(x, y + 1, 12, 7))
        marks.append(text := text_at(words, x + indent, y, 8))
        x = text.box.right + 10
    return marks, y + _LEGEND_LINE


def _sample(entry: LegendEntry, rect: Rect) -> list[Mark]:
    if entry.pen:
        return [Lines([(rect.x, rect.centre[1], rect.right, rect.centre[1])], *entry.pen)]
    stripes = hatching(rect, 3) if entry.hatched else []
    return [Boxes([rect], entry.fill, SCREEN.outline), Lines(stripes, 0.3, SCREEN.hatch)]


def _paint(canvas: ImageDraw.ImageDraw, mark: Mark) -> None:
    def pixels(*points: float) -> list[int]:
        return [round(point * _PIXELS) for point in points]

    if isinstance(mark, Text):
        mask = _letters(mark.text, mark.size, mark.bold, mark.upright)
        x, y, bottom = pixels(mark.box.x, mark.box.y, mark.box.bottom)
        canvas.bitmap((x, bottom - mask.height if mark.upright else y), mask, BLACK)
        return
    weight = max(round(mark.weight * _PIXELS), 1)
    if isinstance(mark, Boxes):
        for r in mark.rects:
            canvas.rectangle(pixels(r.x, r.y, r.right, r.bottom), mark.fill, mark.edge, weight)
    else:
        for segment in mark.segments:
            for stroke in _dashes(segment, mark.dash):
                canvas.line(pixels(*stroke), mark.colour, weight)


def _dashes(segment: Segment, dash: tuple[float, ...]) -> Iterator[Segment]:
    x, y, end_x, end_y = segment
    length = abs(complex(end_x - x, end_y - y))
    if not dash or not length:
        yield segment
        return
    dx, dy = (end_x - x) / length, (end_y - y) / length
    for k in range(int(length / sum(dash)) + 1):
        start = k * sum(dash)
        end = min(start + dash[0], length)
        yield x + start * dx, y + start * dy, x + end * dx, y + end * dy


@cache
def _font(size: float, bold: bool) -> ImageFont.FreeTypeFont:
    basic = ImageFont.Layout.BASIC
    return ImageFont.truetype(font_file(bold), size * _PIXELS, layout_engine=basic)


@lru_cache(maxsize=4096)
def _letters(text: str, size: float, bold: bool, upright: bool) -> Image.Image:
    """Render a text as a mask. It is cached, since a plan repeats a few texts many times."""
    font = _font(size, bold)
    mask = Image.new("L", (int(font.getlength(text)) + 1, int(LINE * size * _PIXELS) + 1))
    ImageDraw.Draw(mask).text((0, ASCENT * size * _PIXELS), text, 255, font, anchor="ls")
    return mask.transpose(Image.Transpose.ROTATE_90) if upright else mask
