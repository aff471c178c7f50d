"""Made-up bar orders that fill a known number of bars almost exactly, with few ways to do so."""

import itertools
import random
from collections import Counter

from moveleira_gui.shop.project import Document

BAR, LONGEST = 1000, 700


def cases(seed: int) -> dict[str, Document]:
    """A case's name ends in its least number of bars."""
    rng = random.Random(seed)
    return {f"hard-{k}-{bars}": _planted(rng, bars) for k, bars in enumerate(range(50, 90, 4))}


def _planted(rng: random.Random, bars: int) -> Document:
    lengths: Counter[int] = Counter()
    for _bar in range(bars):
        room, pieces = BAR - (rng.random() < 0.2), [BAR]
        while max(pieces) > LONGEST or min(pieces) < 30:
            ends = [0, *sorted(rng.sample(range(room), rng.choice([1, 2, 2, 2, 2, 2]))), room]
            pieces = [end - start for start, end in itertools.pairwise(ends)]
        lengths.update(pieces)
    return {
        "format": 1,
        "materials": [{"id": "bar", "kind": "bar"}],
        "stock": [{"id": "B", "material": "bar", "length": BAR}],
        "parts": [{"id": f"P{n}", "material": "bar", "length": n} for n in lengths],
        "orders": [{"item": f"P{n}", "quantity": count} for n, count in lengths.items()],
    }
