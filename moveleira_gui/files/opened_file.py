"""A project file that is being edited, perhaps on a folder that others write to as well."""

from __future__ import annotations

import contextlib
import hashlib
import os
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from moveleira_gui.files.atomic import PathLike, WriteError, write_bytes
from moveleira_gui.files.backups import keep_backup
from moveleira_gui.files.project_file import (
    decode,
    encode,
    naming,
    read_bytes,
    read_document,
    write_document,
)
from moveleira_gui.i18n import _
from moveleira_gui.shop.errors import InputError
from moveleira_gui.shop.journal.merging import only_booked, up_to_date, with_work_of
from moveleira_gui.shop.journal.migration import migrated
from moveleira_gui.shop.journal.open_work import read_open
from moveleira_gui.shop.journal.settling import settle
from moveleira_gui.shop.project import Document, Project
from moveleira_gui.shop.schema import PATTERN_LISTS, to_document

LOCK_SECONDS = 20


class ChangedElsewhereError(InputError):
    """Saving would overwrite what someone else saved."""


@dataclass
class OpenedFile:
    path: Path
    seen: str = ""  # the digest of what was last read or written here; clocks differ between PCs
    held: Document | None = field(default=None, repr=False)  # that version itself, if it is known

    def read(self) -> Document:
        with naming(self.path):
            content = read_bytes(self.path)
            self.held = decode(content)
        self.seen = _digest(content)
        return self.held

    def changed_elsewhere(self) -> bool:
        return bool(self.seen) and self._on_disk() not in ("", self.seen)

    def save(self, document: Document, *, overwrite: bool = False) -> None:
        """Keep what the file held as a backup, then write. A first save replaces what is there."""
        with locked(self.path):
            on_disk, content = self._on_disk(), encode(document)
            digest = _digest(content)
            if not overwrite and self.seen and on_disk not in ("", self.seen):
                message = _("Someone else changed “{path}” after it was opened here.")
                raise ChangedElsewhereError(message.format(path=self.path))
            # A day's ticks would crowd out the backups, and every later version holds them.
            is_tick = on_disk == self.seen and self.held and only_booked(self.held, document)
            if on_disk not in ("", digest) and not is_tick:
                # A full backup disk must not stop the save, which may go to another disk.
                with contextlib.suppress(OSError, WriteError):
                    keep_backup(self.path)
            write_bytes(self.path, content)
        self.seen, self.held = digest, document

    def _on_disk(self) -> str:
        try:
            return _digest(self.path.read_bytes())
        except OSError:
            return ""


_held_locks: set[Path] = set()


@contextlib.contextmanager
def locked(path: PathLike) -> Iterator[None]:
    """Others wait while this program reads the file, changes it and writes it back."""
    from filelock import FileLock, Timeout  # it takes long to import, and most runs never write

    target = Path(os.path.realpath(path))
    with contextlib.ExitStack() as held:
        if target not in _held_locks and os.path.isfile(target):
            lock = FileLock(target.with_name(f".{target.name}.lock"), LOCK_SECONDS, mode=0o666)
            try:
                held.enter_context(lock)
                held.callback(_remove, lock.lock_file)
            except Timeout:
                message = _("Another program is still saving “{path}”. Try again in a moment.")
                raise WriteError(message.format(path=os.fspath(path))) from None
            except (OSError, NotImplementedError):
                pass  # a folder that takes no file says so when the project is written
            _held_locks.add(target)
            held.callback(_held_locks.discard, target)
        yield


def _remove(lock_file: str) -> None:
    """While it is still held. Whoever waits for it sees that it is gone, and makes a new one."""
    with contextlib.suppress(OSError):  # Windows refuses, and there filelock removes it
        os.unlink(lock_file)


def update(path: PathLike, change: Callable[[Document], Document]) -> Document:
    """Change the project as it is on disk now. If nothing changes, nothing is written."""
    file = OpenedFile(Path(path))
    with locked(path):
        stored = file.read()
        with naming(path):
            before = settle(migrated(stored))
            after = change(before)
        if after is not before:
            file.save(after)
    return after


def load(path: PathLike) -> Project:
    """What is left to plan in a file, or an InputError that lists everything wrong with it."""
    document = read_document(path)
    with naming(path):
        project = read_open(document)
    object.__setattr__(project, "source", (os.path.realpath(path), document))
    return project


def save(project: Project, path: PathLike) -> None:
    """All that its file held. Saved over that file, it keeps the bookings made there since."""
    lists = {name: [each.stored for each in getattr(project, name)] for name in PATTERN_LISTS}
    written = to_document(project) | {name: rows for name, rows in lists.items() if rows}
    origin, document = project.source or ("", written)
    with locked(path):
        with contextlib.suppress(InputError):  # it may be saved to mend a broken file
            if origin == os.path.realpath(path) and (stored := read_document(path)).get("work"):
                document = with_work_of(up_to_date(document), stored)
        write_document(document, path)


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
