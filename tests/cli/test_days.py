"""Keeping a month's plan, issuing it day by day, and the paper of those days."""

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

SHOP = Path("shop.moveleira")
MONDAY, WEDNESDAY = "2024-03-04", "2024-03-06"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def lots():
    """Each of the two orders fills one of the week's two days. The last line is on hold."""
    doc = months.weekly_tables(setup_minutes=0, kerf=0)
    doc["calendar"]["lead_days"] = 1
    doc["orders"] = [
        {"quantity": 24, "due": WEDNESDAY, "reference": "A", "customer": "Ana", "priority": "high"},
        {"quantity": 20, "due": "2024-03-11", "reference": "B", "customer": "Bia", "load": "L7"},
        {"quantity": 4, "due": "2024-03-11", "reference": "A", "customer": "Ana", "hold": True},
    ]
    doc["orders"] = [{"item": "table"} | order for order in doc["orders"]]
    return doc


def plan(doc, *flags, now=f"{MONDAY}T07:00"):
    if doc:
        SHOP.write_text(json.dumps(doc))
    return main(["plan", str(SHOP), "--time", "0.5", "--now", now, *flags])


def stored(path=SHOP):
    return json.loads(Path(path).read_text())


def days_issued():
    return [record["days"][:2] for record in stored().get("work", ())]


def pages(path):
    return [" ".join(page.extract_text().split()) for page in pypdf.PdfReader(path).pages]


def sheet(path, name):
    header, *rows = openpyxl.load_workbook(path)[name].values
    return [dict(zip(header, row, strict=True)) for row in rows]


def test_each_day_until_then_is_a_work_order_whose_paper_opens_with_its_lots():
    files = ["--pdf", "saw.pdf", "--labels", "labels.pdf", "--label-per", "pile"]
    assert plan(lots(), "--issue-until", "2024-04-30", "--ptx", "saw.ptx", *files) == 0
    assert days_issued() == [[MONDAY] * 2, [WEDNESDAY] * 2]
    codes = [record["code"] for record in stored()["work"]]
    assert all(code in Path("saw.ptx").read_text() for code in codes)
    first, second = (page for page in pages("saw.pdf") if "Lots that" in page)
    assert "A · table 24 Ana Mar 6, 2024 no." in first and "RUSH" in first
    assert "B · table 20 Bia L7 Mar 11, 2024 no." in second and "RUSH" not in second
    assert first.index("Lots that") < first.index("Fetch") and "DRAFT" not in first + second
    labels = " ".join(pages("labels.pdf"))
    assert "Lot A · table RUSH · Ana" in labels and "Lot B · table Bia · Load L7" in labels

    later = ["--now", "2024-03-25T07:00"]
    assert main(["work", str(SHOP), codes[1], *files, *later]) == 0
    assert pages("saw.pdf")[0].partition("Page")[0] == second.partition("Page")[0]
    assert "Lot B · table Bia · Load L7" in pages("labels.pdf")[0]


def test_only_the_days_until_then_are_issued_and_printed_and_none_is_no_error(capsys):
    assert plan(lots(), "--issue-until", "2024-03-05", "--pdf", "saw.pdf") == 0
    assert days_issued() == [[MONDAY] * 2]
    assert not any("Bia" in page for page in pages("saw.pdf"))
    before = SHOP.read_bytes()
    assert plan(None, "--issue-until", "2024-03-05", "--pdf", "none.pdf") == 0
    assert "nothing to issue" in capsys.readouterr().err
    assert SHOP.read_bytes() == before and not Path("none.pdf").exists()


def test_an_overdue_line_is_marked_as_a_rush():
    doc = lots()
    doc["orders"] = doc["orders"][1:2]
    assert plan(doc, "--pdf", "saw.pdf", now="2024-03-11T07:00") == 0
    assert "RUSH: B" in pages("saw.pdf")[1]


@pytest.mark.parametrize("now", [f"{MONDAY}T07:00", f"{WEDNESDAY}T12:00"])
def test_days_that_only_draw_on_the_stock_are_issued_too(now):
    doc = lots()
    doc["products"][0]["initial_stock"] = 44
    assert plan(doc, "--issue-until", "2024-04-30", "--ptx", "saw.ptx", now=now) == 0
    assert "initial_stock" not in stored()["products"][0] and not Path("saw.ptx").exists()


def test_nothing_is_issued_or_kept_if_a_file_cannot_be_drawn(capsys):
    doc = lots()
    doc["stock"][0]["length"] = 20_000  # too long for PTX
    assert plan(doc, "--keep", "--issue-until", "2024-04-30", "--ptx", "saw.ptx") == 2
    assert "Nothing was issued" in capsys.readouterr().err and stored() == doc


def test_no_day_is_issued_if_a_later_one_cannot_be(monkeypatch, capsys):
    from moveleira_gui.cli import issuing

    def while_the_second_order_shrinks(*given):
        doc["orders"][1]["quantity"] = 1
        SHOP.write_text(json.dumps(doc))
        return content_of(*given)

    doc, content_of = lots(), issuing.content_of
    monkeypatch.setattr(issuing, "content_of", while_the_second_order_shrinks)
    assert plan(doc, "--keep", "--issue-until", "2024-04-30", "--pdf", "saw.pdf") == 2
    assert "To cut Mar 6, 2024: Orders or stock have changed" in capsys.readouterr().err
    assert stored() == doc and not Path("saw.pdf").exists()


def test_issued_and_held_lines_count_in_the_dates_of_their_orders_and_loads(capsys):
    doc = lots()
    doc["orders"][0]["load"] = "L7"
    assert plan(doc, "--issue-until", MONDAY) == 0
    code = stored()["work"][0]["code"]
    assert main(["work", str(SHOP), code, "--done", "all", "--now", f"{WEDNESDAY}T08:30"]) == 0
    assert plan(None, "--json", "o.json", "--xlsx", "o.xlsx", now=f"{WEDNESDAY}T09:00") == 0
    result = stored("o.json")
    assert result["ready"][2] is None and result["moved"] == []
    told = [(line["state"], line["delivery"], line["days_late"]) for line in result["lines"]]
    assert told == [("cut", "2024-03-11", 5), ("planned", "2024-03-13", 2), ("held", None, 0)]
    assert [order["finish"] for order in result["references"]] == [None, "2024-03-11T08:50:00"]
    assert [(load["orders"], load["delivery"]) for load in result["loads"]] == [
        ([0, 1], "2024-03-13")
    ]
    said = capsys.readouterr().out
    assert "2 orders are late: A · Ana (5 days); B · Bia (2 days)." in said
    assert "A, 24 × table: It was cut late." in said and "1 order line is on hold." in said
    assert sheet("o.xlsx", "Whole orders")[0]["Finish date"] == "On hold"
    assert sheet("o.xlsx", "Loads")[0]["Delivery date"].day == 13


def test_the_workbooks_cut_list_gives_the_day_the_order_and_the_customer():
    assert plan(lots(), "--xlsx", "o.xlsx") == 0
    rows = [row for row in sheet("o.xlsx", "Cut list, period 1") if row["Material"]]
    whose = {(row["Day"].day, row["Order number"], row["Customer"], row["Load"]) for row in rows}
    assert whose == {(4, "A", "Ana", None), (6, "B", "Bia", "L7")}


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--issue", "--issue-until", MONDAY], "do not go together"),
        (["--afresh", "--previous", "o.json"], "do not go together"),
        (["--issue-until", "Friday"], "is not a date"),
        (["--keep", "--kerf", "9"], "--keep is only for the saw that the project states"),
    ],
)
def test_flags_that_contradict_each_other_or_the_project_are_refused(capsys, flags, words):
    assert plan(lots(), *flags) == 2
    assert words in capsys.readouterr().err and stored() == lots()


def test_a_plan_is_not_kept_in_the_example(capsys):
    assert main(["plan", str(example_path()), "--keep"]) == 2
    assert "--keep needs a project file of your own" in capsys.readouterr().err


def test_a_kept_plan_stays_put_until_a_change_and_the_lines_that_move_are_told(capsys):
    assert plan(lots() | {"horizon": {"lot_days": 0}}, "--keep", "--json", "first.json") == 0
    kept = SHOP.read_bytes()
    assert plan(None, "--keep", "--seed", "5", "--json", "o.json") == 0
    assert SHOP.read_bytes() == kept and stored("o.json")["ready"] == stored("first.json")["ready"]
    doc = stored()
    doc["calendar"]["exceptions"] = [{"day": WEDNESDAY, "shifts": []}]
    assert plan(doc, "--json", "o.json") == 0
    assert "It moved from Wed Mar 6, 2024 to Mon Mar 11, 2024." in capsys.readouterr().out
    assert stored("o.json")["moved"] == [1] and stored() == doc


def test_a_plan_afresh_does_not_start_from_the_kept_one(capsys):
    assert plan(lots(), "--keep") == 0
    for flags, is_followed in (([], True), (["--afresh"], False)):
        capsys.readouterr()
        assert plan(None, *flags) == 0
        assert ("started from the previous one" in capsys.readouterr().out) == is_followed


def test_the_saw_waits_for_a_fixed_day_and_the_idle_day_has_no_hours():
    doc = lots() | {"horizon": {"lot_days": 0}}
    doc["orders"] = [doc["orders"][1] | {"cut_on": WEDNESDAY}]
    assert plan(doc, "--json", "o.json", "--xlsx", "o.xlsx", "--issue-until", MONDAY) == 0
    assert stored("o.json")["periods"][0]["patterns"][0]["start"] == 60 and not days_issued()
    _title, _figures, _gap, header, *rows = openpyxl.load_workbook("o.xlsx")["Days"].values
    assert [row[header.index("Saw hours")] for row in rows[:2]] == [0, pytest.approx(50 / 60)]


def test_a_period_that_keeps_the_cap_on_piles_only_by_day_is_issued_by_day():
    doc = lots() | {"horizon": {"lot_days": 0}}
    doc["calendar"]["days"], doc["saw"]["piles"] = [1, 2, 3], 1
    days = (MONDAY, "2024-03-05", WEDNESDAY)
    doc["orders"] = [
        {"item": part, "quantity": 8, "cut_on": day}
        for part, day in zip(("P1", "P2", "P1"), days, strict=True)
    ]
    assert plan(doc, "--issue") == 0
    assert days_issued() == [[day] * 2 for day in days]


def test_an_imported_list_is_cut_in_lots():
    Path("list.csv").write_text("Part;Length;Width;Quantity\nSide;600;400;2\n")
    assert main(["import", "list.csv", "--json", str(SHOP)]) == 0
    assert (stored()["horizon"], stored()["format"]) == ({"lot_days": 1}, 3)


def test_purchases_are_listed_written_and_expected_and_the_kept_plan_stays(capsys):
    doc = lots()
    doc["stock"][0] |= {"quantity": 12, "lead_days": 1, "pack": 4, "supplier": "Boards Ltd"}
    assert plan(doc) in (3, 4)
    flags = ("--json", "o.json", "--purchases", "buy.xlsx", "--issue-until", WEDNESDAY)
    assert plan(None, "--buy", "--keep", "--expect", *flags) == 0
    (bought,) = stored("o.json")["purchases"]
    assert (bought["quantity"], bought["due"], bought["order_by"]) == (12, WEDNESDAY, MONDAY)
    assert "Boards Ltd" in openpyxl.load_workbook("buy.xlsx").sheetnames
    assert [(row["quantity"], row["due"]) for row in stored()["deliveries"]] == [(12, WEDNESDAY)]
    assert plan(None, "--expect", "--seed", "3", "--json", "o.json") == 0
    assert stored("o.json")["moved"] == stored("o.json")["purchases"] == []
    assert len(stored()["deliveries"]) == 1 and "Nothing needs buying." in capsys.readouterr().out
