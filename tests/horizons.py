"""Made-up horizons for the tests, and the least cost of a tiny one by trying every plan."""

import itertools
import math
import random

from moveleira_gui.shop.project.families import FAMILIES
from tests.few_pieces import KINDS, fit_test
from tests.shops import document


def horizon(parts, stock, capacity, products=(), orders=(), *, thickness=10, **saw):
    """Parts (length, width) become P1, P2... Products are rows; orders (item, count, period)."""
    made = document([(*part, 0) for part in parts], stock, material={"thickness": thickness}, **saw)
    made["products"] = [dict(product) for product in products]
    made["orders"] = [{"item": i, "quantity": n, "period": t} for i, n, t in orders]
    made["horizon"] = {"capacity": list(capacity)}
    return made


def tables(capacity=(20, 20, 20), held=None, **saw):
    """A table is a top and two sides. A sheet gives two tables, and a cycle two sheets."""
    table = {"id": "table", "parts": {"P1": 1, "P2": 2}, "cost": 50, "holding_cost": 3}
    orders = [("table", 4, 1), ("table", 8, 2), ("table", 20, 3)]
    parts, stock = [(1000, 500), (500, 500)], [(2000, 1000, 100, held)]
    made = horizon(parts, stock, capacity, [table], orders, **{"height": 20, "kerf": 0} | saw)
    for part, cost in zip(made["parts"], (1, 0.5), strict=True):
        part["holding_cost"] = cost
    return made


def tiny(seed):
    """Bars, two parts and one product: few enough plans to try them all."""
    rng = random.Random(seed)
    periods = rng.choice((2, 3))
    product = {"id": "F", "parts": {"P1": 1, "P2": rng.randint(1, 2)}, "cost": rng.randint(0, 9)}
    orders = [("F", rng.randint(t == periods, 2), t) for t in range(1, periods + 1)]
    orders.append(("P1", rng.randint(0, 2), rng.randint(1, periods)))
    parts = [(rng.randint(25, 60), None), (rng.randint(21, 45), None)]
    capacity = [rng.randint(1, 3) for _ in range(periods)]
    saw = {"height": rng.choice((10, 20, 30)), "surplus": rng.random() < 0.5}
    made = horizon(parts, [(100, None, 20)], capacity, [product], orders, **saw)
    for row in (*made["parts"], *made["products"]):
        row["holding_cost"] = rng.randint(0, 4)
        row["initial_stock"] = rng.choice((0, 0, 1))
        row["safety_stock"] = [rng.choice((0, 0, 0, 1)) for _ in range(periods)]
    return made


def tiny_with_stock(seed):
    """As `tiny`, in any family, with a second stock that is limited and may be a free offcut."""
    made, rng, family = tiny(seed), random.Random(-seed), KINDS[seed % len(KINDS)]
    cost = rng.choice((0, 0, 9))
    few = {"id": "S2", "material": "M", "length": rng.randint(30, 80), "cost": cost}
    made["stock"].append(few | {"quantity": rng.randint(1, 2), "offcut": not cost})
    made["products"][0]["cost"] = rng.choice((0, 1, 9))
    if family:
        made["saw"]["patterns"], made["materials"][0]["kind"] = family, "panel"
        for row in made["stock"]:
            row["width"] = 60
        for row in made["parts"]:
            row |= {"length": row["length"] + 10, "width": rng.randint(26, 55)}
    return made


def _cuts_by_cycles(made):
    """For each number of cycles, the least cost of (pieces, pieces, limited sheets taken)."""
    fits, stack = fit_test(made), made["saw"]["height"] // 10
    stacks = [
        (n * a, n * b, n * ("quantity" in row), n * row["cost"])
        for k, row in enumerate(made["stock"])
        for a, b in itertools.product(range(5), repeat=2)
        if a + b and fits((0,) * a + (1,) * b, k)
        for n in range(1, stack + 1)
    ]
    cuts = [{(0, 0, 0): 0}]
    for _ in range(max(made["horizon"]["capacity"])):
        more = dict(cuts[-1])
        for (got, cost), (*given, price) in itertools.product(cuts[-1].items(), stacks):
            key = tuple(map(sum, zip(got, given, strict=True)))
            more[key] = min(more.get(key, math.inf), cost + price)
        cuts.append(more)
    return cuts


def least_cost(made, needless=0):
    """Of a tiny horizon, among plans with at most so many needless products; or infinity."""
    (product,), parts, cuts = made["products"], made["parts"], _cuts_by_cycles(made)
    rows, capacity = [product, *parts], made["horizon"]["capacity"]
    limited = made["stock"][-1].get("quantity", 0)

    def ordered(row, period):
        mine = (o for o in made["orders"] if (o["item"], o["period"]) == (row["id"], period + 1))
        return sum(order["quantity"] for order in mine)

    periods = range(len(capacity))
    owed = itertools.accumulate(ordered(product, t) for t in periods)
    most = max(
        0,
        *(
            n + f - product["initial_stock"]
            for n, f in zip(owed, product["safety_stock"], strict=True)
        ),
    )
    states = {(0, 0, *(row["initial_stock"] for row in rows)): 0}
    for t in periods:
        after, leaving = {}, [ordered(row, t) for row in rows]
        for (so_far, taken, *held), cost in states.items():
            lots = range(most + needless - so_far + 1)
            for lot, ((*got, takes), wood) in itertools.product(lots, cuts[capacity[t]].items()):
                if taken + takes > limited:
                    continue
                cut = (n - lot * product["parts"][p["id"]] for n, p in zip(got, parts, strict=True))
                levels = [
                    h + n - gone for h, n, gone in zip(held, (lot, *cut), leaving, strict=True)
                ]
                if all(r["safety_stock"][t] <= n <= 14 for r, n in zip(rows, levels, strict=True)):
                    holding = sum(r["holding_cost"] * n for r, n in zip(rows, levels, strict=True))
                    total = cost + lot * product["cost"] + wood + holding
                    key = (so_far + lot, taken + takes, *levels)
                    after[key] = min(after.get(key, math.inf), total)
        states = after
    return min(states.values(), default=math.inf)


def mixed(seed):
    """Panels of two sizes, one of them limited, beside bars, with stocks and loose parts."""
    rng = random.Random(seed)
    periods = rng.randint(1, 4)
    parts = [(rng.randint(200, 1500), rng.randint(100, 700)) for _ in range(rng.randint(1, 5))]
    stock = [(2750, 1830, 171), (1830, 1300, rng.choice((0, 70)), rng.randint(0, 4))]
    saw = {"height": rng.choice((10, 40)), "kerf": 4, "trim": 5, "surplus": rng.random() < 0.5}
    capacity = [rng.choice((60, 200)), *(rng.choice((0, 3, 6.5, 60)) for _ in range(periods - 1))]
    made = horizon(parts, stock, capacity, patterns=list(FAMILIES)[seed % len(FAMILIES)], **saw)
    made["materials"].append({"id": "tube", "kind": "bar", "thickness": 10})
    made["stock"].append({"id": "B", "material": "tube", "length": 3000, "cost": 27})
    made["parts"].append({"id": "rail", "material": "tube", "length": rng.randint(400, 1400)})
    ids = [part["id"] for part in made["parts"]]
    for name in "FG":
        recipe = {part: rng.randint(1, 3) for part in rng.sample(ids, 2)}
        made["products"].append({"id": name, "parts": recipe, "cost": rng.choice((0, 80))})
    for row in (*made["parts"], *made["products"]):
        row["holding_cost"] = rng.choice((0, 0.2, 1.5))
        row["initial_stock"] = rng.choice((0, 0, 3, 25))
        row["safety_stock"] = [rng.choice((0, 0, 2.5, 6)) for _ in range(periods)]
    for period, item in itertools.product(range(1, periods + 1), ("F", "G", rng.choice(ids))):
        made["orders"].append({"item": item, "quantity": rng.randint(1, 12), "period": period})
    return made
