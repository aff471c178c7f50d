"""Made-up orders of a few pieces, and brute force over them that shares no code with the engine.

A set of pieces is a sorted tuple of part numbers. Sizes include one kerf.
"""

import itertools
import math
import random
from functools import cache

from moveleira_gui.shop.project.families import FAMILIES
from tests.shops import document

KINDS = [*FAMILIES, None]  # None makes bars


def few_pieces(seed, most=7):
    """Large parts in small quantities, with one to three stocks that may be limited or free."""
    rng, family = random.Random(seed), KINDS[seed % len(KINDS)]
    parts, left = [], rng.randint(3, most)
    while left:
        quantity = rng.randint(1, min(3, left))
        length, width = rng.randint(4, 23) * 100, rng.randint(3, 14) * 100
        parts.append((length, width if family else None, quantity, rng.random() < 0.5))
        left -= quantity
    stock = [(2750, 1830 if family else None, 200, rng.choice([None, None, None, 1, 2, 3]))]
    for _ in range(rng.choice([0, 0, 1, 2])):
        length, width = rng.randint(12, 27) * 100, rng.randint(7, 18) * 100
        cost, held = rng.choice([(0, 1), (0, 2), (60, 2), (130, None), (97.35, None)])
        stock.append((length, width if family else None, cost, held))
    saw = {"kerf": rng.choice([0, 4]), "trim": rng.choice([0, 5]), "surplus": rng.random() < 0.3}
    saw |= {"patterns": family, "height": rng.choice([15, 15, 45])}
    doc = document(parts, stock, material={"thickness": 15}, **saw)
    for row in doc["stock"]:
        row["offcut"] = not row["cost"]
    return doc


def few_sheets(seed):
    """Four or five pieces, and three sizes of sheet whose prices follow their areas loosely."""
    rng = random.Random(seed)
    sizes = [(rng.randint(20, 85) * 10, rng.randint(20, 65) * 10) for _ in range(rng.randint(4, 5))]
    sheets = [(1200, 900), *((rng.randint(7, 12) * 100, rng.randint(5, 9) * 100) for _ in range(2))]
    stock = [(x, y, round(x * y / 10_000 * rng.uniform(0.7, 1.2))) for x, y in sheets]
    return document([(*size, 1, rng.random() < 0.5) for size in sizes], stock, patterns="3-stage")


def subsets(pieces):
    """Each way to take some of the pieces, with those that it leaves."""
    counts = [(part, pieces.count(part)) for part in sorted(set(pieces))]
    for taken in itertools.product(*(range(count + 1) for _part, count in counts)):
        pairs = list(zip(counts, taken, strict=True))
        yield (
            tuple(part for (part, _count), n in pairs for _ in range(n)),
            tuple(part for (part, count), n in pairs for _ in range(count - n)),
        )


def fit_test(doc):
    """A function that says whether a set of pieces can be cut from the stock of that number."""
    saw, family = doc["saw"], doc["saw"].get("patterns") or "guillotine"
    kerf, margin = saw.get("kerf", 0), 2 * saw.get("trim", 0) - saw.get("kerf", 0)
    rooms = [(s["length"] - margin, s.get("width", 1 + margin) - margin) for s in doc["stock"]]
    upright = [(p["length"] + kerf, p.get("width", 1 - kerf) + kerf) for p in doc["parts"]]
    shapes = [
        {size, size[::-1]} if part.get("rotate", True) and "width" in part else {size}
        for part, size in zip(doc["parts"], upright, strict=True)
    ]
    largest = [max(sides) for sides in zip(*rooms, strict=True)]

    def least(boxes):
        kept = []
        for box in sorted(boxes):
            if box[0] <= largest[0] and box[1] <= (kept[-1][1] - 1 if kept else largest[1]):
                kept.append(box)
        return kept

    def joined(pieces, axis, first, second):
        """The least boxes of some pieces laid out by `first`, and then the rest by `second`."""
        return least(
            (a[0] + b[0], max(a[1], b[1])) if axis == 0 else (max(a[0], b[0]), a[1] + b[1])
            for some, rest in subsets(pieces)
            if some
            for a in first(some)
            for b in (second(rest) if rest else [(0, 0)])
        )

    @cache
    def staged(pieces, axis, stages):
        if not stages:
            return least(shapes[pieces[0]]) if len(pieces) == 1 else []
        return joined(
            pieces,
            axis,
            lambda strip: staged(strip, 1 - axis, stages - 1),
            lambda rest: staged(rest, axis, stages),
        )

    def cells(pieces, columns, rows, taken):
        if sum(columns) > largest[0] or sum(rows) > largest[1]:
            return
        if not pieces:
            yield sum(columns), sum(rows)
            return
        for c, r in itertools.product(range(len(columns) + 1), range(len(rows) + 1)):
            for x, y in shapes[pieces[0]] if (c, r) not in taken else ():
                wider = (*columns[:c], max([x, *columns[c : c + 1]]), *columns[c + 1 :])
                taller = (*rows[:r], max([y, *rows[r : r + 1]]), *rows[r + 1 :])
                yield from cells(pieces[1:], wider, taller, taken | {(c, r)})

    @cache
    def grid(pieces):
        return least(cells(pieces, (), (), frozenset()))

    def boxes(pieces, axis):
        if family == "1-group":
            return grid(pieces)
        if family == "2-group":
            return joined(pieces, axis, grid, grid)
        if family.endswith("group"):
            inner = 1 - axis if family == "3t-group" else axis
            return joined(pieces, axis, grid, lambda rest: joined(rest, inner, grid, grid))
        return staged(pieces, axis, {"2-stage": 2, "3-stage": 3}.get(family, len(pieces)))

    @cache
    def fits(pieces, stock):
        length, width = rooms[stock]
        if sum(math.prod(upright[part]) for part in pieces) > length * width:
            return False
        return any(x <= length and y <= width for axis in (0, 1) for x, y in boxes(pieces, axis))

    return fits


def ordered_pieces(doc):
    return tuple(k for k, order in enumerate(doc["orders"]) for _ in range(order["quantity"]))


def least_cost(doc):
    """Of any plan for the orders, or infinity when the stock is too little."""
    return cheapest_cover(doc["stock"], ordered_pieces(doc), fit_test(doc))


def cheapest_cover(stock, wanted, fits):
    """The least cost of rows of stock that give the pieces, where `fits` says what a row holds."""

    @cache
    def least(pieces, held):
        costs = [
            row["cost"] + least(rest, (*held[:k], held[k] - 1, *held[k + 1 :]))
            for some, rest in subsets(pieces)
            for k, row in enumerate(stock)
            if some and some[0] == pieces[0] and held[k] and fits(some, k)
        ]
        return min(costs, default=math.inf) if pieces else 0

    held = tuple(row.get("quantity", math.inf) for row in stock)
    return round(least(wanted, held), 6)
