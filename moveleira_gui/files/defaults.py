"""What a Brazilian shop would assume, for new projects and for what a list does not say."""

from __future__ import annotations

from moveleira_gui.shop.project import Document
from moveleira_gui.shop.schema import FORMAT

# Millimetres. Of the three usual MDF widths, a plan for the narrowest fits them all.
SHEET = (2750, 1830)
BAR = 6000
THICKNESS = 15
SAW = {"height": 60, "kerf": 4, "trim": 5}


def new_document() -> Document:
    """An empty project with the default saw."""
    tables: Document = {name: [] for name in ("materials", "stock", "parts", "products", "orders")}
    return {"format": FORMAT, "name": "", "saw": dict(SAW), **tables}
