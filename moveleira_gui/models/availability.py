"""Whether a solver is there and which models it ran, without the wait of importing Pyomo."""

import shutil
from collections import Counter

from moveleira_gui.i18n import _
from moveleira_gui.shop.errors import InputError
from moveleira_gui.shop.options import SOLVERS, ModelRun

solves: Counter[tuple[str, str]] = Counter()  # by model and solver, since the planner began


def models_run() -> tuple[ModelRun, ...]:
    """Return how often each model has been solved, by each solver, since the planner began."""
    return tuple(ModelRun(*names, count) for names, count in dict(solves).items())


def require_solver(solver: str) -> None:
    """Raise an InputError if the solver is unknown or is not installed."""
    if solver not in SOLVERS:
        raise InputError(_("Unknown solver “{name}”. Choose highs or glpk.").format(name=solver))
    if solver == "glpk" and not shutil.which("glpsol"):
        raise InputError(
            _(
                "GLPK's program glpsol is not on the PATH. On Debian or Ubuntu, run "
                "“sudo apt-get install glpk-utils”. On Windows, unpack GLPK for Windows (winglpk) "
                "and add its w64 folder to the PATH. Or choose HiGHS, which comes with Moveleira."
            )
        )
