"""Deliveries: expecting one, giving it a new date, receiving it and taking that back.

Each function returns a new document, or raises an InputError and changes nothing.
"""

from __future__ import annotations

import datetime
import secrets
from collections.abc import Collection, Iterable

from moveleira_gui.i18n import _
from moveleira_gui.shop.errors import InputError
from moveleira_gui.shop.plan.work_order import code_of
from moveleira_gui.shop.project.nouns import Delivery, Document
from moveleira_gui.shop.project.values import AT_LEAST_ONE, DUE, BadValue
from moveleira_gui.shop.work.entry import Row
from moveleira_gui.shop.work.ledger import Ledger
from moveleira_gui.shop.work.receipts import Receipt, timestamp
from moveleira_gui.shop.work.settling import settle, with_delivery_lines


def new_line() -> str:
    """Return a line code for a new delivery, which no other program will give to another."""
    return code_of(secrets.token_hex())


def expecting(document: Document, deliveries: Iterable[Delivery]) -> Document:
    """Return the document with these deliveries on their way too."""
    rows = [
        {"stock": each.stock, "quantity": each.quantity, "due": DUE.write(each.due)}
        | {"line": new_line()}
        for each in deliveries
    ]
    return (
        document | {"deliveries": [*(document.get("deliveries") or ()), *rows]}
        if rows
        else document
    )


def postponed(document: Document, line: str, due: datetime.date) -> Document:
    """Return the document with a new date for what is still to come of a delivery."""
    rows = [
        row | {"due": DUE.write(due)} if row["line"] == line else row
        for row in with_delivery_lines(document)["deliveries"]
    ]
    return document | {"deliveries": rows}


def lines_named(ledger: Ledger, name: str) -> list[str]:
    """Return the deliveries, awaited or come, that have this line code or purchase number."""
    rows = {**ledger.passing_rows("deliveries"), **ledger.deliveries}
    wanted = name.strip().casefold()
    lines = [line for line in rows if line.casefold() == wanted] or [
        line for line, row in rows.items() if str(row.get("reference")).casefold() == wanted
    ]
    if not lines:
        message = _("No delivery has the code or the purchase number “{name}”.")
        raise InputError(message.format(name=name[:60]))
    return lines


def come_so_far(ledger: Ledger, line: str) -> int:
    return -ledger.moves["deliveries"][line]


def received(ledger: Ledger) -> list[Receipt]:
    """Return the receipts that have raised the stock, oldest first."""
    standing = (receipt for own in ledger.receipts.values() for receipt in own)
    return sorted((each for each in standing if each.space and each.new), key=lambda each: each.at)


def receipt_of(ledger: Ledger, line: str, quantity: int | None, at: datetime.datetime) -> Row:
    """Return the journal's row for so many more of a delivery, or for all that is still to come.

    A lorry may bring more than was ordered.
    """
    row = ledger.deliveries.get(line) or ledger.passing_rows("deliveries")[line]
    tables = (
        table for table in ("stock", "bands") if row.get("stock") in dict(ledger.coded(table))
    )
    try:
        space = next(tables, "") if isinstance(row.get("stock"), str) else ""
        quantity = AT_LEAST_ONE.read(row.get("quantity") if quantity is None else quantity)
    except BadValue as bad:
        raise InputError(f"{_('Delivery {code}').format(code=line)}: {bad}") from None
    if not space:
        message = _("Delivery {code} names no stock or band of the project. Correct it first.")
        raise InputError(message.format(code=line))
    copy = {key: value for key, value in row.items() if key != "quantity"} | {"line": line}
    after = max((receipt.end for receipt in ledger.receipts.get(line, ())), default=0)
    return {
        "at": timestamp(at),
        "after": after,
        "quantity": quantity,
        "space": space,
        "delivery": copy,
    }


def taking_back(ids: Collection[str], at: datetime.datetime) -> Row:
    """Return the journal's row which says that these receipts were mistakes."""
    return {"at": timestamp(at), "takes_back": sorted(ids)}


def same_lorry(ledger: Ledger, receipt: Receipt) -> list[str]:
    """Return the ids of a receipt and of those that others made of the same sheets."""
    return [
        other.id
        for other in ledger.receipts[receipt.line]
        if other.space and max(other.after, receipt.after) < min(other.end, receipt.end)
    ]


def recorded(document: Document, row: Row) -> Document:
    """Return the document with a row of `receipt_of` or `taking_back` as its last receipt."""
    stored = {"id": secrets.token_hex(4)} | row
    return settle(document | {"receipts": [*(document.get("receipts") or ()), stored]})
