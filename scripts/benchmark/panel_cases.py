"""Made-up panel orders, one for each regime of the default method."""

import random

from moveleira_gui.shop.project.nouns import Document

SHEET = {"id": "sheet", "material": "MDF", "length": 2750, "width": 1830}
OTHER_SHEETS = [
    {"id": "short", "material": "MDF", "length": 2440, "width": 1830, "cost": 0.91},
    {
        "id": "narrow",
        "material": "MDF",
        "length": 2440,
        "width": 1220,
        "cost": 0.58,
        "quantity": 25,
    },
]


def cases(seed: int) -> dict[str, Document]:
    batch = {"height": 75, "surplus": True}
    sizes = order(seed, 15, (20, 120))
    sizes["stock"] += OTHER_SHEETS
    shop = order(seed, 25, (1, 4), patterns="guillotine")
    shop["materials"][0]["offcut"] = {"length": 400, "width": 80}
    return {
        "groups-8": order(seed, 8, (10, 80), patterns="3t-group", **batch),
        "batch-25": order(seed, 25, (5, 60), **batch),
        "batch-25-x10": order(seed, 25, (5, 60), times=10, **batch),
        "batch-25-x100": order(seed, 25, (5, 60), times=100, **batch),
        "two-stage-30": order(seed, 30, (5, 40), patterns="2-stage"),
        "sheet-sizes-15": sizes,
        "shop-25": shop,
        "mixed-120": order(seed, 120, (1, 3)),
        "large-700": order(seed, 700, (1, 1)),
    }


def order(
    seed: int, kinds: int, quantities: tuple[int, int], times: int = 1, **saw: object
) -> Document:
    """Sides and doors, shelves, and narrow rails; a third have grain."""
    rng = random.Random(f"{seed} {kinds}")
    shapes = [((1400, 2300), (350, 620)), ((400, 1200), (280, 600)), ((300, 1400), (60, 200))]
    parts = [
        {
            "id": f"P{k}",
            "material": "MDF",
            "length": rng.randint(*lengths),
            "width": rng.randint(*widths),
            "rotate": rng.random() > 1 / 3,
        }
        for k, (lengths, widths) in enumerate(rng.choices(shapes, (2, 5, 2), k=kinds))
    ]
    return {
        "format": 1,
        "saw": {"kerf": 4, "trim": 5, **saw},
        "materials": [{"id": "MDF", "thickness": 15}],
        "stock": [SHEET],
        "parts": parts,
        "orders": [{"item": p["id"], "quantity": times * rng.randint(*quantities)} for p in parts],
    }
