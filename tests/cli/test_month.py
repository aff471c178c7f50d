import json
from pathlib import Path

import openpyxl
import pypdf
import pytest

from moveleira_gui.cli.main import main
from moveleira_gui.files.example import example_path
from tests import months
from tests.clocks import work_clock  # noqa: F401 - a fixture

pytestmark = pytest.mark.usefixtures("work_clock")


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def command(document, *flags, name="plan"):
        if document:
            Path("month.json").write_text(json.dumps(document))
        return main([name, "month.json", "--time", "1", *flags])

    return command


def written(name="o.json"):
    return json.loads(Path(name).read_text())


def test_it_writes_the_result_the_workbook_and_the_sheets_and_gives_a_promise(run, capsys):
    flags = ["--json", "o.json", "--xlsx", "o.xlsx", "--pdf", "o.pdf", "--promise", "table=24"]
    assert run(months.weekly_tables(), *flags) == 0
    assert "24 × table can be delivered by Mar 6, 2024" in capsys.readouterr().out
    result = written()
    assert result["costs"] == {
        "making": 1600,
        "stock": 1600,
        "holding": 0,
        "saw": 86,
        "lateness": 0,
    }
    assert (result["cost"], result["ready"]) == (3286, [12, 142, 292])
    assert [p["first_day"] for p in result["periods"]] == [f"2024-03-{n:02}" for n in (4, 11, 18)]
    assert ("table", 4, 8, 20, 32, 32) in openpyxl.load_workbook("o.xlsx")["Lots"].values
    assert "To cut Mar 18, 2024" in "".join(
        p.extract_text() for p in pypdf.PdfReader("o.pdf").pages
    )


def test_the_summary_and_the_workbook_give_lateness_against_a_date_in_days(run, capsys):
    doc = months.weekly_tables()
    doc["orders"] = [{"item": "table", "quantity": 48, "due": "2024-03-06"}]
    assert run(doc, "--xlsx", "o.xlsx") == 0
    assert capsys.readouterr().out.count("5 days") == 2  # in the table and in the verdict
    header, row = list(openpyxl.load_workbook("o.xlsx")["Orders"].values)[:2]
    assert (row[header.index("Lateness")], row[header.index("Days late")]) == ("5 days", 5)


def test_the_first_period_is_issued_and_the_next_plan_follows_it(run):
    assert run(months.dated_tables(), "--issue", "--json", "first.json") == 0
    assert main(["work", "month.json", "--json", "o.json"]) == 0
    ((issued,),) = (work["patterns"] for work in written()["work"])
    assert issued | {"stacks": 0} == written("first.json")["periods"][0]["patterns"][0] | {
        "stacks": 0
    }
    assert run(None, "--previous", "first.json", "--json", "o.json") == 0
    assert written()["ready"] == written("first.json")["ready"]
    assert [period["minutes"] for period in written()["periods"]] == [48, 60, 60]


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--previous", "month.json"], "not a result"),
        (["--previous", "none.json"], "none.json"),
        (["--promise", "sofa=2"], "sofa"),
        (["--promise", "table"], "a quantity"),
    ],
)
def test_a_bad_flag_is_refused_before_the_search(run, capsys, flags, words):
    assert run(months.dated_tables(), *flags) == 2
    assert words in capsys.readouterr().err


@pytest.mark.parametrize(
    ("command", "left_out"),
    [
        ("cut", ["Due", "Saw minutes in each period", "Holding cost"]),
        ("horizon", ["Due", "Saw minutes in each period", "Cost per hour"]),
        ("schedule", ["Cost per hour", "Saw cycles in each period", "Holding cost"]),
        ("plan", ["Assumed loss rate"]),
    ],
)
def test_each_command_names_the_settings_that_it_leaves_out(run, capsys, command, left_out):
    doc = months.dated_tables()
    doc["horizon"] |= {"capacity": [9, 9, 9], "loss_rate": 0.2}
    assert run(doc, name=command) == 0
    (line,) = (line for line in capsys.readouterr().out.splitlines() if "no part" in line)
    assert all(setting in line for setting in left_out)


def test_the_example_is_cut_in_lots_and_every_load_leaves_on_time(run):
    assert main(["plan", str(example_path()), "--time", "1", "--json", "o.json"]) == 0
    result = written()
    assert result["free_saving"] is not None and not result["late_orders"]
    assert len(result["loads"]) > 1 and not any(load["late"] for load in result["loads"])
    for period, cycles in zip(result["periods"], (110, 110, 110, 88), strict=False):
        assert period["cycles"] <= cycles and period["saw_minutes"] <= period["minutes"]
