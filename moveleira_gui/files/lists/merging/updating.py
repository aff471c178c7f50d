"""Merging the rows of an export into a project, so that what was typed there stays.

The merge has three sides: a row as it was last read, as the project has it, and as it is read now.
The export wins wherever it has changed.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeVar

from moveleira_gui.shop.project.nouns import Document
from moveleira_gui.shop.project.schema import TABLES

Stored = dict[str, Any]
Rows = dict[str, dict[str, Stored]]  # by table, and then by code
Key = TypeVar("Key")
_CODED = [name for name, table in TABLES.items() if "id" in table.by_name]


def merged(last: Mapping[str, Any], own: Mapping[str, Any], new: Mapping[str, Any]) -> Stored:
    """Return the project's `own` row, with each value in which `new` differs from `last`."""
    row = dict(own)
    for field in (field for field in {**last, **new} if new.get(field) != last.get(field)):
        sides = last.get(field), own.get(field), new.get(field)
        if field not in new:
            row.pop(field, None)
        elif all(isinstance(side, dict) for side in sides):
            row[field] = merged(last[field], own[field], new[field])
        else:
            row[field] = new[field]
    return row


def pair(
    old: Mapping[Key, Mapping[str, Any]],
    new: Mapping[int, Mapping[str, Any]],
    matches: Iterable[str],
    allows: Callable[[Key, int], bool] = lambda _old, _new: True,
) -> dict[int, Key]:
    """Return the key of the old row that each new row is, for those that are one.

    Each of the `matches` names fields that must be equal, the first of which must be filled. They
    are tried in turn, so the surest comes first. Equal rows are paired in their order.
    """
    paired: dict[int, Key] = {}
    for fields in map(str.split, matches):
        if len(paired) in (len(old), len(new)):
            break
        taken, waiting = set(paired.values()), defaultdict[str, list[Key]](list)
        for key, row in old.items():
            if key not in taken and row.get(fields[0]):
                waiting[repr([row.get(field) for field in fields])].append(key)
        for k, row in new.items():
            alike = [] if k in paired else waiting[repr([row.get(field) for field in fields])]
            if (at := next((j for j, key in enumerate(alike) if allows(key, k)), None)) is not None:
                paired[k] = alike.pop(at)
    return paired


class Update:
    """A project while an export is merged into it. The rows that it began with are never changed.

    `tables` has the rows of each table with codes, by code. `last` has those that the export's
    source gave when it was last read, and `read` gathers those that it gives now.
    """

    def __init__(self, base: Document, last: Rows, of_others: Rows) -> None:
        """Start from the `base` project. `of_others` has the rows that its other sources gave."""
        self.base, self.last, self.of_others = base, defaultdict(dict, last), of_others
        self.read: Rows = defaultdict(dict)
        self.tables: dict[str, dict[Any, Stored]] = {name: {} for name in _CODED}
        for name, rows in self.tables.items():
            for k, row in enumerate(base.get(name) or ()):
                is_sound = isinstance(row.get("id"), str) and row["id"] not in rows
                rows[row["id"] if is_sound else k] = row  # a mistaken row stays, under its place
        self._copies: Counter[str] = Counter()

    def free(self, wanted: str, *tables: str) -> str:
        """Return the wanted code, with a number added if one of these tables has it already."""
        code = wanted
        while any(code in self.tables[table] for table in tables):
            self._copies[wanted] += 1
            code = f"{wanted[:900]} ({self._copies[wanted] + 1})"
        return code

    def put(self, table: str, row: Stored, **facts: Any) -> None:
        """Merge a row of the export into its table. `facts` are only remembered with it."""
        code, known = row["id"], TABLES[table].by_name
        own, last = self.tables[table].get(code), self.last[table].get(code, {})
        last = {field: last[field] for field in last if field in known and field not in facts}
        self.tables[table][code] = row if own is None else merged(last, own, row)
        self.read[table][code] = {
            f: v for f, v in (row | facts).items() if f != "id" and v is not None
        }

    def document(self) -> Document:
        """Return the project with the tables as they now stand."""
        return self.base | {name: list(rows.values()) for name, rows in self.tables.items()}
