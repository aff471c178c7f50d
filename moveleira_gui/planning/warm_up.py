"""Compile or load every kernel before the clock starts."""

from __future__ import annotations

import numpy as np

from moveleira_gui.patterns.cache import mark_warm
from moveleira_gui.patterns.job import BAR, Job
from moveleira_gui.patterns.pricer import QUICK, Pricer
from moveleira_gui.patterns.search.pool import Pool
from moveleira_gui.patterns.search.repacker import Repacker
from moveleira_gui.patterns.search.swapper import Swapper
from moveleira_gui.planning.schedule.warm_up import warm_schedule
from moveleira_gui.planning.strategies.bar_layouts import warm_bars
from moveleira_gui.shop.project import Material, Part, Project, Saw, Stock


def warm_up() -> None:
    rng = np.random.default_rng(0)
    for family in ("3t-group", "guillotine"):
        job = _tiny_job(family)
        Pricer(job).columns(0, np.ones(1), job.demand, QUICK)
        Pricer(job).ceiling(0, np.ones(1), job.demand)
        repacker = Repacker(job, [(job.homogeneous(0, 0, 6), 2)], rng, gather=True)
        repacker.run(0, 1)
        Swapper(job, repacker.slots(), rng, job.areas, Pool(1)).run(0, 1)
    warm_bars(_tiny_job(BAR))
    warm_schedule()
    mark_warm()


def _tiny_job(family: str) -> Job:
    project = Project(
        saw=Saw(patterns=family),
        materials={"M": Material("M", "bar" if family == BAR else "panel")},
        stock={"S": Stock("S", "M", 10, 10)},
        parts={"P": Part(id="P", material="M", length=3, width=4)},
    )
    return Job.of(project, "M", {"P": 9})
