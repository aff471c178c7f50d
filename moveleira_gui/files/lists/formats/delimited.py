"""CSV, TSV and pasted cells: the encoding and the separator are found from the content."""

from __future__ import annotations

import csv
import io
import itertools
import re
from typing import Any

from moveleira_gui.files.lists.formats.typed_lines import typed_sheet
from moveleira_gui.files.lists.grid import Cell, Sheet, Valueless, check_extent, is_numeric
from moveleira_gui.files.words import listed
from moveleira_gui.i18n import _
from moveleira_gui.shop.errors import InputError

_SEPARATORS = "\t;|,"  # on a tie the earlier wins, since a comma may be a decimal mark
_SAMPLE = 300  # rows
_UNICODE = ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
_CODE_PAGES = {"cp1252": "Windows-1252", "cp850": "DOS 850", "mac-roman": "Mac Roman"}
_DECLARED = re.compile(r'"?sep=(.)"?[;,\t]*(?=[\r\n])', re.IGNORECASE)
# The ways in which a CSV tells Excel that a cell is text.
_GUARDED = re.compile(r"""="(.*)"|'( *[=+\-@\t\r].*)""", re.DOTALL)


def decode(content: bytes) -> tuple[str, str]:
    """Return the text, and the name of its code page if that had to be guessed."""
    import chardet  # commands that read no list need not wait for it

    encoding = chardet.detect(
        content.removesuffix(b"\x1a"),  # the end mark of DOS is no part of the text
        include_encodings=["ascii", *_UNICODE, *_CODE_PAGES],
        max_bytes=len(content) + 1,  # the first accent may stand in the last row
        compat_names=False,
    )["encoding"]
    if encoding is None:
        raise not_a_list()
    try:
        return content.decode(encoding), _CODE_PAGES.get(encoding, "")
    except UnicodeDecodeError:
        raise not_a_list() from None


def not_a_list() -> InputError:
    return InputError(_("This is not a spreadsheet or a text list. Save it as .xlsx or as CSV."))


def split(text: str) -> Sheet:
    """Split text into a sheet of cells, finding its separator from the content.

    Lines typed as in a message are read too. Text that is no list raises an InputError.
    """
    text = text.replace("\ufeff", "").rstrip("\x1a\0")
    if "\0" in text or re.match(r"\s*(<[!?a-zA-Z][^\n]*>|%PDF|\{\\rtf)", text[:2000]):
        raise not_a_list()
    if typed := typed_sheet(text):
        return typed
    declared = _DECLARED.match(text)
    if declared and declared[1] in _SEPARATORS + ":":
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = max(_SEPARATORS, key=lambda candidate: _evidence(text, candidate))
        if separator not in text and (spaced := _tabs_for_spaces(text)):
            separator, text = "\t", spaced
    rows: list[list[Cell]] = []
    widest = 0
    reader = _reader(text.rstrip(" \t\r\n" + separator), separator)
    try:
        for row in reader:
            widest = max(widest, len(row))
            check_extent(len(rows) + 1, widest)
            if reader.line_num > len(rows) + 1:
                _check_quotes(row, separator, len(rows) + 1)
            rows.append([_unguarded(cell) if cell[:1] in "='#" else cell for cell in row])
    except csv.Error:
        raise _open_quote(len(rows) + 1) from None
    return Sheet("", rows, separator=separator)


def _reader(text: str, separator: str) -> Any:
    return csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True)


def _evidence(text: str, separator: str) -> tuple[int, int]:
    """Score a separator by the numbers that it leaves whole, and then by the rows it splits."""
    try:
        rows = list(itertools.islice(_reader(text[:100_000], separator), _SAMPLE))
    except csv.Error:
        return 0, 0
    parted = [row for row in rows if len(row) > 1]
    if separator == "," and len(parted) < sum(map(bool, rows)) / 2:
        return 0, 0
    numbers = sum(any(map(is_numeric, row)) + sum(map(is_numeric, row)) for row in parted)
    return numbers, len(parted)


def _tabs_for_spaces(text: str) -> str:
    """Return the text with tabs for the spaces between its columns, or "" if it has none."""
    tidied = re.sub(r"(?<=\d) *([xX×*]) *(?=\d)", r"\1", text)
    gap = r"(?<=\S) {2,}" if re.search(r"\d {2,}\d", tidied) else r"(?<=\S) +"
    return re.sub(gap, "\t", tidied) if re.search(r"\d +\d+(?![\d/])", tidied) else ""


def _unguarded(cell: str) -> str:
    if cell.lower() in listed("errors"):
        return Valueless(cell)
    found = _GUARDED.fullmatch(cell)
    return (found[1] or found[2] or "") if found else cell


def _check_quotes(row: list[str], separator: str, place: int) -> None:
    """Refuse a row whose unclosed quotation mark has swallowed the rows below it."""
    for lines in (cell.splitlines() for cell in row):
        if len(lines) > 1 and any(sum(map(is_numeric, s.split(separator)[1:])) > 1 for s in lines):
            raise _open_quote(place)


def _open_quote(row: int) -> InputError:
    message = _(
        'Row {row} opens a quotation mark (") that is not closed in the same cell. '
        "Close it, or delete it."
    )
    return InputError(message.format(row=row))
