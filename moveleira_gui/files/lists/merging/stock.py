"""The sheets, bars and edge bands of a list: what is there, and what is still to come."""

from __future__ import annotations

import math
from collections import Counter, defaultdict

from moveleira_gui.clock import present
from moveleira_gui.files import defaults
from moveleira_gui.files.lists.grid import text_of
from moveleira_gui.files.lists.lines.edges import band_thickness
from moveleira_gui.files.lists.material_names import split_name
from moveleira_gui.files.lists.merging.materials import KnownMaterial, shown_size, size_text
from moveleira_gui.files.lists.merging.supplies import ORIGINS, Supplies
from moveleira_gui.files.lists.merging.updating import Stored, Update, pair
from moveleira_gui.files.lists.reading import ListLine, Reading
from moveleira_gui.files.lists.roles import has_size
from moveleira_gui.files.lists.vocabulary import ideas_of, says, unit_in, words_of
from moveleira_gui.files.notation import fold, tidy
from moveleira_gui.i18n import _
from moveleira_gui.shop.lengths import UNITS
from moveleira_gui.shop.project.nouns import Document
from moveleira_gui.shop.project.schema import PATTERN_LISTS
from moveleira_gui.shop.work.ledger import ledger_of
from moveleira_gui.shop.work.stocktaking import with_counts, with_expected

Size = tuple[float, ...]
_FIELDS = {"price": "cost", "quantity": "quantity", "lead-days": "lead_days"}
_FIELDS |= {"pack": "pack", "supplier": "supplier"}
_SIDES = ("length", "width")
_SAME_STOCK = "material length width offcut"
_MOST_NAMED = 6


def tell_sheets(lines: list[ListLine], update: Update) -> list[ListLine]:
    """Sort out the lines of a stock list, and return those whose material is still to be named.

    A line with no size is the project's stock of its code, or a board in its usual size.
    """
    unnamed = []
    for line in lines:
        values, is_sized = line.values, has_size(line.table.roles)
        values["is stock"], code = True, values.get("code", values.get("product"))
        line.is_band |= not is_sized and code in update.tables["bands"]
        texts = [values.get(role, "") for role in ("material", "name", "product")]
        if line.is_band:
            continue
        if not is_sized and (row := update.tables["stock"].get(code)):
            values["code"], values["material id"] = code, row.get("material")
        elif is_sized or says(" ".join(texts), "boards") or values.get("thickness"):
            unnamed.append(line)
        else:
            line.table.left_out[line.row] = "unknown"
    return unnamed


class Stock:
    """The builder of a project's stock, bands and deliveries from the lines of a stock list."""

    def __init__(self, update: Update, reading: Reading, supplies: Supplies) -> None:
        self.update, self.reading, self.supplies = update, reading, supplies
        self.rows = update.tables["stock"]
        self._counts: dict[str, dict[str, float]] = {"stock": {}, "bands": {}}
        self._expected: dict[str, list[Stored]] = {}  # of the stocks whose deliveries have changed

    def add(self, lines: list[ListLine]) -> None:
        """Merge the lines, and then add a sheet or bar for each used material that has none."""
        had = {str(row.get("material")) for row in self.rows.values()}
        self._add_sheets([line for line in lines if not line.is_band])
        self._add_bands([line for line in lines if line.is_band])
        if self.reading.hints.mode == "update" and any(x.table.kind == "stock" for x in lines):
            self._empty_the_gone()
        stocked = had | {r.get("material") for r in self.rows.values() if not r.get("offcut")}
        usual = {is_bar: self._usual(is_bar) for is_bar in (False, True)}
        for code, known in self.supplies.used.items():
            if code not in stocked:
                self._invent(known, usual[known.is_bar], "list" if lines else "project")
            elif code in had and not any(self.update.last.values()):
                text = f"{_('Stock')} {_(ORIGINS['project'])}"
                self.supplies.assumed.setdefault(text, []).append(code)
        for text, materials in self.supplies.assumed.items():
            self.reading.note(f"{text}: {_some(materials)}")
        if invented := [row["material"] for row in self.rows.values() if self._is_invented(row)]:
            text = _(
                "No stock list has given these, so their sheets or bars are endless, and each "
                "counts as 1 in the costs: {materials}"
            )
            is_mixed = any(row.get("cost") for row in self.update.read["stock"].values())
            tell = self.reading.warn if is_mixed else self.reading.note
            tell(text.format(materials=_some(invented)))

    def counted(self, document: Document) -> Document:
        """Return the document with the counts and the deliveries that the export has changed."""
        for table, counts in self._counts.items():
            document = with_counts(document, table, counts, present())
        if self._expected:
            rows = [{"stock": code} | row for code, own in self._expected.items() for row in own]
            document = with_expected(document, rows, self._expected, present())
        return document

    def _add_sheets(self, lines: list[ListLine]) -> None:
        entries = self._entries(lines, [self._sheet(line) for line in lines])
        rows = [row for row, _expected in entries]
        self._drop_invented({row["material"] for row in rows if not row.get("offcut")})
        # A used offcut has left the table, and must not come back because it is still listed.
        last = {code: row | {"id": code} for code, row in self.update.last["stock"].items()}
        held = pair(last | self.rows, dict(enumerate(rows)), [_SAME_STOCK])
        self._doubt([row for k, row in enumerate(rows) if k not in held])
        held = pair(last | self.rows, dict(enumerate(rows)), ("id material", _SAME_STOCK))
        new = []
        for k, (row, expected) in enumerate(entries):
            code = held.get(k) or self.update.free(row.get("id") or _code_of(row), "stock")
            is_new = code not in self.rows
            self._put("stock", {"id": code} | row | {"id": code}, expected)
            is_repeated = code in last and last[code].get("quantity") == row.get("quantity")
            if is_new and is_repeated and not expected and self.reading.hints.mode == "update":
                del self.rows[code]
            elif is_new:
                new.append(self.rows[code])
        self._price_by_size(new)

    def _sheet(self, line: ListLine) -> Stored:
        values = line.values
        row = {"id": values["code"]} if "code" in values else {}
        row["material"] = values["material id"]
        if "length" in values:
            row |= {side: values[side] for side in _SIDES[: 1 if values["is bar"] else 2]}
        else:
            own = (r for r in self.rows.values() if r.get("material") == row["material"])
            sizes = filter(None, map(_whole_size, [self.rows.get(row.get("id"), {}), *own]))
            size = next(sizes, None) or self._usual(False) or defaults.SHEET
            row |= zip(_SIDES, size, strict=False)
        row |= {field: values[role] for role, field in _FIELDS.items() if role in values}
        _count_whole(row, line)
        said = [values.get("type", ""), values.get("name", ""), line.table.sheet.name, line.heading]
        ideas = (ideas_of(text) & {"offcut", "sheet"} for text in [*said, self.reading.name])
        if next(filter(None, ideas), None) == {"offcut"}:
            row |= {"offcut": True, "quantity": row.get("quantity", 1)}
        return row

    def _add_bands(self, lines: list[ListLine]) -> None:
        bands, rows = self.update.tables["bands"], []
        known = {_band_key(code): code for code in bands if isinstance(code, str)}
        for line in lines:
            values = line.values
            said = [values.get(role) for role in ("bands", "name", "product", "material", "code")]
            name, colour = next(filter(None, said), _("Edge band")), values.get("colour", "")
            name = name if fold(colour) in fold(name) else f"{name} {colour}"
            code = values.get("code")
            code = code if code in bands else known.get(_band_key(name), name)
            row = {"id": code} | {f: values[role] for role, f in _FIELDS.items() if role in values}
            size = values["band thickness"] or band_thickness(name)
            if code not in bands and size:  # a known band's thickness decides the sizes of parts
                bands[code] = {"id": code, "thickness": tidy(size)}
            if says(text_of(line.cells.get("unit", "")), "rolls"):
                line.faults["unit"] = _("edge band is counted in metres, and not in rolls")
            rows.append(row)
        for row, expected in self._entries(lines, rows):
            if "quantity" in (earlier := self.update.read["bands"].get(row["id"], {})):
                row["quantity"] = row.get("quantity", 0) + earlier["quantity"]  # another roll of it
            self._put("bands", row, expected)

    def _entries(
        self, lines: list[ListLine], rows: list[Stored]
    ) -> list[tuple[Stored, list[Stored]]]:
        """Return each row with its deliveries, for each of which it may have been repeated."""
        entries: list[tuple[Stored, list[Stored]]] = []
        seen: dict[str, int] = {}
        for line, row in zip(lines, rows, strict=True):
            values, key = line.values, repr([row.get(f) for f in ("id", *_SAME_STOCK.split())])
            expected = self._delivery(line)
            first = entries[seen[key]] if key in seen and values.get("incoming") else None
            if first and row.get("quantity") in (None, first[0].get("quantity")):
                first[1].extend(expected)
            else:
                seen[key] = len(entries)
                entries.append((row, expected))
        return entries

    def _delivery(self, line: ListLine) -> list[Stored]:
        """Return the delivery that a line expects, if it has both a quantity and a date."""
        values, count = line.values, int(line.values.get("incoming", 0))
        if count and "due" not in values:
            text = _("{place}: what is to be received has no date, so no plan counts on it.")
            self.reading.warn(text.format(place=self.reading.rows_place(line.table, [line.row])))
        if not count or "due" not in values:
            return []
        purchase = {"reference": values["order"]} if "order" in values else {}
        return [{"quantity": count, "due": values["due"]} | purchase]

    def _put(self, table: str, row: Stored, expected: list[Stored]) -> None:
        """Merge a row. A count that the export only repeats must not undo what was cut since."""
        code, count = row["id"], row.get("quantity")
        last, is_new = self.update.last[table].get(code, {}), code not in self.update.tables[table]
        last = last if self.reading.hints.mode == "update" else {}
        if expected != last.get("expected", []):
            self._expected[code] = expected
        is_recounted = count != last.get("quantity") or code in self._expected
        if count is not None and is_recounted and not is_new:
            self._counts[table][code] = count
        fields = {field: value for field, value in row.items() if is_new or field != "quantity"}
        self.update.put(table, fields, quantity=count, expected=expected or None)

    def _empty_the_gone(self) -> None:
        """Count as none the rows that the export no longer lists, as it may leave out a zero."""
        last, read = self.update.last, self.update.read
        gone = [(t, code) for t in self._counts for code in last[t] if code not in read[t]]
        gone = [(t, code) for t, code in gone if code in self.update.tables[t]]
        every = sum(len(last[table]) for table in self._counts)
        is_kept = len(gone) > max(every / 2, 1) and not self.reading.may_close(len(gone), every)
        for table, code in gone:
            if is_kept:
                read[table][code] = last[table][code]
            elif "quantity" in last[table][code]:
                self._counts[table][code] = 0
                self._expected |= {code: []} if last[table][code].get("expected") else {}

    def _is_invented(self, row: Stored) -> bool:
        """Return whether a row is still as the reader made it up for a material with no stock."""
        sources = (self.update.last, self.update.read, self.update.of_others)
        is_bare = bool(_whole_size(row)) and row.keys() - {*_SIDES} == {"id", "material"}
        is_bare = is_bare and row["id"] == _code_of(row)
        return is_bare and not any(row["id"] in rows.get("stock", ()) for rows in sources)

    def _drop_invented(self, materials: set[str]) -> None:
        """Drop the made-up stock of these materials, or count it as none if a pattern is on it."""
        base = self.update.base
        needed = {str(p.get("stock")) for name in PATTERN_LISTS for p in base.get(name) or ()}
        needed |= {*+ledger_of(base).reserved} if materials else set()
        for code, row in list(self.rows.items()):
            if self._is_invented(row) and row["material"] in materials:
                if code in needed:
                    self.rows[code] = row | {"quantity": 0}
                else:
                    del self.rows[code]

    def _invent(self, known: KnownMaterial, usual: Size | None, held: str) -> None:
        """Add a sheet or bar of a material. `held` is the origin of the stock's `usual` size."""
        hints, is_bar, code = self.reading.hints, known.is_bar, known.row["id"]
        titles = (title for table in self.reading.tables for title in table.titles)
        titled = {split_name(t).sheet for t in titles if "sheet" in ideas_of(t)} - {None}
        choices = (
            (not is_bar and split_name(code).sheet, "list"),
            ((hints.bar and (hints.bar,)) if is_bar else hints.sheet, "hints"),
            (not is_bar and len(titled) == 1 and titled.pop(), "list"),
            (usual, held),
            ((defaults.BAR,) if is_bar else defaults.SHEET, "default"),
        )
        size, origin = next((size, origin) for size, origin in choices if size)
        row: Stored = {"material": code} | dict(zip(_SIDES, size, strict=False))
        if origin in ("list", "hints"):
            self._doubt_grain([row])
        row = {"id": self.update.free(_code_of(row), "stock")} | row
        self.rows[row["id"]] = row
        self.supplies.assume(_("Bar") if is_bar else _("Sheet"), _whole_size(row), origin, code)

    def _usual(self, is_bar: bool) -> Size | None:
        """Return the commonest size among the stock's bars, or among its sheets."""
        sizes = Counter(filter(None, map(_whole_size, self.rows.values()))).most_common()
        return next((size for size, _count in sizes if is_bar == (len(size) == 1)), None)

    def _doubt(self, rows: list[Stored]) -> None:
        """Ask whether new rows that are small, with no quantity and no price, are offcuts."""
        largest: defaultdict[str, float] = defaultdict(float)
        for row in [*self.rows.values(), *rows]:
            largest[str(row.get("material"))] = max(largest[str(row.get("material"))], _area(row))
        small = [
            row
            for row in rows
            if not row.keys() & {"offcut", "quantity", "cost"}
            and _area(row) < max(largest[row["material"]] / 3, 1e6 if "width" in row else 0)
        ]
        if small:
            text = _("{size} is small for a sheet or bar, and has no quantity.")
            text = text.format(size=shown_size(_whole_size(small[0])))
            choices = {"one": _("One offcut of each"), "endless": _("As many as are needed")}
            for row in small if self.reading.ask("offcuts", text, choices, "one") == "one" else ():
                row |= {"offcut": True, "quantity": 1}
        self._doubt_grain(rows)

    def _doubt_grain(self, rows: list[Stored]) -> None:
        """Ask whether sheets that are wider than long should be turned, and turn them."""
        if wide := [r for r in rows if r.get("width", 0) > r["length"] and not r.get("offcut")]:
            tables = self.update.tables
            grained = {code for code, row in tables["materials"].items() if row.get("grain")}
            fixed = (part for part in tables["parts"].values() if part.get("rotate") is False)
            grained |= {str(part.get("material")) for part in fixed}
            text = _("A sheet of {size} is wider than long. Which way does its grain run?")
            choices = {"long": _("Along the longer side"), "first": _("Along the first side")}
            text = text.format(size=shown_size(_whole_size(wide[0])))
            is_plain = not any(row["material"] in grained for row in wide)
            if self.reading.ask("sheet-grain", text, choices, "long", is_sure=is_plain) == "long":
                for row in wide:
                    row["length"], row["width"] = row["width"], row["length"]

    def _price_by_size(self, new: list[Stored]) -> None:
        """Give a cost to new stock that has none: 0 to an offcut, and to a sheet by its area.

        Otherwise each would cost 1, and one new sheet would beat two offcuts. The price by area is
        that of the material's largest sheet that has one.
        """
        by_material: defaultdict[str, list[Stored]] = defaultdict(list)
        for row in filter(_whole_size, self.rows.values()):
            by_material[str(row.get("material"))].append(row)
        codes = {row["id"] for row in new}
        models = {
            material: dict(
                max(own, key=lambda r: (bool(r.get("cost")) or r.get("id") not in codes, _area(r)))
            )
            for material, own in by_material.items()
        }
        for row in (row for row in new if "cost" not in row):
            if row.get("offcut"):
                row["cost"] = 0
            elif len(by_material[row["material"]]) > 1:
                model = models[row["material"]]
                price = cost if isinstance(cost := model.get("cost"), int | float) and cost else 1
                row["cost"] = tidy(round(price * _area(row) / _area(model), 4))
            else:
                continue
            self.reading.note(
                _("Stock with no price was weighed by its size, and offcuts go first.")
            )


def _count_whole(row: Stored, line: ListLine) -> None:
    """Turn a price or a count by area, or by the metre, into that of whole sheets or bars."""
    title, unit = line.table.role_title("price"), text_of(line.cells.get("unit", ""))
    metres = _area(row) / (1e6 if "width" in row else 1e3)
    is_by_area = words_of(unit) == ("m2",)
    if "cost" in row and "ft2" in words_of(title):
        row["cost"] = tidy(round(row["cost"] * _area(row) / UNITS["ft"] ** 2, 2))
    elif "cost" in row and (
        is_by_area or "m2" in words_of(title) or ("width" not in row and unit_in(title) == "m")
    ):
        row["cost"] = tidy(round(row["cost"] * metres, 2))
    for counts, role in ((row, "quantity"), (line.values, "incoming")):
        if is_by_area and role in counts:
            counts[role] = int(counts[role] / metres + 0.01)
        elif counts.get(role, 0) % 1:
            cause = _("“{value}” is not a whole number")
            line.faults[role] = cause.format(value=text_of(line.cells[role]))
            del counts[role]


def _some(names: list[str]) -> str:
    return "; ".join([*names[:_MOST_NAMED], "…"] if len(names) > _MOST_NAMED else names)


def _band_key(name: str) -> str:
    """Return what tells a band apart: "Fita de borda Branca 22" is "branca 22 mm"."""
    return " ".join(
        w for w in words_of(name) if w not in ("de", "mm") and "band" not in ideas_of(w)
    )


def _area(row: Stored) -> float:
    """Return a sheet's area or a bar's length, or 0 for a row that holds a mistake."""
    size = _whole_size(row | {"offcut": False})
    return math.prod(size) if size else 0


def _whole_size(row: Stored) -> Size:
    """Return a stock row's size, or () for an offcut or a row that holds a mistake."""
    size = tuple(row[side] for side in _SIDES if side in row)
    is_sound = all(isinstance(side, int | float) and side > 0 for side in size)
    return size if is_sound and not row.get("offcut") else ()


def _code_of(row: Stored) -> str:
    return f"{row['material']} {'x'.join(size_text(row[side]) for side in _SIDES if side in row)}"
