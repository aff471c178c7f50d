"""The project goes to a workbook and comes back with nothing lost."""

import random
from pathlib import Path

import pytest
from openpyxl import load_workbook

from moveleira_gui.clock import present
from moveleira_gui.files.cells import parse_choice
from moveleira_gui.files.example import example_path
from moveleira_gui.files.project_file import read_document
from moveleira_gui.files.workbooks.project import write_project_workbook, write_template
from moveleira_gui.i18n import set_language
from moveleira_gui.shop.project.families import FAMILIES
from moveleira_gui.shop.project.schema import RECORDS, SETTINGS, format_of
from moveleira_gui.shop.project.validation import read_project
from moveleira_gui.shop.work.open_work import read_open
from tests.lists import doubts, pieces, project_of, read
from tests.shops import document

FIXTURES = Path(__file__).parents[1] / "fixtures"
NAMES = ["=1+1", "007", "1.000", "a; b: 2", " pad ", "Total", "TRUE", "#REF!", "x\ny", "_x0041_"]
NAMES += ["2027-03-05", "<b>&", "ç漢😀", "'q", "tab\t\x07\r", "-", "Sim"]


def made_up(chance):
    def some(**fields):
        return {key: value for key, value in fields.items() if chance.random() < 0.6}

    def size(least=1, most=2000):
        return round(chance.uniform(least, most), chance.randint(0, 3))

    def amount():
        return chance.choice([chance.random() * 1000, size(), 0, 2.125, 1e-7])

    def moment():
        return "2027-03-05" + chance.choice(["", "T00:00:00", "T14:30:00", "T07:05:09"])

    def held():
        floors = [amount() for _ in range(chance.randint(1, 3))]
        return some(
            name=chance.choice(NAMES), initial_stock=4, holding_cost=amount(), safety_stock=floors
        )

    panel, bar, band, product, *parts = chance.sample(NAMES, 7)
    rule = {"length": size()} | some(width=size(), limit=2)
    return {
        "format": 1,
        "name": chance.choice(NAMES),
        "saw": some(
            height=60,
            kerf=size(0, 5),
            surplus=True,
            patterns=chance.choice(list(FAMILIES)),
            cycle_cost=amount(),
        ),
        "horizon": some(capacity=[amount() for _ in range(chance.randint(1, 4))], loss_rate=0.125),
        "calendar": some(
            start=moment(),
            days=chance.choice([[6], [1, 2, 7]]),
            shifts=["07:30-12:00", "13:00-24:00"],
            holidays=["2027-01-02", "2027-12-25"][: chance.randint(1, 2)],
        ),
        "materials": [
            {"id": panel} | some(thickness=size(1, 30), offcut=rule),
            {"id": bar, "kind": "bar"},
        ],
        "stock": [
            {"id": panel, "material": panel, "length": 2750, "width": size()}
            | some(cost=amount(), quantity=0),
            {"id": bar, "material": bar, "length": size()} | some(offcut=True),
        ],
        "bands": [{"id": band} | some(thickness=0.45, cost=amount())],
        "parts": [
            {"id": part, "material": panel, "length": size(), "width": size()}
            | some(rotate=False, band_width_2=band, room=chance.choice(NAMES), minutes=amount())
            | held()
            for part in parts
        ],
        "products": [
            {"id": product, "parts": {part: chance.randint(0, 3) for part in parts}} | held()
        ],
        "orders": [
            {"item": item, "quantity": chance.randint(0, 5000)}
            | some(due=chance.choice([moment(), amount()]), priority="urgent", period=2, penalty=0)
            for item in (product, *parts)
        ],
        "history": [{"note": "a b _x0041_ é" * chance.choice([1, 3000])}],
    }


@pytest.mark.parametrize("seed", range(12))
def test_any_project_comes_back_the_same_in_either_language(tmp_path, seed):
    chance, path = random.Random(seed), tmp_path / "project.xlsx"
    original = made_up(chance)
    set_language(["pt", "en"][seed % 2])
    write_project_workbook(path, original)
    set_language(chance.choice(["pt", "en"]))
    assert project_of(read(path)) == read_project(original)


def test_the_example_comes_back_with_nothing_to_warn_of(tmp_path):
    example = read_document(example_path())
    write_project_workbook(tmp_path / "a.xlsx", example)
    reading = read(tmp_path / "a.xlsx")
    assert project_of(reading) == read_project(example)
    assert not reading.warnings and not reading.questions


def test_a_workbook_of_the_first_release_is_still_read():
    """Sheets and columns are known by their labels, so rewording one would break old files."""
    reading = read(FIXTURES / "projeto.xlsx")
    assert project_of(reading) == read_project(made_up(random.Random(7)))
    assert not reading.questions


def edited(path, sheet, **cells):
    write_project_workbook(path, document([(700, 400, 2)]))
    book = load_workbook(path)
    for cell, value in cells.items():
        book[sheet][cell] = value
    book.save(path)
    return path


def test_what_is_typed_in_excel_is_imported(tmp_path):
    set_language("pt")
    path = edited(tmp_path / "a.xlsx", "Peças", B2="Porta", D2="1.200,5", E2="45 cm")
    set_language("en")
    assert pieces(read(path)) == [("Porta", 1200.5, 450, 2)]


def test_every_mistake_is_reported_at_its_cell(tmp_path):
    reading = read(edited(tmp_path / "a.xlsx", "Parts", C2="Oak", D2="long", Z2="a note"))
    assert sorted(map(str, reading.problems)) == [
        "a.xlsx, sheet “Parts”, row 2, column C (Material): “Oak” is not in Materials",
        "a.xlsx, sheet “Parts”, row 2, column D (Length (mm)): “long” is not a length",
    ]
    assert "column Z" in reading.notes[0]


def test_a_workbook_added_to_a_project_joins_its_orders(tmp_path):
    path = edited(tmp_path / "a.xlsx", "Parts")
    reading = read(path, document([(700, 400, 1), (300, 200, 1)]))
    assert pieces(reading) == [("P1", 700, 400, 3), ("P2", 300, 200, 1)]


@pytest.mark.parametrize("language", ["pt", "en"])
def test_the_template_has_notes_lists_and_an_example_that_is_pointed_out(tmp_path, language):
    set_language(language)
    write_template(tmp_path / "a.xlsx")
    notes, orders, _products, _bill, *others = load_workbook(tmp_path / "a.xlsx").worksheets
    assert notes.max_row > 10
    assert orders.max_row == 2
    assert len(orders.data_validations.dataValidation) == 4  # item, priority, hold and finish
    assert sum(len(sheet.data_validations.dataValidation) for sheet in others) > 10
    assert doubts(tmp_path / "a.xlsx") == ["example"]
    assert pieces(read(tmp_path / "a.xlsx")) == []
    kept = read(tmp_path / "a.xlsx", answers={"example": "read"})
    assert [piece[1:] for piece in pieces(kept)] == [(720, 550, 20)]


@pytest.mark.parametrize("language", ["pt", "en"])
def test_every_choice_of_a_drop_down_list_can_be_read(tmp_path, language):
    set_language(language)
    write_template(tmp_path / "a.xlsx")
    sheets = load_workbook(tmp_path / "a.xlsx").worksheets
    rules = [rule.formula1 for sheet in sheets for rule in sheet.data_validations.dataValidation]
    assert max(map(len, rules)) <= 255  # Excel's limit
    (families,) = [rule.strip('"').split(",") for rule in rules if rule.count(",") > 5]
    kind = SETTINGS["saw"].by_name["patterns"].kind
    assert [parse_choice(kind, label) for label in families] == list(FAMILIES)


def test_a_setting_is_read_under_its_released_portuguese_name(tmp_path):
    set_language("pt")
    write_project_workbook(tmp_path / "a.xlsx", document([(700, 400, 1)], height=75))
    book = load_workbook(tmp_path / "a.xlsx")
    (cell,) = (
        row[0] for sheet in book for row in sheet.rows if "Altura de" in str(row[0].value)[:9]
    )
    cell.value = "Altura da serra (mm)"
    book.save(tmp_path / "a.xlsx")
    assert read(tmp_path / "a.xlsx").document["saw"]["height"] == 75


def assert_same_work(one, other):
    assert one["work"]
    assert [one.get(name) for name in RECORDS] == [other.get(name) for name in RECORDS]
    assert read_open(one, present()) == read_open(other, present())


def test_a_workbook_with_its_records_on_a_hidden_sheet_opens_whole():
    reading = read(FIXTURES / "format-2-week.xlsx", takes_likely=False)
    assert_same_work(reading.document, read_document(FIXTURES / "format-2-week.moveleira"))


@pytest.mark.parametrize("language", ["pt", "en"])
def test_the_records_are_on_a_visible_sheet_that_explains_itself(tmp_path, language):
    week, path = read_document(FIXTURES / "format-2-week.moveleira"), tmp_path / "a.xlsx"
    set_language(language)
    write_project_workbook(path, week)
    set_language("en")
    book = load_workbook(path)
    assert {sheet.sheet_state for sheet in book} == {"visible"}
    records = book.worksheets[-1]
    assert records.title == {"pt": "Registros", "en": "Records"}[language]
    assert "Moveleira" in records["A2"].value
    book.save(path)
    assert_same_work(read(path, takes_likely=False).document, week)
    book.remove(records)
    book.save(path)
    assert doubts(path) == ["records"]


def test_a_new_row_takes_its_grain_from_its_name_and_an_old_row_keeps_its_own(tmp_path):
    shop, path = document([(700, 400, 2)]), tmp_path / "a.xlsx"
    shop["materials"] += [{"id": "Oak 18"}]
    write_project_workbook(path, shop)
    assert format_of(read(path).document) == 1
    book = load_workbook(path)
    for name in ("Freijó 18", "White 15"):
        book["Materials"].append([name])
    book.save(path)
    materials = project_of(read(path)).materials.values()
    assert [material.id for material in materials if material.grain] == ["Freijó 18"]


def test_a_wood_in_a_workbook_of_an_earlier_release_gets_no_grain(tmp_path):
    book = load_workbook(FIXTURES / "format-2-week.xlsx")
    (materials,) = (sheet for sheet in book if sheet.title.startswith("Materia"))
    materials.append(["Freijó 18"])
    book.save(tmp_path / "a.xlsx")
    assert not project_of(read(tmp_path / "a.xlsx")).materials["Freijó 18"].grain


def test_a_workbook_with_no_kerf_is_given_none(tmp_path):
    write_project_workbook(tmp_path / "a.xlsx", document([(700, 400, 2)]) | {"saw": {"trim": 5}})
    assert read(tmp_path / "a.xlsx").document["saw"] == {"trim": 5}


def test_a_misspelt_column_is_a_doubt_and_a_column_of_remarks_is_not(tmp_path):
    assert doubts(edited(tmp_path / "a.xlsx", "Parts", F1="Turns", F2="No")) == ["unread-parts-f"]
    assert doubts(edited(tmp_path / "a.xlsx", "Parts", Z1="Remarks", Z2="by hand")) == []


def test_an_added_workbook_replaces_no_row_unasked(tmp_path):
    assert doubts(edited(tmp_path / "a.xlsx", "Parts"), document([(900, 400, 1)])) == ["replace"]
