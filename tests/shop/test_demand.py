from collections import Counter

import pytest

from moveleira_gui.shop.project.demand import order_needs, part_demand, uncuttable
from moveleira_gui.shop.project.validation import read_project
from tests.shops import document, shop


def cabinets(**saw):
    draft = document([(600, 400, 3), (500, 300, 0)], **saw)
    draft["parts"][0]["initial_stock"] = 4
    draft["products"] = [{"id": "cabinet", "parts": {"P1": 2, "P2": 1}, "initial_stock": 1}]
    draft["orders"] += [{"item": "cabinet", "quantity": 5}, {"item": "cabinet", "quantity": 1}]
    return read_project(draft)


def test_orders_are_exploded_joined_and_cut_in_full():
    assert part_demand(cabinets(use_stock=False)) == {"P1": 15, "P2": 6}


def test_stocks_are_drawn_on_first():
    project = cabinets()
    assert part_demand(project) == {"P1": 9, "P2": 5}
    assert sum(order_needs(project)[1], Counter()) == {"P1": 4, "cabinet": 1}


@pytest.mark.parametrize(
    ("part", "reason"),
    [
        ((990, 490, 1, False), None),
        ((490, 990, 1), None),
        ((2000, 2000, 0), None),
        ((490, 990, 1, False), "fits only if turned,"),
        ((1000, 500, 1), "fits without the trim"),
        ((500, 1000, 1, False), "only if turned and without the trim"),
        ((1001, 100, 1), "larger than"),
        ((0.5, 0.5, 100_000), "too small"),
    ],
)
def test_a_part_that_cannot_be_cut_is_named_with_the_reason(part, reason):
    project = shop([part], [(1000, 500)], trim=5)
    problems = [str(problem) for problem in uncuttable(project, part_demand(project))]
    assert ["(P1)" in text and reason in text for text in problems] == ([True] if reason else [])


def test_too_many_pieces_are_blamed_on_no_size():
    [problem] = uncuttable(cabinets(), {"P1": 100_000_001})
    assert (problem.field, problem.cause) == ("", "more than 100,000,000 pieces are ordered")
