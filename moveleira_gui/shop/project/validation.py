"""The one place where a document becomes a Project, or a list of what is wrong with it."""

from __future__ import annotations

import math
from collections.abc import Container, Iterator, Sequence
from typing import Any

from moveleira_gui.i18n import _, number
from moveleira_gui.shop.errors import InputError, Problem
from moveleira_gui.shop.lengths import show_length
from moveleira_gui.shop.project import schema
from moveleira_gui.shop.project.catalogue import MOST_MEMBERS, Catalogue, Lack, set_code
from moveleira_gui.shop.project.nouns import Document, Material, Materials, OffcutRule, Project
from moveleira_gui.shop.project.pattern_lists import read_list
from moveleira_gui.shop.project.schema import (
    FORMAT,
    NEWEST_FORMAT,
    SECTIONS,
    SETTINGS,
    TABLES,
    Section,
)
from moveleira_gui.shop.project.sets import with_sets
from moveleira_gui.shop.project.values import MAX_QUANTITY, TEXT, BadValue
from moveleira_gui.shop.project.variants import with_variants

MAX_ROWS = 200_000
_LISTS = ("orders", "deliveries")  # the tables whose rows have no code
_OWN_CODES = ("materials", "stock", "bands", "finishes", "variants")  # parts and products share
Row = dict[str, Any]  # the fields that were present and right, by name


def problem_at(section: str, row: int | None, field: str, cause: str, name: str = "") -> Problem:
    place = [_(SECTIONS[section].label)]
    if row is not None:
        place.append(_("row {row}").format(row=row + 1) + (f" ({name})" if name else ""))
    if field:
        known = SECTIONS[section].by_name.get(field)
        place.append(_(known.label) if known else field)
    return Problem(cause, section, row, field, ", ".join(place))


def circle_words(circle: Sequence[str]) -> str:
    return _("it is made of itself, in this circle: {products}").format(products=" → ".join(circle))


def lack_words(lack: Lack) -> str:
    cause = _("needs the board “{board}” in {colour}, and no material is that board in that colour")
    if lack.table == "bands":
        cause = _("needs the band “{board}” in {colour}, and no band is of that type and colour")
    return cause.format(board=lack.board, colour=lack.colour)


def check_shape(document: Any) -> Document:
    """Refuse what is no project at all. What passes can be opened and mended in the window."""
    if not isinstance(document, dict) or not document.keys() & {"format", *SECTIONS}:
        raise InputError(_("This is not a Moveleira project."))
    version = document.get("format", FORMAT)
    if isinstance(version, bool) or not isinstance(version, int | float) or not version >= 1:
        raise InputError(_("The field “format” must be a number, such as 1."))
    if version not in range(FORMAT, NEWEST_FORMAT + 1):
        message = _(
            "This project has format {found}, from a newer Moveleira. "
            "This release reads format {known}: update Moveleira to open it."
        )
        raise InputError(message.format(found=version, known=NEWEST_FORMAT))
    for name in SECTIONS:
        held = document.get(name)
        if held is None:
            continue
        rows = [held] if name in SETTINGS else held
        if not isinstance(rows, list) or not all(isinstance(row, dict) for row in rows):
            raise InputError.listing([problem_at(name, None, "", _("is not laid out as expected"))])
        if len(rows) > MAX_ROWS:
            cause = _("has more than {most} rows").format(most=number(MAX_ROWS))
            raise InputError.listing([problem_at(name, None, "", cause)])
    for name, title in schema.PATTERN_LISTS.items():
        rows = document.get(name) or []
        if not isinstance(rows, list) or not all(isinstance(row, dict) for row in rows):
            raise InputError(f"{_(title)}: {_('is not laid out as expected')}")
    return document


def find_problems(document: Document, closed: Container[int] = ()) -> list[Problem]:
    """Return every wrong value of a document that has a project's shape."""
    return _Reader(document, closed).problems


def read_project(document: Any, closed: Container[int] = ()) -> Project:
    """Return the Project that a document describes, or raise an InputError with all its problems.

    The tables are read as typed, without the journal. The `closed` rows of the orders are skipped.
    """
    reader = _Reader(check_shape(document), closed)
    if reader.problems:
        raise InputError.listing(reader.problems)
    return reader.project()


def unknown_fields(document: Document) -> list[str]:
    """Return the fields that Moveleira does not know, which may be misspelt and merit a warning."""
    top = {"format", "name", *SECTIONS, *schema.RECORDS, *schema.PATTERN_LISTS}
    found = [key for key in document if key not in top]
    for name, section in SECTIONS.items():
        known = {field.name.partition(".")[0] for field in section.fields}
        found += [f"{name}.{k}" for row in _stored(document, name) for k in row if k not in known]
    return list(dict.fromkeys(found))


def _stored(document: Document, name: str) -> list[Row]:
    return [document.get(name) or {}] if name in SETTINGS else document.get(name) or []


class _Reader:
    """One pass over a document, which reads every field and collects the problems."""

    def __init__(self, document: Document, closed: Container[int] = ()) -> None:
        self.document, self._closed = document, closed
        self.problems: list[Problem] = []
        self.name = ""
        try:
            self.name = TEXT.read(document.get("name") or "")
        except BadValue as bad:
            self.problems.append(Problem(str(bad), field="name", place=_("Name")))
        self.rows = {name: list(self._read(section)) for name, section in SECTIONS.items()}
        self.saw = self.rows["saw"][0]
        self.ids = {n: {r["id"]: r for r in self.rows[n] if "id" in r} for n in TABLES}
        self.catalogue = Catalogue(document)
        self._check_ids()
        self._check_references()
        self._check_thicknesses()
        self._check_widths()
        self._check_catalogue()
        self._check_defects()
        self._check_sets()
        self._check_boards()
        self._check_variants()

    def _refuse(self, section: str, index: int, field: str, cause: str) -> None:
        stored = _stored(self.document, section)[index]
        name = stored.get("id", stored.get("item", stored.get("stock")))
        name = name[:60].encode("utf-8", "replace").decode() if isinstance(name, str) else ""
        row = index if section in TABLES else None
        self.problems.append(problem_at(section, row, field, cause, name))

    def _read(self, section: Section) -> Iterator[Row]:
        for index, stored in enumerate(_stored(self.document, section.name)):
            if section is schema.ORDERS and index in self._closed:
                yield {}
                continue
            row: Row = {"row": index} if section.name in _LISTS else {}
            for field in section.fields:
                value = field.get(stored)
                if value is None or value == "":
                    if field.required:
                        self._refuse(section.name, index, field.name, _("is missing"))
                    continue
                try:
                    row[field.name] = field.kind.read(value)
                except BadValue as bad:
                    self._refuse(section.name, index, field.name, str(bad))
            if section is schema.MATERIALS and not isinstance(stored.get("offcut"), dict | None):
                self._refuse(section.name, index, "offcut.length", _("is not laid out as expected"))
            yield row

    def _check_ids(self) -> None:
        for sharing in (*((name,) for name in _OWN_CODES), ("parts", "products")):
            seen = set()
            for name in sharing:
                for index, row in enumerate(self.rows[name]):
                    if "id" in row and row["id"] in seen:
                        cause = _("the code “{id}” is used twice").format(id=row["id"])
                        self._refuse(name, index, "id", cause)
                    seen.add(row.get("id"))

    def _check_references(self) -> None:
        for name, section in TABLES.items():
            if section is schema.VARIANTS:
                continue  # its codes name rows only together with a colour or a finish
            for field in (field for field in section.fields if field.refers_to):
                tables = [self.ids[table] for table in field.refers_to]
                for index, row in enumerate(self.rows[name]):
                    named = row.get(field.name, ())
                    for target in [named] if isinstance(named, str) else named:
                        if not any(target in table for table in tables):
                            where = " / ".join(_(TABLES[t].label) for t in field.refers_to)
                            cause = _("“{id}” is not in {table}").format(id=target, table=where)
                            self._refuse(name, index, field.name, cause)

    def _check_thicknesses(self) -> None:
        height = self.saw.get("height")
        for index, row in enumerate(self.rows["materials"]):
            if height and row.get("thickness", 0) > height and "stack" not in row:
                cause = _("{thickness} mm is thicker than the saw's height of {height} mm").format(
                    thickness=show_length(row["thickness"]), height=show_length(height)
                )
                self._refuse("materials", index, "thickness", cause)

    def _check_widths(self) -> None:
        if any(problem.field == "kind" for problem in self.problems):
            return  # which rows need a width is not known yet
        for name in ("stock", "parts"):
            stored = _stored(self.document, name)
            for index, row in enumerate(self.rows[name]):
                material = self.ids["materials"].get(row.get("material"))
                if material is None:
                    continue
                if material.get("kind") != "bar" and stored[index].get("width") in (None, ""):
                    self._refuse(name, index, "width", _("is missing"))
                elif material.get("kind") == "bar" and "width" in row:
                    self._refuse(name, index, "width", _("a bar has no width"))

    def _check_catalogue(self) -> None:
        for index, row in enumerate(self.rows["parts"]):
            if shape := self.catalogue.shapes.get(row.get("id", "")):
                sides = zip(("length", "width"), shape[:2], shape.deducted, strict=True)
                for side, left, taken in sides:
                    if taken and left <= shape.added:
                        self._refuse("parts", index, side, _("the edge bands leave nothing to cut"))
        causes = {circle[0]: circle_words(circle) for circle in self.catalogue.circles}
        too_many = _("with its sub-assemblies, it takes more than {most} of one part")
        causes |= dict.fromkeys(
            self.catalogue.too_large, too_many.format(most=number(MAX_QUANTITY))
        )
        for index, row in enumerate(self.rows["products"]):
            if row.get("id") in causes:
                self._refuse("products", index, "parts", causes[row["id"]])

    def _check_defects(self) -> None:
        for index, row in enumerate(self.rows["stock"]):
            length, width = row.get("length", math.inf), row.get("width", 0)
            for count, (x, y, along, across) in enumerate(row.get("defects", ()), 1):
                if x + along > length or (width and y + across > width):
                    cause = _("defect {number} lies outside the sheet or bar")
                    self._refuse("stock", index, "defects", cause.format(number=count))
                elif width and not across:
                    cause = _("defect {number} has no width")
                    self._refuse("stock", index, "defects", cause.format(number=count))

    def _check_sets(self) -> None:
        """Check that the pieces of each matched set can lie on one sheet, in every finish."""
        for index, row in enumerate(self.rows["products"]):
            named = [code for code, count in row.get("parts", {}).items() if count]
            if "matched" not in row or "id" not in row or not named:
                continue
            parts = [self.ids["parts"].get(code, {}) for code in named]
            if any(code in self.ids["products"] for code in row["parts"]):
                cause = _("a matched set holds only parts, and no other product")
            elif sum(row["parts"].values()) > MOST_MEMBERS:
                cause = _("a matched set holds at most {most} pieces").format(most=MOST_MEMBERS)
            elif not all(parts):
                continue  # the unknown part has been named
            elif len({(part.get("material"), part.get("role")) for part in parts}) > 1:
                cause = _("its parts differ in material or in role, so one sheet cannot give them")
            elif row["matched"] == "width" and not any("width" in part for part in parts):
                cause = _("a bar has no width")
            elif any(set_code(row["id"]) in self.ids[table] for table in ("parts", "products")):
                cause = _("the code “{id}” is used twice").format(id=set_code(row["id"]))
            else:
                continue
            self._refuse("products", index, "matched", cause)

    def _check_boards(self) -> None:
        """Check that the materials of a board, and the bands of one, differ in colour alone."""
        for table, shared in (("materials", ("kind", "thickness")), ("bands", ())):
            colours: dict[tuple[str, str], str] = {}
            stated: dict[tuple[str, str], Row] = {}
            for index, row in enumerate(self.rows[table]):
                if not (board := row.get("board", row.get("id"))) or "id" not in row:
                    continue
                if self.ids[table].get(board, {}).get("board", board) != board:
                    cause = _("“{id}” is the code of a row that belongs to another board")
                    self._refuse(table, index, "board", cause.format(id=board))
                if "colour" in row:
                    first = colours.setdefault((board, row["colour"]), row["id"])
                    if first != row["id"]:
                        cause = _("“{id}” is {board} in this colour already")
                        self._refuse(table, index, "colour", cause.format(id=first, board=board))
                row = {"kind": Material.kind} | row
                for field in (field for field in shared if field in row):
                    other = stated.setdefault((board, field), row)
                    if other[field] != row[field]:
                        cause = _("differs from that of “{id}”, which is the same board")
                        self._refuse(table, index, field, cause.format(id=other["id"]))

    def _check_variants(self) -> None:
        """Check that each variant which is ordered or held has a code of its own and can be cut."""
        if any(problem.section in ("materials", "bands", "finishes") for problem in self.problems):
            return  # what a variant then lacks may only follow from that mistake
        named: set[Lack] = set()  # each lack is told once, however many rows it stops
        checked: set[tuple[str, str]] = set()
        for index, row in enumerate(self.rows["orders"]):
            asked = row.get("item", ""), row.get("finish", "")
            if "finish" in row and asked not in checked and (code := self.catalogue.item_of(row)):
                checked.add(asked)
                for cause in self._clashes(*asked) or self._faults_of(code, named):
                    self._refuse("orders", index, "finish", cause)
        for index, row in enumerate(self.rows["variants"]):
            if "id" in row and not self.catalogue.has_no_row(row["id"]):
                cause = _("“{id}” is neither a part@colour nor a product@finish of the project")
                self._refuse("variants", index, "id", cause.format(id=row["id"]))
            elif "id" in row:
                for cause in self._faults_of(row["id"], named):
                    self._refuse("variants", index, "id", cause)

    def _clashes(self, item: str, finish: str) -> list[str]:
        """Return a cause for each variant within an item whose code means something else too."""
        causes, waiting, seen = [], [item], {item}
        while waiting:
            typed = waiting.pop()
            code = self.catalogue.variant(typed, finish)
            if code != typed and (self.catalogue.base_of(code) or ("",))[0] != typed:
                cause = _("“{id}” gets the code “{code}” in this finish, which another row has")
                causes.append(cause.format(id=typed, code=code))
            inner = self.ids["products"].get(typed, {}).get("parts", {})
            waiting += [each for each in inner if each not in seen]
            seen.update(inner)
        return causes

    def _faults_of(self, code: str, named: set[Lack]) -> list[str]:
        """Return the causes why a variant cannot be cut, but for lacks `named` before."""
        lacks = [lack for lack in self.catalogue.lacks(code) if lack not in named]
        named.update(lacks)
        causes = [lack_words(lack) for lack in lacks]
        for part in self.catalogue.pieces_in(code):
            shape = self.catalogue.shapes.get(part)
            if shape and shape.has_nothing_left and self.catalogue.base_of(part):
                causes.append(f"{part}: {_('the edge bands leave nothing to cut')}")
        return causes

    def project(self) -> Project:
        """Build the Project from the rows read. There must be no problems."""
        for row in self.rows["materials"]:
            keys = [key for key in row if key.startswith("offcut.")]
            rule = {key.removeprefix("offcut."): row.pop(key) for key in keys}
            row["offcut"] = OffcutRule(**rule) if rule else None
        for row in self.rows["parts"]:
            shape, row["states_rotate"] = self.catalogue.shapes[row["id"]], "rotate" in row
            row |= dict(zip(("length", "width", "rotate", "deducted", "added"), shape, strict=True))
        for row in self.rows["products"]:
            if (depth := self.catalogue.depths[row["id"]]) or row.get("matched"):
                row |= {"contents": row.get("parts", {}), "depth": depth}
            row["parts"] = self.catalogue.recipes[row["id"]]
        for row in self.rows["stock"]:
            if row.get("offcut"):
                row.setdefault("quantity", 1)
        self.rows["orders"] = list(filter(None, self.rows["orders"]))
        built: dict[str, Any] = {}
        for name, section in SECTIONS.items():
            made = [section.noun(**row) for row in self.rows[name]]
            if name in SETTINGS:
                built[name] = made[0]
            else:
                built[name] = tuple(made) if name in _LISTS else {row.id: row for row in made}
        built["on_hold"] = tuple(order for order in built["orders"] if order.hold)
        built["orders"] = tuple(order for order in built["orders"] if not order.hold)
        built |= {name: tuple(read_list(self.document, name)) for name in schema.PATTERN_LISTS}
        built["materials"], held = Materials(built["materials"]), built.pop("variants")
        project = with_variants(Project(name=self.name, **built), self.catalogue, held)
        return with_sets(project, self.catalogue, held)
