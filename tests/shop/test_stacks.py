"""Patterns that are joined in one stack: their figures, and the rules that they must keep."""

import pickle
from dataclasses import replace

import pytest

from moveleira_gui.reports.captions import stack_colours
from moveleira_gui.shop.editing.hand_plan import HandPlan
from moveleira_gui.shop.errors import VerificationError
from moveleira_gui.shop.plan.cutting import make_plan
from moveleira_gui.shop.plan.set_up import in_turn, joined, set_ups_of
from moveleira_gui.shop.plan.stored_patterns import pattern_row
from moveleira_gui.shop.plan.verify import verify_patterns, verify_piles
from moveleira_gui.shop.project.validation import read_project
from moveleira_gui.shop.sheet.pattern import merged, parts_made, stacks_of
from moveleira_gui.shop.sheet.piles import most_piles, order_for_few_piles
from moveleira_gui.shop.sheet.stacks import stacked
from tests.colours import coloured
from tests.layouts import in_strips

ORDERS = {"oak": (9, 9), "white": (9, 9), "grey": (9, 9)}


def shop(change=None, **saw):
    document = coloured([(900, 500), (700, 500)], ORDERS, cycle_minutes=2, setup_minutes=3, **saw)
    for (table, row), fields in (change or {}).items():
        document[table][row] |= fields
    return read_project(document)


PROJECT = shop()


def sheets(count, colour, parts=(1, 1), joins=False, project=PROJECT):
    strip = [f"P{part}@{colour}" for part in parts]
    return replace(in_strips(project, [strip], count, colour), joins=joins)


def test_joined_patterns_share_their_cycles_and_their_set_up():
    patterns = [sheets(3, "oak"), sheets(2, "white", joins=True), sheets(1, "grey", (2,))]
    plan = make_plan(PROJECT, "B", patterns, None, keep_order=True)
    assert (plan.stock_used, plan.cycles, plan.layouts, plan.minutes) == (6, 3, 2, 12)
    assert [pattern_row(each).get("joins") for each in plan.patterns] == [None, True, None]
    assert pickle.loads(pickle.dumps(plan)) == plan
    cycles = in_turn(set_ups_of(PROJECT, plan.patterns), 0)
    loads = [stack_colours(PROJECT, cycle.stack) for cycle in cycles]
    assert loads == ["3 oak, 1 white", "1 white", "1 grey"]


@pytest.mark.parametrize("oak", [3, 4, 9])
def test_the_cycles_of_a_mixed_stack_make_its_set_up_again(oak):
    set_ups = set_ups_of(PROJECT, [sheets(oak, "oak"), sheets(6, "white", joins=True)] * 2)
    assert joined(PROJECT, (cycle.stack for cycle in in_turn(set_ups, 0))) == set_ups


@pytest.mark.parametrize(
    ("project", "parts", "cause"),
    [
        (shop(mixed_stacks=False), (1, 1), "mixes colours"),
        (shop({("materials", 1): {"stack": 2}}), (1, 1), "different boards"),
        (shop({("stock", 1): {"length": 2700}}), (1, 1), "different sizes"),
        (PROJECT, (1, 2), "not cut alike"),
    ],
)
def test_a_pattern_joins_only_its_like(project, parts, cause):
    stack = [sheets(1, "oak", project=project), sheets(1, "white", parts, True, project)]
    with pytest.raises(VerificationError, match=cause):
        verify_patterns(project, stack)
    assert not any(pattern.joins for pattern in stacked(project, stack))


def test_the_first_pattern_joins_nothing():
    with pytest.raises(VerificationError, match="no stack to join"):
        verify_patterns(PROJECT, [sheets(1, "oak", joins=True)])


def test_like_patterns_are_stacked_with_whole_cycles_at_the_bottom():
    apart = [sheets(1, "oak"), sheets(1, "oak", (2,)), sheets(4, "white"), sheets(2, "oak")]
    stacks = stacks_of(stacked(PROJECT, apart))
    assert [stack_colours(PROJECT, stack) for stack in stacks] == ["4 white, 3 oak", "1 oak"]


def test_merging_and_reordering_keep_a_stack_whole():
    stack = [sheets(1, "oak"), sheets(2, "white", joins=True)]
    others = [sheets(1, "grey", (1, 2)), sheets(1, "white"), sheets(1, "grey", (2,))]
    patterns = merged([others[0], *stack, *others[1:], *stack])
    ordered = order_for_few_piles(patterns)
    assert (most_piles(patterns), most_piles(ordered)) == (3, 2)
    assert "2 oak, 4 white" in [stack_colours(PROJECT, each) for each in stacks_of(ordered)]


def test_each_colour_in_a_stack_takes_piles_of_its_own():
    stack = [sheets(1, "oak", (1, 2)), sheets(1, "white", (1, 2), joins=True)]
    with pytest.raises(VerificationError, match="4 piles"):
        verify_piles(shop(piles=3), stack)


def test_each_colour_keeps_offcuts_by_its_own_rule():
    project = shop({("materials", 1): {"offcut": {"length": 1000, "width": 1000, "limit": 1}}})
    stack = stacked(project, [sheets(1, "oak"), sheets(2, "white", project=project)])
    [offcut] = make_plan(project, "B", stack, None).offcuts
    assert (offcut.pattern, offcut.count) == (1, 1)


def by_hand(project=PROJECT):
    stack = [
        sheets(3, "white", (1, 2), project=project),
        sheets(1, "oak", (1, 2), joins=True, project=project),
    ]
    return HandPlan(project, parts_made(stack), make_plan(project, "B", stack, None))


def test_a_new_layout_of_one_colour_goes_to_its_whole_stack_unless_the_grain_forbids():
    hand = by_hand()
    edited = hand.changed({1: [sheets(1, "oak", (2, 1))]})
    assert edited.patterns == (sheets(3, "white", (2, 1)), sheets(1, "oak", (2, 1), joins=True))
    assert len(edited.pin_rows()) == 2
    hand = by_hand(shop({("materials", 0): {"grain": True}}))
    first, second = hand.patterns[0].pieces
    turned = hand.laid_out(hand.patterns[0], [first, second._replace(turned=True)])
    with pytest.raises(VerificationError, match="P2, oak is turned against its grain"):
        hand.changed({0: [turned]})


def test_a_colour_leaves_its_stack_with_a_piece_and_comes_back_with_it():
    hand = by_hand()
    piece = next(node for node in hand.patterns[0].tree.walk() if node.part == "P2@white")
    apart = hand.changed({0: [hand.without(0, piece)]})
    assert (apart.plan.layouts, apart.tray, len(apart.pin_rows())) == (2, {"P2@white": 3}, 1)
    assert apart.changed({0: [hand.patterns[0]]}).patterns == hand.patterns
    assert hand.with_count(0, 0).patterns == (sheets(1, "oak", (1, 2)),)
