import csv
import io

import pytest
from openpyxl import load_workbook
from PIL import Image

from moveleira_gui.drawing.picture import pattern_pngs
from moveleira_gui.drawing.styles import SCREEN
from moveleira_gui.files.workbooks.book import Book
from moveleira_gui.files.workbooks.cut_list import write_cut_list_csv
from moveleira_gui.files.workbooks.cutting_plan import write_cutting_plan
from moveleira_gui.i18n import set_language
from moveleira_gui.reports.report import Report, ReportColumn
from moveleira_gui.shop.cut_tree import Piece
from moveleira_gui.shop.plan.cutting import make_plan
from moveleira_gui.shop.plan.work_order import for_plans
from moveleira_gui.shop.project.validation import read_project
from moveleira_gui.shop.sheet.arrange import arrange
from moveleira_gui.shop.sheet.pattern import Pattern
from tests.lists import pieces, read
from tests.shops import document


@pytest.fixture
def work():
    """Ten sheets of two panels, in stacks of four, and three bars that each leave an offcut."""
    shop = document(
        [(1000, 499.5, 19)], [(1000, 1000, 80)], material={"thickness": 15}, height=60, surplus=True
    )
    shop["parts"][0] |= {"name": "=1+1", "band_length_1": "PVC"}
    shop["bands"] = [{"id": "PVC", "cost": 2}]
    shop["materials"].append({"id": "Tube", "kind": "bar", "offcut": {"length": 500}})
    shop["stock"].append({"id": "B", "material": "Tube", "length": 3000, "cost": 10})
    shop["parts"].append({"id": "Varão", "material": "Tube", "length": 2000})
    shop["orders"].append({"item": "Varão", "quantity": 3, "reference": "007"})
    project = read_project(shop)
    plans = []
    for material, stock, count, placed, demand in (
        ("M", "S1", 10, [Piece("P1", 0, 0), Piece("P1", 0, 499_500)], {"P1": 19}),
        ("Tube", "B", 3, [Piece("Varão", 0)], {"Varão": 3}),
    ):
        pattern = Pattern(stock, count, arrange(project, stock, placed))
        plans.append(make_plan(project, material, [pattern], demand))
    return for_plans(project, plans)


@pytest.fixture
def book(work, tmp_path):
    write_cutting_plan(tmp_path / "plan.xlsx", work)
    return load_workbook(tmp_path / "plan.xlsx")


def column(sheet, title):
    header, *rows = ([cell.value for cell in row] for row in sheet[sheet.auto_filter.ref])
    return [row[header.index(title)] for row in rows]


def test_the_summary_has_each_materials_figures_as_numbers(book):
    expected = {"Sheets": [10, None], "Bars": [None, 3], "Cycles": [3, 3], "Cost": [800, 30]}
    assert {title: column(book["Summary"], title) for title in expected} == expected
    assert book["Summary"].cell(book["Summary"].max_row, book["Summary"].max_column).value == 830


def test_parts_ordered_stand_against_parts_cut(book):
    sheet = book["Ordered and cut"]
    assert [column(sheet, t) for t in ("Ordered", "Pieces cut", "Surplus")] == [
        [19, 3],
        [20, 3],
        [1, 0],
    ]
    assert column(book["Cut list"], "Quantity") == [19, 1, 3]
    assert column(book["Offcuts"], "Length (mm)") == [1000]
    assert column(book["Purchase list"], "Quantity") == [10, 3, 20]


def test_each_pattern_has_its_picture_sheets_and_cycles(book):
    assert len(book["Drawings"]._images) == 2
    assert book["Drawings"]["A2"].value.endswith("10 sheets: 4 + 4 + 2 · 3 cycles")


def test_a_picture_shows_each_piece_whole(work):
    image = Image.open(io.BytesIO(next(pattern_pngs(work.project, work.runs)))).convert("RGB")
    inside = image.crop((10, 10, 690, 120)).getcolors()
    fill = Image.new("RGB", (1, 1), SCREEN.fill(0)).getpixel((0, 0))
    assert [colour for _count, colour in inside] == [pytest.approx(fill, abs=8)]


def test_every_table_is_ready_to_print_and_to_filter(book):
    for sheet in book:
        assert sheet.sheet_properties.pageSetUpPr.fitToPage
        if sheet.title != "Drawings":
            assert sheet.freeze_panes and sheet.auto_filter.ref and sheet.print_title_rows


def test_a_name_never_becomes_a_formula(book):
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert {cell.data_type for cell in cells if cell.value == "=1+1"} == {"s"}


def test_any_text_can_name_a_sheet(tmp_path):
    book = Book("A & B\x07")
    for name in ("a/b:[c]", "A B  C", "x" * 40, "x" * 41, "'", "History"):
        book.add(Report(name, [ReportColumn("Name")], [["bell\x07"]]))
    book.save(tmp_path / "a.xlsx")
    names = load_workbook(tmp_path / "a.xlsx").sheetnames
    assert names == ["a b  c", "A B  C (2)", "x" * 31, "x" * 25 + " (2)", "-", "History (2)"]


def test_the_csv_suits_a_brazilian_excel(work, tmp_path):
    write_cut_list_csv(tmp_path / "a.csv", work)
    text = (tmp_path / "a.csv").read_bytes().decode()
    assert text.startswith("\ufeff") and text.endswith('"=""007"""\r\n')
    assert list(csv.reader(text.splitlines(), delimiter=";"))[1][4:8] == [
        "'=1+1",
        "1000",
        "499,5",
        "19",
    ]


@pytest.mark.parametrize("language", ["pt", "en"])
def test_the_csv_can_be_imported_again(work, tmp_path, language):
    set_language(language)
    write_cut_list_csv(tmp_path / "a.csv", work)
    panel = ("=1+1", 1000, 499.5)
    assert pieces(read(tmp_path / "a.csv")) == [(*panel, 19), (*panel, 1), ("Varão", 2000, 0, 3)]
