"""After the saw: what a cut changes in the project, a recut, and next week's project."""

from __future__ import annotations

import dataclasses
import datetime
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from moveleira_gui.i18n import _
from moveleira_gui.shop.demand import order_needs
from moveleira_gui.shop.errors import InputError
from moveleira_gui.shop.lengths import to_mm
from moveleira_gui.shop.pattern import parts_made, stock_taken
from moveleira_gui.shop.project import Document, Order, Project, Stock
from moveleira_gui.shop.saved_plan import history_of, is_stale, to_record, was_cut
from moveleira_gui.shop.validation import read_project
from moveleira_gui.shop.work_order import WorkOrder

Row = dict[str, Any]


@dataclass(frozen=True)
class Changes:
    """What marking a work order as cut does."""

    taken: Mapping[str, int]  # sheets, bars and old offcuts that leave the stock
    offcuts: tuple[Stock, ...]  # that enter it
    items: Mapping[str, int]  # the change in each product and part in stock
    closed: tuple[int, ...]  # orders, by index
    owed: Mapping[int, Mapping[str, int]]  # pieces that closed orders still lack


def changes_of(work: WorkOrder) -> Changes:
    project, offcuts = work.project, dict[str, Stock]()
    for run in work.runs:
        for node, quantity, code in run.offcuts:
            count = quantity + ((offcuts[code].quantity or 0) if code in offcuts else 0)
            # The sheet has been paid for, and a free offcut is the first thing a plan takes.
            offcuts[code] = Stock(code, run.material, node.length, node.width, 0, count, True)
    items, owed = parts_made(work.patterns), dict[int, dict[str, int]]()
    if work.kind == "period":
        closed = [k for k, order in enumerate(project.orders) if order.period == work.period]
        items.update(work.make)
        for need in work.needs():
            items[need.part] -= need.quantity if need.product else 0
        for index in closed:
            items[project.orders[index].item] -= project.orders[index].quantity
    else:
        for need in work.needs():
            given = min(need.quantity, items[need.part])
            items[need.part] -= given
            if given < need.quantity and need.order is not None:
                owed.setdefault(need.order, {})[need.part] = need.quantity - given
        items.subtract(order_needs(project)[1])
        closed = [] if work.kind == "recut" else list(range(len(project.orders)))
    moved = {item: change for item, change in items.items() if change}
    return Changes(stock_taken(work.patterns), (*offcuts.values(),), moved, (*closed,), owed)


def check_can_be_marked(document: Document, work: WorkOrder) -> None:
    if was_cut(work, document):
        raise InputError(_("Plan {code} has already been marked as cut.").format(code=work.code))
    if work.kind == "period" and work.period != 1:
        raise InputError(_("Periods are cut in order: mark period 1 as cut first."))
    project = read_project(document)
    if work.kind == "recut":
        project = _for_orders(project, work.project.orders)
    if is_stale(work, project):
        raise InputError(
            _(
                "The project has changed since plan {code} was made, so the stock would come out "
                "wrong. Undo the changes, or plan again."
            ).format(code=work.code)
        )


def mark_as_cut(document: Document, work: WorkOrder) -> Document:
    """The project after the cut. The document given is left as it is."""
    check_can_be_marked(document, work)
    changes, orders = changes_of(work), document.get("orders") or []
    after = document | {"stock": _stock_after(document["stock"], changes)}
    for table in ("parts", "products"):
        if document.get(table):
            after[table] = [_held_after(row, changes.items) for row in document[table]]
    closed = set(changes.closed)
    after["orders"] = [row for index, row in enumerate(orders) if index not in closed] + [
        orders[index] | {"item": part, "quantity": quantity}
        for index in changes.closed
        for part, quantity in changes.owed.get(index, {}).items()
    ]
    entry = {
        "code": work.code,
        "date": datetime.date.today().isoformat(),
        "taken": dict(changes.taken),
        "offcuts": {offcut.id: offcut.quantity for offcut in changes.offcuts},
        "orders": [orders[index] for index in changes.closed],
    }
    after["history"] = [*history_of(document), entry]
    if work.kind != "recut":
        after["saved_plan"] = to_record(work)
    return _one_period_on(after) if work.kind == "period" else after


def recut_project(project: Project, damaged: Mapping[str, int]) -> Project:
    """The project that plans these pieces alone. Mark its plan as cut with the kind "recut"."""
    orders = [Order(part, count, reference=_("Recut")) for part, count in damaged.items() if count]
    return _for_orders(project, tuple(orders))


def next_project(document: Document) -> Document:
    """The catalogue, stock and saw, with no orders and no plan."""
    kept = {k: v for k, v in document.items() if k not in ("name", "orders", "saved_plan")}
    if calendar := kept.get("calendar"):
        kept["calendar"] = {key: value for key, value in calendar.items() if key != "start"}
    # The codes stay, since the next plans' codes, and so their offcuts', must differ from them.
    kept["history"] = [
        {key: entry.get(key) for key in ("code", "date")} for entry in history_of(document)
    ]
    return kept


def _for_orders(project: Project, orders: tuple[Order, ...]) -> Project:
    """Exactly these pieces, with every offcut free so that it goes before a new sheet."""
    stock = {
        key: dataclasses.replace(held, cost=0) if held.offcut else held
        for key, held in project.stock.items()
    }
    saw = dataclasses.replace(project.saw, surplus=False, use_stock=False)
    return dataclasses.replace(project, orders=orders, stock=stock, saw=saw)


def _stock_after(rows: list[Row], changes: Changes) -> list[Row]:
    taken, after = Counter(changes.taken), []
    for row in rows:
        if row.get("quantity") in (None, "") or not taken[row["id"]]:
            after.append(row)
        elif (left := int(row["quantity"]) - taken[row["id"]]) or not row.get("offcut"):
            after.append(row | {"quantity": left})
    for offcut in changes.offcuts:
        row = {"id": offcut.id, "material": offcut.material, "length": to_mm(offcut.length)}
        row |= {"width": to_mm(offcut.width)} if offcut.width else {}
        after.append(row | {"cost": offcut.cost, "quantity": offcut.quantity, "offcut": True})
    return after


def _held_after(row: Row, items: Mapping[str, int]) -> Row:
    if row["id"] not in items:
        return row
    return row | {"initial_stock": int(row.get("initial_stock") or 0) + items[row["id"]]}


def _one_period_on(document: Document) -> Document:
    """The horizon rolls: period 2 becomes period 1."""

    def rolled(row: Row, field: str) -> Row:
        return row | {field: row[field][1:]} if row.get(field) else row

    after = document | {"orders": [r | {"period": r["period"] - 1} for r in document["orders"]]}
    for table in ("parts", "products"):
        if document.get(table):
            after[table] = [rolled(row, "safety_stock") for row in document[table]]
    if document.get("horizon"):
        after["horizon"] = rolled(document["horizon"], "capacity")
    return after
