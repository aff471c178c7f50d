from dataclasses import replace

import pytest

from moveleira_gui.i18n import set_language
from moveleira_gui.reports.choice_words import Choice
from moveleira_gui.shop.cut_tree import Node
from moveleira_gui.shop.plan.cutting import MaterialPlans, Plan
from moveleira_gui.shop.sheet.offcuts import Offcut
from tests.shops import shop


def choice(figures, index, bound=None, **saw):
    """Each plan is (cost, sheets, cycles, layouts[, minutes])."""
    plans = tuple(Plan("M", (), *(*each, 0)[:5], 0, 0.9, 0, ()) for each in figures)
    project = shop([(500, 500, 1)], **saw)
    return Choice(project, MaterialPlans("M", {}, plans, bound), index, project.saw)


def test_a_saw_with_times_trades_sheets_for_hours_and_its_price_picks_the_plan():
    plans = [(1000, 10, 9, 5, 400), (1500, 15, 10, 4, 270)]
    assert choice(plans, 1, cut_seconds=9).trade().endswith("5 more sheets save 2 h 10 of the saw.")
    assert choice(plans, 0, cut_seconds=9).name(1) == "15 sheets, 4 h 30, 4 patterns"
    stars = [choice(plans, 0, cut_seconds=9, hour_cost=cost).recommended for cost in (0, 230, 231)]
    assert stars == [None, 0, 1]


@pytest.mark.parametrize(
    ("other", "words"),
    [
        ((1200, 12, 4, 5), "2 more sheets save 5 cycles."),
        ((1100, 11, 8, 3), "1 more sheet saves 1 cycle and 2 patterns."),
        ((1050, 8, 7, 5), "50.00 more in stock saves 2 cycles."),
        ((1000, 10, 10, 4), "saves 1 pattern, but adds 1 cycle."),
    ],
)
def test_the_trade_in_words(other, words):
    for index in (0, 1):
        assert choice([(1000, 10, 9, 5), other], index).trade().endswith(words)


def test_a_plan_of_the_same_cost_names_the_offcut_that_it_gives_up():
    first = choice([(1000, 10, 9, 5), (1000, 10, 9, 4)], 0)
    kept, other = first.material.plans
    plans = replace(kept, offcuts=(Offcut(pattern=0, node=Node(0, 0, 9, 9), count=1),)), other
    assert replace(first, material=replace(first.material, plans=plans)).trade() == (
        "The cheapest plan found. "
        "Another at the same cost saves 1 pattern, but leaves a smaller offcut."
    )


def test_the_cheapest_plan_points_to_the_one_with_fewer_cycles():
    set_language("pt")
    plans = [(1000, 10, 9, 5), (1000, 10, 10, 4), (1200, 12, 4, 5)]
    assert choice(plans, 0).trade().endswith("2 chapas a mais economizam 5 ciclos.")


@pytest.mark.parametrize(
    ("bound", "words"),
    [(None, ""), (1000, "Proven"), (999.999, "At most 0.01 %"), (900, "At most 11.12 %")],
)
def test_only_a_bound_that_is_reached_is_called_proof(bound, words):
    said = choice([(1000, 10, 9, 5)], 0, bound).bound()
    assert said.startswith(words) and bool(said) == bool(words)
