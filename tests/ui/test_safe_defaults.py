"""With no special setting, the window spoils no wood and loses no work."""

import csv

import pytest
from pypdf import PdfReader

from moveleira_gui.files.project_file import write_document
from moveleira_gui.shop.plan.cutting import CutResult, MaterialPlans
from moveleira_gui.ui.printing import sheets
from moveleira_gui.ui.printing.progress import Cancelled
from moveleira_gui.ui.work.at_the_saw import AtTheSaw
from tests.journals import cut, edited, factory, issued, planned
from tests.ui.driving import answering, click


def with_a_plan(window, shop):
    workspace = window.workspace
    workspace.draft.reset(shop)
    [plan] = planned(shop).plans
    result = CutResult((MaterialPlans("M", {"P1": 6, "P2": 3}, (plan,), None),))
    workspace.chosen.solve.adopt(workspace.project(), result)
    return workspace


def at_work(window, shop):
    window.workspace.draft.reset(shop)
    window.workspace.show_work(shop["work"][0]["code"])
    return window.workspace


@pytest.mark.parametrize(
    "action", ["print", "labels", "export_pdf", "export_ptx", "export_csv", "export", "issue"]
)
def test_nothing_goes_to_the_saw_without_a_kerf(window, action):
    shop = factory()
    del shop["saw"]["kerf"]
    workspace = with_a_plan(window, shop)
    with answering("OK") as said:
        workspace.action(action).trigger()
    assert "Kerf" in said[0] and workspace.pages.key == "saw" and not workspace.draft.ledger.entries


@pytest.mark.parametrize(("answer", "count"), [("Cancel", 0), ("Issue anyway", 1)])
def test_work_that_takes_more_than_is_held_is_issued_only_after_a_question(window, answer, count):
    workspace = with_a_plan(window, factory(sheets=2))
    with answering(answer) as said:
        workspace.action("issue").trigger()
    assert "3 more of S1" in said[0] and len(workspace.draft.ledger.entries) == count


def test_the_operator_is_stopped_from_cutting_a_size_that_was_corrected(window):
    workspace = at_work(window, issued(factory()))
    workspace.action("at_the_saw").trigger()
    view = window.findChild(AtTheSaw)
    assert not view.outdated.isVisible()
    workspace.draft.replace(edited(workspace.draft.document, "parts", 0, length=1250), "Resize")
    assert view.outdated.isVisible()


def test_a_reprint_offers_what_is_left_first(window):
    workspace, counts = at_work(window, cut(issued(factory()), 1, 2)), []

    def look(preview):
        counts.append(len(preview.view.pages))
        preview.whole.click()
        counts.append(len(preview.view.pages))
        preview.reject()

    with answering(look):
        workspace.action("print").trigger()
    assert counts == [2, 3]


def test_the_saw_file_holds_what_is_left_and_is_refused_when_nothing_is(window, tmp_path):
    with answering(tmp_path / "saw.ptx"):
        at_work(window, cut(issued(factory()), 1)).action("export_ptx").trigger()
    rows = csv.reader((tmp_path / "saw.ptx").read_text().splitlines())
    assert [row[5] for row in rows if row[0] == "PATTERNS"] == ["1", "2"]
    with answering("OK") as said:
        at_work(window, cut(issued(factory()))).action("export_ptx").trigger()
    assert "no cycle left" in said[0]


def test_an_export_never_replaces_a_project_with_work_orders(window, tmp_path):
    write_document(issued(factory()), live := tmp_path / "live.json")
    before = live.read_bytes()
    with answering(live, "Yes", "Cancel") as said:
        with_a_plan(window, factory()).action("export_csv").trigger()
    assert "work orders" in said[-1] and live.read_bytes() == before


def test_a_pdf_that_is_given_up_issues_nothing(window, tmp_path, monkeypatch):
    def give_up(*_arguments):
        raise Cancelled

    workspace = with_a_plan(window, factory())
    with monkeypatch.context() as patch, answering("Issue it", tmp_path / "saw.pdf"):
        patch.setattr(sheets, "write_sheets", give_up)
        workspace.action("export_pdf").trigger()
    assert not workspace.draft.ledger.entries
    with answering(lambda preview: click(preview.pdf_button), tmp_path / "saw.pdf"):
        workspace.action("print").trigger()
    [entry] = workspace.draft.ledger.entries
    assert entry.code in PdfReader(tmp_path / "saw.pdf").pages[0].extract_text()


def test_a_booking_can_be_dated_yesterday_and_the_next_is_todays_again(window):
    workspace = at_work(window, issued(factory()))
    tab = workspace.pages.tab("work")
    tab.day.setCurrentText("Cut yesterday")
    tab.ticks.ticked.emit([1], True)
    workspace.show_tab("orders")
    workspace.show_tab("work").ticks.ticked.emit([2], True)
    [entry] = workspace.draft.ledger.entries
    assert entry.cut == {1: "2024-01-07T17:00:00.000", 2: "2024-01-08T07:00:00.000"}


def test_the_work_tab_fits_a_small_screen_in_portuguese(window):
    window.set_language("pt")
    tab = at_work(window, issued(factory())).pages.tab("work")
    assert tab.minimumSizeHint().width() <= 1024
