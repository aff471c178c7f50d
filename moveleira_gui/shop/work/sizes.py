"""Names for the pieces of a part that has been resized since they were issued.

The journal counts a piece under its part's code only while it has the part's present size. Any
other piece is counted under a name of its own, which no order asks for.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence

from moveleira_gui.shop.project.catalogue import Shape

_OTHER_SIZE = "\0"  # separates a code from a size, and cannot be typed


def piece_name(part: str, size: Sequence[int] | None, shapes: Mapping[str, Shape]) -> str:
    """Return the name under which the journal counts a piece of this part and size."""
    if size is None or part not in shapes or shapes[part].matches(size):
        return part
    return f"{part}{_OTHER_SIZE}{size[0]}x{size[1]}"


def has_other_size(name: str) -> bool:
    return _OTHER_SIZE in name


def of_present_sizes(moves: Counter[str]) -> Counter[str]:
    """Return the stock's moves without the spare pieces that are left of an earlier size.

    What was drawn of an earlier size, beyond the spare pieces made of it, stays drawn.
    """
    present: Counter[str] = Counter()
    for name, count in moves.items():
        present[name.partition(_OTHER_SIZE)[0]] += min(count, 0) if has_other_size(name) else count
    return present
