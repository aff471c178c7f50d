"""What every planner checks before it starts."""

from __future__ import annotations

import math
from collections.abc import Mapping

from moveleira_gui.i18n import _, number
from moveleira_gui.models.availability import require_solver
from moveleira_gui.patterns.job import Job
from moveleira_gui.shop.demand import by_material, uncuttable
from moveleira_gui.shop.errors import InputError, NoPlanError
from moveleira_gui.shop.options import LEFTOVER_OBJECTIVES, METHODS, Options
from moveleira_gui.shop.project import Project

MAX_PARTS = 10_000  # kinds of part in one material


def check_options(command: str, options: Options) -> None:
    if options.method not in METHODS[command]:
        raise InputError(_("Unknown method “{name}”.").format(name=options.method))
    if options.leftover_objective not in LEFTOVER_OBJECTIVES:
        raise InputError(_("Unknown objective “{name}”.").format(name=options.leftover_objective))
    if not 0 <= options.seconds < math.inf:
        raise InputError(_("The time limit must be a number of seconds."))
    require_solver(options.solver)


def jobs_for(project: Project, demand: Mapping[str, int]) -> list[Job]:
    """A job for each material with any demand, or the reason why its parts cannot be cut."""
    if problems := uncuttable(project, demand):
        raise InputError.listing(problems)
    jobs = []
    for material, parts in by_material(project, demand).items():
        if not project.stock_of(material):
            message = _("{material}: the stock has no sheet or bar of this material.")
            raise NoPlanError(message.format(material=material))
        if len(parts) > MAX_PARTS:
            message = _("{material}: more than {most} different parts are ordered.")
            raise InputError(message.format(material=material, most=number(MAX_PARTS)))
        jobs.append(Job.of(project, material, parts))
    return jobs
