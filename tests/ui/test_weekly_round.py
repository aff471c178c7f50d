import pytest
from openpyxl import load_workbook
from pypdf import PdfReader
from PySide6.QtWidgets import QLabel

from moveleira_gui.shop.pattern import stock_taken
from moveleira_gui.ui.weekly_round.recut import Recut
from tests.layouts import in_strips, work_of
from tests.shops import document
from tests.ui.driving import answering, button_named, click, paste, type_keys, wait_for


def factory():
    """A sheet gives two sides, so three leave half a sheet, which is ample for four shelves."""
    shop = document(
        [(2700, 900, 3, False), (600, 400, 0)],
        [(2750, 1830, 200, 10)],
        material={"thickness": 15, "offcut": {"length": 400, "width": 200}},
        height=60,
        kerf=4,
        trim=5,
    )
    return shop | {"orders": shop["orders"][:1]}


def plan(qtbot, workspace):
    tab = workspace.show_tab("cut")
    click(tab.bar.start_button)
    wait_for(qtbot, tab.solve)
    return workspace.chosen.work


def trigger(workspace, action, *answers):
    with answering(*answers) as said:
        workspace.action(action).trigger()
    return said


def area_held(project):
    return sum(stock.quantity * stock.length * stock.width for stock in project.stock.values())


def area_gone(work):
    """All that was sawn and is not kept: pieces, scrap, kerf and trim."""
    stock = work.project.stock
    sawn = sum(n * stock[s].length * stock[s].width for s, n in stock_taken(work.patterns).items())
    return sawn - sum(kept.quantity * kept.node.area for run in work.runs for kept in run.offcuts)


@pytest.fixture
def workspace(window):
    window.workspace.draft.reset(factory())
    return window.workspace


def test_two_weeks_of_a_factory(qtbot, window, workspace, tmp_path):
    draft = workspace.draft
    at_the_start = area_held(draft.project())

    first = plan(qtbot, workspace)
    trigger(workspace, "export_pdf", tmp_path / "monday.pdf")
    trigger(workspace, "save", tmp_path / "week 1.moveleira")
    window.files.new()
    window.files.open(tmp_path / "week 1.moveleira")
    trigger(workspace, "export_pdf", tmp_path / "reprint.pdf")
    assert not workspace.chosen.solve.running
    assert (tmp_path / "reprint.pdf").read_bytes() == (tmp_path / "monday.pdf").read_bytes()

    before = draft.document
    trigger(workspace, "mark_as_cut", "Cancel")
    assert draft.document is before
    trigger(workspace, "mark_as_cut", "Mark as cut")
    draft.undo_stack.undo()
    assert draft.document is before
    draft.undo_stack.redo()
    assert "already been marked" in trigger(workspace, "mark_as_cut", "OK")[0]
    offcut = f"{first.code}-R1"
    assert {s.id: s.quantity for s in draft.project().stock.values()} == {"S1": 8, offcut: 1}
    assert draft.rows("orders") == []
    assert offcut in "".join(p.extract_text() for p in PdfReader(tmp_path / "monday.pdf").pages)

    trigger(workspace, "next_project", "Save")
    assert draft.path is None and workspace.chosen.work is None
    draft.change("Orders", orders=[{"item": "P2", "quantity": 4}])
    second = plan(qtbot, workspace)
    assert stock_taken(second.patterns) == {offcut: 1}
    trigger(workspace, "mark_as_cut", "Mark as cut")

    project = draft.project()
    assert project.stock["S1"].quantity == 8 and offcut not in project.stock
    gone = area_gone(first) + area_gone(second)
    assert area_held(project) + gone == at_the_start
    pieces = 3 * 2700_000 * 900_000 + 4 * 600_000 * 400_000
    scrap = sum(each.scrap for work in (first, second) for each in work.plans)
    assert 0 < gone - pieces - scrap < 0.03 * gone  # the sawdust and the trim


def test_surplus_joins_the_stock_and_is_used_first_if_the_user_wishes(qtbot, workspace):
    shop = document([(1300, 900, 3, False)], [(2750, 1830, 200, 10)], surplus=True)
    workspace.draft.reset(shop)
    project = workspace.project()
    workspace.chosen.show(work_of(project, in_strips(project, [["P1", "P1"]] * 2)))

    def agree(dialog):
        button_named(dialog, "Use products and parts in stock first").click()
        click(button_named(dialog, "Mark as cut"))

    trigger(workspace, "mark_as_cut", agree)
    workspace.draft.change("Orders", orders=[{"item": "P1", "quantity": 5}])
    assert plan(qtbot, workspace).plans[0].stock_used == 1


def test_a_recut_comes_from_the_smallest_offcut_that_serves(qtbot, workspace):
    shop = factory()
    for name, length in (("Small", 500), ("Right", 1300), ("Large", 2700)):
        offcut = {"id": name, "length": length, "width": 450, "cost": 500, "quantity": 1}
        shop["stock"].append(offcut | {"material": "M", "offcut": True})
    workspace.draft.reset(shop)
    dialog = Recut(workspace, workspace.project(), None)
    dialog.show()
    dialog.activateWindow()
    qtbot.waitUntil(dialog.isActiveWindow)
    type_keys("0\ntwo\n")
    click(dialog.plan_button)
    assert "two" in dialog.outcome.message.text() and not dialog.solve.running
    paste(dialog.table.view, "2", row=1)
    click(dialog.plan_button)
    wait_for(qtbot, dialog.solve)
    assert stock_taken(dialog.work.patterns) == {"Right": 1}
    with answering("Mark as cut"):
        click(button_named(dialog, "Mark as cut…"))
    assert list(workspace.project().stock) == ["S1", "Small", "Large"]
    assert workspace.draft.rows("orders") == shop["orders"]


def test_the_purchase_list_gives_the_cost_and_goes_to_excel(workspace, tmp_path):
    project = workspace.project()
    workspace.chosen.show(work_of(project, in_strips(project, [["P1"]], 3)))

    def export(dialog):
        assert any("600.00" in label.text() for label in dialog.findChildren(QLabel))
        click(button_named(dialog, "Excel…"))
        dialog.reject()

    trigger(workspace, "purchases", export, tmp_path / "buy.xlsx")
    assert ("M", "2750 × 1830", 3) in [
        r[:3] for r in load_workbook(tmp_path / "buy.xlsx").active.values
    ]
