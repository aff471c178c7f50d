import json
from pathlib import Path

import openpyxl
import pytest

from moveleira_gui.cli.main import main
from moveleira_gui.files.project_file import read_document, write_document
from moveleira_gui.files.workbooks.project import write_project_workbook
from tests.journals import banded, counts, factory
from tests.lists import read

SHOP = Path("shop.json")


@pytest.fixture(autouse=True)
def shop(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shop = banded(factory(sheets=40), 10)
    shop["stock"][0] |= {"lead_days": 4, "pack": 30, "supplier": "Boards Ltd"}
    shop["deliveries"] = [
        {"stock": "S1", "quantity": 400, "due": "2024-01-10", "reference": "PC-88"},
        {"stock": "S1", "quantity": 60, "due": "2024-01-05", "reference": "PC-70"},
        {"stock": "Oak", "quantity": 500, "due": "2024-01-05", "reference": "PC-70"},
    ]
    write_document(shop, SHOP)


def run(*words):
    assert main(["stock", str(SHOP), *words, "--json", "out.json"]) == 0
    listed = json.loads(Path("out.json").read_bytes())
    return listed["stock"]["S1"]["held"], [each["quantity"] for each in listed["deliveries"]]


def test_receiving_counting_and_taking_back():
    assert run("--receive", "PC-88=150") == run("--receive", "pc-88=150") == (190, [250, 60, 500])
    assert run("--receive", "PC-70") == run("--receive", "PC-70") == (250, [250])
    assert counts(read_document(SHOP), "bands") == {"Oak": 510}
    assert run("--take-back", "PC-88") == (100, [400])
    assert run("--count", "S1=0", "--count", "Oak=12,5", "--now", "2024-01-09T07:00") == (0, [400])
    assert run("--receive", "PC-88=30", "--now", "2024-01-08T16:00") == (0, [370])
    assert run("--receive", "PC-88", "--now", "2024-01-10", "--xlsx", "o.xlsx") == (370, [])
    book = openpyxl.load_workbook("o.xlsx")
    assert sorted(row[2] for row in list(book["Receipts"].values)[1:]) == [30, 60, 370, 500]
    assert ("Oak", "metres", 12.5, None, None, None) in book["Stock"].values


def test_an_overdue_delivery_is_named_until_it_has_a_new_date(capsys):
    for command in ("stock", "work"):
        assert main([command, str(SHOP)]) == 0
        assert "60 of S1 on Jan 5, 2024 (PC-70); 500 m of Oak" in capsys.readouterr().err
    run("--due", "PC-70=2024-01-09")
    assert "Overdue" not in "".join(capsys.readouterr())
    assert json.loads(Path("out.json").read_bytes())["stock"]["S1"]["on_its_way"] == 460


@pytest.mark.parametrize(
    "words, cause",
    [
        ("--receive PC-1", "No delivery has"),
        ("--receive PC-70=5", "several deliveries"),
        ("--receive PC-88=0", "not between"),
        ("--receive PC-88 --count S9=1", "“S9” is not in the project"),
        ("--count S1=2.5", "not a whole number"),
        ("--count S1=1.200", "not a number"),
        ("--count S1", "has no “=”"),
        ("--due PC-70=2024-01-06", "has passed"),
    ],
)
def test_a_mistake_is_named_and_changes_nothing(words, cause, capsys):
    before = SHOP.read_bytes()
    assert main(["stock", str(SHOP), *words.split()]) == 2
    assert cause in capsys.readouterr().err and SHOP.read_bytes() == before


def test_the_workbook_keeps_deliveries_receipts_and_counts():
    run("--receive", "PC-88=150", "--count", "S1=185")
    write_project_workbook(Path("p.xlsx"), before := read_document(SHOP))
    after = read(Path("p.xlsx")).document
    assert all(after[key] == before[key] for key in ("stock", "bands", "deliveries", "receipts"))
    write_document(after, SHOP)
    assert run("--take-back", "PC-88") == (185, [400, 60, 500])
