"""A pattern is a cut tree with a repeat count."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from moveleira_gui.shop.cut_tree import Node, Piece
from moveleira_gui.shop.project.nouns import Project


@dataclass(frozen=True)
class Pattern:
    """How one sheet or bar of a stock is cut, and how many are cut that way."""

    stock: str
    count: int
    tree: Node

    @property
    def pieces(self) -> list[Piece]:
        return list(self._pieces)

    @property
    def per_sheet(self) -> Counter[str]:
        return Counter(piece.part for piece in self._pieces)

    @cached_property
    def _pieces(self) -> list[Piece]:
        return self.tree.pieces()

    def __reduce__(self) -> tuple[type[Pattern], tuple[str, int, Node]]:
        return Pattern, (self.stock, self.count, self.tree)


def parts_made(patterns: Iterable[Pattern]) -> Counter[str]:
    made: Counter[str] = Counter()
    for pattern in patterns:
        made.update({part: each * pattern.count for part, each in pattern.per_sheet.items()})
    return made


def stock_taken(patterns: Iterable[Pattern]) -> Counter[str]:
    taken: Counter[str] = Counter()
    for pattern in patterns:
        taken[pattern.stock] += pattern.count
    return taken


def stock_cost(project: Project, patterns: Iterable[Pattern]) -> float:
    return round(sum(p.count * project.stock[p.stock].cost for p in patterns), 6)


def material_yield(project: Project, patterns: Iterable[Pattern]) -> float:
    """Return the share of the stock that becomes pieces."""
    pieces = whole = 0
    for pattern in patterns:
        stock = project.stock[pattern.stock]
        whole += pattern.count * stock.length * (stock.width or 1)
        pieces += pattern.count * sum(n.area for n in pattern.tree.walk() if n.part is not None)
    return pieces / whole if whole else 0.0


def merged(patterns: Iterable[Pattern]) -> tuple[Pattern, ...]:
    """Return the patterns with equal layouts joined into one, in the order of their first use."""
    joined: dict[tuple[str, Node], Pattern] = {}
    for pattern in patterns:
        key = pattern.stock, pattern.tree
        size, known = len(joined), joined.setdefault(key, pattern)
        if len(joined) == size:
            joined[key] = Pattern(pattern.stock, known.count + pattern.count, known.tree)
    return tuple(joined.values())
