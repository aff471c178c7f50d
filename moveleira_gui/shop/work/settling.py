"""Writing the journal's moves into the tables, so that a count is what is physically there.

The document's `settled` field notes the moves that each count already includes. So settling twice
changes nothing, and a count that the user types is moved only by later bookings. It
also notes when each stock was last counted (`counted`), and the deliveries that an export showed
to have come (`reported`). Those two belong to edits, and are undone with them.
"""

from __future__ import annotations

from collections.abc import Mapping

from moveleira_gui.i18n import _, ngettext, number
from moveleira_gui.shop.errors import InputError
from moveleira_gui.shop.plan.purchases import BAND_METRE
from moveleira_gui.shop.project.nouns import Document
from moveleira_gui.shop.project.schema import format_of
from moveleira_gui.shop.project.values import MAX_QUANTITY
from moveleira_gui.shop.work.entry import Row
from moveleira_gui.shop.work.ledger import (
    COUNTED,
    Ledger,
    has_journal,
    ledger_of,
    settled_of,
    stocktakings_of,
)
from moveleira_gui.shop.work.record import Record

_SPACES = {"parts": "items", "products": "items"}
_SPACES |= {table: table for table in ("stock", "bands", "materials")}
_ALWAYS_NOTED = ("stock", "items")  # their absence from `settled` shows that it was dropped


def settle(document: Document) -> Document:
    """Return the document with every booking, and every order made smaller, counted in its tables.

    It is the same document if there is nothing new to count.
    """
    return _settled(document) if has_journal(document) else document


def without_work(document: Document, kept: list[Record]) -> Document:
    """Return the document with only these work orders, and the others taken out of its tables.

    What they took is given back even if the stock has been counted since.
    """
    if len(kept) == len(document.get("work") or ()):
        return document
    document = settle(document)
    settled = {key: value for key, value in document["settled"].items() if key != "counted"}
    return _settled(document | {"work": kept, "settled": settled})


def with_settled(stored: Document) -> Document:
    """Return a file's document with `settled` put back, if another program has dropped it.

    A file's counts are what is physically there, so they already include all of its bookings.
    """
    settled = stored.get("settled") or {}
    if (
        not has_journal(stored)
        or not isinstance(settled, dict)
        or settled.keys() >= {*_ALWAYS_NOTED}
    ):
        return stored
    try:
        moves = ledger_of(stored).moves
    except InputError:
        return stored  # a damaged journal is reported by every reader
    counted = {space: {c: [n, 0] for c, n in moves[space].items() if n} for space in COUNTED}
    return stored | {"settled": _noted(counted) | settled}


def overdrawn_words(before: Document, after: Document) -> str:
    """Return a line for each stock of which a booking took more than was counted, if any."""
    held, lines = ledger_of(before).balances["stock"], []
    for code, balance in ledger_of(after).balances["stock"].items():
        if balance < min(held.get(code, 0), 0):
            message = ngettext(
                "{count} more of {stock} was cut than the stock had counted.",
                "{count} more of {stock} were cut than the stock had counted.",
                -balance,
            )
            advice = _("Its quantity is now 0: count what is there, and enter that in the stock.")
            lines.append(f"{message.format(count=number(-balance), stock=code)} {advice}")
    return "\n".join(lines)


def _settled(document: Document) -> Document:
    ledger, changes = ledger_of(document), Document()
    if ledger.is_settled and document.get("format") == format_of(document):
        return document
    settled: Document = {}
    for space, (tables, _column) in COUNTED.items():
        balances, moves = ledger.balances[space], ledger.moves[space]
        overdrawn = {code: -balance for code, balance in balances.items() if balance < 0}
        settled[space] = {code: [count, 0] for code, count in moves.items() if count} | {
            code: [moves[code], count] for code, count in overdrawn.items()
        }
        moved = {code: balances[code] for code in ledger.unsettled(space) if code in balances}
        for table in tables if moved else ():
            changes[table] = _counted(ledger, space, table, moved)
    settled["counted"] = {
        space: {
            code: [counted.at, ledger.since_counted[space, code], counted.held]
            for code, counted in own.items()
        }
        for space, own in ledger.stocktakings.items()
    }
    settled["reported"] = (document.get("settled") or {}).get("reported")
    changes |= {"settled": _noted(settled), "format": format_of(document)}
    changed = {key: value for key, value in changes.items() if value != (document.get(key) or [])}
    document = document | changed if changed else document
    ledger_of(document).is_settled = True
    return document


def _noted(settled: Document) -> Document:
    return {key: value for key, value in settled.items() if value or key in _ALWAYS_NOTED}


def _counted(ledger: Ledger, space: str, table: str, balances: Mapping[str, int]) -> list[Row]:
    """Return a table's rows with these balances.

    Offcuts gain a row when cut, and lose it when used. A delivery loses its row when it has come.
    """
    column, rows = COUNTED[space][1], ledger.coded(table)
    unlisted = balances.keys() - {code for code, _row in rows}
    if table == COUNTED[space][0][-1]:
        rows += [each for each in ledger.passing_rows(space).items() if each[0] in unlisted]
    counted = []
    for code, row in rows:
        balance = balances.get(code)
        if balance is None:
            counted.append(row)
        elif balance > 0:
            line = {"line": code} if space == "deliveries" else {}
            counted.append(row | {column: as_typed(space, balance)} | line)
        elif space == "items":
            rest = {key: value for key, value in row.items() if key != column}
            if table != "variants" or rest.keys() != {"id"}:
                counted.append(rest)
        elif space != "deliveries" and not row.get("offcut"):
            counted.append(row | {column: 0})
    return counted


def as_typed(space: str, amount: int) -> float:
    """Return an amount of the ledger as its table holds it, which for a band is in metres."""
    if space == "bands":
        return min(
            amount / BAND_METRE if amount % BAND_METRE else amount // BAND_METRE, MAX_QUANTITY
        )
    return min(amount, MAX_QUANTITY)


def with_delivery_lines(document: Document) -> Document:
    """Return the document with each delivery's line code written in its row.

    A code that is not written follows the row's content, so this comes before any edit of a row.
    """
    rows = [row | {"line": code} for code, row in ledger_of(document).deliveries.items()]
    return document | {"deliveries": rows} if rows else document


def follow_renaming(document: Document, table: str, new_codes: Mapping[str, str]) -> Document:
    """Return the document with the journal told of a table's new codes, given by old code.

    A record keeps the codes that it was issued with, so their new names are noted under `renamed`.
    """
    if not (space := _SPACES.get(table)):
        return document
    try:
        ledger, counts = ledger_of(document), settled_of(document, space)
        counted = stocktakings_of(document).get(space, {})
    except InputError:
        return document  # a damaged journal is reported by every reader
    document = with_delivery_lines(document) if space in ("stock", "bands") else dict(document)
    if counted:
        own = {new_codes.get(code, code): list(each) for code, each in counted.items()}
        notes = document["settled"]
        document["settled"] = notes | {"counted": notes["counted"] | {space: own}}
    if not has_journal(document):
        return document
    renamed = dict(document.get("renamed") or {})
    named = {entry.code: entry.codes[space] for entry in ledger.entries}
    for receipt in (receipt for receipt in ledger.every_receipt if receipt.space == space):
        [first] = renamed.get(receipt.id, {}).get(space) or [receipt.stock]
        named[receipt.id] = {first: receipt.stock}
    for record, codes in named.items():
        if names := {old: new_codes[now] for old, now in codes.items() if now in new_codes}:
            before = renamed.get(record, {})
            renamed[record] = before | {space: before.get(space, {}) | names}
    kept = {code: list(count) for code, count in counts.items() if code not in new_codes}
    for code in counts.keys() & new_codes.keys():
        # The new code may have belonged to a row that is gone, whose moves it now shares.
        moved, overdrawn = counts[code]
        kept[new_codes[code]] = [moved + kept.get(new_codes[code], [0])[0], overdrawn]
    settled = (document.get("settled") or {}) | ({space: kept} if space in COUNTED else {})
    return document | {"renamed": renamed, "settled": _noted(settled)}
