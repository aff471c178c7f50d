"""The materials, the stock and the saw: what the list says, and where the rest comes from."""

from __future__ import annotations

import itertools
import re
from collections import Counter
from collections.abc import Iterable
from typing import Any

from moveleira_gui.files import defaults
from moveleira_gui.files.decors import decor_of
from moveleira_gui.files.lists import vocabulary as words
from moveleira_gui.files.lists.edges import sides_naming_grain
from moveleira_gui.files.lists.material_names import (
    board_within,
    names_a_board,
    section_within,
    split_name,
)
from moveleira_gui.files.lists.materials import (
    KnownMaterial,
    coded,
    find_match,
    shown_size,
    size_text,
)
from moveleira_gui.files.lists.reading import ListLine, Reading
from moveleira_gui.files.lists.rows import row_type
from moveleira_gui.files.lists.trade import check_stock
from moveleira_gui.files.words import listed
from moveleira_gui.i18n import N_, _
from moveleira_gui.shop.project.nouns import Document
from moveleira_gui.shop.project.schema import SAW

_ORIGINS = {
    "list": N_("from the list"),
    "hints": N_("as given"),
    "project": N_("from the open project"),
    "default": N_("by default"),
}
_WIDEST_BAR = 300  # millimetres
_FIGURES = {"cost": "price", "quantity": "quantity"}
_MOST_NAMED = 6
Size = tuple[float, ...]


class Codes:
    """The codes in use in a table, from which new ones are kept distinct."""

    def __init__(self, rows: Iterable[dict[str, Any]]) -> None:
        self.taken = {row["id"] for row in rows if isinstance(row.get("id"), str)}
        self._copies: Counter[str] = Counter()

    def free(self, wanted: str) -> str:
        """Take and return the wanted code, with a number added if it is already in use."""
        code = wanted
        while code in self.taken:
            self._copies[wanted] += 1
            code = f"{wanted[:900]} ({self._copies[wanted] + 1})"
        self.taken.add(code)
        return code


class Supplies:
    """The builder of a document's materials and stock, which notes all that it has to assume."""

    def __init__(self, document: Document, reading: Reading) -> None:
        self.document, self.reading, self.hints = document, reading, reading.hints
        self.known: dict[str, list[KnownMaterial]] = {}
        for row in (row for row in document["materials"] if isinstance(row.get("id"), str)):
            self._know(row, "")
        self.codes = Codes(document["materials"])
        self.used: dict[str, KnownMaterial] = {}
        self.assumed: dict[str, list[str]] = {}  # what was assumed, and for which materials

    def _know(self, row: dict[str, Any], spelling: str) -> KnownMaterial:
        known = KnownMaterial(row, split_name(spelling or row["id"]).base, spelling)
        self.known.setdefault(known.base, []).append(known)
        return known

    def name_materials(self, parts: list[ListLine], stock: list[ListLine]) -> None:
        """Set each line's "material id" and "is bar", and add the new materials to the document."""
        for line in stock:
            line.values["is stock"] = True
            if "material" not in line.table.roles and "name" in line.values:
                named = split_name(line.values["name"])
                if named.thickness or not any("material" not in p.values for p in parts[:1]):
                    line.values["material"] = line.values["name"]
        self._fill_down(parts)
        for line in parts:
            is_open = "material" not in line.values and "material" not in line.table.roles
            if is_open and (board := board_within(line.values.get("name", ""))):
                line.values["material"] = board
        for lines in (parts, stock):
            before = [known for group in self.known.values() for known in group]
            self._tell_bars(lines, before)
            found: dict[tuple[str, float | None, bool], str] = {}
            for line in (line for line in lines if not line.faults):
                key = _material_of(line)
                if key not in found:
                    known = self._material(*key, before)
                    found[key] = known.row["id"]
                    if lines is parts:
                        self.used[found[key]] = known
                line.values["material id"] = found[key]

    def _fill_down(self, lines: list[ListLine]) -> None:
        """Offer to fill blank materials from the row above, since some write each only once."""
        blanks, above = [], None
        for line in lines:
            if "material" in line.values:
                above = line
            elif above and above.table is line.table and not line.faults:
                blanks.append((line, above))
        if not blanks:
            return
        table = blanks[0][0].table
        place = self.reading.rows_place(table, [b.row for b, _above in blanks if b.table is table])
        text = _("{place}: no material is named.").format(place=place)
        choices = {"own": _("A material of their own"), "above": _("That of the row above")}
        named = [line.values["material"] for line in lines if "material" in line.values]
        once = len(blanks) >= len(named) and all(a != b for a, b in itertools.pairwise(named))
        assumed = "above" if once and "type" not in table.roles else "own"
        if self.reading.ask("blank-material", text, choices, assumed) == "above":
            for line, above in blanks:
                for role in {"material", "thickness"} & above.values.keys():
                    line.values.setdefault(role, above.values[role])

    def _tell_bars(self, lines: list[ListLine], before: list[KnownMaterial]) -> None:
        """Set each line's "is bar". A row with no width is a bar, but a board's is doubted."""
        widths = [line.values.get("width", 0) for line in lines]
        panels = {line.values.get("material") for line in lines if "width" in line.values}
        panels |= {k.row["id"] for k in before if not k.is_bar}
        types = {cell: row_type(cell) for cell in {line.cells.get("type", "") for line in lines}}
        lumber = (
            self.hints.bar and not self.hints.sheet and all(0 < w <= _WIDEST_BAR for w in widths)
        )
        sections = self._sections(lines) if not lumber else set()
        for line in lines:
            values = line.values
            said = types[line.cells.get("type", "")] in listed("bar_types")
            values["is bar"] = said or "width" not in values or bool(lumber and len(types) == 1)
            values["is bar"] |= values.get("material") in sections
            if "width" in values or said:
                continue
            name = values.get("material", "")
            is_board = words.BOARDS & set(words.words_of(name)) or name in panels
            if "width" in line.table.roles and (is_board or (not name and any(widths))):
                line.faults.setdefault("width", _("is missing"))
            elif is_board and not self.hints.bar:
                message = _(
                    "The list has no widths, so “{name}” was read as bars, not sheets. "
                    "If it comes in sheets, add a column of widths."
                )
                place = self.reading.place(line.table.sheet.name, line.row)
                self.reading.confirm("no-widths", f"{place}: {message.format(name=name)}")

    def _sections(self, lines: list[ListLine]) -> set[str]:
        """Return the materials, such as "2x4", whose widths are a bar's and not a panel's."""
        widths: dict[str, list[ListLine]] = {}
        for line in (line for line in lines if line.values.keys() >= {"material", "width"}):
            widths.setdefault(line.values["material"], []).append(line)
        found = [
            line
            for name, own in widths.items()
            if section_within(name)
            and not words.says(name, "boards")
            and not split_name(name).sheet
            if all(line.values["width"] <= _WIDEST_BAR for line in own)
            for line in own
            if row_type(line.cells.get("type", "")) not in listed("bar_types")
        ]
        if found:
            text = _("is “{name}” cut from bars or from sheets?").format(
                name=found[0].values["material"]
            )
            choices = {"bars": _("Bars"), "sheets": _("Sheets")}
            if self.reading.recheck("lumber", found, text, choices, "bars") != "bars":
                return set()
        return {line.values["material"] for line in found}

    def _material(
        self, name: str, thickness: float | None, is_bar: bool, before: list[KnownMaterial]
    ) -> KnownMaterial:
        named = split_name(name)
        if not is_bar and thickness and named.sure and abs((named.thickness or 0) - thickness) > 1:
            thickness = self._ask_thickness(name, thickness, named.thickness or 0)
        thickness = thickness or (None if is_bar else named.thickness)
        if (
            not name
            and not self.hints.thickness
            and (known := self._unnamed(thickness, is_bar, before))
        ):
            return known
        wanted = thickness or self.hints.thickness
        if known := find_match(name, wanted, is_bar, self.known, self.reading):
            return known
        code = name if is_bar and name else coded(name, thickness)
        row: dict[str, Any] = {"id": self.codes.free(code), "kind": "bar" if is_bar else "panel"}
        if size := wanted or (None if is_bar else defaults.THICKNESS):
            row["thickness"] = size
            if not thickness:
                self._assume(_("Thickness"), [size], "hints" if wanted else "default", row["id"])
        if not is_bar and self.reading.settle_grain(row["id"], self._shows_grain(name)):
            row["grain"] = True
        row["offcut"] = defaults.offcut_rule(is_bar=is_bar)
        self._assume(_("Smallest offcut to keep"), row["offcut"].values(), "default", row["id"])
        self.document["materials"].append(row)
        return self._know(row, name or row["id"])

    def _ask_thickness(self, name: str, listed: float, named: float) -> float:
        text = _("{place}: “{name}” is listed with a thickness of {size}. Which is right?")
        text = text.format(place=self.reading.name, name=name, size=shown_size([listed]))
        key = "-".join(["thickness", *re.findall(r"\w+", name), size_text(listed)])
        choices = {"column": shown_size([listed]), "name": shown_size([named])}
        return listed if self.reading.ask(key, text, choices, "column") == "column" else named

    def _shows_grain(self, name: str) -> bool:
        """Return whether a board's name shows grain, or else a title such as "Length (grain)".

        A title counts only for the boards whose name has no décor.
        """
        if decor_of(name) == "unnamed":
            return any(map(sides_naming_grain, self.reading.tables))
        return decor_of(name) == "figured"

    def _unnamed(
        self, thickness: float | None, is_bar: bool, before: list[KnownMaterial]
    ) -> KnownMaterial | None:
        fitting = {
            k.row["id"]: k
            for k in before
            if k.is_bar == is_bar and thickness in (None, k.thickness)
        }
        only = next(iter(fitting.values())) if len(fitting) == 1 else None
        if not fitting or (only and only.row["id"] in self.used):
            return only
        key = f"unnamed-{'bar' if is_bar else 'sheet'}-{size_text(thickness or 0)}"
        text = _("Which is the material of the rows that name none?")
        text += f" ({shown_size([thickness])})" if thickness else ""
        choices = {"new": _("A new material")} | {code: code for code in fitting}
        assumed = only.row["id"] if only else "new"
        is_sure = bool(only and only.base == "material")  # it came from a list that named none
        return fitting.get(self.reading.ask(key, text, choices, assumed, is_sure=is_sure))

    def add_stock(self, lines: list[ListLine]) -> None:
        """Add the list's stock, and then a sheet or bar for each used material that has none."""
        stock, codes = self.document["stock"], Codes(self.document["stock"])
        held = {_stock_key(row): k for k, row in enumerate(stock)}
        had = {row.get("material") for row in stock if isinstance(row.get("material"), str)}
        rows = [_stock_row(line, self.reading.name) for line in lines]
        grained = {row.get("id") for row in self.document["materials"] if row.get("grain")}
        grained |= {p.get("material") for p in self.document["parts"] if p.get("rotate") is False}
        new = [row for row in rows if _stock_key(row) not in held]
        check_stock(self.reading, new, stock, grained)
        for line, row in zip(lines, rows, strict=True):
            if (k := held.pop(_stock_key(row), None)) is not None:
                stock[k] = (
                    row | stock[k] | {f: row[f] for f, r in _FIGURES.items() if r in line.values}
                )
                self.reading.note(_("Stock that the project already had took the list's figures."))
            else:
                code = line.values.get("code") or _stock_code(row)
                stock.append({"id": codes.free(code)} | row)
        stocked = had | {row["material"] for row in rows if "offcut" not in row}
        usual = Counter(filter(None, map(_whole_size, stock)))
        for code, known in self.used.items():
            is_bar = known.is_bar
            if code not in stocked:
                size, origin = self._size(known, usual, "list" if lines else "project")
                row = {"material": code} | dict(zip(("length", "width"), size, strict=False))
                if origin in ("list", "hints"):
                    check_stock(self.reading, [row], [], grained, may_be_offcuts=False)
                stock.append({"id": codes.free(_stock_code(row))} | row)
                self._assume(_("Bar") if is_bar else _("Sheet"), _whole_size(row), origin, code)
            elif code in had:
                self.assumed.setdefault(f"{_('Stock')} {_(_ORIGINS['project'])}", []).append(code)
        for text, materials in self.assumed.items():
            named = materials[:_MOST_NAMED]
            if len(materials) > _MOST_NAMED:
                named.append("…")
            self.reading.note(f"{text}: {'; '.join(named)}")

    def _size(self, known: KnownMaterial, usual: Counter[Size], held: str) -> tuple[Size, str]:
        """Return the size of a material's sheet or bar, and its origin as a key of `_ORIGINS`.

        `usual` counts the sizes already in stock, and `held` is their origin.
        """
        is_bar = known.is_bar
        if not is_bar and (named := split_name(known.row["id"]).sheet):
            return named, "list"
        if given := ((self.hints.bar,) if self.hints.bar else None) if is_bar else self.hints.sheet:
            return given, "hints"
        titles = (title for table in self.reading.tables for title in table.titles)
        sheets = {split_name(t).sheet for t in titles if "sheet" in words.ideas_of(t)} - {None}
        if not is_bar and len(sheets) == 1 and (named := sheets.pop()):
            return named, "list"
        for size, _count in usual.most_common():
            if is_bar == (len(size) == 1):
                return size, held
        return (defaults.BAR,) if is_bar else defaults.SHEET, "default"

    def _assume(self, what: str, size: Iterable[float], origin: str, material: str) -> None:
        self.assumed.setdefault(f"{what} {shown_size(size)}, {_(_ORIGINS[origin])}", []).append(
            material
        )


def settle_saw(document: Document, reading: Reading, *, is_open: bool) -> None:
    """Set the saw's kerf, trim and height, and note where each came from.

    The user's values win over the open project's, and those over the defaults. A material that is
    thicker than the saw's height gets a stack of one.
    """
    saw = document["saw"] = reading.hints.over_saw(document.get("saw"))
    said: dict[str, list[str]] = {}
    for name in defaults.SAW:
        origin = "hints" if name in reading.hints.saw else "project" if is_open else "default"
        if isinstance(size := saw.get(name), int | float):
            said.setdefault(origin, []).append(f"{_(SAW.by_name[name].label)} {shown_size([size])}")
    for origin, settings in said.items():
        reading.note(f"{'; '.join(settings)}, {_(_ORIGINS[origin])}")
    if not is_open and saw.get("cut_seconds"):
        reading.note(_("The saw's times are rough ones, for a semi-automatic panel saw."))
    height = saw.get("height")
    for k, row in enumerate(document["materials"]):
        size = row.get("thickness")
        is_known = isinstance(height, int | float) and isinstance(size, int | float)
        if is_known and size > height and "stack" not in row:
            document["materials"][k] = row | {"stack": 1}
            message = _(
                "“{name}” is thicker than the saw's height, so it is planned one at a time."
            )
            reading.note(message.format(name=row.get("id")))


def _material_of(line: ListLine) -> tuple[str, float | None, bool]:
    """Return the name and thickness of a line's material, and whether it is a bar.

    Each cross-section of a bar is a material of its own.
    """
    values = line.values
    name, colour, thickness = (
        values.get("material", ""),
        values.get("colour"),
        values.get("thickness"),
    )
    if "type" in values and "material" not in line.table.roles:
        title = line.table.header[line.table.roles.index("type")]
        if "material" in words.ideas_of(title) or names_a_board(values["type"]):
            name = values["type"]
    if colour and colour.lower() not in name.lower():
        name = f"{name} {colour}"
    if values["is bar"]:
        sides = [values[side] for side in ("width", "thickness") if side in values]
        section = values.get("section") or "x".join(map(size_text, sides))
        section = f"{section} mm" if len(sides) == 1 and "section" not in values else section
        name = name if section.replace(" ", "") in name.replace(" ", "") else f"{name} {section}"
    return name.strip()[:900], thickness, values["is bar"]


def _stock_row(line: ListLine, file: str) -> dict[str, Any]:
    values = line.values
    row = {"material": values["material id"], "length": values["length"]}
    fields = _FIGURES | ({} if values["is bar"] else {"width": "width"})
    row |= {field: values[role] for field, role in fields.items() if role in values}
    said = [
        values.get("type", ""),
        values.get("name", ""),
        line.table.sheet.name,
        line.heading,
        file,
    ]
    ideas = [words.ideas_of(text) for text in said]
    if next((each == {"offcut"} for i in ideas if (each := i & {"offcut", "sheet"})), False):
        row |= {"offcut": True, "quantity": row.get("quantity", 1)}
    return row


def _whole_size(row: dict[str, Any]) -> Size:
    """Return a stock row's size, or () for an offcut or a row that holds a mistake."""
    size = tuple(row[side] for side in ("length", "width") if side in row)
    is_sound = all(isinstance(side, int | float) and side > 0 for side in size)
    return size if is_sound and not row.get("offcut") else ()


def _stock_key(row: dict[str, Any]) -> str:
    return repr([row.get(field) or None for field in ("material", "length", "width", "offcut")])


def _stock_code(row: dict[str, Any]) -> str:
    size = "x".join(size_text(row[side]) for side in ("length", "width") if side in row)
    return f"{row['material']} {size}"
