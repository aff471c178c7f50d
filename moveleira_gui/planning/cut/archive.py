"""The plans worth keeping of one material, while a search finds more."""

from __future__ import annotations

from moveleira_gui.planning.cut.solution import CutSolution


class Archive:
    """At the least price, every trade of cycles, leftovers and layouts. Above it, only the plans
    that save cycles. Ties go to fewer layouts, then to less surplus.
    """

    def __init__(self) -> None:
        self.solutions: list[CutSolution] = []  # cheapest first

    @property
    def best(self) -> CutSolution:
        return self.solutions[0]

    @property
    def cheapest(self) -> list[CutSolution]:
        return [
            solution for solution in self.solutions if solution.objective == self.best.objective
        ]

    def add(self, new: CutSolution) -> bool:
        """Whether the plan was kept."""
        least = min(new.objective, self.best.objective) if self.solutions else new.objective

        def beats(a: CutSolution, b: CutSolution) -> bool:
            if a.objective != b.objective and a.objective[:2] == b.objective[:2]:
                return a.objective < b.objective  # old offcuts go first, whatever cycles they take
            if a.missing != b.missing or a.objective > b.objective or a.cycles > b.cycles:
                return a.missing < b.missing
            if a.objective < b.objective or (b.objective > least and a.cycles < b.cycles):
                return True
            mine, theirs = (a.layouts, *a.leftovers), (b.layouts, *b.leftovers)
            if mine == theirs and a.cycles == b.cycles:
                return (a.surplus, a.weight) <= (b.surplus, b.weight)
            if b.objective > least:
                return mine <= theirs
            return all(x <= y for x, y in zip(mine, theirs, strict=True))

        if any(beats(known, new) for known in self.solutions):
            return False
        kept = [new, *(known for known in self.solutions if not beats(new, known))]
        kept.sort(key=lambda c: (c.objective, c.cycles, c.leftovers, c.layouts))
        self.solutions = [
            solution
            for k, solution in enumerate(kept)
            if solution.objective == least
            or all(solution.cycles < other.cycles for other in kept[:k])
        ]
        return True
