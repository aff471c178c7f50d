"""Unsaved work, copied to the user's data folder so that it outlives a crash or a power cut."""

from __future__ import annotations

import contextlib
import datetime
import secrets
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from filelock import BaseFileLock, FileLock
from platformdirs import user_data_path

from moveleira_gui.files.project_file import SUFFIX, read_document, write_document
from moveleira_gui.shop.errors import InputError
from moveleira_gui.shop.project.nouns import Document
from moveleira_gui.shop.work.merging import tables_of
from moveleira_gui.shop.work.versions import events_of, without_events

_ORIGIN = "autosaved_from"


class Origin(NamedTuple):
    """The file that unsaved work belongs in."""

    path: Path
    base: Document | None  # the saved version that the edits started from, if that is known
    is_unwritten: bool  # whether bookings were still waiting to be written to it


class Autosave:
    """One window's copy of its unsaved work.

    A lock, which the system drops with the process, shows that the copy is in use.
    """

    def __init__(self) -> None:
        self._path = _new_copy()
        self._lock: BaseFileLock | None = None

    def write(self, document: Document, origin: Origin | None) -> bool:
        """Write the copy, and return whether that worked. A failure must not interrupt the user."""
        try:
            self._path.parent.mkdir(parents=True, exist_ok=True)
            self._lock = self._lock or _locked(self._path)
            write_document(document | {_ORIGIN: origin and _stored(origin, document)}, self._path)
        except (OSError, InputError):
            return False
        return True

    def leave(self, document: Document, origin: Origin | None) -> bool:
        """Make a copy that outlives this window's project, and return whether that worked."""
        if not self.write(document, origin):
            return False
        self._unlock()
        self._path = _new_copy()
        return True

    def discard(self) -> None:
        """Delete the copy. Call it after a save, and when the user lets the changes go."""
        self._unlock()
        _remove(self._path)

    def _unlock(self) -> None:
        if self._lock:
            self._lock.release()
        self._lock = None


@dataclass(frozen=True)
class Unsaved:
    """Work that a window left behind. It is offered again until it is discarded."""

    document: Document
    origin: Origin | None
    saved: datetime.datetime
    copy: Path

    def discard(self) -> None:
        _remove(self.copy)


def unsaved_work() -> list[Unsaved]:
    """Return the copies that no running window uses, newest first."""
    found = []
    for copy in _folder().glob(f"*{SUFFIX}"):
        with contextlib.suppress(OSError, InputError):
            _locked(copy).release()
            document = read_document(copy)
            origin = document.pop(_ORIGIN, None)
            saved = datetime.datetime.fromtimestamp(copy.stat().st_mtime)
            found.append(Unsaved(document, origin and _origin(origin, document), saved, copy))
    return sorted(found, key=lambda unsaved: unsaved.saved, reverse=True)


def _stored(origin: Origin, document: Document) -> Document:
    """Return the origin as JSON. Years of work orders are not written twice, only what is new."""
    stored: Document = {"path": str(origin.path.absolute()), "unwritten": origin.is_unwritten}
    if origin.base is not None:
        stored["base"] = tables_of(origin.base)
        stored["since"] = sorted(events_of(document) - events_of(origin.base))
    return stored


def _origin(stored: Document, document: Document) -> Origin:
    """Rebuild the origin that `_stored` wrote."""
    base = stored.get("base")
    if base and (work := without_events(document, set(map(tuple, stored["since"])))):
        base = base | {"work": work}
    return Origin(Path(stored["path"]), base, bool(stored.get("unwritten")))


def _folder() -> Path:
    return user_data_path("Moveleira", False) / "autosave"


def _new_copy() -> Path:
    return _folder() / f"{secrets.token_hex(8)}{SUFFIX}"


def _remove(copy: Path) -> None:
    for path in (copy, copy.with_suffix(".lock")):
        with contextlib.suppress(OSError):
            path.unlink()


def _locked(copy: Path) -> BaseFileLock:
    """Take a copy's lock and return it. If it is held, raise a `Timeout`, which is an OSError."""
    lock = FileLock(copy.with_suffix(".lock"), blocking=False, thread_local=False)
    lock.acquire()
    return lock
