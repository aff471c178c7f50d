from dataclasses import replace

import pytest

from moveleira_gui.i18n import set_language
from moveleira_gui.shop.cut_tree import Node
from moveleira_gui.shop.offcuts import Offcut
from moveleira_gui.shop.plan import MaterialPlans, Plan
from moveleira_gui.ui.cutting.words import Choice
from tests.shops import shop


def choice(figures, index, bound=None):
    """Each plan is (cost, sheets, cycles, layouts)."""
    plans = tuple(Plan("M", (), *each, 0, 0.9, 0, ()) for each in figures)
    return Choice(shop([(500, 500, 1)]), MaterialPlans("M", {}, plans, bound), index)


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
