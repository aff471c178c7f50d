"""Deliveries that come and stock that is counted. Nothing is counted twice, whoever enters it."""

import datetime

import pytest

from moveleira_gui.clock import present
from moveleira_gui.files.opened_file import OpenedFile, ProjectGoneError, update
from moveleira_gui.files.project_file import decode, encode, read_document, write_document
from moveleira_gui.files.references import renamed, without_rows
from moveleira_gui.shop.errors import InputError
from moveleira_gui.shop.plan.deliveries import on_their_way, overdue_words
from moveleira_gui.shop.work import booking, receiving
from moveleira_gui.shop.work.ledger import ledger_of
from moveleira_gui.shop.work.merging import merge
from moveleira_gui.shop.work.open_work import read_open
from moveleira_gui.shop.work.stocktaking import with_counts, with_expected
from tests.journals import banded, cancelled, counts, cut, edited, factory, issued, last

LORRY = {"stock": "S1", "quantity": 400, "due": "2024-01-10", "reference": "PC-88"}


def at(hour):
    return present().replace(hour=hour)


def expecting(*rows, sheets=40):
    return factory(sheets=sheets) | {"deliveries": list(rows or [LORRY])}


def received(shop, count=None, hour=9, row=0):
    ledger = ledger_of(shop)
    line = list(ledger.deliveries)[row]
    return receiving.recorded(shop, receiving.receipt_of(ledger, line, count, at(hour)))


def taken_back(shop, place=-1):
    ledger = ledger_of(shop)
    ids = receiving.same_lorry(ledger, receiving.received(ledger)[place])
    return receiving.recorded(shop, receiving.taking_back(ids, at(23)))


def booked(shop, cycle, hour):
    return booking.book(shop, booking.cutting(last(shop), [cycle]), at(hour))


def counted(shop, count, hour, **more):
    return with_counts(shop, "stock", {"S1": count}, at(hour), **more)


def exported(shop, count, to_come, hour=7):
    rows = [LORRY | {"quantity": to_come}] if to_come else []
    return with_expected(counted(shop, count, hour), rows, ["S1"], at(hour))


def state(shop):
    """The sheets that are held, and those still to come of each delivery."""
    return next(iter(counts(shop).values())), [row["quantity"] for row in shop["deliveries"]]


def test_a_delivery_comes_in_parts_and_each_can_be_taken_back():
    part = received(expecting(), 150)
    whole = received(part, hour=10)
    assert (state(part), state(whole), whole["format"]) == ((190, [250]), (440, []), 3)
    assert state(taken_back(whole, 0)) == (290, [150])
    again = taken_back(taken_back(whole))
    assert state(again) == (40, [400]) and LORRY.items() <= again["deliveries"][0].items()
    assert state(taken_back(more := received(again, 410))) == (40, [400])
    assert state(more) == (450, [])


def test_two_equal_deliveries_are_received_one_by_one():
    first = received(expecting(LORRY, LORRY))
    assert (state(first), state(received(first))) == ((440, [400]), (840, []))


@pytest.mark.parametrize("mine, theirs, held", [(None, None, 440), (100, None, 440), (60, 60, 100)])
def test_two_people_who_receive_one_lorry_count_it_once(mine, theirs, held):
    base = expecting()
    joined, clashes = merge(base, received(base, mine), received(base, theirs, hour=10))
    assert (counts(joined)["S1"], clashes) == (held, False)
    assert sum(state(joined)[1]) == 440 - held
    assert state(taken_back(joined, 0)) == (40, [400])


def test_a_receipt_survives_a_new_date_given_elsewhere():
    base = expecting()
    later = receiving.postponed(base, *ledger_of(base).deliveries, datetime.date(2024, 1, 12))
    joined, clashes = merge(base, later, received(base, 100))
    assert (state(joined), joined["deliveries"][0]["due"]) == ((140, [300]), "2024-01-12")
    assert not clashes


def test_receipts_reach_a_file_with_no_work_orders_and_no_other_project(tmp_path):
    write_document(base := expecting() | {"name": "March"}, path := tmp_path / "shop.json")
    file = OpenedFile(path)
    file.open()
    update(path, lambda shop: received(shop, 100))
    file.exchange(mine := received(edited(base, "stock", 0, cost=1), 150))
    assert (state(read_document(path)), read_document(path)["stock"][0]["cost"]) == (
        (190, [250]),
        200,
    )
    write_document(base, path)  # a sync program puts an older copy back
    assert file.exchange(mine) and state(read_document(path)) == (190, [250])
    write_document(other := factory() | {"name": "April"}, path)
    with pytest.raises(ProjectGoneError):
        file.exchange(mine)
    assert read_document(path) == other


def test_a_file_without_settled_counts_no_receipt_twice():
    shop = received(expecting(), 100)
    stored = decode(encode({key: value for key, value in shop.items() if key != "settled"}))
    assert state(received(stored, 50)) == (190, [250])


@pytest.mark.parametrize("count", [90, 100, 0])
def test_a_count_holds_all_that_was_cut_before_it(count):
    shop = counted(issued(factory()), count, 10)
    late = booked(shop, 1, hour=9)
    assert counts(late)["S1"] == count
    undone = booking.book(late, booking.taking_back(late, last(late), [1]), at(11))
    assert counts(undone)["S1"] == count
    assert counts(booked(late, 2, hour=11))["S1"] == max(count - 1, 0)


def test_a_count_of_nothing_ends_an_overdraft():
    shop = counted(booked(issued(expecting(sheets=1)), 1, hour=8), 0, 9)
    assert state(received(shop, hour=10)) == (400, [])


def test_a_count_holds_what_came_before_it_even_at_the_same_moment():
    assert state(received(counted(expecting(), 440, 10), hour=9)) == (440, [])
    same = counted(received(expecting(), 100, hour=9), 135, 9)
    assert (state(taken_back(same)), state(received(same, hour=9))) == ((135, [400]), (435, []))


def test_what_is_dated_after_a_count_moves_it_unless_the_count_is_the_latest():
    shop = booked(issued(factory()), 1, hour=11)
    assert counts(counted(shop, 90, 10))["S1"] == 88
    assert counts(counted(shop, 90, 10, is_latest=True))["S1"] == 90


def test_a_count_meets_the_bookings_and_counts_of_others():
    base = issued(factory())
    theirs = booked(booked(base, 1, hour=9), 2, hour=11)
    for sides in (
        (counted(base, 100, 10), theirs),
        (counted(base, 70, 8), counted(theirs, 100, 10)),
    ):
        for mine, other in (sides, sides[::-1]):
            joined, clashes = merge(base, mine, other)
            assert (counts(joined)["S1"], clashes) == (99, False)


@pytest.mark.parametrize("to_come", [0, 300])
@pytest.mark.parametrize("hour", [None, 6, 8])
def test_a_lorry_inside_the_exported_count_is_not_counted_again(hour, to_come):
    base, expected = expecting(), (440 - to_come, [to_come] if to_come else [])
    by_hand = received(base, 400 - to_come, hour) if hour else base
    read = exported(base, 440 - to_come, to_come)
    assert state(exported(by_hand, 440 - to_come, to_come)) == expected
    assert state(exported(read, 440 - to_come, to_come, hour=12)) == expected
    for sides in ((by_hand, read), (read, by_hand)):
        joined, clashes = merge(base, *sides)
        assert (state(joined), clashes) == (expected, False)


def test_a_lorry_that_comes_after_the_export_is_counted():
    assert state(exported(received(expecting(), hour=9), 38, 400)) == (438, [])
    assert state(received(exported(expecting(), 140, 300), hour=9)) == (440, [])


def test_a_receipt_that_is_taken_back_after_an_export_is_awaited_again():
    shop = taken_back(exported(received(expecting(), 100, hour=6), 440, 0))
    assert state(shop) == (440, [100]) and read_open(shop, present()).deliveries


def test_an_export_moves_its_own_deliveries_and_leaves_the_others():
    band = {"stock": "Oak", "quantity": 500, "due": "2024-01-09"}
    shop = banded(expecting(LORRY, band), 0)
    new = [{"stock": "S1", "quantity": 450, "due": "2024-01-11"}, LORRY | {"reference": "PC-9"}]
    moved, kept, added = with_expected(shop, new, ["S1"], at(7))["deliveries"]
    assert (kept, added) == (band, new[1])
    assert moved == LORRY | new[0] | {"line": next(iter(ledger_of(shop).deliveries))}
    stale = with_expected(shop, [LORRY | {"due": "2024-01-05"}], ["S1"], at(7))
    assert stale["deliveries"] == shop["deliveries"]


def test_issued_work_uses_up_the_earliest_deliveries_that_are_not_overdue():
    dues = ("2024-01-12", "2024-01-05", "2024-01-09")
    shop = issued(expecting(*(LORRY | {"quantity": 3, "due": due} for due in dues), sheets=1))
    project = read_open(shop, present())  # the work takes five sheets
    assert [(d.row, d.quantity) for d in project.deliveries] == [(0, 2), (1, 3)]
    assert project.stock["S1"].quantity == 0
    assert "3 of S1 on Jan 5, 2024 (PC-88)" in overdue_words(project)
    assert on_their_way(read_open(cancelled(shop), present())).endswith(
        "3 of S1 on Jan 9, 2024 (PC-88); 3 of S1 on Jan 12, 2024 (PC-88)."
    )


def test_issued_work_that_waits_for_a_lorry_is_finished_after_it():
    shop = edited(expecting(sheets=1), "orders", 0, due="2024-01-09")
    shop["saw"] = shop["saw"] | {"cycle_minutes": 10}
    backlog = read_open(issued(shop), present()).backlog
    assert (list(backlog.late.values()), backlog.finishes[0]) == ([False], 3 * 480 + 30)
    assert not read_open(received(issued(shop)), present()).backlog.late


def test_edge_band_is_reserved_used_counted_and_delivered():
    shop = issued(banded(expecting(LORRY | {"stock": "Oak", "quantity": 50}), 10))
    assert read_open(shop, present()).bands["Oak"].quantity == 2.2  # six pieces of 1.3 m
    shop = cut(shop, 1)
    assert counts(shop, "bands") == {"Oak": 4.8}
    assert read_open(cancelled(shop), present()).bands["Oak"].quantity == 4.8
    shop = received(with_counts(shop, "bands", {"Oak": 1.5}, at(8)))
    assert counts(booked(shop, 2, hour=10), "bands") == {"Oak": 48.9}


@pytest.mark.parametrize("table, code", [("stock", "S1"), ("bands", "Oak")])
def test_deliveries_receipts_and_counts_follow_a_renamed_or_deleted_stock(table, code):
    shop = issued(banded(expecting(LORRY | {"stock": code}, LORRY | {"stock": code}), 40))
    shop = received(with_counts(shop, table, {code: 50}, at(8)))
    for old, new in ((code, "White"), ("White", "Snow")):
        shop = renamed(edited(shop, table, 0, id=new), table, {old: new})
    shop = taken_back(booked(shop, 1, hour=7))
    assert counts(shop, table)["Snow"] == 50
    assert [(row["stock"], row["quantity"]) for row in shop["deliveries"]] == [("Snow", 400)] * 2
    assert without_rows(shop, table, {0})["deliveries"] == []


@pytest.mark.parametrize(
    "change, words",
    [
        ({"stock": "S9"}, r"Deliveries, row 1 \(S9\), Stock or band: “S9” is not in Stock"),
        ({"due": None}, r"Deliveries, row 1 \(S1\), Expected on: is missing"),
    ],
)
def test_a_wrong_delivery_is_named(change, words):
    with pytest.raises(InputError, match=words):
        read_open(expecting(LORRY | change), present())


@pytest.mark.parametrize("receipts", [7, [7], [{"id": "a"}], [{"id": "a", "takes_back": 3}]])
def test_damaged_receipts_stop_all_planning(receipts):
    with pytest.raises(InputError, match="“receipts” is damaged"):
        read_open(expecting() | {"receipts": receipts}, present())
