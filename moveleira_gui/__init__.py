"""Moveleira: cutting plans, lot sizes and due dates for a furniture factory's cutting room.

`__all__` is the whole public interface; docs/api.md describes it. All else may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from moveleira_gui.api import plan, plan_cuts, plan_horizon, schedule
    from moveleira_gui.files.opened_file import load, save
    from moveleira_gui.shop.errors import InputError, MoveleiraError, NoPlanError
    from moveleira_gui.shop.options import Progress
    from moveleira_gui.shop.plan.cutting import CutResult, MaterialPlans, Plan
    from moveleira_gui.shop.plan.horizon import HorizonResult
    from moveleira_gui.shop.plan.month import MonthPlan
    from moveleira_gui.shop.plan.schedule import ScheduleResult
    from moveleira_gui.shop.project.nouns import Project

__all__ = [
    "CutResult",
    "HorizonResult",
    "InputError",
    "MaterialPlans",
    "MonthPlan",
    "MoveleiraError",
    "NoPlanError",
    "Plan",
    "Progress",
    "Project",
    "ScheduleResult",
    "load",
    "plan",
    "plan_cuts",
    "plan_horizon",
    "save",
    "schedule",
]
_HOMES = {
    "api": ("plan", "plan_cuts", "plan_horizon", "schedule"),
    "files.opened_file": ("load", "save"),
    "shop.errors": ("InputError", "MoveleiraError", "NoPlanError"),
    "shop.plan.horizon": ("HorizonResult",),
    "shop.plan.month": ("MonthPlan",),
    "shop.options": ("Progress",),
    "shop.plan.cutting": ("CutResult", "MaterialPlans", "Plan"),
    "shop.project.nouns": ("Project",),
    "shop.plan.schedule": ("ScheduleResult",),
}


def __getattr__(name: str) -> Any:
    """Import a public name when it is first used, so that a command loads only what it needs."""
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"{__name__}.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
