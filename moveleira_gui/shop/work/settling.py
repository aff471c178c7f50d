"""Writing the journal's moves into the tables, so that a count is what is physically there.

The document's `settled` field notes the moves that each count already includes. So settling twice
changes nothing, and a count that the user types is moved only by later bookings.
"""

from __future__ import annotations

from collections.abc import Mapping

from moveleira_gui.i18n import _, ngettext, number
from moveleira_gui.shop.errors import InputError
from moveleira_gui.shop.project.nouns import Document
from moveleira_gui.shop.project.schema import format_of
from moveleira_gui.shop.project.values import MAX_QUANTITY
from moveleira_gui.shop.work.entry import Row
from moveleira_gui.shop.work.ledger import COUNTED, Ledger, ledger_of, settled_of
from moveleira_gui.shop.work.record import Record

_SPACES = {"parts": "items", "products": "items", "stock": "stock", "materials": "materials"}


def settle(document: Document) -> Document:
    """Return the document with every booking, and every order made smaller, counted in its tables.

    It is the same document if there is nothing new to count.
    """
    return _settled(document) if document.get("work") else document


def without_work(document: Document, kept: list[Record]) -> Document:
    """Return the document with only these work orders, and the others taken out of its tables."""
    is_same = len(kept) == len(document.get("work") or ())
    return document if is_same else _settled(document | {"work": kept})


def with_settled(stored: Document) -> Document:
    """Return a file's document with `settled` put back, if another program has dropped it.

    A file's counts are what is physically there, so they already include all of its bookings.
    """
    settled = stored.get("settled") or {}
    if not stored.get("work") or not isinstance(settled, dict) or COUNTED.keys() <= settled.keys():
        return stored
    try:
        moves = ledger_of(stored).moves
    except InputError:
        return stored  # a damaged journal is reported by every reader
    counted = {space: {c: [n, 0] for c, n in moves[space].items() if n} for space in COUNTED}
    return stored | {"settled": counted | settled}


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
    settled = {}
    for space, (tables, _column) in COUNTED.items():
        balances, moves = ledger.balances[space], ledger.moves[space]
        before = settled_of(document, space)
        overdrawn = {code: -balance for code, balance in balances.items() if balance < 0}
        settled[space] = {code: [count, 0] for code, count in moves.items() if count} | {
            code: [moves[code], count] for code, count in overdrawn.items()
        }
        moved = {c for c in moves.keys() | before if moves[c] != before.get(c, (0, 0))[0]}
        moved &= balances.keys()
        for table in tables if moved else ():
            changes[table] = _counted(
                ledger, space, table, {code: balances[code] for code in moved}
            )
    changes |= {"settled": settled, "format": format_of(document)}
    changed = {key: value for key, value in changes.items() if value != (document.get(key) or [])}
    document = document | changed if changed else document
    ledger_of(document).is_settled = True
    return document


def _counted(ledger: Ledger, space: str, table: str, balances: Mapping[str, int]) -> list[Row]:
    """Return a table's rows with these balances.

    Offcuts gain a row when cut, and lose it when used.
    """
    column, rows = COUNTED[space][1], ledger.document.get(table) or []
    if space == "stock":
        listed = {str(row.get("id")) for row in rows}
        offcuts = ledger.offcut_rows.items()
        rows = rows + [row for code, row in offcuts if code in balances and code not in listed]
    counted = []
    for row in rows:
        balance = balances.get(str(row.get("id")))
        if balance is None:
            counted.append(row)
        elif balance > 0:
            counted.append(row | {column: min(balance, MAX_QUANTITY)})
        elif space == "items":
            counted.append({key: value for key, value in row.items() if key != column})
        elif not row.get("offcut"):
            counted.append(row | {column: 0})
    return counted


def follow_renaming(document: Document, table: str, new_codes: Mapping[str, str]) -> Document:
    """Return the document with the journal told of a table's new codes, given by old code.

    A record keeps the codes that it was issued with, so their new names are noted under `renamed`.
    """
    space = _SPACES.get(table)
    if not space or not document.get("work"):
        return document
    try:
        entries, counts = ledger_of(document).entries, settled_of(document, space)
    except InputError:
        return document  # a damaged journal is reported by every reader
    renamed = dict(document.get("renamed") or {})
    for entry in entries:
        own = {old: new_codes[now] for old, now in entry.codes[space].items() if now in new_codes}
        if own:
            names = {**entry.renamed.get(space, {}), **own}
            renamed[entry.code] = {**entry.renamed, space: names}
    kept = {code: list(count) for code, count in counts.items() if code not in new_codes}
    for code in counts.keys() & new_codes.keys():
        # The new code may have belonged to a row that is gone, whose moves it now shares.
        moved, overdrawn = counts[code]
        kept[new_codes[code]] = [moved + kept.get(new_codes[code], [0])[0], overdrawn]
    settled = (document.get("settled") or {}) | ({space: kept} if space in COUNTED else {})
    return document | {"renamed": renamed, "settled": settled}
