"""The planners as programs call them. The engine is loaded, and compiled, only on first use."""

from __future__ import annotations

from moveleira_gui.shop.options import SECONDS, OnProgress, Options, Stop
from moveleira_gui.shop.plan.cutting import CutResult
from moveleira_gui.shop.plan.horizon import HorizonResult
from moveleira_gui.shop.plan.month import MonthPlan
from moveleira_gui.shop.plan.schedule import ScheduleResult
from moveleira_gui.shop.project.nouns import Project


def plan(
    project: Project,
    *,
    seconds: float = SECONDS["plan"],
    method: str = "auto",
    solver: str = "highs",
    seed: int = 0,
    stop: Stop | None = None,
    report: OnProgress | None = None,
    previous: MonthPlan | None = None,
    buy: bool = False,
) -> MonthPlan:
    """Return one plan for lots, cutting, due dates and saw time.

    It keeps what it can of the `previous` plan, or else of the one that the project keeps. With
    `buy`, it may take more stock than is held and on its way.
    """
    from moveleira_gui.planning.month import planner
    from moveleira_gui.planning.warm_up import warm_up

    warm_up("plan")
    options = Options(seconds=seconds, method=method, solver=solver, seed=seed, buy=buy)
    return planner.plan_month(
        project, options, stop, report, previous.earlier if previous else None
    )


def plan_cuts(
    project: Project,
    *,
    seconds: float = SECONDS["cut"],
    method: str = "auto",
    solver: str = "highs",
    seed: int = 0,
    stop: Stop | None = None,
    report: OnProgress | None = None,
) -> CutResult:
    """Return the choices of cutting plan for all orders, material by material."""
    from moveleira_gui.planning.cut import planner
    from moveleira_gui.planning.warm_up import warm_up

    warm_up("cut")
    options = Options(seconds=seconds, method=method, solver=solver, seed=seed)
    return planner.plan_cuts(project, options, stop, report)


def plan_horizon(
    project: Project,
    *,
    seconds: float = SECONDS["horizon"],
    method: str = "auto",
    solver: str = "highs",
    seed: int = 0,
    stop: Stop | None = None,
    report: OnProgress | None = None,
) -> HorizonResult:
    """Return what to make and how to cut it, period by period."""
    from moveleira_gui.planning.horizon import planner
    from moveleira_gui.planning.warm_up import warm_up

    warm_up("horizon")
    options = Options(seconds=seconds, method=method, solver=solver, seed=seed)
    return planner.plan_horizon(project, options, stop, report)


def schedule(
    project: Project,
    *,
    seconds: float = SECONDS["schedule"],
    method: str = "auto",
    solver: str = "highs",
    seed: int = 0,
    stop: Stop | None = None,
    report: OnProgress | None = None,
) -> ScheduleResult:
    """Return a sequence of saw cycles that weighs lateness against stock."""
    from moveleira_gui.planning.schedule import planner
    from moveleira_gui.planning.warm_up import warm_up

    warm_up("schedule")
    options = Options(seconds=seconds, method=method, solver=solver, seed=seed)
    return planner.schedule(project, options, stop, report)
