"""A list with no header, in which each row's first cell says what the row is: P for a part."""

from __future__ import annotations

from moveleira_gui.files.lists.grid import Cell, Sheet, Source, rough_number, text_of
from moveleira_gui.files.words import VOCABULARY
from moveleira_gui.i18n import _

_TITLES = {key: titles.split(",") for key, titles in VOCABULARY["keyed"].items()}


def unkeyed(source: Source) -> Source:
    """Return a keyed list as tables of parts and of sheets. Any other list is returned as it is."""
    rows = source.sheets[0].rows
    keys = [text_of(row[0]).strip().upper() if row else "" for row in rows]
    if not {"P", "S"} <= set(keys) <= {"", *_TITLES}:
        return source
    tables: dict[str, list[list[Cell]]] = {key: [[] for _row in rows] for key in "PS"}
    material: Cell = ""
    for k, (key, row) in enumerate(zip(keys, rows, strict=True)):
        if key in tables:
            tables[key][k] = [material, *row[1:]]
        elif key == "M" and row[1:]:
            material = row[1]
        elif key == "K" and row[1:]:
            source.kerf = rough_number(row[1])
    source.sheets = [
        Sheet(name, tables[key], header=_TITLES["M"] + _TITLES[key])
        for key, name in (("P", ""), ("S", _("Sheets")))
    ]
    return source
