"""Settings with which kernels compiled on one PC run on another, from any folder.

They need numba 0.62.
"""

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


def make_portable() -> None:
    """Make numba compile for a generic processor, and cache through `Locator`."""
    vars(numba.config).update(
        CPU_NAME=_PROCESSOR, CPU_FEATURES="", CACHE_LOCATOR_CLASSES=f"{__name__}.Locator"
    )
