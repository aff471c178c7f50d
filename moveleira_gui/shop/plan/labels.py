"""What the labels say, in the order in which their pieces come off the saw."""

from __future__ import annotations

import itertools
from collections import Counter, defaultdict, deque
from collections.abc import Iterator
from typing import NamedTuple

from moveleira_gui.shop.cut_tree import Node
from moveleira_gui.shop.plan.shares import Share
from moveleira_gui.shop.plan.work_order import Kept, Layer, Run, WorkOrder
from moveleira_gui.shop.sheet.pattern import members_in
from moveleira_gui.shop.sheet.steps import cutting_steps


class InSet(NamedTuple):
    """Where a piece stands in its matched set. All numbers are from 1."""

    number: int  # of the set among those of its run; 0 on the label of a pile
    place: int
    size: int


class Label(NamedTuple):
    """One label to print: for a piece, a pile of pieces or an offcut of a run."""

    run: Run
    material: str
    what: Share | Kept
    quantity: int  # the pieces that it stands for
    in_set: InSet | None = None


def label_count(work: WorkOrder, per_pile: bool) -> int:
    members = members_in(work.in_cutting_order)
    pieces = sum(
        (1 if per_pile else share.quantity) * len(members.get(share.part, [share.part]))
        for run in work.runs
        for share in run.shares
    )
    return pieces + sum(offcut.quantity for run in work.runs for offcut in run.offcuts)


def labels_of(work: WorkOrder, per_pile: bool) -> Iterator[Label]:
    """Yield a work order's labels, one for each piece or one for each pile.

    A pile is one pattern's pieces of one part for one order. Every offcut has its own label.
    """
    for run in work.runs:
        yield from _piles(run) if per_pile else _pieces(run)


def _as_cut(tree: Node) -> list[Node]:
    """Return the tree's pieces and waste, in the order of its cutting steps.

    A matched set stands where its first member does, so that its labels stay together.
    """
    sets = {each: node for node in tree.walk() if node.inner for each in node.inner.walk()}
    leaves = []
    for batch in cutting_steps(tree):
        leaves += [node for step in batch.steps for node, further in step.yields if further is None]
        leaves += batch.remainders
    leaves = list(dict.fromkeys(sets.get(node, node) for node in leaves))
    return leaves or [node for node in tree.walk() if not node.children]


def _piles(run: Run) -> Iterator[Label]:
    layers = [_Waiting(layer) for layer in reversed(run.layers)]
    for place in _as_cut(run.pattern.tree):
        for layer in layers:
            node = layer.at(place)
            if kept := layer.kept.get(node):
                yield from [Label(run, layer.material, kept, 1)] * kept.quantity
            for share in layer.shares.pop(node.part or "", ()):
                yield from _for_each_member(Label(run, layer.material, share, share.quantity), node)


def _pieces(run: Run) -> Iterator[Label]:
    """Yield a label for each piece and offcut. Each cut frees one from every sheet of the stack.

    The labels of a mixed stack start with its top colour, whose pieces are taken off first.
    """
    layers, places = [_Waiting(layer) for layer in reversed(run.layers)], _as_cut(run.pattern.tree)
    sets = itertools.count(1)
    for cycle, place, layer in itertools.product(range(len(run.stacks)), places, layers):
        node = layer.at(place)
        for _sheet in range(layer.stacks[cycle] if node.part or node in layer.kept else 0):
            if what := layer.take(node):
                label = Label(run, layer.material, what, 1)
                yield from _for_each_member(label, node, next(sets) if node.inner else 0)


def _for_each_member(label: Label, node: Node, number: int = 0) -> Iterator[Label]:
    """Yield the label or, if its node is a matched set, one for each member in its order."""
    if not node.inner or isinstance(label.what, Kept):
        yield label
        return
    members = node.inner.pieces()
    for place, piece in enumerate(members, 1):
        in_set = InSet(number, place, len(members))
        yield label._replace(what=label.what._replace(part=piece.part), in_set=in_set)


class _Waiting:
    """The shares and the offcuts of one layer that still wait for their labels."""

    def __init__(self, layer: Layer) -> None:
        self.material, self.stacks = layer.material, layer.stacks
        self.kept = {offcut.node: offcut for offcut in layer.offcuts}
        self.shares: dict[str, deque[Share]] = defaultdict(deque)
        for share in layer.shares:
            self.shares[share.part].append(share)
        self._leaves = {(n.x, n.y): n for n in layer.pattern.tree.walk() if not n.children}
        self._given: Counter[Share | Kept] = Counter()

    def at(self, place: Node) -> Node:
        """Return this layer's piece or waste at the place of another layer's."""
        return self._leaves[place.x, place.y]

    def take(self, node: Node) -> Share | Kept | None:
        """Return what the next piece from this node is, or None for an offcut past its limit."""
        what = self.shares[node.part][0] if node.part else self.kept[node]
        self._given[what] += 1
        if node.part and self._given[what] == what.quantity:
            self.shares[node.part].popleft()
        return what if self._given[what] <= what.quantity else None
