"""Made-up months: the horizons' furniture, ordered for working days, on a saw with times.

The saw has about a quarter more hours than the orders take. The dates fall at random, so some weeks
must be cut ahead, and the first days may have more than they can cut. Each month is also planned in
lots, and two with sheets that come by lorry.
"""

import datetime
import math
import random
from collections import Counter

from benchmark.horizon_cases import SAW_HEIGHT, SHEET, case

from moveleira_gui.shop.project.nouns import Document
from moveleira_gui.shop.project.saw_times import SEMI_AUTOMATIC

START = datetime.date(2027, 3, 1)  # a Monday
CYCLE_MINUTES = 9.5  # about, with its share of set-ups and of waste
SHEETS_ORDERED = 1.4  # for each sheet's worth of pieces
LORRY_DAYS = (2, 4, 9, 11, 16, 18)  # after the start


def cases(seed: int) -> dict[str, Document]:
    sizes = {"month": (5, 4, 30), "busy-month": (10, 4, 100), "quarter": (16, 12, 300)}
    free = {name: _case(f"{name} {seed}", *size) for name, size in sizes.items()}
    lots = {f"{name}-lots": each | {"horizon": {"lot_days": 1}} for name, each in free.items()}
    lorries = {f"{name}-lorries": _with_lorries(free[name]) for name in ("month", "busy-month")}
    return free | lots | lorries


def _with_lorries(document: Document) -> Document:
    """Return the month with a quarter of its sheets held, and the rest coming twice a week."""
    parts = {part["id"]: part for part in document["parts"]}
    recipes = {product["id"]: product["parts"] for product in document["products"]}
    area: Counter[str] = Counter()
    for order in document["orders"]:
        for code, count in recipes[order["item"]].items():
            part = parts[code]
            area[part["material"]] += order["quantity"] * count * part["length"] * part["width"]
    stock, deliveries = [], []
    for row in document["stock"]:
        sheets = SHEETS_ORDERED * area[row["material"]] / math.prod(SHEET)
        stock.append(row | {"quantity": math.ceil(sheets / 4)})
        lorry = {"stock": row["id"], "quantity": math.ceil(sheets / 8)}
        deliveries += [lorry | {"due": str(START + datetime.timedelta(d))} for d in LORRY_DAYS]
    return document | {"stock": stock, "deliveries": deliveries}


def _case(seed: str, products: int, weeks: int, orders: int) -> Document:
    rng, document = random.Random(seed), case(seed, products, 10, weeks, tight=False)
    del document["horizon"]
    document["saw"] |= {"patterns": "3-stage", "hour_cost": 200, **SEMI_AUTOMATIC._asdict()}
    for row in document["products"]:
        row |= {"initial_stock": 2, "safety_stock": [2] * weeks}
    cycles = {
        part["id"]: part["length"] * part["width"] / math.prod(SHEET)
        / (SAW_HEIGHT // int(part["material"].split()[1]))
        for part in document["parts"]
    }  # fmt: skip
    document["orders"], minutes = [], 0.0
    for _order in range(orders):
        product, count = rng.choice(document["products"]), rng.choice((6, 10, 12, 18, 25, 40, 60))
        week, day = divmod(rng.randrange(2, 5 * weeks), 5)
        due = START + datetime.timedelta(7 * week + day)
        row = {"item": product["id"], "quantity": count, "due": str(due), "penalty": count / 10}
        document["orders"].append(row)
        minutes += CYCLE_MINUTES * count * sum(cycles[p] * n for p, n in product["parts"].items())
    hours, rest = divmod(6 * 60 + round(1.25 * minutes / (5 * weeks)), 60)
    document["calendar"] = {"start": str(START), "shifts": [f"06:00-{hours:02}:{rest:02}"]}
    return document
