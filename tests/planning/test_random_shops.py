"""Every method and family gives a plan that can be cut, or a clear refusal, on seeded shops.

The checks read the JSON result and the project file's numbers, and share no code with the verifier.
"""

import itertools
import random
from collections import Counter

import pytest

from moveleira_gui.files.result_json import cut_json
from moveleira_gui.planning.cuts import plan_cuts
from moveleira_gui.shop.errors import InputError, NoPlanError
from moveleira_gui.shop.options import METHODS, SOLVERS, Options
from moveleira_gui.shop.project import FAMILIES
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


def assert_is_fair(refusal, shop, method):
    """All parts fit the first stock, so only scarcity or a paper's own limits may refuse."""
    if isinstance(refusal, NoPlanError):
        assert "quantity" in shop["stock"][0], refusal
    else:
        assert method != "auto" and len(str(refusal)) > 20, refusal


def check_cut(seed, family):
    shop, costs, bounds = random_shop(seed, family), [], [0]
    for method in METHODS["cut"]:
        options = Options(seconds=SECONDS, method=method, solver=SOLVERS[seed % 2], seed=seed)
        try:
            (material,) = cut_json(plan_cuts(read_project(shop), options))["materials"]
        except (InputError, NoPlanError) as refusal:
            assert_is_fair(refusal, shop, method)
            continue
        for plan in material["plans"]:
            made, cost = cut_from(shop, plan["patterns"])
            assert_meets_orders(shop, made)
            assert plan["cost"] == pytest.approx(cost)
            costs.append(cost)
        bounds.append(material["bound"] or 0)
    assert all(max(bounds) <= cost + EPSILON for cost in costs)


@pytest.mark.parametrize(("seed", "family"), SHOPS)
def test_every_cutting_method(seed, family):
    check_cut(seed, family)
