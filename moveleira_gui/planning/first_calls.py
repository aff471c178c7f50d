"""A call of every kernel on a tiny job, which makes numba compile it or load it."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from moveleira_gui.patterns.job import Job, PatternRun
from moveleira_gui.patterns.pricing.bar_knapsack import many_columns
from moveleira_gui.patterns.pricing.pricer import QUICK, Pricer
from moveleira_gui.patterns.search.bars.finish import finish
from moveleira_gui.patterns.search.bars.state import FIGURES, Aim
from moveleira_gui.patterns.search.panels.edits import shed
from moveleira_gui.patterns.search.panels.pool import Pool
from moveleira_gui.patterns.search.panels.quickener import Quickener
from moveleira_gui.patterns.search.panels.repacker import Repacker
from moveleira_gui.patterns.search.panels.swapper import Swapper
from moveleira_gui.planning.cut.bar_walk import instance_of, walk
from moveleira_gui.planning.cut.mixing.board import Board
from moveleira_gui.planning.cut.mixing.restacker import BoardPool, Restacker
from moveleira_gui.planning.cut.mixing.solution import MixedSolution
from moveleira_gui.planning.cut.solution import CutSolution
from moveleira_gui.planning.cut.strategies.bar_layouts import GOALS
from moveleira_gui.planning.runtime.budget import Budget
from moveleira_gui.shop.project.families import FAMILIES
from moveleira_gui.shop.project.nouns import Material, Order, Part, Project, Saw, Stock


class Kernels(NamedTuple):
    """The kernels that a project needs loaded, described by what it cuts."""

    families: tuple[str, ...]  # one for the n-group kernels, one for the staged ones, or both
    has_bars: bool
    is_timed: bool
    has_colours: bool  # of one board, which might share a stack

    @classmethod
    def of(cls, project: Project) -> Kernels:
        """Return the kernels that this project needs.

        Bars are priced, and sometimes repacked, by the staged kernels.
        """
        kinds = {material.is_bar for material in project.materials.values()}
        has_groups = False in kinds and bool(FAMILIES[project.saw.patterns].groups)
        families: tuple[str, ...] = ("3t-group",) if has_groups else ()
        if True in kinds or not has_groups:
            families += ("guillotine",)
        boards = {material.board_name for material in project.materials.values()}
        has_colours = len(boards) < len(project.materials)
        return cls(families, True in kinds, project.saw.is_timed or has_colours, has_colours)


EVERYTHING = Kernels(("3t-group", "guillotine"), has_bars=True, is_timed=True, has_colours=True)


def _pricer(needs: Kernels) -> None:
    for job in map(_tiny_job, needs.families):
        for minute_weight in {0.0, 0.1 if needs.is_timed else 0.0}:
            Pricer(job).columns(0, np.ones(1), job.demand, QUICK, minute_weight)
        Pricer(job).ceiling(0, np.ones(1), job.demand)
        Swapper(job, _slots(job), np.random.default_rng(0), job.areas, Pool(job)).run(0, 1)


def _search(needs: Kernels) -> None:
    for job in map(_tiny_job, needs.families):
        repacker = Repacker(job, _slots(job), np.random.default_rng(0), gather=True)
        repacker.run(0, 1)
        shed(repacker.state, 0)
        Quickener(job, repacker.slots(), np.random.default_rng(0), 0.1).run(1e-4, 1)
        job.minutes(_slots(job)[0])
    if needs.has_colours:
        job = _tiny_job(needs.families[0])
        start = MixedSolution.of_colours(Board([job]), [CutSolution(job, _slots(job))])
        none, rng = np.zeros((1, 1), np.int64), np.random.default_rng(0)
        Restacker(start, {0}, BoardPool(start.board), rng, none, none, none + 1.0).run(0, 1)


def _bars(needs: Kernels) -> None:
    if needs.has_bars:
        job, budget, aim = _tiny_job("bar"), Budget(1), Aim(np.ones(FIGURES), 0.0, True)
        many_columns(job, job.areas, job.weights)
        finish(job, job.areas, job.weights, 0.0, 1e-3)
        start = CutSolution(job, [(job.homogeneous(0, 0, 1), 9)])
        walk(start, instance_of(job, None, budget), aim, GOALS, 0, budget, np.random.default_rng(0))


def _schedule(_needs: Kernels) -> None:
    from moveleira_gui.planning.schedule.any_walk import AnyWalk
    from moveleira_gui.planning.schedule.bar_walk import BarWalk
    from moveleira_gui.planning.schedule.exact import Programme
    from moveleira_gui.planning.schedule.solution import ScheduleData
    from moveleira_gui.planning.schedule.walks import Reordering, lined_up

    job = _tiny_job("bar")
    data = ScheduleData(job.project, [job])
    Programme(data).solve(data.book.weights, Budget())
    start = lined_up(data, [data.bar_stack(0, np.zeros(1, np.int64), 1)] * 9, np.arange(2))
    for kind in (Reordering, BarWalk, AnyWalk):
        kind(data, start, np.random.default_rng(0)).turn(1.0, 0.0, 1e-6)


def _month(_needs: Kernels) -> None:
    from moveleira_gui.planning.month.data import MonthData
    from moveleira_gui.planning.month.days import DayChooser
    from moveleira_gui.planning.month.needs import Needs
    from moveleira_gui.planning.month.shifting import shifted
    from moveleira_gui.planning.month.solution import BucketRun, MonthSolution
    from moveleira_gui.planning.month.starts import Batch
    from moveleira_gui.planning.month.swapping import RunSwapper
    from moveleira_gui.shop.project.periods import periods_of

    job, rng = _tiny_job("bar"), np.random.default_rng(0)
    data = MonthData(job.project, periods_of(job.project), [job], 1)
    runs = [BucketRun(0, job.homogeneous(0, 0, 1), 9, 0)]
    batches = [Batch([runs[0][1:3]], job.areas, (), 9.0, 9)]
    DayChooser(batches, 0.0, rng).choose(data, 0 * data.home, np.ones(2), Budget())
    plan = MonthSolution(data, Needs(data, data.home), runs)
    shifted(plan, 1, 0, rng, Budget())
    RunSwapper(plan, plan.runs, Pool(job, timed=True), job.areas, rng).swap(0, 1.0)


PARTS = {
    "pricer": _pricer,
    "search": _search,
    "bars": _bars,
    "schedule": _schedule,
    "month": _month,
}


def _slots(job: Job) -> list[PatternRun]:
    return [(job.homogeneous(0, 0, 6), 2)]


def _tiny_job(family: str) -> Job:
    is_bar = family == "bar"
    project = Project(
        saw=Saw() if is_bar else Saw(patterns=family, cut_seconds=1),
        materials={"M": Material("M", "bar" if is_bar else "panel")},
        stock={"S": Stock("S", "M", 10, 0 if is_bar else 10)},
        parts={"P": Part(id="P", material="M", length=3, width=0 if is_bar else 4, minutes=1)},
        orders=(Order("P", 8, due=1), Order("P", 1, due=2)),
    )
    return Job.of(project, "M", {"P": 9})
