"""The rounds of AFM-P, as in Table 2 of its paper."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import astuple

from PySide6.QtWidgets import QWidget

from moveleira_gui.i18n import _
from moveleira_gui.shop.plan import MaterialPlans
from moveleira_gui.ui.report import Report
from moveleira_gui.ui.tables.results import Cell


def show_rounds(parent: QWidget, materials: Sequence[MaterialPlans]) -> None:
    text = _(
        "Each round asks the patterns in use for a minimum frequency, which β sets as a share of "
        "a full stack. The row without β is the starting plan."
    )
    headers = [_("Material"), "β", _("Round"), _("Sheets"), _("Cycles"), _("Patterns")]
    headers += [_("Constraints added"), _("Columns added"), _("Seconds")]
    rows: list[list[Cell]] = [
        [material.material, *astuple(each)] for material in materials for each in material.rounds
    ]
    report = Report(parent, _("Rounds of AFM-P"), text)
    report.table.fill(headers, rows)
    report.open()
