"""The last step of reading a list: its lines become parts, products, orders and stock."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from moveleira_gui.files.lists import vocabulary as words
from moveleira_gui.files.lists.edges import band_thickness
from moveleira_gui.files.lists.finished import BAND_FIELDS, ask_thickness, converted, says_finished
from moveleira_gui.files.lists.reading import ListLine, ListTable, Reading
from moveleira_gui.files.lists.roles import EDGES, has_size
from moveleira_gui.files.lists.rows import row_type
from moveleira_gui.files.lists.supplies import Codes, Supplies
from moveleira_gui.files.notation import fold, tidy
from moveleira_gui.files.words import listed
from moveleira_gui.i18n import _, number
from moveleira_gui.shop.project.nouns import Document
from moveleira_gui.shop.project.schema import TABLES

Stored = dict[str, Any]
_ORDER_FIELDS = {"period": "period", "due": "due", "customer": "customer", "order": "reference"}
_ORDER_FIELDS["priority"] = "priority"
_HELD = ("initial_stock", "holding_cost", "safety_stock", "minutes")


def assemble(reading: Reading, base: Document) -> Document:
    """Return a new document: the base with the list added. The base's rows are never changed."""
    return _Assembly(reading, base).document


def item_names(document: Document) -> dict[str, set[str]]:
    """Return the codes of the products and parts that each folded code or name may stand for."""
    names: dict[str, set[str]] = {}
    for row in (*(document.get("products") or ()), *(document.get("parts") or ())):
        for name in (row.get("id"), row.get("name")):
            if isinstance(name, str) and isinstance(row.get("id"), str):
                names.setdefault(fold(name), set()).add(row["id"])
    return names


def _likeness(part: Stored) -> str:
    """Return a key that is equal for two rows of the same part, whatever their codes."""
    facts = {key: value for key, value in part.items() if key not in ("id", "name", *_HELD)}
    return repr((part.get("name") or part.get("id"), sorted(facts.items(), key=lambda f: f[0])))


class _Assembly:
    def __init__(self, reading: Reading, base: Document) -> None:
        self.reading = reading
        document: Document = base | {name: list(base.get(name) or ()) for name in TABLES}
        self.document = document
        self.codes = Codes([*document["parts"], *document["products"]])
        self.parts = {_likeness(part): part.get("id") for part in document["parts"]}
        self.bands = {str(band.get("id")): band for band in document["bands"]}
        self.used_bands = {str(part.get(f)) for part in document["parts"] for f in BAND_FIELDS}
        self.recipes: dict[str, dict[str, int]] = {}
        self.listed: dict[str, ListLine] = {}  # the products of a cut list, which are ordered once
        self.supplies = Supplies(document, reading)
        sized = [table for table in reading.tables if has_size(table.roles) and table.lines]
        stock = [line for table in sized for line in _stock_lines(table)]
        skipped = set(stock)
        cut = [line for t in sized if t.kind != "orders" for line in t.lines if line not in skipped]
        self.supplies.name_materials(cut, stock)
        self.grained = {row.get("id") for row in document["materials"] if row.get("grain") is True}
        self.finished = {table: says_finished(table) for table in sized}
        self._add_parts([line for line in cut if not line.faults])
        self.names = item_names(document)
        self._each("bill", self._add_to_recipe)
        self._add_products()
        self._each("orders", self._add_order)
        self.supplies.add_stock([line for line in stock if not line.faults])

    def _each(self, kind: str, add: Callable[[ListLine], None]) -> None:
        for table in self.reading.tables:
            if table.kind == kind and (kind == "orders" or not has_size(table.roles)):
                for line in table.lines:
                    add(line)
                table.lines = [line for line in table.lines if line.row not in table.left_out]

    def _add_parts(self, lines: list[ListLine]) -> None:
        has_orders = any(table.kind == "orders" for table in self.reading.tables)
        for count, line in enumerate(lines, 1):
            values, table = line.values, line.table
            is_a_name = "product" in table.roles and not {"name", "code"} & set(table.roles)
            product = None if is_a_name else values.get("product")
            part = self._part(
                line, values.get("name") or (None if product else values.get("product"))
            )
            code = self._keep(part, values.get("code"), f"P{count}", shared=bool(product))
            quantity = values.get("quantity", 1)
            if product:
                recipe = self.recipes.setdefault(product, {})
                recipe[code] = recipe.get(code, 0) + quantity
                if table.kind == "parts":
                    self.listed.setdefault(product, line)
            elif "quantity" in table.roles or not has_orders:
                self._order(code, quantity, line)

    def _part(self, line: ListLine, name: str | None) -> Stored:
        values = line.values
        part: Stored = {"name": name} if name else {}
        part |= {"material": values["material id"], "length": values["length"]}
        if not values["is bar"]:
            part["width"] = values["width"]
            part |= self._turning(line)
        for edge, field in zip(EDGES, BAND_FIELDS, strict=True):
            if edge in values:
                part[field] = self._band(values[edge])
        if part.keys() & BAND_FIELDS:
            part = self._sized_as_the_project(part, line)
        return part | {field: values[field] for field in ("room", "customer") if field in values}

    def _turning(self, line: ListLine) -> Stored:
        """Return the part's `rotate` field, which is left out where its material decides."""
        material, is_stated = line.values["material id"], "fixed" in line.values
        has_grain, told = material in self.grained, self.reading.hints.grain
        # The project's own materials are not changed, so the user's word goes on their new parts.
        is_told = told is not None and material not in self.reading.grains
        is_fixed = line.values.setdefault("fixed", told if is_told else has_grain)
        if is_fixed != has_grain or (is_fixed and is_stated):
            return {"rotate": not is_fixed}
        return {}

    def _band(self, name: str) -> str:
        if name not in self.bands:
            thickness = band_thickness(name)
            self.bands[name] = {"id": name} | ({"thickness": tidy(thickness)} if thickness else {})
            self.document["bands"].append(self.bands[name])
        return name

    def _sized_as_the_project(self, part: Stored, line: ListLine) -> Stored:
        """Return a banded part with finished sizes or cut sizes, whichever the project holds."""
        holds_finished = bool((self.document.get("saw") or {}).get("finished_sizes"))
        is_finished = self.finished[line.table]
        if is_finished:
            self._learn_thicknesses(part, line, holds_finished=holds_finished)
        if is_finished in (None, holds_finished):
            self.reading.note(
                _("Sizes were taken as finished, as in the project: bands are deducted.")
                if holds_finished
                else _("Sizes were taken as cut sizes: the edge bands are not deducted.")
            )
            return part
        self.reading.note(
            _("The list has finished sizes, so the bands' thickness was taken off.")
            if is_finished
            else _("The list has cut sizes and the project finished ones, so the bands were added.")
        )
        return converted(part, self.bands, to_finished=holds_finished)

    def _learn_thicknesses(self, part: Stored, line: ListLine, *, holds_finished: bool) -> None:
        for name in (part[field] for field in BAND_FIELDS if field in part):
            if (band := self.bands[name]).get("thickness") is None:
                place = self.reading.place(line.table.sheet.name, line.row)
                is_shared = holds_finished and name in self.used_bands
                size = ask_thickness(name, place, self.reading, resizes_others=is_shared)
                rows = self.document["bands"]
                rows[rows.index(band)] = self.bands[name] = band | {"thickness": size}

    def _keep(self, part: Stored, code: str | None, fallback: str, *, shared: bool) -> str:
        """Add the part to the document unless an equal one may be reused, and return its code.

        Only the open project's parts, and the parts of products (`shared`), are reused.
        """
        name = part.get("name")
        likeness = _likeness({"id": code} | part) if shared or self.parts else ""
        known = self.parts.get(likeness)
        if known and (not code or known.startswith(code)):
            return known
        code = self.codes.free(code or name or fallback)
        if code == name:
            del part["name"]
        self.document["parts"].append({"id": code} | part)
        if shared:
            self.parts[likeness] = code
        return code

    def _order(self, item: str, quantity: int, line: ListLine) -> None:
        more = {field: line.values[r] for r, field in _ORDER_FIELDS.items() if r in line.values}
        self.document["orders"].append({"item": item, "quantity": quantity} | more)

    def _find(self, line: ListLine, roles: tuple[str, ...]) -> str | None:
        """Return the code of the item that the line names, or None. A shared name is a fault."""
        for role in (role for role in roles if role in line.values):
            name = line.values[role]
            codes = {name} if name in self.codes.taken else self.names.get(fold(name), set())
            if len(codes) == 1:
                return next(iter(codes))
            if codes:
                cause = _("“{value}” is the name of several products or parts: use the code")
                line.faults[role] = cause.format(value=name)
        return None

    def _add_to_recipe(self, line: ListLine) -> None:
        part = self._find(line, ("code", "name"))
        if part is None:
            self._unknown(line, ("code", "name"), may_create=False)
        elif not line.faults:
            recipe = self.recipes.setdefault(line.values["product"], {})
            recipe[part] = recipe.get(part, 0) + line.values.get("quantity", 1)

    def _add_products(self) -> None:
        products = self.document["products"]
        rows = {row.get("id"): k for k, row in enumerate(products)}
        codes = {}
        for name, recipe in self.recipes.items():
            known = sorted(self.names.get(fold(name), set()) & rows.keys())
            # Earlier orders of a product must not change because a cut list reuses its name.
            if known and (
                name not in self.listed or products[rows[known[0]]].get("parts") == recipe
            ):
                codes[name], k = known[0], rows[known[0]]
                is_same = products[k].get("parts") in (recipe, None, {})
                if is_same or self._may_replace_parts(name):
                    products[k] = products[k] | {"parts": recipe}
            else:
                codes[name] = self.codes.free(name)
                products.append({"id": codes[name], "parts": recipe})
                self.names.setdefault(fold(name), set()).add(codes[name])
        for name, line in self.listed.items():
            self._order(codes[name], 1, line)
        if self.listed:
            message = _("One of each of the list's products was ordered ({count} in all).")
            self.reading.note(message.format(count=number(len(self.listed))))

    def _may_replace_parts(self, product: str) -> bool:
        text = _("{place} gives other parts to products of the project, such as “{name}”.")
        choices = {"list": _("Take those of the list"), "project": _("Keep those of the project")}
        text = text.format(place=self.reading.name, name=product)
        return self.reading.ask("recipes", text, choices, "list") == "list"

    def _add_order(self, line: ListLine) -> None:
        roles = ("code", "product", "name")
        item = self._find(line, roles) or self._unknown(line, roles, may_create=True)
        if item and not line.faults:
            self._order(item, line.values["quantity"], line)

    def _unknown(self, line: ListLine, roles: tuple[str, ...], *, may_create: bool) -> str | None:
        """Report, skip or create an item that the project lacks. Return its code if created."""
        named = [role for role in roles if role in line.values]
        if not named or line.faults.keys() & set(roles):
            role = next(role for role in roles if role in line.table.roles)
            line.faults.setdefault(role, _("is missing"))
            return None
        code, name = line.values[named[0]], line.values[named[-1]]
        if not may_create and words.HARDWARE & set(words.words_of(name)[:2]):
            line.table.left_out[line.row] = "hardware"
            return None
        choices = {"refuse": _("Report them"), "skip": _("Leave those rows out")}
        if may_create:
            choices["create"] = _("Add them as products, to be given their parts")
        text = _("The list names products or parts that are not in the project, such as “{name}”.")
        assumed = "create" if may_create and not self.document["parts"] else "refuse"
        # Either likely answer is safe: one reports the rows, and the other drops none.
        answer = self.reading.ask("unknown", text.format(name=name), choices, assumed, is_sure=True)
        if answer == "create" and may_create:
            self.document["products"].append(
                {"id": self.codes.free(code)} | ({"name": name} if name != code else {})
            )
            self.names.setdefault(fold(code), set()).add(code)
            return str(code)
        if answer == "skip":
            line.table.left_out[line.row] = "unknown"
        else:
            line.faults[named[0]] = _("“{id}” is not in the project.").format(id=code).rstrip(".")
        return None


def _stock_lines(table: ListTable) -> list[ListLine]:
    """Return the lines that are stock. A type column may put sheets among a table's parts."""
    if table.kind == "stock":
        return table.lines
    types = {cell: row_type(cell) for cell in {line.cells.get("type", "") for line in table.lines}}
    is_mixed = any(kind in listed("part_types") for kind in types.values())
    of_stock = {
        cell
        for cell, kind in types.items()
        if kind in listed("stock_types") and (is_mixed or "stock" in words.ideas_of(kind))
    }
    return [line for line in table.lines if line.cells.get("type") in of_stock]
