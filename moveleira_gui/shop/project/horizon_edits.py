"""Edits that a manager makes to a horizon's data in one stroke. None changes a row in place."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Container, Mapping, Sequence
from typing import Any

from moveleira_gui.shop.errors import InputError
from moveleira_gui.shop.project.nouns import Document, Part, Project
from moveleira_gui.shop.project.periods import following_dues, periods_of
from moveleira_gui.shop.project.schema import ORDERS
from moveleira_gui.shop.project.validation import read_project
from moveleira_gui.shop.project.values import BadValue

Row = dict[str, Any]
Cell = tuple[str, int]  # a product or part, and a period from 1


def whole(field: str, value: Any) -> int | None:
    """Return an order's quantity or period, or None if it is wrong."""
    try:
        return int(ORDERS.by_name[field].kind.read(value))
    except BadValue:
        return None


def lines_by_cell(
    orders: Sequence[Row], complete: Container[int], dated: Mapping[int, int]
) -> dict[Cell, list[int]]:
    """Return the rows of the unfinished orders by item and period.

    `dated` has the period of each row whose due date decides it.
    """
    lines = defaultdict(list)
    for row, order in enumerate(orders):
        item = None if row in complete else order.get("item")
        period = dated.get(row) or whole("period", order.get("period") or 1)
        if isinstance(item, str) and period:
            lines[item, period].append(row)
    return dict(lines)


def with_totals(
    orders: Sequence[Row], lines: Mapping[Cell, Sequence[int]], totals: Mapping[Cell, Any]
) -> list[Row]:
    """Return the orders with these totals, keeping customers and dates as far as can be.

    A single line takes the new total. Among several, a rise goes on a line of its own, in the
    finish of the last, and a fall comes off that line first and then off the last ones. A total
    that is no quantity is kept as a line, for validation to point at.
    """
    edited = dict(enumerate(orders))
    for fresh, ((item, period), total) in enumerate(totals.items(), len(orders)):
        rows, wanted = lines.get((item, period), []), whole("quantity", total or 0)
        if len(rows) == 1 and wanted != 0:
            edited[rows[0]] = edited[rows[0]] | {"quantity": total}
            continue
        counts = {row: whole("quantity", edited[row].get("quantity")) or 0 for row in rows}
        bare = {"item": item, "period": period}
        if rows and (finish := edited[rows[-1]].get("finish")):
            bare["finish"] = finish
        own = [
            row
            for row in rows
            if edited[row].keys() <= {*bare, "quantity"}
            and edited[row].get("finish") == bare.get("finish")
        ]
        named = [row for row in rows if row not in own]
        left = sum(counts[row] for row in named) if wanted is None else wanted
        for row in named:
            if left >= counts[row] and left:
                left -= counts[row]
            elif left:
                edited[row], left = edited[row] | {"quantity": left}, 0
            else:
                del edited[row]
        for row in own:
            del edited[row]
        if rest := total if wanted is None else left:
            edited[own[0] if own else fresh] = {"item": item, "quantity": rest} | bare
    return [edited[row] for row in sorted(edited)]


def moved_on(document: Document) -> Document:
    """Return the document with its first period closed, so that period 2 becomes period 1.

    A period like the last is added. What was not cut of the closed period is due in the new first.
    """

    def shifted(row: Row, key: str) -> Row:
        values = row.get(key)
        return row | {key: values[1:] + values[-1:]} if isinstance(values, list) else row

    def earlier(order: Row) -> Row:
        period = whole("period", order.get("period")) or 1
        if minutes and isinstance(due := order.get("due"), int | float):
            order = order | {"due": due - minutes}
        return order | {"period": period - 1} if period > 1 else order

    closed = document.get("periods_closed")
    changes: Document = {"periods_closed": closed + 1 if isinstance(closed, int) else 1}
    changes["horizon"] = shifted(shifted(document.get("horizon") or {}, "capacity"), "minutes")
    minutes, start = _first_period(document)
    if start:
        changes["calendar"] = document["calendar"] | {"start": start}
    changes["orders"] = list(map(earlier, document.get("orders") or ()))
    for table in ("products", "parts"):
        changes[table] = [shifted(row, "safety_stock") for row in document.get(table) or ()]
    if variants := document.get("variants"):
        changes["variants"] = [shifted(row, "safety_stock") for row in variants]
    return document | changes


def _first_period(document: Document) -> tuple[float, str]:
    """Return the first period's saw minutes and the moment at which the second starts.

    They are 0 and "" as far as the file states no minutes or start of its own.
    """
    try:
        project = read_project({key: document.get(key) for key in ("calendar", "horizon")})
    except InputError:
        return 0, ""
    calendar, horizon = project.calendar, project.horizon
    if not calendar.start:
        return sum(horizon.minutes[:1]), ""
    minutes = periods_of(project).closes[0]
    return minutes, project.clock.start_of(minutes).isoformat(timespec="minutes")


def safety_stocks(project: Project, multiple: float, periods: int) -> dict[str, list[int]]:
    """Return safety stocks for each product: a multiple of each period's orders, rounded up."""
    ordered: Counter[Cell] = Counter()
    for order in following_dues(project).orders:
        ordered[order.item, order.period] += order.quantity
    return {
        product: [math.ceil(multiple * ordered[product, t + 1] - 1e-9) for t in range(periods)]
        for product in project.products
    }


def holding_costs(project: Project, rate: float) -> dict[str, float]:
    """Return a holding cost for each part and product, as this rate times its value.

    A part is worth its share of a sheet, and a product its parts and its making cost.
    """
    values = {part.id: wood_value(project, part) for part in project.parts.values()}
    for product in project.products.values():
        wood = sum(values[part] * each for part, each in product.parts.items())
        values[product.id] = product.cost + wood
    return {item: round(rate * value, 4) for item, value in values.items()}


def wood_value(project: Project, part: Part) -> float:
    stock = project.stock_of(part.material)
    prices = [s.cost / (s.length * (s.width or 1)) for s in stock if not s.offcut]
    return min(prices, default=0) * part.length * (part.width or 1)
