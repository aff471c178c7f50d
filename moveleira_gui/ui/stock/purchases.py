"""What the month's plan needs bought, and by when."""

from __future__ import annotations

from collections.abc import Collection

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from moveleira_gui.i18n import _, money
from moveleira_gui.reports import purchases
from moveleira_gui.shop.plan.buying import PlannedPurchase, purchases_of, stock_by_day
from moveleira_gui.shop.plan.month import MonthPlan
from moveleira_gui.shop.project.nouns import Project
from moveleira_gui.shop.work.receiving import expecting
from moveleira_gui.ui.dialogs import tell
from moveleira_gui.ui.preload import wait_for_charts
from moveleira_gui.ui.tables.results import ResultTable
from moveleira_gui.ui.tables.table import Table
from moveleira_gui.ui.widgets import button, column
from moveleira_gui.ui.workspace import Workspace


class PurchasesPage(QWidget):
    """The page that lists what to order by which day, and turns purchases into deliveries."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace, self._solve = workspace, workspace.forecast.solve
        self._shown: tuple[Project, MonthPlan] | None = None
        self._purchases, self.table = list[PlannedPurchase](), ResultTable()
        self.frame = Table(self.table, legend=_("Comes after it is needed"))
        self.frame.search.hide()
        self.expect_button = button(_("I have ordered the selected"), self._expect_selected)
        self.all_button = button(_("I have ordered all"), self._expect_all)
        self.excel_button = button(_("List by supplier…"), self._export)
        self.levels_button = button(_("Stock by day…"), self._show_levels)
        self._buttons = (self.expect_button, self.all_button, self.excel_button, self.levels_button)
        for control in self._buttons:
            self.frame.tools.addWidget(control)
        self.setLayout(column(self.frame))
        workspace.forecast.changed.connect(self._show)

    def showEvent(self, event: QShowEvent) -> None:
        self._show()

    def _show(self) -> None:
        """List the purchases, with the deliveries, counts and packs that the project has now."""
        if not self.isVisible():
            return
        if not self._solve.running:
            self._solve.refresh()
        project, plan = self._solve.project, self._workspace.forecast.plan
        self._shown = (project, plan) if project and plan else None
        self._purchases = purchases_of(*self._shown) if self._shown else []
        report = purchases.to_order(project or Project(), self._purchases).without(_("Code"))
        cost = f"{report.title}: {money(report.total(_('Cost')))}"
        title = cost if report.rows else _("Nothing needs buying.")
        self.frame.title.setText(title if plan else _("Plan the horizon to see what to buy."))
        self.frame.set_hint(" ".join(purchases.remarks(self._purchases)))
        self.table.refresh(report.without_empty())
        for control in self._buttons:
            control.setEnabled(bool(report.rows))
        is_counted = project and any(
            s.quantity is not None and not s.offcut for s in project.stock.values()
        )
        self.levels_button.setEnabled(bool(plan and is_counted))

    def _show_levels(self) -> None:
        wait_for_charts()
        from moveleira_gui.ui.stock.levels import LevelsDialog

        if self._shown:
            LevelsDialog(self, *stock_by_day(*self._shown, self._purchases)).open()

    def _expect_selected(self) -> None:
        if rows := self.table.selected_rows():
            self._expect(rows)
        else:
            tell(self, _("Select the purchases first. Shift and Ctrl add to the selection."))

    def _expect_all(self) -> None:
        self._expect(range(len(self._purchases)))

    def _expect(self, rows: Collection[int]) -> None:
        """Turn purchases into deliveries, unless the list no longer answers the project."""
        solve, draft, listed = self._solve, self._workspace.draft, self._purchases
        solve.settle()
        self._show()
        if solve.stale:
            tell(self, _("The project has changed since this plan was made. Plan again first."))
        elif self._purchases != listed:
            tell(self, _("The list has just changed with the project. Look at it again."))
        else:
            deliveries = [listed[place].delivery for place in sorted(rows)]
            draft.replace(expecting(draft.document, deliveries), _("Expect the purchases"))
            self._show()
            self._workspace.say(purchases.expected_words(len(deliveries)))

    def _export(self) -> None:
        from moveleira_gui.files.workbooks.purchases import write_purchases

        if shown := self._shown:
            stem = f"{self._workspace.project_name()} - {_('To buy')}"
            self._workspace.save_workbook(_("To buy"), lambda p: write_purchases(p, *shown), stem)
