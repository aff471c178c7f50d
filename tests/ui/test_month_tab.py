import openpyxl
import pytest

from moveleira_gui.ui.month.promise_dialog import PromiseDialog
from moveleira_gui.ui.plan_view import PlanView
from tests import months
from tests.ui.driving import answering, click, page_of, wait_for
from tests.ui.test_due_dates import cells
from tests.ui.test_work_orders import shown


@pytest.fixture
def planned(window, qtbot):
    def plan(doc):
        if doc:
            window.workspace.draft.reset(doc)
        tab = window.workspace.show_tab("plan")
        tab.bar.advanced.seconds.setValue(3)  # with less, a busy machine ends on a worse plan
        click(tab.bar.start_button)
        wait_for(qtbot, tab.solve)
        return tab

    return plan


def bought(tab):
    return shown(page_of(tab.workspace, "stock", "purchases").frame)


def two_busy_days():
    """Week 1 takes both of its days."""
    doc = months.weekly_tables()
    doc["orders"][0] |= {"quantity": 28, "due": "2024-03-06"}
    return doc


def test_one_button_gives_the_days_the_dates_the_lots_and_the_purchases(planned, tmp_path):
    tab = planned(two_busy_days())
    assert tab.headline.message.text() == "Every order is on time."
    assert [row[:5] for row in cells(tab.views.costs.table)[:3]] == [
        ["1:  Mar 4, 2024 – Mar 6, 2024", "1.2 h", "2 h", "14", "7"],
        ["      Mon Mar 4, 2024", "1 h", "1 h", "12", "6"],
        ["      Wed Mar 6, 2024", "0.2 h", "1 h", "2", "1"],
    ]
    assert {row[5] for row in cells(tab.views.sequence.orders)} == {"On time"}
    assert cells(tab.views.lots.lots) == [["table", "28", "8", "20", "56"]]
    assert [bought(tab)[1][title] for title in ("Order by", "Quantity")] == ["Mar 6, 2024", "4"]
    demand = page_of(tab.workspace, "orders", "by_period").demand.model
    assert [demand.text(0, k) for k in (1, 2, 3)] == ["28", "8", "20"]
    tab.workspace.show_tab("plan")
    click(tab.views.days.open_button)
    assert tab.findChild(PlanView).figures.shown["Cycles"] == "7"
    tab.findChild(PlanView).window().close()
    with answering(tmp_path / "month.xlsx"):
        tab.workspace.action("export").trigger()
    assert {"Days", "To buy"} < set(openpyxl.load_workbook(tmp_path / "month.xlsx").sheetnames)


def test_any_day_or_week_is_issued_from_the_one_plan_and_none_twice(planned):
    tab = planned(two_busy_days())
    days, workspace = tab.views.days, tab.workspace
    for row in (2, 3, 1):  # Wednesday, the second week, and then Monday
        days.board.pick(row)
        click(days.issue_button)
        assert not tab.solve.stale and not days.issue_button.isEnabled()
    assert [entry.cycles for entry in workspace.draft.ledger.entries] == [1, 2, 6]
    assert [order.quantity for order in workspace.project().orders] == [20]
    days.board.pick(0)
    with answering("OK") as said:
        workspace.action("issue").trigger()
    assert "already issued" in said[0]
    workspace.show_tab("work").all_button.click()
    assert not tab.solve.stale
    workspace.draft.undo_stack.undo()
    workspace.draft.undo_stack.undo()
    assert tab.solve.stale


def test_after_a_change_it_starts_from_the_last_plan_and_the_work_that_is_out(planned):
    tab = planned(two_busy_days())
    click(tab.views.days.issue_button)
    draft = tab.workspace.draft
    draft.change("", orders=[*draft.rows("orders"), {"item": "P1", "quantity": 4, "due": 360}])
    assert tab.solve.stale
    plan = planned(None).solve.result
    assert (plan.kept, plan.calendar.closes[0], plan.periods[0].patterns) == (2, 48, ())


def test_a_promise_is_found_changed_and_accepted(planned, qtbot):
    tab = planned(months.weekly_tables())
    click(tab.promise_button)
    dialog = tab.findChild(PromiseDialog)
    for count, day in ((24, "Mar 6, 2024"), (12, "Mar 4, 2024")):
        dialog.quantity.setValue(count)
        assert not dialog.accept_button.isEnabled()
        click(dialog.ask_button)
        wait_for(qtbot, tab.promising)
        assert day in dialog.answer.text()
    dialog.customer.setText("=Ana")
    click(dialog.accept_button)
    new = {"item": "table", "quantity": 12, "due": "2024-03-04", "customer": "=Ana"}
    assert tab.workspace.draft.rows("orders")[-1] == new
    assert not tab.solve.stale and len(cells(tab.views.sequence.orders)) == 4
    click(tab.views.days.issue_button)
    assert [order.quantity for order in tab.workspace.project().orders] == [8, 20]


def test_overtime_and_purchases_are_offered_when_there_is_no_plan(planned, qtbot):
    tab = planned(months.dated_tables(minutes=(20, 20, 20), held=10))
    for offer in (tab.buy_button, tab.overtime_button):
        assert offer.isVisible()
        click(offer)
        wait_for(qtbot, tab.solve)
    assert sum(int(row["Quantity"]) for row in bought(tab)) == 6


def test_when_period_one_is_over_the_dates_move_on(planned):
    tab = planned(months.dated_tables())
    click(page_of(tab.workspace, "orders", "by_period").move_on_button)
    draft = tab.workspace.draft
    assert draft.setting("calendar", "start") == "2024-03-04T09:00"
    assert [row["due"] for row in draft.rows("orders")] == [-30, 40, 120]


def test_the_month_is_searched_for_ten_seconds_unless_the_user_says_otherwise(window):
    assert window.workspace.show_tab("plan").bar.advanced.options().seconds == 10
