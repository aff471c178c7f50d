"""When each order is due in saw minutes, and what a minute late weighs."""

from __future__ import annotations

import statistics
from dataclasses import dataclass

from moveleira_gui.shop.demand import part_demand
from moveleira_gui.shop.project import Project
from moveleira_gui.shop.saw_clock import SawClock

PRIORITY_FACTORS = {"low": 0.5, "normal": 1.0, "high": 3.0, "urgent": 10.0}
HOUR = 60


@dataclass(frozen=True)
class Deadlines:
    """One entry for each order. A cost counts `penalties`; the search follows `weights`."""

    clock: SawClock
    due: tuple[float, ...]  # infinite for an order with no due date
    penalties: tuple[float, ...]  # as the project states them, else 0
    weights: tuple[float, ...]  # with the default where none is stated
    default: float  # for a minute late at normal priority
    defaulted: int  # how many orders with a due date took it

    @classmethod
    def of(cls, project: Project) -> Deadlines:
        clock, orders = SawClock(project.calendar), project.orders
        default = default_penalty(project)
        # An order of nothing takes no default, so that `defaulted` covers every weight not stated.
        weights = [
            default * PRIORITY_FACTORS[o.priority] * bool(o.quantity)
            if o.penalty is None
            else o.penalty
            for o in orders
        ]
        return cls(
            clock=clock,
            due=tuple(clock.due(order.due) for order in orders),
            penalties=tuple(order.penalty or 0 for order in orders),
            weights=tuple(weights),
            default=default,
            defaulted=sum(o.due is not None and o.penalty is None for o in orders if o.quantity),
        )


def default_penalty(project: Project) -> float:
    """The median of the stated penalties. With none, one sheet or bar for a quarter of an hour."""
    if stated := [order.penalty for order in project.orders if order.penalty]:
        return statistics.median(stated)
    used = {project.parts[part].material for part in part_demand(project)}
    prices = [s.cost for s in project.stock.values() if s.material in used and not s.offcut]
    return (statistics.fmean(prices or [0]) or 1) / (HOUR / 4)


def lacks_saw_times(project: Project) -> bool:
    """Whether there is something to cut, and cutting it would take no time at all."""
    parts = [project.parts[part] for part in part_demand(project)]
    saw = project.saw
    return bool(parts) and not (saw.cycle_minutes or saw.is_timed or any(p.minutes for p in parts))
