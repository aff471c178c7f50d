"""When each order is due in saw minutes, and what a minute late weighs."""

from __future__ import annotations

import datetime
from dataclasses import dataclass

from moveleira_gui.shop.project.demand import explode, part_demand
from moveleira_gui.shop.project.nouns import Order, Project
from moveleira_gui.shop.project.saw_clock import SawClock

PRIORITY_FACTORS = {"low": 0.5, "normal": 1.0, "high": 3.0, "urgent": 10.0}
HOUR = 60
# A minute's lateness of a firm order outweighs so many times what one decision can save.
_FIRMNESS = 1000
_AN_INSTANT = 1e-5  # minutes
_WAITING_MINUTES = 10  # for which one decision may hold up the orders that state a penalty


@dataclass(frozen=True)
class Deadlines:
    """Each order's due minute and the price of its lateness, in tuples with an entry an order.

    A plan's cost counts `penalties`, while the searches follow `weights`.

    An order with a due date and no penalty is firm: no saving may buy its lateness. The planners
    compare plans by the firm orders' lateness first, and by their cost only after that. The kernels
    and the models know a single sum, so there a firm order has a weight far above any price.
    """

    clock: SawClock
    due: tuple[float, ...]  # infinite for an order with no due date
    penalties: tuple[float, ...]  # as the project states them, else 0
    firmness: tuple[float, ...]  # the factor of a firm order's priority, else 0
    weights: tuple[float, ...]  # of a minute late, for both kinds of order

    @classmethod
    def of(cls, project: Project) -> Deadlines:
        """Return the deadlines of the project's orders, in saw minutes from the plan's start."""
        clock, orders = project.clock, project.orders
        penalties = tuple(order.penalty or 0 for order in orders)
        firmness = tuple(
            PRIORITY_FACTORS[o.priority]
            if o.quantity and o.due is not None and o.penalty is None
            else 0.0
            for o in orders
        )
        weight = _FIRMNESS * _largest_saving(project) if any(firmness) else 0.0
        return cls(
            clock=clock,
            due=tuple(_due(project, order) for order in orders),
            penalties=penalties,
            firmness=firmness,
            weights=tuple(p + weight * f for p, f in zip(penalties, firmness, strict=True)),
        )

    @property
    def has_firm_orders(self) -> bool:
        return any(self.firmness)


def _due(project: Project, order: Order) -> float:
    """Return an order's due minute. A date before the calendar's start counts as just before it."""
    due = project.due_minute(order)
    if project.calendar.start and isinstance(order.due, datetime.date):
        return max(due, project.clock.due(-_AN_INSTANT))
    return due


def _largest_saving(project: Project) -> float:
    """Estimate what one decision can save: a sheet, saw time, a line's costs and some penalties."""
    sheet = max((stock.cost for stock in project.stock.values()), default=0) or 1
    lines = [0.0]
    for order in project.orders:
        pieces = explode(project, order.item, order.quantity).items()
        lines.append(sum(project.parts[part].holding_cost * count for part, count in pieces))
        if product := project.products.get(order.item):
            lines[-1] += (product.cost + product.holding_cost) * order.quantity
    waiting = _WAITING_MINUTES * sum(order.penalty or 0 for order in project.orders)
    return sheet + project.saw.price(1, HOUR) + max(lines) + waiting


def lacks_saw_times(project: Project) -> bool:
    """Return whether there is something to cut, and cutting it would take no time at all."""
    parts = [project.parts[part] for part in part_demand(project)]
    saw = project.saw
    return bool(parts) and not (saw.cycle_minutes or saw.is_timed or any(p.minutes for p in parts))
