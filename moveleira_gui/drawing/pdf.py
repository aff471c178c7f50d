"""Pages as a PDF: vector drawings, and text that can be searched.

A month has millions of marks, and the canvas's own methods take too long over each. So the marks
are written as the PDF's operators, and the canvas keeps the pages and the fonts.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterable
from functools import cache, lru_cache
from typing import BinaryIO

from reportlab import rl_config
from reportlab.lib.colors import toColor
from reportlab.pdfbase.pdfmetrics import registerFont
from reportlab.pdfgen.canvas import Canvas

from moveleira_gui.drawing.fonts import font
from moveleira_gui.drawing.marks import BLACK, Boxes, Lines, Mark, Page, Stamp, Text
from moveleira_gui.drawing.qr import Squares, dark_runs

_STAMPS_KEPT = 256
rl_config.useA85 = 0  # it would encode the compressed pages once more, as text


def write_pdf(file: BinaryIO, pages: Iterable[Page], title: str) -> None:
    """Write the pages as a PDF. The same pages always give the same bytes."""
    for bold in (False, True):
        registerFont(font(bold))
    canvas = Canvas(file, invariant=True, initialFontName=font(False).fontName)
    canvas.setTitle(title)
    canvas.setCreator("Moveleira")
    canvas.setAuthor("")
    canvas.setSubject("")
    # Labels only meet their backing sheet at full size.
    canvas.setViewerPreference("PrintScaling", "None")
    painter = _Painter(canvas)
    for page in pages:
        canvas.setPageSize((page.width, page.height))
        painter.paint(page.marks, page.height)
        for stamp in page.stamps:
            painter.stamp(stamp, page.height)
        canvas.showPage()
    canvas.save()


class _Painter:
    """A writer of marks on one document's canvas."""

    def __init__(self, canvas: Canvas) -> None:
        self._canvas, self._names = canvas, (f"S{k}" for k in itertools.count())
        self._shown = lru_cache(maxsize=20_000)(self._show)
        # The last stamps by identity, each with its form once it has come a second time. The marks
        # are held, so that their id is not used again.
        self._stamps: dict[int, tuple[object, str]] = {}

    def paint(self, marks: Iterable[Mark], height: float) -> None:
        self._canvas.addLiteral("\n".join(self._operators(mark, height) for mark in marks))

    def stamp(self, stamp: Stamp, height: float) -> None:
        """Paint a stamp's marks. Those that are repeated are stored once, as a form."""
        canvas, (seen, form) = self._canvas, self._stamps.pop(id(stamp.marks), (None, ""))
        if seen and not form:
            canvas.beginForm(form := next(self._names))
            self.paint(stamp.marks, height)
            canvas.endForm()
        self._stamps[id(stamp.marks)] = stamp.marks, form
        if len(self._stamps) > _STAMPS_KEPT:
            del self._stamps[next(iter(self._stamps))]
        canvas.addLiteral(f"q 1 0 0 1 {stamp.x:.2f} {-stamp.y:.2f} cm")
        if form:
            canvas.doForm(form)
        else:
            self.paint(stamp.marks, height)
        canvas.addLiteral("Q")

    def _operators(self, mark: Mark, height: float) -> str:
        if isinstance(mark, Text):
            (x, y), turn = mark.origin, "0 1 -1 0" if mark.upright else "1 0 0 1"
            shown = self._shown(mark.text, mark.size, mark.bold)
            return f"BT {turn} {x:.2f} {height - y:.2f} Tm{shown}"
        return _stroke(mark, height) if isinstance(mark, Lines) else _fill(mark, height)

    def _show(self, line: str, size: float, bold: bool) -> str:
        """Return the operators that show a line, from after its place to the end of its text."""
        text = self._canvas.beginText()
        text.setFont(font(bold).fontName, size)
        text.textLine(line)
        return str(text.getCode().partition(" Tm")[2])


@cache
def _rgb(colour: str) -> str:
    return " ".join(f"{share:.3f}" for share in toColor(colour).rgb())


def _stroke(mark: Lines, height: float) -> str:
    path = " ".join(
        [f"{x:.2f} {height - y:.2f} m {u:.2f} {height - v:.2f} l" for x, y, u, v in mark.segments]
    )
    dash = " ".join(map(str, mark.dash))
    return path and f"q {_rgb(mark.colour)} RG {mark.weight} w [{dash}] 0 d {path} S Q"


def _fill(mark: Boxes, height: float) -> str:
    if isinstance(rects := mark.rects, Squares):
        rows = enumerate(map(dark_runs, rects.matrix))
        path = " ".join([f"{a} {down} {b - a} 1 re" for down, runs in rows for a, b in runs])
        place = f"{rects.unit:.4f} 0 0 {-rects.unit:.4f} {rects.x:.2f} {height - rects.y:.2f}"
        return f"q {place} cm {path} f Q"
    path = " ".join([f"{x:.2f} {height - y - h:.2f} {w:.2f} {h:.2f} re" for x, y, w, h in rects])
    colours = f"{_rgb(mark.fill or BLACK)} rg {_rgb(mark.edge or BLACK)} RG"
    paint = "S" if not mark.fill else "B" if mark.edge else "f"
    return path and f"q {colours} {mark.weight} w {path} {paint} Q"
