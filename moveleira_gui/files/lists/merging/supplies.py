"""The materials of a list: the project's own where they match, and else new ones."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterable

from moveleira_gui.files import defaults
from moveleira_gui.files.decors import decor_of
from moveleira_gui.files.lists import vocabulary as words
from moveleira_gui.files.lists.lines.edges import sides_naming_grain
from moveleira_gui.files.lists.lines.rows import row_type
from moveleira_gui.files.lists.material_names import (
    board_within,
    names_a_board,
    section_within,
    split_name,
)
from moveleira_gui.files.lists.merging.finishes import Colours
from moveleira_gui.files.lists.merging.materials import (
    KnownMaterial,
    coded,
    find_match,
    shown_size,
    size_text,
)
from moveleira_gui.files.lists.merging.updating import Stored, Update
from moveleira_gui.files.lists.reading import ListLine, Reading
from moveleira_gui.files.lists.roles import has_size
from moveleira_gui.files.notation import fold
from moveleira_gui.files.words import listed
from moveleira_gui.i18n import N_, _
from moveleira_gui.shop.project.nouns import Document
from moveleira_gui.shop.project.schema import SAW

ORIGINS = {
    "list": N_("from the list"),
    "hints": N_("as given"),
    "project": N_("from the open project"),
    "default": N_("by default"),
}
_WIDEST_BAR = 300  # millimetres
_BAR_TYPES = listed("bar_types") | listed("profiles")


class Supplies:
    """The builder of a project's materials, which notes all that it has to assume."""

    def __init__(self, update: Update, reading: Reading, colours: Colours) -> None:
        self.update, self.reading, self.hints = update, reading, reading.hints
        self.rows, self.colours = update.tables["materials"], colours
        self.known: dict[str, list[KnownMaterial]] = {}
        for row in (row for code, row in self.rows.items() if isinstance(code, str)):
            self._know(row, "")
        last = {str(part.get("material")) for part in update.last["parts"].values()}
        self._of_the_source = {
            c for c in last & self.rows.keys() if self.rows[c].get("kind") != "bar"
        }
        self.is_series = any(table.kind == "bill" for table in reading.tables)
        self.used: dict[str, KnownMaterial] = {}  # those that parts are cut from
        self.assumed: dict[str, list[str]] = {}  # what was assumed, and for which materials

    def _know(self, row: Stored, spelling: str) -> KnownMaterial:
        known = KnownMaterial(row, split_name(spelling or row["id"]).base, spelling)
        self.known.setdefault(known.base, []).append(known)
        return known

    def name_materials(self, parts: list[ListLine], stock: list[ListLine]) -> None:
        """Set each line's "material id" and "is bar", and add the new materials to the project."""
        for values in (line.values for line in stock):
            name, own = values.get("name", values.get("product")), values.get("material", "")
            # Beside a material as vague as "MDF", a description such as "MDF Nogal 15" says more.
            is_vague = {*words.words_of(own)} <= words.BOARDS and "colour" not in values
            if name and (not own or (is_vague and words.says(name, "boards"))):
                is_named = split_name(name).thickness or words.says(name, "boards")
                if is_named or not any("material" not in line.values for line in parts[:1]):
                    values["material"] = name
        self._fill_down(parts)
        for line in parts:
            is_open = "material" not in line.values and "material" not in line.table.roles
            if is_open and (board := board_within(line.values.get("name", ""))):
                line.values["material"] = board
            if line.table.kind == "bill":
                self.colours.settle_role(line.values)
        for lines in (parts, stock):
            before = [known for group in self.known.values() for known in group]
            self._tell_bars(lines, before)
            found: dict[tuple[str, str, float | None, bool], KnownMaterial] = {}
            for line in (line for line in lines if not line.faults):
                name, colour, thickness, is_bar = key = _material_of(line)
                if key not in found and colour and not is_bar and line.table.kind != "parts":
                    found[key] = self._coloured(name, colour, thickness)
                elif key not in found:
                    found[key] = self._material(_joined(name, colour), thickness, is_bar, before)
                code = line.values["material id"] = found[key].row["id"]
                if lines is parts and (colour or "role" not in line.values):
                    self.used[code] = found[key]

    def add_colours(self) -> None:
        """Add the board of each part with a role in every colour that the finishes give it."""
        parts = self.update.tables["parts"].values()
        for code, role in dict.fromkeys(
            (str(p.get("material")), str(p.get("role"))) for p in parts
        ):
            row = self.rows.get(code, {})
            board = re.sub(r" [\d.]+ mm$", "", str(row.get("board") or code))
            for colour in self.colours.of_role(role) if row and row.get("kind") != "bar" else ():
                known = self._coloured(board, colour, KnownMaterial(row, "", "").thickness)
                self.used[known.row["id"]] = known

    def _coloured(self, name: str, colour: str, thickness: float | None) -> KnownMaterial:
        """Return the material that is this board in this colour, and mark it as such."""
        base, size = split_name(name).base, thickness or split_name(name).thickness
        alike = [
            KnownMaterial(row, base, "")
            for code, row in self.rows.items()
            if split_name(str(row.get("board") or code)).base == base
            and KnownMaterial(row, base, "").thickness == size
        ]
        if same := [k for k in alike if fold(str(k.row.get("colour"))) == fold(colour)]:
            return same[0]
        known = self._material(_joined(name, colour), thickness, False, [])
        row = self.rows[known.row["id"]]
        if name and not row.keys() & {"board", "colour"} and known.thickness == size:
            board = next((k.row.get("board") or k.row["id"] for k in alike), coded(name, size))
            self.rows[row["id"]] = row | {"board": board, "colour": self.colours.spelling(colour)}
        return known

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
            said = types[line.cells.get("type", "")] in _BAR_TYPES
            if not has_size(line.table.roles):
                values["is bar"] = False  # a stock list with no sizes is read only for boards
                continue
            values["is bar"] = said or "width" not in values or bool(lumber and len(types) == 1)
            values["is bar"] |= values.get("material") in sections
            if "width" in values or said:
                continue
            name = values.get("material") or values.get("section", "")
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
            if (section_within(name) or _is_of_no_known_type(own[0]))
            and not words.says(name, "boards")
            and not split_name(name).sheet
            if all(line.values["width"] <= _WIDEST_BAR for line in own)
            for line in own
            if row_type(line.cells.get("type", "")) not in _BAR_TYPES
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
        if coded(name, thickness) in self._of_the_source and not is_bar:
            return KnownMaterial(self.rows[coded(name, thickness)], named.base, "")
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
        row: Stored = {"id": self.update.free(code, "materials")}
        row["kind"] = "bar" if is_bar else "panel"
        if size := wanted or (None if is_bar else defaults.THICKNESS):
            row["thickness"] = size
            if not wanted and any("thickness" in table.roles for table in self.reading.tables):
                text = _("{place}: “{name}” has no thickness, and is taken for {size}.")
                text = text.format(place=self.reading.name, name=code, size=shown_size([size]))
                self.reading.confirm("no-thickness", text)
            if not thickness:
                self.assume(_("Thickness"), [size], "hints" if wanted else "default", row["id"])
        if not is_bar and self.reading.settle_grain(row["id"], self._shows_grain(name)):
            row["grain"] = True
        row["offcut"] = defaults.offcut_rule(is_bar=is_bar, is_series=self.is_series)
        self.assume(_("Smallest offcut to keep"), row["offcut"].values(), "default", row["id"])
        self.rows[row["id"]] = row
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

    def assume(self, what: str, size: Iterable[float], origin: str, material: str) -> None:
        """Note a size that the list lacks for a material. `origin` is a key of `ORIGINS`."""
        text = f"{what} {shown_size(size)}, {_(ORIGINS[origin])}"
        self.assumed.setdefault(text, []).append(material)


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
    if is_open and not reading.lines_of("parts", "bill"):
        said.pop("project", None)  # an order book or a stock list has nothing to do with the saw
    for origin, settings in said.items():
        reading.note(f"{'; '.join(settings)}, {_(ORIGINS[origin])}")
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


def _material_of(line: ListLine) -> tuple[str, str, float | None, bool]:
    """Return the name, colour and thickness of a line's material, and whether it is a bar.

    Each cross-section of a bar is a material of its own.
    """
    values, table = line.values, line.table
    name, colour = values.get("material", ""), values.get("colour", "")
    if "type" in values and "material" not in table.roles and not words.says(name, "boards"):
        is_titled = "material" in words.ideas_of(table.role_title("type"))
        name = values["type"] if is_titled or names_a_board(values["type"]) else name
    if values["is bar"]:
        name, colour = _joined(name, colour), ""
        sides = [values[side] for side in ("width", "thickness") if side in values]
        section = values.get("section") or "x".join(map(size_text, sides))
        section = f"{section} mm" if len(sides) == 1 and "section" not in values else section
        name = name if section.replace(" ", "") in name.replace(" ", "") else f"{name} {section}"
    elif "section" in values:
        name = _joined(name, values["section"])
    return name.strip()[:450], colour[:450], values.get("thickness"), values["is bar"]


def _is_of_no_known_type(line: ListLine) -> bool:
    """Return whether a column of the material's type holds a word such as "Solid wood"."""
    said = row_type(line.cells.get("type", ""))
    is_titled = said and "material" in words.ideas_of(line.table.role_title("type"))
    return bool(is_titled) and not words.says(
        said, "stock_types", "part_types", "no_decor", "boards"
    )


def _joined(name: str, colour: str) -> str:
    return name if colour.lower() in name.lower() else f"{name} {colour}".strip()
