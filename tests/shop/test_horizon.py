import pickle

import pytest

from moveleira_gui.shop.cut_tree import Piece
from moveleira_gui.shop.errors import InputError, VerificationError
from moveleira_gui.shop.plan.horizon import ShortfallError, make_horizon, work_orders
from moveleira_gui.shop.project.horizon_edits import holding_costs, safety_stocks, with_totals
from moveleira_gui.shop.project.validation import read_project
from moveleira_gui.shop.sheet.arrange import arrange
from moveleira_gui.shop.sheet.pattern import Pattern
from tests.horizons import tables

PLACES = [("P1", 0, 0), ("P1", 0, 1), ("P2", 2, 0), ("P2", 3, 0), ("P2", 2, 1), ("P2", 3, 1)]


def measured(sheets, lots=(4, 8, 20), relaxed=False, **shop):
    project = read_project(tables(**shop))
    pieces = [Piece(part, x * 500_000, y * 500_000) for part, x, y in PLACES]
    cuts = [[Pattern("S1", count, arrange(project, "S1", pieces))] for count in sheets]
    return make_horizon(project, [{"table": lot} for lot in lots], cuts, relaxed=relaxed)


def test_costs_are_split_and_holding_is_paid_at_each_periods_end():
    result = measured((3, 4, 9), lots=(5, 7, 20))
    assert result.periods[0].held == {"table": 1, "P1": 1, "P2": 2}
    assert [period.cycles for period in result.periods] == [2, 2, 5]
    assert (result.making_cost, result.wood_cost, result.holding_cost) == (1600, 1600, 5 + 4)


@pytest.mark.parametrize(
    ("sheets", "changes", "words"),
    [
        ((1, 5, 10), {}, "Period 1 ends with too few of P1"),
        ((2, 4, 10), {"lots": (3, 9, 20)}, "Period 1 ends with too few of table"),
        ((3, 4, 9), {"capacity": (1.5, 9, 9)}, "Period 1 takes 2 cycles"),
        ((3, 4, 9), {"lots": (4.5, 7.5, 20)}, "not made a whole number"),
        ((2, 4, 10), {"held": 15}, "the stock has 15"),
        ((2, 4, 11), {}, "more of P1 than is needed"),
    ],
)
def test_the_verifier_refuses(sheets, changes, words):
    with pytest.raises(VerificationError, match=words):
        measured(sheets, **changes)


def test_a_study_may_have_fractions_but_never_goes_to_the_saw():
    study = measured((3, 4, 9), (4.5, 7.5, 20), relaxed=True, capacity=(1.5, 9, 9))
    assert study.periods[0].cycles == 1.5
    with pytest.raises(InputError, match="cannot go to the saw"):
        work_orders(read_project(tables()), study)


def test_a_shortfall_keeps_its_offer_between_processes():
    error = pickle.loads(pickle.dumps(ShortfallError("short", False, [4, 6])))
    assert (str(error), error.proven, error.capacity) == ("short", False, (4, 6))


@pytest.mark.parametrize(
    ("total", "lines"),
    [
        (12, [("Ana", 5), ("Bia", 3), (None, 4)]),
        (8, [("Ana", 5), ("Bia", 3)]),
        (6, [("Ana", 5), ("Bia", 1)]),
        (None, []),
        ("many", [("Ana", 5), ("Bia", 3), (None, "many")]),
    ],
)
def test_a_new_total_keeps_the_customers_lines_as_far_as_it_can(total, lines):
    orders = [{"item": "F", "quantity": n, "customer": who} for who, n in (("Ana", 5), ("Bia", 3))]
    orders.append({"item": "F", "quantity": 1})
    edited = with_totals(orders, {("F", 1): [0, 1, 2]}, {("F", 1): total})
    assert [(order.get("customer"), order["quantity"]) for order in edited] == lines


def test_safety_stocks_and_holding_costs_follow_orders_and_values():
    project = read_project(tables())
    assert safety_stocks(project, 1.8, 4) == {"table": [8, 15, 36, 0]}
    assert holding_costs(project, 0.01) == {"P1": 0.25, "P2": 0.125, "table": 1}
