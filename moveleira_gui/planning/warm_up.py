"""Compile or load every kernel before the clock starts.

numba compiles on one thread, so a second process takes some of the parts. Each part has a lock,
so that programs started together share the work too.
"""

from __future__ import annotations

import contextlib
import os
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from functools import cache

import numpy as np
from filelock import FileLock, Timeout

from moveleira_gui.patterns.cache import cache_folder, is_warm, mark_warm
from moveleira_gui.patterns.job import BAR, Job
from moveleira_gui.patterns.pricer import QUICK, Pricer
from moveleira_gui.patterns.search.pool import Pool
from moveleira_gui.patterns.search.repacker import Repacker
from moveleira_gui.patterns.search.swapper import Swapper
from moveleira_gui.planning.schedule.warm_up import warm_schedule
from moveleira_gui.planning.strategies.bar_layouts import warm_bars
from moveleira_gui.shop.project import Material, Part, Project, Saw, Stock


@cache
def warm_up() -> None:
    if not is_warm():
        with _second_process():
            _compile_free_parts(_PARTS)
            for part in _PARTS:
                with _lock(part):
                    part()
        mark_warm()
    for part in _PARTS:
        part()


def _pricers() -> None:
    for job in map(_tiny_job, ("3t-group", "guillotine")):
        Pricer(job).columns(0, np.ones(1), job.demand, QUICK)
        Pricer(job).ceiling(0, np.ones(1), job.demand)
    Swapper(job, [(job.homogeneous(0, 0, 6), 2)], np.random.default_rng(0), job.areas, Pool(1)).run(
        0, 1
    )


def _bars() -> None:
    warm_bars(_tiny_job(BAR))


def _searches() -> None:
    """Together, since the due-date kernels are built from the panel search's."""
    for job in map(_tiny_job, ("3t-group", "guillotine")):
        slots = [(job.homogeneous(0, 0, 6), 2)]
        repacker = Repacker(job, slots, np.random.default_rng(0), gather=True)
        repacker.run(0, 1)
        repacker.slots()
    warm_schedule()


_PARTS = (_searches, _pricers, _bars)


def _tiny_job(family: str) -> Job:
    project = Project(
        saw=Saw(patterns=family),
        materials={"M": Material("M", "bar" if family == BAR else "panel")},
        stock={"S": Stock("S", "M", 10, 10)},
        parts={"P": Part(id="P", material="M", length=3, width=4)},
    )
    return Job.of(project, "M", {"P": 9})


def _lock(part: Callable[[], None]) -> FileLock:
    return FileLock(cache_folder() / f"{part.__name__}.lock")


def _compile_free_parts(parts: tuple[Callable[[], None], ...]) -> None:
    for part in parts:
        with contextlib.suppress(Timeout), _lock(part).acquire(blocking=False):
            part()


@contextlib.contextmanager
def _second_process() -> Iterator[None]:
    process = subprocess.Popen(
        [sys.executable, "-P", "-m", __name__],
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
    _compile_free_parts(_PARTS[::-1])
    os._exit(0)
