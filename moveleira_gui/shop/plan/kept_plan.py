"""The month's plan as the project keeps it, so that later plans start from it and stay close.

The record `kept_plan` holds each day's runs, and when each order line is ready. It is no promise
to the saw: only work orders are. So one that cannot be read is passed over.
"""

from __future__ import annotations

import datetime
from collections import defaultdict, deque
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

from moveleira_gui.shop.lengths import to_mm
from moveleira_gui.shop.project.nouns import (
    Document,
    EarlierPlan,
    EarlierRun,
    Order,
    Project,
    Stock,
)
from moveleira_gui.shop.project.pattern_lists import read_piece
from moveleira_gui.shop.project.schema import format_of
from moveleira_gui.shop.project.values import (
    AT_LEAST_ONE,
    COUNT,
    DAY,
    DUE,
    FLAG,
    MARGIN,
    MONEY,
    TEXT,
    BadValue,
)

Row = dict[str, Any]
# The fields by which a kept line finds its order again, from the surest match to the loosest.
_MATCHES = (
    ("line", "item", "due", "customer"),
    ("item", "reference", "due", "customer"),
    ("line", "item", "reference"),
)


def with_kept(document: Document, project: Project, plan: EarlierPlan) -> Document:
    """Return the document with this plan kept in it. `project` is what the plan was made for."""
    record = {
        "basis": plan.basis,
        "may_buy": plan.may_buy,
        "free_saving": plan.free_saving,
        "lines": [
            _line(order) | {"ready": plan.ready[order.line].isoformat()}
            for order in project.orders
            if order.line in plan.ready
        ],
        "offcuts": [
            [stock.id, stock.material, to_mm(stock.length), to_mm(stock.width), stock.quantity]
            for stock in plan.offcuts
        ],
        "runs": list(map(_run_row, plan.runs)),
    }
    document = document | {"kept_plan": record}
    return document | {"format": format_of(document)}


def read_kept(document: Document, project: Project) -> EarlierPlan | None:
    """Return the document's kept plan, with its lines tied to the project's orders, or None."""
    with suppress(LookupError, TypeError, ValueError, AttributeError, BadValue):
        record = document["kept_plan"]
        saving = record["free_saving"]
        return EarlierPlan(
            runs=tuple(map(_read_run, record["runs"])),
            ready=dict(_tied(record["lines"], project.orders)),
            offcuts=tuple(_read_offcut(*row) for row in record["offcuts"]),
            basis=TEXT.read(record["basis"]),
            may_buy=FLAG.read(record["may_buy"]),
            free_saving=None if saving is None else MONEY.read(saving),
        )
    return None


def _line(order: Order) -> Row:
    due = None if order.due is None else DUE.write(order.due)
    names = {"reference": order.reference, "customer": order.customer}
    return {"line": order.line, "item": order.item, "due": due} | names


def _tied(lines: Sequence[Row], orders: Sequence[Order]) -> Iterator[tuple[str, datetime.datetime]]:
    """Yield the line code of each order that the kept plan holds, and when it is ready there.

    The code alone does not do: until a line is issued, its code follows its place among its like.
    """
    kept, waiting = dict(enumerate(lines)), list(map(_line, orders))
    for fields in _MATCHES:
        alike: defaultdict[tuple[Any, ...], deque[int]] = defaultdict(deque)
        for place, line in kept.items():
            alike[tuple(map(line.get, fields))].append(place)
        untied = []
        for order in waiting:
            if places := alike[tuple(map(order.get, fields))]:
                ready = datetime.datetime.fromisoformat(kept.pop(places.popleft())["ready"])
                yield order["line"], ready.replace(tzinfo=None)
            else:
                untied.append(order)
        waiting = untied


def _run_row(run: EarlierRun) -> Row:
    pieces = [
        {"part": piece.part, "x": to_mm(piece.x), "y": to_mm(piece.y), "turned": piece.turned}
        for piece in run.pieces
    ]
    days = {"period": run.period, "last_day": str(run.last_day), "day": str(run.day)}
    return days | {"stock": run.stock, "count": run.sheets, "pieces": pieces}


def _read_run(row: Row) -> EarlierRun:
    return EarlierRun(
        COUNT.read(row["period"]),
        DAY.read(row["last_day"]),
        TEXT.read(row["stock"]),
        AT_LEAST_ONE.read(row["count"]),
        tuple(map(read_piece, row["pieces"])),
        DAY.read(row["day"]),
    )


def _read_offcut(code: str, material: str, length: float, width: float, count: int) -> Stock:
    sides = MARGIN.read(length), MARGIN.read(width)
    return Stock(TEXT.read(code), TEXT.read(material), *sides, 0, COUNT.read(count), offcut=True)
