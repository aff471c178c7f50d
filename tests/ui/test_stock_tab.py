"""Counting, receiving and buying in the window."""

import datetime

from PySide6.QtCore import QDate
from PySide6.QtWidgets import QCalendarWidget

from moveleira_gui.clock import present, stopped_at
from moveleira_gui.files.project_file import read_document, write_document
from moveleira_gui.ui.work.booking import tick
from tests.journals import banded, counts, factory, issued, last
from tests.ui.driving import answering, click, page_of, paste, type_keys
from tests.ui.test_due_dates import cells

LORRY = {"stock": "S1", "quantity": 400, "due": "2024-01-10", "reference": "PC-88"}
HOUR = datetime.timedelta(hours=1)


def entering(count):
    def enter(dialog):
        dialog.setIntValue(count)
        dialog.accept()

    return enter


def test_a_lorry_is_typed_received_in_part_written_to_the_file_and_taken_back(window, tmp_path):
    write_document(factory(sheets=40), path := tmp_path / "shop.json")
    window.open_path(path)
    workspace, page = window.workspace, page_of(window.workspace, "stock", "deliveries")
    paste(page.table.view, "s1\t400\t2024-01-10\tPC-88", 0)
    assert window.files.save()
    with answering(entering(150)):
        click(page.receive_button)
    workspace.file.flush()
    assert counts(read_document(path)) == {"S1": 190}
    assert cells(page.table.view)[0][:5] == ["S1", "250", "Jan 10, 2024", "PC-88", "150"]
    page.received.go_to(0)
    click(page.take_back_button)
    assert (counts(workspace.draft.document), cells(page.received)) == ({"S1": 40}, [])
    workspace.draft.undo_stack.undo()
    assert counts(workspace.draft.document) == {"S1": 190}
    workspace.draft.undo_stack.clear()


def test_typing_the_number_that_is_shown_is_a_count_and_one_step_to_undo(window):
    draft = window.workspace.draft
    draft.reset(issued(banded(factory(), 50)))
    table, code = window.workspace.show_tab("stock").stock, last(draft.document).code
    window.workspace.show_tab("stock").stock.go_to(0, table.model.column_of("quantity"))
    with stopped_at(present() + 2 * HOUR):
        type_keys("100\n")
    tick(draft, code, [1], True, present() + HOUR)
    assert (counts(draft.document)["S1"], counts(draft.document, "bands")) == (100, {"Oak": 44.8})
    with stopped_at(present() + 3 * HOUR):
        tick(draft, code, [1], False)
        draft.undo_stack.undo()
    assert counts(draft.document)["S1"] == 100
    draft.undo_stack.setIndex(0)
    tick(draft, code, [1], True, present() + HOUR)
    assert counts(draft.document)["S1"] == 98


def test_deliveries_follow_their_stock_and_reduce_what_is_to_buy(window, qtbot):
    draft = window.workspace.draft
    draft.reset(issued(factory(sheets=1) | {"deliveries": [LORRY | {"quantity": 3}]}))
    table = window.workspace.show_tab("stock").stock
    qtbot.waitUntil(lambda: cells(table.view)[0][-3:] == ["5", "3", "1"])
    paste(table.view, "White", 0)
    assert draft.rows("deliveries")[0]["stock"] == "White"
    table.view.remove_rows()
    assert not draft.rows("deliveries")


def test_the_window_asks_what_has_become_of_each_overdue_delivery(window, qtbot):
    draft, banner = window.workspace.draft, window.overdue
    late = [LORRY | {"due": "2024-01-04"}, LORRY | {"due": "2024-01-05", "quantity": 30}]
    draft.reset(factory(sheets=40) | {"deliveries": late})
    qtbot.waitUntil(lambda: "400 of S1 on Jan 4, 2024" in banner.message.text())

    def pick(dialog):
        dialog.findChild(QCalendarWidget).setSelectedDate(QDate(2024, 1, 11))
        dialog.accept()

    with answering(pick):
        click(banner.date_button)
    qtbot.waitUntil(lambda: "30 of S1" in banner.message.text())
    with answering(lambda dialog: dialog.accept()):
        click(banner.come_button)
    qtbot.waitUntil(banner.isHidden)
    assert (counts(draft.document), draft.rows("deliveries")[0]["due"]) == (
        {"S1": 70},
        "2024-01-11",
    )
