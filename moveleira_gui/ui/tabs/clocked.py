"""The dialog that fits the saw's times to cycles that the user has timed with a stopwatch."""

from __future__ import annotations

import re
from collections.abc import Callable

from PySide6.QtWidgets import QDialog

from moveleira_gui.files.notation import local_decimal, parse_number
from moveleira_gui.i18n import _, number, percent
from moveleira_gui.shop.plan.work_order import WorkOrder
from moveleira_gui.shop.project.saw_times import Clocked, Times, fitted
from moveleira_gui.shop.project.values import COUNT, NUMBER, BadValue
from moveleira_gui.shop.sheet.saw_work import work_of
from moveleira_gui.ui.dialogs import lay_out
from moveleira_gui.ui.tables.model import Cells, GridColumn, GridModel
from moveleira_gui.ui.tables.table import Table
from moveleira_gui.ui.widgets import Banner, button, column, row
from moveleira_gui.ui.workspace import Workspace

_TIME, _CUTS, _TURNS = range(3)
_BLANK_ROWS, _LATEST_WORK = 6, 3


class _Cycles(GridModel):
    """The table of cycles in which the user types the clocked times.

    It lists the patterns of the given work orders, with their cuts and turns counted, and blank
    rows for any other cycle.
    """

    def __init__(self, works: list[WorkOrder]) -> None:
        time = _("From loading the stack to taking off the last piece: 4:30, or in minutes.")
        cuts = _("Passes of the blade, trims apart. Strips that are cut together count once.")
        turns = _("How often strips or blocks go back to the saw, turned.")
        titles = [GridColumn(_("Clocked time"), True, time), GridColumn(_("Cuts"), True, cuts)]
        titles += [GridColumn(_("Turns"), True, turns), GridColumn(_("Pattern"), editable=False)]
        super().__init__(titles)
        self._rows: list[list[str]] = []
        self._placing: dict[int, float] = {}  # the parts' own minutes, which are not fitted
        for work in works:
            parts = work.project.parts
            for run in work.runs:
                name = f"{work.code if work.state != 'draft' else _('Draft')} · {run.number}"
                self._placing[len(self._rows)] = sum(
                    parts[p.part].minutes for p in run.pattern.pieces
                )
                counts = map(str, work_of(work.project.saw, run.pattern.tree))
                self._rows.append(["", *counts, f"{name} · {run.material}"])
        self._rows += [["", "", "", ""] for _row in range(_BLANK_ROWS)]

    def size(self) -> int:
        return len(self._rows)

    def text(self, row: int, column: int) -> str:
        return self._rows[row][column]

    def write(self, cells: Cells) -> None:
        for (line, place), text in cells.items():
            self._rows[line][place] = text.strip()
        self.repaint()

    def problem(self, row: int, column: int) -> str:
        try:
            if column <= _TURNS and self._rows[row][_TIME]:
                self._value(row, column)
        except BadValue as bad:
            return str(bad)
        return ""

    def clocked(self) -> list[Clocked]:
        """Return the cycles that have a time, or raise BadValue if one of their cells is wrong."""
        rows = [k for k, row in enumerate(self._rows) if row[_TIME]]
        return [
            Clocked(int(self._value(k, _CUTS)), int(self._value(k, _TURNS)), self._value(k, _TIME))
            for k in rows
        ]

    def _value(self, row: int, column: int) -> float:
        text = self._rows[row][column]
        if not text:
            raise BadValue(_("A clocked cycle needs its cuts and its turns."))
        if column != _TIME:
            return float(COUNT.read(parse_number(text, local_decimal())))
        if found := re.fullmatch(r"(\d{1,4}):([0-5]\d)", text):
            minutes = int(found[1]) + int(found[2]) / 60
        else:
            minutes = NUMBER.read(parse_number(text, local_decimal()))
        if minutes <= (placing := self._placing.get(row, 0)):
            message = _("This time is too short: type more than the parts' own {minutes} minutes.")
            raise BadValue(message.format(minutes=number(placing)))
        return minutes - placing


class ClockedDialog(QDialog):
    """A dialog that fits the time of a cycle, a cut and a turn to clocked cycles.

    It passes the fitted times to `use` when the user accepts them.
    """

    def __init__(self, workspace: Workspace, known: Times, use: Callable[[Times], None]) -> None:
        super().__init__(workspace.window)
        self.setWindowTitle(_("Clocked cycles"))
        works = [entry.work for entry in list(workspace.draft.ledger.entries)[::-1][:_LATEST_WORK]]
        if not works and workspace.chosen.work:
            works = [workspace.chosen.work]
        self._known, self._use, self.model, self.result_line = known, use, _Cycles(works), Banner()
        hint = _("Clock three or more cycles, some simple and some with many turns.")
        self.table = Table(self.model, hint, self.windowTitle())
        self.use_button = button(_("Use these times"), self._accept, primary=True)
        buttons = row(None, self.use_button, button(_("Cancel"), self.reject))
        lay_out(self, column(self.table, self.result_line, buttons, grow=self.table))
        self.resize(workspace.window.size() * 0.7)
        self.model.dataChanged.connect(self._fit)
        self._fit()
        self.table.go_to(0, 0)

    def _fit(self) -> Times | None:
        try:
            cycles = self.model.clocked()
        except BadValue as bad:
            self.result_line.tell(str(bad), "error")
            return None
        if not cycles:
            self.result_line.tell(_("Type the time of at least one cycle."))
            return None
        times = fitted(cycles, self._known)
        error = max(abs(times.minutes(c.cuts, c.turns) / c.minutes - 1) for c in cycles)
        words = _(
            "{0} min a cycle, {1} s a cut and {2} s a turn give these cycles to within {error}."
        )
        self.result_line.tell(words.format(*map(number, times), error=percent(error, 0)))
        return times

    def _accept(self) -> None:
        self.table.view.finish_typing()
        if times := self._fit():
            self._use(times)
            self.accept()
