"""Finishes and mixed stacks in the window, from typing an order to the recut of a damaged door."""

from moveleira_gui.files.project_file import read_document
from moveleira_gui.shop.sheet.pattern import parts_made, stock_taken
from moveleira_gui.ui.work.at_the_saw import AtTheSaw
from tests.colours import TIMES, coloured
from tests.journals import counts, edited
from tests.ui.driving import answering, click, paste, wait_for
from tests.ui.test_work_orders import path, plan, shown, start, trigger, workspace  # noqa: F401


def wardrobes():
    """A wardrobe's two doors and two sides fill half a sheet. The project has only white."""
    shop = coloured([(1300, 450), (1350, 450)], {"white": ()}, kerf=4, **TIMES)
    del shop["saw"]["mixed_stacks"]
    shop = edited(shop, "parts", 0, id="door", role="front", band_length_1="edge")
    shop = edited(edited(shop, "parts", 1, id="side"), "stock", 0, quantity=10)
    return shop | {
        "bands": [{"id": "edge", "board": "Edge", "colour": "white"}],
        "products": [{"id": "wardrobe", "parts": {"door": 2, "side": 2}}],
    }


def test_two_finishes_are_ordered_planned_issued_cut_and_recut(qtbot, window, workspace, path):  # noqa: F811
    start(window, path, wardrobes())
    catalogue = workspace.show_tab("products")
    catalogue.pages.setCurrentIndex(2)
    paste(catalogue.finishes.view, "OAK\tAll oak\tbody: oak; front: oak", row=1)
    orders = workspace.show_tab("orders")
    paste(orders.table.view, "wardrobe\t4\nwardrobe\t2", row=0)
    paste(orders.table.view, "white\nAll oak", row=0, column=orders.model.column_of("finish"))
    qtbot.waitUntil(orders.missing.add.isVisible)
    assert "the board B in oak, the band Edge in oak" in orders.missing.message.text()
    click(orders.missing.add)
    stock = workspace.show_tab("stock").stock
    assert counts(workspace.draft.document) == {"white": 10, "B oak": 0}
    paste(stock.view, "5", row=1, column=stock.model.column_of("quantity"))
    qtbot.waitUntil(lambda: workspace.draft.valid is not None)
    assert workspace.draft.valid.parts["door@oak"].bands[0] == "Edge oak"
    assert not workspace.draft.valid.parts["door@oak"].rotate

    apart = plan(qtbot, workspace)
    cutting = workspace.show_tab("cut")
    assert apart.cycles == 2 and "would save" in cutting.notes.message.text()
    work = plan(qtbot, workspace, cutting.mix_button)
    assert (work.cycles, stock_taken(work.patterns)) == (1, {"white": 2, "B oak": 1})
    assert not cutting.mix_button.isVisible() and cutting.view.thumbnails.model().rowCount() == 1

    trigger(workspace, "issue")
    saw = AtTheSaw(workspace)
    saw.open_work(work.code)
    assert saw.stack.text() == "From the bottom up: 2 white, 1 oak"
    click(saw.book_button)
    saw.close()
    workspace.file.flush()
    assert counts(read_document(path)) == {"white": 8, "B oak": 4}

    def report(dialog):
        row = [row["Part"] for row in shown(dialog.table)].index("door, oak")
        paste(dialog.table.view, "1", row=row)
        click(dialog.report_button)

    workspace.show_work(work.code)
    with answering(report):
        click(workspace.show_tab("work").damage_button)
    again = plan(qtbot, workspace)
    assert (parts_made(again.patterns), again.runs[0].material) == ({"door@oak": 1}, "B oak")


def test_the_month_offers_to_mix_colours(qtbot, window, workspace, path):  # noqa: F811
    shop = coloured([(1300, 900)], {"oak": (4,), "white": (8,)}, kerf=4, **TIMES)
    del shop["saw"]["mixed_stacks"]
    start(window, path, shop)
    tab = workspace.show_tab("plan")
    tab.start()
    wait_for(qtbot, tab.solve)
    assert tab.solve.result.cycles == 2 and "would save" in tab.headline.message.text()
    click(tab.mix_button)
    wait_for(qtbot, tab.solve)
    assert tab.solve.result.cycles == 1 and not tab.mix_button.isVisible()


def test_a_mixed_stack_is_pinned_and_rejected_as_a_whole(qtbot, window, workspace, path):  # noqa: F811
    start(window, path, coloured([(1300, 900)], {"oak": (4,), "white": (8,)}, kerf=4, **TIMES))
    first = plan(qtbot, workspace)
    cutting = workspace.show_tab("cut")
    editor = cutting.edit().editor
    editor.state.go_to(1)
    editor.named["pin"].trigger()
    assert [pin["count"] for pin in workspace.draft.rows("pinned")] == [1, 2]
    assert plan(qtbot, workspace, cutting.rest_button).patterns == first.patterns
    qtbot.waitUntil(editor.isEnabled)
    editor.named["reject"].trigger()
    wait_for(qtbot, workspace.chosen.solve)
    assert len(workspace.draft.rows("rejected")) == 2 and not workspace.draft.rows("pinned")
    assert all(len(pattern.pieces) < 4 for pattern in workspace.chosen.work.patterns)
