"""Cutting plans for all orders, material by material."""

from collections.abc import Sequence

from moveleira_gui.patterns.job import Job
from moveleira_gui.planning.cut.results import Results
from moveleira_gui.planning.cut.search import search
from moveleira_gui.planning.cut.shortage import mend_or_refuse
from moveleira_gui.planning.cut.solution import Outcome
from moveleira_gui.planning.papers.methods import by_paper
from moveleira_gui.planning.requests import begin, jobs_for
from moveleira_gui.planning.runtime.budget import Budget
from moveleira_gui.planning.runtime.progress import Reporter
from moveleira_gui.shop.demand import part_demand
from moveleira_gui.shop.options import Options, Report, Stop
from moveleira_gui.shop.plan import CutResult
from moveleira_gui.shop.project import Project


def plan_cuts(
    project: Project, options: Options, stop: Stop | None = None, report: Report | None = None
) -> CutResult:
    budget, reporter = begin("cut", project, options, stop, report)
    jobs, results = jobs_for(project, part_demand(project)), Results(reporter, options)
    if not jobs:
        return CutResult(())
    if options.method == "auto":
        outcomes = search(jobs, options, budget, results.watch)
    else:
        outcomes = _by_the_paper(jobs, options, budget, reporter)
    if not options.partial:
        mend_or_refuse(outcomes, options, budget)
    return results.of(outcomes)


def _by_the_paper(
    jobs: Sequence[Job], options: Options, budget: Budget, reporter: Reporter
) -> list[Outcome]:
    """Small jobs go first, and pass the time that they do not need to the large ones."""
    outcomes, waiting = {}, sorted(jobs, key=lambda job: len(job.parts))
    for index, job in enumerate(waiting):
        reporter.tick(job.material)
        share = len(job.parts) / sum(len(later.parts) for later in waiting[index:])
        outcomes[job] = by_paper(job, options, budget.share(share))
    return [outcomes[job] for job in jobs]
