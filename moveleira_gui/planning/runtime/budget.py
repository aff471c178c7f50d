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

    def __init__(self, seconds: float = math.inf, stop: Stop | None = None) -> None:
        self.seconds, self.stop = seconds, stop
        self.reserve = 0.0  # of the seconds, kept back for verifying and drawing the result
        self.work = 0.0
        self.on_spend: Callable[[float], None] | None = None
        self._started, self.most_work = time.monotonic(), math.inf

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._started

    @property
    def left(self) -> float:
        return max(self.seconds - self.reserve - self.elapsed, 0.0)

    @property
    def fraction(self) -> float:
        """Return the share of the time for searching that has passed, from 0 to 1."""
        return 1 - self.left / (self.seconds - self.reserve) if self.seconds else 1.0

    @property
    def stopped(self) -> bool:
        return bool(self.stop and self.stop())

    @property
    def over(self) -> bool:
        return not self.left or self.work >= self.most_work or self.stopped

    def spend(self, work: float) -> None:
        self.work += work
        if self.on_spend:
            self.on_spend(work)

    def share(self, fraction: float = 1.0, *, work: float = math.inf) -> Budget:
        """Return a budget with a fraction of the time that is left, and at most this much work.

        Its work is charged to this budget too, and it ends when this one does.
        """
        part = Budget(self.left * fraction, lambda: self.over)
        part.most_work, part.on_spend = work, self.spend
        return part

    def at_least(self, seconds: float) -> Budget:
        """Return a budget of at least these seconds, even if that runs past the deadline.

        It serves a step without which there is no answer.
        """
        return Budget(max(self.left, seconds), self.stop)
