"""The answer to a lot that is dragged to another day: the plan mended for it, in a moment."""

import datetime
from dataclasses import replace

from moveleira_gui.planning.month.causes import with_causes
from moveleira_gui.planning.month.opening import first_search
from moveleira_gui.planning.month.overtime import refusal
from moveleira_gui.planning.month.params import PARAMS
from moveleira_gui.planning.month.placing import without_spares
from moveleira_gui.planning.month.replanning import unchanged
from moveleira_gui.planning.month.results import verified
from moveleira_gui.planning.requests import begin
from moveleira_gui.shop.options import OnProgress, Options, Stop
from moveleira_gui.shop.plan.kept_plan import line_keys, moved_orders
from moveleira_gui.shop.plan.month import LotMove, MonthPlan
from moveleira_gui.shop.project.nouns import Project


def move_lot(
    project: Project,
    options: Options,
    stop: Stop | None = None,
    report: OnProgress | None = None,
    *,
    line: str,
    day: datetime.date,
    plan: MonthPlan,
    is_begun: bool = False,
) -> LotMove:
    """Return the plan with the order line of this code fixed to a day, changed little else.

    If the plan `is_begun`, so that some of its days are no longer in the project, the costs are
    compared with those of its rest. Raise a `NoPlanError` if no plan with that day is found.
    """
    project, index = replace(project, kept_plan=plan.earlier), line_keys(project).index(line)
    options = replace(options, seconds=PARAMS.move_seconds, buy=plan.may_buy, method="auto")
    before = _mended(project, replace(options, seconds=0.5), stop, None) if is_begun else plan
    orders = list(project.orders)
    orders[index] = replace(orders[index], cut_on=day)
    fixed = replace(project, orders=tuple(orders))
    return LotMove(index, fixed, _mended(fixed, options, stop, report), before)


def _mended(
    project: Project, options: Options, stop: Stop | None, report: OnProgress | None
) -> MonthPlan:
    """Return the project's kept plan with what it takes to suit the project, and with no bound."""
    kept = project.kept_plan
    budget, reporter = begin("plan", project, options, stop, report)
    search = first_search(project, options, budget, kept, lambda _search: reporter.tick(), [])
    if kept and (same := unchanged(search.data, kept)):
        return with_causes(search.data.project, same[1])
    search.improve(budget.share(0.5))
    search.try_other_days(budget.share(0.7))
    search.improve(budget)
    if search.best.overtime:
        search.improve(budget.at_least(PARAMS.grace_seconds), until_it_fits=True)
    if search.best.overtime:
        raise refusal(search.best, None, budget)
    found = with_causes(search.data.project, verified(without_spares(search.best), {}))
    return replace(found, moved=moved_orders(project, found.earlier, kept))
