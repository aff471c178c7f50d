"""Compile or load the due-date kernels."""

from __future__ import annotations

import numpy as np

from moveleira_gui.patterns.job import Job
from moveleira_gui.planning.runtime.budget import Budget
from moveleira_gui.planning.schedule.any_walk import AnyWalk
from moveleira_gui.planning.schedule.bar_walk import BarWalk
from moveleira_gui.planning.schedule.exact import Programme
from moveleira_gui.planning.schedule.solution import ScheduleData
from moveleira_gui.planning.schedule.walks import Reordering, lined_up
from moveleira_gui.shop.project import Material, Order, Part, Project, Stock


def warm_schedule() -> None:
    project = Project(
        materials={"M": Material("M", "bar")},
        stock={"S": Stock("S", "M", 10)},
        parts={"P": Part(id="P", material="M", length=4, minutes=1)},
        orders=(Order("P", 2, due=1), Order("P", 1, due=2)),
    )
    data = ScheduleData(project, [Job.of(project, "M", {"P": 3})])
    Programme(data).solve(data.book.weights, Budget(1e6))
    start = lined_up(data, [data.bars(0, np.zeros(1, np.int64), 1)] * 3, np.arange(2))
    for walk in (Reordering, BarWalk, AnyWalk):
        walk(data, start, np.random.default_rng(0)).turn(1.0, 0.0, 1e-6)
