"""Each physical rule, broken on its own in a tree that is drawn by hand."""

from dataclasses import replace

import pytest

from moveleira_gui.shop.cut_tree import ALONG_X, ALONG_Y, Node
from moveleira_gui.shop.errors import VerificationError
from moveleira_gui.shop.plan.verify import verify_demand, verify_patterns
from moveleira_gui.shop.project.nouns import Material
from moveleira_gui.shop.sheet.pattern import Pattern
from tests.shops import shop


def node(x, y, length, width, *children, axis=ALONG_X, **more):
    return Node(*(round(1000 * v) for v in (x, y, length, width)), axis, children, **more)


def two_pieces(second_x=54, second=(46, 50), **more):
    """50 + 4 + 46 fill a sheet of 100, with no kerf at its edges."""
    first = node(0, 0, 50, 50, part="P1")
    return node(0, 0, 100, 50, first, node(second_x, 0, *second, **{"part": "P2", **more}))


def project(parts=((50, 50, 1), (46, 50, 1)), stock=((100, 50),), **saw):
    return shop(parts, stock, **{"kerf": 4, **saw})


def refusal(shop_, tree, count=1, stock="S1"):
    with pytest.raises(VerificationError) as caught:
        verify_patterns(shop_, [Pattern(stock, count, tree)])
    return str(caught.value)


def test_an_exact_fit_needs_no_kerf_at_the_edge():
    pattern = Pattern("S1", 1, two_pieces())
    verify_patterns(project(), [pattern])
    assert pattern.per_sheet == {"P1": 1, "P2": 1}


@pytest.mark.parametrize("second_x", [40, 50, 53.999])
def test_pieces_lie_a_whole_kerf_apart(second_x):
    assert "overlap" in refusal(project(), two_pieces(second_x))


def test_a_piece_may_not_pass_the_edge_by_a_micrometre():
    wider = project([(50, 50, 1), (46.001, 50, 1)])
    assert "overlap" in refusal(wider, two_pieces(second=(46.001, 50)))


def test_a_cut_runs_from_edge_to_edge():
    narrow = project([(50, 50, 1), (46, 30, 1)])
    assert "through cut" in refusal(narrow, two_pieces(second=(46, 30)))


def test_all_material_is_accounted_for():
    assert "through cut" in refusal(project(), node(0, 0, 100, 50, node(0, 0, 50, 50, part="P1")))


def test_the_trim_is_left_alone():
    assert "trimmed" in refusal(project(trim=1), two_pieces())


def test_a_piece_has_its_parts_size():
    assert "wrong size" in refusal(project([(50, 50, 1), (45, 50, 1)]), two_pieces())


def test_grain_forbids_turning():
    turned = two_pieces(turned=True)
    verify_patterns(project([(50, 50, 1), (50, 46, 1)]), [Pattern("S1", 1, turned)])
    assert "grain" in refusal(project([(50, 50, 1), (50, 46, 1, False)]), turned)


def test_a_part_comes_from_its_own_material():
    one = project()
    parts = {**one.parts, "P2": replace(one.parts["P2"], material="N")}
    two = replace(one, parts=parts, materials={**one.materials, "N": Material("N")})
    assert "another material" in refusal(two, two_pieces())


def test_parts_and_stock_are_the_projects():
    assert "“P9”" in refusal(project(), two_pieces(part="P9"))
    assert "“S9”" in refusal(project(), two_pieces(), stock="S9")


def test_the_stock_is_not_overdrawn():
    limited = project(stock=[(100, 50, 1, 2)])
    verify_patterns(limited, [Pattern("S1", 2, two_pieces())])
    with pytest.raises(VerificationError, match="takes 3 of S1, and the stock has 2"):
        verify_patterns(limited, [Pattern("S1", 2, two_pieces()), Pattern("S1", 1, two_pieces())])


@pytest.mark.parametrize("count", [0, -1, 1.5])
def test_sheets_are_whole(count):
    assert "whole number" in refusal(project(), two_pieces(), count)


def test_a_pattern_has_pieces():
    assert "no pieces" in refusal(project(), node(0, 0, 100, 50))


def test_a_pattern_keeps_to_the_family():
    def strip(y, first):
        rest = node(first, y, 3 - first, 1, part=f"P{3 - first}")
        return node(0, y, 3, 1, node(0, y, first, 1, part=f"P{first}"), rest)

    bricks = node(0, 0, 3, 2, strip(0, 1), strip(1, 2), axis=ALONG_Y)
    parts, stock = [(1, 1, 2), (2, 1, 2)], [(3, 2)]
    verify_patterns(shop(parts, stock, patterns="2-group"), [Pattern("S1", 1, bricks)])
    assert "family" in refusal(shop(parts, stock, patterns="1-group"), bricks)


def test_a_bar_is_trimmed_at_both_ends():
    bars = shop([(90, None, 1)], [(100, None)], trim=5)
    verify_patterns(bars, [Pattern("S1", 1, node(5, 0, 90, 0, node(5, 0, 90, 0, part="P1")))])
    assert "trimmed" in refusal(bars, node(5, 0, 95, 0, node(5, 0, 90, 0, part="P1")))


@pytest.mark.parametrize(
    ("demand", "surplus", "passes"),
    [
        ({"P1": 2, "P2": 2}, False, True),
        ({"P1": 2, "P2": 3}, True, False),
        ({"P1": 2, "P2": 1}, False, False),
        ({"P1": 2}, False, False),
        ({"P1": 2, "P2": 1}, True, True),
    ],
)
def test_the_orders_are_met_exactly_unless_surplus_is_allowed(demand, surplus, passes):
    arguments = (project(surplus=surplus), [Pattern("S1", 2, two_pieces())], demand)
    if passes:
        verify_demand(*arguments)
    else:
        with pytest.raises(VerificationError, match="2 of P2"):
            verify_demand(*arguments)
