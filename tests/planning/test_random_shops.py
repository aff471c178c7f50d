"""Every method and family gives a plan that can be cut, or a clear refusal, on seeded shops.

The checks read the JSON result and the project file's numbers, and share no code with the verifier.
"""

import itertools
import random
from collections import Counter

import pytest

from moveleira_gui.files.result_json import cut_json, horizon_json, schedule_json
from moveleira_gui.planning.cut.planner import plan_cuts
from moveleira_gui.planning.horizon.planner import plan_horizon
from moveleira_gui.planning.schedule.planner import schedule
from moveleira_gui.shop.errors import InputError, NoPlanError
from moveleira_gui.shop.families import FAMILIES
from moveleira_gui.shop.options import METHODS, SOLVERS, Options
from moveleira_gui.shop.validation import read_project
from tests.shops import document

pytestmark = pytest.mark.usefixtures("kernels")
SECONDS = 0.15
EPSILON = 1e-6
SHOPS = list(enumerate([*FAMILIES, None, None, None]))


def random_shop(seed, family):
    """A family of None makes bars. Exact fits, odd sizes, free and scarce stock are all likely."""
    draw = random.Random(f"{seed} {family}")
    kerf, trim = draw.choice([0, 3.2, 4]), draw.choice([0, 5, 7.5])
    sheet = draw.choice([(2750, 1830), (1000, 1000), (1220, 2440)])

    def side(whole):
        share = draw.choice([1, 2, 4, 5])
        exact = (whole - 2 * trim + kerf) / share - kerf
        return round(draw.choice([exact, *(round(draw.uniform(0.1, 0.7) * whole, 1),) * 3]), 3)

    def size(length, width):
        return length, width if family else None

    parts = [
        (*size(*map(side, sheet)), draw.choice([1, 1, 2, 7, 30]), draw.random() < 0.6)
        for _part in range(draw.randint(1, 5))
    ]
    stock = [(*size(*sheet), draw.choice([1, 171.5]), draw.choice([None, None, None, 4, 40]))]
    if draw.random() < 0.5:
        stock.append((*size(*map(side, sheet)), draw.choice([0, 0.5, 90]), draw.choice([0, 1, 3])))
    offcut = {"length": 300, "width": 100 if family else None, "limit": draw.choice([None, 0, 1])}
    material = {"thickness": 15, "offcut": draw.choice([None, offcut])}
    saw = {"kerf": kerf, "trim": trim, "patterns": family, "surplus": draw.random() < 0.5}
    return document(parts, stock, material=material, height=draw.choice([None, 60]), **saw)


def cut_from(shop, patterns):
    """Assert that the patterns can be cut from the stock; return their pieces and their cost."""
    saw, made, taken = shop["saw"], Counter(), Counter()
    rows = {row["id"]: row for row in shop["parts"] + shop["stock"]}
    for pattern in patterns:
        sheet, boxes = rows[pattern["stock"]], []
        sides = [side for side in ("length", "width") if side in sheet]
        assert isinstance(pattern["count"], int) and pattern["count"] > 0
        taken[sheet["id"]] += pattern["count"]
        for piece in pattern["pieces"]:
            part, turned = rows[piece["part"]], piece.get("turned")
            assert part["rotate"] or not turned
            sizes = [part[side] for side in (sides[::-1] if turned else sides)]
            boxes.append([(piece[k], piece[k] + n) for k, n in zip("xy", sizes, strict=False)])
            made[part["id"]] += pattern["count"]
            for (start, end), side in zip(boxes[-1], sides, strict=True):
                assert min(start, sheet[side] - end) > saw["trim"] - EPSILON
        for one, other in itertools.combinations(boxes, 2):
            gaps = [max(a[0] - b[1], b[0] - a[1]) for a, b in zip(one, other, strict=True)]
            assert max(gaps) > saw["kerf"] - EPSILON
    assert all(count <= rows[stock].get("quantity", count) for stock, count in taken.items())
    return made, sum(rows[stock]["cost"] * count for stock, count in taken.items())


def assert_meets_orders(shop, made):
    ordered = Counter({order["item"]: order["quantity"] for order in shop["orders"]})
    assert made >= ordered if shop["saw"]["surplus"] else made == ordered


def results(shop, command, planner, seed):
    """All parts fit the first stock, so only scarcity or a paper's own limits may refuse."""
    for method in METHODS[command]:
        options = Options(seconds=SECONDS, method=method, solver=SOLVERS[seed % 2], seed=seed)
        try:
            yield method, planner(read_project(shop), options)
        except (InputError, NoPlanError) as refusal:
            scarce = isinstance(refusal, NoPlanError) and "quantity" in shop["stock"][0]
            assert scarce or method != "auto", refusal


def check_cut(seed, family):
    shop, costs, bounds = random_shop(seed, family), [], [0]
    for _method, result in results(shop, "cut", plan_cuts, seed):
        (material,) = cut_json(result)["materials"]
        for plan in material["plans"]:
            made, cost = cut_from(shop, plan["patterns"])
            assert_meets_orders(shop, made)
            assert plan["cost"] == pytest.approx(cost)
            costs.append(cost)
        bounds.append(material["bound"] or 0)
    assert all(max(bounds) <= cost + EPSILON for cost in costs)


def check_horizon(seed, family):
    shop, draw = random_shop(seed, family), random.Random(seed)
    for order, part in zip(shop["orders"], shop["parts"], strict=True):
        order["period"], part["holding_cost"] = draw.randint(1, 3), draw.choice([0, 0.5])
    shop["horizon"] = {"capacity": [200, draw.choice([0, 200]), draw.choice([1, 200])]}
    stack = shop["saw"]["height"] // 15 if shop["saw"]["height"] else 1
    for method, result in results(shop, "horizon", plan_horizon, seed):
        periods, so_far = horizon_json(result)["periods"], []
        for number, period in enumerate(periods, 1):
            so_far += period["patterns"]
            made, _cost = cut_from(shop, so_far)
            assert all(
                made[o["item"]] >= o["quantity"] for o in shop["orders"] if o["period"] <= number
            )
            cycles = sum(-(-pattern["count"] // stack) for pattern in period["patterns"])
            assert cycles <= shop["horizon"]["capacity"][number - 1] or (
                result.relaxed and method != "auto"
            )
        assert result.bound is None or result.bound <= result.cost + EPSILON


def check_schedule(seed, family):
    shop, draw = random_shop(seed, family), random.Random(seed)
    shop["saw"]["cycle_minutes"] = 5
    for order in shop["orders"]:
        order |= {"due": draw.choice([0, 10, 40]), "penalty": draw.choice([0, 0.1, 30])}
    for _method, result in results(shop, "schedule", schedule, seed):
        sequence = schedule_json(read_project(shop), result)["sequence"]
        made, cost = cut_from(shop, sequence)
        assert_meets_orders(shop, made)
        finish = {s["order"]: 5 * k for k, cycle in enumerate(sequence, 1) for s in cycle["serves"]}
        late = [o["penalty"] * max(finish[k] - o["due"], 0) for k, o in enumerate(shop["orders"])]
        assert result.cost == pytest.approx(cost + sum(late))
        assert result.bound is None or result.bound <= result.cost + EPSILON


@pytest.mark.parametrize(("seed", "family"), SHOPS)
@pytest.mark.parametrize("check", [check_cut, check_horizon, check_schedule])
def test_every_method_gives_a_sound_plan_or_a_fair_refusal(check, seed, family):
    check(seed, family)
