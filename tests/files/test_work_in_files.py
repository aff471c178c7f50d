import json
import subprocess
import sys
from datetime import datetime
from pathlib import Path

import pytest

import moveleira_gui
from moveleira_gui.clock import present
from moveleira_gui.files.backups import backups_of
from moveleira_gui.files.lists.reader import read_list
from moveleira_gui.files.lists.reading import Hints
from moveleira_gui.files.lists.sources import open_source
from moveleira_gui.files.opened_file import update
from moveleira_gui.files.project_file import read_document, write_document
from moveleira_gui.files.workbooks.project import write_project_workbook
from moveleira_gui.shop.project.demand import part_demand
from moveleira_gui.shop.work.history import all_orders, past_work
from moveleira_gui.shop.work.ledger import ledger_of
from moveleira_gui.shop.work.merging import merge, up_to_date
from moveleira_gui.shop.work.migration import saved_plan_fault
from moveleira_gui.shop.work.open_work import read_open
from tests.journals import counts, cut, edited, factory, issued, last, progress

FIXTURES = Path(__file__).parent / "fixtures"


def opened(name):
    path = FIXTURES / name
    if path.suffix == ".xlsx":
        return read_list(open_source(path), Hints()).document
    return read_document(path)


@pytest.mark.parametrize(
    ("name", "stacks"), [("plan", [(1,), (1,)]), ("period", [(2, 1)]), ("sequence", [(1, 2)])]
)
def test_a_plan_saved_by_release_1_becomes_a_work_order(name, stacks):
    old = opened(f"format-1-with-{name}.moveleira")
    shop, saved = up_to_date(old), old["saved_plan"]
    work = last(shop).work
    assert (work.code, work.kind, work.state) == (saved["code"], saved["kind"], "issued")
    assert [run.stacks for run in work.runs] == stacks
    [plan] = saved["plans"]
    drawn = [[[n.x, n.y, n.length, n.width] for n in r.pattern.tree.walk()] for r in work.runs]
    assert drawn == [[row[:4] for row in pattern["tree"]] for pattern in plan["patterns"]]
    assert "saved_plan" not in shop and shop["stock"] == old["stock"]
    assert progress(cut(shop))[:2] == (0, 0)


@pytest.mark.parametrize("suffix", ["moveleira", "xlsx"])
def test_what_release_1_marked_as_cut_is_kept_and_not_counted_again(suffix):
    old = opened(f"format-1-marked-as-cut.{suffix}")
    shop = up_to_date(old)
    assert [(past.code, past.state) for past in past_work(shop)] == [
        ("BG42QT", "Done"),
        ("6ENSTE", "Done"),
    ]
    assert all(shop[key] == old[key] for key in ("history", "stock", "parts", "orders"))
    states = {order.row["reference"]: order.progress.state for order in all_orders(shop, ())}
    assert states == {"101": "Complete", "102": "Complete", "103": "Open"}
    assert counts(cut(issued(shop)))["S1"] == 4


def test_orders_edited_in_release_1_after_planning_leave_the_difference_open():
    old = edited(opened("format-1-with-sequence.moveleira"), "orders", 0, quantity=8)
    assert progress(up_to_date(old)) == (3, 5, 0)


def test_a_damaged_plan_of_release_1_is_kept_and_reported():
    old = opened("format-1-with-plan.moveleira")
    old["saved_plan"]["plans"][0]["patterns"][0]["count"] += 1
    assert up_to_date(old) == old and "damaged" in saved_plan_fault(old)


def test_a_file_of_format_2_opens_whole():
    shop = opened("format-2.moveleira")
    ledger = ledger_of(shop)
    assert up_to_date(shop) is shop
    assert [(e.state, len(e.cut), len(e.work.runs)) for e in ledger.entries] == [
        ("cancelled", 1, 2),
        ("issued", 1, 2),
    ]
    assert (counts(shop)["S1"], ledger.free("S1"), progress(shop)) == (96, 94, (1, 3, 0))
    assert part_demand(read_open(shop, present())) == {"P1": 1}  # the two spare pieces are used
    ignoring_spares = shop | {"saw": shop["saw"] | {"use_stock": False}}
    assert part_demand(read_open(ignoring_spares, present())) == {"P1": 2, "P2": 1}


@pytest.mark.parametrize("name", ["format-3.moveleira", "format-3.xlsx"])
def test_a_file_of_format_3_opens_whole(name):
    shop = opened(name)
    entries, project = ledger_of(shop).entries, read_open(shop, datetime(2027, 3, 2, 11))
    assert [(e.state, len(e.cut), len(e.work.runs)) for e in entries] == [
        ("done", 1, 1),
        ("issued", 1, 2),
    ]
    assert (counts(shop)["white"], counts(shop)["oak"]) == (20, 26)
    assert part_demand(project) == {"front@white": 2} and project.kept_plan
    assert [each.reference for each in project.deliveries] == ["PO 2"]
    assert len(project.stock["S2"].defects) == 2 and project.parts["fronts§"].members
    assert shop["sources"]["orders"]["keys"] == ["701", "702"]


def test_a_file_whose_numbers_were_respelt_keeps_its_work_orders(tmp_path):
    stored = json.loads((FIXTURES / "format-2.moveleira").read_bytes(), parse_int=float)
    (tmp_path / "shop.json").write_text(json.dumps(stored, sort_keys=True, indent=1))
    assert progress(read_document(tmp_path / "shop.json")) == (1, 3, 0)


def test_only_work_orders_raise_the_format(tmp_path):
    for shop, version in ((factory(), 1), (issued(factory()), 2)):
        write_document(shop, tmp_path / "shop.json")
        assert json.loads((tmp_path / "shop.json").read_bytes())["format"] == version


def test_work_orders_come_back_from_the_project_workbook(tmp_path):
    shop = cut(issued(edited(factory(), "orders", 0, reference="")), 1)
    write_project_workbook(tmp_path / "shop.xlsx", shop)
    again = read_list(open_source(tmp_path / "shop.xlsx"), Hints()).document
    assert (again["format"], again["work"], progress(again)) == (2, shop["work"], (0, 3, 0))
    assert counts(cut(again)) == counts(cut(shop))


def test_the_api_saves_all_that_it_loaded_and_what_was_booked_since(tmp_path):
    path, shop = tmp_path / "shop.json", issued(factory()) | {"erp": {"batch": 7}}
    write_document(edited(shop, "parts", 0, colour="oak"), path)
    project = moveleira_gui.load(path)
    moveleira_gui.save(project, tmp_path / "copy.json")
    assert (tmp_path / "copy.json").read_bytes() == path.read_bytes()
    update(path, cut)
    moveleira_gui.save(project, path)
    assert last(read_document(path)).state == "done"


def test_two_versions_keep_each_others_edits_and_bookings():
    base = issued(factory())
    mine = edited(cut(base, 1), "orders", 0, customer="Shop 7")
    theirs = edited(cut(base, 1, 3), "stock", 0, cost=210)
    shop, clashes = merge(base, mine, theirs)
    assert not clashes and set(last(shop).cut) == {1, 3}
    assert (shop["orders"][0]["customer"], shop["stock"][0]["cost"]) == ("Shop 7", 210)
    assert counts(shop)["S1"] == 96
    assert merge(base, edited(mine, "stock", 0, cost=190), theirs).clashes


def test_ticks_do_not_crowd_out_the_backups(tmp_path):
    write_document(factory(), path := tmp_path / "shop.json")
    update(path, issued)
    update(path, cut)
    assert len(backups_of(path)) == 1


def test_programs_that_book_at_once_lose_nothing(tmp_path):
    write_document(issued(factory(32)), path := tmp_path / "shop.json")
    script = (
        "import sys; from moveleira_gui.files.opened_file import update; "
        "from tests.journals import cut\n"
        "for k in range(int(sys.argv[2]), 25, 3): update(sys.argv[1], lambda s: cut(s, k))"
    )
    root = Path(__file__).parents[2]
    running = [
        subprocess.Popen([sys.executable, "-c", script, path, first], cwd=root) for first in "123"
    ]
    assert [process.wait() for process in running] == [0, 0, 0]
    shop = read_document(path)
    assert (len(last(shop).cut), counts(shop)["S1"]) == (24, 52)
