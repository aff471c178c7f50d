"""Cutting plans for all orders, material by material, and then in mixed stacks."""

from collections.abc import Sequence
from functools import partial

from moveleira_gui.patterns.job import Job
from moveleira_gui.planning.cut.mixing.boards import mix_boards, seek_less_stock, time_for_mixing
from moveleira_gui.planning.cut.offcuts import use_up_offcuts
from moveleira_gui.planning.cut.papers.methods import by_paper
from moveleira_gui.planning.cut.params import PARAMS
from moveleira_gui.planning.cut.piles import under_the_cap
from moveleira_gui.planning.cut.results import Results
from moveleira_gui.planning.cut.search import search
from moveleira_gui.planning.cut.shortage import buying, mend_or_refuse
from moveleira_gui.planning.cut.solution import Outcome
from moveleira_gui.planning.cut.tidy import tidy
from moveleira_gui.planning.cut.whole_products import Allowed, allowed_by_stock
from moveleira_gui.planning.damaged_stock import leaves_damaged_stock, with_sound_stock
from moveleira_gui.planning.requests import (
    begin,
    check_parts,
    from_what_is_held,
    jobs_for,
    left_out_of_account,
)
from moveleira_gui.planning.runtime.budget import Budget
from moveleira_gui.planning.runtime.progress import Reporter
from moveleira_gui.shop.options import OnProgress, Options, Stop
from moveleira_gui.shop.plan.cutting import CutResult
from moveleira_gui.shop.plan.pins import Pins
from moveleira_gui.shop.plan.work_order import without
from moveleira_gui.shop.project.demand import part_demand
from moveleira_gui.shop.project.nouns import TIMES, Project


@from_what_is_held
def plan_cuts(
    project: Project, options: Options, stop: Stop | None = None, report: OnProgress | None = None
) -> CutResult:
    """Return verified cutting plans for the project's orders, with choices for each material.

    `stop` is asked often whether to end early, and `report` gets the progress. Raise `InputError`
    for a request that cannot be planned, and `NoPlanError` if no plan is found within the stock.
    """
    planner = _plan_cuts if options.method == "auto" else leaves_damaged_stock(_on_sound_stock)
    return planner(project, options, stop, report)


def _on_sound_stock(
    project: Project, options: Options, stop: Stop | None, report: OnProgress | None
) -> CutResult:
    return _plan_cuts(with_sound_stock(project), options, stop, report)


def _plan_cuts(
    project: Project, options: Options, stop: Stop | None, report: OnProgress | None
) -> CutResult:
    budget, reporter = begin("cut", project, options, stop, report)
    pins = Pins(project, may_buy=options.buy)
    left_out, proofs = Allowed({}, {})
    if options.partial:
        check_parts(project, part_demand(project))
        choosing = budget.share(PARAMS.choosing_time)
        left_out, proofs = allowed_by_stock(project, pins, options, choosing)
    demand = part_demand(without(project, left_out))
    jobs = jobs_for(pins.rest(demand), demand - pins.made)
    jobs = [proofs[job.material].job if job.material in proofs else job for job in jobs]
    jobs, known = under_the_cap(jobs, options, budget.share(PARAMS.capping_time), pins.of)
    if options.buy:
        jobs = [buying(job, budget) for job in jobs]
    results = Results(project, pins, left_out, reporter, options)
    if not jobs:
        return results.final([], {})
    has_offcuts = options.use_offcuts and any(job.held[job.old].any() for job in jobs)
    for_mixing = time_for_mixing(jobs) if options.method == "auto" else 0
    by_colour = budget.share(1 - for_mixing) if for_mixing else budget
    first = by_colour.share(PARAMS.before_offcuts_time) if has_offcuts else by_colour
    if options.method == "auto":
        outcomes = search(jobs, options, first, results.watch, [*proofs.values(), *known])
        if for_mixing > PARAMS.much_mixing_time and not has_offcuts:
            seek_less_stock(outcomes, options, budget)
    else:
        outcomes = _by_the_paper(jobs, options, first, reporter)
        for outcome in (each for each in outcomes if not each.notes):  # no other method took over
            outcome.notes += left_out_of_account(project, [*TIMES, "library"])
    mend_or_refuse(outcomes, options, budget, proofs)
    if has_offcuts:
        use_up_offcuts(outcomes, options, by_colour)
    left = budget.left  # tidying may run past the limit, so it takes no time from mixing
    if options.method == "auto":
        tidy(outcomes, budget)
    watch = partial(results.watch, outcomes)
    mixed = mix_boards(outcomes, options, budget.at_least(left), watch) if for_mixing else {}
    return results.final(outcomes, mixed)


def _by_the_paper(
    jobs: Sequence[Job], options: Options, budget: Budget, reporter: Reporter
) -> list[Outcome]:
    """Return each job's outcome by the paper's method that the options name.

    Small jobs go first, and pass the time that they do not need to the large ones.
    """
    outcomes, waiting = {}, sorted(jobs, key=lambda job: len(job.parts))
    for index, job in enumerate(waiting):
        reporter.tick(job.material)
        share = len(job.parts) / sum(len(later.parts) for later in waiting[index:])
        outcomes[job] = by_paper(job, options, budget.share(share))
    return [outcomes[job] for job in jobs]
