"""The verifier on each of the saw's rules, the count of its work, and the fit of its times."""

import pytest

from moveleira_gui.shop.errors import VerificationError
from moveleira_gui.shop.plan.cutting import make_plan
from moveleira_gui.shop.plan.stored_patterns import pattern_row
from moveleira_gui.shop.plan.verify import verify_demand, verify_patterns
from moveleira_gui.shop.project.saw_times import SEMI_AUTOMATIC, Clocked, Times, fitted
from moveleira_gui.shop.project.validation import read_project
from moveleira_gui.shop.sheet.saw_work import work_of
from tests.layouts import in_strips
from tests.saw_counts import cycle_minutes
from tests.shops import document, shop

PARTS = [(900, 500, 2), (700, 400, 3), (600, 300, 1)]
STRIPS = [["P1", "P1"], ["P2", "P2", "P2"]]


@pytest.mark.parametrize(
    ("strips", "work"),
    [([["P1", "P1"]] * 3, (5, 1)), (STRIPS, (7, 2)), ([["P1", "P2"]], (4, 2))],
)
def test_equal_strips_count_once_and_a_narrow_piece_takes_a_turn_and_a_cut(strips, work):
    doc = document(PARTS, kerf=4, first_cut="length", cut_seconds=60, turn_seconds=600)
    project = read_project(doc)
    pattern = in_strips(project, strips)
    assert work_of(project.saw, pattern.tree) == work
    assert cycle_minutes(doc, pattern_row(pattern)) == work[0] + 10 * work[1]


@pytest.mark.parametrize(
    ("rule", "cause"), [({"first_cut": "width"}, "other way"), ({"trims": [0, 9, 0, 0]}, "trimmed")]
)
def test_a_pattern_that_breaks_a_rule_is_refused(rule, cause):
    pattern = in_strips(shop(PARTS, patterns="2-stage"), STRIPS)
    verify_patterns(shop(PARTS, patterns="2-stage", first_cut="length"), [pattern])
    with pytest.raises(VerificationError, match=cause):
        verify_patterns(shop(PARTS, patterns="2-stage", **rule), [pattern])


def test_too_many_piles_are_refused():
    patterns, demand = [in_strips(shop(PARTS), STRIPS)], {"P1": 2, "P2": 3}
    make_plan(shop(PARTS, piles=2), "M", patterns, demand)
    with pytest.raises(VerificationError, match="2 piles"):
        make_plan(shop(PARTS, piles=1), "M", patterns, demand)


@pytest.mark.parametrize("surplus", [False, True])
def test_a_parts_own_extras_go_before_the_saws_surplus(surplus):
    doc = document(PARTS, surplus=surplus)
    doc["parts"][1]["extra"] = 1
    project = read_project(doc)
    patterns = [in_strips(project, STRIPS)]
    verify_demand(project, patterns, {"P1": 2, "P2": 2})
    with pytest.raises(VerificationError, match="3 of P2"):
        verify_demand(project, patterns, {"P1": 2, "P2": 1})


def test_varied_cycles_give_back_the_times_that_made_them():
    true = Times(1.2, 18, 22, 3)
    counts = [(5, 1), (30, 2), (14, 6), (22, 9), (9, 0)]
    cycles = [Clocked(*each, true.minutes(*each)) for each in counts]
    assert fitted(cycles, SEMI_AUTOMATIC) == pytest.approx(true, rel=0.05)


def test_one_cycle_scales_the_known_times_and_odd_ones_leave_them_plausible():
    twice = Clocked(12, 3, 2 * SEMI_AUTOMATIC.minutes(12, 3))
    assert fitted([twice], SEMI_AUTOMATIC) == (4, 20, 60, 3)
    assert min(fitted([Clocked(5, 1, 9), Clocked(30, 8, 2)], Times(0, 0, 0, 0))) >= 0
    cycle, cut, turn, _setup = fitted([Clocked(18, 5, 17), Clocked(17, 6, 10)], SEMI_AUTOMATIC)
    assert cycle > 2 and 10 < cut < 25 and turn > 30
