"""Made-up orders with due dates."""

import random

from moveleira_gui.shop.project.nouns import Document


def cases(seed: int) -> dict[str, Document]:
    rng = random.Random(seed)
    return {
        **{f"due-bars-{pieces}": _bars(rng, pieces) for pieces in (15, 100, 2000)},
        "due-cabinets": _panels(rng, products=20, orders=20, most=2, height=15),
        "due-factory": _panels(rng, products=6, orders=15, most=30, height=60),
    }


def _bars(rng: random.Random, pieces: int) -> Document:
    """The lengths, times and penalties of Lemos, Cherri and Araujo, with bars of a fixed size."""
    parts = [
        {
            "id": f"P{k}",
            "material": "bar",
            "length": rng.randint(1, 10),
            "minutes": rng.randint(1, 10),
        }
        for k in range(pieces)
    ]
    total = sum(part["minutes"] for part in parts)
    return {
        "format": 1,
        "materials": [{"id": "bar", "kind": "bar"}],
        "stock": [
            {
                "id": f"B{k}",
                "material": "bar",
                "length": rng.randint(25, 40),
                "cost": rng.randint(55, 275),
            }
            for k in range(3)
        ],
        "parts": parts,
        "orders": [
            {"item": part["id"], "quantity": 1, "penalty": rng.randint(1, 10)}
            | {"due": round(rng.uniform(0.2, 0.8) * total)}
            for part in parts
        ],
    }


def _panels(rng: random.Random, products: int, orders: int, most: int, height: int) -> Document:
    """Products of five parts in two materials, due a little sooner than the saw can manage."""
    parts = [
        {"id": f"P{k}", "material": "AAAB"[k % 4], "minutes": 0.5, "rotate": rng.random() < 0.5}
        | {"length": rng.randint(300, 2000), "width": rng.randint(100, 700)}
        for k in range(5 * products)
    ]
    recipes = [{p["id"]: rng.randint(1, 3) for p in parts[k::products]} for k in range(products)]
    lines = [(k % products, rng.randint(1, most)) for k in range(orders)]
    pieces = sum(quantity * sum(recipes[k].values()) for k, quantity in lines)
    total = 1.4 * pieces * 15 / height
    return {
        "format": 1,
        "saw": {"height": height, "kerf": 4, "trim": 5, "cycle_minutes": 8},
        "materials": [{"id": name, "thickness": 15} for name in "AB"],
        "stock": [
            {"id": name, "material": name, "length": 2750, "width": 1830, "cost": 200}
            for name in "AB"
        ],
        "parts": parts,
        "products": [{"id": f"K{k}", "parts": recipe} for k, recipe in enumerate(recipes)],
        "orders": [
            {"item": f"K{k}", "quantity": quantity, "penalty": rng.randint(1, 10)}
            | {"due": round(rng.uniform(0.2, 1.0) * total)}
            for k, quantity in lines
        ],
    }
