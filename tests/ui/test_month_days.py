"""Lots and dates in the window: their fields, the kept plan, overtime, and issuing day by day."""

import json

import pytest

from moveleira_gui.ui.month.gantt import Gantt
from moveleira_gui.ui.stock.levels import LevelsDialog
from tests.cli.test_days import lots
from tests.reports.test_month_words import overfull
from tests.ui.driving import answering, click, page_of, paste, type_keys, wait_for
from tests.ui.test_due_dates import cells
from tests.ui.test_work_orders import shown


@pytest.fixture
def opened(window, qtbot, tmp_path):
    """Open a project from a file, and give the Plan tab with its first plan."""

    def plan(doc):
        (path := tmp_path / "shop.moveleira").write_text(json.dumps(doc))
        window.files.open(path)
        tab = window.workspace.show_tab("plan")
        tab.bar.advanced.seconds.setValue(1)
        click(tab.bar.start_button)
        wait_for(qtbot, tab.solve)
        return tab

    return plan


def on_disk(tab):
    return json.loads(tab.workspace.draft.path.read_text())


def test_every_field_of_lots_and_dates_is_typed(window):
    window.workspace.draft.reset(lots())
    workspace, draft = window.workspace, window.workspace.draft
    editors = page_of(workspace, "saw", "horizon").editors
    editors = editors | page_of(workspace, "saw", "calendar").editors
    typed = {"lot_days": "0", "lead_days": "3", "holidays": "2024-03-28 to 2024-03-29"}
    for name, text in (typed | {"exceptions": "2024-03-09 to 2024-03-10 08:00-12:00"}).items():
        editors[name].setFocus()
        editors[name].selectAll()
        type_keys(text + "\n")
    lines = page_of(workspace, "orders", "table")
    for name, text in (("load", "L1"), ("cut_on", "2024-03-06"), ("hold", "yes")):
        lines.go_to(0, lines.model.column_of(name))
        paste(lines.view, text)
    project = draft.project()
    calendar, held = project.calendar, project.on_hold[0]
    assert (project.horizon.lot_days, calendar.lead_days, len(calendar.holidays)) == (0, 3, 2)
    assert [(day.day, shifts) for day, shifts in calendar.exceptions] == [
        (day, ((480, 720),)) for day in (9, 10)
    ]
    assert (held.row, held.load, held.cut_on.day) == (0, "L1", 6)
    assert any("On hold" in row for row in cells(page_of(workspace, "orders", "book").view))


def test_days_are_issued_up_to_the_chosen_one_and_the_plan_is_kept(opened):
    tab = opened(lots())
    days = tab.views.days
    assert tab.headline.message.text().endswith("1 order line is on hold.")
    load = cells(page_of(tab.workspace, "orders", "book").view)[0]
    assert load[0] == "Load L7" and "Mar 11, 2024" in load
    tab.workspace.show_tab("plan")
    for row, count in ((1, 1), (2, 2)):
        days.board.pick(row)
        click(days.until_button)
        assert len(on_disk(tab)["work"]) == count and not days.until_button.isEnabled()
    assert on_disk(tab)["kept_plan"] and not tab.solve.stale
    assert not tab.workspace.project().orders


def test_no_day_is_issued_and_no_plan_kept_if_a_later_day_cannot_be(opened):
    tab = opened(lots())
    draft = tab.workspace.draft
    first, second, held = draft.rows("orders")
    draft.change("", orders=[first, second | {"quantity": 1}, held])
    tab.views.days.board.pick(2)
    with answering("Use the old plan", "OK") as said:
        click(tab.views.days.until_button)
    assert said[1].startswith("To cut Mar 6, 2024: Orders or stock have changed")
    assert not {"work", "kept_plan"} & draft.document.keys()


def test_a_kept_plan_stays_current_and_closing_does_not_ask_about_it(opened, qtbot):
    tab = opened(lots())
    click(tab.keep_button)
    qtbot.waitUntil(lambda: not tab.keep_button.isEnabled())
    assert tab.workspace.project().kept_plan and not tab.solve.stale
    assert tab.workspace.may_lose_plans()
    tab.workspace.draft.undo_stack.undo()
    qtbot.waitUntil(tab.keep_button.isEnabled)


def test_the_gantt_chart_puts_each_date_under_its_own_day_however_long(opened):
    doc = lots()
    doc["calendar"]["exceptions"] = [{"day": "2024-03-04", "shifts": ["08:00-08:30"]}]
    doc["orders"][1]["quantity"] = 240
    tab = opened(doc)
    tab.pages.setCurrentIndex(1)
    (chart := tab.findChild(Gantt).chart).draw()
    (axes,) = chart.figure.axes
    dates = {label.get_text(): label.get_position()[0] for label in axes.get_xticklabels()}
    starts = {"Mar 4, 2024": 15, "Mar 6, 2024": 60, "Mar 11, 2024": 120, "Mar 13, 2024": 180}
    assert len(drawn := dates.keys() & starts.keys()) > 1
    assert all(dates[day] == starts[day] for day in drawn)


def test_one_button_works_the_overtime_and_the_orders_are_on_time(opened, qtbot):
    tab = opened(overfull())
    assert "Overtime saves 2 orders (B; C)" in tab.headline.message.text().replace("C; B", "B; C")
    assert "The saw is full" in cells(tab.workspace.show_tab("today").late)[0][2]
    tab.workspace.show_tab("plan")
    click(tab.remedy_button)
    wait_for(qtbot, tab.solve)
    (longer,) = tab.workspace.draft.setting("calendar", "exceptions")
    assert longer["day"] == "2024-03-04" and not tab.solve.result.late_orders
    assert not tab.remedy_button.isVisible()


def test_purchases_become_deliveries_and_the_plan_can_still_be_issued(opened, qtbot):
    doc = lots()
    doc["stock"][0] |= {"quantity": 12, "pack": 4}
    tab = opened(doc)
    click(tab.buy_button)
    wait_for(qtbot, tab.solve)
    page, draft = page_of(tab.workspace, "stock", "purchases"), tab.workspace.draft
    assert [row["Quantity"] for row in shown(page.frame)] == ["12"]
    click(page.levels_button)
    levels = page.findChild(LevelsDialog)
    assert "runs out on" in levels.board.currentText()
    levels.reject()
    click(page.all_button)
    assert [row["quantity"] for row in draft.rows("deliveries")] == [12]
    assert page.frame.title.text() == "Nothing needs buying." and not tab.solve.stale
    draft.change("Later", deliveries=[draft.rows("deliveries")[0] | {"due": "2024-03-20"}])
    assert tab.solve.stale
