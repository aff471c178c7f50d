"""Cutting plans that lay several colours of one board in a stack."""

import itertools
import math
import random
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from moveleira_gui.patterns.job import Job
from moveleira_gui.planning.cut.mixing.board import Board
from moveleira_gui.planning.cut.mixing.choosing import chosen_by_model
from moveleira_gui.planning.cut.mixing.solution import MixedSolution
from moveleira_gui.planning.cut.mixing.stacks_first import stacks_first
from moveleira_gui.planning.cut.planner import plan_cuts
from moveleira_gui.planning.cut.solution import CutSolution
from moveleira_gui.planning.lp.sequential import greedy
from moveleira_gui.planning.requests import jobs_for
from moveleira_gui.planning.runtime.budget import Budget
from moveleira_gui.shop.options import SOLVERS, Options
from moveleira_gui.shop.plan.pins import honours
from moveleira_gui.shop.plan.stored_patterns import drawn_row, pattern_row
from moveleira_gui.shop.plan.work_order import for_plans
from moveleira_gui.shop.project.demand import part_demand
from moveleira_gui.shop.project.validation import read_project
from moveleira_gui.shop.sheet.pattern import stacks_of, stock_taken
from moveleira_gui.shop.sheet.piles import most_piles
from tests.colours import TIMES, coloured, stack_of
from tests.few_pieces import fit_test, subsets
from tests.journals import edited

pytestmark = pytest.mark.usefixtures("work_clock")
PARTS = [(2000, 500), (1300, 500), (860, 450)]
LOTS = {"oak": (4, 4, 6), "white": (8, 8, 12), "grey": (2, 2, 3)}


def planned(shop, seconds=0.6, **options):
    return plan_cuts(read_project(shop), Options(seconds=seconds, **options))


def small_lots(**more):
    return coloured(PARTS, LOTS, **{"kerf": 4, "height": 90, "surplus": True} | TIMES | more)


def tiny(seed):
    """Up to five pieces in each of two or three colours, of which one may have grain."""
    rng = random.Random(seed)
    parts = [(rng.randint(8, 18) * 100, rng.randint(6, 14) * 100) for _ in range(3)]
    orders = {}
    for colour in ("oak", "white", "grey")[: rng.randint(2, 3)]:
        pieces = Counter(rng.choices(range(3), k=rng.randint(2, 5)))
        orders[colour] = [pieces[part] for part in range(3)]
    saw = {"cycle_minutes": 2, "setup_minutes": 3, "height": rng.choice([30, 45]), "kerf": 4}
    return coloured(parts, orders, grained=["oak"][: seed % 2], **saw), orders


def brute_force(shop, orders):
    """The least cost of any plan, and the fewest minutes at that cost."""

    def partitions(pieces, fits):
        for some, rest in subsets(pieces):
            if some and some[0] == pieces[0] and fits(some, 0):
                yield from ((some, *more) for more in (partitions(rest, fits) if rest else [()]))

    cheapest, stack = [], shop["saw"]["height"] // 15
    for material, counts in zip(shop["materials"], orders.values(), strict=True):
        parts = [part | {"rotate": not material["grain"]} for part in shop["parts"]]
        pieces = tuple(part for part, count in enumerate(counts) for _ in range(count))
        ways = list(partitions(pieces, fit_test(shop | {"parts": parts})))
        cheapest.append([way for way in ways if len(way) == min(map(len, ways))])
    # Sheets with the same pieces can share a layout, since one that keeps the grain suits all.
    plans = (Counter(itertools.chain(*ways)) for ways in itertools.product(*cheapest))
    return min(
        (100 * sheets.total(), sum(3 + 2 * math.ceil(n / stack) for n in sheets.values()))
        for sheets in plans
    )


@pytest.mark.parametrize("seed", range(12))
def test_tiny_orders_agree_with_brute_force(seed):
    shop, orders = tiny(seed)
    [board] = planned(shop).materials
    cost, minutes = brute_force(shop, orders)
    assert (board.material, board.plans[0].cost, board.plans[0].minutes) == ("B", cost, minutes)
    assert board.bound <= cost


def test_the_saving_that_is_announced_is_there_once_the_setting_is_on():
    apart, mixed = planned(small_lots(mixed_stacks=False)), planned(small_lots())
    assert [each.material for each in apart.materials] == ["B oak", "B white", "B grey"]
    plans = [each.plans[0] for each in apart.materials]
    assert not any(pattern.joins for plan in plans for pattern in plan.patterns)
    [board], minutes = mixed.materials, sum(plan.minutes for plan in plans)
    assert board.plans[0].cost <= sum(plan.cost for plan in plans)
    assert board.plans[0].minutes - 1e-6 <= minutes - apart.by_mixing.minutes < 0.8 * minutes
    assert board.bound == sum(each.bound for each in apart.materials)
    assert mixed.by_mixing == (0, 0)


def test_a_colour_with_grain_joins_only_patterns_that_turn_nothing():
    """Turned, three pieces fit on a sheet, and unturned only two."""
    shop = coloured([(1800, 900)], {"oak": (2,), "white": (5,)}, grained=["oak"], **TIMES)
    plan = planned(shop).materials[0].plans[0]
    stacks = [[(p.stock, len(p.pieces)) for p in stack] for stack in stacks_of(plan.patterns)]
    assert sorted(map(sorted, stacks)) == [[("oak", 2), ("white", 2)], [("white", 3)]]


def test_sheets_of_other_sizes_stay_apart_and_no_more_are_taken_than_are_held():
    shop = edited(edited(small_lots(), "stock", 2, length=2600), "stock", 0, quantity=3)
    for plan in planned(shop).materials[0].plans:
        assert stock_taken(plan.patterns)["oak"] <= 3
        kinds = [{pattern.stock for pattern in stack} for stack in stacks_of(plan.patterns)]
        assert {"oak", "white"} in kinds and all(own == {"grey"} for own in kinds if "grey" in own)


def test_sheets_to_buy_are_stacked_with_those_that_are_held():
    shop = edited(small_lots(), "stock", 1, quantity=1)
    shop["stock"].append(shop["stock"][1] | {"id": "long", "length": 3000, "quantity": 0})
    project = read_project(shop)
    [board] = plan_cuts(project, Options(seconds=0.6, buy=True)).materials
    assert stock_taken(board.plans[0].patterns)["white"] >= 1 and board.bound is None
    assert any(run.is_mixed for run in for_plans(project, board.plans[:1]).runs)


def test_a_pinned_stack_stays_joined_and_a_rejected_pattern_stays_out():
    shop = small_lots()
    pins = stack_of(read_project(shop), ["P1"], oak=1, grey=2)
    shop |= {"pinned": list(map(drawn_row, pins))}
    first = planned(shop).materials[0].plans[0]
    largest = max(stacks_of(first.patterns), key=lambda stack: sum(p.count for p in stack))
    shop |= {"rejected": [pattern_row(replace(pattern, joins=False)) for pattern in largest]}
    for plan in planned(shop).materials[0].plans:
        assert honours(read_project(shop), plan.patterns) and list(pins) in stacks_of(plan.patterns)


def test_each_colour_of_a_part_takes_a_pile_under_the_cap():
    for plan in planned(small_lots(piles=3)).materials[0].plans:
        assert most_piles(plan.patterns) <= 3


def test_a_saw_with_no_times_saves_cycles_and_so_does_a_papers_method_on_bars():
    shop = coloured([(1400,), (900,)], {"oak": (4, 6), "white": (4, 6)}, sheet=(3000,))
    for method in ("auto", "ffd"):
        plan = planned(shop, method=method).materials[0].plans[0]
        assert (plan.stock_used, plan.cycles) == (8, 2)


@pytest.mark.parametrize("solver", SOLVERS)
def test_the_model_moves_sheets_to_a_pattern_that_another_colour_has(solver):
    project = read_project(coloured([(1300, 900)], {"oak": (6,), "white": (6,)}, **TIMES))
    jobs = [Job.of(project, f"B {colour}", {f"P1@{colour}": 6}) for colour in ("oak", "white")]
    counts = ([(3, 2)], [(4, 1), (2, 1)])
    start = MixedSolution.of_colours(
        Board(jobs),
        [
            CutSolution(job, [(job.homogeneous(0, 0, each), sheets) for each, sheets in own])
            for job, own in zip(jobs, counts, strict=True)
        ],
    )
    [chosen] = chosen_by_model(start, [], Options(solver=solver), Budget(60))
    assert [(len(column.places), *sheets) for column, sheets in chosen.stacks] == [(3, 2, 2)]


def test_an_order_of_many_parts_is_built_from_its_stacks_down():
    rng = random.Random(1)
    parts = [(rng.randint(50, 180) * 10, rng.randint(30, 60) * 10) for _ in range(30)]
    project = read_project(coloured(parts, {"oak": [2] * 30, "white": [4] * 30}, **TIMES))
    jobs = jobs_for(project, part_demand(project))
    alone = [CutSolution(job, greedy(job, Budget())) for job in jobs]
    start = MixedSolution.of_colours(Board(jobs), alone)
    built = stacks_first(start, np.random.default_rng(0), Budget())
    assert built.is_valid and built.sheets <= start.sheets + 1 and built.cycles < 0.7 * start.cycles
