"""Mark as cut: what a finished work order changes in the project."""

from __future__ import annotations

import datetime
from collections import Counter, defaultdict, deque
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from moveleira_gui.i18n import _
from moveleira_gui.shop.demand import order_needs
from moveleira_gui.shop.errors import InputError
from moveleira_gui.shop.lengths import to_mm
from moveleira_gui.shop.pattern import parts_made, stock_taken
from moveleira_gui.shop.project import Document, Order, Part, Project, Stock
from moveleira_gui.shop.saved_plan import history_of, to_record, was_cut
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


def rows_to_close(document: Document, work: WorkOrder, changes: Changes) -> dict[int, int]:
    """The present row of each order that closes. Raises InputError if the cut cannot be booked.

    The project may have changed since the plan was made, as when new orders came in while the saw
    was at work. That does no harm as long as all that the plan touches is still there.
    """
    if was_cut(work, document):
        raise InputError(_("Plan {code} has already been marked as cut.").format(code=work.code))
    if work.kind == "period" and work.period != 1:
        raise InputError(_("Periods are cut in order: mark period 1 as cut first."))
    now, then = read_project(document), work.project
    free: defaultdict[object, deque[int]] = defaultdict(deque)
    for row, order in enumerate(now.orders):
        free[_identity(order)].append(row)
    rows, changed = {}, []
    for index in changes.closed:
        if alike := free[_identity(then.orders[index])]:
            rows[index] = alike.popleft()
        else:
            changed.append(f"{_('Orders')}: {then.item(then.orders[index].item).label}")
    changed += [f"{_('Stock')}: {name}" for name in _stock_gone(now, then, changes)]
    changed += [then.item(item).label for item in _items_gone(now, work, changes)]
    if changed:
        message = _(
            "Plan {code} cannot be marked as cut, because these have changed since it was made. "
            "Put them back, or plan again."
        )
        raise InputError("\n".join([message.format(code=work.code), *dict.fromkeys(changed)]))
    return rows


def _identity(order: Order) -> object:
    return order.item, order.quantity, order.reference, order.customer, order.period


def _stock_gone(now: Project, then: Project, changes: Changes) -> Iterator[str]:
    for stock_id, count in changes.taken.items():
        held = now.stock.get(stock_id)
        enough = held and (held.quantity is None or held.quantity >= count)
        if not held or not enough or _shape(held) != _shape(then.stock[stock_id]):
            yield stock_id
    yield from (offcut.id for offcut in changes.offcuts if offcut.id in now.stock)


def _items_gone(now: Project, work: WorkOrder, changes: Changes) -> Iterator[str]:
    for part in parts_made(work.patterns):
        if part not in now.parts or _shape(now.parts[part]) != _shape(work.project.parts[part]):
            yield part
    for item, change in changes.items.items():
        held = now.products.get(item) or now.parts.get(item)
        if not held or held.initial_stock + change < 0:
            yield item


def _shape(thing: Stock | Part) -> object:
    return thing.material, thing.length, thing.width


def mark_as_cut(document: Document, work: WorkOrder) -> Document:
    """The project after the cut. The document given is left as it is."""
    changes, orders = changes_of(work), document.get("orders") or []
    rows = rows_to_close(document, work, changes)
    after = document | {"stock": _stock_after(document.get("stock") or [], changes)}
    for table in ("parts", "products"):
        if document.get(table):
            after[table] = [_held_after(row, changes.items) for row in document[table]]
    closed = set(rows.values())
    after["orders"] = [order for row, order in enumerate(orders) if row not in closed] + [
        orders[row] | {"item": part, "quantity": quantity}
        for index, row in rows.items()
        for part, quantity in changes.owed.get(index, {}).items()
    ]
    entry = {
        "code": work.code,
        "date": datetime.date.today().isoformat(),
        "taken": dict(changes.taken),
        "offcuts": {offcut.id: offcut.quantity for offcut in changes.offcuts},
        "orders": [orders[row] for row in rows.values()],
    }
    after["history"] = [*history_of(document), entry]
    if work.kind != "recut":
        after["saved_plan"] = to_record(work)
    return _one_period_on(after) if work.kind == "period" else after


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

    orders = [row | {"period": max((row.get("period") or 1) - 1, 1)} for row in document["orders"]]
    after = document | {"orders": orders}
    for table in ("parts", "products"):
        if document.get(table):
            after[table] = [rolled(row, "safety_stock") for row in document[table]]
    if document.get("horizon"):
        after["horizon"] = rolled(document["horizon"], "capacity")
    return after
