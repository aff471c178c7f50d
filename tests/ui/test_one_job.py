"""A cabinet maker's job in the window: one grid, matched grain and a damaged sheet."""

import pytest
from pypdf import PdfReader
from PySide6.QtCore import QItemSelection, QItemSelectionModel, QPoint, Qt
from PySide6.QtTest import QTest

from moveleira_gui.shop.cut_tree import Defect
from moveleira_gui.shop.project.demand import part_demand
from moveleira_gui.shop.sheet.pattern import pieces_cut, stock_taken
from moveleira_gui.ui.orders.job import BANDS, BOARD, COUNT, GRAIN, LENGTH, SET
from moveleira_gui.ui.stock.defects import DefectsDialog
from tests import journals
from tests.joinery import kitchen
from tests.ui.driving import answering, click, page_of, paste, type_keys, wait_for
from tests.ui.test_today import clicks, pressing  # noqa: F401 - a fixture
from tests.ui.test_work_orders import plan, shown, trigger, workspace  # noqa: F401 - a fixture

LEFT = Qt.MouseButton.LeftButton
FRONTS = "Top\t140\t497\t2\tOak 18\nDrawer\t283\t497\t4\nSide\t720\t560\t2\n"


def enter(dialog):
    QTest.keyClick(dialog, Qt.Key.Key_Return)


@pytest.fixture
def job(workspace):  # noqa: F811
    workspace.action("type_list").trigger()
    return workspace.pages.tab("orders").job


def select(job, first, last):
    corners = job.model.index(first, 0), job.model.index(last, 0)
    flag = QItemSelectionModel.SelectionFlag.ClearAndSelect
    job.table.view.selectionModel().select(QItemSelection(*corners), flag)


def test_ten_typed_parts_reach_paper_in_four_clicks(qtbot, workspace, tmp_path, clicks):  # noqa: F811
    click(workspace.pages.tab("today").welcome.cards["type_list"])
    type_keys("Side\t720\t560\t2\tWhite MDF 18\t\tC1\n")
    for k in range(9):
        type_keys(f"Shelf {k}\t{400 + 30 * k}\t300\t2\n")
    with answering(enter):
        click(workspace.pages.tab("orders").plan_button)
    wait_for(qtbot, workspace.chosen.solve)
    with answering(pressing(qtbot, "Issue and save as PDF…"), tmp_path / "job.pdf"):
        click(workspace.pages.tab("cut").bar.print_button)
    assert clicks.count == 4
    work = journals.last(workspace.draft.document).work
    assert pieces_cut(work.patterns).total() == 20
    assert work.project.materials["White MDF 18"].thickness == 18_000
    text = "".join(page.extract_text() for page in PdfReader(tmp_path / "job.pdf").pages)
    assert "Shelf 8" in text and "Band for White MDF 18" in text and "Order 1" not in text


def test_a_slip_leaves_no_board_or_band_behind_and_a_wrong_cell_stops_the_plan(qtbot, job):
    draft = job.model.draft
    paste(job.table.view, "Door\t700\twide\t2\tOka 18\t\t2C 1L: Red", 0)
    paste(job.table.view, "Oak 18\tno\t4", 0, BOARD)
    assert [[row["id"] for row in draft.rows(table)] for table in ("materials", "bands")] == [
        ["Oak 18"],
        ["Band for Oak 18"],
    ]
    assert [job.model.text(0, k) for k in (GRAIN, BANDS)] == ["No", "C1 C2 L1 L2"]
    assert draft.rows("parts")[0]["rotate"] is True
    click(job.window().workspace.pages.tab("orders").plan_button)
    assert "“wide” is not a number" in job.table.note.text()
    with answering("OK") as said:
        paste(job.table.view, "round", 0, BANDS)
        qtbot.waitUntil(lambda: bool(said))
    job.table.view.remove_rows()
    assert not any(map(draft.rows, ("orders", "parts", "materials", "bands")))


def test_rows_are_joined_counted_and_taken_apart(qtbot, job):
    draft = job.model.draft
    paste(job.table.view, FRONTS, 0)
    select(job, 0, 1)
    along, _across, apart = job.match_button.menu().actions()
    along.trigger()
    [product] = draft.rows("products")
    assert (product["parts"], product["matched"]) == ({"P1": 1, "P2": 2}, "length")
    assert job.model.text(1, SET) == "S1 · one after another"
    paste(job.table.view, "6", 1, COUNT)
    assert [job.model.text(row, COUNT) for row in range(3)] == ["3", "6", "2"]
    select(job, 0, 0)
    apart.trigger()
    assert part_demand(draft.project()) == {"P1": 3, "P2": 6, "P3": 2}
    assert not draft.rows("products")


def test_the_next_job_has_the_boards_and_the_offcuts_of_the_last(qtbot, window, job, tmp_path):
    paste(job.table.view, FRONTS, 0)
    with answering(enter):
        plan(qtbot, window.workspace, window.workspace.pages.tab("orders").plan_button)
    trigger(window.workspace, "issue")
    trigger(window.workspace, "save", tmp_path / "shop.moveleira")
    window.files.new()
    with answering("All of it was cut"):
        click(window.workspace.pages.tab("today").welcome.cards["type_list"])
    assert job.isVisible() and not job.model.size()
    paste(job.table.view, "600\t300", 0, LENGTH)
    work = plan(qtbot, window.workspace, window.workspace.pages.tab("orders").plan_button)
    assert [work.project.stock[code].offcut for code in stock_taken(work.patterns)] == [True]


def test_a_defect_is_dragged_onto_one_sheet_of_a_pile(workspace):  # noqa: F811
    workspace.draft.reset(journals.factory(sheets=10))
    page_of(workspace, "stock", "stock").go_to(0, 0)
    click(workspace.pages.tab("stock").defect_buttons[0])
    dialog = workspace.window.findChild(DefectsDialog)
    canvas = dialog.canvas
    for place in (Defect(1_005_000, 505_000, 290_000, 190_000), Defect(0, 0, 300_000, 300_000)):
        rect = canvas.rect_of(place).toRect()
        QTest.mousePress(canvas, LEFT, pos=rect.topLeft())
        QTest.mouseRelease(canvas, LEFT, pos=rect.bottomRight())
    QTest.mouseClick(canvas, LEFT, pos=rect.center() + QPoint(1, 1))
    assert dialog.text.text() == "300 x 200 @ 1000 x 500"
    click(dialog.keep_button)
    stock = workspace.project().stock.values()
    assert [(each.quantity, len(each.defects)) for each in stock] == [(9, 0), (1, 1)]


def test_a_damaged_member_reopens_its_set_after_a_question(qtbot, workspace):  # noqa: F811
    workspace.draft.reset(kitchen())
    plan(qtbot, workspace)
    trigger(workspace, "issue")
    click((work := workspace.pages.tab("work")).all_button)

    def report(dialog):
        dialog.model.filter("b")
        assert [row["Key"] for row in shown(dialog.table)] == ["A B"]
        paste(dialog.table.view, "1", row=0)
        click(dialog.report_button)

    with answering(report, "Cut the whole set again"):
        click(work.damage_button)
    assert pieces_cut(plan(qtbot, workspace).patterns) == {"P1": 1, "P2": 2}


def test_the_editor_moves_a_set_as_one_and_keeps_it_off_the_defects(qtbot, workspace):  # noqa: F811
    workspace.draft.reset(kitchen())
    plan(qtbot, workspace)
    state = workspace.pages.tab("cut").edit().editor.state
    pattern, hand = state.pattern, state.hand
    for node in (node for node in pattern.tree.walk() if node.part):
        fewer = hand.changed({0: [hand.without(0, node)]})
        assert fewer.tray == {node.part: 1}
    assert sum(node.inner is not None for node in pattern.tree.walk()) == 3
