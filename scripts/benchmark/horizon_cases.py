"""Made-up horizons with the parameters of Vanzela et al.: a month or a quarter of furniture.

Safety stock is 1.8 times a period's orders. A tight saw has less capacity in each period than in
the one before, so that the last periods' parts must be cut ahead.
"""

import math
import random

from moveleira_gui.shop.project.horizon_edits import holding_costs
from moveleira_gui.shop.project.nouns import Document
from moveleira_gui.shop.project.validation import read_project

SHEET = (2750, 1850)
SAW_HEIGHT = 105
PRICES = {3: 48, 12: 142, 15: 171, 18: 205, 25: 318}  # by thickness
HOLDING_RATE = 0.005


def cases(seed: int) -> dict[str, Document]:
    sizes = {"small": (4, 5, 4), "catalogue": (9, 9, 4), "large": (16, 10, 4)}
    sizes["quarter"] = (16, 10, 12)
    return {
        f"{name}-{'tight' if tight else 'normal'}": case(f"{name} {seed}", *size, tight=tight)
        for name, size in sizes.items()
        for tight in (False, True)
    }


def case(seed: str, products: int, kinds: int, periods: int, *, tight: bool) -> Document:
    rng = random.Random(seed)
    document: Document = {
        "format": 1,
        "saw": {"height": SAW_HEIGHT, "kerf": 4, "patterns": "2-group", "surplus": True},
        "materials": [{"id": f"MDF {t}", "thickness": t} for t in PRICES],
        "stock": [
            {
                "id": f"S{t}",
                "material": f"MDF {t}",
                "length": SHEET[0],
                "width": SHEET[1],
                "cost": c,
            }
            for t, c in PRICES.items()
        ],
        "parts": [],
        "products": [],
        "orders": [],
    }
    cycles = 0.0
    for product in (f"F{k + 1}" for k in range(products)):
        usual = rng.randint(20, 100)
        demand = [round(usual * rng.uniform(0.75, 1.25)) for _period in range(periods)]
        row = {"id": product, "parts": {}, "cost": rng.randint(70, 500)}
        row["safety_stock"] = [math.ceil(1.8 * count) for count in demand]
        row["initial_stock"] = row["safety_stock"][0] + demand[0]
        made = sum(demand) + row["safety_stock"][-1] - row["initial_stock"]
        for part in (f"{product}-{k + 1}" for k in range(kinds)):
            thickness = rng.choices(list(PRICES), (3, 2, 6, 4, 1))[0]
            length, width = rng.randrange(310, 2301, 10), rng.randrange(60, 741, 2)
            document["parts"].append(
                {"id": part, "material": f"MDF {thickness}", "length": length, "width": width}
            )
            each = row["parts"][part] = rng.randint(1, 4)
            cycles += made * each * length * width / math.prod(SHEET) / (SAW_HEIGHT // thickness)
        document["products"].append(row)
        document["orders"] += [
            {"item": product, "quantity": count, "period": t} for t, count in enumerate(demand, 1)
        ]
    shares = [1.9 - 1.05 * t / (periods - 1) if tight else 2.2 for t in range(periods)]
    document["horizon"] = {"capacity": [math.ceil(share * cycles / periods) for share in shares]}
    costs = holding_costs(read_project(document), HOLDING_RATE)
    for row in (*document["products"], *document["parts"]):
        row["holding_cost"] = costs[row["id"]]
    return document
