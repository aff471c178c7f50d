"""A file as sheets of cells, whatever its format, and the limits on its size."""

from __future__ import annotations

import datetime
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache

from moveleira_gui.files.notation import fold, parse_date, parse_length, split_unit, tidy
from moveleira_gui.i18n import _, ngettext, number
from moveleira_gui.shop.errors import InputError
from moveleira_gui.shop.project.validation import MAX_ROWS
from moveleira_gui.shop.project.values import BadValue, refuse

MAX_COLUMNS = 16_384  # as in Excel
MAX_CELLS = 12_000_000  # rows times columns, up to the last value
MAX_UNPACKED_MEGABYTES = 500

Cell = str | float | datetime.date  # an empty cell is ""
_MEASURE = r"[-+~≈]? ?[.,]?\d[\d.,/ '\"-]*(?:e[-+]?\d+)? ?(?:mm|cm|m|in|ft|pol|\")?\.?"
_NUMERIC = re.compile(rf"{_MEASURE}(?: ?[x*] ?{_MEASURE}){{0,2}}")


class Valueless(str):
    """A formula that has no saved value, or whose value is an error such as #REF!."""

    def fault(self) -> BadValue:
        """Return the error that tells the user what is wrong with this formula."""
        if self.startswith("="):
            message = _(
                "the formula “{value}” has no saved value: open the file in Excel and save it"
            )
            return refuse(message, self)
        return refuse(_("the formula gives the error {value}: correct it, or type the value"), self)


@dataclass
class Sheet:
    """One sheet of a workbook, or a whole text file, as rows of cells."""

    name: str  # empty for a text file
    rows: list[list[Cell]]
    hidden: bool = False
    hidden_rows: set[int] = field(default_factory=set)  # counted from 1, as Excel shows them
    struck_rows: set[int] = field(default_factory=set)  # with a line through several cells
    separator: str = ""
    header: list[str] = field(default_factory=list)  # of a file that was not written as a table


@dataclass
class Source:
    """A file or pasted text as sheets of cells, with what was noticed while opening it."""

    name: str
    sheets: list[Sheet]
    notes: list[str] = field(default_factory=list)
    losses: dict[str, str] = field(default_factory=dict)  # what could not be read, by question
    is_ptx: bool = False  # its one sheet holds the records of a saw file
    kerf: float | None = None  # in millimetres, if the file states it
    folder: str = ""  # empty for pasted cells
    modified: float = 0  # when the file was written, in seconds since 1970
    digest: str = ""  # of its content


def check_extent(rows: int, columns: int) -> None:
    """Raise an InputError if a sheet of so many rows and columns is too large to read."""
    if rows > MAX_ROWS:
        message = _(
            "The list goes on to row {row} or beyond, and at most {most} rows are read. "
            "Delete any stray rows below it, or split it."
        )
        raise InputError(message.format(row=number(rows), most=number(MAX_ROWS)))
    if columns > MAX_COLUMNS:
        raise InputError(
            _(
                "A row has more than {most} columns. Check that each part has a row of its own."
            ).format(most=number(MAX_COLUMNS))
        )
    if rows * columns > MAX_CELLS:
        message = _(
            "The list spans {rows} rows and {columns} columns: more than {most} cells. "
            "Copy only the list to a new file."
        )
        figures = {"rows": number(rows), "columns": number(columns), "most": number(MAX_CELLS)}
        raise InputError(message.format(**figures))


def text_of(cell: Cell) -> str:
    """Return a cell as text. A code that Excel took for a number comes back without ".0"."""
    if isinstance(cell, str):
        return cell
    return str(tidy(float(f"{cell:.15g}"))) if isinstance(cell, float) else cell.isoformat()


@lru_cache(maxsize=1 << 16)
def is_numeric(cell: Cell) -> bool:
    """Return whether the cell looks like a number, a length or a size, even a wrong one."""
    if isinstance(cell, str):
        return len(cell) < 60 and _NUMERIC.fullmatch(fold(cell)) is not None
    return isinstance(cell, float)


@lru_cache(maxsize=1 << 16)
def is_date(cell: Cell) -> bool:
    """Return whether the cell is a date, or text that can be read as one."""
    try:
        return not isinstance(cell, float) and bool(parse_date(text_of(cell), True))
    except BadValue:
        return False


def column_name(index: int) -> str:
    """Return a column's letters as in a spreadsheet: A for 0."""
    from openpyxl.utils import get_column_letter  # commands that read no list need not wait for it

    return get_column_letter(index + 1)


def row_list(rows: Sequence[int], most: int = 8) -> str:
    """Return rising row numbers in words, with at most `most` spans: "rows 4, 9-12, 20, …"."""
    spans: list[list[int]] = []
    for row in rows:
        if spans and spans[-1][1] == row - 1:
            spans[-1][1] = row
        else:
            spans.append([row, row])
    shown = [f"{first}-{last}" if last > first else str(first) for first, last in spans[:most]]
    if len(spans) > most:
        shown.append("…")
    listed = ", ".join(shown)
    return ngettext("row {rows}", "rows {rows}", len(rows)).format(rows=listed)


@lru_cache(maxsize=1 << 16)
def rough_number(cell: Cell) -> float | None:
    """Return a cell's number or None, for use before the decimal mark and unit are settled."""
    if not isinstance(cell, str):
        return cell if isinstance(cell, float) else None
    try:
        return parse_length(split_unit(cell)[0], ",") if is_numeric(cell) else None
    except BadValue:
        return None
