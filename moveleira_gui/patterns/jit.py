"""How every kernel is compiled: cached on disk, and free of the GIL so that two run at once."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeVar, cast

import numba
import numpy as np

from moveleira_gui.patterns.cache import cache_folder, is_shipped
from moveleira_gui.patterns.portable import make_portable

if TYPE_CHECKING:
    from numpy.typing import NDArray

    Array = NDArray[Any]
else:
    Array = np.ndarray

Function = TypeVar("Function", bound=Callable[..., Any])

setattr(numba.config, "CACHE_DIR", str(cache_folder()))  # noqa: B010 - set at run time by numba
make_portable(for_any_processor=is_shipped())


def _compiled(function: Function, **options: Any) -> Function:
    return cast(Function, numba.njit(error_model="numpy", **options)(function))


def kernel(function: Function) -> Function:
    """Compile a function that Python may call. It is cached on disk and releases the GIL."""
    return _compiled(function, cache=True, nogil=True)


def inlined(function: Function) -> Function:
    """Compile a few lines into each caller, for hot loops where a call would cost too much."""
    return _compiled(function, inline="always")


def kernel_in_place(function: Function) -> Function:
    """Compile a kernel that makes no arrays. Without reference counts, a call costs far less."""
    return _compiled(function, cache=True, nogil=True, _nrt=False, forceinline=True)


def subroutine(function: Function) -> Function:
    """Compile a function that makes no arrays and that only kernels call.

    It compiles in much less time, because it has no wrapper for Python: a call from there would
    crash. LLVM is made to inline it, since a call would copy every array of the search's state,
    which took over half of the time.
    """
    return _compiled(
        function, no_cpython_wrapper=True, no_cfunc_wrapper=True, _nrt=False, forceinline=True
    )


def seldom(function: Function) -> Function:
    """Compile a kernel that makes no arrays and is seldom called, so that it is not inlined."""
    return _compiled(function, cache=True, nogil=True, _nrt=False)
