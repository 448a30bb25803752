"""What a call to a kernel does while the kernel is not in the cache."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, Literal

import numpy as np
from numba.core.registry import CPUDispatcher

from planner.kernels.store import KernelStore

Remedy = Literal["compile", "interpret", "refuse"]
_Dispatcher: Any = CPUDispatcher  # its stubs leave out the private members

remedy: ContextVar[Remedy] = ContextVar("remedy", default="compile")
interruption: ContextVar[Callable[[], None]] = ContextVar("interruption", default=lambda: None)


class NotCached(Exception):
    """A kernel would have to be compiled."""


@contextmanager
def if_not_cached(chosen: Remedy, interrupt: Callable[[], None] = lambda: None) -> Iterator[None]:
    """Choose for this thread, and for those that are given a copy of its context.

    An interpreted kernel would take seconds to return, so it keeps calling `interrupt`.
    """
    tokens = remedy.set(chosen), interruption.set(interrupt)
    try:
        with np.errstate(all="ignore"):  # machine code overflows and divides by zero in silence
            yield
    finally:
        remedy.reset(tokens[0])
        interruption.reset(tokens[1])


class KernelDispatcher(_Dispatcher):  # type: ignore[misc]
    """Looks in the cache at each call, and so takes up what another process has compiled."""

    def _compile_for_args(self, *args: Any, **keywords: Any) -> Any:
        if remedy.get() == "compile" or self._is_cached(args):
            return super()._compile_for_args(*args, **keywords)
        if remedy.get() == "refuse":
            raise NotCached
        return self.py_func

    def _is_cached(self, args: tuple[Any, ...]) -> bool:
        store, types = self._cache, tuple(map(self.typeof_pyval, args))
        return isinstance(store, KernelStore) and store.holds(types, self.targetctx.codegen())
