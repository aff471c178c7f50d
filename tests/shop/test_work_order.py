from collections import Counter
from dataclasses import replace

import pytest

from moveleira_gui.shop.errors import VerificationError
from moveleira_gui.shop.plan.labels import label_count, labels_of
from moveleira_gui.shop.plan.purchases import purchase_list
from moveleira_gui.shop.plan.work_order import Cycle, Kept, Share, destination, for_sequence
from moveleira_gui.shop.project.nouns import Backlog
from moveleira_gui.shop.project.validation import read_project
from moveleira_gui.shop.sheet.banding import band_metres, banded_edges
from tests.layouts import in_strips, random_work, work_of
from tests.shops import document, shop


def stacked(**more):
    shop = document([(1000, 900, 15)], material={"thickness": 15}, height=60, surplus=True)
    return read_project(shop | more)


def test_pieces_go_to_the_orders_in_turn_and_the_rest_to_the_stock():
    orders = [{"item": "P1", "quantity": 15, "reference": "7", "customer": "Ana"}]
    project = stacked(orders=[*orders, {"item": "P1", "quantity": 4}])
    [run] = work_of(project, in_strips(project, [["P1", "P1"]], 10)).runs
    assert run.stacks == (4, 4, 2)
    told = [(destination(project, share), share.quantity) for share in run.shares]
    assert told == [("7 · Ana", 15), ("This job", 4), ("For stock", 1)]


def test_the_code_follows_the_plan_and_its_inputs_but_not_its_name():
    project = stacked()
    pattern = in_strips(project, [["P1", "P1"]], 8)
    code = work_of(project, pattern).code
    assert work_of(stacked(name="Another"), pattern).code == code
    assert work_of(project, replace(pattern, count=9)).code != code
    assert work_of(stacked(orders=[]), pattern).code != code
    assert work_of(replace(project, backlog=Backlog(issued=1)), pattern).code != code


def test_a_sequence_keeps_its_order_and_joins_only_running_repeats():
    project = stacked()
    two, one = in_strips(project, [["P1", "P1"]], 2), in_strips(project, [["P1"]], 3)
    cycles = [Cycle(pattern, (Share("P1", 3, 0),)) for pattern in (two, two, one, two)]
    work = for_sequence(project, cycles)
    assert [run.stacks for run in work.runs] == [(2, 2), (3,), (2,)]
    assert work.runs[0].shares == (Share("P1", 6, 0), Share("P1", 2))
    assert work.cycles == 4


def test_a_sequence_is_verified():
    project = shop([(1000, 900, 2)], [(2750, 1830, 1, 1)])
    with pytest.raises(VerificationError):
        for_sequence(project, [Cycle(in_strips(project, [["P1"]]), ())] * 2)


@pytest.mark.parametrize(
    ("finished", "cut", "metres"), [(True, (999, 498), 25), (False, (1000, 500), 25.04)]
)
def test_bands_are_deducted_once_and_cover_the_finished_edges(finished, cut, metres):
    shop = document([(1000, 500, 10)], [(2750, 1830, 200, 7)], finished_sizes=finished)
    shop["bands"] = [{"id": "Oak", "thickness": 1, "cost": 2}, {"id": "Unused"}]
    shop["parts"][0] |= dict.fromkeys(("band_length_1", "band_length_2", "band_width_1"), "Oak")
    project = read_project(shop)
    part, work = project.parts["P1"], work_of(project, in_strips(project, [["P1", "P1"]], 5))
    assert (part.length / 1000, part.width / 1000) == cut
    assert banded_edges(part) == "C1 C2 L1: Oak"
    assert band_metres(project, work.patterns) == {"Oak": pytest.approx(metres)}
    assert [(p.what, p.quantity, p.cost, p.held) for p in purchase_list(work)] == [
        ("M", 5, 1000, 7),
        ("Oak", pytest.approx(metres), pytest.approx(2 * metres), None),
    ]


@pytest.mark.parametrize("per_pile", [False, True])
@pytest.mark.parametrize("seed", range(5))
def test_labels_stand_for_every_piece_and_offcut_once(seed, per_pile):
    work = random_work(seed)
    [run] = work.runs
    labels, counted = list(labels_of(work, per_pile)), Counter()
    for label in labels:
        counted[label.what] += label.quantity
    assert counted == {what: what.quantity for what in (*run.shares, *run.offcuts)}
    assert len(labels) == label_count(work, per_pile)


def test_labels_come_as_the_pieces_leave_the_saw():
    material = {"thickness": 15, "offcut": {"length": 900, "width": 900}}
    project = shop([(1500, 400, 6), (1000, 400, 6)], material=material, height=30)
    work = work_of(project, in_strips(project, [["P1", "P2"]] * 2, 3))
    names = ["R" if isinstance(x.what, Kept) else x.what.part for x in labels_of(work, False)]
    assert " ".join(names) == "R R P1 P1 P1 P1 P2 P2 P2 P2 R P1 P1 P2 P2"
