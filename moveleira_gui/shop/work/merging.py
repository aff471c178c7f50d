"""Joining two versions of a project that grew from one. No booking of either is ever dropped."""

from __future__ import annotations

import contextlib
import json
from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple

from moveleira_gui.shop.errors import InputError
from moveleira_gui.shop.project.nouns import Document
from moveleira_gui.shop.project.schema import TABLES
from moveleira_gui.shop.work.entry import JournalEntry
from moveleira_gui.shop.work.ledger import ledger_of
from moveleira_gui.shop.work.migration import migrated
from moveleira_gui.shop.work.receipts import stored_receipts
from moveleira_gui.shop.work.record import Record
from moveleira_gui.shop.work.settling import settle
from moveleira_gui.shop.work.stocktaking import with_the_later_counts

_ABSENT = object()


class Merged(NamedTuple):
    """The document that joins two versions, and whether their edits clashed."""

    document: Document
    clashes: bool  # both changed the same value; the document has my side of it


def up_to_date(document: Document) -> Document:
    """Return the document migrated from older releases, with its bookings counted in its tables.

    A document with a damaged journal is returned as it is, since every reader reports the damage.
    """
    with contextlib.suppress(InputError):
        return settle(migrated(document))
    return document


def codes_of(document: Document) -> set[str]:
    """Return the codes of the document's work orders, and the ids of its receipts."""
    codes = {str(record.get("code")) for record in records_of(document)}
    return codes | {str(row.get("id")) for row in stored_receipts(document)}


def with_work_of(document: Document, other: Document) -> Document:
    """Return the document with the other's work orders, bookings and receipts added and counted.

    The other's come first, so windows that save in turn all see one order of bookings.
    """
    mine, theirs = records_of(document), records_of(other)
    if mine is not theirs and mine != theirs:
        own = {str(record.get("code")): record for record in mine}
        joined = [_joined(own.pop(str(record.get("code")), record), record) for record in theirs]
        document = document | {"work": joined + list(own.values())}
    mine, theirs = stored_receipts(document), stored_receipts(other)
    if theirs and mine != theirs:
        receipts = {str(row.get("id")): row for row in [*theirs, *mine]}
        document = document | {"receipts": list(receipts.values())}
    return up_to_date(document)


def only_booked(before: Document, after: Document) -> bool:
    """Return whether bookings, and the counts that they move, are all that tells the two apart."""
    work = records_of(after)
    if not (journal := _journal_of(after)) or len(work) != len(records_of(before)):
        return False
    return up_to_date(before | journal) == after


def _journal_of(document: Document) -> Document:
    return {key: document[key] for key in ("work", "receipts") if document.get(key)}


def tables_of(document: Document) -> Document:
    """Return the document without its work orders, which `merge` does not need of its base."""
    return {key: value for key, value in document.items() if key != "work"}


def merge(base: Document | None, mine: Document, theirs: Document) -> Merged:
    """Join each side's edits since `base`, value by value. With no base, any difference clashes."""
    if mine == theirs:
        return Merged(mine, False)
    mine = with_work_of(mine, theirs)
    if base is None:
        return Merged(mine, mine != with_work_of(theirs, mine))
    base, theirs = (up_to_date(side | _journal_of(mine)) for side in (base, theirs))
    with contextlib.suppress(InputError):
        mine, theirs = with_the_later_counts(base, mine, theirs)
    clashes: list[Any] = []
    merged = {}
    for key in dict.fromkeys([*mine, *theirs]):
        sides = [side.get(key, _ABSENT) for side in (base, mine, theirs)]
        if key in TABLES and sides[0] != sides[1] != sides[2] != sides[0]:
            rows = _merged([_keyed(side, key) for side in (base, mine, theirs)], clashes)
            merged[key] = list(rows.values())
        elif (value := _merged(sides, clashes)) is not _ABSENT:
            merged[key] = value
    return Merged(up_to_date(merged), bool(clashes))


def _merged(sides: Sequence[Any], clashes: list[Any]) -> Any:
    """Return the three-way merge of a base, my value and theirs.

    In a clash mine stays, and is noted.
    """
    base, mine, theirs = sides
    if theirs in (base, mine):
        return mine
    if mine == base:
        return theirs
    base = {} if base is _ABSENT else base
    if not all(isinstance(side, dict) for side in (base, mine, theirs)):
        clashes.append(mine)
        return mine
    merged = {
        key: _merged([side.get(key, _ABSENT) for side in (base, mine, theirs)], clashes)
        for key in [*mine, *theirs]
    }
    return {key: value for key, value in merged.items() if value is not _ABSENT}


def _keyed(document: Document, table: str) -> dict[Any, Any]:
    """Return a table's rows under keys that find the same row in another version."""
    rows = document.get(table) or []
    with contextlib.suppress(InputError):
        if table == "orders":
            return dict(ledger_of(document).rows)
        if table == "deliveries":
            return {line: row | {"line": line} for line, row in ledger_of(document).coded(table)}
    seen: Counter[str] = Counter()
    keyed = {}
    for row in rows:
        code = json.dumps(row.get("id", row.get("line")))
        seen[code] += 1
        keyed[code, seen[code]] = row
    return keyed


def records_of(document: Document) -> list[Record]:
    """Return the document's work orders as stored, or none if their list is misshapen."""
    work = document.get("work")
    is_sound = isinstance(work, list) and all(isinstance(record, dict) for record in work)
    return work if is_sound and work else []


def _joined(mine: Record, theirs: Record) -> Record:
    """Return one record with the bookings of both copies.

    A damaged copy gives way to a sound one.
    """
    if mine is theirs or mine == theirs:
        return mine
    sound = []
    for record in (theirs, mine):
        with contextlib.suppress(InputError):
            sound.append(JournalEntry(record, {}).record)
    bookings = {booking["id"]: booking for record in sound for booking in record["bookings"]}
    return sound[0] | {"bookings": list(bookings.values())} if sound else mine
