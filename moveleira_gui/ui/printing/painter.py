"""Pages painted by Qt, for the preview and for a printer."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import cache

from PySide6.QtCore import QLineF, QMarginsF, QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import (
    QColor,
    QFont,
    QFontDatabase,
    QPageLayout,
    QPageSize,
    QPainter,
    QPainterPath,
    QPen,
)
from PySide6.QtPrintSupport import QPrinter

from moveleira_gui.drawing.fonts import font_file
from moveleira_gui.drawing.marks import BLACK, Lines, Mark, Page, Text
from moveleira_gui.drawing.paper import POINTS_PER_MM
from moveleira_gui.i18n import _, number
from moveleira_gui.shop.errors import InputError
from moveleira_gui.ui.printing.progress import Cancelled

_FONT_PIXELS = 100  # text is scaled down from this, so that no size is rounded
_ROUNDING = 3  # points by which a driver may round the paper's size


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
    """Paint a page with a painter whose unit is one point, 1/72 of an inch."""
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
            painter.rotate(-90 if mark.upright else 0)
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
    printer.setPageOrientation(QPageLayout.Orientation.Portrait)
    printer.setPageSize(QPageSize(QSizeF(page.width, page.height), QPageSize.Unit.Point))
    printer.setPageMargins(QMarginsF())
    return printer


def fit_paper(printer: QPrinter, page: Page) -> None:
    """Set the printer to the orientation in which its paper matches the page.

    If neither does, raise an InputError for labels, which are never scaled, and leave other pages
    upright.
    """

    def fits() -> bool:
        paper = printer.paperRect(QPrinter.Unit.Point)
        return max(abs(paper.width() - page.width), abs(paper.height() - page.height)) <= _ROUNDING

    ways = QPageLayout.Orientation
    for way in (printer.pageLayout().orientation(), ways.Landscape, ways.Portrait):
        printer.setPageOrientation(way)
        if fits():
            return
    if page.stamps:
        paper = printer.paperRect(QPrinter.Unit.Millimeter)
        text = _(
            "These labels need paper of {needed} mm, and the printer is set to {paper} mm. "
            "Choose that paper in the printer's properties."
        )
        needed = f"{page.width / POINTS_PER_MM:.0f} × {page.height / POINTS_PER_MM:.0f}"
        raise InputError(
            text.format(needed=needed, paper=f"{paper.width():.0f} × {paper.height():.0f}")
        )


def print_pages(printer: QPrinter, pages: Sequence[Page], report: Callable[[float], None]) -> None:
    """Print the pages and copies that the printer is set to, reporting the share that is done.

    A page is shrunk only if the paper is too small for it. A failure raises an InputError.
    """
    wanted = printer.pageRanges()
    chosen = [page for k, page in enumerate(pages, 1) if wanted.isEmpty() or wanted.contains(k)]
    chosen *= 1 if printer.supportsMultipleCopies() else printer.copyCount()
    fit_paper(printer, pages[0])
    painter, done = QPainter(), 0
    if not painter.begin(printer):
        raise InputError(_("The printer did not take the job. Check it, or save a PDF instead."))
    paper = printer.paperRect(QPrinter.Unit.Point)
    try:
        for done, page in enumerate(chosen, 1):
            width, height = paper.width() + _ROUNDING, paper.height() + _ROUNDING
            fit = min(1, width / page.width, height / page.height)
            painter.resetTransform()
            painter.scale(fit * printer.logicalDpiX() / 72, fit * printer.logicalDpiY() / 72)
            paint_page(painter, page)
            report(done / len(chosen))
            if done < len(chosen) and not printer.newPage():
                raise _failed(done, len(chosen))
    except Cancelled:
        if printer.abort():
            raise
        # On Windows, Qt cannot call a job back.
        text = _("No more pages are sent. Cancel those sent ({count}) in the printer's own queue.")
        raise InputError(text.format(count=number(done))) from None
    finally:
        has_ended = painter.end()
    if not has_ended or printer.printerState() == QPrinter.PrinterState.Error:
        raise _failed(done, len(chosen))


def _failed(page: int, pages: int) -> InputError:
    text = _("Printing failed at page {page} of {pages}. Check the printer, and print again.")
    return InputError(text.format(page=number(page), pages=number(pages)))
