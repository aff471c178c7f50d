"""Settings with which compiled kernels run from any folder and, if asked, on any PC."""

from pathlib import Path

import numba
from numba.core.caching import UserProvidedCacheLocator

# Every processor that numpy 2.4 runs on has these instructions.
_PROCESSOR = "x86-64-v2"


class Locator(UserProvidedCacheLocator):
    """A cache locator that ignores where a kernel's source lies and when it was written.

    numba would tie a kernel to its source's full path, and some versions to its time.
    """

    @classmethod
    def get_suitable_cache_subpath(cls, py_file: str) -> str:
        return Path(py_file).parent.name

    def get_source_stamp(self) -> int:
        return 0


def make_portable(*, for_any_processor: bool) -> None:
    """Make numba cache through `Locator`, and compile for a generic processor if that is asked."""
    vars(numba.config).update(CACHE_LOCATOR_CLASSES=f"{__name__}.Locator")
    if for_any_processor:
        vars(numba.config).update(CPU_NAME=_PROCESSOR, CPU_FEATURES="")
