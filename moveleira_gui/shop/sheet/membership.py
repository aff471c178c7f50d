"""Which family a pattern belongs to, judged from the places of its pieces alone."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

from moveleira_gui.shop.cut_tree import ALONG_X, ALONG_Y, Piece
from moveleira_gui.shop.project.families import FAMILIES, Family
from moveleira_gui.shop.project.nouns import Project

AXES = (ALONG_Y, ALONG_X)  # a panel saw would rather rip first


class Box(NamedTuple):
    """A piece with one kerf added on its far edges, so that neighbours touch."""

    start: tuple[int, int]
    size: tuple[int, int]
    part: str
    turned: bool


class Groups(NamedTuple):
    """1-groups side by side along an axis; in a T, one member is itself a pair."""

    axis: int
    members: list[list[Box] | Groups]


def boxes_of(project: Project, pieces: list[Piece]) -> list[Box]:
    boxes, kerf = [], project.saw.kerf
    for piece in pieces:
        part = project.parts[piece.part]
        length, width = (part.width, part.length) if piece.turned else (part.length, part.width)
        size = (length + kerf, width + kerf)
        boxes.append(Box((piece.x, piece.y), size, piece.part, piece.turned))
    return boxes


def strips(boxes: list[Box], axis: int) -> list[list[Box]]:
    """Return the boxes in strips, divided wherever a through cut can cross the axis."""
    parted: list[list[Box]] = []
    end = 0
    for box in sorted(boxes, key=lambda box: box.start[axis]):
        if not parted or box.start[axis] >= end:
            parted.append([])
        parted[-1].append(box)
        end = max(end, box.start[axis] + box.size[axis])
    return parted


def in_stages(boxes: list[Box], axis: int, stages: int) -> bool:
    """Return whether so many stages, the first along the axis, free every piece."""
    if len(boxes) == 1 or not stages:
        return len(boxes) == 1
    return all(in_stages(strip, 1 - axis, stages - 1) for strip in strips(boxes, axis))


def is_grid(boxes: list[Box]) -> bool:
    """Return whether the boxes are a 1-group: no two share both a column and a row."""
    column = {box: k for k, strip in enumerate(strips(boxes, ALONG_X)) for box in strip}
    cells = {(column[box], k) for k, strip in enumerate(strips(boxes, ALONG_Y)) for box in strip}
    return len(cells) == len(boxes)


def find_groups(boxes: list[Box], family: Family, axes: Sequence[int] = AXES) -> Groups | None:
    """Return the fewest 1-groups that make the boxes a pattern of this n-group family."""
    for count in range(1, family.groups + 1 - family.tee):
        for axis in axes:
            if found := _side_by_side(strips(boxes, axis), axis, count):
                return found
    if family.tee:
        for axis in axes:
            parted = strips(boxes, axis)
            for ordered in (parted, parted[::-1]):
                single, rest = _leading_grid(ordered)
                if single and (pair := _side_by_side(strips(_join(rest), 1 - axis), 1 - axis, 2)):
                    return Groups(axis, [single, pair])
    return None


def belongs(boxes: list[Box], family: Family) -> bool:
    """Return whether the boxes are a pattern of the family, given that through cuts free them."""
    if family.groups:
        return find_groups(boxes, family) is not None
    return starts_along(boxes, family, AXES)


def starts_along(boxes: list[Box], family: Family, axes: Sequence[int]) -> bool:
    """Return whether the family's stages free every piece, starting along one of these axes."""
    return not family.stages or any(in_stages(boxes, axis, family.stages) for axis in axes)


def simplest_family(boxes: list[Box]) -> tuple[Family, list[list[Box]]]:
    """Return the first family that holds the boxes, and their 1-groups if it has groups."""
    for family in FAMILIES.values():
        if family.groups and (found := find_groups(boxes, family)):
            return family, grids_of(found)
        if not family.groups and belongs(boxes, family):
            break
    return family, []


def grids_of(groups: Groups) -> list[list[Box]]:
    members = (grids_of(m) if isinstance(m, Groups) else [m] for m in groups.members)
    return list(chain.from_iterable(members))


def _join(parted: list[list[Box]]) -> list[Box]:
    return list(chain.from_iterable(parted))


def _leading_grid(parted: list[list[Box]]) -> tuple[list[Box], list[list[Box]]]:
    """Return the boxes of the most leading strips that form a grid, and the other strips.

    Any part of a grid is a grid, so taking the most loses nothing.
    """
    taken = bisect_left(range(len(parted)), True, key=lambda k: not is_grid(_join(parted[: k + 1])))
    return _join(parted[:taken]), parted[taken:]


def _side_by_side(parted: list[list[Box]], axis: int, most: int) -> Groups | None:
    members: list[list[Box] | Groups] = []
    while parted and len(members) < most:
        grid, parted = _leading_grid(parted)
        members.append(grid)
    return None if parted else Groups(axis, members)
