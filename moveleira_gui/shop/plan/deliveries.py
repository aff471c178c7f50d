"""Deliveries: which of them work relies on, and those on their way or overdue in words."""

from __future__ import annotations

import datetime
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from moveleira_gui.i18n import _, date, number
from moveleira_gui.shop.project.demand import part_demand
from moveleira_gui.shop.project.nouns import Delivery, Project
from moveleira_gui.shop.project.supply import is_overdue

_MOST_NAMED = 6


def due_day(project: Project, delivery: Delivery) -> datetime.date:
    if isinstance(delivery.due, datetime.date):
        return datetime.date.fromordinal(delivery.due.toordinal())
    return project.clock.end_of(project.clock.due(delivery.due)).date()


def shared_out(
    project: Project, deliveries: Iterable[Delivery], wanted: Mapping[str, float]
) -> tuple[list[Delivery], list[Delivery]]:
    """Give what is wanted of each stock from its earliest deliveries, in whole sheets or metres.

    Return the parts of the deliveries that are taken, and those that are left.
    """
    lacking, taken, left = dict(wanted), [], []
    for each in sorted(deliveries, key=lambda each: project.clock.due(each.due)):
        if count := min(max(math.ceil(lacking.get(each.stock, 0)), 0), each.quantity):
            taken.append(replace(each, quantity=count))
            lacking[each.stock] -= count
        if count < each.quantity:
            left.append(replace(each, quantity=each.quantity - count))
    return taken, left


def delivery_words(project: Project, deliveries: Sequence[Delivery]) -> str:
    """Name deliveries as in "400 of S15 on Mar 3, 2027 (PC-88)", the earliest first."""
    named = []
    for each in sorted(deliveries, key=lambda each: due_day(project, each))[:_MOST_NAMED]:
        is_band = each.stock in project.bands and each.stock not in project.stock
        words = _("{count} of {stock} on {day}").format(
            count=number(each.quantity) + (" m" if is_band else ""),
            stock=each.stock,
            day=date(due_day(project, each)),
        )
        named.append(f"{words} ({each.reference})" if each.reference else words)
    return "; ".join([*named, "…"] if len(deliveries) > _MOST_NAMED else named)


def on_their_way(project: Project) -> str:
    """Return, for a planner that uses only what is held, a sentence on the sheets that are coming.

    It names the deliveries of the counted stock of the ordered materials, and is empty without any.
    """
    materials = {project.parts[part].material for part in part_demand(project)}
    counted = (stock for stock in project.stock.values() if stock.quantity is not None)
    useful = {stock.id for stock in counted if stock.material in materials}
    coming = [d for d in project.deliveries if d.stock in useful and not is_overdue(project, d)]
    sentence = _("On its way, and used only by the month's plan: {deliveries}.")
    return sentence.format(deliveries=delivery_words(project, coming)) if coming else ""


def overdue(project: Project) -> list[Delivery]:
    """Return the deliveries whose time has passed, the oldest first."""
    late = (delivery for delivery in project.deliveries if is_overdue(project, delivery))
    return sorted(late, key=lambda delivery: due_day(project, delivery))


def overdue_words(project: Project) -> str:
    """Return a sentence that names the overdue deliveries and says what to do, or "" if none is."""
    sentence = _(
        "Overdue, and not counted on: {deliveries}. Receive what has come, and give the rest a "
        "new date."
    )
    late = overdue(project)
    return sentence.format(deliveries=delivery_words(project, late)) if late else ""
