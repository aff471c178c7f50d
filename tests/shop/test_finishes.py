"""A model that is typed once, and ordered in several finishes."""

from dataclasses import replace

import pytest

from moveleira_gui.shop.project.catalogue import Catalogue
from moveleira_gui.shop.project.demand import order_needs, part_demand, uncuttable
from moveleira_gui.shop.project.horizon_edits import with_totals
from moveleira_gui.shop.project.schema import to_document
from moveleira_gui.shop.project.validation import find_problems, read_project
from tests.colours import wardrobes


def places(document):
    return [(p.section, p.row, p.field) for p in find_problems(document)]


def test_each_order_asks_for_the_parts_of_its_finish():
    project = read_project(wardrobes())
    items = ["wardrobe@OW", "wardrobe@red", "side@oak", "back", "wardrobe"]
    assert [order.item for order in project.orders] == items
    typed = {"side": 6, "door": 6, "rail": 24, "back": 7}
    assert part_demand(project) == typed | {"side@oak": 7, "door@white": 6, "rail@oak": 24}
    assert project.products["wardrobe@OW"].label == "Wardrobe, Oak and white"
    assert project.products["wardrobe@OW"].contents["drawer@OW"] == 2


def test_a_part_takes_the_board_the_band_and_the_grain_of_its_colour():
    parts = read_project(wardrobes()).parts
    oak, white = parts["side@oak"], parts["side"]
    assert (oak.label, oak.material, oak.band_length_1) == ("Side, oak", "MDP oak", "edge oak")
    assert (oak.width, oak.rotate, white.width, white.rotate) == (508_000, False, 509_000, True)


def test_the_document_comes_back_as_it_was_typed():
    document = wardrobes() | {"variants": [{"id": "side@oak", "initial_stock": 2}]}
    document["parts"][2]["rotate"] = True  # white would turn anyway, but oak would not
    project = read_project(document)
    assert project.parts["rail@oak"].rotate
    assert to_document(project) == document


def test_a_project_that_is_cut_down_to_its_variants_still_reads():
    project = read_project(wardrobes())
    own = replace(project, parts={"side@oak": project.parts["side@oak"]}, products={})
    again = read_project(to_document(replace(own, orders=project.orders[2:3])))
    assert again.parts["side@oak"] == replace(project.parts["side@oak"], base="")
    assert part_demand(again) == {"side@oak": 1}


def test_stock_counts_only_for_its_own_colour():
    document = wardrobes()
    document["orders"][1:] = []
    document["parts"][0]["initial_stock"] = document["products"][1]["initial_stock"] = 50
    held = {"wardrobe@OW": 1, "drawer@OW": 3, "side@oak": 1, "side@white": 9}
    document["variants"] = [{"id": code, "initial_stock": n} for code, n in held.items()]
    [needs], [drawn] = order_needs(read_project(document))
    assert needs == {"side@oak": 3, "door@white": 4, "back": 2, "rail@oak": 4}
    assert drawn == {"wardrobe@OW": 1, "drawer@OW": 3, "side@oak": 1}


def test_the_catalogue_knows_variants_that_no_order_names():
    document = wardrobes() | {"orders": []}
    catalogue = Catalogue(document)
    assert catalogue.item_of({"item": "wardrobe", "finish": "OW"}) == "wardrobe@OW"
    assert catalogue.item_of({"item": "wardrobe", "finish": "gone"}) is None
    assert catalogue.recipes["drawer@OW"] == {"rail@oak": 4}
    assert catalogue.shapes["side@oak"][:3] == (2_100_000, 508_000, False)
    assert "drawer@gone" not in catalogue.recipes and "shelf@oak" not in catalogue.shapes
    assert catalogue.recipes == Catalogue(document).recipes
    assert catalogue.recipes != Catalogue(document | {"finishes": [{"id": "OW"}]}).recipes


def test_a_stored_pattern_may_name_a_variant_that_is_not_ordered():
    pattern = {"stock": "SO", "pieces": [{"part": "door@oak"}, {"part": "door@pink"}]}
    parts = read_project(wardrobes() | {"library": [pattern]}).parts
    assert parts["door@oak"].material == "MDP oak" and "door@pink" not in parts


def test_a_missing_board_or_band_is_named_once():
    document = wardrobes()
    document["finishes"][0]["colours"]["body"] = "walnut"
    board, band = find_problems(document)
    assert places(document) == [("orders", 0, "finish")] * 2
    assert "“MDP” in walnut" in board.cause and "“edge” in walnut" in band.cause


def test_a_band_of_no_colour_suits_every_finish():
    document = wardrobes()
    document["bands"] = [{"id": "edge white"}]
    assert read_project(document).parts["side@oak"].band_length_1 == "edge white"
    document["bands"] = [{"id": "edge white", "colour": "white"}]
    assert places(document) == [("orders", 0, "finish")]


@pytest.mark.parametrize(
    ("table", "row", "place"),
    [
        ("materials", {"id": "X", "board": "MDP", "colour": "oak"}, ("materials", 3, "colour")),
        ("materials", {"id": "X", "board": "MDP", "thickness": 18}, ("materials", 3, "thickness")),
        ("materials", {"id": "X", "board": "MDP", "kind": "bar"}, ("materials", 3, "kind")),
        ("materials", {"id": "X", "board": "MDP oak"}, ("materials", 3, "board")),
        ("finishes", {"id": "X", "colours": ["oak"]}, ("finishes", 2, "colours")),
        ("orders", {"item": "side", "quantity": 1, "finish": "X"}, ("orders", 5, "finish")),
        ("products", {"id": "drawer@OW"}, ("orders", 0, "finish")),
        ("variants", {"id": "side"}, ("variants", 0, "id")),
        ("variants", {"id": "rail@pink"}, ("variants", 0, "id")),
    ],
)
def test_a_mistake_in_the_colours_is_pointed_at(table, row, place):
    document = wardrobes()
    document.setdefault(table, []).append(row)
    assert places(document) == [place]


def test_a_variant_that_fits_only_against_its_grain_points_at_its_typed_row():
    document = wardrobes()
    document["parts"][2] |= {"length": 120, "width": 2000}
    project = read_project(document)
    [problem] = uncuttable(project, part_demand(project))
    assert problem.row == 2 and "rail, oak" in problem.place and "grain" in problem.cause


def test_a_larger_total_is_ordered_in_a_finish_that_was_ordered():
    orders = [{"item": "W", "quantity": 2, "finish": finish} for finish in ("oak", "white")]
    edited = with_totals(orders, {("W", 1): [0, 1]}, {("W", 1): 7})
    assert [(row["finish"], row["quantity"]) for row in edited] == [("oak", 2), ("white", 5)]
