"""The parts and the products that a cut list or a bill of materials gives."""

from __future__ import annotations

from moveleira_gui.files.cells import spellings
from moveleira_gui.files.lists.lines.edges import band_thickness
from moveleira_gui.files.lists.merging.finished import (
    BAND_FIELDS,
    ask_thickness,
    converted,
    says_finished,
)
from moveleira_gui.files.lists.merging.items import Items
from moveleira_gui.files.lists.merging.updating import Stored, Update, pair
from moveleira_gui.files.lists.reading import ListLine, Reading
from moveleira_gui.files.lists.roles import EDGES, has_size
from moveleira_gui.files.notation import fold, tidy
from moveleira_gui.i18n import _, number

_FACTS = f"material length width rotate {' '.join(BAND_FIELDS)} room customer role"
_SAME_PART = f"{_FACTS} label code"
_OF_A_PRODUCT = {"product-name": "name", "lead-days": "lead_days"}  # each role's field
# How a part that has changed is known among those that its source gave last time.
_CHANGED_PART = ("code", "label product room length width", "label product room")


class Catalogue:
    """The builder of a project's parts and products. `ordered` gathers what a cut list orders."""

    def __init__(self, update: Update, reading: Reading) -> None:
        self.update, self.reading, self.tables = update, reading, update.tables
        self.ordered: list[tuple[str, int, ListLine]] = []
        self._recipes: dict[str, dict[str, int]] = {}
        self._lines: dict[str, ListLine] = {}  # the first of each product
        parts = self.tables["parts"].values()
        self._used_bands = {str(part.get(field)) for part in parts for field in BAND_FIELDS}
        self._is_finished = {table: says_finished(table) for table in reading.tables}

    def add_parts(self, lines: list[ListLine]) -> None:
        """Merge the parts of these lines, and note them in their products or as ordered."""
        distinct: dict[object, int] = {}
        parts, places = dict[int, Stored](), []
        for k, line in enumerate(lines):
            part = self._part(line)
            # The parts of products are shared, while each row of a plain list keeps its own.
            key = repr([part.get(f) for f in _SAME_PART.split()]) if part["product"] else k
            places.append(distinct.setdefault(key, k))
            parts.setdefault(places[-1], part)
        codes = self._known(parts, is_catalogue=any(x.table.kind == "bill" for x in lines))
        for k, part in parts.items():
            facts = {field: part.pop(field) for field in ("label", "code", "product")}
            wanted = facts["code"] or facts["label"] or f"P{k + 1}"
            code = codes[k] = codes.get(k) or self.update.free(wanted, "parts", "products")
            name = {"name": facts["label"]} if facts["label"] not in (None, code) else {}
            self.update.put("parts", {"id": code} | name | part, **facts)
        has_orders = any(table.kind == "orders" for table in self.reading.tables)
        for k, line in zip(places, lines, strict=True):
            if _product_of(line):
                self._take(codes[k], line)
            elif "quantity" in line.table.roles or not has_orders:
                self.ordered.append((codes[k], line.values.get("quantity", 1), line))

    def _known(self, parts: dict[int, Stored], *, is_catalogue: bool) -> dict[int, str]:
        """Return the codes of those parts that the project has, even in other sizes."""
        rows, shared = self.tables["parts"], self.update.of_others.get("parts", {})
        last = {code: row for code, row in self.update.last["parts"].items() if code in rows}
        own = {
            code: row | {"label": row.get("name") or code, "code": code}
            for code, row in rows.items()
            if isinstance(code, str) and code not in last
        }
        codes = pair(last, parts, [_SAME_PART])
        # Another job must not change because this one has resized a part that both use.
        changeable = {code: row for code, row in last.items() if is_catalogue or code not in shared}
        may_take = is_catalogue and self.reading.hints.mode == "update"

        def may_be(code: str, k: int) -> bool:
            return parts[k]["code"] in (None, code, last.get(code, {}).get("code"))

        for old, matches in (
            (changeable, _CHANGED_PART),
            (own, ["code" if may_take else f"code {_FACTS}"]),
            (own, [f"label {_FACTS}"]),
        ):
            taken = set(codes.values())
            free = {code: row for code, row in old.items() if code not in taken}
            codes |= pair(free, {k: p for k, p in parts.items() if k not in codes}, matches, may_be)
        return codes

    def _part(self, line: ListLine) -> Stored:
        """Return a line's part, with the `label`, `code` and `product` under which it is listed."""
        values, product = line.values, _product_of(line)
        part: Stored = {"material": values["material id"], "length": values["length"]}
        if not values["is bar"]:
            part |= {"width": values["width"]} | self._turning(line)
        for edge, field in zip(EDGES, BAND_FIELDS, strict=True):
            if edge in values:
                part[field] = self._band(values[edge])
        if part.keys() & BAND_FIELDS:
            part = self._sized_as_the_project(part, line)
        part |= {field: values[field] for field in ("room", "customer", "role") if field in values}
        label, code = values.get("name"), values.get("code")
        if not product and "product-name" in values:
            label, code = label or values["product-name"], code or values.get("product")
        elif not product:
            label = label or values.get("product")
        return part | {"label": label, "code": code, "product": product}

    def _turning(self, line: ListLine) -> Stored:
        """Return the part's `rotate` field, which is left out where its material decides."""
        material, is_stated = line.values["material id"], "fixed" in line.values
        has_grain = self.tables["materials"][material].get("grain") is True
        # The project's own materials are not changed, so the user's word goes on their new parts.
        told = None if material in self.reading.grains else self.reading.hints.grain
        is_fixed = line.values.setdefault("fixed", has_grain if told is None else told)
        # In another colour, the board of a part with a role may have a grain that this one lacks.
        if is_fixed != has_grain or (is_stated and (is_fixed or "role" in line.values)):
            return {"rotate": not is_fixed}
        return {}

    def _band(self, name: str) -> str:
        bands = self.tables["bands"]
        if name not in bands and fold(name) in spellings("Edge band"):  # read in another language
            name = next((code for code in bands if fold(str(code)) in spellings("Edge band")), name)
        if name not in bands:
            thickness = band_thickness(name)
            bands[name] = {"id": name} | ({"thickness": tidy(thickness)} if thickness else {})
        return name

    def _sized_as_the_project(self, part: Stored, line: ListLine) -> Stored:
        """Return a banded part with finished sizes or cut sizes, whichever the project holds."""
        holds_finished = bool((self.update.base.get("saw") or {}).get("finished_sizes"))
        is_finished, bands = self._is_finished[line.table], self.tables["bands"]
        for name in (part[field] for field in BAND_FIELDS if field in part and is_finished):
            if bands[name].get("thickness") is None:
                place = self.reading.place(line.table.sheet.name, line.row)
                is_shared = holds_finished and name in self._used_bands
                size = ask_thickness(name, place, self.reading, resizes_others=is_shared)
                bands[name] = bands[name] | {"thickness": size}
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
        return converted(part, bands, to_finished=holds_finished)

    def _take(self, item: str, line: ListLine) -> None:
        product = line.values["product"]
        recipe = self._recipes.setdefault(product, {})
        recipe[item] = recipe.get(item, 0) + line.values.get("quantity", 1)
        self._lines.setdefault(product, line)

    def add_products(self, unsized: list[ListLine]) -> None:
        """Merge the products. The `unsized` lines give them known parts, or other products."""
        for line in (line for line in unsized if "product" in line.values):
            self._lines.setdefault(line.values["product"], line)
        codes, rows = self._product_codes(), self.tables["products"]
        items, inner = Items(self.update, self.reading), set()
        for line in unsized:
            named = (codes.get(line.values.get(role, "")) for role in ("code", "name"))
            item = next(filter(None, named), None) or items.find(line, ("code", "name"))
            if item and not line.faults:
                self._take(item, line)
                inner.add(item)
        for name, line in self._lines.items():
            row: Stored = {"id": codes[name], "parts": self._recipes.get(name, {})}
            row |= {f: line.values[r] for r, f in _OF_A_PRODUCT.items() if r in line.values}
            parts = rows[row["id"]].get("parts")
            is_update = self.reading.hints.mode == "update"
            if is_update or parts in (row["parts"], None, {}) or self._may_replace_parts(name):
                self.update.put("products", row, label=name)
        listed = [(codes[n], 1, x) for n, x in self._lines.items() if x.table.kind == "parts"]
        if listed := [entry for entry in listed if entry[0] not in inner]:
            self.ordered += listed
            message = _("One of each of the list's products was ordered ({count} in all).")
            self.reading.note(message.format(count=number(len(listed))))

    def _product_codes(self) -> dict[str, str]:
        """Return the code of each product that the list names, and give a new one its row."""
        items, rows, codes = Items(self.update, self.reading), self.tables["products"], {}
        last = {row.get("label"): code for code, row in self.update.last["products"].items()}
        shared = self.update.of_others.get("products", {})
        for name, line in self._lines.items():
            known = [last[name]] if name in last else []
            alike = sorted(items.named(name) & rows.keys())
            if line.table.kind == "parts":
                # Earlier orders of a product must not change because a cut list reuses its name.
                known = [code for code in known if code not in shared]
                alike = [c for c in alike if rows[c].get("parts") == self._recipes.get(name)]
            found = next(iter(known + alike), None)
            codes[name] = found or self.update.free(name, "parts", "products")
            rows.setdefault(codes[name], {"id": codes[name]})
        return codes

    def _may_replace_parts(self, product: str) -> bool:
        text = _("{place} gives other parts to products of the project, such as “{name}”.")
        choices = {"list": _("Take those of the list"), "project": _("Keep those of the project")}
        text = text.format(place=self.reading.name, name=product)
        # A bill of materials that names only known parts is there to say what a product holds.
        is_sure = not has_size(self._lines[product].table.roles)
        return self.reading.ask("recipes", text, choices, "list", is_sure=is_sure) == "list"


def _product_of(line: ListLine) -> str | None:
    """Return the product of a line's part. With no other name, that column names the part."""
    is_named = "product" not in line.table.roles or {"name", "code"} & set(line.table.roles)
    return line.values.get("product") if is_named else None
