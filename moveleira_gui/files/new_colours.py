"""The boards and bands that ordered finishes lack, and new rows for them like their siblings."""

from __future__ import annotations

from typing import Any

from moveleira_gui.files.decors import decor_of
from moveleira_gui.shop.project.catalogue import Catalogue, Lack
from moveleira_gui.shop.project.nouns import Document

Row = dict[str, Any]


def lacking_colours(document: Document) -> list[Lack]:
    """Return each material and band that an order's finish needs and the project does not have."""
    if not document.get("finishes"):
        return []
    catalogue = Catalogue(document)
    items = dict.fromkeys(map(catalogue.item_of, document.get("orders") or ()))
    return list(dict.fromkeys(lack for item in items if item for lack in catalogue.lacks(item)))


def with_lacking_colours(document: Document) -> Document:
    """Return the document with each lacking material and band, copied from another colour.

    A new material gets that colour's sheets, at their prices. None of them is taken to be held, if
    those are counted. It has grain unless its colour is known to be plain.
    """
    tables = {name: list(document.get(name) or ()) for name in ("materials", "bands", "stock")}
    for table, board, colour in lacking_colours(document):
        sibling = next(r for r in tables[table] if str(r.get("board") or r.get("id")) == board)
        new = _copy(sibling, f"{board} {colour}", tables[table]) | {
            "board": board,
            "colour": colour,
        }
        tables[table].append(new)
        if table == "materials":
            new["grain"] = decor_of(colour) != "plain" and new.get("kind") != "bar"
            for row in list(tables["stock"]):
                if row.get("material") == sibling["id"] and not row.get("offcut"):
                    sheet = _copy(row, new["id"], tables["stock"])
                    tables["stock"].append(sheet | {"material": new["id"]})
    return document | {name: rows for name, rows in tables.items() if rows}


def _copy(row: Row, code: str, table: list[Row]) -> Row:
    """Return a row under a code that its table does not have, with none of it in stock."""
    while any(other.get("id") == code for other in table):
        code += "+"
    return row | {"id": code} | ({"quantity": 0} if "quantity" in row else {})
