"""The catalogue, expanded once: the parts of each product, and the size at which each part is cut.

A model is typed once, and has a variant in each finish. The product `wardrobe` in the finish `OW`
is `wardrobe@OW`. If that finish makes the role of the part `side` oak, it takes `side@oak`.

The product `fronts`, if its grain is matched, takes the one part `fronts§`. That is the piece from
which all its members are cut, so no planner can part them.

Validation and the journal both read the catalogue, so a booking counts the very parts that a
planner saw. It passes over rows that hold a mistake, so that a mistyped cell never stops the saw
from booking.
"""

from __future__ import annotations

import contextlib
import graphlib
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple, TypeVar

from moveleira_gui.shop.project.nouns import Document
from moveleira_gui.shop.project.values import COLOURS, MARGIN, MAX_QUANTITY, RECIPE, BadValue

Recipe = Mapping[str, int]
Row = Mapping[str, Any]
Value = TypeVar("Value")
TABLES_READ = ("products", "parts", "bands", "materials", "finishes", "saw")
_MARK, _SET_MARK = "@", "§"
MOST_MEMBERS = 100  # of a matched set
# The fields of a part that follow its colour, each with the table whose row it names.
_SUPPLIES = {"material": "materials"} | {
    f"band_{side}_{k}": "bands" for side in ("length", "width") for k in (1, 2)
}


def variant_code(base: str, suffix: str) -> str:
    """Return the code of a part in a colour, or of a product in a finish."""
    return f"{base}{_MARK}{suffix}"


def set_code(product: str) -> str:
    """Return the code of the one part that a matched product is cut as."""
    return product + _SET_MARK


def set_product(part: str) -> str:
    """Return the matched product that is cut as this part."""
    return part.removesuffix(_SET_MARK)


def typed_code(variant: str) -> str:
    """Return a variant's code without its colour or finish, or "" if the code has neither."""
    return variant.rpartition(_MARK)[0]


class Lack(NamedTuple):
    """A material or band that a variant needs in another colour, and that the project lacks."""

    table: str  # "materials" or "bands"
    board: str  # or the code of the part's own material or band, if that states no board
    colour: str


class Shape(NamedTuple):
    """A part's size to cut, in micrometres, and whether it may be turned on the sheet."""

    length: int
    width: int
    may_turn: bool
    deducted: tuple[int, int]  # what the bands took from the typed length and width
    added: int = 0  # the oversize

    @property
    def has_nothing_left(self) -> bool:
        """Return whether the bands have taken all of its length or of its width."""
        sides = zip(self[:2], self.deducted, strict=True)
        return any(taken and left <= self.added for left, taken in sides)

    def matches(self, size: Sequence[int]) -> bool:
        """Return whether a piece of this length and width is this part, turned if it may be."""
        length, width = size
        is_turned = self.may_turn and (width, length) == self[:2]
        return is_turned or (length, width) == self[:2]


class _WithVariants(Mapping[str, Value]):
    """A mapping by code that works out a variant's value when it is first asked for.

    There may be too many variants to list, so it lists only the typed rows and those asked for.
    """

    def __init__(self, typed: Mapping[str, Value], work_out: Callable[[str], Value | None]) -> None:
        self._known: dict[str, Value | None] = dict(typed)
        self._work_out = work_out

    def __getitem__(self, code: str) -> Value:
        if code not in self._known:
            self._known[code] = self._work_out(code)
        if (value := self._known[code]) is None:
            raise KeyError(code)
        return value

    def __iter__(self) -> Iterator[str]:
        return iter([code for code, value in self._known.copy().items() if value is not None])

    def __len__(self) -> int:
        return len(list(iter(self)))

    def __eq__(self, other: object) -> bool:
        """Return whether both give the same answer to all that either has been asked."""
        if not isinstance(other, Mapping):
            return NotImplemented
        asked = {*self._known, *getattr(other, "_known", other)}
        return self is other or all(self.get(code) == other.get(code) for code in asked)


class Catalogue:
    """Each part's size to cut, and each product's parts with its sub-assemblies expanded.

    `shapes` and `recipes` answer for any variant too, whether or not an order names it.
    """

    def __init__(self, document: Document) -> None:
        self._typed = {
            table: {str(row.get("id")): row for row in _rows(document, table)}
            for table in ("products", "parts", "bands", "materials")
        }
        self._is_finished = (document.get("saw") or {}).get("finished_sizes") is True
        self._kerf = (document.get("saw") or {}).get("kerf") or 0
        self._sets: dict[str, list[str]] = {}  # the members of each matched product
        self._finishes = dict(_finishes(document))
        self._roles = {
            code: row["role"]
            for code, row in self._typed["parts"].items()
            if isinstance(row.get("role"), str)
        }
        self._in_colour = {
            (table, self._board(table, code), str(row.get("colour"))): code
            for table in ("materials", "bands")
            for code, row in reversed(self._typed[table].items())
            if row.get("colour")
        }
        shapes = {code: self._shape(row) for code, row in self._typed["parts"].items()}
        self.shapes: Mapping[str, Shape] = _WithVariants(
            {code: shape for code, shape in shapes.items() if shape}, self._coloured_shape
        )
        self._recipes: dict[str, Recipe] = {}  # the parts of one product, through all its levels
        self.depths: dict[str, int] = {}  # the levels of sub-assemblies below each product
        self.circles: list[list[str]] = []  # in each, a product holds the next, back to the first
        self.too_large: list[str] = []  # the products that take more of a part than a row may
        contents: dict[str, Recipe | None] = {}
        for row in _rows(document, "products"):
            try:
                contents[str(row.get("id"))] = RECIPE.read(row.get("parts") or {})
            except BadValue:
                contents[str(row.get("id"))] = None
        for product in self._innermost_first(contents):
            self._expand(product, contents)
        self.recipes: Mapping[str, Recipe] = _WithVariants(self._recipes, self._finished_recipe)

    def asks_alike(self, other: Catalogue) -> bool:
        """Return whether every row of the orders asks for the same parts in both catalogues."""
        mine, theirs = ((each._finishes, each._roles, each.recipes) for each in (self, other))
        return self is other or mine == theirs

    def item_of(self, order: Row) -> str | None:
        """Return the code of what a row of the orders asks for, or None if the row is wrong."""
        item, finish = order.get("item"), order.get("finish")
        if not isinstance(item, str):
            return None
        if finish in (None, ""):
            return item
        is_known = isinstance(finish, str) and finish in self._finishes
        return self.variant(item, str(finish)) if is_known else None

    def variant(self, item: str, finish: str) -> str:
        """Return the code of a typed product or part in one of the project's finishes.

        A part keeps its code if the finish does not name its role.
        """
        if item in self._typed["products"]:
            return variant_code(item, finish)
        if self.members(item):
            return set_code(variant_code(set_product(item), finish))
        colour = self._finishes[finish].get(self._roles.get(item, ""))
        return variant_code(item, colour) if colour else item

    def base_of(self, code: str) -> tuple[str, str] | None:
        """Return a variant's typed part and colour, or its typed product and finish.

        Any other code gives None. A code may hold the mark itself, so each place is tried.
        """
        parts, products = self._typed["parts"], self._typed["products"]
        if code in parts or code in products:
            return None
        for place in (k for k in reversed(range(len(code))) if code[k] == _MARK):
            base, suffix = code[:place], code[place + 1 :]
            if suffix and (base in parts or (base in products and suffix in self._finishes)):
                return base, suffix
        return None

    def has_no_row(self, code: str) -> bool:
        """Return whether an item is a variant or a set, whose stock is held under `variants`."""
        return bool(self.base_of(code) or self.members(code))

    def members(self, part: str) -> list[str]:
        """Return the pieces of the part that a matched set is cut as. Any other part has none."""
        if not (self._sets and part.endswith(_SET_MARK)):
            return []
        product = set_product(part)
        base, finish = self.base_of(product) or (product, "")
        return [self.variant(m, finish) if finish else m for m in self._sets.get(base, ())]

    def supplies(self, part: str) -> dict[str, str]:
        """Return the codes of a part's material and bands by field, in its colour if it has one.

        Where the project lacks that colour, the typed part's own stands in: see `lacks`.
        """
        return {field: found or own for field, own, found in self._coloured(part)}

    def lacks(self, code: str) -> list[Lack]:
        """Return the materials and bands that a variant needs and the project does not have."""
        lacks: dict[Lack, None] = {}
        for part in self.pieces_in(code):
            _base, colour = self.base_of(part) or (part, "")
            for field, own, found in self._coloured(part):
                if not found:
                    board = self._board(table := _SUPPLIES[field], own)
                    lacks[Lack(table, board, colour)] = None
        return list(lacks)

    def pieces_in(self, item: str) -> list[str]:
        """Return the parts that a product or a part takes, with the members of its sets."""
        parts = self.recipes.get(item, [item])
        return [piece for part in parts for piece in self.members(part) or [part]]

    def _board(self, table: str, code: str) -> str:
        return str(self._typed[table][code].get("board") or code)

    def _coloured(self, part: str) -> Iterator[tuple[str, str, str | None]]:
        """Yield each field of supplies that a part fills, its typed code and the code to use.

        A band with neither a board nor a colour suits every colour.
        """
        base, colour = self.base_of(part) or (part, "")
        for field, table in _SUPPLIES.items():
            own = str(self._typed["parts"].get(base, {}).get(field) or "")
            if (row := self._typed[table].get(own)) is None:
                continue
            is_neutral = table == "bands" and not (row.get("board") or row.get("colour"))
            if not colour or is_neutral or row.get("colour") == colour:
                yield field, own, own
            else:
                yield field, own, self._in_colour.get((table, self._board(table, own), colour))

    def _finished_recipe(self, code: str) -> Recipe | None:
        base, finish = self.base_of(code) or ("", "")
        if base not in self._recipes or finish not in self._finishes:
            return None
        return {self.variant(part, finish): count for part, count in self._recipes[base].items()}

    def _coloured_shape(self, code: str) -> Shape | None:
        if self.members(code):
            return self._set_shape(code)
        base, _colour = self.base_of(code) or ("", "")
        typed = self._typed["parts"].get(base)
        return self._shape({**typed, **self.supplies(code)}) if typed else None

    def _set_shape(self, code: str) -> Shape | None:
        """Return the shape that holds a set's members, one kerf apart."""
        product = set_product(code)
        side = self._typed["products"][(self.base_of(product) or (product,))[0]]["matched"]
        try:
            sizes, kerf = [self.shapes[m][:2] for m in self.members(code)], MARGIN.read(self._kerf)
        except (KeyError, BadValue):
            return None
        lengths, widths = zip(*sizes, strict=True)
        kerfs = kerf * (len(sizes) - 1)
        if side == "length":
            return Shape(sum(lengths) + kerfs, max(widths), False, (0, 0))
        return Shape(max(lengths), sum(widths) + kerfs, False, (0, 0))

    def _shape(self, row: Row) -> Shape | None:
        """Return a part's shape. A band along one side of a finished size shortens the other."""

        def banded(edge: str) -> int:
            if not self._is_finished:
                return 0
            bands = (self._typed["bands"].get(str(row.get(f"{edge}_{k}")), {}) for k in (1, 2))
            return sum(MARGIN.read(band.get("thickness") or 0) for band in bands)

        try:
            length, width = MARGIN.read(row.get("length")), MARGIN.read(row.get("width") or 0)
            deducted = banded("band_width"), banded("band_length") if width else 0
            material = self._typed["materials"].get(str(row.get("material")), {})
            stated = row.get("oversize")
            added = MARGIN.read((material.get("oversize") if stated in (None, "") else stated) or 0)
        except BadValue:
            return None
        may_turn = row.get("rotate")
        if not isinstance(may_turn, bool):
            may_turn = not material.get("grain")
        length, width = length - deducted[0] + added, width and width - deducted[1] + added
        return Shape(length, width, may_turn, deducted, added)

    def _innermost_first(self, contents: Mapping[str, Recipe | None]) -> list[str]:
        """Return the products, each after those that it holds, and note the circles among them."""
        holds = {code: [c for c in own or () if c in contents] for code, own in contents.items()}
        while True:
            try:
                return list(graphlib.TopologicalSorter(holds).static_order())
            except graphlib.CycleError as error:
                self.circles.append(error.args[1][::-1])
                holds |= {product: [] for product in self.circles[-1]}

    def _expand(self, product: str, contents: Mapping[str, Recipe | None]) -> None:
        own = contents[product]
        inner = [item for item in own or () if item in contents]
        if own is None or not all(item in self._recipes for item in inner):
            return  # it is in a circle, or holds a product with a mistake
        parts: Counter[str] = Counter()
        for item, count in own.items():
            recipe = self._recipes.get(item, {item: 1})
            parts.update({part: each * count for part, each in recipe.items()})
        if max(parts.values(), default=0) > MAX_QUANTITY:
            self.too_large.append(product)
            return
        is_matched = self._typed["products"][product].get("matched") in ("length", "width")
        if is_matched and not inner and 0 < parts.total() <= MOST_MEMBERS:
            self._sets[product], parts = list(parts.elements()), Counter([set_code(product)])
        self._recipes[product] = dict(parts)
        self.depths[product] = max((self.depths[item] + 1 for item in inner), default=0)


def _finishes(document: Document) -> Iterator[tuple[str, Mapping[str, str]]]:
    """Yield each finish's code, with the colour of each role that it names."""
    for row in _rows(document, "finishes"):
        with contextlib.suppress(BadValue):
            yield str(row.get("id")), COLOURS.read(row.get("colours") or {})


def _rows(document: Document, table: str) -> Sequence[Row]:
    return document.get(table) or ()
