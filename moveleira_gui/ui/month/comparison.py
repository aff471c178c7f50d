"""Lots and cutting planned together, against planning one after the other."""

from __future__ import annotations

from PySide6.QtWidgets import QWidget

from moveleira_gui.i18n import _
from moveleira_gui.reports import horizon_words as words
from moveleira_gui.reports.comparisons import together_or_separately
from moveleira_gui.shop.plan.horizon import HorizonComparison, HorizonResult
from moveleira_gui.shop.project.nouns import Project
from moveleira_gui.ui.report_dialog import ReportDialog


def show_comparison(parent: QWidget, project: Project, comparison: HorizonComparison) -> None:
    """Open a dialog on what planning lots and cutting together saved, with both plans' costs."""
    meaning = _(
        "Planning separately first sets the lots, with a fixed allowance for waste, and then "
        "cuts them as well as it can. Both plans are in whole products and cycles."
    )
    text = f"{words.saving_sentence(project, comparison)}\n\n{meaning}"
    dialog = ReportDialog(parent, _("Together or separately"), text)
    if isinstance(comparison.separate, HorizonResult):
        report = together_or_separately(comparison.together, comparison.separate)
        dialog.table.draw(report, stretch=0)
        dialog.table.setSortingEnabled(False)
        dialog.resize(600, 440)
    else:
        dialog.table.hide()
        dialog.resize(600, 180)
    dialog.open()
