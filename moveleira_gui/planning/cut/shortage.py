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

_TWIN = "\0"  # the prefix of the id of stock that can be bought; no user's id has it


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
    jobs = [_cost_only(_with_purchases(outcome.solutions[0].job, 0)) for outcome in short]
    seconds = max(min(budget.left, (1 - PARAMS.give_up) * budget.seconds), PARAMS.purchase_seconds)
    lines, proven = [], any(outcome.bound == math.inf for outcome in short)
    advice = [] if proven else [more_time_may_help(budget)]
    for outcome, bought in zip(short, search(jobs, options, Budget(seconds)), strict=True):
        job, solution = outcome.solutions[0].job, bought.solutions[0]
        if solution.missing and job.rejected:
            message = _(
                "{material}: no plan was found without the rejected patterns. "
                "Remove some from the list of rejected patterns."
            )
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
    """Return the job with unlimited stock on sale, if what is held may not be enough."""
    if (job.held >= UNLIMITED).all() or not CutSolution(job, greedy(job, budget)).missing:
        return job
    on_sale = ~job.old & ~job.is_damaged
    if on_sale.sum() == 1 and job.fits[on_sale].all():
        return job.remaining(job.demand, np.where(on_sale, UNLIMITED, job.held))
    return _with_purchases(job, PARAMS.held_price)


def has_own_prices(job: Job, project: Project) -> bool:
    """Return whether the job's stock is the project's, at its real prices and quantities.

    A search that weighs only purchases proves nothing of a plan's whole cost.
    """
    return all(job.project.stock[code] == project.stock.get(code) for code in job.stock)


def as_bought(pattern: Pattern) -> Pattern:
    """Return the pattern on the project's own stock, if it lay on that stock's twin for sale."""
    return replace(pattern, stock=pattern.stock.removeprefix(_TWIN))


def _take(outcome: Outcome, solution: CutSolution, options: Options) -> None:
    outcome.solutions = [solution]
    if options.method != "auto":
        outcome.notes.append(_("This method ran out of stock, so the default one made the plan."))


def _with_purchases(job: Job, held_price: float) -> Job:
    """Return the job with an unlimited twin of each stock, on sale at the full price.

    The held stock costs only the share `held_price` of its price. An offcut or a damaged
    sheet gets a twin only if some part fits nothing else.
    """
    project, held = job.project, [job.project.stock[stock] for stock in job.stock]
    needs_offcuts = not job.fits[~job.old & ~job.is_damaged].any(axis=0).all()
    stock = {row.id: replace(row, cost=row.cost * held_price) for row in held}
    for row in held:
        if row.quantity is None and held_price:
            stock[row.id] = row
        elif needs_offcuts or not (row.offcut or row.defects):
            twin = replace(row, id=_TWIN + row.id, cost=row.cost or 1, quantity=None)
            # It must be trimmed as its original is, on which its patterns end up.
            twin = replace(twin, offcut=row.offcut and project.saw.offcut_trim is not None)
            stock[twin.id] = twin
    return _in(replace(project, stock=stock), job)


def _cost_only(job: Job) -> Job:
    """Return the job without stacks, saw times or offcuts, for when only the purchase matters."""
    material = replace(job.project.materials[job.material], stack=1, offcut=None)
    saw = replace(job.project.saw, cut_seconds=0, turn_seconds=0, setup_minutes=0)
    return _in(replace(job.project, materials={material.id: material}, saw=saw), job)


def _in(project: Project, job: Job) -> Job:
    """Return the job with the same demand and windows, in another project."""
    demand = dict(zip(job.parts, job.demand.tolist(), strict=True))
    return Job.of(project, job.material, demand).within(job.windows)
