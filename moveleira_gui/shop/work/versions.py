"""Telling a project's older copies from other projects, and joining such a copy to the latest."""

from __future__ import annotations

from collections.abc import Collection
from typing import NamedTuple

from moveleira_gui.shop.project.nouns import Document
from moveleira_gui.shop.work.ledger import ledger_of
from moveleira_gui.shop.work.merging import merge, records_of, tables_of
from moveleira_gui.shop.work.receipts import stored_receipts
from moveleira_gui.shop.work.record import Record

VERSIONS_KEPT = 30

# A work order's code and the id of one of its bookings. An empty id stands for its issue, and
# an empty code goes with the id of a receipt.
JournalEvent = tuple[str, str]


def events_of(document: Document) -> frozenset[JournalEvent]:
    """Return every issue, booking and receipt in the document. A later version never has fewer."""
    events = {("", str(row.get("id"))) for row in stored_receipts(document)}
    for record in records_of(document):
        code, bookings = str(record.get("code")), record.get("bookings")
        events.add((code, ""))
        events.update((code, str(booking.get("id"))) for booking in _listed(bookings))
    return frozenset(events)


def without_events(document: Document, events: Collection[JournalEvent]) -> list[Record]:
    """Return the document's work orders as they were before these issues and bookings."""
    work = []
    for record in records_of(document):
        code, bookings = str(record.get("code")), record.get("bookings")
        if (code, "") not in events:
            earlier = [b for b in _listed(bookings) if (code, str(b.get("id"))) not in events]
            work.append(record | {"bookings": earlier})
    return work


def is_same_project(known: Document, other: Document) -> bool:
    """Return whether the known project's work orders belong in the other document.

    They do if the two share a work order. A copy from before the first issue has none to share,
    so it must have the project's name, and the orders of that first work order as they were issued.
    """
    mine, theirs = records_of(known), records_of(other)
    if not mine:
        return _takes_the_receipts(known, other)
    if theirs:
        checksums = {str(record.get("check")) for record in theirs}
        return any(str(record.get("check")) in checksums for record in mine)
    served, rows = _listed(mine[0].get("orders")), ledger_of({"orders": other.get("orders")}).rows
    if not served or known.get("name") != other.get("name"):
        return False
    return all(
        rows.get(str(order.get("line")), {}).get("quantity") == order.get("quantity")
        for order in served
    )


def _takes_the_receipts(known: Document, other: Document) -> bool:
    """Return whether the receipts of a project with no work orders belong in the other document.

    They do if the two share one, or if the other has the project's name and lists the stock of
    the first.
    """
    if not (receipts := stored_receipts(known)) or events_of(known) & events_of(other):
        return True
    first = receipts[0].get("delivery")
    stock = first.get("stock") if isinstance(first, dict) else None
    rows = (row for table in ("stock", "bands") for row in other.get(table) or ())
    return known.get("name") == other.get("name") and any(row.get("id") == stock for row in rows)


def _listed(stored: object) -> list[Record]:
    """Return the rows of a list in a record, which may be damaged."""
    return [row for row in stored if isinstance(row, dict)] if isinstance(stored, list) else []


class _Version(NamedTuple):
    added: frozenset[JournalEvent]  # since the version before it
    tables: Document


class Versions:
    """The recent versions of one file that brought an issue or a booking, oldest first."""

    def __init__(self) -> None:
        self.events: frozenset[JournalEvent] = frozenset()  # of all of them
        self._kept: list[_Version] = []

    def note(self, document: Document) -> None:
        """Remember a version of the file, if it is the first or brings a new issue or booking."""
        added = events_of(document) - self.events
        if added or not self._kept:
            self.events |= added
            self._kept.append(_Version(added, tables_of(document)))
        if len(self._kept) > VERSIONS_KEPT:
            first, second = self._kept[:2]
            self._kept[:2] = [_Version(first.added | second.added, second.tables)]

    def restored(self, latest: Document, older: Document) -> Document:
        """Return the latest version, with whatever was edited or booked on an older copy since.

        The copy's bookings show which version it grew from. If it is older than all that are
        known, its edits cannot be told from its age, and only its bookings are taken.
        """
        events, ancestor = events_of(older), older
        for version in self._kept:
            if not version.added <= events:
                break
            ancestor = version.tables
        return merge(ancestor, latest, older).document
