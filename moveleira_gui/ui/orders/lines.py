"""The editable table of the order lines."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from moveleira_gui.shop.project.schema import Field
from moveleira_gui.ui.draft import Draft
from moveleira_gui.ui.tables.model import GridColumn
from moveleira_gui.ui.tables.section import SectionModel


class OrdersModel(SectionModel):
    """The table of orders, with the late ones marked. Complete ones show only if asked for."""

    def __init__(self, draft: Draft) -> None:
        self.shows_complete = False
        self._finished = draft.ledger.complete_rows
        self._late: Mapping[str, bool] = {}
        super().__init__(draft, "orders")
        draft.checked.connect(self._follow_the_work)
        self._follow_the_work()

    def _column(self, field: Field) -> GridColumn:
        column = super()._column(field)
        return replace(column, dated=True) if field.name == "cut_on" else column

    def show_complete(self, shown: bool) -> None:
        self.shows_complete = shown
        self.rearrange()

    def rearrange(self) -> None:
        self._finished = self.draft.ledger.complete_rows
        super().rearrange()

    def hides(self, row: int) -> bool:
        return not self.shows_complete and row in self._finished

    def stands_out(self, row: int) -> bool:
        return bool(self._late) and self.draft.ledger.codes[row] in self._late

    def placeholder(self, row: int, column: int) -> str:
        is_overridden = self.fields[column].name == "period" and "due" in self._rows[row]
        return "" if is_overridden else super().placeholder(row, column)

    def _follow_the_work(self) -> None:
        """Mark the late lines, and bring back at once an order that is open again.

        One that was just completed stays in view until the table is next rearranged.
        """
        if project := self.draft.valid:
            self._late = project.backlog.late
        if self._finished - self.draft.ledger.complete_rows:
            self.rearrange()
        self.repaint()
