"""Pages as a PDF: vector drawings, and text that can be searched."""

from __future__ import annotations

from collections.abc import Iterable
from typing import BinaryIO

from reportlab.pdfbase.pdfmetrics import registerFont
from reportlab.pdfgen.canvas import Canvas

from moveleira_gui.drawing.fonts import font
from moveleira_gui.drawing.marks import BLACK, Boxes, Lines, Mark, Page, Text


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
    # By identity, with the marks held so that their id is not used again.
    forms: dict[int, tuple[str, object]] = {}
    for page in pages:
        canvas.setPageSize((page.width, page.height))
        _paint(canvas, page.marks, page.height)
        for x, y, marks in page.stamps:
            if id(marks) not in forms:
                forms[id(marks)] = f"S{len(forms)}", marks
                canvas.beginForm(forms[id(marks)][0])
                _paint(canvas, marks, page.height)
                canvas.endForm()
            canvas.saveState()
            canvas.translate(x, -y)
            canvas.doForm(forms[id(marks)][0])
            canvas.restoreState()
        canvas.showPage()
    canvas.save()


def _paint(canvas: Canvas, marks: Iterable[Mark], height: float) -> None:
    for mark in marks:
        if isinstance(mark, Text):
            _write(canvas, mark, height)
        elif isinstance(mark, Lines):
            _stroke(canvas, mark, height)
        else:
            _fill(canvas, mark, height)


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
