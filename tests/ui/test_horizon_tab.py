import openpyxl
import pytest
from PySide6.QtWidgets import QLabel

from moveleira_gui.ui.plan_view import PlanView
from moveleira_gui.ui.report_dialog import ReportDialog
from tests.horizons import tables
from tests.ui.driving import answering, click, page_of, paste, type_keys, wait_for


@pytest.fixture
def tab_for(window):
    def show(document):
        window.workspace.draft.reset(document)
        tab = window.workspace.show_tab("plan")
        tab.bar.advanced.method.setCurrentIndex(tab.bar.advanced.method.findData("lots"))
        tab.bar.advanced.seconds.setValue(600)
        return tab

    return show


def by_period(tab):
    return page_of(tab.workspace, "orders", "by_period")


def orders(tab):
    rows = tab.workspace.draft.rows("orders")
    return sorted((row["item"], row["period"], row["quantity"]) for row in rows)


def test_the_grid_edits_the_orders_themselves_in_one_undo_step(tab_for):
    tab = tab_for(tables())
    paste(by_period(tab).demand.view, "5\t\t21\n", row=0, column=1)
    assert orders(tab) == [("table", 1, 5), ("table", 3, 21)]
    tab.workspace.draft.undo_stack.undo()
    assert [by_period(tab).demand.model.text(0, k) for k in (1, 2, 3, 5)] == ["4", "8", "20", "32"]


def test_a_block_with_names_finds_its_rows_and_lengthens_the_horizon(tab_for):
    tab = tab_for(tables())
    block = "Item\tW1\tW2\tW3\tW4\tTotal\nP2\t3\t-\t\t\t3\nTABLE\t1\t2\t3\t4\t10\nsofa\t1\n"
    with answering("OK") as said:
        paste(by_period(tab).demand.view, block, row=0)
    assert "sofa" in said[0]
    assert orders(tab) == [("P2", 1, 3), *(("table", n, n) for n in (1, 2, 3, 4))]
    assert by_period(tab).periods.value() == 4


def test_a_missing_capacity_is_asked_for_where_it_is_typed(qtbot, window, tab_for):
    tab = tab_for(tables(capacity=()))
    with answering("OK") as said:
        click(tab.bar.start_button)
    assert "most cycles" in said[0]
    window.activateWindow()
    qtbot.waitUntil(window.isActiveWindow)
    type_keys("30; 30; 25\n")
    assert tab.workspace.draft.setting("horizon", "capacity") == [30, 30, 25]


def test_safety_stocks_and_holding_costs_are_filled(tab_for):
    tab = tab_for(tables())
    costs = page_of(tab.workspace, "products", "costs")
    costs.multiple.setValue(0.5)
    costs.rate.setValue(2)
    click(costs.safety_button)
    click(costs.holding_button)
    table = tab.workspace.draft.project().products["table"]
    assert (table.safety_stock, table.holding_cost) == ((2, 4, 10), 2)


def test_a_plan_is_shown_compared_exported_and_opened_by_period(qtbot, tab_for, tmp_path):
    tab = tab_for(tables(capacity=(20, 20, 3)))
    tab.compare_button.click()
    wait_for(qtbot, tab.comparison)
    report = tab.findChild(ReportDialog)
    assert "saved 14.00" in report.findChild(QLabel).text()
    report.close()
    assert tab.views.periods.figures.shown["Total cost"] == "3,216.00"
    assert tab.views.periods.table.grid.text(2, 5) == "8.00"
    assert [bar.get_height() for bar in tab.views.periods.chart.figure.axes[0].containers[0]] == [
        1,
        4,
        3,
    ]
    with answering(tmp_path / "month.xlsx"):
        tab.workspace.action("export").trigger()
    assert "Saw load" in openpyxl.load_workbook(tmp_path / "month.xlsx").sheetnames
    tab.views.periods.table.go_to(2)
    click(tab.views.periods.open_button)
    view = tab.findChild(PlanView)
    assert view.figures.shown["Cycles"] == "3"
    view.window().close()
    with answering("OK") as said:
        tab.workspace.action("issue").trigger()
    assert "comes first" in said[0]
    tab.views.periods.table.go_to(0)
    tab.workspace.action("issue").trigger()
    capacity = tab.workspace.draft.setting("horizon", "capacity")
    assert tab.workspace.project().horizon.capacity == (capacity[0] - 1, 20, 3)
    tab.workspace.show_tab("work").all_button.click()
    by_period(tab).move_on_button.click()
    assert tab.workspace.project().horizon.capacity == (20, 3, 3)


def test_the_least_overtime_is_offered_and_gives_a_plan(qtbot, tab_for):
    tab = tab_for(tables(capacity=(1, 1, 4)))
    click(tab.bar.start_button)
    wait_for(qtbot, tab.solve)
    assert "Period 2" in tab.bar.failure.message.text()
    click(tab.overtime_button)
    wait_for(qtbot, tab.solve)
    assert tab.workspace.draft.setting("horizon", "capacity") == [1, 2, 5]
    assert tab.solve.result.cycles == 8
    assert not tab.overtime_button.isVisible()


def test_a_study_is_marked_and_kept_from_the_saw(qtbot, tab_for):
    tab = tab_for(tables(capacity=(20, 20, 3)))
    method = tab.bar.advanced.method
    method.setCurrentIndex(method.findData("separate"))
    click(tab.bar.start_button)
    wait_for(qtbot, tab.solve)
    assert "study" in tab.headline.message.text()
    assert tab.work_order() is None
    assert not tab.views.periods.open_button.isEnabled()
