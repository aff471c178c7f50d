"""The papers' cutting methods, by the name that `--method` takes."""

from moveleira_gui.i18n import _
from moveleira_gui.patterns.job import Job
from moveleira_gui.planning.cut.papers.reduction import by_reduction
from moveleira_gui.planning.cut.papers.residual import by_rounding
from moveleira_gui.planning.cut.search import search
from moveleira_gui.planning.cut.solution import Outcome
from moveleira_gui.planning.runtime.budget import Budget
from moveleira_gui.shop.options import ROUNDINGS, Options

MAX_PARTS = 1500  # every method starts from the LP, and past this one round of it takes seconds


def by_paper(job: Job, options: Options, budget: Budget) -> Outcome:
    """Return the job's outcome by the method that the options name, even with no time left.

    Where that method cannot take the job, the default one plans it, and a note says so. The methods
    that need Pyomo are imported only when asked for, as it takes a second to load.
    """
    if len(job.parts) > MAX_PARTS:
        note = _("This method cannot take so many kinds of part, so the default one made the plan.")
    elif job.windows is not None:
        note = _("This method knows no cap on open piles, so the default one made the plan.")
    elif options.method in ROUNDINGS:
        return by_rounding(job, options.method, budget)
    elif options.method == "reduction":
        return by_reduction(job, options, budget)
    elif options.method == "afm-p":
        from moveleira_gui.planning.cut.papers.afm_p import by_afm_p

        return by_afm_p(job, options, budget)
    elif job.is_bar:
        from moveleira_gui.planning.cut.papers.leftovers import by_leftover_model

        return by_leftover_model(job, options, budget)
    else:
        note = _("This method is for bars, so the default one planned these sheets.")
    (outcome,) = search([job], options, budget)
    outcome.notes.append(note)
    return outcome
