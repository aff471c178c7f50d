"""Compile or load every kernel before the clock starts.

numba compiles on one thread, so a second process takes some of the parts. Each part has a lock,
so that programs started together share the work too.
"""

import contextlib
import os
import subprocess
import sys
import threading
from collections.abc import Iterator, Sequence
from functools import cache

import numpy as np
from filelock import FileLock, Timeout

from moveleira_gui.patterns.cache import (
    cache_folder,
    discard_damaged,
    is_warm,
    mark_warm,
    parts_for,
)
from moveleira_gui.patterns.job import Job, PatternRun
from moveleira_gui.patterns.pricing.bar_knapsack import many_columns
from moveleira_gui.patterns.pricing.pricer import QUICK, Pricer
from moveleira_gui.patterns.search.bars.state import FIGURES, Aim
from moveleira_gui.patterns.search.panels.pool import Pool
from moveleira_gui.patterns.search.panels.quickener import Quickener
from moveleira_gui.patterns.search.panels.repacker import Repacker
from moveleira_gui.patterns.search.panels.swapper import Swapper
from moveleira_gui.planning.cut.bar_walk import instance_of, walk
from moveleira_gui.planning.cut.solution import CutSolution
from moveleira_gui.planning.cut.strategies.bar_layouts import GOALS
from moveleira_gui.planning.month.data import MonthData, Needs
from moveleira_gui.planning.month.shifting import shifted
from moveleira_gui.planning.month.solution import MonthSolution, Run
from moveleira_gui.planning.month.swapping import RunSwapper
from moveleira_gui.planning.runtime.budget import Budget
from moveleira_gui.planning.schedule.any_walk import AnyWalk
from moveleira_gui.planning.schedule.bar_walk import BarWalk
from moveleira_gui.planning.schedule.exact import Programme
from moveleira_gui.planning.schedule.solution import ScheduleData
from moveleira_gui.planning.schedule.walks import Reordering, lined_up
from moveleira_gui.shop.periods import periods_of
from moveleira_gui.shop.project import Material, Order, Part, Project, Saw, Stock


@cache
def warm_up(command: str | None = None) -> None:
    """For one command, or for all."""
    try:
        _load(command)
    except Exception:  # a damaged file of the cache fails in any of a dozen ways
        discard_damaged()
        _load(command)


def _load(command: str | None) -> None:
    parts = parts_for(command)
    if not is_warm(command):
        with _second_process(parts[1:]):
            _compile(parts, wait=False)
            _compile(parts, wait=True)
    for part in parts:
        _PARTS[part]()


def _pricer() -> None:
    for job in map(_tiny_job, ("3t-group", "guillotine")):
        Pricer(job).columns(0, np.ones(1), job.demand, QUICK)
        Pricer(job).columns(0, np.ones(1), job.demand, QUICK, haste=0.1)
        Pricer(job).ceiling(0, np.ones(1), job.demand)
        Swapper(job, _slots(job), np.random.default_rng(0), job.areas, Pool(job)).run(0, 1)


def _search() -> None:
    for job in map(_tiny_job, ("3t-group", "guillotine")):
        repacker = Repacker(job, _slots(job), np.random.default_rng(0), gather=True)
        repacker.run(0, 1)
        Quickener(job, repacker.slots(), np.random.default_rng(0), 0.1).run(1e-4, 1)
        job.minutes(_slots(job)[0])


def _bars() -> None:
    job, budget = _tiny_job("bar"), Budget(1)
    many_columns(job, job.areas, job.weights)
    start, aim = CutSolution(job, [(job.homogeneous(0, 0, 1), 9)]), Aim(np.ones(FIGURES), 0.0, True)
    walk(start, instance_of(job, None, budget), aim, GOALS, 0, budget, np.random.default_rng(0))


def _schedule() -> None:
    job = _tiny_job("bar")
    data = ScheduleData(job.project, [job])
    Programme(data).solve(data.book.weights, Budget())
    start = lined_up(data, [data.bar_stack(0, np.zeros(1, np.int64), 1)] * 9, np.arange(2))
    for kind in (Reordering, BarWalk, AnyWalk):
        kind(data, start, np.random.default_rng(0)).turn(1.0, 0.0, 1e-6)


def _month() -> None:
    job, rng = _tiny_job("bar"), np.random.default_rng(0)
    data = MonthData(job.project, periods_of(job.project), [job], 1)
    plan = MonthSolution(data, Needs(data, data.home), [Run(0, job.homogeneous(0, 0, 1), 9, 0)])
    shifted(plan, 1, 0, rng, Budget())
    RunSwapper(plan, plan.runs, Pool(job, timed=True), job.areas, rng).swap(0, 1.0)


_PARTS = {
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


def _compile(parts: Sequence[str], *, wait: bool) -> None:
    """Without `wait`, a part that another process is compiling is passed over."""
    for part in parts:
        lock = FileLock(cache_folder() / f"{part}.lock")
        with contextlib.suppress(Timeout), lock.acquire(blocking=wait):
            _PARTS[part]()
            mark_warm(part)


@contextlib.contextmanager
def _second_process(parts: Sequence[str]) -> Iterator[None]:
    process = subprocess.Popen(
        [sys.executable, "-P", "-m", __name__, *parts],
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,  # whatever fails there is done, and reported, here
        env=os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )
    with process:
        try:
            yield
        finally:
            process.kill()


def _end_with_parent(pipe: int) -> None:
    os.read(pipe, 1)
    os._exit(0)


if __name__ == "__main__":
    _pipe = os.dup(0)  # on Windows, a wait on standard input would hold up the loading of libraries
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    threading.Thread(target=_end_with_parent, args=[_pipe], daemon=True).start()
    _compile(sys.argv[1:], wait=False)
    os._exit(0)
