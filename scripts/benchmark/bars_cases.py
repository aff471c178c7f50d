"""Made-up bar orders, one for each thing that the search on bars must do well."""

from __future__ import annotations

import random
from collections import Counter
from typing import Any

from moveleira_gui.shop.project.nouns import Document

BAR = {"length": 6000, "cost": 60}


def cases(seed: int) -> dict[str, Document]:
    draw = random.Random(seed)

    def parts(kinds: int, shortest: int, longest: int, most: int) -> dict[int, int]:
        return {n: draw.randint(1, most) for n in draw.sample(range(shortest, longest), kinds)}

    rack = [
        {"length": draw.randint(500, 4000), "cost": 0, "quantity": 1, "offcut": True}
        for _offcut in range(15)
    ]
    sizes = [BAR, {"length": 5000, "cost": 49.5, "quantity": 30}, {"length": 3000, "cost": 33}]
    return {
        "bars-short-parts": _order(parts(30, 60, 1200, 150), [BAR]),
        "bars-long-parts": _order(parts(40, 1200, 4800, 20), [BAR]),
        "bars-bundles": _order(parts(12, 300, 2200, 120), [BAR], thickness=15),
        "bars-one-offcut": _order(parts(25, 80, 900, 3), [BAR], offcut={"length": 80, "limit": 1}),
        "bars-old-offcuts": _order(parts(20, 300, 2400, 6), [BAR, *rack], offcut={"length": 400}),
        "bars-three-lengths": _order(parts(30, 300, 2800, 40), sizes),
        "bars-triplets": _order(_triplets(draw, 40), [BAR]),
        "bars-1000-parts": _order(parts(1000, 200, 3800, 3), [BAR]),
    }


def _triplets(draw: random.Random, bars: int) -> Counter[int]:
    """Threes that fill a bar exactly, so the least number of bars is known."""
    pieces: Counter[int] = Counter()
    for _bar in range(bars):
        first = draw.randint(2280, 2940)
        second = draw.randint(1500, (BAR["length"] - first) // 2)
        pieces.update([first, second, BAR["length"] - first - second - 2 * 3])
    return pieces


def _order(parts: dict[int, int], stock: list[Any], **material: Any) -> Document:
    return {
        "format": 1,
        "saw": {"kerf": 3, "height": 120},
        "materials": [{"id": "tube", "kind": "bar", **material}],
        "stock": [{"id": f"B{k}", "material": "tube", **row} for k, row in enumerate(stock, 1)],
        "parts": [{"id": f"P{n}", "material": "tube", "length": n} for n in parts],
        "orders": [{"item": f"P{n}", "quantity": count} for n, count in parts.items()],
    }
