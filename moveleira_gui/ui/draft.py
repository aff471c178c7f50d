"""The project as the user is editing it: a document that may hold mistakes, and its undo stack."""

from __future__ import annotations

import datetime
from collections import defaultdict
from collections.abc import Collection
from dataclasses import replace
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from moveleira_gui.clock import present
from moveleira_gui.files.defaults import new_document
from moveleira_gui.i18n import _
from moveleira_gui.shop.errors import InputError, Problem
from moveleira_gui.shop.project.demand import part_demand, uncuttable
from moveleira_gui.shop.project.nouns import Document, Project
from moveleira_gui.shop.project.schema import ORDERS, SETTINGS
from moveleira_gui.shop.work.booking import Booking, book
from moveleira_gui.shop.work.entry import Row
from moveleira_gui.shop.work.issuing import issue
from moveleira_gui.shop.work.ledger import Ledger, ledger_of
from moveleira_gui.shop.work.merging import merge, up_to_date
from moveleira_gui.shop.work.open_work import read_open
from moveleira_gui.shop.work.receipts import Receipt
from moveleira_gui.shop.work.receiving import recorded, same_lorry, taking_back
from moveleira_gui.shop.work.record import Record

DAY_WATCH_MS = 30_000
PAUSE_MS = 150
UNDO_STEPS = 500


class Draft(QObject):
    """The document that is being edited, with its undo stack, its problems and its ledger.

    No edit changes a document or a row in place, so an undo step is two references.
    """

    changed = Signal()
    checked = Signal()  # follows `changed` once the user pauses, for work that takes time
    opened = Signal()
    booked = Signal()  # follows `changed` when this window has booked, issued or received
    modified_changed = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.document: Document = new_document()
        self.saved: Document | None = self.document  # what the file holds, if that is known
        self.path: Path | None = None
        self.undo_stack = QUndoStack(self)
        self.undo_stack.setUndoLimit(UNDO_STEPS)
        self._verdict: tuple[Project | None, list[Problem]] | None = None
        self._ledger: Ledger | None = None
        self._pause = QTimer(self, singleShot=True, interval=PAUSE_MS)
        self._pause.timeout.connect(self.checked)
        self._day, midnight = present().date(), QTimer(self, interval=DAY_WATCH_MS)
        midnight.timeout.connect(self.follow_the_day)
        midnight.start()

    def reset(self, document: Document, path: Path | None = None) -> None:
        """Start on another project, with nothing to undo."""
        self.path = path
        self.undo_stack.clear()
        self.take(up_to_date(document))
        self.opened.emit()
        self.mark_saved(self.document)

    @property
    def modified(self) -> bool:
        return self.document != self.saved

    def mark_saved(self, document: Document | None) -> None:
        self.saved = document
        self.modified_changed.emit()

    @property
    def ledger(self) -> Ledger:
        """Return the ledger, which derives progress and stock from the journal of work orders.

        A damaged journal counts as empty here; `problems` reports it, and stops all planning.
        """
        if self._ledger is None:
            try:
                self._ledger = ledger_of(self.document)
            except InputError:
                self._ledger = ledger_of({"orders": self.rows("orders")})
        return self._ledger

    def issue(self, record: Record) -> None:
        self.undo_stack.push(Issuing(self, record))

    def book(self, booking: Booking, text: str, at: datetime.datetime | None = None) -> None:
        """Make the booking as one step to undo. It is dated now, unless it is made late."""
        if booking:
            self.undo_stack.push(_Booked(self, booking, text, at))

    def receive(self, row: Row) -> None:
        """Record a row of `receipt_of` as one step to undo."""
        self.undo_stack.push(_Received(self, _("Receive a delivery"), [row], []))

    def take_back(self, receipt: Receipt) -> None:
        """Take back a receipt, with any that others made of the same lorry, as one step to undo."""
        ids = same_lorry(self.ledger, receipt)
        self.undo_stack.push(_Received(self, _("Take back a receipt"), [], ids))

    def rows(self, table: str) -> list[dict[str, Any]]:
        return self.document.get(table) or []

    def setting(self, section: str, field: str) -> Any:
        return SETTINGS[section].by_name[field].get(self.document.get(section) or {})

    def set_setting(self, section: str, field: str, value: Any) -> None:
        known = SETTINGS[section].by_name[field]
        settings = dict(self.document.get(section) or {})
        known.put(settings, value)
        self.change(_(known.label), **{section: settings or None})

    def set_orders(self, lines: Collection[str], field: str, value: Any, text: str) -> None:
        """Give the order lines with these codes one value in one undo step; None removes it."""
        rows = list(self.rows("orders"))
        for k in (k for k, code in enumerate(self.ledger.codes) if code in lines):
            rows[k] = dict(rows[k])
            ORDERS.by_name[field].put(rows[k], value)
        self.change(text, orders=rows)

    def change(self, text: str, /, **sections: Any) -> None:
        """Replace top-level keys in one undo step; None removes a key."""
        merged = self.document | sections
        self.replace({key: value for key, value in merged.items() if value is not None}, text)

    def replace(self, document: Document, text: str) -> None:
        if document != self.document:
            self.undo_stack.push(_Edit(self, up_to_date(document), text))

    def take(self, document: Document) -> None:
        """Hold this document, without telling the undo stack."""
        self.document, self._ledger = document, None
        self.recheck()
        self.changed.emit()

    def follow_the_day(self) -> None:
        """Look at the project again if the date has changed, as in a window left open all night."""
        if self._day != present().date():
            self._day = present().date()
            self.take(self.document)

    def recheck(self) -> None:
        """Forget the problems found so far, which are worded in the language then in use."""
        self._verdict = None
        self._pause.start()

    @property
    def problems(self) -> list[Problem]:
        """Return the wrong values or, when there are none, the ordered parts that fit no stock."""
        return self._check()[1]

    @property
    def valid(self) -> Project | None:
        return self._check()[0]

    def project(self) -> Project:
        """Return the project of what is left to plan as of now, or raise an InputError."""
        self._verdict = None
        if self.valid is None:
            raise InputError.listing(self.problems)
        return self.valid

    def _check(self) -> tuple[Project | None, list[Problem]]:
        if self._verdict is None:
            try:
                project = read_open(self.document, present())
                self._verdict = project, uncuttable(project, part_demand(project))
            except InputError as error:
                self._verdict = None, list(error.problems) or [Problem(str(error))]
        return self._verdict


class _Edit(QUndoCommand):
    """An edit that can be undone. Bookings, and what others have saved since, survive the undo."""

    def __init__(self, draft: Draft, after: Document, text: str) -> None:
        super().__init__(text)
        self._draft, self._before, self._after = draft, draft.document, after

    def redo(self) -> None:
        self._move(self._before, self._after)

    def undo(self) -> None:
        self._move(self._after, self._before)

    def _move(self, old: Document, new: Document) -> None:
        now = self._draft.document
        self._draft.take(new if now is old else merge(old, new, now).document)


class _Received(QUndoCommand):
    """Receipts that are made or taken back. Each step adds to the journal, as a booking's does."""

    def __init__(self, draft: Draft, text: str, to_make: list[Row], standing: list[str]) -> None:
        super().__init__(text)
        self._draft, self._to_make, self._standing = draft, to_make, standing

    def redo(self) -> None:
        """Make the receipts that are to be made, or else take back those that stand."""
        document, to_make, standing = self._draft.document, self._to_make, self._standing
        rows = [row for row in document.get("receipts", ()) if row["id"] in standing]
        self._to_make = [{key: row[key] for key in row if key != "id"} for row in rows]
        for row in to_make or [taking_back(standing, present())]:
            document = recorded(document, row)
        self._standing = [row["id"] for row in document["receipts"][-len(to_make) :] if to_make]
        self._draft.take(document)
        self._draft.booked.emit()

    def undo(self) -> None:
        self.redo()


class _Booked(QUndoCommand):
    """A booking that is undone by booking its opposite, since others may have seen it already.

    A cycle that comes back keeps its time, which tells whether a count of the stock includes it.
    """

    def __init__(
        self, draft: Draft, booking: Booking, text: str, at: datetime.datetime | None = None
    ) -> None:
        super().__init__(text)
        self._draft, self.booking, self._at = draft, booking, at or present()
        self._taken_back: defaultdict[str, set[int]] = defaultdict(set)  # by when they were cut
        for cycle in booking.uncut:
            self._taken_back[draft.ledger.entry(booking.code).cut[cycle]].add(cycle)

    def redo(self) -> None:
        self._take(book(self._draft.document, self.booking, self._at))

    def undo(self) -> None:
        undone = replace(self.booking.undone, cut=frozenset())
        document = book(self._draft.document, undone, present())
        for at, cycles in self._taken_back.items():
            again = Booking(undone.code, frozenset(cycles))
            document = book(document, again, datetime.datetime.fromisoformat(at))
        self._take(document)

    def _take(self, document: Document) -> None:
        self._draft.take(document)
        self._draft.booked.emit()


class Issuing(_Booked):
    """The undo step that issues a work order.

    Its paper may be at the saw, so an undo cancels the work order and keeps its code known.
    """

    def __init__(self, draft: Draft, record: Record) -> None:
        text = _("Issue work order {code}").format(code=record["code"])
        super().__init__(draft, Booking(record["code"], cancelled=False), text)
        self._record: Record | None = record

    def redo(self) -> None:
        if self._record is None:
            return super().redo()
        record, self._record = self._record, None
        return self._take(issue(self._draft.document, record))
