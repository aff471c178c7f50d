"""Compile or load every kernel before the clock starts.

numba compiles on one thread, so a second process takes some of the parts. Each part has a lock,
so that programs started together share the work too.
"""

import contextlib
from functools import cache

from moveleira_gui.patterns.cache import (
    cache_folder,
    discard_damaged,
    is_warm,
    mark_warm,
    parts_for,
)
from moveleira_gui.planning.first_calls import EVERYTHING, PARTS, Kernels
from moveleira_gui.workers import family


@cache
def warm_up(command: str | None = None, needs: Kernels = EVERYTHING) -> None:
    """Make the kernels of one command ready, or those of all commands if it is None.

    All of the command's kernels are compiled, but only those in `needs` are loaded from the cache.
    """
    try:
        _load(command, needs)
    except Exception:  # a damaged file of the cache fails in any of a dozen ways
        discard_damaged()
        _load(command, needs)


def _load(command: str | None, needs: Kernels) -> None:
    parts = parts_for(command)
    if not is_warm(command):
        second, connection = family.spawn(f"{__name__}:compile_parts", *parts[1:])
        with connection:
            try:
                compile_parts(*parts)
                compile_parts(*parts, wait=True)  # what failed there is done, and reported, here
            finally:
                family.kill(second)
    for part in parts:
        PARTS[part](needs)


def compile_parts(*parts: str, wait: bool = False) -> None:
    """Compile the named groups of kernels, each under its own lock.

    Without `wait`, a group that another process is compiling is passed over.
    """
    from filelock import FileLock, Timeout

    for part in parts:
        lock = FileLock(cache_folder() / f"{part}.lock")
        with contextlib.suppress(Timeout), lock.acquire(blocking=wait):
            PARTS[part](EVERYTHING)
            mark_warm(part)
