"""The best that is known so far, and the verified results that users see of it."""

from __future__ import annotations

import time
from weakref import WeakKeyDictionary

from moveleira_gui.planning.cut.results import REPORT_SECONDS, REPORT_SHARE
from moveleira_gui.planning.runtime.budget import Budget
from moveleira_gui.planning.schedule.solution import Draft, Workload
from moveleira_gui.shop.options import Progress, Report
from moveleira_gui.shop.schedule import ScheduleResult, Timetable

_CLOSE = 1e-7  # of a cost: what rounding, and the tie-breaks, may leave between it and its bound


class Findings:
    def __init__(self, workload: Workload, budget: Budget, report: Report | None) -> None:
        self.workload, self._budget, self._report = workload, budget, report
        self.drafts: list[Draft] = []  # the best and the cheapest
        self.least_price = 0.0  # these three are proven
        self.least_cost = 0.0  # with the default penalties
        self.least_stated_cost = 0.0  # without them
        self.notes: list[str] = []
        self._timetables: WeakKeyDictionary[Draft, Timetable] = WeakKeyDictionary()
        self._shown: list[Draft] = []
        self._next_report = 0.0

    @property
    def best(self) -> Draft:
        return self.drafts[0]

    @property
    def cheapest(self) -> Draft:
        return self.drafts[-1]

    def is_optimal(self, draft: Draft) -> bool:
        return draft.cost - self.least_cost <= _CLOSE * max(draft.cost, self.workload.unit)

    def offer(self, *drafts: Draft | None) -> None:
        if known := self.drafts + [draft for draft in drafts if draft]:
            self.drafts = [
                min(known, key=lambda draft: draft.merit),
                min(known, key=lambda draft: (draft.price, draft.merit)),
            ]

    def watch(self, *passing: Draft) -> None:
        """Report progress, with a result when it is time for one. It may be of a search's draft."""
        if not self._report:
            return
        result, started = None, time.monotonic()
        if self.drafts and started >= self._next_report:
            drafts = [min([self.best, *passing], key=lambda draft: draft.merit), self.cheapest]
            if drafts != self._shown:
                result, self._shown = self._result(*drafts), drafts
                took = time.monotonic() - started
                self._next_report = started + max(REPORT_SECONDS, took / REPORT_SHARE)
        self._report(Progress(self._budget.fraction, result=result))

    def result(self) -> ScheduleResult:
        return self._result(self.best, self.cheapest)

    def _result(self, best: Draft, cheapest: Draft) -> ScheduleResult:
        timetable, deadlines = self._timetable(best), self.workload.deadlines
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

    def _timetable(self, draft: Draft) -> Timetable:
        if draft not in self._timetables:
            self._timetables[draft] = self.workload.timetable(draft)
        return self._timetables[draft]
