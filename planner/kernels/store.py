"""Saving and loading compiled kernels, in place of numba's own files.

numba trusts its files: an empty one raises, and a garbled one is run as machine code. Its index can
also name the wrong file after two processes save at once. Here each signature has one file, with a
checksum, and there is no index.
"""

import hashlib
import inspect
import logging
import os
import pickle
import uuid
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.serialize import dumps

from planner.kernels.pruning import PARTIAL, prune

_CHECKSUM_BYTES = hashlib.sha256().digest_size


class KernelStore(NullCache):
    """The cache of one kernel, as numba's dispatcher calls it. A fault costs only a compilation."""

    def __init__(self, function: Callable[..., Any], folder: Path) -> None:
        if function.__closure__:
            raise TypeError(f"{function.__qualname__} is a closure, so it cannot be cached.")
        self._function, self._folder = function, folder
        # The folder's name does not cover a script, or a module outside this checkout.
        self._source = _file_digest(inspect.getfile(function))

    @property
    def cache_path(self) -> str:
        return str(self._folder)

    def holds(self, sig: Any, codegen: Any) -> bool:
        """Whether there is a file for these argument types."""
        return os.path.isfile(self._path(sig, codegen))

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        """Return the kernel for these argument types, or None to have it compiled."""
        target_context.refresh()
        try:
            data = self._path(sig, target_context.codegen()).read_bytes()
            checksum, body = data[:_CHECKSUM_BYTES], data[_CHECKSUM_BYTES:]
            if hashlib.sha256(body).digest() != checksum:
                raise ValueError("wrong checksum")
            saved_for, parts = pickle.loads(body)
        except (FileNotFoundError, NotADirectoryError):
            return None
        except Exception as error:  # unpickling can raise anything
            self._say("is damaged, and is being rebuilt", error)
            return None
        # Different types can print alike, and so share a file's name.
        return CompileResult._rebuild(target_context, *parts) if saved_for == sig else None

    def save_overload(self, sig: Any, cres: Any) -> None:
        """Keep a kernel that has just been compiled."""
        if cres.library.has_dynamic_globals:  # addresses that hold only in this process
            self._say("cannot be saved", f"{self._function.__name__} uses dynamic globals")
            return
        body = dumps((sig, cres._reduce()))
        prune(self._folder.parent)  # first, as it may make room
        try:
            _write(self._path(sig, cres.codegen), hashlib.sha256(body).digest() + body)
        except OSError as error:
            self._say("cannot be saved", error)

    def _path(self, sig: Any, codegen: Any) -> Path:
        function = self._function
        key = self._source, function.__code__.co_firstlineno, str(sig), codegen.magic_tuple()
        digest = hashlib.sha256(repr(key).encode()).hexdigest()[:16]
        return self._folder / f"{function.__name__}-{digest}.kernel"

    def _say(self, fault: str, cause: object) -> None:
        if fault not in _said:  # once, and not for each of a hundred kernels
            _said.add(fault)
            log = logging.getLogger(__name__)
            log.warning("The kernel cache in %s %s (%s).", self._folder.parent, fault, cause)


_said: set[str] = set()


@cache
def _file_digest(name: str) -> str:
    return hashlib.sha256(Path(name).read_bytes()).hexdigest()


def _write(path: Path, data: bytes) -> None:
    """Readers see the whole file or none."""
    if path.parent.is_file():
        path.parent.unlink(missing_ok=True)
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(uuid.uuid4().hex + PARTIAL)
    try:
        partial.write_bytes(data)
        os.replace(partial, path)
    finally:
        with suppress(OSError):
            partial.unlink()
