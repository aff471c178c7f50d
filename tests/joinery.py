"""Made-up one-off jobs with matched sets and damaged sheets, and brute force over tiny ones."""

import random
from functools import cache

from tests.few_pieces import KINDS, cheapest_cover, subsets
from tests.shops import document

UNIT = 200  # millimetres; every size of a tiny job is a multiple


def kitchen(**saw):
    """Three drawer fronts and a pair of doors are matched. One cheap sheet has a broken corner."""
    parts = [(140, 497, 0), (283, 497, 0), (717, 447, 0), (720, 560, 4), (564, 300, 3)]
    material = {"thickness": 18, "grain": True, "offcut": {"length": 400, "width": 250}}
    stock = [(2750, 1850, 300), (2750, 1850, 100, 1)]
    doc = document(parts, stock, material=material, **{"kerf": 4, "trim": 8} | saw)
    for row, name in zip(doc["parts"], ("Top", "Drawer", "Door", "Side", "Shelf"), strict=True):
        row["name"] = name
    doc["parts"][1]["band_length_1"] = "Oak"
    doc["stock"][1]["defects"] = [
        {"x": 0, "y": 0, "length": 300, "width": 120},
        {"x": 2600, "y": 1700, "length": 100, "width": 50},
    ]
    products = [
        {"id": "fronts", "parts": {"P1": 1, "P2": 2}, "matched": "length"},
        {"id": "doors", "parts": {"P3": 2}, "matched": "width"},
    ]
    orders = [{"item": "fronts", "quantity": 2}, {"item": "doors", "quantity": 1}]
    more = {"products": products, "orders": orders + doc["orders"][3:]}
    return doc | more | {"format": 3, "bands": [{"id": "Oak", "cost": 2}]}


def any_job(seed):
    """Sizes that differ by less than a kerf, and defects at the edges, in every family."""
    rng, family = random.Random(seed), KINDS[seed % len(KINDS)]
    sizes = [(rng.choice([300, 302, 650]), rng.choice([200, 202, 410])) for _ in range(8)]
    parts = [(length, family and width, rng.randint(1, 5)) for length, width in sizes]
    saw = {"kerf": rng.choice([0, 4.4]), "trim": rng.choice([0, 8]), "patterns": family}
    saw |= {"height": 60, "cycle_minutes": 2, "cut_seconds": rng.choice([0, 10])}
    stock = [(2750, family and 1850, 3000), *[(2300, family and 1500, 20, 5)] * 2]
    doc = document(parts, stock, material={"thickness": 18, "oversize": seed % 2}, **saw)
    for row in doc["stock"][1:]:
        places = [(rng.choice([0, 9, 700, 1400]), rng.choice([0, 9, 400, 840])) for _ in range(3)]
        sides = ("x", "y", "length", "width") if family else ("x", "length")
        marks = ({"x": x, "y": y, "length": rng.randint(1, 100), "width": 60} for x, y in places)
        row["defects"] = [{side: mark[side] for side in sides} for mark in marks]
    side = rng.choice(["length", "width"]) if family else "length"
    doc["products"] = [{"id": "set", "parts": {"P1": 1, "P2": 2}, "matched": side}]
    return doc | {"orders": [{"item": "set", "quantity": 3}, *doc["orders"][2:]]}


def tiny_job(seed):
    """Three loose pieces and a set of two, a sheet of 8 by 6 units, and two damaged ones."""
    rng = random.Random(seed)
    sizes = [(rng.randint(2, 5), rng.randint(1, 4)) for _ in range(3)]
    sizes += [(rng.randint(1, 3), rng.randint(2, 3)) for _ in range(2)]
    parts = [(UNIT * length, UNIT * width, 1, rng.random() < 0.5) for length, width in sizes]
    stock = [(8 * UNIT, 6 * UNIT, *terms) for terms in ((100,), (40, 1), (55, 1))]
    doc = document(parts, stock, patterns=("2-stage", "3-stage", "guillotine")[seed % 3])
    for row in doc["stock"][1:]:
        places = {(rng.randrange(8), rng.randrange(6)) for _ in range(rng.randint(1, 2))}
        row["defects"] = [
            {"x": UNIT * x, "y": UNIT * y, "length": UNIT, "width": UNIT} for x, y in places
        ]
    side = rng.choice(["length", "width"])
    doc["products"] = [{"id": "set", "parts": {"P4": 1, "P5": 1}, "matched": side}]
    return doc | {"orders": [*doc["orders"][:3], {"item": "set", "quantity": 1}]}


def least_cost(doc):
    """Of any plan for a tiny job, by trying every cut at every unit."""
    sizes = [(part["length"] // UNIT, part["width"] // UNIT) for part in doc["parts"]]
    turns = [part["rotate"] for part in doc["parts"]]
    shapes = [{size, size[::-1]} if turns[k] else {size} for k, size in enumerate(sizes[:3])]
    lengths, widths = zip(*sizes[3:], strict=True)
    is_along = doc["products"][0]["matched"] == "length"
    shapes.append({(sum(lengths), max(widths)) if is_along else (max(lengths), sum(widths))})
    flaws = [
        [(mark["x"] // UNIT, mark["y"] // UNIT) for mark in row.get("defects", ())]
        for row in doc["stock"]
    ]

    @cache
    def fits(pieces, stock, box, axis, stages):
        if len(pieces) == 1:
            return any(
                not any(x <= a < x + length and y <= b < y + width for a, b in flaws[stock])
                for length, width in shapes[pieces[0]]
                for x in range(box[0], box[2] - length + 1)
                for y in range(box[1], box[3] - width + 1)
            )
        if not stages:
            return False
        return fits(pieces, stock, box, 1 - axis, stages - 1) or any(
            fits(some, stock, (*box[: 2 + axis], cut, *box[3 + axis :]), 1 - axis, stages - 1)
            and fits(rest, stock, (*box[:axis], cut, *box[axis + 1 :]), axis, stages)
            for some, rest in subsets(pieces)
            if some and rest
            for cut in range(box[axis] + 1, box[2 + axis])
        )

    stages = {"2-stage": 2, "3-stage": 3}.get(doc["saw"]["patterns"], 5)

    def fits_a_sheet(pieces, stock):
        return any(fits(pieces, stock, (0, 0, 8, 6), axis, stages) for axis in (0, 1))

    return cheapest_cover(doc["stock"], (0, 1, 2, 3), fits_a_sheet)
