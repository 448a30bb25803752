"""Filling the kernel cache from another process: numba compiles on one core, and holds the GIL."""

import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

# Its input ends when the parent does, however that dies. On Windows, a thread that waits for input
# can block the loading of libraries.
_PROGRAM = """
import gc, importlib, os, sys, threading
gc.set_threshold(200_000)  # the compiler makes millions of objects, and keeps most
if os.name == "posix":
    os.nice(5)  # the window comes first
    threading.Thread(target=lambda: (os.read(0, 1), os._exit(1)), daemon=True).start()
_, home, module, name, *arguments = sys.argv
sys.path.insert(0, home)
getattr(importlib.import_module(module), name)(*arguments)
os._exit(0)  # freeing them all would take a second
"""
_SECONDS_BETWEEN_LOOKS = 0.02


@contextmanager
def compiling_in_child(
    function: Callable[..., object], *arguments: str, cancelled: Callable[[], bool] = lambda: False
) -> Iterator[None]:
    """Call a module-level function in a child process, and wait for it when the block ends.

    The child's failure is not reported: the caller then compiles for itself, and meets it.
    """
    child, quiet = None, subprocess.DEVNULL
    if sys.executable and not getattr(sys, "frozen", False):
        home = str(Path(__file__).resolve().parents[2])
        command = [sys.executable, "-P", "-c", _PROGRAM, home]
        with suppress(OSError):
            child = subprocess.Popen(
                [*command, function.__module__, function.__name__, *arguments],
                stdin=subprocess.PIPE,
                stdout=quiet,
                stderr=quiet,
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
    try:
        yield
        while child and child.poll() is None and not cancelled():
            with suppress(subprocess.TimeoutExpired):
                child.wait(_SECONDS_BETWEEN_LOOKS)
    finally:
        if child:
            child.kill()
            child.communicate()
