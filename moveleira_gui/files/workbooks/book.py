"""Sheets that are ready to print and to filter. Every workbook is written through a `Book`."""

from __future__ import annotations

import datetime
import io
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import Cell
from openpyxl.styles import Alignment, Border, Font, NamedStyle, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.cell_range import CellRange
from openpyxl.worksheet.worksheet import Worksheet

from moveleira_gui.files.atomic import atomic_write
from moveleira_gui.files.notation import local_day_first
from moveleira_gui.i18n import _
from moveleira_gui.reports.report import Report, ReportColumn, plain

_FORMATS = {
    "text": "@",
    "code": "@",
    "plain": "General",
    "count": "#,##0",
    "length": "General",  # never grouped or rounded: 2.750 could be read as 2.75
    "number": "#,##0.00",
    "hours": "#,##0.00",
    "duration": "#,##0.00",
    "money": "#,##0.00",
    "percent": "0.0%",
    "progress": "0%",
}
_LINE = Side(style="thin", color="BBBBBB")
_WIDEST = 45  # characters; longer text wraps
_PORTRAIT = 95  # characters that fit across an upright A4
LINE_HEIGHT = 15  # points
# What XML cannot hold, and text that Excel would take for its own escape of such a character.
_UNWRITABLE = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")


class Book:
    """An Excel workbook that is being written, with the program's styles and page layout.

    Lengths are given in millimetres, and a column's title names its unit.
    """

    def __init__(self, title: str) -> None:
        self.title = title
        self.workbook = Workbook()
        self.workbook.remove(self.workbook.active)
        self.workbook.properties.creator = "Moveleira"
        self._styles: set[tuple[str, str]] = set()

    def sheet(self, name: str, *, landscape: bool = False) -> Worksheet:
        """Add and return an empty sheet, one A4 page wide, with the title and page numbers."""
        sheet = self.workbook.create_sheet(self._free_name(name))
        sheet.sheet_view.showGridLines = False
        sheet.sheet_properties.pageSetUpPr.fitToPage = True
        sheet.page_setup.paperSize = sheet.PAPERSIZE_A4
        sheet.page_setup.orientation = "landscape" if landscape else "portrait"
        sheet.page_setup.fitToHeight = 0
        sheet.page_margins.left = sheet.page_margins.right = 0.5
        sheet.page_margins.top = sheet.page_margins.bottom = 0.8
        sheet.oddHeader.left.text = _UNWRITABLE.sub(" ", self.title[:90]).replace("&", "&&")
        sheet.oddHeader.right.text = "&A"
        sheet.oddFooter.center.text = _("Page {page} of {pages}").format(page="&P", pages="&N")
        return sheet

    def add(
        self, report: Report, *, heading: Sequence[str] = (), notes: Sequence[str] = ()
    ) -> Worksheet:
        """Add a report as a sheet, with a frozen header that repeats on every page and filters."""
        columns, rows = report.columns, report.rows
        widths = [_width(c, [plain(row[k]) for row in rows]) for k, c in enumerate(columns)]
        sheet = self.sheet(report.title, landscape=sum(widths) > _PORTRAIT)
        for k, width in enumerate(widths, 1):
            sheet.column_dimensions[get_column_letter(k)].width = width
        for row, line in enumerate(heading, 1):
            self.paragraph(sheet, row, line, widths, "title" if row == 1 else "note")
        top = len(heading) + 2 if heading else 1
        last = self.block(sheet, top, report)
        sheet.row_dimensions[top].height = 2 * LINE_HEIGHT + 4
        sheet.freeze_panes = f"A{top + 1}"
        sheet.print_title_rows = f"{top}:{top}"
        sheet.auto_filter.ref = f"A{top}:{get_column_letter(len(columns))}{last}"
        if totals := report.totals():
            # The gap keeps the total out of the filter and of a sort.
            sheet.row_dimensions[last + 1].height = 4
            last += 2
            for k, (column, value) in enumerate(zip(columns, totals, strict=True), 1):
                self.put(sheet, last, k, value, column.style, "total")
        for row, line in enumerate(notes, last + 2):
            self.paragraph(sheet, row, line, widths)
        return sheet

    def block(self, sheet: Worksheet, top: int, report: Report) -> int:
        """Write a header and its rows from row `top` of any sheet, and return the last row."""
        for k, title in enumerate(report.titles, 1):
            self.put(sheet, top, k, title, look="header")
        for row, values in enumerate(report.rows, top + 1):
            for k, (column, value) in enumerate(zip(report.columns, values, strict=True), 1):
                self.put(sheet, row, k, plain(value), column.style)
        return top + len(report.rows)

    def paragraph(
        self, sheet: Worksheet, row: int, text: str, widths: Sequence[float], look: str = "note"
    ) -> None:
        """Write a title or a note in a row, across columns of these widths."""
        self.put(sheet, row, 1, text, look=look)
        if len(widths) > 1:
            # `merge_cells` compares with every earlier range, and restyles each covered cell.
            sheet.merged_cells.ranges.add(CellRange(None, 1, row, len(widths), row))
        scale = 1.4 if look == "title" else 1
        lines = 1 + int(len(text) * scale / sum(widths))
        sheet.row_dimensions[row].height = lines * LINE_HEIGHT * scale

    def put(
        self,
        sheet: Worksheet,
        row: int,
        column: int,
        value: Any,
        style: str = "text",
        look: str = "body",
    ) -> Cell:
        """Write one cell and return it. Text stays text, even if it starts like a formula."""
        cell = sheet.cell(row, column)
        if isinstance(value, str):
            style = "text"
            if value:
                cell.value = _UNWRITABLE.sub(lambda found: f"_x{ord(found[0]):04X}_", value)
                cell.data_type = "s"
        else:
            cell.value = value
            if isinstance(value, datetime.date):
                style = "moment" if isinstance(value, datetime.datetime) else "date"
            elif value is not None and style == "text":
                style = "length"
        cell.style = self.style(style, look)
        return cell

    def style(self, style: str, look: str = "body") -> str:
        """Return a style's name, making it if new. `look` is body, header, total, title or note."""
        name = f"Moveleira {look} {style}"
        if (style, look) not in self._styles:
            self._styles.add((style, look))
            self.workbook.add_named_style(_named_style(name, style, look))
        return name

    def save(self, path: Path) -> None:
        # openpyxl writes each sheet to a temporary file, which a full disk refuses too.
        with atomic_write(path) as file:
            content = io.BytesIO()
            self.workbook.save(content)
            file.write(content.getvalue())

    def _free_name(self, name: str) -> str:
        """Return a free sheet name. Excel takes 31 characters, forbids some, and ignores case."""
        allowed = re.sub(r"[\\/*?:\[\]\x00-\x1f]", " ", name)[:31].strip("' ") or "-"
        taken = {"history", *(title.lower() for title in self.workbook.sheetnames)}
        free, copy = allowed, 1
        while free.lower() in taken:
            copy += 1
            free = f"{allowed[:25]} ({copy})"
        return free


def _named_style(name: str, style: str, look: str) -> NamedStyle:
    day = "dd/mm/yyyy" if local_day_first() else "yyyy-mm-dd"
    formats = _FORMATS | {"date": day, "moment": f"{day} hh:mm"}
    named = NamedStyle(name, number_format=formats[style])
    bold = look in ("header", "total", "title")
    named.font = Font(name="Calibri", size=14 if look == "title" else 11, bold=bold)
    across = "center" if look == "header" else "left" if style == "text" else "right"
    indent = int(look in ("body", "total"))
    named.alignment = Alignment(across, "center", wrap_text=style == "text", indent=indent)
    named.border = Border()
    if look in ("body", "header", "total"):
        named.border = Border(left=_LINE, right=_LINE, top=_LINE, bottom=_LINE)
    if look in ("header", "total"):
        named.fill = PatternFill("solid", fgColor="E4E9EF")
    return named


def _width(column: ReportColumn, values: Sequence[Any]) -> float:
    """Return a column's width: room for its values, and its title on two lines by the filter."""
    title = max(len(column.title) // 2 + 2, *map(len, [*column.title.split(), ""])) + 4
    if column.style in ("number", "hours", "duration", "money", "percent", "progress"):
        values = [f"{v:,.2f}" if isinstance(v, int | float) else v for v in values]
    longest = max((len(str(value)) for value in values if value is not None), default=0)
    return max(title, min(1.1 * longest + 3 + (2 if column.total else 0), _WIDEST))
