"""The one rule for which plans are worth offering."""

import operator
from collections.abc import Callable, Iterable
from typing import TypeVar

Item = TypeVar("Item")
Measures = tuple[float, ...]


def undominated(
    items: Iterable[Item],
    figures: Callable[[Item], Measures],
    ties: Callable[[Item], Measures] = lambda item: (),
) -> list[Item]:
    """Return the items that no other matches or beats on every figure, sorted by their figures.

    Less is better. Of items with equal figures, the least in `ties` stays, and then the first.

    An item that dominates another sorts before it. Dominance is transitive, so an item that some
    dropped one dominates is dominated by a kept one too: only those need to be compared.
    """
    kept: dict[Measures, Item] = {}
    for item in sorted(items, key=lambda item: (figures(item), ties(item))):
        mine = figures(item)
        if not any(all(map(operator.le, theirs, mine)) for theirs in reversed(kept)):
            kept[mine] = item
    return list(kept.values())
