"""The file that holds one scenario's runs, view and time cursor."""

import contextlib
import hashlib
import json
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from PyQt6.QtCore import QLockFile

import planner
from gui.files.drafts import modified_at, state_folder
from gui.shell.resume import Snapshot

FORMAT, VERSION = "chronotour-resume", 1
MOST_FILES = 30
MOST_BYTES = 16_000_000  # in one file
LOCK_MILLISECONDS = 2000


def resume_folder() -> Path:
    """Return the folder that holds the state of each recent scenario file."""
    return state_folder() / "resume"


def resume_path(source: Path) -> Path:
    """Return where the state of a scenario file is kept, by whatever name that was opened."""
    name = hashlib.sha256(os.fsencode(os.path.realpath(source))).hexdigest()[:32]
    return resume_folder() / f"{name}.json"


def read_states(path: Path) -> dict[str, Any]:
    """Return each feature's state, or none if there is no file. Raise InputError for a bad one."""
    try:
        with path.open("rb") as stream:
            content = json.loads(stream.read(MOST_BYTES))
    except (FileNotFoundError, NotADirectoryError):
        return {}
    except OSError as error:
        raise planner.InputError(f"it cannot be read ({error.strerror})") from None
    except (ValueError, RecursionError):
        content = None
    if isinstance(content, dict) and content.get("format") == FORMAT:
        version, states = content.get("version"), content.get("states")
        if isinstance(version, int) and version > VERSION:
            raise planner.InputError("it is from a newer Chronotour, which you need to read it")
        if version == VERSION and isinstance(states, dict):
            return states
    raise planner.InputError("it is damaged")


def write_states(
    path: Path, snapshots: Mapping[str, Snapshot], written: Mapping[str, Snapshot]
) -> None:
    """Store what differs from the snapshots `written` before, or raise InputError or OSError.

    The rest stays as it is, since another window may have changed it.
    """
    lock = QLockFile(f"{path}.lock")
    if not lock.tryLock(LOCK_MILLISECONDS):
        raise planner.InputError(f"{path}: it cannot be locked; check that its folder is writable")
    try:
        try:
            states = read_states(path)
        except planner.InputError:
            set_aside(path)
            states = {}
        for name, snapshot in snapshots.items():
            if name not in states or snapshot != written.get(name):
                states[name] = snapshot.for_json(states.get(name))
        text = json.dumps({"format": FORMAT, "version": VERSION, "states": states})
        if len(text) > MOST_BYTES:
            raise planner.InputError(f"{path}: it would be too large; remove some runs")
        planner.write_atomically(path, text)
    finally:
        lock.unlock()


def set_aside(path: Path) -> Path:
    """Move a file that cannot be read out of the way, if possible, and return where it is."""
    with contextlib.suppress(OSError):
        return path.replace(path.with_suffix(".unreadable.json"))
    return path


def forget_oldest() -> None:
    """Delete all but the newest files, and with them any that a crash left half written."""
    files = [path for path in resume_folder().iterdir() if path.suffix in (".json", ".tmp")]
    for path in sorted(files, key=modified_at, reverse=True)[MOST_FILES:]:
        path.unlink(missing_ok=True)
