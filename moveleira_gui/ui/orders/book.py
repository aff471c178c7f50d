"""The order book by load and order, in which many lines are found, held or chosen at once."""

from __future__ import annotations

from collections.abc import Callable

from PySide6.QtCore import Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QComboBox, QWidget

from moveleira_gui.files.notation import fold
from moveleira_gui.i18n import N_, _
from moveleira_gui.reports import order_book
from moveleira_gui.reports.line_notes import by_row
from moveleira_gui.reports.report import Report
from moveleira_gui.shop.plan.dates import LineDates
from moveleira_gui.ui.tables.results import ResultTable
from moveleira_gui.ui.tables.table import Table
from moveleira_gui.ui.widgets import button, column
from moveleira_gui.ui.workspace import Workspace

_WITH_COMPLETE = N_("Complete ones too")
_FILTERS: dict[str, Callable[[LineDates], bool]] = {
    N_("Unfinished orders"): lambda line: True,
    N_("Late lines"): lambda line: bool(line.dates.lateness) and line.state != "cut",
    N_("Lines on hold"): lambda line: line.state == "held",
    N_("Lines not yet issued"): lambda line: line.state not in ("issued", "cut"),
    _WITH_COMPLETE: lambda line: True,
}


class BookPage(QWidget):
    """The loads, orders and lines with their progress and dates. A heading selects its lines."""

    edit_wanted = Signal(str)  # the code of a line

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._draft, self._forecast = workspace.draft, workspace.forecast
        self._rows: list[order_book.BookRow] = []
        self._remarks: dict[int, str] = {}
        self.view, self.filter = ResultTable(), QComboBox()
        self.view.setSortingEnabled(False)
        self.view.stretch = 0
        self.table = Table(self.view, legend=_("Late, or will be"))
        self.table.search_for = self._show  # whole groups are searched, and not single rows
        self.filter.addItems(list(map(_, _FILTERS)))
        self.filter.setAccessibleName(_("Show"))
        self.hold_button = button(_("Put on hold"), lambda: self._hold(True))
        self.release_button = button(_("Release"), lambda: self._hold(None))
        for control in (self.release_button, self.hold_button, self.filter):
            self.table.tools.insertWidget(0, control)
        self.setLayout(column(self.table))
        self.setFocusProxy(self.table)
        self.filter.currentIndexChanged.connect(self._show)
        self._forecast.changed.connect(self._show)
        self.view.selectionModel().selectionChanged.connect(self._follow_the_choice)
        self.view.doubleClicked.connect(self._edit)

    def selected(self) -> list[LineDates]:
        """Return the lines of the selected rows, each once."""
        lines = (
            line for row in sorted(self.view.selected_rows()) for line in self._rows[row].lines
        )
        return list({line.order.line: line for line in lines}.values())

    def showEvent(self, event: QShowEvent) -> None:
        self._show()

    def _show(self) -> None:
        if not self.isVisible():
            return
        name, ledger = list(_FILTERS)[self.filter.currentIndex()], self._draft.ledger
        self._rows, report = [], Report("", [], [])
        if dates := self._forecast.dates(all_cut=name == _WITH_COMPLETE):
            project, plan, lines = dates
            self._remarks, words = (
                by_row(project, plan, lines),
                fold(self.table.search.text()).split(),
            )
            found = [
                line
                for line in filter(_FILTERS[name], lines)
                for text in [fold(order_book.searched_text(project, line, self._remarks))]
                if all(word in text for word in words)
            ]
            self._rows = order_book.grouped(project, ledger, found)
            report = order_book.progress(project, ledger, self._rows)
        self.view.refresh(report)
        self._follow_the_choice()

    def _follow_the_choice(self) -> None:
        lines = self.selected()
        self.hold_button.setEnabled(any(x.state in ("open", "planned", "stock") for x in lines))
        self.release_button.setEnabled(any(line.state == "held" for line in lines))
        remark = next(filter(None, (self._remarks.get(line.order.row) for line in lines)), "")
        hint = _("A load or an order is ready with its last line. Double-click a line to edit it.")
        self.table.set_hint(remark or hint if self._draft.valid else _("Mend the values marked ⚠."))

    def _hold(self, is_held: bool | None) -> None:
        codes = {x.order.line for x in self.selected() if x.state not in ("issued", "cut")}
        text = (self.hold_button if is_held else self.release_button).text()
        self._draft.set_orders(codes, "hold", is_held, text)

    def _edit(self) -> None:
        for line in self.selected()[:1]:
            self.edit_wanted.emit(line.order.line)
