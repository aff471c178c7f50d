"""Made-up shops with due dates, and answers to them that share no code with the planner."""

import itertools
import math
import random
from collections import Counter
from functools import cache

from tests.few_pieces import fit_test
from tests.shops import document


def with_dates(doc, dues, minutes=1):
    """Give the orders (due, penalty) in turn, and each part its saw minutes."""
    for order, (due, penalty) in zip(doc["orders"], dues, strict=True):
        order.update(due=due, penalty=penalty)
    for part in doc["parts"]:
        part["minutes"] = minutes
    return doc


def rush():
    """Two bars do for four pieces, but then one of the two urgent ones waits for a slow one."""
    parts = [(500, None, 1), (500, None, 1), (400, None, 1), (600, None, 1)]
    doc = document(parts, [(1000, None, 30)], kerf=0)
    with_dates(doc, [(10, 5), (100, 5), (10, 5), (100, 5)], minutes=5)
    return doc


def paper_bars(pieces, seed):
    """Single pieces, drawn as the paper draws them."""
    rng = random.Random(seed)
    parts = [(rng.randint(1, 10), None, 1) for _ in range(pieces)]
    doc = document(parts, [(rng.randint(12, 30), None, rng.randint(50, 250)) for _ in range(3)])
    for part in doc["parts"]:
        part["minutes"] = rng.randint(1, 10)
    total = sum(part["minutes"] for part in doc["parts"])
    for order in doc["orders"]:
        order.update(due=rng.randint(total // 5, total * 4 // 5), penalty=rng.randint(1, 10))
    return doc


def workshop(seed, *, family=None, orders=3, most=2, stacks=True):
    """Products and parts in two materials, with limited stock. Without a family, all are bars."""
    rng = random.Random(seed)

    def size(length, width):
        return {"length": length} | ({"width": width} if family else {})

    parts = [
        {"id": f"P{k}", "material": "AAAB"[k % 4], "minutes": rng.randint(0, 4)}
        | size(rng.randint(20, 70) * 10, rng.randint(10, 45) * 10)
        | {"rotate": rng.random() < 0.5}
        for k in range(orders + 1)
    ]
    parts[0]["minutes"] += 1
    stock = [{"id": m, "material": m, "cost": rng.randint(20, 40)} | size(1200, 800) for m in "AB"]
    stock.append({"id": "few", "material": "A", "cost": 9, "quantity": 2} | size(800, 500))
    items = ["K", *(part["id"] for part in parts)]
    saw = {"kerf": 3, "trim": 5, "cycle_minutes": rng.choice([0, 3]), "surplus": rng.random() < 0.5}
    return {
        "format": 1,
        "saw": saw
        | {"patterns": family or "3-stage", "height": rng.choice([15, 45][: 1 + stacks])},
        "materials": [
            {"id": m, "kind": "panel" if family else "bar", "thickness": 15} for m in "AB"
        ],
        "stock": stock,
        "parts": parts,
        "products": [{"id": "K", "parts": {"P0": 1, f"P{orders}": 1}}],
        "orders": [
            {"item": rng.choice(items) if k else "K", "quantity": rng.randint(1, most)}
            | {"due": rng.randint(0, 3 * orders * most), "penalty": rng.randint(0, 12)}
            for k in range(orders)
        ],
    }


def needs_of(doc):
    recipes = {product["id"]: product["parts"] for product in doc.get("products", [])}
    return [
        (k, part, each * order["quantity"])
        for k, order in enumerate(doc["orders"])
        for part, each in recipes.get(order["item"], {order["item"]: 1}).items()
    ]


def lateness_cost(doc, finish):
    return sum(doc["orders"][k]["penalty"] * max(t - doc["orders"][k]["due"], 0) for k, t in finish)


def brute_force(doc):
    """The least cost of any sequence of stacks: it tries every next cycle, every time."""
    saw, needs, parts = doc["saw"], needs_of(doc), {part["id"]: part for part in doc["parts"]}
    fits, stack = fit_test(doc), saw.get("height", 15) // 15

    @cache
    def ways(cut):
        pieces = +sum((Counter({n[1]: c}) for n, c in zip(needs, cut, strict=True)), Counter())
        found = []
        for (s, bar), height in itertools.product(enumerate(doc["stock"]), range(1, stack + 1)):
            places = [parts[p] for p, n in pieces.items() for _ in range(-(-n // height))]
            if (
                (saw.get("surplus") or len(places) * height == pieces.total())
                and all(part["material"] == bar["material"] for part in places)
                and fits(tuple(sorted(map(doc["parts"].index, places))), s)
            ):
                minutes = saw.get("cycle_minutes", 0) + sum(p["minutes"] for p in places)
                if saw.get("cut_seconds"):  # on bars; an exact fit saves the last cut
                    taken = sum(part["length"] + saw["kerf"] for part in places) - saw["kerf"]
                    cuts = len(places) - (taken == bar["length"] - 2 * saw["trim"])
                    minutes += cuts * saw["cut_seconds"] / 60
                layout = saw.get("setup_minutes") and (s, *sorted(part["id"] for part in places))
                found.append((s, height, height * bar["cost"], minutes, layout))
        return found

    @cache
    def least(left, clock, held, before=None):
        best = math.inf if any(left) else 0
        cuts = itertools.islice(itertools.product(*(range(n + 1) for n in left)), 1, None)
        for cut in filter(ways, cuts):
            rest = tuple(a - b for a, b in zip(left, cut, strict=True))
            waiting = {n[0] for n, count in zip(needs, rest, strict=True) if count}
            ended = {n[0] for n, count in zip(needs, cut, strict=True) if count} - waiting
            for s, height, price, minutes, layout in ways(cut):
                minutes += saw["setup_minutes"] if layout and layout != before else 0
                if height <= held[s]:
                    cost = price + lateness_cost(doc, [(k, clock + minutes) for k in ended])
                    after = (*held[:s], held[s] - height, *held[s + 1 :])
                    best = min(best, cost + least(rest, clock + minutes, after, layout))
        return best

    held = tuple(bar.get("quantity", math.inf) for bar in doc["stock"])
    return least(tuple(count for _order, _part, count in needs), 0, held)


def cost_in_order(doc, cycles, queue):
    """Of these (stock, height, parts) cycles, when each piece goes to the first order in line."""
    minutes = {part["id"]: part["minutes"] for part in doc["parts"]}
    prices = {stock["id"]: stock["cost"] for stock in doc["stock"]}
    needs = sorted(needs_of(doc), key=lambda need: queue.index(need[0]))
    waiting = [(order, part) for order, part, count in needs for _ in range(count)]
    clock, finish = 0, {}
    for _stock, height, parts in cycles:
        clock += doc["saw"].get("cycle_minutes", 0) + sum(minutes[part] for part in parts)
        for part in parts * height:
            if taker := next((piece for piece in waiting if piece[1] == part), None):
                waiting.remove(taker)
                finish[taker[0]] = clock
    assert not waiting
    return sum(prices[s] * height for s, height, _ in cycles) + lateness_cost(doc, finish.items())
