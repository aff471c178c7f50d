"""The one way a file is written: whole or not at all."""

from __future__ import annotations

import contextlib
import errno
import os
import secrets
import shutil
import time
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from moveleira_gui.files.system import explain, is_reserved, with_retries
from moveleira_gui.i18n import _
from moveleira_gui.shop.errors import InputError

PathLike = str | os.PathLike[str]

_TEMPORARY = ".moveleira-{}.tmp"
_ABANDONED_AFTER = 24 * 3600


class WriteError(InputError):
    """A file was not written, and what it held before is intact. Another try may work."""


@contextlib.contextmanager
def atomic_write(path: PathLike) -> Iterator[BinaryIO]:
    """Yield a binary file that replaces the one at the path only if the block ends well.

    A device or a pipe is written to directly. A failure of the system raises a WriteError.
    """
    with explained(path):
        if is_device(path):
            with open(path, "wb") as file:
                yield file
            return
        with _temporary_for(path) as (temporary, target):
            with temporary.open("xb") as file:
                yield file
                file.flush()
                os.fsync(file.fileno())
            with contextlib.suppress(OSError):
                shutil.copymode(target, temporary)
            with_retries(lambda: os.replace(temporary, target))
        _settle(target.parent)


def write_bytes(path: PathLike, content: bytes) -> None:
    with atomic_write(path) as file:
        file.write(content)


def check_writable(path: PathLike) -> None:
    """Raise a WriteError if the path cannot be written, so that no long solve is wasted."""
    with explained(path):
        if not is_device(path):
            with _temporary_for(path) as (temporary, _target):
                temporary.touch()


def is_device(path: PathLike) -> bool:
    """Return whether the path is a device or a pipe, which is written to and never replaced."""
    return os.path.exists(path) and not os.path.isfile(path) and not os.path.isdir(path)


@contextlib.contextmanager
def _temporary_for(path: PathLike) -> Iterator[tuple[Path, Path]]:
    """Yield a temporary path beside the real file, and that file. The first is then deleted."""
    target = Path(os.path.realpath(path))
    if target.is_dir():
        raise IsADirectoryError(errno.EISDIR, os.strerror(errno.EISDIR))
    with contextlib.suppress(FileNotFoundError):
        # A rename alone would get past the file's read-only mark.
        with_retries(lambda: target.open("r+b")).close()
    temporary = target.with_name(_TEMPORARY.format(secrets.token_hex(6)))
    try:
        yield temporary, target
    finally:
        with contextlib.suppress(OSError):
            temporary.unlink()


def _settle(folder: Path) -> None:
    """Clear what killed writes left behind, and make the rename survive a power cut."""
    with contextlib.suppress(OSError):
        for leftover in folder.glob(_TEMPORARY.format("*")):
            if time.time() - leftover.stat().st_mtime > _ABANDONED_AFTER:
                leftover.unlink()
    with contextlib.suppress(OSError):  # Windows cannot open a folder, and has no need to
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


@contextlib.contextmanager
def explained(path: PathLike) -> Iterator[None]:
    """Turn an OSError into a WriteError that names the path and says what to do."""
    message = _("Cannot write “{path}”: {cause}")
    if is_reserved(path):
        cause = _("Windows keeps this name for a device. Choose another name.")
        raise WriteError(message.format(path=os.fspath(path), cause=cause))
    try:
        yield
    except OSError as error:
        raise WriteError(message.format(path=os.fspath(path), cause=_cause(path, error))) from error


def _cause(path: PathLike, error: OSError) -> str:
    if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        return _("the disk is full. Free some space, or choose another place.")
    if isinstance(error, FileNotFoundError | NotADirectoryError):
        return _("its folder does not exist. Create it, or choose another place.")
    if isinstance(error, IsADirectoryError):
        return _("it is a folder. Give the name of a file.")
    if isinstance(error, PermissionError) or error.errno in (errno.EROFS, errno.EBUSY):
        if not os.path.exists(path):
            return _("its folder is read-only. Choose another place.")
        return _(
            "it is open in another program, such as Excel, or it is read-only. "
            "Close it there and try again, or choose another place."
        )
    return explain(error)
