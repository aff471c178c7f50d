"""Each pattern with its picture, its sheets and cycles, and its pieces."""

from __future__ import annotations

import io

from openpyxl.drawing.image import Image
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.pagebreak import Break
from openpyxl.worksheet.worksheet import Worksheet

from moveleira_gui.drawing.picture import pattern_pngs
from moveleira_gui.files.workbooks.book import LINE_HEIGHT, Book
from moveleira_gui.i18n import _
from moveleira_gui.reports.captions import cycle_count, stacks_in_words, stock_size
from moveleira_gui.reports.pattern import pieces_and_offcuts
from moveleira_gui.shop.plan.work_order import Run, WorkOrder
from moveleira_gui.shop.project.nouns import Project

_WIDTHS = (46, 18, 16, 14, 14)  # characters
_PICTURE_WIDTH = 750  # pixels: just inside those columns
_POINTS_PER_PIXEL = 0.75
_ROWS_ON_A_PAGE = 52


def add_patterns(book: Book, work: WorkOrder, name: str = "") -> None:
    """Add a sheet with each pattern's picture and pieces. Page breaks fall between patterns.

    Only a pattern that is longer than a page is split.
    """
    sheet = book.sheet(name or _("Drawings"))
    for k, width in enumerate(_WIDTHS, 1):
        sheet.column_dimensions[get_column_letter(k)].width = width
    top = page_top = 1
    for run, png in zip(work.runs, pattern_pngs(work.project, work.runs), strict=True):
        last = _add_run(book, sheet, top, work.project, run, png)
        if last - page_top >= _ROWS_ON_A_PAGE and top > page_top:
            sheet.row_breaks.append(Break(id=top - 1))
            page_top = top
        top = last + 2


def _add_run(book: Book, sheet: Worksheet, top: int, project: Project, run: Run, png: bytes) -> int:
    stock = project.stock[run.pattern.stock]
    title = _("Pattern {number}").format(number=run.number)
    book.paragraph(sheet, top, f"{title} · {run.material}", _WIDTHS, "title")
    facts = [", ".join(layer.pattern.stock for layer in run.layers), stock_size(stock)]
    facts.append(stacks_in_words(project, run))
    facts.append(cycle_count(len(run.stacks)))
    book.paragraph(sheet, top + 1, " · ".join(facts), _WIDTHS)

    picture = Image(io.BytesIO(png))
    picture.width, picture.height = _PICTURE_WIDTH, picture.height * _PICTURE_WIDTH / picture.width
    sheet.add_image(picture, f"A{top + 2}")
    below = top + 3 + int(picture.height * _POINTS_PER_PIXEL / LINE_HEIGHT)
    for row in range(top + 2, below):
        sheet.row_dimensions[row].height = LINE_HEIGHT

    return book.block(sheet, below, pieces_and_offcuts(project, run))
