import json
from datetime import datetime
from pathlib import Path

import openpyxl
import pypdf
import pytest

from moveleira_gui.cli.main import main
from tests.due_shops import rush, workshop

pytestmark = pytest.mark.usefixtures("kernels")


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run(doc, *flags):
    Path("shop.json").write_text(json.dumps(doc))
    return main(["schedule", "shop.json", *flags])


def test_the_result_lists_each_cycle_and_whom_it_serves(capsys):
    assert run(rush(), "--json", "out.json") == 0
    result = json.loads(Path("out.json").read_text())
    assert (result["cost"], result["bound"], len(result["sequence"])) == (90, 90, 3)
    assert result["sequence"][0] == {
        "stock": "S1",
        "count": 1,
        "pieces": [{"part": "P1", "x": 0}, {"part": "P3", "x": 500}],
        "end": 10,
        "serves": [
            {"order": 0, "part": "P1", "quantity": 1},
            {"order": 2, "part": "P3", "quantity": 1},
        ],
    }
    said = capsys.readouterr().out
    assert "1 more bar brings 1 late order in on time" in said and "Proven optimal" in said


def test_the_workbook_gives_the_cycles_their_dates_and_orders():
    doc = rush() | {"calendar": {"start": "2027-03-26T16:55", "holidays": ["2027-03-29"]}}
    doc["orders"][0] |= {"reference": "=1+1", "due": "2027-03-30T08:05"}
    del doc["orders"][1]["penalty"]
    assert run(doc, "--xlsx", "out.xlsx") == 0
    book = openpyxl.load_workbook("out.xlsx")
    header, first = list(book["Cycles"].values)[3:5]
    cycle = dict(zip(header, first, strict=True))
    assert (cycle["Starts"], cycle["Ends"]) == (
        datetime(2027, 3, 26, 16, 55),
        datetime(2027, 3, 30, 8, 5),
    )
    assert cycle["Orders served (pieces)"] == "=1+1: P1 (1); #3: P3 (1)"
    assert book["Orders"]["A2"].data_type == "s"
    assert any("as punctual costs less" in str(row[0]) for row in book["Orders"].values)


def test_panels_get_their_sheets_and_labels_in_portuguese(capsys):
    flags = ["--pdf", "saw.pdf", "--labels", "labels.pdf", "--lang", "pt", "--time", "1"]
    assert run(workshop(3, family="3t-group"), *flags) == 0
    assert "Pedidos atrasados" in capsys.readouterr().out
    assert all(pypdf.PdfReader(name).pages for name in ("saw.pdf", "labels.pdf"))


def test_without_saw_times_it_asks_for_them(capsys):
    doc = rush()
    doc["parts"] = [part | {"minutes": 0} for part in doc["parts"]]
    assert run(doc, "--json", "out.json") == 2
    assert "Minutes per cycle" in capsys.readouterr().err and not Path("out.json").exists()
