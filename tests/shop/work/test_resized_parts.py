"""Pieces count for an order only while they have the size that the catalogue gives."""

import random

import pytest

from moveleira_gui.clock import present
from moveleira_gui.shop.project.demand import part_demand
from moveleira_gui.shop.work.ledger import Ledger, ledger_of
from moveleira_gui.shop.work.open_work import read_open
from moveleira_gui.shop.work.paperwork import outdated
from moveleira_gui.shop.work.record import checksum
from moveleira_gui.shop.work.settling import settle
from tests.journals import counts, cut, edited, factory, issued, last, progress


def resized(shop, part=0, length=1250):
    return settle(edited(shop, "parts", part, length=length))


def to_plan(shop):
    return part_demand(read_open(shop, present()))


def test_a_part_that_is_resized_while_it_is_out_is_open_again():
    shop = resized(issued(factory()))
    assert to_plan(shop) == {"P1": 6}
    assert "P1" in outdated(ledger_of(shop), last(shop))


def test_cutting_the_old_size_neither_serves_the_order_nor_fills_the_stock():
    shop = cut(resized(issued(factory()), part=1, length=800))
    assert to_plan(shop) == {"P2": 3}
    assert counts(shop, "parts", "initial_stock") == {}
    assert progress(cut(issued(shop))) == (0, 0, 3)


def test_typing_the_size_back_gives_the_pieces_back():
    shop = cut(issued(factory()), 1)
    again = resized(resized(shop), length=1300)
    assert (progress(again), to_plan(again)) == (progress(shop), {})


def test_an_order_that_was_complete_stays_so_and_its_spare_pieces_go():
    shop = cut(issued(factory()))
    assert counts(shop, "parts", "initial_stock") == {"P2": 1}
    shop = resized(shop, part=1, length=800)
    assert (progress(shop), to_plan(shop)) == ((0, 0, 3), {})
    assert counts(shop, "parts", "initial_stock") == {}


def test_pieces_drawn_from_the_stock_do_not_return_as_the_new_size():
    shop = resized(issued(edited(factory(), "parts", 0, initial_stock=2)))
    assert (to_plan(shop), counts(shop, "parts", "initial_stock")) == ({"P1": 6}, {})


@pytest.mark.parametrize(("rotate", "open_again"), [(True, {}), (False, {"P1": 6})])
def test_swapped_sides_are_the_same_piece_only_if_it_may_turn(rotate, open_again):
    shop = edited(issued(factory()), "parts", 0, length=900, width=1300, rotate=rotate)
    assert to_plan(shop) == open_again


def test_a_thicker_band_resizes_a_part_that_is_typed_at_its_finished_size():
    shop = factory(finished_sizes=True) | {"bands": [{"id": "B", "thickness": 1}]}
    shop = issued(edited(shop, "parts", 1, band_width_1="B"))
    assert to_plan(shop) == {}
    assert to_plan(edited(shop, "bands", 0, thickness=2)) == {"P2": 3}


def test_a_work_order_of_format_2_knows_its_sizes_too():
    shop = issued(factory())
    record = {key: value for key, value in shop["work"][0].items() if key != "sizes"}
    shop = shop | {"work": [record | {"check": checksum(record)}]}
    assert (to_plan(shop), to_plan(resized(shop))) == ({}, {"P1": 6})


@pytest.mark.parametrize("seed", range(10))
def test_the_ledger_that_is_kept_up_agrees_with_a_fresh_one(seed):
    rng, shop = random.Random(seed), issued(factory(5))
    for _step in range(12):
        if rng.random() < 0.4:
            shop = resized(shop, rng.randrange(2), rng.choice([900, 1250, 1300]))
        elif last(shop).state == "issued":
            shop = cut(shop, rng.randint(1, last(shop).cycles))
        elif to_plan(shop):
            shop = issued(shop)
        kept, fresh = ledger_of(shop), Ledger(shop)
        assert kept.balances == fresh.balances
        assert [line.open for line in kept.lines.values()] == [
            line.open for line in fresh.lines.values()
        ]
