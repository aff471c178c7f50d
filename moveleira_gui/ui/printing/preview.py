"""The dialog that shows pages before they are printed or saved, with their options beside them."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QSignalBlocker, QTimer
from PySide6.QtPrintSupport import QPrintDialog
from PySide6.QtWidgets import QCheckBox, QDialog, QFormLayout, QSpinBox, QWidget

from moveleira_gui.drawing.marks import Page
from moveleira_gui.files.atomic import check_writable, write_bytes
from moveleira_gui.files.staging import content_of
from moveleira_gui.i18n import _, number
from moveleira_gui.shop.errors import InputError
from moveleira_gui.shop.plan.purchases import missing_stock
from moveleira_gui.shop.plan.work_order import WorkOrder
from moveleira_gui.ui.dialogs import lay_out
from moveleira_gui.ui.disk import DiskJob
from moveleira_gui.ui.printing.page_view import PageView
from moveleira_gui.ui.printing.painter import fit_paper, print_pages, printer_for
from moveleira_gui.ui.printing.progress import Cancelled, progress
from moveleira_gui.ui.widgets import Banner, button, column, label, panel, row
from moveleira_gui.ui.workspace import Workspace

OnShare = Callable[[float], None]
_PAUSE_MS = 250


class PrintPreview(QDialog):
    """The base of the dialogs that preview a work order's pages, and print or save them.

    A subclass adds its options to `form`, and implements `make_pages` and `write`.
    """

    def __init__(self, workspace: Workspace, work: WorkOrder, title: str) -> None:
        super().__init__(workspace.window)
        self.workspace, self._work = workspace, work
        objection = workspace.objection(work) if work.state == "draft" else ""
        self.draft_only = QCheckBox(_("Only a draft: do not issue it"), self)
        self.draft_only.setChecked(bool(objection))
        self.draft_only.setEnabled(not objection)
        self.draft_only.setVisible(work.state == "draft")
        self.draft_only.toggled.connect(self.refresh)
        self.whole = QCheckBox(_("Also the cycles that are already cut"), self)
        self.whole.setVisible(work.whole is not None)
        self.whole.toggled.connect(self._show_whole_work)
        self._objection = objection or work.outdated or missing_stock(work)
        self.setWindowTitle(title)
        self.view, self.form, self.problem = PageView(), QFormLayout(), Banner()
        self.form.setRowWrapPolicy(QFormLayout.RowWrapPolicy.WrapAllRows)
        self.summary, self._total = label(role="muted"), label(wrap=False)
        self._page = QSpinBox(minimum=1)
        self._page.setKeyboardTracking(False)
        self._page.setAccessibleName(_("Page"))
        self._page.valueChanged.connect(self.view.go_to)
        self.view.page_changed.connect(self._show_page)
        whole = QCheckBox(_("Show whole pages"))
        whole.toggled.connect(self.view.show_whole_pages)
        self.print_button = button("", self.print_out, primary=True)
        self.pdf_button = button("", self.save_pdf)
        buttons = [
            self.whole,
            self.draft_only,
            self.print_button,
            self.pdf_button,
            button(_("Close"), self.reject),
        ]
        place = row(label(_("Page"), wrap=False), self._page, self._total, None)
        heading = label(_("Plan {code}").format(code=work.code), "heading")
        side = panel(
            column(heading, self.form, self.summary, self.problem, None, place, whole, *buttons)
        )
        side.setFixedWidth(max(300, 42 * self.fontMetrics().averageCharWidth()))
        lay_out(self, row(side, self.view, grow=self.view))
        self.resize(workspace.window.size() * 0.92)
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._pause.timeout.connect(self.refresh)

    @property
    def issues(self) -> bool:
        """Return whether printing or saving will issue the draft as a work order."""
        return self._work.state == "draft" and not self.draft_only.isChecked()

    @property
    def work(self) -> WorkOrder:
        """Return the work order as the paper will show it: issued, if printing will issue it."""
        return replace(self._work, state="issued") if self.issues else self._work

    def make_pages(self, report: OnShare) -> Sequence[Page]:
        raise NotImplementedError

    def write(self, path: Path, report: OnShare) -> None:
        raise NotImplementedError

    def run(self) -> None:
        if self.refresh():
            self.view.setFocus()
            self.exec()
        self._pause.stop()
        self.deleteLater()

    def options_changed(self) -> None:
        self._pause.start()

    def refresh(self) -> bool:
        """Make the pages again, and return False if that gave neither pages nor an error to show.

        That is the case when the user cancels the wait.
        """
        self._pause.stop()
        pages: Sequence[Page] = ()
        problem = ""
        with suppress(Cancelled):
            try:
                with progress(self._owner(), _("Preparing the pages…")) as report:
                    pages = self.make_pages(report)
            except InputError as error:
                problem = str(error)
        self.problem.tell(problem or self._objection, "error" if problem else "warning")
        self.print_button.setText(_("Issue and print…") if self.issues else _("Print…"))
        self.pdf_button.setText(_("Issue and save as PDF…") if self.issues else _("Save as PDF…"))
        self.view.show_pages(pages)
        self._page.setMaximum(max(1, len(pages)))
        self._total.setText(_("of {total}").format(total=number(len(pages))))
        for output in (self.print_button, self.pdf_button):
            output.setEnabled(bool(pages))
        return bool(pages or problem)

    def print_out(self) -> None:
        """Ask for a printer, issue the work order if that is wanted, and print the pages."""
        if self._pause.isActive():
            self.refresh()
        if not (pages := self.view.pages):
            return
        printer = printer_for(pages[0], self._file_name())
        dialog = QPrintDialog(printer, self)
        dialog.setMinMax(1, len(pages))
        agreed = dialog.exec()
        dialog.deleteLater()
        if agreed:
            try:
                fit_paper(printer, pages[0])
                self._issue()
                with suppress(Cancelled), progress(self, _("Printing…")) as report:
                    print_pages(printer, pages, report)
                    self.accept()
            except InputError as error:
                self.problem.tell(str(error), "error")

    def save_pdf(self) -> None:
        """Ask for a path, issue the work order if that is wanted, and write the PDF."""

        def write(path: Path) -> None:
            with progress(self._owner(), _("Writing the PDF…")) as report:
                content = content_of(partial(self.write, report=report), path.name)
            DiskJob(lambda _give_up: check_writable(path)).result()
            self._issue()
            DiskJob(lambda _give_up: write_bytes(path, content)).result()

        with suppress(Cancelled):
            title, name = _("Save as PDF"), self._file_name()
            if self.workspace.save_file(title, ".pdf", "PDF (*.pdf)", write, name):
                self.accept()

    def _issue(self) -> None:
        """Issue the work order if that is wanted.

        Call this before the first page leaves, or its pieces would stay open and be cut twice.
        """
        if self.issues:
            self._work = self.workspace.issue(self._work)
            self.draft_only.hide()

    def _show_whole_work(self, whole: bool) -> None:
        self._work = self.workspace.as_issued(self._work, whole=whole)
        self.refresh()

    def _owner(self) -> QWidget:
        return self if self.isVisible() else self.workspace.window

    def _file_name(self) -> str:
        return f"{self.workspace.project_name()[:40]} - {self.windowTitle()} {self.work.code}"

    def _show_page(self, page: int) -> None:
        with QSignalBlocker(self._page):
            self._page.setValue(page)
