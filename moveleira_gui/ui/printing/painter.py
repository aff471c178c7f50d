"""Pages painted by Qt, for the preview and for a printer."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import cache

from PySide6.QtCore import QLineF, QMarginsF, QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QFont, QFontDatabase, QPageSize, QPainter, QPainterPath, QPen
from PySide6.QtPrintSupport import QPrinter

from moveleira_gui.drawing.fonts import font_file
from moveleira_gui.drawing.marks import BLACK, Lines, Mark, Page, Text
from moveleira_gui.i18n import _
from moveleira_gui.shop.errors import InputError

_FONT_PIXELS = 100  # text is scaled down from this, so that no size is rounded


@cache
def _font(bold: bool) -> QFont:
    added = QFontDatabase.addApplicationFont(str(font_file(bold)))
    font = QFont(QFontDatabase.applicationFontFamilies(added))
    font.setBold(bold)
    font.setPixelSize(_FONT_PIXELS)
    font.setKerning(False)
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    return font


def paint_page(painter: QPainter, page: Page) -> None:
    """One unit of the painter is one point."""
    _paint(painter, page.marks)
    for x, y, marks in page.stamps:
        painter.translate(x, y)
        _paint(painter, marks)
        painter.translate(-x, -y)


def _paint(painter: QPainter, marks: Iterable[Mark]) -> None:
    for mark in marks:
        if isinstance(mark, Text):
            painter.save()
            painter.translate(*mark.origin)
            painter.rotate(-90 * mark.upright)
            painter.scale(mark.size / _FONT_PIXELS, mark.size / _FONT_PIXELS)
            painter.setPen(QColor(BLACK))
            painter.setFont(_font(mark.bold))
            painter.drawText(QPointF(0, 0), mark.text)
            painter.restore()
        elif isinstance(mark, Lines):
            pen = QPen(QColor(mark.colour), mark.weight, c=Qt.PenCapStyle.FlatCap)
            if mark.dash:
                pen.setDashPattern([length / mark.weight for length in mark.dash])
            painter.setPen(pen)
            painter.drawLines([QLineF(*segment) for segment in mark.segments])
        else:
            path = QPainterPath()
            path.setFillRule(Qt.FillRule.WindingFill)
            for rect in mark.rects:
                path.addRect(QRectF(*rect))
            if mark.fill:
                painter.fillPath(path, QColor(mark.fill))
            if mark.edge:
                painter.strokePath(path, QPen(QColor(mark.edge), mark.weight))


def printer_for(page: Page, title: str) -> QPrinter:
    printer = QPrinter(QPrinter.PrinterMode.HighResolution)
    printer.setDocName(title)
    printer.setFullPage(True)
    printer.setPageSize(QPageSize(QSizeF(page.width, page.height), QPageSize.Unit.Point))
    printer.setPageMargins(QMarginsF())
    return printer


def print_pages(printer: QPrinter, pages: Sequence[Page], report: Callable[[float], None]) -> None:
    """The pages and copies that the printer is set to; shrunk only if its paper is too small."""
    wanted = printer.pageRanges()
    chosen = [page for k, page in enumerate(pages, 1) if wanted.isEmpty() or wanted.contains(k)]
    chosen *= 1 if printer.supportsMultipleCopies() else printer.copyCount()
    painter = QPainter()
    if not painter.begin(printer):
        raise InputError(_("The printer did not take the job. Check it, or save a PDF instead."))
    paper = printer.paperRect(QPrinter.Unit.Point)
    try:
        for done, page in enumerate(chosen, 1):
            # A driver may round the paper's size, and labels must not shrink for that.
            fit = min(1, (paper.width() + 3) / page.width, (paper.height() + 3) / page.height)
            painter.resetTransform()
            painter.scale(fit * printer.logicalDpiX() / 72, fit * printer.logicalDpiY() / 72)
            paint_page(painter, page)
            report(done / len(chosen))
            if done < len(chosen):
                printer.newPage()
    except BaseException:
        printer.abort()
        raise
    finally:
        painter.end()
