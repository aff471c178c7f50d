"""The whole project as a workbook to edit in Excel, and the blank template."""

from __future__ import annotations

import datetime
import json
from pathlib import Path
from typing import Any

from openpyxl.utils import get_column_letter, quote_sheetname
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.worksheet import Worksheet

from moveleira_gui.files import defaults
from moveleira_gui.files.cells import show_cell
from moveleira_gui.files.decors import has_grain
from moveleira_gui.files.lists import project_workbook as layout
from moveleira_gui.files.workbooks.book import LINE_HEIGHT, Book
from moveleira_gui.i18n import N_, _
from moveleira_gui.reports.report import Report, ReportColumn
from moveleira_gui.shop.project.nouns import Document
from moveleira_gui.shop.project.schema import (
    MATERIALS,
    SECTIONS,
    SETTINGS,
    Field,
    Section,
    format_of,
)
from moveleira_gui.shop.project.values import BadValue

_SPARE_ROWS = 2000  # below the last row, with drop-down lists
_PIECE = 8000  # characters of JSON in a cell, which holds 32,767
_STYLES = {
    "length": "length",
    "count": "count",
    "money": "money",
    "number": "length",
    "due": "length",
}
_NOTES = (
    N_("Fill in the sheets, save, and import the file into Moveleira. Sizes are in millimetres."),
    N_("Keep the sheets' names and the headers. Add, remove and sort rows as you like."),
    N_("Orders: what to make, a product or a part on each row. Only what is ordered is cut."),
    N_("Products and Bill of materials: each product, and the parts or products that it takes."),
    N_("Parts: the length runs along the grain. With “May turn” empty, the material decides."),
    N_("Materials: one row for each board and thickness, or for each bar. A bar has no width."),
    N_("With “Has grain” empty, a board has grain unless its name is a flat colour or no décor."),
    N_("Finishes: a colour for each role of the parts, as in “body: oak; front: white”."),
    N_("Materials or bands that differ only in colour name the same board, and each its colour."),
    N_("Stock: an empty quantity means as many sheets or bars as needed, but only one offcut."),
    N_("Deliveries: what is bought and still to come, of a stock or a band, each with its day."),
    N_("A lead time is in working days. An edge band's stock, pack and deliveries are in metres."),
    N_("Settings: products and parts in stock are used first, unless you say No there."),
    N_("Edge bands: C1 and C2 run along a part's length, L1 and L2 along its width."),
    N_("A cell with several values, such as one for each period, parts them with semicolons."),
    N_("An order's line code ties it to its work orders. Keep it, and give a new order none."),
    N_("A delivery's line code ties it to its receipts in the same way."),
    N_("An empty cell takes the default. A code may be used only once."),
)
_RECORDS_NOTES = (
    N_(
        "This sheet holds the project's work orders, what was cut and the saved patterns, with "
        "their customers and order numbers. Moveleira reads it when you import the workbook."
    ),
    N_(
        "Do not edit it. Delete it from a copy that others should see without these records; "
        "in that copy, orders that were cut count as open."
    ),
)


def write_project_workbook(path: Path, document: Document) -> None:
    _write(path, document, [])


def write_template(path: Path) -> None:
    """Write a project workbook to fill in, with one example in each table."""
    product, part = map(_, layout.EXAMPLE_CODES)
    material, band = _("White MDF 15"), _("White edge band")
    length, width = defaults.SHEET
    sheet = {"id": f"{material} {length}x{width}", "material": material}
    side = {"id": part, "material": material, "length": 720, "width": 550}
    example = {
        "materials": [
            {
                "id": material,
                "kind": "panel",
                "thickness": 15,
                "offcut": defaults.offcut_rule(is_bar=False),
            }
        ],
        "stock": [sheet | {"length": length, "width": width}],
        "bands": [{"id": band, "thickness": 0.45}],
        "parts": [side | {"band_length_1": band}],
        "products": [{"id": product, "parts": {part: 2}}],
        "orders": [{"item": product, "quantity": 10}],
    }
    note = _("The first row of each sheet is an example: type over it, or delete it.")
    _write(path, defaults.new_document() | example, [note])


def _write(path: Path, document: Document, notes: list[str]) -> None:
    name = document.get("name")
    book = Book(name if name and isinstance(name, str) else "Moveleira")
    front = book.sheet(_("Instructions"))
    front.column_dimensions["A"].width = 100
    book.paragraph(front, 1, book.title, [100], "title")
    for row, note in enumerate([*notes, *map(_, _NOTES)], 3):
        book.paragraph(front, row, note, [100])
    for section in layout.SHEETS.values():
        _add_table(book, section, _rows(document, section))
    _add_settings(book, document)
    _add_records(book, document)
    book.save(path)


def _rows(document: Document, section: Section) -> list[dict[str, Any]]:
    if section is MATERIALS:
        return list(map(_with_grain_stated, document.get(section.name) or ()))
    if section is not layout.BILL:
        return document.get(section.name) or []
    return [
        {"product": product.get("id"), "part": part, "quantity": quantity}
        for product in document.get("products") or ()
        if isinstance(product.get("parts"), dict)
        for part, quantity in product["parts"].items()
    ]


def _with_grain_stated(material: dict[str, Any]) -> dict[str, Any]:
    """Return a material with No for its grain where an empty cell would be read as a yes.

    The reader settles an empty cell by the material's name.
    """
    is_silent = material.get("grain") in (None, "") and material.get("kind") != "bar"
    if is_silent and has_grain(str(material.get("id"))):
        return material | {"grain": False}
    return material


def _column(field: Field) -> ReportColumn:
    unit = " (mm)" if field.kind.name == "length" else ""
    return ReportColumn(_(field.label) + unit, _STYLES.get(field.kind.name, "text"))


def _add_table(book: Book, section: Section, rows: list[dict[str, Any]]) -> None:
    fields = [field for field in section.fields if field.kind.name != "recipe"]
    fields = [field for field in fields if field.typed or any(map(field.get, rows))]
    columns = list(map(_column, fields))
    cells = [[_cell(field, field.get(row)) for field in fields] for row in rows]
    sheet = book.add(Report(_(section.label), columns, cells))
    sheet.sheet_view.showGridLines = True
    for k, (field, column) in enumerate(zip(fields, columns, strict=True), 1):
        letter = get_column_letter(k)
        if column.style == "text":  # so that a new code 007 or 1-2 stays as it is typed
            sheet.column_dimensions[letter].number_format = "@"
            sheet.column_dimensions[letter].width = max(sheet.column_dimensions[letter].width, 16)
        _offer_choices(sheet, field, f"{letter}2:{letter}{len(rows) + _SPARE_ROWS}")


def _add_settings(book: Book, document: Document) -> None:
    held = [(layout.NAME, document.get("name"))]
    for name, section in SETTINGS.items():
        held += [(field, field.get(document.get(name) or {})) for field in section.fields]
    rows = [[_column(field).title, _cell(field, value)] for field, value in held]
    sheet = book.add(
        Report(
            _(layout.SETTINGS_SHEET),
            [ReportColumn(_("Setting")), ReportColumn(_("Value"), "length")],
            rows,
        )
    )
    sheet.column_dimensions["B"].width = 45
    for row, (field, _value) in enumerate(held, 2):
        _offer_choices(sheet, field, f"B{row}")


def _add_records(book: Book, document: Document) -> None:
    """Add a sheet that explains itself, and holds as JSON all that has no table of its own."""
    rest = {key: value for key, value in document.items() if key not in SECTIONS and key != "name"}
    text = json.dumps(rest | {"format": format_of(document)}, separators=(",", ":")).replace(
        " ", r"\u0020"
    )
    sheet = book.sheet(_("Records"))
    sheet.column_dimensions["A"].width = 100
    sheet.protection.sheet = True  # against a slip of the hand; it has no password
    book.paragraph(sheet, 1, _("Records of work orders and patterns"), [100], "title")
    for row, note in enumerate(_RECORDS_NOTES, 2):
        book.paragraph(sheet, row, _(note), [100])
    for row, start in enumerate(range(0, len(text), _PIECE), len(_RECORDS_NOTES) + 3):
        book.put(sheet, row, 1, layout.RECORDS_MARK + text[start : start + _PIECE])
        sheet.row_dimensions[row].height = 4 * LINE_HEIGHT


def _cell(field: Field, value: Any) -> Any:
    """Return a number or a date where Excel holds it exactly, and else the window's text for it."""
    try:
        read = None if value is None else field.kind.read(value)
    except BadValue:
        return show_cell(field, value)
    if isinstance(read, datetime.date):
        # Excel cannot tell a midnight from the day that it begins.
        is_midnight = isinstance(read, datetime.datetime) and read.time() == datetime.time()
        return show_cell(field, value) if is_midnight else read
    is_number = isinstance(value, int | float) and not isinstance(value, bool)
    return value if is_number and float(f"{value:.15g}") == value else show_cell(field, value)


def _offer_choices(sheet: Worksheet, field: Field, cells: str) -> None:
    labels = (
        [_("Yes"), _("No")]
        if field.kind.name == "flag"
        else list(map(_, field.kind.choices.values()))
    )
    if labels:
        # Excel parts the choices at each comma.
        source = '"' + ",".join(label.replace(",", "") for label in labels) + '"'
    elif field.refers_to:
        codes = quote_sheetname(_(SECTIONS[field.refers_to[0]].label))
        source = f"OFFSET({codes}!$A$2,0,0,MAX(COUNTA({codes}!$A:$A)-1,1))"
    else:
        return
    # An order may name a part too, which is not in the list of products.
    rule = DataValidation("list", source, allow_blank=True, showErrorMessage=bool(labels))
    rule.add(cells)
    sheet.add_data_validation(rule)
