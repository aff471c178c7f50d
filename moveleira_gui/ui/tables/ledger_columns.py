"""The tables of orders and of stock, with read-only columns that come from the ledger."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from moveleira_gui.i18n import _, number
from moveleira_gui.shop.project.schema import Field
from moveleira_gui.shop.work.history import OrderProgress, progress_of
from moveleira_gui.ui.draft import Draft
from moveleira_gui.ui.tables.model import GridColumn, GridModel
from moveleira_gui.ui.tables.section import SectionModel


class _WithFigures(SectionModel):
    """A table of the project with read-only columns of figures.

    The figures come after the typed columns, so that they do not displace pasted cells.
    """

    def __init__(
        self, draft: Draft, table: str, columns: Sequence[str] | None, more: Sequence[GridColumn]
    ) -> None:
        super().__init__(draft, table, columns)
        self.columns += more

    def figures(self, row: int) -> Sequence[str | int | None]:
        raise NotImplementedError

    def _is_typed(self, column: int) -> bool:
        return column < len(self.fields)

    def text(self, row: int, column: int) -> str:
        if self._is_typed(column):
            return super().text(row, column)
        figure = self.figures(row)[column - len(self.fields)] or ""
        return figure if isinstance(figure, str) else number(figure)

    def placeholder(self, row: int, column: int) -> str:
        return super().placeholder(row, column) if self._is_typed(column) else ""

    def aside(self, row: int, column: int) -> str:
        return super().aside(row, column) if self._is_typed(column) else ""

    def sort_key(self, row: int, column: int) -> Any:
        sorting = SectionModel if self._is_typed(column) else GridModel
        return sorting.sort_key(self, row, column)


class OrdersModel(_WithFigures):
    """The table of orders, with each one's state and its quantities to plan, issued and cut.

    Complete orders are hidden unless they are asked for. Given `columns`, it shows only those
    fields.
    """

    def __init__(self, draft: Draft, columns: Sequence[str] | None = None) -> None:
        self.shows_complete = False
        self._finished = draft.ledger.complete_rows
        self._late: Mapping[str, bool] = {}
        more = [
            GridColumn(_("State"), editable=False),
            GridColumn(_("To plan"), True, _("Neither cut nor issued."), editable=False),
            GridColumn(
                _("Issued"), True, _("In a work order, and not all cut yet."), editable=False
            ),
            GridColumn(
                _("Cut"), True, _("Whole products: all their pieces are cut."), editable=False
            ),
        ]
        super().__init__(draft, "orders", columns, [] if columns else more)
        draft.checked.connect(self._follow_the_work)
        self._follow_the_work()

    def _column(self, field: Field) -> GridColumn:
        """Return a field's column, with the penalty's title shortened to fit a small screen."""
        column = super()._column(field)
        short = GridColumn(_("Penalty"), True, f"{column.title}. {column.tip}")
        if field.name == "cut_on":
            return replace(column, dated=True)
        return short if field.name == "penalty" else column

    def show_complete(self, shown: bool) -> None:
        self.shows_complete = shown
        self.rearrange()

    def rearrange(self) -> None:
        self._finished = self.draft.ledger.complete_rows
        super().rearrange()

    def hides(self, row: int) -> bool:
        return not self.shows_complete and row in self._finished

    def stands_out(self, row: int) -> bool:
        return self._progress(row).is_late

    def figures(self, row: int) -> Sequence[str | int | None]:
        return self._progress(row)[:4]

    def _progress(self, row: int) -> OrderProgress:
        ledger = self.draft.ledger
        progress = progress_of(ledger, ledger.codes[row], self._late)
        if progress.open and self._rows[row].get("hold") is True:
            return progress._replace(state=_("On hold"), open=0)
        return progress

    def _follow_the_work(self) -> None:
        """Update the orders' progress from the ledger.

        An order that is open again comes back at once. One just completed stays in view until the
        table is next rearranged.
        """
        if project := self.draft.valid:
            self._late = project.backlog.late
        if self._finished - self.draft.ledger.complete_rows:
            self.rearrange()
        self.repaint()
