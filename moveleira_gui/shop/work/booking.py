"""Booking a work order's progress. The journal only grows, so nothing is ever lost.

Each function returns a new document, or raises an InputError and changes nothing.
"""

from __future__ import annotations

import datetime
import itertools
import secrets
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from moveleira_gui.i18n import _, number
from moveleira_gui.shop.errors import InputError
from moveleira_gui.shop.project.nouns import Document
from moveleira_gui.shop.work.entry import JournalEntry, Owner
from moveleira_gui.shop.work.ledger import ledger_of
from moveleira_gui.shop.work.lines import terms_of
from moveleira_gui.shop.work.receipts import timestamp
from moveleira_gui.shop.work.record import Record
from moveleira_gui.shop.work.settling import settle


def with_record(document: Document, record: Record) -> Document:
    """Return the document with this work order, and with a line code on each order it serves."""
    ledger, served = ledger_of(document), {order["line"] for order in record["orders"]}
    orders = [
        row | {"line": code} if code in served else row
        for code, row in zip(ledger.codes, document.get("orders") or (), strict=True)
    ]
    return settle(document | {"orders": orders, "work": [*(document.get("work") or ()), record]})


@dataclass(frozen=True)
class Booking:
    """A change in one work order's progress. Cycles count from 1."""

    code: str
    cut: frozenset[int] = frozenset()
    uncut: frozenset[int] = frozenset()
    cancelled: bool | None = None
    damaged: Mapping[tuple[Owner, str], int] = field(default_factory=dict)  # added, or taken back

    def __bool__(self) -> bool:
        return bool(self.cut or self.uncut or self.damaged) or self.cancelled is not None

    @property
    def undone(self) -> Booking:
        """Return the booking that reverses this one."""
        cancelled = None if self.cancelled is None else not self.cancelled
        mended = {key: -count for key, count in self.damaged.items()}
        return Booking(self.code, self.uncut, self.cut, cancelled, mended)


def cutting(entry: JournalEntry, cycles: Iterable[int]) -> Booking:
    """Return the booking that marks these cycles as cut, without those that are cut already."""
    new = _known(entry, cycles) - entry.cut.keys()
    if new and entry.is_cancelled:
        message = _(
            "Work order {code} was cancelled, so no more of it can be booked. "
            "Plan again to cut what its orders still lack."
        )
        raise InputError(message.format(code=entry.code))
    return Booking(entry.code, cut=frozenset(new))


def taking_back(document: Document, entry: JournalEntry, cycles: Iterable[int]) -> Booking:
    """Return the booking that marks these cycles as not cut after all.

    It is refused if another work order relies on an offcut that they left, or if pieces of theirs
    were reported damaged.
    """
    booking = Booking(entry.code, uncut=frozenset(_known(entry, cycles) & entry.cut.keys()))
    before, after = ledger_of(document), ledger_of(book(document, booking, entry.issued))
    left = after.entry(entry.code)
    for code in (code for code, made in entry.stock_moves.items() if made > left.stock_moves[code]):
        others = (other for other in before.entries if other is not entry)
        user = next((e for e in others if e.reserved[code] or e.stock_moves[code] < 0), None)
        if user and after.balances["stock"].get(code, 0) < after.reserved[code]:
            message = _(
                "Work order {user} uses offcut {offcut}, which came from this cycle. "
                "First take back that work order's cut cycles, if it has any, and cancel it."
            )
            raise InputError(message.format(user=user.code, offcut=code))
    if any(left.lost[key] < count for key, count in entry.lost.items()):
        raise InputError(_("Pieces of this cycle were reported damaged. Take that back first."))
    return booking


def cancelling(entry: JournalEntry) -> Booking:
    """Return the booking that cancels a work order, or an empty one if nothing is left to cancel.

    A work order with no cycles, which only drew products or parts from the stock, gives them back.
    """
    is_open = entry.state == "issued" or (entry.state == "done" and not entry.cycles)
    return Booking(entry.code, cancelled=True if is_open else None)


def damaging(entry: JournalEntry, totals: Mapping[tuple[Owner, str], int]) -> Booking:
    """Return the booking that brings a work order's damaged pieces to these totals.

    `totals` counts, by owner and part, all that was damaged so far and not only what is new.
    """
    for key, total in totals.items():
        if total > (cut := entry.sound[key] + entry.lost[key]):
            message = _(
                "Only {count} of {part} have been booked as cut. "
                "Report fewer as damaged, or book their cycles first."
            )
            raise InputError(message.format(count=number(cut), part=key[1]))
    changes = {key: total - entry.damaged[key] for key, total in totals.items()}
    return Booking(entry.code, damaged={key: count for key, count in changes.items() if count})


def book(document: Document, booking: Booking, at: datetime.datetime) -> Document:
    """Return the document with the booking added to its work order, and with its counts moved.

    A booking of cut cycles also notes the orders and part sizes that were edited since the issue,
    so that the journal knows what the pieces were cut for.
    """
    if not booking:
        return document
    ledger = ledger_of(document)
    entry = ledger.entry(booking.code)
    stored: dict[str, Any] = {
        "at": timestamp(at),
        "id": secrets.token_hex(4),
    }
    edited = _edited(document, entry) if booking.cut else {}
    facts = {
        "cut": _spans(booking.cut),
        "uncut": _spans(booking.uncut),
        "damaged": [[part, n, *owner] for (owner, part), n in booking.damaged.items()],
        "edited": edited,
        "sizes": _resized(document, entry, edited) if booking.cut else {},
    }
    stored |= {key: value for key, value in facts.items() if value}
    stored |= {} if booking.cancelled is None else {"cancelled": booking.cancelled}
    record = entry.record | {"bookings": [*entry.record["bookings"], stored]}
    work = [record if other is entry else other.record for other in ledger.entries]
    return settle(document | {"work": work})


def _edited(document: Document, entry: JournalEntry) -> dict[str, list[Any]]:
    """Return the terms of each order line edited since the issue, in the record's codes."""
    ledger, edited = ledger_of(document), {}
    own = {now: old for old, now in entry.codes["items"].items()}
    for index, order in enumerate(entry.record["orders"]):
        row, issued = ledger.rows.get(order["line"]), entry.issued_terms(index)
        terms = terms_of(row, ledger.catalogue) if row else ledger.lines[order["line"]].terms
        if terms and terms != issued:
            recipe = {own.get(part, part): each for part, each in terms.recipe.items()}
            edited[order["line"]] = [own.get(terms.item, terms.item), terms.quantity, recipe]
    return edited


def _resized(
    document: Document, entry: JournalEntry, edited: Mapping[str, Any]
) -> dict[str, list[int]]:
    """Return the present size of each part that the work order does not hold at that size."""
    shapes = ledger_of(document).shapes
    resized = {}
    for code in [*entry.sizes, *(part for terms in edited.values() for part in terms[2])]:
        shape = shapes.get(entry.renamed.get("items", {}).get(code, code))
        if shape and not (code in entry.sizes and shape.matches(entry.sizes[code])):
            resized[code] = [shape.length, shape.width]
    return resized


def _known(entry: JournalEntry, cycles: Iterable[int]) -> set[int]:
    """Return the cycles as a set, or raise an InputError if the work order lacks one of them."""
    known = set()
    for cycle in cycles:
        if not 1 <= cycle <= entry.cycles:
            message = _("Work order {code} has no cycle {cycle}: its last is {last}.")
            raise InputError(message.format(code=entry.code, cycle=cycle, last=entry.cycles))
        known.add(cycle)
    return known


def _spans(cycles: Iterable[int]) -> list[list[int]]:
    """Return the first and last cycle of each unbroken stretch: 1, 2, 3, 7 gives [1, 3], [7, 7]."""
    stretches = itertools.groupby(enumerate(sorted(cycles)), lambda pair: pair[1] - pair[0])
    listed = ([cycle for _place, cycle in stretch] for _gap, stretch in stretches)
    return [[stretch[0], stretch[-1]] for stretch in listed]
