"""What calamine does not tell of a workbook: its extent, bad formulas, hidden and struck rows.

The extent must be known first, since calamine sets memory aside for every cell within it.
"""

from __future__ import annotations

import html
import io
import posixpath
import re
import zipfile
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.etree import ElementTree
from xml.parsers import expat

from moveleira_gui.files.lists.grid import MAX_UNPACKED_MEGABYTES, Valueless, check_extent
from moveleira_gui.i18n import _
from moveleira_gui.shop.errors import InputError

Place = tuple[int, int]  # row and column, from 0

_CELL = rb'<c r="([A-Z]+)(\d+)"'
_FILLED = re.compile(_CELL + rb"[^>/]*>(?!</c>)")
_FAR_RIGHT = re.compile(rb'<c r="([A-Z]{2,3})\d+"[^>/]*>(?!</c>)')
_FORMULA = re.compile(_CELL + rb"([^>/]*)>\s*<f[^>]*?(?:/>|>([^<]*)</f>)\s*(?:<v>([^<]*))?")
_ERROR = re.compile(_CELL + rb'[^>/]* t="e"[^>/]*>.*?<v>([^<]*)', re.DOTALL)
_STYLED = re.compile(_CELL + rb'[^>/]*? s="(\d+)"[^>/]*>(?!</c>)')
_HIDDEN = re.compile(rb'<row r="(\d+)"[^>]* hidden="(?:1|true)"')


@dataclass
class Survey:
    valueless: dict[Place, Valueless] = field(default_factory=dict)
    merged: list[tuple[Place, Place]] = field(default_factory=list)
    hidden_rows: set[int] = field(default_factory=set)
    struck: Counter[int] = field(default_factory=Counter)  # cells with a line through, by row

    @property
    def struck_rows(self) -> set[int]:
        """One such cell is more likely an old value beside its correction."""
        return {row for row, cells in self.struck.items() if cells > 1}


def survey(archive: zipfile.ZipFile) -> dict[str, Survey]:
    """Of each sheet of an .xlsx, .xlsm or .ods file. Raises InputError past the limits."""
    if sum(entry.file_size for entry in archive.infolist()) > MAX_UNPACKED_MEGABYTES * 2**20:
        message = _("Unpacked, the workbook is larger than {most} MB.")
        raise InputError(message.format(most=MAX_UNPACKED_MEGABYTES))
    if "content.xml" in archive.namelist():
        return _OpenDocument(archive).surveys
    workbook = archive.read("xl/workbook.xml")
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    # Libraries that cannot calculate write 0 as every formula's value, and set this mark.
    uncalculated = b'fullCalcOnLoad="1"' in workbook
    struck = _struck_styles(archive)
    surveys = {}
    for sheet in ElementTree.fromstring(workbook).iterfind(".//{*}sheet"):
        link = next((value for key, value in sheet.items() if key.endswith("}id")), None)
        path = posixpath.normpath(posixpath.join("xl", targets[link])).lstrip("/")
        surveys[sheet.get("name", "")] = _survey_xlsx(archive, path, uncalculated, struck)
    return surveys


def survey_xls(content: bytes) -> dict[str, Survey]:
    """Of each sheet of an old .xls file, whose format itself limits the extent."""
    import xlrd

    surveys = {}
    with xlrd.open_workbook(
        file_contents=content,
        formatting_info=True,
        ragged_rows=True,
        ignore_workbook_corruption=True,
        logfile=io.StringIO(),
    ) as book:
        struck = [book.font_list[style.font_index].struck_out for style in book.xf_list]
        for sheet in book.sheets():
            found = surveys[sheet.name] = Survey()
            found.hidden_rows = {k + 1 for k, row in sheet.rowinfo_map.items() if row.hidden}
            for row in range(sheet.nrows):
                for column, kind in enumerate(sheet.row_types(row)):
                    if struck[sheet.cell_xf_index(row, column)] and sheet.cell_value(row, column):
                        found.struck[row + 1] += 1
                    if kind == xlrd.XL_CELL_ERROR:
                        error = xlrd.error_text_from_code.get(sheet.cell_value(row, column))
                        found.valueless[row, column] = Valueless(error or "#VALUE!")
    return surveys


def _struck_styles(archive: zipfile.ZipFile) -> set[bytes]:
    xml = archive.read("xl/styles.xml") if "xl/styles.xml" in archive.namelist() else b""
    if b"strike" not in xml:
        return set()
    styles = ElementTree.fromstring(xml)
    fonts = {
        str(k)
        for k, font in enumerate(styles.iterfind("{*}fonts/{*}font"))
        if any(mark.get("val") not in ("0", "false") for mark in font.iterfind("{*}strike"))
    }
    formats = enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
    return {b"%d" % k for k, each in formats if each.get("fontId") in fonts}


def _survey_xlsx(
    archive: zipfile.ZipFile, path: str, uncalculated: bool, struck: set[bytes]
) -> Survey:
    found, rows, columns = Survey(), 0, 26
    for xml in _whole_rows(archive, path):
        end = xml.rfind(b"</c>")
        if end < 0:  # only formatting
            continue
        if last := _FILLED.match(xml, xml.rfind(b"<c ", 0, end)):
            rows = max(rows, int(last[2]))
        else:
            rows = max([rows, *(int(row) for _column, row in _FILLED.findall(xml))])
        columns = max([columns, *(_column(name) + 1 for name in set(_FAR_RIGHT.findall(xml)))])
        check_extent(rows, columns)
        for column, row, marks, formula, value in _FORMULA.findall(xml) if b"<f" in xml else ():
            if (not value and b't="str"' not in marks) or (uncalculated and value == b"0"):
                text = "=" + html.unescape(formula.decode(errors="replace"))
                found.valueless[int(row) - 1, _column(column)] = Valueless(text)
        for column, row, value in _ERROR.findall(xml) if b't="e"' in xml else ():
            found.valueless[int(row) - 1, _column(column)] = Valueless(value.decode("latin-1"))
        styled = _STYLED.findall(xml) if struck else ()
        found.struck.update(int(row) for _column, row, style in styled if style in struck)
        found.hidden_rows.update(map(int, _HIDDEN.findall(xml) if b" hidden=" in xml else ()))
    return found


def _whole_rows(archive: zipfile.ZipFile, path: str) -> Iterator[bytes]:
    """The sheet's XML in pieces that end between rows, without a namespace's prefix."""
    rest = b""
    with archive.open(path) as file:
        while piece := file.read(1 << 22):
            xml = rest + piece
            if re.search(rb"<\w+:(?:row|worksheet) ", xml[:2000]):
                xml = re.sub(rb"<(/?)\w+:", rb"<\1", xml)
            cut = xml.rfind(b"<row ")
            cut = cut if cut > 0 else len(xml)
            yield xml[:cut]
            rest = xml[cut:]
    yield rest


def _column(letters: bytes) -> int:
    index = 0
    for letter in letters:
        index = 26 * index + letter - ord("A") + 1
    return index - 1


class _OpenDocument:
    """Rows and cells carry no address here, only how many times they repeat."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self.surveys: dict[str, Survey] = {}
        self.sheet = Survey()
        self.row = self.next_row = self.column = self.columns = 0
        self.hidden = False
        parser = expat.ParserCreate()
        parser.StartElementHandler = self._start
        with archive.open("content.xml") as file:
            parser.ParseFile(file)

    def _start(self, tag: str, marks: dict[str, str]) -> None:
        if tag in ("table:table-cell", "table:covered-table-cell"):
            self._cell(marks)
        elif tag == "table:table-row":
            self.row, self.column = self.next_row, 0
            self.next_row += int(marks.get("table:number-rows-repeated", 1))
            self.hidden = marks.get("table:visibility", "visible") != "visible"
        elif tag == "table:table":
            self.sheet = self.surveys[marks.get("table:name", "")] = Survey()
            self.next_row = self.columns = 0

    def _cell(self, marks: dict[str, str]) -> None:
        row, column = self.row, self.column
        self.column += int(marks.get("table:number-columns-repeated", 1))
        has_value = "office:value-type" in marks
        if not has_value and "table:formula" not in marks:
            return
        self.columns = max(self.columns, self.column)
        check_extent(self.next_row, self.columns)
        if self.hidden:
            self.sheet.hidden_rows.update(range(row + 1, self.next_row + 1))
        if marks.get("calcext:value-type") == "error":
            self.sheet.valueless[row, column] = Valueless("#VALUE!")
        if (span := int(marks.get("table:number-rows-spanned", 1))) > 1:
            self.sheet.merged.append(((row, column), (row + span - 1, column)))
