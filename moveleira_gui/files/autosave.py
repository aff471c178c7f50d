"""Unsaved work, copied to the user's data folder so that it outlives a crash or a power cut."""

from __future__ import annotations

import contextlib
import datetime
import secrets
from dataclasses import dataclass
from pathlib import Path

from filelock import BaseFileLock, FileLock
from platformdirs import user_data_path

from moveleira_gui.files.opened_file import OpenedFile
from moveleira_gui.files.project_file import SUFFIX, read_document, write_document
from moveleira_gui.shop.errors import InputError
from moveleira_gui.shop.project import Document

_ORIGIN = "autosaved_from"


class Autosave:
    """One window's copy. A lock, which the system drops with the process, shows it is in use."""

    def __init__(self) -> None:
        self._path = _folder() / f"{secrets.token_hex(8)}{SUFFIX}"
        self._lock: BaseFileLock | None = None

    def write(self, document: Document, file: OpenedFile | None) -> bool:
        """Whether the copy was made. Failing is no reason to interrupt the user's typing."""
        origin = {"path": str(file.path.absolute()), "seen": file.seen} if file else None
        try:
            self._path.parent.mkdir(parents=True, exist_ok=True)
            self._lock = self._lock or _locked(self._path)
            write_document(document | {_ORIGIN: origin}, self._path)
        except (OSError, InputError):
            return False
        return True

    def discard(self) -> None:
        """Call it after a save, and when the user lets the changes go."""
        if self._lock:
            self._lock.release()
        self._lock = None
        _remove(self._path)


@dataclass(frozen=True)
class Unsaved:
    """Work that a window left behind. It is offered again until it is discarded."""

    document: Document
    file: OpenedFile | None  # as that window had seen it, so later changes by others are noticed
    saved: datetime.datetime
    copy: Path

    def discard(self) -> None:
        _remove(self.copy)


def unsaved_work() -> list[Unsaved]:
    """The copies of windows that no longer run, newest first."""
    found = []
    for copy in _folder().glob(f"*{SUFFIX}"):
        with contextlib.suppress(OSError, InputError):
            _locked(copy).release()
            document = read_document(copy)
            origin = document.pop(_ORIGIN, None)
            file = OpenedFile(Path(origin["path"]), origin["seen"]) if origin else None
            saved = datetime.datetime.fromtimestamp(copy.stat().st_mtime)
            found.append(Unsaved(document, file, saved, copy))
    return sorted(found, key=lambda unsaved: unsaved.saved, reverse=True)


def _folder() -> Path:
    return user_data_path("Moveleira", False) / "autosave"


def _remove(copy: Path) -> None:
    for path in (copy, copy.with_suffix(".lock")):
        with contextlib.suppress(OSError):
            path.unlink()


def _locked(copy: Path) -> BaseFileLock:
    """Raises a `Timeout`, which is an OSError, while another holds the lock."""
    lock = FileLock(copy.with_suffix(".lock"), blocking=False, thread_local=False)
    lock.acquire()
    return lock
