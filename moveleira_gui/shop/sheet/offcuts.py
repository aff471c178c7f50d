"""Which remainders of a plan go back to the stock."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from moveleira_gui.shop.cut_tree import Node
from moveleira_gui.shop.project.nouns import Project
from moveleira_gui.shop.sheet.pattern import Pattern


@dataclass(frozen=True)
class Offcut:
    """A remainder of a pattern that is kept, and the number of sheets from which it is kept."""

    pattern: int  # its index among the patterns given
    node: Node
    count: int  # below the pattern's count when the material's limit is reached


def kept_offcuts(project: Project, patterns: Sequence[Pattern]) -> tuple[Offcut, ...]:
    """Return the remainders that meet their material's rule, largest first, up to its limit."""
    usable = []
    for index, pattern in enumerate(patterns):
        material = project.materials[project.stock[pattern.stock].material]
        if rule := material.offcut:
            waste = [node for node in pattern.tree.walk() if node.is_waste]
            usable += [
                (index, node, material.id, rule.limit)
                for node in waste
                if rule.keeps(node.length, node.width)
            ]
    kept, so_far = [], dict.fromkeys(project.materials, 0)
    for index, node, material_id, limit in sorted(usable, key=lambda entry: -entry[1].area):
        count = patterns[index].count
        if limit is not None:
            count = min(count, limit - so_far[material_id])
        if count:
            so_far[material_id] += count
            kept.append(Offcut(index, node, count))
    return tuple(kept)
