"""Line icons on a 24 by 24 grid, in the theme's colours."""

from __future__ import annotations

from PySide6.QtGui import QIcon, QPixmap

from moveleira_gui.ui import theme

_PATHS = {
    "new": "M6 3h8l4 4v14H6zM14 3v4h4M12 11v6M9 14h6",
    "open": "M3 19V5h6l2 2h8v3M3 19l3-9h16l-3 9z",
    "save": "M4 4h13l3 3v13H4zM8 4v5h7V4M8 20v-7h8v7",
    "undo": "M8 5L4 9l4 4M4 9h10a5 5 0 0 1 0 10h-4",
    "redo": "M16 5l4 4-4 4M20 9H10a5 5 0 0 0 0 10h4",
    "print": "M7 9V4h10v5M7 17H4V9h16v8h-3M7 14h10v6H7z",
    "export": "M4 14v6h16v-6M12 15V4M8 8l4-4 4 4",
    "import_list": "M4 4h16v16H4zM4 9h16M4 14.5h16M10 4v16",
    "read_exports": "M4 11a8 8 0 0 1 14-4l2 2M20 4v5h-5M20 13a8 8 0 0 1-14 4l-2-2M4 20v-5h5",
    "paste_list": "M8 5H5v16h14V5h-3M9 3h6v4H9zM9 12h6M9 16h6",
    "type_list": "M4 20l1-5L16 4l4 4L9 19zM14 6l4 4",
    "example": "M5 3h14v16H5zM12 3v16M10 10v2M14 10v2M7 19v2M17 19v2",
    "guide": "M12 6c-2-2-6-2-9-1v14c3-1 7-1 9 1 2-2 6-2 9-1V5c-3-1-7-1-9 1v14",
    "zoom_in": "M10 3a7 7 0 1 0 .01 0M15 15l6 6M7 10h6M10 7v6",
    "zoom_out": "M10 3a7 7 0 1 0 .01 0M15 15l6 6M7 10h6",
    "fit": "M4 9V4h5M15 4h5v5M20 15v5h-5M9 20H4v-5",
    "enlarge": "M14 4h6v6M20 4l-7 7M10 20H4v-6M4 20l7-7",
    "issue": "M4 4h16v16H4zM8 12l3 3 5-6",
    "labels": "M3 4h9l9 9-8 8-10-9zM8 8v1",
    "calendar": "M4 6h16v14H4zM4 10h16M8 4v4M16 4v4",
    # The families of patterns.
    "1-group": "M1 4h22v16H1zM1 9h22M1 14h22M8 4v16M15 4v16",
    "2-group": "M1 4h22v16H1zM1 8h22M1 12h22M8 4v8M15 4v8M12 12v8",
    "3i-group": "M1 4h22v16H1zM1 9h22M1 14h22M8 4v5M15 4v5M12 9v5M6 14v6M18 14v6",
    "3t-group": "M1 4h22v16H1zM9 4v16M1 9h8M1 15h8M9 12h14M16 4v8M14 12v8M19 12v8",
    "2-stage": "M1 4h22v16H1zM1 8h22M1 12h22M1 16h22M9 4v4M18 4v4M6 8v4M13 12v4M8 16v4M17 16v4",
    "3-stage": "M1 4h22v16H1zM1 13h22M9 4v9M16 4v9M9 8h7M12 13v7M12 17h11",
    "guillotine": "M1 4h22v16H1zM8 4v16M8 9h15M13 9v11M13 14h10M18 14v6",
    "turn": "M19 12a7 7 0 1 1-2.5-5.4M17 3v4h-4",
    "strip": "M3 8h18v8H3zM9 8v8M15 8v8",
    "pin": "M9 3h6l-1 7 4 4H6l4-4zM12 14v7",
    "reject": "M12 4a8 8 0 1 0 .01 0M6.5 6.5l11 11",
    "add": "M12 5v14M5 12h14",
    "remove": "M5 7h14M10 7V4h4v3M7 7l1 13h8l1-13",
}
_SVG = (
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 24 24" width="96" height="96">'
    '<path d="{path}" fill="none" stroke="{colour}" stroke-width="1.6" '
    'stroke-linecap="round" stroke-linejoin="round"/></svg>'
)


def icon(name: str) -> QIcon:
    """Return the icon of this name in the theme's accent colour, or an empty one if none exists."""
    pixmap = QPixmap()
    if name in _PATHS:
        pixmap.loadFromData(_SVG.format(path=_PATHS[name], colour=theme.colour("accent")).encode())
    return QIcon(pixmap)
