"""The papers' cutting methods, by the name that `--method` takes."""

from __future__ import annotations

from collections.abc import Callable
from pkgutil import resolve_name

from moveleira_gui.i18n import _
from moveleira_gui.patterns.job import Job
from moveleira_gui.planning.cut.search import search
from moveleira_gui.planning.cut.solution import Outcome
from moveleira_gui.planning.runtime.budget import Budget
from moveleira_gui.shop.options import Options

# It obeys the budget, and gives at least one cutting even when that is over from the start.
Method = Callable[[Job, Options, Budget], Outcome]

# Named, not imported: some need Pyomo, which takes a second to load.
_METHODS = {
    "afm-p": "afm_p:by_afm_p",
    "ffd": "residual:by_ffd",
    "greedy": "residual:by_greedy",
    "nova": "residual:by_nova",
    "reduction": "reduction:by_reduction",
    "leftover-1": "leftovers:by_model_1",
    "leftover-2": "leftovers:by_model_2",
}
MAX_PARTS = 1500  # every method starts from the LP, and past this one round of it takes seconds


def paper_method(name: str) -> Method:
    method: Method = resolve_name(f"moveleira_gui.planning.papers.{_METHODS[name]}")

    def within_reach(job: Job, options: Options, budget: Budget) -> Outcome:
        if len(job.parts) <= MAX_PARTS:
            return method(job, options, budget)
        note = _("This method cannot take so many kinds of part, so the default one made the plan.")
        return by_default(job, options, budget, note)

    return within_reach


def by_default(job: Job, options: Options, budget: Budget, note: str) -> Outcome:
    outcome = search([job], options, budget)[0]
    outcome.notes.append(note)
    return outcome
