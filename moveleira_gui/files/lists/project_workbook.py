"""Reading a whole project back from its workbook, which has a sheet for each table."""

from __future__ import annotations

import datetime
import re
from collections.abc import Container, Iterator, Sequence
from typing import Any

from moveleira_gui import i18n
from moveleira_gui.files import notation
from moveleira_gui.files.cells import parse_cell, spellings
from moveleira_gui.files.decors import has_grain
from moveleira_gui.files.lists.grid import (
    Cell,
    Sheet,
    Source,
    Valueless,
    column_name,
    is_numeric,
    text_of,
)
from moveleira_gui.files.lists.reading import Reading
from moveleira_gui.files.lists.vocabulary import ideas_of, unit_in
from moveleira_gui.files.notation import fold, tidy
from moveleira_gui.files.project_file import decode
from moveleira_gui.i18n import N_, _
from moveleira_gui.shop.errors import InputError, Problem
from moveleira_gui.shop.lengths import UNITS
from moveleira_gui.shop.project import values as kinds
from moveleira_gui.shop.project.nouns import Document
from moveleira_gui.shop.project.schema import FORMAT, MATERIALS, SETTINGS, TABLES, Field, Section
from moveleira_gui.shop.project.validation import check_shape, find_problems
from moveleira_gui.shop.project.values import BadValue
from moveleira_gui.shop.work.ledger import ledger_of

SETTINGS_SHEET = N_("Settings")
# The records are JSON in pieces, down column A. Each piece starts with this letter, so that no
# program takes it for a number or trims it.
RECORDS_MARK = "j"
_RECORDS_TOP = 20  # rows within which the first piece stands
NAME = Field("name", kinds.TEXT, N_("Project name"))
# A product's parts have a sheet of their own, a row for each, since a code may hold any sign.
BILL = Section(
    "bill",
    N_("Bill of materials"),
    dict,
    (
        Field("product", kinds.TEXT, N_("Product"), True, ("products",)),
        Field("part", kinds.TEXT, N_("Part"), True, ("parts", "products")),
        Field("quantity", kinds.COUNT, N_("Quantity"), True),
    ),
)
SHEETS = {name: TABLES[name] for name in ("orders", "products")} | {"bill": BILL} | TABLES
EXAMPLE_CODES = (N_("Example product"), N_("Example part"))
_Stored = dict[str, Any]


def is_project_workbook(source: Source) -> bool:
    if any(map(_record_pieces, source.sheets)):
        return True
    labels = (SETTINGS_SHEET, TABLES["parts"].label, TABLES["materials"].label, BILL.label)
    return len(source.sheets) > len(labels) and all(_sheet(source, label) for label in labels)


def read_project_workbook(source: Source, reading: Reading) -> Document:
    """Return the document in a project's workbook. Its mistakes and doubts go to `reading`."""
    document = _Reader(source, reading).document
    reading.note(_("This workbook holds a whole project, with its settings."))
    examples = {text for code in EXAMPLE_CODES for text in spellings(code)}
    real = [row for row in document["orders"] if fold(str(row.get("item"))) not in examples]
    if len(real) < len(document["orders"]):
        text = _("{place}: the template's example is still ordered.").format(place=reading.name)
        choices = {"skip": _("Leave it out"), "read": _("Read them too")}
        if reading.ask("example", text, choices, "skip") == "skip":
            document["orders"] = real
    return document


def records_in(source: Source) -> str:
    """Return the JSON of a project workbook's records, or nothing if the source has none."""
    return "".join(next(filter(None, map(_record_pieces, source.sheets)), ()))


def _record_pieces(sheet: Sheet) -> list[str]:
    """Return the sheet's pieces of JSON, if it holds the records.

    The sheet is known by its content, since its name and its notes differ between languages and
    releases, and earlier releases hid it.
    """
    for k, row in enumerate(sheet.rows[:_RECORDS_TOP]):
        if row and text_of(row[0]).startswith(RECORDS_MARK + '{"'):
            return [text_of(cells[0])[1:] for cells in sheet.rows[k:] if cells]
    return []


def _covered_rows(document: Document) -> Container[int]:
    """Return the rows of orders that work orders cover, which may name a product that is gone."""
    try:
        return ledger_of(document).covered_rows
    except InputError:
        return ()  # the whole project is read afterwards, and that reports it


def _sheet(source: Source, label: str) -> Sheet | None:
    return next((sheet for sheet in source.sheets if fold(sheet.name) in spellings(label)), None)


def _field(fields: Sequence[Field], title: Cell) -> Field | None:
    bare = re.sub(r" ?\(\w+\)$", "", fold(text_of(title)))
    return next((f for f in fields if bare == f.name or bare in spellings(f.label)), None)


def _key(*names: str) -> str:
    return "-".join(re.findall(r"\w+", fold(" ".join(names))))


class _Reader:
    def __init__(self, source: Source, reading: Reading) -> None:
        self.source, self.reading = source, reading
        names = {fold(sheet.name) for sheet in source.sheets}
        self.language = max(
            i18n.LANGUAGES,
            key=lambda code: sum(
                fold(i18n.translate(s.label, code)) in names for s in SHEETS.values()
            ),
        )
        self.places: dict[tuple[str, int | None, str], str] = {}  # by section, row and field
        self.faults: dict[tuple[str, int | None, str], str] = {}
        self.records = next(filter(_record_pieces, source.sheets), None)
        self.document: Document = {"format": FORMAT} | self._records() | {"name": ""}
        self._settings()
        self.document |= {name: list(self._rows(section)) for name, section in SHEETS.items()}
        self._recipes(self.document.pop("bill"))
        if self.records is None and any("line" in row for row in self.document["orders"]):
            text = _(
                "{place}: the sheet of records is gone, so orders that were cut count as open."
            )
            reading.confirm("records", text.format(place=reading.name))
        for problem in find_problems(check_shape(self.document), _covered_rows(self.document)):
            self.faults.setdefault((problem.section, problem.row, problem.field), problem.cause)
        for key, cause in self.faults.items():
            place = self.places.get(key) or self.places.get((*key[:2], ""), reading.name)
            reading.problems.append(Problem(cause, *key, place))
        used = {*spellings(SETTINGS_SHEET), *spellings(N_("Instructions"))}
        used |= {text for section in SHEETS.values() for text in spellings(section.label)}
        for sheet in source.sheets:
            if fold(sheet.name) not in used and sheet.rows and sheet is not self.records:
                has_numbers = any(is_numeric(cell) for row in sheet.rows for cell in row)
                self._ignored(sheet, may_matter=has_numbers)

    def _ignored(
        self, sheet: Sheet, row: int | None = None, column: str = "", *, may_matter: bool = True
    ) -> None:
        """Tell of something unread. The user must accept it if it may be a misspelt name."""
        place = self.reading.place(sheet.name, row, column)
        text = _(
            "{place} means nothing to Moveleira, and was left out. "
            "If it is needed, check its spelling."
        ).format(place=place)
        if may_matter:
            self.reading.confirm(_key("unread", sheet.name, column or str(row or "")), text)
        else:
            self.reading.note(text)

    def _records(self) -> Document:
        if self.records is None:
            return {}
        try:
            return decode(records_in(self.source).encode())
        except InputError as error:
            place = self.reading.place(self.records.name)
            self.reading.problems.append(Problem(str(error), place=place))
            return {}

    def _find(self, label: str, *, is_needed: bool = True) -> Sheet:
        sheet = _sheet(self.source, label)
        if sheet is None and is_needed:
            text = _(
                "The workbook has no sheet “{name}”. If it was renamed, give it that name again."
            ).format(name=_(label))
            self.reading.confirm(_key("missing", label), f"{self.reading.name}: {text}")
        return sheet or Sheet("", [])

    def _settings(self) -> None:
        sheet = self._find(SETTINGS_SHEET)
        owners = {
            field.name: name for name, section in SETTINGS.items() for field in section.fields
        }
        fields = [NAME, *(field for section in SETTINGS.values() for field in section.fields)]
        for number, row in enumerate(sheet.rows, 1):
            if len(row) < 2 or row[1] == "":
                continue
            if field := _field(fields, row[0]):
                owner = owners.get(field.name, "")
                key = (owner, None, field.name)
                self.places[key] = self.reading.place(sheet.name, number, f"B ({row[0]})")
                target = self.document.setdefault(owner, {}) if owner else self.document
                field.put(target, self._value(key, field, row[1], text_of(row[0])))
            elif fold(text_of(row[0])) not in spellings(N_("Setting")):
                self._ignored(sheet, number)

    def _rows(self, section: Section) -> Iterator[_Stored]:
        # The workbooks of earlier releases lack the tables that came after them.
        sheet = self._find(section.label, is_needed=section.fields[0].since == FORMAT)
        rows = enumerate(sheet.rows, 1)
        fields: list[Field | None] = []
        for _number, header in rows:
            fields = [_field(section.fields, title) for title in header]
            if section.fields[0] in fields:
                break
        else:
            if sheet.rows:
                cause = _("No column is the “{role}”. Add it, or correct its title.").format(
                    role=_(section.fields[0].label)
                )
                self.reading.problems.append(Problem(cause, place=self.reading.place(sheet.name)))
            return
        columns = {k: field for k, field in enumerate(fields) if field and fields.index(field) == k}
        index = 0
        for number, cells in rows:
            filled = [k for k, cell in enumerate(cells) if cell != ""]
            for k in set(filled) - columns.keys():
                title = text_of(header[k]) if k < len(header) else ""
                may_matter = bool(title) and "other" not in ideas_of(title)
                self._ignored(sheet, column=column_name(k), may_matter=may_matter)
            if not any(k in columns and text_of(cells[k]).strip() for k in filled):
                continue
            stored: _Stored = {}
            self.places[section.name, index, ""] = self.reading.place(sheet.name, number)
            for k, field in columns.items():
                key, title = (section.name, index, field.name), text_of(header[k])
                self.places[key] = self.reading.place(
                    sheet.name, number, f"{column_name(k)} ({title})"
                )
                if k in filled:
                    field.put(stored, self._value(key, field, cells[k], title))
            # A workbook of an earlier release has no such column, and none of its boards has grain.
            if section is MATERIALS and MATERIALS.by_name["grain"] in fields:
                self._settle_grain(stored)
            yield stored
            index += 1

    def _settle_grain(self, material: _Stored) -> None:
        """Settle a material's grain, by its name if the cell is empty. Only a yes is stored."""
        grain, name = material.pop("grain", None), material.get("id", "")
        if grain is None and material.get("kind") != "bar" and has_grain(name):
            grain = self.reading.settle_grain(name, by_name=True)
        if grain:
            material["grain"] = True

    def _value(self, key: tuple[str, int | None, str], field: Field, cell: Cell, title: str) -> Any:
        try:
            value = self._parse(field, cell, unit_in(title) or "mm")
            if value is not None:
                field.kind.read(value)
        except BadValue as bad:
            self.faults[key] = str(bad)
            return None
        return value

    def _parse(self, field: Field, cell: Cell, unit: str) -> Any:
        kind = field.kind.name
        if isinstance(cell, Valueless):
            raise cell.fault()
        if kind == "text":
            return text_of(cell)
        if isinstance(cell, datetime.date):
            return [cell.isoformat()] if kind == "dates" else cell.isoformat()
        if isinstance(cell, float) and kind in (
            "length",
            "count",
            "money",
            "number",
            "numbers",
            "due",
        ):
            value = tidy(cell if kind != "length" or unit == "mm" else round(cell * UNITS[unit], 3))
            return [value] if kind == "numbers" else value
        if kind == "length" and unit != "mm":
            return notation.parse_length(text_of(cell), notation.local_decimal(self.language), unit)
        return parse_cell(field, text_of(cell), self.language)

    def _recipes(self, rows: list[_Stored]) -> None:
        known = {name: {row.get("id"): row for row in self.document[name]} for name in TABLES}
        for index, row in enumerate(rows):
            for field in BILL.fields:
                key = ("bill", index, field.name)
                if field.name not in row:
                    self.faults.setdefault(key, _("is missing"))
                elif field.refers_to and not any(
                    row[field.name] in known[t] for t in field.refers_to
                ):
                    table = " / ".join(_(TABLES[name].label) for name in field.refers_to)
                    self.faults[key] = _("“{id}” is not in {table}").format(
                        id=row[field.name], table=table
                    )
            if not any(("bill", index, field.name) in self.faults for field in BILL.fields):
                recipe = known["products"][row["product"]].setdefault("parts", {})
                recipe[row["part"]] = recipe.get(row["part"], 0) + row["quantity"]
