"""A work order against the stock: what it takes, what must be bought, and what it leaves."""

from __future__ import annotations

import datetime
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import NamedTuple

from moveleira_gui.i18n import _, ngettext, number
from moveleira_gui.shop.lengths import show_size, with_unit
from moveleira_gui.shop.plan.deliveries import delivery_words, due_day, shared_out
from moveleira_gui.shop.plan.work_order import WorkOrder
from moveleira_gui.shop.project.demand import by_material, fits
from moveleira_gui.shop.project.nouns import Project, Stock
from moveleira_gui.shop.sheet.banding import band_metres
from moveleira_gui.shop.sheet.pattern import Pattern, parts_made, stock_taken

BAND_METRE = 1000  # edge band is counted in whole millimetres, so that sums are exact
_MOST_NAMED = 8


class Purchase(NamedTuple):
    """A line of the purchase list: the sheets, bars or band that a work order takes, and to buy."""

    what: str
    size: str  # in millimetres; a band has none
    quantity: float
    unit: str
    price: float
    cost: float
    held: float | None  # free for this work order, where the stock is counted
    to_buy: float
    cost_to_buy: float


def purchase_list(work: WorkOrder) -> list[Purchase]:
    """Return a line for each stock and each edge band that a work order takes.

    Offcuts are left out, since nobody sells them. What is not counted is all to be bought.
    """
    project, taken, purchases = work.project, stock_taken(work.patterns), list[Purchase]()

    def add(
        what: str, size: str, count: float, unit: str, price: float, held: float | None
    ) -> None:
        to_buy = max(count - (held or 0), 0)
        costs = round(count * price, 2), round(to_buy * price, 2)
        purchases.append(Purchase(what, size, count, unit, price, costs[0], held, to_buy, costs[1]))

    for stock in project.stock.values():
        if (count := taken[stock.id]) and not stock.offcut:
            unit = _("sheets") if stock.width else _("bars")
            add(
                stock.material,
                show_size(stock.length, stock.width),
                count,
                unit,
                stock.cost,
                stock.quantity,
            )
    for band, metres in band_metres(project, work.patterns).items():
        add(band, "", metres, _("metres"), project.bands[band].cost, project.bands[band].quantity)
    return purchases


def bands_of_one_sheet(project: Project, pattern: Pattern) -> dict[str, int]:
    """Return the millimetres of each edge band that the pieces of one sheet or bar take."""
    metres = band_metres(project, [replace(pattern, count=1)]) if project.bands else {}
    return {band: round(each * BAND_METRE) for band, each in metres.items()}


def shortfall(work: WorkOrder) -> str:
    """Return a sentence that names the counted stock to be bought, or "" if there is none."""
    project, lacks = work.project, []
    for code, taken in stock_taken(work.patterns).items():
        stock = project.stock[code]
        if stock.quantity is not None and taken > stock.quantity:
            lacks.append(purchase_words([stock], [taken - stock.quantity]))
    return _("To buy: {purchases}.").format(purchases="; ".join(lacks)) if lacks else ""


def missing_stock(work: WorkOrder) -> str:
    """Return a sentence on the stock that the work takes beyond what is held, or "" if none.

    It names the deliveries that bring some of it, by the work's last day if it has one.
    """
    project, sentences = work.project, []
    last = datetime.date.fromisoformat(work.days.last) if work.days else datetime.date.max
    in_time = (each for each in project.deliveries if work.date <= due_day(project, each) <= last)
    awaited, _left = shared_out(project, in_time, work.missing)
    lacking = Counter(work.missing)
    for delivery in awaited:
        lacking[delivery.stock] -= delivery.quantity
    if lacks := purchase_words([project.stock[code] for code in lacking], lacking.values()):
        sentences.append(_("Not in stock: this work needs {stock}.").format(stock=lacks))
    if awaited:
        sentence = _("This work waits for deliveries: {deliveries}.")
        sentences.append(sentence.format(deliveries=delivery_words(project, awaited)))
    return " ".join(sentences)


def idle_offcuts(work: WorkOrder) -> str:
    """Return a sentence on the unused offcuts that could hold a piece cut from new stock, or ""."""
    project, taken, count = work.project, stock_taken(work.patterns), 0
    made = parts_made(p for p in work.patterns if not project.stock[p.stock].offcut)
    for material, new in by_material(project, made).items():
        for stock in (stock for stock in project.stock_of(material) if stock.offcut):
            parts = (project.parts[part] for part in new)
            if any(
                fits(p, project.trimmed(stock), turned=t) for p in parts for t in {False, p.rotate}
            ):
                count += max((stock.quantity or 0) - taken[stock.id], 0)
    words = ngettext(
        "{count} unused offcut could give some of these pieces.",
        "{count} unused offcuts could give some of these pieces.",
        count,
    )
    return words.format(count=number(count)) if count else ""


def waiting_orders(project: Project, left_out: Mapping[int, int]) -> str:
    """Return a sentence that names the orders left out for lack of stock, or "" if none is."""
    named = []
    for index, count in list(left_out.items())[:_MOST_NAMED]:
        order = project.orders[index]
        whose = f" ({order.reference})" if order.reference else ""
        named.append(f"{number(count)} × {project.item(order.item).label}{whose}")
    if len(left_out) > _MOST_NAMED:
        named.append("…")
    return (
        _("Left open, for lack of stock: {orders}").format(orders="; ".join(named)) if named else ""
    )


def purchase_words(rows: Iterable[Stock], counts: Iterable[int]) -> str:
    words = _("{count} more of {stock} ({size})")
    return "; ".join(
        words.format(count=number(count), stock=row.id, size=with_unit(row.length, row.width))
        for row, count in zip(rows, counts, strict=True)
        if count
    )
