"""Cutting plans for all orders, material by material."""

from __future__ import annotations

from collections.abc import Sequence

from moveleira_gui.i18n import _
from moveleira_gui.patterns.job import Job
from moveleira_gui.planning.cut.results import Results
from moveleira_gui.planning.cut.search import search
from moveleira_gui.planning.cut.shortage import mend_or_refuse
from moveleira_gui.planning.cut.solution import Outcome
from moveleira_gui.planning.papers.methods import paper_method
from moveleira_gui.planning.requests import check_options, jobs_for
from moveleira_gui.planning.runtime.budget import Budget
from moveleira_gui.shop.demand import part_demand
from moveleira_gui.shop.errors import InputError
from moveleira_gui.shop.options import Options, Progress, Report, Stop
from moveleira_gui.shop.plan import CutResult
from moveleira_gui.shop.project import Project


def plan_cuts(
    project: Project, options: Options, stop: Stop | None = None, report: Report | None = None
) -> CutResult:
    check_options("cut", options)
    if not any(order.quantity for order in project.orders):
        raise InputError(_("There are no orders to plan."))
    budget = Budget(options.seconds, stop)
    jobs, results = jobs_for(project, part_demand(project)), Results(budget, report)
    if not jobs:
        return CutResult(())
    if options.method == "auto":
        outcomes = search(
            jobs, options, budget, lambda so_far: results.watch(so_far, partial=options.partial)
        )
    else:
        outcomes = _one_by_one(jobs, options, budget, report)
    if not options.partial:
        mend_or_refuse(outcomes, options, budget)
    return results.of(outcomes)


def _one_by_one(
    jobs: Sequence[Job], options: Options, budget: Budget, report: Report | None
) -> list[Outcome]:
    """Small jobs go first, and pass the time that they do not need to the large ones."""
    method, outcomes = paper_method(options.method), {}
    waiting = sorted(jobs, key=lambda job: len(job.parts))
    for index, job in enumerate(waiting):
        if report:
            report(Progress(budget.fraction, job.material))
        share = len(job.parts) / sum(len(later.parts) for later in waiting[index:])
        outcomes[job] = method(job, options, budget.share(share))
    return [outcomes[job] for job in jobs]
