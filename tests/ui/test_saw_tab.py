from PySide6.QtWidgets import QApplication

from moveleira_gui.shop.project.saw_times import Times
from tests.jobs import furniture
from tests.shops import document
from tests.ui.driving import click, page_of, paste, wait_for


def times_of(draft):
    return Times(*(draft.setting("saw", name) for name in Times._fields))


def test_from_typical_times_to_a_plan_in_hours_and_on_to_clocked_times(qtbot, window):
    workspace = window.workspace
    workspace.draft.reset(document(furniture(1, 3, 20, 60), material={"stack": 4}, hour_cost=5))
    saw = workspace.show_tab("saw")
    saw.typical.menu().actions()[2].trigger()
    assert times_of(workspace.draft) == (1, 7, 20, 1)

    cut = workspace.show_tab("cut")
    cut.bar.advanced.seconds.setValue(1)
    click(cut.bar.start_button)
    wait_for(qtbot, cut.solve)
    assert " min" in cut.view.totals.text() or " h " in cut.view.totals.text()
    assert "★ Recommended" in cut.quality.text() or len(cut.chosen.materials[0].plans) == 1

    page_of(workspace, "saw", "times")
    click(saw.clock_button)
    dialog = QApplication.activeModalWidget()
    cuts, turns = (int(dialog.model.text(0, column)) for column in (1, 2))
    paste(dialog.table.view, "soon", 0)
    click(dialog.use_button)
    assert dialog.isVisible() and dialog.model.problem(0, 0)
    paste(dialog.table.view, "{}:{:02}".format(*divmod(2 * (60 + 7 * cuts + 20 * turns), 60)), 0)
    click(dialog.use_button)
    assert times_of(workspace.draft) == (2, 14, 40, 1)
    workspace.draft.undo_stack.undo()
    assert times_of(workspace.draft) == (1, 7, 20, 1)
