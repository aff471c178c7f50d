"""With no special flag, no command spoils wood or loses work."""

import csv
import datetime
import json
import os
import shutil
import signal
import tempfile
from pathlib import Path

import pypdf
import pytest

import moveleira_gui
from moveleira_gui.cli import issuing
from moveleira_gui.cli.main import main
from moveleira_gui.clock import present
from moveleira_gui.files.backups import backups_of
from moveleira_gui.files.project_file import read_document, write_document
from moveleira_gui.shop.project.demand import part_demand
from moveleira_gui.shop.work.ledger import ledger_of
from moveleira_gui.shop.work.record import checksum
from tests.journals import cancelled, cut, edited, factory, issued, last

pytestmark = pytest.mark.usefixtures("kernels")
FIXTURES = Path(__file__).parents[1] / "files" / "fixtures"
SHOP = Path("shop.json")


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run(command, *words, shop=None):
    if shop:
        write_document(shop, SHOP)
    limit = [] if command in ("work", "import") else ["--time", "0.3"]
    return main([command, str(SHOP), *words, *limit])


def entries():
    return ledger_of(read_document(SHOP)).entries


def pages(path):
    return [" ".join(page.extract_text().split()) for page in pypdf.PdfReader(path).pages]


def sheets_in(path):
    rows = csv.reader(Path(path).read_text().splitlines())
    return sum(int(row[5]) for row in rows if row[0] == "PATTERNS")


def without_kerf(shop):
    return shop | {"saw": {key: value for key, value in shop["saw"].items() if key != "kerf"}}


@pytest.mark.parametrize("flag", ["--json", "--xlsx", "--pdf", "--ptx"])
@pytest.mark.parametrize("state", ["whole", "damaged", "utf-16", "format 1"])
def test_no_output_replaces_a_project_with_work_orders(flag, state, capsys):
    write_document(issued(factory()), live := Path("live.any"))
    content = {
        "whole": live.read_bytes(),
        "damaged": live.read_bytes()[:-20],
        "utf-16": live.read_text().encode("utf-16"),
        "format 1": (FIXTURES / "format-1-with-plan.moveleira").read_bytes(),
    }[state]
    live.write_bytes(content)
    assert run("cut", flag, str(live), shop=factory()) == 2
    assert live.read_bytes() == content and "work orders" in capsys.readouterr().err


def test_any_other_project_is_kept_before_an_output_replaces_it():
    write_document(factory(7), other := Path("other.json"))
    before = other.read_bytes()
    for _twice in range(2):
        assert run("cut", "--json", str(other), shop=factory()) == 0
    assert [backup.path.read_bytes() for backup in backups_of(other)] == [before]


def test_a_projects_workbook_is_replaced_only_by_one_with_all_its_bookings():
    shop, book = issued(factory()), Path("shop.xlsx")
    assert run("import", "--xlsx", str(book), shop=shop) == 0
    assert run("import", "--xlsx", str(book), shop=cut(shop, 1)) == 0
    assert len(backups_of(book, ".xlsx")) == 1
    before = book.read_bytes()
    assert run("work", "--xlsx", str(book)) == run("import", "--xlsx", str(book), shop=shop) == 2
    assert book.read_bytes() == before


def test_booking_more_sheets_than_are_counted_is_told(capsys):
    shop = issued(factory(sheets=2))
    assert run("work", last(shop).code, "--done", "all", shop=shop) == 0
    assert "3 more of S1 were cut" in capsys.readouterr().err


def test_the_list_of_work_orders_may_be_written_again():
    for _twice in range(2):
        assert run("work", "--json", "work.json", shop=cut(issued(factory()), 1)) == 0


def test_the_saw_file_and_a_reprint_hold_only_what_is_left():
    shop = cut(issued(factory(6)), 1, 2, 3, 4)
    code = last(shop).code
    assert run("work", code, "--ptx", "saw.ptx", "--pdf", "rest.pdf", shop=shop) == 0
    cover, page = pages("rest.pdf")
    assert sheets_in("saw.ptx") == 1 and "left out: 4 of 5" in cover and "Pattern 2 of 2" in page
    assert run("work", code, "--ptx", "saw.ptx", "--pdf", "all.pdf", "--whole") == 0
    assert sheets_in("saw.ptx") == 1
    assert all("ALREADY CUT" in page for page in pages("all.pdf")) and len(pages("all.pdf")) == 3


@pytest.mark.parametrize(
    "spoil",
    [
        cut,
        cancelled,
        lambda shop: edited(shop, "parts", 0, length=1250),
        lambda shop: shop | {"saw": shop["saw"] | {"kerf": 5}},
    ],
)
def test_no_saw_file_is_written_of_work_that_must_not_be_cut(spoil):
    shop = spoil(issued(factory()))
    assert run("work", last(shop).code, "--ptx", "saw.ptx", shop=shop) == 2
    assert not Path("saw.ptx").exists()


@pytest.mark.parametrize("command", ["plan", "horizon"])
def test_the_saw_file_holds_only_the_period_that_is_issued(command):
    shop = factory(cycle_minutes=5) | {"horizon": {"minutes": [480, 480], "capacity": [20, 20]}}
    shop["orders"].append({"item": "P2", "quantity": 60, "period": 2})
    shop = edited(shop, "parts", 1, holding_cost=500)
    assert run(command, "--issue", "--ptx", "saw.ptx", shop=shop) == 0
    assert sheets_in("saw.ptx") == entries()[0].reserved.total()
    assert part_demand(moveleira_gui.load(SHOP))["P2"] > 40


@pytest.mark.parametrize("flag", ["--pdf", "--labels", "--ptx", "--csv", "--xlsx"])
def test_nothing_is_drawn_for_the_saw_without_a_kerf(flag, capsys):
    assert run("cut", flag, "out", shop=without_kerf(factory())) == 2
    assert "--kerf" in capsys.readouterr().err and not Path("out").exists()


def test_a_kerf_may_come_from_a_flag_but_not_for_issuing():
    assert run("cut", "--json", "out.json", shop=without_kerf(factory())) == 0
    assert run("cut", "--kerf", "4", "--pdf", "out.pdf") == 0
    assert run("cut", "--issue") == run("cut", "--kerf", "4", "--issue") == 2 and not entries()
    shop = factory()
    assert run("cut", "--issue", shop=shop | {"saw": shop["saw"] | {"kerf": 0}}) == 0


@pytest.mark.parametrize(
    ("flags", "status"),
    [
        ("--kerf 3", 2),
        ("--trim 2", 2),
        ("--saw-height 45", 2),
        ("--patterns guillotine", 2),
        ("--kerf 4 --patterns 3-stage", 0),
    ],
)
def test_work_is_issued_only_for_the_projects_saw(flags, status):
    assert run("cut", "--issue", *flags.split(), shop=factory()) == status
    assert len(entries()) == (status == 0)


def test_an_offcut_with_no_quantity_is_cut_once_and_then_is_gone():
    shop = factory()
    offcut = {"id": "R", "material": "M", "length": 1400, "width": 950, "cost": 0, "offcut": True}
    assert (
        run("cut", "--issue", "--use-offcuts", shop=shop | {"stock": [*shop["stock"], offcut]}) == 0
    )
    assert entries()[0].reserved["R"] == 1
    assert run("work", entries()[0].code, "--done", "all") == 0
    assert "R" not in [row["id"] for row in read_document(SHOP)["stock"]]


@pytest.mark.parametrize("command", ["plan", "schedule"])
def test_a_plan_starts_now_and_counts_its_minutes_from_the_calendars_start(command):
    start = present().date() - datetime.timedelta(weeks=8)
    shop = factory(cycle_minutes=5) | {"calendar": {"start": start.isoformat()}}
    shop = edited(shop, "orders", 0, due=(start + datetime.timedelta(weeks=1)).isoformat())
    assert run(command, "--json", "out.json", shop=shop) == 0
    result = json.loads(Path("out.json").read_bytes())
    ready = result["ready"][0] if command == "plan" else result["sequence"][-1]["end"]
    assert result["late_orders"] == [0] and ready > 8 * 5 * 480


@pytest.mark.parametrize(
    ("part", "saw", "to_cut"),
    [({}, {}, 1), ({"safety_stock": [2, 3]}, {}, 4), ({}, {"use_stock": False}, 6)],
)
def test_pieces_in_stock_are_drawn_on_down_to_the_safety_stock(part, saw, to_cut):
    write_document(edited(factory(**saw), "parts", 0, initial_stock=5, **part), SHOP)
    assert part_demand(moveleira_gui.load(SHOP))["P1"] == to_cut


def test_the_cover_names_the_sheets_that_are_not_there_until_they_come():
    assert run("cut", "--buy", "--issue", "--pdf", "saw.pdf", shop=factory(12, sheets=2)) == 0
    [entry] = entries()
    assert f"needs {entry.reserved['S1'] - 2} more of S1" in pages("saw.pdf")[0]
    shop = edited(read_document(SHOP), "stock", 0, quantity=50)
    assert run("work", entry.code, "--pdf", "saw.pdf", shop=shop) == 0
    assert "Not in stock" not in pages("saw.pdf")[0]


def test_a_plan_saved_in_format_1_is_issued_work_for_commands_and_programs():
    shutil.copy(FIXTURES / "format-1-with-plan.moveleira", SHOP)
    assert not part_demand(moveleira_gui.load(SHOP))
    assert run("cut", "--json", "out.json") == 0
    assert json.loads(Path("out.json").read_bytes())["materials"] == []


@pytest.mark.parametrize(
    ("flag", "shop"),
    [
        ("--labels", factory(7000, 10**5)),
        ("--ptx", edited(factory(), "stock", 0, length=10_500)),
    ],
)
def test_work_whose_paper_cannot_be_made_is_not_issued(flag, shop, capsys):
    assert run("cut", "--issue", flag, "out", "--json", "out.json", shop=shop) == 2
    assert "Nothing was issued" in capsys.readouterr().err
    assert not entries() and os.listdir() == [SHOP.name]


def test_ctrl_c_cannot_part_a_work_order_from_its_paper(monkeypatch):
    def update_and_interrupt(*arguments, update=issuing.update):
        update(*arguments)
        signal.raise_signal(signal.SIGINT)

    monkeypatch.setattr(issuing, "update", update_and_interrupt)
    assert run("cut", "--issue", "--pdf", "saw.pdf", shop=factory()) == 0
    assert entries()[0].code in pages("saw.pdf")[0]


def test_issuing_again_keeps_the_paper_and_says_how_to_print_it(capsys):
    assert run("cut", "--issue", "--pdf", "saw.pdf", shop=factory()) == 0
    paper = Path("saw.pdf").read_bytes()
    assert run("cut", "--issue", "--pdf", "saw.pdf") == 2
    assert f"work {SHOP} {entries()[0].code} --pdf" in capsys.readouterr().err
    assert Path("saw.pdf").read_bytes() == paper


def test_a_workbook_that_finds_no_room_for_its_temporary_files_is_bad_output(monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", os.path.abspath("gone"))
    assert run("work", "--xlsx", "out.xlsx", shop=issued(factory())) == 2
    assert os.listdir() == [SHOP.name]


def test_a_work_order_that_names_stock_it_does_not_hold_is_reported(capsys):
    shop = cut(issued(factory()), 1)
    record = shop["work"][0] | {"stock": {}}
    assert run("work", shop=shop | {"work": [record | {"check": checksum(record)}]}) == 2
    assert "is damaged" in capsys.readouterr().err
