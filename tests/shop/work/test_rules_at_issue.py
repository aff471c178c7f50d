"""A draft that breaks the cap on piles, a rejection or a pin is not issued, whoever planned it."""

import pytest

from moveleira_gui.clock import present
from moveleira_gui.shop.errors import InputError
from moveleira_gui.shop.plan.shares import Share
from moveleira_gui.shop.plan.stored_patterns import pattern_row
from moveleira_gui.shop.plan.work_order import Cycle, for_days, for_sequence
from moveleira_gui.shop.work.issuing import objection
from moveleira_gui.shop.work.open_work import Scope, read_open
from tests.journals import factory, issued, planned
from tests.layouts import in_strips


def row(shop, parts, count=1):
    return pattern_row(in_strips(read_open(shop, present()), [parts], count))


def cycles(shop, *parts):
    """Return a cycle for each of these parts, which cuts one piece for the first order."""
    project = read_open(shop, present())
    return [Cycle(in_strips(project, [[part]], 1), (Share(part, 1, 0),)) for part in parts]


def test_a_sequence_is_refused_only_if_its_own_order_breaks_the_cap_on_piles():
    shop = factory(tables=1, piles=1)
    with pytest.raises(InputError, match=r"2 piles open at once.*raise the cap"):
        issued(shop, for_sequence(read_open(shop, present()), cycles(shop, "P1", "P2", "P1")))
    assert issued(shop, for_sequence(read_open(shop, present()), cycles(shop, "P1", "P1", "P2")))[
        "work"
    ]


def test_a_rejected_pattern_is_refused_unless_it_is_pinned_too():
    shop = factory(tables=1)
    work, pattern = planned(shop), row(shop, ["P1", "P1"])
    with pytest.raises(InputError, match=r"Rejected patterns, row 1.*remove the rejection"):
        issued(shop | {"rejected": [pattern]}, work)
    assert issued(shop | {"rejected": [pattern], "pinned": [pattern]}, work)["work"]
    assert issued(shop | {"rejected": [row(shop, ["P1", "P2"])]}, work)["work"]


def test_a_draft_that_cuts_a_pins_pieces_in_other_patterns_is_refused():
    shop = factory()
    with pytest.raises(InputError, match=r"Pinned patterns, row 1.*remove the pin"):
        issued(shop | {"pinned": [row(shop, ["P1", "P2"])]}, planned(shop))


@pytest.mark.parametrize(("sheets", "is_refused"), [(2, False), (3, True)])
def test_a_day_may_pass_over_a_pin_that_the_orders_still_have_room_for(sheets, is_refused):
    shop = factory()
    shop["pinned"] = [row(shop, ["P1", "P1"], sheets)]
    work = for_days(read_open(shop, present()), cycles(shop, "P1"), ())
    assert ("pinned pattern" in objection(work, read_open(shop, present()))) == is_refused


def test_a_pin_that_waits_for_other_orders_does_not_apply():
    shop = factory(tables=1)
    shop["orders"].append({"item": "Table", "quantity": 1, "reference": "102"})
    shop["pinned"] = [row(shop, ["P1", "P2"], 2)]
    assert issued(shop, planned(shop, Scope(lines={read_open(shop, present()).orders[0].line})))[
        "work"
    ]
