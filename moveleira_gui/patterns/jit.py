"""How every kernel is compiled: cached on disk, and free of the GIL so that two run at once."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeVar, cast

import numba
import numpy as np

from moveleira_gui.patterns.cache import cache_folder

if TYPE_CHECKING:
    from numpy.typing import NDArray

    Array = NDArray[Any]
else:
    Array = np.ndarray

Function = TypeVar("Function", bound=Callable[..., Any])

setattr(numba.config, "CACHE_DIR", str(cache_folder()))  # noqa: B010 - set at run time by numba


def kernel(function: Function) -> Function:
    return cast(Function, numba.njit(cache=True, nogil=True, error_model="numpy")(function))


def inlined(function: Function) -> Function:
    """For a few lines in a hot loop, where a call would cost more than they do."""
    return cast(Function, numba.njit(inline="always", error_model="numpy")(function))


def kernel_in_place(function: Function) -> Function:
    """For one that makes no arrays. Without their reference counts, a call costs far less."""
    compiler = numba.njit(cache=True, nogil=True, error_model="numpy", _nrt=False)
    return cast(Function, compiler(function))


def subroutine(function: Function) -> Function:
    """For one that makes no arrays and that only kernels call: it compiles in much less time."""
    options = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "_nrt": False}
    return cast(Function, numba.njit(error_model="numpy", **options)(function))
