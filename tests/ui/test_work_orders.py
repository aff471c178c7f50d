import re
from pathlib import Path

import pytest
from openpyxl import load_workbook
from pypdf import PdfReader
from PySide6.QtCore import QDate, QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QCalendarWidget, QLabel

from moveleira_gui.files.backups import backups_of
from moveleira_gui.files.opened_file import update
from moveleira_gui.files.project_file import read_document, write_document
from moveleira_gui.files.workbooks.project import write_project_workbook
from moveleira_gui.shop.errors import InputError
from moveleira_gui.shop.plan.work_order import scan_code
from moveleira_gui.shop.sheet.pattern import parts_made, stock_taken
from moveleira_gui.ui.work import at_the_saw
from tests.files.test_ptx import MADE_UP
from tests.journals import counts, cut, edited, factory, issued, last, planned, progress
from tests.shops import document
from tests.ui.driving import answering, button_named, click, paste, type_keys, wait_for


@pytest.fixture
def path(tmp_path):
    return tmp_path / "factory.moveleira"


@pytest.fixture
def workspace(window):
    window.settings.setValue("seconds/cut", 1)
    return window.workspace


def start(window, path, shop):
    write_document(shop, path)
    window.open_path(path)


def trigger(workspace, action, *answers):
    with answering(*answers) as said:
        workspace.action(action).trigger()
    return said


def plan(qtbot, workspace, button=None):
    """Press a button that plans, or else plan all open orders now."""
    click(button) if button else workspace.plan_cuts()
    wait_for(qtbot, workspace.chosen.solve)
    return workspace.chosen.work


def tick(ticks, item):
    ticks.scrollToItem(item)
    box = ticks.visualItemRect(item)
    QTest.mouseClick(
        ticks.viewport(), Qt.MouseButton.LeftButton, pos=QPoint(box.left() + 9, box.center().y())
    )


def shown(table):
    grid = table.view.grid
    rows = range(grid.rowCount() - grid.grows)
    return [
        {column.title: grid.shown_text(row, k) for k, column in enumerate(grid.columns)}
        for row in rows
    ]


def text_of(pdf):
    return "".join(page.extract_text() for page in PdfReader(pdf).pages)


def test_a_saw_file_is_compared_and_written(qtbot, window, workspace, tmp_path):
    (tmp_path / "theirs.ptx").write_text(MADE_UP)
    with answering("Import and plan"):
        window.open_path(tmp_path / "theirs.ptx")
    wait_for(qtbot, workspace.chosen.solve)
    said = [each.text() for each in workspace.show_tab("cut").notes.findChildren(QLabel)]
    assert any("theirs.ptx: cost 80.00, cycles 2. Here: cost 60.00" in text for text in said)
    trigger(workspace, "export_ptx", "Only a draft", tmp_path / "draft.ptx")
    assert "DRAFT" in (tmp_path / "draft.ptx").read_text()
    assert not workspace.draft.ledger.entries
    trigger(workspace, "export_ptx", "Issue it", tmp_path / "saw.ptx")
    workspace.show_work(workspace.draft.ledger.entries[0].code)
    trigger(workspace, "export_ptx", tmp_path / "again.ptx")
    assert (tmp_path / "again.ptx").read_text() == (tmp_path / "saw.ptx").read_text()
    assert "DRAFT" not in (tmp_path / "saw.ptx").read_text()


def test_one_week(qtbot, window, workspace, path, tmp_path):
    """A wardrobe is two sides, which fill a sheet, so that every count below is known."""
    material = {"thickness": 15, "offcut": {"length": 400, "width": 200}}
    shop = document(
        [(2000, 900, 0, False), (600, 400, 0)],
        [(2750, 1830, 200, 40)],
        material=material,
        height=60,
        kerf=4,
    )
    shop["products"] = [{"id": "Wardrobe", "parts": {"P1": 2}}]
    shop["orders"] = [{"item": "Wardrobe", "quantity": 19, "reference": "101"}]
    start(window, path, shop)
    draft, orders = workspace.draft, workspace.show_tab("orders")

    week = plan(qtbot, workspace)
    trigger(workspace, "print", "Issue and save as PDF…", tmp_path / "monday.pdf")
    assert "DRAFT" not in text_of(tmp_path / "monday.pdf") and not draft.modified
    click(workspace.pages.tab("cut").bar.work_button)
    work = workspace.pages.tab("work")
    assert (work.entry.code, work.entry.cycles) == (week.code, 5)

    work.ticks.run_item(0).setExpanded(True)
    for cycle in (0, 2, 1, 2):  # the third is ticked by mistake, and taken back
        tick(work.ticks, work.ticks.run_item(0).child(cycle))
    assert counts(draft.document) == {"S1": 32, f"{week.code}-R1": 8}
    qtbot.waitUntil(lambda: len(last(read_document(path)).cut) == 2)

    workspace.show_tab("orders")
    window.activateWindow()
    qtbot.waitUntil(window.isActiveWindow)
    orders.reveal(orders.table)
    orders.table.go_to(0, 0)
    type_keys("\nP2\t3\n")
    rush = plan(qtbot, workspace, orders.selected_button)
    trigger(workspace, "print", "Issue and save as PDF…", tmp_path / "rush.pdf")
    assert (parts_made(rush.patterns), stock_taken(rush.patterns)) == (
        {"P2": 3},
        {f"{week.code}-R1": 1},
    )

    workspace.show_tab("orders")
    paste(orders.table.view, "21", row=0, column=1)
    orders.reveal(orders.book)
    titles = ("Pieces to plan", "Pieces issued", "Pieces cut")
    assert [[row[title] for title in titles] for row in shown(orders.book.table)] == [
        ["4", "22", "16"],
        ["4", "22", "16"],
        ["", "3", ""],
    ]

    def report(dialog):
        paste(dialog.table.view, "17", row=0)
        click(dialog.report_button)
        assert "Only 16" in dialog.problem.message.text()
        paste(dialog.table.view, "1", row=0)
        click(dialog.report_button)

    workspace.show_work(week.code)
    with answering(report):
        click(work.damage_button)
    qtbot.waitUntil(work.recut_button.isVisible)
    recut = plan(qtbot, workspace, work.recut_button)
    trigger(workspace, "issue")
    assert (recut.kind, parts_made(recut.patterns), work.entry.code) == (
        "recut",
        {"P1": 1},
        recut.code,
    )
    click(work.all_button)

    workspace.show_work(week.code)
    for answer, state in (("Leave it at the saw", "issued"), ("Cancel the rest", "cancelled")):
        with answering(answer):
            click(work.cancel_button)
        assert work.entry.state == state
    assert progress(draft.document) == (13, 0, 8)
    rest = plan(qtbot, workspace, workspace.show_tab("cut").bar.start_button)
    assert parts_made(rest.patterns) == {"P1": 26}
    trigger(workspace, "export_pdf", "Issue it", tmp_path / "friday.pdf")
    assert shown(workspace.show_tab("stock").stock)[0]["Reserved"] == "13"

    trigger(workspace, "save")
    window.files.new()
    window.open_path(path)
    workspace.show_work(rest.code)
    trigger(workspace, "print", "Save as PDF…", tmp_path / "again.pdf")
    assert (tmp_path / "again.pdf").read_bytes() == (tmp_path / "friday.pdf").read_bytes()
    click(work.all_button)
    assert [row["State"] for row in shown(work.list)] == ["Done", "Done", "At the saw", "Cancelled"]
    assert (counts(draft.document)["S1"], progress(draft.document)) == (40 - 8 - 1 - 13, (0, 0, 21))
    workspace.show_tab("orders").reveal(orders.table)
    assert [row["Product or part"] for row in shown(orders.table)] == ["P2"]
    click(orders.complete)
    assert len(shown(orders.table)) == 2

    workspace.show_tab("work")
    with answering(tmp_path / "history.xlsx"):
        click(work.history_button)
    # A month may end while this test runs, so the bookings' own times say which months there are.
    booked_in = {at[:7] for entry in draft.ledger.entries for at in entry.cut.values()}
    rows = load_workbook(tmp_path / "history.xlsx")["By month"].values
    months = [row for row in rows if re.fullmatch(r"\d{4}-\d\d", str(row[0]))]
    assert {month[0] for month in months} == booked_in
    assert [sum(month[column] for month in months) for column in (2, -1)] == [22, 4400]


def test_a_draft_print_is_marked_and_issues_nothing(qtbot, window, workspace, path, tmp_path):
    def as_draft(dialog):
        click(dialog.draft_only)
        click(button_named(dialog, "Save as PDF…"))

    start(window, path, factory())
    plan(qtbot, workspace)
    trigger(workspace, "print", as_draft, tmp_path / "draft.pdf")
    assert "DRAFT" in text_of(tmp_path / "draft.pdf") and not workspace.draft.ledger.entries
    workspace.draft.set_setting("saw", "kerf", 6)
    said = trigger(workspace, "issue", "Use the old plan", "OK")
    assert "cannot be issued" in said[1] and not workspace.draft.ledger.entries


def test_a_name_mended_after_planning_reaches_the_paper(qtbot, window, workspace, path):
    start(window, path, factory())
    plan(qtbot, workspace)
    workspace.draft.replace(edited(workspace.draft.document, "orders", 0, customer="Shop 7"), "")
    trigger(workspace, "issue")
    assert last(workspace.draft.document).work.project.orders[0].customer == "Shop 7"


def test_no_plan_goes_without_a_question_or_a_way_back(qtbot, window, workspace, path):
    shop = factory()
    shop["orders"].append({"item": "P2", "quantity": 1, "due": "2026-03-02"})
    start(window, path, shop)
    whole = plan(qtbot, workspace)

    def choose(dialog):
        dialog.findChild(QCalendarWidget).setSelectedDate(QDate(2026, 3, 2))
        dialog.accept()

    with answering(choose):
        due = plan(qtbot, workspace, workspace.show_tab("orders").due_button)
    assert parts_made(due.patterns)["P1"] == 0
    workspace.pages.tab("cut").bar.back.trigger()
    assert workspace.chosen.work == whole and not workspace.chosen.solve.stale
    with answering("Cancel") as said:
        assert not window.close()
    assert "has not been issued" in said[0]


def test_undoing_an_issue_asks_and_the_plan_can_be_issued_anew(qtbot, window, workspace, path):
    start(window, path, factory())
    plan(qtbot, workspace)
    trigger(workspace, "issue")
    for answer, state in (("Cancel", "issued"), ("Undo it", "cancelled")):
        trigger(workspace, "undo", answer)
        assert last(workspace.draft.document).state == state
    workspace.show_tab("cut")
    trigger(workspace, "issue")
    assert [entry.state for entry in workspace.draft.ledger.entries] == ["cancelled", "issued"]


def test_short_stock_is_bought_and_the_lists_say_how_much(qtbot, window, workspace, path, tmp_path):
    start(window, path, document([(2700, 900, 14)], [(2750, 1830, 200, 3)], kerf=0))
    assert plan(qtbot, workspace) is None
    tab = workspace.pages.tab("cut")
    plan(qtbot, workspace, tab.buy_button)
    assert "4 more of S1" in tab.notes.message.text()

    def export(dialog):
        assert any("800.00" in label.text() for label in dialog.findChildren(QLabel))
        click(button_named(dialog, "Excel…"))
        dialog.reject()

    with answering(export, tmp_path / "buy.xlsx"):
        click(tab.buy_list_button)
    assert list(load_workbook(tmp_path / "buy.xlsx").active.values)[1][-3:] == (3, 4, 800)
    trigger(workspace, "issue", "Issue anyway")
    assert shown(workspace.show_tab("stock").stock)[0]["To buy"] == "4"


def test_spare_pieces_are_used_and_idle_offcuts_are_offered(qtbot, window, workspace, path):
    shop = cut(issued(factory()))
    shop = edited(shop, "parts", 0, length=2700, width=1800)
    offcut = {
        "id": "R",
        "material": "M",
        "length": 950,
        "width": 550,
        "cost": 1,
        "quantity": 1,
        "offcut": True,
    }
    shop["parts"].append({"id": "P3", "material": "M", "length": 2700, "width": 1000})
    start(
        window,
        path,
        shop
        | {
            "stock": [shop["stock"][0], offcut],
            "orders": [
                *shop["orders"],
                {"item": "P3", "quantity": 1},
                {"item": "P2", "quantity": 3},
            ],
        },
    )
    work = plan(qtbot, workspace)
    assert [(share.part, share.quantity) for share in work.drawn] == [("P2", 1)]
    tab = workspace.pages.tab("cut")
    assert stock_taken(plan(qtbot, workspace, tab.offcuts_button).patterns) == {"S1": 1, "R": 1}


def test_at_the_saw_a_key_or_a_scan_books_a_cycle(qtbot, window, workspace, path, monkeypatch):
    monkeypatch.setattr(at_the_saw, "ECHO_SECONDS", 3600)
    start(window, path, issued(factory()))
    trigger(workspace, "at_the_saw")
    view = window.findChild(at_the_saw.AtTheSaw)
    qtbot.waitUntil(view.isActiveWindow)
    assert view.stack.text() == "Load 2 sheets"
    type_keys(" \n")
    assert (list(view.entry.cut), view.stack.text()) == ([1], "Load 1 sheet")
    type_keys(" ")
    assert view.place.text().startswith("Pattern 2 of 2")
    QTest.keyClick(view.scan, Qt.Key.Key_F2)
    assert (list(view.entry.cut), view.index) == ([1], 0)
    for wrong in ("NOSUCH", scan_code(view.code, 3)):
        type_keys(wrong + "\n")
        assert view.message.property("tone") == "error" and list(view.entry.cut) == [1]
    type_keys(f"{view.code}|P1|1300x900|101\n")
    assert "pattern 1" in view.message.message.text() and list(view.entry.cut) == [1]
    type_keys(2 * (scan_code(view.code, 2).lower() + "\n"))
    assert (list(view.entry.cut), view.index) == ([1, 3], 0)
    QTest.keyClick(view.scan, Qt.Key.Key_F11)
    assert view.isFullScreen()
    type_keys(" ")
    assert view.stack.text() == "All is cut"
    view.close()
    window.files.new()
    assert last(read_document(path)).state == "done"


def test_bookings_from_elsewhere_come_in_and_unsaved_edits_stay_out_of_the_file(
    window, workspace, path
):
    start(window, path, issued(factory()))
    draft, work = workspace.draft, workspace.show_tab("work")
    draft.set_setting("saw", "trim", 9)
    update(path, lambda shop: cut(shop, 1))
    tick(work.ticks, work.ticks.run_item(1))
    workspace.file.flush()
    stored = read_document(path)
    assert set(last(stored).cut) == set(work.entry.cut) == {1, 3}
    assert "trim" not in stored["saw"] and draft.modified
    draft.undo_stack.undo()
    draft.undo_stack.undo()
    assert (set(work.entry.cut), counts(draft.document)["S1"], draft.setting("saw", "trim")) == (
        {1},
        98,
        None,
    )


def test_overwriting_their_edits_keeps_their_bookings(window, workspace, path):
    start(window, path, issued(factory()))
    workspace.draft.set_setting("saw", "kerf", 3)
    update(path, lambda shop: cut(shop | {"saw": shop["saw"] | {"kerf": 9}}))
    trigger(workspace, "save", "Overwrite theirs")
    stored = read_document(path)
    assert (stored["saw"]["kerf"], last(stored).state, counts(stored)["S1"]) == (3, "done", 95)


def test_orders_issued_elsewhere_are_not_issued_again(window, workspace, path):
    start(window, path, factory())
    work = planned(workspace.draft.document)
    update(path, issued)
    with pytest.raises(InputError, match="Plan again"):
        workspace.issue(work)
    assert len(read_document(path)["work"]) == len(workspace.draft.ledger.entries) == 1


def test_an_earlier_version_keeps_what_was_cut(window, workspace, path):
    start(window, path, factory())
    workspace.draft.replace(edited(workspace.draft.document, "orders", 0, quantity=2), "")
    workspace.issue(planned(workspace.draft.document))
    click(workspace.show_tab("work").all_button)
    window.files.restore(backups_of(path)[0])
    assert (progress(workspace.draft.document), counts(workspace.draft.document)["S1"]) == (
        (1, 0, 2),
        97,
    )


def test_a_workbook_of_this_project_keeps_later_bookings_and_another_opens_apart(
    window, workspace, path, tmp_path
):
    def replace_all(dialog):
        dialog._choose_mode("new")
        qt_wait(lambda: not dialog.is_reading)
        click(button_named(dialog, "Import"))

    start(window, path, issued(factory()))
    write_project_workbook(
        tmp_path / "mine.xlsx", edited(workspace.draft.document, "stock", 0, cost=210)
    )
    write_project_workbook(tmp_path / "other.xlsx", factory(7))
    click(workspace.show_tab("work").all_button)
    with answering(replace_all):
        window.open_path(tmp_path / "mine.xlsx")
    assert (
        workspace.draft.rows("stock")[0] | {"cost": 210, "quantity": 95}
        == workspace.draft.rows("stock")[0]
    )
    with answering(replace_all, "Save"):
        window.open_path(tmp_path / "other.xlsx")
    assert workspace.draft.path is None and last(read_document(path)).state == "done"


def test_a_plan_of_release_1_opens_as_a_work_order(window, workspace):
    window.open_path(Path(__file__).parents[1] / "files/fixtures/format-1-with-plan.moveleira")
    assert workspace.pages.tab("work").entry.code == "7WD523" and not workspace.draft.modified
    assert "7WD523" in window.statusBar().currentMessage()


def test_a_last_folder_that_refuses_access_still_gives_a_dialog(window, workspace, path):
    window.settings.setValue("folder", str(path.parent / ("x" * 300)))
    trigger(workspace, "save_as", path)
    assert path.exists()


def qt_wait(condition):
    while not condition():
        QTest.qWait(10)
