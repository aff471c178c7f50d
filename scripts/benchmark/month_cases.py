"""Made-up months: the horizons' furniture, ordered for working days, on a saw with times.

The saw has about a quarter more hours than the orders take. The dates fall at random, so some weeks
must be cut ahead, and the first days may have more than they can cut.
"""

import datetime
import math
import random

from benchmark.horizon_cases import SAW_HEIGHT, SHEET, case

from moveleira_gui.shop.project.nouns import Document
from moveleira_gui.shop.project.saw_times import SEMI_AUTOMATIC

START = datetime.date(2027, 3, 1)  # a Monday
CYCLE_MINUTES = 9.5  # about, with its share of set-ups and of waste


def cases(seed: int) -> dict[str, Document]:
    sizes = {"month": (5, 4, 30), "busy-month": (10, 4, 100), "quarter": (16, 12, 300)}
    return {name: _case(f"{name} {seed}", *size) for name, size in sizes.items()}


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
