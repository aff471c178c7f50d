"""What a caller may ask of a planner, and what it hears back while the planner runs."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

METHODS = {
    "cut": ("auto", "afm-p", "ffd", "greedy", "nova", "reduction", "leftover-1", "leftover-2"),
    "horizon": ("auto", "pidcm", "separate"),
    "schedule": ("auto", "disjunctive"),
}
SECONDS = {"cut": 10.0, "horizon": 60.0, "schedule": 10.0}
SOLVERS = ("highs", "glpk")
LEFTOVER_OBJECTIVES = ("FO2", "FO3", "FO4")


@dataclass(frozen=True, kw_only=True)
class Options:
    seconds: float = SECONDS["cut"]
    method: str = "auto"
    solver: str = "highs"
    seed: int = 0
    leftover_objective: str = "FO2"
    partial: bool = False  # when the stock runs out, cut the most that it gives


@dataclass(frozen=True)
class Progress:
    fraction: float  # of the time limit
    message: str = ""
    result: Any = None  # a whole, verified result, whenever a better one is found


Stop = Callable[[], bool]  # true once the planner should return its best so far
Report = Callable[[Progress], None]
