"""What to buy when the stock cannot cover the orders."""

import math
from collections.abc import Sequence
from dataclasses import replace

from moveleira_gui.i18n import _
from moveleira_gui.patterns.job import Job
from moveleira_gui.planning.cut.params import PARAMS
from moveleira_gui.planning.cut.search import search
from moveleira_gui.planning.cut.solution import CutSolution, Outcome
from moveleira_gui.planning.requests import more_time_may_help, purchase_words
from moveleira_gui.planning.runtime.budget import Budget
from moveleira_gui.shop.errors import NoPlanError
from moveleira_gui.shop.options import Options

_TWIN = "\0"  # starts the id of stock that can be bought, and no id of a user's


def mend_or_refuse(outcomes: Sequence[Outcome], options: Options, budget: Budget) -> None:
    """Plan the short materials as if stock could be bought, and name the purchases.

    An outcome that turns out to need none gets that plan.
    """
    short = [outcome for outcome in outcomes if outcome.solutions[0].missing]
    if not short:
        return
    jobs = [_with_purchases(outcome.solutions[0].job) for outcome in short]
    seconds = max(min(budget.left, (1 - PARAMS.give_up) * budget.seconds), PARAMS.purchase_seconds)
    lines, proven = [], any(outcome.bound == math.inf for outcome in short)
    advice = [] if proven else [more_time_may_help(budget)]
    for outcome, bought in zip(short, search(jobs, options, Budget(seconds)), strict=True):
        job, solution = outcome.solutions[0].job, bought.solutions[0]
        if (counts := solution.used[len(job.stock) :]).any():
            twins = solution.job.stock[len(job.stock) :]
            rows = [job.project.stock[twin.removeprefix(_TWIN)] for twin in twins]
            message = _("{material}: the best plan found needs {purchases}.")
            if outcome.bound == math.inf:
                message = _("{material}: the stock runs out. Buy {purchases}.")
            words = purchase_words(rows, counts.tolist())
            lines.append(message.format(material=job.material, purchases=words))
            continue
        outcome.solutions = [CutSolution(job, solution.runs)]
        if options.method != "auto":
            note = _("This method ran out of stock, so the default one made the plan.")
            outcome.notes.append(note)
    if lines:
        raise NoPlanError("\n".join(advice + lines), proven)


def _with_purchases(job: Job) -> Job:
    """The held stock becomes free, and gets an endless twin at its price. An offcut gets a twin
    only if some part fits nothing else.
    """
    project, held = job.project, [job.project.stock[stock] for stock in job.stock]
    needs_offcuts = not job.fits[~job.old].any(axis=0).all()
    stock = {row.id: replace(row, cost=0) for row in held}
    for row in held:
        if needs_offcuts or not row.offcut:
            twin = replace(row, id=_TWIN + row.id, cost=row.cost or 1, quantity=None, offcut=False)
            stock[twin.id] = twin
    # Only the purchase matters here, so stacks and offcuts get no search.
    material = replace(project.materials[job.material], thickness=None, offcut=None)
    project = replace(project, stock=stock, materials={material.id: material})
    return Job.of(project, job.material, dict(zip(job.parts, job.demand.tolist(), strict=True)))
