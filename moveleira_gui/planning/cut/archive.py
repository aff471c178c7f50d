"""The solutions of one material that are worth keeping."""

from collections.abc import Iterable

from moveleira_gui.planning.cut.solution import CutSolution
from moveleira_gui.shop.dominance import undominated


def worth_keeping(solutions: Iterable[CutSolution]) -> list[CutSolution]:
    """Cheapest first. At the least objective, every trade of cycles, leftovers and layouts stays.
    A dearer solution stays only if it saves cycles.
    """
    ordered = sorted(solutions, key=lambda solution: solution.objective)
    least = ordered[0].objective
    cheapest = undominated(
        (solution for solution in ordered if solution.objective == least),
        lambda solution: (solution.cycles, *solution.leftovers, solution.layouts),
        lambda solution: (solution.surplus, solution.weight),
    )
    # Of one cost, only the solutions that take the most old offcuts count, whatever their cycles.
    firsts = {solution.cost: solution.objective for solution in reversed(ordered)}
    dearer = [s for s in ordered if s.objective == firsts[s.cost] > least]
    front = undominated(
        [cheapest[0], *(solution for solution in dearer if solution.missing == least[0])],
        lambda solution: (solution.cost, solution.cycles),
        lambda solution: (solution.layouts, *solution.leftovers, solution.surplus, solution.weight),
    )
    return cheapest + front[1:]
