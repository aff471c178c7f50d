"""Made-up days of small lots: a few models, each ordered in several colours of one board."""

import random

from moveleira_gui.shop.project.nouns import Document
from moveleira_gui.shop.project.saw_times import SEMI_AUTOMATIC
from moveleira_gui.shop.project.schema import to_document
from moveleira_gui.shop.project.validation import read_project
from moveleira_gui.shop.project.variants import spelled_out

COLOURS = ("white", "oak", "walnut", "grey", "black", "sand")
LOTS = (2, 2, 3, 4, 4, 6, 8)  # of one model in one colour; white sells twice as well
ORDERED = 0.85  # the chance that a day has a model in a colour


def cases(seed: int) -> dict[str, Document]:
    """Return the days with their finishes written out as parts, since the peer knows none."""
    days = {
        f"day-{models}x{colours}{letter}": day(f"{seed} {letter}", models, colours)
        for models, colours in ((2, 4), (2, 6), (3, 4), (3, 6))
        for letter in "ab"
    }
    return {name: to_document(spelled_out(read_project(each))) for name, each in days.items()}


def day(seed: str, models: int, colours: int) -> Document:
    rng, shades = random.Random(f"{seed} {models} {colours}"), COLOURS[:colours]
    parts, products = [], []
    for model in range(1, models + 1):
        recipe = {}
        for name, length, width, count in _carcass(rng, is_tall=model < 3):
            parts.append({"id": f"{name} {model}", "length": length, "width": width})
            recipe[parts[-1]["id"]] = count
        products.append({"id": f"model {model}", "parts": recipe})
    saw = {"height": 90, "kerf": 4, "trim": 5, "surplus": True, "mixed_stacks": True}
    return {
        "saw": saw | SEMI_AUTOMATIC._asdict(),
        "materials": [{"id": c, "board": "MDP 15", "colour": c, "thickness": 15} for c in shades],
        "stock": [{"id": c, "material": c, "length": 2750, "width": 1850} for c in shades],
        "finishes": [{"id": c, "colours": {"body": c}} for c in shades],
        "parts": [part | {"material": "white", "role": "body"} for part in parts],
        "products": products,
        "orders": [
            {
                "item": product["id"],
                "finish": c,
                "quantity": rng.choice(LOTS) * (1 + (c == "white")),
            }
            for product in products
            for c in shades
            if rng.random() < ORDERED
        ],
    }


def _carcass(rng: random.Random, *, is_tall: bool) -> list[tuple[str, int, int, int]]:
    """Return the name, length, width and count of each part of a wardrobe, or of a chest."""
    height = rng.randrange(1900, 2350, 10) if is_tall else rng.randrange(700, 1100, 10)
    span = rng.randrange(1200, 2000, 5) if is_tall else rng.randrange(700, 1300, 5)
    depth = rng.randrange(440, 560, 10)
    parts = [("side", height, depth, 2), ("top", span, depth, 2)]
    if not is_tall:
        return [*parts, ("drawer front", span - 6, height // 4 - 4, 4)]
    shelves = ("shelf", (span - 15) // 2, depth - 30, rng.randint(3, 6))
    return [*parts, shelves, ("divider", height - 120, depth - 30, 1)]
