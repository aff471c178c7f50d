"""Counting the stock, by hand or from an export: what is there, and what is still to come.

An export of the stock is read with `with_counts` and `with_expected`, in either order and for one
moment. A lorry that has come is then inside the count and gone from the deliveries, whether or not
somebody also received it by hand. Reading the same export again changes no quantity.
"""

from __future__ import annotations

import datetime
import secrets
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence

from moveleira_gui.shop.project.nouns import Document
from moveleira_gui.shop.project.values import MOMENT, BadValue
from moveleira_gui.shop.work.entry import Row
from moveleira_gui.shop.work.ledger import ledger_of, stocktakings_of
from moveleira_gui.shop.work.receipts import timestamp
from moveleira_gui.shop.work.settling import settle

# The fields by which an export's delivery finds its row, from the surest match to the loosest.
_MATCHES = (("reference", "due"), ("reference",), ("due",), ())


def with_counts(
    document: Document,
    table: str,
    counts: Mapping[str, float],
    at: datetime.datetime,
    *,
    is_latest: bool = False,
) -> Document:
    """Return the document with so many of each stock or band, by code, there at this moment.

    `table` is "stock" or "bands", and must have the rows. What was cut or received before that
    moment is inside the count, even if it is booked or taken back later. What is dated after it
    moves the count, unless `is_latest` says that the count follows all that the document holds,
    whatever the clocks of other computers said.
    """
    if not counts:
        return document
    document, moment = settle(document), timestamp(at)
    held: defaultdict[str, set[str]] = defaultdict(set)
    for move in ledger_of(document).dated_moves():
        if move.space == table and (move.at == moment or (is_latest and move.at > moment)):
            held[move.code].add(move.id)
    moves = (document.get("settled") or {}).get(table, {})
    for code, count in counts.items():
        settled = [moves[code][0], 0] if code in moves else None  # a count ends any overdraft
        document = _with_count(
            document, table, code, count, [moment, 0, sorted(held[code])], settled
        )
    return settle(document)


def with_the_later_counts(
    base: Document, mine: Document, theirs: Document
) -> tuple[Document, Document]:
    """Return two versions of a project, both with the later count of each stock that both counted.

    Two counts of one stock do not clash, since the later one says what is there.
    """
    before, others = stocktakings_of(base), stocktakings_of(theirs)
    for table, counts in stocktakings_of(mine).items():
        for code, own in counts.items():
            old, other = before.get(table, {}).get(code), others.get(table, {}).get(code)
            if not other or own.at == other.at or (old and old.at in (own.at, other.at)):
                continue
            later = mine if own.at > other.at else theirs
            row = dict(ledger_of(later).coded(table)).get(code, {})
            counted = later["settled"]["counted"][table][code]
            facts = row.get("quantity"), counted, later["settled"].get(table, {}).get(code)
            mine, theirs = (_with_count(side, table, code, *facts) for side in (mine, theirs))
    return mine, theirs


def _with_count(
    document: Document, table: str, code: str, count: object, counted: object, settled: object
) -> Document:
    """Return the document with a row's count, its stocktaking and its settled moves replaced."""
    rows = [
        row | {"quantity": count} if row.get("id") == code and count is not None else row
        for row in document.get(table) or ()
    ]
    notes = dict(document.get("settled") or {})
    every = notes.get("counted", {})
    notes["counted"] = every | {table: every.get(table, {}) | {code: counted}}
    if table in notes:
        others = {key: value for key, value in notes[table].items() if key != code}
        notes[table] = others | ({code: settled} if settled else {})
    return document | {table: rows, "settled": notes}


def with_expected(
    document: Document, expected: Sequence[Row], stocks: Collection[str], at: datetime.datetime
) -> Document:
    """Return the document with these deliveries, and no others of these stocks, still to come.

    `expected` has rows as the table of deliveries holds them, with a whole `quantity`, as they
    stood at this moment. `stocks` has the codes of the stocks and bands that the export speaks for,
    with or without a delivery. What is no longer expected has come or was called off. It does not
    raise the stock, and nor does a receipt of it that somebody makes later.

    A delivery that is known keeps its line code, and its date too if the export's has passed and
    the project has a later one.
    """
    document, moment = settle(document), timestamp(at)
    ledger = ledger_of(document)
    known = {**ledger.passing_rows("deliveries"), **ledger.deliveries}
    awaited = {}  # at that moment, which later receipts had not reduced yet
    for line, balance in ledger.balances["deliveries"].items():
        later = sum(each.new for each in ledger.receipts.get(line, ()) if each.at > moment)
        if known[line].get("stock") in stocks and balance + later > 0:
            awaited[line] = balance + later
    rows, reported = dict(ledger.deliveries), dict[str, Row]()
    paired, new = _paired({line: known[line] for line in awaited}, expected)
    for line in awaited:
        row = paired.get(line, {})
        more = row.get("quantity", 0) - awaited[line]
        updated = known[line] | row | _later_date(known[line], row, at)
        updated["quantity"] = rows.get(line, {}).get("quantity", 0) + max(more, 0)
        if updated["quantity"] and (more or updated != known[line]):
            rows[line] = updated | {"line": line}
        if more < 0:
            after = max((r.end for r in ledger.receipts.get(line, ()) if r.at <= moment), default=0)
            copy = {"stock": updated["stock"], "line": line}
            facts = {"at": moment, "after": after, "quantity": -more, "delivery": copy}
            reported[secrets.token_hex(4)] = facts
    if (table := [*rows.values(), *new]) != (document.get("deliveries") or []):
        document = document | {"deliveries": table}
    if reported:
        notes = document.get("settled") or {}
        document = document | {
            "settled": notes | {"reported": notes.get("reported", {}) | reported}
        }
    return settle(document)


def _paired(known: Mapping[str, Row], expected: Sequence[Row]) -> tuple[dict[str, Row], list[Row]]:
    """Return the expected rows that are known deliveries, by line code, and those that are new."""
    paired, waiting = dict[str, Row](), list(expected)
    for fields in _MATCHES:
        unpaired = []
        for row in waiting:
            alike = (line for line, old in known.items() if _is_alike(old, row, fields))
            if line := next((line for line in alike if line not in paired), None):
                paired[line] = row
            else:
                unpaired.append(row)
        waiting = unpaired
    return paired, waiting


def _is_alike(old: Row, new: Row, fields: Sequence[str]) -> bool:
    """Return whether two rows agree in stock and in these fields, and name no two purchases."""
    references = {str(row["reference"]) for row in (old, new) if row.get("reference")}
    is_same = all(old.get(key) and old.get(key) == new.get(key) for key in ("stock", *fields))
    return is_same and len(references) < 2


def _later_date(old: Row, new: Row, at: datetime.datetime) -> Row:
    """Return the project's date for a delivery if the export still has one that has passed."""
    try:
        own, exported = (MOMENT.read(row.get("due")).toordinal() for row in (old, new))
    except BadValue:
        return {}
    return {"due": old["due"]} if exported < min(own, at.toordinal()) else {}
