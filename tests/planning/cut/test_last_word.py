"""Pinned, rejected and library patterns."""

import random

import pytest

import moveleira_gui
from moveleira_gui import InputError, NoPlanError
from moveleira_gui.clock import present
from moveleira_gui.patterns.job import Job
from moveleira_gui.planning.cut.planner import plan_cuts
from moveleira_gui.shop.options import Options
from moveleira_gui.shop.plan.pins import honours
from moveleira_gui.shop.plan.stored_patterns import contents, library_row, pattern_row
from moveleira_gui.shop.plan.work_order import for_plans
from moveleira_gui.shop.project.validation import read_project, unknown_fields
from moveleira_gui.shop.sheet.pattern import parts_made
from moveleira_gui.shop.sheet.piles import most_piles
from moveleira_gui.shop.work import booking, issuing
from moveleira_gui.shop.work.history import next_project
from moveleira_gui.shop.work.ledger import ledger_of
from moveleira_gui.shop.work.open_work import Scope, read_open
from tests.jobs import furniture
from tests.layouts import in_strips
from tests.shops import document

pytestmark = pytest.mark.usefixtures("work_clock")


def row(stored, strips, count=1):
    return pattern_row(in_strips(read_project(stored), strips, count))


def planned(stored, seconds=0.4, **options):
    return plan_cuts(read_open(stored, present()), Options(seconds=seconds, **options))


def quarters(count=8, held=None, **saw):
    return document([(500, 500, count)], [(1000, 1000, 10, held)], **saw)


@pytest.mark.parametrize("method", ["auto", "afm-p"])
def test_the_rest_is_planned_around_a_pin_and_the_bound_counts_it(method):
    stored = quarters(9)
    stored["pinned"] = [row(stored, [["P1"]], 5)]
    [material] = planned(stored, method=method).materials
    assert {(p.count, len(p.pieces)) for p in material.plans[0].patterns} == {(5, 1), (1, 4)}
    assert (material.bound, material.has_pins, unknown_fields(stored)) == (60, True, [])


def test_a_pin_keeps_the_order_in_which_it_was_drawn():
    stored = document([(300, 200, 1), (600, 500, 1)], [(1000, 1000)])
    pieces = [
        {"part": "P1", "x": 0, "y": 0, "turned": False},
        {"part": "P2", "x": 0, "y": 200, "turned": False},
    ]
    stored["pinned"] = [{"stock": "S1", "count": 1, "pieces": pieces}]
    assert (
        list(map(pattern_row, planned(stored).materials[0].plans[0].patterns)) == stored["pinned"]
    )


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"count": 5}, "cut more of P1 than is ordered"),
        ({"count": 0}, "0"),
        ({"stock": "gone"}, "“gone” is not in the project"),
        ({"pieces": [{"part": "P9"}]}, "“P9” is not in the project"),
        ({"pieces": [{"part": "P1"}, {"part": "P1", "x": 10}]}, "overlap"),
        ({"pieces": [{"x": 0}]}, "part is missing"),
        ({"pieces": 7}, "not laid out as expected"),
        ({"pieces": []}, "no pieces"),
    ],
)
def test_a_pin_that_cannot_be_kept_is_named(change, cause):
    stored = quarters()
    stored["pinned"] = [row(stored, [["P1"]]), row(stored, [["P1", "P1"]]) | change]
    with pytest.raises(InputError, match=f"Pinned patterns, row 2: .*{cause}"):
        planned(stored)


def test_pins_take_their_stock_first():
    stored = quarters(held=3)
    stored["pinned"] = [row(stored, [["P1"]], 2)]
    with pytest.raises(NoPlanError, match="Buy 1 more"):
        planned(stored)
    assert planned(stored, buy=True).materials[0].plans[0].stock_used == 4
    result = planned(stored, partial=True)
    assert result.left_out == {0: 2} and honours(
        read_open(stored, present()), result.materials[0].plans[0].patterns
    )
    stored["pinned"] = [row(stored, [["P1"]], 4)]
    with pytest.raises(NoPlanError, match="take 4 of S1, and the stock has 3"):
        planned(stored)


@pytest.mark.parametrize("seed", range(8))
def test_every_plan_honours_pins_and_rejections_under_any_rules(seed):
    rng, is_bar = random.Random(seed), seed % 4 == 3
    parts = [(p[0], None, p[2]) if is_bar else p for p in furniture(seed, 7, 2, 25)]
    saw = {"kerf": 4, "height": 45, "surplus": seed % 3 == 0, "cut_seconds": 5 * (seed % 2)}
    saw |= {"patterns": rng.choice(["2-group", "3-stage"]), "piles": rng.choice([None, 4])}
    stored = document(
        parts, [(6000, None) if is_bar else (2750, 1830)], material={"thickness": 15}, **saw
    )
    patterns = list(planned(stored, 0.2).materials[0].plans[0].patterns)
    stored["rejected"] = [pattern_row(patterns.pop(rng.randrange(len(patterns)))) for _ in range(2)]
    stored["pinned"] = [row(stored, [["P1", "P2"]] if is_bar else [["P1"], ["P2"]], 2)]
    project = read_open(stored, present())
    for plan in planned(stored).materials[0].plans:
        assert honours(project, plan.patterns)
        assert most_piles(plan.patterns) <= (saw["piles"] or 7)


def test_pins_and_the_rest_keep_a_cap_together():
    """The pins chain P1 to P4, so the cheap P1 + P4 would need a third pile."""
    stored = document([(n, None, 2) for n in (600, 300, 300, 400)], [(1000, None)], piles=2)
    stored["pinned"] = [row(stored, [[f"P{k}", f"P{k + 1}"]]) for k in (1, 2, 3)]
    plan = planned(stored).materials[0].plans[0]
    assert (most_piles(plan.patterns), plan.stock_used) == (2, 5)
    stored["pinned"].append(row(stored, [["P1", "P4"]]))
    with pytest.raises(InputError, match="needs 3 open piles"):
        planned(stored)


@pytest.mark.parametrize(("ordered", "rejected", "left"), [(12, 4, {3: 4}), (5, 1, {3: 1, 2: 1})])
def test_the_next_best_plan_takes_the_place_of_a_rejected_pattern(ordered, rejected, left):
    stored = quarters(ordered)
    stored["rejected"] = [row(stored, [["P1", "P1"]] * 2 if rejected == 4 else [["P1"]])]
    plan = planned(stored).materials[0].plans[0]
    assert {len(p.pieces): p.count for p in plan.patterns} == left


def test_rejecting_the_only_way_is_said():
    stored = quarters(1)
    stored["rejected"] = [row(stored, [["P1"]])]
    with pytest.raises(InputError, match="no plan was found without the rejected patterns"):
        planned(stored)


def halves():
    """Any two of the four parts fill a bar, so there are three plans of equal figures."""
    return document([(500, None, 6)] * 4, [(1000, None)])


def test_the_library_wins_a_tie():
    for pairs in ([["P1", "P3"], ["P2", "P4"]], [["P1", "P4"], ["P2", "P3"]]):
        stored = halves()
        stored["library"] = [row(stored, [pair]) for pair in pairs]
        plan = planned(stored).materials[0].plans[0]
        assert sorted(sorted(p.per_sheet) for p in plan.patterns) == pairs


def test_the_library_does_not_win_at_a_higher_cost():
    stored = quarters()
    stored["library"] = [row(stored, [["P1", "P1"]], 4)]
    assert [plan.cost for plan in planned(stored).materials[0].plans] == [20]


@pytest.mark.parametrize("planner", ["plan_cuts", "plan_horizon", "plan"])
def test_a_library_pattern_is_cut_as_it_was_drawn(planner):
    stored = document([(1000, 300, 4), (1000, 700, 4)], [(1000, 1000)], cycle_minutes=1)
    pieces = [
        {"part": "P1", "x": 0, "y": 0, "turned": False},
        {"part": "P2", "x": 0, "y": 300, "turned": False},
    ]
    stored |= {"library": [{"stock": "S1", "pieces": pieces}], "horizon": {"capacity": [50]}}
    result = getattr(moveleira_gui, planner)(read_open(stored, present()), seconds=0.5)
    patterns = (
        result.materials[0].plans[0] if planner == "plan_cuts" else result.periods[0]
    ).patterns
    assert [pattern_row(pattern)["pieces"] for pattern in patterns] == [pieces]


def test_a_library_pattern_whose_part_has_changed_is_flagged_and_not_used():
    stored = halves()
    project = read_project(stored)
    stored["library"] = [library_row(project, in_strips(project, [["P1", "P4"]]), "Ours")]
    stored["parts"][3]["length"] = 499
    result = planned(stored)
    assert result.unused == (
        "Pattern library, row 1 (Ours) was not used: P4 was 500 mm, and is now 499 mm.",
    )
    assert not Job.of(read_project(stored), "M", dict.fromkeys(project.parts, 6)).library


def test_the_other_planners_say_that_they_keep_no_pins():
    stored = quarters(cycle_minutes=1) | {"horizon": {"capacity": [50]}}
    stored |= {"pinned": [row(stored, [["P1"]])], "rejected": [row(stored, [["P1", "P1"]] * 2)]}
    for planner in (moveleira_gui.plan_horizon, moveleira_gui.schedule):
        notes = " ".join(planner(read_open(stored, present()), seconds=0.3).notes)
        assert "Pinned patterns" in notes and "is not issued" in notes
        assert "Rejected patterns" in notes


def test_a_work_order_takes_its_pins_and_gives_them_back_when_cancelled():
    stored = quarters()
    stored["pinned"] = [row(stored, [["P1"]], 4)]
    work = for_plans(read_open(stored, present()), [planned(stored).materials[0].plans[0]])
    issued = issuing.issue(stored, issuing.prepare(stored, work, present()))
    issued = issued | {"orders": [*issued["orders"], {"item": "P1", "quantity": 4}]}
    assert planned(issued).materials[0].plans[0].stock_used == 1
    cancelled = booking.book(issued, booking.cancelling(ledger_of(issued).entries[0]), present())
    assert planned(cancelled).materials[0].plans[0].stock_used == 6
    assert "pinned" not in next_project(issued)[0]


def test_a_pin_for_other_orders_waits():
    stored = document([(500, 500, 4), (400, 400, 4)], [(1000, 1000)], surplus=True)
    stored["pinned"] = [row(stored, [["P2"]], 2), row(stored, [["P1"]])]
    project = read_open(stored, present())
    result = plan_cuts(Scope(lines={project.orders[0].line}).of(project), Options(seconds=0.3))
    patterns = result.materials[0].plans[0].patterns
    assert set(parts_made(patterns)) == {"P1"} and ("S1", ("P1",)) in map(contents, patterns)
    assert result.unused == ("1 pinned pattern is left for when all orders are planned.",)
