"""The plans worth keeping of one material, while a search finds more."""

from __future__ import annotations

from moveleira_gui.planning.cut.solution import Cutting


class Archive:
    """At the least price, every trade of cycles, leftovers and layouts. Above it, only the plans
    that save cycles. Ties go to fewer layouts, then to less surplus.
    """

    def __init__(self) -> None:
        self.cuttings: list[Cutting] = []  # cheapest first

    @property
    def best(self) -> Cutting:
        return self.cuttings[0]

    @property
    def cheapest(self) -> list[Cutting]:
        return [cutting for cutting in self.cuttings if cutting.price == self.best.price]

    def add(self, new: Cutting) -> bool:
        """Whether the plan was kept."""
        least = min(new.price, self.best.price) if self.cuttings else new.price

        def beats(a: Cutting, b: Cutting) -> bool:
            if a.price != b.price and a.price[:2] == b.price[:2]:
                return a.price < b.price  # old offcuts go first, whatever cycles they take
            if a.missing != b.missing or a.price > b.price or a.cycles > b.cycles:
                return a.missing < b.missing
            if a.price < b.price or (b.price > least and a.cycles < b.cycles):
                return True
            mine, theirs = (a.layouts, *a.leftovers), (b.layouts, *b.leftovers)
            if mine == theirs and a.cycles == b.cycles:
                return (a.surplus, a.weight) <= (b.surplus, b.weight)
            if b.price > least:
                return mine <= theirs
            return all(x <= y for x, y in zip(mine, theirs, strict=True))

        if any(beats(known, new) for known in self.cuttings):
            return False
        kept = [new, *(known for known in self.cuttings if not beats(new, known))]
        kept.sort(key=lambda c: (c.price, c.cycles, c.leftovers, c.layouts))
        self.cuttings = [
            cutting
            for k, cutting in enumerate(kept)
            if cutting.price == least or all(cutting.cycles < other.cycles for other in kept[:k])
        ]
        return True
