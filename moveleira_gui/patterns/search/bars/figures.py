"""A plan's figures, and which of two plans is better for a goal."""

from moveleira_gui.patterns.jit import Array, subroutine
from moveleira_gui.patterns.saw_time import cycles_for

from .state import (
    BARS,
    COST,
    CYCLES,
    LAYOUTS,
    LOAD,
    LOSS,
    NEW,
    OFFCUTS,
    SCRAP,
    SPREAD,
    STOCK,
    BarInstance,
)


@subroutine
def measure(instance: BarInstance, plan: Array, rows: int, figures: Array) -> None:
    """Write the figures of the plan's first `rows` into `figures`; `state` defines both."""
    rooms, costs = instance.rooms, instance.costs
    is_new, shortest = instance.is_new, instance.shortest_offcut
    cost, spread, new, cycles, layouts, scrap, usable, kept = 0.0, 0.0, 0, 0, 0, 0, 0, 0
    for row in range(rows):
        stock, bars = plan[row, STOCK], plan[row, BARS]
        if bars:
            rest = max(rooms[stock] - plan[row, LOAD] - instance.kerf, 0)
            cost += bars * costs[stock]
            spread -= bars * (rest / rooms[stock]) ** 2
            new += bars * is_new[stock]
            cycles += cycles_for(bars, instance.stack)
            layouts += 1
            if rest >= shortest:
                usable, kept = usable + bars * rest, kept + bars
            else:
                scrap += bars * rest
    if kept > instance.most_offcuts:
        scrap += usable - _longest_remainders(instance, plan, rows)
        kept = instance.most_offcuts
    figures[COST], figures[NEW], figures[SPREAD] = cost, new, spread
    figures[CYCLES], figures[LAYOUTS] = cycles, layouts
    figures[SCRAP], figures[OFFCUTS], figures[LOSS] = scrap, kept, scrap + kept * shortest


@subroutine
def _longest_remainders(instance: BarInstance, plan: Array, rows: int) -> int:
    """Return the whole length of the `most_offcuts` longest remainders, which are those kept."""
    rooms, wanted, total, last = instance.rooms, instance.most_offcuts, 0, 1 << 62
    while wanted > 0:
        longest, bars = -1, 0
        for row in range(rows):
            rest = rooms[plan[row, STOCK]] - plan[row, LOAD] - instance.kerf
            if longest < rest < last:
                longest, bars = rest, 0
            if rest == longest:
                bars += plan[row, BARS]
        total += min(bars, wanted) * longest
        wanted, last = wanted - bars, longest
    return total


@subroutine
def is_better(figures: Array, other: Array, goal: Array) -> bool:
    """Return whether `figures` beat `other` for a goal, which lists figures by importance."""
    for figure in goal:
        if abs(figures[figure] - other[figure]) > 1e-7 + 1e-13 * abs(other[figure]):
            return bool(figures[figure] < other[figure])
    return False
