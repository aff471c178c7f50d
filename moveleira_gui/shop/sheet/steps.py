"""A cut tree as the steps of a panel saw: rip into strips, turn them, cross-cut, and so on.

Boards that take the same cuts go through the saw together, side by side.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from moveleira_gui.shop.cut_tree import Node
from moveleira_gui.shop.sheet.saw_work import SawWork


class Yield(NamedTuple):
    """Something that comes off the saw, and the batch that cuts it further, if one does."""

    node: Node
    batch: int | None


@dataclass(frozen=True)
class Step:
    """One setting of the fence, which is the stop that sets a cut's distance from the edge.

    Each repeat takes that much off every board of the batch.
    """

    fence: int
    repeats: int
    yields: tuple[Yield, ...]
    last_needs_no_cut: bool  # what is left for the last repeat is already to size


@dataclass(frozen=True)
class StripBatch:
    """Boards that take the same cuts and go through the saw side by side, with their steps."""

    number: int  # 0 is the trimmed stock
    boards: tuple[Node, ...]
    axis: int
    turn: bool  # the boards lie the other way than when they were cut off
    steps: tuple[Step, ...]
    remainders: tuple[Node, ...]  # the waste that is left of the boards after the last step


def cutting_steps(tree: Node) -> list[StripBatch]:
    """Return a tree's batches in cutting order, after the trim.

    Each ends before the next begins.
    """
    batches: list[StripBatch] = []
    numbers = itertools.count(1)
    root = skip_uncut_levels(tree.opened())
    waiting = [(0, [root], root.axis)] if root.children else []
    while waiting:
        number, boards, lying = waiting.pop()
        axis, further = boards[0].axis, dict[object, tuple[int, list[Node]]]()
        columns = list(zip(*map(_slices, boards), strict=True))
        flush = _end(columns[-1][0], axis) == _end(boards[0], axis)
        remainders = columns.pop() if flush and all(n.is_waste for n in columns[-1]) else ()
        settings = _by_fence(columns, axis)
        steps = tuple(
            Step(
                fence=same[0][0].size(axis),
                repeats=len(same),
                yields=_yields([node for column in same for node in column], further, numbers),
                last_needs_no_cut=same is settings[-1] and flush and not remainders,
            )
            for same in settings
        )
        batches.append(StripBatch(number, tuple(boards), axis, axis != lying, steps, remainders))
        waiting += [(k, nodes, axis) for k, nodes in reversed(further.values())]
    return batches


def work_asked(tree: Node, *, apart: bool = False) -> SawWork:
    """Return the cuts and turns that a tree's steps take, with each strip by itself if `apart`."""
    cuts = turns = 0
    for batch in cutting_steps(tree):
        passes = len(batch.boards) if apart else 1
        cuts += passes * sum(step.repeats - step.last_needs_no_cut for step in batch.steps)
        turns += passes * batch.turn
    return SawWork(cuts, turns)


def cut_length(tree: Node) -> int:
    """Return how far the blade runs through one sheet, its trims apart."""
    return sum(
        node.size(1 - node.axis)
        for node in tree.opened().walk()
        for child in node.children
        if _end(child, node.axis) < _end(node, node.axis)
    )


def _by_fence(columns: list[tuple[Node, ...]], axis: int) -> list[list[tuple[Node, ...]]]:
    return [list(same) for _size, same in itertools.groupby(columns, lambda c: c[0].size(axis))]


def _slices(board: Node) -> list[Node]:
    """Return what a board's parallel cuts give. A group needs no cut before those of its strips."""
    slices, axis = [], board.axis
    for child in map(skip_uncut_levels, board.children):
        parallel = child.group and child.axis == axis
        if parallel and _end(child.children[-1], axis) == _end(child, axis):
            slices += _slices(child)
        else:
            slices.append(child)
    return slices


def _end(node: Node, axis: int) -> int:
    return node.start(axis) + node.size(axis)


def skip_uncut_levels(node: Node) -> Node:
    """Return the first node, from this one down, that is a leaf or takes a cut.

    It skips the levels that take none, such as the only strip of a group.
    """
    while len(node.children) == 1 and node.children[0].size(node.axis) == node.size(node.axis):
        node = node.children[0]
    return node


def _yields(
    nodes: Sequence[Node], further: dict[object, tuple[int, list[Node]]], numbers: Iterator[int]
) -> tuple[Yield, ...]:
    yields = []
    for node in nodes:
        batch = None
        if node.children:
            cuts = (node.axis, node.size(node.axis), *(c.size(node.axis) for c in _slices(node)))
            if cuts not in further:
                further[cuts] = next(numbers), []
            batch, boards = further[cuts]
            boards.append(node)
        yields.append(Yield(node, batch))
    return tuple(yields)
