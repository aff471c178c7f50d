"""Lots and cutting planned together, against planning one after the other."""

from __future__ import annotations

from PySide6.QtWidgets import QWidget

from moveleira_gui.i18n import _
from moveleira_gui.shop import horizon_words as words
from moveleira_gui.shop.horizon import HorizonComparison, HorizonResult
from moveleira_gui.shop.project import Project
from moveleira_gui.ui.report import Report
from moveleira_gui.ui.tables.results import Shown


def show_comparison(parent: QWidget, project: Project, comparison: HorizonComparison) -> None:
    meaning = _(
        "Planning separately first sets the lots, with a fixed allowance for waste, and then "
        "cuts them as well as it can. Both plans are in whole products and cycles."
    )
    text = f"{words.saving_sentence(project, comparison)}\n\n{meaning}"
    report = Report(parent, _("Together or separately"), text)
    if isinstance(comparison.separate, HorizonResult):
        header, rows = words.comparison_table(project, comparison.together, comparison.separate)
        report.table.fill(header, [[name, *(Shown(n, 0) for n in rest)] for name, *rest in rows])
        report.table.setSortingEnabled(False)
        report.table.stretch_column(0)
    report.table.setVisible(isinstance(comparison.separate, HorizonResult))
    report.resize(600, 440 if report.table.isVisibleTo(report) else 180)
    report.open()
