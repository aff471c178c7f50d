"""New, open and save, without ever losing the user's work or someone else's."""

from __future__ import annotations

import datetime
import os
from pathlib import Path

from PySide6.QtCore import QObject, QTimer

from moveleira_gui.files.autosave import Autosave, unsaved_work
from moveleira_gui.files.backups import Backup
from moveleira_gui.files.defaults import new_document
from moveleira_gui.files.example import example_path, is_example
from moveleira_gui.files.opened_file import OpenedFile
from moveleira_gui.files.project_file import SUFFIX, read_document
from moveleira_gui.i18n import _, date
from moveleira_gui.shop.errors import InputError
from moveleira_gui.shop.journal.merging import codes_of, up_to_date, with_work_of
from moveleira_gui.shop.journal.migration import saved_plan_fault
from moveleira_gui.shop.project import Document
from moveleira_gui.shop.validation import unknown_fields
from moveleira_gui.ui.dialogs import ask, tell
from moveleira_gui.ui.workspace import Workspace

AUTOSAVE_MS = 5000
RECENT_FILES = 8


class ProjectFiles(QObject):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._workspace, self._draft, self._window = workspace, workspace.draft, workspace.window
        self._file = workspace.file
        self._autosave = Autosave()
        self._autosave_due = QTimer(self, singleShot=True, interval=AUTOSAVE_MS)
        self._autosave_due.timeout.connect(self.autosave)
        self._draft.changed.connect(self._schedule_autosave)
        self._draft.modified_changed.connect(self._schedule_autosave)
        self._draft.opened.connect(self._autosave.discard)

    def new(self) -> None:
        if self.may_discard():
            self._show(new_document(), None)

    def open_example(self) -> None:
        self.open(example_path())

    def choose(self) -> Path | None:
        filters = _project_filter() + ";;" + _("All files") + " (*)"
        return self._workspace.ask_open(_("Open a project"), filters)

    def open(self, path: Path) -> None:
        if self.may_discard():
            self._read(path)

    def save(self) -> bool:
        overwrite, file = not self._file.take_theirs(), self._file.opened
        if file is None:
            return self.save_as()
        if overwrite:
            text = _("Someone else changed “{path}” after you opened it.").format(path=file.path)
            answers = (
                _("Save mine under another name…"),
                _("Overwrite theirs"),
                _("Drop mine, open theirs"),
            )
            answer = ask(self._window, text, *answers)
            if answer == 2:
                self._read(file.path)
            if answer != 1:
                return answer == 0 and self.save_as()

        def write(_path: Path) -> None:
            self._write(None, overwrite)

        return self._workspace.write_to(file.path, write, self._save_elsewhere) is not None

    def save_as(self) -> bool:
        return self._save_elsewhere() is not None

    def may_discard(self) -> bool:
        """Whether the draft and its plans can go, once the user has had the chance to keep them."""
        self._file.flush()
        if not self._workspace.may_lose_plans():
            return False
        if not self._draft.modified:
            return True
        text = _("Save the changes to “{name}”?").format(name=self._workspace.project_name())
        answer = ask(self._window, text, _("Save"), _("Don't save"))
        return answer == 1 or (answer == 0 and self.save())

    def recent(self) -> list[Path]:
        kept = str(self._workspace.settings.value("recent") or "")
        return [Path(line) for line in kept.split("\n") if line]

    def restore(self, backup: Backup) -> None:
        """An earlier version comes back as an edit, so it can be undone. What was cut stays cut."""
        try:
            earlier = with_work_of(up_to_date(read_document(backup.path)), self._draft.document)
            self._draft.replace(earlier, _("Restore an earlier version"))
        except InputError as error:
            tell(self._window, str(error))
        else:
            text = _("This is the version of {when}. Save to keep it, or undo.")
            text += " " + _("Work orders and their bookings stay.") if earlier.get("work") else ""
            self._workspace.say(text.format(when=moment(backup.saved)))

    def autosave(self) -> None:
        if self._draft.modified:
            self._autosave.write(self._draft.document, self._file.opened)
        else:
            self._autosave.discard()

    def offer_recovery(self) -> bool:
        """Whether work that a crash left behind was taken up again. Cancel keeps it for later."""
        for unsaved in unsaved_work():
            name = unsaved.file.path.name if unsaved.file else unsaved.document.get("name")
            text = _("Moveleira was closed before the changes to “{name}” were saved ({when}).")
            text = text.format(name=name or _("Untitled"), when=moment(unsaved.saved))
            answer = ask(self._window, text, _("Recover them"), _("Discard them"))
            if answer == 0:
                self._show(unsaved.document, unsaved.file)
                self._draft.mark_saved(None)
                if self._autosave.write(unsaved.document, unsaved.file):
                    unsaved.discard()
                return True
            if answer == 1:
                unsaved.discard()
        return False

    def close(self) -> None:
        self._file.close()
        self._autosave_due.stop()
        self._autosave.discard()

    def _read(self, path: Path) -> None:
        file = OpenedFile(path.absolute())
        try:
            document = file.read()
        except InputError as error:
            self._remember(file.path, keep=os.path.exists(path))
            tell(self._window, str(error))
            return
        self._show(document, None if is_example(path) else file)
        if fault := saved_plan_fault(self._draft.document):
            self._workspace.say(fault)
        elif codes := codes_of(self._draft.document) - codes_of(document):
            self._workspace.show_work(min(codes))
            text = _(
                "The plan saved by release 1.0.0 is now work order {code}. "
                "If it never went to the saw, cancel it."
            )
            self._workspace.say(text.format(code=min(codes)))
        elif unknown := unknown_fields(document):
            text = _("These fields mean nothing to Moveleira, and may be misspelt: {fields}")
            self._workspace.say(text.format(fields=", ".join(unknown[:8])))

    def _show(self, document: Document, file: OpenedFile | None) -> None:
        self._file.opened = file
        self._draft.reset(document, file.path if file else None)
        if file:
            self._remember(file.path)
        # Orders name parts, and parts name materials, so an empty project starts with these.
        self._workspace.show_tab("orders" if self._draft.rows("materials") else "stock")

    def _save_elsewhere(self) -> Path | None:
        def write(path: Path) -> None:
            self._write(OpenedFile(path), overwrite=True)

        return self._workspace.save_file(_("Save the project"), SUFFIX, _project_filter(), write)

    def _write(self, file: OpenedFile | None, overwrite: bool) -> None:
        self._file.write(file, overwrite=overwrite)
        self._autosave.discard()
        if self._draft.path:
            self._remember(self._draft.path)

    def _remember(self, path: Path, keep: bool = True) -> None:
        paths = [path] * keep + [other for other in self.recent() if other != path]
        self._workspace.settings.setValue("recent", "\n".join(map(str, paths[:RECENT_FILES])))

    def _schedule_autosave(self) -> None:
        if not self._autosave_due.isActive():
            self._autosave_due.start()


def moment(when: datetime.datetime) -> str:
    return f"{date(when.date())} {when:%H:%M}"


def _project_filter() -> str:
    return _("Moveleira projects") + f" (*{SUFFIX} *.json)"
