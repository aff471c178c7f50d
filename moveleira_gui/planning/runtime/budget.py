"""The stop rule that every planner obeys."""

from __future__ import annotations

import math
import time
from collections.abc import Callable

from moveleira_gui.shop.options import Stop


class Budget:
    """A deadline, a Stop button, and a count of work.

    Work is in nominal seconds: it is counted, never timed. A search that decides by work alone
    gives the same plan for the same seed on any machine, unless the deadline ends it.
    """

    def __init__(self, seconds: float, stop: Stop | None = None) -> None:
        self.seconds = seconds
        self.work = 0.0
        self._started = time.monotonic()
        self._stop = stop
        self._most_work = math.inf
        self.on_spend: Callable[[float], None] | None = None

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._started

    @property
    def left(self) -> float:
        return max(self.seconds - self.elapsed, 0.0)

    @property
    def fraction(self) -> float:
        return min(self.elapsed / self.seconds, 1.0) if self.seconds else 1.0

    @property
    def over(self) -> bool:
        return not self.left or self.work >= self._most_work or bool(self._stop and self._stop())

    def spend(self, work: float) -> None:
        self.work += work
        if self.on_spend:
            self.on_spend(work)

    def share(self, fraction: float = 1.0, *, work: float = math.inf) -> Budget:
        """A part of the time that is left, and at most so much work. It ends when this one does."""
        part = Budget(self.left * fraction, lambda: self.over)
        part._most_work, part.on_spend = work, self.spend
        return part
