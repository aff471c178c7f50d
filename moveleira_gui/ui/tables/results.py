"""The read-only table that shows a `Report`."""

from __future__ import annotations

from functools import lru_cache

from moveleira_gui.i18n import language
from moveleira_gui.reports.report import Report, ReportColumn, Shown, Value, plain
from moveleira_gui.ui.tables import model
from moveleira_gui.ui.tables.view import GridView


@lru_cache(maxsize=4096)
def _text(column: ReportColumn, value: Value, _language: str) -> str:
    """Return a cell's text. It is cached, since each repaint asks for every cell in view."""
    return column.show(value)


class _ResultModel(model.GridModel):
    def __init__(self) -> None:
        super().__init__([])
        self.report = Report("", [], [])

    def size(self) -> int:
        return len(self.report.rows)

    def text(self, row: int, column: int) -> str:
        return _text(self.report.columns[column], self.report.rows[row][column], language())

    def searched(self, row: int, column: int) -> str:
        value = plain(self.report.rows[row][column])  # a shortened list is searched in full
        return f"{self.text(row, column)} {value if isinstance(value, str) else ''}"

    def stands_out(self, row: int) -> bool:
        return row in self.report.marked

    def is_heading(self, row: int) -> bool:
        return row in self.report.headings

    def progress(self, row: int, column: int) -> float | None:
        share = self.report.rows[row][column]
        is_bar = self.report.columns[column].style == "progress"
        return share if is_bar and isinstance(share, int | float) else None

    def sort_key(self, row: int, column: int) -> tuple[object, ...]:
        cell, text = self.report.rows[row][column], self.text(row, column)
        value = cell.rank if isinstance(cell, Shown) and cell.rank is not None else plain(cell)
        if value is None or not text:
            return (3,)
        if isinstance(value, str):
            return 2, model.natural(text)
        return (0, value) if isinstance(value, int | float) else (1, str(value))


class ResultTable(GridView):
    """A read-only table of a report, which the user can sort and copy from."""

    def __init__(self) -> None:
        self._results = _ResultModel()
        super().__init__(self._results)
        self.verticalHeader().hide()
        self.setSelectionBehavior(self.SelectionBehavior.SelectRows)
        self.setTabKeyNavigation(False)

    @property
    def report(self) -> Report:
        return self._results.report

    def draw(self, report: Report, *, stretch: int | None = None) -> None:
        """Show a report. The column `stretch` takes the width that the others leave."""
        self._results.report, self.stretch = report, stretch
        self._results.set_columns(
            [
                model.GridColumn(each.title, each.is_numeric, editable=False)
                for each in report.columns
            ]
        )
        self.fit_columns()

    def refresh(self, report: Report) -> None:
        """Show new values. The sort, the widths and the scroll stay if the table's shape does."""
        shown = self._results.report
        if report.columns == shown.columns and len(report.rows) == len(shown.rows):
            self._results.report = report
            self._results.repaint()
        else:
            self.draw(report, stretch=self.stretch)
