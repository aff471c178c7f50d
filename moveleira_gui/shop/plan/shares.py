"""Whom a plan's pieces are for, and what it takes from the products and parts in stock."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from math import ceil
from typing import NamedTuple

from moveleira_gui.shop.project.demand import explode, lacking, order_needs, whole_products
from moveleira_gui.shop.project.nouns import Item, Project


class Share(NamedTuple):
    """Pieces and whom they are for: an order, a product made for the stock, or else the stock."""

    part: str  # what is drawn from the stock may be a product
    quantity: int
    order: int | None = None  # its index in the project's orders
    product: str = ""


class Allotment(NamedTuple):
    """The pieces that a work order cuts for each owner, and what it draws from stock instead."""

    needs: tuple[Share, ...]  # to be cut, in the order in which they are served
    drawn: tuple[Share, ...]


def for_orders(project: Project) -> Allotment:
    """Return the allotment that serves every order in full, by period and then by row."""
    needs, draws = order_needs(project)
    turns = sorted(range(len(needs)), key=lambda index: project.orders[index].period)
    return Allotment(
        tuple(Share(part, count, k) for k in turns for part, count in needs[k].items()),
        tuple(Share(item, count, k) for k in turns for item, count in draws[k].items()),
    )


def for_lots(
    project: Project, period: int, make: Mapping[str, int], cut: Mapping[str, int]
) -> Allotment:
    """Return whom one period's lots (`make`) and cut pieces (`cut`) are for.

    The period counts from 1. Its own orders come first, then the safety stocks, and then later
    orders.

    What is made early goes to the orders that it was made for, or another planner would cut those
    orders again.
    """
    items: list[Item] = [*project.products.values(), *project.parts.values()]
    held = Counter({item.id: item.initial_stock for item in items})
    floors = {item.id: ceil(item.floor(period - 1) - 1e-9) for item in items}
    lots, pieces, needs, drawn = Counter(make), Counter(cut), list[Share](), list[Share]()

    def give(wanted: Counter[str], order: int | None, product: str = "") -> None:
        for part, count in wanted.items():
            new = min(count, pieces[part])
            old = min(count - new, held[part])
            pieces[part] -= new
            held[part] -= old
            needs.append(Share(part, new, order, product))
            drawn.append(Share(part, old, order, product))

    def beyond_floor(item: str, new: int) -> int:
        return max(new - max(floors[item] - held[item], 0), 0)

    turns = sorted(enumerate(project.orders), key=lambda turn: turn[1].period)
    later = []
    for index, order in turns:
        wanted, item = lacking(project, order), order.item
        if item in project.products:
            is_due = order.period <= period
            made = min(order.quantity, lots[item] if is_due else beyond_floor(item, lots[item]))
            lots[item] -= made
            if is_due:
                unbegun = whole_products(
                    wanted, project.products[item].parts, order.quantity - made
                )
                ready = min(unbegun, held[item])
                held[item] -= ready
                drawn.append(Share(item, ready, index))
                give(wanted - explode(project, item, ready), index)
            else:
                give(lacking(project, order, made), index)
                later.append((index, wanted - lacking(project, order, made)))
        elif order.period <= period:
            give(wanted, index)
        else:
            later.append((index, wanted))
    for product, count in lots.items():
        give(explode(project, product, count), None, product)
    for index, wanted in later:
        give(Counter({p: min(n, beyond_floor(p, pieces[p])) for p, n in wanted.items()}), index)
    return Allotment(*(tuple(s for s in shares if s.quantity) for shares in (needs, drawn)))
