"""The lock beside a project, which lets one program at a time change it."""

from __future__ import annotations

import contextlib
import errno
import os
from collections.abc import Callable, Iterator
from pathlib import Path

from moveleira_gui.files.atomic import PathLike, WriteError, explained, is_device
from moveleira_gui.i18n import _

LOCK_SECONDS = 20
_NO_LOCKS = (errno.ENOLCK, errno.ENOSYS, errno.ENOTSUP, errno.EOPNOTSUPP)

GiveUp = Callable[[], bool] | None  # says whether to stop waiting for the lock


@contextlib.contextmanager
def locked(path: PathLike, give_up: GiveUp = None) -> Iterator[None]:
    """Hold the project's lock, so that others wait while this program reads and rewrites it.

    A lock that cannot be had raises a WriteError, unless the file system has no locks at all.
    """
    with contextlib.ExitStack() as held:
        if not is_device(path):
            with explained(path):
                _acquire(path, held, give_up)
        yield


def _acquire(path: PathLike, held: contextlib.ExitStack, give_up: GiveUp) -> None:
    from filelock import FileLock, Timeout  # it takes long to import, and most runs never write

    target = Path(os.path.realpath(path))
    target.parent.stat()  # filelock would make a folder again that has been moved away
    lock = FileLock(target.parent / f".{target.name}.lock", mode=0o666)
    try:
        held.enter_context(lock.acquire(LOCK_SECONDS, cancel_check=give_up))
    except Timeout:
        message = _("Another program is still saving “{path}”. Try again in a moment.")
        raise WriteError(message.format(path=os.fspath(path))) from None
    except OSError as error:
        if error.errno not in _NO_LOCKS:
            raise
    held.callback(_remove, lock.lock_file)


def _remove(lock_file: str) -> None:
    """Delete the lock's file while it is held. Whoever waits for it then makes a new one."""
    with contextlib.suppress(OSError):  # Windows refuses, and there filelock removes it
        os.unlink(lock_file)
