"""What is open, reserved and in stock: one pure function of a project's orders and its journal.

It reads the document leniently, so that a mistyped cell never stops the saw from booking.
"""

from __future__ import annotations

import itertools
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import NamedTuple

from moveleira_gui.i18n import _
from moveleira_gui.shop.errors import InputError
from moveleira_gui.shop.plan.purchases import BAND_METRE
from moveleira_gui.shop.project.catalogue import TABLES_READ, Catalogue, Recipe, Shape
from moveleira_gui.shop.project.nouns import Document
from moveleira_gui.shop.project.values import COUNT, NUMBER, TEXT, BadValue
from moveleira_gui.shop.work.closed import kept_by_line
from moveleira_gui.shop.work.entry import Claim, JournalEntry, Move, Row
from moveleira_gui.shop.work.lines import OrderLine, line_codes
from moveleira_gui.shop.work.receipts import delivery_codes, read_receipts, standing
from moveleira_gui.shop.work.record import MISSHAPEN
from moveleira_gui.shop.work.sizes import of_present_sizes

# The tables that bookings and receipts move, with the column of each one's count.
COUNTED = {
    "stock": (("stock",), "quantity"),
    "items": (("parts", "products", "variants"), "initial_stock"),
    "bands": (("bands",), "quantity"),
    "deliveries": (("deliveries",), "quantity"),
}
_JOURNAL = ("work", "receipts", "renamed", "settled")
_READ = (*_JOURNAL, "orders", "closed", "stock", "bands", "deliveries", "variants", *TABLES_READ)


class Stocktaking(NamedTuple):
    """When a stock or an edge band was last counted. No move from before that changes it again."""

    at: str
    since: int  # the later moves that its table's count includes
    held: list[str]  # the bookings and receipts that it holds, though they are dated no earlier


class Ledger:
    """The sum of all work orders and receipts: each line's progress, and what is held or reserved.

    `moves` has the net change that the journal makes to each count: under "stock" for sheets and
    bars, "bands" for millimetres of edge band, "items" for products and parts, and "deliveries" for
    what is still to come of each. `reserved` has the sheets or bars that issued work has yet to
    cut, and `reserved_bands` their edge band. `coming` has the items that it has yet to put in
    stock, and `coming_offcuts` the offcuts. Get one from `ledger_of`.
    """

    def __init__(self, document: Document, known: Ledger | None = None) -> None:
        """Add up the document's journal, reusing what has not changed since the `known` ledger."""
        self.document = document
        self.is_settled = False  # whether the tables are known to hold every move
        if known and all(document.get(key) is known.document.get(key) for key in TABLES_READ):
            self.catalogue: Catalogue = known.catalogue
        else:  # without work orders no size is compared, and there may be thousands of parts
            self.catalogue = Catalogue(
                document if document.get("work") else document | {"parts": []}
            )
        self.recipes: Mapping[str, Recipe] = self.catalogue.recipes
        self.shapes: Mapping[str, Shape] = self.catalogue.shapes
        self.entries = _entries(document, self.shapes, known)
        before = known.entries if known and known.catalogue.asks_alike(self.catalogue) else []
        if [e.record["check"] for e in before] != [
            e.record["check"] for e in self.entries[: len(before)]
        ]:
            before = []
        self._start_from(known if before else None)
        touched: set[str] = set()
        for old, new in itertools.zip_longest(before, self.entries):
            if new is not old:
                touched |= self._exchange(old, new)
        rows = document.get("orders") or []
        is_as_closed = known and document.get("closed") is known.document.get("closed")
        self.closed: dict[str, int] = (
            known.closed if known and is_as_closed else kept_by_line(document)
        )
        if known and not is_as_closed:
            touched |= {code for code, _kept in self.closed.items() ^ known.closed.items()}
        if (
            known
            and before
            and is_as_closed
            and rows is known.document.get("orders")
            and _ties_hold(before, self.entries)
        ):
            self.codes: list[str] = known.codes  # of each row
            self.rows: dict[str, Row] = known.rows
        else:
            self.codes = line_codes(rows, self._claims, self.catalogue, self.closed)
            self.rows = dict(zip(self.codes, rows, strict=True))
            touched |= {c for c, line in self._lines.items() if line.row != self.rows.get(c)}
        self._count_lines(touched)
        self.moves = self._moves | {"items": of_present_sizes(self._moves["items"])}
        self._count_receipts()

    def _count_receipts(self) -> None:
        """Take what has come out of the deliveries, and put it in the stock."""
        try:
            self.every_receipt = read_receipts(self.document)
        except MISSHAPEN:
            raise _misshapen("receipts") from None
        self.receipts = standing(self.every_receipt)  # by line code
        self._received: list[Move] = []
        self.moves |= {
            space: self.moves[space].copy() for space in ("stock", "bands", "deliveries")
        }
        for each in itertools.chain.from_iterable(self.receipts.values()):
            self.moves["deliveries"][each.line] -= each.new
            if each.space:
                amount = each.new * (BAND_METRE if each.space == "bands" else 1)
                self.moves[each.space][each.stock] += amount
                self._received.append(Move(each.space, each.stock, amount, each.at, each.id))

    def _start_from(self, known: Ledger | None) -> None:
        self._moves: dict[str, Counter[str]] = {
            space: known._moves[space].copy() if known else Counter() for space in COUNTED
        }
        self.reserved: Counter[str] = known.reserved.copy() if known else Counter()
        self.reserved_bands: Counter[str] = known.reserved_bands.copy() if known else Counter()
        self.coming: Counter[str] = known.coming.copy() if known else Counter()
        self.coming_offcuts: Counter[str] = known.coming_offcuts.copy() if known else Counter()
        self._claims: dict[str, list[Claim]] = dict(known._claims) if known else {}
        self._lines: dict[str, OrderLine] = dict(known._lines) if known else {}

    def _exchange(self, old: JournalEntry | None, new: JournalEntry) -> set[str]:
        """Swap a work order's old entry for its new one in the sums, and return its line codes."""
        for entry, count in ((old, Counter.subtract), (new, Counter.update)):
            if entry:
                count(self._moves["stock"], entry.stock_moves)
                count(self._moves["items"], entry.item_moves)
                count(self._moves["bands"], entry.band_moves)
                if entry.state == "issued":
                    count(self.reserved, entry.reserved)
                    count(self.reserved_bands, entry.reserved_bands)
                    count(self.coming, entry.coming)
                    count(self.coming_offcuts, entry.coming_offcuts)
        for code, claim in new.claims.items():
            claims = [claim if c.code == new.code else c for c in self._claims.get(code, ())]
            self._claims[code] = claims if old else [*claims, claim]
        return set(new.claims)

    def _count_lines(self, codes: set[str]) -> None:
        """Work out these order lines again, and move their spare pieces in the sums."""
        for code in (code for code in self._claims if code in codes):
            old, new = (
                self._lines.get(code),
                OrderLine(
                    self.rows.get(code),
                    self._claims[code],
                    self.catalogue,
                    self.closed.get(code, 0),
                ),
            )
            self._lines[code] = new
            for line, count in ((old, Counter.subtract), (new, Counter.update)):
                if line and (line.spare or line.out):
                    count(self._moves["items"], line.spare)
                    count(self.coming, line.coming)

    def entry(self, code: str) -> JournalEntry:
        """Return the work order with this code, as a user types it, or raise an InputError."""
        wanted = code.strip().upper()
        for entry in self.entries:
            if entry.code == wanted:
                return entry
        message = _("The project has no work order “{code}”.").format(code=code[:40])
        if out := [entry.code for entry in self.entries if entry.state == "issued"]:
            message += " " + _("At the saw now: {codes}.").format(codes=", ".join(out[-10:]))
        raise InputError(message)

    @cached_property
    def balances(self) -> dict[str, dict[str, int]]:
        """Return the physical count of each counted stock, band, product, part and delivery.

        A balance is below zero (overdrawn) if more was booked than had been counted.

        A table's count already holds the moves that `settled` lists for it, so only the rest are
        added, and of those only the ones since it was last counted. A count above zero is the
        user's own word, and ends any overdraft.
        """
        balances: dict[str, dict[str, int]] = {}
        for space in COUNTED:
            counts: dict[str, int | None] = dict.fromkeys(self.passing_rows(space), 0)
            for table in COUNTED[space][0]:
                counts |= {code: _count(row, space) for code, row in self.coded(table)}
            settled, unsettled = settled_of(self.document, space), self.unsettled(space)
            balances[space] = {
                code: (count or -settled.get(code, (0, 0))[1]) + unsettled.get(code, 0)
                for code, count in counts.items()
                if count is not None
            }
        return balances

    def unsettled(self, space: str) -> dict[str, int]:
        """Return the moves that the tables' counts do not include yet, where there are any."""
        settled, moves = settled_of(self.document, space), self.moves[space]
        left = {code: moves[code] - settled.get(code, (0, 0))[0] for code in moves.keys() | settled}
        for code, counted in self.stocktakings.get(space, {}).items():
            left[code] = self.since_counted[space, code] - counted.since
        return {code: amount for code, amount in left.items() if amount}

    @cached_property
    def stocktakings(self) -> dict[str, dict[str, Stocktaking]]:
        return stocktakings_of(self.document)

    @cached_property
    def since_counted(self) -> Counter[tuple[str, str]]:
        """Return the sum of the moves that follow each stocktaking, by space and code."""
        since: Counter[tuple[str, str]] = Counter()
        for move in self.dated_moves() if self.stocktakings else ():
            counted = self.stocktakings.get(move.space, {}).get(move.code)
            if counted and move.at >= counted.at and move.id not in counted.held:
                since[move.space, move.code] += move.amount
        return since

    def dated_moves(self) -> Iterator[Move]:
        """Yield what each booking and receipt has done to the sheets, bars and edge bands."""
        return itertools.chain(self._received, *(entry.dated_moves for entry in self.entries))

    def coded(self, table: str) -> list[tuple[str, Row]]:
        """Return the rows of a counted table, each with the code under which it is counted."""
        if table == "deliveries":
            return list(self.deliveries.items())
        return [(str(row.get("id")), row) for row in self.document.get(table) or ()]

    @cached_property
    def deliveries(self) -> dict[str, Row]:
        """Return the rows of the deliveries by their line codes, in the table's order."""
        rows = self.document.get("deliveries") or []
        codes = delivery_codes(rows, settled_of(self.document, "deliveries"))
        return dict(zip(codes, rows, strict=True))

    def passing_rows(self, space: str) -> Mapping[str, Row]:
        """Return the rows that the journal adds to a table and removes.

        They are offcuts, deliveries, and the stocks of variants and of matched sets.
        Each is in its table only while its count is above zero.
        """
        if space == "items":
            moved = [*self.moves[space], *settled_of(self.document, space)]
            return {code: {"id": code} for code in moved if self.catalogue.has_no_row(code)}
        if space != "deliveries":
            return self.offcut_rows if space == "stock" else {}
        by_hand_last = sorted(self.every_receipt, key=lambda receipt: bool(receipt.space))
        return {
            receipt.line: receipt.delivery for receipt in by_hand_last
        }  # an export keeps no row

    @cached_property
    def offcut_rows(self) -> dict[str, Row]:
        rows: dict[str, Row] = {}
        for entry in self.entries:
            rows |= entry.offcut_rows
        return rows

    def free(self, stock: str) -> int | None:
        """Return how much of a stock no work order has reserved, or None if it is not counted.

        The result is below zero if some must be bought.
        """
        held = self.balances["stock"].get(stock)
        return None if held is None else max(held, 0) - self.reserved[stock]

    def free_band(self, band: str) -> int | None:
        """Return the millimetres of an edge band that are free, as `free` does for a stock."""
        held = self.balances["bands"].get(band)
        return None if held is None else max(held, 0) - self.reserved_bands[band]

    def expected(self, item: str) -> int:
        """Return how many of a product or part will be in stock once all issued work is cut."""
        return self.balances["items"].get(item, 0) + self.coming[item]

    @cached_property
    def lines(self) -> dict[str, OrderLine]:
        """Return the progress of each order that a work order serves, by its line code.

        An order may have drawn on spare pieces that were then taken back, or never cut. The last
        orders to draw on them are open again.
        """
        short = +Counter({item: -self.expected(item) for item in self.balances["items"]})
        lines = dict(self._lines) if short else self._lines
        unbacked: defaultdict[str, Counter[str]] = defaultdict(Counter)
        for entry in reversed(self.entries) if short else ():
            for code, claim in entry.claims.items():
                for item, count in (claim.drawn & short).items():
                    short[item] -= count
                    recipe = self.recipes.get(item, {item: 1})
                    unbacked[code].update({part: each * count for part, each in recipe.items()})
        for code, pieces in unbacked.items():
            lines[code] = OrderLine(
                lines[code].row,
                lines[code].claims,
                self.catalogue,
                self.closed.get(code, 0),
                pieces,
            )
        return lines

    @cached_property
    def covered_rows(self) -> frozenset[int]:
        """Return the rows of the orders with nothing left to plan."""
        return frozenset(k for k, line in self._row_lines if not line.open)

    @cached_property
    def complete_rows(self) -> frozenset[int]:
        return frozenset(k for k, line in self._row_lines if line.is_complete)

    @cached_property
    def _row_lines(self) -> list[tuple[int, OrderLine]]:
        """Return each served order's row number and progress.

        A row that holds a mistake is left out, for validation to point at.
        """
        lines = ((k, self.lines.get(code)) for k, code in enumerate(self.codes))
        return [(k, line) for k, line in lines if line and line.is_read]


_last: list[Ledger] = []


def ledger_of(document: Document) -> Ledger:
    """Return the document's ledger, reusing the last one as far as it still holds.

    No edit changes a document in place, so a table that is the same object has not changed.
    """
    known = _last[0] if _last else None
    if not has_journal(document):
        return Ledger(document)
    if not known or any(document.get(key) is not known.document.get(key) for key in _READ):
        known = Ledger(document, known)
        _last[:] = [known]
    return known


def has_journal(document: Document) -> bool:
    """Return whether the document has a work order, or a delivery that has come."""
    settled = document.get("settled")
    is_reported = isinstance(settled, dict) and settled.get("reported")
    return bool(document.get("work") or document.get("receipts") or is_reported)


def stocktakings_of(document: Document) -> dict[str, dict[str, Stocktaking]]:
    """Return the last stocktaking of each stock and edge band that has had one, by space."""
    try:
        return {
            space: {
                code: Stocktaking(TEXT.read(at), int(since), list(held))
                for code, (at, since, held) in stored.items()
            }
            for space, stored in (document.get("settled") or {}).get("counted", {}).items()
        }
    except MISSHAPEN:
        raise _misshapen("settled") from None


def settled_of(document: Document, space: str) -> Mapping[str, tuple[int, int]]:
    """Return two numbers for each code: the moves already settled, and the overdraft.

    The table's count includes the settled moves. The overdraft is how far below zero they would
    have taken it. `space` is a key of `COUNTED`.
    """
    try:
        stored = (document.get("settled") or {}).get(space, {})
        return {code: (int(moved), int(over)) for code, (moved, over) in stored.items()}
    except (AttributeError, TypeError, ValueError):
        raise _misshapen("settled") from None


def _entries(
    document: Document, shapes: Mapping[str, Shape], known: Ledger | None
) -> list[JournalEntry]:
    """Return an entry for each record, reusing those of the `known` ledger that still hold."""
    records, renamed = document.get("work") or [], document.get("renamed") or {}
    if not isinstance(records, list) or not isinstance(renamed, dict):
        raise _misshapen("renamed" if isinstance(records, list) else "work")
    old = {entry.code: entry for entry in known.entries} if known else {}
    before = known.shapes if known else shapes
    named = () if before is shapes else {*shapes, *before}
    resized = {part for part in named if shapes.get(part) != before.get(part)}
    entries = []
    for record in records:
        code = str(record.get("code")) if isinstance(record, dict) else ""
        entry, names = old.get(code), renamed.get(code, {})
        if (
            entry
            and (entry.record is record or entry.record == record)
            and entry.renamed == names
            and not (resized and resized.intersection(entry.codes["items"].values()))
        ):
            entries.append(entry)
        else:
            entries.append(JournalEntry(record, names, shapes))
        if entry and entries[-1] is not entry:
            entries[-1].follow(entry)
    if len({entry.code for entry in entries}) < len(entries):
        raise _misshapen("work")
    return entries


def _ties_hold(before: list[JournalEntry], after: list[JournalEntry]) -> bool:
    """Return whether the rows keep their line codes: no line is new, or has another item."""
    return len(before) == len(after) and all(
        old.claims[code].terms.item == claim.terms.item
        for old, new in zip(before, after, strict=True)
        if new is not old
        for code, claim in new.claims.items()
    )


def _misshapen(key: str) -> InputError:
    message = _("The field “{name}” is damaged. Restore an earlier version of the project.")
    return InputError(message.format(name=key))


def _count(row: Row, space: str) -> int | None:
    """Return the count in a row's cell, or None if it is not counted or is mistyped.

    An empty cell means no products or parts, one offcut, or sheets or band that are not counted.
    """
    stored = row.get(COUNTED[space][1])
    if stored in (None, ""):
        return 0 if space == "items" else 1 if row.get("offcut") is True else None
    try:
        return round(NUMBER.read(stored) * BAND_METRE if space == "bands" else COUNT.read(stored))
    except BadValue:
        return None
