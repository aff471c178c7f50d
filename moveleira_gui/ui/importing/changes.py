"""The import dialog's page of what an update would make new, change and close."""

from __future__ import annotations

from PySide6.QtWidgets import QCheckBox, QWidget

from moveleira_gui.files.lists import summary
from moveleira_gui.files.lists.merging import changes
from moveleira_gui.files.lists.reading import Reading
from moveleira_gui.i18n import _
from moveleira_gui.ui.tables.results import ResultTable
from moveleira_gui.ui.widgets import Banner, column, label

_MOST_SHOWN = 1000  # changes of each sort


class ChangesPage(QWidget):
    """The table of a reading's changes, under an offer to stop work that is no longer ordered."""

    def __init__(self) -> None:
        super().__init__()
        self.table, self.at_the_saw = ResultTable(), Banner()
        self.table.setAccessibleName(_("Changes"))
        self.caption = label(role="muted")
        self.stop = QCheckBox(_("Stop that work"))
        self.stop.setToolTip(_("What it has not cut for other orders is then planned again."))
        self._codes: list[str] = []
        parts = (self.at_the_saw, self.stop, self.table, self.caption)
        self.setLayout(column(*parts, grow=self.table))
        self.setContentsMargins(6, 6, 6, 6)

    @property
    def to_stop(self) -> list[str]:
        """Return the codes of the work orders that the user has chosen to stop."""
        return self._codes if self.stop.isChecked() else []

    def show_reading(self, reading: Reading) -> None:
        """Show what a reading would change, or else why that is not known yet."""
        found = reading.changes or {key: [] for key in changes.CAPTIONS}
        self.table.draw(changes.report(found, _MOST_SHOWN), stretch=3)
        if reading.changes is None:
            text = _("The changes are shown once the file can be read.")
        elif not any(found.values()):
            text = _("The project already has all that this file says.")
        elif any(rows[_MOST_SHOWN:] for rows in found.values()):
            text = _("Only the first rows are shown.")
        else:
            text = _("What was typed here stays, and so does all that is cut or issued.")
        self.caption.setText(text)
        self._codes = list(reading.at_the_saw)
        warnings = (summary.at_the_saw(*each) for each in reading.at_the_saw.items())
        self.at_the_saw.tell("\n".join(warnings), "warning")
        self.stop.setVisible(bool(self._codes))
