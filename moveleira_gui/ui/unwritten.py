"""The notices of bookings that are not on disk yet, which never take the keyboard's focus."""

from __future__ import annotations

from PySide6.QtCore import Qt

from moveleira_gui.files.opened_file import DamagedFileError, ProjectGoneError
from moveleira_gui.i18n import _
from moveleira_gui.ui.project_files import find_project
from moveleira_gui.ui.widgets import Banner
from moveleira_gui.ui.workspace import Workspace


class UnwrittenBanner(Banner):
    """A banner that says why bookings cannot be written, and what to do, while that lasts."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._file = workspace.file
        self.find_button = self.add_button(_("Find the project…"), lambda: find_project(workspace))
        self.save_button = self.add_button(
            _("Save the project"), lambda: workspace.menus.named["save"].trigger()
        )
        for control in (self.find_button, self.save_button):
            control.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # a scanner types where the focus is
        self.message.setTextInteractionFlags(Qt.TextInteractionFlag.NoTextInteraction)
        self._file.state_changed.connect(self.refresh)

    def refresh(self) -> None:
        """Show the message and buttons that fit the file's state, or hide if nothing is wrong."""
        trouble = self._file.trouble
        has_no_file = self._file.is_unwritten and not self._file.opened
        self.find_button.setVisible(isinstance(trouble, ProjectGoneError))
        self.save_button.setVisible(has_no_file or isinstance(trouble, DamagedFileError))
        if trouble and self._file.opened:
            path = self._file.opened.path
            cause = str(trouble).replace(str(path), path.name)  # its folder would fill the line
            text = _(
                "Bookings are not in the file yet. You can go on: this computer keeps them, "
                "and writes them as soon as it can."
            )
            self.tell(f"{text}\n{cause}", "error")
        elif has_no_file:
            self.tell(
                _(
                    "This project's work orders and bookings are in no file yet. "
                    "Save it to keep them."
                ),
                "warning",
            )
        else:
            self.tell("")


def writing_words(workspace: Workspace) -> str:
    """Return what to show while a booking is on its way to the file, and otherwise nothing."""
    file = workspace.file
    if file.is_unwritten and file.opened and not file.trouble:
        return _("Writing to the file…")
    return ""
