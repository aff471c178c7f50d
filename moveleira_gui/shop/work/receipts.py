"""The journal of deliveries that have come, as the project file keeps it under `receipts`.

A delivery's sheets are numbered as a work order's cycles are, and a receipt says which of them
came: so many, after so many that had come before. Two people who receive the same lorry thus name
the same sheets, which count once, from the earlier receipt. A receipt is taken back by a later
row that names it. Nothing is removed, so two copies of a project are joined by their union.
"""

from __future__ import annotations

import datetime
import itertools
from collections import defaultdict
from collections.abc import Container, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from moveleira_gui.shop.plan.work_order import code_of
from moveleira_gui.shop.project.nouns import Document
from moveleira_gui.shop.project.values import COUNT, TEXT
from moveleira_gui.shop.work.entry import Row


class Receipt(NamedTuple):
    """Sheets, bars or metres of one delivery that came at one moment."""

    id: str
    at: str
    line: str
    after: int  # so many of the delivery had come before
    quantity: int
    space: str  # "stock" or "bands"; empty if an export reported it, whose count holds it already
    delivery: Row  # its row without a quantity, under its stock's present code
    is_taken_back: bool
    new: int = 0  # how many of `quantity` no earlier receipt holds

    @property
    def end(self) -> int:
        return self.after + self.quantity

    @property
    def stock(self) -> str:
        return str(self.delivery["stock"])


def timestamp(moment: datetime.datetime) -> str:
    """Return a moment as the journal writes it. Such texts sort as their moments do."""
    return moment.isoformat(timespec="milliseconds")


def stored_receipts(document: Document) -> list[Row]:
    """Return the rows of the document's receipts, or none if their list is misshapen."""
    rows = document.get("receipts")
    return rows if isinstance(rows, list) and all(isinstance(row, dict) for row in rows) else []


def read_receipts(document: Document) -> list[Receipt]:
    """Return all of the document's receipts, oldest first, with those that were taken back.

    A damaged row raises one of the errors in `record.MISSHAPEN`.
    """
    rows, renamed = document.get("receipts") or [], document.get("renamed") or {}
    taken_back = {TEXT.read(code) for row in rows for code in row.get("takes_back", ())}
    reported = (document.get("settled") or {}).get("reported", {})
    rows = [row for row in rows if "takes_back" not in row]
    rows += [row | {"id": code, "space": ""} for code, row in reported.items()]
    read = (_read(row, renamed.get(row["id"], {}), row["id"] in taken_back) for row in rows)
    return sorted(read, key=lambda each: (each.at, each.space, each.id))


def standing(receipts: Sequence[Receipt]) -> dict[str, list[Receipt]]:
    """Return the receipts that were not taken back, by line code, each with what is new in it."""
    lines: defaultdict[str, list[Receipt]] = defaultdict(list)
    for receipt in (receipt for receipt in receipts if not receipt.is_taken_back):
        earlier = lines[receipt.line]
        earlier.append(receipt._replace(new=_covered([*earlier, receipt]) - _covered(earlier)))
    return dict(lines)


def _read(row: Row, renamed: Mapping[str, Any], is_taken_back: bool) -> Receipt:
    if row["space"] not in ("stock", "bands", ""):
        raise ValueError(row["space"])
    datetime.datetime.fromisoformat(row["at"])
    stock = TEXT.read(row["delivery"]["stock"])
    delivery = row["delivery"] | {"stock": renamed.get(row["space"], {}).get(stock, stock)}
    counts = COUNT.read(row["after"]), COUNT.read(row["quantity"])
    line = TEXT.read(delivery["line"])
    return Receipt(
        TEXT.read(row["id"]), row["at"], line, *counts, row["space"], delivery, is_taken_back
    )


def _covered(receipts: Sequence[Receipt]) -> int:
    """Return how many of a delivery's sheets are in at least one of these receipts."""
    covered = reached = 0
    for receipt in sorted(receipts, key=lambda each: each.after):
        covered += max(receipt.end - max(receipt.after, reached), 0)
        reached = max(reached, receipt.end)
    return covered


def delivery_codes(rows: Sequence[Row], spent: Container[str]) -> list[str]:
    """Return the line code of each row of the deliveries, which ties the row to its receipts.

    A row that states none gets one from its content, so that every program finds the same. The
    codes in `spent` belong to deliveries that have had receipts, and go to no other row.
    """
    places: dict[str, int] = {}
    for index, row in enumerate(rows):
        if isinstance(row.get("line"), str) and row["line"]:
            places.setdefault(row["line"], index)  # a copied row loses the code to the original
    stated = {index: code for code, index in places.items()}

    def unused(content: tuple[str, ...]) -> Iterator[str]:
        codes = (code_of([content, k]) for k in itertools.count())
        return (code for code in codes if code not in places and code not in spent)

    codes, fresh = [], dict[tuple[str, ...], Iterator[str]]()
    for index, row in enumerate(rows):
        content = tuple(str(row.get(key) or "") for key in ("stock", "reference", "due"))
        codes.append(stated.get(index) or next(fresh.setdefault(content, unused(content))))
    return codes
