"""Random tiny months at the edge of what is possible, and whether one has any plan at all.

Nothing here shares code with the engine or its verifier.
"""

import datetime
import itertools
import math
import random
from collections import Counter
from functools import cache

from tests.few_pieces import KINDS, fit_test, subsets
from tests.shops import document

MONDAY = datetime.date(2024, 3, 4)
DAY_MINUTES = 10  # by the calendar, the saw runs so long on Mondays and on Wednesdays


def random_month(seed):
    """Return two parts and a product, with stock that is often short and safety stocks that fall.

    Every second month has bars. Every third has dates on a calendar, and the others have minutes.
    """
    draw = random.Random(f"month {seed}")
    family = None if seed % 2 else draw.choice(KINDS[:-1])
    width, periods = family and 60, draw.randint(2, 3)
    parts = [(draw.randint(25, 70), family and draw.randint(26, 55), 0, True) for _part in range(2)]
    stock = [(100, width, 20, draw.choice([None, None, None, 0, 1, 2, 3]))]
    if draw.random() < 0.3:
        stock.append((draw.choice([20, 60]), width, draw.choice([0, 15]), draw.randint(0, 2)))
    material = {"stack": draw.choice([1, 2])}
    if draw.random() < 0.15:
        material["offcut"] = {"length": 25} | ({"width": 25} if family else {})
    saw = {"kerf": 0, "trim": 0, "patterns": family, "surplus": draw.random() < 0.3}
    saw |= {"cycle_minutes": draw.randint(1, 5), "setup_minutes": draw.choice([0, 1, 3])}
    saw |= {"hour_cost": draw.choice([0, 60]), "cycle_cost": draw.choice([0, 5])}
    made = document(parts, stock, material=material, **saw)
    recipe = draw.choice([{"P1": 1}, {"P1": 1, "P2": 1}])
    made["products"] = [{"id": "F", "parts": recipe, "cost": draw.choice([0, 3])}]
    for item in [*made["parts"], *made["products"]]:
        item["holding_cost"] = draw.choice([0, 0, 0.5, 10])
        item["initial_stock"] = draw.choice([0, 0, 0, 1])
        if draw.random() < (0.6 if item["id"] == "F" else 0.25):
            item["safety_stock"] = [draw.randint(0, 2), draw.randint(0, 1), 0][:periods]
    made["parts"][1]["minutes"] = draw.choice([0, 0, 2])
    made["calendar"] = {"start": str(MONDAY)}
    if seed % 3:
        made["horizon"] = {"minutes": [draw.randint(4, 30) for _period in range(periods)]}
        if draw.random() < 0.25:
            made["horizon"]["capacity"] = [draw.randint(1, 3) for _period in range(periods)]
    else:
        made["calendar"] |= {"days": [1, 3], "shifts": [f"08:00-08:{DAY_MINUTES}"]}
    made["orders"] = [_order(draw, made, periods) for _order_ in range(draw.randint(1, 3))]
    if parts[0][0] + parts[1][0] <= 100 and draw.random() < 0.3:
        pieces = [{"part": "P1", "x": 0, "y": 0}, {"part": "P2", "x": parts[0][0], "y": 0}]
        made["rejected"] = [{"stock": "S1", "count": 1, "pieces": pieces}]
    return made


def _order(draw, made, periods):
    order = {"item": draw.choice(["F", "F", "P1", "P2"]), "quantity": draw.randint(1, 2)}
    if draw.random() < 0.25:
        return order | {"period": draw.randint(1, periods)}
    if "horizon" in made:
        closes = list(itertools.accumulate(made["horizon"]["minutes"]))
        order["due"] = draw.choice([draw.randint(0, closes[-1]), draw.choice(closes)])
    else:
        order["due"] = str(MONDAY + datetime.timedelta(days=draw.randrange(7 * periods)))
    if draw.random() < 0.6:
        order["penalty"] = draw.choice([0.1, 1, 8])
    return order


def in_minutes(made, weeks):
    """Return the month with so many of its calendar's weeks, and its dates, as saw minutes."""
    if "horizon" in made:
        return made
    orders = []
    for order in made["orders"]:
        if "due" in order:
            week, day = divmod((datetime.date.fromisoformat(order["due"]) - MONDAY).days, 7)
            order = order | {"due": DAY_MINUTES * (2 * week + 1 + (day >= 2))}
        orders.append(order)
    return made | {"orders": orders, "horizon": {"minutes": [2 * DAY_MINUTES] * weeks}}


def has_a_plan(made):
    """Try every period for each order to leave in, and every way to cut what that takes."""
    is_endless = "horizon" not in made
    made = in_minutes(made, 4)
    minutes = list(made["horizon"]["minutes"])
    closes = list(itertools.accumulate(minutes))
    if is_endless:  # one long period stands for all the weeks after the dates and safety stocks
        minutes[-1] = math.inf
    choices = [
        range(sum(order["due"] > close for close in closes), len(closes))
        if "due" in order
        else [order["period"] - 1]
        for order in made["orders"]
    ]
    needs = {_pieces_by_period(made, leaves) for leaves in itertools.product(*choices)}
    return any(_can_cut(made, minutes, each) for each in needs)


def _pieces_by_period(made, leaves):
    """Return the pieces of each part that must have been cut by the end of each period."""
    (product,), lot, least, needs = made["products"], 0, [0, 0], []
    for period in range(len(made["horizon"]["minutes"])):
        short = Counter()
        for order, leave in zip(made["orders"], leaves, strict=True):
            if leave <= period:
                short[order["item"]] += order["quantity"]
        for item in [product, *made["parts"]]:
            floor = dict(enumerate(item.get("safety_stock", ()))).get(period, 0)
            short[item["id"]] += floor - item["initial_stock"]
        lot = max(lot, short["F"])
        wanted = (short[p["id"]] + lot * product["parts"].get(p["id"], 0) for p in made["parts"])
        least = list(map(max, least, wanted))
        needs.append(tuple(least))
    return tuple(needs)


def _can_cut(made, minutes, needs):
    saw, fits, stack = made["saw"], fit_test(made), made["materials"][0]["stack"]
    caps = made["horizon"].get("capacity", [math.inf] * len(minutes))

    @cache
    def finishes(left, held, period, idle, cycles, before):
        if not left:
            return True
        is_met = all(needs[-1][p] - left.count(p) >= needs[period][p] for p in (0, 1))
        following = period + 1
        if is_met and finishes(left, held, following, minutes[following], caps[following], None):
            return True
        ways = itertools.product(subsets(left), range(len(held)), range(1, stack + 1))
        for (some, _rest), stock, height in ways if cycles else ():
            if "rejected" in made and (some, stock) == ((0, 1), 0):
                continue
            rest, fewer = Counter(left), list(held)
            rest.subtract(some * height)
            fewer[stock] -= height
            takes = saw["cycle_minutes"] + sum(made["parts"][p].get("minutes", 0) for p in some)
            if (some, stock) != before:
                takes += saw["setup_minutes"]
            if some and not -rest and fewer[stock] >= 0 and takes <= idle and fits(some, stock):
                after = tuple(sorted(rest.elements())), tuple(fewer)
                if finishes(*after, period, idle - takes, cycles - 1, (some, stock)):
                    return True
        return False

    pieces = (0,) * needs[-1][0] + (1,) * needs[-1][1]
    held = tuple(row.get("quantity", math.inf) for row in made["stock"])
    return finishes(pieces, held, 0, minutes[0], caps[0], None)
