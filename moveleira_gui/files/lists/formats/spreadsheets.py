"""Excel and OpenDocument workbooks, read by the library calamine."""

from __future__ import annotations

import datetime
import io
import math
import zipfile
from typing import Any

from python_calamine import CalamineSheet, CalamineWorkbook, PasswordError, SheetVisibleEnum

from moveleira_gui.files.lists.formats.survey import Place, Survey, survey, survey_xls
from moveleira_gui.files.lists.grid import Cell, Sheet, is_numeric, text_of
from moveleira_gui.files.notation import decimal_mark
from moveleira_gui.i18n import _
from moveleira_gui.shop.errors import InputError


def read_workbook(content: bytes) -> list[Sheet]:
    """Return a workbook's sheets. One that is damaged, too large or locked raises an InputError."""
    is_zip = content[:2] == b"PK"
    try:
        # A zip is measured before calamine opens it. An .xls is surveyed afterwards, so that
        # calamine can report a password first.
        surveys = survey(zipfile.ZipFile(io.BytesIO(content))) if is_zip else {}
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
        surveys = surveys if is_zip else survey_xls(content)
        return [
            _sheet(
                workbook.get_sheet_by_name(about.name, load_merged_cells=False),
                surveys.get(about.name, Survey()),
                hidden=about.visible != SheetVisibleEnum.Visible,
            )
            for about in workbook.sheets_metadata
        ]
    except (InputError, KeyboardInterrupt):
        raise
    except BaseException as error:  # a panic of calamine's Rust is no Exception
        if isinstance(error, PasswordError) or (not is_zip and _is_encrypted(content)):
            raise InputError(_("The workbook has a password. Save a copy without one.")) from None
        message = _("This is not a workbook, or it is damaged. Save it again as .xlsx or as CSV.")
        raise InputError(message) from error


def _is_encrypted(content: bytes) -> bool:
    """Return whether an .xls file has a password, since calamine detects only some kinds."""
    try:
        survey_xls(content)
    except Exception as error:
        return "encrypted" in str(error)
    return False


def _sheet(sheet: CalamineSheet, found: Survey, *, hidden: bool) -> Sheet:
    rows: list[list[Any]] = sheet.to_python(skip_empty_area=False)
    for index, row in enumerate(rows):
        while row and row[-1] == "":
            row.pop()
        rows[index] = [cell if type(cell) is str else _cell(cell) for cell in row]
    for (top, left), shown in found.shown_as.items():
        if top < len(rows) and left < len(rows[top]) and isinstance(rows[top][left], float):
            rows[top][left] = _as_shown(rows[top][left], shown)
    for place, formula in found.valueless.items():
        _put(rows, place, formula)
    _fill_merged(rows, found.merged)
    return Sheet(sheet.name, rows, hidden, found.hidden_rows, found.struck_rows)


def _as_shown(value: float, shown: str) -> Cell:
    """Return a number as its format shows it: with its unit, or with its leading zeros.

    Three decimals get a fourth, so that they cannot be read as thousands.
    """
    text = text_of(value)
    if shown.isdecimal():
        return text.zfill(len(shown)) if text.isdecimal() and len(text) < len(shown) else value
    if decimal_mark(text) == "?":
        text += "0"
    return f"{text} {shown}"


def _cell(value: Any) -> Cell:
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float) and math.isfinite(value):
        return float(value)
    return value if isinstance(value, datetime.date) else str(value)


def _put(rows: list[list[Cell]], place: Place, value: Cell) -> None:
    row, column = place
    rows.extend([] for _row in range(len(rows), row + 1))
    rows[row].extend([""] * (column + 1 - len(rows[row])))
    rows[row][column] = value


def _fill_merged(rows: list[list[Cell]], merged: list[tuple[Place, Place]]) -> None:
    """Copy a cell that is merged downwards into each row, unless that row only adds height."""
    fills = []
    for (top, left), (bottom, _right) in merged:
        if top < len(rows) and left < len(rows[top]):
            for row in range(top + 1, min(bottom + 1, len(rows))):
                own = [cell for cell in rows[row] if cell != ""]
                if len(own) > 1 or any(map(is_numeric, own)):
                    fills.append(((row, left), rows[top][left]))
    for place, value in fills:
        _put(rows, place, value)
