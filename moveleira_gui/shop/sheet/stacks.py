"""Mixed stacks: several colours of one board, cut together under one layout.

A mixed stack is a list of patterns, from the bottom up. Each has its own stock and parts, and all
but the first have `joins` set. They share their cuts, so their trees differ only in their parts.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import replace

from moveleira_gui.shop.cut_tree import Node
from moveleira_gui.shop.project.nouns import Project
from moveleira_gui.shop.sheet.pattern import Pattern, as_stack, merged


def sheet_kind(project: Project, stock_id: str) -> Hashable:
    """Return a key that is equal for the stocks whose sheets may lie in one stack."""
    stock = project.stock[stock_id]
    board, height = project.materials[stock.material].board_name, project.stack(stock.material)
    alone = stock.id if stock.defects else None
    return board, height, stock.length, stock.width, project.trimmed(stock), alone


def cuts_of(tree: Node) -> Node:
    """Return a tree without its parts' names. Patterns that are cut alike give equal trees."""
    part, children = None if tree.part is None else "", tuple(map(cuts_of, tree.children))
    inner = tree.inner and cuts_of(tree.inner)
    return replace(tree, part=part, turned=False, children=children, inner=inner, matched="")


def with_parts(tree: Node, parts: Mapping[str, str]) -> Node:
    """Return a tree with its parts replaced by these, which are given by old code."""
    part = tree.part and parts.get(tree.part, tree.part)
    children = tuple(with_parts(child, parts) for child in tree.children)
    inner, matched = tree.inner and with_parts(tree.inner, parts), parts.get(tree.matched)
    return replace(tree, part=part, children=children, inner=inner, matched=matched or tree.matched)


def twins_in(stack: Sequence[Pattern]) -> dict[str, list[str]]:
    """Return for each part of a stack's first pattern the parts at its places, in all of them."""
    twins: defaultdict[str, dict[str, None]] = defaultdict(dict)
    for pattern in stack:
        for bottom, own in zip(stack[0].pieces, pattern.pieces, strict=True):
            twins[bottom.part][own.part] = None
    return {part: list(own) for part, own in twins.items()}


def stacked(project: Project, patterns: Iterable[Pattern]) -> tuple[Pattern, ...]:
    """Return the patterns with all that have the same places joined, if the saw mixes colours.

    That never adds a cycle, and saves a set-up each time. A stack stands where its first pattern
    did. Colours that fill whole cycles go at the bottom, so that fewer cycles are mixed.
    """
    apart = merged(replace(pattern, joins=False) for pattern in patterns)
    if not project.saw.mixed_stacks:
        return apart
    alike: defaultdict[Hashable, list[Pattern]] = defaultdict(list)
    for pattern in apart:
        places = (frozenset(_pieces(each.tree)) for each in (pattern, pattern.opened))
        alike[sheet_kind(project, pattern.stock), *places].append(pattern)
    stacks: list[Pattern] = []
    for first, *others in alike.values():
        stack = [first, *(replace(p, tree=_cut_like(first.tree, p.tree)) for p in others)]
        height = project.stack_of(first.stock)
        stacks += as_stack(sorted(stack, key=lambda pattern: pattern.count % height > 0))
    return merged(stacks)


def _pieces(tree: Node) -> dict[tuple[int, ...], Node]:
    """Return a tree's pieces by their places and sizes."""
    return {(n.x, n.y, n.length, n.width): n for n in tree.walk() if n.part is not None}


def _cut_like(model: Node, tree: Node) -> Node:
    """Return the pieces of a tree, freed by the cuts of a model that has the same places."""
    pieces = _pieces(tree)

    def filled(node: Node) -> Node:
        if node.part is not None:
            return pieces[node.x, node.y, node.length, node.width]
        return replace(node, children=tuple(map(filled, node.children)))

    return filled(model)
