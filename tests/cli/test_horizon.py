import json

import openpyxl
import pypdf
import pytest

from moveleira_gui.cli.main import main
from tests.horizons import tables

pytestmark = pytest.mark.usefixtures("kernels")


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def horizon(document, *flags):
        (tmp_path / "month.json").write_text(json.dumps(document))
        return main(["horizon", "month.json", "--time", "600", *flags])

    return horizon


def test_it_writes_the_result_the_workbook_and_the_operators_sheets(run, tmp_path, capsys):
    flags = ["--compare", "--json", "o.json", "--xlsx", "o.xlsx", "--pdf", "o.pdf"]
    assert run(tables(capacity=(20, 20, 3)), *flags) == 0
    assert "Planning together saved 14.00" in capsys.readouterr().out
    result = json.loads((tmp_path / "o.json").read_text())
    assert (result["cost"], result["bound"], result.get("relaxed")) == (3216, 3216, None)
    assert [period["make"] for period in result["periods"]] == [{"table": n} for n in (4, 8, 20)]
    book = openpyxl.load_workbook(tmp_path / "o.xlsx")
    cut_lists = [f"Cut list, period {period}" for period in (1, 2, 3)]
    assert book.sheetnames == ["Lots", "Stocks", "Saw load", "To buy", *cut_lists]
    assert ("table", 4, 8, 20, 32, 32) in book["Lots"].values
    assert ("M", "2000 × 1000", "sheets", 2, 8, 6, 16, 100, 1600) in book["To buy"].values
    assert "Period 3" in "".join(page.extract_text() for page in pypdf.PdfReader("o.pdf").pages)


def test_a_study_is_marked_and_is_not_printed_for_the_saw(run, tmp_path, capsys):
    flags = ["--method", "separate", "--json", "o.json", "--xlsx", "o.xlsx", "--pdf", "o.pdf"]
    assert run(tables(capacity=(20, 20, 3)), *flags) == 2
    assert "not a plan for the saw" in capsys.readouterr().out
    assert json.loads((tmp_path / "o.json").read_text())["relaxed"] is True
    assert "Study, period 1" in openpyxl.load_workbook(tmp_path / "o.xlsx").sheetnames
    assert not (tmp_path / "o.pdf").exists()


@pytest.mark.parametrize(
    ("capacity", "status", "words"),
    [((1, 1, 4), 3, "Period 2 cannot be met"), ((9, 9), 2, "row 3 (table)")],
)
def test_it_says_why_there_is_no_plan(run, capsys, capacity, status, words):
    assert run(tables(capacity=capacity)) == status
    assert words in capsys.readouterr().err
