"""A project file that is being edited, perhaps on a folder that others write to as well."""

from __future__ import annotations

import contextlib
import hashlib
from dataclasses import dataclass
from pathlib import Path

from moveleira_gui.files.atomic import WriteError, write_bytes
from moveleira_gui.files.backups import keep_backup
from moveleira_gui.files.project_file import decode, encode, naming, read_bytes
from moveleira_gui.i18n import _
from moveleira_gui.shop.errors import InputError
from moveleira_gui.shop.project import Document


class ChangedElsewhereError(InputError):
    """Saving would overwrite what someone else saved."""


@dataclass
class OpenedFile:
    path: Path
    seen: str = ""  # the digest of what was last read or written here; clocks differ between PCs

    def read(self) -> Document:
        with naming(self.path):
            content = read_bytes(self.path)
            document = decode(content)
        self.seen = _digest(content)
        return document

    def changed_elsewhere(self) -> bool:
        return bool(self.seen) and self._on_disk() not in ("", self.seen)

    def save(self, document: Document, *, overwrite: bool = False) -> None:
        """Keep what the file held as a backup, then write. A first save replaces what is there."""
        if not overwrite and self.changed_elsewhere():
            message = _("Someone else changed “{path}” after it was opened here.")
            raise ChangedElsewhereError(message.format(path=self.path))
        content = encode(document)
        if self._on_disk() not in ("", _digest(content)):
            # A full backup disk must not stop the save, which may go to another disk.
            with contextlib.suppress(OSError, WriteError):
                keep_backup(self.path)
        write_bytes(self.path, content)
        self.seen = _digest(content)

    def _on_disk(self) -> str:
        try:
            return _digest(self.path.read_bytes())
        except OSError:
            return ""


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
