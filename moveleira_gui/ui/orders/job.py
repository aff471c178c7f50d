"""The one grid in which a one-off job is typed."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QMenu, QPushButton, QWidget

from moveleira_gui.files.cells import show_cell
from moveleira_gui.files.fields import meaning_of, title_of, typed_value
from moveleira_gui.files.job_list import (
    BAND_FIELDS,
    JobEdit,
    JobRow,
    bands_text,
    follows_grain,
    job_rows,
)
from moveleira_gui.files.references import names
from moveleira_gui.i18n import _
from moveleira_gui.shop.errors import InputError
from moveleira_gui.shop.project.schema import ORDERS, PARTS
from moveleira_gui.ui.dialogs import tell
from moveleira_gui.ui.draft import Draft
from moveleira_gui.ui.orders.next_job import start_next_job
from moveleira_gui.ui.tables.model import Cells, GridColumn, GridModel
from moveleira_gui.ui.tabs.listing import listing
from moveleira_gui.ui.widgets import button, column
from moveleira_gui.ui.workspace import Workspace

NAME, LENGTH, WIDTH, COUNT, BOARD, GRAIN, BANDS, OVERSIZE, SET = range(9)
_OWN = {NAME: "name", LENGTH: "length", WIDTH: "width", OVERSIZE: "oversize"}
_FIELDS = {place: PARTS.by_name[name] for place, name in _OWN.items()}
_QUANTITY, _ROTATE = ORDERS.by_name["quantity"], PARTS.by_name["rotate"]
_WRONG_IN = {name: place for place, name in _OWN.items()} | dict.fromkeys(BAND_FIELDS, BANDS)
_WRONG_IN |= {"quantity": COUNT, "material": BOARD, "matched": SET}


class JobModel(GridModel):
    """The pieces of the job. What is typed goes to the project's parts, orders and boards."""

    grows = True
    refused = Signal(str)

    def __init__(self, draft: Draft) -> None:
        own = {
            place: GridColumn(title_of(field), place != NAME, meaning_of(PARTS, field))
            for place, field in _FIELDS.items()
        }
        bands = _(
            "C1 and C2 are the long edges, L1 and L2 the short: C1 C2, or 4, or C1: White 22."
        )
        own |= {
            COUNT: GridColumn(_("Quantity"), True),
            BOARD: GridColumn(_("Board"), tip=_("Such as White MDF 15. A new one is added.")),
            GRAIN: GridColumn(_("Grain"), tip=_("Ticked: it runs along the length."), flag=True),
            BANDS: GridColumn(_("Edge bands"), tip=bands),
            SET: GridColumn(_("Matched set"), editable=False),
        }
        super().__init__([own[place] for place in sorted(own)])
        self.draft, self.rows = draft, list[JobRow]()
        self._problems: dict[tuple[int, int], str] = {}
        draft.changed.connect(self._follow)
        draft.checked.connect(self._mark)
        self._follow()

    def _follow(self) -> None:
        self.rows = job_rows(self.draft.document, self.draft.ledger.complete_rows)
        self._problems = {}
        self.refresh()

    def _mark(self) -> None:
        self._problems = {}
        for problem in (each for each in self.draft.problems if each.field in _WRONG_IN):
            if problem.section in ("parts", "products", "orders") and problem.row is not None:
                wrong = self.draft.rows(problem.section)[problem.row]
                own = (k for k, row in enumerate(self.rows) if any(wrong is each for each in row))
                self._problems |= {(k, _WRONG_IN[problem.field]): problem.cause for k in own}
        self.repaint()

    def first_problem(self) -> tuple[int, int] | None:
        self._mark()
        return min(self._problems, default=None)

    def size(self) -> int:
        return len(self.rows)

    def text(self, row: int, column: int) -> str:
        own = self.rows[row]
        if column in _FIELDS:
            return show_cell(_FIELDS[column], own.part.get(_OWN[column]))
        if column == GRAIN:
            return show_cell(
                _ROTATE, bool(own.matched) or follows_grain(self.draft.document, own.part)
            )
        if column == SET and own.matched:
            way = (
                _("one after another") if own.matched["matched"] == "length" else _("side by side")
            )
            return f"{own.matched['id']} · {way}"
        texts = {COUNT: show_cell(_QUANTITY, own.pieces), BOARD: str(own.part.get("material", ""))}
        return bands_text(own.part) if column == BANDS else texts.get(column, "")

    def placeholder(self, row: int, column: int) -> str:
        return str(self.rows[row].part["id"]) if column == NAME else ""

    def problem(self, row: int, column: int) -> str:
        return self._problems.get((row, column), "")

    def choices(self, column: int) -> dict[str, str]:
        return names(self.draft.document, ["materials"]) if column == BOARD else {}

    def unused_columns(self) -> set[int]:
        used = {OVERSIZE: any("oversize" in row.part for row in self.rows)}
        used[SET] = any(row.matched for row in self.rows)
        return {place for place, is_used in used.items() if not is_used}

    def write(self, cells: Cells) -> None:
        """Store the cells in one undo step. One that cannot be read is named and left as it was."""
        edit, added, refusals = self._edit(), dict[int, JobRow](), []
        for (place, kind), text in sorted(cells.items()):
            if place >= self.size() and place not in added:
                added[place] = edit.add_row()
            try:
                _store(edit, added.get(place) or edit.rows[place], kind, text.strip())
            except InputError as error:
                refusals.append(f"{_('row {row}').format(row=place + 1)}: {error}")
        self.draft.replace(edit.done(), _("Edit the list"))
        if refusals:
            self.refused.emit("\n".join(refusals))

    def remove(self, rows: set[int]) -> None:
        self.change(_("Edit the list"), JobEdit.remove, rows)

    def change(self, text: str, how: Callable[[JobEdit, Any], None], rows: set[int]) -> None:
        """Apply one of `JobEdit`'s methods to these rows, in the order shown, as one undo step."""
        edit = self._edit()
        try:
            how(
                edit, [edit.rows[row] for row in sorted(rows, key=lambda k: self.shown_row(k) or 0)]
            )
        except InputError as error:
            self.refused.emit(str(error))
        else:
            self.draft.replace(edit.done(), text)

    def _edit(self) -> JobEdit:
        return JobEdit(self.draft.document, self.draft.ledger.complete_rows)


def _store(edit: JobEdit, row: JobRow, kind: int, text: str) -> None:
    if kind in _FIELDS:
        _FIELDS[kind].put(row.part, typed_value(_FIELDS[kind], text))
    elif kind == COUNT:
        edit.set_count(row, typed_value(_QUANTITY, text or "1"))
    elif kind == BOARD and text:
        edit.set_board(row, text)
    elif kind == GRAIN and text:
        if not isinstance(follows := typed_value(_ROTATE, text), bool):
            raise InputError(_("“{value}” is neither yes nor no.").format(value=text[:40]))
        edit.set_grain(row, follows)
    elif kind == BANDS:
        edit.set_bands(row, text)


class JobPage(QWidget):
    """The job's grid, with the buttons that match the grain and begin the next job."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace, self.model = workspace, JobModel(workspace.draft)
        hint = _("Type or paste the pieces, with Tab between the cells. Then press “Plan”.")
        self.table = listing(workspace, self.model, hint, _("Pieces of this job"))
        self.table.view.stretch = NAME
        self.match_button = QPushButton(_("Match the grain"))
        self.match_button.setMenu(menu := QMenu(self.match_button))
        for side, text in (
            ("length", _("One after another, along the grain")),
            ("width", _("Side by side, across the grain")),
        ):
            menu.addAction(text, partial(self._match, partial(JobEdit.join, side=side)))
        menu.addAction(_("Take the set apart"), partial(self._match, JobEdit.take_apart))
        self.next_button = button(_("Next job"), partial(start_next_job, workspace))
        for control in (self.next_button, self.match_button):
            self.table.tools.insertWidget(1, control)
        self.setLayout(column(self.table))
        self.setFocusProxy(self.table)
        # The message waits until the cell's editor has closed.
        self.model.refused.connect(self._tell, Qt.ConnectionType.QueuedConnection)

    def go_to_the_blank_row(self) -> None:
        self.table.view.put_cursor(self.model.index(self.model.rowCount() - 1, NAME))
        self.table.setFocus()

    def _tell(self, text: str) -> None:
        tell(self, text)

    def _match(self, how: Callable[[JobEdit, Any], None]) -> None:
        self.table.view.finish_typing()
        rows, ledger = self.table.view.selected_rows(), self._workspace.draft.ledger
        lines = (ledger.lines.get(ledger.codes[self.model.rows[row].line]) for row in rows)
        if not rows:
            tell(self, _("Select the rows first. Shift and Ctrl add to the selection."))
        elif any(line and any(line.piece_counts[1:]) for line in lines):
            tell(self, _("Some of these pieces are at the saw or cut already."))
        else:
            self.model.change(self.match_button.text(), how, rows)
