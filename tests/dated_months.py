"""Made-up months with lots, dates and lorries, their rules, and a tiny one's least cost.

Nothing here shares code with the engine or its verifier. The calendar starts on a Monday.
"""

import datetime
import itertools
import math
import random
from collections import Counter

from tests.few_pieces import KINDS, fit_test, subsets
from tests.shops import document

MONDAY = datetime.date(2024, 3, 4)
EPS = 1e-3


def day(offset):
    return str(MONDAY + datetime.timedelta(offset))


def tiny(seed):
    """Return four pieces at most, on a saw that runs for a few minutes on three days a week."""
    draw = random.Random(f"dated {seed}")
    family = None if seed % 2 else draw.choice(KINDS[:-1])
    parts = [(draw.randint(25, 60), family and draw.randint(26, 55), 0) for _part in range(2)]
    saw = {"kerf": 0, "trim": 0, "patterns": family, "cycle_minutes": draw.randint(3, 6)}
    saw |= {"setup_minutes": draw.choice([0, 2]), "hour_cost": draw.choice([0, 60])}
    made = document(
        parts, [(100, family and 60, 20)], material={"stack": draw.randint(1, 2)}, **saw
    )
    made["products"] = [{"id": "F", "parts": {"P1": 1, "P2": 1}}]
    made["calendar"] = {
        "start": day(0),
        "days": [1, 2, 4],
        "shifts": [f"08:00-08:{draw.choice([9, 12]):02}"],
    }
    made["calendar"]["lead_days"] = draw.randint(0, 1)
    if draw.random() < 0.3:
        made["products"][0]["lead_days"] = 2
    if draw.random() < 0.5:
        other = draw.choice([(1, []), (2, ["08:00-08:10"]), (0, ["08:00-08:20"])])
        made["calendar"]["exceptions"] = [{"day": day(other[0]), "shifts": other[1]}]
    if draw.random() < 0.75:
        made["horizon"] = {"lot_days": draw.randint(0, 1)}
    items = draw.choice([["F", "F"], ["F", "P1", "P2"], ["P1", "P1", "P2"], ["F", "P2"]])
    made["orders"] = [
        {"item": item, "quantity": 1, "due": day(draw.randrange(9)), "load": draw.choice("AB")}
        | {"penalty": draw.choice([0.5, 2, 8])}
        for item in items
    ]
    if draw.random() < 0.4:
        made["orders"][-1]["cut_on"] = day(draw.choice([0, 3, 7]))
    if draw.random() < 0.3:
        made["orders"].insert(1, {"item": "F", "quantity": 9, "due": day(0), "hold": True})
    if draw.random() < 0.5:
        made["stock"][0]["quantity"] = draw.randint(0, 1)
        times = (day(0), day(1), f"{day(1)}T08:04", day(3))
        made["deliveries"] = [
            {"stock": "S1", "quantity": count, "due": draw.choice(times)} for count in (1, 3)
        ]
    return made


def _shifts(made, date):
    calendar = made["calendar"]
    for row in calendar.get("exceptions", ()):
        if row["day"] == str(date):
            return row["shifts"]
    return calendar["shifts"] if date.isoweekday() in calendar.get("days", range(1, 6)) else []


def minute_of(made, moment, lead_days=0):
    """Return the saw minute of an ISO moment, so many working days earlier."""
    when = datetime.datetime.fromisoformat(moment if "T" in moment else f"{moment}T23:59")
    for _day in range(lead_days):
        when -= datetime.timedelta(1)
        while when.isoweekday() not in made["calendar"].get("days", range(1, 6)):
            when -= datetime.timedelta(1)
    minutes = 0
    for date in (MONDAY + datetime.timedelta(k) for k in range((when.date() - MONDAY).days + 1)):
        for shift in _shifts(made, date):
            start, end = (datetime.datetime.fromisoformat(f"{date}T{t}") for t in shift.split("-"))
            minutes += max((min(end, when) - start).total_seconds() / 60, 0)
    return minutes


class Rules:
    """A month's days, dates and supply in saw minutes, for so many weeks."""

    def __init__(self, made, weeks):
        self.made, self.lot_days = made, made.get("horizon", {}).get("lot_days")
        self.dusks = sorted({minute_of(made, day(k)) for k in range(7 * weeks)} - {0})
        self.closes = [minute_of(made, day(7 * week + 6)) for week in range(weeks)]
        self.orders = [order for order in made["orders"] if not order.get("hold")]
        products = {row["id"]: row for row in made["products"]}
        self.pieces, self.due = [], []
        for order in self.orders:
            product = products.get(order["item"], {"parts": {order["item"]: 1}})
            lead_days = product.get("lead_days", made["calendar"].get("lead_days", 0))
            self.due.append(minute_of(made, order["due"], lead_days))
            self.pieces.append(
                Counter({p: n * order["quantity"] for p, n in product["parts"].items()})
            )
        self.fixed = {
            k: minute_of(made, o["cut_on"]) for k, o in enumerate(self.orders) if "cut_on" in o
        }

    def day_of(self, minute):
        return sum(minute > dusk + EPS for dusk in self.dusks)

    def arrival(self, stock, count):
        """Return the minute by which so many of a stock have come."""
        held = next(row for row in self.made["stock"] if row["id"] == stock).get(
            "quantity", math.inf
        )
        rows = (row for row in self.made.get("deliveries", ()) if row["stock"] == stock)
        for minute, more in [
            (0, held),
            *sorted((minute_of(self.made, r["due"]), r["quantity"]) for r in rows),
        ]:
            if (count := count - more) <= 0:
                return minute
        return math.inf

    def breaks_a_lot(self, cycles, ready):
        """Tell whether more pieces are cut by some day than the lots that have started take."""
        if self.lot_days is None:
            return False
        spare = sum((pieces for _end, pieces in cycles), Counter()) - sum(self.pieces, Counter())
        for today in {self.day_of(end) for end, _pieces in cycles}:
            cut = sum((pieces for end, pieces in cycles if self.day_of(end) <= today), Counter())
            started = (
                p
                for p, m in zip(self.pieces, ready, strict=True)
                if self.day_of(m) <= today + self.lot_days
            )
            if cut - spare - sum(started, Counter()):
                return True
        return False

    def lateness(self, ready):
        late = (max(minute - due, 0) for minute, due in zip(ready, self.due, strict=True))
        return sum(
            order.get("penalty", 0) * each for order, each in zip(self.orders, late, strict=True)
        )


def assert_keeps_the_contract(made, result):
    """Check a result's JSON from its own figures: the supply, the pieces, the lots and the cost."""
    rules, saw = Rules(made, len(result["periods"])), made["saw"]
    stock = {row["id"]: row for row in made["stock"]}
    stacks = {row["id"]: row["stack"] for row in made["materials"]}
    cycles, taken, cost = [], Counter(), 0
    for period, opens, close in zip(
        result["periods"], [0, *rules.closes], rules.closes, strict=False
    ):
        clock = opens
        for pattern in period["patterns"]:
            assert pattern.get("start", clock) >= clock - EPS
            clock, code = pattern.get("start", clock), pattern["stock"]
            stack, minutes = stacks[stock[code]["material"]], saw["setup_minutes"]
            for left in range(pattern["count"], 0, -stack):
                taken[code] += min(left, stack)
                assert rules.arrival(code, taken[code]) <= clock + EPS
                clock += (minutes := minutes + saw["cycle_minutes"])
                cost, minutes = cost + minutes * saw["hour_cost"] / 60, 0
                cycles.append(
                    (clock, Counter([p["part"] for p in pattern["pieces"]] * min(left, stack)))
                )
        assert clock <= close + EPS
    assert [m is None for m in result["ready"]] == [bool(o.get("hold")) for o in made["orders"]]
    ready = [minute for minute in result["ready"] if minute is not None]
    for minute in ready:
        wanted = (p for p, other in zip(rules.pieces, ready, strict=True) if other <= minute)
        assert sum(wanted, Counter()) <= sum(
            (p for end, p in cycles if end <= minute + EPS), Counter()
        )
    cost += sum(stock[code]["cost"] * count for code, count in taken.items())
    assert abs(result["cost"] - cost - rules.lateness(ready)) < 0.01
    return rules, cycles, ready


def least_cost(made, weeks=3):
    """Return a tiny month's least cost, or infinity if no plan keeps its lots and fixed days."""
    rules, saw, fits = Rules(made, weeks), made["saw"], fit_test(made)
    stack, best = made["materials"][0]["stack"], math.inf

    def finish(cycles, cost):
        nonlocal best
        for queue in itertools.permutations(range(len(rules.orders))):
            ready, ends = [0] * len(queue), {}
            for end, pieces in cycles:
                for part in pieces.elements():
                    ends.setdefault(part, []).append(end)
            for order in queue:
                ready[order] = max(ends[part].pop(0) for part in rules.pieces[order].elements())
            off = (rules.day_of(ready[k]) != rules.day_of(dusk) for k, dusk in rules.fixed.items())
            total = cost + rules.lateness(ready)
            if total < best and not rules.breaks_a_lot(cycles, ready) and not any(off):
                best = total

    def go(left, clock, before, taken, cycles, cost):
        if not left:
            finish(cycles, cost)
        for (some, _rest), height in itertools.product(subsets(left), range(1, stack + 1)):
            rest = Counter(left)
            rest.subtract(some * height)
            if not some or -rest or not fits(some, 0) or cost + 20 * height >= best:
                continue
            for dawn, dusk in itertools.pairwise([0, *rules.dusks]):
                opens = max(close for close in [0, *rules.closes] if close <= dawn)
                release = max(rules.arrival("S1", taken + height), opens)
                first = dawn + 2 * EPS - saw["cycle_minutes"]  # so that it ends on this day
                goes_on = before == (some, stack, opens) and clock >= max(release, first)
                setup = 0 if goes_on else saw["setup_minutes"]
                end = max(clock, release, first - setup) + setup + saw["cycle_minutes"]
                if end <= dusk:
                    price = 20 * height + (setup + saw["cycle_minutes"]) * saw["hour_cost"] / 60
                    cycle = end, Counter(f"P{part + 1}" for part in some * height)
                    after = tuple(sorted(rest.elements()))
                    go(
                        after,
                        end,
                        (some, height, opens),
                        taken + height,
                        [*cycles, cycle],
                        cost + price,
                    )

    wanted = sum(rules.pieces, Counter())
    go((0,) * wanted["P1"] + (1,) * wanted["P2"], 0, None, 0, [], 0)
    return best


def factory(seed, orders=10, days=12):
    """Return a small series factory: three models of two boards, and an hour of sawing a day."""
    draw = random.Random(f"factory {seed}")
    made = {
        "saw": {"kerf": 4, "cycle_minutes": 4, "setup_minutes": 2, "hour_cost": 120},
        "materials": [{"id": "A", "stack": 4}, {"id": "B", "stack": 5}],
        "stock": [
            {"id": f"S{code}", "material": code, "length": 2400, "width": 1200, "cost": cost}
            for code, cost in (("A", 100), ("B", 60))
        ],
        "parts": [
            {"id": f"P{k}", "material": "AB"[k % 3 == 2], "length": draw.randint(400, 1500)}
            | {"width": draw.randint(200, 580)}
            for k in range(9)
        ],
        "products": [
            {"id": f"F{k}", "parts": {f"P{3 * k + own}": draw.randint(1, 3) for own in range(3)}}
            for k in range(3)
        ],
        "calendar": {"start": day(0), "shifts": ["08:00-09:00"]},
        "horizon": {"lot_days": 1},
    }
    made["orders"] = [
        {"item": f"F{draw.randrange(3)}", "quantity": draw.choice([5, 8, 12, 20])}
        | {"due": day(draw.randrange(2, days)), "reference": f"R{k}"}
        for k in range(orders)
    ]
    return made
