"""Checks that Qt can open a window here, since Qt itself would abort with an obscure message.

The setup scripts load this before anything is installed, so it imports only the standard library.
"""

from __future__ import annotations

import ctypes
import os
import sys

# Each library that Qt needs and its wheels leave out, with its Debian package.
QT_LIBRARIES = {
    "libGL.so.1": "libgl1",
    "libEGL.so.1": "libegl1",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libdbus-1.so.3": "libdbus-1-3",
    "libfontconfig.so.1": "libfontconfig1",
    "libxkbcommon.so.0": "libxkbcommon0",
}
X11_LIBRARIES = {
    "libX11-xcb.so.1": "libx11-xcb1",
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-image.so.0": "libxcb-image0",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-randr.so.0": "libxcb-randr0",
    "libxcb-render-util.so.0": "libxcb-render-util0",
    "libxcb-shape.so.0": "libxcb-shape0",
    "libxcb-sync.so.1": "libxcb-sync1",
    "libxcb-xfixes.so.0": "libxcb-xfixes0",
    "libxcb-xkb.so.1": "libxcb-xkb1",
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
}


def has_display() -> bool:
    if sys.platform != "linux":
        return True
    return _x_server_answers() if _platform() == "xcb" else bool(_platform())


def missing_packages(*, offscreen: bool = False) -> list[str]:
    """Return the Debian packages that the window needs on this display and that are missing."""
    if sys.platform != "linux":
        return []
    needed = QT_LIBRARIES | (X11_LIBRARIES if _platform() == "xcb" and not offscreen else {})
    return [package for library, package in needed.items() if not _loads(library)]


def _platform() -> str:
    if chosen := os.environ.get("QT_QPA_PLATFORM"):
        return chosen
    if os.environ.get("WAYLAND_DISPLAY"):
        return "wayland"
    return "xcb" if os.environ.get("DISPLAY") else ""


def _x_server_answers() -> bool:
    if not _loads("libxcb.so.1"):
        return True  # unknown until the missing packages are there
    xcb = ctypes.CDLL("libxcb.so.1")
    xcb.xcb_connect.restype = ctypes.c_void_p
    connection = ctypes.c_void_p(xcb.xcb_connect(None, None))
    failed = xcb.xcb_connection_has_error(connection)
    xcb.xcb_disconnect(connection)
    return not failed


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True
