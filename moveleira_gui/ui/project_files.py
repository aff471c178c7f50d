"""The New, Open and Save commands, which never lose the user's work or someone else's."""

from __future__ import annotations

import datetime
import os
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path

from PySide6.QtCore import QObject, QTimer

from moveleira_gui.files.autosave import Autosave, Origin, Unsaved, unsaved_work
from moveleira_gui.files.backups import Backup
from moveleira_gui.files.defaults import new_document
from moveleira_gui.files.example import example_path, is_example
from moveleira_gui.files.opened_file import ChangedElsewhereError, OpenedFile, ProjectGoneError
from moveleira_gui.files.project_file import SUFFIX, read_document
from moveleira_gui.i18n import _, date
from moveleira_gui.shop.errors import InputError
from moveleira_gui.shop.project.nouns import Document
from moveleira_gui.shop.project.validation import unknown_fields
from moveleira_gui.shop.work.merging import codes_of, up_to_date, with_work_of
from moveleira_gui.shop.work.migration import saved_plan_fault
from moveleira_gui.shop.work.versions import is_same_project
from moveleira_gui.ui.dialogs import ask, tell
from moveleira_gui.ui.disk import DiskJob
from moveleira_gui.ui.workspace import Workspace

AUTOSAVE_MS = 5000
RECENT_FILES = 8


class ProjectFiles(QObject):
    """The window's commands on project files, with the autosave and the recovery from it."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._workspace, self._draft, self._window = workspace, workspace.draft, workspace.window
        self._file = workspace.file
        self._autosave = Autosave()
        self._autosaves = ThreadPoolExecutor(1, "autosave")  # one thread keeps them in order
        self._autosave_due = QTimer(self, singleShot=True, interval=AUTOSAVE_MS)
        self._autosave_due.timeout.connect(self.autosave)
        self._draft.changed.connect(self._schedule_autosave)
        self._draft.modified_changed.connect(self._schedule_autosave)
        self._draft.opened.connect(self._discard_autosave)
        self._file.state_changed.connect(self._keep_unwritten)
        self._file.path_taken.connect(self._note_path)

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
        """Save the project, and return whether it was saved, here or where the user then chose."""
        overwrite = False
        while file := self._file.opened:
            try:
                self._file.write(overwrite=overwrite)
            except ChangedElsewhereError:
                text = _("Someone else changed “{path}” after you opened it.")
                answers = (
                    _("Save mine under another name…"),
                    _("Overwrite theirs"),
                    _("Drop mine, open theirs"),
                )
                answer = ask(self._window, text.format(path=file.path), *answers)
                if answer == 2:
                    self._file.flush()
                    if not self._file.is_unwritten or self._secure_bookings():
                        self._read(file.path)
                if answer != 1:
                    return answer == 0 and self.save_as()
                overwrite = True
            except InputError as error:
                answer = ask(self._window, str(error), _retry(error), _("Choose another place…"))
                if answer != 0:
                    return answer == 1 and self.save_as()
                if isinstance(error, ProjectGoneError):
                    find_project(self._workspace)
            else:
                self._workspace.say(_("Saved as {path}").format(path=file.path))
                return True
        return self.save_as()

    def save_as(self) -> bool:
        title, write = _("Save the project"), self._file.write
        return self._workspace.save_file(title, SUFFIX, _project_filter(), write) is not None

    def may_discard(self) -> bool:
        """Let the user keep any unsaved work, and return whether the draft and its plans can go."""
        if not self._workspace.may_lose_plans():
            return False
        if self._draft.document.get("work"):
            self._file.flush()
        if self._file.opened and self._file.is_unwritten:
            if not self._secure_bookings():
                return False
            if self._file.is_unwritten:
                return True  # the copy that was left for later holds the edits too
        if not self._draft.modified:
            return True
        text = _("Save the changes to “{name}”?").format(name=self._workspace.project_name())
        answer = ask(self._window, text, _("Save"), _("Don't save"))
        return answer == 1 or (answer == 0 and self.save())

    def recent(self) -> list[Path]:
        kept = str(self._workspace.settings.value("recent") or "")
        return [Path(line) for line in kept.split("\n") if line]

    def restore(self, backup: Backup) -> None:
        """Bring back an earlier version as an edit that can be undone. What was cut stays cut."""
        try:
            earlier = with_work_of(up_to_date(read_document(backup.path)), self._draft.document)
            self._draft.replace(earlier, _("Restore an earlier version"))
        except InputError as error:
            tell(self._window, str(error))
        else:
            text = _("This is the version of {when}. Save to keep it, or undo.")
            text += " " + _("Work orders and their bookings stay.") if earlier.get("work") else ""
            self._workspace.say(text.format(when=moment(backup.saved)))

    def autosave(self) -> Future[bool] | Future[None]:
        """Start to bring the copy in the user's folder up to date, on another thread."""
        if self._draft.modified or self._file.is_unwritten:
            document, origin = self._draft.document, self._origin()
            return self._autosaves.submit(self._autosave.write, document, origin)
        return self._discard_autosave()

    def offer_recovery(self) -> bool:
        """Offer the unsaved work that a window left behind, and return whether any was taken up."""
        left = DiskJob(lambda _give_up: unsaved_work()).result()
        return any(self._offer(unsaved, unsaved.origin and unsaved.origin.path) for unsaved in left)

    def close(self) -> None:
        self._file.close()
        self._autosave_due.stop()
        self._discard_autosave().result()

    def _secure_bookings(self) -> bool:
        """Return whether the unwritten bookings reached a file, or a copy that is offered later."""
        while self._file.is_unwritten:
            text = _("Bookings of “{name}” are not in its file yet.")
            text = text.format(name=self._workspace.project_name())
            trouble = self._file.trouble
            answers = _retry(trouble), _("Keep them for later"), _("Save mine under another name…")
            answer = ask(self._window, f"{text}\n{trouble or ''}".strip(), *answers)
            if answer is None:
                return False
            if answer == 0 and isinstance(trouble, ProjectGoneError):
                find_project(self._workspace)
            elif answer == 0:
                self._file.flush()
            elif answer == 2:
                self.save_as()
            elif self._leave_for_later():
                break
        return True

    def _leave_for_later(self) -> bool:
        left = self._autosaves.submit(self._autosave.leave, self._draft.document, self._origin())
        if not left.result():
            text = _("This computer could not keep a copy. Save the project under another name.")
            tell(self._window, text)
        return left.result()

    def _offer(self, unsaved: Unsaved, path: Path | None) -> bool:
        """Ask whether to take up work that belongs at this path. Cancel keeps it for later."""
        origin = unsaved.origin
        if origin and origin.is_unwritten:
            text = _("Bookings of “{name}” did not reach its file ({when}).")
        else:
            text = _("Moveleira was closed before the changes to “{name}” were saved ({when}).")
        name = path.name if path else unsaved.document.get("name")
        text = text.format(name=name or _("Untitled"), when=moment(unsaved.saved))
        answer = ask(self._window, text, _("Recover them"), _("Discard them"))
        if answer == 0:
            base = origin.base if origin else None
            self._show(unsaved.document, OpenedFile(path, base) if path else None)
            self._draft.mark_saved(base)
            if unsaved.document.get("work"):
                self._file.write_bookings_soon()
        if answer == 1 or (answer == 0 and self.autosave().result()):
            unsaved.discard()
        return answer == 0

    def _read(self, path: Path) -> None:
        file = OpenedFile(path.absolute())
        try:
            document, left = DiskJob(lambda _give_up: _open(file)).result()
        except InputError as error:
            self._remember(file.path, keep=DiskJob(lambda _give_up: os.path.exists(path)).result())
            tell(self._window, str(error))
            return
        is_own = not DiskJob(lambda _give_up: is_example(path)).result()
        self._show(document, file if is_own else None)
        if any(self._offer(unsaved, file.path) for unsaved in left):
            return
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
        self._workspace.show_tab("today")

    def _origin(self) -> Origin | None:
        file = self._file.opened
        return Origin(file.path, self._draft.saved, self._file.is_unwritten) if file else None

    def _discard_autosave(self) -> Future[None]:
        return self._autosaves.submit(self._autosave.discard)

    def _keep_unwritten(self) -> None:
        """Copy at once the bookings that cannot be written, so that they outlive a power cut."""
        if self._file.trouble:
            self.autosave()
        else:
            self._schedule_autosave()

    def _note_path(self) -> None:
        self.autosave()
        if self._draft.path:
            self._remember(self._draft.path)

    def _remember(self, path: Path, keep: bool = True) -> None:
        paths = [other for other in self.recent() if other != path]
        if keep:
            paths.insert(0, path)
        self._workspace.settings.setValue("recent", "\n".join(map(str, paths[:RECENT_FILES])))

    def _schedule_autosave(self) -> None:
        if not self._autosave_due.isActive():
            self._autosave_due.start()


def find_project(workspace: Workspace) -> None:
    """Ask where the project's file has gone, and go on with it there."""
    if path := workspace.ask_open(_("Where is the project now?"), _project_filter()):
        try:
            workspace.file.follow(path)
        except InputError as error:
            tell(workspace.window, str(error))


def _open(file: OpenedFile) -> tuple[Document, list[Unsaved]]:
    """Return the file's document, and the unwritten bookings left for it under any of its names."""
    document, left = file.open(), []
    for unsaved in unsaved_work():
        origin = unsaved.origin
        if not (origin and origin.is_unwritten and is_same_project(unsaved.document, document)):
            continue
        if origin.path == file.path or not os.path.exists(origin.path):
            left.append(unsaved)
    return document, left


def _retry(error: InputError | None) -> str:
    return _("Find the project…") if isinstance(error, ProjectGoneError) else _("Try again")


def moment(when: datetime.datetime) -> str:
    return f"{date(when.date())} {when:%H:%M}"


def _project_filter() -> str:
    return _("Moveleira projects") + f" (*{SUFFIX} *.json)"
