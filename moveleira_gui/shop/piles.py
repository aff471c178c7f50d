"""The order of patterns: a part's pile stands by the saw from its first pattern to its last."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from moveleira_gui.shop.pattern import Pattern


def order_for_few_piles(patterns: Sequence[Pattern]) -> tuple[Pattern, ...]:
    """Always take the pattern that opens the fewest piles, then the one that closes the most."""
    waiting = {index: set(pattern.per_sheet) for index, pattern in enumerate(patterns)}
    uses = Counter(part for parts in waiting.values() for part in parts)
    opened: set[str] = set()
    order = []
    while waiting:
        index = min(
            waiting,
            key=lambda k: (len(waiting[k] - opened), -sum(uses[p] == 1 for p in waiting[k])),
        )
        opened |= waiting[index]
        uses.subtract(waiting.pop(index))
        order.append(patterns[index])
    return tuple(order)
