"""A pattern is a cut tree with a repeat count."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

from moveleira_gui.shop.cut_tree import Node, Piece
from moveleira_gui.shop.project.nouns import Project


@dataclass(frozen=True)
class Pattern:
    """How one sheet or bar of a stock is cut, and how many are cut that way.

    With `joins`, its sheets lie on the stacks of the pattern before it: see `stacks.py`.
    """

    stock: str
    count: int
    tree: Node
    joins: bool = False

    @property
    def pieces(self) -> list[Piece]:
        return list(self._pieces)

    @property
    def per_sheet(self) -> Counter[str]:
        return Counter(piece.part for piece in self._pieces)

    @cached_property
    def opened(self) -> Pattern:
        """Return the pattern as the saw cuts it: see `Node.opened`."""
        tree = self.tree.opened()
        return self if tree is self.tree else replace(self, tree=tree)

    @cached_property
    def _pieces(self) -> list[Piece]:
        return self.tree.pieces()

    def __reduce__(self) -> tuple[type[Pattern], tuple[str, int, Node, bool]]:
        return Pattern, (self.stock, self.count, self.tree, self.joins)


def stacks_of(patterns: Iterable[Pattern]) -> list[list[Pattern]]:
    """Group the patterns by set-up: each that joins none, with those that lie on it."""
    stacks: list[list[Pattern]] = []
    for pattern in patterns:
        if pattern.joins and stacks:
            stacks[-1].append(pattern)
        else:
            stacks.append([pattern])
    return stacks


def as_stack(patterns: Iterable[Pattern]) -> tuple[Pattern, ...]:
    """Return the patterns as one stack, in which all but the first join the one before."""
    return tuple(
        pattern if pattern.joins == bool(level) else replace(pattern, joins=bool(level))
        for level, pattern in enumerate(patterns)
    )


def parts_made(patterns: Iterable[Pattern]) -> Counter[str]:
    made: Counter[str] = Counter()
    for pattern in patterns:
        made.update({part: each * pattern.count for part, each in pattern.per_sheet.items()})
    return made


def pieces_cut(patterns: Iterable[Pattern]) -> Counter[str]:
    """Count the pieces that come off the saw, where `parts_made` counts a matched set as one."""
    return parts_made(pattern.opened for pattern in patterns)


def members_in(patterns: Iterable[Pattern]) -> dict[str, list[str]]:
    """Return the members of each matched set that the patterns hold, in their order."""
    nodes = (node for p in patterns if p.opened is not p for node in p.tree.walk())
    return {n.inner.matched: [piece.part for piece in n.inner.pieces()] for n in nodes if n.inner}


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
        pieces += pattern.count * sum(n.area for n in pattern.opened.tree.walk() if n.part)
    return pieces / whole if whole else 0.0


def merged(patterns: Iterable[Pattern]) -> tuple[Pattern, ...]:
    """Return the patterns with equal layouts added up, in the order of their first use.

    A mixed stack stays whole. It is added only to one with the same patterns.
    """
    known: dict[tuple[tuple[str, Node], ...], list[Pattern]] = {}
    for stack in stacks_of(patterns):
        stack = _added_up(stack)
        size, same = len(known), known.setdefault(tuple((p.stock, p.tree) for p in stack), stack)
        if len(known) == size:
            same[:] = _added_up([*same, *stack])
    return tuple(pattern for stack in known.values() for pattern in stack)


def _added_up(stack: list[Pattern]) -> list[Pattern]:
    if len(stack) == 1:
        return stack
    counts: Counter[tuple[str, Node]] = Counter()
    for pattern in stack:
        counts[pattern.stock, pattern.tree] += pattern.count
    return list(as_stack(Pattern(stock, count, tree) for (stock, tree), count in counts.items()))
