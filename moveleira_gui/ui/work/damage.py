"""Reporting the pieces of a work order that were cut and then damaged."""

from __future__ import annotations

from PySide6.QtWidgets import QDialog

from moveleira_gui.drawing.run_tables import part_keys
from moveleira_gui.files.notation import local_decimal, parse_number
from moveleira_gui.i18n import _, number
from moveleira_gui.reports.captions import code_beside, joined
from moveleira_gui.shop.errors import InputError
from moveleira_gui.shop.lengths import show_size
from moveleira_gui.shop.plan.shares import Share
from moveleira_gui.shop.plan.work_order import destination
from moveleira_gui.shop.project.values import COUNT, BadValue
from moveleira_gui.shop.sheet.pattern import members_in
from moveleira_gui.shop.work.booking import damaging
from moveleira_gui.shop.work.entry import JournalEntry, Owner
from moveleira_gui.ui.dialogs import ask, lay_out
from moveleira_gui.ui.draft import Draft
from moveleira_gui.ui.tables.model import Cells, GridColumn, GridModel
from moveleira_gui.ui.tables.table import Table
from moveleira_gui.ui.widgets import Banner, button, column, row
from moveleira_gui.ui.workspace import Workspace


class _Damaged(GridModel):
    """A grid of the pieces cut, by part and order, for typing how many were damaged."""

    def __init__(self, entry: JournalEntry) -> None:
        titles = (_("Key"), _("Part"), _("Size"), _("Material"), _("Destination"))
        fixed = [GridColumn(title, editable=False) for title in titles]
        super().__init__(
            [GridColumn(_("Damaged"), True), GridColumn(_("Cut"), True, editable=False), *fixed]
        )
        self._entry, self._cut = entry, entry.sound + entry.lost
        self._keys, self._letters = list(self._cut), part_keys(entry.work)
        self._members = members_in(entry.work.patterns)
        self._wanted = ""  # the key that is looked for
        self._typed = {k: str(entry.lost[key] or "") for k, key in enumerate(self._keys)}

    def size(self) -> int:
        return len(self._keys)

    def text(self, row: int, column: int) -> str:
        project, (owner, code) = self._entry.work.project, self._keys[row]
        part, whom = project.parts[code], destination(project, Share(code, 0, *owner))
        counts = (self._typed[row], number(self._cut[owner, code]))
        aside = _("matched set") if code in self._members else code_beside(project, part)
        names = (" ".join(self._keys_of(code)), joined(part.label, aside))
        return (*counts, *names, show_size(part.length, part.width), part.material, whom)[column]

    def _keys_of(self, part: str) -> list[str]:
        return list(dict.fromkeys(self._letters[each] for each in self._members.get(part, [part])))

    def newly_damaged_sets(self) -> list[str]:
        """Return the names of the matched sets of which more are damaged than before."""
        more = (key[1] for key, count in self.totals().items() if count > self._entry.lost[key])
        return [self._entry.work.project.parts[p].label for p in more if p in self._members]

    def filter(self, text: str) -> None:
        """Keep the rows of the part whose key this is, or else those that hold every word."""
        self._wanted = (
            text.strip().upper() if text.strip().upper() in self._letters.values() else ""
        )
        super().filter("" if self._wanted else text)

    def hides(self, row: int) -> bool:
        return self._wanted not in ("", *self._keys_of(self._keys[row][1]))

    def write(self, cells: Cells) -> None:
        self._typed |= {row: text.strip() for (row, _column), text in cells.items()}
        self.repaint()

    def problem(self, row: int, column: int) -> str:
        try:
            if not column:
                self._count(row)
        except BadValue as bad:
            return str(bad)
        return ""

    def totals(self) -> dict[tuple[Owner, str], int]:
        """Return the damaged pieces by owner and part. A wrong cell raises BadValue."""
        return {key: self._count(row) for row, key in enumerate(self._keys)}

    def _count(self, row: int) -> int:
        return int(COUNT.read(parse_number(self._typed[row] or "0", local_decimal())))


class DamageDialog(QDialog):
    """A dialog for reporting a work order's damaged pieces, so that they are cut again."""

    def __init__(self, workspace: Workspace, entry: JournalEntry) -> None:
        super().__init__(workspace.window)
        self.setWindowTitle(_("Damaged pieces"))
        self._draft: Draft = workspace.draft
        self._code, self.model, self.problem = entry.code, _Damaged(entry), Banner()
        hint = _("Type how many were damaged in all. Their orders wait for them again.")
        self.table = Table(self.model, hint, _("Work order {code}").format(code=entry.code))
        self.report_button = button(_("Report the damage"), self._report, primary=True)
        buttons = row(None, self.report_button, button(_("Cancel"), self.reject))
        lay_out(self, column(self.table, self.problem, buttons, grow=self.table))
        self.resize(workspace.window.size() * 0.8)
        self.table.go_to(0, 0)

    def _report(self) -> None:
        self.table.view.finish_typing()
        try:
            booking = damaging(self._draft.ledger.entry(self._code), self.model.totals())
        except (BadValue, InputError) as error:
            self.problem.tell(f"{_('Damaged')}: {error}", "error")
        else:
            text = _(
                "The grain must run on, so one damaged piece means cutting its whole set again: "
                "{sets}."
            )
            sets = "; ".join(self.model.newly_damaged_sets())
            if sets and ask(self, text.format(sets=sets), _("Cut the whole set again")) is None:
                return
            self._draft.book(booking, self.windowTitle())
            self.accept()
