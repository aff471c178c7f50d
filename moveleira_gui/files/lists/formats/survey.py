"""What calamine does not tell of a workbook: its extent, bad formulas, formats and hidden rows.

The extent must be known first, since calamine sets memory aside for every cell within it.
"""

from __future__ import annotations

import io
import posixpath
import re
import zipfile
from collections import Counter
from dataclasses import dataclass, field
from functools import cache
from typing import IO

from openpyxl.utils import column_index_from_string

from moveleira_gui.files.lists.formats.safe_xml import Attributes, parse
from moveleira_gui.files.lists.grid import (
    MAX_COLUMNS,
    MAX_UNPACKED_MEGABYTES,
    Valueless,
    check_extent,
)
from moveleira_gui.files.notation import UNIT_NAMES, fold
from moveleira_gui.i18n import _
from moveleira_gui.shop.errors import InputError

Place = tuple[int, int]  # row and column, from 0
_SPAN = re.compile(r"([A-Z]{1,3})([1-9]\d*):[A-Z]+(\d+)")


@dataclass
class Survey:
    """What one sheet holds beyond its values: bad formulas, formats, merged and hidden cells."""

    valueless: dict[Place, Valueless] = field(default_factory=dict)
    shown_as: dict[Place, str] = field(default_factory=dict)  # a unit, or a code's zeros
    # calamine gives these for only some formats, and in ways that differ between its releases.
    merged: list[tuple[Place, Place]] = field(default_factory=list)
    hidden_rows: set[int] = field(default_factory=set)
    struck: Counter[int] = field(default_factory=Counter)  # cells with a line through, by row

    @property
    def struck_rows(self) -> set[int]:
        """Return the rows with several cells struck through. One is likely a corrected value."""
        return {row for row, cells in self.struck.items() if cells > 1}

    def note_style(self, place: Place, is_struck: bool, number_format: str) -> None:
        self.struck[place[0] + 1] += is_struck
        if shown := _shown_as(number_format):
            self.shown_as[place] = shown


@cache
def _shown_as(number_format: str) -> str:
    """Return what a format adds to a number: the unit of `0 "cm"`, or the zeros of `00000`."""
    first = number_format.partition(";")[0]
    if re.fullmatch("00+", first):
        return first
    words = "".join(a or b for a, b in re.findall(r'"([^"]*)"|\\(.)', first))
    return UNIT_NAMES.get(fold(words).rstrip("."), "")


class _Archive:
    """A zip file whose names are matched as calamine does, whatever their case and slashes."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        self.entries = {self._key(entry.filename): entry for entry in archive.infolist()}

    def open(self, name: str) -> IO[bytes]:
        return self._archive.open(self.entries[self._key(name)])

    def elements(self, name: str) -> list[tuple[str, Attributes]]:
        found: list[tuple[str, Attributes]] = []
        if name in self.entries:
            with self.open(name) as file:
                parse(file, lambda tag, attributes: found.append((tag, attributes)))
        return found

    @staticmethod
    def _key(name: str) -> str:
        return posixpath.normpath(name.replace("\\", "/")).lstrip("/").lower()


def survey(file: zipfile.ZipFile) -> dict[str, Survey]:
    """Return a survey of each sheet of an .xlsx, .xlsm or .ods file, by the sheet's name.

    A file beyond the limits of size raises an InputError.
    """
    if sum(entry.file_size for entry in file.infolist()) > MAX_UNPACKED_MEGABYTES * 2**20:
        message = _(
            "Unpacked, the workbook is larger than {most} MB. Copy only the list to a new file."
        )
        raise InputError(message.format(most=MAX_UNPACKED_MEGABYTES))
    archive = _Archive(file)
    if "content.xml" in archive.entries:
        return _OpenDocument(archive).surveys
    if not (workbook := archive.elements("xl/workbook.xml")):
        raise KeyError("xl/workbook.xml")
    links = {
        m.get("Id"): m.get("Target", "")
        for _tag, m in archive.elements("xl/_rels/workbook.xml.rels")
    }
    # Libraries that cannot calculate write 0 as every formula's value, and set this mark.
    uncalculated = any(
        attributes.get("fullCalcOnLoad") in ("1", "true") for _tag, attributes in workbook
    )
    styles, surveys = _styles(archive), {}
    for attributes in (attributes for tag, attributes in workbook if tag == "sheet"):
        target = links[next(value for key, value in attributes.items() if key.endswith(":id"))]
        with archive.open(
            target if target.startswith("xl/") else posixpath.join("xl", target)
        ) as xml:
            surveys[attributes.get("name", "")] = _Worksheet(xml, styles, uncalculated).found
    return surveys


def survey_xls(content: bytes) -> dict[str, Survey]:
    """Return a survey of each sheet of an old .xls file, whose format itself limits its size."""
    import xlrd

    surveys = {}
    with xlrd.open_workbook(
        file_contents=content,
        formatting_info=True,
        ragged_rows=True,
        ignore_workbook_corruption=True,
        logfile=io.StringIO(),
    ) as book:
        formats = {key: each.format_str for key, each in book.format_map.items()}
        styles = [
            (bool(book.font_list[style.font_index].struck_out), formats.get(style.format_key, ""))
            for style in book.xf_list
        ]
        for sheet in book.sheets():
            found = surveys[sheet.name] = Survey()
            found.hidden_rows = {k + 1 for k, row in sheet.rowinfo_map.items() if row.hidden}
            found.merged = [
                ((top, left), (end - 1, left)) for top, end, left, _end in sheet.merged_cells
            ]
            for row in range(sheet.nrows):
                for column, kind in enumerate(sheet.row_types(row)):
                    if sheet.cell_value(row, column):
                        found.note_style((row, column), *styles[sheet.cell_xf_index(row, column)])
                    if kind == xlrd.XL_CELL_ERROR:
                        error = xlrd.error_text_from_code.get(sheet.cell_value(row, column))
                        found.valueless[row, column] = Valueless(error or "#VALUE!")
    return surveys


def _styles(archive: _Archive) -> dict[str, tuple[bool, str]]:
    """Return, for each style that matters, whether it is struck through and its number format."""
    formats, fonts, styles, within = {}, list[bool](), list[tuple[bool, str]](), ""
    for tag, attributes in archive.elements("xl/styles.xml"):
        if tag in ("numFmts", "fonts", "fills", "cellStyleXfs", "cellXfs", "dxfs"):
            within = tag
        elif (within, tag) == ("numFmts", "numFmt"):
            formats[attributes.get("numFmtId")] = attributes.get("formatCode", "")
        elif (within, tag) == ("fonts", "font"):
            fonts.append(False)
        elif (within, tag) == ("fonts", "strike"):
            fonts[-1] = attributes.get("val") not in ("0", "false")
        elif (within, tag) == ("cellXfs", "xf"):
            styles.append(
                (
                    any(fonts[int(attributes.get("fontId", 0)) :][:1]),
                    formats.get(attributes.get("numFmtId"), ""),
                )
            )
    return {str(k): style for k, style in enumerate(styles) if style[0] or _shown_as(style[1])}


class _Worksheet:
    """The surveyor of an .xlsx sheet. A row or cell with no address follows the one before it."""

    def __init__(
        self, xml: IO[bytes], styles: dict[str, tuple[bool, str]], uncalculated: bool
    ) -> None:
        self.found, self._styles, self._uncalculated = Survey(), styles, uncalculated
        self._row, self._column, self._columns, self._tag = -1, -1, 0, ""
        self._cell: Attributes = {}
        self._texts: dict[str, str] = {}  # within the cell, by tag
        parse(xml, self._start, self._end, self._text)

    def _start(self, tag: str, attributes: Attributes) -> None:
        self._tag = tag
        if tag == "c":
            letters = attributes.get("r", "").rstrip("0123456789")
            self._cell, self._texts = attributes, {}
            self._column = column_index_from_string(letters) - 1 if letters else self._column + 1
        elif tag == "row":
            self._row, self._column = int(attributes.get("r", self._row + 2)) - 1, -1
            if attributes.get("hidden") in ("1", "true"):
                self.found.hidden_rows.add(self._row + 1)
        elif tag == "mergeCell" and (span := _SPAN.fullmatch(attributes.get("ref", ""))):
            left = column_index_from_string(span[1]) - 1
            self.found.merged.append(((int(span[2]) - 1, left), (int(span[3]) - 1, left)))
        else:
            self._texts[tag] = ""

    def _text(self, text: str) -> None:
        if self._tag in ("f", "v"):
            self._texts[self._tag] += text

    def _end(self, tag: str) -> None:
        self._tag = ""
        if tag != "c" or not self._texts:
            return
        cell, value = self._cell, self._texts.get("v")
        row = int(cell["r"].lstrip("ABCDEFGHIJKLMNOPQRSTUVWXYZ")) - 1 if "r" in cell else self._row
        place, self._columns = (row, self._column), max(self._columns, self._column + 1)
        check_extent(max(row, self._row) + 1, self._columns)
        is_unsaved = (not value and cell.get("t") != "str") or (self._uncalculated and value == "0")
        if cell.get("t") == "e":
            self.found.valueless[place] = Valueless(value or "#VALUE!")
        elif "f" in self._texts and is_unsaved:
            self.found.valueless[place] = Valueless("=" + self._texts["f"])
        if style := self._styles.get(cell.get("s", "0")):
            self.found.note_style(place, *style)


class _OpenDocument:
    """The surveyor of an .ods file, whose rows and cells have repeat counts and no addresses."""

    def __init__(self, archive: _Archive) -> None:
        self.surveys: dict[str, Survey] = {}
        self.sheet = Survey()
        self.row = self.next_row = self.column = self.columns = 0
        self.hidden, self.row_style, self.style, self.tag = False, "", "", ""
        self.struck: set[str] = set()
        self.formats: dict[str, str] = {}  # by style, written as Excel would
        self.column_styles: list[str] = []
        for name in (name for name in ("styles.xml", "content.xml") if name in archive.entries):
            with archive.open(name) as file:
                parse(file, self._start, text=self._text)

    def _start(self, tag: str, attributes: Attributes) -> None:
        self.tag, default = tag, attributes.get("table:default-cell-style-name", "")
        if tag in ("table-cell", "covered-table-cell"):
            self._cell(attributes)
        elif tag == "table-row":
            self.row, self.column, self.row_style = self.next_row, 0, default
            self.next_row += int(attributes.get("table:number-rows-repeated", 1))
            self.hidden = attributes.get("table:visibility", "visible") != "visible"
        elif tag == "table-column" and len(self.column_styles) < MAX_COLUMNS:
            times = int(attributes.get("table:number-columns-repeated", 1))
            self.column_styles += [default] * min(times, MAX_COLUMNS)
        elif tag == "table":
            self.sheet = self.surveys[attributes.get("table:name", "")] = Survey()
            self.next_row, self.columns, self.column_styles = 0, 0, []
        elif "style:name" in attributes:
            self.style = attributes["style:name"]
            self.formats[self.style] = self.formats.get(
                attributes.get("style:data-style-name", ""), ""
            )
        elif tag == "number" and not int(attributes.get("number:decimal-places", 0)):
            self.formats[self.style] = "0" * min(
                int(attributes.get("number:min-integer-digits", 1)), 30
            )
        elif attributes.get("style:text-line-through-style", "none") != "none":
            self.struck.add(self.style)

    def _text(self, text: str) -> None:
        if self.tag == "text" and text.strip():
            self.formats[self.style] = f'0"{text}"'

    def _cell(self, attributes: Attributes) -> None:
        row, column = self.row, self.column
        self.column += int(attributes.get("table:number-columns-repeated", 1))
        has_value = "office:value-type" in attributes
        if not has_value and "table:formula" not in attributes:
            return
        self.columns = max(self.columns, self.column)
        check_extent(self.next_row, self.columns)
        style = attributes.get("table:style-name") or self.row_style
        for each in range(column, self.column):
            own = style or "".join(self.column_styles[each : each + 1])
            for repeat in range(row, self.next_row) if own else ():
                self.sheet.note_style((repeat, each), own in self.struck, self.formats.get(own, ""))
        if self.hidden:
            self.sheet.hidden_rows.update(range(row + 1, self.next_row + 1))
        if attributes.get("calcext:value-type") == "error":
            self.sheet.valueless[row, column] = Valueless("#VALUE!")
        if (span := int(attributes.get("table:number-rows-spanned", 1))) > 1:
            self.sheet.merged.append(((row, column), (row + span - 1, column)))
