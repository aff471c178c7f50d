"""The import dialog, in a real window."""

import os

import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent
from PySide6.QtWidgets import QApplication, QLineEdit

from moveleira_gui.files.lists.sources import pasted
from moveleira_gui.i18n import set_language
from moveleira_gui.ui.importing.dialog import ImportDialog
from tests import journals
from tests.shops import document
from tests.ui.driving import PATIENCE_MS, answering, click

LIST = "Peça\tComp\tLarg\tQtd\nLateral\t720\t550\t2\nTotal\t\t\t2"
FOREIGN = "Nazwa;Szer;Wys;Ile\nBok;550;720;2\nDno;500;600;1"


@pytest.fixture
def settle(qtbot):
    def settle(dialog):
        qtbot.waitUntil(lambda: not dialog.is_reading, timeout=PATIENCE_MS)
        return dialog

    return settle


@pytest.fixture
def show(window, settle):
    def show(text):
        dialog = ImportDialog(window.workspace, lambda: pasted(text))
        dialog.show()
        return settle(dialog)

    return show


@pytest.fixture
def choose(settle):
    def choose(dialog, chooser, key):
        chooser.setCurrentIndex(chooser.findData(key))
        chooser.activated.emit(chooser.currentIndex())
        settle(dialog)

    return choose


def parts(window):
    return [(row["length"], row["width"]) for row in window.workspace.draft.rows("parts")]


def test_the_dialog_shows_rows_columns_unit_totals_and_what_is_left_out(show):
    dialog = show(LIST)
    assert [dialog.preview.chooser(k).currentText() for k in range(4)] == [
        "Name",
        "Length",
        "Width",
        "Quantity",
    ]
    assert [dialog.preview.item(0, k).text() for k in range(1, 5)] == [
        "Lateral",
        "720 mm",
        "550 mm",
        "2",
    ]
    assert dialog.unit.currentText() == "millimetres"
    assert (
        dialog.totals.shown.items()
        >= {"Rows read": "1", "Pieces": "2", "Area (m²)": "0.79"}.items()
    )
    assert "Totals: 1 (row 3)" in dialog.findings.toPlainText()
    dialog.reject()


@pytest.mark.parametrize(("mode", "count"), [("add", 2), ("replace", 1), ("new", 1)])
def test_adding_or_replacing_is_one_undo_step(window, show, choose, settle, mode, count):
    draft, before = window.workspace.draft, document([(300, 200, 1)])
    draft.reset(before)
    dialog = show(LIST)
    choose(dialog, dialog.mode, mode)
    dialog.take_likely.click()
    click(settle(dialog).add)
    assert len(parts(window)) == count
    draft.undo_stack.undo()
    assert draft.document == before and not draft.undo_stack.canUndo()


def test_a_corrected_layout_is_remembered_until_it_is_forgotten(window, show, choose, settle):
    dialog = show(FOREIGN)
    assert "guess1" in dialog.questions.choosers and not dialog.add.isEnabled()
    choose(dialog, dialog.preview.chooser(1), "width")
    click(dialog.add)
    assert parts(window) == [(720, 550), (600, 500)]
    dialog = show(FOREIGN.replace("720", "900"))
    assert dialog.reading.tables[0].roles == ["name", "width", "length", "quantity"]
    click(dialog.reset)
    settle(dialog).reject()
    dialog = show(FOREIGN)
    assert dialog.reading.tables[0].guessed
    dialog.reject()


def test_a_question_blocks_the_import_and_its_unit_is_not_forced_on_the_next_list(
    window, show, choose
):
    dialog = show("Length;Width\n72;55")
    assert not dialog.add.isEnabled()
    choose(dialog, dialog.questions.choosers["unit"], "cm")
    click(dialog.add)
    click(show("Length;Width\n60;50").add)
    click(show("Length;Width\n900;500").add)
    assert parts(window) == [(720, 550), (600, 500), (900, 500)]


def test_bad_cells_are_marked_as_plain_text_and_nothing_changes(window, show):
    dialog = show(LIST.replace("720", "<b>x"))
    assert "column B (Comp): “<b>x” is not a length" in dialog.findings.toPlainText()
    assert dialog.preview.item(0, 0).text() == "Mistake"
    assert not dialog.add.isEnabled() and not dialog.add_and_plan.isEnabled()
    dialog.reject()
    assert not window.workspace.draft.modified


def test_the_dialog_fits_a_small_screen_at_200_percent(show):
    set_language("pt")
    least = show(LIST).minimumSizeHint()  # the tests' screen is a narrow one
    assert least.width() <= 1366 / 2 and least.height() <= 700 / 2


def test_a_file_that_is_no_list_is_explained(show):
    dialog = show("%PDF-1.7")
    assert "not a spreadsheet" in dialog.findings.toPlainText() and not dialog.add.isEnabled()
    dialog.reject()


def test_pasted_cells_and_a_dropped_file_are_imported(window, qtbot, settle, tmp_path):
    def accept(dialog):
        settle(dialog).take_likely.click()
        click(settle(dialog).add)

    QApplication.clipboard().setText(LIST)
    with answering(accept):
        window.workspace.action("paste_list").trigger()
    (tmp_path / "more.csv").write_text("Length;Width\n900;500")
    dragged = QMimeData()
    dragged.setUrls([QUrl.fromLocalFile(tmp_path / "more.csv")])
    keys = (Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier)
    with answering(accept):
        window.dropEvent(QDropEvent(QPointF(9, 9), Qt.DropAction.CopyAction, dragged, *keys))
        qtbot.waitUntil(lambda: len(parts(window)) == 2, timeout=PATIENCE_MS)
    assert parts(window) == [(720, 550), (900, 500)]


def test_an_exported_project_replaces_the_open_one(window, settle, tmp_path):
    workspace, path = window.workspace, tmp_path / "project.xlsx"
    workspace.draft.reset(document([(300, 200, 1)]))
    exported = workspace.draft.project()
    with answering(path):
        workspace.action("export_project").trigger()
    workspace.draft.reset(document([(1, 1, 1), (2, 2, 2)]))
    with answering(path, lambda dialog: click(settle(dialog).add)):
        workspace.action("import_list").trigger()
    assert workspace.draft.project() == exported


def test_a_row_is_unticked_and_a_cell_is_mended(window, show, settle, qtbot):
    dialog = show("Peça;Comp;Larg;Qtd\nLateral;72O;550;2\nBase;800;550;1\nTampo;900;600;1")
    preview = dialog.preview
    assert not dialog.add.isEnabled()
    for state in (Qt.CheckState.Unchecked, Qt.CheckState.Checked):
        preview.item(2, 0).setCheckState(state)
        settle(dialog)
    preview.item(1, 0).setCheckState(Qt.CheckState.Unchecked)
    settle(dialog)
    preview.setCurrentCell(0, 2)
    preview.editItem(preview.item(0, 2))
    editor = preview.findChild(QLineEdit)
    assert editor.text() == "72O"
    editor.setText("72 cm")
    qtbot.keyClick(editor, Qt.Key.Key_Return)
    qtbot.waitUntil(lambda: preview.item(0, 2).text() == "720 mm", timeout=PATIENCE_MS)
    assert dialog.isVisible()
    dialog.add.click()
    assert parts(window) == [(720, 550), (900, 600)]


def test_the_preview_reaches_the_last_row_of_a_long_list(show):
    preview = show(
        "Peça;Comp;Larg\n" + "".join(f"p{k};{500 + k};400\n" for k in range(250))
    ).preview
    for _time in range(2):
        QApplication.processEvents()
        preview.scrollToBottom()
    assert preview.item(preview.rowCount() - 1, 1).text() == "p249"


def test_an_answer_is_remembered_for_its_layout_until_it_is_forgotten(show, choose, settle):
    text = "Peça;Comp;Larg;Qtd;Un\nPorta;700;400;2;par"
    dialog = show(text)
    choose(dialog, dialog.questions.choosers["multiply1"], "no")
    dialog.add.click()
    again = show(text.replace(";2;", ";3;"))
    assert again.totals.shown["Pieces"] == "3"
    again.reset.click()
    assert settle(again).totals.shown["Pieces"] == "6"
    assert show(text).totals.shown["Pieces"] == "4"


def test_a_doubt_blocks_the_import_each_time_until_the_likely_answer_is_taken(
    window, show, settle, qtbot
):
    for count in (1, 2):
        dialog = show("Peça;Comp;Larg;Qtd;Material\nLateral;720;550;2;MDF 15\nPorta;;;2;")
        qtbot.keyClick(dialog, Qt.Key.Key_Return)
        assert not settle(dialog).add.isEnabled() and not dialog.add_and_plan.isEnabled()
        click(dialog.take_likely)
        assert not settle(dialog).take_likely.isVisible()
        click(dialog.add)
        assert len(window.workspace.draft.rows("orders")) == count


def test_each_new_boards_grain_is_shown_and_can_be_changed(window, show, settle):
    dialog = show("Peça;Comp;Larg;Material\na;700;400;Freijó 18\nb;700;400;Branco 15")
    boards = dialog.grains.boards
    ticks = [boards.item(k).checkState() for k in range(boards.count())]
    assert ticks == [Qt.CheckState.Checked, Qt.CheckState.Unchecked]
    boards.item(0).setCheckState(Qt.CheckState.Unchecked)
    settle(dialog)
    boards.item(1).setCheckState(Qt.CheckState.Checked)
    click(settle(dialog).add)
    assert [part.rotate for part in window.workspace.draft.project().parts.values()] == [
        True,
        False,
    ]


ORDER_BOOK = "Pedido;Produto;Qtde;Situação\n101;Table;3;{}\n102;P2;2;Aberto"


def test_tomorrows_export_is_found_shown_and_undone_as_one_step(window, settle, tmp_path):
    workspace, draft, seen = window.workspace, window.workspace.draft, []

    def accept(dialog):
        settle(dialog)
        seen.append((dialog.pages.currentWidget() is dialog.changes, dialog.totals.shown["Closed"]))
        if dialog.changes.at_the_saw.isVisible():
            dialog.changes.stop.setChecked(True)
        click(dialog.add)

    draft.reset(journals.factory() | {"orders": []})
    (first := tmp_path / "carteira 01-03.csv").write_text(ORDER_BOOK.format("Aberto"), "utf-8")
    os.utime(first, (1e9, 1e9))
    with answering(first, accept):
        workspace.action("import_list").trigger()
    draft.reset(before := journals.issued(draft.document))
    with answering("Cancel") as said:
        workspace.action("read_exports").trigger()
    assert "no export newer" in said[0]
    (tmp_path / "carteira 02-03.csv").write_text(ORDER_BOOK.format("Cancelado"), "utf-8")
    (tmp_path / "~$carteira 02-03.csv").write_text("")
    with answering(accept):
        workspace.action("read_exports").trigger()
    assert seen == [(False, "0"), (True, "1")]
    assert [row["reference"] for row in draft.rows("orders")] == ["102"]
    assert draft.ledger.entries[0].state == "cancelled"
    draft.undo_stack.undo()
    assert (draft.rows("orders"), draft.ledger.entries[0].state) == (before["orders"], "issued")
    assert draft.document["sources"] == before["sources"] and not draft.undo_stack.canUndo()
