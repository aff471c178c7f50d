"""The purchase list: the sheets, bars and bands that a work order consumes, with their cost."""

from __future__ import annotations

from typing import NamedTuple

from moveleira_gui.i18n import _
from moveleira_gui.shop.banding import band_metres
from moveleira_gui.shop.lengths import show_size
from moveleira_gui.shop.pattern import stock_taken
from moveleira_gui.shop.work_order import WorkOrder


class Purchase(NamedTuple):
    what: str
    size: str  # in millimetres; a band has none
    quantity: float
    unit: str
    price: float
    cost: float
    held: int | None = None  # in stock before the cut, where the stock is counted


def purchase_list(work: WorkOrder) -> list[Purchase]:
    """Offcuts are left out, since nobody sells them."""
    project, taken, purchases = work.project, stock_taken(work.patterns), []
    for stock in project.stock.values():
        if (count := taken[stock.id]) and not stock.offcut:
            size, cost = show_size(stock.length, stock.width), round(count * stock.cost, 2)
            unit = _("sheets") if stock.width else _("bars")
            purchases.append(
                Purchase(stock.material, size, count, unit, stock.cost, cost, stock.quantity)
            )
    for band, metres in band_metres(project, work.patterns).items():
        price = project.bands[band].cost
        purchases.append(Purchase(band, "", metres, _("metres"), price, round(metres * price, 2)))
    return purchases
