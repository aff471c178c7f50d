from dataclasses import replace

import openpyxl
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from tests.due_shops import rush
from tests.ui.driving import answering, button_named, click, page_of, type_keys, wait_for


def opened(window, doc):
    window.workspace.draft.reset(doc)
    tab = window.workspace.show_tab("plan")
    tab.bar.advanced.method.setCurrentIndex(tab.bar.advanced.method.findData("sequence"))
    tab.view = tab.views.sequence
    return tab


def cells(table):
    model = table.model()
    columns = range(model.columnCount())
    return [[model.index(r, c).data() for c in columns] for r in range(model.rowCount())]


@pytest.fixture
def planned(window, qtbot):
    doc = rush() | {"calendar": {"start": "2027-03-01"}}
    doc["orders"][0] |= {"customer": "<b>$Ana^$", "due": "2027-03-01T08:10"}
    tab = opened(window, doc)
    click(tab.bar.start_button)
    wait_for(qtbot, tab.solve)
    return tab


def test_the_trade_is_told_and_each_order_has_its_dates(planned):
    assert planned.headline.message.text().startswith("1 more bar brings 1 late order in on time.")
    moment = "Mar 1, 2027 08:10"
    dates = [moment, moment, "Mar 1, 2027", "On time"]
    assert cells(planned.view.orders)[0] == ["#1 · <b>$Ana^$", "1 × P1", *dates]


def test_a_click_on_a_cycle_shows_its_pattern_and_its_orders(planned):
    view, chart = planned.view, planned.view.gantt.chart
    assert [row[1] for row in cells(view.cycle.served)] == ["P1", "P3"]
    chart.draw()
    x, y = chart.figure.axes[0].transData.transform((17, -1)) / chart.devicePixelRatioF()
    QTest.mouseClick(chart, Qt.MouseButton.LeftButton, pos=QPoint(int(x), chart.height() - int(y)))
    last = view.timetable.cycles[2]
    assert view.cycle.pattern.shown[1] == last.pattern
    assert [row[1] for row in cells(view.cycle.served)] == [last.serves[0].part]
    assert view.cycle.when.text() == "Mar 1, 2027 08:15 – 08:20"


def test_the_cheapest_plan_can_be_chosen_and_its_late_order_comes_first(planned, tmp_path):
    planned.view.choice.setFocus()
    QTest.keyClick(planned.view.choice, Qt.Key.Key_Down)
    assert cells(planned.view.orders)[0][5] == "10 min"
    assert planned.work_order().cycles == 2
    planned.write_workbook(tmp_path / "plan.xlsx")
    assert (
        "Late orders: 1 of 4"
        in openpyxl.load_workbook(tmp_path / "plan.xlsx")["Cycles"]["A2"].value
    )


def test_the_sequence_is_printed_labelled_and_issued(planned):
    workspace, shown = planned.workspace, []
    for action in ("print", "labels"):
        with answering(lambda preview: (shown.append(preview.work), preview.reject())):
            workspace.action(action).trigger()
    cycles = [cycle.pattern for cycle in planned.view.timetable.cycles]
    for work in shown:
        assert [replace(r.pattern, count=n) for r in work.runs for n in r.stacks] == cycles
    workspace.action("issue").trigger()
    assert not workspace.project().orders
    assert workspace.issued_from(planned.solve).code == shown[0].code


def test_a_new_holiday_makes_the_plan_stale_and_moves_the_next_one(planned, qtbot):
    page_of(planned.workspace, "saw", "calendar").editors["holidays"].setFocus()
    type_keys("2027-03-01\n")
    assert planned.workspace.show_tab("plan").solve.stale
    click(planned.bar.start_button)
    wait_for(qtbot, planned.solve)
    assert planned.view.isVisible() and planned.view.cycle.when.text().startswith("Mar 2, 2027")


def test_without_saw_times_it_asks_for_them_and_shows_no_plan(window, qtbot):
    doc = rush()
    doc["parts"] = [part | {"minutes": 0} for part in doc["parts"]]
    tab = opened(window, doc)
    assert button_named(tab, "Set the saw time…")
    with answering("Cancel"):
        click(tab.bar.start_button)
    assert not tab.solve.running and not tab.view.isVisible()
    with answering("OK"):
        click(tab.bar.start_button)
    wait_for(qtbot, tab.solve)
    assert tab.solve.result.timetable.ends[0] == 10
