import json
import shutil
from pathlib import Path

import openpyxl
import pypdf
import pytest

from moveleira_gui.cli.main import main
from moveleira_gui.files.project_file import read_document, write_document
from tests.journals import edited, factory, issued, last

pytestmark = pytest.mark.usefixtures("kernels")
FIXTURES = Path(__file__).parents[1] / "files" / "fixtures"
SHOP = Path("shop.json")


@pytest.fixture(autouse=True)
def shop(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shop = factory(12, cycle_minutes=10)
    shop["orders"].append({"item": "P2", "quantity": 5, "reference": "102", "due": "2024-01-26"})
    write_document(shop, SHOP)
    return shop


def run(command, *words):
    limit = [] if command == "work" else ["--time", "1"]
    assert main([command, str(SHOP), *words, *limit, "--json", "out.json"]) == 0
    return json.loads(Path("out.json").read_bytes())


def text_of(path):
    return [page.extract_text() for page in pypdf.PdfReader(path).pages]


def test_a_week_from_the_command_line():
    [material] = run("cut", "--orders", "101", "--issue", "--pdf", "first.pdf")["materials"]
    plan, listed = material["plans"][0], run("work")
    [work] = listed["work"]
    assert (work["state"], work["cycles"], listed["stock"]) == (
        "issued",
        plan["cycles"],
        {"S1": 100},
    )
    assert [p["pieces"] for p in work["patterns"]] == [p["pieces"] for p in plan["patterns"]]
    once = run("work", work["code"], "--done", "1")
    before = SHOP.read_bytes()
    assert run("work", work["code"].lower(), "--done", "1") == once and SHOP.read_bytes() == before
    assert once["stock"]["S1"] == 100 - work["patterns"][0]["stacks"][0]
    assert run("work", work["code"], "--take-back", "1")["stock"] == {"S1": 100}
    [rush] = run("cut", "--issue")["materials"]
    assert {piece["part"] for p in rush["plans"][0]["patterns"] for piece in p["pieces"]} == {"P2"}
    assert run("cut", "--issue") == {"materials": [], "models": []}
    run("work", work["code"], "--pdf", "again.pdf")
    states = run("work", work["code"], "--done", "all")["work"]
    assert [each["state"] for each in states] == ["done", "issued"]
    assert text_of("again.pdf") == text_of("first.pdf")
    assert run("work", states[1]["code"], "--cancel")["work"][1]["state"] == "cancelled"
    assert run("cut")["materials"] and [
        row["quantity"] for row in read_document(SHOP)["orders"]
    ] == [12, 5]
    run("work", "--xlsx", "history.xlsx")
    orders = list(openpyxl.load_workbook("history.xlsx")["Orders"].values)
    assert {"101", "Complete", work["code"]} <= set(orders[1])


def test_a_plan_that_is_not_issued_says_draft_on_every_page():
    before = SHOP.read_bytes()
    run("cut", "--pdf", "sheets.pdf", "--labels", "labels.pdf")
    assert all("DRAFT" in page for page in text_of("sheets.pdf") + text_of("labels.pdf"))
    assert SHOP.read_bytes() == before


@pytest.mark.parametrize(
    ("words", "said"),
    [
        (["work", "NOSUCH", "--done", "1"], "no work order “NOSUCH”"),
        (["work", "{code}", "--done", "99"], "no cycle 99"),
        (["work", "{code}", "--done", "-1"], "--done"),
        (["work", "{code}", "--done", "half"], "“half”"),
        (["work", "{code}", "--take-back", "0"], "no cycle 0"),
        (["work", "{code}", "--done", "1", "--json", str(SHOP)], "named twice"),
        (["work", "--cancel"], "needs a work order's code"),
        (["work", "--done", "0"], "needs a work order's code"),
        (["cut", "--orders", "101,999", "--issue"], "“999”"),
        (["cut", "--orders", ""], "no order has"),
    ],
)
def test_a_wrong_code_or_cycle_changes_nothing(shop, capsys, words, said):
    write_document(shop := issued(shop), SHOP)
    before = SHOP.read_bytes()
    assert main([words[0], str(SHOP), *(w.format(code=last(shop).code) for w in words[1:])]) == 2
    assert said in capsys.readouterr().err and SHOP.read_bytes() == before


def test_a_list_cannot_be_issued_and_its_project_is_no_output(capsys):
    Path("list.csv").write_text("length,width,quantity\n500,400,3\n")
    before = SHOP.read_bytes()
    assert main(["cut", "list.csv", "--issue"]) == 2
    assert main(["cut", "list.csv", "--project", str(SHOP), "--json", str(SHOP)]) == 2
    assert "named twice" in capsys.readouterr().err and SHOP.read_bytes() == before


def test_a_sequence_follows_the_work_that_is_out_and_names_the_files_rows(shop, capsys):
    write_document(edited(shop, "orders", 0, due="2020-01-06"), SHOP)
    run("cut", "--orders", "101", "--issue")
    sequence = run("schedule", "--issue")["sequence"]
    first, second = run("work")["work"]
    assert {share["order"] for cycle in sequence for share in cycle["serves"]} == {1}
    assert sequence[0]["end"] == 10 * first["cycles"] + 10 and second["cycles"] == len(sequence)
    said = capsys.readouterr().out
    assert "already issued is late" in said and "Every order is on time" not in said
    assert run("schedule")["sequence"] == []


def test_a_horizon_issues_its_first_period_and_then_plans_the_rest(shop):
    shop = edited(edited(shop, "orders", 1, period=2), "parts", 1, holding_cost=500)
    write_document(shop | {"horizon": {"capacity": [9, 9]}}, SHOP)
    first = run("horizon", "--issue")["periods"][0]
    assert first["make"] == {"Table": 12} and run("work")["work"][0]["cycles"] == first["cycles"]
    again = run("horizon")["periods"]
    assert not again[0]["make"] and not again[0]["patterns"] and again[1]["patterns"]


def test_a_file_of_release_1_is_not_rewritten_until_work_is_booked():
    shutil.copy(FIXTURES / "format-1-with-plan.moveleira", SHOP)
    before = SHOP.read_bytes()
    assert run("cut")["materials"] == []
    assert run("work")["work"][0]["code"] == "7WD523" and SHOP.read_bytes() == before
    run("work", "7WD523", "--done", "all")
    assert read_document(SHOP)["format"] == 2 and run("cut")["materials"] == []


def test_now_dates_the_plan_the_issue_and_a_late_booking(shop):
    write_document(shop | {"calendar": {"start": "2027-03-01"}}, SHOP)
    plan = run("plan", "--issue", "--now", "2027-03-02T09:00")
    assert plan["periods"][0]["first_day"] == "2027-03-02" and min(plan["ready"]) > 480 + 60
    [work] = run("work")["work"]
    assert work["issued"] == "2027-03-02T09:00:00"
    run("work", work["code"], "--done", "all", "--now", "2027-03-02T16:00")
    assert set(last(read_document(SHOP)).cut.values()) == {"2027-03-02T16:00:00.000"}
    assert run("plan", "--now", "2027-03-04")["ready"] == [480 + 420] * 2


def test_a_wrong_moment_is_named(capsys):
    assert main(["work", str(SHOP), "--now", "yesterday"]) == 2
    assert "--now: “yesterday” is not a date" in capsys.readouterr().err
