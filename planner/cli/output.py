"""Where the commands write: results to a file or standard output, the rest to standard error."""

import os
import sys
from collections.abc import Iterable
from pathlib import Path

from planner.errors import InputError

FAILED = 1
BAD_INPUT = 2


def say(text: str) -> None:
    """Tell the user something, as plain text."""
    print(printable(text), file=sys.stderr, flush=True)


def printable(text: str) -> str:
    """Spell out control characters, so that an id from a file cannot steer the terminal."""
    return "".join(c if c.isprintable() or c == "\n" else repr(c)[1:-1] for c in text)


def emit(text: str) -> None:
    """Write a result to standard output, in UTF-8 whatever the locale."""
    sys.stdout.buffer.write(text.removesuffix("\n").encode(errors="backslashreplace") + b"\n")
    sys.stdout.buffer.flush()


def check_writable(path: Path, inputs: Iterable[Path] = ()) -> None:
    """Refuse an output file before any work is spent on it."""
    folder = os.path.dirname(os.path.realpath(path))
    exists = os.path.exists(path)
    if os.path.isdir(path):
        raise InputError(f"{path}: this is a folder. Give -o the name of a file.")
    if exists and any(os.path.samefile(path, source) for source in inputs):
        raise InputError(f"{path}: this would overwrite the input. Give -o another name.")
    if not exists and not os.path.isdir(folder):
        raise InputError(f"{path}: there is no folder {folder}. Create it, or choose another.")
    if not os.access(path if exists else folder, os.W_OK):
        raise InputError(f"{path}: you may not write there. Choose another place.")
