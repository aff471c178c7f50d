import pytest
from PySide6.QtCore import QDate, QItemSelection, QItemSelectionModel, Qt
from PySide6.QtGui import QInputMethodEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QCalendarWidget

from moveleira_gui.files.fields import shown_value, typed_value
from moveleira_gui.i18n import set_language
from moveleira_gui.shop.project.schema import SETTINGS
from moveleira_gui.ui.tables.section import SectionModel
from moveleira_gui.ui.tables.view import split_block
from tests.shops import document
from tests.ui.driving import click, page_of, paste, type_keys

CTRL = Qt.KeyboardModifier.ControlModifier
CODE, NAME, MATERIAL, LENGTH, WIDTH, TURN = range(6)


@pytest.fixture
def draft(window):
    shop = document([(900, 400, 1), (1000, 300, 2), (80, 50, 3)])
    shop["products"] = [{"id": "K", "name": "Cômoda", "parts": {"P1": 2, "P2": 1}}]
    window.workspace.draft.reset(shop)
    return window.workspace.draft


@pytest.fixture
def parts(window, draft):
    table = window.workspace.show_tab("products").parts
    table.go_to(0, 0)
    return table


def select(view, first, last):
    corners = view.grid.index(*first), view.grid.index(*last)
    flags = QItemSelectionModel.SelectionFlag.ClearAndSelect
    view.selectionModel().select(QItemSelection(*corners), flags)


def values(draft, field, table="parts"):
    return [row.get(field) for row in draft.rows(table)]


def test_typing_in_the_blank_row_adds_a_part(draft, parts):
    parts.view.put_cursor(parts.model.index(3, NAME))
    type_keys("Door\t\t70 cm\t350.5\n")
    assert draft.rows("parts")[3] == {
        "id": "P4",
        "name": "Door",
        "material": "M",
        "length": 700,
        "width": 350.5,
    }
    assert parts.view.currentIndex() == parts.model.index(4, NAME)


def test_numbers_follow_the_language(draft, parts):
    set_language("pt")
    paste(parts.view, "2.750\t18,5", 0, LENGTH)
    assert (values(draft, "length")[0], values(draft, "width")[0]) == (2750, 18.5)
    assert parts.model.text(0, WIDTH) == "18,5"


def test_a_pasted_block_adds_rows_and_is_one_undo_step(window, draft, parts):
    before = draft.document
    paste(parts.view, "1\t2\r\n3\t4\r\n5\t6\r\n", 2, LENGTH)
    assert values(draft, "length") == [900, 1000, 1, 3, 5]
    QTest.keyClick(parts.view, Qt.Key.Key_Z, CTRL)
    assert draft.document == before and not window.isWindowModified()
    QTest.keyClick(parts.view, Qt.Key.Key_Y, CTRL)
    assert values(draft, "width") == [400, 300, 2, 4, 6] and window.isWindowModified()


def test_cells_that_would_fall_outside_the_table_are_not_dropped_in_silence(window, draft, parts):
    paste(parts.view, "1\t2\t3", 0, parts.model.column_of("band_width_2"))
    assert "2 columns" in window.statusBar().currentMessage()


def test_what_is_copied_is_pasted_back_the_same(draft, parts):
    for text in ('23 1/2"', '"A" side', "a\tb", "two\nlines", "=1+1"):
        parts.model.enter({(0, NAME): text})
        select(parts.view, (0, NAME), (0, MATERIAL))
        QTest.keyClick(parts.view, Qt.Key.Key_C, CTRL)
        paste(parts.view, QApplication.clipboard().text(), 1, NAME)
        assert values(draft, "name")[1] == text


def test_a_quote_that_is_never_closed_does_not_swallow_the_rows_below():
    assert split_block('"a\t1\nb\t2') == [['"a', "1"], ["b", "2"]]


def test_fill_down_clear_and_remove(draft, parts):
    select(parts.view, (0, LENGTH), (2, LENGTH))
    QTest.keyClick(parts.view, Qt.Key.Key_D, CTRL)
    assert values(draft, "length") == [900, 900, 900]
    QTest.keyClick(parts.view, Qt.Key.Key_Delete)
    assert values(draft, "length") == [None] * 3
    parts.view.selectRow(1)
    QTest.keyClick(parts.view, Qt.Key.Key_Delete)
    assert values(draft, "id") == ["P1", "P3"]


def test_space_ticks_a_box(draft, parts):
    parts.go_to(1, TURN)
    type_keys(" ")
    assert values(draft, "rotate") == [None, False, None]


def test_edits_reach_the_row_that_is_shown_when_sorted_and_filtered(qtbot, draft, parts):
    parts.view.sortByColumn(LENGTH, Qt.SortOrder.AscendingOrder)
    assert [parts.model.shown_text(k, LENGTH) for k in range(3)] == ["80", "900", "1000"]
    paste(parts.view, "Rodapé\nTampo\nRodapé longo", 0, NAME)
    assert values(draft, "name") == ["Tampo", "Rodapé longo", "Rodapé"]
    parts.search.setText("RODAPE")
    qtbot.waitUntil(lambda: parts.model.rowCount() == 3)
    parts.view.selectAll()
    parts.view.remove_rows()
    assert values(draft, "id") == ["P1"]
    draft.undo_stack.undo()
    assert [parts.model.shown_text(k, CODE) for k in range(3)] == ["P3", "P2", ""]


@pytest.mark.parametrize(
    ("text", "reason"),
    [("abc", "“abc” is not a number"), ("-5", "not between"), ("3000", "larger than all")],
)
def test_a_wrong_cell_keeps_its_text_and_shows_its_reason(
    qtbot, window, draft, parts, text, reason
):
    paste(parts.view, text, 1, LENGTH)
    qtbot.waitUntil(lambda: reason in parts.note.text())
    assert parts.model.text(1, LENGTH) == text
    assert reason in parts.model.index(1, LENGTH).data(Qt.ItemDataRole.ToolTipRole)
    assert not parts.model.problem(0, LENGTH)
    window.workspace.show_tab("orders")
    click(window.mistakes)
    assert parts.view.hasFocus() and parts.view.currentIndex() == parts.model.index(1, LENGTH)


def test_a_new_code_is_followed_by_orders_and_products(draft, parts):
    paste(parts.view, "P2\nP1", 0, CODE)
    assert values(draft, "item", "orders") == ["P2", "P1", "P3"]
    assert values(draft, "parts", "products") == [{"P2": 2, "P1": 1}]
    assert not draft.problems


def test_a_twin_code_takes_no_references_along(draft, parts):
    paste(parts.view, "P2", 0, CODE)
    paste(parts.view, "P9", 0, CODE)
    assert values(draft, "item", "orders") == ["P1", "P2", "P3"]


def test_an_order_may_name_its_product(window, draft):
    table = page_of(window.workspace, "orders", "table")
    paste(table.view, "comoda\t4", 3)
    assert draft.rows("orders")[3] == {"item": "K", "quantity": 4}
    table.view.put_cursor(table.model.index(4, 0))
    type_keys("p2\t7\n")
    assert draft.rows("orders")[4] == {"item": "P2", "quantity": 7}
    type_keys("p3\n")
    assert draft.rows("orders")[5] == {"item": "P3"}


def test_a_products_parts_are_edited_beside_it(window, draft):
    tab = window.workspace.show_tab("products")
    tab.pages.setCurrentIndex(1)
    paste(tab.recipe.view, "P3\t4\nP1\t1\nP7\t1", 2)
    assert values(draft, "parts", "products") == [{"P1": 3, "P2": 1, "P3": 4, "P7": 1}]
    assert "P7" in tab.recipe.model.problem(3, 0)
    product = values(draft, "id", "products")[0]
    paste(tab.recipe.view, product, 3)
    assert f"{product} → {product}" in tab.recipe.model.problem(3, 0)


def test_5000_pasted_rows_get_codes_of_their_own(draft, parts):
    paste(parts.view, "".join(f"{100 + k % 900}\t60\n" for k in range(5000)), 3, LENGTH)
    assert len(draft.project().parts) == 5003


def test_a_missing_material_and_its_sheet_are_added_in_one_click(qtbot, window, draft, parts):
    paste(parts.view, "Tube\t500", 3, MATERIAL)
    missing = window.workspace.show_tab("products").missing
    qtbot.waitUntil(missing.isVisible)
    click(missing.add)
    [bar] = draft.project().stock_of("Tube")
    assert (bar.length, bar.width) == (6_000_000, 0)


def test_the_saw_tab_counts_the_sheets_in_a_stack(qtbot, window):
    draft = window.workspace.draft
    draft.reset(document([(900, 400, 1)], material={"thickness": 18}, height=60))
    tab = window.workspace.show_tab("saw")
    assert tab.stacks.grid.text(0, 2) == "3 sheets"
    tab.form.editors["height"].setFocus()
    tab.form.editors["height"].selectAll()
    type_keys("75\n")
    qtbot.waitUntil(lambda: tab.stacks.grid.text(0, 2) == "4 sheets")
    QTest.keyClick(tab.form.editors["height"], Qt.Key.Key_Z, CTRL)
    assert tab.form.editors["height"].text() == "60"


def test_typing_in_an_empty_project_loses_nothing(qtbot, window):
    window.files.new()
    window.activateWindow()
    view = window.workspace.show_tab("stock").materials.view
    view.setFocus()
    view.put_cursor(view.grid.index(0, 0))
    qtbot.waitUntil(view.hasFocus)
    type_keys("MDF\t15\n")
    accented = QInputMethodEvent()  # as a dead key and its letter arrive
    accented.setCommitString("Á")
    QApplication.sendEvent(view, accented)
    type_keys("rvore\t18\n")
    rows = window.workspace.draft.rows("materials")
    assert [(row["id"], row["thickness"]) for row in rows] == [("MDF", 15), ("Árvore", 18)]


def test_tab_takes_the_only_completion_and_a_calendar_gives_the_due_date(qtbot, window, draft):
    view = page_of(window.workspace, "orders", "table").view
    view.setFocus()
    view.put_cursor(view.grid.index(0, 0))
    qtbot.waitUntil(view.hasFocus)
    type_keys("moda\t\t")
    view.edit(view.currentIndex())
    view.indexWidget(view.currentIndex()).findChild(QCalendarWidget).clicked.emit(QDate(2027, 3, 5))
    assert draft.rows("orders")[0].items() >= {"item": "K", "due": "2027-03-05"}.items()


def test_one_safety_stock_holds_for_all_periods_and_a_rate_is_in_per_cent(draft):
    draft.change("", horizon={"capacity": [5, 5, 5]})
    draft.recheck()
    SectionModel(draft, "parts", ["safety_stock"]).write({(0, 0): "2", (1, 0): "2;"})
    assert values(draft, "safety_stock")[:2] == [[2, 2, 2], [2]]
    rate = SETTINGS["horizon"].by_name["loss_rate"]
    assert (typed_value(rate, "12.5 %"), shown_value(rate, 0.17)) == (0.125, "17")


def test_a_typed_material_has_the_grain_of_its_name_until_the_user_chooses(draft):
    model = SectionModel(draft, "materials")
    grain = model.column_of("grain")

    def typed(column, text):
        model.enter({(1, column): text})
        return values(draft, "grain", "materials")[1]

    names = ("Freijó 18", "Board 18", "Carvalho", "Branco 15")
    assert [typed(CODE, name) for name in names[:2]] == [True, True]
    assert typed(grain, "No") is typed(CODE, names[2]) is False
    typed(grain, "")
    assert [typed(CODE, name) for name in (names[3], names[0], names[3])] == [None, True, None]


def test_may_turn_shows_the_materials_default_and_stores_a_choice_against_it(draft, parts):
    def is_ticked(row):
        state = parts.model.index(row, TURN).data(Qt.ItemDataRole.CheckStateRole)
        return state == Qt.CheckState.Checked

    paste(parts.view, "Yes", 2, TURN)
    assert is_ticked(0)
    draft.change("grain", materials=[draft.rows("materials")[0] | {"grain": True}])
    assert not is_ticked(0) and not is_ticked(2)
    parts.go_to(1, TURN)
    type_keys(" ")
    assert values(draft, "rotate") == [None, True, None] and is_ticked(1)
