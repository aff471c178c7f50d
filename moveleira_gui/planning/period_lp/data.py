"""The jobs of a project that is planned over periods, with its lots and stocks as arrays."""

from dataclasses import replace

from moveleira_gui.i18n import _
from moveleira_gui.models.horizon_data import HorizonData
from moveleira_gui.planning.requests import (
    jobs_for,
)
from moveleira_gui.shop.demand import uncuttable
from moveleira_gui.shop.errors import InputError
from moveleira_gui.shop.project import Project

MAX_RECIPE_CELLS = 50_000_000


def horizon_data(project: Project, *, keeps_rejections: bool = False) -> HorizonData:
    """Its jobs hold the parts that must be cut, and any others that early lots could call for."""
    if len(project.products) * len(project.parts) > MAX_RECIPE_CELLS:
        raise InputError(_("The catalogue has too many products and parts for a horizon."))
    data = HorizonData.of(project, [])
    most = data.most_needs.clip(data.recipes[data.pays_early].any(axis=0))
    wanted = dict(zip(data.parts.ids, most.tolist(), strict=True))
    unfit = {problem.row for problem in uncuttable(project, wanted)}
    stocked = {stock.material for stock in project.stock.values()}
    for row, is_needed in enumerate(data.needs(data.latest_lots).sum(axis=0)):
        part = project.parts[data.parts.ids[row]]
        wanted[part.id] *= bool(is_needed or (row not in unfit and part.material in stocked))
    planned = project if keeps_rejections else replace(project, rejected=())
    return HorizonData.of(project, jobs_for(planned, wanted))
