"""A project file that is being edited, perhaps on a folder that others write to as well."""

from __future__ import annotations

import contextlib
import copy
import hashlib
import os
from collections.abc import Callable
from pathlib import Path

from moveleira_gui.clock import present
from moveleira_gui.files.atomic import PathLike, WriteError, write_bytes
from moveleira_gui.files.backups import keep_backup
from moveleira_gui.files.locking import GiveUp, locked
from moveleira_gui.files.project_file import (
    decode,
    encode,
    naming,
    read_bytes,
    read_document,
    unreadable,
)
from moveleira_gui.files.replacing import make_way
from moveleira_gui.i18n import _
from moveleira_gui.shop.errors import InputError
from moveleira_gui.shop.plan.work_order import WorkOrder
from moveleira_gui.shop.project.nouns import Document, Project
from moveleira_gui.shop.project.schema import PATTERN_LISTS, to_document
from moveleira_gui.shop.work import issuing
from moveleira_gui.shop.work.merging import merge, only_booked, up_to_date, with_work_of
from moveleira_gui.shop.work.migration import migrated
from moveleira_gui.shop.work.open_work import read_open
from moveleira_gui.shop.work.record import Record
from moveleira_gui.shop.work.settling import settle
from moveleira_gui.shop.work.versions import JournalEvent, Versions, events_of, is_same_project


class ChangedElsewhereError(InputError):
    """The refusal of a save that would overwrite what someone else saved."""


class DamagedFileError(ChangedElsewhereError):
    """The refusal of a file whose content can no longer be read as a project."""


class ProjectGoneError(InputError):
    """The project was renamed, moved or deleted, or another project has taken its place."""


class OpenedFile:
    """What one program knows of its project's file. Only one thread may use it at a time.

    In the methods, `mine` is the caller's document, and `base` is the saved version that the
    caller's edits started from, or None if that is not known.
    """

    def __init__(self, path: Path, known: Document | None = None) -> None:
        """Start on a file that is yet to be read, or on one that once held the `known` version."""
        self.path = path
        self.latest: Document | None = None  # the newest version that was read or written
        self._versions = Versions()
        self._own_digests: set[str] = set()  # of every content known to be this project
        # The issues and bookings that the file holds.
        self._stored: frozenset[JournalEvent] = frozenset()
        self._content: Document = {}  # what the file held when it was last read or written
        self._digest = ""  # of that content, since clocks differ between computers
        self._stamp: object = None  # the file's time and size just before that read
        if known is not None:
            self._know(up_to_date(known))

    def open(self) -> Document:
        """Return the file's document as it is stored, and take it to be the project."""
        try:
            self._read()
        except ProjectGoneError:
            raise InputError(f"{self.path}: {_('There is no such file.')}") from None
        self._current({})
        return self._content

    def moved_to(self, path: Path) -> OpenedFile:
        """Return the same project's file under another path."""
        moved = copy.copy(self)
        moved.path, moved._stamp = path, None
        return moved

    def lacks(self, mine: Document) -> bool:
        """Return whether the file, as last seen, was without any known issue or booking."""
        return not (self._versions.events <= self._stored and events_of(mine) <= self._stored)

    def exchange(self, mine: Document, give_up: GiveUp = None) -> bool:
        """Read what others saved, and write the work orders and bookings that the file lacks.

        The caller's edits stay out of the file. Return whether the file had been replaced by an
        older copy, whose lost work was put back.
        """
        is_changed = self._stat() != self._stamp
        if not self.lacks(mine):
            if not is_changed:
                return False
            self._read()
            self._current(mine)
            if not self.lacks(mine):
                return False
        with locked(self.path, give_up):
            self._read()
            theirs = self._current(mine)
            was_older = self.lacks(theirs)
            if self.lacks(mine):
                self._write(with_work_of(theirs, with_work_of(mine, theirs)))
        return was_older

    def save(
        self, base: Document | None, mine: Document, give_up: GiveUp = None, overwrite: bool = False
    ) -> None:
        """Write `mine` merged with others' edits. Where they clash, `overwrite` lets `mine` win."""
        self._stat()
        with locked(self.path, give_up):
            try:
                joined = self._joined(base, mine, overwrite)
            except DamagedFileError:
                if not overwrite:
                    raise
                joined = with_work_of(mine, self.latest or mine)
            self._write(joined)

    def issue(
        self, base: Document | None, mine: Document, work: WorkOrder, give_up: GiveUp = None
    ) -> tuple[Document, Record]:
        """Save with a new work order, and return the project just before it and the new record.

        The work order is checked under the lock, so that two programs cannot issue the same orders.
        """
        self._stat()
        with locked(self.path, give_up):
            before = self._joined(base, mine, overwrite=False)
            record = issuing.prepare(before, work, present())
            self._write(issuing.issue(before, record))
        return before, record

    def _joined(self, base: Document | None, mine: Document, overwrite: bool) -> Document:
        self._read()
        joined, clashes = merge(base, mine, self._current(mine))
        if clashes and not overwrite:
            message = _(
                "Someone else saved other values in “{path}” for what was changed here. "
                "Saving asks which to keep."
            )
            raise ChangedElsewhereError(message.format(path=self.path))
        return joined

    def _stat(self) -> object:
        """Return the file's stamp (its time, size and inode), which shows when it has changed."""
        try:
            status = self.path.stat()
        except (FileNotFoundError, NotADirectoryError):
            self._stored = frozenset()
            message = _("“{path}” was renamed, moved or deleted, or its folder is out of reach.")
            raise ProjectGoneError(message.format(path=self.path)) from None
        except OSError as error:
            raise InputError(f"{self.path}: {unreadable(error)}") from None
        return status.st_mtime_ns, status.st_size, status.st_ino

    def _read(self) -> None:
        """Read the file once. The stamp is kept only if that works, so a failure is tried again."""
        stamp = self._stat()
        with naming(self.path):
            content = read_bytes(self.path)
        if (digest := _digest(content)) != self._digest:
            self._content, self._digest, self._stored = {}, "", frozenset()
            self._stamp = None
            try:
                with naming(self.path):
                    self._content = decode(content)
            except InputError as error:
                raise DamagedFileError(str(error)) from None
        self._digest, self._stamp = digest, stamp

    def _current(self, mine: Document) -> Document:
        """Return the project as it was just read, with all that an older copy has lost put back."""
        theirs = up_to_date(self._content)
        is_own = self._digest in self._own_digests or is_same_project(self.latest or mine, theirs)
        if not is_own:
            self._stored = frozenset()
            raise ProjectGoneError(_("“{path}” holds another project.").format(path=self.path))
        self._own_digests.add(self._digest)
        self._stored = events_of(theirs)
        if self.latest and not self._versions.events <= self._stored:
            theirs = self._versions.restored(self.latest, theirs)
        self._know(theirs)
        return theirs

    def _write(self, document: Document) -> None:
        """Replace what was just read under the lock, and keep that among the earlier versions."""
        content = encode(document)
        if _digest(content) != self._digest:
            # A day's bookings would crowd out the backups, and every later version holds them.
            if not only_booked(self._content, document):
                # A full backup disk must not stop the save, which may go to another disk.
                with contextlib.suppress(OSError, WriteError):
                    keep_backup(self.path)
            write_bytes(self.path, content)
        self._hold(document, content)

    def _hold(self, document: Document, content: bytes) -> None:
        """Remember a document, and its bytes, as what the file now holds."""
        self._content, self._digest, self._stamp = document, _digest(content), None
        self._own_digests.add(self._digest)
        self._know(latest := up_to_date(document))
        # A damaged record gives way to a sound one, so its bookings are no longer waited for.
        self._stored = self._versions.events = events_of(latest)

    def _know(self, document: Document) -> None:
        self.latest = document
        self._versions.note(document)


def save_to(
    path: Path,
    own: OpenedFile | None,
    base: Document | None,
    mine: Document,
    give_up: GiveUp = None,
) -> OpenedFile:
    """Save under a path that the user names, and return that file.

    The project's `own` file keeps what others saved there. Any other project at the path is kept
    among its earlier versions, and one with work orders is not replaced.
    """
    if own and os.path.realpath(own.path) == os.path.realpath(path):
        with contextlib.suppress(ProjectGoneError, DamagedFileError):
            own.save(base, mine, give_up)
            return own
    file, content = OpenedFile(path), encode(mine)
    with locked(path, give_up):
        make_way(path)
        write_bytes(path, content)
    file._hold(mine, content)
    return file


def update(path: PathLike, change: Callable[[Document], Document]) -> Document:
    """Apply a change to the project as it is on disk now, and return the changed document.

    The file is locked meanwhile. If `change` returns its own argument, nothing is written.
    """
    file = OpenedFile(Path(path))
    file.open()  # a file that cannot be read says so before its lock is waited for
    with locked(path):
        stored = file.open()
        with naming(path):
            before = settle(migrated(stored))
            after = change(before)
        if after is not before:
            file._write(after)
    return after


def load(path: PathLike) -> Project:
    """Return what is left to plan in a file, or raise an InputError that lists its mistakes."""
    document = read_document(path)
    with naming(path):
        project = read_open(document, present())
    object.__setattr__(project, "source", (os.path.realpath(path), document))
    return project


def save(project: Project, path: PathLike) -> None:
    """Save a project, with all that the file it was loaded from held.

    Saving over that same file keeps what others have saved there since.
    """
    if project.source:
        origin, document = project.source
        save_to(Path(path), OpenedFile(Path(origin), document), document, document)
    else:
        lists = {name: [each.stored for each in getattr(project, name)] for name in PATTERN_LISTS}
        document = to_document(project) | {name: rows for name, rows in lists.items() if rows}
        save_to(Path(path), None, None, document)


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
