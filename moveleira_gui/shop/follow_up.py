"""The projects that follow from this one: a recut of damaged pieces, and next week's."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from moveleira_gui.i18n import _
from moveleira_gui.shop.pattern import stock_taken
from moveleira_gui.shop.project import Document, Order, Project, Stock
from moveleira_gui.shop.saved_plan import history_of
from moveleira_gui.shop.work_order import WorkOrder

_OFFCUT_SHARE = 0.01  # of the cheapest new sheet's price, for the largest offcut


def recut_project(
    project: Project, damaged: Mapping[str, int], at_the_saw: WorkOrder | None = None
) -> Project:
    """Exactly these pieces, from the smallest offcuts that give them, or else from new sheets.

    What a plan that is still at the saw takes is not on offer.
    """
    taken = stock_taken(at_the_saw.patterns if at_the_saw else ())
    stock = {}
    for material in project.materials:
        own = project.stock_of(material)
        cheapest = min((held.cost or 1 for held in own if not held.offcut), default=1)
        largest = max(map(_area, own), default=1)
        for held in own:
            token = round(_OFFCUT_SHARE * cheapest * _area(held) / largest, 6)
            left = None if held.quantity is None else max(held.quantity - taken[held.id], 0)
            cost = token if held.offcut else held.cost or 1
            stock[held.id] = replace(held, cost=cost, quantity=left)
    orders = [Order(part, count, reference=_("Recut")) for part, count in damaged.items() if count]
    saw = replace(project.saw, surplus=False, use_stock=False)
    return replace(project, orders=tuple(orders), stock=stock, saw=saw)


def _area(stock: Stock) -> int:
    return stock.length * (stock.width or 1)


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
