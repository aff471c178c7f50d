"""A PTX file as a project. Its patterns are kept as another optimiser's plan, to compare with."""

from __future__ import annotations

import csv
import math
import re
from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, TypeVar

from moveleira_gui.files import defaults
from moveleira_gui.files.decors import has_grain
from moveleira_gui.files.lists.grid import Sheet, Source, check_extent, text_of
from moveleira_gui.files.lists.reading import Reading
from moveleira_gui.files.notation import tidy
from moveleira_gui.files.ptx.cuts import WASTE
from moveleira_gui.files.ptx.text import PLENTY
from moveleira_gui.i18n import _, number
from moveleira_gui.shop.errors import InputError, Problem
from moveleira_gui.shop.lengths import UNITS
from moveleira_gui.shop.plan.other_plan import RECORD
from moveleira_gui.shop.project.nouns import Document

_Row = dict[str, Any]
_Key = tuple[str, str]  # a job, and an index within it
_Found = TypeVar("_Found")
_OPENING = re.compile(r'(?m)^ *"?(?:PARTS_REQ|HEADER)"? *, *[\d."]+ *,')
_BANDS = ("band_length_1", "band_length_2", "band_width_1", "band_width_2")
_READ = {"HEADER", "PARTS_REQ", "PARTS_INF", "BOARDS", "MATERIALS", "PATTERNS", "CUTS"}
_HARMLESS = {"JOBS", "NOTES", "OFFCUTS", "VECTORS", "PARTS_UDI", "PARTS_DST"}  # nothing to cut
_STAGES = 3  # of the usual family


def is_ptx(text: str) -> bool:
    return bool(_OPENING.search(text[:5000].replace("\r", "\n")))


def ptx_source(name: str, text: str) -> Source:
    """Return a PTX file's text as a source of one sheet, with a record in each row."""
    lines = re.split(r"\r\n?|\n", text)
    check_extent(len(lines), 1)
    # Line by line, so that a stray quote in one name does not swallow the records below.
    rows = [next(csv.reader([line[:5000]], skipinitialspace=True), []) for line in lines]
    return Source(name, [Sheet("", [[cell.strip() for cell in row] for row in rows])], is_ptx=True)


def read_ptx(source: Source, reading: Reading) -> Document:
    """Return the project in a PTX file. Its mistakes and doubts go to `reading`."""
    reader = _Reader(source, reading)
    steps = {
        "HEADER": reader.header,
        "MATERIALS": reader.material,
        "BOARDS": reader.board,
        "PARTS_REQ": reader.part,
        "PARTS_INF": reader.label,
        "PATTERNS": reader.pattern,
        "CUTS": reader.cut,
    }
    for name, read in steps.items():
        # What refers to a record that is wrong would only be wrong as well.
        for record in reader.records[name] if not reading.problems else ():
            try:
                read(record)
            except InputError as error:
                place = reading.place("", record.line)
                reading.problems.append(Problem(f"{name}: {error}", place=place))
    if not reading.problems and not reader.parts:
        reading.problems.append(
            Problem(
                _("No parts, orders or stock were found. Check that this is the right file."),
                place=source.name,
            )
        )
    if unread := sorted(reader.records.keys() - _READ - _HARMLESS):
        text = _("These records were not read: {names}").format(names=", ".join(unread)[:200])
        reading.confirm("records", f"{source.name}: {text}")
    return reader.document()


@dataclass
class _Record:
    """A line of a PTX file. Its fields are counted from 1, after its name."""

    line: int
    fields: list[str]

    def text(self, field: int) -> str:
        return self.fields[field] if field < len(self.fields) else ""

    def key(self, field: int = 2) -> _Key:
        return self.text(1).lstrip("0"), self.text(field).lstrip("0")

    def number(self, field: int, default: float | None = 0) -> float:
        """Return a field's number. With no default, it must be there and above zero."""
        text = self.text(field)
        if not text and default is not None:
            return default
        if not re.fullmatch(r"\d{1,9}(?:\.\d*)?|\.\d+", text) or not (float(text) or default == 0):
            message = _(
                "field {field} is “{value}”, where a number above zero belongs. "
                "Correct it, or export the file again."
            )
            raise InputError(message.format(field=field, value=text[:30]))
        return float(text)

    def count(self, field: int, default: int | None = 0) -> int:
        if (value := self.number(field, default)) % 1:
            message = _(
                "field {field} is “{value}”, where a whole number belongs. "
                "Correct it, or export the file again."
            )
            raise InputError(message.format(field=field, value=self.text(field)))
        return int(value)

    def among(self, known: Mapping[_Key, _Found], field: int) -> _Found:
        if self.key(field) not in known:
            message = _(
                "field {field} refers to number “{value}”, which the file does not have. "
                "Correct it, or export the file again."
            )
            raise InputError(message.format(field=field, value=self.text(field)[:30]))
        return known[self.key(field)]


class _Reader:
    def __init__(self, source: Source, reading: Reading) -> None:
        self.reading, self.name, self.unit = reading, "", "mm"
        self.records: defaultdict[str, list[_Record]] = defaultdict(list)
        for line, cells in enumerate(source.sheets[0].rows, 1):
            if any(cells):
                fields = list(map(text_of, cells))
                self.records[fields[0].upper()].append(_Record(line, fields))
        self.tables: dict[str, dict[str, _Row]] = {"materials": {}, "stock": {}, "parts": {}}
        self.materials: dict[_Key, _Row] = {}
        self.boards: dict[_Key, _Row] = {}
        self.parts: dict[_Key, _Row] = {}
        self.orders: dict[_Key, _Row] = {}
        self.patterns: dict[_Key, _Row] = {}
        self.across: set[_Key] = set()  # the parts whose sides were swapped for their grain
        self.wooden: set[str] = set()  # the materials whose name or board shows a grain
        self.saws: set[tuple[float, ...]] = set()  # a kerf and four trims
        self.deepest = 0
        self.above: list[tuple[int, int]] = []  # the open rows of CUTS: level and copies
        self.last: tuple[_Key, str] | None = None  # the pattern and the part of the row before

    def _length(self, record: _Record, field: int, default: float | None = None) -> float:
        return tidy(round(record.number(field, default) * UNITS[self.unit], 3))

    def _add(self, table: str, code: str, row: _Row, *, may_share: bool = True) -> _Row:
        """Add a row to a table under a free code, and return it or the equal row already there.

        Jobs repeat their materials and boards, and different things may have one code.
        """
        known, own, copy = self.tables[table], code, 1
        while own in known and not (may_share and known[own] == {"id": own} | row):
            copy += 1
            own = f"{code} ({copy})"
        return known.setdefault(own, {"id": own} | row)

    def header(self, record: _Record) -> None:
        self.name, self.unit = record.text(2), "in" if record.count(3) else "mm"

    def material(self, record: _Record) -> None:
        row: _Row = {"thickness": self._length(record, 5, 0), "stack": record.count(6)}
        row = {name: value for name, value in row.items() if value}
        row["offcut"] = defaults.offcut_rule(is_bar=False)
        self.materials[record.key()] = self._add("materials", record.text(3) or "Material", row)
        if has_grain(record.text(4) or record.text(3)):
            self.wooden.add(self.materials[record.key()]["id"])
        usual = [defaults.SAW[name] / UNITS[self.unit] for name in ("kerf", "kerf", *["trim"] * 4)]
        sizes = [
            self._length(record, field, 0) if record.text(field) else each * UNITS[self.unit]
            for field, each in zip((7, 8, 11, 12, 9, 10), usual, strict=True)
        ]
        self.saws |= {(kerf, *sizes[2:]) for kerf in sizes[:2]}
        self.deepest = max(self.deepest, record.count(16))

    def _sides(self, record: _Record) -> _Row:
        """Return a record's material and sides. A board of width 0 makes its material a bar."""
        material = record.among(self.materials, 4)
        row = {"material": material["id"], "length": self._length(record, 5)}
        if record.text(6) and not record.number(6) and record.fields[0] == "BOARDS":
            material |= {"kind": "bar", "offcut": defaults.offcut_rule(is_bar=True)}
        return row if material.get("kind") else row | {"width": self._length(record, 6)}

    def board(self, record: _Record) -> None:
        row, is_offcut = self._sides(record), record.count(14) == 1
        side = 1000 if self.unit == "mm" else UNITS["ft"]
        area = row["length"] * row.get("width", side) / side**2
        row["cost"] = tidy(
            round(record.number(9) * area, 2) or (0 if is_offcut else round(area, 4))
        )
        if not record.number(9):
            self.reading.note(
                _("Stock with no price was weighed by its size, and offcuts go first.")
            )
        elif self.unit == "in":
            self.reading.note(_("The prices were read as those of a square foot."))
        if record.text(7) and record.count(7) < PLENTY:
            row["quantity"] = max(record.count(7), record.count(8))
        row |= {"offcut": True} if is_offcut else {}
        if record.text(13) in ("1", "2"):
            self.wooden.add(row["material"])
        self.boards[record.key()] = self._add("stock", record.text(3) or row["material"], row)

    def part(self, record: _Record) -> None:
        row, grain = self._sides(record), record.count(10)
        if grain == 2 and "width" in row:
            row["length"], row["width"] = row["width"], row["length"]
            self.across.add(record.key())
        if record.text(10):
            row["rotate"] = not grain
        if record.count(8):
            row["extra"] = record.count(8)
        if record.count(9):
            self.reading.note(
                _("No part is cut short of its quantity, even where the file allows it.")
            )
        row = self._add("parts", record.text(3) or record.text(2), row, may_share=False)
        self.parts[record.key()] = row
        self.orders[record.key()] = {"item": row["id"], "quantity": record.count(7)}

    def label(self, record: _Record) -> None:
        part = record.among(self.parts, 2)
        # PTX names the bottom edge first, and C1 is the top one.
        edges = (10, 11, 8, 9) if record.key() in self.across else (9, 8, 10, 11)
        fields = {"name": 3, "room": 27} | dict(zip(_BANDS, edges, strict=True))
        part |= {name: record.text(field) for name, field in fields.items() if record.text(field)}
        self.orders[record.key()] |= {"reference": record.text(7)} if record.text(7) else {}

    def pattern(self, record: _Record) -> None:
        if record.count(4) > 4:
            text = _("The file matches the grain across parts. That is not kept.")
            self.reading.confirm("matching", f"{self.reading.place('', record.line)}: {text}")
        sheets = record.count(5) or 1
        cycles = record.count(6) or math.ceil(sheets / (record.count(7) or 1))
        row = {"count": sheets, "cycles": cycles, "parts": Counter[str]()}
        self.patterns[record.key()] = {"stock": record.among(self.boards, 3)["id"]} | row

    def cut(self, record: _Record) -> None:
        pattern, level = record.among(self.patterns, 2), record.count(5)
        if not self.last or self.last[0] != record.key():
            self.above, self.last = [], (record.key(), "")
        is_part = record.text(8).isdecimal() and int(record.text(8)) > 0
        part = record.among(self.parts, 8)["id"] if is_part else ""
        if level >= WASTE:
            return
        if not record.number(6):  # it hands some pieces of the row before to another part
            pattern["parts"].update({self.last[1]: -record.count(9)})
            pattern["parts"].update({part: record.count(9)})
            return
        self.above = [each for each in self.above if each[0] < level]
        copies = max(record.count(7), 1) * (self.above[-1][1] if self.above else pattern["count"])
        self.above.append((level, copies))
        pattern["parts"][part] += copies
        self.last = record.key(), part

    def document(self) -> Document:
        document = defaults.new_document()
        document["name"] = self.name or self.reading.name
        parts, stock = self.tables["parts"].values(), self.tables["stock"].values()
        length, width = self.reading.hints.sheet or defaults.SHEET
        for code in sorted({row["material"] for row in parts} - {row["material"] for row in stock}):
            self._add("stock", code, {"material": code, "length": length, "width": width})
            text = _("The file has no board of {material}, so one of {size} mm was assumed.")
            self.reading.note(text.format(material=code, size=f"{length:g} × {width:g}"))
        for code, row in self.tables["materials"].items():
            if "kind" not in row and self.reading.settle_grain(code, code in self.wooden):
                row["grain"] = True
        bands = dict.fromkeys(row[edge] for row in parts for edge in _BANDS if edge in row)
        document |= {name: list(rows.values()) for name, rows in self.tables.items()}
        document |= {"bands": [{"id": band} for band in bands], "orders": [*self.orders.values()]}
        document["saw"] |= self._saw()
        return document | (self._other_plan() if self.patterns else {})

    def _saw(self) -> _Row:
        if not self.saws:
            return {}
        kerf, *trims = (tidy(round(max(each), 3)) for each in zip(*self.saws, strict=True))
        if len(self.saws) > 1:
            self.reading.note(_("The file has several kerfs or trims. The largest were taken."))
        materials = self.tables["materials"].values()
        height = max(row.get("thickness", 0) * row.get("stack", 0) for row in materials)
        saw: _Row = {"kerf": kerf, "trim": trims[0]} | ({"height": height} if height else {})
        saw |= {"inches": True} if self.unit == "in" else {}
        saw |= {"trims": trims} if len(set(trims)) > 1 else {}
        return saw | ({"patterns": "guillotine"} if self.deepest > _STAGES else {})

    def _other_plan(self) -> Document:
        patterns = [
            row | {"parts": {part: n for part, n in row["parts"].items() if part and n > 0}}
            for row in self.patterns.values()
        ]
        text = _("The file's patterns ({count}) are kept, to compare with the plans made here.")
        self.reading.note(text.format(count=number(len(patterns))))
        ordered = {order["item"]: order["quantity"] for order in self.orders.values()}
        return {RECORD: {"name": self.reading.name, "ordered": ordered, "patterns": patterns}}
