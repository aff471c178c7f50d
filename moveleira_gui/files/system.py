"""The operating system's quirks with files: sharing, reserved names and the causes of errors."""

from __future__ import annotations

import errno
import os
import re
import sys
import time
from collections.abc import Callable
from typing import BinaryIO, TypeVar

from moveleira_gui.i18n import _

_DEVICE = re.compile(r"(?i)(?:aux|con|nul|prn|(?:com|lpt)[1-9¹²³]) *(?:\..*)?")
_GENERIC_READ, _OPEN_EXISTING = 0x80000000, 3
_SHARED_WITH_ALL = 7  # reading, writing and deleting
PAUSES = (0.05, 0.1, 0.2, 0.4)  # seconds

_Result = TypeVar("_Result")


def with_retries(step: Callable[[], _Result]) -> _Result:
    """Return a step's result, trying again for a moment after a PermissionError.

    Windows refuses a file while another program reads it, which is soon over.
    """
    for pause in PAUSES:
        try:
            return step()
        except PermissionError:
            time.sleep(pause)
    return step()


def open_shared(path: str | os.PathLike[str]) -> BinaryIO:
    """Open a file for reading, and leave others free to write, rename or delete it meanwhile.

    Python's own `open` forbids the last two on Windows, and so cannot read a file that Excel holds.
    """
    if sys.platform == "win32":
        import ctypes
        import msvcrt
        from ctypes.wintypes import DWORD, HANDLE

        # `_winapi.CreateFile` garbles a name with an accent before Python 3.13.
        create = ctypes.WinDLL("kernel32", use_last_error=True).CreateFileW
        create.restype = HANDLE
        access = DWORD(_GENERIC_READ)
        handle = create(os.fspath(path), access, _SHARED_WITH_ALL, None, _OPEN_EXISTING, 0, None)
        if handle == HANDLE(-1).value:
            raise ctypes.WinError(ctypes.get_last_error())
        return open(msvcrt.open_osfhandle(handle, os.O_RDONLY), "rb")
    return open(path, "rb")


def is_reserved(path: str | os.PathLike[str]) -> bool:
    """Return whether Windows takes the name, such as `aux.xlsx`, for a device and not a file.

    What is written there is lost. The name is refused on any system, since the file may be taken to
    Windows.
    """
    name = os.path.basename(path)
    return "." in name and bool(_DEVICE.fullmatch(name))


def explain(error: OSError) -> str:
    """Return an error's cause in the user's language, which the system's words may not be in."""
    if isinstance(error, PermissionError) or error.errno == errno.EBUSY:
        return _(
            "it is open in another program, such as Excel, or you may not read it. "
            "Close it there, or ask for access."
        )
    if error.errno in (errno.ENAMETOOLONG, errno.EINVAL, errno.EILSEQ):
        return _('its name is too long, or has one of < > : " | ? *')
    code = errno.errorcode.get(error.errno or 0, error.errno)
    return _("the disk or the network failed (code {code}). Check them, and try again.").format(
        code=code
    )
