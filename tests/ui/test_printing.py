from dataclasses import replace

import pytest
from pypdf import PdfReader
from PySide6.QtCore import Qt
from PySide6.QtGui import QPageLayout, QPageSize
from PySide6.QtWidgets import QProgressDialog

from moveleira_gui.drawing.label_stock import LABEL_STOCKS, LabelOptions, label_stock
from moveleira_gui.drawing.labels import label_pages
from moveleira_gui.drawing.marks import Rect
from moveleira_gui.drawing.sheets import sheet_pages
from moveleira_gui.shop.errors import InputError
from moveleira_gui.shop.plan.cutting import CutResult, MaterialPlans
from moveleira_gui.ui.printing.labels import LabelsPreview
from moveleira_gui.ui.printing.painter import print_pages, printer_for
from moveleira_gui.ui.printing.progress import Cancelled, progress
from tests.layouts import in_strips, work_of
from tests.shops import document
from tests.ui.driving import answering, click


@pytest.fixture
def work(window):
    shop = document([(2100, 510, 30)], material={"thickness": 15}, height=60)
    shop["parts"][0]["name"] = "$x_1$ <b>"
    window.workspace.draft.reset(shop)
    project = window.workspace.project()
    plans = work_of(project, in_strips(project, [["P1"]] * 3, 10)).plans
    result = CutResult((MaterialPlans("M", {"P1": 30}, plans, None),))
    window.workspace.chosen.solve.adopt(project, result)
    return window.workspace.chosen.work


def test_the_preview_shows_the_pages_and_saves_them_on_the_chosen_paper(window, work, tmp_path):
    seen = []

    def save(preview):
        seen.append(preview.view.pages == sheet_pages([replace(work, state="issued")], "a4"))
        preview.paper.setCurrentText("Letter")
        click(preview.pdf_button)

    with answering(save, tmp_path / "plan.pdf"):
        window.workspace.action("print").trigger()
    assert seen == [True]
    assert [page.mediabox.height for page in PdfReader(tmp_path / "plan.pdf").pages] == [792, 792]


def test_a_stale_plan_is_not_printed_silently(window, work):
    window.workspace.draft.set_setting("saw", "kerf", 5)
    with answering("Cancel") as said:
        window.workspace.action("print").trigger()
    assert "has changed" in said[0]


def test_a_printer_gets_the_chosen_pages_with_names_as_typed(work, tmp_path):
    pages = sheet_pages([work], "a4")
    printer = printer_for(pages[0], "Plan")
    printer.setOutputFileName(str(tmp_path / "printed.pdf"))
    printer.setFromTo(2, 2)
    print_pages(printer, pages, lambda share: None)
    [page] = PdfReader(tmp_path / "printed.pdf").pages
    assert "$x_1$ <b>" in " ".join(page.extract_text().split())


def test_a_label_printer_gets_the_rolls_size(work, tmp_path):
    pages = list(label_pages([work], LabelOptions(LABEL_STOCKS["roll"], per_pile=True)))
    printer = printer_for(pages[0], "Labels")
    printer.setOutputFileName(str(tmp_path / "printed.pdf"))
    print_pages(printer, pages, lambda share: None)
    [page] = PdfReader(tmp_path / "printed.pdf").pages
    assert (page.mediabox.width, page.mediabox.height) == pytest.approx((283.5, 141.7), abs=1)


def test_a_printer_that_refuses_is_reported(work, tmp_path):
    pages = sheet_pages([work], "a4")
    printer = printer_for(pages[0], "Plan")
    printer.setOutputFileName(str(tmp_path / "no folder" / "printed.pdf"))
    with pytest.raises(InputError, match="printer"):
        print_pages(printer, pages, lambda share: None)


def test_labels_follow_their_options_which_are_remembered(window, work):
    labels = LabelsPreview(window.workspace, work)
    labels.start.setValue(14)
    labels.refresh()
    assert [len(page.stamps) for page in labels.view.pages] == [1, 14, 14, 1]
    labels.stock.setCurrentText("Custom size")
    labels.paper.setCurrentText("Letter")
    labels.sides[1].setValue(290)
    labels.refresh()
    assert "larger than the paper" in labels.problem.message.text()
    assert not labels.print_button.isEnabled()
    labels.paper.setCurrentText("Roll")
    labels.per.setCurrentText("One label for each pile")
    labels.refresh()
    again = LabelsPreview(window.workspace, work)
    again.refresh()
    assert again.view.pages == labels.view.pages and len(again.view.pages) == 1


def test_cancel_stops_long_work(window):
    with pytest.raises(Cancelled), progress(window, "Working") as report:
        report(0.1)
        window.findChild(QProgressDialog).cancel()
        report(0.2)


def test_labels_are_never_scaled_to_other_paper(work, tmp_path):
    pages = list(label_pages([work], LabelOptions()))
    printer = printer_for(pages[0], "Labels")
    printer.setOutputFileName(str(tmp_path / "printed.pdf"))
    printer.setPageOrientation(QPageLayout.Orientation.Landscape)
    print_pages(printer, pages, lambda share: None)
    box = PdfReader(tmp_path / "printed.pdf").pages[0].mediabox
    assert (box.width, box.height) == pytest.approx((595, 842), abs=1)
    printer.setPageSize(QPageSize(QPageSize.PageSizeId.Letter))
    with pytest.raises(InputError, match="need paper of 210 × 297 mm"):
        print_pages(printer, pages, lambda share: None)


def test_a_job_that_cannot_be_called_back_says_so(work, tmp_path):
    def cancel(share):
        raise Cancelled

    pages = sheet_pages([work], "a4")
    printer = printer_for(pages[0], "Plan")
    printer.setOutputFileName(str(tmp_path / "printed.pdf"))
    with pytest.raises(InputError, match="own queue"):
        print_pages(printer, pages, cancel)


def test_labels_at_the_papers_edge_stay_clear_of_the_printers_border(work):
    page = next(label_pages([work], LabelOptions(label_stock("70x37@a4"))))
    reach = Rect(0, 0, page.width, page.height).grown(-4.3 * 72 / 25.4)
    for x, y, marks in page.stamps:
        boxes = [
            b for m in marks for b in getattr(m, "rects", [m.box] if hasattr(m, "box") else [])
        ]
        assert all(reach.holds(box._replace(x=box.x + x, y=box.y + y)) for box in boxes)


def test_the_pattern_can_take_most_of_a_small_screen(qtbot, window, work):
    view = window.workspace.show_tab("cut").view
    window.setWindowState(Qt.WindowState.WindowNoState)
    window.resize(1366, 740)
    view.pattern.enlarge.click()
    qtbot.waitUntil(lambda: view.pattern.width() * view.pattern.height() > 1366 * 768 / 2)
    view.pattern.enlarge.click()
    assert view.materials.isVisible()


@pytest.mark.parametrize("failing", ["newPage", "printerState"])
def test_a_print_that_fails_on_the_way_is_no_success(work, tmp_path, failing):
    pages = sheet_pages([work], "a4")
    printer = printer_for(pages[0], "Plan")
    printer.setOutputFileName(str(tmp_path / "printed.pdf"))
    setattr(printer, failing, lambda: failing == "printerState" and printer.PrinterState.Error)
    with pytest.raises(InputError, match="Printing failed"):
        print_pages(printer, pages, lambda share: None)
