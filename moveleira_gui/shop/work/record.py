"""A work order as the project file keeps it. Nothing in a record changes but its `bookings`.

The figures that the ledger needs are plain JSON. The work order's own copy of the project and its
cut trees are compressed under `plan`, so that years of them need no reading until one is printed.
"""

from __future__ import annotations

import base64
import contextlib
import datetime
import itertools
import json
import zlib
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from moveleira_gui.i18n import _
from moveleira_gui.shop.cut_tree import Node
from moveleira_gui.shop.errors import InputError, MoveleiraError
from moveleira_gui.shop.lengths import to_mm
from moveleira_gui.shop.plan.set_up import SetUp
from moveleira_gui.shop.plan.shares import Share
from moveleira_gui.shop.plan.verify import uncounted
from moveleira_gui.shop.plan.work_order import Days, Kept, Layer, Run, State, WorkOrder, plans_of
from moveleira_gui.shop.project.catalogue import Catalogue
from moveleira_gui.shop.project.nouns import Project, Stock
from moveleira_gui.shop.project.schema import to_document
from moveleira_gui.shop.project.validation import read_project
from moveleira_gui.shop.project.values import DEFECTS, TEXT, BadValue
from moveleira_gui.shop.project.variants import spelled_out
from moveleira_gui.shop.sheet.defects import defects_in
from moveleira_gui.shop.sheet.pattern import Pattern, parts_made
from moveleira_gui.shop.sheet.saw_work import work_of
from moveleira_gui.shop.sheet.tree_rows import read_tree, write_tree

Record = dict[str, Any]
_Drawn = tuple[dict[str, Any], Node]  # a row of the record's `runs`, and its cut tree
MISSHAPEN = (
    *(LookupError, TypeError, ValueError, AttributeError, ArithmeticError, RecursionError),
    *(BadValue, MoveleiraError, zlib.error),
)
_MOST_UNPACKED = 200 * 2**20
_ORDER_FIELDS = ("item", "finish", "quantity", "due", "customer", "reference")


def to_record(
    work: WorkOrder, rows: Mapping[str, Mapping[str, Any]], at: datetime.datetime, **more: Any
) -> Record:
    """Return a work order as the journal stores it, issued at this moment and with no bookings.

    `rows` has the file's row of each order line, with the quantity as ordered. `more` has further
    fields for the record.
    """
    surplus: Counter[str] = Counter()
    for each in work.plans:
        surplus[work.project.planned_as(each.material)] += each.surplus
    work = _own_copy(work)
    project, layers = work.project, [layer for run in work.runs for layer in run.layers]
    plan = {
        "inputs": to_document(spelled_out(project)),
        "trees": [write_tree(layer.pattern.tree) for layer in layers],
        "needs": work.needs,
        "surplus": surplus,
        "make": work.make,
        "rows": work.rows,
        "completes": work.completes,
    }
    stock = dict(project.stock)
    for layer in layers:
        for node, _quantity, code in layer.offcuts:
            # The sheet has been paid for, and a free offcut is the first thing a plan takes.
            offcut = Stock(code, layer.material, node.length, node.width, 0, offcut=True)
            defects = defects_in(node, stock[layer.pattern.stock].defects)
            stock[code] = replace(offcut, defects=defects)
    record = {
        "code": work.code,
        "kind": work.kind,
        "period": work.period,
        "title": work.title,
        "issued": at.isoformat(timespec="seconds"),
        **more,
        **({"days": work.days} if work.days else {}),
        "orders": [
            {"line": order.line, "row": order.row}
            | {key: value for key, value in rows[order.line].items() if key in _ORDER_FIELDS}
            | ({"variant": order.item} if order.finish else {})
            for order in project.orders
        ],
        "recipes": {product.id: dict(product.parts) for product in project.products.values()},
        "sizes": {part.id: (part.length, part.width) for part in project.parts.values()},
        "stock": {code: _write_stock(each) for code, each in stock.items()},
        "drawn": work.drawn,
        "runs": [_write_layer(project, layer) for layer in layers],
        "plan": base64.b64encode(zlib.compress(json.dumps(plan).encode())).decode(),
    }
    # 200 and 200.0 are one number, and another program may save either.
    record = json.loads(json.dumps(record), parse_float=_plain_number)
    return record | {"check": checksum(record), "bookings": []}


def checksum(record: Record) -> str:
    """Return the checksum of all in a record that never changes."""
    fixed = {key: value for key, value in record.items() if key not in ("check", "bookings")}
    return f"{zlib.crc32(json.dumps(fixed, sort_keys=True).encode()):08x}"


def read_work(record: Record, state: State = "issued") -> WorkOrder:
    """Return the work order as it was issued, verified again."""
    with reading(record):
        plan = _unpacked(record)
        project = read_project(plan["inputs"])
        placed = zip(project.orders, record["orders"], strict=True)
        project = replace(project, orders=tuple(replace(o, row=row["row"]) for o, row in placed))
        stacks: list[list[_Drawn]] = []
        for stored, rows in zip(record["runs"], plan["trees"], strict=True):
            if not stored.get("joins"):
                stacks.append([])
            stacks[-1].append((stored, read_tree(iter(rows))))
        runs = tuple(_read_run(project, number, own) for number, own in enumerate(stacks, 1))
        patterns = [pattern for run in runs for pattern in run.set_up.patterns]
        plans = plans_of(uncounted(project), patterns, keep_order=True)
        return WorkOrder(
            project,
            record["code"],
            tuple(replace(each, surplus=plan["surplus"][each.material]) for each in plans),
            runs,
            tuple(Share(*share) for share in plan["needs"]),
            tuple(Share(*share) for share in record["drawn"]),
            record["kind"],
            record["period"],
            plan["make"],
            completes=tuple(plan.get("completes", ())),
            days=read_days(record),
            rows=plan.get("rows", {}),
            state=state,
            date=datetime.datetime.fromisoformat(record["issued"]).date(),
        )


@contextlib.contextmanager
def reading(record: Any) -> Iterator[None]:
    """Check a record's checksum, and turn any fault met within the block into an InputError."""
    try:
        if record["check"] != checksum(record):
            raise ValueError(record["check"])
        yield
    except MISSHAPEN:
        code = record.get("code") if isinstance(record, dict) else None
        message = _(
            "Work order {code} is damaged in the file, so what is left to cut is not known. "
            "Restore an earlier version of the project."
        )
        name = code[:20] if isinstance(code, str) and code.isascii() else "?"
        raise InputError(message.format(code=name)) from None


def read_days(record: Record) -> Days | None:
    if "days" not in record:
        return None
    first, last, plan, start, end = record["days"]
    first, last = (datetime.date.fromisoformat(day).isoformat() for day in (first, last))
    return Days(first, last, TEXT.read(plan), float(start), float(end))


def read_sizes(record: Record) -> dict[str, Sequence[int]]:
    """Return each part's length and width as issued, in micrometres."""
    if "sizes" in record:
        return {part: (int(size[0]), int(size[1])) for part, size in record["sizes"].items()}
    # Release 1.1.0 kept them only in the packed plan.
    shapes = Catalogue(_unpacked(record)["inputs"]).shapes
    return {part: shape[:2] for part, shape in shapes.items()}


def _unpacked(record: Record) -> Any:
    packed = base64.b64decode(record["plan"])
    return json.loads(zlib.decompressobj().decompress(packed, _MOST_UNPACKED))


def read_stacks(stored: Sequence[Sequence[int]]) -> tuple[int, ...]:
    """Return the height of each cycle's stack, from stored pairs of a height and its repeats."""
    return tuple(height for height, times in stored for _cycle in range(times))


def _own_copy(work: WorkOrder) -> WorkOrder:
    """Return the work order with its project cut down to the orders, items and stock it names."""
    project = work.project
    shares = [*work.drawn, *(share for run in work.runs for share in run.shares)]
    served = sorted({share.order for share in shares if share.order is not None})
    places: dict[int | None, int | None] = {None: None} | {k: n for n, k in enumerate(served)}

    def moved(shares: Sequence[Share]) -> tuple[Share, ...]:
        return tuple(s._replace(order=places[s.order]) for s in shares if s.order in places)

    orders = tuple(project.orders[index] for index in served)
    items = {*work.make, *(order.item for order in orders), *parts_made(work.patterns)}
    items |= {name for share in shares for name in (share.part, share.product)}
    products = {c: replace(p, contents={}) for c, p in project.products.items() if c in items}
    items |= {part for product in products.values() for part in product.parts}
    items |= {part for code in items & project.parts.keys() for part in project.parts[code].members}
    parts = {code: part for code, part in project.parts.items() if code in items}
    taken = {pattern.stock for pattern in work.patterns}
    materials = {part.material for part in parts.values()}
    copy = replace(
        project,
        calendar=replace(project.calendar, start=project.clock.origin),
        materials={code: each for code, each in project.materials.items() if code in materials},
        stock={code: stock for code, stock in project.stock.items() if code in taken},
        parts=parts,
        products=products,
        orders=orders,
        on_hold=(),
        deliveries=(),
    )
    runs = tuple(
        replace(run, layers=tuple(replace(own, shares=moved(own.shares)) for own in run.layers))
        for run in work.runs
    )
    needs, drawn = moved(work.needs), moved(work.drawn)
    completes = tuple(served.index(order) for order in work.completes)
    own = replace(work, project=copy, runs=runs, needs=needs, drawn=drawn, completes=completes)
    return replace(own, rows=work.part_rows)


def _write_stock(stock: Stock) -> dict[str, Any]:
    row: dict[str, Any] = {"material": stock.material, "length": to_mm(stock.length)}
    row |= {"width": to_mm(stock.width)} if stock.width else {}
    row |= {"defects": DEFECTS.write(stock.defects)} if stock.defects else {}
    return row | {"cost": stock.cost} | ({"offcut": True} if stock.offcut else {})


def _write_layer(project: Project, layer: Layer) -> dict[str, Any]:
    """Return a row of the record's `runs`. A mixed stack has one for each of its layers."""
    pattern, nodes = layer.pattern, list(layer.pattern.tree.walk())
    pieces = sum(node.area for node in nodes if node.part is not None)
    return {
        "stock": pattern.stock,
        "stacks": [(height, len(list(same))) for height, same in itertools.groupby(layer.stacks)],
        "pieces": pattern.per_sheet,
        "work": work_of(project.saw, pattern.tree),
        "area": round(pieces / (1000 * 1000 if pattern.tree.width else 1000)),
        "shares": layer.shares,
        "offcuts": [(nodes.index(node), quantity, code) for node, quantity, code in layer.offcuts],
    } | ({"joins": True} if pattern.joins else {})


def _read_run(project: Project, number: int, layers: Sequence[_Drawn]) -> Run:
    patterns, loads, shares, offcuts = [], [], [], []
    for stored, tree in layers:
        nodes = list(tree.walk())
        loads.append(read_stacks(stored["stacks"]))
        patterns.append(Pattern(stored["stock"], sum(loads[-1]), tree))
        shares.append(tuple(Share(*share) for share in stored["shares"]))
        offcuts.append(tuple(Kept(nodes[k], count, code) for k, count, code in stored["offcuts"]))
    set_up = SetUp.of(project, *patterns, stacks=list(map(sum, zip(*loads, strict=True))))
    return Run.of(project, number, set_up, shares, offcuts)


def _plain_number(digits: str) -> float:
    value = float(digits)
    return int(value) if value.is_integer() else value
