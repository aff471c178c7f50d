import copy
import random

import pytest

from moveleira_gui.files.example import example_path
from moveleira_gui.files.project_file import read_document
from moveleira_gui.i18n import set_language
from moveleira_gui.shop.errors import InputError
from moveleira_gui.shop.project.schema import SECTIONS, SETTINGS, format_of, to_document
from moveleira_gui.shop.project.validation import find_problems, read_project, unknown_fields
from tests.shops import document, shop


def small(**saw):
    return document([(600, 400, 3), (500, 300, 2)], material={"thickness": 15}, **saw)


def test_absent_fields_take_their_stated_meaning():
    project = shop([(600, 400, 3)])
    saw, sheet = project.saw, project.stock["S1"]
    assert (saw.kerf, saw.trim, saw.patterns, saw.surplus) == (0, 0, "3-stage", False)
    assert (sheet.cost, sheet.quantity, project.stack("M")) == (1, None, 1)
    assert project.parts["P1"].rotate
    assert (project.orders[0].period, project.orders[0].due) == (1, None)
    assert project.horizon.loss_rate == 0.17


@pytest.mark.parametrize(
    ("height", "thickness", "stack"), [(60, 15, 4), (60, 18, 3), (8.1, 2.7, 3)]
)
def test_a_stack_is_the_height_over_the_thickness_exactly(height, thickness, stack):
    project = shop([(1, 1, 1)], height=height, material={"thickness": thickness})
    assert project.stack("M") == stack


@pytest.mark.parametrize(
    ("section", "field", "value", "cause"),
    [
        ("parts", "length", -600, "not between"),
        ("parts", "length", 0, "not between"),
        ("parts", "length", 1e12, "not between"),
        ("parts", "length", float("nan"), "not a number"),
        ("parts", "length", True, "not a number"),
        ("parts", "length", "600", "not a number"),
        ("parts", "width", None, "missing"),
        ("parts", "rotate", "no", "neither"),
        ("parts", "material", "Pine", "“Pine” is not in Materials"),
        ("parts", "band_length_1", "Red", "“Red” is not in Edge bands"),
        ("orders", "quantity", 2.5, "whole"),
        ("orders", "quantity", 10**12, "not between"),
        ("orders", "item", "P9", "“P9” is not in Products / Parts"),
        ("orders", "period", 0, "not between"),
        ("orders", "due", "2027-02-30", "not a date"),
        ("materials", "kind", "Bar", "not one of: panel, bar"),
        ("stock", "cost", -1, "not between"),
        ("materials", "thickness", 61, "thicker than the saw's height of 60"),
    ],
)
def test_a_wrong_value_is_marked_in_its_own_cell(section, field, value, cause):
    draft = small(height=60)
    draft[section][0][field] = value
    (problem,) = find_problems(draft)
    assert (problem.section, problem.row, problem.field) == (section, 0, field)
    assert cause in problem.cause


def test_all_mistakes_are_listed_at_once_in_the_users_language():
    draft = small(kerf=-1)
    draft["parts"][1]["length"] = "x"
    set_language("pt")
    with pytest.raises(InputError) as caught:
        read_project(draft)
    first, second = str(caught.value).splitlines()
    assert first.startswith("Serra, ")
    assert second == "Peças, linha 2 (P2), Comprimento: “x” não é um número"


def test_products_and_parts_share_one_set_of_ids():
    (problem,) = find_problems(small() | {"products": [{"id": "P1", "parts": {"P2": 1}}]})
    assert (problem.section, problem.cause) == ("products", "the code “P1” is used twice")


def test_a_misspelt_kind_is_one_mistake_and_not_one_for_each_bar():
    draft = document([(600, None, 1)], [(6000, None)], material={"kind": "Bar"})
    assert [problem.field for problem in find_problems(draft)] == ["kind"]


def test_a_bar_has_no_width():
    draft = document([(600, 40, 1)], [(6000, None)])
    assert [problem.cause for problem in find_problems(draft)] == ["a bar has no width"]


def test_bands_are_deducted_once_however_often_the_project_is_saved():
    draft = small(finished_sizes=True) | {"bands": [{"id": "B", "thickness": 1}]}
    draft["parts"][0] |= {"band_length_1": "B", "band_length_2": "B", "band_width_1": "B"}
    part = read_project(to_document(read_project(draft))).parts["P1"]
    assert (part.length, part.width) == (599_000, 398_000)


def test_misspelt_fields_are_found():
    assert unknown_fields(small(kref=4) | {"order": []}) == ["order", "saw.kref"]


def test_any_value_in_any_field_gives_a_project_or_a_refusal():
    example, draw = read_document(example_path()), random.Random(1)
    delivery = {"stock": example["stock"][0]["id"], "quantity": 5, "due": "2027-03-03"}
    example |= {"orders": example["orders"][:3], "deliveries": [delivery]}
    example.setdefault("finishes", [{"id": "OW", "colours": {"body": "oak"}}])
    example.setdefault("variants", [{"id": f"{example['products'][0]['id']}@OW"}])
    example["variants"][0]["initial_stock"] = 2
    odd = [None, "", "x", "\ud800", -1, 0, 0.5, 1e308, 10**400, True, [], [[]], [1], {}, {"a": {}}]
    for name, section in SECTIONS.items():
        for field in section.fields:
            for value in draw.sample(odd, 8):
                draft = example | {name: copy.deepcopy(example[name])}
                field.put(draft[name] if name in SETTINGS else draft[name][0], value)
                try:
                    project = read_project(draft)
                except InputError as error:
                    assert error.problems and str(error).encode()
                else:
                    assert read_project(to_document(project)) == project


def test_a_date_too_far_ahead_is_refused_for_its_year():
    draft = document([(600, 400, 1)])
    draft["orders"][0]["due"] = "2207-03-01"
    [problem] = find_problems(draft)
    assert problem.cause == "the year of “2207-03-01” is not between 1990 and 2200"


@pytest.mark.parametrize(
    ("grain", "stated", "turns"),
    [(True, {}, False), (True, {"rotate": True}, True), (False, {}, True)],
)
def test_a_part_follows_its_materials_grain_unless_it_states_its_own(grain, stated, turns):
    draft = document([(600, 400, 1)], material={"grain": grain})
    draft["parts"][0] |= stated
    project = read_project(draft)
    assert project.parts["P1"].rotate is turns
    assert read_project(to_document(project)) == project and format_of(draft) == 3
