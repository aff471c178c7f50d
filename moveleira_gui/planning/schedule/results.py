"""The best that is known so far, and the verified results that users see of it."""

from dataclasses import replace
from functools import lru_cache

from moveleira_gui.models.availability import models_run
from moveleira_gui.planning.runtime.progress import Reporter
from moveleira_gui.planning.schedule.solution import ScheduleData, SequenceSolution
from moveleira_gui.shop.bounds import checked
from moveleira_gui.shop.plan.schedule import ScheduleResult

_CLOSE = 1e-7  # of a cost: what rounding, and the tie-breaks, may leave between it and its bound


class Incumbents:
    """The best sequences and the proven bounds that are known so far.

    - `solutions`: the best sequence and the one with the cheapest stock, or none yet.
    - `least_price`: a bound on the price of the stock.
    - `least_cost`: a bound on stock plus lateness, with the weights of the firm orders.
    - `least_stated_cost`: the same with the stated penalties alone.
    """

    def __init__(self, data: ScheduleData, reporter: Reporter) -> None:
        self.data, self._reporter = data, reporter
        self.solutions: list[SequenceSolution] = []
        self.least_price = 0.0
        self.least_cost = 0.0
        self.least_stated_cost = 0.0
        self.notes: list[str] = []
        self._timetable = lru_cache(maxsize=4)(data.timetable)  # verifying one is slow

    @property
    def best(self) -> SequenceSolution:
        return self.solutions[0]

    @property
    def cheapest(self) -> SequenceSolution:
        return self.solutions[-1]

    def is_optimal(self, solution: SequenceSolution) -> bool:
        """Tell whether a solution's cost meets the proven bound, within rounding."""
        # The weights of late firm orders are so large that a share of them would hide a sheet.
        scale = solution.price if solution.firm_lateness else solution.cost
        close = _CLOSE * max(scale, self.data.unit)
        is_near = abs(solution.cost - self.least_cost) <= close
        if solution.firm_lateness:
            return is_near  # a solver's bound on such weights may be above the cost by its noise
        return is_near or checked(self.least_cost, solution.cost) == solution.cost

    def offer(self, *solutions: SequenceSolution | None) -> None:
        """Keep any of these solutions that is the best so far, or the cheapest in stock."""
        if known := self.solutions + [solution for solution in solutions if solution]:
            self.solutions = [
                min(known, key=lambda solution: solution.rank),
                min(known, key=lambda solution: (solution.price, solution.rank)),
            ]

    def watch(self, *passing: SequenceSolution) -> None:
        """Report progress. `passing` is the best of each search that is still running."""
        if not self.solutions:
            return self._reporter.tick()
        shown = min([self.best, *passing], key=lambda solution: solution.rank), self.cheapest
        return self._reporter.show(shown, lambda: self._result(*shown))

    def result(self) -> ScheduleResult:
        return self._result(self.best, self.cheapest)

    def _result(self, best: SequenceSolution, cheapest: SequenceSolution) -> ScheduleResult:
        timetable, deadlines = self._timetable(best), self.data.deadlines
        bound = max(self.least_price, self.least_stated_cost)
        # Closing up a layout may change its count of cuts, and so the lateness.
        optimal = self.is_optimal(replace(best, lateness=timetable.weighed_cost - best.price))
        if not deadlines.has_firm_orders:
            bound = timetable.cost if optimal else max(bound, self.least_cost)
        return ScheduleResult(
            timetable=timetable,
            deadlines=deadlines,
            bound=float(bound) if bound > 0 or not timetable.cost else None,
            optimal=optimal,
            cheapest=self._timetable(cheapest) if cheapest.price < best.price else None,
            notes=tuple(self.notes),
            models=models_run(),
        )
