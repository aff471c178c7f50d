"""What the window expects of a tab."""

from __future__ import annotations

from pathlib import Path

from PySide6.QtWidgets import QWidget

from moveleira_gui.shop.errors import Problem
from moveleira_gui.shop.plan.work_order import WorkOrder
from moveleira_gui.ui.settings_form import SettingsForm
from moveleira_gui.ui.solve import Solve
from moveleira_gui.ui.tables.section import SectionModel
from moveleira_gui.ui.tables.table import Table
from moveleira_gui.ui.widgets import InnerTabs


class BaseTab(QWidget):
    """The base of the main window's tabs.

    A tab is built when first shown, and again when the language changes, so it keeps its results in
    a `Solve`.
    """

    solve: Solve[object] | None = None  # of a planning tab

    def start(self) -> None:
        """Start planning, as the user asks with F5."""
        raise NotImplementedError

    def work_order(self) -> WorkOrder | None:
        """Return the work order to print and label, or None if this tab has nothing for the saw."""
        return None

    def write_workbook(self, path: Path) -> None:
        raise NotImplementedError

    def show_problem(self, problem: Problem) -> bool:
        """Put the cursor on a wrong value, and return whether this tab holds that value."""
        tables = [
            (table, table.model.column_of(problem.field))
            for table in self.findChildren(Table)
            if isinstance(table.model, SectionModel) and table.model.section.name == problem.section
        ]
        for table, place in sorted(tables, key=lambda each: each[1] is None):
            self.reveal(table)
            table.go_to(problem.row or 0, place or 0)
            return True
        for form in self.findChildren(SettingsForm):
            if form.section.name == problem.section and problem.field in form.editors:
                self.reveal(form)
                form.editors[problem.field].setFocus()
                return True
        return False

    def reveal(self, widget: QWidget) -> None:
        for tabs in self.findChildren(InnerTabs):
            tabs.turn_to(widget)
