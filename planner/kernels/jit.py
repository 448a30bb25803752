"""How kernels are compiled.

Kernels never allocate: Python hands them their arrays. That lets numba leave out reference
counting, which otherwise dominates small functions that take tuples of arrays.
"""

from collections.abc import Callable
from functools import cache, wraps
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.extending import overload

from planner.kernels.cache import cache_folder
from planner.kernels.dispatcher import KernelDispatcher, interruption
from planner.kernels.linking import InnerCompiler, KernelCompiler
from planner.kernels.store import KernelStore

Function = TypeVar("Function", bound=Callable[..., Any])

# numba compiles a function again for each constant that it is called with. A constant wrapped in
# this is an ordinary integer, so the copy that exists is used.
non_literal = cast(Callable[[int], int], np.int64)

_OPTIONS: dict[str, Any] = {
    "nogil": True,  # or a kernel freezes the window, and threads take turns
    "error_model": "numpy",  # no test for zero before each division
    "no_cfunc_wrapper": True,  # unused, and slow to compile
    "_nrt": False,  # no reference counting
}


def kernel(function: Function) -> Function:
    """Compile a function that Python calls, and cache it with all that it calls."""
    options = _OPTIONS | {"nopython": True}
    compiled = KernelDispatcher(function, targetoptions=options, pipeline_class=KernelCompiler)
    if folder := cache_folder(function.__module__):
        compiled._cache = KernelStore(function, folder)  # what `cache=True` would set
    return cast(Function, compiled)


def inner(function: Function) -> Function:
    """Compile a function that only kernels call. Leaving out the Python entry saves time."""

    @wraps(function)
    def interpreted(*args: Any) -> Any:
        interruption.get()()
        return function(*args)

    return cast(Function, _for_kernels(function, interpreted))


def inline(function: Function) -> Function:
    """Compile a small function, which only kernels call, into each of its callers."""
    return cast(Function, _for_kernels(function, function, forceinline=True))


def inline_by_record(
    declaration: Function, choose: Callable[[np.dtype], Callable[..., Any]]
) -> Function:
    """Compile into each caller what `choose` returns for the dtype of the call's first argument.

    The choice is made once, by the compiler, so it costs no time in the kernel.
    """
    choose = cache(choose)

    @wraps(declaration)
    def interpreted(record: Any, *others: Any) -> Any:
        return choose(record.dtype)(record, *others)

    options: Any = _OPTIONS | {"forceinline": True, "pipeline_class": InnerCompiler}
    register = overload(interpreted, jit_options=options, strict=False)
    register(lambda record, *_: choose(record.dtype))
    return cast(Function, interpreted)


def _for_kernels(function: Any, interpreted: Any, **options: Any) -> Any:
    """Return `interpreted`, which numba takes for the compiled `function`."""
    options |= _OPTIONS | {"no_cpython_wrapper": True, "pipeline_class": InnerCompiler}
    compiled = numba.njit(**options)(function)
    interpreted.compiled = compiled  # its type holds only a weak reference
    interpreted._numba_type_ = compiled._numba_type_
    return interpreted
