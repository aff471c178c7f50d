"""The page of a month's plan that says when each line, order and load is delivered."""

from __future__ import annotations

from collections.abc import Sequence

from PySide6.QtWidgets import QComboBox, QWidget

from moveleira_gui.i18n import _
from moveleira_gui.reports import dates, line_notes
from moveleira_gui.reports.report import Report
from moveleira_gui.shop.plan.dates import LineDates, by_load, by_order, worst_first
from moveleira_gui.shop.plan.month import MonthPlan
from moveleira_gui.shop.project.nouns import Project
from moveleira_gui.ui.tables.results import ResultTable
from moveleira_gui.ui.widgets import column, label, row


class OrderBookPage(QWidget):
    """A table of finish and delivery dates, by order line, by whole order or by load.

    The remarks on the selected line stand in full under it.
    """

    def __init__(self) -> None:
        super().__init__()
        self._reports: list[Report] = []
        self.choice, self.table, self.remark = QComboBox(), ResultTable(), label()
        self.choice.addItems([_("Order lines"), _("Whole orders"), _("Loads")])
        self.choice.setAccessibleName(_("Finish and delivery"))
        words = _("An order or a load is ready with its last line. Marked rows are late.")
        top = row(self.choice, hint := label(words, "muted"), grow=hint)
        self.setLayout(column(top, self.table, self.remark, grow=self.table))
        self.choice.currentIndexChanged.connect(self._draw)
        self.table.row_changed.connect(self._show_remark)

    def show_plan(self, project: Project, plan: MonthPlan, lines: Sequence[LineDates]) -> None:
        """Show the order book's lines, orders and loads, with the late ones first.

        Lines with a remark come next, since the banner above counts them.
        """
        remarks = line_notes.by_row(project, plan, lines)
        lines = sorted(lines, key=lambda line: worst_first(line.dates))
        lines.sort(key=lambda line: not (line.dates.lateness or line.order.row in remarks))
        orders, loads = (
            sorted(groups, key=lambda group: worst_first(group.dates))
            for groups in (by_order(lines), by_load(lines))
        )
        reports = [
            dates.lines_in_brief(project, lines, remarks),
            dates.of_orders(project, orders),
            dates.of_loads(project, loads),
        ]
        self._reports = list(map(dates.in_brief, reports))
        self._draw()

    def _draw(self) -> None:
        if self._reports:
            report = self._reports[self.choice.currentIndex()]
            has_remarks = _("Remarks") in report.titles
            self.table.draw(report, stretch=len(report.columns) - 1 if has_remarks else None)
            self.table.go_to(0)
            self._show_remark()

    def _show_remark(self) -> None:
        report, place = self._reports[self.choice.currentIndex()], self.table.current_row()
        remarks = report.values(_("Remarks")) if _("Remarks") in report.titles else []
        self.remark.setText(str(remarks[place] or "") if 0 <= place < len(remarks) else "")
