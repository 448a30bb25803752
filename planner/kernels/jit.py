"""How kernels are compiled.

Kernels never allocate: Python hands them their arrays. That lets numba leave out reference
counting, which otherwise dominates small functions that take tuples of arrays.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np

from planner.kernels.cache import cache_folder

Function = TypeVar("Function", bound=Callable[..., Any])

# numba compiles a function again for each constant that it is called with. A constant wrapped in
# this is an ordinary integer, so the copy that exists is used.
non_literal = cast(Callable[[int], int], np.int64)


def kernel(function: Function) -> Function:
    """Compile a function that Python calls, and cache it with all that it calls."""
    folder, config = cache_folder(function.__module__), cast(Any, numba.config)
    before = config.CACHE_DIR
    config.CACHE_DIR = str(folder or before)  # numba reads this as it decorates
    try:
        return _compile(function, cache=folder is not None)
    finally:
        config.CACHE_DIR = before


def inner(function: Function) -> Function:
    """Compile a function that only kernels call. Leaving out the Python entry saves time."""
    return _compile(function, no_cpython_wrapper=True)


def inline(function: Function) -> Function:
    """Compile a small function, which only kernels call, into each of its callers."""
    return _compile(function, no_cpython_wrapper=True, forceinline=True)


def _compile(function: Function, **options: bool) -> Function:
    decorate = numba.njit(  # type: ignore[call-overload]
        nogil=True, error_model="numpy", no_cfunc_wrapper=True, _nrt=False, **options
    )
    return cast(Function, decorate(function))
