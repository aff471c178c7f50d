"""Matched sets as parts of a project: each is one piece until the saw parts it into its members."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace

from moveleira_gui.shop.cut_tree import ALONG_X, ALONG_Y, Node
from moveleira_gui.shop.project.catalogue import Catalogue, set_code
from moveleira_gui.shop.project.nouns import Item, Part, Project


def with_sets(project: Project, catalogue: Catalogue, held: Mapping[str, Item]) -> Project:
    """Return the project with a part for each matched product, after all its other parts.

    `held` has the sets that were cut and that no order has taken, by their codes.
    """
    sets = {}
    for product in (product for product in project.products.values() if product.matched):
        code = set_code(product.id)
        if members := [project.parts[member] for member in catalogue.members(code)]:
            sets[code] = Part(
                id=code,
                name=product.label,
                material=members[0].material,
                length=catalogue.shapes[code].length,
                width=catalogue.shapes[code].width,
                rotate=False,
                minutes=sum(member.minutes for member in members),
                holding_cost=sum(member.holding_cost for member in members),
                initial_stock=held[code].initial_stock if code in held else 0,
                extra=0,
                oversize=0,
                room=members[0].room,
                customer=members[0].customer,
                members=tuple(member.id for member in members),
                matched=product.matched,
            )
    return replace(project, parts={**project.parts, **sets}) if sets else project


def as_members(project: Project, pieces: Mapping[str, int]) -> Counter[str]:
    """Return these counts by part, with the members of each set in the set's place."""
    counts: Counter[str] = Counter()
    for part, count in pieces.items():
        for member in project.parts[part].members or [part]:
            counts[member] += count
    return counts


def inner_cuts(project: Project, piece: Node) -> Node | None:
    """Return the cuts that part a placed set into its members, or None for any other piece.

    The members are flush at their near edges, so a narrower one is trimmed at its far edge.
    """
    whole, kerf = project.parts[piece.part or ""], project.saw.kerf
    if not whole.members:
        return None
    axis, x, y, slices = ALONG_X if whole.matched == "length" else ALONG_Y, piece.x, piece.y, []
    for part in (project.parts[code] for code in whole.members):
        member = Node(x, y, part.length, part.width, part=part.id)
        if axis == ALONG_X:
            room = Node(x, y, part.length, piece.width, ALONG_Y)
            rest = Node(x, y + part.width + kerf, part.length, piece.width - part.width - kerf)
            x += part.length + kerf
        else:
            room = Node(x, y, piece.length, part.width, ALONG_X)
            rest = Node(x + part.length + kerf, y, piece.length - part.length - kerf, part.width)
            y += part.width + kerf
        children = (member, rest) if rest.size(room.axis) > 0 else (member,)
        slices.append(member if room.area == member.area else replace(room, children=children))
    return Node(piece.x, piece.y, piece.length, piece.width, axis, tuple(slices), matched=whole.id)


def with_inner_cuts(project: Project, tree: Node) -> Node:
    """Return the tree with the inner cuts of each set in it."""
    if tree.part is not None:
        return replace(tree, inner=inner_cuts(project, tree))
    return replace(tree, children=tuple(with_inner_cuts(project, each) for each in tree.children))
