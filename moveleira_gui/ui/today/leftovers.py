"""Booking what earlier days have cut: all of it, or all but the patterns that the user ticks."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress

from PySide6.QtWidgets import QDialog

from moveleira_gui.clock import present
from moveleira_gui.files.notation import parse_flag
from moveleira_gui.i18n import _, number
from moveleira_gui.shop.errors import InputError
from moveleira_gui.shop.project.saw_clock import Calendar
from moveleira_gui.shop.project.values import BadValue
from moveleira_gui.shop.work.days import likely_end, planned_days
from moveleira_gui.shop.work.entry import JournalEntry
from moveleira_gui.ui.dialogs import lay_out, tell
from moveleira_gui.ui.tables.model import Cells, GridColumn, GridModel
from moveleira_gui.ui.tables.table import Table
from moveleira_gui.ui.widgets import button, column, row
from moveleira_gui.ui.work.booking import tick
from moveleira_gui.ui.workspace import Workspace

_TICK, _COUNT = range(2)


def book_all_but(
    workspace: Workspace, entries: Sequence[JournalEntry], uncut: Mapping[str, Collection[int]]
) -> None:
    """Book these work orders on their own days, but for the `uncut` cycles, as one step to undo."""
    draft, warnings = workspace.draft, []
    calendar = draft.valid.calendar if draft.valid else Calendar()
    draft.undo_stack.beginMacro(_("Book yesterday"))
    try:
        for entry in entries:
            cycles = set(range(1, entry.cycles + 1)).difference(uncut.get(entry.code, ()))
            at = likely_end(entry, calendar, present().date())
            warnings.append(tick(draft, entry.code, cycles, True, at))
    except InputError as error:
        warnings.append(str(error))
    finally:
        draft.undo_stack.endMacro()
    if any(warnings):
        tell(workspace.window, "\n".join(filter(None, warnings)))


def runs_on(entry: JournalEntry) -> bool:
    """Return whether a work order is for today too, so that not all of it can have been cut."""
    return planned_days(entry)[1] >= present().date()


class _Uncut(GridModel):
    """The patterns that are still out, each with how many of its cycles were not cut."""

    def __init__(self, entries: Sequence[JournalEntry]) -> None:
        titles = (_("Of the cycles"), _("Work order"), _("Pattern"), _("Material"))
        own = [GridColumn(_("Not cut"), flag=True), GridColumn(_("Cycles not cut"), True)]
        super().__init__([*own, *(GridColumn(title, editable=False) for title in titles)])
        self._runs = [
            (entry, run, [cycle for cycle in progress.cycles if cycle not in entry.cut])
            for entry in entries
            for run, progress in zip(entry.work.runs, entry.set_ups, strict=True)
            if entry.out(progress)
        ]
        self._left = [len(cycles) if runs_on(entry) else 0 for entry, _run, cycles in self._runs]

    def size(self) -> int:
        return len(self._runs)

    def text(self, row: int, column: int) -> str:
        (entry, run, cycles), left = self._runs[row], self._left[row]
        names = (number(len(cycles)), entry.code, str(run.number), run.material)
        return (_("Yes") if left else _("No"), number(left) if left else "", *names)[column]

    def write(self, cells: Cells) -> None:
        for (place, kind), text in cells.items():
            every = len(self._runs[place][2])
            if kind == _COUNT and (text.strip() or "0").isdecimal():
                self._left[place] = min(int(text.strip()[:9] or 0), every)
            elif kind == _TICK:
                with suppress(BadValue):
                    self._left[place] = every if parse_flag(text) else 0
        self.repaint()

    def cycles(self) -> dict[str, list[int]]:
        """Return the cycles that were not cut, by work order: the last ones of each pattern."""
        uncut: dict[str, list[int]] = {}
        for (entry, _run, cycles), left in zip(self._runs, self._left, strict=True):
            uncut.setdefault(entry.code, []).extend(cycles[len(cycles) - left :])
        return uncut


class AllButDialog(QDialog):
    """A dialog in which the user ticks what was not cut. All the rest is booked."""

    def __init__(self, workspace: Workspace, entries: Sequence[JournalEntry]) -> None:
        super().__init__(workspace.window)
        self.setWindowTitle(_("Book yesterday"))
        self._workspace, self._entries, self.model = workspace, entries, _Uncut(entries)
        hint = _("What you tick stays at the saw, and is cut first today.")
        self.table = Table(self.model, hint, _("Tick what was not cut"))
        self.book_button = button(_("Book all the others"), self._book, primary=True)
        buttons = row(None, self.book_button, button(_("Cancel"), self.reject))
        lay_out(self, column(self.table, buttons, grow=self.table))
        self.resize(workspace.window.size() * 0.75)

    def _book(self) -> None:
        self.table.view.finish_typing()
        self.accept()
        book_all_but(self._workspace, self._entries, self.model.cycles())
