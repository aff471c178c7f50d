"""What to buy when the stock cannot cover the orders."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from moveleira_gui.i18n import _
from moveleira_gui.patterns.job import UNLIMITED, Job
from moveleira_gui.planning.cut.params import PARAMS
from moveleira_gui.planning.cut.search import search
from moveleira_gui.planning.cut.solution import CutSolution, Outcome
from moveleira_gui.planning.lp.sequential import greedy
from moveleira_gui.planning.requests import more_time_may_help
from moveleira_gui.planning.runtime.budget import Budget
from moveleira_gui.shop.errors import InputError, NoPlanError, Problem
from moveleira_gui.shop.options import Options
from moveleira_gui.shop.plan.purchases import purchase_words
from moveleira_gui.shop.project.nouns import Project
from moveleira_gui.shop.sheet.pattern import Pattern

_TWIN = "\0"  # starts the id of stock that can be bought, and no id of a user's


def mend_or_refuse(
    outcomes: Sequence[Outcome],
    options: Options,
    budget: Budget,
    known: Mapping[str, CutSolution] | None = None,
) -> None:
    """Plan the short materials as if stock could be bought, and name the purchases.

    An outcome that turns out to need none gets that plan, or the one `known` for its material.
    """
    for outcome in outcomes if known else ():
        first = outcome.solutions[0]
        if first.missing and known and first.job.material in known:
            _take(outcome, known[first.job.material], options)
    short = [outcome for outcome in outcomes if outcome.solutions[0].missing]
    if not short:
        return
    jobs = [_plain(_with_purchases(outcome.solutions[0].job, 0)) for outcome in short]
    seconds = max(min(budget.left, (1 - PARAMS.give_up) * budget.seconds), PARAMS.purchase_seconds)
    lines, proven = [], any(outcome.bound == math.inf for outcome in short)
    advice = [] if proven else [more_time_may_help(budget)]
    for outcome, bought in zip(short, search(jobs, options, Budget(seconds)), strict=True):
        job, solution = outcome.solutions[0].job, bought.solutions[0]
        if solution.missing and job.rejected:
            message = _("{material}: no plan was found without the rejected patterns.")
            raise InputError.listing([Problem(message.format(material=job.material), "rejected")])
        if (counts := solution.used[len(job.stock) :]).any():
            twins = solution.job.stock[len(job.stock) :]
            rows = [job.project.stock[twin.removeprefix(_TWIN)] for twin in twins]
            message = _("{material}: the best plan found needs {purchases}.")
            if outcome.bound == math.inf:
                message = _("{material}: the stock runs out. Buy {purchases}.")
            words = purchase_words(rows, counts.tolist())
            lines.append(message.format(material=job.material, purchases=words))
            if job.windows is not None and outcome.bound != math.inf:
                cap = _("The cap of {piles} open piles takes stock too. Raising it may help.")
                lines.append(cap.format(piles=job.project.saw.piles))
            continue
        _take(outcome, CutSolution(job, solution.runs), options)
    if lines:
        raise NoPlanError("\n".join(advice + lines), proven)


def buying(job: Job, budget: Budget) -> Job:
    """The job with more stock on sale, if what is held may not be enough."""
    if (job.held >= UNLIMITED).all() or not CutSolution(job, greedy(job, budget)).missing:
        return job
    if (~job.old).sum() == 1 and job.fits[~job.old].all():
        return job.remaining(job.demand, np.where(job.old, job.held, UNLIMITED))
    return _with_purchases(job, PARAMS.held_price)


def has_own_prices(job: Job, project: Project) -> bool:
    """A search that weighs only purchases proves nothing of a plan's whole cost."""
    return all(job.project.stock[code] == project.stock.get(code) for code in job.stock)


def as_bought(pattern: Pattern) -> Pattern:
    return replace(pattern, stock=pattern.stock.removeprefix(_TWIN))


def _take(outcome: Outcome, solution: CutSolution, options: Options) -> None:
    outcome.solutions = [solution]
    if options.method != "auto":
        outcome.notes.append(_("This method ran out of stock, so the default one made the plan."))


def _with_purchases(job: Job, held_price: float) -> Job:
    """The held stock costs only this share of its price, and gets an endless twin at the full one.

    An offcut gets a twin only if some part fits nothing else.
    """
    project, held = job.project, [job.project.stock[stock] for stock in job.stock]
    needs_offcuts = not job.fits[~job.old].any(axis=0).all()
    stock = {row.id: replace(row, cost=row.cost * held_price) for row in held}
    for row in held:
        if row.quantity is None and held_price:
            stock[row.id] = row
        elif needs_offcuts or not row.offcut:
            twin = replace(row, id=_TWIN + row.id, cost=row.cost or 1, quantity=None, offcut=False)
            stock[twin.id] = twin
    return _in(replace(project, stock=stock), job)


def _plain(job: Job) -> Job:
    """Where only the purchase matters, stacks, time and offcuts get no search."""
    material = replace(job.project.materials[job.material], stack=1, offcut=None)
    saw = replace(job.project.saw, cut_seconds=0, turn_seconds=0, setup_minutes=0)
    return _in(replace(job.project, materials={material.id: material}, saw=saw), job)


def _in(project: Project, job: Job) -> Job:
    demand = dict(zip(job.parts, job.demand.tolist(), strict=True))
    return Job.of(project, job.material, demand).within(job.windows)
