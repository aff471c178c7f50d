"""A cut tree as rows of JSON."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from moveleira_gui.shop.cut_tree import ALONG_X, ALONG_Y, Node
from moveleira_gui.shop.project.values import TEXT


def write_tree(tree: Node) -> list[list[Any]]:
    """Return a row for each node of a tree, in cutting order and in micrometres.

    A row starts with x, y, length and width. A cut node adds its axis, its number of children and
    `group`; a piece adds its part and `turned`; waste adds nothing. A matched set is a piece
    that adds the rows of its inner cuts.
    """

    def row(node: Node) -> list[Any]:
        place: list[Any] = [node.x, node.y, node.length, node.width]
        if node.children:
            return [*place, "xy"[node.axis], len(node.children), node.group]
        if node.inner:
            return [*place, node.part, write_tree(node.inner)]
        return place if node.part is None else [*place, node.part, node.turned]

    return [row(node) for node in tree.walk()]


def read_tree(rows: Iterator[list[Any]]) -> Node:
    """Return the tree that `write_tree` wrote, taking its rows from the iterator."""
    row = next(rows, [])
    x, y, length, width = map(int, row[:4])
    match row[4:]:
        case [axis, count, group]:
            children = tuple([read_tree(rows) for _child in range(count)])
            along = {"x": ALONG_X, "y": ALONG_Y}[axis]
            return Node(x, y, length, width, along, children, group=bool(group))
        case [part, list() as cuts]:
            inner = replace(read_tree(iter(cuts)), matched=TEXT.read(part))
            return Node(x, y, length, width, part=part, inner=inner)
        case [part, turned]:
            return Node(x, y, length, width, part=TEXT.read(part), turned=bool(turned))
    return Node(x, y, length, width)
