"""Which strategies suit an order, and how long they may go without a gain."""

from __future__ import annotations

from moveleira_gui.patterns.job import Job
from moveleira_gui.planning.cutting import Cutting
from moveleira_gui.planning.desk import Strategy
from moveleira_gui.planning.strategies.rounding import round_the_lp


def strategies_for(job: Job, lane: int) -> list[Strategy]:
    return [round_the_lp] if lane == 0 else []


def patience(start: Cutting, seconds: float) -> float:
    """More for more kinds of part and more pieces, in proportion to the time allowed."""
    job = start.job
    pieces = min(int(job.demand.sum()), 300)
    return seconds * min(0.01 + len(job.parts) ** 0.75 * pieces**0.5 / 500, 1.0)
