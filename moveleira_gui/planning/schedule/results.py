"""The best that is known so far, and the verified results that users see of it."""

from __future__ import annotations

import time
from weakref import WeakKeyDictionary

from moveleira_gui.planning.cut.results import REPORT_SECONDS, REPORT_SHARE
from moveleira_gui.planning.runtime.budget import Budget
from moveleira_gui.planning.schedule.solution import ScheduleData, SequenceSolution
from moveleira_gui.shop.options import Progress, Report
from moveleira_gui.shop.schedule import ScheduleResult, Timetable

_CLOSE = 1e-7  # of a cost: what rounding, and the tie-breaks, may leave between it and its bound


class Incumbents:
    def __init__(self, data: ScheduleData, budget: Budget, report: Report | None) -> None:
        self.data, self._budget, self._report = data, budget, report
        self.solutions: list[SequenceSolution] = []  # the best and the cheapest
        self.least_price = 0.0  # these three are proven
        self.least_cost = 0.0  # with the default penalties
        self.least_stated_cost = 0.0  # without them
        self.notes: list[str] = []
        self._timetables: WeakKeyDictionary[SequenceSolution, Timetable] = WeakKeyDictionary()
        self._shown: list[SequenceSolution] = []
        self._next_report = 0.0

    @property
    def best(self) -> SequenceSolution:
        return self.solutions[0]

    @property
    def cheapest(self) -> SequenceSolution:
        return self.solutions[-1]

    def is_optimal(self, solution: SequenceSolution) -> bool:
        return solution.cost - self.least_cost <= _CLOSE * max(solution.cost, self.data.unit)

    def offer(self, *solutions: SequenceSolution | None) -> None:
        if known := self.solutions + [solution for solution in solutions if solution]:
            self.solutions = [
                min(known, key=lambda solution: solution.merit),
                min(known, key=lambda solution: (solution.price, solution.merit)),
            ]

    def watch(self, *passing: SequenceSolution) -> None:
        """Report progress, with a result when it is time for one. It may be of a search's draft."""
        if not self._report:
            return
        result, started = None, time.monotonic()
        if self.solutions and started >= self._next_report:
            solutions = [
                min([self.best, *passing], key=lambda solution: solution.merit),
                self.cheapest,
            ]
            if solutions != self._shown:
                result, self._shown = self._result(*solutions), solutions
                took = time.monotonic() - started
                self._next_report = started + max(REPORT_SECONDS, took / REPORT_SHARE)
        self._report(Progress(self._budget.fraction, result=result))

    def result(self) -> ScheduleResult:
        return self._result(self.best, self.cheapest)

    def _result(self, best: SequenceSolution, cheapest: SequenceSolution) -> ScheduleResult:
        timetable, deadlines = self._timetable(best), self.data.deadlines
        bound = max(self.least_price, self.least_stated_cost)
        if not deadlines.defaulted:
            bound = timetable.cost if self.is_optimal(best) else max(bound, self.least_cost)
        return ScheduleResult(
            timetable=timetable,
            deadlines=deadlines,
            bound=round(float(bound), 4) if bound > 0 or not timetable.cost else None,
            optimal=self.is_optimal(best),
            cheapest=self._timetable(cheapest) if cheapest.price < best.price else None,
            notes=tuple(self.notes),
        )

    def _timetable(self, solution: SequenceSolution) -> Timetable:
        if solution not in self._timetables:
            self._timetables[solution] = self.data.timetable(solution)
        return self._timetables[solution]
