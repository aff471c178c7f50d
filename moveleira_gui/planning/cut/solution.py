"""A plan as the planners hold it: columns with counts, not yet drawn or verified."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial

import numpy as np

from moveleira_gui.patterns.job import Column, Job, PatternRun
from moveleira_gui.patterns.surplus import without_surplus
from moveleira_gui.planning.cut.rejected import without_rejected
from moveleira_gui.shop.dominance import undominated
from moveleira_gui.shop.plan.cutting import Round
from moveleira_gui.shop.sheet.saw_work import cycles_for


class CutSolution:
    """One material's runs, with the figures by which plans are compared.

    Equal columns are joined. Rejected ones are replaced, and extra pieces that are not allowed go.
    """

    def __init__(self, job: Job, runs: Iterable[PatternRun]) -> None:
        self.job = job
        self.runs = _joined(job, runs)
        if not job.surplus:
            self.runs = _joined(job, without_surplus(job, self.runs, job.extra))
        if job.rejected:
            self.runs = _joined(job, without_rejected(job, self.runs))
        counts = np.array([count for _column, count in self.runs], np.int64)
        stock = np.array([column.stock for column, _count in self.runs], np.int64)
        self.made = job.made_by(self.runs)
        self.used = np.bincount(stock, counts, len(job.stock)).astype(np.int64)
        self.missing = float(np.maximum(job.demand - self.made, 0) @ job.areas)  # area not cut
        self.surplus = int(np.maximum(self.made - job.demand, 0).sum())
        self.cost = round(float(self.used @ job.costs), 6)
        self.weight = float(self.used @ job.weights)
        self.sheets = int(counts.sum())
        self.cycles = int(cycles_for(counts, job.stack).sum())
        self.layouts = len(self.runs)
        self.new_sheets = sum(count for c, count in self.runs if not c.drawn) if job.library else 0
        self.minutes = round(sum(map(job.minutes, self.runs)), 6) if job.is_timed else 0.0
        # Less is better: first the area left uncut, then the cost, then the new stock taken.
        new = int(self.used[~job.old].sum()) if job.old.any() else 0
        self.objective = (self.missing, self.cost, new)

    @property
    def whole_cost(self) -> float:
        """Return the cost, or infinity if pieces are missing."""
        return math.inf if self.missing else self.cost

    @cached_property
    def leftovers(self) -> tuple[float, ...]:
        """Return the figures that rank the plan's remainders, where less is better.

        They are (length of scrap, offcuts kept) for bars, and (minus the largest offcut's area,)
        for panels. A material that keeps no offcuts has none.
        """
        job, rule = self.job, self.job.offcut_rule
        if not rule:
            return ()
        if not job.is_bar:
            return (-_best_offcut(job, [column for column, _count in self.runs]),)
        scrap = kept = 0
        rests = [(bar_rest(job, column), count) for column, count in self.runs]
        for rest, count in sorted(rests, reverse=True):
            keep = count if rest and rest >= rule.length else 0
            if rule.limit is not None:
                keep = min(keep, rule.limit - kept)
            kept, scrap = kept + keep, scrap + rest * (count - keep)
        return scrap, max(kept, 1)  # to keep none is no better than to keep one


@dataclass
class Outcome:
    """A method's solutions for one material, cheapest first. They miss pieces if stock ran out."""

    solutions: Sequence[CutSolution]
    bound: float | None = None  # infinite when the stock is proven too little
    notes: list[str] = field(default_factory=list)
    rounds: list[Round] = field(default_factory=list)


def worth_keeping(solutions: Iterable[CutSolution]) -> list[CutSolution]:
    """Return the solutions that are a real choice, the cheapest first.

    At the least objective, every trade of cycles, leftovers and layouts stays. A dearer solution
    stays only if it saves cycles, or minutes.
    """
    ordered = sorted(solutions, key=lambda solution: solution.objective)
    least = ordered[0].objective
    cheapest = undominated(
        (solution for solution in ordered if solution.objective == least),
        lambda solution: (solution.cycles, *solution.leftovers, solution.layouts),
        lambda solution: (solution.minutes, solution.new_sheets, solution.surplus, solution.weight),
    )
    # Of one cost, only the solutions that take the most old offcuts count, whatever their cycles.
    firsts = {solution.cost: solution.objective for solution in reversed(ordered)}
    dearer = [s for s in ordered if s.objective == firsts[s.cost] > least]
    front = undominated(
        [cheapest[0], *(solution for solution in dearer if solution.missing == least[0])],
        lambda solution: (solution.cost, solution.cycles),
        lambda s: (s.minutes, s.layouts, *s.leftovers, s.new_sheets, s.surplus, s.weight),
    )
    kept = cheapest + front[1:]
    if ordered[0].job.is_timed:
        whole = [s for s in ordered if s.objective == firsts[s.cost] and s.missing == least[0]]
        quick = undominated(
            whole, lambda s: (s.cost, s.minutes), lambda s: (s.cycles, *s.leftovers, s.new_sheets)
        )
        kept = sorted(dict.fromkeys(kept + quick), key=lambda solution: solution.objective)
    return kept


def bar_rest(job: Job, column: Column) -> int:
    """Return the length that remains of a bar after its last cut, in micrometres."""
    return max(int(job.rooms[column.stock, 0] - column.worth(job.areas)) - job.project.saw.kerf, 0)


def largest_offcut(job: Job, column: Column) -> int:
    """Return the area of the pattern's largest remainder that may be kept, or 0."""
    rule = job.offcut_rule
    if not rule or rule.limit == 0:
        return 0
    waste = (node for node in job.tree(column).walk() if node.is_waste)
    return max((node.area for node in waste if rule.keeps(node.length, node.width)), default=0)


def _best_offcut(job: Job, columns: Sequence[Column]) -> int:
    """Return the area of the largest offcut that any of the columns leaves.

    Trees are slow to build, so a sheet with too little waste to matter gets none.
    """
    wastes = [job.room_areas[column.stock] - column.worth(job.areas) for column in columns]
    best = 0
    for index in np.argsort(wastes)[::-1].tolist():
        if wastes[index] <= best:
            break
        best = max(best, largest_offcut(job, columns[index]))
    return best


def _demerit(job: Job, column: Column) -> tuple[float, int]:
    return job.cycle_minutes(column) if job.is_timed else 0, -largest_offcut(job, column)


def _joined(job: Job, runs: Iterable[PatternRun]) -> tuple[PatternRun, ...]:
    """Return one run for each set of pieces on a stock, in the best of its layouts."""
    joined: dict[tuple[int, bytes], PatternRun] = {}
    for column, count in runs:
        if count > 0 and len(column.places):
            twin, so_far = joined.get(column.key, (column, 0))
            if twin is not column:
                twin = min(twin, column, key=partial(_demerit, job))
            joined[column.key] = (twin, so_far + int(count))
    for key in joined.keys() & job.library.keys():
        (column, count), (known, _count) = joined[key], job.library[key]
        if not job.is_timed or job.cycle_minutes(known) <= job.cycle_minutes(column) + 1e-9:
            joined[key] = known, count
    return tuple(joined.values())
