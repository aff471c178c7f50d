"""Changing a plan by hand, with no window."""

import random
from collections import Counter

import pytest

from moveleira_gui.shop.editing.hand_plan import HandPlan
from moveleira_gui.shop.editing.move import Move
from moveleira_gui.shop.editing.spots import Carried
from moveleira_gui.shop.errors import VerificationError
from moveleira_gui.shop.plan.cutting import make_plan
from moveleira_gui.shop.plan.pins import Pins
from moveleira_gui.shop.project.demand import part_demand
from moveleira_gui.shop.project.validation import read_project
from moveleira_gui.shop.sheet.pattern import parts_made
from tests.layouts import in_strips
from tests.shops import document, shop

MM = 1000


def by_hand(project, *patterns):
    plan = make_plan(project, "M", patterns, None, keep_order=True)
    return HandPlan(project, part_demand(project), plan)


def node_of(hand, index, part):
    return next(node for node in hand.patterns[index].tree.walk() if node.part == part)


def places(pattern):
    return {(p.part, p.x // MM, p.y // MM, p.turned) for p in pattern.pieces}


def two_strips(count=1, **saw):
    project = shop([(600, 400, count), (390, 400, count), (500, 300, count)], [(1000, 800)], **saw)
    return by_hand(project, in_strips(project, [["P1", "P2"], ["P3"]], count))


def test_a_piece_changes_places_within_a_full_strip():
    hand = two_strips(kerf=10)
    move = Move.from_sheet(hand, 0, node_of(hand, 0, "P2"))
    after = move.dropped(move.near(0, (150 * MM, 200 * MM)))
    assert places(after.patterns[0]) == {
        ("P2", 0, 0, False),
        ("P1", 400, 0, False),
        ("P3", 0, 410, False),
    }
    assert after.is_pinned(0) and not hand.is_pinned(0)


def test_a_strip_moves_whole():
    hand = two_strips()
    move = Move.from_sheet(hand, 0, hand.patterns[0].tree.children[0])
    after = move.dropped(move.near(0, (500 * MM, 550 * MM)))
    assert places(after.patterns[0]) == {
        ("P3", 0, 0, False),
        ("P1", 0, 300, False),
        ("P2", 600, 300, False),
    }


def test_a_strip_widens_for_a_wider_piece_and_the_next_gives_way():
    project = shop(
        [(500, 200, 1), (1000, 190, 1), (400, 350, 1, False)], [(1000, 550)], patterns="2-stage"
    )
    hand = by_hand(project, in_strips(project, [["P1"], ["P2"]]))
    move = Move(hand, Carried.of_part(project.parts["P3"]), 1)
    after = move.dropped(move.near(0, (700 * MM, 175 * MM)))
    assert places(after.patterns[0]) == {
        ("P1", 0, 0, False),
        ("P3", 500, 0, False),
        ("P2", 0, 350, False),
    }
    assert not after.tray


def test_the_kerf_counts():
    for kerf, fits in ((0, True), (1, False)):
        project = shop([(500, 800, 2)], [(1000, 800)], kerf=kerf)
        hand = by_hand(project, in_strips(project, [["P1"]]))
        assert bool(Move(hand, Carried.of_part(project.parts["P1"]), 1).gaps(0)) == fits


def test_refusals_say_why():
    project = shop(
        [(1000, 500, 1), (600, 200, 2, False), (400, 500, 1, False)],
        [(1000, 1000)],
        patterns="2-stage",
    )
    hand = by_hand(project, in_strips(project, [["P1"], ["P3", "P2"]]))
    move = Move(hand, Carried.of_part(project.parts["P2"]), 1)
    with pytest.raises(VerificationError, match="not of the chosen family"):
        move.anywhere(0)
    with pytest.raises(VerificationError, match="P2 must follow the grain"):
        move.turn()
    with pytest.raises(VerificationError, match="no room here for 1000 × 500"):
        Move(hand, Carried.of_part(project.parts["P1"]), None).anywhere(0)
    counted = shop([(500, 500, 9)], [(1000, 1000, 1, 2)])
    with pytest.raises(VerificationError, match="takes 3 of S1, and the stock has 2"):
        by_hand(counted, in_strips(counted, [["P1"]])).with_count(0, 3)


def test_too_few_pieces_for_all_sheets_split_the_pattern():
    project = shop([(500, 500, 8), (400, 400, 3)], [(1000, 500)])
    hand = by_hand(project, in_strips(project, [["P1"]], 8), in_strips(project, [["P2"]], 3))
    move = Move.from_sheet(hand, 1, node_of(hand, 1, "P2"))
    after = move.dropped(move.anywhere(0))
    assert [(p.count, len(p.pieces)) for p in after.patterns] == [(3, 2), (5, 1)]
    assert (after.is_pinned(0), after.is_pinned(1), after.plan.stock_used) == (True, False, 8)


def test_a_part_for_stock_goes_on_every_sheet_though_no_surplus_is_allowed():
    stored = document([(500, 500, 4), (400, 400, 0)], [(1000, 500)])
    project = read_project(stored)
    move = Move(
        by_hand(project, in_strips(project, [["P1"]], 4)),
        Carried.of_part(project.parts["P2"]),
        None,
    )
    after = move.dropped(move.anywhere(0))
    assert after.plan.surplus == 4 and after.pin_rows()[0]["for_stock"] == {"P2": 4}
    assert Pins(read_project(stored | {"pinned": after.pin_rows()})).made == {"P1": 4, "P2": 4}


def test_an_edit_that_would_pass_the_cap_on_piles_is_refused():
    project = shop([(100, None, 1), (200, None, 1), (300, None, 1)], [(1000, None)], piles=2)
    hand = by_hand(project, in_strips(project, [["P1", "P2"]]))
    move = Move(hand, Carried.of_part(project.parts["P3"]), 1)
    with pytest.raises(VerificationError, match="3 piles are open at once"):
        move.dropped(move.anywhere(0))


@pytest.mark.parametrize("seed", range(10))
def test_every_gap_that_holds_a_piece_is_offered_when_any_through_cut_will_do(seed):
    rng = random.Random(seed)
    parts = [(rng.randint(100, 450), rng.randint(100, 300), 3, False) for _ in range(5)]
    project = shop(parts, [(1000, 1000)], kerf=3, patterns="guillotine")
    hand = by_hand(project, in_strips(project, [["P1", "P2"], ["P3", "P4"]]))
    part = project.parts["P5"]
    waste = [n for n in hand.patterns[0].tree.walk() if n.is_waste]
    move = Move(hand, Carried.of_part(part), 1)
    assert move.gaps(0) == [n for n in waste if n.length >= part.length and n.width >= part.width]
    after = move.dropped(move.anywhere(0))
    assert parts_made(after.patterns) == Counter(f"P{k}" for k in range(1, 6))
