"""The preview of the operator's sheets."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtWidgets import QComboBox

from moveleira_gui.drawing.marks import Page
from moveleira_gui.drawing.paper import PAPER_NAMES
from moveleira_gui.drawing.sheets import sheet_pages
from moveleira_gui.files.printouts import write_sheets
from moveleira_gui.i18n import _
from moveleira_gui.shop.plan.work_order import WorkOrder
from moveleira_gui.ui.printing.preview import OnShare, PrintPreview
from moveleira_gui.ui.workspace import Workspace


class SheetsPreview(PrintPreview):
    """The print preview of the pages that the saw's operator cuts from, with a choice of paper."""

    def __init__(self, workspace: Workspace, work: WorkOrder) -> None:
        super().__init__(workspace, work, _("Operator's sheets"))
        self.paper = QComboBox()
        for paper, name in PAPER_NAMES.items():
            self.paper.addItem(_(name), paper)
        self.paper.setCurrentIndex(max(0, self.paper.findData(workspace.settings.value("paper"))))
        self.paper.currentIndexChanged.connect(self.options_changed)
        self.form.addRow(_("Paper"), self.paper)

    def make_pages(self, report: OnShare) -> Sequence[Page]:
        self.workspace.settings.setValue("paper", self.paper.currentData())
        return sheet_pages([self.work], self.paper.currentData(), report)

    def write(self, path: Path, report: OnShare) -> None:
        write_sheets(path, [self.work], self.paper.currentData(), report)
