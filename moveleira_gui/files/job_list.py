"""A one-off job as one list of pieces, from which the parts, orders and boards follow.

The list is a view of the project. It has a row for each order line of a part, and one for each
part of a matched set that is ordered.
"""

from __future__ import annotations

import copy
import itertools
import math
from collections import Counter
from collections.abc import Collection, Container, Iterable, Sequence
from typing import Any, NamedTuple

from moveleira_gui.files.decors import has_grain
from moveleira_gui.files.defaults import THICKNESS, new_material
from moveleira_gui.files.lists.lines.edges import listed_edges
from moveleira_gui.files.notation import fold
from moveleira_gui.files.references import codes, finder
from moveleira_gui.i18n import _
from moveleira_gui.shop.errors import InputError
from moveleira_gui.shop.project.nouns import Document
from moveleira_gui.shop.project.values import MAX_TEXT
from moveleira_gui.shop.sheet.banding import EDGES

Row = dict[str, Any]
BAND_FIELDS = ("band_length_1", "band_length_2", "band_width_1", "band_width_2")
_TABLES = ("materials", "bands", "parts", "products", "orders")


class JobRow(NamedTuple):
    """One row of the list, as the rows of the project that it stands for."""

    line: int  # the order's place among the file's orders
    order: Row
    part: Row
    matched: Row | None = None  # the product, if the part is in a matched set

    @property
    def pieces(self) -> Any:
        """Return how many pieces are ordered, or whatever was typed if that is no number."""
        quantity = self.order.get("quantity")
        each = self.matched["parts"][self.part["id"]] if self.matched else 1
        return quantity * each if isinstance(quantity, int) and isinstance(each, int) else quantity


def job_rows(document: Document, finished: Container[int] = ()) -> list[JobRow]:
    """Return the list's rows, less those of the `finished` order lines."""
    parts, products = (
        {str(row.get("id")): row for row in document.get(table) or ()}
        for table in ("parts", "products")
    )
    rows = []
    for line, order in enumerate(document.get("orders") or ()):
        item = str(order.get("item"))
        if line in finished:
            continue
        if item in parts:
            rows.append(JobRow(line, order, parts[item]))
        elif (own := products.get(item, {})).get("matched") and isinstance(own.get("parts"), dict):
            rows += [JobRow(line, order, parts[c], own) for c in own["parts"] if c in parts]
    return rows


def is_one_off(document: Document) -> bool:
    """Return whether the list can show all that the project orders, as it has no other products."""
    return all(row.get("matched") for row in document.get("products") or ())


def bands_text(part: Row) -> str:
    """Return a part's bands as `JobEdit.set_bands` reads them. The board's own has no name."""
    edges: dict[str, list[str]] = {}
    for edge, field in zip(EDGES, BAND_FIELDS, strict=True):
        if band := part.get(field):
            edges.setdefault(str(band), []).append(edge)
    return "; ".join(
        " ".join(own) + ("" if band == _own_band(part) else f": {band}")
        for band, own in edges.items()
    )


def _own_band(part: Row) -> str:
    return _("Band for {board}").format(board=part.get("material"))


class JobEdit:
    """One edit of the list. It changes a copy of the document, which `done` returns."""

    def __init__(self, document: Document, finished: Container[int] = ()) -> None:
        self._before = document
        self._document = document | {t: copy.deepcopy(document.get(t) or []) for t in _TABLES}
        self.rows = job_rows(self._document, finished)

    def add_row(self) -> JobRow:
        """Add one piece of a new part, of the board of the row above."""
        boards = [row.part.get("material") for row in self.rows[-1:]]
        boards += [*codes(self._document, ["materials"])[-1:], f"MDF {THICKNESS}"]
        part, orders = {"id": self._new_code("P")}, self._document["orders"]
        self._document["parts"].append(part)
        orders.append({"item": part["id"], "quantity": 1})
        self.rows.append(JobRow(len(orders) - 1, orders[-1], part))
        self.set_board(self.rows[-1], str(next(filter(None, boards))))
        return self.rows[-1]

    def set_board(self, row: JobRow, name: str) -> None:
        """Give a row a board, which is added if it is new. A set's parts change together."""
        board = finder(self._document, ["materials"])(name)
        if board not in codes(self._document, ["materials"]):
            self._document["materials"].append(new_material(board, is_bar=False))
        for each in self.rows if row.matched else [row]:
            if each.matched is row.matched:
                bands = bands_text(each.part)
                each.part["material"] = board
                self.set_bands(each, bands)

    def set_count(self, row: JobRow, count: Any) -> None:
        """Order so many pieces. For a part of a set, that is so many sets as give them."""
        if row.matched and isinstance(count, int):
            each = row.matched["parts"][row.part["id"]]
            if not isinstance(each, int) or not each or count % each:
                message = _(
                    "A set has {each} of this part, so the count must be a multiple of that."
                )
                raise InputError(message.format(each=each))
            count //= each
        row.order["quantity"] = count

    def set_grain(self, row: JobRow, follows: bool) -> None:
        """Keep a row's pieces along the grain, or let them turn, whatever the board says."""
        row.part.pop("rotate", None)
        if follows != follows_grain(self._document, row.part):
            row.part["rotate"] = not follows

    def set_bands(self, row: JobRow, text: str) -> None:
        """Read entries such as "C1 C2" or "2C 1L: White 22". Bands that are new are added."""
        bands: dict[str, str] = {}
        for entry in filter(str.strip, text.split(";")):
            said, _colon, name = (half.strip() for half in entry.partition(":"))
            # C runs along the length and L along the width, as on the labels, in any language.
            edges = EDGES if said == "4" else listed_edges(fold(said), "pt")
            if edges is None:
                message = _("“{value}” names no edges. Type some of C1 C2 L1 L2, or 4 for all.")
                raise InputError(message.format(value=said[:40]))
            band = finder(self._document, ["bands"])(name or _own_band(row.part))
            bands |= {BAND_FIELDS[EDGES.index(edge.upper())]: band for edge in edges}
        for field in BAND_FIELDS:
            row.part.pop(field, None)
        row.part.update(bands)
        known = codes(self._document, ["bands"])
        self._document["bands"] += [
            {"id": b} for b in dict.fromkeys(bands.values()) if b not in known
        ]

    def remove(self, rows: Collection[JobRow]) -> None:
        """Take rows off the list, with the parts and the sets that nothing else names."""
        for row in rows:
            if row.matched:
                row.matched["parts"].pop(row.part["id"], None)
        gone = [row for row in rows if not (row.matched and row.matched["parts"])]
        self._drop("orders", [row.order for row in gone])
        self._drop_unnamed("products", [row.matched for row in gone if row.matched])
        self._drop_unnamed("parts", [row.part for row in rows])

    def join(self, rows: Sequence[JobRow], side: str) -> None:
        """Make these rows one matched set along a side of the sheet, in their order."""
        counts = [row.pieces for row in rows]
        if any(row.matched for row in rows):
            raise InputError(_("Some of these rows are in a set already. Take that apart first."))
        if not all(isinstance(count, int) and count > 0 for count in counts) or sum(counts) < 2:
            raise InputError(_("Select the rows of two or more pieces, each with its count."))
        if len({str(row.part.get("material")) for row in rows}) > 1:
            raise InputError(_("The pieces of a set must be of one board."))
        sets, recipe = math.gcd(*counts) if rows[1:] else 1, Counter[str]()
        for row in rows:
            recipe[row.part["id"]] += row.pieces // sets
        name = " + ".join(
            dict.fromkeys(str(row.part.get("name") or row.part["id"]) for row in rows)
        )
        name = _("Set of {parts}").format(parts=name)[:MAX_TEXT]
        product = {"id": self._new_code("S"), "name": name, "parts": dict(recipe), "matched": side}
        self._document["products"].append(product)
        rows[0].order.update(item=product["id"], quantity=sets)
        self._drop("orders", [row.order for row in rows[1:]])

    def take_apart(self, rows: Iterable[JobRow]) -> None:
        """Order the parts of these rows' sets by themselves again."""
        sets = {row.line: row.matched for row in rows if row.matched}
        for line in sorted(sets, reverse=True):
            own = [row for row in self.rows if row.line == line]
            facts = {key: value for key, value in own[0].order.items() if key != "line"}
            apart = [facts | {"item": row.part["id"], "quantity": row.pieces} for row in own]
            self._document["orders"][line : line + 1] = apart
        self._drop_unnamed("products", list(sets.values()))

    def done(self) -> Document:
        """Return the new document, less the boards and bands that were only a slip in typing."""
        document = self._document
        for table, fields in (("materials", ["material"]), ("bands", BAND_FIELDS)):
            then, now = (_named(each, fields) for each in (self._before, document))
            added = set(codes(document, [table])).difference(codes(self._before, [table]))
            unused = (then | added) - now
            rows = (row for row in document[table] if str(row.get("id")) in unused)
            self._drop(table, [row for row in rows if row.keys() <= {"id", "grain", "offcut"}])
        return {k: v for k, v in document.items() if v or k not in _TABLES or k in self._before}

    def _new_code(self, letter: str) -> str:
        taken = set(codes(self._document, ["parts", "products"]))
        for work in self._document.get("work") or ():  # whose pieces would count for a new part
            taken.update(work.get("sizes", ()), work.get("recipes", ()))
        return next(code for k in itertools.count(1) if (code := f"{letter}{k}") not in taken)

    def _drop(self, table: str, rows: Iterable[Row]) -> None:
        gone = set(map(id, rows))
        self._document[table] = [row for row in self._document[table] if id(row) not in gone]

    def _drop_unnamed(self, table: str, rows: Iterable[Row]) -> None:
        named = {str(order.get("item")) for order in self._document["orders"]}
        recipes = (product.get("parts") for product in self._document["products"])
        named.update(part for recipe in recipes if isinstance(recipe, dict) for part in recipe)
        self._drop(table, [r for r in rows if r["id"] not in named and not r.get("initial_stock")])


def follows_grain(document: Document, part: Row) -> bool:
    """Return whether a part may not be turned: by its own word, or else by its board's grain."""
    if isinstance(part.get("rotate"), bool):
        return not part["rotate"]
    boards = (
        row for row in document.get("materials") or () if row.get("id") == part.get("material")
    )
    return next((row.get("grain") is True for row in boards), has_grain(str(part.get("material"))))


def _named(document: Document, fields: Iterable[str]) -> set[str]:
    """Return what the parts and the stock name in these fields."""
    rows = [*(document.get("parts") or ()), *(document.get("stock") or ())]
    return {str(row[field]) for field in fields for row in rows if field in row}


def boards_with_no_sheet(document: Document) -> list[str]:
    """Return the panel materials of the list that have no stock yet."""
    stocked = {str(row.get("material")) for row in document.get("stock") or ()}
    panels = {str(r.get("id")) for r in document.get("materials") or () if r.get("kind") != "bar"}
    boards = dict.fromkeys(str(row.part.get("material")) for row in job_rows(document))
    return [board for board in boards if board in panels - stocked]


def with_sheet(document: Document, board: str, sheet: Row, facts: Row) -> Document:
    """Return the document with a board's sheet in the stock, and these facts in its material."""
    code, taken = board, codes(document, ["stock"])
    while code in taken:
        code += "+"
    materials = [
        {k: v for k, v in (row | facts).items() if v} if row.get("id") == board else row
        for row in document["materials"]
    ]
    stock = [*(document.get("stock") or ()), {"id": code, "material": board} | sheet]
    return document | {"materials": materials, "stock": stock}
