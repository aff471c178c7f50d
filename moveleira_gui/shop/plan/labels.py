"""What the labels say, in the order in which their pieces come off the saw."""

from __future__ import annotations

from collections import Counter, defaultdict, deque
from collections.abc import Iterator
from typing import NamedTuple

from moveleira_gui.shop.cut_tree import Node
from moveleira_gui.shop.plan.shares import Share
from moveleira_gui.shop.plan.work_order import Kept, Run, WorkOrder
from moveleira_gui.shop.sheet.steps import cutting_steps


class Label(NamedTuple):
    """One label to print: for a piece, a pile of pieces or an offcut of a run."""

    run: Run
    what: Share | Kept
    quantity: int  # the pieces that it stands for


def label_count(work: WorkOrder, per_pile: bool) -> int:
    pieces = sum(1 if per_pile else share.quantity for run in work.runs for share in run.shares)
    return pieces + sum(offcut.quantity for run in work.runs for offcut in run.offcuts)


def labels_of(work: WorkOrder, per_pile: bool) -> Iterator[Label]:
    """Yield a work order's labels, one for each piece or one for each pile.

    A pile is one pattern's pieces of one part for one order. Every offcut has its own label.
    """
    for run in work.runs:
        yield from _piles(run) if per_pile else _pieces(run)


def _as_cut(tree: Node) -> list[Node]:
    """Return the tree's pieces and waste, in the order of its cutting steps."""
    leaves = []
    for batch in cutting_steps(tree):
        leaves += [node for step in batch.steps for node, further in step.yields if further is None]
        leaves += batch.remainders
    return leaves or [node for node in tree.walk() if not node.children]


def _piles(run: Run) -> Iterator[Label]:
    shares, kept = _waiting(run), {offcut.node: offcut for offcut in run.offcuts}
    for node in _as_cut(run.pattern.tree):
        if node in kept:
            yield from [Label(run, kept[node], 1)] * kept[node].quantity
        for share in shares.pop(node.part or "", ()):
            yield Label(run, share, share.quantity)


def _pieces(run: Run) -> Iterator[Label]:
    """Yield a label for each piece and offcut. Each cut frees one from every sheet of the stack."""
    shares, kept = _waiting(run), {offcut.node: offcut for offcut in run.offcuts}
    leaves = [node for node in _as_cut(run.pattern.tree) if node.part or node in kept]
    given: Counter[Share | Kept] = Counter()
    for height in run.stacks:
        for node in leaves:
            for _sheet in range(height):
                what = shares[node.part][0] if node.part else kept[node]
                if given[what] < what.quantity:
                    given[what] += 1
                    yield Label(run, what, 1)
                if node.part and given[what] == what.quantity:
                    shares[node.part].popleft()


def _waiting(run: Run) -> dict[str, deque[Share]]:
    shares: dict[str, deque[Share]] = defaultdict(deque)
    for share in run.shares:
        shares[share.part].append(share)
    return shares
