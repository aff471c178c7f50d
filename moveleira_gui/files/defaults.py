"""What a Brazilian shop would assume, for new projects and for what a list does not say."""

from __future__ import annotations

from moveleira_gui.files.decors import has_grain
from moveleira_gui.shop.project.nouns import Document
from moveleira_gui.shop.project.saw_times import SEMI_AUTOMATIC
from moveleira_gui.shop.project.schema import NEWEST_FORMAT

# Millimetres. Of the three usual MDF widths, a plan for the narrowest fits them all.
SHEET = (2750, 1830)
BAR = 6000
THICKNESS = 15
SAW = {"height": 60, "kerf": 4, "trim": 5}
LOT_DAYS = 1  # a lot may be begun on the day before it is finished
_OFFCUTS = {False: {"length": 500, "width": 250}, True: {"length": 500}}
# A pattern that is cut a hundred times leaves each of its remainders a hundred times.
_SERIES_OFFCUT = {"length": 1500, "width": 600}


def offcut_rule(*, is_bar: bool, is_series: bool = False) -> Document:
    """Return the smallest offcut worth keeping, which is larger for the boards of series work."""
    return dict(_SERIES_OFFCUT if is_series and not is_bar else _OFFCUTS[is_bar])


def new_material(name: str, *, is_bar: bool) -> Document:
    """Return the row of a material of which only the name is known."""
    row: Document = {"id": name}
    if is_bar:
        row["kind"] = "bar"
    elif has_grain(name):
        row["grain"] = True
    return row | {"offcut": offcut_rule(is_bar=is_bar)}


def new_document() -> Document:
    """Return an empty project with the default saw, which cuts its orders in whole lots."""
    tables: Document = {name: [] for name in ("materials", "stock", "parts", "products", "orders")}
    saw = SAW | {"offcut_trim": 0} | SEMI_AUTOMATIC._asdict()
    settings = {"saw": saw, "horizon": {"lot_days": LOT_DAYS}}
    return {"format": NEWEST_FORMAT, "name": "", **settings, **tables}
