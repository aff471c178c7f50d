"""Made-up months for the tests, the contract's rules for one, and a tiny one's least cost.

Nothing here shares code with the engine or its verifier.
"""

import itertools
import math
import random
from collections import Counter

from tests.few_pieces import KINDS, fit_test, subsets
from tests.horizons import mixed, tables
from tests.shops import document

EPS = 1e-3


def dated_tables(minutes=(60, 60, 60), dues=(30, 100, 180), **saw):
    """4, 8 and 20 tables. A sheet gives two, and a cycle of ten minutes cuts two sheets."""
    made = tables(**{"cycle_minutes": 10, "setup_minutes": 2, "hour_cost": 60} | saw)
    made["horizon"], made["calendar"] = {"minutes": list(minutes)}, {"start": "2024-03-04"}
    for number, (order, due) in enumerate(zip(made["orders"], dues, strict=True), 1):
        del order["period"]
        order |= {"due": due, "penalty": 5, "reference": f"A{number}"}
    return made


def weekly_tables(**saw):
    """The same by the calendar: the saw runs for an hour on Mondays and on Wednesdays."""
    made = dated_tables(dues=("2024-03-04", "2024-03-11", "2024-03-20"), **saw)
    made["calendar"] |= {"days": [1, 3], "shifts": ["08:00-09:00"]}
    del made["horizon"]
    return made


def tiny(seed):
    """Two parts, a product and two periods. Every second one has bars."""
    rng = random.Random(seed)
    family = None if seed % 2 else KINDS[seed // 2 % (len(KINDS) - 1)]
    parts = [(rng.randint(25, 60), family and rng.randint(26, 55), 0) for _ in range(2)]
    saw = {"height": rng.choice((10, 20)), "cycle_minutes": rng.randint(2, 6), "patterns": family}
    saw |= {"setup_minutes": rng.choice((0, 3)), "hour_cost": rng.choice((0, 60))}
    saw |= {"cycle_cost": rng.choice((0, 2))}
    made = document(parts, [(100, family and 60, 20)], material={"thickness": 10}, **saw)
    for part in made["parts"]:
        part |= {"holding_cost": rng.randint(0, 3), "minutes": rng.randint(0, 2)}
    made["parts"][0]["initial_stock"] = rng.choice((0, 0, 1))
    held = rng.choice((0, 0, 1))
    made["products"] = [
        {"id": "F", "parts": {"P1": 1, "P2": 1}, "cost": rng.randint(0, 9), "initial_stock": held}
        | {"holding_cost": rng.randint(2, 9), "safety_stock": [rng.choice((0, held)), held]}
    ]
    made["horizon"] = {"minutes": [rng.randint(8, 24), rng.randint(16, 40)]}
    if rng.random() < 0.3:
        made["horizon"]["capacity"] = [rng.randint(1, 2), 3]
    made["orders"] = []
    for item in rng.choice((["F", "F"], ["F", "P1", "P2"], ["F", "P2"], ["P1", "P1", "P2"])):
        terms = {"due": rng.randint(0, 35), "penalty": rng.choice((0.5, 2, 8))}
        terms = terms if rng.random() < 0.85 else {"period": 2}
        made["orders"].append({"item": item, "quantity": 1} | terms)
    return made


def busy(seed):
    """`horizons.mixed` with dates, times, and now and then each of the saw's rules."""
    made, rng = mixed(seed), random.Random(-seed)
    periods = len(made["horizon"]["capacity"])
    minutes = [rng.choice((900, 2500)), *(rng.choice((0, 200, 900)) for _ in range(periods - 1))]
    made["horizon"] = {"minutes": minutes} | (made["horizon"] if rng.random() < 0.3 else {})
    made["saw"] |= {"cycle_minutes": 2, "cut_seconds": rng.choice((0, 10)), "turn_seconds": 20}
    made["saw"] |= {"setup_minutes": rng.choice((0, 3)), "hour_cost": rng.choice((0, 120))}
    rules = {"piles": 3, "first_cut": "length", "trims": [5, 0, 10, 2], "cycle_cost": 4}
    made["saw"] |= {rule: value for rule, value in rules.items() if rng.random() < 0.2}
    made["parts"][0] |= rng.choice(({}, {}, {"extra": 2}, {"minutes": 0.5}))
    for material, rule in zip(made["materials"], ({"width": 200}, {}), strict=True):
        material |= {"offcut": {"length": 400} | rule} if rng.random() < 0.4 else {}
    for order in made["orders"]:
        if rng.random() < 0.8:
            del order["period"]
            order["due"] = rng.randint(-20, sum(minutes) + 100) // rng.choice((1, 1, 8))
            order |= {"penalty": rng.choice((0, 0.1, 3))} if rng.random() < 0.8 else {}
    return made


def cost_of(made, lots, cycles, ready):
    """Making, holding and lateness by the contract; infinite if a rule is broken.

    `cycles` has the period, the end and the pieces of each.
    """
    closes = list(itertools.accumulate(made["horizon"]["minutes"]))
    products = {row["id"]: row for row in made["products"]}
    rows, orders = products | {row["id"]: row for row in made["parts"]}, made["orders"]

    def period_of(minute):
        return min(sum(minute > close + EPS for close in closes), len(closes) - 1)

    def stocks(minute, periods, gone):
        level = Counter({code: row.get("initial_stock", 0) for code, row in rows.items()})
        for _period, end, pieces in cycles:
            level.update(pieces if end <= minute + EPS else ())
        for order in itertools.compress(orders, gone):
            level[order["item"]] -= order["quantity"]
        for code, count in (each for lot in lots[:periods] for each in lot.items()):
            make(level, code, count)
        return level

    def make(level, code, count):
        level[code] += count
        level.subtract({part: n * count for part, n in products[code]["parts"].items()})

    leaves, cost = [], sum(products[k].get("cost", 0) * n for lot in lots for k, n in lot.items())
    for order, minute in zip(orders, ready, strict=True):
        last = len(closes) if "due" in order else order.get("period", 1)
        if minute > closes[last - 1] + EPS:
            return math.inf
        leaves.append(period_of(max(minute, order["due"])) if "due" in order else last - 1)
        cost += order.get("penalty", 0) * max(minute - order.get("due", math.inf), 0)
        period = period_of(minute)
        level = stocks(minute, period, [other <= minute for other in ready])
        for code in products:
            make(level, code, min(max(-level[code], 0), lots[period].get(code, 0)))
        if -level:
            return math.inf
    for period, close in enumerate(closes):
        level = stocks(close, period + 1, [leave <= period for leave in leaves])
        for code, row in rows.items():
            if level[code] < [*row.get("safety_stock", ()), *[0] * len(closes)][period]:
                return math.inf
            cost += level[code] * row.get("holding_cost", 0)
    return cost


def least_cost(made):
    """Of a tiny month with no needless product or piece; infinite if it has no plan."""
    (product,), saw, closes = made["products"], made["saw"], made["horizon"]["minutes"]
    closes, caps = [closes[0], sum(closes)], made["horizon"].get("capacity", [9, 9])
    ordered = Counter(order["item"] for order in made["orders"])
    lot = max(ordered["F"] + product["safety_stock"][1] - product["initial_stock"], 0)
    wanted = [lot + ordered[p["id"]] - p.get("initial_stock", 0) for p in made["parts"]]
    fits, best = fit_test(made), math.inf

    def go(left, period, clock, before, cycles, cost):
        nonlocal best
        if not left and cost < best:
            moments = [0, closes[0] + 2 * EPS, *(end for _period, end, _pieces in cycles)]
            for first, ready in itertools.product(
                range(lot + 1), itertools.product(moments, repeat=len(made["orders"]))
            ):
                lots = [{"F": first}, {"F": lot - first}]
                best = min(best, cost + cost_of(made, lots, cycles, ready))
        if left and not period:
            go(left, 1, closes[0], None, cycles, cost)
        if sum(cycle[0] == period for cycle in cycles) == caps[period]:
            return
        for (some, _rest), height in itertools.product(
            subsets(left), (1, 2)[: saw["height"] // 10]
        ):
            rest = Counter(left)
            rest.subtract(some * height)
            minutes = saw["cycle_minutes"] + sum(made["parts"][p]["minutes"] for p in some)
            minutes += saw["setup_minutes"] * (some != before)
            if some and not -rest and fits(some, 0) and clock + minutes <= closes[period]:
                cycle = (period, clock + minutes, [f"P{part + 1}" for part in some * height])
                price = 20 * height + saw["cycle_cost"] + saw["hour_cost"] * minutes / 60
                after = tuple(sorted(rest.elements()))
                go(after, period, clock + minutes, some, [*cycles, cycle], cost + price)

    go((0,) * max(wanted[0], 0) + (1,) * max(wanted[1], 0), 0, 0, None, [], 0)
    return best
