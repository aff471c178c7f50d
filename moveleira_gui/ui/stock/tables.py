"""The tables of sheets and bars, of edge bands and of deliveries."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from PySide6.QtCore import QAbstractItemModel
from PySide6.QtWidgets import QLineEdit, QWidget

from moveleira_gui.clock import present
from moveleira_gui.files.references import without_rows
from moveleira_gui.i18n import N_, _, number
from moveleira_gui.shop.errors import InputError
from moveleira_gui.shop.plan.deliveries import overdue
from moveleira_gui.shop.project.schema import Field
from moveleira_gui.shop.project.values import BadValue
from moveleira_gui.shop.work.receiving import come_so_far, new_line
from moveleira_gui.shop.work.settling import with_delivery_lines
from moveleira_gui.shop.work.stocktaking import with_counts
from moveleira_gui.shop.work.work_supply import Outlook, outlook
from moveleira_gui.ui.draft import Draft
from moveleira_gui.ui.tables.editor import CellEditor
from moveleira_gui.ui.tables.model import Cells, GridColumn, GridModel, Index
from moveleira_gui.ui.tables.section import SectionModel

# The titles that are shortened to fit a small screen, and what the fields mean.
_TITLES = {"stock.lead_days": N_("Lead time"), "stock.pack": N_("Pack")}
_TITLES |= {"bands.lead_days": N_("Lead time"), "bands.pack": N_("Pack")}
_TITLES |= {"deliveries.quantity": N_("Still to come")}
_MEANINGS = {
    "lead_days": N_("Working days from ordering until it can be used. Empty: at once."),
    "pack": N_("It is bought in multiples of so many sheets, bars or metres."),
    "supplier": N_("The list of purchases has a sheet for each supplier."),
    "bands.quantity": N_("What is there now, reserved or not. Empty: it is not counted."),
    "deliveries.quantity": N_("Sheets, bars or metres. It goes down as they are received."),
    "deliveries.due": N_("The saw can use it from the end of this day, or from the time given."),
}


class _Supplies(SectionModel):
    """A table of the Stock tab with read-only figures, which are worked out when the user pauses.

    The figures come after the typed columns, so that they do not displace pasted cells.
    """

    def __init__(self, draft: Draft, table: str, more: Sequence[GridColumn]) -> None:
        super().__init__(draft, table)
        self.columns += [replace(each, editable=False) for each in more]
        draft.checked.connect(self._follow_the_ledger)
        self._follow_the_ledger()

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

    def _column(self, field: Field) -> GridColumn:
        column, key = super()._column(field), f"{self.section.name}.{field.name}"
        meaning = _MEANINGS.get(key) or _MEANINGS.get(field.name)
        title = _(_TITLES[key]) if key in _TITLES else column.title
        return replace(column, title=title, tip=_(meaning) if meaning else column.tip)

    def _follow_the_ledger(self) -> None:
        raise NotImplementedError


class HeldModel(_Supplies):
    """The table of sheets and bars, or of edge bands. A quantity that is typed is a count."""

    def __init__(self, draft: Draft, table: str) -> None:
        more = [
            GridColumn(_("Reserved"), True, _("For work orders that are at the saw.")),
            GridColumn(_("On its way"), True, _("In deliveries that are not overdue.")),
            GridColumn(_("To buy"), True, _("Reserved beyond what is held and on its way.")),
        ]
        self._outlook: dict[str, Outlook] = {}
        super().__init__(draft, table, more)

    def _follow_the_ledger(self) -> None:
        self._outlook = outlook(self.draft.ledger, self.section.name, self.draft.valid)
        self.repaint()

    def placeholder(self, row: int, column: int) -> str:
        if column == self.column_of("quantity") and self._rows[row].get("offcut") is True:
            return number(1)
        return super().placeholder(row, column)

    def stands_out(self, row: int) -> bool:
        return bool(self.figures(row)[-1])

    def unused_columns(self) -> set[int]:
        figures = list(zip(*(known[1:] for known in self._outlook.values()), strict=True))
        used = {len(self.fields) + k for k, own in enumerate(figures) if any(own)}
        return super().unused_columns() | {*range(len(self.fields), len(self.columns))} - used

    def figures(self, row: int) -> Sequence[str | int | None]:
        known = self._outlook.get(str(self._rows[row].get("id")), Outlook(None, 0, 0, 0))
        return [number(figure, 1) if figure % 1 else int(figure) for figure in known[1:]]

    def write(self, cells: Cells) -> None:
        """Store the cells, and note each quantity among them as counted now, in one undo step."""
        place, size = self.column_of("quantity"), self.size()
        typed = {row for (row, column), text in cells.items() if column == place and text.strip()}
        if not typed:
            return super().write(cells)
        # Rows that are new go to the end of the table, however far below it they were typed.
        new = sorted({row for row, _column in cells if row >= size})
        rows = [row if row < size else size + new.index(row) for row in typed]
        text = _("Edit {table}").format(table=_(self.section.label))
        self.draft.undo_stack.beginMacro(text)
        try:
            super().write(cells)
            counts = dict(filter(None, map(self._count, rows)))
            table, document = self.section.name, self.draft.document
            self.draft.replace(
                with_counts(document, table, counts, present(), is_latest=True), text
            )
        except InputError:
            pass  # a damaged journal is among the values to mend, and the number stays as typed
        finally:
            self.draft.undo_stack.endMacro()
        return None

    def _count(self, row: int) -> tuple[str, float] | None:
        stored = self._rows[row]
        try:
            return str(stored["id"]), self.section.by_name["quantity"].kind.read(stored["quantity"])
        except (KeyError, BadValue):
            return None

    def remove(self, rows: set[int]) -> None:
        text = _("Remove rows from {table}").format(table=_(self.section.label))
        self.draft.replace(without_rows(self.draft.document, self.section.name, rows), text)


class CountEditor(CellEditor):
    """The editor of a quantity, which takes a number that is typed again as a new count."""

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        if isinstance(editor, QLineEdit) and editor.isModified():
            editor.setModified(False)
            model.setData(index, editor.text())
        else:
            super().setModelData(editor, model, index)


class DeliveriesModel(_Supplies):
    """The table of what is still to come, with what has been received of each, and its state."""

    def __init__(self, draft: Draft) -> None:
        self._overdue: set[str] = set()
        super().__init__(
            draft, "deliveries", [GridColumn(_("Received"), True), GridColumn(_("State"))]
        )

    def _follow_the_ledger(self) -> None:
        if project := self.draft.valid:
            self._overdue = {delivery.line for delivery in overdue(project)}
        self.repaint()

    def line(self, row: int) -> str:
        """Return a row's line code, or "" while a damaged journal hides it."""
        lines = list(self.draft.ledger.deliveries)
        return lines[row] if row < len(lines) else ""

    def stands_out(self, row: int) -> bool:
        return bool(self._overdue) and self.line(row) in self._overdue

    def figures(self, row: int) -> Sequence[str | int | None]:
        state = _("Overdue") if self.stands_out(row) else ""
        return come_so_far(self.draft.ledger, self.line(row)), state

    def choices(self, column: int) -> dict[str, str]:
        offcuts = {str(row.get("id")) for row in self.draft.rows("stock") if row.get("offcut")}
        return {code: name for code, name in super().choices(column).items() if code not in offcuts}

    def write(self, cells: Cells) -> None:
        """Store the cells in rows that keep their line codes, and so their receipts."""
        if self.draft.ledger.deliveries:
            self._rows = with_delivery_lines(self.draft.document)["deliveries"]
        super().write(cells)

    def _complete(self, document: dict[str, Any], added: list[dict[str, Any]]) -> None:
        for row in added:
            row["line"] = new_line()
