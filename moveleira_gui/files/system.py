"""Where the operating system gets between the user and a file."""

from __future__ import annotations

import errno
import os
import re
import sys
from typing import BinaryIO

from moveleira_gui.i18n import _

_DEVICE = re.compile(r"(?i)(?:aux|con|nul|prn|(?:com|lpt)[1-9¹²³]) *(?:\..*)?")
_SHARED_WITH_ALL = 7  # reading, writing and deleting


def open_shared(path: str | os.PathLike[str]) -> BinaryIO:
    """Excel holds a OneDrive file so that Windows gives it only to readers that let it go."""
    try:
        return open(path, "rb")
    except PermissionError:
        if sys.platform == "win32":
            import _winapi
            import msvcrt

            access, mode = _winapi.GENERIC_READ, _winapi.OPEN_EXISTING
            handle = _winapi.CreateFile(os.fspath(path), access, _SHARED_WITH_ALL, 0, mode, 0, 0)
            return open(msvcrt.open_osfhandle(handle, os.O_RDONLY), "rb")
        raise


def is_reserved(path: str | os.PathLike[str]) -> bool:
    """Windows takes `aux.xlsx` for a device, and swallows what is written to it.

    The name is refused on any system, since the file may be taken to Windows.
    """
    name = os.path.basename(path)
    return "." in name and bool(_DEVICE.fullmatch(name))


def explain(error: OSError) -> str:
    """The cause in the user's language, which the system's own words may not be in."""
    if isinstance(error, PermissionError) or error.errno == errno.EBUSY:
        return _("it is open in another program, such as Excel, or you may not read it.")
    if error.errno in (errno.ENAMETOOLONG, errno.EINVAL, errno.EILSEQ):
        return _('its name is too long, or has one of < > : " | ? *')
    code = errno.errorcode.get(error.errno or 0, error.errno)
    return _("the disk or the network failed (code {code}).").format(code=code)
