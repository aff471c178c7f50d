"""The default method on panels. Its searches end by work, long before these time limits."""

import itertools
import math
import threading
from dataclasses import replace

import numpy as np
import pytest

from moveleira_gui.planning.cut import search
from moveleira_gui.planning.cut.compare import compare_families
from moveleira_gui.planning.cut.planner import plan_cuts
from moveleira_gui.planning.lp import sequential
from moveleira_gui.planning.runtime.budget import Budget
from moveleira_gui.planning.runtime.mailbox import Mailbox
from moveleira_gui.shop.errors import InputError, NoPlanError
from moveleira_gui.shop.options import Options
from moveleira_gui.shop.project.families import FAMILIES
from moveleira_gui.shop.project.validation import read_project
from moveleira_gui.shop.sheet.pattern import stock_taken
from tests.jobs import furniture, job_of
from tests.shops import document, shop

pytestmark = pytest.mark.usefixtures("work_clock")
STACKED = {"material": {"thickness": 15}, "height": 60}


@pytest.fixture(autouse=True)
def little_patience(monkeypatch):
    """A long time limit with a short search, so that a slow machine gives the same plans."""
    monkeypatch.setattr(
        search, "PARAMS", replace(search.PARAMS, patience=search.PARAMS.patience / 20)
    )


def planned(project, **options):
    return plan_cuts(project, Options(seconds=60, **options)).materials[0]


def test_a_long_list_is_planned_in_batches_with_no_more_sheets(monkeypatch):
    project = shop(furniture(0, 240, 1, 2), [(2750, 1830), (2000, 1000, 0, 3)], kerf=4)
    whole = plan_cuts(project, Options(seconds=0)).materials[0].plans[0]
    monkeypatch.setattr(sequential, "PARAMS", replace(sequential.PARAMS, batch_parts=60))
    batched = plan_cuts(project, Options(seconds=0)).materials[0].plans[0]
    assert batched.patterns != whole.patterns and batched.cost <= whole.cost + 1


def test_a_sheet_more_saves_a_cycle():
    halves = [(1000, 500, 3), (500, 1000, 1)]
    project = shop(halves, [(1000, 1000)], material={"thickness": 15}, height=45, surplus=True)
    assert [(p.stock_used, p.cycles) for p in planned(project).plans] == [(2, 2), (3, 1)]


@pytest.mark.parametrize("surplus", [False, True])
def test_each_dearer_choice_saves_cycles(surplus):
    plans = planned(shop(furniture(3, 7, 10, 40), **STACKED, kerf=4, surplus=surplus)).plans
    for earlier, later in itertools.combinations(plans, 2):
        assert earlier.cost == later.cost or (
            earlier.cost < later.cost and later.cycles < earlier.cycles
        )
    assert surplus or not any(plan.surplus for plan in plans)


def test_the_default_is_no_worse_than_afm_p():
    project = shop(furniture(2, 5, 10, 40), **STACKED, surplus=True, patterns="2-group")
    ours = planned(project).plans
    for theirs in plan_cuts(project, Options(seconds=3, method="afm-p")).materials[0].plans:
        assert any(plan.cost <= theirs.cost and plan.cycles <= theirs.cycles for plan in ours)


def test_a_seed_repeats_its_plans():
    project = shop(furniture(5, 8, 3, 20), **STACKED, surplus=True)
    assert planned(project, seed=7) == planned(project, seed=7)


def test_a_hundred_thousand_pieces_come_within_a_thousandth_of_the_bound():
    material = planned(shop(furniture(0, 8, 9000, 16000), kerf=4, patterns="2-stage"))
    assert material.gap(material.plans[0]) < 0.001


def test_the_last_sheet_leaves_one_large_offcut():
    rule = {"offcut": {"length": 100, "width": 100}}
    parts = [(500, 500, 3), (500, 250, 2), (250, 250, 4)]
    plan = planned(shop(parts, [(1000, 1000)], material=rule, patterns="guillotine")).plans[0]
    assert (plan.stock_used, plan.largest_offcut) == (2, 750_000 * 1_000_000)


def test_the_cheapest_mix_of_sheets_keeps_to_what_is_held():
    stock = [(1000, 1000, 10), (1000, 500, 4, 2)]
    material = planned(shop([(1000, 500, 6)], stock))
    assert stock_taken(material.plans[0].patterns) == {"S1": 2, "S2": 2}
    assert material.bound == 28


def test_an_old_offcut_goes_before_a_new_sheet_of_the_same_price():
    made_up = document([(400, 400, 1)], [(500, 500), (900, 900, 1, 1)])
    made_up["stock"][1]["offcut"] = True
    assert stock_taken(planned(read_project(made_up)).plans[0].patterns) == {"S2": 1}


def test_short_stock_says_what_to_buy_or_cuts_the_most_it_can():
    project = shop([(1000, 600, 4), (1000, 400, 1)], [(1000, 1000, 5, 2)])
    with pytest.raises(NoPlanError, match=r"runs out\. Buy 2 more of S1"):
        planned(project)
    material = planned(project, partial=True)
    assert (material.demand, material.uncut) == ({"P1": 2, "P2": 1}, {"P1": 2})


def test_stock_that_is_all_gone_leaves_everything_uncut():
    project = shop([(100, 100, 4)], [(1000, 1000, 5, 0)])
    assert planned(project, partial=True).uncut == {"P1": 4}


def test_stop_keeps_the_plan_that_was_shown_or_a_better_one():
    shown, threads = [], threading.active_count()

    def report(progress):
        shown.extend(progress.result.materials[0].plans if progress.result else ())

    project = shop(furniture(1, 60, 1, 5))
    result = plan_cuts(project, Options(seconds=3600), lambda: bool(shown), report)
    assert result.materials[0].plans[0].cost <= shown[0].cost
    assert threading.active_count() == threads


def test_no_time_at_all_still_gives_a_plan():
    plan = plan_cuts(shop(furniture(1, 40, 1, 9)), Options(seconds=0)).materials[0].plans[0]
    assert plan.material_yield > 0.6


def test_a_wider_family_is_no_worse():
    results = compare_families(shop(furniture(4, 5, 2, 7), kerf=4), Options(seconds=60))
    sheets = {name: result.materials[0].plans[0].stock_used for name, result in results.items()}
    assert list(sheets) == list(FAMILIES)
    for chain in (("3i-group", "2-stage"), ("3t-group",)):
        families = ("1-group", "2-group", *chain, "3-stage", "guillotine")
        assert (np.diff([sheets[family] for family in families]) <= 0).all()


@pytest.mark.parametrize("wrong", [{"method": "pidcm"}, {"solver": "x"}, {"seconds": float("nan")}])
def test_wrong_options_are_refused(wrong):
    with pytest.raises(InputError):
        plan_cuts(shop([(10, 10, 1)]), Options(**wrong))


def test_a_proven_plain_order_ends_long_before_its_work_is_spent():
    """Work is counted, so this does not depend on the machine."""
    budget = Budget(10)
    job, spent = job_of(furniture(3, 20, 1, 2), kerf=4), []
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(
            Mailbox, "close", lambda box: (spent.append(box.clock), box.advance(math.inf))
        )
        [outcome] = search.search([job], Options(), budget)
    assert outcome.solutions[0].cost == outcome.bound and max(spent) < 2.5
