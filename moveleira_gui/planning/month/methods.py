"""The window's choice of planner for the month: its own, the horizon's or the sequence's."""

from dataclasses import replace

from moveleira_gui.planning.horizon.planner import plan_horizon
from moveleira_gui.planning.month.planner import plan_month
from moveleira_gui.planning.schedule.planner import schedule
from moveleira_gui.shop.options import MONTH_METHODS, OnProgress, Options, Stop
from moveleira_gui.shop.plan.horizon import HorizonResult
from moveleira_gui.shop.plan.schedule import ScheduleResult
from moveleira_gui.shop.project.nouns import EarlierPlan, Project


def by_method(
    project: Project,
    options: Options,
    stop: Stop,
    report: OnProgress,
    earlier: EarlierPlan | None,
) -> HorizonResult | ScheduleResult:
    """Plan the project by the planner and the method that `options.method` names."""
    command, method = MONTH_METHODS[options.method]
    options = replace(options, method=method)
    if command == "plan":
        return plan_month(project, options, stop, report, earlier)
    return (plan_horizon if command == "horizon" else schedule)(project, options, stop, report)
