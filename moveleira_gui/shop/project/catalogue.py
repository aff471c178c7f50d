"""The catalogue, expanded once: the parts of each product, and the size at which each part is cut.

Validation and the journal both read it, so a booking counts the very parts that a planner saw. It
passes over rows that hold a mistake, so that a mistyped cell never stops the saw from booking.
"""

from __future__ import annotations

import contextlib
import graphlib
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from moveleira_gui.shop.project.nouns import Document
from moveleira_gui.shop.project.values import MARGIN, MAX_QUANTITY, RECIPE, BadValue

Recipe = Mapping[str, int]
TABLES_READ = ("products", "parts", "bands", "materials", "saw")


class Shape(NamedTuple):
    """A part's size to cut, in micrometres, and whether it may be turned on the sheet."""

    length: int
    width: int
    may_turn: bool
    deducted: tuple[int, int]  # what the bands took from the typed length and width

    def matches(self, size: Sequence[int]) -> bool:
        """Return whether a piece of this length and width is this part, turned if it may be."""
        length, width = size
        is_turned = self.may_turn and (width, length) == self[:2]
        return is_turned or (length, width) == self[:2]


class Catalogue:
    """Each part's size to cut, and each product's parts with its sub-assemblies expanded."""

    def __init__(self, document: Document) -> None:
        self.shapes = dict(_shapes(document))
        self.recipes: dict[str, Recipe] = {}  # the parts of one product, through all its levels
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
        if own is None or not all(item in self.recipes for item in inner):
            return  # it is in a circle, or holds a product with a mistake
        parts: Counter[str] = Counter()
        for item, count in own.items():
            recipe = self.recipes.get(item, {item: 1})
            parts.update({part: each * count for part, each in recipe.items()})
        if max(parts.values(), default=0) > MAX_QUANTITY:
            self.too_large.append(product)
            return
        self.recipes[product] = dict(parts)
        self.depths[product] = max((self.depths[item] + 1 for item in inner), default=0)


def _shapes(document: Document) -> Iterator[tuple[str, Shape]]:
    """Yield each part's shape. A band along one side of a finished size shortens the other."""
    thickness = {}
    if (document.get("saw") or {}).get("finished_sizes") is True:
        thickness = {str(row.get("id")): row.get("thickness") for row in _rows(document, "bands")}
    grain = {str(row.get("id")): row.get("grain") for row in _rows(document, "materials")}

    def banded(row: Mapping[str, Any], edge: str) -> int:
        bands = (thickness.get(str(row.get(f"{edge}_{k}"))) for k in (1, 2))
        return sum(map(MARGIN.read, filter(None, bands)))

    for row in _rows(document, "parts"):
        with contextlib.suppress(BadValue):
            length, width = MARGIN.read(row.get("length")), MARGIN.read(row.get("width") or 0)
            deducted = banded(row, "band_width"), banded(row, "band_length") if width else 0
            may_turn = row.get("rotate")
            if not isinstance(may_turn, bool):
                may_turn = not grain.get(str(row.get("material")))
            shape = Shape(length - deducted[0], width - deducted[1], may_turn, deducted)
            yield str(row.get("id")), shape


def _rows(document: Document, table: str) -> Sequence[Mapping[str, Any]]:
    return document.get(table) or ()
