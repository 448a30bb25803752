"""How kernels are compiled and cached.

Kernels never allocate: Python hands them their arrays. That lets numba leave out reference
counting, which otherwise dominates small functions that take tuples of arrays.
"""

import hashlib
import os
import re
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import platformdirs

Function = TypeVar("Function", bound=Callable[..., Any])

_ROOT = Path(__file__).parents[2]
_IMPORT = re.compile(rb"^from (planner\.(?:geometry|solvers)[\w.]*) import", re.MULTILINE)


def kernel(function: Function) -> Function:
    """Compile a function that Python calls."""
    return _compile(function)


def inner(function: Function) -> Function:
    """Compile a function that only kernels call. Leaving out the Python entry saves time."""
    return _compile(function, no_cpython_wrapper=True)


def inline(function: Function) -> Function:
    """Compile a small function, which only kernels call, into each of its callers."""
    return _compile(function, no_cpython_wrapper=True, forceinline=True)


def awaits_cache(function: Callable[..., Any]) -> bool:
    """Whether a kernel can be cached, and has not been yet."""
    root = _cache_root()
    pattern = f"*/*.{function.__name__}-*.nbi"
    return root is not None and not any((root / _source_key(function.__module__)).glob(pattern))


def _compile(function: Function, **options: bool) -> Function:
    root = _cache_root()
    before = numba.config.CACHE_DIR  # type: ignore[attr-defined]
    if root is not None:
        numba.config.CACHE_DIR = str(root / _source_key(function.__module__))  # type: ignore[attr-defined]
    try:
        decorate = numba.njit(  # type: ignore[call-overload]
            cache=root is not None and not options,  # the others are compiled into kernels
            nogil=True,
            error_model="numpy",
            no_cfunc_wrapper=True,
            _nrt=False,
            **options,
        )
        return cast(Function, decorate(function))
    finally:
        numba.config.CACHE_DIR = before  # type: ignore[attr-defined]


@cache
def _cache_root() -> Path | None:
    """Return the first folder that can be written, or None to compile on every start."""
    chosen = os.environ.get("NUMBA_CACHE_DIR")
    usual = platformdirs.user_cache_path("chronotour", appauthor=False) / "kernels"
    for folder in [Path(chosen), usual] if chosen else [usual]:
        try:
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
        except OSError:
            continue
        return folder
    return None


@cache
def _source_key(module: str) -> str:
    """Hash a module with all it imports: numba alone misses edits to a callee in another file."""
    digest, queue = hashlib.sha256(), [module]
    for name in queue:
        source = _source(name)
        digest.update(source)
        imported = dict.fromkeys(match.decode() for match in _IMPORT.findall(source))
        queue += [other for other in imported if other not in queue]
    return digest.hexdigest()[:16]


@cache
def _source(module: str) -> bytes:
    path = _ROOT.joinpath(*module.split(".")).with_suffix(".py")
    return path.read_bytes() if path.exists() else b""
