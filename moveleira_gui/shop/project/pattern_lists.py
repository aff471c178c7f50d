"""Reading the project's pinned, rejected and library patterns as they are stored, unverified."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from moveleira_gui.i18n import _
from moveleira_gui.shop.cut_tree import Piece
from moveleira_gui.shop.project.catalogue import set_code
from moveleira_gui.shop.project.nouns import Document, StoredPattern
from moveleira_gui.shop.project.values import AT_LEAST_ONE, FLAG, MARGIN, RECIPE, TEXT, BadValue


def read_pieces(rows: Iterable[Document]) -> Iterator[Piece]:
    """Yield the pieces of a pattern's row. A matched set is one, at its first member's place."""
    for row in rows:
        x, y = (MARGIN.read(row.get(key, 0)) for key in "xy")
        if "set" not in row:
            yield Piece(TEXT.read(row["part"]), x, y, FLAG.read(row.get("turned", False)))
        elif row["place"] == 1:
            yield Piece(set_code(TEXT.read(row["set"])), x, y)


def read_list(document: Document, name: str) -> Iterator[StoredPattern]:
    """Yield the patterns of the list "pinned", "rejected" or "library".

    A row that cannot be read carries its fault, so that it can still be shown and removed.
    """
    for index, row in enumerate(document.get(name) or ()):
        try:
            sizes = row.get("sizes", {}).items()
            yield StoredPattern(
                row=index,
                stored=row,
                stock=TEXT.read(row["stock"]),
                count=AT_LEAST_ONE.read(row.get("count", 1)),
                pieces=tuple(read_pieces(row["pieces"])),
                name=TEXT.read(row.get("name", "")),
                sizes={part: (MARGIN.read(a), MARGIN.read(b)) for part, (a, b) in sizes},
                for_stock=RECIPE.read(row.get("for_stock", {})),
            )
        except BadValue as bad:
            yield StoredPattern(index, row, fault=str(bad))
        except KeyError as key:
            yield StoredPattern(index, row, fault=f"{key.args[0]} {_('is missing')}")
        except (TypeError, ValueError, AttributeError):
            yield StoredPattern(index, row, fault=_("is not laid out as expected"))
