"""What to buy when the stock cannot cover the orders."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

from moveleira_gui.i18n import _, number
from moveleira_gui.patterns.job import Job
from moveleira_gui.planning.cut.search import search
from moveleira_gui.planning.cut.solution import CutSolution, Outcome
from moveleira_gui.planning.runtime.budget import Budget
from moveleira_gui.shop.errors import NoPlanError
from moveleira_gui.shop.lengths import show_size
from moveleira_gui.shop.options import Options

LEAST_SECONDS = 0.5  # the answer is owed even when the time is up


def mend_or_refuse(outcomes: Sequence[Outcome], options: Options, budget: Budget) -> None:
    """Plan the short materials as if stock could be bought, and name the purchases.

    An outcome that turns out to need none gets that plan.
    """
    short = [outcome for outcome in outcomes if outcome.solutions[0].missing]
    if not short:
        return
    jobs = [_with_purchases(outcome.solutions[0].job) for outcome in short]
    seconds = max(min(budget.left, 0.2 * budget.seconds), LEAST_SECONDS)
    lines = []
    for outcome, bought in zip(short, search(jobs, options, Budget(seconds)), strict=True):
        job, solution = outcome.solutions[0].job, bought.solutions[0]
        if solution.used[len(job.stock) :].any():
            lines.append(_purchase(job, solution, proven=outcome.bound == math.inf))
            continue
        outcome.solutions = [CutSolution(job, solution.runs)]
        if options.method != "auto":
            outcome.notes.append(
                _("This method ran out of stock, so the default one made the plan.")
            )
    if lines:
        raise NoPlanError("\n".join(lines))


def _with_purchases(job: Job) -> Job:
    """The stock that is held comes first and is free. Offcuts cannot be bought, if anything can."""
    project, held = job.project, [job.project.stock[stock] for stock in job.stock]
    needs_offcuts = not job.fits[~job.old].any(axis=0).all()
    stock = {row.id: replace(row, cost=0) for row in held}
    for row in held:
        if needs_offcuts or not row.offcut:
            twin = replace(row, id=f"\0{row.id}", cost=row.cost or 1, quantity=None, offcut=False)
            stock[twin.id] = twin
    # Only the purchase matters here, so stacks and offcuts get no search.
    material = replace(project.materials[job.material], thickness=None, offcut=None)
    project = replace(project, stock=stock, materials={material.id: material})
    return Job.of(project, job.material, dict(zip(job.parts, job.demand.tolist(), strict=True)))


def _purchase(job: Job, solution: CutSolution, *, proven: bool) -> str:
    rows = [solution.job.project.stock[stock] for stock in solution.job.stock]
    purchases = [
        _("{count} more of {stock} ({size} mm)").format(
            count=number(count), stock=row.id[1:], size=show_size(row.length, row.width)
        )
        for row, count in list(zip(rows, solution.used.tolist(), strict=True))[len(job.stock) :]
        if count
    ]
    message = (
        _("{material}: the stock runs out. Buy {purchases}.")
        if proven
        else _("{material}: no plan was found within the stock. Buy {purchases}.")
    )
    return message.format(material=job.material, purchases="; ".join(purchases))
