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

from moveleira_gui.patterns.cache import (
    cache_folder,
    discard_damaged,
    is_warm,
    mark_warm,
    parts_for,
)
from moveleira_gui.planning.first_calls import EVERYTHING, PARTS, Kernels


@cache
def warm_up(command: str | None = None, needs: Kernels = EVERYTHING) -> None:
    """For one command, or for all. All kernels are compiled, but only those needed are loaded."""
    try:
        _load(command, needs)
    except Exception:  # a damaged file of the cache fails in any of a dozen ways
        discard_damaged()
        _load(command, needs)


def _load(command: str | None, needs: Kernels) -> None:
    parts = parts_for(command)
    if not is_warm(command):
        with _second_process(parts[1:]):
            _compile(parts, wait=False)
            _compile(parts, wait=True)
    for part in parts:
        PARTS[part](needs)


def _compile(parts: Sequence[str], *, wait: bool) -> None:
    """Without `wait`, a part that another process is compiling is passed over."""
    from filelock import FileLock, Timeout

    for part in parts:
        lock = FileLock(cache_folder() / f"{part}.lock")
        with contextlib.suppress(Timeout), lock.acquire(blocking=wait):
            PARTS[part](EVERYTHING)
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
