import errno
import os
from dataclasses import replace

import openpyxl
import psutil
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from moveleira_gui.shop.project.demand import part_demand
from moveleira_gui.shop.sheet.pattern import parts_made
from moveleira_gui.ui.report_dialog import ReportDialog
from tests.jobs import perfect_order
from tests.shops import document
from tests.ui.driving import PATIENCE_MS, answering, button_named, click, paste, wait_for

LEFT = Qt.MouseButton.LeftButton


def halves():
    """Two sheets in two cycles, or three in one: a stack can only repeat one pattern."""
    parts = [(1000, 500, 3), (1000, 500, 1)]
    return document(parts, [(1000, 1000, 100)], material={"thickness": 15}, height=45, surplus=True)


def one_sheet():
    """Its first plan is proven best, so no search is waited for."""
    return document([(1000, 500, 2)], [(1000, 1000, 100)])


def planned(qtbot, window, shop):
    window.workspace.draft.reset(shop)
    tab = window.workspace.show_tab("cut")
    click(tab.bar.start_button)
    wait_for(qtbot, tab.solve)
    return tab


def cells_of(path):
    book = openpyxl.load_workbook(path)
    return [cell for sheet in book for row in sheet.iter_rows() for cell in row]


def test_from_an_empty_project_to_the_workbook(qtbot, window, tmp_path):
    workspace = window.workspace
    stock = workspace.show_tab("stock")
    paste(stock.materials.view, "MDF 15\t15")
    paste(stock.stock.view, "S\tMDF 15\t2750\t1830\t171.50")
    catalogue = workspace.show_tab("products")
    paste(catalogue.parts.view, "side\t=1+1\tMDF 15\t2100\t510\tno")
    catalogue.pages.setCurrentIndex(1)
    paste(catalogue.products.view, "W\tWardrobe", 0)
    paste(catalogue.recipe.view, "side\t2")
    orders = workspace.show_tab("orders")
    paste(orders.table.view, "Wardrobe\t12")
    tab = workspace.show_tab("cut")
    click(tab.bar.start_button)
    wait_for(qtbot, tab.solve)
    figures = tab.view.figures.shown
    assert (figures["Sheets"], figures["Cycles"], figures["Cost"]) == ("8", "2", "1,372.00")
    assert "Proven" in tab.bar.bound_words()
    with answering(tmp_path / "plan.xlsx"):
        workspace.action("export").trigger()
    cells = cells_of(tmp_path / "plan.xlsx")
    assert {cell.data_type for cell in cells if cell.value == "=1+1"} == {"s"}
    assert {24, 1372} <= {cell.value for cell in cells}


def test_three_clicks_lead_from_a_copied_list_to_the_print_preview(qtbot, window):
    QApplication.clipboard().setText("Peça\tComprimento\tLargura\tQtd\nPorta\t700\t400\t6\n")
    with answering("Import and plan"):
        QTest.keyClick(window, Qt.Key.Key_V, Qt.KeyboardModifier.ControlModifier)
    tab = window.workspace.pages.tab(window.workspace.pages.key)
    wait_for(qtbot, tab.solve)
    assert "Give prices in the Stock tab" in tab.quality.text()
    previewed = []
    with answering(lambda preview: (previewed.append(preview.work), preview.reject())):
        click(tab.bar.print_button)
    assert parts_made(previewed[0].patterns).total() == 6


def test_a_list_pasted_into_a_table_with_its_header_is_imported(window):
    table = window.workspace.show_tab("orders").job.table
    with answering("Import"):
        paste(table.view, "Name\tLength\tWidth\tQty\nDoor\t700\t400\t6\n")
    assert part_demand(window.workspace.project()).total() == 6


def test_the_plan_that_is_chosen_is_the_one_issued(qtbot, window, tmp_path):
    tab = planned(qtbot, window, halves())
    assert "1 more sheet saves 1 cycle" in tab.trade.text() and tab.picker.chart.isHidden()
    QTest.keyClick(tab.picker.plans, Qt.Key.Key_Down)
    work = window.workspace.work_order()
    assert (work.plans[0].stock_used, work.cycles, tab.view.figures.shown["Surplus"]) == (3, 1, "2")
    assert "At most 50 % above" in tab.bar.bound_words()
    window.workspace.action("issue").trigger()
    with answering(tmp_path / "week.moveleira"):
        window.files.save()
    window.files.new()
    assert tab.solve.result is None
    window.open_path(tmp_path / "week.moveleira")
    assert window.workspace.show_tab("work").work_order().runs == work.runs


def test_a_click_on_the_chart_chooses_a_plan(qtbot, window):
    parts = [(1000, 500, count) for count in (11, 5, 3, 1)]
    shop = document(parts, [(1000, 1000, 100)], material={"stack": 12}, surplus=True)
    tab = planned(qtbot, window, shop)
    chart, last = tab.picker.chart, tab.chosen.materials[0].plans[-1]
    chart.draw()
    dot = chart.figure.axes[0].transData.transform((last.stock_used, last.cycles))
    x, y = dot / chart.device_pixel_ratio
    assert chart.isVisible() and tab.view.plan != last
    QTest.mouseClick(chart, LEFT, pos=QPoint(round(x), round(chart.height() - y)))
    assert tab.view.plan == last


def test_the_cost_of_a_cycle_chooses_the_plan_and_a_new_one_only_moves_the_star(qtbot, window):
    shop = halves()
    shop["saw"]["cycle_cost"] = 101
    tab = planned(qtbot, window, shop)
    assert tab.view.plan.stock_used == 3 and "Recommended" in tab.quality.text()
    window.workspace.draft.set_setting("saw", "cycle_cost", 99)
    qtbot.waitUntil(lambda: "The ★ plan costs 1.00 less" in tab.quality.text())
    assert tab.view.plan.stock_used == 3 and tab.picker.plans.itemText(0).startswith("★")
    assert not tab.solve.stale


def test_an_export_that_cannot_be_written_gets_another_try(qtbot, window, tmp_path, monkeypatch):
    planned(qtbot, window, one_sheet())

    def open_in_excel(*_paths):
        raise PermissionError(errno.EACCES, "used by another process")

    def close_excel_and_retry(dialog):
        monkeypatch.setattr(os, "replace", rename)
        button_named(dialog, "Try again").click()

    rename = os.replace  # only Windows refuses to replace a file that is open
    monkeypatch.setattr(os, "replace", open_in_excel)
    with answering(tmp_path / "plan.xlsx", close_excel_and_retry) as said:
        window.workspace.action("export").trigger()
    assert "plan.xlsx" in said[1] and "P1" in {c.value for c in cells_of(tmp_path / "plan.xlsx")}


def test_a_stale_plan_is_marked_and_not_exported_silently(qtbot, window):
    tab, draft = planned(qtbot, window, one_sheet()), window.workspace.draft
    draft.change("name", name="Another name")
    assert not tab.solve.stale
    draft.set_setting("saw", "kerf", 4)
    with answering("Cancel"):
        window.workspace.action("export").trigger()
    qtbot.waitUntil(tab.bar.staleness.isVisible)
    draft.undo_stack.undo()
    qtbot.waitUntil(tab.bar.staleness.isHidden)


def test_a_wrong_value_stops_the_solve_and_is_shown(window):
    window.workspace.draft.reset(document([(900, "wide", 1)]))
    with answering("OK") as said:
        window.workspace.plan_cuts()
    assert "“wide” is not a number" in said[0] and window.workspace.pages.key == "products"


def test_short_stock_says_what_to_buy_and_offers_the_partial_plan(qtbot, window):
    tab = planned(qtbot, window, document([(1000, 500, 7)], [(1000, 1000, 100, 2)]))
    assert "2 more of S1" in tab.bar.failure.message.text() and tab.bar.longer_button.isHidden()
    click(tab.partial_button)
    wait_for(qtbot, tab.solve)
    assert tab.view.plan.stock_used == 2 and "3 × P1" in tab.notes.message.text()
    assert tab.bar.failure.isHidden()


def test_when_nothing_is_proven_a_longer_search_is_offered(qtbot, window):
    parts = perfect_order("3t-group", 1, 13)
    window.workspace.draft.reset(document(parts, [(2750, 1830, 1, 13)], patterns="3t-group"))
    tab = window.workspace.show_tab("cut")
    tab.solve.start(window.workspace.project(), replace(tab.options(), seconds=0))
    wait_for(qtbot, tab.solve)
    assert "none is ruled out" in tab.bar.failure.message.text()
    before = tab.options().seconds
    click(tab.bar.longer_button)
    wait_for(qtbot, tab.solve)
    assert tab.options().seconds > before and tab.view.plan.stock_used == 13


def test_zoom_pan_and_fit(qtbot, window):
    chart = planned(qtbot, window, one_sheet()).view.pattern.chart

    def view():
        chart.draw()
        left, right = chart.figure.axes[0].get_xlim()
        return right - left, (left + right) / 2

    whole = view()
    chart.zoom(2)
    assert view() == pytest.approx((whole[0] / 2, whole[1]), rel=0.02)
    middle = chart.rect().center()
    QTest.mousePress(chart, LEFT, pos=middle)
    QTest.mouseMove(chart, middle - QPoint(80, 0))
    QTest.mouseRelease(chart, LEFT, pos=middle - QPoint(80, 0))
    assert view()[1] > whole[1] + 50
    QTest.mouseDClick(chart, LEFT)
    assert view() == pytest.approx(whole)


def test_bars_are_strips_with_scrap_and_offcuts_counted_apart(qtbot, window):
    shop = document([(2900, None, 3)], [(6000, None)], material={"offcut": {"length": 500}})
    view = planned(qtbot, window, shop).view
    assert view.strips.isVisible() and view.thumbnails.isHidden()
    assert [view.figures.shown[name] for name in ("Bars", "Scrap", "Offcuts")] == [
        "2",
        "0.2 m",
        "1",
    ]


def report_of(qtbot, window):
    report = window.findChild(ReportDialog)
    wait_for(qtbot, report.solve)
    return report


def test_families_are_compared_and_one_can_be_taken(qtbot, window):
    parts = [(600, 1000, 1, False), (400, 500, 2, False)]
    tab = planned(qtbot, window, document(parts, [(1000, 1000, 100)], patterns="1-group"))
    tab.families.trigger()
    report = report_of(qtbot, window)
    assert [row[1] for row in report.table.grid.report.rows] == [2, 1, 1, 1, 1, 1, 1]
    report.table.go_to(1)
    click(report.use_button)
    assert window.workspace.draft.setting("saw", "patterns") == "2-group"
    assert tab.view.plan.stock_used == 1 and not tab.solve.stale


def test_the_papers_methods_stand_beside_the_default_and_afm_p_shows_its_rounds(qtbot, window):
    shop = document([(500, None, 4)], [(1000, None)], material={"thickness": 15}, height=30)
    window.workspace.draft.reset(shop)
    tab = window.workspace.show_tab("cut")
    tab.bar.advanced.method.setCurrentIndex(tab.bar.advanced.method.findData("afm-p"))
    tab.start()
    wait_for(qtbot, tab.solve)
    tab.rounds_button.click()
    rounds = tab.findChild(ReportDialog)
    assert rounds.table.grid.text(0, 3) == "2"
    rounds.setParent(None)
    tab.methods_button.click()
    assert [row[1] for row in report_of(qtbot, window).table.grid.report.rows] == [2] * 8


def test_a_papers_settings_show_with_its_method_and_reach_the_planner(qtbot, window):
    parts = [(1900, 520, 130), (1310, 610, 3)]
    window.workspace.draft.reset(
        document(parts, material={"thickness": 15}, height=60, surplus=True)
    )
    tab = window.workspace.show_tab("cut")
    advanced, settings = tab.bar.advanced, tab.paper_settings
    assert not advanced.form.isRowVisible(settings.rounds)
    advanced.method.setCurrentIndex(advanced.method.findData("afm-p"))
    assert advanced.form.isRowVisible(settings.rounds)
    for box in settings.betas.values():
        box.click()  # the last one stays ticked
    tab.start()
    wait_for(qtbot, tab.solve)
    assert tab.options().betas == (1.0,)
    assert {row.beta for row in tab.solve.result.materials[0].rounds} == {None, 1.0}


def searching(qtbot, window):
    """A solve that has a plan, and would go on for an hour."""
    parts = [(310 + 37 * k, 220 + 23 * (k * 7 % 19), 3 + k % 7) for k in range(40)]
    shop = document(parts, material={"thickness": 15}, height=60, kerf=4)
    window.workspace.draft.reset(shop)
    tab = window.workspace.show_tab("cut")
    tab.solve.start(window.workspace.project(), replace(tab.options(), seconds=3600))
    qtbot.waitUntil(lambda: tab.solve.result is not None, timeout=PATIENCE_MS)
    return tab


def test_stop_keeps_the_best_plan_so_far(qtbot, window):
    tab = searching(qtbot, window)
    assert tab.bar.start_button.text() == "Stop" and tab.view.isVisible()
    click(tab.bar.start_button)
    wait_for(qtbot, tab.solve)
    assert parts_made(tab.work_order().patterns) == part_demand(tab.solve.project)


def test_a_worker_that_dies_leaves_a_message_and_its_plan_and_the_next_solve_works(qtbot, window):
    tab = searching(qtbot, window)
    psutil.Process(window.workspace.engine.worker.pid).kill()
    wait_for(qtbot, tab.solve)
    assert "ended unexpectedly" in tab.bar.failure.message.text() and tab.work_order().plans
    assert planned(qtbot, window, one_sheet()).view.plan.stock_used == 1
