"""Every method and family gives a plan that can be cut, or a clear refusal, on seeded shops.

The checks read the JSON result and the project file's numbers, and share no code with the verifier.
MOVELEIRA_SEEDS sets the number of tiny months. Use a few hundred after changing their planner.
"""

import itertools
import math
import os
import random
import re
from collections import Counter
from dataclasses import replace

import pytest

from moveleira_gui.clock import present
from moveleira_gui.files.result_json import cut_json, horizon_json, month_json, schedule_json
from moveleira_gui.planning.cut.planner import plan_cuts
from moveleira_gui.planning.horizon.planner import plan_horizon
from moveleira_gui.planning.month.planner import plan_month
from moveleira_gui.planning.schedule.planner import schedule
from moveleira_gui.shop.errors import InputError, NoPlanError
from moveleira_gui.shop.options import METHODS, SOLVERS, Options
from moveleira_gui.shop.plan.month_work import day_spans, period_spans, work_orders
from moveleira_gui.shop.plan.month_work import work_order_for as work_in
from moveleira_gui.shop.plan.work_order import for_plans
from moveleira_gui.shop.project.families import FAMILIES
from moveleira_gui.shop.project.validation import read_project
from moveleira_gui.shop.sheet.saw_work import work_of
from moveleira_gui.shop.sheet.steps import work_asked
from moveleira_gui.shop.work.open_work import read_open
from tests import months
from tests.journals import cut, issued, last
from tests.random_months import has_a_plan, in_minutes, random_month
from tests.saw_counts import board_of, cycle_minutes, first_axes, stages
from tests.shops import document

pytestmark = pytest.mark.usefixtures("kernels")
SECONDS = 0.15
EPSILON = 1e-6
RULED = 100  # from this seed on, the saw has times and rules
SHOPS = [*enumerate([*FAMILIES, None, None, None]), *enumerate([*FAMILIES, None, None], RULED)]
TINY_MONTHS = int(os.environ.get("MOVELEIRA_SEEDS", 20))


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
    shop = document(parts, stock, material=material, height=draw.choice([None, 60]), **saw)
    if seed >= RULED:
        shop["saw"] |= {
            "trims": [2 * trim, 0, trim / 2, 1.5 * trim],
            "first_cut": draw.choice(["either", "length", "width"]),
            "piles": draw.choice([None, 1, 2, 3]),
            "cut_seconds": draw.choice([0, 10, 10]),
            "turn_seconds": draw.choice([0, 30, 30]),
            "setup_minutes": draw.choice([0, 3]),
        }
        shop["materials"][0]["stack"] = draw.choice([None, 1, 3])
        for part in shop["parts"]:
            part["extra"] = draw.choice([None, None, 0, 2])
    return shop


def stack_of(shop):
    return shop["materials"][0].get("stack") or (shop["saw"]["height"] or 15) // 15


def cut_from(shop, patterns):
    """Assert that the patterns can be cut from the stock; return their pieces and their cost."""
    saw, made, taken = shop["saw"], Counter(), Counter()
    rows = {row["id"]: row for row in shop["parts"] + shop["stock"]}
    trims = saw.get("trims") or [saw["trim"]] * 4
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
            for k, ((start, end), side) in enumerate(zip(boxes[-1], sides, strict=True)):
                assert min(start - trims[2 * k], sheet[side] - end - trims[2 * k + 1]) > -EPSILON
        if most := saw["patterns"] and FAMILIES[saw["patterns"]].stages:
            board = board_of(shop, pattern)
            assert min(stages(board, axis) for axis in first_axes(shop, pattern)) <= most
        for one, other in itertools.combinations(boxes, 2):
            gaps = [max(a[0] - b[1], b[0] - a[1]) for a, b in zip(one, other, strict=True)]
            assert max(gaps) > saw["kerf"] - EPSILON
    assert all(count <= rows[stock].get("quantity", count) for stock, count in taken.items())
    return made, sum(rows[stock]["cost"] * count for stock, count in taken.items())


def assert_meets_orders(shop, made):
    ordered = Counter({order["item"]: order["quantity"] for order in shop["orders"]})
    for part in shop["parts"]:
        usual = math.inf if shop["saw"]["surplus"] else 0
        most = usual if part.get("extra") is None else part["extra"]
        assert 0 <= made[part["id"]] - ordered[part["id"]] <= most


def assert_suits_the_saw(shop, plan):
    saw, patterns = shop["saw"], plan["patterns"]
    cycles = [math.ceil(pattern["count"] / stack_of(shop)) for pattern in patterns]
    minutes = sum(n * cycle_minutes(shop, p) for n, p in zip(cycles, patterns, strict=True))
    assert plan["cycles"] == sum(cycles)
    minutes += len(patterns) * saw.get("setup_minutes", 0)
    assert plan["minutes"] == pytest.approx(minutes, abs=1e-5)
    parts = [{piece["part"] for piece in pattern["pieces"]} for pattern in patterns]
    for k in range(len(parts)):
        standing = set().union(*parts[: k + 1]) & set().union(*parts[k:])
        assert len(standing) <= (saw.get("piles") or math.inf)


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
            assert_suits_the_saw(shop, plan)
            assert plan["cost"] == pytest.approx(cost)
            costs.append(cost)
        project, first = read_open(shop, present()), result.materials[0].plans[0]
        for pattern in first.patterns:
            asked, counted = work_asked(pattern.tree), work_of(project.saw, pattern.tree)
            assert asked.seconds(project.saw) <= counted.seconds(project.saw)
        reread = last(issued(shop, for_plans(project, [first]))).work
        assert reread.minutes == pytest.approx(first.minutes, abs=1e-5)
        bounds.append(material["bound"] or 0)
    assert all(max(bounds) <= cost + EPSILON for cost in costs)


def check_horizon(seed, family):
    shop, draw = random_shop(seed, family), random.Random(seed)
    for order, part in zip(shop["orders"], shop["parts"], strict=True):
        order["period"], part["holding_cost"] = draw.randint(1, 3), draw.choice([0, 0.5])
    shop["horizon"] = {"capacity": [200, draw.choice([0, 200]), draw.choice([1, 200])]}
    stack, costs, bounds = stack_of(shop), [], [0]
    for method, result in results(shop, "horizon", plan_horizon, seed):
        periods, so_far, holding = horizon_json(result)["periods"], [], 0
        for number, period in enumerate(periods, 1):
            so_far += period["patterns"]
            made, wood = cut_from(shop, so_far)
            for order, part in zip(shop["orders"], shop["parts"], strict=True):
                gone = order["quantity"] if order["period"] <= number else 0
                holding += part["holding_cost"] * (made[part["id"]] - gone)
            assert all(
                made[o["item"]] >= o["quantity"] for o in shop["orders"] if o["period"] <= number
            )
            cycles = sum(-(-pattern["count"] // stack) for pattern in period["patterns"])
            assert cycles <= shop["horizon"]["capacity"][number - 1] or (
                result.relaxed and method != "auto"
            )
        if not result.relaxed:
            assert result.cost == pytest.approx(wood + holding)
            costs.append(wood + holding)
        bounds.append(result.bound or 0)
    assert all(max(bounds) <= cost + EPSILON for cost in costs)


def check_schedule(seed, family):
    shop, draw = random_shop(seed, family), random.Random(seed)
    shop["saw"]["cycle_minutes"] = 5
    for order in shop["orders"]:
        order |= {"due": draw.choice([0, 10, 40]), "penalty": draw.choice([0, 0.1, 30])}
    costs, bounds = [], [0]
    for _method, result in results(shop, "schedule", schedule, seed):
        sequence = schedule_json(read_project(shop), result)["sequence"]
        made, cost = cut_from(shop, sequence)
        assert_meets_orders(shop, made)
        clock, before, finish = 0, None, {}
        for cycle in sequence:
            layout = cycle["stock"], cycle["pieces"]
            clock += cycle_minutes(shop, cycle) + (layout != before) * shop["saw"].get(
                "setup_minutes", 0
            )
            finish, before = finish | {share["order"]: clock for share in cycle["serves"]}, layout
            assert cycle["count"] <= stack_of(shop)
        assert any("open piles" in note for note in result.notes) == bool(shop["saw"].get("piles"))
        late = [o["penalty"] * max(finish[k] - o["due"], 0) for k, o in enumerate(shop["orders"])]
        assert result.cost == pytest.approx(cost + sum(late))
        costs += [cost + sum(late), *([result.cheapest.cost] if result.cheapest else [])]
        bounds.append(result.bound or 0)
    assert all(max(bounds) <= cost + EPSILON for cost in costs)


def assert_keeps_the_contract(shop, project, plan):
    """Recount a month's cost from its JSON. `shop` has its periods and its dates in minutes."""
    result, saw = month_json(project, plan, len(shop["orders"])), shop["saw"]
    cycles, minutes, opens = [], 0, 0
    for number, period in enumerate(result["periods"]):
        clock = opens
        for pattern in period["patterns"]:
            clock += saw.get("setup_minutes", 0)
            for left in range(pattern["count"], 0, -stack_of(shop)):
                clock += cycle_minutes(shop, pattern)
                pieces = [piece["part"] for piece in pattern["pieces"]]
                cycles.append((number, clock, pieces * min(left, stack_of(shop))))
        assert clock - opens <= shop["horizon"]["minutes"][number] + months.EPS
        caps = shop["horizon"].get("capacity")
        assert not caps or sum(cycle[0] == number for cycle in cycles) <= caps[number]
        minutes, opens = minutes + clock - opens, opens + shop["horizon"]["minutes"][number]
    lots = [period["make"] for period in result["periods"]]
    cost = months.cost_of({"products": []} | shop, lots, cycles, result["ready"])
    cost += saw.get("cycle_cost", 0) * len(cycles) + saw.get("hour_cost", 0) * minutes / 60
    patterns = [pattern for period in result["periods"] for pattern in period["patterns"]]
    held = {(p["stock"], *sorted(piece["part"] for piece in p["pieces"])) for p in patterns}
    assert "rejected" not in shop or ("S1", "P1", "P2") not in held
    assert result["cost"] == pytest.approx(cost + cut_from(shop, patterns)[1], abs=0.01)


def assert_is_issued_in_turn(shop, project, plan):
    """By periods and by days, with each work order cut before the next or with all of them out."""
    days = [day for period in period_spans(plan) for day in day_spans(period)]
    by_day = [work_in(project, day) for day in days]
    for works, books in itertools.product((work_orders(project, plan), by_day), (False, True)):
        now = shop
        for work in (work for work in works if work.runs or work.drawn):
            if work.waits_for:  # it cuts an offcut that is not in the stock yet
                assert now is not shop
                break
            now = issued(now, work)
            now = cut(now) if books and work.runs else now


def month_or_refusal(shop, options):
    """Return the plan, once it has been checked and issued, or else the refusal with its cause."""
    project = read_open(shop, present())
    try:
        plan = plan_month(project, options)
    except NoPlanError as refusal:
        assert re.search(r"M: .* more of S\d|overtime found: period \d", str(refusal))
        return refusal
    if not plan.offcuts and not options.buy:  # the checks here know only the stock that is held
        assert_keeps_the_contract(in_minutes(shop, len(plan.periods)), project, plan)
    assert_is_issued_in_turn(shop, project, plan)
    return plan


@pytest.mark.usefixtures("work_clock")
@pytest.mark.parametrize(("seed", "family"), SHOPS[::3])
def test_a_month_is_planned_and_issued_unless_its_stock_is_short(seed, family):
    shop, draw = random_shop(seed, family), random.Random(seed)
    shop["saw"] |= {"cycle_minutes": 5, "hour_cost": draw.choice([0, 120])}
    shop["horizon"] = {"minutes": [draw.choice([300, 4000]), draw.choice([0, 300]), 4000]}
    shop["calendar"] = {"start": "2024-03-04"}
    for order, part in zip(shop["orders"], shop["parts"], strict=True):
        order |= draw.choice([{"period": 3}, {"due": 40}, {"due": 500, "penalty": 0.1}])
        part["holding_cost"], part["initial_stock"] = draw.choice([0, 0.5]), draw.choice([0, 2])
        part["safety_stock"] = draw.choice([[], [], [1, 1, 1], [2, 1, 0]])
    options = Options(seconds=SECONDS, seed=seed)
    if isinstance(month_or_refusal(shop, options), NoPlanError):
        assert "quantity" in shop["stock"][0]
        assert not isinstance(month_or_refusal(shop, replace(options, buy=True)), NoPlanError)


@pytest.mark.parametrize(("seed", "family"), SHOPS)
@pytest.mark.parametrize("check", [check_cut, check_horizon, check_schedule])
def test_every_method_gives_a_sound_plan_or_a_fair_refusal(check, seed, family):
    check(seed, family)


@pytest.mark.usefixtures("work_clock")
@pytest.mark.parametrize("seed", range(TINY_MONTHS))
def test_a_tiny_month_is_planned_and_issued_unless_brute_force_finds_no_plan(seed):
    shop = random_month(seed)
    answer = month_or_refusal(shop, Options(seconds=1, seed=seed))
    assert not (isinstance(answer, NoPlanError) and has_a_plan(shop)), answer
