"""Moveleira: cutting plans, lot sizes and due dates for a furniture factory's cutting room.

`__all__` is the whole public interface; docs/api.md describes it. All else may change.
"""

from moveleira_gui.api import plan, plan_cuts, plan_horizon, schedule
from moveleira_gui.files.opened_file import load, save
from moveleira_gui.shop.errors import InputError, MoveleiraError, NoPlanError
from moveleira_gui.shop.horizon import HorizonResult
from moveleira_gui.shop.month import MonthPlan
from moveleira_gui.shop.options import Progress
from moveleira_gui.shop.plan import CutResult, MaterialPlans, Plan
from moveleira_gui.shop.project import Project
from moveleira_gui.shop.schedule import ScheduleResult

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
