"""What is open, reserved and in stock: one pure function of a project's orders and its journal.

It reads the document leniently, so that a mistyped cell never stops the saw from booking.
"""

from __future__ import annotations

import itertools
from collections import Counter, defaultdict
from collections.abc import Mapping
from functools import cached_property

from moveleira_gui.i18n import _
from moveleira_gui.shop.errors import InputError
from moveleira_gui.shop.project.catalogue import TABLES_READ, Catalogue, Recipe, Shape
from moveleira_gui.shop.project.nouns import Document
from moveleira_gui.shop.project.values import COUNT, BadValue
from moveleira_gui.shop.work.entry import Claim, JournalEntry, Row
from moveleira_gui.shop.work.lines import OrderLine, line_codes
from moveleira_gui.shop.work.sizes import of_present_sizes

# The tables that bookings move, with the column of each one's count.
COUNTED = {"stock": (("stock",), "quantity"), "items": (("parts", "products"), "initial_stock")}
_READ = ("work", "renamed", "orders", "stock", "settled", *TABLES_READ)


class Ledger:
    """The sum of all work orders: each order line's progress, and the stock held and reserved.

    `moves` has the net change that the journal makes to each count, under "stock" for sheets and
    bars and under "items" for products and parts. `reserved` has the sheets or bars that issued
    work has yet to cut, and `coming` the items that it has yet to put in stock. Get one from
    `ledger_of`.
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
        before = known.entries if known and known.recipes == self.recipes else []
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
        if (
            known
            and before
            and rows is known.document.get("orders")
            and _ties_hold(before, self.entries)
        ):
            self.codes: list[str] = known.codes  # of each row
            self.rows: dict[str, Row] = known.rows
        else:
            self.codes = line_codes(rows, self._claims)
            self.rows = dict(zip(self.codes, rows, strict=True))
            touched |= {c for c, line in self._lines.items() if line.row != self.rows.get(c)}
        self._count_lines(touched)
        self.moves = self._moves | {"items": of_present_sizes(self._moves["items"])}

    def _start_from(self, known: Ledger | None) -> None:
        self._moves: dict[str, Counter[str]] = {
            space: known._moves[space].copy() if known else Counter() for space in COUNTED
        }
        self.reserved: Counter[str] = known.reserved.copy() if known else Counter()
        self.coming: Counter[str] = known.coming.copy() if known else Counter()
        self._claims: dict[str, list[Claim]] = dict(known._claims) if known else {}
        self._lines: dict[str, OrderLine] = dict(known._lines) if known else {}

    def _exchange(self, old: JournalEntry | None, new: JournalEntry) -> set[str]:
        """Swap a work order's old entry for its new one in the sums, and return its line codes."""
        for entry, count in ((old, Counter.subtract), (new, Counter.update)):
            if entry:
                count(self._moves["stock"], entry.stock_moves)
                count(self._moves["items"], entry.item_moves)
                if entry.state == "issued":
                    count(self.reserved, entry.reserved)
                    count(self.coming, entry.coming)
        for code, claim in new.claims.items():
            claims = [claim if c.code == new.code else c for c in self._claims.get(code, ())]
            self._claims[code] = claims if old else [*claims, claim]
        return set(new.claims)

    def _count_lines(self, codes: set[str]) -> None:
        """Work out these order lines again, and move their spare pieces in the sums."""
        for code in (code for code in self._claims if code in codes):
            old, new = (
                self._lines.get(code),
                OrderLine(self.rows.get(code), self._claims[code], self.recipes),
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
        """Return the physical count of each counted stock, product and part.

        A balance is below zero (overdrawn) if more was booked than had been counted.

        A table's count already holds the moves that `settled` lists for it, so only the rest are
        added. A count above zero is the user's own word, and ends any overdraft.
        """
        balances: dict[str, dict[str, int]] = {}
        for space, (tables, column) in COUNTED.items():
            rows = [row for table in tables for row in self.document.get(table) or ()]
            counts = {str(row.get("id")): _count(row, column) for row in rows}
            settled, moves = settled_of(self.document, space), self.moves[space]
            if space == "stock":  # an offcut has no row before it is cut, or once it is used up
                counts = dict.fromkeys(self.offcut_rows, 0) | counts
            balances[space] = {}
            for code, count in counts.items():
                if count is not None:
                    included, overdrawn = settled.get(code, (0, 0))
                    balances[space][code] = (count or -overdrawn) + moves[code] - included
        return balances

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
            lines[code] = OrderLine(lines[code].row, lines[code].claims, self.recipes, pieces)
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
    if not document.get("work"):
        return Ledger(document)
    if not known or any(document.get(key) is not known.document.get(key) for key in _READ):
        known = Ledger(document, known)
        _last[:] = [known]
    return known


def settled_of(document: Document, space: str) -> Mapping[str, tuple[int, int]]:
    """Return two numbers for each code: the moves already settled, and the overdraft.

    The table's count includes the settled moves. The overdraft is how far below zero they would
    have taken it. `space` is "stock" or "items".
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
    resized = {part for part, _shape in shapes.items() ^ known.shapes.items()} if known else set()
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


def _count(row: Row, column: str) -> int | None:
    """Return the count in a row's cell, or None if it is not counted or is mistyped.

    An empty cell means no products or parts, one offcut, or sheets that are not counted.
    """
    if row.get(column) in (None, ""):
        return 0 if column == "initial_stock" else 1 if row.get("offcut") is True else None
    try:
        return int(COUNT.read(row[column]))
    except BadValue:
        return None
