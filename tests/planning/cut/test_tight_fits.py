"""Kinds of fault that cutting optimisers are known for, on made-up sizes, under every method."""

import pytest

from moveleira_gui.shop.options import METHODS
from moveleira_gui.shop.project.validation import read_project
from tests.bars import planned
from tests.few_pieces import few_sheets, least_cost
from tests.jobs import perfect_order
from tests.shops import shop

pytestmark = pytest.mark.usefixtures("work_clock")

# Parts, stock, the saw, and the least cost.
BARS = {
    "no kerf after the last piece": ([(997.5, None, 3)], [(3000, None)], {"kerf": 3.75}, 1),
    "a micrometre too long": ([(997.501, None, 3)], [(3000, None)], {"kerf": 3.75}, 2),
    "a remainder thinner than the kerf": ([(4999, None, 3)], [(5000, None)], {"kerf": 5}, 3),
    "as long as the trimmed bar": ([(2980, None, 2)], [(3000, None)], {"kerf": 4, "trim": 10}, 2),
    "tenths that floats add up wrongly": ([(100.1, None, 3)], [(300.7, None)], {"kerf": 0.2}, 1),
}
PANELS = {
    "an exact fit in decimals": ([(610.1, 400, 3)], [(1835.9, 400)], {"kerf": 2.8}, 1),
    "as large as the sheet": ([(2745.5, 1832.25, 2)], [(2745.5, 1832.25)], {"kerf": 4.4}, 2),
    "as large as the trimmed sheet": ([(980, 580, 1)], [(1000, 600)], {"kerf": 4, "trim": 10}, 1),
    "a part that must turn": ([(500, 2600, 3)], [(2750, 1830)], {"kerf": 4}, 1),
    "a full grid with a wide kerf": ([(191.2, 141.5, 48)], [(1613.6, 909)], {"kerf": 12}, 1),
    "a grid that only fits turned": ([(141.5, 191.2, 48)], [(1613.6, 909)], {"kerf": 12}, 1),
}
# These take a search, so only the default method must find them.
HARDER = {
    "a strip of turned pieces beside the grid": ([(300, 200, 16)], [(1230, 840)], {"kerf": 8}, 1),
    "two kinds of strip": ([(495, 300, 8), (245, 190, 16)], [(2000, 1000, 1, 1)], {"kerf": 5}, 1),
    "narrow boards": ([(3400, 90, 2), (1590, 90, 2)], [(5000, 90, 1, 4)], {"kerf": 4}, 2),
    "short bars cost less": (
        [(4900, None, 2), (1750, None, 3)],
        [(5000, None, 50), (1800, None, 16)],
        {"kerf": 3},
        148,
    ),
}


@pytest.mark.parametrize("fault", [*BARS, *PANELS, *HARDER])
def test_the_default_method_finds_the_least_cost(fault):
    parts, stock, saw, cost = (BARS | PANELS | HARDER)[fault]
    material = planned(shop(parts, stock, **saw), seconds=10)
    assert material.bound <= material.plans[0].cost == cost


@pytest.mark.parametrize("method", METHODS["cut"][1:])
def test_the_papers_methods_fit_what_fits_exactly(method):
    faults = BARS if method.startswith("leftover") else BARS | PANELS
    for fault, (parts, stock, saw, cost) in faults.items():
        material = planned(shop(parts, stock, **saw), method)
        assert material.bound <= cost, fault
        # Model 1 and 2 may take one more bar for less scrap.
        assert cost <= material.plans[0].cost <= cost + method.startswith("leftover"), fault


@pytest.mark.parametrize("first", range(0, 60, 10))
def test_a_few_pieces_get_the_cheapest_choice_of_sheets(first):
    for doc in map(few_sheets, range(first, first + 10)):
        assert planned(read_project(doc), seconds=10).plans[0].cost == least_cost(doc)


GROUPS = ["1-group", "2-group", "3i-group", "3t-group"]


@pytest.mark.parametrize("family", GROUPS)
def test_stock_that_is_exactly_enough_gets_its_plan(family):
    project = shop(perfect_order(family, 1, 7), [(2750, 1830, 1, 7)], patterns=family)
    assert planned(project).plans[0].stock_used == 7


@pytest.mark.parametrize("method", ["nova", "afm-p"])
@pytest.mark.parametrize("family", GROUPS)
def test_the_papers_methods_find_grids_whose_rows_and_columns_both_differ(family, method):
    project = shop(perfect_order(family, 2, 40), patterns=family)
    assert planned(project, method).plans[0].stock_used == 40


@pytest.mark.parametrize("family", GROUPS)
def test_a_small_order_is_not_left_a_sheet_above_a_mixed_grid(family):
    stock = [(2750, 1830, 100), (1400, 900, 30)]
    project = shop(perfect_order(family, 3, 4), stock, patterns=family)
    assert planned(project).plans[0].cost == 400
