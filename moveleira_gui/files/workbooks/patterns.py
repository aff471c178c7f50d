"""Each pattern with its picture, its sheets and cycles, and its pieces."""

from __future__ import annotations

import io
from typing import Any

from openpyxl.drawing.image import Image
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.pagebreak import Break
from openpyxl.worksheet.worksheet import Worksheet

from moveleira_gui.drawing.captions import cycle_count, stack_sum, stock_size
from moveleira_gui.drawing.picture import pattern_pngs
from moveleira_gui.files.workbooks.book import LINE_HEIGHT, Book, Column, in_mm
from moveleira_gui.i18n import _
from moveleira_gui.shop.lengths import to_mm
from moveleira_gui.shop.project import Project
from moveleira_gui.shop.work_order import Run, WorkOrder

_WIDTHS = (46, 18, 16, 14, 14)  # characters
_PICTURE_WIDTH = 750  # pixels: just inside those columns
_POINTS_PER_PIXEL = 0.75
_ROWS_ON_A_PAGE = 52


def add_patterns(book: Book, work: WorkOrder, name: str = "") -> None:
    """No page break falls inside a pattern that fits on one page."""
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
    pattern, stock = run.pattern, project.stock[run.pattern.stock]
    title = _("Pattern {number}").format(number=run.number)
    book.paragraph(sheet, top, f"{title} · {run.material}", _WIDTHS, "title")
    facts = [stock.id, stock_size(stock), stack_sum(run.stacks, not stock.width)]
    facts.append(cycle_count(len(run.stacks)))
    book.paragraph(sheet, top + 1, " · ".join(facts), _WIDTHS)

    picture = Image(io.BytesIO(png))
    picture.width, picture.height = _PICTURE_WIDTH, picture.height * _PICTURE_WIDTH / picture.width
    sheet.add_image(picture, f"A{top + 2}")
    below = top + 3 + int(picture.height * _POINTS_PER_PIXEL / LINE_HEIGHT)
    for row in range(top + 2, below):
        sheet.row_dimensions[row].height = LINE_HEIGHT

    columns = [Column(_("Part")), in_mm(_("Length")), in_mm(_("Width"))]
    columns.append(Column(_("Per sheet") if stock.width else _("Per bar"), "count"))
    columns.append(Column(_("Total"), "count"))
    rows: list[list[Any]] = []
    for part_id, each in pattern.per_sheet.items():
        part = project.parts[part_id]
        size = [to_mm(part.length), to_mm(part.width) or None]
        rows.append([part.label, *size, each, each * pattern.count])
    for kept in run.offcuts:
        size = [to_mm(kept.node.length), to_mm(kept.node.width) or None]
        rows.append([f"{_('Offcut')} {kept.code}", *size, 1, kept.quantity])
    return book.block(sheet, below, columns, rows)
