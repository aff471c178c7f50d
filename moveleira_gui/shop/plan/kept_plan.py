"""The month's plan as the project keeps it, so that later plans start from it and stay close.

The record `kept_plan` holds each day's runs, and when each order line is ready. It is no promise
to the saw: only work orders are. So one that cannot be read is passed over.
"""

from __future__ import annotations

import datetime
import hashlib
import itertools
import re
from collections import Counter, defaultdict, deque
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from moveleira_gui.shop.lengths import to_mm
from moveleira_gui.shop.plan.schedule import Timetable
from moveleira_gui.shop.project.nouns import (
    Document,
    EarlierPlan,
    EarlierRun,
    Order,
    Project,
    Stock,
)
from moveleira_gui.shop.project.pattern_lists import read_pieces
from moveleira_gui.shop.project.periods import GRACE, Periods
from moveleira_gui.shop.project.schema import format_of
from moveleira_gui.shop.project.supply import supplies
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
from moveleira_gui.shop.sheet.pattern import Pattern, stock_taken

Row = dict[str, Any]
_LAST_SECOND = datetime.time(23, 59, 59)
# The fields by which a kept line finds its order again, from the surest match to the loosest.
_MATCHES = (
    ("line", "item", "due", "customer"),
    ("item", "reference", "due", "customer"),
    ("line", "item", "reference"),
)


def as_earlier(
    project: Project,
    periods: Periods,
    timetable: Timetable,
    offcuts: Sequence[Stock],
    in_periods: Sequence[int],
    *,
    may_buy: bool,
) -> EarlierPlan:
    """Return what later plans need of a month's plan. `in_periods` has each cycle's period."""
    clock, runs, days, dusk = periods.clock, [], list[datetime.date](), -1.0
    for end in timetable.finishes:
        days.append(days[-1] if end <= dusk + GRACE else clock.day_of(end))
        dusk = dusk if end <= dusk + GRACE else clock.minutes(days[-1])
    dated = zip(in_periods, days, timetable.cycles, strict=True)
    cycles = [(period, day, pattern) for period, day, cycle in dated for pattern in cycle.stack]
    patterns = [pattern for _period, _day, pattern in cycles]
    for (period, day, stock, _tree), same in itertools.groupby(
        cycles, lambda each: (each[0], each[1], each[2].stock, id(each[2].tree))
    ):
        own = [pattern for _period, _day, pattern in same]
        sheets = sum(pattern.count for pattern in own)
        runs.append(EarlierRun(period, periods.last_day(period), stock, sheets, own[0].pieces, day))
    ready, lines = {}, []
    for key, order, each in zip(
        line_keys(project), project.orders, timetable.completions, strict=True
    ):
        day = clock.day_of(each.finish)
        within = (datetime.datetime.combine(day, t) for t in (datetime.time.min, _LAST_SECOND))
        ready[key] = sorted([*within, clock.end_of(each.finish)])[1]
        terms = (order.item, order.due, order.priority, order.penalty, order.cut_on)
        lines.append(_code([terms, day if each.last_cycle is not None else None]))
    basis = " ".join([_rules(project, patterns, may_buy=may_buy), *lines])
    return EarlierPlan(tuple(runs), ready, tuple(offcuts), basis=basis, may_buy=may_buy)


def has_its_basis(plan: EarlierPlan, kept: EarlierPlan) -> bool:
    """Return whether a plan has the kept one's rules, and its open lines their terms and days."""
    (rules, *lines), (kept_rules, *kept_lines) = plan.basis.split(" "), kept.basis.split(" ")
    return rules == kept_rules and Counter(lines) <= Counter(kept_lines)


def moved_orders(
    project: Project, plan: EarlierPlan, earlier: EarlierPlan | None
) -> dict[int, datetime.date]:
    """Return the earlier plan's day for each order that is now ready on another, by its index.

    An order that was ready before, and is now ready from the start, has not moved.
    """
    moved, start = {}, project.clock.start_of(0)
    for index, key in enumerate(line_keys(project)):
        then, now = earlier.ready.get(key) if earlier else None, plan.ready[key]
        if then and then.date() != now.date() and not then <= now <= start:
            moved[index] = then.date()
    return moved


def line_keys(project: Project) -> list[str]:
    """Return each order's line code or, in a project that was read without them, its place."""
    return [order.line or f"#{index}" for index, order in enumerate(project.orders)]


def _rules(project: Project, patterns: Sequence[Pattern], *, may_buy: bool) -> str:
    """Return a code of what a plan depends on, which issuing and cutting its days leave as it is.

    So it holds the stock that the plan leaves in the end, and not the stock that is there now.
    """
    taken, supply, horizon = stock_taken(patterns), supplies(project), project.horizon
    stock = [
        (s.id, s.length, s.width, s.cost, s.lead_days, max(supply[s.id].total - taken[s.id], 0))
        for s in project.stock.values()
        if not s.offcut
    ]
    cycles = itertools.zip_longest(horizon.capacity, project.backlog.cycles, fillvalue=0)
    rows = {order.row for order in project.orders} | project.backlog.finishes.keys()
    items = [*project.products.values(), *project.parts.values()]
    return _code(
        [
            (project.saw, project.calendar, may_buy, len(rows), stock),
            (replace(horizon, capacity=tuple(map(sum, cycles))), *project.materials.values()),
            [(item.id, item.holding_cost, project.lead_days(item.id)) for item in items],
            sorted({repr((delivery.stock, delivery.due)) for delivery in project.deliveries}),
        ]
    )


def _code(facts: object) -> str:
    # 200 and 200.0 are one number, and another program may save either.
    return hashlib.sha256(re.sub(r"\.0\b", "", repr(facts)).encode()).hexdigest()[:10]


def with_kept(document: Document, project: Project, plan: EarlierPlan) -> Document:
    """Return the document with this plan kept in it. `project` is what the plan was made for."""
    record = {
        "basis": plan.basis,
        "may_buy": plan.may_buy,
        "free_saving": plan.free_saving,
        "lines": [
            _line(order)
            | {"ready": plan.ready[order.line].isoformat()}
            | ({"long_lot": list(lot)} if (lot := plan.long_lots.get(order.line)) else {})
            for order in project.orders
            if order.line in plan.ready
        ],
        "offcuts": [
            [stock.id, stock.material, to_mm(stock.length), to_mm(stock.width), stock.quantity]
            for stock in plan.offcuts
        ],
        "windows": {material: list(map(list, own)) for material, own in plan.windows.items()},
        "runs": list(map(_run_row, plan.runs)),
    }
    document = document | {"kept_plan": record}
    return document | {"format": format_of(document)}


def read_kept(document: Document, project: Project) -> EarlierPlan | None:
    """Return the document's kept plan, with its lines tied to the project's orders, or None."""
    with suppress(LookupError, TypeError, ValueError, AttributeError, BadValue):
        record = document["kept_plan"]
        saving, lines = record["free_saving"], dict(_tied(record["lines"], project.orders))
        return EarlierPlan(
            runs=tuple(map(_read_run, record["runs"])),
            ready={
                code: datetime.datetime.fromisoformat(row["ready"]).replace(tzinfo=None)
                for code, row in lines.items()
            },
            long_lots={
                code: (COUNT.read(row["long_lot"][0]), COUNT.read(row["long_lot"][1]))
                for code, row in lines.items()
                if "long_lot" in row
            },
            offcuts=tuple(_read_offcut(*row) for row in record["offcuts"]),
            windows={
                material: [list(map(TEXT.read, parts)) for parts in own]
                for material, own in record["windows"].items()
            },
            basis=str(record["basis"]),
            may_buy=FLAG.read(record["may_buy"]),
            free_saving=None if saving is None else MONEY.read(saving),
        )
    return None


def _line(order: Order) -> Row:
    due = None if order.due is None else DUE.write(order.due)
    names = {"reference": order.reference, "customer": order.customer}
    return {"line": order.line, "item": order.item, "due": due} | names


def _tied(lines: Sequence[Row], orders: Sequence[Order]) -> Iterator[tuple[str, Row]]:
    """Yield the line code of each order that the kept plan holds, with its row there.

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
                yield order["line"], kept.pop(places.popleft())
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
        tuple(read_pieces(row["pieces"])),
        DAY.read(row["day"]),
    )


def _read_offcut(code: str, material: str, length: float, width: float, count: int) -> Stock:
    sides = MARGIN.read(length), MARGIN.read(width)
    return Stock(TEXT.read(code), TEXT.read(material), *sides, 0, COUNT.read(count), offcut=True)
