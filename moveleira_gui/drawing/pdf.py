"""Pages as a PDF: vector drawings, and text that can be searched."""

from __future__ import annotations

from collections.abc import Iterable
from typing import BinaryIO

from reportlab.pdfbase.pdfmetrics import registerFont
from reportlab.pdfgen.canvas import Canvas

from moveleira_gui.drawing.fonts import font
from moveleira_gui.drawing.marks import BLACK, Boxes, Lines, Page, Text


def write_pdf(file: BinaryIO, pages: Iterable[Page], title: str) -> None:
    """The same pages always give the same bytes."""
    for bold in (False, True):
        registerFont(font(bold))
    canvas = Canvas(file, invariant=True, initialFontName=font(False).fontName)
    canvas.setTitle(title)
    canvas.setCreator("Moveleira")
    canvas.setAuthor("")
    canvas.setSubject("")
    # Labels only meet their backing sheet at full size.
    canvas.setViewerPreference("PrintScaling", "None")
    for page in pages:
        canvas.setPageSize((page.width, page.height))
        for mark in page.marks:
            if isinstance(mark, Text):
                _write(canvas, mark, page.height)
            elif isinstance(mark, Lines):
                _stroke(canvas, mark, page.height)
            else:
                _fill(canvas, mark, page.height)
        canvas.showPage()
    canvas.save()


def _write(canvas: Canvas, mark: Text, height: float) -> None:
    x, y = mark.origin
    text = canvas.beginText(x, height - y)
    if mark.upright:
        text.setTextTransform(0, 1, -1, 0, x, height - y)
    text.setFont(font(mark.bold).fontName, mark.size)
    text.textLine(mark.text)
    canvas.drawText(text)


def _stroke(canvas: Canvas, mark: Lines, height: float) -> None:
    if mark.segments:
        canvas.setStrokeColor(mark.colour)
        canvas.setLineWidth(mark.weight)
        canvas.setDash(list(mark.dash))
        canvas.lines([(x, height - y, u, height - v) for x, y, u, v in mark.segments])
        canvas.setDash([])


def _fill(canvas: Canvas, mark: Boxes, height: float) -> None:
    if not mark.rects:
        return
    canvas.setFillColor(mark.fill or BLACK)
    canvas.setStrokeColor(mark.edge or BLACK)
    canvas.setLineWidth(mark.weight)
    # A QR code has hundreds of rectangles, and the canvas's own paths are slow to build.
    path = (
        f"{r.x:.2f} {height - r.bottom:.2f} {r.width:.2f} {r.height:.2f} re" for r in mark.rects
    )
    paint = "S" if not mark.fill else "B" if mark.edge else "f"
    canvas.addLiteral(f"{' '.join(path)} {paint}")
    canvas.setFillColor(BLACK)
