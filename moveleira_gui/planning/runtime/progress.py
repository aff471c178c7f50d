"""What a planner tells its caller on the way, and the time that it keeps back for its result."""

import time
from collections.abc import Callable
from typing import Protocol

from moveleira_gui.planning.runtime.budget import Budget
from moveleira_gui.shop.options import OnProgress, Options, Progress

TICK_SECONDS, RESULT_SECONDS = 0.04, 0.4  # the least time between two reports, and two results
RESULT_SHARE = 0.05  # the most of the time that goes to verifying results that may yet be beaten
MOST_RESERVE = 0.5  # of the time limit


class Result(Protocol):
    """Any planner's result, as far as the reporter needs it: the number of patterns to draw."""

    @property
    def drawings(self) -> int: ...


class Reporter:
    """The sender of a planner's progress and interim results to its caller.

    It times each result that it makes, and ends the search early enough to make the last.
    """

    def __init__(self, budget: Budget, options: Options, report: OnProgress | None) -> None:
        self._budget, self._options = budget, options
        self._report = report or (lambda progress: None)
        self._shown: object = None
        self._next_tick = self._next_result = self._slowest = 0.0

    def tick(self, message: str = "") -> None:
        """Report the share of the time spent: at once with a message, or else if it is due."""
        if message or time.monotonic() >= self._next_tick:
            self._next_tick = time.monotonic() + TICK_SECONDS
            self._report(Progress(self._budget.fraction, message))

    def show(self, solution: object, make_result: Callable[[], Result]) -> None:
        """Report progress, with the result if the solution is new and it is time for one."""
        budget, options, started = self._budget, self._options, time.monotonic()
        if solution == self._shown or started < self._next_result:
            return self.tick()
        result, self._shown = make_result(), solution
        took = time.monotonic() - started
        self._next_result = started + max(RESULT_SECONDS, took / RESULT_SHARE)
        self._slowest = max(self._slowest, took)
        owed = self._slowest + result.drawings * options.drawing_seconds - options.spare_seconds
        budget.reserve = min(max(owed, 0.0), MOST_RESERVE * budget.seconds)
        return self._report(Progress(budget.fraction, result=result))
