"""What a caller may ask of a planner, and what it hears back while the planner runs."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from moveleira_gui.i18n import _

METHODS = {
    "cut": ("auto", "afm-p", "ffd", "greedy", "nova", "reduction", "leftover-1", "leftover-2"),
    "horizon": ("auto", "pidcm", "separate"),
    "schedule": ("auto", "disjunctive"),
    "plan": ("auto",),
}
# The window's one button for the month, with the command and the method behind each choice.
MONTH_METHODS = {
    "auto": ("plan", "auto"),
    "lots": ("horizon", "auto"),
    "pidcm": ("horizon", "pidcm"),
    "separate": ("horizon", "separate"),
    "sequence": ("schedule", "auto"),
    "disjunctive": ("schedule", "disjunctive"),
}
SECONDS = {"cut": 10.0, "horizon": 60.0, "schedule": 10.0, "plan": 60.0}
WINDOW_SECONDS = SECONDS | {"plan": 10.0}  # someone is waiting there
SOLVER_NAMES = {"highs": "HiGHS", "glpk": "GLPK"}
SOLVERS = tuple(SOLVER_NAMES)
LEFTOVER_OBJECTIVES = ("FO2", "FO3", "FO4")
ROUNDINGS = ("ffd", "greedy", "nova")
MOST_TOLERANCE, MOST_ROUNDS, MOST_ALPHA = 10, 1000, 1_000_000
# The methods that read each of the papers' settings.
PAPER_SETTINGS = {
    "betas": ("afm-p",),
    "tolerance": ("afm-p",),
    "rounds": ("afm-p",),
    "rounding": ("reduction",),
    "leftover_objective": ("leftover-1", "leftover-2"),
    "alpha": ("leftover-1", "leftover-2"),
}


@dataclass(frozen=True, kw_only=True)
class Options:
    """What a caller asks of a planner: the time limit, the method and the method's settings."""

    seconds: float = SECONDS["cut"]
    method: str = "auto"
    solver: str = "highs"
    seed: int = 0
    partial: bool = False  # when the stock runs out, cut the whole products that it gives
    buy: bool = False  # when the stock runs out, use it up and plan on buying the rest
    afresh: bool = False  # plan the month without regard to the plan that the project keeps
    use_offcuts: bool = False  # fill the offcuts that are held, even if that saves no sheet
    # The search ends early if verifying the result and drawing its patterns would take longer
    # than the spare seconds that the caller allows beyond the limit.
    drawing_seconds: float = 0.0  # for one pattern
    spare_seconds: float = 1.0
    # The papers' settings, with the papers' values.
    betas: tuple[float, ...] = (0.3, 0.5, 0.8, 1.0)  # shares of a full stack
    tolerance: float = 0.1  # the share by which a round may cost more than the first plan
    rounds: int = 15
    rounding: str = "nova"
    leftover_objective: str = "FO2"
    alpha: float | None = None  # the millimetres of scrap that an offcut weighs; None breaks ties

    @property
    def paper_settings(self) -> list[str]:
        """Return the names of the papers' settings that this method reads."""
        names = [name for name, methods in PAPER_SETTINGS.items() if self.method in methods]
        return [name for name in names if name != "alpha" or self.leftover_objective == "FO4"]


@dataclass(frozen=True)
class Progress:
    """A report from a running planner: how far it is, what it does, and any better result."""

    fraction: float  # of the time limit
    message: str = ""
    result: Any = None  # a whole, verified result, whenever a better one is found


class ModelRun(NamedTuple):
    """A Pyomo model that was solved for a result."""

    model: str
    solver: str
    solves: int


def models_sentence(models: Sequence[ModelRun]) -> str:
    runs = "; ".join(f"{run.model} ({SOLVER_NAMES[run.solver]}, {run.solves}×)" for run in models)
    return _("Pyomo models solved: {models}.").format(models=runs) if runs else ""


Stop = Callable[[], bool]  # true once the planner should return its best so far
OnProgress = Callable[[Progress], None]
