"""A manager's morning: the Today tab, the board of lots, the order book and the rack."""

import datetime
import os

import pytest
from pypdf import PdfReader
from PySide6.QtCore import QEvent, QObject, QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QTabWidget, QWidget

from moveleira_gui.clock import stopped_at
from moveleira_gui.files.project_file import read_document, write_document
from moveleira_gui.ui.pages import PAGES
from tests import journals, months
from tests.cli.test_days import lots
from tests.ui.driving import (
    PATIENCE_MS,
    answering,
    button_named,
    click,
    page_of,
    paste,
    type_keys,
    wait_for,
)
from tests.ui.test_due_dates import cells
from tests.ui.test_work_orders import shown

MONDAY, WEDNESDAY = (datetime.datetime(2024, 3, day, 7) for day in (4, 6))
BOOK, READ, HOURS, PLAN, PRINT = range(5)
LEFT = Qt.MouseButton.LeftButton
EXPORT = "Pedido;Produto;Qtde;Entrega\n101;table;24;04/03/2024\n102;table;8;13/03/2024\n"


class Clicks(QObject):
    """Counts the presses of a mouse button anywhere in the program."""

    count = 0

    def eventFilter(self, watched, event):
        if event.type() == QEvent.Type.MouseButtonPress and isinstance(watched, QWidget):
            self.count += 1
        return False


@pytest.fixture
def clicks(qapp):
    qapp.installEventFilter(counter := Clicks())
    yield counter
    qapp.removeEventFilter(counter)


@pytest.fixture
def workspace(window):
    window.settings.setValue("seconds/plan", 1)
    return window.workspace


def pressing(qtbot, text):
    """Answer a dialog with a real click on a button, once it can be pressed."""

    def press(dialog):
        qtbot.waitUntil(lambda: button_named(dialog, text).isEnabled(), timeout=PATIENCE_MS)
        click(button_named(dialog, text))

    return press


def plan_and_print(qtbot, workspace, pdf):
    steps = workspace.pages.tab("today").steps
    qtbot.waitUntil(steps[PLAN].button.isVisible)
    click(steps[PLAN].button)
    wait_for(qtbot, workspace.forecast.solve)
    with answering(pressing(qtbot, "Issue and save as PDF…"), pdf):
        click(steps[PRINT].button)


def accept(qtbot):
    def press(dialog):
        qtbot.waitUntil(lambda: not dialog.is_reading, timeout=PATIENCE_MS)
        click(dialog.add)

    return press


def test_from_yesterdays_project_to_todays_paper_in_eight_clicks(
    qtbot, window, workspace, tmp_path, clicks
):
    shop = months.weekly_tables(setup_minutes=0, kerf=0) | {"orders": []}
    del shop["calendar"]["start"]
    write_document(shop | {"horizon": {"lot_days": 0}}, path := tmp_path / "shop.moveleira")
    (first := tmp_path / "carteira 04-03.csv").write_text(EXPORT)
    os.utime(first, (1e9, 1e9))
    with stopped_at(MONDAY):
        window.open_path(path)
        with answering(first, accept(qtbot)):
            click(workspace.show_tab("today").welcome.cards["import_list"])
        workspace.show_tab("today")
        plan_and_print(qtbot, workspace, tmp_path / "monday.pdf")
        assert window.files.save()
        window.files.new()
    (tmp_path / "carteira 06-03.csv").write_text(EXPORT + "103;table;12;06/03/2024\n")

    with stopped_at(WEDNESDAY):
        clicks.count, today = 0, workspace.pages.tab("today")
        click(button_named(today.welcome, "shop"))
        assert today.isVisible() and today.steps[BOOK].button.property("primary")
        click(today.steps[BOOK].button)
        with answering(accept(qtbot)):
            click(today.steps[READ].button)
        plan_and_print(qtbot, workspace, tmp_path / "wednesday.pdf")
        assert clicks.count + 1 <= 8  # the last is the file dialog's Save
        qtbot.waitUntil(lambda: [step.mark.text() for step in today.steps] == ["✓"] * 5)
    monday, wednesday = workspace.draft.ledger.entries
    assert {at[:10] for at in monday.cut.values()} == {"2024-03-04"}
    assert (monday.state, wednesday.days.first) == ("done", "2024-03-06")
    assert len(read_document(path)["work"]) == 2
    assert "103" in PdfReader(tmp_path / "wednesday.pdf").pages[0].extract_text()


def test_a_window_left_open_books_all_but_the_ticked_patterns_as_one_step(qtbot, workspace):
    with stopped_at(MONDAY):
        workspace.draft.reset(journals.issued(journals.factory()))

    def leave_a_cycle(dialog):
        paste(dialog.table.view, "1", 0, 1)
        click(dialog.book_button)

    with stopped_at(WEDNESDAY), answering(leave_a_cycle):
        workspace.draft.follow_the_day()
        qtbot.waitUntil((all_but := workspace.pages.tab("today").steps[BOOK].other).isVisible)
        click(all_but)
    assert set(journals.last(workspace.draft.document).cut) == {1, 3}
    workspace.draft.undo_stack.undo()
    assert not journals.last(workspace.draft.document).cut


def test_todays_hours_are_typed_again_until_they_can_be_read(workspace):
    def typing(text):
        return lambda dialog: (dialog.setTextValue(text), dialog.accept())

    with stopped_at(MONDAY):
        workspace.draft.reset(lots())
        with answering(typing("soon"), "OK", typing("08:00-10:30")):
            click(workspace.show_tab("today").steps[HOURS].button)
        assert workspace.project().calendar.shifts_on(MONDAY.date()) == ((480, 630),)
        assert workspace.project().calendar.shifts_on(WEDNESDAY.date()) == ((480, 540),)


@pytest.fixture
def board(qtbot, workspace):
    """Order A is due on Monday and B a week later. Each is cut in a day."""
    shop = lots() | {"horizon": {"lot_days": 0}}
    shop["calendar"]["lead_days"] = 0
    shop["orders"] = [shop["orders"][0] | {"due": "2024-03-04", "quantity": 8}, shop["orders"][1]]
    with stopped_at(MONDAY):
        workspace.draft.reset(shop)
        tab = workspace.show_tab("plan")
        click(tab.bar.start_button)
        wait_for(qtbot, tab.solve)
        yield tab.views.days.board


def test_a_dragged_lot_says_who_becomes_late_before_it_is_kept(qtbot, workspace, board):
    trial, draft = workspace.pages.tab("plan").trial, workspace.draft
    before, [lot] = draft.document, board.days[1].lots
    start, end = board.rect_of(1, lot).center(), board.rect_of(2).topLeft() + QPoint(20, 10)
    QTest.mousePress(board, LEFT, pos=start)
    QTest.mouseMove(board, end)
    QTest.mouseRelease(board, LEFT, pos=end)
    wait_for(qtbot, trial.solve)
    assert trial.property("tone") == "warning" and "A" in trial.message.text()
    assert draft.document is before and not workspace.forecast.plan.late_orders
    click(trial.keep_button)
    assert draft.rows("orders")[0]["cut_on"] == "2024-03-06"
    assert board.days[2].lots[0].is_late and not workspace.forecast.solve.stale
    draft.undo_stack.undo()
    assert draft.document == before


def test_a_lot_is_carried_with_the_keyboard_and_left_as_it_was(qtbot, workspace, board):
    trial, plan = workspace.pages.tab("plan").trial, workspace.forecast.plan
    board.pick(1)
    for key in (Qt.Key.Key_Down, Qt.Key.Key_Space, Qt.Key.Key_Right, Qt.Key.Key_Space):
        QTest.keyClick(board, key)
    wait_for(qtbot, trial.solve)
    assert trial.solve.result.project.orders[0].cut_on == WEDNESDAY.date()
    click(trial.leave_button)
    assert trial.isHidden() and workspace.forecast.plan is plan


def test_the_order_book_is_searched_held_by_the_load_and_filtered(qtbot, workspace):
    shop = lots()
    shop["orders"].append(shop["orders"][1] | {"reference": "C", "customer": "Caio"})
    workspace.draft.reset(shop)
    book = page_of(workspace, "orders", "book")
    book.view.go_to(0)
    click(book.hold_button)
    assert [row.get("hold") for row in workspace.draft.rows("orders")] == [None, True, True, True]
    book.table.search.setText("caio")
    qtbot.waitUntil(lambda: len(cells(book.view)) == 3)
    book.view.selectAll()
    click(book.release_button)
    book.table.search.clear()
    book.filter.setCurrentText("Lines on hold")
    book.view.selectAll()
    assert sorted(line.order.customer for line in book.selected()) == ["Ana", "Bia"]


def test_cut_work_fills_the_rack_and_the_hours(workspace):
    workspace.draft.reset(journals.cut(journals.issued(journals.factory(cycle_minutes=30)), 1))
    rack = page_of(workspace, "stock", "rack")
    assert rack.total.text() == "2 offcuts" and rack.offcuts.rowCount() == 1
    [day] = cells(page_of(workspace, "work", "hours"))
    assert {"1.5 h", "0.5 h"} <= set(day)


def test_a_column_that_the_shop_does_not_use_comes_on_request(workspace):
    workspace.draft.reset(journals.factory())
    lines = page_of(workspace, "orders", "table")
    load = lines.model.column_of("load")
    assert lines.view.isColumnHidden(load)
    lines.more.menu().aboutToShow.emit()
    next(action for action in lines.more.menu().actions() if action.text() == "Load").trigger()
    assert not lines.view.isColumnHidden(load)


def test_enter_takes_the_only_completion(qtbot, workspace):
    workspace.draft.reset(journals.factory())
    lines = page_of(workspace, "orders", "table")
    lines.view.setFocus()
    lines.view.put_cursor(lines.model.index(1, 0))
    type_keys("tab\n")
    qtbot.waitUntil(lambda: len(workspace.draft.rows("orders")) == 2)
    assert shown(lines)[1]["Product or part"] == "Table"


def test_no_tab_holds_more_than_four_of_its_own(workspace):
    workspace.draft.reset(lots())
    for key in PAGES:
        tab = workspace.show_tab(key)
        QApplication.processEvents()
        assert sum(inner.count() for inner in tab.findChildren(QTabWidget)) <= 4, key
